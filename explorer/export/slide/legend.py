"""The key to the marks, in a row along the foot of the slide."""

import numpy as np
from matplotlib.path import Path

from explorer.export.slide import lettering, marks
from explorer.export.slide.convergence import GHOST_DASHES
from explorer.export.slide.sheet import UNIT, Box, Sheet
from explorer.scene.scene import Scene

SAMPLE_WIDTH, GAP = 1.7, 1.1  # in the size of the text


def draw_legend(sheet: Sheet, scene: Scene, row: Box, trying: bool) -> None:
    """With `trying`, it includes the marks that show only while the run is under way."""
    dimensions = len(scene.run.problem.variables) if scene.window else 0
    entries = [
        ("current", "current Pₖ", trying),
        ("accepted", "accepted xⱼ", True),
        ("inside", "in S, not better", dimensions),
        ("outside", "outside S", dimensions),
        ("cube", "block's cube", dimensions and trying),
        ("interval", "S", dimensions == 1),
        ("shading", "S, worse to better f", dimensions > 1),
        ("ghost", "plain run", scene.ghost),
    ]
    shown = {key: words for key, words, wanted in entries if wanted}
    widths = [SAMPLE_WIDTH + lettering.width(words, 1) + GAP for words in shown.values()]
    size = min(UNIT, (row.right - row.left) / (sum(widths) - GAP))
    x, y = (row.left + row.right - size * (sum(widths) - GAP)) / 2, (row.top + row.bottom) / 2
    for (key, words), width in zip(shown.items(), widths, strict=True):
        _draw_sample(sheet, key, Box(x, y - 0.45 * size, x + 1.35 * size, y + 0.45 * size), dimensions)
        sheet.write(words, x + SAMPLE_WIDTH * size, y, size=size, align="left")
        x += size * width


def _draw_sample(sheet: Sheet, key: str, box: Box, dimensions: int) -> None:
    x, y, size = box.right - 0.4 * UNIT, (box.top + box.bottom) / 2, 0.25 * UNIT
    match key:
        case "current":
            marks.ring(sheet, x, y, 0.38 * UNIT)
        case "accepted":
            marks.diamonds(sheet, (x, y), 0.5 * UNIT)
        case "inside" | "outside" if dimensions == 1:
            half = 2 * size if key == "inside" else size
            sheet.stroke([(x, y - half), (x, y + half)], key, 3)
        case "inside":
            sheet.fill(Path.circle((x, y), size), "inside")
        case "outside":
            for slope in (size, -size):
                sheet.stroke([(x - size, y - slope), (x + size, y + slope)], "outside", 2.2)
        case "cube":
            sheet.stroke(box.corners, "ink", 1.3, (4, 3))
        case "interval":
            sheet.fill(box.corners, "better", 0.25)
            sheet.stroke(box.corners[2:4], "accent", size)
        case "shading":
            for goodness in np.linspace(0, 1, 4):
                left = box.left + 0.75 * goodness * (box.right - box.left)
                sheet.fill(box._replace(left=left).corners, sheet.shade(goodness))
            sheet.stroke(box.corners, "accent")
        case "ghost":
            sheet.stroke([(box.left, y), (box.right, y)], "outside", UNIT / 6, GHOST_DASHES)
