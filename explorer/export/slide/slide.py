"""A scene laid out as a slide. What stays still is drawn once, and each frame goes on a copy of it."""

from collections.abc import Callable

import numpy as np
from matplotlib.path import Path
from numpy.typing import ArrayLike

from explorer.export.slide import lettering, marks
from explorer.export.slide.convergence import GHOST_DASHES, Convergence
from explorer.export.slide.sheet import HEIGHT, MARGIN, UNIT, WIDTH, Box, Sheet
from explorer.export.slide.view import PICTURE, Moment
from explorer.export.slide.views import view_of
from explorer.export.table import statement
from explorer.problem import numerals
from explorer.problem.operators import Array
from explorer.problem.text import in_print
from explorer.scene.paint import BEST, SCALE_MARKS
from explorer.scene.sampling import NO_ANSWER, NO_VALUE
from explorer.scene.scene import Scene
from explorer.scene.style import SIZES

LIST = PICTURE._replace(right=PICTURE.right - UNIT)
COLUMN = Box(622, 98, WIDTH - MARGIN, HEIGHT - 48)
NOTE_SIZE, NOTE_HEIGHT, MOST_NOTE_LINES = 0.88 * UNIT, 1.15 * UNIT, 8
READOUT_HEIGHT = 4.7 * UNIT
ROWS, ROW_HEIGHT, POINT_INDENT, VALUE_WIDTH = 11, 1.8 * UNIT, 5 * UNIT, 8.5 * UNIT  # of the list of points
SAMPLE_WIDTH, GAP = 1.7, 0.6  # in the legend, in the size of its text
#: In shares of a sample in the legend. NaN breaks a line.
SPOT, LEVEL, UPRIGHT = (0.7, 0.5), [(0, 0.5), (1, 0.5)], [(0.7, 0.22), (0.7, 0.78)]
CROSS = [(0.52, 0.22), (0.89, 0.78), (np.nan, np.nan), (0.52, 0.78), (0.89, 0.22)]

Sample = Callable[[Box], None]


class Slide:
    def __init__(self, scene: Scene, theme: str, pixels_wide: int, trying: bool) -> None:
        """`trying` says whether any frame will show the run under way."""
        self.scene, self.sheet = scene, Sheet(pixels_wide, theme)
        self._draw_heading()
        self._draw_legend(trying)
        #: The lines of the notes, by whether the run has finished.
        self._notes = {finished: note_lines(scene, finished) for finished in (False, True)}
        count = max(map(len, self._notes.values()))
        self._notes_top = top = COLUMN.bottom - (count * NOTE_HEIGHT + 0.6 * UNIT if count else 0)
        self.sheet.fill(COLUMN._replace(top=top).corners, "warning" if scene.conclude().dead_end else "paper")
        room = COLUMN._replace(bottom=top - READOUT_HEIGHT - 0.4 * UNIT)
        self.convergence = Convergence(self.sheet, scene, room)
        self.view = view_of(self.sheet, scene)
        self._still = self.sheet.pixels.copy()

    def frame(self, moment: Moment, pause: Callable[[], None] = lambda: None) -> Array:
        """Rows of RGBA pixels, which the next frame overwrites. `pause` may raise to stop the work."""
        self.sheet.pixels[:] = self._still
        if self.view:
            self.view.draw(moment, pause)
        else:
            self._draw_list(moment)
        self.convergence.draw(moment)
        self._draw_readout(moment)
        for n, line in enumerate(self._notes[moment.finished]):
            y = self._notes_top + 0.3 * UNIT + (n + 0.5) * NOTE_HEIGHT
            self.sheet.write(line, COLUMN.left + UNIT / 2, y, "ink", NOTE_SIZE, "left")
        return self.sheet.pixels

    def _line(self, text: str, left: float, y: float, colour: str, size: float, face: str = "plain") -> None:
        self.sheet.write_within(text, left, y, WIDTH - MARGIN - left, colour, size, face)

    def _draw_heading(self) -> None:
        title, *problem = statement(self.scene.run.problem)
        self._line(title.strip() or "Wolfe's Universal Algorithm", MARGIN, 30, "ink", 1.65 * UNIT, "bold")
        parts = [in_print(part) for part in problem if part]
        together = " ".join(parts)
        if len(parts) == 1 or lettering.shortened(together, WIDTH - 2 * MARGIN, 0.9 * UNIT) == together:
            self._line(together, MARGIN, 68, "muted", UNIT)
        else:
            for part, y in zip(parts, (60, 82), strict=True):
                self._line(part, MARGIN, y, "muted", 0.9 * UNIT)

    def _draw_legend(self, trying: bool) -> None:
        keys = _keys(self.sheet, self.scene, trying)
        widths = [SAMPLE_WIDTH + lettering.width(words, 1) + GAP for words, _ in keys]
        size = min(UNIT, (WIDTH - 2 * MARGIN) / (sum(widths) - GAP))
        x, y = (WIDTH - size * (sum(widths) - GAP)) / 2, HEIGHT - 27
        for (words, draw_sample), width in zip(keys, widths, strict=True):
            draw_sample(Box(x, y - 0.45 * size, x + 1.35 * size, y + 0.45 * size))
            self.sheet.write(words, x + SAMPLE_WIDTH * size, y, size=size, align="left")
            x += size * width

    def _draw_list(self, moment: Moment) -> None:
        """Above three variables: the latest accepted points as a table, where the picture of S would be."""
        sheet, run, (left, top, right, bottom) = self.sheet, self.scene.run, LIST

        def write_row(place: float, j: str, point: str, f: str, colour: str) -> None:
            y, room = top + place * ROW_HEIGHT, right - left - POINT_INDENT - VALUE_WIDTH
            sheet.write(j, left + POINT_INDENT - 1.2 * UNIT, y, colour, align="right")
            sheet.write(lettering.shortened(point, room, UNIT), left + POINT_INDENT, y, colour, align="left")
            sheet.write(f, right, y, colour, align="right")

        write_row(0.5, "j", "xⱼ", "f(xⱼ)", "muted")
        for n, record in enumerate(run.records[max(0, moment.accepted - ROWS) : moment.accepted]):
            point = numerals.point(record.x, record.block).replace("-", "−")
            colour = "accepted" if record.j == moment.accepted - 1 else "ink"
            write_row(n + 1.7, str(record.j), point, numerals.decimal(record.f, 6), colour)
        sheet.stroke([(left, top + ROW_HEIGHT), (right, top + ROW_HEIGHT)], "muted")
        reason = f"With {len(run.problem.variables)} variables there is no room to draw S."
        sheet.write(reason, left, bottom - 2.2 * UNIT, "muted", align="left")
        sheet.write("The search is the same.", left, bottom - 0.9 * UNIT, "muted", align="left")

    def _draw_readout(self, moment: Moment) -> None:
        run, proven_at = self.scene.run, self.scene.conclude().proven_at
        left, top = COLUMN.left + UNIT / 2, self._notes_top - READOUT_HEIGHT
        place = "before the first point"
        if moment.k is not None:
            place = f"block {moment.block:,} of {run.blocks:,} · k = {numerals.brief(moment.k)}"
        self._line(place, left, top + 0.9 * UNIT, "ink", 1.15 * UNIT, "bold")
        if not moment.accepted:
            self._line("no point accepted", left, top + 2.35 * UNIT, "muted", 1.15 * UNIT)
            return
        best = run.records[moment.accepted - 1]
        name = "x" + str(best.j).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
        proof = ", proven optimal" if proven_at is not None and moment.stop >= proven_at else ""
        value = f"f({name}) = {self.convergence.value(best.f)}{proof}"
        self._line(value, left, top + 2.35 * UNIT, "accepted", 1.15 * UNIT, "bold")
        where = numerals.named(run.problem.variables, best.x, 7)
        self._line(f"at {where}", left, top + 3.7 * UNIT, "ink", UNIT)


def _keys(sheet: Sheet, scene: Scene, trying: bool) -> list[tuple[str, Sample]]:
    """The legend's words, each with what draws its sample. Some marks show only while `trying`."""

    def line(shares: ArrayLike, colour: str, width: float, dashes: tuple[int, int] | None = None) -> Sample:
        return lambda box: sheet.stroke(box.at(shares), colour, width, dashes)

    def hoop(colour: str, width: float) -> Sample:
        return lambda box: sheet.stroke(Path.circle(tuple(box.at(SPOT)), UNIT / 4), colour, width)

    def patch(place: float) -> Sample:
        return lambda box: sheet.fill(box.corners, sheet.shade(BEST * place))

    def interval(box: Box) -> None:
        sheet.fill(box.corners, "tint")
        sheet.stroke(box.corners[2:4], "accent", UNIT / 4)

    dimensions, ending, paint = len(scene.window or ()), scene.conclude(), scene.paint
    passing = paint and (trying or paint.contours)
    undefined = dimensions > 1 and np.isin(scene.stops.state, (NO_ANSWER, NO_VALUE)).any()
    miss = line(UPRIGHT, "outside", 3) if dimensions == 1 else line(CROSS, "outside", 2.2)
    starred = dimensions and ending.highlights.stars
    keys: list[tuple[object, str, Sample]] = [
        (trying, "Pₖ", lambda box: marks.ring(sheet, box.at(SPOT))),
        (True, "accepted xⱼ", lambda box: marks.diamonds(sheet, box.at(SPOT), UNIT / 2)),
        (passing, "outside S", miss),
        (len(scene.stops.skipped), "skipped", hoop("skipped", 1.6)),
        (passing and undefined, "undefined", hoop("outside", 2.2)),
        (starred, ending.optimum_name, lambda box: marks.star(sheet, box.at(SPOT), UNIT / 2)),
        (any(ending.highlights.binding), "binding", line(LEVEL, "optimum", SIZES.binding * UNIT)),
        (0 < dimensions < 3, "f = f(xⱼ)", line(LEVEL, "accepted", SIZES.level * UNIT)),
        (dimensions and trying, "block", lambda box: sheet.stroke(box.corners, "ink", 1.3, (4, 3))),
        (dimensions == 1, "S", interval),
        (scene.ghost, "plain run", line(LEVEL, "outside", UNIT / 6, GHOST_DASHES)),
    ]
    for place, value in zip(SCALE_MARKS, paint.scale if paint else [], strict=False):
        keys.append((True, f"f = {numerals.decimal(value, 12)}", patch(place)))
    return [(words, sample) for wanted, words, sample in keys if wanted]


def note_lines(scene: Scene, finished: bool) -> list[str]:
    """Why there is no result, the optimum, and what the toggles did. How the run ended waits for its end."""
    ending = scene.conclude()
    outcome, others = ending.outcome, scene.effects + scene.remarks
    thinned = [block for block, step in enumerate(scene.stops.thinning, 1) if step != 1]
    if scene.window and thinned:
        others.append(f"The lattice is drawn thinned from block {thinned[0]}.")
    cause = outcome.shortfall.words if finished and outcome.shortfall and not ending.dead_end else None
    told = [
        ending.dead_end,
        outcome.verdict if finished else outcome.solution.describe(),
        ending.highlights.sentence,
        outcome.dispute,
        cause,
        *([] if ending.dead_end else others),
        outcome.choice,
    ]
    lines: list[str] = []
    for note in filter(None, told):
        more = lettering.wrapped(note, COLUMN.right - COLUMN.left - UNIT, NOTE_SIZE, MOST_NOTE_LINES)
        lines += more if len(lines + more) <= MOST_NOTE_LINES else []
    return lines
