"""Equalities, which a lattice meets only by luck, and the bands that can stand in for them."""

from collections.abc import Iterator
from math import inf

from explorer.problem.compiled import CompiledProblem
from explorer.problem.errors import ProblemError, excerpt
from explorer.problem.formula import read
from explorer.problem.logic import conjuncts, difference, normal_form, sides
from explorer.problem.model import Problem, compiled
from explorer.problem.text import to_text
from explorer.problem.tree import Apply, Compare, Node, Number, names_in


def equalities(problem: CompiledProblem) -> list[Node]:
    """The left side less the right of each equality that must hold and has a real variable in it."""
    return [each for condition in problem.bounds.remaining if (each := _difference(problem, condition))]


def widened(problem: Problem, width: float) -> Problem:
    """`problem` with |a − b| ≤ `width` for each such a = b. Its other constraints keep their text."""
    model = compiled(problem)
    if not 0 < width < inf:
        raise ProblemError(f"A band's width must be a positive number, not {excerpt(width)}.", "band")
    if not equalities(model):
        raise ProblemError("There is no equality in real variables to widen to a band.", "band")

    def rewritten(text: str) -> Iterator[str]:
        nodes = read(None, [text], model.variables).constraints
        if not any(_difference(model, part) for node in nodes for part in conjuncts(normal_form(node))):
            yield text
            return
        for part in (part for node in nodes for part in conjuncts(normal_form(node))):
            gap = _difference(model, part)
            yield to_text(Compare(((Apply("abs", (gap,)),), (Number(width),)), ("<=",)) if gap else part)

    given = problem.subject_to
    changed = problem.replace(
        subject_to=[new for old in given for new in (rewritten(old) if isinstance(old, str) else [old])]
    )
    return changed if changed.variables == model.variables else changed.replace(variables=model.variables)


def _difference(problem: CompiledProblem, condition: Node) -> Node | None:
    if not isinstance(condition, Compare) or condition.relations != ("=",):
        return None
    left, _, right = sides(condition)
    return difference(left, right) if names_in(condition) - set(problem.integer_names) else None
