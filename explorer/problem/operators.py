"""Division, powers and comparisons as a formula means them. Each writes its result to `out`.

A condition has three values, so that a guard works: `x < 0 or sqrt(x) < 2` holds at −1, while
`not (sqrt(x) > 2)` is undefined there. In their order, `and` is the minimum and `or` the maximum.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

FALSE, UNDEFINED, TRUE = np.int8(0), np.int8(1), np.int8(2)

#: The sides a and b of a comparison count as equal within TOLERANCE · max(1, |a|, |b|).
TOLERANCE = 1e-12


def every(flags: Array) -> bool:
    """`flags.all()`, several times quicker on a small array and no slower on a large one."""
    return np.count_nonzero(flags) == flags.size


def divide(top: Array, bottom: Array, out: Array) -> None:
    """A pole is NaN rather than infinity, so that 1/(1/x) stays undefined at 0."""
    np.divide(top, bottom, out=out)
    pole = bottom == 0
    if np.count_nonzero(pole):
        np.copyto(out, np.nan, where=pole)


def power(base: Array, exponent: Array, out: Array) -> None:
    # NumPy rounds differently when an exponent is broadcast or alone. Spelling both operands out, with
    # one spare element, gives a point the same value in every tile.
    operands = np.ones((2, out.size + 1))
    bases, exponents = operands[:, :-1]
    bases.reshape(out.shape)[...], exponents.reshape(out.shape)[...] = base, exponent
    values = np.power(*operands)[:-1]
    values[np.isnan(bases) | np.isnan(exponents) | ((bases == 0) & (exponents < 0))] = np.nan
    out[...] = values.reshape(out.shape)


def choose(condition: Array, then: Array, otherwise: Array, out: Array) -> None:
    out[...] = np.where(condition == TRUE, then, np.where(condition == FALSE, otherwise, np.nan))


def just_above(value: Any) -> Any:
    """The largest number that counts as equal to `value`."""
    return value + TOLERANCE * np.maximum(1.0, np.abs(value))


def just_below(value: Any) -> Any:
    """The smallest number that counts as equal to `value`."""
    return value - TOLERANCE * np.maximum(1.0, np.abs(value))


def _comparison(test: np.ufunc) -> Callable[..., None]:
    def compare(value: Array, edge: Array, out: Array) -> None:
        test(value, edge, out=out.view(np.bool_))
        out += out
        for side in (value, edge):
            finite = np.isfinite(side)
            if not every(finite):
                np.copyto(out, UNDEFINED, where=~finite)

    return compare


#: a R b is the plain comparison of a with an edge of the numbers that count as equal to b.
INEQUALITIES = {
    "<": (_comparison(np.less), just_below),
    "<=": (_comparison(np.less_equal), just_above),
    ">": (_comparison(np.greater), just_above),
    ">=": (_comparison(np.greater_equal), just_below),
}
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}
NEGATED = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}
