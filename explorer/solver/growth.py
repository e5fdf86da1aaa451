"""How a formula grows as s runs from 1 to ∞: between two monomials, a·s^p ≤ value ≤ b·s^q.

Plain intervals make ∞ − ∞ of x² − x far out. These keep the leading term, and so can show that nothing
far away is worth a look, or that f is unbounded along a curve.
"""

from collections.abc import Callable, Iterable
from functools import reduce
from math import inf
from typing import Any, NamedTuple

import numpy as np

from explorer.problem.operators import FALSE, TRUE, UNDEFINED, Array
from explorer.solver import intervals as iv
from explorer.solver.graph import Comparison, Graph, Vertex, joined
from explorer.solver.primitives import IDENTITIES, PARTLY_DEFINED, PRIMITIVES, ROUNDINGS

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


def constant(value: float) -> Growth:
    return monomial(iv.constant(value))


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
    return maximum(maximum(a, negative(a)), constant(0.0))


def multiply(a: Growth, b: Growth) -> Growth:
    corners = []
    for c, p in zip(*a, strict=True):
        for d, q in zip(*b, strict=True):
            power = np.where(np.abs(p + q) < 1e-12 * np.abs(p), 0.0, p + q)  # 0.1 + 0.2 − 0.3 is 0
            power = np.where(np.isinf(c) | np.isinf(d), iv.HUGE, power)  # an infinite corner holds back none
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


#: Any other primitive is taken by a formula, or else by its plain enclosure.
RULES: dict[str, Callable[..., Growth]] = {
    "+": add,
    "-": lambda a, b: add(a, negative(b)),
    "*": multiply,
    "/": lambda a, b: multiply(a, reciprocal(b)),
    "neg": negative,
    "abs": absolute,
    "max": maximum,
    "whole power": lambda a, n: power(a if n % 2 else absolute(a), n) if n else constant(1.0),
    "odd power": power,
    "real power": lambda a, exponent: power(maximum(a, constant(0.0)), exponent),
    "sqrt": lambda a: power(maximum(a, constant(0.0)), 0.5),
    "exp": exponential,
    "u log u": lambda a: multiply(maximum(a, constant(0.0)), logarithm(a)),
    **dict.fromkeys(ROUNDINGS, lambda a: add(a, monomial(iv.OUT))),
}
FORMULAS = IDENTITIES | {"min": "-max(-u, -v)", "hypot": "sqrt(u^2 + v^2)", "log1p": "log(1 + u)"}


class Growths:
    """The growth of each vertex, and whether it is defined for every s.

    The caller gives the variables' growth, and may give that of other vertices.
    """

    def __init__(self, graph: Graph, known: dict[int, Growth]) -> None:
        self.graph, self.of = graph, known
        self.defined = {n: np.True_ for n in known if not graph.vertices[n].arguments}

    def extend(self, order: Iterable[int]) -> "Growths":
        for number in order:
            if number not in self.defined:
                growth, self.defined[number] = self._vertex(self.graph.vertices[number])
                self.of.setdefault(number, growth)
        return self

    def _vertex(self, vertex: Vertex) -> tuple[Growth, Any]:
        name, numbers, parameter, _ = vertex
        if name == "constant":
            finite = np.isfinite(parameter)
            return Growth(iv.constant(parameter) if finite else iv.WHOLE_LINE, np.zeros((2, 1))), finite
        arguments, defined = [self.of[each] for each in numbers], [self.defined[each] for each in numbers]
        if name == "if":
            truth = joined(parameter, self.truth)
            holds, fails = truth == TRUE, truth == FALSE
            growth = _where(holds, arguments[0], _where(fails, arguments[1], _beyond(*arguments)))
            return growth, (holds & defined[0]) | (fails & defined[1])
        primitive, ends = PRIMITIVES[name], [each.ends for each in arguments]
        growth = plain = monomial(primitive.enclosure(*ends, *vertex.extra))
        if name in RULES:
            growth = RULES[name](*arguments, *vertex.extra)
        elif name in FORMULAS:
            same = self.graph.formula(FORMULAS[name], numbers)
            growth = self.extend(self.graph.needed([same])).of[same]
        elif name == "log":
            growth = self._logarithm(numbers[0])
        elif name in ("^", "u^u"):
            growth = exponential(multiply(arguments[-1], self._logarithm(numbers[0])))
            growth = _where(arguments[0].coefficients[0] >= 0, growth, plain)
        if name == "u log u":
            growth = _where(np.isinf(growth.coefficients), plain, growth)
        if primitive.decoration:  # an end of zero is only a limit where the coefficient is not zero
            never = [np.where(a.ends == 0, np.sign(a.coefficients) * iv.TINY, a.ends) for a in arguments]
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

    def truth(self, comparison: Comparison) -> Array:
        """TRUE where it holds for every s, FALSE where for none, and else UNDEFINED. It has no tolerance."""
        number = self.graph.difference(comparison)
        low, high = self.extend([number]).of[number].coefficients
        apart, zero = (low > 0) | (high < 0), (low == 0) & (high == 0)
        holds, fails = {
            "<": (high < 0, low >= 0),
            "<=": (high <= 0, low > 0),
            "=": (zero, apart),
            "!=": (apart, zero),
        }[comparison.relation]
        return np.where(holds & self.defined[number], TRUE, np.where(fails, FALSE, UNDEFINED))
