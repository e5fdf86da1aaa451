"""A formula's tree as a flat list of NumPy calls, and the machine that runs it.

The arguments may form an open grid, so that sin(x) is computed once per value of x. The machine
keeps its buffers between calls, and allocates nothing for the common operators.
"""

from collections.abc import Callable, Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np

from explorer.problem.compiler import Compiler, Value
from explorer.problem.operators import Array
from explorer.problem.tree import Node, Number


class Step(NamedTuple):
    compute: Callable[..., Any]
    arguments: tuple[int, ...]
    target: int
    variables: int


class Program:
    """Slots hold first the variables, then constants and buffers; each step fills one buffer."""

    def __init__(self, node: Node, variables: Sequence[str], compiler: Compiler | None = None) -> None:
        compiler = compiler or Compiler(variables)
        with np.errstate(all="ignore"):
            result = compiler.compile(node)
        self.slots = compiler.slots
        self.buffers: dict[int, Value] = {}
        self.steps: list[Step] = []
        self.result = self._allocate(compiler.calls, result)

    def _allocate(self, calls: dict[tuple[Any, tuple[Value, ...]], Value], result: Value) -> int:
        """Give each value a buffer, and return that of the result.

        A buffer is reused only among steps on the same variables, whose results have one shape.
        """
        last_use = {argument: value for (_, arguments), value in calls.items() for argument in arguments}
        last_use[result] = result  # so that no step releases it
        slot: dict[Value, int] = {}
        spare: dict[tuple[int, type], list[int]] = {}

        def release(arguments: tuple[Value, ...], user: Value) -> None:
            for argument in dict.fromkeys(arguments):
                if argument in slot and last_use[argument] == user:
                    spare.setdefault(argument[1:], []).append(slot[argument])

        for (compute, arguments), value in calls.items():
            in_place = isinstance(compute, np.ufunc)
            if in_place:
                release(arguments, value)
            free = spare.get(value[1:])
            slot[value] = free.pop() if free else value.number
            if not in_place:
                release(arguments, value)
            self.buffers[slot[value]] = value
            sources = tuple(slot.get(argument, argument.number) for argument in arguments)
            self.steps.append(Step(compute, sources, slot[value], value.variables))
        return slot.get(result, result.number)


class Machine:
    """Runs a program on one thread, inside `np.errstate(all="ignore")`.

    The result is valid until the next call and must not be written to.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        self._slots = list(program.slots)
        self._memory: dict[int, Array] = {}
        self._shapes: list[tuple[int, ...]] = []

    def __call__(self, arguments: Sequence[Array]) -> Array:
        slots = self._slots
        slots[: len(arguments)] = arguments
        if (shapes := [argument.shape for argument in arguments]) != self._shapes:
            self._reshape(arguments)
            self._shapes = shapes
        for compute, sources, target, _ in self._program.steps:
            if len(sources) == 2:  # spelt out, since other threads wait while this one is in Python
                compute(slots[sources[0]], slots[sources[1]], out=slots[target])
            elif len(sources) == 1:
                compute(slots[sources[0]], out=slots[target])
            else:
                compute(*[slots[source] for source in sources], out=slots[target])
        return slots[self._program.result]

    def _reshape(self, arguments: Sequence[Array]) -> None:
        shapes: dict[int, tuple[int, ...]] = {}
        for slot, (_, variables, dtype) in self._program.buffers.items():
            if variables not in shapes:
                # One array of each shape, since `np.broadcast` takes at most 64.
                used = {each.shape: each for index, each in enumerate(arguments) if variables >> index & 1}
                shapes[variables] = np.broadcast(*used.values()).shape
            size = prod(shapes[variables])
            if slot not in self._memory or self._memory[slot].size < size:
                self._memory[slot] = np.empty(size + size // 2, dtype)
            self._slots[slot] = self._memory[slot][:size].reshape(shapes[variables])


def constant_value(node: Node) -> float:
    """The value of a tree without variables."""
    if isinstance(node, Number):
        return float(node.value)
    program = Program(node, ())
    return float(program.slots[program.result])
