"""A problem's constraints as rows, one for each comparison, and what can be said of a row."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from math import isfinite
from typing import Any, NamedTuple

from explorer.problem.compiled import CompiledProblem
from explorer.problem.logic import conjuncts, difference, normal_form, sides
from explorer.problem.text import printed
from explorer.problem.tree import Apply, Compare, Node, names_in
from explorer.solver.linear import ZERO, as_form
from explorer.solver.why.tables import Exact, exact, number, unrounded

Range = tuple[float, float]

TOO_LARGE = "the problem is too large to work it out exactly"


class Comparison(NamedTuple):
    left: Node
    relation: str
    right: Node
    name: str | None
    #: The condition that must hold: the comparison itself, or the `or` that it is part of.
    condition: Node

    @property
    def node(self) -> Compare:
        return Compare(((self.left,), (self.right,)), (self.relation,))

    @property
    def excess(self) -> Node:
        return difference(self.left, self.right)

    @property
    def side(self) -> int:
        """side · excess ≤ 0 where it holds, so that a higher right side loosens it if this is 1."""
        return -1 if ">" in self.relation else 1

    @property
    def strict(self) -> bool:
        return self.relation in ("<", ">", "!=")

    @property
    def plain(self) -> bool:
        """Whether it offers no choice of cases, as an `or` and ≠ do."""
        return isinstance(self.condition, Compare) and self.relation != "!="


def comparisons_of(problem: CompiledProblem) -> list[Comparison]:
    """In the order written. 0 <= x, y <= 5 makes four."""
    names = problem.constraint_names or (None,) * len(problem.constraints)
    return [
        Comparison(*sides(leaf), name, condition)
        for name, constraint in zip(names, problem.constraints, strict=True)
        for condition in conjuncts(normal_form(constraint))
        for leaf in _leaves(condition)
    ]


def _leaves(condition: Node) -> Iterator[Compare]:
    if isinstance(condition, Compare):
        yield condition
    elif isinstance(condition, Apply):
        for part in condition.args:
            yield from _leaves(part)


class Price(NamedTuple):
    """The slope of the optimal value in a row's right side, or else the `reason` that there is none."""

    value: float | None = None
    range: Range | None = None
    reason: str = ""


@dataclass(frozen=True)
class Constraint:
    """One comparison of a problem. docs/why.md defines the terms."""

    name: str | None
    text: str
    slack: float | None = None
    price: float | None = None
    range: Range | None = None
    sentence: str = ""
    #: None for a Python function.
    comparison: Comparison | None = field(default=None, repr=False, compare=False)

    @property
    def binding(self) -> bool:
        return self.slack == 0

    @property
    def label(self) -> str:
        text = printed(self.comparison.node) if self.comparison else self.text
        if self.comparison and self.comparison.condition != self.comparison.node:
            text += " (in an “or”)"
        return f"{self.name}: {text}" if self.name else text

    def to_dict(self) -> dict[str, Any]:
        keys = "name", "text", "slack", "binding", "price", "range", "sentence"
        fraction = str(self.price.fraction) if isinstance(self.price, Exact) else None
        return {key: getattr(self, key) for key in keys} | {"fraction": fraction}


def constant_term(node: Node) -> Fraction:
    """The 3 of 2y + 3. A price's range is that of this term of the right side."""
    if form := as_form(node, sorted(names_in(node))):
        return form[-1]
    terms = node.args if isinstance(node, Apply) and node.name == "+" else ()
    return sum(map(constant_term, terms), ZERO)


def sentence(row: Comparison, slack: float | None, price: Price) -> str:
    """Where only the left side is a number, as in 0 ≤ x, it speaks of that number."""
    if price.value is None:
        return f"no price: {price.reason}"
    ends, side = price.range, "right"
    change = f"one more unit of {row.name}" if row.name else "one more on the right"
    if names_in(row.right) and not names_in(row.left):
        side, change = "left", "one less on the left"
        total = constant_term(row.left) + constant_term(row.right)
        ends = ends and (exact(total - unrounded(ends[1])), exact(total - unrounded(ends[0])))
    if slope := unrounded(price.value):
        effect = f"{'adds' if slope > 0 else 'takes away'} {number(exact(max(slope, -slope)))}"
        return f"{change} {effect}, {span(*ends) if ends else 'at the margin'}"
    state = "slack" if slack and slack > 0 else "another case holds" if slack else "binding"
    if not ends:
        return f"{state}, and its price is 0"
    return f"{state}: the price stays 0 with the {side} side {span(*ends)}"


def span(low: float, high: float) -> str:
    if isfinite(low):
        return f"from {number(low)} to {number(high)}" if isfinite(high) else f"from {number(low)} up"
    return f"up to {number(high)}" if isfinite(high) else "at any value"
