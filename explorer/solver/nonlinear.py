"""A typed problem that is not linear: branch and bound, and what to make of where it ends."""

from collections.abc import Callable
from dataclasses import replace
from math import inf

import numpy as np

from explorer.problem.operators import Array
from explorer.problem.program import Program
from explorer.problem.tree import Number
from explorer.solver.attainment import is_attained
from explorer.solver.branching import OVERHEAD, BranchAndBound
from explorer.solver.curves import is_unbounded
from explorer.solver.model import Model
from explorer.solver.polish import Candidate, Polisher
from explorer.solver.sampling import evolve
from explorer.solver.solution import GAP, Solution, closes, solution_at, without_point

#: After this much work without a bound, it asks whether there is none.
DOUBTING_WORK = 600_000


def solve_nonlinear(
    model: Model, effort: int, report: Callable[[float], None], hint: Candidate | None = None
) -> Solution:
    problem, search = model.problem, BranchAndBound(model)
    search.offer(hint)
    points: list[Array] = []

    def pause() -> None:
        report(min(1.0, search.work / effort))

    for work in (min(DOUBTING_WORK, effort // 2), effort // 10, effort):
        search.run(work, pause)
        if search.incumbent and search.bound > 1e12 * max(1.0, min(abs(search.score), 1e3)):
            points.append(search.incumbent.x)
            if is_unbounded(model, points):
                return without_point(problem, "unbounded", witness=tuple(points[0].tolist()))
        if closes(search.score, search.bound, GAP / 2):
            search.run(min(effort, search.work + DOUBTING_WORK), pause)
            break
    else:
        tries = effort * 80 // (10 * OVERHEAD * (model.cost // 10 + 10))
        if search.waiting and (found := evolve(problem, min(tries, 50_000), pause)):
            search.polish(found.x, np.abs(found.x) / 100)

    if not search.incumbent:
        if search.bound == -inf and _is_empty(model, effort, pause):
            return without_point(problem, "infeasible")
        return without_point(problem, "unknown", search.bound if search.bound > -inf else inf)
    if not search.is_polished:
        search.polish(search.incumbent.x, np.abs(search.incumbent.x) / 100)
    best = _tidied(model, search.incumbent)
    slopes = model.slopes(model.graph.values(best.x[:, None], model.gradient_order), 1)[0]
    attained = is_attained(model, best)
    return solution_at(problem, best.x, best.score, search.bound, attained, np.abs(slopes).sum())


def _is_empty(model: Model, effort: int, pause: Callable[[], None]) -> bool:
    """Given that no point of S has a value of f: whether that is because S has no point."""
    zero = Number(0.0)
    code = replace(model.problem.code, objective=Program(zero, model.problem.variables))
    search = BranchAndBound(Model(replace(model.problem, objective=zero, code=code)))
    search.run(effort // 4, pause)
    return search.bound == -inf


def _tidied(model: Model, best: Candidate) -> Candidate:
    """350 for 349.99999999999994, where that is in S and as good."""
    for decimals in (0, 3, 6, 9):
        x = np.round(best.x, decimals) + 0.0
        if (x == best.x).all():
            break
        if (np.abs(x - best.x) <= 1e-4 * np.maximum(1, np.abs(x))).all():
            found = Polisher(model, x).restored(x, corrections=0)
            if found and found.score >= best.score - 1e-14 * abs(best.score):
                return found
    return best
