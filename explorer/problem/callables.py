"""A user's Python function as f or as a constraint.

It is called one point at a time, with floats. Guessing that it takes arrays is unsafe, since
`np.max([x, y])` accepts them and means something else. A function that does take them says so with
`Problem(vectorized=True)`, and then always gets 1-D arrays.
"""

import inspect
from collections.abc import Callable, Sequence
from numbers import Number
from typing import Any

import numpy as np

from explorer.problem.errors import ProblemError, excerpt
from explorer.problem.operators import FALSE, TRUE, UNDEFINED, Array


def parameters(function: Callable[..., Any]) -> tuple[str, ...] | None:
    """The names of the arguments that `function` needs, or None if it does not say."""
    if isinstance(function, np.ufunc):
        return ("x", "y", "z")[: function.nin]
    try:
        listed = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    if any(each.kind == each.VAR_POSITIONAL for each in listed):
        return None
    positional = [each for each in listed if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)]
    return tuple(each.name for each in positional if each.default is each.empty)


def name_of(function: Callable[..., Any]) -> str:
    name = getattr(function, "__name__", type(function).__name__)
    return "a Python function" if name == "<lambda>" else f"the Python function {name}"


class UserFunction:
    """Takes one column per variable, and returns one float per point."""

    def __init__(
        self, function: Callable[..., Any], variables: Sequence[str], field: str, vectorized: bool
    ) -> None:
        self._function, self._variables, self._field = function, variables, field
        self._vectorized = vectorized or isinstance(function, np.ufunc)
        self._role = "The objective" if field == "objective" else "A constraint"
        self._order = self._argument_order()

    def _argument_order(self) -> Sequence[int]:
        """Arguments named like the variables get those; otherwise there is one for each, in order."""
        names, count = parameters(self._function), len(self._variables)
        if names is None or _accepts(self._function, count, beyond=len(names)):
            return range(count)
        if set(names) <= set(self._variables) and (names and inspect.isfunction(self._function)):
            return [self._variables.index(name) for name in names]
        if len(names) in (0, count):
            return range(len(names))
        raise ProblemError(
            f"{self._role} is a function of {len(names)} ({', '.join(names)}), but the problem has the "
            f"variables {', '.join(self._variables)}. Give it one argument for each variable. "
            "For a function of one vector, use Problem.from_scipy.",
            self._field,
        )

    def values(self, columns: Sequence[Array]) -> Array:
        if not self._vectorized:
            return np.array([self._at(point) for point in zip(*columns, strict=True)], dtype=float)
        try:
            result = np.asarray(self._function(*[columns[index].copy() for index in self._order]))
        except Exception:
            for index in range(len(columns[0])):  # find the point to blame
                self._call([column[index : index + 1].copy() for column in columns])
            raise
        if result.dtype.kind not in "biufc" or result.shape not in ((), columns[0].shape):
            raise ProblemError(f"{self._role} must return one number for each point.", self._field)
        return np.broadcast_to(np.where(result.imag == 0, result.real, np.nan), columns[0].shape)

    def truths(self, columns: Sequence[Array]) -> Array:
        values = self.values(columns)
        unclear = np.flatnonzero(np.isfinite(values) & (values != 0) & (values != 1))
        if unclear.size:
            place = self._place([column[unclear[0]] for column in columns])
            raise ProblemError(
                f"A constraint must return True or False, but gave {values[unclear[0]]:g} at {place}. "
                "Write the comparison inside the function, as in g(x) >= 0.",
                self._field,
            )
        return np.where(values == 1, TRUE, np.where(values == 0, FALSE, UNDEFINED))

    def _call(self, point: Sequence[Any]) -> Any:
        try:
            return self._function(*[point[index] for index in self._order])
        except Exception as error:
            error.add_note(f"{self._role} raised this at {self._place(point)}.")
            raise

    def _at(self, point: Sequence[Any]) -> float:
        result = self._call(point)
        if isinstance(result, float):
            return result
        if isinstance(result, np.ndarray | np.generic) and result.size == 1:
            result = result.item()
        if isinstance(result, complex):
            return result.real if result.imag == 0 else np.nan
        if not isinstance(result, Number) and (np.ndim(result) or not hasattr(result, "__float__")):
            raise ProblemError(
                f"{self._role} must return one number, but gave {excerpt(result)} at {self._place(point)}.",
                self._field,
            )
        try:
            return float(result)
        except OverflowError:
            return np.nan

    def _place(self, point: Sequence[Any]) -> str:
        pairs = zip(self._variables, point, strict=True)
        return ", ".join(f"{name} = {np.asarray(value).item()!r}" for name, value in pairs)


def _accepts(function: Callable[..., Any], count: int, beyond: int) -> bool:
    """Whether arguments with defaults let `function` take `count`, more than the `beyond` it needs."""
    if count <= beyond or isinstance(function, np.ufunc):
        return False
    try:
        inspect.signature(function).bind(*range(count))
    except TypeError:
        return False
    return True
