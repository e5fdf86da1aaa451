"""The staircase of f(x_j) against the steps taken, on a logarithmic axis."""

from itertools import pairwise
from math import log10

import numpy as np

from explorer.export.slide import lettering, marks
from explorer.export.slide.sheet import DASHES, UNIT, Axis, Box, Sheet, left_margin
from explorer.export.slide.view import Moment
from explorer.problem import numerals
from explorer.problem.bounds import Interval
from explorer.problem.operators import Array
from explorer.scene.scene import Scene
from explorer.scene.stops import Staircase
from explorer.scene.ticks import Ticks, ticks

LARGEST = 6e307  # so that the range of heights, with its margins, never overflows
GHOST_DASHES = (6, 3)
INDENT = 0.7 * UNIT  # of k = 0 from the upright axis


class Convergence:
    def __init__(self, sheet: Sheet, scene: Scene, room: Box) -> None:
        self.sheet, self.scene = sheet, scene
        reference, sign = scene.conclude().reference, scene.conclude().outcome.solution.sign
        line = [reference.value] if reference and reference.source != "found" else []
        values = np.concatenate([scene.staircase.f, scene.ghost.f if scene.ghost else [], line])
        top, bottom = room.top + 1.3 * UNIT, room.bottom - 2.7 * UNIT
        self.up = Axis(_heights(values, sign, bool(line)) if len(values) else (0, 1), bottom, top)
        upright = ticks(self.up.ends, (bottom - top) / (2.2 * UNIT), "f(xⱼ)")
        upright = upright if len(values) else Ticks([], [], upright.name)
        self.box = box = Box(room.left + max(3 * UNIT, left_margin(upright)), top, room.right, bottom)
        longest = max(1.0, float((scene.ghost or scene.staircase).blocks[-1]))
        lead = longest * INDENT / (box.right - box.left - INDENT)
        self.steps = Axis((-lead, longest), box.left, box.right)

        self._draw_blocks()
        self.up.draw_upright(sheet, upright, box.left)
        self.steps.draw_level(sheet, self._step_ticks(), bottom)
        if reference and line:
            [y] = self.up.at(np.clip(line, -LARGEST, LARGEST))
            sheet.stroke([(box.left, y), (box.right, y)], "accent", 1.8, DASHES)
            # The staircase comes from the other side, so this side is free.
            text, y = f"{reference.label(sign)} = {self.value(reference.value)}", y - 0.75 * UNIT * sign
            sheet.write(text, box.left + 0.5 * UNIT, y, "accent", 0.9 * UNIT, "left", "bold")

    def value(self, f: float) -> str:
        """`f` with enough digits to show the differences that the plot shows."""
        low, high = self.up.ends
        return numerals.decimal(f, min(15, 7 + int(log10(max(1.0, abs(f) / (high - low) / 100)))))

    def _draw_blocks(self) -> None:
        sheet, box, size = self.sheet, self.box, 0.85 * UNIT
        edges, free, y = self.steps.at(self.scene.staircase.blocks), box.left, box.top - 0.7 * UNIT
        sheet.write("block", box.left - 0.3 * UNIT, y, "muted", size, "right")
        for block, (left, right) in enumerate(pairwise(edges), 1):
            if block % 2 == 0:
                sheet.fill(box._replace(left=left, right=right).corners, "line", 0.4)
            middle, half = (left + right) / 2, (0.32 * len(str(block)) + 0.3) * size
            if free <= middle - half and middle + half <= box.right + UNIT:
                sheet.write(str(block), middle, y, "muted", size)
                free = middle + half

    def _step_ticks(self) -> Ticks:
        """Zero, and the powers of ten that have room."""
        longest, length = self.steps.ends[1], self.box.right - self.box.left
        powers = ticks((0, longest), length / (2.6 * UNIT), "").values
        values, labels, free = [0.0], ["0"], self.box.left + INDENT + 0.9 * UNIT
        for power in (int(power) for power in powers if power.is_integer()):
            label = ("1", "10", "100")[power] if power < 3 else numerals.power_of_ten(power)
            value = log10(1 + 10**power)
            x, half = float(self.steps.at(value)), lettering.width(label, UNIT) / 2
            if free <= x - half and x <= self.box.right and x + half <= self.box.right + UNIT:
                values.append(value)
                labels.append(label)
                free = x + half + 0.6 * UNIT
        return Ticks(values, labels, f"{'steps taken' if self.scene.ghost else 'k'}  (log scale)")

    def locate(self, staircase: Staircase, numbers: Array) -> Array:
        f = np.clip(staircase.f[numbers], -LARGEST, LARGEST)
        return np.column_stack([self.steps.at(staircase.at[numbers]), self.up.at(f)])

    def _stairs(self, staircase: Staircase, count: int, until: float) -> Array:
        """The corners of the first `count` records, carried on to the place `until`."""
        points = self.locate(staircase, np.arange(count))
        points = points[np.diff(np.floor(2 * points[:, 0]), append=np.inf) > 0]  # the last in each half point
        points = np.concatenate([self.locate(staircase, np.arange(min(1, count))), points])
        x = np.append(np.repeat(points[:, 0], 2)[1:], self.steps.at(until))
        return np.column_stack([x[: 2 * len(points)], np.repeat(points[:, 1], 2)])

    def draw(self, moment: Moment) -> None:
        if moment.k is None:
            return
        sheet, staircase, ghost = self.sheet, self.scene.staircase, self.scene.ghost
        now = log10(1 + moment.k // self.scene.run.options.stride)
        if ghost:
            until = ghost.blocks[-1] if moment.finished else log10(1 + moment.k)
            count = int(np.searchsorted(ghost.at, until, "right"))
            sheet.stroke(self._stairs(ghost, count, until), "outside", UNIT / 6, GHOST_DASHES)
        sheet.stroke(self._stairs(staircase, moment.accepted, now), "accepted", UNIT / 5.5)
        points = self.locate(staircase, marks.marked_records(moment.accepted))
        marks.diamonds(sheet, points[:-1], 0.3 * UNIT)
        marks.diamonds(sheet, points[-1:], 0.55 * UNIT)
        if moment.trying:
            x, y = float(self.steps.at(now)), points[-1, 1] if len(points) else self.box.bottom
            sheet.stroke([(x, self.box.bottom), (x, y)], "ink", 1, (3, 3))
            marks.ring(sheet, np.array([x, y]))


def _heights(values: Array, sign: int, has_line: bool) -> Interval:
    """The range of every value drawn, with room for the optimum's label."""
    low, high = np.clip([values.min(), values.max()], -LARGEST, LARGEST).tolist()
    spread = high - low if high - low > max(1e-13 * abs(high), 1e-290) else max(1.0, abs(high) / 10)
    worse, better = 0.08 if len(values) > 1 else 1.0, 0.22 if has_line else 0.08
    below, above = (worse, better) if sign > 0 else (better, worse)
    return low - below * spread, high + above * spread
