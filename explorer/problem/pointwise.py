"""A formula at one point at a time, which is how Nelder–Mead, DIRECT and most users' solvers ask.

On arrays of one element NumPy spends nearly all its time on overhead. So a formula's program is replayed
here on plain floats, with Python's own operators where they give the very same bits.
"""

import operator
from collections.abc import Callable, Sequence
from functools import partial
from math import isfinite
from typing import Any

import numpy as np

from explorer.problem.operators import FALSE, INEQUALITIES, TRUE, UNDEFINED
from explorer.problem.program import Program, Step

Point = Sequence[float]
YES, NO, NEITHER = int(TRUE), int(FALSE), int(UNDEFINED)


def _compare(test: Callable[[float, float], bool], value: float, edge: float) -> int:
    return (YES if test(value, edge) else NO) if isfinite(value) and isfinite(edge) else NEITHER


TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
PLAIN: dict[Any, Callable[..., Any]] = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.negative: operator.neg,
    np.absolute: abs,
    np.square: lambda x: x * x,
    **{compare: partial(_compare, TESTS[relation]) for relation, (compare, _) in INEQUALITIES.items()},
}
ON_TRUTHS: dict[Any, Callable[..., Any]] = {np.minimum: min, np.maximum: max}


def _on_floats(step: Step, program: Program) -> Callable[..., Any]:
    compute, dtype = step.compute, program.buffers[step.target].dtype
    if plain := PLAIN.get(compute) or (ON_TRUTHS.get(compute) if dtype is np.int8 else None):
        return plain
    if isinstance(compute, np.ufunc):
        return lambda *arguments: float(compute(*arguments))
    # A constant has no axis, as in a `Machine`, since NumPy may round otherwise with one.
    axes = [1 if program.slots[source] is None else 0 for source in step.arguments]

    def through_arrays(*arguments: float) -> Any:
        out: Any = np.empty(1, dtype)
        compute(*[np.array(each, ndmin=n) for each, n in zip(arguments, axes, strict=True)], out=out)
        return out.item()

    return through_arrays


def replayed(program: Program) -> Callable[[Point], Any]:
    """`program` as a function of one point, for any thread. Call it inside `np.errstate(all="ignore")`."""
    constants = [None if slot is None else slot.item() for slot in program.slots]
    steps = [(_on_floats(step, program), step.arguments, step.target) for step in program.steps]

    def run(x: Point) -> Any:
        slots = [*x, *constants[len(x) :]]
        for compute, sources, target in steps:
            if len(sources) == 2:
                slots[target] = compute(slots[sources[0]], slots[sources[1]])
            else:
                slots[target] = compute(*[slots[source] for source in sources])
        return slots[program.result]

    return run
