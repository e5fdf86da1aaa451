"""Conditions in normal form: plain comparisons joined by `and` and `or`, with no `not` and no chain."""

from collections.abc import Iterable

from explorer.problem.operators import NEGATED
from explorer.problem.tree import Apply, Compare, Node


def normal_form(condition: Node, negated: bool = False) -> Node:
    """It is true, false and undefined at the same points as `condition`, or else as its negation."""
    if isinstance(condition, Compare):
        parts: Iterable[Node] = (
            Compare(((left,), (right,)), (NEGATED[relation] if negated else relation,))
            for left, relation, right in condition.pairs()
        )
        return joined("or" if negated else "and", parts)
    assert isinstance(condition, Apply)
    if condition.name == "not":
        return normal_form(condition.args[0], not negated)
    joint = "and" if (condition.name == "and") != negated else "or"
    return joined(joint, (normal_form(part, negated) for part in condition.args))


def conjuncts(condition: Node) -> tuple[Node, ...]:
    """A condition in normal form as those that must all hold, each a plain comparison or an `or`."""
    return _operands("and", condition)


def sides(comparison: Compare) -> tuple[Node, str, Node]:
    [pair] = comparison.pairs()
    return pair


def difference(left: Node, right: Node) -> Node:
    return Apply("+", (left, Apply("neg", (right,))))


def _operands(joint: str, condition: Node) -> tuple[Node, ...]:
    return condition.args if isinstance(condition, Apply) and condition.name == joint else (condition,)


def joined(joint: str, parts: Iterable[Node]) -> Node:
    flat = tuple(operand for part in parts for operand in _operands(joint, part))
    return flat[0] if len(flat) == 1 else Apply(joint, flat)
