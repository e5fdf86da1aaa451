"""The accepted points and the current one, as every plot draws them."""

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


def discs(sheet: Sheet, points: Array, radius: float, colour: str) -> None:
    sheet.fill(Path.make_compound_path(*(Path.circle(each, radius) for each in points.tolist())), colour)


def star(sheet: Sheet, x: float, y: float, size: float) -> None:
    corners = Path.unit_regular_star(5, 0.5).transformed(Affine2D().scale(size, -size).translate(x, y))
    sheet.stroke(corners, "card", size / 4)
    sheet.fill(corners, "optimum")


def draw_optimum(sheet: Sheet, x: float, y: float, box: Box, scale: float) -> None:
    """If it is off the picture, an arrow at the edge points to it."""
    size = scale * UNIT
    if box.holds(x, y):
        star(sheet, x, y, size)
    else:
        u, v, angle = _point_off(sheet, x, y, box, "optimum")
        star(sheet, u - 1.4 * size * np.cos(angle), v - 1.4 * size * np.sin(angle), 0.7 * size)


def arrow(sheet: Sheet, tail: Array, head: Array, colour: str) -> None:
    along = UNIT * (head - tail) / max(float(np.hypot(*(head - tail))), 1e-9)
    aside = 0.45 * along[::-1] * [-1, 1]
    sheet.stroke([tail, head - along], "card", 2.2 * SIZES.binding * UNIT)
    sheet.stroke([tail, head - along], colour, SIZES.binding * UNIT)
    sheet.fill([head, head - 1.1 * along + aside, head - 1.1 * along - aside], colour)


def diamonds(sheet: Sheet, points: ArrayLike, size: float) -> None:
    path = Path.make_compound_path_from_polys(np.reshape(points, (-1, 1, 2)) + size * DIAMOND[:4])
    sheet.stroke(path, "card", SIZES.rim * UNIT)
    sheet.fill(path, "accepted")


def ring(sheet: Sheet, x: float, y: float, radius: float = SIZES.current * UNIT) -> None:
    circle = Path.circle((x, y), radius)
    sheet.stroke(circle, "ink", 0.62 * radius)
    sheet.stroke(circle, "current", 0.34 * radius)


def draw_trail(sheet: Sheet, numbers: Array, points: Array, directions: Array, box: Box) -> None:
    """x_0, x_1, … joined in order and numbered, the latest largest."""
    if not len(points):
        return
    with sheet.within(box):
        sheet.stroke(points, "card", 2.5 * SIZES.trail * UNIT, opacity=0.82)
        sheet.stroke(points, "accepted", SIZES.trail * UNIT)
    seen = np.array([box.holds(x, y) for x, y in points.tolist()])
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


def draw_current(sheet: Sheet, x: float, y: float, box: Box) -> None:
    """The point being tried, or an arrow at the edge that points to it."""
    if box.holds(x, y):
        ring(sheet, x, y)
    else:
        _point_off(sheet, x, y, box, "current")


def _point_off(sheet: Sheet, x: float, y: float, box: Box, colour: str) -> tuple[float, float, float]:
    size = 0.8 * UNIT
    u, v = np.clip((x, y), np.add(box[:2], size), np.subtract(box[2:], size))
    angles = np.arctan2(y - v, x - u) + np.array([0, 2.4, -2.4, 0])
    corners = np.column_stack([u + 0.8 * size * np.cos(angles), v + 0.8 * size * np.sin(angles)])
    sheet.stroke(corners, "ink", UNIT / 5)
    sheet.fill(corners, colour)
    return u, v, angles[0]
