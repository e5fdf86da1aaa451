"""A problem's constraints as rows, one for each comparison, and what can be said of a row."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf
from sys import float_info
from typing import NamedTuple

from explorer.problem import numerals
from explorer.problem.compiled import CompiledProblem
from explorer.problem.logic import conjuncts, difference, normal_form, sides
from explorer.problem.tree import Apply, Compare, Node
from explorer.solver.solution import DIGITS, digits_for

Range = tuple[float, float]


class Exact(float):
    """A float that remembers the fraction from which it was rounded."""

    fraction: Fraction


def exact(fraction: Fraction | float) -> float:
    if not isinstance(fraction, Fraction):
        return fraction
    if abs(fraction) > float_info.max:
        return inf if fraction > 0 else -inf
    number = Exact(fraction)
    number.fraction = fraction
    return number


def decimal(value: float) -> str:
    """Only an exact number gets more than six digits, or a long whole part."""
    if isinstance(value, Exact):
        return numerals.decimal(value, digits_for(value))
    return numerals.decimal(value, DIGITS, (1e-4, 1e11))


def number(value: float) -> str:
    """0.25; or 1/4 = 0.25 and 10/3 ≈ 3.33333, where a readable fraction is known."""
    text = decimal(value)
    if not isinstance(value, Exact) or value.fraction.denominator == 1 or len(str(value.fraction)) > 15:
        return text
    sign = "=" if Fraction(f"{value:.6g}") == value.fraction else "≈"
    return f"{str(value.fraction).replace('-', '−')} {sign} {text}"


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
