"""Notices a problem that has no optimum only because nobody said x >= 0."""

from collections.abc import Callable
from math import inf, isinf

from explorer.problem.compiled import CompiledProblem
from explorer.problem.errors import Fix, ProblemError, ProblemWarning, collected_warnings
from explorer.problem.model import Problem, compiled, objective_of
from explorer.problem.progress import Report, unwatched
from explorer.solver.solution import Solution
from explorer.solver.solve import brief_solution

#: A value has run away if nothing bounds it, and it is this many times what positive values give.
RUNAWAY = 1e6

Solver = Callable[[CompiledProblem, Report], Solution]


def with_signs(
    problem: Problem, report: Report = unwatched, solve: Solver = brief_solution
) -> tuple[Problem, Solution] | None:
    """The problem with the missing signs as its last constraint, and its solution, if that has an optimum.

    A variable with a lower bound, or said to be free, gets none.
    """
    model = compiled(problem)
    ends, free = zip(model.variables, model.bounds.clip, strict=True), model.reading.free
    names = [name for name, (low, high) in ends if low == -inf and high > 0 and name not in free]
    if not names or not model.typed:
        return None
    own = solve(model, report)
    is_negative = any(x < 0 and name in names for name, x in zip(model.variables, own.x or (), strict=False))
    if own.status != "unbounded" and not (is_negative and _runs_away(own, 1.0)):
        return None
    try:
        with collected_warnings():
            signed = problem.replace(subject_to=[*problem.subject_to, f"{', '.join(names)} >= 0"])
    except ProblemError:  # it was at a limit of size
        return None
    solution = solve(compiled(signed), report)
    if solution.optimum is None or solution.status not in ("proven", "found") or _runs_away(solution, 1.0):
        return None
    return (signed, solution) if own.status == "unbounded" or _runs_away(own, solution.optimum) else None


def _runs_away(solution: Solution, usual: float) -> bool:
    score = solution.sign * (solution.value or 0.0)
    return solution.status == "found" and isinf(solution.bound) and score > RUNAWAY * max(1.0, abs(usual))


def missing_signs(
    problem: Problem, report: Report = unwatched, solve: Solver = brief_solution
) -> ProblemWarning | None:
    """A warning that gives the optimum with the signs, and whose fix adds them."""
    fixes = (warning.fix for warning in compiled(problem).warnings)
    is_doubtful = any(fix and not (fix.ignored or fix.sense) for fix in fixes)  # that is to be mended first
    if is_doubtful or not (found := with_signs(problem, report, solve)):
        return None
    signed, solution = found
    bound, finding = signed.subject_to[-1], solution.describe()
    caveat = f"With {bound}, {finding[0].lower()}{finding[1:]}"
    message = f"Negative values are allowed, since nothing says '{bound}'. {caveat} If that is meant, add it."
    constraints = tuple(entry.named for entry in compiled(signed).reading.entries)
    fix = Fix(f"Add {bound}", str(objective_of(problem)), constraints)
    return ProblemWarning(message, "constraints", fix, caveat.replace(">=", "≥"))
