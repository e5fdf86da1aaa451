"""What a scene shows of the true optimum. It follows the picture, which never waits for the solver."""

from dataclasses import dataclass, field
from math import isclose

import numpy as np

from explorer.engine.outcome import Outcome, conclude
from explorer.engine.run import Run, trace_of
from explorer.problem.model import compiled
from explorer.problem.operators import Array
from explorer.problem.progress import Report
from explorer.scene.highlights import Highlights
from explorer.scene.progress import Staircase
from explorer.scene.stops import Stops
from explorer.solver.reference import NO_GAP, STATED_ROUNDING, Reference
from explorer.solver.solution import Point


@dataclass(frozen=True)
class Ending:
    outcome: Outcome
    #: What the gaps are measured from. It is drawn as a line unless it is only the run's own best.
    reference: Reference | None
    #: Each record's distance from it, with rounding error counted as exactly 0, and the ghost's.
    gaps: Array
    ghost_gaps: Array | None
    #: The stop from which the best point is proven optimal.
    proven_at: int | None
    #: Why there is no result, if there is none.
    dead_end: str | None
    highlights: Highlights = field(default_factory=Highlights)

    @property
    def optimum(self) -> Point | None:
        """The point to mark: where the reference is attained, if the solver knows that."""
        solution, reference = self.outcome.solution, self.reference
        if not (reference and solution.attained and solution.value is not None):
            return None
        agrees = reference.source == "proven" or isclose(
            reference.value, solution.value, rel_tol=STATED_ROUNDING
        )
        return solution.x if agrees else None

    @property
    def optimum_name(self) -> str:
        """What the reference may be called, by what has been shown of it."""
        solution = self.outcome.solution
        extremes = ("maximum", "supremum") if solution.sign > 0 else ("minimum", "infimum")
        source = self.reference.source if self.reference else "found"
        return {"proven": extremes[not solution.attained], "stated": "stated optimum"}.get(
            source, "best known"
        )


def find_ending(
    run: Run, stops: Stops, staircase: Staircase, ghost: Staircase | None, report: Report
) -> Ending:
    trace, sign = trace_of(run), compiled(run.problem).sign
    outcome = conclude(trace, report)
    reference = outcome.reference
    if reference and ghost and len(ghost.f) > 1 and reference.source in ("best known", "found"):
        reference = reference._replace(value=sign * max(sign * reference.value, sign * ghost.f.item(-1)))
    target = reference.value if reference else 0.0
    blur = NO_GAP * abs(target)
    if (
        outcome.gap <= 0 and reference and reference.source != "stated"
    ):  # it is there, whatever its float says
        blur = max(blur, abs(sign * target - trace.score))

    def gaps(f: Array) -> Array:
        gap = 2 * np.minimum(np.abs(target / 2 - f / 2), 1e307)
        return np.where(gap <= blur, 0.0, gap)

    opening = (
        "" if run.records else f"No {'integer ' * any(compiled(run.problem).integers)}point of S was met. "
    )
    dead_end = None if run.feasible else opening + (outcome.shortfall.words if outcome.shortfall else "")
    return Ending(
        outcome,
        reference,
        gaps(staircase.f),
        gaps(ghost.f) if ghost else None,
        _proven_at(run, stops),
        dead_end,
    )


def _proven_at(run: Run, stops: Stops) -> int | None:
    """The last stop within the bounds, in the block that completes the proof."""
    if not run.proven_optimal or (block := trace_of(run).exhausted_in) is None:
        return None
    first, end = stops.starts[block - 1 : block + 1]
    lows, highs = np.transpose(compiled(run.problem).bounds.clip)
    within = np.flatnonzero(((lows <= stops.x[first:end]) & (stops.x[first:end] <= highs)).all(axis=1))
    whole = stops.thinning[block - 1] == 1 and within.size
    return first + int(within[-1]) if whole else end - 1
