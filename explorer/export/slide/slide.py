"""A scene laid out as a slide. What stays still is drawn once, and each frame goes on a copy of it."""

from collections.abc import Callable

from explorer.export.slide import lettering, marks
from explorer.export.slide.convergence import Convergence
from explorer.export.slide.dots import Dots
from explorer.export.slide.guides import draw_highlights, label_shapes
from explorer.export.slide.legend import draw_legend
from explorer.export.slide.line import LineView
from explorer.export.slide.listing import ListView
from explorer.export.slide.moment import Moment
from explorer.export.slide.plane import PlaneView
from explorer.export.slide.sheet import HEIGHT, UNIT, WIDTH, Box, Sheet
from explorer.export.slide.space import SpaceView
from explorer.export.table import statement
from explorer.problem import numerals
from explorer.problem.operators import Array
from explorer.problem.text import in_print
from explorer.scene.curve import Curve
from explorer.scene.outline import Outline
from explorer.scene.scene import Scene
from explorer.scene.solid import Solid

MARGIN = 26
PICTURE = Box(MARGIN, 98, 612, HEIGHT - 44)
COLUMN = Box(622, 98, WIDTH - MARGIN, HEIGHT - 48)
LEGEND = Box(MARGIN, HEIGHT - 44, WIDTH - MARGIN, HEIGHT - 10)
NOTE_SIZE, NOTE_HEIGHT, MOST_NOTE_LINES = 0.88 * UNIT, 1.15 * UNIT, 8
READOUT_HEIGHT = 4.7 * UNIT


class Slide:
    def __init__(self, scene: Scene, theme: str, pixels_wide: int, trying: bool) -> None:
        """`trying` says whether any frame will show the run under way."""
        self.scene, self.sheet = scene, Sheet(pixels_wide, theme)
        self._draw_heading()
        draw_legend(self.sheet, scene, LEGEND, trying)
        #: The lines of the notes, by whether the run has finished.
        self._notes = {finished: note_lines(scene, finished) for finished in (False, True)}
        self._notes_top = self._draw_notes_box()
        self._readout_top = self._notes_top - READOUT_HEIGHT
        self.convergence = Convergence(
            self.sheet, scene, COLUMN._replace(bottom=self._readout_top - 0.4 * UNIT)
        )
        self.view = view_of(self.sheet, scene)
        self._dots = None if isinstance(self.view, ListView) else Dots(self.sheet, self.view)
        self._labels = [] if isinstance(self.view, ListView) else label_shapes(scene, self.view.plot)
        self._still = self.sheet.pixels.copy()

    def frame(self, moment: Moment, pause: Callable[[], None] = lambda: None) -> Array:
        """Rows of RGBA pixels, which the next frame overwrites. `pause` may raise to stop the work."""
        self.sheet.pixels[:] = self._still
        if self._dots:
            self._dots.draw(moment, pause)
        self.view.draw_guides(moment)
        if not isinstance(self.view, ListView):
            self._draw_marks(self.view, moment)
        self.convergence.draw(moment)
        self._draw_readout(moment)
        self._draw_notes(moment)
        return self.sheet.pixels

    def _draw_marks(self, view: LineView | PlaneView | SpaceView, moment: Moment) -> None:
        sheet, scene = self.sheet, self.scene
        records, numbers = scene.run.records, marks.marked_records(moment.accepted)
        for shape, colour in self._labels:
            sheet.stroke(shape, "card", UNIT / 5)
            sheet.fill(shape, colour)
        draw_highlights(sheet, scene, view.plot, view.locate)
        trail = view.locate(records.x[numbers], records.f[numbers])
        marks.draw_trail(sheet, numbers, trail, scene.number_directions, view.plot)
        if moment.trying:
            [(x, y)] = view.locate(scene.stops.x[[moment.stop]], scene.stops.f[[moment.stop]])
            marks.draw_current(sheet, x, y, view.box)

    def _line(self, text: str, box: Box, y: float, colour: str, size: float, face: str = "plain") -> None:
        """Text that is a little too long is shrunk, and text that is far too long is cut."""
        room = box.right - box.left
        text = lettering.shortened(text, room, 0.8 * size, face)
        size = min(size, room / max(1.0, lettering.width(text, 1, face)))
        self.sheet.write(text, box.left, y, colour, size, "left", face)

    def _draw_heading(self) -> None:
        title, *problem = statement(self.scene.run.problem)
        self._line(title.strip() or "Wolfe's Universal Algorithm", LEGEND, 30, "ink", 1.65 * UNIT, "bold")
        parts = [in_print(part) for part in problem if part]
        together = " ".join(parts)
        if len(parts) == 1 or lettering.shortened(together, WIDTH - 2 * MARGIN, 0.9 * UNIT) == together:
            self._line(together, LEGEND, 68, "muted", UNIT)
        else:
            for part, y in zip(parts, (60, 82), strict=True):
                self._line(part, LEGEND, y, "muted", 0.9 * UNIT)

    def _draw_notes_box(self) -> float:
        """It returns where the box begins."""
        count = max(map(len, self._notes.values()))
        if not count:
            return COLUMN.bottom
        box = COLUMN._replace(top=COLUMN.bottom - count * NOTE_HEIGHT - 0.6 * UNIT)
        self.sheet.fill(box.corners, "warning" if self.scene.conclude().dead_end else "paper")
        return box.top

    def _draw_notes(self, moment: Moment) -> None:
        for n, line in enumerate(self._notes[moment.finished]):
            y = self._notes_top + 0.3 * UNIT + (n + 0.5) * NOTE_HEIGHT
            self.sheet.write(line, COLUMN.left + UNIT / 2, y, "ink", NOTE_SIZE, "left")

    def _draw_readout(self, moment: Moment) -> None:
        run, proven_at = self.scene.run, self.scene.conclude().proven_at
        box, top = COLUMN._replace(left=COLUMN.left + UNIT / 2), self._readout_top
        place = "before the first point"
        if moment.k is not None:
            place = f"block {moment.block:,} of {run.blocks:,} · k = {numerals.brief(moment.k)}"
        self._line(place, box, top + 0.9 * UNIT, "ink", 1.15 * UNIT, "bold")
        if not moment.accepted:
            self._line("no point accepted", box, top + 2.35 * UNIT, "muted", 1.15 * UNIT)
            return
        best = run.records[moment.accepted - 1]
        name = "x" + str(best.j).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
        proof = ", proven optimal" if proven_at is not None and moment.stop >= proven_at else ""
        value = f"f({name}) = {self.convergence.value(best.f)}{proof}"
        self._line(value, box, top + 2.35 * UNIT, "accepted", 1.15 * UNIT, "bold")
        self._line(
            f"at {numerals.named(run.problem.variables, best.x, 7)}", box, top + 3.7 * UNIT, "ink", UNIT
        )


def note_lines(scene: Scene, finished: bool) -> list[str]:
    """Why there is no result, the optimum, and what the toggles did. How the run ended waits for its end."""
    ending = scene.conclude()
    outcome, others = ending.outcome, scene.effects + scene.remarks + _thinning(scene)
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


def _thinning(scene: Scene) -> list[str]:
    thinned = [block for block, step in enumerate(scene.stops.thinning, 1) if step != 1]
    return [f"The lattice is drawn thinned from block {thinned[0]}."] if thinned and scene.window else []


def view_of(sheet: Sheet, scene: Scene) -> LineView | PlaneView | SpaceView | ListView:
    match scene.window, scene.backdrop:
        case tuple() as window, Curve() as curve:
            return LineView(sheet, scene, PICTURE, window, curve)
        case tuple() as window, Outline() as outline:
            return PlaneView(sheet, scene, PICTURE, window, outline)
        case tuple() as window, Solid() as solid:
            return SpaceView(sheet, scene, PICTURE, window, solid)
    return ListView(sheet, scene, PICTURE)
