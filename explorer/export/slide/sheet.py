"""A slide to draw on, in points from its top left corner whatever its size in pixels.

It calls matplotlib's rasteriser directly. With no figure or axes, a notebook's style cannot leak into
the picture, threads share nothing, and a frame of an animation takes milliseconds.
"""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgb
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox, TransformedPath
from numpy.typing import ArrayLike
from PIL import Image

from explorer.export.slide import lettering
from explorer.problem.bounds import Interval
from explorer.problem.operators import Array
from explorer.scene.paint import BEST
from explorer.scene.palette import RAMPS, THEMES
from explorer.scene.sampling import shares_of
from explorer.scene.ticks import Ticks

WIDTH, HEIGHT, MARGIN = 1152, 648, 26
UNIT = 19  # the size of ordinary text, to which everything is drawn in proportion
DASHES = (7, 5)

#: A name in the palette, #rrggbb, or red, green and blue from 0 to 1.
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
        left, top, right, bottom = self
        return np.add((left, bottom), np.multiply(shares, (right - left, top - bottom)))

    def holds(self, points: Array) -> Any:
        return ((self[:2] <= points) & (points <= self[2:])).all(axis=-1)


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
        return np.array(to_rgb(THEMES[self.theme].get(colour, colour))) if isinstance(colour, str) else colour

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
        pen.set_foreground((self.rgb(colour).tolist(), opacity))
        pen.set_dashes(0, dashes or None)
        self._renderer.draw_path(pen, _path(line), self._to_pixels)

    def fill(self, shape: Path | ArrayLike, colour: Colour, opacity: float = 1.0, rim: float = 0.0) -> None:
        """A `rim` in the card's colour sets it off from what is under it."""
        if rim:
            self.stroke(shape, "card", rim)
        self._renderer.draw_path(self._pen(0), _path(shape), self._to_pixels, (*self.rgb(colour), opacity))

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
        path = lettering.typeset(text, size, face, align, -np.pi / 2 if turned else 0.0)
        self.fill(path.transformed(Affine2D().translate(x, y)), colour, rim=size / 4 if halo else 0.0)

    def write_within(
        self, text: str, x: float, y: float, room: float, colour: Colour, size: float, face: str = "plain"
    ) -> None:
        """From `x` on. Text that is a little too long is shrunk, and text that is far too long is cut."""
        text = lettering.shortened(text, room, 0.8 * size, face)
        size = min(size, room / max(1.0, lettering.width(text, 1, face)))
        self.write(text, x, y, colour, size, "left", face)

    def write_name(self, name: str, x: float, y: float, room: float, turned: bool = False) -> None:
        size = min(1.15 * UNIT, room / max(1.0, lettering.width(name, 1, "italic")))
        self.write(name, x, y, size=size, face="italic", turned=turned)

    def png(self) -> bytes:
        file = io.BytesIO()
        Image.fromarray(self.pixels).convert("RGB").save(file, "PNG")
        return file.getvalue()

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


class Axis(NamedTuple):
    """It puts the values from one of `ends` to the other between `start` and `end` on the sheet."""

    ends: Interval
    start: float
    end: float

    def at(self, value: ArrayLike) -> Array:
        return self.start + shares_of(value, self.ends) * (self.end - self.start)

    def draw_upright(self, sheet: Sheet, ticks: Ticks, x: float) -> None:
        sheet.stroke([(x, self.start), (x, self.end)], "muted")
        for y, label in zip(self.at(ticks.values), ticks.labels, strict=True):
            sheet.stroke([(x - 0.3 * UNIT, y), (x, y)], "muted")
            sheet.write(label, x - 0.55 * UNIT, y, "muted", align="right")
        middle, room = (self.start + self.end) / 2, max(abs(self.end - self.start), 6 * UNIT)
        sheet.write_name(ticks.name, x - left_margin(ticks) + 0.7 * UNIT, middle, room, turned=True)

    def draw_level(self, sheet: Sheet, ticks: Ticks, y: float) -> None:
        sheet.stroke([(self.start, y), (self.end, y)], "muted")
        for x, label in zip(self.at(ticks.values), ticks.labels, strict=True):
            sheet.stroke([(x, y), (x, y + 0.3 * UNIT)], "muted")
            sheet.write(label, x, y + UNIT, "muted")
        room = self.end - self.start + 4 * UNIT
        sheet.write_name(ticks.name, (self.start + self.end) / 2, y + 2.05 * UNIT, room)


def label_width(ticks: Ticks) -> float:
    return max((lettering.width(label, UNIT) for label in ticks.labels), default=0.0)


def left_margin(ticks: Ticks) -> float:
    return label_width(ticks) + 2.3 * UNIT
