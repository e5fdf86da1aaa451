"""A user's Python function as f or as a constraint.

It is called one point at a time, with floats. Guessing that it takes arrays is unsafe, since
`np.max([x, y])` accepts them and means something else. A function that does take them says so with
`Problem(vectorized=True)`, and then always gets 1-D arrays.
"""

from collections.abc import Callable, Sequence
from functools import partial
from inspect import Parameter, signature
from itertools import takewhile
from numbers import Number
from typing import Any

import numpy as np

from explorer.problem.errors import ProblemError, excerpt
from explorer.problem.operators import FALSE, TRUE, UNDEFINED, Array


def _signature(function: Callable[..., Any]) -> list[Parameter] | None:
    """The named parameters, or None if `function` takes any number or does not say."""
    if isinstance(function, np.ufunc):
        names = "xyz" if function.nin <= 3 else [f"x{n + 1}" for n in range(function.nin)]
        return [Parameter(name, Parameter.POSITIONAL_ONLY) for name in names[: function.nin]]
    try:
        listed = signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    if any(each.kind == each.VAR_POSITIONAL for each in listed):
        return None
    return [each for each in listed if each.kind != each.VAR_KEYWORD]


def parameters(function: Callable[..., Any]) -> tuple[str, ...]:
    """The names of the arguments that `function` needs, as far as it says."""
    return tuple(each.name for each in _signature(function) or () if each.default is each.empty)


def optional_parameters(function: Callable[..., Any]) -> tuple[str, ...]:
    listed = _signature(function) or ()
    return tuple(p.name for p in listed if p.default is not p.empty and p.kind != p.KEYWORD_ONLY)


def name_of(function: object) -> str:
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
        self._order, self._keywords = self._binding()
        is_in_order = not self._keywords and list(self._order) == list(range(len(variables)))
        self._call = function if is_in_order else self._reordered

    def _binding(self) -> tuple[Sequence[int], dict[str, int]]:
        """Which variable goes to each position, and to each keyword.

        Arguments named like the variables get those; otherwise there is one for each, in order.
        An argument with a default keeps it unless it has a variable's name.
        """
        listed, variables = _signature(self._function), self._variables
        if listed is None:
            return range(len(variables)), {}
        named = {p.name for p in listed if p.kind != p.POSITIONAL_ONLY and p.name in variables}
        if isinstance(self._function, partial):
            named -= self._function.keywords.keys()  # the caller has fixed these
        used = [p for p in listed if p.default is p.empty or p.name in named]
        names = [each.name for each in used]
        if not used and optional_parameters(self._function):
            names = list(optional_parameters(self._function))
            problem = "has only arguments with defaults, and none is named like a variable"
        elif named == set(names):
            return self._passing(listed, {name: variables.index(name) for name in names})
        elif len(used) != len(variables):
            problem = f"is a function of {len(used)}"
        elif any(name in named and name != variable for name, variable in zip(names, variables, strict=True)):
            problem = "has a variable's name in another variable's place"
        else:
            return self._passing(listed, {name: index for index, name in enumerate(names)})
        raise ProblemError(
            f"{self._role} {problem} ({', '.join(names)}), but the problem has the "
            f"variables {', '.join(variables)}. Give it one argument for each variable. "
            "For a function of one vector, use Problem.from_scipy.",
            self._field,
        )

    @staticmethod
    def _passing(listed: list[Parameter], chosen: dict[str, int]) -> tuple[list[int], dict[str, int]]:
        """By position as far as that goes, since a decorator may pass on nothing else."""
        leading = takewhile(lambda each: each.name in chosen and each.kind != each.KEYWORD_ONLY, listed)
        return [chosen.pop(each.name) for each in leading], chosen

    def _reordered(self, *point: Any) -> Any:
        keywords = {name: point[index] for name, index in self._keywords.items()} if self._keywords else {}
        return self._function(*[point[index] for index in self._order], **keywords)

    def values(self, columns: Sequence[Array]) -> Array:
        if not self._vectorized:
            return self._one_by_one(self._call, columns)
        try:
            result = self._call(*[column.copy() for column in columns])
        except Exception:
            self._one_by_one(self._try_alone, columns)  # to find the point to blame
            raise
        missing = isinstance(result, np.ndarray) and getattr(result, "mask", False)  # as np.ma.log gives
        result = np.asarray(result)
        if result.dtype.kind not in "biufc" or result.shape not in ((), columns[0].shape):
            raise ProblemError(f"{self._role} must return one number for each point.", self._field)
        return np.broadcast_to(np.where((result.imag != 0) | missing, np.nan, result.real), columns[0].shape)

    def truths(self, columns: Sequence[Array]) -> Array:
        values = self.values(columns)
        unclear = np.flatnonzero(np.isfinite(values) & (values != 0) & (values != 1))
        if unclear.size:
            place = self._place([column[unclear[0]] for column in columns])
            message = f"A constraint must return True or False, but gave {values[unclear[0]]:g} at {place}."
            advice = "Write the comparison inside the function, as in g(x) >= 0."
            raise ProblemError(f"{message} {advice}", self._field)
        return np.where(values == 1, TRUE, np.where(values == 0, FALSE, UNDEFINED))

    def _try_alone(self, *point: float) -> float:
        self._call(*[np.array([x]) for x in point])
        return np.nan

    def _one_by_one(self, call: Callable[..., Any], columns: Sequence[Array]) -> Array:
        values = []
        for point in zip(*columns, strict=True):
            try:
                result = call(*point)
            except Exception as error:
                error.add_note(f"{self._role} raised this at {self._place(point)}.")
                raise
            values.append(result if isinstance(result, float) else self._number(result, point))
        return np.array(values, dtype=float)

    def _number(self, result: Any, point: Sequence[Any]) -> float:
        if isinstance(result, np.ndarray | np.generic) and result.size == 1:
            result = np.nan if getattr(result, "mask", False) else result.item()
        if isinstance(result, complex):
            return result.real if result.imag == 0 else np.nan
        if not isinstance(result, Number) and (not hasattr(result, "__float__") or np.ndim(result)):
            gave = f"gave {excerpt(result)} at {self._place(point)}"
            raise ProblemError(f"{self._role} must return one number, but {gave}.", self._field)
        try:
            return float(result)
        except OverflowError:
            return np.nan

    def _place(self, point: Sequence[Any]) -> str:
        return ", ".join(f"{name} = {float(x)!r}" for name, x in zip(self._variables, point, strict=True))
