"""A formula as a sum of terms, each with a constant factor: 2(x − y²/4) + 3 is 2 · x − ½ · y² + 1 · 3."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import TypeVar

from explorer.problem.tree import Apply, Node, names_in

Factor = TypeVar("Factor", float, Fraction)


def linear_terms(
    node: Node,
    factor: Factor,
    value_of: Callable[[Node], Factor],
    checked: Callable[[Factor], Factor] = lambda factor: factor,
) -> Iterator[tuple[Factor, Node]]:
    """Pairs of a factor and a term, whose products add up to factor · node.

    A term is a constant, a variable, or something that is not linear in its parts. `value_of` gives the
    number for a tree without variables, and so decides between floats and exact fractions. Each factor on
    the way goes through `checked`, which may raise.
    """

    def split(node: Node, factor: Factor) -> Iterator[tuple[Factor, Node]]:
        match node:
            case _ if not names_in(node):
                yield factor, node
            case Apply("neg", (inner,)):
                yield from split(inner, -factor)
            case Apply("+", parts):
                for part in parts:
                    yield from split(part, factor)
            case Apply("/", (top, bottom)) if not names_in(bottom) and (divisor := value_of(bottom)):
                yield from split(top, checked(factor / divisor))
            case Apply("*", parts):
                varying = []
                for part in parts:
                    if names_in(part):
                        varying.append(part)
                    else:
                        factor = checked(factor * value_of(part))
                if len(varying) == 1:
                    yield from split(varying[0], factor)
                else:
                    yield factor, Apply("*", tuple(varying))
            case _:
                yield factor, node

    return split(node, checked(factor))
