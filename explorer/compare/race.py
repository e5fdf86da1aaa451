"""Wolfe's algorithm against real optimisers, on one budget. docs/race.md gives the rules.

lane        one method's part in the race
repeat      one run of a method; a random method has several, each with its own seed
try         asking whether a point is in S
evaluation  a value of f, at a point of S
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np

from explorer.compare.box import race_fit, rivals_box
from explorer.compare.counter import Counter, Finished
from explorer.compare.lanes import Lane
from explorer.compare.report import Race
from explorer.compare.result import ACCELERATED, PLAIN
from explorer.compare.rivals import RIVALS, Rival, Solver, run_user_solver
from explorer.compare.walk import walk
from explorer.problem import limits
from explorer.problem.errors import ProblemError, excerpt, must_be
from explorer.problem.model import Problem, compiled
from explorer.problem.numerals import brief
from explorer.problem.options import Options, checked_count, checked_options
from explorer.problem.progress import Report, part, unwatched

BUDGET, REPEATS = 2_000, 5
TRIES_PER_EVALUATION, LEAST_TRIES = 100, 50_000
#: Blocks that miss the bounds hold no point to try, so Wolfe's lane needs a limit on them too.
BLOCKS = 10_000
MESSAGE_LENGTH = 300

ABOUT_PLAIN = (
    "Tries every point of ever finer lattices, row by row, and keeps the best; it never homes in, and "
    "it meets an equation only by luck."
)
ABOUT_ACCELERATED = (
    "Tries only 1 in {} of Wolfe's points, and so reaches each lattice sooner; it may skip the very "
    "point that it needs."
)
ABOUT_USER_SOLVER = "Your own solver, given the same box and the same budget."

Runner = Callable[[Counter, int], object]


def race(
    problem: Problem,
    budget: int = BUDGET,
    seed: int = 0,
    rivals: Mapping[str, Solver] | None = None,
    *,
    repeats: int = REPEATS,
    stride: int | None = None,
    numbering: str | None = None,
    fit: bool | Sequence[Sequence[float]] | None = None,
    progress: Report = unwatched,
) -> Race:
    """Give each method `budget` evaluations of f, and return the lanes by name.

    The lanes are "Wolfe", "Wolfe accelerated", "Random search", "Sobol", "Nelder-Mead", "DIRECT",
    "Differential evolution", "SLSQP gradient" and those in `rivals`. There `solver(fun, bounds, seed)`
    minimises `fun`, which takes a 1-D vector and is ∞ outside S. A random method, and each of `rivals`,
    runs `repeats` times, and its lane reports the median run.

    `numbering` and `fit` are as in `search`. `stride` is that of the accelerated lane, at least 2.
    `progress` is called with the share of the race that is done.
    """
    compiled(problem)  # it refuses what is not a Problem
    budget = checked_count("budget", budget, limits.RACE_BUDGET)
    seeds = _seeds(seed, checked_count("repeats", repeats, limits.RACE_REPEATS))
    entered = RIVALS | _user_rivals(rivals)
    given = {**problem.search, **checked_options({"stride": stride, "numbering": numbering, "fit": fit})}
    fit = given["fit"] if "fit" in given else race_fit(problem)
    options = Options(BLOCKS, max(2, given.get("stride", 2)), given.get("numbering", "compact"), fit=fit)
    most_tries = max(LEAST_TRIES, TRIES_PER_EVALUATION * budget)
    lanes: dict[str, Lane] = {}

    def enter(name: str, about: str, runner: Runner, count: int = 1) -> None:
        report = part(progress, len(lanes) / (2 + len(entered)), (len(lanes) + 1) / (2 + len(entered)))
        runs = []
        for number in range(count):
            counter = Counter(problem, budget, most_tries, part(report, number / count, (number + 1) / count))
            failure = _run(runner, counter, seeds[number])
            if counter.fault:
                raise counter.fault
            runs.append(counter.repeat())
            if failure or (not runs[0].evaluations and runs[0].tried >= most_tries):
                break
        lanes[name] = Lane(name, tuple(runs), failure, about)

    def search_box(rival: Rival, counter: Counter, seed: int) -> None:
        if not box.empty:
            rival.run(counter, box, seed)

    enter(PLAIN, ABOUT_PLAIN, lambda counter, _: walk(counter, replace(options, stride=1)))
    about = ABOUT_ACCELERATED.format(brief(options.stride))
    enter(ACCELERATED, about, lambda counter, _: walk(counter, options))
    box = rivals_box(problem, fit, np.concatenate([lane.median.points for lane in lanes.values()]))
    for name, rival in entered.items():
        enter(name, rival.about, partial(search_box, rival), len(seeds) if rival.seeded else 1)
    return Race(problem, budget, int(seed), len(seeds), most_tries, box, options, lanes)


def _run(runner: Runner, counter: Counter, seed: int) -> str | None:
    """One repeat. It returns why the method failed, if it did."""
    try:
        with np.errstate(all="ignore"):
            runner(counter, seed)
    except Finished:
        pass
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        return " ".join(f"{type(error).__name__}: {error}".split()).rstrip(":")[:MESSAGE_LENGTH]
    return None


def _seeds(seed: Any, count: int) -> list[int]:
    """`seed` itself and others drawn from it, so that neighbouring seeds share no repeat."""
    if isinstance(seed, bool) or not isinstance(seed, Integral) or not 0 <= int(seed) < 2**32:
        raise must_be("seed", "a whole number from 0 to 2³² − 1", seed, "seed")
    return [int(seed), *np.random.default_rng(int(seed)).integers(2**31, size=count - 1).tolist()]


def _user_rivals(solvers: Any) -> dict[str, Rival]:
    if not isinstance(solvers, Mapping | None):
        raise must_be("rivals", 'like {"mine": solver}', solvers, "rivals")
    rivals = {}
    for name, solver in (solvers or {}).items():
        if not isinstance(name, str) or not name.strip():
            raise must_be("A rival's name", "text", name, "rivals")
        if name in (PLAIN, ACCELERATED, *RIVALS):
            raise ProblemError(f"The race already has a lane {name!r}. Give yours another name.", "rivals")
        if not callable(solver):
            raise must_be(
                f"The rival {excerpt(name)}", "a function solver(fun, bounds, seed)", solver, "rivals"
            )
        rivals[name] = Rival(partial(run_user_solver, solver), ABOUT_USER_SOLVER)
    return rivals
