"""The lattice, stamped straight into pixels, as player/js/dots.js and raster.js do it.

matplotlib rounds markers to whole pixels, which makes a fine lattice look uneven. Here they keep their
places.
"""

from collections.abc import Callable
from math import ceil
from typing import Any

import numpy as np

from explorer.export.slide.sheet import Box, Colour, Sheet
from explorer.problem.operators import Array

BATCH = 2**17  # pixels stamped at once
SHADOW = 0.875  # the brightness of a ball's far side
SHIFTS = np.array([0, 8, 16])  # of red, green and blue, in a colour as one number

#: How far a point is outside each shape, which is centred on the origin.
SHAPES: dict[str, Callable[[Array, Array, float, float], Array]] = {
    "disc": lambda x, y, r, _: np.hypot(x, y) - r,
    "ball": lambda x, y, r, _: np.hypot(x, y) - r,
    "hoop": lambda x, y, r, _: abs(np.hypot(x, y) - 0.85 * r) - 0.15 * r,
    "cross": lambda x, y, r, _: np.maximum(abs(abs(x) - abs(y)) * 0.71 - 0.2 * r, np.hypot(x, y) - 1.25 * r),
    "bar": lambda x, y, size, height: np.maximum(abs(x) - size, abs(y) - height),
}


class Raster:
    """A pixel takes the colour of the nearest point that covers it, or of the one that covers most of it."""

    def __init__(self, sheet: Sheet, box: Box) -> None:
        left, top, right, bottom = (round(edge * sheet.ratio) for edge in box)
        self._sheet, self._corner = sheet, (left, top)
        self._pixels = sheet.pixels[top:bottom, left:right, :3]
        #: For each pixel, the share that no point covers, and the best claim to it with its colour below.
        self._bare = np.ones(self._pixels.shape[:2], np.float32)
        self._claims = np.zeros(self._pixels.shape[:2], np.int64)

    def flush(self) -> None:
        covered = self._claims > 0
        colours = (self._claims[covered][:, None] >> SHIFTS) & 255
        self._pixels[covered] = colours + (self._pixels[covered] - colours) * self._bare[covered, None] + 0.5

    def stamp(self, shape: str, half: Any, points: Array, colour: Colour, near: Array | float = 0.0) -> None:
        """`half` is a radius, or a pair for across and down. `near` grows towards the viewer."""
        rows, columns = self._pixels.shape[:2]
        size, height = np.maximum(0.5, np.full(2, half) * self._sheet.ratio)
        across, down = (np.arange(-ceil(reach), ceil(reach) + 1) for reach in (1.25 * size, 1.25 * height))
        points = np.clip(np.nan_to_num(points * self._sheet.ratio - self._corner, nan=-1e5), -1e5, 1e5)
        colours, depth = np.full((len(points), 3), self._sheet.rgb(colour)), np.full(len(points), 1e5 * near)
        lit, shaded = np.round(255 * np.array([colours, SHADOW * colours])).astype(np.int64) @ (1 << SHIFTS)
        step = 1 + BATCH // (len(across) * len(down))
        for start in range(0, len(points), step):
            part = slice(start, start + step), None, None
            x, y = points[:, 0][part], points[:, 1][part]
            column, row = np.floor(x).astype(int) + across, np.floor(y).astype(int) + down[:, None]
            u, v = column + 0.5 - x, row + 0.5 - y
            cover = np.minimum(1, 0.5 - SHAPES[shape](u, v, size, height))
            seen = (cover > 0.04) & ((column >= 0) & (column < columns)) & ((row >= 0) & (row < rows))
            in_shadow = shape == "ball" and np.hypot(u + 0.3 * size, v + 0.3 * size) > size
            claim = (255 * cover + np.where(cover < 0.5, 0, depth[part])).astype(np.int64)
            claim = claim << 24 | np.where(in_shadow, shaded[part], lit[part])
            index = (row * columns + column)[seen]
            np.maximum.at(self._claims.reshape(-1), index, claim[seen])
            np.multiply.at(self._bare.reshape(-1), index, (1 - cover[seen]).astype(np.float32))
