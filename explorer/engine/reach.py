"""How many blocks it takes a lattice to come close to a known optimum."""

from dataclasses import replace
from itertools import product
from math import ceil
from typing import NamedTuple

import numpy as np

from explorer.engine.lattice import Lattice
from explorer.engine.numbering import Numbering
from explorer.engine.plan import affordable
from explorer.engine.sweep import Sweep
from explorer.problem import limits
from explorer.problem.bands import equalities
from explorer.problem.compiled import CompiledProblem
from explorer.problem.errors import ProblemError
from explorer.problem.model import Problem, compiled
from explorer.problem.options import Fit, Limits, Options
from explorer.problem.progress import Report
from explorer.solver.sampling import scores_at
from explorer.solver.solution import Point, Solution

CLOSE = 1e-3  # of the optimum, or of 1 where that is 0
#: Left to itself, a search takes no more than this many points, or with a cover this much work.
USUAL_POINTS, USUAL_POINTS_IN_PYTHON = 30_000_000, 3_000_000
TRIAL = Limits(work=200_000_000, max_records=10 * limits.PAGE_RECORDS, workers=1)
MOST_BLOCKS_WITHOUT_COVER = 200  # as for a Python function, or along an equality
NEIGHBOURS = {1: 4, 2: 3, 3: 2, 4: 1, 5: 1, 6: 1}  # lattice points tried on each side, by dimension


class Goal(NamedTuple):
    """A run is close once it scores this much, as it does around `x`."""

    x: Point
    score: float


def goal_of(problem: CompiledProblem, solution: Solution) -> Goal | None:
    if solution.x is None or solution.optimum is None:
        return None
    size = abs(solution.optimum)
    doubt = abs(solution.bound - solution.optimum) if solution.status == "proven" else 0.0
    is_zero = size <= 10 * doubt or (size < 1e-9 and not (solution.attained and solution.status == "proven"))
    margin = CLOSE if is_zero else CLOSE * size
    if all(problem.integers) and solution.attained:
        margin = 1e-12 * size
    score, x = problem.sign * solution.optimum - margin, np.array(solution.x)
    if not solution.attained:  # the solver's point may lie needlessly far out
        nearer = x * 0.5 ** np.arange(1000)[:, None]
        nearer = np.where(problem.integers, np.ceil(nearer), nearer)
        good = np.flatnonzero(scores_at(problem, nearer) >= score + margin / 2)
        x = nearer[good[-1]] if good.size and np.abs(x).max() > 1 else x
    return Goal(tuple(x.tolist()), score)


def most_blocks(problem: CompiledProblem, options: Options) -> int:
    """What the explorer chooses or advises, it can also show."""
    if not problem.typed or equalities(problem):
        return MOST_BLOCKS_WITHOUT_COVER
    return limits.PAGE_PAPER_BLOCKS if options.numbering == "paper" else limits.PAGE_BLOCKS


def first_close_block(problem: CompiledProblem, options: Options, goal: Goal) -> int | None:
    """The first block to try a close point beside the goal's. One further off may come sooner."""
    lattice, dimensions = Lattice(problem, options.fit), len(problem.variables)
    numbering = Numbering(dimensions, options.numbering, options.stride)
    member, whole = lattice.member(goal.x), np.array(problem.integers)
    if not np.abs(member).max() <= options.blocks:
        return None
    first = max(dimensions, int(2 * np.abs(member).max()) - 2)
    while first <= options.blocks:
        blocks = np.arange(first, min(options.blocks, first + max(8, min(first, 2048))) + 1)
        first, blocks = int(blocks[-1]) + 1, blocks[blocks % 2 == 0] if whole.any() else blocks
        radius = min(NEIGHBOURS.get(dimensions, 0), 4 if problem.typed and first < 600 else 1)
        offsets = np.array(list(product(*([0] if each else range(-radius, radius + 1) for each in whole))))
        sides = np.repeat(blocks, len(offsets))[:, None]
        places = np.rint(member * sides + sides**2 / 2) + np.tile(offsets, (len(blocks), 1))
        within = ((places >= 0) & (places <= sides**2)).all(axis=1)
        sides, numerators = sides[within, 0], (2 * places - sides**2)[within].astype(np.int64)
        close = np.flatnonzero(scores_at(problem, lattice.place(numerators, sides)) >= goal.score)
        for start in range(0, len(close), 256):
            some = close[start : start + 256]
            if (tried := some[numbering.tried_each(sides[some], numerators[some])]).size:
                return int(sides[tried[0]])
    return None


def cheap_blocks(problem: CompiledProblem, fit: Fit, most: int) -> int:
    """How many of the first `most` blocks take about a second without a cover."""
    points = USUAL_POINTS if problem.typed else USUAL_POINTS_IN_PYTHON
    return affordable(Lattice(problem, fit), most, points).blocks


def is_affordable(problem: Problem, options: Options, report: Report) -> bool:
    """Whether a run is over in about a second. Where that rests on the cover, it has to be tried."""
    if cheap_blocks(compiled(problem), options.fit, options.blocks) == options.blocks:
        return True
    return compiled(problem).typed and best_score(problem, options, report) is not None


def best_score(problem: Problem, options: Options, report: Report) -> float | None:
    """That of a run from a feasible start, −∞ if it meets no point, or None if it takes too long."""
    try:
        sweep = Sweep(problem, replace(options, start="feasible"), TRIAL)
        sweep.complete(lambda share: report(0.0))
    except ProblemError:
        return None
    trace = sweep.trace()
    return trace.score if len(trace.records) <= limits.PAGE_RECORDS or trace.points <= USUAL_POINTS else None


def is_within_reach(problem: CompiledProblem, options: Options, x: Point) -> bool:
    return blocks_to_reach(problem, options, x) <= options.blocks


def blocks_to_reach(problem: CompiledProblem, options: Options, x: Point) -> int:
    """The first block whose cube holds `x`. Block N has N axes, and only an even one has integer points."""
    sides = 2 * np.minimum(np.abs(Lattice(problem, options.fit).member(x)), limits.FRAME) * (1 - 1e-9)
    blocks = ceil(sides.max())
    blocks += blocks % 2 if any(problem.integers) else 0
    return max(1, blocks, *(int(axis) + 1 for axis in np.flatnonzero(sides)))
