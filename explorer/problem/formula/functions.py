"""The functions that a formula may call, and their values on arrays.

Every function works element by element on float64 arrays, returns a new array, and gives NaN where
it is undefined or an argument is NaN. A pole is NaN too, so that atan(1/0) stays undefined;
infinity only ever means overflow, so that 1/(1 + exp(1000)) is 0.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

CONSTANTS = {"pi": np.pi, "e": np.e}


@dataclass(frozen=True)
class Function:
    compute: Callable[..., Any]
    arity: int = 1
    #: Takes `arity` or more arguments, folded from the left two at a time.
    variadic: bool = False


def _log(log: np.ufunc) -> Function:
    return Function(lambda x: log(x if np.all(x) else np.where(x == 0, np.nan, x)))


FUNCTIONS = {
    "sin": Function(np.sin),
    "cos": Function(np.cos),
    "tan": Function(np.tan),
    "exp": Function(np.exp),
    "log": _log(np.log),
    "sqrt": Function(np.sqrt),
    "abs": Function(np.absolute),
    "floor": Function(np.floor),
    "min": Function(np.minimum, 2, variadic=True),
    "max": Function(np.maximum, 2, variadic=True),
}
