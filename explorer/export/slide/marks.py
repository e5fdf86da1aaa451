"""The accepted points, the current one and the optimum, as every plot draws them."""

import numpy as np
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from explorer.export.slide.sheet import UNIT, Box, Sheet
from explorer.problem.operators import Array
from explorer.scene.style import SIZES

LATEST_MARKERS = 20
DIAMOND = np.array([(0, -1), (1, 0), (0, 1), (-1, 0), (0, -1)])


def marked_records(count: int) -> Array:
    """The numbers j worth a marker: the latest, and an even spread of the earlier ones."""
    every = 1 << (max(0, count - 1) // SIZES.most_markers).bit_length()
    numbers = np.arange(count)
    return numbers[(numbers % every == 0) | (numbers >= count - LATEST_MARKERS)]


def star(sheet: Sheet, at: Array, size: float) -> None:
    corners = Path.unit_regular_star(5, 0.5).transformed(Affine2D().scale(size, -size).translate(*at))
    sheet.fill(corners, "optimum", rim=size / 4)


def arrow(sheet: Sheet, tail: Array, head: Array) -> None:
    along = UNIT * (head - tail) / max(float(np.hypot(*(head - tail))), 1e-9)
    aside = 0.45 * along[::-1] * [-1, 1]
    sheet.stroke([tail, head - along], "card", 2.2 * SIZES.binding * UNIT)
    sheet.stroke([tail, head - along], "optimum", SIZES.binding * UNIT)
    sheet.fill([head, head - 1.1 * along + aside, head - 1.1 * along - aside], "optimum")


def diamonds(sheet: Sheet, points: ArrayLike, size: float) -> None:
    path = Path.make_compound_path_from_polys(np.reshape(points, (-1, 1, 2)) + size * DIAMOND[:4])
    sheet.fill(path, "accepted", rim=SIZES.rim * UNIT)


def ring(sheet: Sheet, at: Array, radius: float = 0.38 * UNIT) -> None:
    sheet.stroke(Path.circle(tuple(at), radius), "ink", 0.62 * radius)
    sheet.stroke(Path.circle(tuple(at), radius), "current", 0.34 * radius)


def draw_trail(sheet: Sheet, numbers: Array, points: Array, directions: Array, box: Box) -> None:
    """x_0, x_1, … joined in order and numbered, the latest largest."""
    if not len(points):
        return
    with sheet.within(box):
        sheet.stroke(points, "card", 2.5 * SIZES.trail * UNIT, opacity=0.82)
        sheet.stroke(points, "accepted", SIZES.trail * UNIT)
    seen = box.holds(points)
    diamonds(sheet, points[:-1][seen[:-1]], SIZES.record * UNIT)
    diamonds(sheet, points[-1:][seen[-1:]], SIZES.best * UNIT)

    # The latest and then from the first, each in its direction, if that spot is free.
    last = len(points) - 1
    taken = np.column_stack([points, np.full((len(points), 2), 0.2 * UNIT)])
    taken[last, 2:] = SIZES.optimum * UNIT
    for n in [last, *range(last)]:
        if not seen[n] or len(taken) - len(points) == SIZES.most_numbers:
            continue
        size, gap = (SIZES.last_number, SIZES.optimum) if n == last else (SIZES.number, SIZES.record)
        text, angle = str(numbers[n]), directions[numbers[n]] * np.pi / 4
        half = size * UNIT * np.array([0.35 * len(text) + 0.1, 0.48])
        offset = (half + gap * UNIT) * (np.cos(angle), -np.sin(angle))
        low, high, wanted = box[:2] + half, box[2:] - half, points[n] + offset
        # At the edge it goes on the other side of its point.
        spot = np.clip(np.where((low <= wanted) & (wanted <= high), wanted, points[n] - offset), low, high)
        clashes = (abs(spot - taken[:, :2]) < half + taken[:, 2:]).all(axis=1)
        if n == last or not np.delete(clashes, n).any():
            sheet.write(text, spot[0], spot[1], "accepted", size * UNIT, face="bold", halo=True)
            taken = np.vstack([taken, [*spot, *(half + UNIT * np.array([0.5, 0.3]))]])


def point_off(sheet: Sheet, point: Array, box: Box, colour: str) -> tuple[Array, Array]:
    """An arrowhead at the edge, towards a point off the picture. It returns its place and direction."""
    size = 0.8 * UNIT
    at = np.clip(point, np.add(box[:2], size), np.subtract(box[2:], size))
    angles = np.arctan2(*(point - at)[::-1]) + np.array([0, 2.4, -2.4, 0])
    spokes = np.column_stack([np.cos(angles), np.sin(angles)])
    sheet.stroke(at + 0.8 * size * spokes, "ink", UNIT / 5)
    sheet.fill(at + 0.8 * size * spokes, colour)
    return at, spokes[0]
