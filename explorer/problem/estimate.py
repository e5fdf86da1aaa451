"""A formula rearranged for speed in single precision, with a bound on what that does to its value.

Terms are regrouped by their variables, so that on a grid x² + y − 11 takes one pass over the points and
not two. Interval arithmetic over a box bounds each part's size and rounding error, and shows that the
formula is defined throughout. Where it cannot, `NoEstimate` is raised.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import groupby
from typing import NamedTuple

from explorer.problem.bounds import Interval
from explorer.problem.compiler import LARGEST_UNROLLED_POWER
from explorer.problem.linear_terms import linear_terms
from explorer.problem.program import constant_value
from explorer.problem.tree import Apply, Constant, Node, Number, Variable, names_in

SINGLE_ERROR = 2.0**-23  # twice the relative error of one operation
FUNCTION_ROUNDINGS = 16  # NumPy's single-precision functions stay within 4 units in the last place
#: Sizes that keep well clear of overflow and underflow. Constants are held to the square roots of these.
LARGEST, SMALLEST = 1e30, 1e-30

#: Rising functions, each with the steepest slope that it has between two numbers.
RISING: dict[str, tuple[Callable[[float], float], Callable[[float, float], float]]] = {
    "exp": (math.exp, lambda low, high: math.exp(high)),
    "log": (math.log, lambda low, high: 1 / low),
    "atan": (math.atan, lambda low, high: 1),
    "tanh": (math.tanh, lambda low, high: 1),
}


class NoEstimate(Exception):
    """The formula may be undefined, jump or overflow in the box, or uses a function with no rule here."""


class Estimate(NamedTuple):
    """`node` stands for a formula. Worked out in either form and either precision, the value lies
    between `low` and `high`, and within `error` of the true one."""

    node: Node
    variables: int  # one bit for each that it depends on
    low: float
    high: float
    error: float

    @property
    def size(self) -> float:
        return max(-self.low, self.high)


def rounded(
    node: Node, variables: int, low: float, high: float, error: float = 0, times: int = 1
) -> Estimate:
    """The estimate after `times` more roundings, none of which changes a sign."""
    slip = times * SINGLE_ERROR
    low, high = low - slip * abs(low), high + slip * abs(high)
    if not (low > -LARGEST and high < LARGEST and error < LARGEST):
        raise NoEstimate
    low = 0 if 0 < low < SMALLEST else min(low, -SMALLEST) if low < 0 else low
    high = 0 if -SMALLEST < high < 0 else max(high, SMALLEST) if high > 0 else high
    return Estimate(node, variables, low, high, error + slip * max(-low, high) + SMALLEST)


def number(value: float) -> Estimate:
    return rounded(Number(value), 0, value, value)


def negative(part: Estimate) -> Estimate:
    node = part.node.args[0] if is_negated(part) else Apply("neg", (part.node,))  # type: ignore[union-attr]
    return Estimate(node, part.variables, -part.high, -part.low, part.error)


def is_negated(part: Estimate) -> bool:
    return isinstance(part.node, Apply) and part.node.name == "neg"


def grouped(terms: Sequence[Estimate]) -> list[Estimate]:
    """The sums of the terms that share their variables, those in the last variable last."""
    ordered = sorted(terms, key=lambda term: (term.variables, is_negated(term)))
    return [_added(list(group)) for _, group in groupby(ordered, lambda term: term.variables)]


def total(terms: Sequence[Estimate]) -> Estimate:
    """The sum, regrouped. Its bounds hold for any order of adding."""
    return _added(terms)._replace(node=_added(grouped(terms)).node)


def _added(terms: Sequence[Estimate]) -> Estimate:
    if len(terms) == 1:
        return terms[0]
    if all(map(is_negated, terms)):  # the sign moves outwards, where it is usually free
        return negative(_added([*map(negative, terms)]))
    slip = len(terms) * SINGLE_ERROR
    return rounded(
        Apply("+", tuple(term.node for term in terms)),
        reduce(int.__or__, (term.variables for term in terms)),
        sum(term.low - slip * abs(term.low) for term in terms),
        sum(term.high + slip * abs(term.high) for term in terms),
        sum(term.error + slip * term.size for term in terms),
    )


def _product(factors: Sequence[Estimate]) -> Estimate:
    if math.prod(max(1, factor.size) for factor in factors) >= LARGEST:  # some order might overflow
        raise NoEstimate
    ordered = sorted(factors, key=lambda factor: factor.variables)
    result, node = ordered[0], Apply("*", tuple(factor.node for factor in ordered))
    for factor in ordered[1:]:
        ends = [a * b for a in (result.low, result.high) for b in (factor.low, factor.high)]
        error = result.error * factor.size + factor.error * result.size
        result = rounded(node, result.variables | factor.variables, min(ends), max(ends), error)
    return result


def _reciprocal(part: Estimate) -> Estimate:
    least = max(part.low, -part.high)
    if least <= 0:
        raise NoEstimate
    node = Apply("/", (Number(1.0), part.node))
    return rounded(node, part.variables, 1 / part.high, 1 / part.low, part.error / least**2)


def _whole_power(base: Estimate, times: int) -> Estimate:
    ends = [base.low**times, base.high**times] + [0] * (base.low < 0 < base.high)
    node = Apply("^", (base.node, Number(times)))
    error = times * base.size ** (times - 1) * base.error
    return rounded(node, base.variables, min(ends), max(ends), error, times)


def _function(name: str, part: Estimate) -> Estimate:
    low, high, error = part.low, part.high, part.error
    if name in ("sin", "cos") and part.size < 1e4:
        low, high = -1, 1
    elif name == "abs":
        low, high = max(low, -high, 0), part.size
    elif name == "sqrt" and low >= 0:
        low, high, error = low**0.5, high**0.5, error / max(error, 4 * low) ** 0.5
    elif name in RISING and (name != "log" or low > 0):
        function, slope = RISING[name]
        low, high, error = function(low), function(high), error * slope(low, high)
    else:
        raise NoEstimate
    return rounded(Apply(name, (part.node,)), part.variables, low, high, error, FUNCTION_ROUNDINGS)


def _exponential(terms: Sequence[Estimate]) -> list[Estimate]:
    """The factors of e to the sum of `terms`. On a grid, e^a(x) · e^b(y) needs exp only along the axes."""
    whole, groups = total(terms), grouped(terms)
    separable = all(group.variables != whole.variables for group in groups)
    if separable and sum(group.size for group in groups) < math.log(LARGEST) - 1:
        return [_function("exp", group) for group in groups]
    return [_function("exp", whole)]


def _value(constant: Node) -> float:
    value = constant_value(constant)
    return _factor(value) if value else value


def _factor(value: float) -> float:
    """0 is refused too, since as a factor it would hide an overflow."""
    if not SMALLEST**0.5 < abs(value) < LARGEST**0.5:
        raise NoEstimate
    return value


class Estimator:
    def __init__(self, box: Mapping[str, Interval]) -> None:
        self._variables = {
            name: rounded(Variable(name), 1 << n, *ends) for n, (name, ends) in enumerate(box.items())
        }

    def terms(self, node: Node, factor: float = 1.0) -> Iterator[Estimate]:
        """Terms that add up to factor · node."""
        for weight, term in linear_terms(node, factor, _value, _factor):
            match term:
                case _ if not names_in(term):
                    yield number(weight * _value(term))
                case Apply("*", parts):
                    yield self._scaled([self._sum(part) for part in parts], weight)
                case Apply("exp", (exponent,)) | Apply("^", (Constant("e"), exponent)):
                    yield self._scaled(_exponential(list(self.terms(exponent))), weight)
                case _:
                    yield self._scaled([self._atom(term)], weight)

    def _sum(self, node: Node) -> Estimate:
        return total(list(self.terms(node)))

    def _scaled(self, factors: list[Estimate], factor: float) -> Estimate:
        product = _product(factors if abs(factor) == 1 else [number(abs(factor)), *factors])
        return negative(product) if factor < 0 else product

    def _atom(self, node: Node) -> Estimate:
        match node:
            case Variable(name):
                return self._variables[name]
            case Apply("/", (top, bottom)):
                return _product([self._sum(top), _reciprocal(self._sum(bottom))])
            case Apply("^", (base, Number(times))) if times in range(1, LARGEST_UNROLLED_POWER + 1):
                return _whole_power(self._sum(base), int(times))
            case Apply("^", (base, exponent)):
                logarithm = _function("log", self._sum(base))
                return _function("exp", _product([logarithm, self._sum(exponent)]))
            case Apply("min" | "max" as name, arguments):
                nodes, variables, lows, highs, errors = zip(*map(self._sum, arguments), strict=True)
                pick = min if name == "min" else max
                used = reduce(int.__or__, variables)
                return Estimate(Apply(name, nodes), used, pick(lows), pick(highs), max(errors))
            case Apply(name, (argument,)):
                return _function(name, self._sum(argument))
        raise NoEstimate
