"""Whether a point that meets the KKT conditions is optimal, by rules for composing convex functions.

The conditions do not change if f is replaced by a rising function of it, or x by log x. So it is enough
that the problem is convex in some such form: xy is log-concave, and a posynomial is convex in log x.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import cache
from itertools import starmap
from math import isfinite
from typing import NamedTuple

import numpy as np

from explorer.problem.logic import sides
from explorer.problem.tree import Apply, Node, Variable, names_in
from explorer.solver.algebra import NotQuadratic, expanded, quadratic_form
from explorer.solver.graph import Junction, comparisons
from explorer.solver.linear import ONE, as_form, constant_of
from explorer.solver.model import Model
from explorer.solver.pivoting import is_semidefinite
from explorer.solver.precise import ZERO, Point, Precise
from explorer.solver.primitives import LOGARITHMS
from explorer.solver.stationary import Stationary

RISING = (*LOGARITHMS, "exp", "sqrt", "atan", "tanh", "sinh", "asinh", "erf")

#: Formulas that are multiplied, each with its power; and formulas that are added, each with its sign.
Powers = list[tuple[Node, Fraction]]
Terms = list[tuple[Node, int]]


class Shape(NamedTuple):
    """What is known of a formula where it is defined within the bounds."""

    convex: bool = False
    concave: bool = False
    #: 1 if it is never negative, −1 if it is never positive, and else 0.
    sign: int = 0
    #: Of its absolute value. Where the sign is not known, of its positive part.
    log_convex: bool = False
    log_concave: bool = False

    def completed(self) -> Shape:
        if self.sign < 0:
            return self.negated().completed().negated()
        convex, log_concave = self.convex or self.log_convex, self.log_concave or self.concave
        return self._replace(convex=convex, log_concave=log_concave)

    def negated(self) -> Shape:
        if not self.sign:
            return Shape(self.concave, self.convex).completed()
        return self._replace(convex=self.concave, concave=self.convex, sign=-self.sign)

    def times(self, factor: Fraction | int) -> Shape:
        return self if factor > 0 else self.negated() if factor else Shape(True, True)

    def absolute(self) -> Shape:
        return self.times(self.sign) if self.sign else Shape(self.convex and self.concave, sign=1)


def is_optimal(model: Model, point: Stationary) -> bool:
    """Only the binding constraints count: to leave out the others can only raise the bound."""
    problem, ends = model.problem, np.array([point.x - point.distances, point.x + point.distances])
    cases = tuple(part for part in model.condition.parts if isinstance(part, Junction))
    optional = set(comparisons(Junction("and", cases)))
    if not point.shown or model.whole.any() or any(each in optional for each, _ in point.binding):
        return False
    box = np.array([np.minimum(model.box[0], ends[0]), np.maximum(model.box[1], ends[1])])
    positive = [n for n, low, end in zip(problem.variables, box[0], ends[0], strict=True) if low >= 0 < end]
    sets = [(*sides(model.graph.sources[comparison]), sign) for comparison, sign in point.binding]
    for logged in dict.fromkeys([(), tuple(positive)]):
        shapes = Shapes(problem.variables, box.T.tolist(), logged, point.x.tolist())
        if shapes.is_peaked(model.objective, problem.sign) and all(starmap(shapes.is_convex_set, sets)):
            return True
    return False


class Shapes:
    """As functions of the variables, or for those that are `logged`, of their logarithms."""

    def __init__(
        self, variables: Sequence[str], box: list[list[float]], logged: Collection[str], x: Point
    ) -> None:
        self._variables, self._box, self._logged = variables, box, set(logged)
        self._point = Precise(variables, x)
        self.of = cache(lambda node: self._shape(node).completed())

    def is_peaked(self, node: Node, sign: int) -> bool:
        """Whether sign · `node` is higher than at the point only in directions in which it starts to rise."""
        shape = self.of(node).times(sign)
        if shape.concave or (shape.log_concave and shape.sign >= 0 and self._sign_here(node) == sign):
            return True
        if not isinstance(node, Apply):
            return False
        varying = [each for each in node.args if names_in(each)]
        if node.name in (*RISING, "neg", "+") and len(varying) == 1:
            return self.is_peaked(varying[0], -sign if node.name == "neg" else sign)
        factor, powers = self._factored(node)
        if factor and len(powers) == 1 and powers[0][0] != node:
            [(base, power)] = powers
            positive = self.of(base).sign == self._sign_here(base) == 1
            return (positive or power == 1) and self.is_peaked(base, sign if factor * power > 0 else -sign)
        if factor and node.name == "/" and self.of(node.args[1]).sign > 0 and (here := self._sign_here(node)):
            # n/d beats its value r at the point where n − r·d is positive.
            top, bottom = map(self.of, node.args)
            return top.times(sign).concave and bottom.times(sign * here).convex
        return False

    def is_convex_set(self, left: Node, relation: str, right: Node, sign: int) -> bool:
        """That in which the comparison holds. An equality is taken as ≤ or ≥, by its multiplier's `sign`."""
        if (">" in relation) != (sign < 0):
            left, right = right, left
        terms = _terms(right, 1) + _terms(left, -1)
        if self.of(_sum(terms)).concave:
            return True
        varying = [(term, way) for term, way in terms if names_in(term)]
        if len(varying) == 1 and self.is_peaked(*varying[0]):
            return True
        less = [(term, -way) for term, way in terms if self.of(term).sign == -way]
        more = [(term, way) for term, way in terms if self.of(term).sign != -way]
        if not (less and more and self._sign_here(_sum(less))):
            return False
        return self.of(_sum(less)).log_convex and self.of(_sum(more)).log_concave

    def _sign_here(self, node: Node) -> int:
        """0 unless it is clear."""
        number, size = self._point.known(node) or (ZERO, ZERO)
        return int(number.compare(0)) if number.copy_abs() > size.scaleb(-7, Precise.WIDE) else 0

    def _shape(self, node: Node) -> Shape:
        if (value := constant_of(node)) is not None:
            return Shape(True, True, -1 if value < 0 else 1, bool(value), bool(value))
        if isinstance(node, Variable) and node.name in self._logged:
            return Shape(sign=1, log_convex=True, log_concave=True)
        if not isinstance(node, Apply):
            return Shape(True, True, self._linear_sign(node))
        parts = list(map(self.of, node.args)) if node.name not in ("if", "*", "/") else []
        match node.name:
            case "neg":
                return parts[0].negated()
            case "+":
                return self._sum(node, parts)
            case "^" if (base := constant_of(node.args[0])) and base > 0:
                exponent = parts[1].times(base - 1)
                return Shape(sign=1, log_convex=exponent.convex, log_concave=exponent.concave)
            case "*" | "/" | "^" | "sqrt":
                factor, powers = self._factored(node)
                return self._product(powers).completed().times(factor) if powers != [(node, 1)] else Shape()
            case "exp" | "exp2":
                return Shape(sign=1, log_convex=parts[0].convex, log_concave=parts[0].concave)
            case name if name in LOGARITHMS and parts[0].sign >= 0:
                return Shape(parts[0].log_convex, parts[0].log_concave)
            case "abs":
                return parts[0].absolute()
            case "cosh" | "hypot":
                return Shape(all(each.absolute().convex for each in parts), sign=1)
            case "max":
                return Shape(convex=all(each.convex for each in parts), sign=max(0, *(n.sign for n in parts)))
            case "min":
                return Shape(concave=all(each.concave for each in parts))
        return Shape()

    def _sum(self, node: Apply, parts: list[Shape]) -> Shape:
        sign = parts[0].sign if all(each.sign == parts[0].sign for each in parts) else 0
        sign = sign or self._linear_sign(node)
        log_convex = bool(sign) and all(each.log_convex and each.sign == sign for each in parts)
        convex, concave = all(each.convex for each in parts), all(each.concave for each in parts)
        if not (convex or concave):  # x² + xy + y² is convex only as a whole
            terms = _terms(node, 1)
            quadratic = [each for each in terms if self._is_quadratic(each[0])]
            others = [self.of(term).times(way) for term, way in terms if (term, way) not in quadratic]
            if quadratic:
                convex = all(each.convex for each in others) and _bends(_sum(quadratic), 1)
                concave = all(each.concave for each in others) and _bends(_sum(quadratic), -1)
        return Shape(convex, concave, sign, log_convex)

    def _is_quadratic(self, node: Node) -> bool:
        try:
            expanded(node)
        except NotQuadratic:
            return False
        return not names_in(node) & self._logged

    def _linear(self, node: Node) -> list[Fraction] | None:
        """Its slopes and then its constant, if it is linear and varies."""
        form = as_form(node, self._variables)
        return form if form and any(form[:-1]) else None

    def _linear_sign(self, node: Node) -> int:
        if not (form := self._linear(node)):
            return 0
        for sign in (1, -1):
            terms = zip(form, self._box, strict=False)
            worst = [(a, low if sign * a > 0 else high) for a, (low, high) in terms if a]
            bounded = all(isfinite(end) for _, end in worst)
            if bounded and sign * (form[-1] + sum(a * Fraction(repr(end)) for a, end in worst)) >= 0:
                return sign
        return 0

    def _factored(self, node: Node) -> tuple[Fraction, Powers]:
        """A number that has the sign of the constant factor, and the other factors."""
        if (value := constant_of(node)) is not None:
            return value, []
        match node:
            case Apply("neg" | "*" | "/" as name, parts):
                factor, powers = -ONE if name == "neg" else ONE, []
                for position, (scale, inner) in enumerate(map(self._factored, parts)):
                    factor *= scale
                    powers += [(base, -own if name == "/" and position else own) for base, own in inner]
                return factor, powers
            case Apply("sqrt", (base,)):
                return ONE, self._raised(base, ONE / 2)
            case Apply("^", (base, exponent)) if power := constant_of(exponent):
                return ONE, self._raised(base, power)
        return ONE, [(node, ONE)]

    def _raised(self, base: Node, power: Fraction) -> Powers:
        """Factor by factor, if none is negative."""
        scale, inner = self._factored(base)
        if scale > 0 and all(self.of(each).sign > 0 for each, _ in inner):
            return [(each, own * power) for each, own in inner]
        return [(base, power)]

    def _product(self, powers: Powers) -> Shape:
        if len(powers) == 1 and powers[0][1] == 1:
            return self.of(powers[0][0])
        if len(powers) == 2 and (pair := self._pair(*powers) or self._pair(*powers[::-1])):
            return pair
        bases, sign = [], 1
        for node, power in powers:
            shape = self.of(node)
            if power.numerator % 2 == 0 and power.denominator < 1000:
                shape = shape.absolute()
            elif power.denominator % 2 == 0 and power.denominator < 1000 and not shape.sign:
                shape = shape._replace(sign=1)  # wherever it is defined
            elif shape.sign < 0 and power.denominator == 1:
                shape, sign = shape.negated(), -sign
            if power.denominator == 2 and self._is_quadratic(node) and _bends(node, 1, with_constant=True):
                shape, power = shape._replace(convex=True, concave=False, sign=1), 2 * power  # a norm
            bases.append((shape, power))
        log_concave = all(shape.log_concave if power > 0 else shape.log_convex for shape, power in bases)
        if unsigned := [(shape.sign, power) for shape, power in bases if shape.sign < 1]:
            return Shape(log_concave=log_concave and unsigned == [(0, 1)] and sign > 0)
        log_convex = all(shape.log_convex if power > 0 else shape.log_concave for shape, power in bases)
        total, above = sum(power for _, power in bases), [shape for shape, power in bases if power > 0]
        concave = total <= 1 and all(shape.concave and power > 0 for shape, power in bases)
        convex = total >= 1 and len(above) == 1 and above[0].convex  # as x²/y is
        convex = convex and all(shape.concave for shape, power in bases if power < 0)
        return Shape(convex, concave, 1, log_convex, log_concave).times(sign)

    def _pair(self, first: tuple[Node, Fraction], second: tuple[Node, Fraction]) -> Shape | None:
        """u/(u + c), and u times a sum of terms such as log u, where u is linear."""
        (node, power), (other, other_power) = first, second
        if power != 1 or names_in(node) & self._logged or not (top := self._linear(node)):
            return None
        if other_power == -1 and self.of(other).sign > 0 and (split := self._divided(top, other)):
            return Shape(split[1] >= 0, split[1] <= 0, self.of(node).sign)
        bends = [self._entropy(top, term) * way for term, way in _terms(other, 1) if names_in(term)]
        if other_power == 1 and all(bends) and not names_in(other) & self._logged:
            return Shape(min(bends) > 0, max(bends) < 0)
        return None

    def _entropy(self, top: list[Fraction], node: Node) -> int:
        """1 if `top` times `node` is a convex u · log(u/v), −1 if it is a concave one, and else 0."""
        if not isinstance(node, Apply) or node.name not in LOGARITHMS:
            return 0
        factor, powers = self._factored(node.args[0])
        for inner, power in powers:
            if not (split := self._divided(top, inner)) or split[1] or not split[0] or factor <= 0:
                continue
            rest = [(self.of(each), own) for each, own in powers if each is not inner]
            positive = self.of(inner).sign > 0 or abs(power) == 1  # wherever the logarithm is defined
            fitting = all(shape.concave and shape.sign > 0 and own == -power for shape, own in rest)
            if positive and fitting and len(rest) == len(powers) - 1 <= 1:
                return 1 if split[0] * power > 0 else -1
        return 0

    def _divided(self, top: list[Fraction], node: Node) -> tuple[Fraction, Fraction] | None:
        """The quotient and the remainder of two linear formulas, if those are numbers."""
        if not (bottom := self._linear(node)):
            return None
        quotient = next(a / b for a, b in zip(top, bottom, strict=True) if b)
        *slopes, rest = (a - quotient * b for a, b in zip(top, bottom, strict=True))
        return None if any(slopes) else (quotient, rest)


def _bends(node: Node, sign: int, with_constant: bool = False) -> bool:
    """Whether sign · `node` is a convex quadratic; `with_constant`, one that is never negative."""
    constant, slopes, hessian = quadratic_form(node, sorted(names_in(node)), sign)
    if with_constant:
        hessian = [(*line, slope) for line, slope in zip(hessian, slopes, strict=True)]
        hessian.append((*slopes, 2 * constant))
    return is_semidefinite(hessian)


def _terms(node: Node, sign: int) -> Terms:
    if isinstance(node, Apply) and node.name in ("+", "neg"):
        return [term for part in node.args for term in _terms(part, sign if node.name == "+" else -sign)]
    return [] if constant_of(node) == 0 else [(node, sign)]


def _sum(terms: Terms) -> Node:
    parts = tuple(term if sign > 0 else Apply("neg", (term,)) for term, sign in terms)
    return parts[0] if len(parts) == 1 else Apply("+", parts)
