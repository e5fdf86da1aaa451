"""Above three variables: the latest accepted points as a table, where the picture of S would be."""

from explorer.export.slide import lettering
from explorer.export.slide.moment import Moment
from explorer.export.slide.sheet import UNIT, Box, Sheet
from explorer.problem import numerals
from explorer.scene.scene import Scene

ROWS, ROW_HEIGHT = 11, 1.8 * UNIT
POINT_INDENT, VALUE_WIDTH = 5 * UNIT, 8.5 * UNIT


class ListView:
    def __init__(self, sheet: Sheet, scene: Scene, room: Box) -> None:
        self.sheet, self.scene, self.box = sheet, scene, room._replace(right=room.right - UNIT)
        self._row(0, "j", "xⱼ", "f(xⱼ)", "muted")
        y = room.top + ROW_HEIGHT
        sheet.stroke([(room.left, y), (self.box.right, y)], "muted")
        reason = f"With {len(scene.run.problem.variables)} variables there is no room to draw S."
        sheet.write(reason, room.left, room.bottom - 2.2 * UNIT, "muted", align="left")
        sheet.write("The search is the same.", room.left, room.bottom - 0.9 * UNIT, "muted", align="left")

    def _row(self, row: int, j: str, point: str, f: str, colour: str) -> None:
        box, y = self.box, self.box.top + (row + 0.5 + 0.2 * bool(row)) * ROW_HEIGHT
        point = lettering.shortened(point, box.right - box.left - POINT_INDENT - VALUE_WIDTH, UNIT)
        self.sheet.write(j, box.left + POINT_INDENT - 1.2 * UNIT, y, colour, align="right")
        self.sheet.write(point, box.left + POINT_INDENT, y, colour, align="left")
        self.sheet.write(f, box.right, y, colour, align="right")

    def draw_guides(self, moment: Moment) -> None:
        for row, record in enumerate(
            self.scene.run.records[max(0, moment.accepted - ROWS) : moment.accepted]
        ):
            point = numerals.point(record.x, record.block).replace("-", "−")
            colour = "accepted" if record.j == moment.accepted - 1 else "ink"
            self._row(row + 1, str(record.j), point, numerals.decimal(record.f, 6), colour)
