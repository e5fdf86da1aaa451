"""How a formula grows as s runs from 1 to ∞: between two monomials, a·s^p ≤ value ≤ b·s^q.

Plain intervals make ∞ − ∞ of x² − x far out. These keep the leading term, and so can show that nothing
far away is worth a look, or that f is unbounded along a curve.
"""

from collections.abc import Callable, Iterable
from functools import reduce
from math import inf, log
from typing import Any, NamedTuple

import numpy as np

from explorer.problem.operators import Array
from explorer.solver import intervals as iv
from explorer.solver.graph import Condition, Graph, Junction, Vertex
from explorer.solver.primitives import PARTLY_DEFINED, PRIMITIVES

#: A logarithm grows without limit, but beats no power. In a bound that it must exceed, s^SLOW stands for
#: (1 + log s)^SLOW, which obeys the same rules.
SLOW = 1e-30
STEEPEST = 50.0  # the largest power that an exponential is said to beat


class Growth(NamedTuple):
    """Both have the shape (2, n), the lower bound first. A coefficient may be infinite."""

    coefficients: Array
    exponents: Array

    @property
    def ends(self) -> Array:
        """The range over all s."""
        c, p = self
        away = c * iv.OUT > 0
        return np.where(away & (p > 0), iv.WHOLE_LINE, np.where(~away & (p < 0), 0.0, c))


def monomial(coefficients: Array, exponents: Any = 0.0) -> Growth:
    c = iv.outward(coefficients, iv.FUNCTION_ULPS)
    return Growth(c, np.where(np.isfinite(c) & (c != 0), exponents, 0.0))


def negative(a: Growth) -> Growth:
    return Growth(-a.coefficients[::-1], a.exponents[::-1])


def add(a: Growth, b: Growth) -> Growth:
    c, d = a.coefficients * iv.OUT, b.coefficients * iv.OUT  # both rows as upper bounds
    p, q = np.where(c == 0, -inf, a.exponents), np.where(d == 0, -inf, b.exponents)
    lead, rest = np.where(p >= q, c, d), np.where(p >= q, d, c)
    total = lead + np.where(p == q, rest, np.maximum(rest, 0.0))
    return monomial(total * iv.OUT, np.where((lead < 0) & (total >= 0), np.minimum(p, q), np.maximum(p, q)))


def _beyond(a: Growth, b: Growth) -> Growth:
    """Bounds that hold both."""
    c, d = a.coefficients * iv.OUT, b.coefficients * iv.OUT
    p, q = a.exponents, b.exponents
    same = np.where(c > 0, np.maximum(p, q), np.minimum(p, q))
    return Growth(np.maximum(c, d) * iv.OUT, np.where(np.sign(c) == np.sign(d), same, np.where(c > d, p, q)))


def maximum(a: Growth, b: Growth) -> Growth:
    """Either lower bound would do, so it keeps the one that ends higher."""
    (c, p), (d, q) = a, b
    first = np.where((np.sign(c) == np.sign(d)) & (p != q) & np.isfinite(c + d), (p > q) == (c > 0), c > d)
    lower = np.array([[True], [False]])
    return _where(lower, _where(first, a, b), _beyond(a, b))


def _where(condition: Any, a: Growth, b: Growth) -> Growth:
    return Growth(np.where(condition, a[0], b[0]), np.where(condition, a[1], b[1]))


def absolute(a: Growth) -> Growth:
    return maximum(maximum(a, negative(a)), monomial(iv.constant(0.0)))


def multiply(a: Growth, b: Growth) -> Growth:
    corners = []
    for c, p in zip(*a, strict=True):
        for d, q in zip(*b, strict=True):
            power = np.where(np.abs(p + q) < 1e-12 * np.abs(p), 0.0, p + q)  # 0.1 + 0.2 − 0.3 is 0
            corners.append(monomial(iv.multiply(iv.between(c, c), iv.between(d, d)), power))
    return reduce(_beyond, corners)


def reciprocal(a: Growth) -> Growth:
    c, p = a
    return monomial(iv.divide(iv.constant(1.0), c), np.where((c[0] < 0) == (c[1] > 0), 0.0, -p[::-1]))


def power(a: Growth, exponent: float) -> Growth:
    """sign(a) · |a|^exponent."""
    return monomial(iv.odd_power(a.coefficients, exponent), a.exponents * exponent)


def exponential(a: Growth) -> Growth:
    """For p > 0, s^p ≥ 1 + p log s, so exp(c·s^p) moves away from e^c at least as fast as s^(cp)."""
    c, p = a
    outruns = (c * iv.OUT < 0) & (p > 0)
    c = np.clip(c, -STEEPEST, STEEPEST)
    return monomial(np.where(outruns, np.exp(c), iv.vanishing(np.exp(a.ends))), np.where(outruns, c * p, 0.0))


def logarithm(a: Growth) -> Growth:
    """log c + p log s is at most B·s^(p/B), for any positive B that is at least log c."""
    value, p = iv.rising(np.log, np.maximum(a.coefficients, 0.0)) * iv.OUT, a.exponents * iv.OUT
    size = np.maximum(value, 1.0)
    slowly = np.where(value < 0, -SLOW * p, 0.0)
    return monomial(np.where(p > 0, size, value) * iv.OUT, np.where(p > 0, p / size, slowly))


def _scaled(a: Growth, factor: float) -> Growth:
    return monomial(a.coefficients * factor, a.exponents)


def _not_negative(a: Growth) -> Growth:
    return maximum(a, monomial(iv.constant(0.0)))


def _minimum(a: Growth, b: Growth) -> Growth:
    return negative(maximum(negative(a), negative(b)))


def _hypotenuse(a: Growth, b: Growth) -> Growth:
    return power(add(power(absolute(a), 2), power(absolute(b), 2)), 0.5)


def _within_one(a: Growth) -> Growth:
    return add(a, monomial(iv.OUT))


RULES: dict[str, Callable[..., Growth]] = {
    "+": add,
    "-": lambda a, b: add(a, negative(b)),
    "*": multiply,
    "/": lambda a, b: multiply(a, reciprocal(b)),
    "neg": negative,
    "abs": absolute,
    "min": _minimum,
    "max": maximum,
    "whole power": lambda a, n: power(a if n % 2 else absolute(a), n) if n else monomial(iv.constant(1.0)),
    "odd power": power,
    "real power": lambda a, exponent: power(_not_negative(a), exponent),
    "sqrt": lambda a: power(_not_negative(a), 0.5),
    "cbrt": lambda a: power(a, 1 / 3),
    "hypot": _hypotenuse,
    "exp": exponential,
    "exp2": lambda a: exponential(_scaled(a, log(2))),
    "sinh": lambda a: _scaled(add(exponential(a), negative(exponential(negative(a)))), 0.5),
    "cosh": lambda a: _scaled(add(exponential(a), exponential(negative(a))), 0.5),
    "log2": lambda a: _scaled(logarithm(a), 1 / log(2)),
    "log10": lambda a: _scaled(logarithm(a), 1 / log(10)),
    "log1p": lambda a: logarithm(add(a, monomial(iv.constant(1.0)))),
    "u log u": lambda a: multiply(_not_negative(a), logarithm(a)),
    **dict.fromkeys(("floor", "ceil", "round", "trunc"), _within_one),
}


class Growths:
    """The growth of each vertex, and whether it is defined for every s. The caller gives the variables'."""

    def __init__(self, graph: Graph, known: dict[int, Growth]) -> None:
        self.graph, self.of = graph, known
        self.defined: dict[int, Any] = dict.fromkeys(known, np.True_)

    def extend(self, order: Iterable[int]) -> "Growths":
        for number in order:
            if number not in self.of:
                self.of[number], self.defined[number] = self._vertex(self.graph.vertices[number])
        return self

    def _vertex(self, vertex: Vertex) -> tuple[Growth, Any]:
        name, numbers, parameter, _ = vertex
        if name == "constant":
            finite = np.isfinite(parameter)
            return Growth(iv.constant(parameter) if finite else iv.WHOLE_LINE, np.zeros((2, 1))), finite
        arguments, defined = [self.of[each] for each in numbers], [self.defined[each] for each in numbers]
        if name == "if":
            holds, fails = self.truth(parameter)
            growth = _where(holds, arguments[0], _where(fails, arguments[1], _beyond(*arguments)))
            return growth, (holds & defined[0]) | (fails & defined[1])
        primitive, ends = PRIMITIVES[name], [each.ends for each in arguments]
        plain = monomial(primitive.enclosure(*ends, *vertex.extra))
        growth = RULES[name](*arguments, *vertex.extra) if name in RULES else plain
        if name == "log":
            growth = self._logarithm(numbers[0])
        if name in ("^", "u^u"):
            growth = exponential(multiply(arguments[-1], self._logarithm(numbers[0])))
            growth = _where(arguments[0].coefficients[0] >= 0, growth, plain)
        if name == "u log u":
            growth = _where(np.isinf(growth.coefficients), plain, growth)
        if primitive.decoration:  # an end of zero is only a limit where the coefficient is not zero
            never = [
                np.where(e == 0, np.sign(a[0]) * iv.TINY, e) for e, a in zip(ends, arguments, strict=True)
            ]
            defined.append(primitive.decoration(*never, *vertex.extra) < PARTLY_DEFINED)
        return growth, reduce(np.logical_and, defined)

    def _logarithm(self, number: int) -> Growth:
        """log(1 + u) ≤ u, which is the better bound where u dies away, as in (1 + 1/n)ⁿ."""
        name, terms, *_ = self.graph.vertices[number]
        plain = logarithm(self.of[number])
        if name != "+" or self.graph.one not in terms:
            return plain
        rest = self.of[sum(terms) - self.graph.one]
        return _where((rest.exponents < 0) & [[False], [True]], rest, plain)

    def truth(self, condition: Condition) -> tuple[Any, Any]:
        """Whether it holds for every s, and whether it holds for none. There is no tolerance here."""
        if isinstance(condition, Junction):
            truths = [self.truth(part) for part in condition.parts]
            order = 1 if condition.joint == "and" else -1
            every = reduce(np.logical_and, (truth[::order][0] for truth in truths), np.True_)
            some = reduce(np.logical_or, (truth[::order][1] for truth in truths), np.False_)
            return (every, some)[::order]  # type: ignore[return-value]
        number = self.graph.difference(condition)
        low, high = self.extend([number]).of[number].coefficients
        apart, zero = (low > 0) | (high < 0), (low == 0) & (high == 0)
        holds, fails = {
            "<": (high < 0, low >= 0),
            "<=": (high <= 0, low > 0),
            "=": (zero, apart),
            "!=": (apart, zero),
        }[condition.relation]
        return holds & self.defined[number], fails
