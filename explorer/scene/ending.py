"""What a scene says and marks of the true optimum. It follows the picture, which never waits for it."""

from math import isclose

import numpy as np

from explorer.engine.outcome import Outcome
from explorer.engine.run import Run
from explorer.problem import numerals
from explorer.problem.logic import sides
from explorer.problem.operators import Array
from explorer.problem.progress import Report
from explorer.scene.backdrop import Backdrop
from explorer.scene.boundaries import Boundary
from explorer.scene.conditions import comparisons
from explorer.scene.sampling import Sampler, Window, placed
from explorer.scene.stops import Staircase, Stops
from explorer.solver.reference import NO_GAP, STATED_ROUNDING
from explorer.solver.solution import Point
from explorer.solver.why.elimination import Elimination
from explorer.solver.why.optima import Optima, optima_of
from explorer.solver.why.rows import Constraint
from explorer.solver.why.variants import Ray

HATCHES, HATCH_LENGTH = 36, 0.7  # along a boundary in conflict; and in heights of the text
NEARLY = 1e-6  # of the window: how close to its boundary a point is on it


class Ending:
    def __init__(
        self, run: Run, stops: Stops, ghost: Staircase | None, backdrop: Backdrop | None, report: Report
    ) -> None:
        problem = run.model
        self.outcome = outcome = Outcome(run, report)
        solution, reference, sign = outcome.solution, outcome.reference, problem.sign
        if reference and ghost and len(ghost.f) > 1 and reference.source in ("best known", "found"):
            reference = reference._replace(value=sign * max(sign * reference.value, sign * ghost.f.item(-1)))
        #: What the gaps are measured from. It is drawn as a line unless it is only the run's own best.
        self.reference = reference
        source, target = (reference.source, reference.value) if reference else (None, 0.0)
        blur = NO_GAP * abs(target)
        if outcome.gap <= 0 and source not in (None, "stated"):  # it is there, whatever its float says
            blur = max(blur, abs(sign * target - run.score))

        def gaps(f: Array) -> Array:
            gap = 2 * np.minimum(np.abs(target / 2 - f / 2), 1e307)
            return np.where(gap <= blur, 0.0, gap)

        #: Each record's distance from the reference, with rounding counted as exactly 0, and the ghost's.
        self.gaps = gaps(run.records.f), gaps(ghost.f) if ghost else None
        #: The stop from which the best point is proven optimal.
        self.proven_at = _proven_at(run, stops)
        opening = "" if run.records else f"No {'integer ' * any(problem.integers)}point of S was met. "
        cause = outcome.shortfall.words if outcome.shortfall else ""
        #: Why there is no result, if there is none.
        self.dead_end = None if run.feasible else opening + cause
        optima = optima_of(problem, solution, report)
        self.highlights = Highlights(Sampler(run.problem), backdrop, optima, self.optimum)

    @property
    def optimum(self) -> Point | None:
        """The point to mark: where the reference is attained, if the solver knows that."""
        solution, reference = self.outcome.solution, self.reference
        if not (reference and solution.attained and solution.value is not None):
            return None
        agrees = isclose(reference.value, solution.value, rel_tol=STATED_ROUNDING)
        return solution.x if agrees or reference.source == "proven" else None

    @property
    def optimum_name(self) -> str:
        """What the reference may be called, by what has been shown of it."""
        solution = self.outcome.solution
        reached, approached = ("maximum", "supremum") if solution.sign > 0 else ("minimum", "infimum")
        names = {"proven": reached if solution.attained else approached, "stated": "stated optimum"}
        return names.get(self.reference.source if self.reference else "", "best known")


def _proven_at(run: Run, stops: Stops) -> int | None:
    """The last stop within the bounds, in the block that completes the proof."""
    if not run.proven_optimal or (block := run.exhausted_in) is None:
        return None
    first, end = stops.starts[block - 1 : block + 1]
    lows, highs = np.transpose(run.model.bounds.clip)
    within = np.flatnonzero(((lows <= stops.x[first:end]) & (stops.x[first:end] <= highs)).all(axis=1))
    whole = stops.thinning[block - 1] == 1 and within.size
    return first + int(within[-1]) if whole else end - 1


def solved_at(solved: Elimination | None, x: Point | None) -> str:
    """The value at `x` of a variable that was solved for, as a sentence."""
    if not (solved and x):
        return ""
    where = numerals.named(solved.problem.variables, x)
    return f"Where {where}, {numerals.named([solved.variable], [solved.value(*x)])}."


class Highlights:
    """What a picture marks: every optimum, the constraints in conflict, or the way out."""

    def __init__(
        self, sampler: Sampler, backdrop: Backdrop | None, optima: Optima, best: Point | None
    ) -> None:
        """`best` gets a star if nothing more can be shown."""
        #: What the Result adds about ties, a conflict or the way out.
        self.sentence = "" if optima.unique else optima.sentence
        self.stars = optima.points or ([best] if best else [])
        #: Whether the stars are only some points of a curve or region of optima.
        self.sampled = bool(backdrop) and optima.shape == "samples"
        #: Lines, as lists of points, that are optimal throughout. A closed one bounds an optimal face.
        self.optimal_lines = _optimal_lines(optima, backdrop.window) if backdrop else []
        #: Two points, from and to.
        self.way_out = _across_window(ray, backdrop.window) if backdrop and (ray := optima.way_out) else None
        #: For each boundary, whether the optima lie on it, and whether it is one of a conflict.
        self.binding, self.conflicting = list[bool](), list[bool]()
        #: Short lines, in shares of the plot, on the side of each conflicting boundary that it allows.
        self.hatching: list[Array] = []
        if backdrop:
            in_conflict = {boundary_of(row, backdrop.boundaries) for row in optima.conflict}
            for n, boundary in enumerate(backdrop.boundaries):
                lie_on_it = (_is_binding(boundary, sampler, backdrop.window, x) for x in self.stars)
                self.binding.append(bool(self.stars) and all(lie_on_it))
                self.conflicting.append(n in in_conflict)
                if n in in_conflict and boundary.comparison.relations != ("=",):  # which allows neither side
                    self.hatching += _hatching(boundary, sampler, backdrop)


def boundary_of(row: Constraint, boundaries: list[Boundary]) -> int | None:
    """The place of a row's line or curve, if it is in the picture."""
    wanted = next(comparisons(row.comparison.node)) if row.comparison else None
    return next((n for n, each in enumerate(boundaries) if each.comparison == wanted), None)


def _is_binding(boundary: Boundary, sampler: Sampler, window: Window, x: Point) -> bool:
    steps = np.diag(np.where(sampler.model.integers, 0, NEARLY * np.ptp(window, axis=1)))
    around = np.concatenate([[x], x + steps, x - steps])
    excess = sampler.excess(boundary.comparison, around)
    rounding = 1e-12 * max(1.0, abs(sampler.evaluate(sides(boundary.comparison)[0], around)[0]))
    return bool((excess <= rounding).any() and (excess >= -rounding).any())


def _optimal_lines(optima: Optima, window: Window) -> list[list[Point]]:
    corners = optima.points
    if optima.shape == "face":
        return [[*corners, corners[0]]]
    rays = [line for ray in optima.rays if (line := _across_window(ray, window))]
    return [corners, *rays] if optima.shape in ("edge", "unbounded") and len(corners) == 2 else rays


def _across_window(ray: Ray, window: Window) -> list[Point] | None:
    """The ends of the part of a ray that is in the window."""
    x, direction = np.array(ray.x, float), np.array(ray.direction, float)
    with np.errstate(all="ignore"):
        reached = (np.transpose(window) - x) / direction
    enters, leaves = max(0.0, np.nanmax(reached.min(axis=0))), np.nanmin(reached.max(axis=0))
    return (x + np.outer([enters, leaves], direction)).tolist() if enters < leaves < np.inf else None


def _hatching(boundary: Boundary, sampler: Sampler, backdrop: Backdrop) -> list[Array]:
    at, along = boundary.tangents(backdrop.sides, HATCHES)
    aside = HATCH_LENGTH * along[:, ::-1] * [-1, 1]
    beside = placed((at + 0.1 * aside) / backdrop.sides, backdrop.window)
    fails = sampler.excess(boundary.comparison, beside) > 0
    return list(np.stack([at, at + np.where(fails[:, None], -aside, aside)], axis=1) / backdrop.sides)
