"""The convergence rate: the gap after each block, beside the bound L√D / (2N).

If f is L-Lipschitz and block N has a point of S within half a cell's diagonal, √D / (2N), of an
optimum x*, then the gap after that block is at most L times that distance.
"""

import time
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from itertools import accumulate
from math import hypot, inf

import numpy as np

from explorer.compare.box import Box, UnitCube, box_for
from explorer.compare.result import Reference, labelled_reference
from explorer.engine.lattice import Lattice
from explorer.engine.run import Run
from explorer.engine.search import Search
from explorer.problem import limits, numerals
from explorer.problem.model import Problem, compiled
from explorer.problem.operators import Array
from explorer.problem.options import Limits, Options
from explorer.problem.progress import Cancelled, Report, part, until, unwatched
from explorer.solver.reference import dispute
from explorer.solver.solution import Point, Solution
from explorer.solver.solve import solution_of

#: The run that measures the speed ends at the first of these.
TIMED_POINTS, TIMED_POINTS_IN_PYTHON, TIMED_BLOCKS, TIMED_SECONDS = 4_000_000, 20_000, 400, 0.3
NEARBY = 1e-5  # of the box's width; an optimum this close to the edge of S counts as on it
CANDIDATES, SAMPLES, CHORDS = 2**14, 1_000, 200
STEP = 1e-6  # of the box's width
HALVINGS = 12
#: Slopes that grow by this factor over `HALVINGS` halvings of a chord mean a jump, a cusp or a pole.
RUNAWAY = 6.0


@dataclass(frozen=True, eq=False)
class Rate:
    """Each array has an entry for each of the blocks 1, 2, …"""

    run: Run
    reference: Reference | None
    #: NaN until a point of S has been met, and throughout if there is no reference.
    gaps: Array
    #: The estimate of L, and the bound with it. Both are None where there is no L.
    slope: float | None
    bounds: Array | None
    #: Whether the bound's conditions are met in that block.
    holds: Array
    #: Which conditions fail, and what else the reader should know.
    caveats: tuple[str, ...]
    #: Lattice points a second on one core, if there were any to time.
    speed: float | None


def measure_rate(
    problem: Problem, options: Options, progress: Report = unwatched, work: int = limits.POINTS
) -> Rate:
    search = Search(problem, **asdict(replace(options, start="feasible")), workers=1, limits=Limits(work))
    model, run = compiled(problem), search.finish(part(progress, 0, 0.7))
    solution, score = solution_of(model, part(progress, 0.7, 1)), run.score
    reference, optimum = _optimum(problem, solution, score)
    blocks = np.arange(1, options.blocks + 1)
    reached = np.append(np.nan, run.records.f)[np.searchsorted(run.records.block, blocks, "right")]
    with np.errstate(over="ignore"):
        gaps = np.maximum(model.sign * ((reference.value if reference else np.nan) - reached), 0)

    box = box_for(problem, options.fit, [optimum] if optimum else [])
    slope = None if any(model.integers) else _slope(problem, box, optimum)
    caveats = _obstacles(problem, options, solution, slope, optimum)
    slope = None if slope == inf else slope
    diagonal = hypot(*(axis.scale for axis in run.lattice.axes))
    bounds = None if slope is None else slope * diagonal / (2 * blocks)

    holds = np.zeros(len(blocks), bool)
    if not caveats and optimum and bounds is not None:
        holds, caveats = _blocks_that_qualify(run, optimum, np.ptp(box.bounds, axis=1))
        if (holds & (gaps > bounds + 1e-12 * abs(score))).any():
            caveats.append("The gap exceeds the bound, so the estimate of L is too low.")
        if box.invented:
            sampled = numerals.box(model.variables, box.bounds)
            caveats.append(f"With no complete bounds, L was sampled on {sampled}.")
    if wrong := dispute(model, solution, score):
        caveats.append(wrong)
    if run.proven_optimal:
        caveats.append("Every integer point within the bounds has been tried, so the best is proven optimal.")
    if options.start == "paper":
        caveats.append("These gaps are from the first point of S. The paper's start may never move at all.")
    if bounds is not None:
        caveats.append("L is estimated from sampled slopes, so the true L may be larger.")
    if bounds is not None and options.fit:
        caveats.append("With fit, the diagonal of the stretched unit cell takes the place of √D.")
    if reference:
        caveats.append(f"Gaps are measured from {reference.label}: {numerals.decimal(reference.value)}.")
    return Rate(run, reference, gaps, slope, bounds, holds, tuple(caveats), _speed(problem, options))


def _speed(problem: Problem, options: Options) -> float | None:
    """Points a second, on a run of its own: one of a few thousand points would time only its set-up."""
    most = TIMED_POINTS if compiled(problem).typed else TIMED_POINTS_IN_PYTHON
    grids = Lattice(compiled(problem), options.fit).grids(range(1, max(TIMED_BLOCKS, options.blocks) + 1))
    blocks = sum(total <= most for total in accumulate(grid.size for grid in grids))
    search = Search(problem, **asdict(Options(max(1, blocks), fit=options.fit)), workers=1, cover=False)
    started = time.perf_counter()
    with suppress(Cancelled):
        search.finish(until(time.monotonic() + TIMED_SECONDS))
    return search.done / (time.perf_counter() - started) if search.done else None


def _optimum(problem: Problem, solution: Solution, score: float) -> tuple[Reference | None, Point | None]:
    """What to measure from, and where it is attained. Against its own best, any run would end with no gap."""
    model, reference = compiled(problem), labelled_reference(problem, score)
    if not reference or not (reference.known or model.sign * reference.value > score):
        return None, None
    if solution.status != "proven" and reference.known and model.stated_optimum:
        return reference, model.stated_optimum.at or solution.x
    return reference, solution.x if solution.attained else None


def _obstacles(
    problem: Problem, options: Options, solution: Solution, slope: float | None, optimum: Point | None
) -> list[str]:
    """What rules the bound out in every block."""
    found = []
    if solution.status == "unbounded":
        found.append("f is unbounded on S, so there is no optimum to close in on.")
    elif solution.status == "infeasible":
        found.append(solution.describe())
    elif any(compiled(problem).integers):
        found.append("With integer variables S has no interior, so the bound does not apply.")
    elif slope is None:
        found.append("Sampling found no interior in S, which the bound needs, and so no estimate of L.")
    elif slope == inf:
        found.append("f does not seem to be Lipschitz: its slope keeps growing as two points close in.")
    elif optimum is None:
        found.append("No point was found that attains the optimum, and the bound needs one.")
    if options.stride > 1:
        found.append("The bound is for stride 1. An accelerated run may skip the point that it relies on.")
    return found


def _blocks_that_qualify(run: Run, optimum: Point, widths: Array) -> tuple[Array, list[str]]:
    problem, lattice, caveats = run.problem, run.lattice, []
    blocks = np.arange(1, run.options.blocks + 1)
    # For each block, whether its cube holds the optimum, and its grid point nearest to that.
    member, sides = lattice.member(optimum), blocks[:, None]
    covered = (np.abs(member).max() <= blocks / 2) & (blocks >= len(optimum))
    with np.errstate(over="ignore"):
        cells = np.clip(np.rint(member * sides + sides**2 / 2), 0, sides**2)
    nearest = lattice.place(2 * cells - sides**2, blocks)
    holds = covered & problem.contains(*nearest.T)
    holds[holds] = ~np.isnan(problem.f(*nearest[holds].T))
    if not covered.any():
        caveats.append("No block so far both reaches the optimum and moves every variable.")
    elif not covered[0]:
        first = blocks[covered][0]
        caveats.append(f"The bound starts at block {first}, the first that can reach the optimum.")

    steps = np.diag(NEARBY * widths)
    inside = problem.contains(*(optimum + np.vstack([steps, -steps])).T).all()
    if missed := int(np.count_nonzero(covered & ~holds)):
        where = "1 block" if missed == 1 else f"{missed:,} blocks"
        place = "is close to" if inside else "is on"
        caveats.append(
            f"The optimum {place} the edge of S, and its nearest grid point is outside in {where}."
        )
    elif not inside:
        caveats.append("The optimum is on the edge of S, so the bound need not hold in later blocks.")
    return holds, caveats


def _slope(problem: Problem, box: Box, optimum: Point | None) -> float | None:
    """L, from sampled slopes. It is ∞ if none seems to exist, and None if S is too thin to sample."""
    if box.empty:
        return None
    cube = UnitCube(box)
    points = cube.place(np.random.default_rng(0).random((CANDIDATES, cube.dimensions)))
    points = points[problem.contains(*points.T)][:SAMPLES]
    if len(points) < 2:
        return None
    starts, ends = points[:-1][:CHORDS], points[1:][:CHORDS]
    if optimum is not None:
        starts = np.vstack([starts, np.broadcast_to(optimum, starts.shape)])
        ends = np.vstack([ends, ends])
    with np.errstate(all="ignore"):
        coarse, fine = _chords(problem, starts, ends)
        gradient = _gradient(problem, points, STEP * np.ptp(box.bounds, axis=1))
    return inf if fine > RUNAWAY * coarse else max(gradient, coarse, fine)


def _values(problem: Problem, points: Array) -> Array:
    """f, and NaN outside S, where it is not asked."""
    values, inside = np.full(len(points), np.nan), problem.contains(*points.T)
    values[inside] = problem.f(*points[inside].T)
    return values


def _slopes(first: Array, second: Array, distances: Array) -> Array:
    """Rise over run, less what rounding may have added to the rise."""
    rounding = 1e-14 * np.maximum(np.abs(first), np.abs(second))
    return np.fmax(np.abs(second - first) - rounding, 0) / np.where(distances > 0, distances, np.inf)


def _gradient(problem: Problem, points: Array, steps: Array) -> float:
    """The longest gradient, by forward differences."""
    values, lengths = _values(problem, points), np.zeros(len(points))
    for axis, step in enumerate(np.diag(steps)):
        moved = points + step
        lengths = np.hypot(lengths, _slopes(values, _values(problem, moved), (moved - points)[:, axis]))
    return float(lengths.max())


def _chords(problem: Problem, starts: Array, ends: Array) -> tuple[float, float]:
    """Halve each chord, keeping its steeper half. The steepest slope seen by half-way, and after."""
    first, second = _values(problem, starts), _values(problem, ends)
    steepest = []
    for _ in range(2 * HALVINGS):
        steepest.append(_slopes(first, second, np.hypot.reduce(ends - starts, axis=1, initial=0)).max())
        middles = starts / 2 + ends / 2
        values = _values(problem, middles)
        # Where an end is outside S the chord closes in on the edge, where a square root is steepest.
        near = np.isnan(values) | (np.abs(values - first) >= np.abs(second - values))
        starts, first = np.where(near[:, None], starts, middles), np.where(near, first, values)
        ends, second = np.where(near[:, None], middles, ends), np.where(near, values, second)
    return float(max(steepest[:HALVINGS])), float(max(steepest[HALVINGS:]))
