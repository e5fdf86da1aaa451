"""A slide to draw on, in points from its top left corner whatever its size in pixels.

It calls matplotlib's rasteriser directly. With no figure or axes, a notebook's style cannot leak into
the picture, threads share nothing, and a frame of an animation takes milliseconds.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox, TransformedPath
from numpy.typing import ArrayLike

from explorer.export.slide import lettering
from explorer.problem.operators import Array
from explorer.scene.paint import BEST
from explorer.scene.palette import RAMPS, THEMES

WIDTH, HEIGHT = 1152, 648
UNIT = 19  # the size of ordinary text, to which everything is drawn in proportion
DASHES = (7, 5)
ALIGNMENTS = {"left": 0.0, "centre": 0.5, "right": 1.0}

#: A name in the palette, or red, green and blue from 0 to 1.
Colour = str | Array


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def corners(self) -> list[tuple[float, float]]:
        """Once round, and back to the first."""
        left, top, right, bottom = self
        return [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]

    def at(self, shares: ArrayLike) -> Array:
        """The points at shares of its width and its height, from the bottom left."""
        return np.multiply(shares, (self.right - self.left, self.top - self.bottom)) + np.array(
            [self.left, self.bottom]
        )

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom


def joined(lines: Sequence[Array]) -> Path:
    """Several lines as one path."""
    return Path.make_compound_path(*map(Path, lines))


class Sheet:
    def __init__(self, pixels_wide: int, theme: str) -> None:
        self.theme, self.ratio = theme, pixels_wide / WIDTH
        pixels_high = round(HEIGHT * self.ratio)
        self._renderer = RendererAgg(pixels_wide, pixels_high, 72 * self.ratio)
        self._to_pixels = Affine2D().scale(self.ratio, -self.ratio).translate(0, pixels_high)
        self._clip: Box | Path | None = None
        #: Rows of RGBA. Writing to them draws on the sheet.
        self.pixels = np.asarray(self._renderer.buffer_rgba())
        self.pixels[:] = [*np.round(255 * self.rgb("card")), 255]

    def rgb(self, colour: Colour) -> Array:
        return np.array(to_rgb(THEMES[self.theme][colour])) if isinstance(colour, str) else colour

    def shade(self, shades: ArrayLike) -> Array:
        """The colours of shades of f, as scene/paint.py gives them."""
        ramp = np.array([to_rgb(colour) for colour in RAMPS[self.theme]])
        places = np.linspace(0, BEST, len(ramp))
        return np.stack([np.interp(np.asarray(shades), places, channel) for channel in ramp.T], axis=-1)

    @contextmanager
    def within(self, region: Box | Path) -> Iterator[None]:
        before, self._clip = self._clip, region
        try:
            yield
        finally:
            self._clip = before

    def stroke(
        self,
        line: Path | ArrayLike,
        colour: Colour,
        width: float = 1.2,
        dashes: Sequence[float] | None = None,
        opacity: float = 1.0,
    ) -> None:
        pen = self._pen(width)
        pen.set_foreground(to_rgba(self.rgb(colour).tolist(), opacity))
        if dashes:
            pen.set_dashes(0, list(dashes))
        self._renderer.draw_path(pen, _path(line), self._to_pixels)

    def fill(self, shape: Path | ArrayLike, colour: Colour, opacity: float = 1.0) -> None:
        face = to_rgba(self.rgb(colour).tolist(), opacity)
        self._renderer.draw_path(self._pen(0), _path(shape), self._to_pixels, face)

    def blend(self, triangles: Array, colours: Array) -> None:
        """Paint triangles in order, each shaded smoothly between the colours of its corners."""
        opaque = np.concatenate([colours, np.ones((len(colours), 3, 1))], axis=2)
        if len(triangles):
            self._renderer.draw_gouraud_triangles(self._pen(0), triangles, opaque, self._to_pixels)

    def write(
        self,
        text: str,
        x: float,
        y: float,
        colour: Colour = "ink",
        size: float = UNIT,
        align: str = "centre",
        face: str = "plain",
        halo: bool = False,
        turned: bool = False,
    ) -> None:
        """`y` is the middle of a digit's height. `turned` text reads upwards."""
        path, width = lettering.outline(text, face)
        place = Affine2D().translate(-ALIGNMENTS[align] * width, -0.365).scale(size, -size)
        path = path.transformed(place.rotate_deg(-90 * turned).translate(x, y))
        if halo:
            self.stroke(path, "card", size / 4)
        self.fill(path, colour)

    def _pen(self, width: float) -> GraphicsContextBase:
        pen = self._renderer.new_gc()
        pen.set_linewidth(width)
        pen.set_snap(False)
        if isinstance(self._clip, Box):
            left, top, right, bottom = self._clip
            pen.set_clip_rectangle(Bbox([[left, bottom], [right, top]]).transformed(self._to_pixels))
        elif self._clip is not None:
            pen.set_clip_path(TransformedPath(self._clip, self._to_pixels))
        return pen


def _path(shape: Path | ArrayLike) -> Path:
    return shape if isinstance(shape, Path) else Path(np.reshape(shape, (-1, 2)))
