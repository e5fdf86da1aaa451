"""A run turned into everything there is to draw."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from explorer.engine.defaults import settle_options
from explorer.engine.run import Run, as_run
from explorer.engine.sweep import Sweep
from explorer.problem import numerals
from explorer.problem.errors import ProblemError, TooManyBlocks
from explorer.problem.limits import PAGE_BLOCKS, PAGE_PAPER_BLOCKS, PAGE_POINTS, PAGE_RECORDS, RECORDS
from explorer.problem.model import Problem, compiled, objective_of
from explorer.problem.operators import Array
from explorer.problem.options import Limits, Options, checked_count, checked_options
from explorer.problem.progress import Report, part, unwatched
from explorer.scene import notes
from explorer.scene.closeups import CloseUp, find_close_ups
from explorer.scene.curve import Curve, trace_curve
from explorer.scene.ending import Ending, find_ending
from explorer.scene.guides import Guides, find_guides
from explorer.scene.highlights import find_highlights
from explorer.scene.labels import Label, number_directions, place_labels
from explorer.scene.outline import Outline, trace_outline
from explorer.scene.paint import Paint, find_paint, has_few_points
from explorer.scene.progress import Staircase, climb
from explorer.scene.sampling import INSIDE, Sampler, Window, shares_of
from explorer.scene.solid import Solid, trace_solid
from explorer.scene.stops import MOST_STOPS, Stops, find_stops
from explorer.scene.viewpoint import Viewpoint, choose_viewpoint
from explorer.scene.window import frame, proportions
from explorer.solver.why.elimination import Elimination

Backdrop = Curve | Outline | Solid
PAGE_LIMITS = Limits(PAGE_POINTS, max_records=PAGE_RECORDS)
MOST_PICTURED = 3  # variables
COMPARISON_POINTS = 5_000_000  # the most spent on saying what integer mode changed

#: Scenes that differ only in their toggles share a backdrop, for as long as one of them is alive.
_backdrops: WeakValueDictionary[Hashable, Backdrop] = WeakValueDictionary()
_guides: WeakValueDictionary[Hashable, Guides] = WeakValueDictionary()


@dataclass(frozen=True, eq=False)
class Scene:
    run: Run
    #: These three are None above three variables, where there is no picture.
    window: Window | None
    backdrop: Backdrop | None
    guides: Guides | None
    #: One for each of the guides' boundaries.
    labels: list[Label]
    stops: Stops
    close_ups: list[CloseUp]
    staircase: Staircase
    #: The same run without its stride, if it has one.
    ghost: Staircase | None
    #: What the toggles changed, and anything else odd.
    effects: list[str]
    remarks: list[str]
    #: Whether it is shown without its lattice, as under a race.
    bare: bool = False
    #: The equality that was solved for a variable, to give the problem of the run.
    solved: Elimination | None = None
    _ending: list[Ending] = field(default_factory=list, init=False)

    def conclude(self, report: Report = unwatched) -> Ending:
        """It solves the problem, the first time. `report` may raise to stop it."""
        if not self._ending:
            ending = find_ending(self.run, self.stops, self.staircase, self.ghost, report)
            sampler, solution = Sampler(self.run.problem), ending.outcome.solution
            highlights = find_highlights(sampler, self.window, self.guides, solution, ending.optimum, report)
            sentence = f"{solved_at(self.solved, ending.optimum)} {highlights.sentence}".strip()
            self._ending.append(replace(ending, highlights=replace(highlights, sentence=sentence)))
        return self._ending[0]

    @property
    def concluded(self) -> bool:
        return bool(self._ending)

    @property
    def viewpoint(self) -> Viewpoint | None:
        if not (self.window and isinstance(self.backdrop, Solid)):
            return None
        return choose_viewpoint(self.window, self.backdrop.vertices, self.run.records.x)

    @cached_property
    def paint(self) -> Paint | None:
        if not (self.window and self.guides):
            return None
        unpainted, survey = None, self.guides.survey
        if isinstance(self.backdrop, Outline) and survey:
            if not self.backdrop.has_area:
                unpainted = survey.f
            elif self.bare or has_few_points(self.run, self.stops):
                unpainted = survey.f[survey.state == INSIDE]
        return find_paint(self.run, self.stops, self.window, unpainted)

    @cached_property
    def number_directions(self) -> Array:
        """For each accepted point, where its number goes. See `labels.number_directions`."""
        records, window = self.run.records, self.window
        if not window:
            return np.zeros(len(records), int)
        if isinstance(self.backdrop, Curve):
            return np.full(len(records), 2 if compiled(self.run.problem).sign > 0 else 6)
        drawn = shares_of(records.x, window) * proportions(window)
        return number_directions(drawn @ view.basis[:2].T if (view := self.viewpoint) else drawn)

    def thinned(self, most_stops: int, pause: Callable[[], None]) -> "Scene":
        """The same with fewer stops, without searching again."""
        sampler = Sampler(self.run.problem, pause)
        stops = find_stops(self.run, sampler, self.window, most_stops)
        return replace(self, stops=stops, close_ups=_close_ups(self.run, stops, sampler, self.window))


def make_scene(
    problem: Problem,
    report: Report = unwatched,
    most_stops: int = MOST_STOPS,
    limits: Limits = PAGE_LIMITS,
    chosen: bool = False,
    **options: Any,
) -> Scene:
    """Search with `options`, within the limits of a page, and prepare the result for drawing.

    `report` gets the share of the work done every so often, and may raise to stop it.
    """
    named = {**problem.search, **checked_options(options)}
    checked_count("blocks", named.get("blocks", 1), PAGE_BLOCKS)
    if named.get("numbering") == "paper" and named.get("blocks", 1) > PAGE_PAPER_BLOCKS:
        message = f"In the paper's numbering, a page shows at most {PAGE_PAPER_BLOCKS:,} blocks."
        raise TooManyBlocks(message, PAGE_PAPER_BLOCKS)
    # A file does not raise the limits of a shared server.
    limits = replace(limits, workers=limits.workers or problem.search.get("workers"))
    settled = settle_options(problem, checked_options(options), report)
    accelerated = settled.stride > 1
    share = 0.45 if accelerated else 0.9
    chosen = chosen or not named.keys() & {"blocks", "fit"}
    run = _search(problem, settled, limits, part(report, 0, share), chosen)
    plain = None
    if accelerated:  # it accepts more points, and only its outline is drawn
        plain = _search(
            problem,
            replace(settled, stride=1),
            replace(limits, max_records=RECORDS),
            part(report, share, 0.9),
        )

    sampler = Sampler(problem, lambda: report(0.9))
    window = frame(run, sampler) if len(problem.variables) <= MOST_PICTURED else None
    stops = find_stops(run, sampler, window, most_stops)
    effects = [notes.acceleration_note(run, plain, stops)] if plain else []
    if any(compiled(problem).integers):
        effects.append(notes.integer_note(run, _relaxed(problem, settled, part(report, 0.9, 0.9))))
    backdrop, guides = _backdrop(run, sampler, window) if window else (None, None)
    return Scene(
        run,
        window,
        backdrop,
        guides,
        place_labels(run, guides, sampler, window) if window and guides else [],
        stops,
        _close_ups(run, stops, sampler, window),
        climb(run),
        climb(plain, most=2000) if plain else None,
        effects,
        notes.remarks(run, stops),
    )


def solved_at(solved: Elimination | None, x: tuple[float, ...] | None) -> str:
    """The value at `x` of a variable that was solved for, as a sentence."""
    if not (solved and x):
        return ""
    where = numerals.named(solved.problem.variables, x)
    return f"Where {where}, {numerals.named([solved.variable], [solved.value(*x)])}."


def _search(problem: Problem, options: Options, limits: Limits, report: Report, chosen: bool = False) -> Run:
    (search := Sweep(problem, options, limits)).complete(report)
    return as_run(search.trace(chosen))


def _relaxed(problem: Problem, options: Options, report: Report) -> Run | None:
    """The plain run without integrality, if it is cheap and asks no Python function for points outside S."""
    if not compiled(problem).typed:
        return None
    limits = replace(PAGE_LIMITS, max_points=COMPARISON_POINTS)
    try:
        return _search(problem.replace(integer=False), replace(options, stride=1), limits, report)
    except ProblemError:
        return None


def may_survey(problem: Problem) -> bool:
    """A Python f is not asked for points that integrality rules out."""
    return not (callable(objective_of(problem)) and any(compiled(problem).integers))


def _close_ups(run: Run, stops: Stops, sampler: Sampler, window: Window | None) -> list[CloseUp]:
    return find_close_ups(run, stops, sampler, window, may_survey(run.problem)) if window else []


def _backdrop(run: Run, sampler: Sampler, window: Window) -> tuple[Backdrop, Guides]:
    problem, model = run.problem, compiled(run.problem)
    landmarks: tuple[float, ...] = ()
    if len(window) == 1:
        landmarks = (problem.optimum and problem.optimum.at) or ()
        landmarks += run.records[0].x if run.options.start == "paper" else ()
    key = model.objective, model.constraints, model.variables, model.sign, window, landmarks
    # A Python function is not trusted to answer the same twice.
    backdrop, guides = (_backdrops.get(key), _guides.get(key)) if model.typed else (None, None)
    if backdrop is None or guides is None:
        if len(window) == 1:
            backdrop = trace_curve(sampler, window, may_survey(problem), landmarks)
        else:
            backdrop = trace_outline(sampler, window) if len(window) == 2 else trace_solid(sampler, window)
        guides = find_guides(
            sampler, window, may_survey(problem), backdrop if isinstance(backdrop, Curve) else None
        )
        if model.typed:
            _backdrops[key], _guides[key] = backdrop, guides
    return backdrop, guides
