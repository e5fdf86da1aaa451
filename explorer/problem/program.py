"""A formula's tree as a flat list of NumPy calls, and the machine that runs it.

The arguments may form an open grid, so that sin(x) is computed once per value of x. The machine
keeps its registers between calls, allocates nothing for the common operators, and repeats only the
steps whose variables have changed.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, reduce
from math import prod
from typing import Any, NamedTuple

import numpy as np

from explorer.problem import operators
from explorer.problem.formula.functions import CONSTANTS, FUNCTIONS
from explorer.problem.formula.tree import Apply, Compare, Constant, Node, Number, Variable
from explorer.problem.operators import INEQUALITIES, MIRRORED, TRUE, Array

LARGEST_UNROLLED_POWER = 32


class Value(NamedTuple):
    """An intermediate result."""

    number: int
    variables: int  # one bit for each variable that it depends on
    dtype: type


class Step(NamedTuple):
    compute: Callable[..., Any]
    arguments: tuple[int, ...]
    target: int
    variables: int


class Program:
    """Slots hold first the variables, then constants and registers; each step fills one register."""

    def __init__(self, node: Node, variables: Sequence[str]) -> None:
        compiler = _Compiler(variables)
        with np.errstate(all="ignore"):
            result = compiler.compile(node)
        self.slots: list[Any] = [compiler.constants.get(n) for n in range(compiler.count)]
        self.registers: dict[int, Value] = {}
        self.steps: list[Step] = []
        self.result = self._allocate(compiler.calls, result)

    def _allocate(self, calls: dict[tuple[Any, tuple[Value, ...]], Value], result: Value) -> int:
        """Give each value a register, and return that of the result.

        A register is reused only among steps on the same variables, which always run together.
        """
        last_use = {argument: value for (_, arguments), value in calls.items() for argument in arguments}
        kept = {a for (_, args), value in calls.items() for a in args if a.variables != value.variables}
        recyclable = set(calls.values()) - kept - {result}
        slot: dict[Value, int] = {}
        spare: dict[tuple[int, type], list[int]] = {}

        def release(arguments: tuple[Value, ...], user: Value) -> None:
            for argument in dict.fromkeys(arguments):
                if argument in recyclable and last_use[argument] == user:
                    spare.setdefault(argument[1:], []).append(slot[argument])

        for (compute, arguments), value in calls.items():
            in_place = isinstance(compute, np.ufunc)
            if in_place:
                release(arguments, value)
            free = spare.get(value[1:])
            slot[value] = free.pop() if free else value.number
            if not in_place:
                release(arguments, value)
            self.registers[slot[value]] = value
            sources = tuple(slot.get(argument, argument.number) for argument in arguments)
            self.steps.append(Step(compute, sources, slot[value], value.variables))
        return slot.get(result, result.number)


class Machine:
    """Runs a program on one thread, inside `np.errstate(all="ignore")`.

    Arguments are told apart by identity, so they must not be changed in place. The result is valid
    until the next call and must not be written to.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        self._slots = list(program.slots)
        self._memory = {slot: np.empty(0, value.dtype) for slot, value in program.registers.items()}

    def __call__(self, arguments: Sequence[Array]) -> Array:
        slots = self._slots
        changed = reshaped = 0
        for index, argument in enumerate(arguments):
            if argument is not slots[index]:
                changed |= 1 << index
                if slots[index] is None or argument.shape != slots[index].shape:
                    reshaped |= 1 << index
                slots[index] = argument
        if reshaped:
            self._reshape(arguments, reshaped)
        for compute, sources, target, variables in self._program.steps:
            if variables & changed:
                compute(*[slots[source] for source in sources], out=slots[target])
        return slots[self._program.result]

    def _reshape(self, arguments: Sequence[Array], reshaped: int) -> None:
        shapes: dict[int, tuple[int, ...]] = {}
        for slot, (_, variables, dtype) in self._program.registers.items():
            if variables & reshaped:
                if variables not in shapes:
                    used = [array for index, array in enumerate(arguments) if variables >> index & 1]
                    shapes[variables] = np.broadcast(*used).shape
                size = prod(shapes[variables])
                if self._memory[slot].size < size:
                    self._memory[slot] = np.empty(size + size // 4, dtype)
                self._slots[slot] = self._memory[slot][:size].reshape(shapes[variables])


def constant_value(node: Node) -> float:
    """The value of a tree without variables."""
    program = Program(node, ())
    return float(program.slots[program.result])


class _Compiler:
    """Flattens a tree in the order typed. Constants are folded, and equal parts computed once."""

    def __init__(self, variables: Sequence[str]) -> None:
        self.variables = {name: Value(n, 1 << n, np.float64) for n, name in enumerate(variables)}
        self.count = len(variables)
        self.constants: dict[int, Array] = {}
        self.calls: dict[tuple[Any, tuple[Value, ...]], Value] = {}
        self._known: dict[bytes, Value] = {}

    def compile(self, node: Node) -> Value:
        match node:
            case Number(value):
                return self._constant(float(value))
            case Constant(name):
                return self._constant(CONSTANTS[name])
            case Variable(name):
                return self.variables[name]
            case Compare():
                parts = [self._compare(self.compile(a), rel, self.compile(b)) for a, rel, b in node.pairs()]
                return self._fold(np.minimum, parts, np.int8)
            case Apply("+", (first, *rest)):
                total = self.compile(first)
                for term in rest:
                    if isinstance(term, Apply) and term.name == "neg":
                        total = self._call(np.subtract, total, self.compile(term.args[0]))
                    else:
                        total = self._call(np.add, total, self.compile(term))
                return total
            case Apply("^", (Constant("e"), exponent)):
                return self._call(np.exp, self.compile(exponent))
            case Apply("^", (base, exponent)):
                return self._power(self.compile(base), exponent)
        return self._apply(node.name, [self.compile(argument) for argument in node.args])

    def _apply(self, name: str, values: list[Value]) -> Value:
        match name:
            case "*":
                return self._fold(np.multiply, values)
            case "/":
                safe = self.constants.get(values[1].number, 0) != 0
                return self._call(np.divide if safe else operators.divide, *values)
            case "neg":
                return self._call(np.negative, *values)
            case "and" | "or":
                return self._fold(np.minimum if name == "and" else np.maximum, values, np.int8)
            case "not":
                return self._call(np.subtract, self._constant(TRUE), *values, dtype=np.int8)
            case "if":
                return self._call(operators.choose, *values)
        function = FUNCTIONS[name]
        compute = _writing(function.compute)
        return self._fold(compute, values) if function.variadic else self._call(compute, *values)

    def _compare(self, left: Value, relation: str, right: Value) -> Value:
        if left.variables.bit_count() < right.variables.bit_count():  # widen the cheaper side
            left, relation, right = right, MIRRORED[relation], left
        if relation in INEQUALITIES:
            compare, edge = INEQUALITIES[relation]
            return self._call(compare, left, self._call(_writing(edge), right), dtype=np.int8)
        joint, halves = ("and", ("<=", ">=")) if relation == "=" else ("or", ("<", ">"))
        return self._apply(joint, [self._compare(left, half, right) for half in halves])

    def _power(self, base: Value, exponent: Node) -> Value:
        ratio = _ratio(exponent)
        if ratio == Fraction(1, 2):
            return self._call(np.sqrt, base)
        if ratio and ratio.denominator == 1 and abs(ratio) <= LARGEST_UNROLLED_POWER:
            product = self._multiply_out(base, abs(ratio.numerator))
            return product if ratio > 0 else self._apply("/", [self._constant(1.0), product])
        if ratio and ratio.denominator > 1 and ratio.denominator % 2:  # an odd root is real
            size = self._call(operators.power, self._call(np.absolute, base), self.compile(exponent))
            return self._call(np.copysign, size, base) if ratio.numerator % 2 else size
        return self._call(operators.power, base, self.compile(exponent))

    def _multiply_out(self, base: Value, times: int) -> Value:
        if times == 1:
            return base
        square = self._call(np.square, self._multiply_out(base, times // 2))
        return self._call(np.multiply, square, base) if times % 2 else square

    def _fold(self, compute: Callable[..., Any], values: list[Value], dtype: type = np.float64) -> Value:
        return reduce(lambda left, right: self._call(compute, left, right, dtype=dtype), values)

    def _call(self, compute: Callable[..., Any], *arguments: Value, dtype: type = np.float64) -> Value:
        variables = reduce(int.__or__, (argument.variables for argument in arguments))
        if not variables:
            out: Array = np.empty(1, dtype)
            compute(*[self.constants[argument.number].reshape(1) for argument in arguments], out=out)
            return self._constant(out[0])
        if (compute, arguments) not in self.calls:
            self.calls[compute, arguments] = self._new(variables, dtype)
        return self.calls[compute, arguments]

    def _constant(self, number: Any) -> Value:
        array = np.array(number)
        if array.tobytes() not in self._known:
            value = self._known[array.tobytes()] = self._new(0, array.dtype.type)
            self.constants[value.number] = array
        return self._known[array.tobytes()]

    def _new(self, variables: int, dtype: type) -> Value:
        self.count += 1
        return Value(self.count - 1, variables, dtype)


@cache
def _writing(compute: Callable[..., Any]) -> Callable[..., Any]:
    """`compute` with the `out` argument of a ufunc."""
    if isinstance(compute, np.ufunc):
        return compute
    return lambda *arguments, out: np.copyto(out, compute(*arguments))


def _ratio(node: Node) -> Fraction | None:
    """The exact value of an exponent written with plain numbers, such as 2/3 or 0.2."""
    if isinstance(node, Number):
        return Fraction(repr(float(node.value)))
    if not isinstance(node, Apply) or node.name not in ("neg", "+", "*", "/") or len(node.args) > 8:
        return None
    parts = [part for part in map(_ratio, node.args) if part is not None]
    if len(parts) < len(node.args):
        return None
    if node.name == "/":
        return parts[0] / parts[1] if parts[1] else None
    if node.name == "neg":
        return -parts[0]
    return reduce(Fraction.__add__ if node.name == "+" else Fraction.__mul__, parts)
