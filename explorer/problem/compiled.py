"""`CompiledProblem`: a problem as the other layers work from it, with its F and G on arrays."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import isfinite, nan
from typing import Any

import numpy as np

from explorer.problem.arguments import Optimum
from explorer.problem.bounds import Bounds
from explorer.problem.callables import UserFunction
from explorer.problem.errors import ProblemError, ProblemWarning, excerpt
from explorer.problem.operators import FALSE, TRUE, Array
from explorer.problem.pointwise import YES, Point, replayed
from explorer.problem.program import Machine, Program
from explorer.problem.reading import Reading
from explorer.problem.tree import Apply, Node


class Code:
    """What there is to run for a problem. Threads share it. `tests` are its constraints in Python."""

    def __init__(
        self, names: Sequence[str], f: Node | UserFunction, bounds: Bounds, tests: Iterable[UserFunction] = ()
    ) -> None:
        self.objective = f if isinstance(f, UserFunction) else Program(f, names)
        #: The typed constraints other than simple bounds, if there are any.
        self.condition = Program(Apply("and", bounds.remaining), names) if bounds.remaining else None
        self.tests = tuple(tests)
        self.programs = [part for part in (self.objective, self.condition) if isinstance(part, Program)]

    @cached_property
    def objective_at(self) -> Callable[[Point], Any]:
        f = self.objective
        return replayed(f) if isinstance(f, Program) else _in_columns(f.values)

    @cached_property
    def conditions_at(self) -> list[Callable[[Point], Any]]:
        typed = [replayed(self.condition)] if self.condition else []
        return typed + [_in_columns(test.truths) for test in self.tests]


def _in_columns(function: Callable[[Sequence[Array]], Array]) -> Callable[[Point], Any]:
    return lambda x: function([np.array([value]) for value in x]).item()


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


@dataclass(frozen=True, eq=False)
class CompiledProblem:
    """Threads share it. `model.compiled` gives that of a `Problem`."""

    variables: tuple[str, ...]
    #: Whether their order was given rather than read from the formulas.
    declared: bool
    integers: tuple[bool, ...]
    #: 1 to maximise and −1 to minimise, so that a larger sign · f is always better.
    sign: int
    #: None where the objective is a Python function.
    objective: Node | None
    #: The typed constraints, as they were written.
    constraints: tuple[Node, ...]
    bounds: Bounds
    code: Code
    #: The optimum that the author states for these integer variables. Nothing has checked it.
    stated_optimum: Optimum | None
    #: What was read: the same trees with the parameters' names in them, and the texts.
    reading: Reading
    #: The name of each of `constraints`, where it has one.
    constraint_names: tuple[str | None, ...]
    #: The parameters that are given as numbers, and do not follow from others.
    settable: tuple[str, ...]
    warnings: tuple[ProblemWarning, ...]

    @property
    def typed(self) -> bool:
        """Whether there is no Python function in it."""
        return isinstance(self.code.objective, Program) and not self.code.tests

    @property
    def integer_names(self) -> list[str]:
        return [name for name, whole in zip(self.variables, self.integers, strict=True) if whole]

    def f_at(self, x: Point) -> float:
        """`f` for floats that need no checking, inside `np.errstate(all="ignore")`."""
        return value if isfinite(value := float(self.code.objective_at(x))) else nan

    def contains_at(self, x: Point) -> bool:
        for value, (low, high), whole in zip(x, self.bounds.clip, self.integers, strict=True):
            if not (low <= value <= high and isfinite(value)) or (whole and value % 1):
                return False
        return all(condition(x) == YES for condition in self.code.conditions_at)

    @np.errstate(all="ignore")
    def f(self, *x: Any) -> Any:
        axes, shape = self._axes(x)
        if not shape:
            return self.f_at([axis.item() for axis in axes])
        values = Evaluator(self.code).values(axes, None)
        return np.broadcast_to(np.where(np.isfinite(values), values, nan), shape).copy()

    @np.errstate(all="ignore")
    def contains(self, *x: Any) -> Any:
        axes, shape = self._axes(x)
        if not shape:
            return self.contains_at([axis.item() for axis in axes])
        inside: Any = True
        for axis, (low, high), whole in zip(axes, self.bounds.clip, self.integers, strict=True):
            inside = inside & (low <= axis) & (axis <= high) & np.isfinite(axis)
            inside = inside & (np.floor(axis) == axis) if whole else inside
        return Evaluator(self.code).truths(axes, inside) == TRUE

    def _axes(self, x: Sequence[Any]) -> tuple[list[Array], tuple[int, ...]]:
        """Fresh arrays for the coordinates, and their shape together, which is () for a single point."""
        if len(x) != len(self.variables):
            names = ", ".join(self.variables)
            raise ProblemError(f"Give one value for each of {names}, not {len(x)} values.")
        try:
            axes = [np.array(value, dtype=float) for value in x]
            shape = np.broadcast(*axes).shape
        except (TypeError, ValueError, OverflowError):
            shown = ", ".join(map(excerpt, x[:8]))
            raise ProblemError(f"A point is made of numbers, or arrays of one shape, not {shown}.") from None
        return [axis if axis.ndim else axis.reshape(1) for axis in axes], shape
