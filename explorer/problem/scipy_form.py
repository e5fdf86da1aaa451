"""A problem stated as for `scipy.optimize`, turned into the arguments of `Problem`.

Bounds and linear constraints become formulas, from which the engine reads its box. SciPy's classes are
known by their attributes, so that nothing here loads SciPy.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import inf, isfinite, isnan
from typing import Any

import numpy as np

from explorer.problem import arguments, limits
from explorer.problem.arguments import Formula
from explorer.problem.errors import ProblemError, excerpt, must_be
from explorer.problem.operators import TOLERANCE, Array

#: The arguments of `Problem` that pass through unchanged.
KEPT = ("title", "description", "optimum", "integer_optimum", "search")


@dataclass(frozen=True, eq=False)
class OfVector:
    """`fun(vector, *args)` as a function of one argument per variable. Each call gets a fresh vector."""

    fun: Callable[..., Any]
    args: tuple[Any, ...] = ()

    @property
    def __name__(self) -> str:
        return getattr(self.fun, "__name__", type(self.fun).__name__)

    def __call__(self, *x: float) -> Any:
        value = self.fun(np.array(x, dtype=float), *self.args)
        return value[0] if isinstance(value, list | tuple) and len(value) == 1 else value

    def __repr__(self) -> str:
        return repr(self.fun)


@dataclass(frozen=True, eq=False)
class Between:
    """The constraint low ≤ values(x) ≤ high, by default with the tolerance of a typed comparison."""

    values: OfVector
    low: Array
    high: Array
    tolerance: float = TOLERANCE

    @property
    def __name__(self) -> str:
        return self.values.__name__

    def excess(self, x: Iterable[float]) -> float:
        """By how much `x` breaks it in all; NaN if it is undefined there."""
        found = self.values(*x)
        try:
            values = np.asarray(found).ravel().tolist()
            ends = [each.tolist() * (len(values) if each.size == 1 else 1) for each in (self.low, self.high)]
            return sum(self._excess(*each) for each in zip(values, *ends, strict=True))
        except (TypeError, ValueError):
            message = f"A constraint must return one number for each of its limits, not {excerpt(found)}."
            raise ProblemError(message, "constraints") from None

    def _excess(self, value: Any, low: float, high: float) -> float:
        if value != value or (isinstance(value, complex) and value.imag):
            return np.nan
        if low <= (value := float(value.real if isinstance(value, complex) else value)) <= high:
            return 0.0
        excess = max(low - value, value - high)
        return 0.0 if isfinite(excess) and excess <= self.tolerance * max(1.0, abs(value)) else excess

    def __call__(self, *x: float) -> float:
        return excess if isnan(excess := self.excess(x)) else excess == 0

    def __repr__(self) -> str:
        return f"<{self.low} <= {self.__name__} <= {self.high}>"


def problem_arguments(
    fun: Callable[..., Any], bounds: Any, constraints: Any, integrality: Any, **keywords: Any
) -> dict[str, Any]:
    """Among `keywords`, `args` go to `fun` and `x0` gives the number of variables. The rest are kept."""
    if not callable(fun):
        raise must_be("fun", "a function of a vector", fun, "objective")
    for name in keywords.keys() - {"args", "x0", "variables", *KEPT}:
        known = ", ".join(KEPT)
        raise ProblemError(f"from_scipy takes no {name!r}; it does take args, x0, variables, {known}.")
    args, x0, declared = (keywords.pop(name, None) for name in ("args", "x0", "variables"))
    names = None if declared is None else arguments.names(declared, "variables")
    listed = arguments.listed(constraints)
    low, high = _limits(*_ends(bounds), "The bounds")
    whole = _numbers(False if integrality is None else integrality, "integrality")
    if not np.isin(whole, (0, 1)).all():
        raise must_be("integrality", "True or False", integrality, "integer")

    sizes = {"x0": None if x0 is None else np.size(x0), "variables": names and len(names)}
    sizes |= {f"constraint {n + 1}": _matrix(c).shape[1] for n, c in enumerate(listed) if hasattr(c, "A")}
    spread = {"bounds": 0 if bounds is None else low.size, "integrality": whole.size * np.ndim(integrality)}
    count = _dimensions(sizes, spread)
    names = names or tuple(f"x{n + 1}" for n in range(count))

    conditions = _box(np.broadcast_to(low, count), np.broadcast_to(high, count), names)
    for constraint in listed:
        room = limits.PROBLEM_LENGTH - sum(len(each) for each in conditions if isinstance(each, str))
        conditions += _conditions(constraint, names, room)
    chosen = [name for name, flag in zip(names, np.broadcast_to(whole, count), strict=True) if flag]
    return keywords | {
        "minimize": OfVector(fun, () if args is None else args if isinstance(args, tuple) else (args,)),
        "subject_to": conditions,
        "integer": len(chosen) == count or chosen,
        "variables": names,
    }


def _dimensions(exact: Mapping[str, Any], spread: Mapping[str, Any]) -> int:
    """The number of variables that all agree on. One entry in `spread` may stand for every variable."""
    sizes = {name: size for name, size in exact.items() if size is not None}
    sizes |= {name: size for name, size in spread.items() if size and size > 1}
    if len(set(sizes.values())) > 1:
        found = ", ".join(f"{size} in {name}" for name, size in sizes.items())
        raise ProblemError(f"The number of variables is not the same everywhere: {found}.", "variables")
    count = next(iter(sizes.values()), 1 if any(spread.values()) else 0)
    if not count:
        raise ProblemError("Give bounds or x0, so that the number of variables is known.", "variables")
    if count > limits.VARIABLES:
        raise ProblemError(f"A problem can have at most {limits.VARIABLES} variables.", "variables")
    return int(count)


def _numbers(value: Any, what: str) -> Array:
    with suppress(TypeError, ValueError, OverflowError):
        numbers = np.atleast_1d(np.asarray(value, dtype=float))
        if numbers.ndim == 1 and numbers.size and not np.isnan(numbers).any():
            return numbers
    raise must_be(what, "a number or a list of numbers", value, "constraints")


def _limits(low: Any, high: Any, what: str) -> tuple[Array, Array]:
    """Lower and upper limits of one length, in which None stands for no limit."""
    lows, highs = (
        _numbers([missing if end is None else end for end in np.ravel(np.array(ends, object))], what)
        for ends, missing in ((low, -inf), (high, inf))
    )
    if 1 not in (lows.size, highs.size) and lows.size != highs.size:
        raise ProblemError(f"{what} have {lows.size} lower ends but {highs.size} upper.", "constraints")
    if ((lows > highs) | (lows == inf) | (highs == -inf)).any():
        raise ProblemError(f"{what} have a lower end above the upper one.", "constraints")
    lows, highs = np.broadcast_arrays(lows, highs)
    return lows, highs


def _ends(bounds: Any) -> tuple[Any, Any]:
    if bounds is None or hasattr(bounds, "lb"):
        return (None, None) if bounds is None else (bounds.lb, bounds.ub)
    with suppress(TypeError, ValueError):
        low, high = zip(*[(low, high) for low, high in bounds], strict=True)
        return low, high
    raise must_be("bounds", "a Bounds or a (min, max) pair for each variable", bounds, "constraints")


def _box(low: Array, high: Array, names: Sequence[str]) -> list[Formula]:
    conditions: list[Formula] = [*_comparisons(names, low, high)]
    # A typed bound is met within a tolerance, which would let x = 0 past a bound of 1e-15 that guards a
    # logarithm. Only small binary fractions have no lattice point so near.
    ends = [end for end in (*low.tolist(), *high.tolist()) if isfinite(end)]
    if not all(abs(end) <= 2**16 and (64 * end).is_integer() for end in ends):
        conditions.append(Between(OfVector(exact_bounds), low, high, tolerance=0.0))
    return conditions


def exact_bounds(x: Array) -> Array:
    return x


def _comparisons(sides: Sequence[str], low: Array, high: Array) -> list[str]:
    texts = []
    for side, least, most in zip(sides, low.tolist(), high.tolist(), strict=True):
        before = f"{_number(least)} <= " if isfinite(least) else ""
        after = f" <= {_number(most)}" if isfinite(most) else ""
        if before or after:
            texts.append(before + side + after)
    return texts


def _number(value: float) -> str:
    return repr(value + 0.0).removesuffix(".0")


def _matrix(constraint: Any) -> Array:
    matrix = constraint.A.toarray() if hasattr(constraint.A, "toarray") else constraint.A
    matrix = np.atleast_2d(np.asarray(matrix, dtype=float))
    if not np.isfinite(matrix).all():
        raise ProblemError("A linear constraint's matrix must hold finite numbers.", "constraints")
    return matrix


def _conditions(constraint: Any, names: Sequence[str], room: int) -> list[Formula]:
    """One of SciPy's constraints. A linear one is typed out if that takes at most `room` characters."""
    if isinstance(constraint, Mapping):
        kind = str(constraint.get("type")).lower()
        fun, args = constraint.get("fun"), constraint.get("args", ())
        if kind not in ("eq", "ineq") or not callable(fun):
            message = "A constraint's dict needs the 'type' 'eq' or 'ineq' and a function 'fun', not "
            raise ProblemError(f"{message}{excerpt(constraint)}.", "constraints")
        values = OfVector(fun, tuple(args) if isinstance(args, Iterable) else (args,))
        return [Between(values, np.zeros(1), np.array([0.0 if kind == "eq" else inf]))]
    if not (hasattr(constraint, "lb") and hasattr(constraint, "ub")):
        kinds = "a LinearConstraint, a NonlinearConstraint, a Bounds or a dict"
        raise must_be("A constraint", kinds, constraint, "constraints")
    low, high = _limits(constraint.lb, constraint.ub, "A constraint's limits")
    if hasattr(constraint, "fun"):
        return [Between(OfVector(constraint.fun), low, high)]
    matrix = _matrix(constraint) if hasattr(constraint, "A") else np.eye(len(names))
    if low.size not in (1, len(matrix)):
        raise ProblemError(f"A constraint has {len(matrix)} rows but {low.size} limits.", "constraints")
    low, high = np.broadcast_to(low, len(matrix)), np.broadcast_to(high, len(matrix))
    texts = _comparisons([_linear(row, names) for row in matrix], low, high)
    return [*texts] if sum(map(len, texts)) <= room else [Between(OfVector(matrix.dot), low, high)]


def _linear(row: Array, names: Sequence[str]) -> str:
    terms = [(weight, name) for weight, name in zip(row.tolist(), names, strict=True) if weight]
    text = " + ".join(name if weight == 1 else f"{_number(weight)}*{name}" for weight, name in terms)
    return text.replace("+ -", "- ") or f"0*{names[0]}"
