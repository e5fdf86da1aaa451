"""A race as a slide: the verdict over the lanes' pictures, the chart of the gaps and the standings."""

from bisect import bisect
from functools import partial
from math import ceil, inf, sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from explorer.compare.wording import NEVER, counted, short_name
from explorer.export.images import PNG_WIDTH
from explorer.export.slide import lettering, marks
from explorer.export.slide.sheet import HEIGHT, MARGIN, UNIT, WIDTH, Box, Sheet, joined
from explorer.export.slide.views import SpaceView, view_of
from explorer.export.table import statement
from explorer.problem.operators import Array
from explorer.problem.options import checked_count
from explorer.scene.gap_chart import Chart, ChartAxis
from explorer.scene.race import Moment, RaceScene

LEFT = Box(MARGIN, 132, 620, HEIGHT - 16)
RIGHT = Box(640, 142, WIDTH - MARGIN, HEIGHT - 16)
SMALL = 0.74 * UNIT
ROW_HEIGHT, MOST_TABLE_HEIGHT = 1.6 * SMALL, 270
GUTTER = 6


def race_png(scene: RaceScene, theme: str, stop: int | None) -> bytes:
    if stop not in (None, 0):
        checked_count("stop", stop)
    now = scene.end if stop is None else min(scene.end, stop)
    [moment], sheet = scene.moments(np.array([now])), Sheet(PNG_WIDTH, theme)
    height = min(MOST_TABLE_HEIGHT, ROW_HEIGHT * (len(moment.lines) + 2))
    table, chart = RIGHT._replace(bottom=RIGHT.top + height), LEFT._replace(top=RIGHT.top)
    if scene.picture.window and scene.chart:
        table = RIGHT._replace(top=RIGHT.bottom - height)
        chart = RIGHT._replace(bottom=table.top - 10)
    _draw_heading(sheet, scene, moment)
    _draw_lanes(sheet, scene, moment)
    if scene.chart:
        _draw_chart(sheet, scene.chart, chart, now if now < scene.end else inf)
    _draw_table(sheet, scene, moment, table)
    return sheet.png()


def _draw_heading(sheet: Sheet, scene: RaceScene, moment: Moment) -> None:
    (title, *problem), room = statement(scene.race.problem), WIDTH - 2 * MARGIN
    clock = f"after {counted(min(moment.evaluations, scene.evaluations))} of f"
    sheet.write_within(title.strip() or "The race", MARGIN, 28, 0.7 * room, "ink", 1.4 * UNIT, "bold")
    sheet.write(clock, WIDTH - MARGIN, 28, "muted", align="right")
    stated = lettering.shortened(" ".join(problem), room, 0.7 * SMALL)
    sheet.write(stated, MARGIN, 56, "muted", min(SMALL, room / lettering.width(stated, 1)), "left")
    text = " ".join(moment.headline)
    size = min(UNIT, 1.85 * room / max(1.0, lettering.width(text, 1)))
    for number, line in enumerate(lettering.wrapped(text, room, size, 2)):
        sheet.write(line, MARGIN, 86 + 1.25 * UNIT * number, "ink", size, "left")


def _draw_lanes(sheet: Sheet, scene: RaceScene, moment: Moment) -> None:
    """S is drawn once, as for a run's slide, and a small copy of it goes under each lane."""
    large = Sheet(PNG_WIDTH, sheet.theme)
    if not (view := view_of(large, scene.picture)):
        return
    if isinstance(view, SpaceView):
        view.draw_glass()
    source = np.reshape(view.plot, (2, 2))
    columns = ceil(sqrt(len(scene.runs)))
    cell = np.subtract(LEFT[2:], LEFT[:2]) / (columns, ceil(len(scene.runs) / columns))
    room, extent = cell - GUTTER - (0, ROW_HEIGHT), source[1] - source[0]
    scale = min((room - GUTTER) / extent)
    size = np.round(extent * scale * sheet.ratio).astype(int)
    copy = Image.fromarray(large.pixels).resize(tuple(size), box=tuple(source.ravel() * sheet.ratio))
    now = moment.evaluations
    for number, (name, run) in enumerate(scene.runs.items()):
        corner = LEFT[:2] + cell * (number % columns, number // columns)
        tile = Box(*corner, *(corner + cell - GUTTER))
        origin = corner + np.array([0, ROW_HEIGHT]) + (room - extent * scale) / 2
        left, top = np.round(origin * sheet.ratio).astype(int)
        sheet.pixels[top : top + size[1], left : left + size[0]] = np.asarray(copy)
        sheet.stroke(tile.corners, "line")
        label, colour = f"{moment.places[name] or NEVER}  {short_name(name)}", scene.styles[name].colours
        x, y = tile.left + GUTTER, tile.top + 0.55 * ROW_HEIGHT
        sheet.write_within(label, x, y, room[0] - GUTTER, colour[sheet.theme], SMALL, "bold")
        pixels = view.locate(run.points[:now], run.sign * run.scores[:now])
        points = origin + (pixels - source[0]) * scale
        side = np.clip(6 / max(1, len(points)) ** 0.28, 0.6, 2.2)
        with sheet.within(tile._replace(top=tile.top + ROW_HEIGHT)):
            if len(points):
                sheet.fill(joined(list(points[:, None] + side * marks.DIAMOND)), "inside")
            marks.diamonds(sheet, points[run.leads[run.leads < now][-1:]], 0.42 * UNIT)


def _draw_chart(sheet: Sheet, chart: Chart, room: Box, cursor: float) -> None:
    """The curves end at `cursor`, and each is named there."""
    margin = max(lettering.width(label, SMALL) for _, label in chart.y.ticks) + 2 * SMALL
    box = Box(room.left + margin, room.top, room.right - 8.5 * SMALL, room.bottom - 2.8 * SMALL)
    across = partial(_placed, chart.x, box.left, box.right)
    up = partial(_placed, chart.y, box.bottom, box.top)
    for value, label in chart.x.ticks:
        sheet.stroke([(across(value), box.top), (across(value), box.bottom)], "line", 0.8)
        sheet.write(label, across(value), box.bottom + 0.9 * SMALL, "muted", SMALL)
    for value, label in chart.y.ticks:
        sheet.stroke([(box.left, up(value)), (box.right, up(value))], "line", 0.8)
        sheet.write(label, box.left - 0.4 * SMALL, up(value), "muted", SMALL, "right")
    sheet.write(chart.x.title, (box.left + box.right) / 2, box.bottom + 2.2 * SMALL, size=SMALL)
    sheet.write(chart.y.title, room.left + SMALL / 2, (box.top + box.bottom) / 2, size=SMALL, turned=True)

    edge = min(box.right, across(max(1, cursor)))
    curves = [each for each in chart.curves if each.x[0] <= cursor]
    with sheet.within(box._replace(right=edge + 1)):
        for curve in reversed(curves):
            line = np.column_stack([across(curve.x), up(curve.y)])
            sheet.stroke(line, curve.colours[sheet.theme], 0.8 * curve.width, curve.dash)
    ends = np.clip(up([curve.y[bisect(curve.x, cursor) - 1] for curve in curves]), box.top, box.bottom)
    for curve, end, y in zip(curves, ends, spread(ends, 1.15 * SMALL, box.top, box.bottom), strict=True):
        sheet.stroke([(edge + 2, end), (edge + 0.8 * SMALL, y)], curve.colours[sheet.theme], 1)
        sheet.write_within(curve.label, edge + SMALL, y, 7.5 * SMALL, curve.colours[sheet.theme], SMALL)


def _placed(axis: ChartAxis, start: float, end: float, values: ArrayLike) -> Any:
    low, high = np.log10(axis.ends)
    return start + (end - start) * (np.log10(values) - low) / (high - low)


def spread(heights: Array, spacing: float, top: float, bottom: float) -> Array:
    """Moved apart to `spacing` between `top` and `bottom`, in their order, so that labels do not collide."""
    spacing = min(spacing, (bottom - top) / max(1, len(heights)))
    order = np.argsort(heights, kind="stable")
    above = spacing * (np.arange(len(heights)) + 0.5)  # the room that a label and those above it take
    # Less that room, no label may be higher than the one before.
    levels = np.maximum.accumulate(np.maximum(heights[order] - above, top))
    return (np.minimum(levels, bottom - spacing * len(heights)) + above)[np.argsort(order)]


def _draw_table(sheet: Sheet, scene: RaceScene, moment: Moment, box: Box) -> None:
    height = (box.bottom - box.top) / (len(moment.lines) + 2)
    size = min(0.92 * SMALL, 0.8 * height)
    indents = [6.4 + 3.4 * n for n in reversed(range(len(moment.columns) - 1))]
    edges = box.right - SMALL * np.array([*indents, 0])
    if indents:
        sheet.write("Evaluations to reach a gap of", edges[-2], box.top + height / 2, "muted", size, "right")
    for text, x in zip(moment.columns, edges, strict=True):
        sheet.write(text, x, box.top + 1.5 * height, "muted", size, "right")
    for number, (name, line) in enumerate(moment.lines.items(), 2):
        y, colour = box.top + (number + 0.5) * height, scene.styles[name].colours[sheet.theme]
        sheet.stroke([(box.left, y - height / 2), (box.right, y - height / 2)], "line", 0.8)
        sheet.write(str(moment.places[name] or ""), box.left + SMALL, y, "ink", size, "right", "bold")
        sheet.write_within(name, box.left + 1.4 * SMALL, y, 10.4 * SMALL, colour, size)
        if outcome := scene.race[name].outcome:
            sheet.write(lettering.shortened(outcome, 22 * SMALL, size), box.right, y, "muted", size, "right")
            continue
        for column, (text, x) in enumerate(zip(line.cells, edges, strict=True)):
            if column in line.marked:
                left = x - lettering.width(text, size) - 3
                sheet.fill(Box(left, y - 0.42 * height, x + 3, y + 0.42 * height).corners, "accent")
            sheet.write(text, x, y, "card" if column in line.marked else "ink", size, "right")
