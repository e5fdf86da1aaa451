"""Equalities, which a lattice meets only by luck, and the bands that can stand in for them."""

from collections.abc import Iterator
from math import inf

from explorer.problem.compiled import CompiledProblem
from explorer.problem.errors import ProblemError, excerpt
from explorer.problem.logic import conjuncts, difference, normal_form, sides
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
        raise ProblemError(f"A band's width must be a positive number, not {excerpt(width)}.", "band")
    if not equalities(model):
        raise ProblemError("There is no equality in real variables to widen to a band.", "band")

    def rewritten(entry: Constraint) -> Iterator[str]:
        parts = [part for tree in entry.trees for part in conjuncts(normal_form(tree))]
        gaps = [_difference(model, part) for part in parts]
        if not any(gaps):
            yield entry.named
            return
        for part, gap in zip(parts, gaps, strict=True):
            band = Compare(((Apply("abs", (gap,)),), (Number(width),)), ("<=",)) if gap else part
            yield entry._replace(text=to_text(band)).named

    entries = iter(model.reading.entries)
    given = problem.subject_to
    changed = problem.replace(
        description=WIDENED.format(width),
        subject_to=[
            new for old in given for new in (rewritten(next(entries)) if isinstance(old, str) else [old])
        ],
    )
    return changed if changed.variables == model.variables else changed.replace(variables=model.variables)


def _difference(problem: CompiledProblem, condition: Node) -> Node | None:
    if not isinstance(condition, Compare) or condition.relations != ("=",):
        return None
    left, _, right = sides(condition)
    return (
        difference(left, right)
        if names_in(condition) & (set(problem.variables) - set(problem.integer_names))
        else None
    )
