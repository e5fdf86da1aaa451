"""The one rule by which a search's options are settled, wherever it is started.

Given neither `blocks` nor `fit`, it chooses both so that the run ends close to the optimum. The optimum only
decides where the picture is and when to stop: the lattice is never centred on it.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain
from math import ceil, inf, isfinite
from typing import NamedTuple

import numpy as np

from explorer.engine.framing import close_frames, is_centred, needs_fit, wide_frames
from explorer.engine.lattice import Lattice
from explorer.engine.numbering import Numbering
from explorer.engine.plan import Plan
from explorer.engine.sweep import Sweep
from explorer.problem import limits
from explorer.problem.bands import equalities
from explorer.problem.compiled import CompiledProblem
from explorer.problem.errors import ProblemError
from explorer.problem.model import Problem, compiled
from explorer.problem.options import Fit, GivenOptions, Limits, Options
from explorer.problem.progress import Report, unwatched
from explorer.solver.sampling import raises_within, scores_at
from explorer.solver.solution import Point, Solution
from explorer.solver.solve import brief_solution

USUAL_BLOCKS = {1: 24, 2: 16, 3: 10}
MOST_USUAL_BLOCKS = 200
FEW = 3  # times the usual blocks; the first frame that needs no more is taken
MOST_TRIALS = 3  # runs tried to see whether they are affordable
FARTHEST_GUESS = 1e9  # a best known point further out is a sign of a pole or of no bound, and frames nothing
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


def settle_options(problem: Problem, given: Mapping[str, object], report: Report = unwatched) -> Options:
    """Checked options from `given`, the problem's own and the defaults, in that order."""
    named = GivenOptions.of({**problem.search, **given}).given()
    options = replace(Options(1), **named)
    if "blocks" not in named:
        options = replace(options, blocks=usual_blocks(compiled(problem), options.fit))
    if not named.keys() & {"blocks", "fit"}:
        options = _chosen(problem, options, report)
    if options.numbering == "paper" and options.blocks > limits.PAPER_BLOCKS:
        message = f"In the paper's numbering, blocks can be at most {limits.PAPER_BLOCKS:,}."
        raise ProblemError(message, "blocks")
    return options


def usual_blocks(problem: CompiledProblem, fit: Fit) -> int:
    """Enough blocks to be interesting and, if that is cheap, to cover the bounds."""
    lattice = Lattice(problem, fit)
    usual = USUAL_BLOCKS.get(len(lattice.axes), 10)
    wanted = max(usual, lattice.covering_blocks) if lattice.covering_blocks <= MOST_USUAL_BLOCKS else usual
    within = cheap_blocks(problem, fit, wanted)
    return wanted if within == wanted else max(1, min(usual, within))


def _chosen(problem: Problem, usual: Options, report: Report) -> Options:
    """The `usual` run stays wherever it ends close, and wherever nothing is known to do better."""
    model = compiled(problem)
    solution = brief_solution(model, lambda share: report(0.0))
    goal = goal_of(model, solution)
    if goal and solution.status != "proven" and max(map(abs, goal.x)) > FARTHEST_GUESS:
        goal = None
    if goal and first_close_block(model, usual, goal):
        return usual
    reached = best_score(problem, usual, report)
    if reached is None or (goal and reached >= goal.score):
        return usual
    if goal and (closing := options_that_close(problem, usual, goal, report)):
        return closing
    # Nothing affordable ends close, so the run should at least look in the right place.
    place = goal.x if goal else solution.witness
    if reached > -inf and not (goal and (needs_fit(model) or not is_within_reach(model, usual, goal.x))):
        return usual
    fit: Fit = needs_fit(model)
    if place:
        is_plain_enough = not fit and is_within_reach(model, usual, place)
        fit = False if is_plain_enough else next(_fits(model, place), False)
    framed = _covering(problem, replace(usual, fit=fit, blocks=usual_blocks(model, fit)), report)
    is_better = reached == -inf or (best_score(problem, framed, report) or -inf) > reached
    return framed if is_better else usual


def options_that_close(problem: Problem, options: Options, goal: Goal, report: Report) -> Options | None:
    """`options` with the blocks and the fit of an affordable run that reaches `goal`, if there is one."""
    model = compiled(problem)
    few = FEW * USUAL_BLOCKS.get(len(goal.x), 10)
    found = _closing(model, options, goal, chain([False], _fits(model, goal.x)), few)
    is_open = not all(map(isfinite, np.ravel(model.bounds.stated)))
    fewest = min((each.blocks for each in found), default=inf)
    # A tiny frame meets an equality within rounding, but shows nothing of the problem.
    if is_open and not equalities(model) and fewest > (2_000 if any(model.integers) else 200):
        found += _closing(model, options, goal, close_frames(model, goal.x), 200)
    # A lattice that leaves out most of the bounds makes a poor picture, however soon it is close.
    found.sort(key=lambda each: (not each.fit and Lattice(model).covering_blocks > each.blocks, each.blocks))
    for candidate in found[:MOST_TRIALS]:
        whole = _covering(problem, candidate, report)
        if whole != candidate or is_affordable(problem, candidate, report):
            return whole
    return None


def _closing(
    problem: CompiledProblem, options: Options, goal: Goal, fits: Iterable[Fit], few: int
) -> list[Options]:
    """The shortest close run with each of `fits`, up to the first that takes only a `few` blocks."""
    found: list[Options] = []
    for fit in fits:
        most = min([most_blocks(problem, options), *(each.blocks for each in found if each.fit)])
        if block := first_close_block(problem, replace(options, fit=fit, blocks=most), goal):
            usual = min(usual_blocks(problem, fit), USUAL_BLOCKS.get(len(goal.x), 10))
            covering = Lattice(problem, fit).covering_blocks
            blocks = max(block, usual, covering if covering <= few else 0)
            found.append(replace(options, fit=fit, blocks=blocks))
            if blocks <= few and covering <= blocks:
                break
    return found


def _fits(problem: CompiledProblem, x: tuple[float, ...]) -> Iterator[Fit]:
    """The plainest first."""
    stated = problem.bounds.stated
    frames = list(dict.fromkeys(wide_frames(problem, x)))
    if all(map(isfinite, np.ravel(stated))) and not is_centred(stated, x):
        frames = [stated, *(frame for frame in frames if frame != stated)]
    yield from (True if frame == stated else frame for frame in frames if not raises_within(problem, frame))


def _covering(problem: Problem, options: Options, report: Report) -> Options:
    """With integer variables the run goes on until it has covered its region, if that is affordable."""
    model = compiled(problem)
    whole = replace(options, blocks=Lattice(model, options.fit).covering_blocks)
    most = min(2_000, most_blocks(model, options))
    wanted = any(model.integers) and options.blocks < whole.blocks <= most
    return whole if wanted and is_affordable(problem, whole, report) else options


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
        sides, numerators = lattice.around(goal.x, blocks, [0 if each else radius for each in whole])
        close = np.flatnonzero(scores_at(problem, lattice.place(numerators, sides)) >= goal.score)
        for start in range(0, len(close), 256):
            some = close[start : start + 256]
            if (tried := some[numbering.tried_each(sides[some], numerators[some])]).size:
                return int(sides[tried[0]])
    return None


def cheap_blocks(problem: CompiledProblem, fit: Fit, most: int) -> int:
    """How many of the first `most` blocks take about a second without a cover."""
    points = USUAL_POINTS if problem.typed else USUAL_POINTS_IN_PYTHON
    return Plan(problem, Options(most, fit=fit), points).blocks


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
    run = sweep.trace()
    return run.score if len(run.records) <= limits.PAGE_RECORDS or run.points <= USUAL_POINTS else None


def is_within_reach(problem: CompiledProblem, options: Options, x: Point) -> bool:
    return blocks_to_reach(problem, options, x) <= options.blocks


def blocks_to_reach(problem: CompiledProblem, options: Options, x: Point) -> int:
    """The first block whose cube holds `x`. Block N has N axes, and only an even one has integer points."""
    sides = 2 * np.minimum(np.abs(Lattice(problem, options.fit).member(x)), limits.FRAME) * (1 - 1e-9)
    blocks = ceil(sides.max())
    blocks += blocks % 2 if any(problem.integers) else 0
    return max(1, blocks, *(int(axis) + 1 for axis in np.flatnonzero(sides)))
