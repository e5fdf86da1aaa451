"""A run turned into everything there is to draw."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

from explorer.engine.defaults import settle_options
from explorer.engine.run import Run
from explorer.engine.sweep import Sweep
from explorer.problem.errors import ProblemError, TooManyBlocks
from explorer.problem.limits import PAGE_BLOCKS, PAGE_PAPER_BLOCKS, PAGE_POINTS, PAGE_RECORDS, RECORDS
from explorer.problem.model import Problem, compiled
from explorer.problem.operators import Array
from explorer.problem.options import Limits, Options, checked_count, checked_options
from explorer.problem.progress import Report, part, unwatched
from explorer.scene import notes
from explorer.scene.backdrop import Backdrop
from explorer.scene.closeups import CloseUp, find_close_ups
from explorer.scene.ending import Ending, solved_at
from explorer.scene.labels import Label, number_directions, place_labels
from explorer.scene.paint import Paint
from explorer.scene.sampling import Sampler, Window, shares_of
from explorer.scene.solid import Solid, Viewpoint, choose_viewpoint
from explorer.scene.stops import Staircase, Stops
from explorer.scene.window import frame
from explorer.solver.why.elimination import Elimination

PAGE_LIMITS = Limits(PAGE_POINTS, max_records=PAGE_RECORDS)
MOST_PICTURED = 3  # variables
COMPARISON_POINTS = 5_000_000  # the most spent on saying what integer mode changed

#: Scenes that differ only in their toggles share a backdrop, for as long as one of them is alive.
_backdrops: WeakValueDictionary[Hashable, Backdrop] = WeakValueDictionary()


@dataclass(frozen=True, eq=False)
class Scene:
    run: Run
    #: These two are None above three variables, where there is no picture.
    window: Window | None
    backdrop: Backdrop | None
    #: One for each of the backdrop's boundaries.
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
            ending = Ending(self.run, self.stops, self.ghost, self.backdrop, report)
            said = solved_at(self.solved, ending.optimum), ending.highlights.sentence
            ending.highlights.sentence = " ".join(said).strip()
            self._ending.append(ending)
        return self._ending[0]

    @property
    def concluded(self) -> bool:
        return bool(self._ending)

    @cached_property
    def viewpoint(self) -> Viewpoint | None:
        if not (self.backdrop and isinstance(self.backdrop.shape, Solid)):
            return None
        window = self.backdrop.window
        return choose_viewpoint(window, self.backdrop.shape.vertices, shares_of(self.run.records.x, window))

    @cached_property
    def paint(self) -> Paint | None:
        return Paint(self.run, self.stops, self.backdrop, self.bare) if self.backdrop else None

    @cached_property
    def directions(self) -> Array:
        return number_directions(self.run, self.window, self.viewpoint)

    def thinned(self, most_stops: int, pause: Callable[[], None]) -> "Scene":
        """The same with fewer stops, without searching again."""
        sampler = Sampler(self.run.problem, pause)
        stops = Stops(self.run, sampler, self.window, most_stops)
        close_ups = find_close_ups(self.run, stops, sampler, self.window) if self.window else []
        return replace(self, stops=stops, close_ups=close_ups)


def make_scene(
    problem: Problem,
    report: Report = unwatched,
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
    share = 0.45 if settled.stride > 1 else 0.9
    chosen = chosen or not named.keys() & {"blocks", "fit"}
    run = _search(problem, settled, limits, part(report, 0, share), chosen)
    plain = None
    if settled.stride > 1:  # it accepts more points, and only its outline is drawn
        roomy = replace(limits, max_records=RECORDS)
        plain = _search(problem, replace(settled, stride=1), roomy, part(report, share, 0.9))

    sampler = Sampler(problem, lambda: report(0.9))
    window = frame(run, sampler) if len(problem.variables) <= MOST_PICTURED else None
    stops = Stops(run, sampler, window)
    effects = [notes.acceleration_note(run, plain, stops)] if plain else []
    if any(compiled(problem).integers):
        effects.append(notes.integer_note(run, _relaxed(problem, settled, part(report, 0.9, 0.9))))
    backdrop = _backdrop(run, sampler, window) if window else None
    labels = place_labels(run, backdrop, sampler) if backdrop else []
    close_ups = find_close_ups(run, stops, sampler, window) if window else []
    ghost, remarks = Staircase(plain, most=2000) if plain else None, notes.remarks(run, stops)
    return Scene(run, window, backdrop, labels, stops, close_ups, Staircase(run), ghost, effects, remarks)


def _search(problem: Problem, options: Options, limits: Limits, report: Report, chosen: bool = False) -> Run:
    sweep = Sweep(problem, options, limits)
    sweep.complete(report)
    return Run(**vars(sweep.trace(chosen)))


def _relaxed(problem: Problem, options: Options, report: Report) -> Run | None:
    """The plain run without integrality, if it is cheap and asks no Python function for points outside S."""
    if not compiled(problem).typed:
        return None
    limits = replace(PAGE_LIMITS, max_points=COMPARISON_POINTS)
    try:
        return _search(problem.replace(integer=False), replace(options, stride=1), limits, report)
    except ProblemError:
        return None


def _backdrop(run: Run, sampler: Sampler, window: Window) -> Backdrop:
    problem, model = run.problem, sampler.model
    landmarks: tuple[float, ...] = ()
    if len(window) == 1:
        landmarks = (problem.optimum and problem.optimum.at) or ()
        landmarks += run.records[0].x if run.options.start == "paper" else ()
    if not model.typed:  # a Python function is not trusted to answer the same twice
        return Backdrop(sampler, window, landmarks)
    key = model.objective, model.constraints, model.constraint_names, model.variables, window, landmarks
    return _backdrops.get(key) or _backdrops.setdefault(key, Backdrop(sampler, window, landmarks))
