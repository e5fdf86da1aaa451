"""The accepted points and the current one, as every plot draws them."""

import numpy as np
from matplotlib.path import Path
from numpy.typing import ArrayLike

from explorer.export.slide.sheet import UNIT, Box, Sheet
from explorer.problem.operators import Array

MOST_MARKERS, LATEST_MARKERS, MOST_LABELS = 128, 20, 16
DIAMOND = np.array([(0, -1), (1, 0), (0, 1), (-1, 0), (0, -1)])
SPOTS = ((0, -1), (1, 0), (-1, 0), (0, 1), (0.8, -0.8), (-0.8, -0.8), (0.8, 0.8), (-0.8, 0.8))


def marked_records(count: int) -> Array:
    """The numbers j worth a marker: the first, the latest, and an even spread of those between."""
    every = 1 << (max(0, count - 1) // MOST_MARKERS).bit_length()
    numbers = np.arange(count)
    return numbers[(numbers % every == 0) | (numbers < LATEST_MARKERS) | (numbers >= count - LATEST_MARKERS)]


def diamonds(sheet: Sheet, points: ArrayLike, size: float) -> None:
    path = Path.make_compound_path_from_polys(np.reshape(points, (-1, 1, 2)) + size * DIAMOND[:4])
    sheet.stroke(path, "card", size / 2.5)
    sheet.fill(path, "accepted")


def ring(sheet: Sheet, x: float, y: float, radius: float = 0.5 * UNIT) -> None:
    circle = Path.circle((x, y), radius)
    sheet.stroke(circle, "ink", 0.62 * radius)
    sheet.stroke(circle, "current", 0.34 * radius)


def draw_trail(sheet: Sheet, numbers: Array, points: Array, box: Box) -> None:
    """x_0, x_1, … joined in order and numbered, the latest largest."""
    if not len(points):
        return
    with sheet.within(box):
        sheet.stroke(points, "card", UNIT / 4.5, opacity=0.6)
        sheet.stroke(points, "accepted", UNIT / 9, opacity=0.8)
    seen = np.array([box.holds(x, y) for x, y in points.tolist()])
    diamonds(sheet, points[:-1][seen[:-1]], 0.38 * UNIT)
    diamonds(sheet, points[-1:][seen[-1:]], 0.68 * UNIT)
    _number(sheet, numbers, points, seen, box)


def _number(sheet: Sheet, numbers: Array, points: Array, seen: Array, box: Box) -> None:
    """Label the latest and then from the first, each in a free spot, and leave out those that find none."""
    last = len(points) - 1
    taken = np.column_stack([points, np.full((len(points), 2), 0.3 * UNIT)])
    taken[last, 2:] = 0.55 * UNIT
    for n in [last, *range(last)]:
        if not seen[n] or len(taken) - len(points) >= MOST_LABELS:
            continue
        text, size = str(numbers[n]), UNIT * (1.25 if n == last else 0.95)
        half = size * np.array([0.35 * len(text) + 0.12, 0.48])
        spots = points[n] + np.array(SPOTS) * (half + UNIT * (0.65 if n == last else 0.4))
        fits = ((spots - half >= box[:2]) & (spots + half <= box[2:])).all(axis=1)
        clashes = (abs(spots[:, None] - taken[:, :2]) < half + taken[:, 2:]).all(axis=2).sum(axis=1)
        best = int(np.argmin(np.where(fits, clashes, np.inf)))
        if n == last or (fits[best] and not clashes[best]):
            sheet.write(text, spots[best, 0], spots[best, 1], "accepted", size, face="bold", halo=True)
            taken = np.vstack([taken, [*spots[best], *half]])


def draw_current(sheet: Sheet, x: float, y: float, box: Box) -> None:
    """The point being tried, or an arrow at the edge that points to it."""
    if box.holds(x, y):
        ring(sheet, x, y)
        return
    size = 0.8 * UNIT
    u, v = np.clip((x, y), np.add(box[:2], size), np.subtract(box[2:], size))
    angles = np.arctan2(y - v, x - u) + np.array([0, 2.4, -2.4, 0])
    corners = np.column_stack([u + 0.8 * size * np.cos(angles), v + 0.8 * size * np.sin(angles)])
    sheet.stroke(corners, "ink", UNIT / 5)
    sheet.fill(corners, "current")
