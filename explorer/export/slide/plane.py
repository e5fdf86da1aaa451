"""Two variables: S shaded by f, under the lattice."""

from collections.abc import Iterator

import numpy as np

from explorer.export.slide import axis, marks
from explorer.export.slide.dots import Stamps
from explorer.export.slide.moment import Moment, cube, spacing
from explorer.export.slide.sheet import DASHES, UNIT, Box, Sheet, joined
from explorer.problem.operators import Array
from explorer.scene.contours import Contours
from explorer.scene.sampling import INSIDE, Window
from explorer.scene.scene import Scene
from explorer.scene.window import proportions


class PlaneView:
    def __init__(self, sheet: Sheet, scene: Scene, room: Box, window: Window, contours: Contours) -> None:
        self.sheet, self.scene = sheet, scene
        names, (wide, tall) = scene.run.problem.variables, proportions(window)
        tallest = room.bottom - room.top - 2.7 * UNIT
        upright = axis.ticks(window[1], tallest * tall / (3 * UNIT), names[1])
        widest = room.right - room.left - axis.left_margin(upright) - UNIT
        side = min(widest / wide, tallest / tall)
        left = room.left + axis.left_margin(upright) + (widest - side * wide) / 2
        top = room.top + (tallest - side * tall) / 2
        self.box = box = Box(left, top, left + side * wide, top + side * tall)
        self.across = axis.Axis(window[0], box.left, box.right)
        self.up = axis.Axis(window[1], box.bottom, box.top)

        self._draw_domain(contours)
        sheet.stroke(box.corners, "muted")
        axis.draw_left_axis(sheet, self.up, upright, box)
        axis.draw_bottom_axis(sheet, self.across, axis.bottom_ticks(window[0], side * wide, names[0]), box)

    def locate(self, x: Array) -> Array:
        return np.column_stack([self.across.at(x[:, 0]), self.up.at(x[:, 1])])

    def _draw_domain(self, contours: Contours) -> None:
        sheet, outline = self.sheet, joined(list(map(self.locate, contours.outline)))
        if contours.outline:
            with sheet.within(outline):
                for goodness, band in zip(
                    np.linspace(0, 1, len(contours.bands)), contours.bands, strict=True
                ):
                    sheet.fill(joined(list(map(self.locate, band))), sheet.shade(goodness))
        with sheet.within(self.box):
            sheet.stroke(outline, "accent", UNIT / 8)
            sheet.stroke(joined(list(map(self.locate, contours.curves))), "accent", UNIT / 8, DASHES)

    def paint(self, block: int, stops: slice, live: bool) -> Iterator[Stamps]:
        scene = self.scene
        gap = min(self.across.length(spacing(scene, 0, block)), self.up.length(spacing(scene, 1, block)))
        size = np.clip(0.24 * gap, 0.6, 0.3 * UNIT) if live else np.clip(0.1 * gap, 0.5, 0.17 * UNIT)
        faint = np.clip(gap / 35, 0.1, 0.6)  # so that what has been ruled out does not fog the picture
        points, met = self.locate(scene.stops.x[stops]), scene.stops.state[stops] == INSIDE
        yield Stamps(points[met], "inside", "disc", size, 1 if live else faint + 0.15)
        shape, size = ("cross", size) if size > 2.2 else ("disc", max(0.4, 0.55 * size))
        yield Stamps(points[~met], "outside", shape, size, 1 if live else faint)

    def draw(self, moment: Moment) -> None:
        sheet, scene = self.sheet, self.scene
        if moment.trying:
            (left, bottom), (right, top) = self.locate(np.transpose(cube(scene, moment.block)))
            with sheet.within(self.box):
                sheet.stroke(Box(left, top, right, bottom).corners, "ink", 1.5, DASHES)
        numbers = marks.marked_records(moment.accepted)
        marks.draw_trail(sheet, numbers, self.locate(scene.run.records.x[numbers]), self.box)
        if moment.trying:
            [(x, y)] = self.locate(scene.stops.x[[moment.stop]])
            marks.draw_current(sheet, x, y, self.box)
