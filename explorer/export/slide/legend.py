"""The key to the marks, in a row along the foot of the slide."""

import numpy as np
from matplotlib.path import Path

from explorer.export.slide import lettering, marks
from explorer.export.slide.convergence import GHOST_DASHES
from explorer.export.slide.sheet import UNIT, Box, Sheet
from explorer.problem import numerals
from explorer.scene.paint import BEST, SCALE_MARKS
from explorer.scene.sampling import NO_ANSWER, NO_VALUE
from explorer.scene.scene import Scene
from explorer.scene.style import SIZES

SAMPLE_WIDTH, GAP = 1.7, 0.6  # in the size of the text


def draw_legend(sheet: Sheet, scene: Scene, row: Box, trying: bool) -> None:
    """With `trying`, it includes the marks that show only while the run is under way."""
    dimensions = len(scene.run.problem.variables) if scene.window else 0
    ending, scale = scene.conclude(), scene.paint.scale if scene.paint else []
    passing = scene.paint and (trying or scene.paint.contours)
    entries = [
        ("current", "Pₖ", trying),
        ("accepted", "accepted xⱼ", True),
        ("outside", "outside S", passing),
        ("skipped", "skipped", len(scene.stops.skipped)),
        (
            "undefined",
            "undefined",
            passing and dimensions > 1 and np.isin(scene.stops.state, (NO_ANSWER, NO_VALUE)).any(),
        ),
        ("optimum", ending.optimum_name, dimensions and ending.highlights.stars),
        ("binding", "binding", any(ending.highlights.binding)),
        ("level", "f = f(xⱼ)", 0 < dimensions < 3),
        ("cube", "block", dimensions and trying),
        ("interval", "S", dimensions == 1),
        ("ghost", "plain run", scene.ghost),
    ]
    shown: dict[str | float, str] = {key: words for key, words, wanted in entries if wanted}
    shown |= {
        mark: f"f = {numerals.decimal(value, 12)}" for mark, value in zip(SCALE_MARKS, scale, strict=False)
    }
    widths = [SAMPLE_WIDTH + lettering.width(words, 1) + GAP for words in shown.values()]
    size = min(UNIT, (row.right - row.left) / (sum(widths) - GAP))
    x, y = (row.left + row.right - size * (sum(widths) - GAP)) / 2, (row.top + row.bottom) / 2
    for (key, words), width in zip(shown.items(), widths, strict=True):
        _draw_sample(sheet, key, Box(x, y - 0.45 * size, x + 1.35 * size, y + 0.45 * size), dimensions)
        sheet.write(words, x + SAMPLE_WIDTH * size, y, size=size, align="left")
        x += size * width


def _draw_sample(sheet: Sheet, key: str | float, box: Box, dimensions: int) -> None:
    x, y, size = box.right - 0.4 * UNIT, (box.top + box.bottom) / 2, 0.25 * UNIT
    match key:
        case "current":
            marks.ring(sheet, x, y, 0.38 * UNIT)
        case "accepted":
            marks.diamonds(sheet, (x, y), 0.5 * UNIT)
        case "outside" if dimensions == 1:
            sheet.stroke([(x, y - size), (x, y + size)], key, 3)
        case "skipped":
            sheet.stroke(Path.circle((x, y), size), "skipped", 1.6)
        case "outside":
            for slope in (size, -size):
                sheet.stroke([(x - size, y - slope), (x + size, y + slope)], "outside", 2.2)
        case "cube":
            sheet.stroke(box.corners, "ink", 1.3, (4, 3))
        case "interval":
            sheet.fill(box.corners, "tint")
            sheet.stroke(box.corners[2:4], "accent", size)
        case "undefined":
            sheet.stroke(Path.circle((x, y), size), "outside", 2.2)
        case "optimum":
            marks.star(sheet, x, y, 0.5 * UNIT)
        case "binding" | "level":
            colour, width = ("optimum", SIZES.binding) if key == "binding" else ("accepted", SIZES.level)
            sheet.stroke([(box.left, y), (box.right, y)], colour, width * UNIT)
        case float(place):
            sheet.fill(box.corners, sheet.shade(BEST * place))
        case "ghost":
            sheet.stroke([(box.left, y), (box.right, y)], "outside", UNIT / 6, GHOST_DASHES)
