"""What the pictures in one, two and three variables share, drawn as the player draws it."""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Callable
from functools import cached_property

import numpy as np
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from explorer.export.slide import lettering, marks
from explorer.export.slide.raster import Raster
from explorer.export.slide.sheet import HEIGHT, MARGIN, UNIT, Box, Sheet, joined
from explorer.problem.operators import Array
from explorer.scene.sampling import INSIDE, OUTSIDE, shares_of
from explorer.scene.scene import Scene
from explorer.scene.style import SIZES

PICTURE = Box(MARGIN, 98, 612, HEIGHT - 44)


class Moment:
    """Where a run stands at a stop. By default, and beyond the last stop, it is the end of the run."""

    def __init__(self, scene: Scene, stop: int | None = None) -> None:
        stops, run, last = scene.stops, scene.run, len(scene.stops.state) - 1
        #: It is −1, with no k, before the first point is tried.
        self.stop = last if stop is None else min(max(stop, -1), last)
        self.finished, self.trying = self.stop == last, 0 <= self.stop < last
        #: How many points have been accepted.
        self.accepted = bisect_right(stops.accepted, self.stop)
        self.block = run.blocks if self.finished else bisect_right(stops.starts, self.stop)
        self.k = (run.steps - 1) * run.options.stride if self.finished else None
        if self.trying:
            self.k = run.numbering.k(self.block, stops.numerators[self.stop].tolist())


class View(ABC):
    """Making one draws what stays still."""

    #: The whole picture, and the part of it in which `locate` puts points.
    box: Box
    plot: Box
    #: The length of which the paint's are shares.
    side: float

    def __init__(self, sheet: Sheet, scene: Scene) -> None:
        assert scene.backdrop and scene.paint
        self.sheet, self.scene, self.backdrop, self.paint = sheet, scene, scene.backdrop, scene.paint
        self.records, self.stops = scene.run.records, scene.stops
        self.highlights = scene.conclude().highlights
        self._draw_still(PICTURE)
        #: The points of S stay, so going forwards stamps only those after `_stamped`, until they shrink.
        self._kept = Raster(sheet, self.box)
        self._stamped, self._radius = -1, 0.0

    @abstractmethod
    def _draw_still(self, room: Box) -> None:
        """It sets `box`, `plot` and `side`."""

    @abstractmethod
    def draw_guides(self, moment: Moment) -> None:
        """What goes over the lattice and under the trail."""

    def locate(self, x: Array, f: Array | None = None) -> Array:
        return self.plot.at(shares_of(x, self.backdrop.window))

    def draw(self, moment: Moment, pause: Callable[[], None]) -> None:
        if moment.stop >= 0:
            self._draw_lattice(moment, pause)
        self.draw_guides(moment)
        for shape, colour in self._labels:
            self.sheet.fill(shape, colour, rim=UNIT / 5)
        self._draw_highlights()
        numbers = marks.marked_records(moment.accepted)
        trail = self.locate(self.records.x[numbers], self.records.f[numbers])
        marks.draw_trail(self.sheet, numbers, trail, self.scene.directions, self.plot)
        if moment.trying:
            [current] = self.locate(self.stops.x[[moment.stop]], self.stops.f[[moment.stop]])
            if self.box.holds(current):
                marks.ring(self.sheet, current, SIZES.current * UNIT)
            else:
                marks.point_off(self.sheet, current, self.box, "current")

    def _draw_lattice(self, moment: Moment, pause: Callable[[], None]) -> None:
        stops, end, last = self.stops, moment.stop + 1, bisect_right(self.stops.starts, moment.stop)
        block = self.paint.shown.item(last - 1)
        radius = round(8 * min(self.paint.radii.item(block - 1) * self.side, SIZES.most_dot * UNIT)) / 8
        if moment.stop < self._stamped or radius != self._radius:
            self._kept = Raster(self.sheet, self.box)
            self._stamped, self._radius = -1, radius
        met = self._stamped + 1 + np.flatnonzero(stops.state[self._stamped + 1 : end] == INSIDE)
        for each, part in enumerate(np.split(met, np.searchsorted(met, stops.starts[1:last])), 1):
            if len(part):
                pause()
                self._stamp_met(stops.x[part], stops.f[part], self.sheet.shade(self.paint.shades[part]), each)
        self._stamped = moment.stop
        self._kept.flush()

        passing = Raster(self.sheet, self.box)
        if self.paint.misses[block - 1] and (moment.trying or self.paint.contours):
            tried = slice(stops.starts[block - 1], min(stops.starts[block], end))
            self._stamp_missed(passing, stops.x[tried], stops.state[tried], block)
        before = moment.stop
        if moment.finished:  # the stride may have skipped all of the last block, which then has no stop
            block, before = int(stops.skipped_block.max(initial=block)), end
        x = stops.skipped[(stops.skipped_block == block) & (stops.skipped_after < before)]
        size = min(SIZES.skipped * self._spacing(block), SIZES.most_dot * UNIT)
        passing.stamp("hoop", size, self._in_block(x, block), "skipped")
        passing.flush()

    def _stamp_met(self, x: Array, f: Array, colours: Array, block: int) -> None:
        self._kept.stamp("disc", self._radius, self.locate(x, f), colours)

    def _stamp_missed(self, passing: Raster, x: Array, state: Array, block: int) -> None:
        size = min(SIZES.miss * self._spacing(block), SIZES.most_miss * UNIT)
        shape = "cross" if size >= SIZES.least_cross * UNIT else "disc"
        passing.stamp(shape, size, self.locate(x[state == OUTSIDE]), "outside")
        passing.stamp("hoop", 1.4 * size, self.locate(x[(state != OUTSIDE) & (state != INSIDE)]), "outside")

    def _in_block(self, x: Array, block: int) -> Array:
        return self.locate(x)

    def _spacing(self, block: int) -> float:
        return self.paint.spacings.item(block - 1) * self.side

    def _cube(self, block: int) -> Array:
        """Its lowest corner and its highest. An early block is flat on the axes that it pads."""
        axes = self.scene.run.lattice.axes
        reaches = [axis.scale * block / 2 if n < block else 0.0 for n, axis in enumerate(axes)]
        return np.outer([-1, 1], reaches) + [axis.shift for axis in axes]

    def _stroke_lines(self, lines: list[Array], colour: str, width: float) -> None:
        """They are in shares of the plot."""
        with self.sheet.within(self.plot):
            self.sheet.stroke(joined(list(map(self.plot.at, lines))), colour, width * UNIT)

    def _draw_boundaries(self, binding: bool) -> None:
        """Those that are `binding`, or the others."""
        for boundary, is_binding in zip(self.backdrop.boundaries, self.highlights.binding, strict=True):
            if binding and is_binding:
                self._stroke_lines(boundary.lines, "optimum", SIZES.binding)
            elif not binding and not is_binding:
                self._stroke_lines(boundary.lines, "line" if boundary.plain else "muted", SIZES.boundary)

    @cached_property
    def _labels(self) -> list[tuple[Path, str]]:
        """The shape and the colour of each boundary's label."""
        plot, shapes = self.plot, []
        for n, (boundary, label) in enumerate(zip(self.backdrop.boundaries, self.scene.labels, strict=True)):
            at, towards = plot.at([label.at, label.towards])
            angle = np.arctan2(*(towards - at)[::-1])
            middle = at + label.side * SIZES.label * UNIT * np.array([np.sin(angle), -np.cos(angle)])
            if np.cos(angle + 1e-3) < 0:  # it reads to the right, or upwards
                angle += np.pi
            if boundary.label:
                face, colour = ("bold", "optimum") if self.highlights.binding[n] else ("plain", "ink")
                shape = lettering.typeset(boundary.label, 0.85 * SIZES.label * UNIT, face, "centre", angle)
                low, high = shape.get_extents().get_points()
                middle = np.clip(middle, plot[:2] - low, plot[2:] - high)
                shapes.append((shape.transformed(Affine2D().translate(*middle)), colour))
        return shapes

    def _draw_highlights(self) -> None:
        """Every optimum, the constraints in conflict, or the way out."""
        sheet, highlights, reference = self.sheet, self.highlights, self.scene.conclude().reference

        def pixels(points: ArrayLike, f: float = reference.value if reference else np.nan) -> Array:
            x = np.reshape(points, (-1, len(self.backdrop.window)))
            return self.locate(x, np.full(len(x), f))

        for n in np.flatnonzero(highlights.conflicting):
            self._stroke_lines(self.backdrop.boundaries[n].lines, "error", SIZES.binding)
        self._stroke_lines(highlights.hatching, "error", SIZES.level)
        with sheet.within(self.plot):
            for line in map(pixels, highlights.optimal_lines):
                sheet.fill(line, "optimum", 0.25)
                sheet.stroke(line, "optimum", SIZES.optimal_line * UNIT, opacity=0.75)
        if highlights.way_out:
            marks.arrow(sheet, *pixels(highlights.way_out, np.nan))
        size = (SIZES.sampled_optimum if highlights.sampled else SIZES.optimum) * UNIT
        for star in pixels(highlights.stars):
            if self.plot.holds(star):
                marks.star(sheet, star, size)
            else:
                at, direction = marks.point_off(sheet, star, self.plot, "optimum")
                marks.star(sheet, at - 1.4 * size * direction, 0.7 * size)
