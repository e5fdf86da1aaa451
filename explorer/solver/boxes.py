"""Finding the middle of boxes, and splitting them. Their shape is (2, D, n), as in enclosure.py."""

from math import inf
from typing import Any

import numpy as np

from explorer.problem.operators import Array, every
from explorer.solver.intervals import least_sizes

OVERHEAD = 500  # boxes that take as long as NumPy's calls do by themselves
FARTHEST = 1e300  # an infinite side is not split beyond this
LOPSIDED = 1e4  # a side whose ends differ in size by this factor is split by magnitude, not by length
FINEST = 1e-15  # the narrowest side, against the size of its ends


def middles(ends: Array, units: Any) -> Array:
    """A point of each interval. In an infinite or vast one it is the middle on a logarithmic scale."""
    low, high = ends
    middle, near, far = low / 2 + high / 2, least_sizes(ends), np.maximum(-low, high)
    vast = far > LOPSIDED * np.maximum(near, units)
    if not vast.any():
        return middle
    size = np.where(
        far == inf,
        np.maximum(8 * units + 4 * near, near * (near / units) ** 0.25),
        np.sqrt(far) * np.sqrt(near + units),
    )
    size = np.where((low < 0) & (high > 0), 0.0, np.minimum(size, np.maximum(near, FARTHEST)))
    return np.where(vast, np.where(high > 0, size, -size) + 0.0, middle)


def centres(boxes: Array, whole: Array, units: Array | None = None) -> Array:
    points = middles(boxes, 1.0 if units is None else units[:, None])
    points[whole] = np.floor(points[whole])
    return points


def roundest(boxes: Array, points: Array) -> Array:
    """`points`, one in each box, with as few digits as the box's width allows."""
    places = np.clip(np.ceil(np.log10(boxes[1] - boxes[0])), -290, 290)
    up, down = 10 ** np.maximum(-places, 0), 10 ** np.maximum(places, 0)
    return np.clip(np.rint(points * up / down) * down / up, boxes[0], boxes[1]) + 0.0


def whole_ends(boxes: Array, whole: Array) -> Array:
    """`boxes`, changed in place so that integer variables end on whole numbers."""
    if whole.any():
        boxes[0, whole], boxes[1, whole] = np.ceil(boxes[0, whole]), np.floor(boxes[1, whole])
    return boxes


def within(boxes: Array, box: Array, whole: Array) -> Array:
    """The part of each that lies in `box`. Where there is none, its ends are crossed."""
    low, high = box[:, :, None]
    return whole_ends(np.array([np.maximum(boxes[0], low), np.minimum(boxes[1], high)]), whole)


def relative_widths(boxes: Array, sizes: Array) -> Array:
    """Against each variable's size and the box's distance from 0. All vast sides count alike."""
    return np.minimum((boxes[1] - boxes[0]) / (sizes[:, None] + least_sizes(boxes)), 4.0)


def splittable(boxes: Array) -> Array:
    """By variable and box."""
    near = least_sizes(boxes)
    return (boxes[1] - boxes[0] > FINEST * near + 1 / FARTHEST) & (near < FARTHEST)


def _bisect(boxes: Array, sides: Array, whole: Array, units: Array | None) -> Array:
    """Each box cut across one of its `sides`: first all the lower halves, then all the upper ones."""
    count = boxes.shape[2]
    each = np.arange(count)
    middle = middles(boxes[:, sides, each], 1.0 if units is None else units[sides])
    middle = np.where(whole[sides], np.floor(middle), middle)
    halves = np.concatenate([boxes, boxes], axis=2)
    halves[1, sides, each], halves[0, sides, each + count] = middle, middle + whole[sides]
    return halves


def split(
    boxes: Array, weights: Array, whole: Array, count: int, finest: Any = 0.0, units: Array | None = None
) -> Array:
    """Halve every box across its side of most weight, again and again until there are `count` of them.

    A side that is no wider than `finest` stays.
    """
    settled = boxes[:, :, :0]
    while boxes.size:
        weights = np.where(splittable(boxes) & (boxes[1] - boxes[0] > finest), weights, -1.0)
        if not every(able := weights.max(axis=0) >= 0):
            settled = np.concatenate([settled, boxes.compress(~able, axis=2)], axis=2)
            boxes, weights = boxes.compress(able, axis=2), weights.compress(able, axis=1)
        sides = weights.argmax(axis=0)
        weights[sides, np.arange(len(sides))] /= 2
        boxes, weights = _bisect(boxes, sides, whole, units), np.concatenate([weights, weights], axis=1)
        if boxes.shape[2] + settled.shape[2] >= count:
            break
    return np.ascontiguousarray(np.concatenate([boxes, settled], axis=2))
