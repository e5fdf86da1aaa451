"""Normal forms of trees.

That of a condition is plain comparisons joined by `and` and `or`, with no `not` and no chain. That of a
formula is a sum of terms, each with a constant factor: 2(x − y²/4) + 3 is 2 · x − ½ · y² + 1 · 3.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import filterfalse
from math import prod
from typing import TypeVar

from explorer.problem.operators import NEGATED
from explorer.problem.tree import Apply, Compare, Node, names_in

Factor = TypeVar("Factor", float, Fraction)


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


def linear_terms(
    node: Node, factor: Factor, value_of: Callable[[Node], Factor]
) -> Iterator[tuple[Factor, Node]]:
    """Pairs of a factor and a term, whose products add up to factor · node.

    A term is a constant, a variable, or something that is not linear in its parts. `value_of` gives the
    number for a tree without variables, and so decides between floats and exact fractions.
    """
    match node:
        case Apply("neg" | "+" as name, parts) if names_in(node):
            for part in parts:
                yield from linear_terms(part, factor if name == "+" else -factor, value_of)
        case Apply("/", (top, bottom)) if names_in(top) and not names_in(bottom) and (by := value_of(bottom)):
            yield from linear_terms(top, factor / by, value_of)
        case Apply("*", parts) if varying := tuple(filter(names_in, parts)):
            factor = prod(map(value_of, filterfalse(names_in, parts)), start=factor)
            if len(varying) == 1:
                yield from linear_terms(varying[0], factor, value_of)
            else:
                yield factor, Apply("*", varying)
        case _:
            yield factor, node
