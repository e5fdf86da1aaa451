"""Three variables: S as a glass in a box, seen from where the page's camera starts."""

from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from explorer.export.slide import axis, marks
from explorer.export.slide.moment import Moment, cube
from explorer.export.slide.sheet import DASHES, UNIT, Box, Sheet
from explorer.problem.operators import Array
from explorer.scene.polytope import Polytope
from explorer.scene.sampling import Window
from explorer.scene.scene import Scene
from explorer.scene.solid import Solid
from explorer.scene.style import SIZES
from explorer.scene.window import proportions

LAMP = np.array([-0.42, 0.62, 0.66])  # to the right, up, and towards the viewer
HIDING_DEPTH = 0.025  # under the surface of S, where the whole depth is 1
WHOLE = np.array([(0.0, 1.0)] * 3)


class SpaceView:
    """Points are handled as shares of the window's sides."""

    def __init__(self, sheet: Sheet, scene: Scene, room: Box, window: Window, solid: Solid) -> None:
        self.sheet, self.scene, self.box, self.plot = sheet, scene, room, room
        self._axes, self._sides = [axis.Axis(ends, 0, 1) for ends in window], np.array(proportions(window))
        assert scene.viewpoint and scene.guides
        self._basis = scene.viewpoint.basis
        #: The corner farthest from the viewer. It is at the low end of the first and third variables.
        self._far = (self._basis[2] < 0).astype(int)
        self._ticks = scene.guides.ticks
        left, bottom = room.left + axis.left_margin(self._ticks[2]), room.bottom - 2 * UNIT
        space = np.array([room.right - 0.5 * UNIT - left, bottom - room.top])
        directions = self._basis[:2] * self._sides * [[1], [-1]]
        self.side = float(min(space / abs(directions).sum(axis=1)))
        self._matrix, self._centre = self.side * directions.T, (left, room.top) + space / 2
        self._draw_walls()
        self._draw_axes()
        self._polytope = solid.polytope
        self._glass, self._depths = self._gauge(solid)

    def _shares(self, x: Array) -> Array:
        return np.column_stack([each.at(column) for each, column in zip(self._axes, x.T, strict=True)])

    def _project(self, shares: ArrayLike) -> Array:
        return (np.asarray(shares) - 0.5) @ self._matrix + self._centre

    def _nearness(self, shares: Array) -> Array:
        """From 0 at the back to 1 at the front."""
        return (shares - 0.5) * self._sides @ self._basis[2] / np.linalg.norm(self._sides) + 0.5

    def nearness(self, x: Array) -> Array:
        """The same for points, and spread over the depths that S mostly has."""
        return 0.5 + 1.5 * (self._nearness(self._shares(x)) - 0.5)

    def locate(self, x: Array, f: Array | None = None) -> Array:
        return self._project(self._shares(x))

    def _rectangle(self, across: int, at: float, ends: Array = WHOLE) -> Array:
        """The outline of a section of the box with these `ends`."""
        (u0, u1), (v0, v1) = ends[(across + 1) % 3], ends[(across + 2) % 3]
        corners = [(at, u0, v0), (at, u1, v0), (at, u1, v1), (at, u0, v1), (at, u0, v0)]
        return self._project(np.roll(corners, across, axis=1))

    def _draw_walls(self) -> None:
        for wall in range(3):
            self.sheet.stroke(self._rectangle(wall, self._far[wall]), "line")
        for along, wall in product(range(3), repeat=2):
            for share in self._axes[along].at(self._ticks[along].values) if along != wall else ():
                ends = WHOLE.copy()
                ends[along] = share
                self.sheet.stroke(self._rectangle(wall, self._far[wall], ends), "line")

    def _draw_axes(self) -> None:
        sheet = self.sheet
        turned = 1 - self._far[1]
        corners = ((0, turned, 0), (1, 0, 0), (turned, 0, 0))  # where each variable's axis starts
        for along, (ticks, corner) in enumerate(zip(self._ticks, corners, strict=True)):
            start, end = self._project([corner, np.eye(3)[along] + corner])
            if along == 2:
                upright = axis.Axis(self._axes[2].ends, start[1], end[1])
                axis.draw_left_axis(sheet, upright, ticks, Box(start[0], end[1], end[0], start[1]))
                continue
            sheet.stroke([start, end], "muted")
            side, align = ((-1, "right"), (1, "left"))[along ^ turned]
            for share, label in zip(self._axes[along].at(ticks.values), ticks.labels, strict=True):
                x, y = start + share * (end - start)
                sheet.stroke([(x, y), (x + side * 0.25 * UNIT, y + 0.25 * UNIT)], "muted")
                sheet.write(label, x + side * 0.25 * UNIT, y + 0.85 * UNIT, "muted", align=align)
            x, y = (start + end) / 2 + (side * (axis.label_width(ticks) + 0.6 * UNIT), 2.1 * UNIT)
            if len(ticks.name) > 3:  # a long name goes in the empty corner under its axis
                x, y = self._centre[0] + side * 8 * UNIT, max(start[1], end[1]) + 1.7 * UNIT
            axis.write_name(sheet, ticks.name, x, y, 11 * UNIT)

    def _gauge(self, solid: Solid) -> tuple[Array, Array]:
        """At each pixel, the opacity of the glass, greatest at a rim or in shadow, and its nearness."""
        sheet, shares = self.sheet, self._shares(solid.vertices)
        points, nearness = self._project(shares), self._nearness(shares)
        triangles = solid.faces[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
        (a, b), (c, d) = np.moveaxis(points[triangles[:, 1:]] - points[triangles[:, :1]], 0, -1)
        triangles = triangles[a * d < b * c]  # those that face the viewer
        triangles = triangles[np.argsort(nearness[triangles].sum(axis=1))]
        seen, lit = np.maximum(0, np.array([self._basis[2], LAMP @ self._basis]) @ solid.normals.T)
        opacity = np.interp(0.75 * (1 - seen) ** 3 + 0.25 * (1 - lit), (0, 1), SIZES.glass)
        gauge = Sheet(sheet.pixels.shape[1], sheet.theme)
        gauge.pixels[..., :3] = 0
        channels = np.column_stack([opacity, np.clip(nearness, 0, 1), np.zeros(len(opacity))])
        gauge.blend(points[triangles], channels[triangles])
        return gauge.pixels[..., 0] / 255, gauge.pixels[..., 1] / 255

    def draw_glass(self) -> None:
        """It lies over the lattice, and its shading rounds the points into a solid."""
        covered, pixels = self._glass > 0, self.sheet.pixels[..., :3]
        under = pixels[covered]
        pixels[covered] = (
            under + (255 * self.sheet.rgb("inside") - under) * self._glass[covered][:, None] + 0.5
        )
        if self._polytope:
            self._draw_edges(self._polytope)

    def _depth(self, shares: Array) -> Array:
        """How far each point is under the surface of S."""
        pixels = (self._project(shares) * self.sheet.ratio).astype(int)
        columns, rows = np.clip(pixels, 0, np.array(self._depths.shape[::-1]) - 1).T
        return np.maximum(0, self._depths[rows, columns] - self._nearness(shares))

    def _draw_edges(self, polytope: Polytope) -> None:
        width = SIZES.outline * UNIT
        for edge, depth in zip(polytope.edges, self._depth(polytope.edges.mean(axis=1)), strict=True):
            hidden = depth > HIDING_DEPTH
            self.sheet.stroke(self._project(edge), "accent", width / (1 + hidden), (4, 4) if hidden else None)
        marks.discs(self.sheet, self._project(polytope.vertices), SIZES.vertex * UNIT, "accent")

    def draw_guides(self, moment: Moment) -> None:
        self.draw_glass()
        with self.sheet.within(self.box):
            if moment.trying:
                self._draw_cube(moment)
            for best in self._shares(self.scene.run.records.x[: moment.accepted][-1:]):
                # A plumb line shows how high the best point is.
                self.sheet.stroke(self._project([best, best * (1, 1, 0)]), "accepted", 1.6, (3, 3))

    def _draw_cube(self, moment: Moment) -> None:
        """Those of its faces that are in the window, and the slice that the current point is in."""
        ends = self._shares(np.transpose(cube(self.scene, moment.block))).T
        seen = np.clip(ends, 0, 1)
        for across, end in product(range(3), range(2)):
            if ends[across, end] == seen[across, end]:
                self.sheet.stroke(self._rectangle(across, ends[across, end], seen), "muted", 1.2, DASHES)
        section = self._rectangle(0, float(self._axes[0].at(self.scene.stops.x[moment.stop, 0])), seen)
        self.sheet.fill(section, "current", 0.14)
        self.sheet.stroke(section, "muted")
