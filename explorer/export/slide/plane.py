"""Two variables: the outline of S, with contours of f where the lattice cannot paint it."""

import numpy as np
from matplotlib.path import Path

from explorer.export.slide import axis
from explorer.export.slide.guides import draw_boundaries
from explorer.export.slide.moment import Moment, cube
from explorer.export.slide.sheet import DASHES, UNIT, Box, Sheet, joined
from explorer.problem.operators import Array
from explorer.scene.guides import level_curve
from explorer.scene.outline import Outline
from explorer.scene.sampling import Window
from explorer.scene.scene import Scene
from explorer.scene.style import SIZES
from explorer.scene.window import has_equal_axes, proportions


class PlaneView:
    def __init__(self, sheet: Sheet, scene: Scene, room: Box, window: Window, outline: Outline) -> None:
        self.sheet, self.scene = sheet, scene
        assert scene.guides
        level, upright = scene.guides.ticks
        tallest = room.bottom - room.top - 2.7 * UNIT
        widest = room.right - room.left - axis.left_margin(upright) - UNIT
        sides = np.array(proportions(window) if has_equal_axes(window) else (widest, tallest))
        wide, tall = sides * min((widest, tallest) / sides)
        left, top = (
            room.left + axis.left_margin(upright) + (widest - wide) / 2,
            room.top + (tallest - tall) / 2,
        )
        self.box = self.plot = box = Box(left, top, left + wide, top + tall)
        self.across = axis.Axis(window[0], box.left, box.right)
        self.up = axis.Axis(window[1], box.bottom, box.top)

        self.side, self._outline = max(wide, tall), joined(list(map(self.locate, outline.rings)))

        self._draw_domain(outline.has_area)
        sheet.stroke(box.corners, "muted")
        axis.draw_left_axis(sheet, self.up, upright, box)
        axis.draw_bottom_axis(sheet, self.across, level, box)

    def locate(self, x: Array, f: Array | None = None) -> Array:
        return np.column_stack([self.across.at(x[:, 0]), self.up.at(x[:, 1])])

    def _draw_domain(self, has_area: bool) -> None:
        sheet, scene = self.sheet, self.scene
        assert scene.paint
        sheet.fill(self._outline, "tint")
        with sheet.within(self._outline if has_area else self.box):
            for level, shade in scene.paint.contours:
                sheet.stroke(self._level_curve(level), sheet.shade(shade), SIZES.contour * UNIT)
        draw_boundaries(sheet, scene, self.box, binding=False)
        self._draw_edge()

    def _draw_edge(self) -> None:
        """Where S runs on past the window, the ring that closes it there is no edge."""
        width, (left, top, right, bottom) = SIZES.outline * UNIT, self.box
        with self.sheet.within(Box(left + width, top + width, right - width, bottom - width)):
            self.sheet.stroke(self._outline, "accent", width)
        draw_boundaries(self.sheet, self.scene, self.box, binding=True)

    def _level_curve(self, level: float) -> Path:
        assert self.scene.guides and self.scene.guides.survey
        return joined(list(map(self.locate, level_curve(self.scene.guides.survey, level))))

    def draw_guides(self, moment: Moment) -> None:
        sheet, scene = self.sheet, self.scene
        self._draw_edge()
        with sheet.within(self.box):
            if moment.trying:
                (left, bottom), (right, top) = self.locate(np.transpose(cube(scene, moment.block)))
                sheet.stroke(Box(left, top, right, bottom).corners, "ink", 1.5, DASHES)
            if moment.accepted:
                curve = self._level_curve(scene.run.records.f.item(moment.accepted - 1))
                sheet.stroke(curve, "accepted", SIZES.level * UNIT)
