"""A quick first test of every point of a tile, which passes all that could be accepted and few others.

It asks steps (i) and (ii) in single precision, loosened by a bound on the rounding error. The points
that pass are then tried in earnest, so a run is the same with the screen as without it. Interval arithmetic
over a box gives that bound, and shows that the formulas are defined throughout.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from itertools import groupby
from typing import NamedTuple

import numpy as np

from explorer.problem.bounds import Interval
from explorer.problem.compiled import CompiledProblem
from explorer.problem.compiler import LARGEST_UNROLLED_POWER, Compiler, Value
from explorer.problem.logic import difference, sides
from explorer.problem.operators import TOLERANCE
from explorer.problem.program import Program, constant_value
from explorer.problem.tree import Apply, Compare, Constant, Node, Number, Variable, names_in, signed_number

FLOOR = "the value to beat"  # one more variable, under a name that no formula can have
SINGLE_ERROR = 2.0**-23  # twice the relative error of one operation
FUNCTION_ROUNDINGS = 16  # NumPy's single-precision functions stay within 4 units in the last place
LARGEST, SMALLEST = 1e30, 1e-30  # sizes that keep well clear of overflow and underflow
UNROLLED = range(1, LARGEST_UNROLLED_POWER + 1)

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
    """In either precision a value lies between `low` and `high`, and within `error` of the true one."""

    low: float
    high: float
    error: float

    @property
    def size(self) -> float:
        return max(-self.low, self.high)


class Screen(NamedTuple):
    """Threads share it. There is one only if f and the constraints are defined throughout the box."""

    #: Step (ii), and then step (i) if there are constraints. They take `FLOOR` and the variables.
    tests: list[Program]
    values: Estimate  # of f


def make_screen(problem: CompiledProblem, box: Sequence[Interval]) -> Screen | None:
    """The screen for points within `box`, if the problem allows one."""
    if not problem.typed or problem.objective is None:
        return None
    ends = dict(zip(problem.variables, box, strict=True))
    try:
        values = estimate(problem.objective, ends)
        ends = {FLOOR: (values.low, values.high)} | ends
        relation = ">" if problem.sign > 0 else "<"
        tests: list[Node] = [Compare(((problem.objective,), (Variable(FLOOR),)), (relation,))]
        tests += [Apply("and", problem.bounds.remaining)] if problem.bounds.remaining else []
        return Screen([Program(test, list(ends), SinglePrecision(ends)) for test in tests], values)
    except (NoEstimate, OverflowError, RecursionError):
        return None


class SinglePrecision(Compiler):
    """A condition in normal form is plainly true or false, and within `box` true wherever it is in double."""

    real, truth = np.float32, np.bool_

    def __init__(self, box: Mapping[str, Interval]) -> None:
        super().__init__(list(box))
        self._box = box

    def compile(self, node: Node) -> Value:
        match node:
            case Compare(both, ("=" | "!=" as relation,)):
                halves = Compare(both, ("<",)), Compare(both, (">",))
                return self.compile(Apply("and" if relation == "=" else "or", halves))
            case Compare():
                return self._loosened(*sides(node))
            case Apply(name) if name not in ("and", "or") and not names_in(node):
                return self.constant(self.real(constant_value(node)))
            case Apply("+"):
                return self.fold(np.add, self._grouped(_terms(node)))
        return super().compile(_rewritten(node))

    def _loosened(self, left: Node, relation: str, right: Node) -> Value:
        """The last group of terms is compared with the others, which saves adding it."""
        gap, tolerance = difference(left, right), TOLERANCE * max(1, estimate(right, self._box).size)
        # Both precisions err, the double far less; the margin's own rounding fits in the difference.
        margin = 2 * (estimate(gap, self._box).error + tolerance)
        *others, last = self._grouped([signed_number(-margin if "<" in relation else margin), *_terms(gap)])
        limit = self.call(np.negative, self.fold(np.add, others or [self.constant(self.real(0))]))
        return self.call(
            np.less_equal if "<" in relation else np.greater_equal, last, limit, dtype=self.truth
        )

    def _grouped(self, terms: Sequence[Node]) -> list[Value]:
        """The sums of those in the same variables. On a grid, x² + y − 11 then takes one pass and not two."""

        def used(term: Node) -> int:
            return sum(self.variables[name].variables for name in names_in(term))

        return [self.sum(list(group)) for _, group in groupby(sorted(terms, key=used), used)]


def _terms(node: Node) -> list[Node]:
    match node:
        case Apply("+", parts) if names_in(node):
            return [term for part in parts for term in _terms(part)]
        case Apply("neg" | "/" as name, (inner, *divisor)) if not any(map(names_in, divisor)):
            return [Apply(name, (term, *divisor)) for term in _terms(inner)]
    return [node]


def _rewritten(node: Node) -> Node:
    """a^b is exp(b log a), unless it can be multiplied out. e^(x + y) is e^x · e^y, quicker on a grid."""
    match node:
        case Apply("^", (_, Number(times))) if times in UNROLLED:
            return node
        case Apply("^", (Constant("e"), exponent)) | Apply("exp", (exponent,)):
            terms = _terms(exponent)
            if len(names_in(exponent)) > 1 and all(len(names_in(term)) == 1 for term in terms):
                return Apply("*", tuple(Apply("exp", (term,)) for term in terms))
            return Apply("exp", (exponent,))
        case Apply("^", (base, exponent)):
            return Apply("exp", (Apply("*", (exponent, Apply("log", (base,)))),))
    return node


def estimate(node: Node, box: Mapping[str, Interval]) -> Estimate:
    if not names_in(node):
        return _rounded(value := constant_value(node), value)
    if isinstance(node, Variable):
        return _rounded(*box[node.name])
    if not isinstance(node := _rewritten(node), Apply):
        raise NoEstimate
    parts = [estimate(argument, box) for argument in (_terms(node) if node.name == "+" else node.args)]
    lows, highs, errors = zip(*parts, strict=True)
    match node:
        case Apply("neg"):
            return Estimate(-highs[0], -lows[0], errors[0])
        case Apply("+"):  # this holds for any order of adding
            slip = len(parts) * SINGLE_ERROR
            low, high = sum(lows) - slip * sum(map(abs, lows)), sum(highs) + slip * sum(map(abs, highs))
            return _rounded(low, high, sum(errors) + slip * sum(part.size for part in parts))
        case Apply("*"):
            return reduce(_product, parts)
        case Apply("/") if (least := max(lows[1], -highs[1])) > 0:
            return _product(parts[0], _rounded(1 / highs[1], 1 / lows[1], errors[1] / least**2))
        case Apply("^", (_, Number(exponent))):
            base, times = parts[0], int(exponent)
            ends = [base.low**times, base.high**times, min(max(0, base.low), base.high) ** times]
            return _rounded(min(ends), max(ends), times * base.size ** (times - 1) * base.error, times)
        case Apply("min" | "max"):
            pick = min if node.name == "min" else max
            return Estimate(pick(lows), pick(highs), max(errors))
    return _function(node.name, parts[0])


def _product(a: Estimate, b: Estimate) -> Estimate:
    ends = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high]
    return _rounded(min(ends), max(ends), a.error * b.size + b.error * a.size)


def _function(name: str, part: Estimate) -> Estimate:
    low, high, error = part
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
    return _rounded(low, high, error, FUNCTION_ROUNDINGS)


def _rounded(low: float, high: float, error: float = 0, times: int = 1) -> Estimate:
    """The estimate after `times` more roundings, none of which changes a sign."""
    slip = times * SINGLE_ERROR
    low, high = low - slip * abs(low), high + slip * abs(high)
    if not (low > -LARGEST and high < LARGEST and error < LARGEST):
        raise NoEstimate
    low = 0 if 0 < low < SMALLEST else min(low, -SMALLEST) if low < 0 else low
    high = 0 if -SMALLEST < high < 0 else max(high, SMALLEST) if high > 0 else high
    return Estimate(low, high, error + slip * max(-low, high) + SMALLEST)
