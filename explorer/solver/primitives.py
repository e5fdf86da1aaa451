"""What the solver knows of each operation: its value, enclosure, domain, derivatives and inverse.

A function of `FUNCTIONS` has an entry in `PRIMITIVES`, or a formula in `DEFINITIONS`. In a formula here,
u and v are the arguments and w is the result.
"""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_FLOOR, ROUND_HALF_UP
from functools import partial
from math import inf, pi
from typing import Any

import numpy as np

from explorer.problem.functions import FUNCTIONS
from explorer.problem.operators import Array
from explorer.solver import intervals as iv

#: Decorations, after IEEE 1788: what is known of a formula on a box. The worse of two is the larger.
CONTINUOUS, DEFINED, PARTLY_DEFINED, UNDEFINED = map(np.int8, range(4))

LOGARITHMS = ("log", "log2", "log10")
#: Each with the mode in which decimals do it.
ROUNDINGS = {"floor": ROUND_FLOOR, "ceil": ROUND_CEILING, "round": ROUND_HALF_UP, "trunc": ROUND_DOWN}
STEPS = (*ROUNDINGS, "sign")  # they are constant between their jumps

Rule = Callable[..., Any]


@dataclass(frozen=True)
class Primitive:
    value: Rule
    enclosure: Rule
    #: Its derivative in each argument.
    partials: tuple[str, ...] = ()
    #: From the arguments' intervals; None if it is continuous everywhere.
    decoration: Rule | None = None
    #: From the intervals of the result and the arguments, those of the arguments that can give it.
    inverse: Rule | None = None
    #: How far its float may be from the real value, in units in the last place.
    ulps: float = iv.FUNCTION_ULPS
    #: Whether `enclosure` leaves it to the caller to round outward.
    basic: bool = False
    #: Its time against that of a product.
    cost: int = 1


def _domain(low: float, high: float, closed: bool) -> Rule | None:
    def decoration(a: Array) -> Array:
        inside = (a[0] >= low) & (a[1] <= high) if closed else (a[0] > low) & ((a[1] < high) | (high == inf))
        outside = (a[1] < low) | (a[0] > high) if closed else (a[1] <= low) | (a[0] >= high)
        return np.where(outside, UNDEFINED, PARTLY_DEFINED * ~inside)

    return None if low == -inf else decoration


def _monotone(
    name: str,
    slope: str,
    inverse: Rule | None = None,
    *,
    domain: tuple[float, float] = (-inf, inf),
    closed: bool = True,
    values: tuple[float, float] = (-inf, inf),
    falls: bool = False,
    positive: bool = False,
    cost: int = 1,
) -> Primitive:
    order, compute = -1 if falls else 1, FUNCTIONS[name].compute
    # At a pole NumPy's own function is infinite, as an enclosure needs, where a formula's is NaN.
    function = compute if closed else getattr(np, name.replace("atanh", "arctanh"))

    def enclosure(a: Array) -> Array:
        ends = iv.rising(function, _clipped(a, domain)[::order])
        return _clipped(iv.vanishing(ends) if positive else ends, values)

    def inverted(w: Array, a: Array) -> tuple[Array]:
        assert inverse
        return (iv.meet(iv.rising(inverse, _clipped(w, values)[::order]), iv.between(*domain)),)

    return Primitive(compute, enclosure, (slope,), _domain(*domain, closed), inverse and inverted, cost=cost)


def _clipped(a: Array, ends: tuple[float, float]) -> Array:
    return a if ends == (-inf, inf) else np.minimum(np.maximum(a, ends[0]), ends[1])


def _step(name: str) -> Primitive:
    compute = FUNCTIONS[name].compute
    inverse = None if name == "sign" else lambda w, a: (iv.outward(w + iv.OUT),)
    return Primitive(compute, compute, ("0",), lambda a: DEFINED * np.not_equal(*compute(a)), inverse, 0)


def _extreme(function: np.ufunc, partials: tuple[str, str], reach: Rule) -> Primitive:
    return Primitive(function, function, partials, inverse=lambda w, a, b: [reach(w)] * 2, ulps=0)


def _less(a: Array, b: Array) -> Array:
    return iv.outward(iv.subtract(a, b))


def _over(a: Array, b: Array) -> Array:
    """The x for which x · b meets a."""
    return np.where(iv.holds_zero(a) & iv.holds_zero(b), iv.WHOLE_LINE, iv.outward(iv.divide(a, b)))


def _either_sign(sizes: Array, a: Array) -> Array:
    """The part of `a` whose absolute values lie in `sizes`."""
    low = np.where(a[0] <= -sizes[0], -sizes[1], sizes[0])
    return iv.between(low, np.where(a[1] >= sizes[0], sizes[1], -sizes[0]))


def _divisor(a: Array, b: Array) -> Array:
    return np.where((b[0] == 0) & (b[1] == 0), UNDEFINED, PARTLY_DEFINED * iv.holds_zero(b))


def _remainder_decoration(a: Array, b: Array) -> Array:
    return np.maximum(_divisor(a, b), DEFINED * np.not_equal(*iv.whole_quotient(a, b)))


def _power_decoration(a: Array, b: Array) -> Array:
    nowhere = ((a[1] < 0) & ~iv.holds_whole_number(b)) | ((a[0] == 0) & (a[1] == 0) & (b[1] < 0))
    return np.where(nowhere, UNDEFINED, PARTLY_DEFINED * ~((a[0] > 0) | ((a[0] == 0) & (b[0] > 0))))


def _gamma_decoration(a: Array) -> Array:
    return iv.meets_gamma_pole(a) * np.where(a[0] == a[1], UNDEFINED, PARTLY_DEFINED)


def _power_at(base: Array, exponent: Array) -> Array:
    undefined = np.isnan(base) | np.isnan(exponent) | ((base == 0) & (exponent < 0))
    return np.where(undefined, np.nan, np.power(base, exponent))


def _root_of(w: Array, exponent: float) -> Array:
    """The inverse of an odd power. Rounding 1/exponent moves a root by up to |log w| units."""
    return iv.outward(iv.odd_power(w, 1 / exponent), 800 / min(1.0, exponent))


def _whole_root(w: Array, a: Array, exponent: float) -> tuple[Array]:
    if not exponent:
        return (a,)
    return (_root_of(w, exponent) if exponent % 2 else _either_sign(_root_of(np.maximum(w, 0), exponent), a),)


_basic = partial(Primitive, ulps=1, basic=True)
_POSITIVE = _domain(0, inf, closed=False)
_SHARES = ("(1 - sign(u - v))/2", "(1 + sign(u - v))/2")  # of u and v in their minimum

PRIMITIVES: dict[str, Primitive] = {
    "+": _basic(np.add, np.add, ("1", "1"), inverse=lambda w, a, b: (_less(w, b), _less(w, a))),
    "-": _basic(
        np.subtract, iv.subtract, ("1", "-1"), None, lambda w, a, b: (iv.outward(w + b), _less(a, w))
    ),
    "*": _basic(np.multiply, iv.multiply, ("v", "u"), inverse=lambda w, a, b: (_over(w, b), _over(w, a))),
    "/": _basic(
        lambda a, b: np.where(b == 0, np.nan, a / b),
        iv.divide,
        ("1/v", "-w/v"),
        _divisor,
        lambda w, a, b: (iv.outward(iv.multiply(w, b)), _over(a, w)),
    ),
    "neg": Primitive(np.negative, iv.negative, ("-1",), None, lambda w, a: (iv.negative(w),), 0),
    "abs": Primitive(np.absolute, iv.absolute, ("sign(u)",), None, lambda w, a: (_either_sign(w, a),), 0),
    "min": _extreme(np.minimum, _SHARES, lambda w: iv.between(w[0], inf)),
    "max": _extreme(np.maximum, _SHARES[::-1], lambda w: iv.between(-inf, w[1])),
    # These three take a positive constant exponent after their argument, and the graph derives them.
    "whole power": Primitive(
        lambda a, exponent: a * a if exponent == 2 else _power_at(a, exponent),
        iv.whole_power,
        inverse=_whole_root,
        ulps=iv.FUNCTION_ULPS + 32,
    ),
    "odd power": Primitive(
        lambda a, exponent: np.copysign(np.abs(a) ** exponent, a),
        iv.odd_power,
        inverse=lambda w, a, exponent: (_root_of(w, exponent),),
    ),
    "real power": Primitive(
        lambda a, exponent: np.where(a < 0, np.nan, np.abs(a) ** exponent),
        lambda a, exponent: iv.odd_power(np.maximum(a, 0.0), exponent),
        decoration=lambda a, exponent: np.where(a[1] < 0, UNDEFINED, PARTLY_DEFINED * (a[0] < 0)),
        inverse=lambda w, a, exponent: (_root_of(np.maximum(w, 0.0), exponent),),
    ),
    "^": Primitive(_power_at, iv.power, ("v u^(v - 1)", "w log(u)"), _power_decoration, cost=4),
    "root": Primitive(
        FUNCTIONS["root"].compute,
        iv.root,
        ("w/(v u)", "-w log(u)/v^2"),
        lambda a, b: PARTLY_DEFINED * ((a[0] <= 0) | iv.holds_zero(b)),
        ulps=800,
        cost=5,
    ),
    # Taken factor by factor, these two would have no bound near u = 0.
    "u log u": Primitive(
        lambda a: np.where(a > 0, a * np.log(a), np.nan), iv.x_log_x, ("1 + log(u)",), _POSITIVE, cost=2
    ),
    "u^u": Primitive(
        lambda a: _power_at(a, a), iv.self_power, ("w (1 + log(u))",), lambda a: PARTLY_DEFINED * (a[0] < 0)
    ),
    "sqrt": _monotone("sqrt", "0.5/w", np.square, domain=(0, inf), values=(0, inf)),
    "cbrt": _monotone("cbrt", "1/(3 w^2)", lambda w: w**3),
    "exp": _monotone("exp", "w", np.log, values=(0, inf), positive=True),
    "exp2": _monotone("exp2", "w log(2)", np.log2, values=(0, inf), positive=True),
    "expm1": _monotone("expm1", "exp(u)", np.log1p, values=(-1, inf)),
    "log": _monotone("log", "1/u", np.exp, domain=(0, inf), closed=False),
    "log2": _monotone("log2", "1/(u log(2))", np.exp2, domain=(0, inf), closed=False),
    "log10": _monotone("log10", "1/(u log(10))", partial(np.power, 10.0), domain=(0, inf), closed=False),
    "log1p": _monotone("log1p", "1/(1 + u)", np.expm1, domain=(-1, inf), closed=False),
    "sin": Primitive(np.sin, partial(iv.wave, np.sin, pi / 2), ("cos(u)",), cost=4),
    "cos": Primitive(np.cos, partial(iv.wave, np.cos, 0.0), ("-sin(u)",), cost=4),
    "tan": Primitive(np.tan, iv.tangent, ("1 + w^2",), lambda a: DEFINED * iv.passes(a, pi / 2, pi), cost=3),
    "asin": _monotone("asin", "1/sqrt(1 - u^2)", domain=(-1, 1)),
    "acos": _monotone("acos", "-1/sqrt(1 - u^2)", domain=(-1, 1), falls=True),
    "atan": _monotone("atan", "1/(1 + u^2)"),
    "atan2": Primitive(
        np.arctan2,
        iv.angle,
        ("v/(u^2 + v^2)", "-u/(u^2 + v^2)"),
        lambda y, x: DEFINED * iv.meets_branch_cut(y, x),
        cost=4,
    ),
    "sinh": _monotone("sinh", "cosh(u)", np.arcsinh),
    "cosh": Primitive(
        np.cosh,
        lambda a: np.maximum(iv.rising(np.cosh, iv.absolute(a)), 1.0),
        ("sinh(u)",),
        inverse=lambda w, a: (_either_sign(iv.rising(np.arccosh, np.maximum(w, 1.0)), a),),
    ),
    "tanh": _monotone("tanh", "1/cosh(u)^2", values=(-1, 1)),
    "asinh": _monotone("asinh", "1/sqrt(1 + u^2)", np.sinh),
    "acosh": _monotone("acosh", "1/sqrt(u^2 - 1)", np.cosh, domain=(1, inf), values=(0, inf)),
    "atanh": _monotone("atanh", "1/(1 - u^2)", np.tanh, domain=(-1, 1), closed=False),
    **{name: _step(name) for name in STEPS},
    "mod": Primitive(np.mod, iv.remainder, ("1", "-floor(u/v)"), _remainder_decoration, ulps=1, cost=6),
    "hypot": Primitive(
        FUNCTIONS["hypot"].compute,
        lambda a, b: iv.outward(np.hypot(iv.absolute(a), iv.absolute(b)), iv.FUNCTION_ULPS),
        ("u/w", "v/w"),
        inverse=lambda w, a, b: [iv.OUT * w[1]] * 2,
        cost=2,
    ),
    "erf": _monotone("erf", "2 exp(-u^2)/sqrt(pi)", values=(-1, 1), cost=8),
    "erfc": _monotone("erfc", "-2 exp(-u^2)/sqrt(pi)", values=(0, 2), falls=True, positive=True, cost=8),
    # The graph derives gamma as gamma · digamma, and nothing asks for the derivative of that.
    "gamma": Primitive(
        FUNCTIONS["gamma"].compute, iv.gamma, (), _gamma_decoration, ulps=iv.GAMMA_ULPS, cost=25
    ),
    "digamma": Primitive(iv.digamma_at, iv.digamma, cost=10),
}

#: Those whose domain leaves out its edge.
POLES = ("/", *LOGARITHMS, "log1p", "u log u", "atanh", "tan", "gamma", "atan2")

#: Functions made of others, step for step as `FUNCTIONS` computes them.
DEFINITIONS = {
    "sec": "1/cos(u)",
    "csc": "1/sin(u)",
    "cot": "1/tan(u)",
    "asec": "acos(1/u)",
    "acsc": "asin(1/u)",
    "acot": "atan2(1, u)",
    "sech": "1/cosh(u)",
    "csch": "1/sinh(u)",
    "coth": "1/tanh(u)",
    "asech": "acosh(1/u)",
    "acsch": "asinh(1/u)",
    "acoth": "atanh(1/u)",
    "logbase": "log2(u)/log2(v)",
    "factorial": "gamma(u + 1)",
}

#: The same in real numbers, for a number system that has no rule of its own. Their floats may differ.
IDENTITIES = {
    "sinh": "(exp(u) - exp(-u))/2",
    "cosh": "(exp(u) + exp(-u))/2",
    "exp2": "2^u",
    "log2": "log(u)/log(2)",
    "log10": "log(u)/log(10)",
    "cbrt": "u^(1/3)",
}
