"""The functions that a formula may call, and their values on arrays.

Every function works element by element on float64 arrays, returns a new array, and gives NaN where
it is undefined or an argument is NaN. A pole is NaN too, so that atan(1/0) stays undefined;
infinity only ever means overflow, so that 1/(1 + exp(1000)) is 0.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from explorer.problem.operators import power

CONSTANTS = {"pi": np.pi, "e": np.e}
_CIRCULAR = ("sin", "cos", "tan", "sec", "csc", "cot")
INVERSES = {name + ending: f"a{name}{ending}" for ending in ("", "h") for name in _CIRCULAR}


class Function(NamedTuple):
    compute: Callable[..., Any]
    arity: int = 1
    #: Takes `arity` or more arguments, folded from the left two at a time.
    variadic: bool = False


def _without(pole: float, x: Any) -> Any:
    at_pole = x == pole
    return np.where(at_pole, np.nan, x) if np.any(at_pole) else x


def _acosh(x: Any) -> Any:
    # The C library of a browser's Python gives a number for some x below -1.
    return np.arccosh(np.where(x < 1, np.nan, x))


def _reciprocal(x: Any) -> Any:
    return np.divide(1.0, _without(0, x))


def _log_base(x: Any, base: Any) -> Any:
    # Base 2 keeps log(8, 2) exactly 3, which matters under floor.
    return np.log2(_without(0, x)) / _without(0, np.log2(_without(0, base)))


def _atanh(x: Any) -> Any:
    return np.arctanh(_without(1, _without(-1, x)))


def _root(x: Any, n: Any) -> Any:
    if np.ndim(n):  # it varies, and must round alike in every tile
        power(np.abs(x), _reciprocal(n), size := np.empty(np.broadcast(x, n).shape))
    else:
        size = np.power(np.abs(x), _reciprocal(n))
    signed = np.where(x < 0, np.where(np.mod(n, 2) == 1, -size, np.nan), size)
    # IEEE has 1^NaN = 1, and 0 to a negative power is a pole.
    return np.where(np.isnan(n) | (n == 0) | np.isnan(x) | ((x == 0) & (n < 0)), np.nan, signed)


def _round(x: Any) -> Any:
    """Halves go away from zero, as at school; NumPy's go to the even neighbour."""
    fraction, whole = np.modf(x)
    return whole + np.trunc(2 * fraction)


def _hypot(x: Any, y: Any) -> Any:
    # IEEE has hypot(inf, NaN) = inf.
    return np.where(np.isnan(x) | np.isnan(y), np.nan, np.hypot(x, y))


def _gamma(x: float) -> float:
    try:
        return math.gamma(x)
    except ValueError:
        return math.nan
    except OverflowError:
        return math.copysign(math.inf, x)


def _each(function: Callable[[float], float]) -> Callable[[Any], Any]:
    """A function of one float, for arrays. Slow, but importing SciPy would delay every start."""
    return lambda x: np.fromiter(map(function, np.ravel(x).tolist()), float).reshape(np.shape(x))


def _after(outer: Any, inner: Any) -> Function:
    return Function(lambda x: outer(inner(x)))


#: Those that NumPy has under the same name, and works out as they are meant here.
_NUMPY = (
    *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh"),
    *("exp", "exp2", "expm1", "sqrt", "cbrt", "abs", "floor", "ceil", "trunc", "sign"),
)
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
_INVERSE_RECIPROCALS = {"asec": np.acos, "acsc": np.asin, "asech": _acosh, "acsch": np.asinh, "acoth": _atanh}

FUNCTIONS = {
    **{name: Function(getattr(np, name)) for name in _NUMPY},
    **{name: _after(_reciprocal, getattr(np, other)) for name, other in _RECIPROCALS.items()},
    **{name: _after(other, _reciprocal) for name, other in _INVERSE_RECIPROCALS.items()},
    **{name: _after(getattr(np, name), partial(_without, 0)) for name in ("log", "log2", "log10")},
    "acot": Function(lambda x: np.arctan2(1.0, x)),  # the continuous branch, from π down to 0
    "atan2": Function(np.arctan2, 2),
    "acosh": Function(_acosh),
    "atanh": Function(_atanh),
    "log1p": Function(lambda x: np.log1p(_without(-1, x))),
    "logbase": Function(_log_base, 2),
    "root": Function(_root, 2),
    "round": Function(_round),
    "min": Function(np.minimum, 2, variadic=True),
    "max": Function(np.maximum, 2, variadic=True),
    "mod": Function(np.mod, 2),
    "hypot": Function(_hypot, 2, variadic=True),
    "erf": Function(_each(math.erf)),
    "erfc": Function(_each(math.erfc)),
    "gamma": Function(_each(_gamma)),
    "factorial": Function(_each(lambda x: _gamma(x + 1))),
}
