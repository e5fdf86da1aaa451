"""Formulas at one point in 50-digit decimals of almost any size, where floats overflow or hide a gain."""

import decimal
import math
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from explorer.problem.compiled import CompiledProblem
from explorer.problem.compiler import exact_ratio
from explorer.problem.functions import FUNCTIONS
from explorer.problem.logic import normal_form, sides
from explorer.problem.operators import TOLERANCE
from explorer.problem.tree import Apply, Compare, Constant, Node, Number, Variable

CONTEXT = decimal.Context(50, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
CONSTANTS = {"pi": Decimal("3.1415926535897932384626433832795028841971693993751"), "e": CONTEXT.exp(1)}
LARGEST_FACTORIAL = 20_000


class Undefined(Exception):
    """The formula has no value at the point."""


class OutOfRange(Exception):
    """Not even decimals can tell its value."""


class Precise:
    """A problem at the point `x`."""

    def __init__(self, problem: CompiledProblem, x: Sequence[float]) -> None:
        self._problem = problem
        self._point: Mapping[str, Decimal] = dict(zip(problem.variables, map(Decimal, x), strict=True))
        #: The size of the largest result of a function that had to be taken in floats.
        self.coarseness = 0.0

    def score(self) -> Decimal | None:
        """sign · f, or None if the point is outside S or f is undefined. It may raise `OutOfRange`."""
        problem = self._problem
        assert problem.objective is not None
        with decimal.localcontext(CONTEXT), np.errstate(all="ignore"):
            try:
                inside = all(self._holds(each) for each in problem.bounds.remaining)
                return problem.sign * self._value(problem.objective) if inside else None
            except Undefined:
                return None

    def _holds(self, condition: Node) -> bool | None:
        """None where it is undefined."""
        if isinstance(condition, Apply):
            truths, deciding = set(map(self._holds, condition.args)), condition.name == "or"
            return deciding if deciding in truths else None if None in truths else not deciding
        assert isinstance(condition, Compare)
        left, relation, right = sides(condition)
        try:
            a, b = self._value(left), self._value(right)
        except Undefined:
            return None
        if abs(a - b) <= Decimal(TOLERANCE) * max(Decimal(1), abs(a), abs(b)):
            return relation in ("<=", ">=", "=")
        return relation == "!=" or ("<" if a < b else ">") in relation

    def _value(self, node: Node) -> Decimal:
        match node:
            case Number(value):
                return Decimal(repr(float(value)))
            case Constant(name):
                return CONSTANTS[name]
            case Variable(name):
                return self._point[name]
            case Apply("if", (condition, then, otherwise)):
                if (holds := self._holds(normal_form(condition))) is None:
                    raise Undefined
                return self._value(then if holds else otherwise)
        assert isinstance(node, Apply)
        arguments = list(map(self._value, node.args))
        try:
            result = self._applied(node, arguments)
        except (decimal.InvalidOperation, ZeroDivisionError):
            raise Undefined from None
        except decimal.Overflow:
            raise OutOfRange from None
        if not result.is_finite():
            raise Undefined
        return result

    def _applied(self, node: Apply, arguments: list[Decimal]) -> Decimal:
        first = arguments[0]
        if node.name == "^":
            ratio = exact_ratio(node.args[1])
            if first < 0 and ratio and ratio.denominator % 2:
                return (-first) ** arguments[1] * (-1) ** (ratio.numerator % 2)
            return first ** arguments[1] if arguments[1] else Decimal(1)
        if node.name in EXACT:
            return reduce(EXACT[node.name], arguments) if arguments[1:] else EXACT[node.name](first)
        if node.name in ("factorial", "gamma") and first > 1:
            count = first - (node.name == "gamma")
            if count <= LARGEST_FACTORIAL and count == int(count):
                return _factorial(int(count))
        return self._in_floats(node.name, arguments)

    def _in_floats(self, name: str, arguments: list[Decimal]) -> Decimal:
        floats = [np.float64(each) for each in arguments]
        if any(
            not math.isfinite(each) or (exact and not each)
            for each, exact in zip(floats, arguments, strict=True)
        ):
            raise OutOfRange
        compute = FUNCTIONS[name].compute
        result = float(reduce(compute, floats) if floats[1:] else compute(*floats))
        if math.isinf(result):
            raise OutOfRange
        self.coarseness = max(self.coarseness, abs(result), 1.0)
        return Decimal(result)


@lru_cache(maxsize=1024)
def _factorial(count: int) -> Decimal:
    shift = max(0, (whole := math.factorial(count)).bit_length() - 256)
    return CONTEXT.multiply(whole >> shift, CONTEXT.power(2, shift))


def _whole(rounding: str) -> Callable[[Decimal], Decimal]:
    """The last digits go first, so that 3 · (1/3) counts as 1."""
    return lambda a: decimal.Context(40, Emax=decimal.MAX_EMAX).plus(a).to_integral_value(rounding)


EXACT: dict[str, Callable[..., Any]] = {
    "+": Decimal.__add__,
    "*": Decimal.__mul__,
    "/": Decimal.__truediv__,
    "neg": Decimal.__neg__,
    "abs": abs,
    "min": min,
    "max": max,
    "sqrt": Decimal.sqrt,
    "exp": Decimal.exp,
    "exp2": lambda a: 2**a,
    "sinh": lambda a: (a.exp() - (-a).exp()) / 2,
    "cosh": lambda a: (a.exp() + (-a).exp()) / 2,
    "log": Decimal.ln,
    "log10": Decimal.log10,
    "log2": lambda a: a.ln() / Decimal(2).ln(),
    "floor": _whole(decimal.ROUND_FLOOR),
    "ceil": _whole(decimal.ROUND_CEILING),
}
