"""A race as a slide: the verdict over the lanes' pictures, the chart of the gaps and the standings."""

import io
from math import ceil, sqrt

import numpy as np
from matplotlib.colors import to_rgb
from PIL import Image

from explorer.compare.wording import NEVER, counted, power_of_ten, short_name
from explorer.export.images import PNG_WIDTH
from explorer.export.slide import lettering, marks
from explorer.export.slide.sheet import HEIGHT, MARGIN, UNIT, WIDTH, Box, Sheet, joined
from explorer.export.slide.views import SpaceView, view_of
from explorer.export.table import statement
from explorer.problem.model import compiled
from explorer.problem.operators import Array
from explorer.problem.options import checked_count
from explorer.scene.gap_chart import Chart, share, spread
from explorer.scene.race import Moment, RaceScene
from explorer.scene.strokes import stroke

LEFT = Box(MARGIN, 132, 620, HEIGHT - 16)
RIGHT = Box(640, 142, WIDTH - MARGIN, HEIGHT - 16)
SMALL = 0.74 * UNIT
ROW_HEIGHT, MOST_TABLE_HEIGHT = 1.6 * SMALL, 270
GUTTER = 6


def race_png(scene: RaceScene, theme: str, stop: int | None) -> bytes:
    end = scene.marks[-1]
    now = end if stop is None else 0 if stop == 0 else min(end, checked_count("stop", stop))
    [moment], sheet = scene.moments(np.array([now])), Sheet(PNG_WIDTH, theme)
    _draw_heading(sheet, scene, moment)
    height = min(MOST_TABLE_HEIGHT, ROW_HEIGHT * (len(moment.rows) + 2))
    table, chart = (
        RIGHT._replace(top=RIGHT.bottom - height),
        RIGHT._replace(bottom=RIGHT.bottom - height - 10),
    )
    if not (scene.picture.window and scene.chart):
        table, chart = RIGHT._replace(bottom=RIGHT.top + height), LEFT._replace(top=RIGHT.top)
    _draw_lanes(sheet, scene, moment)
    if scene.chart:
        _draw_chart(sheet, scene.chart, chart, now if now < end else None)
    _draw_table(sheet, scene, moment, table)
    file = io.BytesIO()
    Image.fromarray(sheet.pixels).convert("RGB").save(file, "PNG")
    return file.getvalue()


def _colour(sheet: Sheet, colours: dict[str, str]) -> Array:
    return np.array(to_rgb(colours[sheet.theme]))


def _write(
    sheet: Sheet, text: str, x: float, y: float, room: float, colour: str | Array, face: str = "plain"
) -> None:
    sheet.write(lettering.shortened(text, room, SMALL, face), x, y, colour, SMALL, "left", face)


def _draw_heading(sheet: Sheet, scene: RaceScene, moment: Moment) -> None:
    title, *problem = statement(scene.race.problem)
    room, size = WIDTH - 2 * MARGIN, 1.4 * UNIT
    clock = f"after {counted(min(moment.evaluations, scene.evaluations))} of f"
    title = lettering.shortened(title.strip() or "The race", 0.7 * room, size, "bold")
    sheet.write(title, MARGIN, 28, "ink", size, "left", "bold")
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
    places, now = {row.name: row.place for row in moment.rows}, moment.evaluations
    for number, (name, run) in enumerate(scene.runs.items()):
        corner = LEFT[:2] + cell * (number % columns, number // columns)
        tile, colour = Box(*corner, *(corner + cell - GUTTER)), _colour(sheet, stroke(number).colours)
        origin = corner + np.array([0, ROW_HEIGHT]) + (room - extent * scale) / 2
        left, top = np.round(origin * sheet.ratio).astype(int)
        sheet.pixels[top : top + size[1], left : left + size[0]] = np.asarray(copy)
        sheet.stroke(tile.corners, "line")
        label = f"{places[name] or NEVER}  {short_name(name)}"
        _write(
            sheet, label, tile.left + GUTTER, tile.top + 0.55 * ROW_HEIGHT, room[0] - GUTTER, colour, "bold"
        )
        x, f = run.points[:now], compiled(scene.race.problem).sign * run.scores[:now]
        pixels = view.locate(x, f)
        points = origin + (pixels - source[0]) * scale
        side = np.clip(6 / max(1, len(points)) ** 0.28, 0.6, 2.2)
        with sheet.within(tile._replace(top=tile.top + ROW_HEIGHT)):
            if len(points):
                sheet.fill(joined(list(points[:, None] + side * marks.DIAMOND)), "inside")
            marks.diamonds(sheet, points[run.leads[run.leads < now][-1:]], 0.42 * UNIT)


def _draw_chart(sheet: Sheet, chart: Chart, room: Box, cursor: int | None) -> None:
    across, up = chart["x"], chart["y"]
    margin = max(lettering.width(label, SMALL) for label in up["labels"]) + 2 * SMALL
    box = Box(room.left + margin, room.top, room.right - 8.5 * SMALL, room.bottom - 2.8 * SMALL)

    def at(x: object, y: object) -> Array:
        shares = np.column_stack(np.broadcast_arrays(share(across, np.array(x)), share(up, np.array(y))))
        return (box.left, box.bottom) + shares * (box.right - box.left, box.top - box.bottom)

    for (x, _), label in zip(at(across["ticks"], 1), across["labels"], strict=True):
        sheet.stroke([(x, box.top), (x, box.bottom)], "line", 0.8)
        sheet.write(label, x, box.bottom + 0.9 * SMALL, "muted", SMALL)
    for (_, y), label in zip(at(1, up["ticks"]), up["labels"], strict=True):
        sheet.stroke([(box.left, y), (box.right, y)], "line", 0.8)
        sheet.write(label, box.left - 0.4 * SMALL, y, "muted", SMALL, "right")
    sheet.write(across["title"], (box.left + box.right) / 2, box.bottom + 2.2 * SMALL, size=SMALL)
    sheet.write(up["title"], room.left + SMALL / 2, (box.top + box.bottom) / 2, size=SMALL, turned=True)

    edge = box.right if cursor is None else float(at(max(1, cursor), 1)[0, 0])
    curves = [each for each in chart["curves"] if cursor is None or each["x"][0] <= cursor]
    with sheet.within(box._replace(right=edge + 1)):
        for curve in reversed(curves):
            line = at(curve["x"], curve["y"])
            sheet.stroke(line, _colour(sheet, curve["colours"]), 0.8 * curve["width"], curve["dash"])
    last = [curve["y"][np.searchsorted(curve["x"], cursor or np.inf, "right") - 1] for curve in curves]
    ends, height = np.clip(share(up, last), 0, 1).tolist(), box.bottom - box.top
    for curve, end, place in zip(curves, ends, spread(ends, 1.15 * SMALL / height), strict=True):
        colour, y = _colour(sheet, curve["colours"]), box.bottom - place * height
        sheet.stroke([(edge + 2, box.bottom - end * height), (edge + 0.8 * SMALL, y)], colour, 1)
        _write(sheet, curve["label"], edge + SMALL, y, 7.5 * SMALL, colour)


def _draw_table(sheet: Sheet, scene: RaceScene, moment: Moment, box: Box) -> None:
    race, finished = scene.race, moment.evaluations == scene.marks[-1]
    accuracies = () if race.no_optimum else race.accuracies
    height = (box.bottom - box.top) / (len(moment.rows) + 2)
    size = min(0.92 * SMALL, 0.8 * height)
    edges = [box.right - 6.4 * SMALL - 3.4 * SMALL * n for n in reversed(range(len(accuracies)))] + [
        box.right
    ]

    def write_cells(texts: list[str], y: float, colour: str, marked: tuple[int | None, ...] = ()) -> None:
        for column, (text, x) in enumerate(zip(texts, edges, strict=True)):
            if column in marked:
                left = x - lettering.width(text, size) - 3
                sheet.fill(Box(left, y - 0.42 * height, x + 3, y + 0.42 * height).corners, "accent")
            sheet.write(text, x, y, "card" if column in marked else colour, size, "right")

    if accuracies:
        sheet.write("Evaluations to reach a gap of", edges[-2], box.top + height / 2, "muted", size, "right")
    last = "Best f" if race.no_optimum else "Final gap" if finished else "Gap"
    write_cells([*map(power_of_ten, accuracies), last], box.top + 1.5 * height, "muted")
    for number, row in enumerate(moment.rows, 2):
        y, outcome = box.top + (number + 0.5) * height, race[row.name].outcome
        sheet.stroke([(box.left, y - height / 2), (box.right, y - height / 2)], "line", 0.8)
        sheet.write(str(row.place or ""), box.left + SMALL, y, "ink", size, "right", "bold")
        colour = _colour(sheet, stroke(list(race).index(row.name)).colours)
        name = lettering.shortened(row.name, 10.4 * SMALL, size)
        sheet.write(name, box.left + 1.4 * SMALL, y, colour, size, "left")
        if outcome:
            sheet.write(lettering.shortened(outcome, 22 * SMALL, size), box.right, y, "muted", size, "right")
            continue
        counts = [f"{n:,}" if n else NEVER * finished for n in row.counts[: len(accuracies)]]
        marked = (row.quickest, len(accuracies) if row.closest else None) if finished else ()
        write_cells([*counts, moment.values.get(row.name, "")], y, "ink", marked)
