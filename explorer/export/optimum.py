"""What `wolfe-explorer solve` prints: the true optimum as text or as JSON, perhaps with the reasons why."""

import json
from math import inf
from typing import TYPE_CHECKING, Any

from explorer.engine.outcome import finding
from explorer.export.table import paragraphs, printable, solution_fields
from explorer.problem.errors import collected_warnings
from explorer.problem.model import Problem, compiled, objective_of
from explorer.solver.reference import dispute
from explorer.solver.signs import missing_signs, with_signs
from explorer.solver.solve import solution_of

if TYPE_CHECKING:
    from explorer.solver.why.explain import Explanation


def optimum_text(problem: Problem, why: bool) -> str:
    return "\n".join(_text(each, why) for each in _senses(problem))


def optimum_json(problem: Problem, why: bool) -> str:
    fields, *others = (_fields(each, why) for each in _senses(problem))
    if others:
        fields["other_sense"] = others[0]
    return json.dumps(fields, allow_nan=False) + "\n"


def caveats(problem: Problem) -> list[str]:
    """What must be said beside the optimum."""
    warnings = (*compiled(problem).warnings, missing_signs(problem, solve=solution_of))
    return [warning.caveat for warning in warnings if warning and warning.caveat]


def _senses(problem: Problem) -> list[Problem]:
    """The problem, and its opposite too if its text asks for the maximum and the minimum."""
    if not compiled(problem).reading.has_both_senses:
        return [problem]
    other = "maximize" if problem.minimize else "minimize"
    with collected_warnings():
        return [problem, problem.replace(**{other: objective_of(problem)})]


def _explanation(problem: Problem) -> "Explanation":
    from explorer.solver.why.explain import explain  # here, or every command would wait for it

    return explain(problem)


def _fields(problem: Problem, why: bool) -> dict[str, Any]:
    solution = solution_of(compiled(problem))
    fields = solution_fields(solution)
    fields |= {"attained": solution.attained, "variables": problem.variables, "reason": solution.reason}
    if said := caveats(problem):
        fields["caveats"] = said
    if signed := with_signs(problem, solve=solution_of):
        fields["with_signs"] = solution_fields(signed[1])
    if why:
        fields["why"] = _explanation(problem).to_dict()
    return fields


def _text(problem: Problem, why: bool) -> str:
    solution = solution_of(compiled(problem))
    disputed = dispute(compiled(problem), solution, -inf)
    lines = [*caveats(problem), disputed or "", f"Status: {solution.status}"]
    if why:
        return f"{paragraphs(problem, lines)}\n{printable(str(_explanation(problem)))}\n"
    return paragraphs(problem, [finding(problem, solution), *lines])
