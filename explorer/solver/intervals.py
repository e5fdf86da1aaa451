"""Interval arithmetic on many intervals at once. Use it inside `np.errstate(all="ignore")`.

An array of intervals has the shape (2, n): lower ends, then upper ends. An end may be infinite, and is
never NaN. Each rule holds both the real result and the float that NumPy computes for it, wherever that
is defined. The four basic operations leave their rounding to `outward`.
"""

from collections.abc import Callable
from math import inf, pi
from sys import float_info

import numpy as np

from explorer.problem.functions import FUNCTIONS
from explorer.problem.operators import Array, every

ULP, HUGE, TINY = float_info.epsilon, float_info.max, float_info.min
#: NumPy's functions stay within 4 units in the last place, and Python's gamma within some tens.
FUNCTION_ULPS, GAMMA_ULPS = 16, 1024
GAMMA_DIP = 1.4616321449683623  # where gamma is least on the positive numbers

OUT = np.array([[-1.0], [1.0]])
WHOLE_LINE = OUT * inf


def constant(value: float) -> Array:
    return np.full((2, 1), value, float)


def outward(ends: Array, ulps: float = 1) -> Array:
    """`ends` widened by some units in the last place. Zero stays, and an overflow becomes [HUGE, ∞]."""
    wider = ends + np.abs(ends) * (OUT * (ulps * ULP)) if ulps else ends.copy()
    np.fmin(wider[0], HUGE, out=wider[0])
    np.fmax(wider[1], -HUGE, out=wider[1])
    return wider


def between(low: Array | float, high: Array | float) -> Array:
    ends = np.empty((2, max(np.size(low), np.size(high))))
    ends[0], ends[1] = low, high
    return ends


def meet(a: Array, b: Array) -> Array:
    """The intersection, with its ends crossed where it is empty. A NaN end narrows nothing."""
    return between(np.fmax(a[0], b[0]), np.fmin(a[1], b[1]))


def hull(a: Array, b: Array) -> Array:
    return between(np.minimum(a[0], b[0]), np.maximum(a[1], b[1]))


def magnitude(a: Array) -> Array:
    return np.maximum(-a[0], a[1])


def least_sizes(a: Array) -> Array:
    """How near each interval comes to 0."""
    return np.maximum(np.maximum(a[0], -a[1]), 0.0)


def holds_zero(a: Array) -> Array:
    return (a[0] <= 0) & (a[1] >= 0)


def holds_whole_number(a: Array) -> Array:
    return np.ceil(a[0]) <= np.floor(a[1])


def negative(a: Array) -> Array:
    return -a[::-1]


def subtract(a: Array, b: Array) -> Array:
    return a - b[::-1]


def absolute(a: Array) -> Array:
    return between(least_sizes(a), magnitude(a))


def multiply(a: Array, b: Array) -> Array:
    return _with_underflow(_corners(np.multiply, a, b), a, b)


def divide(a: Array, b: Array) -> Array:
    if every((b[0] > 0) | (b[1] < 0)):
        return _with_underflow(_corners(np.divide, a, b), a, b)
    b = between(b[0] + 0.0, -(0.0 - b[1]))  # an end at zero takes the sign of its side
    quotient = _with_underflow(_corners(np.divide, a, b), a, b)
    return np.where((b[0] < 0) == (b[1] > 0), WHOLE_LINE, quotient)


def _corners(operation: np.ufunc, a: Array, b: Array) -> Array:
    """The range of what is monotone in each argument. A NaN corner, such as 0 · ∞, is passed over."""
    values = operation(a[:, None], b[None]).reshape(4, -1)
    ends = np.empty((2, values.shape[1]))
    np.fmin.reduce(values, out=ends[0])
    np.fmax.reduce(values, out=ends[1])
    return ends


def _with_underflow(ends: Array, a: Array, b: Array) -> Array:
    """A product or quotient, with an end at zero moved out if the real result may lie beyond it."""
    if every(np.abs(ends) > 0):
        return ends
    ends[np.isnan(ends)] = 0.0
    (a_below, a_above), (b_below, b_above) = a * OUT > 0, b * OUT > 0
    beyond = [(a_below & b_above) | (a_above & b_below), (a_below & b_below) | (a_above & b_above)]
    return np.where((ends == 0) & beyond, OUT * TINY, ends)


def rising(function: Callable[[Array], Array], a: Array) -> Array:
    return outward(function(a), FUNCTION_ULPS)


def vanishing(ends: Array) -> Array:
    """The range of a positive function, whose floats may underflow."""
    return np.maximum(ends + OUT * TINY, 0.0)


def odd_power(a: Array, exponent: float) -> Array:
    """sign(a) · |a|^exponent, for a positive exponent."""
    sizes = np.square(a) if exponent == 2 else np.power(np.abs(a), exponent)
    ends = outward(np.copysign(sizes, a), FUNCTION_ULPS + min(exponent, 32))
    if every(sizes >= TINY):
        return ends
    return np.where((sizes < TINY) & (a != 0), np.where(a * OUT > 0, OUT * 2 * TINY, 0.0), ends)


def whole_power(a: Array, exponent: float) -> Array:
    if not exponent:
        return constant(1.0)
    return odd_power(a if exponent % 2 else absolute(a), exponent)


def power(a: Array, b: Array) -> Array:
    """A negative base has a power only at a whole exponent, where either sign may come of it."""
    signed = (a[0] < 0) & holds_whole_number(b)
    base = np.where(signed, absolute(a), np.maximum(a, 0.0)) + 0.0
    sizes = vanishing(outward(_corners(np.power, base, b), FUNCTION_ULPS))
    return between(np.where(signed, -sizes[1], sizes[0]), sizes[1])


def root(a: Array, degree: Array) -> Array:
    sizes = power(absolute(a), outward(divide(constant(1.0), degree)))
    return between(np.where(a[0] < 0, -sizes[1], sizes[0]), sizes[1])


def x_log_x(a: Array) -> Array:
    a = np.maximum(a, 0.0)
    return _with_dip(np.where(a > 0, a * np.log(a), 0.0), a, 1 / np.e, -1 / np.e, FUNCTION_ULPS) + OUT * TINY


def self_power(a: Array) -> Array:
    return np.where(a[0] >= 0, rising(np.exp, x_log_x(a)), power(a, a))


def _with_dip(values: Array, a: Array, place: float, least: float, ulps: float) -> Array:
    """The range of a function that falls until `place` and then rises, from its `values` at the ends."""
    low = np.where((a[0] <= place) & (place <= a[1]), least, np.minimum(*values))
    return outward(between(low, np.maximum(*values)), ulps)


def passes(a: Array, place: float, period: float) -> Array:
    """Whether `a` may hold `place` plus a multiple of `period`."""
    return holds_whole_number(outward(a / period, 4) - place / period + OUT * (4 * ULP))


def wave(function: np.ufunc, crest: float, a: Array) -> Array:
    values = function(a)
    ends = outward(between(np.minimum(*values), np.maximum(*values)), FUNCTION_ULPS)
    turns = [passes(a, crest + pi, 2 * pi), passes(a, crest, 2 * pi)]
    return np.where(turns, OUT, np.minimum(np.maximum(ends, -1.0), 1.0))


def tangent(a: Array) -> Array:
    return np.where(passes(a, pi / 2, pi), WHOLE_LINE, rising(np.tan, a))


def meets_branch_cut(y: Array, x: Array) -> Array:
    return holds_zero(y) & (x[0] <= 0)


def angle(y: Array, x: Array) -> Array:
    ends = np.where(meets_branch_cut(y, x), OUT * pi, _corners(np.arctan2, y, x))
    return outward(ends, FUNCTION_ULPS) + OUT * TINY


def whole_quotient(a: Array, b: Array) -> Array:
    return np.floor(outward(divide(a, b)))


def remainder(a: Array, b: Array) -> Array:
    times = whole_quotient(a, b)
    widest = between(np.minimum(b[0], 0.0), np.maximum(b[1], 0.0))
    narrow = meet(outward(subtract(a, outward(multiply(times, b)))), widest)
    return np.where(times[0] == times[1], narrow, widest)


def meets_gamma_pole(a: Array) -> Array:
    return np.ceil(a[0]) <= np.minimum(np.floor(a[1]), 0.0)


def gamma(a: Array) -> Array:
    ends = _positive_gamma(a)
    if every(a[0] >= 0):
        return ends
    sine = wave(np.sin, pi / 2, outward(a * pi, 2))
    mirrored = outward(multiply(sine, _positive_gamma(outward(1 - a[::-1]))))
    reflected = outward(divide(constant(pi), mirrored), GAMMA_ULPS) + OUT * TINY
    return np.where(a[0] >= 0, ends, np.where(meets_gamma_pole(a), WHOLE_LINE, reflected))


def _positive_gamma(a: Array) -> Array:
    compute = FUNCTIONS["gamma"].compute
    values = np.where(a > 0, compute(a), inf)
    return _with_dip(values, a, GAMMA_DIP, float(compute(GAMMA_DIP)), GAMMA_ULPS)


def digamma_at(x: Array) -> Array:
    """Γ′/Γ, by reflection, ten steps of its recurrence and its asymptotic series."""
    z = np.where(x < 0, 1 - x, x)
    steps = sum(1 / (z + n) for n in range(10))
    z = z + 10
    series = np.polyval([1 / 132, -1 / 240, 1 / 252, -1 / 120, 1 / 12, 0], 1 / z**2)
    return np.log(z) - 0.5 / z - series - steps - np.where(x < 0, pi / np.tan(pi * np.mod(x, 1)), 0.0)


def digamma(a: Array) -> Array:
    """It rises between its poles. Beside a negative one the reflection loses too many digits."""
    near_pole = (a[0] < 0) & meets_gamma_pole(a + OUT * 1e-5)
    return np.where(near_pole, WHOLE_LINE, outward(digamma_at(a + 0.0), 1e-9 / ULP) + OUT * 1e-10)
