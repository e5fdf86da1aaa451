"""One variable: the graph of f, S as intervals, and beneath them a row of ticks for each block."""

import numpy as np

from explorer.export.slide import axis, marks
from explorer.export.slide.guides import draw_boundaries
from explorer.export.slide.moment import Moment, cube
from explorer.export.slide.sheet import DASHES, UNIT, Box, Sheet
from explorer.problem.operators import Array
from explorer.scene.curve import Curve
from explorer.scene.sampling import Window
from explorer.scene.scene import Scene
from explorer.scene.style import SIZES
from explorer.scene.ticks import Ticks, ticks


class LineView:
    def __init__(self, sheet: Sheet, scene: Scene, room: Box, window: Window, curve: Curve) -> None:
        self.sheet, self.scene = sheet, scene
        assert scene.guides
        blocks, (level, heights) = scene.run.blocks, scene.guides.ticks
        floor = room.top + SIZES.graph * (room.bottom - room.top)
        self.rows = axis.Axis((0.5, blocks + 0.5), floor + 0.8 * UNIT, room.bottom - 2.7 * UNIT)
        numbers = ticks((0, blocks), 5, "block").values
        numbers = [n for n in numbers if n >= 1 and n.is_integer()]
        rows = Ticks(numbers, [f"{n:.0f}" for n in numbers], "block")
        left = room.left + max(axis.left_margin(heights), axis.left_margin(rows))
        self.box = box = Box(left, room.top, room.right - UNIT, self.rows.end)
        self.graph = self.plot = box._replace(bottom=floor)
        self.across = axis.Axis(window[0], box.left, box.right)
        self.up = axis.Axis(curve.heights, floor, box.top)
        self.side = box.right - box.left

        self._draw_domain(curve)
        axis.draw_left_axis(sheet, self.up, heights, self.graph)
        axis.draw_left_axis(sheet, self.rows, rows, box._replace(top=self.rows.start))
        axis.draw_bottom_axis(sheet, self.across, level, box)

    def _draw_domain(self, curve: Curve) -> None:
        sheet, box, floor = self.sheet, self.box, self.graph.bottom
        sheet.stroke([(box.left, floor), (box.right, floor)], "muted")
        for left, right in self.across.at(curve.intervals):
            sheet.fill(box._replace(left=left, right=right).corners, "tint")
            sheet.stroke([(left - 0.5, floor), (right + 0.5, floor)], "accent", 0.35 * UNIT)
        for binding in (False, True):
            draw_boundaries(sheet, self.scene, self.graph, binding)
        x = self.across.at(curve.x)
        with sheet.within(self.graph):
            sheet.stroke(np.column_stack([x, self.up.at(curve.outside)]), "outside", UNIT / 12, (4, 4))
            sheet.stroke(np.column_stack([x, self.up.at(curve.inside)]), "accent", UNIT / 10)

    def locate(self, x: Array, f: Array) -> Array:
        """On the graph. A point with no f lies on the axis, and one beyond the graph at its edge."""
        y = np.nan_to_num(self.up.at(f), nan=self.graph.bottom)
        return np.column_stack([self.across.at(x[:, 0]), np.clip(y, self.graph.top, self.graph.bottom)])

    def in_row(self, x: Array, block: int) -> Array:
        return np.column_stack([self.across.at(x[:, 0]), np.full(len(x), self.rows.at(block))])

    def tick(self, spacing: float) -> tuple[float, float]:
        """Half the width and half the height of a tick in a row."""
        return min(max(0.25 * spacing, 0.6), 0.12 * UNIT), min(0.45 * self.rows.length(1), 0.6 * UNIT)

    def draw_guides(self, moment: Moment) -> None:
        sheet, records, tried = self.sheet, self.scene.run.records, self.scene.stops
        numbers = marks.marked_records(moment.accepted)
        points = self.locate(records.x[numbers], records.f[numbers])
        with sheet.within(self.box):
            in_rows = np.column_stack([points[:, 0], self.rows.at(records.block[numbers])])
            marks.diamonds(sheet, in_rows, 0.3 * UNIT)
        for _, y in points[-1:]:
            sheet.stroke([(self.box.left, y), (self.box.right, y)], "accepted", SIZES.boundary * UNIT)
        if len(points) and not self.up.ends[0] <= records.f[numbers[-1]] <= self.up.ends[1]:
            self._say_off_the_scale(*points[-1])
        if not moment.trying:
            return
        row, half = float(self.rows.at(moment.block)), max(self.rows.length(0.5), 0.2 * UNIT) + 1
        left, right = self.across.at(cube(self.scene, moment.block)[0])
        [(x, y)] = self.locate(tried.x[[moment.stop]], tried.f[[moment.stop]])
        with sheet.within(self.box):
            sheet.stroke(Box(left - 3, row - half, right + 3, row + half).corners, "ink", 1.2, DASHES)
            sheet.stroke([(x, y), (x, row)], "ink", 1, (3, 3))

    def _say_off_the_scale(self, x: float, y: float) -> None:
        above, on_left = y < self.graph.bottom, x < (self.box.left + self.box.right) / 2
        text = f"{'↑' if above else '↓'} off the scale"
        x, align = (self.box.right, "right") if on_left else (self.box.left + 0.4 * UNIT, "left")
        self.sheet.write(text, x, y + (0.7 if above else -0.9) * UNIT, "accepted", align=align, halo=True)
