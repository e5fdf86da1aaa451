"""The one rule by which a search's options are settled, wherever it is started.

Given neither `blocks` nor `fit`, it chooses both so that the run ends close to the optimum. The optimum only
decides where the picture is and when to stop: the lattice is never centred on it.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain
from math import inf, isfinite

import numpy as np

from explorer.engine import reach
from explorer.engine.framing import close_frames, is_centred, needs_fit, wide_frames
from explorer.engine.lattice import Lattice
from explorer.engine.reach import Goal, first_close_block, is_affordable, is_within_reach
from explorer.problem import limits
from explorer.problem.bands import equalities
from explorer.problem.compiled import CompiledProblem
from explorer.problem.errors import ProblemError
from explorer.problem.model import Problem, compiled
from explorer.problem.options import Fit, GivenOptions, Options
from explorer.problem.progress import Report, unwatched
from explorer.solver.sampling import raises_within
from explorer.solver.solve import brief_solution

USUAL_BLOCKS = {1: 24, 2: 16, 3: 10}
MOST_USUAL_BLOCKS = 200
FEW = 3  # times the usual blocks; the first frame that needs no more is taken
MOST_TRIALS = 3  # runs tried to see whether they are affordable
FARTHEST_GUESS = 1e9  # a best known point further out is a sign of a pole or of no bound, and frames nothing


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
    within = reach.cheap_blocks(problem, fit, wanted)
    return wanted if within == wanted else max(1, min(usual, within))


def _chosen(problem: Problem, usual: Options, report: Report) -> Options:
    """The `usual` run stays wherever it ends close, and wherever nothing is known to do better."""
    model = compiled(problem)
    solution = brief_solution(model, lambda share: report(0.0))
    goal = reach.goal_of(model, solution)
    if goal and solution.status != "proven" and max(map(abs, goal.x)) > FARTHEST_GUESS:
        goal = None
    if goal and first_close_block(model, usual, goal):
        return usual
    reached = reach.best_score(problem, usual, report)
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
    is_better = reached == -inf or (reach.best_score(problem, framed, report) or -inf) > reached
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
        most = min([reach.most_blocks(problem, options), *(each.blocks for each in found if each.fit)])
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
    most = min(2_000, reach.most_blocks(model, options))
    wanted = any(model.integers) and options.blocks < whole.blocks <= most
    return whole if wanted and is_affordable(problem, whole, report) else options
