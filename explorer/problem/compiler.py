"""A formula's tree as the NumPy calls that work it out."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, reduce
from typing import Any, NamedTuple

import numpy as np

from explorer.problem import operators
from explorer.problem.functions import CONSTANTS, FUNCTIONS
from explorer.problem.operators import INEQUALITIES, MIRRORED, TRUE, Array
from explorer.problem.tree import Apply, Compare, Constant, Node, Number, Variable

LARGEST_UNROLLED_POWER = 32


class Value(NamedTuple):
    """An intermediate result."""

    number: int
    variables: int  # one bit for each variable that it depends on
    dtype: type


class Compiler:
    """Flattens a tree in the order typed. Constants are folded, and equal parts computed once."""

    real: type = np.float64
    truth: type = np.int8

    def __init__(self, variables: Sequence[str]) -> None:
        #: For each value by its number, its array if it is a constant, and otherwise None.
        self.slots: list[Any] = []
        self.variables = {name: self._new(1 << n, self.real) for n, name in enumerate(variables)}
        self.calls: dict[tuple[Any, tuple[Value, ...]], Value] = {}
        self._known: dict[bytes, Value] = {}

    def compile(self, node: Node) -> Value:
        match node:
            case Number(value):
                return self.constant(self.real(value))
            case Constant(name):
                return self.constant(self.real(CONSTANTS[name]))
            case Variable(name):
                return self.variables[name]
            case Compare():
                parts = [self.compare(self.compile(a), rel, self.compile(b)) for a, rel, b in node.pairs()]
                return self.fold(np.minimum, parts, self.truth)
            case Apply("+", terms):
                return self.sum(terms)
            case Apply("^", (Constant("e"), exponent)):
                return self.call(np.exp, self.compile(exponent))
            case Apply("^", (base, exponent)):
                return self._power(self.compile(base), exponent)
        return self._apply(node.name, [self.compile(argument) for argument in node.args])

    def sum(self, terms: Sequence[Node]) -> Value:
        total = self.compile(terms[0])
        for term in terms[1:]:
            if isinstance(term, Apply) and term.name == "neg":
                total = self.call(np.subtract, total, self.compile(term.args[0]))
            else:
                total = self.call(np.add, total, self.compile(term))
        return total

    def _apply(self, name: str, values: list[Value]) -> Value:
        match name:
            case "*":
                return self.fold(np.multiply, values)
            case "/":
                safe = bool(self.slots[values[1].number])
                return self.call(np.divide if safe else operators.divide, *values)
            case "neg":
                return self.call(np.negative, *values)
            case "and" | "or":
                return self.fold(np.minimum if name == "and" else np.maximum, values, self.truth)
            case "not":
                return self.call(np.subtract, self.constant(TRUE), *values, dtype=self.truth)
            case "if":
                return self.call(operators.choose, *values)
        function = FUNCTIONS[name]
        compute = _writing(function.compute)
        return self.fold(compute, values) if function.variadic else self.call(compute, *values)

    def compare(self, left: Value, relation: str, right: Value) -> Value:
        if left.variables.bit_count() < right.variables.bit_count():  # widen the cheaper side
            left, relation, right = right, MIRRORED[relation], left
        if relation in INEQUALITIES:
            compare, edge = INEQUALITIES[relation]
            return self.call(compare, left, self.call(_writing(edge), right), dtype=self.truth)
        joint, halves = ("and", ("<=", ">=")) if relation == "=" else ("or", ("<", ">"))
        return self._apply(joint, [self.compare(left, half, right) for half in halves])

    def _power(self, base: Value, exponent: Node) -> Value:
        ratio = exact_ratio(exponent)
        if ratio == Fraction(1, 2):
            return self.call(np.sqrt, base)
        if ratio and ratio.denominator == 1 and abs(ratio) <= LARGEST_UNROLLED_POWER:
            product = self._multiply_out(base, abs(ratio.numerator))
            return product if ratio > 0 else self._apply("/", [self.constant(self.real(1)), product])
        # NumPy's own power is right for a positive constant, and has no short cut left that rounds otherwise.
        fixed = float(self.slots[(times := self.compile(exponent)).number] or 0)
        power = np.power if 0 < fixed < np.inf and fixed not in (0.5, 1, 2) else operators.power
        if ratio and ratio.denominator > 1 and ratio.denominator % 2:  # an odd root is real
            size = self.call(power, self.call(np.absolute, base), times)
            return self.call(np.copysign, size, base) if ratio.numerator % 2 else size
        return self.call(power, base, times)

    def _multiply_out(self, base: Value, times: int) -> Value:
        if times == 1:
            return base
        square = self.call(np.square, self._multiply_out(base, times // 2))
        return self.call(np.multiply, square, base) if times % 2 else square

    def fold(self, compute: Callable[..., Any], values: list[Value], dtype: type | None = None) -> Value:
        return reduce(lambda left, right: self.call(compute, left, right, dtype=dtype), values)

    def call(self, compute: Callable[..., Any], *arguments: Value, dtype: type | None = None) -> Value:
        dtype = dtype or self.real
        variables = reduce(int.__or__, (argument.variables for argument in arguments))
        if not variables:
            out: Array = np.empty(1, dtype)
            compute(*[self.slots[argument.number].reshape(1) for argument in arguments], out=out)
            return self.constant(out[0])
        if (compute, arguments) not in self.calls:
            self.calls[compute, arguments] = self._new(variables, dtype)
        return self.calls[compute, arguments]

    def constant(self, number: Any) -> Value:
        array = np.array(number)
        if array.tobytes() not in self._known:
            self._known[array.tobytes()] = self._new(0, array.dtype.type, array)
        return self._known[array.tobytes()]

    def _new(self, variables: int, dtype: type, constant: Array | None = None) -> Value:
        self.slots.append(constant)
        return Value(len(self.slots) - 1, variables, dtype)


@cache
def _writing(compute: Callable[..., Any]) -> Callable[..., Any]:
    """`compute` with the `out` argument of a ufunc."""
    if isinstance(compute, np.ufunc):
        return compute
    return lambda *arguments, out: np.copyto(out, compute(*arguments))


def exact_ratio(node: Node) -> Fraction | None:
    """The exact value of an exponent written with plain numbers, such as 2/3 or 0.2."""
    if isinstance(node, Number):
        return Fraction(repr(float(node.value)))
    if not isinstance(node, Apply) or node.name not in ("neg", "+", "*", "/") or len(node.args) > 8:
        return None
    parts = [part for part in map(exact_ratio, node.args) if part is not None]
    if len(parts) < len(node.args):
        return None
    if node.name == "/":
        return parts[0] / parts[1] if parts[1] else None
    if node.name == "neg":
        return -parts[0]
    return reduce(Fraction.__add__ if node.name == "+" else Fraction.__mul__, parts)
