"""A problem's typed constraints as the separate conditions that a picture draws, names and moves."""

from collections.abc import Iterator
from typing import NamedTuple

from explorer.problem.compiled import CompiledProblem
from explorer.problem.logic import conjuncts, normal_form, sides
from explorer.problem.operators import MIRRORED
from explorer.problem.text import printed
from explorer.problem.tree import Apply, Compare, Node, names_in

LONGEST_LABEL = 34  # characters


class Condition(NamedTuple):
    #: A plain comparison, with any constant side on the right, or an `or`.
    node: Node
    #: The constraint that it is a part of, by its place among them.
    constraint: int


def conditions_of(problem: CompiledProblem) -> list[Condition]:
    """Those that must all hold."""
    return [
        Condition(_turned(part) if isinstance(part, Compare) else part, index)
        for index, constraint in enumerate(problem.constraints)
        for part in conjuncts(normal_form(constraint))
    ]


def comparisons(condition: Node) -> Iterator[Compare]:
    """Those that a condition in normal form joins."""
    if isinstance(condition, Apply):
        for part in condition.args:
            yield from comparisons(part)
    elif isinstance(condition, Compare):
        yield _turned(condition)


def _turned(comparison: Compare) -> Compare:
    left, relation, right = sides(comparison)
    return comparison if names_in(left) else Compare(((right,), (left,)), (MIRRORED[relation],))


def label(node: Node) -> str:
    text = printed(node)
    return text if len(text) <= LONGEST_LABEL else f"{text[: LONGEST_LABEL - 13]}…{text[-12:]}"
