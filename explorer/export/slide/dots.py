"""The lattice, stamped straight into pixels, as player/js/dots.js and raster.js do it.

matplotlib rounds markers to whole pixels, which makes a fine lattice look uneven. Here they keep their
places.
"""

from collections.abc import Callable
from math import ceil

import numpy as np

from explorer.export.slide.line import LineView
from explorer.export.slide.moment import Moment
from explorer.export.slide.plane import PlaneView
from explorer.export.slide.sheet import UNIT, Box, Sheet
from explorer.export.slide.space import SpaceView
from explorer.problem.operators import Array
from explorer.scene.sampling import INSIDE, OUTSIDE
from explorer.scene.style import SIZES

BATCH = 2**17  # pixels stamped at once
SHADOW = 0.875  # the brightness of a ball's far side

#: How far a point is outside each shape, which is centred on the origin.
SHAPES: dict[str, Callable[[Array, Array, float, float], Array]] = {
    "disc": lambda x, y, size, _: np.hypot(x, y) - size,
    "ball": lambda x, y, size, _: np.hypot(x, y) - size,
    "hoop": lambda x, y, size, _: abs(np.hypot(x, y) - 0.85 * size) - 0.15 * size,
    "cross": lambda x, y, size, _: np.maximum(
        abs(abs(x) - abs(y)) * 0.71 - 0.2 * size, np.hypot(x, y) - 1.25 * size
    ),
    "bar": lambda x, y, size, height: np.maximum(abs(x) - size, abs(y) - height),
}


class Raster:
    """A pixel takes the colour of the nearest point that covers it, or of the one that covers most of it."""

    def __init__(self, sheet: Sheet, box: Box) -> None:
        left, top, right, bottom = (round(edge * sheet.ratio) for edge in box)
        self._ratio, self._corner = sheet.ratio, (left, top)
        self._pixels = sheet.pixels[top:bottom, left:right, :3]
        #: For each pixel, the share that no point covers, and the best claim to it with its colour below.
        self._bare = np.ones(self._pixels.shape[:2], np.float32)
        self._claims = np.zeros(self._pixels.shape[:2], np.int64)

    def clear(self) -> None:
        self._bare[:], self._claims[:] = 1, 0

    def flush(self) -> None:
        covered = self._claims > 0
        colours = (self._claims[covered][:, None] >> np.array([0, 8, 16])) & 255
        self._pixels[covered] = (
            colours + (self._pixels[covered] - colours) * self._bare[covered][:, None] + 0.5
        )

    def stamp(
        self, shape: str, sizes: tuple[float, float], points: Array, colours: Array, near: Array | float = 0.0
    ) -> None:
        """`sizes` are across and down from the centre, and `near` grows towards the viewer."""
        rows, columns = self._pixels.shape[:2]
        size, height = (max(0.5, each * self._ratio) for each in sizes)
        across, down = (np.arange(-ceil(half), ceil(half) + 1) for half in (1.25 * size, 1.25 * height))
        points = np.clip(np.nan_to_num(points * self._ratio - self._corner, nan=-1e5), -1e5, 1e5)
        lit, shaded, depth = (
            np.broadcast_to(each, len(points))
            for each in (_packed(colours), _packed(SHADOW * colours), 1e5 * near)
        )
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


def _packed(colours: Array) -> Array:
    return np.round(255 * colours).astype(np.int64) @ (1 << np.array([0, 8, 16]))


class Dots:
    """The points of S stay, so going forwards stamps only what is new until they shrink."""

    def __init__(self, sheet: Sheet, view: LineView | PlaneView | SpaceView) -> None:
        assert view.scene.paint
        self._sheet, self._view, self._stops, self._paint = sheet, view, view.scene.stops, view.scene.paint
        self._kept, self._passing = Raster(sheet, view.box), Raster(sheet, view.box)
        self._stop, self._radius = -1, 0.0

    def draw(self, moment: Moment, pause: Callable[[], None]) -> None:
        if moment.stop < 0:
            return
        starts = np.array(self._stops.starts)
        begun = np.flatnonzero((starts[:-1] <= moment.stop) & (np.diff(starts) > 0)) + 1
        block = int(max((each for each in begun if self._stops.thinning[each - 1]), default=begun[0]))
        radius = round(8 * min(self._paint.radii[block - 1] * self._view.side, SIZES.most_dot * UNIT)) / 8
        if moment.stop < self._stop or radius != self._radius:
            self._kept.clear()
            self._stop, self._radius = -1, radius
        for each in begun[starts[begun] > self._stop + 1].tolist():
            pause()
            self._keep(each, slice(max(starts[each - 1], self._stop + 1), min(starts[each], moment.stop + 1)))
        self._stop = moment.stop
        self._kept.flush()
        self._passing.clear()
        if moment.trying or self._paint.contours:
            self._show_misses(block, slice(starts[block - 1], min(starts[block], moment.stop + 1)))
        if moment.finished:  # the stride may have skipped all of the last block, which then has no stop
            self._show_skipped(int(self._stops.skipped_block.max(initial=block)), moment.stop + 1)
        else:
            self._show_skipped(block, moment.stop)
        self._passing.flush()

    def _keep(self, block: int, stops: slice) -> None:
        view, sheet, met = self._view, self._sheet, self._stops.state[stops] == INSIDE
        x, f = self._stops.x[stops][met], self._stops.f[stops][met]
        colours, sizes = sheet.shade(self._paint.shades[stops][met]), (self._radius, self._radius)
        if isinstance(view, SpaceView):
            near = view.nearness(x)
            haze = SIZES.haze * np.clip(1 - near, 0, 1)[:, None]
            self._kept.stamp(
                "ball", sizes, view.locate(x), colours + haze * (sheet.rgb("line") - colours), 1 + near
            )
        elif isinstance(view, LineView):
            seen = (view.up.ends[0] <= f) & (f <= view.up.ends[1])
            self._kept.stamp("disc", sizes, view.locate(x, f)[seen], colours[seen])
            self._kept.stamp("bar", view.tick(self._spacing(block)), view.in_row(x, block), colours)
        else:
            self._kept.stamp("disc", sizes, view.locate(x), colours)

    def _spacing(self, block: int) -> float:
        return self._paint.spacings[block - 1] * self._view.side

    def _show_misses(self, block: int, stops: slice) -> None:
        view, starts, colour = self._view, self._stops.starts, self._sheet.rgb("outside")
        if self._stops.thinning[block - 1] != 1:  # a sample of them would look like a random search
            return
        x, state = self._stops.x[stops], self._stops.state[stops]
        if isinstance(view, LineView):
            width, height = view.tick(self._spacing(block))
            self._passing.stamp("bar", (width, height / 2), view.in_row(x[state != INSIDE], block), colour)
        elif isinstance(view, PlaneView) or starts[block] - starts[block - 1] <= SIZES.sparse_block:
            size = min(SIZES.miss * self._spacing(block), SIZES.most_miss * UNIT)
            shape = "cross" if size >= SIZES.least_cross * UNIT else "disc"
            self._passing.stamp(shape, (size, size), view.locate(x[state == OUTSIDE]), colour)
            undefined = view.locate(x[(state != OUTSIDE) & (state != INSIDE)])
            self._passing.stamp("hoop", (1.4 * size, 1.4 * size), undefined, colour)

    def _show_skipped(self, block: int, stop: int) -> None:
        view, stops = self._view, self._stops
        x = stops.skipped[(stops.skipped_block == block) & (stops.skipped_after < stop)]
        points = view.in_row(x, block) if isinstance(view, LineView) else view.locate(x)
        size = min(SIZES.skipped * self._spacing(block), SIZES.most_dot * UNIT)
        self._passing.stamp("hoop", (size, size), points, self._sheet.rgb("skipped"))
