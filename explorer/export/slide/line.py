"""One variable: the graph of f, S as intervals, and beneath them a row of ticks for each block."""

from collections.abc import Iterator

import numpy as np

from explorer.export.slide import axis, marks
from explorer.export.slide.dots import Stamps
from explorer.export.slide.moment import Moment, cube, spacing
from explorer.export.slide.sheet import DASHES, UNIT, Box, Sheet
from explorer.problem.bounds import Interval
from explorer.problem.operators import Array
from explorer.scene.curve import Curve
from explorer.scene.sampling import INSIDE, Window
from explorer.scene.scene import Scene

GRAPH_SHARE = 0.55
MOST_STRETCH = 3  # heights of the graph, by which it may grow to take in an accepted point


class LineView:
    def __init__(self, sheet: Sheet, scene: Scene, room: Box, window: Window, curve: Curve) -> None:
        self.sheet, self.scene = sheet, scene
        blocks, [name] = scene.run.blocks, scene.run.problem.variables
        floor = room.top + GRAPH_SHARE * (room.bottom - room.top)
        self.rows = axis.Axis((0.5, blocks + 0.5), floor + 0.8 * UNIT, room.bottom - 2.7 * UNIT)
        ends = _heights(curve, scene.run.records.f)
        heights = axis.ticks(ends, (floor - room.top) / (2.4 * UNIT), "f")
        numbers = axis.ticks((0, blocks), 5, "block").values
        numbers = [n for n in numbers if n >= 1 and n.is_integer()]
        rows = axis.Ticks(numbers, [f"{n:.0f}" for n in numbers], "block")
        left = room.left + max(axis.left_margin(heights), axis.left_margin(rows))
        self.box = box = Box(left, room.top, room.right - UNIT, self.rows.end)
        self.graph = box._replace(bottom=floor)
        self.across = axis.Axis(window[0], box.left, box.right)
        self.up = axis.Axis(ends, floor, box.top)

        self._draw_domain(curve)
        axis.draw_left_axis(sheet, self.up, heights, self.graph)
        axis.draw_left_axis(sheet, self.rows, rows, box._replace(top=self.rows.start))
        axis.draw_bottom_axis(sheet, self.across, axis.bottom_ticks(window[0], box.right - left, name), box)

    def _draw_domain(self, curve: Curve) -> None:
        sheet, box, floor = self.sheet, self.box, self.graph.bottom
        sheet.stroke([(box.left, floor), (box.right, floor)], "muted")
        for left, right in self.across.at(curve.intervals):
            sheet.fill(box._replace(left=left, right=right).corners, "better", 0.25)
            sheet.stroke([(left - 0.5, floor), (right + 0.5, floor)], "accent", 0.35 * UNIT)
        x = self.across.at(curve.x)
        with sheet.within(self.graph):
            sheet.stroke(np.column_stack([x, self.up.at(curve.outside)]), "outside", UNIT / 12, (4, 4))
            sheet.stroke(np.column_stack([x, self.up.at(curve.inside)]), "accent", UNIT / 7)

    def locate(self, x: Array, f: Array) -> Array:
        """On the graph. A point with no f lies on the axis, and one beyond the graph at its edge."""
        y = np.nan_to_num(self.up.at(f), nan=self.graph.bottom)
        return np.column_stack([self.across.at(x[:, 0]), np.clip(y, self.graph.top, self.graph.bottom)])

    def paint(self, block: int, stops: slice, live: bool) -> Iterator[Stamps]:
        tried, gap = self.scene.stops, self.across.length(spacing(self.scene, 0, block))
        x, y = self.across.at(tried.x[stops, 0]), self.up.at(tried.f[stops])
        met, in_row = tried.state[stops] == INSIDE, np.column_stack([x, np.full_like(x, self.rows.at(block))])
        size = np.clip(0.2 * gap, 0.4, 0.09 * UNIT)
        height = np.clip(0.42 * self.rows.length(1), 0.4, 0.6 * UNIT)
        yield Stamps(in_row[met], "inside", "bar", size, 1 if live else 0.62, height)
        yield Stamps(in_row[~met], "outside", "bar", size, 1 if live else 0.7, height / 2)
        on_graph = np.column_stack([x, y])[met & (y <= self.graph.bottom)]
        size = np.clip(0.3 * gap, 1.6, UNIT * (0.3 if live else 0.14))
        yield Stamps(on_graph, "inside", "disc", size, 1 if live else 0.45)

    def draw(self, moment: Moment) -> None:
        sheet, records, tried = self.sheet, self.scene.run.records, self.scene.stops
        numbers = marks.marked_records(moment.accepted)
        points = self.locate(records.x[numbers], records.f[numbers])
        with sheet.within(self.box):
            in_rows = np.column_stack([points[:, 0], self.rows.at(records.block[numbers])])
            marks.diamonds(sheet, in_rows, 0.3 * UNIT)
        marks.draw_trail(sheet, numbers, points, self.graph)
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
        marks.draw_current(sheet, x, y, self.box)

    def _say_off_the_scale(self, x: float, y: float) -> None:
        above, on_left = y < self.graph.bottom, x < (self.box.left + self.box.right) / 2
        text = f"{'↑' if above else '↓'} off the scale"
        x, align = (self.box.right, "right") if on_left else (self.box.left + 0.4 * UNIT, "left")
        self.sheet.write(text, x, y + (0.7 if above else -0.9) * UNIT, "accepted", align=align, halo=True)


def _heights(curve: Curve, accepted: Array) -> Interval:
    """The graph's own range, stretched to hold the accepted values unless that would flatten it."""
    low, high = curve.heights
    reach, margin = MOST_STRETCH * (high - low), 0.05 * (high - low)
    near = accepted[(low - reach <= accepted) & (accepted <= high + reach)]
    return float(np.min(near - margin, initial=low)), float(np.max(near + margin, initial=high))
