"""Formulas at one point in long decimals of almost any size, where floats overflow, underflow or mislead."""

from __future__ import annotations

import decimal
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from explorer.problem.compiler import exact_ratio
from explorer.problem.functions import FUNCTIONS
from explorer.problem.logic import normal_form, sides
from explorer.problem.operators import TOLERANCE
from explorer.problem.tree import Apply, Compare, Constant, Node, Number, Variable
from explorer.solver.graph import parsed
from explorer.solver.intervals import ULP
from explorer.solver.primitives import DEFINITIONS, IDENTITIES, ROUNDINGS

DIGITS, MOST_DIGITS = 50, 300  # more are taken for large coordinates
PI = Decimal("3.14159265358979323846264338327950288419716939937510582097494459230781640628620899862803482534")
LARGEST_FACTORIAL, LARGEST_ANGLE = 20_000, 10**30
ZERO, ONE = Decimal(0), Decimal(1)
#: In its own terms, what would otherwise be taken in floats.
FORMULAS = DEFINITIONS | IDENTITIES
FORMULAS |= {"tan": "sin(u)/cos(u)", "tanh": "sign(u) (1 - exp(-2 abs(u)))/(1 + exp(-2 abs(u)))"}

Point = Sequence[float | Fraction | Decimal]


class Undefined(Exception):
    """The formula has no value at the point."""


class OutOfRange(Exception):
    """Not even decimals can tell its value."""


class Value(NamedTuple):
    number: Decimal
    #: To first order, rounding each step by a share ε moves the number by at most ε times this.
    size: Decimal


class Precise:
    """The point `x`. A float is read as the shortest decimal that gives it, so that 0.1 is a tenth."""

    #: For sums and differences of its results.
    WIDE = decimal.Context(2 * MOST_DIGITS, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[])

    def __init__(
        self, variables: Sequence[str] = (), x: Point = (), tolerance: float = 0.0, digits: int = DIGITS
    ) -> None:
        """With a `tolerance`, comparisons are made as the engine makes them."""
        largest = max([1, *(abs(float(each)) for each in x)])
        digits = min(MOST_DIGITS, digits + 3 * int(math.log10(largest) // 2))
        traps = [decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow, decimal.Underflow]
        self.context = decimal.Context(digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=traps)
        self._scope = {name: _given(self.decimal(each)) for name, each in zip(variables, x, strict=True)}
        self._tolerance = Decimal(tolerance)
        #: The share by which a step may have been rounded. It grows if one has to be taken in floats.
        self.rounding = ONE.scaleb(3 - digits)
        #: Whether a term was too small to change its sum. Then 1 − exp(−x) only seems to equal 1.
        self.absorbed = False

    def decimal(self, number: float | Fraction | Decimal) -> Decimal:
        if isinstance(number, Fraction):
            return self.context.divide(number.numerator, number.denominator)
        if isinstance(number, Decimal) or float(number).is_integer():
            return Decimal(number)
        return Decimal(repr(float(number)))

    def value(self, node: Node) -> Value:
        """It may raise `Undefined` or `OutOfRange`."""
        with decimal.localcontext(self.context):
            return self._value(node, self._scope)

    def known(self, node: Node) -> Value | None:
        """Its value, if it has one that decimals can tell."""
        with suppress(Undefined, OutOfRange):
            return self.value(node)
        return None

    def holds(self, condition: Node, in_formula: bool = False) -> bool | None:
        """For a condition in normal form, or None where it is undefined. It may raise `OutOfRange`.

        In a formula, as in if(x = √2, 1, 0), an equality can only mean that the floats agree.
        """
        if isinstance(condition, Apply):
            truths = {self.holds(each, in_formula) for each in condition.args}
            deciding = condition.name == "or"
            return deciding if deciding in truths else None if None in truths else not deciding
        assert isinstance(condition, Compare)
        left, relation, right = sides(condition)
        self.absorbed = self.absorbed and in_formula
        try:
            (a, first), (b, second) = self.value(left), self.value(right)
        except Undefined:
            return None
        with decimal.localcontext(self.context):
            if self._tolerance:
                equal = abs(a - b) <= self._tolerance * max(ONE, abs(a), abs(b))
            elif in_formula and relation in ("=", "!="):
                equal = abs(a - b) <= Decimal(TOLERANCE) * max(abs(a), abs(b), (first + second) / 1000)
            elif (equal := abs(a - b) <= self.rounding * (first + second)) and self.absorbed:
                raise OutOfRange
        if equal:
            return relation in ("<=", ">=", "=")
        return relation == "!=" or ("<" if a < b else ">") in relation

    def _value(self, node: Node, scope: dict[str, Value]) -> Value:
        if isinstance(node, Variable):
            return scope[node.name]
        if isinstance(node, Number):
            return _given(Decimal(repr(float(node.value))))
        if isinstance(node, Constant):
            self.rounding = max(self.rounding, Decimal("1e-88"))
            return _given(+PI if node.name == "pi" else ONE.exp())
        assert isinstance(node, Apply)
        if node.name == "if":
            if (holds := self.holds(normal_form(node.args[0]), True)) is None:
                raise Undefined
            return self._value(node.args[1 if holds else 2], scope)
        elsewhere, self.absorbed = self.absorbed, False
        arguments = [self._value(each, scope) for each in node.args]
        try:
            result = self._applied(node, arguments)
        except (decimal.InvalidOperation, ZeroDivisionError):
            raise Undefined from None
        except (decimal.Overflow, decimal.Underflow):
            raise OutOfRange from None
        if not result.number.is_finite():
            raise Undefined
        self.absorbed |= elsewhere
        return result

    def _applied(self, node: Apply, arguments: list[Value]) -> Value:
        name, (a, size) = node.name, arguments[0]
        match name:
            case "+":
                terms = [abs(each.number) for each in arguments if each.number]
                if terms and min(terms) < 100 * self.rounding * max(terms):
                    self.absorbed = True
                total = sum((each.number for each in arguments), ZERO)
                return Value(total, sum((each.size for each in arguments), sum(terms, ZERO)))
            case "*":
                return reduce(_times, arguments)
            case "/":
                b = self._cleared(arguments[1])
                return Value(a / b, (size + abs(a / b) * arguments[1].size) / abs(b) + abs(a / b))
            case "neg" | "abs":
                return Value(-a if name == "neg" else abs(a), size)
            case "min" | "max":
                return min(arguments) if name == "min" else max(arguments)
            case "^" if node.args[0] == Constant("e"):
                return self._applied(Apply("exp", node.args[1:]), arguments[1:])
            case "^":
                return self._power(arguments[0], arguments[1], node.args[1])
            case "sqrt":
                root = self._cleared(arguments[0]).sqrt()
                return Value(root, size / root + root if root else ZERO)
            case "exp":
                return Value(power := a.exp(), power * (1 + size))
            case "log":
                return Value(logarithm := self._cleared(arguments[0]).ln(), size / a + abs(logarithm))
            case "sin" | "cos":
                self.rounding = max(self.rounding, Decimal("1e-88"))
                wave = _sine(a) if name == "sin" else _sine(a + PI / 2)
                return Value(wave, size + abs(a) + (abs(wave) if name == "sin" else 1))
            case "sign":
                return Value(ZERO if self._is_at_step(arguments[0], ZERO) else a.compare(0), ZERO)
            case "mod":
                times = self._applied(Apply("floor", ()), [self._applied(Apply("/", ()), arguments)]).number
                return Value(a - times * arguments[1].number, size + abs(times) * arguments[1].size)
            case "gamma" if a == a.to_integral_value() and 1 <= a <= LARGEST_FACTORIAL:
                return Value(product := +_factorial(int(a) - 1), product)
            case "hypot":
                root = sum((each.number**2 for each in arguments), ZERO).sqrt()
                return Value(root, sum((each.size for each in arguments), root))
        if name in ROUNDINGS:
            if self._is_at_step(arguments[0], nearest := a.to_integral_value()):
                return Value(nearest, ZERO)
            return Value(a.to_integral_value(ROUNDINGS[name]), ZERO)
        if name in FORMULAS:
            return self._value(parsed(FORMULAS[name]), dict(zip("uv", arguments, strict=False)))
        return self._in_floats(FUNCTIONS[name].compute, arguments)

    def _cleared(self, value: Value) -> Decimal:
        """0 for what is only rounding, as cos(π/2) is."""
        return value.number if abs(value.number) > self.rounding * value.size else ZERO

    def _is_at_step(self, value: Value, step: Decimal) -> bool:
        """But for rounding, as 3 · (1/3) is at 1. Of tanh 200, which only seems to be, it cannot be told."""
        near = abs(value.number - step) <= self.rounding * value.size
        if near and value.size and self.absorbed:
            raise OutOfRange
        return near

    def _power(self, base: Value, exponent: Value, written: Node) -> Value:
        a, b = base.number, exponent.number
        if b != b.to_integral_value() or b < 0:
            a = self._cleared(base)
        if not (a and b):
            return Value(a**b if b else ONE, ZERO)
        if a < 0 and (ratio := exact_ratio(written)) and ratio.denominator % 2:  # an odd root is real
            power = (-a) ** b * (-1) ** (ratio.numerator % 2)
        else:
            power = a**b
        logarithm = 3 * abs(a.adjusted()) + 3
        return Value(power, abs(power) * (1 + abs(b) * base.size / abs(a) + exponent.size * logarithm))

    def _in_floats(self, compute: Callable[..., float], arguments: list[Value]) -> Value:
        floats = np.array([float(each.number) for each in arguments])
        if not np.isfinite(floats).all() or np.count_nonzero(floats) < sum(bool(n.number) for n in arguments):
            raise OutOfRange
        with np.errstate(all="ignore"):
            result, nudged = float(compute(*floats)), float(compute(*floats * (1 - 1e-6)))
        if math.isinf(result):
            raise OutOfRange
        self.rounding, self.absorbed = Decimal(16 * ULP), True
        change = abs(result - nudged) * 1e6 if math.isfinite(nudged) else abs(result)
        blur = max((each.size / abs(each.number) for each in arguments if each.number), default=ZERO)
        return Value(Decimal(result), Decimal(abs(result)) + Decimal(change) * (1 + blur))


def _given(number: Decimal) -> Value:
    return Value(number, ZERO if number == number.to_integral_value() else number.copy_abs())


def _times(first: Value, second: Value) -> Value:
    (a, one), (b, other) = first, second
    return Value(a * b, one * abs(b) + other * abs(a) + abs(a * b))


def _sine(angle: Decimal) -> Decimal:
    if abs(angle) > LARGEST_ANGLE:
        raise OutOfRange
    term = angle = angle.remainder_near(2 * PI)
    total, power, square = ZERO, 1, -angle * angle
    while total + term != total:
        total, power = total + term, power + 2
        term = term * square / (power * (power - 1))
    return total


@lru_cache(maxsize=1024)
def _factorial(count: int) -> Decimal:
    shift = max(0, (whole := math.factorial(count)).bit_length() - 4 * MOST_DIGITS)
    context = decimal.Context(MOST_DIGITS + 10, Emax=decimal.MAX_EMAX)
    return context.multiply(whole >> shift, context.power(2, shift))
