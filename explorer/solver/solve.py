"""`solve`: the true optimum, with a proof where one can be had. docs/solver.md gives the method."""

from collections.abc import Hashable
from functools import lru_cache
from importlib.util import find_spec
from math import inf
from weakref import WeakKeyDictionary

import numpy as np

from explorer.problem.compiled import CompiledProblem
from explorer.problem.model import Problem, compiled
from explorer.problem.progress import Report, unwatched
from explorer.solver.check import checked
from explorer.solver.exact import exact_claim
from explorer.solver.model import Model
from explorer.solver.nonlinear import solve_nonlinear
from explorer.solver.sampling import evolve
from explorer.solver.solution import Solution, without_point

#: Limits on work, which is counted and not timed, so that everyone gets the same answer. The full one
#: takes about two seconds. The brief one is for what must not be kept waiting.
FULL_EFFORT, BRIEF_EFFORT = 30_000_000, 1_500_000
MOST_WITHOUT_HIGHS = 3  # HiGHS, which a browser's Python lacks, is never asked about so few
WORK_PER_PYTHON_CALL = 3_000
REMEMBERED = 256  # problems
FINAL = ("proven", "unbounded", "infeasible")

_of_functions: WeakKeyDictionary[CompiledProblem, dict[int, Solution]] = WeakKeyDictionary()


def solve(problem: Problem) -> Solution:
    """The optimum of `problem`, as far as it can be shown. It does not use Wolfe's lattice."""
    return solution_of(compiled(problem))


def solution_of(problem: CompiledProblem, report: Report = unwatched) -> Solution:
    """Every statement about a problem's optimum comes from this. `report` may raise to stop it."""
    if problem.typed and (brief := brief_solution(problem, report)).status in FINAL:
        return brief
    return _remembered(problem, FULL_EFFORT, report)


def brief_solution(problem: CompiledProblem, report: Report = unwatched) -> Solution:
    """What a twentieth of the effort shows. If its status is one of `FINAL`, it is the solution."""
    return _remembered(problem, BRIEF_EFFORT, report)


def forget_solutions() -> None:
    """So that a problem can be timed more than once."""
    _of_formulas.cache_clear()


@lru_cache(REMEMBERED)
def _of_formulas(*key: Hashable) -> dict[int, Solution]:
    """The place for a typed problem's solutions, by effort."""
    return {}


def _remembered(problem: CompiledProblem, effort: int, report: Report) -> Solution:
    """Solutions of typed problems are shared. One with a Python function stays with its problem."""
    key = problem.objective, problem.constraints, problem.variables, problem.integers, problem.sign
    known = _of_formulas(*key) if problem.typed else _of_functions.setdefault(problem, {})
    return known.get(effort) or known.setdefault(effort, _solve(problem, effort, report))


def _solve(problem: CompiledProblem, effort: int, report: Report) -> Solution:
    with np.errstate(all="ignore"):
        if not problem.typed:
            return _sampled(problem, effort, report)
        highs = len(problem.variables) > MOST_WITHOUT_HIGHS and bool(find_spec("highspy"))
        if claim := exact_claim(problem, effort, highs, lambda: report(0.0)):
            solution = checked(Model(problem), claim)
            if solution.status in FINAL or (solution.x and not claim.exhaustive):
                return solution
        return solve_nonlinear(problem, effort, report)


def _sampled(problem: CompiledProblem, effort: int, report: Report) -> Solution:
    """A Python function can only be called, so there is nothing to check and nothing to prove."""
    names, sign = problem.variables, problem.sign
    if any(low > high for low, high in problem.bounds.clip):
        return without_point(problem, "infeasible", -inf)
    if (x := evolve(problem, effort // WORK_PER_PYTHON_CALL, lambda: report(0.0))) is None:
        return without_point(problem, "unknown", inf)
    return Solution("found", problem.f(*x) + 0.0, tuple(x.tolist()), sign * inf, True, names, sign)
