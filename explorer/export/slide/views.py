"""The picture of S in one, two and three variables."""

from itertools import permutations

import numpy as np
from matplotlib.path import Path
from numpy.typing import ArrayLike

from explorer.export.slide import marks
from explorer.export.slide.raster import Raster
from explorer.export.slide.sheet import DASHES, UNIT, Axis, Box, Sheet, joined, label_width, left_margin
from explorer.export.slide.view import Moment, View
from explorer.problem.operators import Array
from explorer.scene.backdrop import Curve, Outline
from explorer.scene.sampling import INSIDE, has_equal_axes, proportions, shares_of
from explorer.scene.scene import Scene
from explorer.scene.solid import Solid
from explorer.scene.style import SIZES
from explorer.scene.ticks import Ticks, ticks

LAMP = np.array([-0.42, 0.62, 0.66])  # to the right, up, and towards the viewer
HIDING_DEPTH = 0.025  # under the surface of S, where the whole depth is 1
WHOLE = np.array([(0.0, 1.0)] * 3)


def view_of(sheet: Sheet, scene: Scene) -> View | None:
    views: dict[int, type[View]] = {1: LineView, 2: PlaneView, 3: SpaceView}
    return views[len(scene.window)](sheet, scene) if scene.window else None


class LineView(View):
    """The graph of f, S as intervals, and beneath them a row of ticks for each block."""

    def _draw_still(self, room: Box) -> None:
        sheet, curve, blocks = self.sheet, self.backdrop.shape, self.scene.run.blocks
        level, heights = self.backdrop.ticks
        assert isinstance(curve, Curve)
        floor = room.top + SIZES.graph * (room.bottom - room.top)
        self.rows = Axis((0.5, blocks + 0.5), floor + 0.8 * UNIT, room.bottom - 2.7 * UNIT)
        numbers = [n for n in ticks((0, blocks), 5, "block").values if n >= 1 and n.is_integer()]
        rows = Ticks(numbers, [f"{n:.0f}" for n in numbers], "block")
        left = room.left + max(left_margin(heights), left_margin(rows))
        self.box = box = Box(left, room.top, room.right - UNIT, self.rows.end)
        self.plot, self.side = box._replace(bottom=floor), box.right - box.left
        self.across = Axis(self.backdrop.window[0], left, box.right)
        self.up = Axis(curve.heights, floor, box.top)

        sheet.stroke([(box.left, floor), (box.right, floor)], "muted")
        for start, end in self.across.at(curve.intervals):
            sheet.fill(box._replace(left=start, right=end).corners, "tint")
            sheet.stroke([(start - 0.5, floor), (end + 0.5, floor)], "accent", 0.35 * UNIT)
        self._draw_boundaries(binding=False)
        self._draw_boundaries(binding=True)
        x = self.across.at(curve.x)
        with sheet.within(self.plot):
            sheet.stroke(np.column_stack([x, self.up.at(curve.outside)]), "outside", UNIT / 12, (4, 4))
            sheet.stroke(np.column_stack([x, self.up.at(curve.inside)]), "accent", UNIT / 10)
        self.up.draw_upright(sheet, heights, left)
        self.rows.draw_upright(sheet, rows, left)
        self.across.draw_level(sheet, level, box.bottom)

    def locate(self, x: Array, f: Array | None = None) -> Array:
        """On the graph. A point with no f lies on the axis, and one beyond the graph at its edge."""
        assert f is not None
        y = np.nan_to_num(self.up.at(f), nan=self.plot.bottom)
        return np.column_stack([self.across.at(x[:, 0]), np.clip(y, self.plot.top, self.plot.bottom)])

    def _in_block(self, x: Array, block: int | Array) -> Array:
        return np.column_stack([self.across.at(x[:, 0]), np.full(len(x), self.rows.at(block))])

    def _stamp_met(self, x: Array, f: Array, colours: Array, block: int) -> None:
        seen = (self.up.ends[0] <= f) & (f <= self.up.ends[1])
        super()._stamp_met(x[seen], f[seen], colours[seen], block)
        self._kept.stamp("bar", self._tick(block), self._in_block(x, block), colours)

    def _stamp_missed(self, passing: Raster, x: Array, state: Array, block: int) -> None:
        points = self._in_block(x[state != INSIDE], block)
        passing.stamp("bar", self._tick(block) * (1, 0.5), points, "outside")

    def _tick(self, block: int) -> Array:
        """Half the width and half the height of a tick in a row."""
        row = (self.rows.end - self.rows.start) / self.scene.run.blocks
        return np.clip([0.25 * self._spacing(block), 0.45 * row], (0.6, 0), (0.12 * UNIT, 0.6 * UNIT))

    def draw_guides(self, moment: Moment) -> None:
        sheet, box, records = self.sheet, self.box, self.records
        numbers = marks.marked_records(moment.accepted)
        with sheet.within(box):
            marks.diamonds(sheet, self._in_block(records.x[numbers], records.block[numbers]), 0.3 * UNIT)
        for x, y in self.locate(records.x[numbers[-1:]], records.f[numbers[-1:]]):
            sheet.stroke([(box.left, y), (box.right, y)], "accepted", SIZES.boundary * UNIT)
            if not self.up.ends[0] <= records.f[numbers[-1]] <= self.up.ends[1]:
                arrow, y = ("↑", y + 0.7 * UNIT) if y < self.plot.bottom else ("↓", y - 0.9 * UNIT)
                on_left = x < (box.left + box.right) / 2
                x, align = (box.right, "right") if on_left else (box.left + 0.4 * UNIT, "left")
                sheet.write(f"{arrow} off the scale", x, y, "accepted", align=align, halo=True)
        if moment.trying:
            row, edge = self.rows.at([moment.block, moment.block + 0.5])
            half = max(edge - row, 0.2 * UNIT) + 1
            left, right = self.across.at(self._cube(moment.block)[:, 0])
            [(x, y)] = self.locate(self.stops.x[[moment.stop]], self.stops.f[[moment.stop]])
            with sheet.within(box):
                sheet.stroke(Box(left - 3, row - half, right + 3, row + half).corners, "ink", 1.2, DASHES)
                sheet.stroke([(x, y), (x, row)], "ink", 1, (3, 3))


class PlaneView(View):
    """The outline of S, with contours of f where the lattice cannot paint it."""

    def _draw_still(self, room: Box) -> None:
        sheet, window, outline = self.sheet, self.backdrop.window, self.backdrop.shape
        assert isinstance(outline, Outline)
        level, upright = self.backdrop.ticks
        corner = np.array([room.left + left_margin(upright), room.top])
        space = (room.right - UNIT, room.bottom - 2.7 * UNIT) - corner
        sides = proportions(window) * min(space / proportions(window)) if has_equal_axes(window) else space
        self.box = self.plot = box = Box(*corner + (space - sides) / 2, *corner + (space + sides) / 2)
        self.side, self._outline = max(sides), joined(list(map(box.at, outline.rings)))

        sheet.fill(self._outline, "tint")
        with sheet.within(self._outline if outline.has_area else box):
            for value, shade in self.paint.contours:
                self._draw_level_curve(value, sheet.shade(shade), SIZES.contour)
        self._draw_boundaries(binding=False)
        self._draw_edge()
        sheet.stroke(box.corners, "muted")
        Axis(window[1], box.bottom, box.top).draw_upright(sheet, upright, box.left)
        Axis(window[0], box.left, box.right).draw_level(sheet, level, box.bottom)

    def _draw_edge(self) -> None:
        """Where S runs on past the window, the ring that closes it there is no edge."""
        width, (left, top, right, bottom) = SIZES.outline * UNIT, self.box
        with self.sheet.within(Box(left + width, top + width, right - width, bottom - width)):
            self.sheet.stroke(self._outline, "accent", width)
        self._draw_boundaries(binding=True)

    def _draw_level_curve(self, level: float, colour: str | Array, width: float) -> None:
        assert self.backdrop.survey
        lines = self.backdrop.survey.level_curve(level)
        self.sheet.stroke(joined(list(map(self.locate, lines))), colour, width * UNIT)

    def draw_guides(self, moment: Moment) -> None:
        self._draw_edge()
        with self.sheet.within(self.box):
            if moment.trying:
                (left, bottom), (right, top) = self.locate(self._cube(moment.block))
                self.sheet.stroke(Box(left, top, right, bottom).corners, "ink", 1.5, DASHES)
            if moment.accepted:
                self._draw_level_curve(self.records.f.item(moment.accepted - 1), "accepted", SIZES.level)


class SpaceView(View):
    """S as a glass in a box, seen from where the page's camera starts. Points are shares of the window."""

    def _draw_still(self, room: Box) -> None:
        assert self.scene.viewpoint and isinstance(self.backdrop.shape, Solid)
        self.box = self.plot = room
        self._window, self._solid = self.backdrop.window, self.backdrop.shape
        self._basis = self.scene.viewpoint.basis
        corner = np.array([room.left + left_margin(self.backdrop.ticks[2]), room.top])
        space = (room.right - 0.5 * UNIT, room.bottom - 2 * UNIT) - corner
        directions = self._basis[:2] * proportions(self._window) * [[1], [-1]]
        self.side = float(min(space / abs(directions).sum(axis=1)))
        self._matrix, self._centre = self.side * directions.T, corner + space / 2
        self._draw_axes()
        self._glass, self._depths = self._gauge(self._solid)

    def _project(self, shares: ArrayLike) -> Array:
        return (np.asarray(shares) - 0.5) @ self._matrix + self._centre

    def _nearness(self, shares: Array) -> Array:
        """From 0 at the back to 1 at the front."""
        sides = proportions(self._window)
        return (shares - 0.5) * sides @ self._basis[2] / np.linalg.norm(sides) + 0.5

    def locate(self, x: Array, f: Array | None = None) -> Array:
        return self._project(shares_of(x, self._window))

    def _stamp_met(self, x: Array, f: Array, colours: Array, block: int) -> None:
        near = 0.5 + 1.5 * (self._nearness(shares_of(x, self._window)) - 0.5)  # S seldom has all the depths
        haze = SIZES.haze * np.clip(1 - near, 0, 1)[:, None] * (self.sheet.rgb("line") - colours)
        self._kept.stamp("ball", self._radius, self.locate(x), colours + haze, 1 + near)

    def _rectangle(self, across: int, at: float, ends: Array = WHOLE) -> Array:
        """The outline of a section of the box with these `ends`."""
        (u0, u1), (v0, v1) = ends[(across + 1) % 3], ends[(across + 2) % 3]
        corners = [(at, u0, v0), (at, u1, v0), (at, u1, v1), (at, u0, v1), (at, u0, v0)]
        return self._project(np.roll(corners, across, axis=1))

    def _draw_axes(self) -> None:
        """The walls meet in the corner farthest from the viewer, at the low end of two variables."""
        sheet, marked, far = self.sheet, self.backdrop.ticks, (self._basis[2] < 0).astype(int)
        places = [shares_of(each.values, ends) for each, ends in zip(marked, self._window, strict=True)]
        for wall in range(3):
            sheet.stroke(self._rectangle(wall, far[wall]), "line")
        for along, wall in permutations(range(3), 2):
            for share in places[along]:
                ends = WHOLE.copy()
                ends[along] = share
                sheet.stroke(self._rectangle(wall, far[wall], ends), "line")
        turned = 1 - far[1]
        for along, corner in enumerate([(0, turned, 0), (1, 0, 0)]):  # where each level axis starts
            start, end = self._project([corner, np.eye(3)[along] + corner])
            sheet.stroke([start, end], "muted")
            side, align = (-1, "right") if along == turned else (1, "left")
            for share, label in zip(places[along], marked[along].labels, strict=True):
                x, y = start + share * (end - start)
                sheet.stroke([(x, y), (x + side * 0.25 * UNIT, y + 0.25 * UNIT)], "muted")
                sheet.write(label, x + side * 0.25 * UNIT, y + 0.85 * UNIT, "muted", align=align)
            x, y = (start + end) / 2 + (side * (label_width(marked[along]) + 0.6 * UNIT), 2.1 * UNIT)
            if len(marked[along].name) > 3:  # a long name goes in the empty corner under its axis
                x, y = self._centre[0] + side * 8 * UNIT, max(start[1], end[1]) + 1.7 * UNIT
            sheet.write_name(marked[along].name, x, y, 11 * UNIT)
        (left, bottom), (_, top) = self._project([(turned, 0, 0), (turned, 0, 1)])
        Axis(self._window[2], bottom, top).draw_upright(sheet, marked[2], left)

    def _gauge(self, solid: Solid) -> tuple[Array, Array]:
        """At each pixel, the opacity of the glass, greatest at a rim or in shadow, and its nearness."""
        points, nearness = self._project(solid.vertices), self._nearness(solid.vertices)
        triangles = solid.faces[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
        (a, b), (c, d) = np.moveaxis(points[triangles[:, 1:]] - points[triangles[:, :1]], 0, -1)
        triangles = triangles[a * d < b * c]  # those that face the viewer
        triangles = triangles[np.argsort(nearness[triangles].sum(axis=1))]
        seen, lit = np.maximum(0, np.array([self._basis[2], LAMP @ self._basis]) @ solid.normals.T)
        opacity = np.interp(0.75 * (1 - seen) ** 3 + 0.25 * (1 - lit), (0, 1), SIZES.glass)
        gauge = Sheet(self.sheet.pixels.shape[1], self.sheet.theme)
        gauge.pixels[..., :3] = 0
        channels = np.column_stack([opacity, np.clip(nearness, 0, 1), np.zeros(len(opacity))])
        gauge.blend(points[triangles], channels[triangles])
        return gauge.pixels[..., 0] / 255, gauge.pixels[..., 1] / 255

    def draw_glass(self) -> None:
        """It lies over the lattice, and its shading rounds the points into a solid."""
        sheet, covered, pixels = self.sheet, self._glass > 0, self.sheet.pixels[..., :3]
        under = pixels[covered]
        pixels[covered] = under + (255 * sheet.rgb("inside") - under) * self._glass[covered][:, None] + 0.5
        for edge in self._solid.edges:
            column, row = (self._project(edge.mean(axis=0)) * sheet.ratio).astype(int)
            hidden = self._depths[row, column] - self._nearness(edge.mean(axis=0)) > HIDING_DEPTH
            width, dashes = (SIZES.outline / 2, (4, 4)) if hidden else (SIZES.outline, None)
            sheet.stroke(self._project(edge), "accent", width * UNIT, dashes)
        for x, y in self._project(self._solid.corners):
            sheet.fill(Path.circle((x, y), SIZES.vertex * UNIT), "accent")

    def draw_guides(self, moment: Moment) -> None:
        self.draw_glass()
        with self.sheet.within(self.box):
            if moment.trying:
                self._draw_cube(moment)
            for best in shares_of(self.records.x[: moment.accepted][-1:], self._window):
                # A plumb line shows how high the best point is.
                self.sheet.stroke(self._project([best, best * (1, 1, 0)]), "accepted", 1.6, (3, 3))

    def _draw_cube(self, moment: Moment) -> None:
        """Those of its faces that are in the window, and the slice that the current point is in."""
        ends = shares_of(self._cube(moment.block), self._window).T
        seen = np.clip(ends, 0, 1)
        for across, end in np.argwhere(ends == seen):
            self.sheet.stroke(self._rectangle(across, ends[across, end], seen), "muted", 1.2, DASHES)
        section = self._rectangle(0, shares_of(self.stops.x[moment.stop], self._window)[0], seen)
        self.sheet.fill(section, "current", 0.14)
        self.sheet.stroke(section, "muted")
