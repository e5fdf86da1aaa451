"""What a formula is once it has been read: a tree of immutable nodes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product

#: Which way each relation points.
DIRECTION = {"<": 1, "<=": 1, ">": -1, ">=": -1, "=": 0, "!=": 0}


@dataclass(frozen=True)
class Number:
    """A finite number that is not negative; a minus sign is an `Apply("neg")`."""

    value: float


@dataclass(frozen=True)
class Constant:
    """`pi` or `e`."""

    name: str


@dataclass(frozen=True)
class Variable:
    name: str


@dataclass(frozen=True)
class Apply:
    """An operator or function with its arguments.

    `+`, `*`, `and` and `or` take two or more, from left to right, so that a long sum is not a deep
    tree; a − b is `+` of a and `neg` b. `/` and `^` take two, `neg` and `not` one, `if` a condition
    and two values. Any other name is a key of `functions.FUNCTIONS`.
    """

    name: str
    args: tuple[Node, ...]


@dataclass(frozen=True)
class Compare:
    """A chain of comparisons whose sides may be lists, such as 0 <= x, y < 1.

    Each relation is one of `<`, `<=`, `>`, `>=`, `=`, `!=`.
    """

    sides: tuple[tuple[Node, ...], ...]
    relations: tuple[str, ...]

    def pairs(self) -> Iterator[tuple[Node, str, Node]]:
        """The plain comparisons that must all hold."""
        for lefts, relation, rights in zip(self.sides, self.relations, self.sides[1:], strict=False):
            for left, right in product(lefts, rights):
                yield left, relation, right


Node = Number | Constant | Variable | Apply | Compare


def walk(node: Node) -> Iterator[Node]:
    """`node` and everything inside it."""
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        if isinstance(node, Apply):
            pending.extend(node.args)
        elif isinstance(node, Compare):
            pending.extend(item for side in node.sides for item in side)


def names_in(node: Node) -> set[str]:
    """The variables that `node` depends on."""
    return {part.name for part in walk(node) if isinstance(part, Variable)}


def signed_number(value: float) -> Node:
    return Apply("neg", (Number(-value),)) if value < 0 else Number(abs(value))


def substituted(node: Node, values: Mapping[str, Node]) -> Node:
    """`node` with each variable that `values` names replaced by its tree."""
    match node:
        case Variable(name):
            return values.get(name, node)
        case Apply(name, args) if values:
            return Apply(name, tuple([substituted(arg, values) for arg in args]))
        case Compare(sides, relations) if values:
            changed = [tuple([substituted(item, values) for item in side]) for side in sides]
            return Compare(tuple(changed), relations)
    return node
