"""A problem's F and G on arrays, whether they were typed or are Python functions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.problem.callables import UserFunction
from explorer.problem.operators import FALSE, TRUE, Array
from explorer.problem.program import Machine, Program


class Code(NamedTuple):
    """What there is to run for a problem. Threads share it."""

    objective: Program | UserFunction
    #: The typed constraints other than simple bounds, if there are any.
    condition: Program | None
    tests: tuple[UserFunction, ...]

    @property
    def programs(self) -> list[Program]:
        return [part for part in (self.objective, self.condition) if isinstance(part, Program)]


class Evaluator:
    """Runs `Code` on one thread, under the rules of `Machine`.

    `axes` has one array per variable, and they broadcast against each other. A result may be smaller
    than they are together. A Python function is asked only for the points that are `wanted`.
    """

    def __init__(self, code: Code) -> None:
        self._tests = code.tests
        self._condition = code.condition and Machine(code.condition)
        objective = code.objective
        self._objective = Machine(objective) if isinstance(objective, Program) else objective

    def truths(self, axes: Sequence[Array], wanted: Array | None) -> Array | None:
        """G inside the bounds: FALSE wherever it is not wanted, and None for TRUE throughout."""
        truths = None if wanted is None else wanted * TRUE
        if self._condition:
            typed = self._condition(axes)
            truths = typed if truths is None else np.minimum(truths, typed)
        for test in self._tests:
            passed, columns = _select(axes, None if truths is None else truths == TRUE)
            truths = np.full(passed.shape, TRUE if truths is None else truths)
            truths[passed] = test.truths(columns) if columns[0].size else FALSE
        return truths

    def values(self, axes: Sequence[Array], wanted: Array | None) -> Array:
        """F, which may be anything where it is not wanted."""
        if isinstance(self._objective, Machine):
            return self._objective(axes)
        wanted, columns = _select(axes, wanted)
        values = np.full(wanted.shape, np.nan)
        if columns[0].size:
            values[wanted] = self._objective.values(columns)
        return values


def _select(axes: Sequence[Array], wanted: Array | None) -> tuple[Array, list[Array]]:
    """`wanted` at full size, and the coordinates of those points in order."""
    mask, *grids = np.broadcast_arrays(True if wanted is None else wanted, *axes)
    return mask, [grid[mask] for grid in grids]
