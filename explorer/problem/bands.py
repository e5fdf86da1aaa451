"""Equalities, which a lattice meets only by luck, and the bands that can stand in for them."""

from math import inf

from explorer.problem.compiled import CompiledProblem
from explorer.problem.errors import ProblemError, must_be
from explorer.problem.logic import conjuncts, difference, normal_form
from explorer.problem.model import Problem, compiled
from explorer.problem.reading import Constraint
from explorer.problem.text import to_text
from explorer.problem.tree import Apply, Compare, Node, Number, names_in

#: The description by which a widened problem is known, so that its optimum is not called the true one.
WIDENED = "Each equality is widened to a band of ±{:g}, so that the lattice can meet it."


def equalities(problem: CompiledProblem) -> list[Node]:
    """The left side less the right of each equality that must hold and has a real variable in it."""
    return [each for condition in problem.bounds.remaining if (each := _difference(problem, condition))]


def widened(problem: Problem, width: float) -> Problem:
    """`problem` with |a − b| ≤ `width` for each such a = b. Its other constraints keep their text."""
    model = compiled(problem)
    if not 0 < width < inf:
        raise must_be("A band's width", "a positive number", width, "band")
    if not equalities(model):
        raise ProblemError("There is no equality in real variables to widen to a band.", "band")

    entries, constraints = iter(model.reading.entries), list[object]()
    for given in problem.subject_to:
        constraints += _rewritten(model, next(entries), width) if isinstance(given, str) else [given]
    changed = problem.replace(description=WIDENED.format(width), subject_to=constraints)
    return changed if changed.variables == model.variables else changed.replace(variables=model.variables)


def _rewritten(problem: CompiledProblem, entry: Constraint, width: float) -> list[str]:
    parts = [part for tree in entry.trees for part in conjuncts(normal_form(tree))]
    bands = list(parts)
    for index, part in enumerate(parts):
        if gap := _difference(problem, part):
            bands[index] = Compare(((Apply("abs", (gap,)),), (Number(width),)), ("<=",))
    return [entry.named] if bands == parts else [entry._replace(text=to_text(each)).named for each in bands]


def _difference(problem: CompiledProblem, condition: Node) -> Node | None:
    reals = set(problem.variables).difference(problem.integer_names)
    match condition:
        case Compare(((left,), (right,)), ("=",)) if names_in(condition) & reals:
            return difference(left, right)
    return None
