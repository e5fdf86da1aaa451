"""A point that may be an optimum: its score, its multipliers, and a zone in which it has no equal."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import inf, prod

import numpy as np

from explorer.problem.operators import Array
from explorer.problem.tree import Apply, Compare, Node, Number, Variable
from explorer.solver import intervals as iv
from explorer.solver.polish import Polisher
from explorer.solver.why.curvature import is_strict_peak
from explorer.solver.why.multipliers import CUSP, Lagrangian, Multipliers, NoMultipliers, around

ZONES = (3e-2, 3e-3, 1e-4, 1e-6)  # radii that are tried, against the size of the point
#: Against the size of a point: what lies this close is the point itself, and what may be for all that
#: polishing can tell.
SAME, CLOSE = 1e-11, 1e-9
#: How far apart two peaks must be. Without a zone it is more, since rounding levels the top of a flat one.
APART, FAR_APART = 1e-6, 1e-2
NOTICEABLE = 1e13  # a change in f, against its rounding


@dataclass(eq=False)
class Peak:
    x: Array
    #: Its score lies between these.
    low: float
    high: float
    #: Or else the reason that it has none.
    multipliers: Multipliers | str
    #: The score of a point in whole numbers, where fractions can give it.
    exact: Fraction | None = None
    zone: Array | None = None

    def beats(self, other: Peak) -> bool:
        if self.exact is not None and other.exact is not None:
            return self.exact > other.exact
        return self.low > other.high


class Gauge:
    """Measures points on the scale of the problem, taken from an optimum `x` and a box round S."""

    def __init__(self, lagrangian: Lagrangian, x: Array, box: Array) -> None:
        self.lagrangian, self.problem, self.whole = (
            lagrangian,
            lagrangian.model.problem,
            lagrangian.model.whole,
        )
        width, self._open = np.maximum(box[1] - box[0], self._steps(x, inf)), np.isinf(box).any(axis=0)
        #: The size of a coordinate that is 0.
        self.unit = self._noticeable(x, np.minimum(width, max(1.0, np.abs(x).max())), width) + 1e-300
        nearby = x[:, None] + np.hstack([np.diag(self.sizes(x) * way) for way in (-1, 0, 1)])
        ends, continuous = (each[0] for each in lagrangian.enclosed(np.array([nearby, nearby])))
        blurs = (ends[1] - ends[0] + iv.ULP * np.abs(ends[1]))[continuous]
        self._blur = max(1e6 * blurs[np.isfinite(blurs)].max(initial=0.0), 1e-300)

    def _noticeable(self, x: Array, steps: Array, width: Array) -> Array:
        """`steps`, each lengthened to just short of where f changes, if it does within `width`."""
        ladder = np.minimum(steps[:, None] * 10.0 ** np.arange(24), width[:, None])
        points = (x[:, None, None] + np.eye(len(x))[:, :, None] * ladder).reshape(len(x), -1)
        low, high = self._ends(x)[0]
        change = np.abs(self.problem.sign * self.problem.f(*points) - low).reshape(ladder.shape)
        first = (change > NOTICEABLE * (high - low + iv.ULP * abs(low))).argmax(axis=1)
        return ladder[np.arange(len(x)), np.maximum(first - 1, 0)]

    def _steps(self, x: Array, slack: float) -> Array:
        """The step in each variable that outweighs the other terms of a constraint with so little slack."""
        slopes = np.abs(self.lagrangian.slopes_at(x)[1:])
        terms = (slopes @ np.abs(x))[:, None]
        tight = np.abs(self._ends(x)[1:, :1]) <= slack * terms
        steps = np.where(tight & (terms / slopes > 1.001 * np.abs(x)), terms / slopes, inf).min(
            axis=0, initial=inf
        )
        return np.where(steps < inf, steps, 0.0)

    def _ends(self, x: Array) -> Array:
        return self.lagrangian.enclosed(np.array([x, x])[:, :, None])[0][:, :, 0]

    def sizes(self, x: Array) -> Array:
        return np.maximum(np.abs(x), self.unit)

    def precision(self, x: Array) -> Array:
        """The sizes against which `x` is rounded. On x + y = 2, a y near 0 is known no better than x is."""
        return np.maximum(np.abs(x), np.minimum(self._steps(x, CLOSE), self.unit)) * ~self.whole

    def tidied(self, x: Array) -> Array:
        """3 for 3.000000000001 and 0 for 10⁻¹⁷, where that is in S and no worse."""
        x_or_zero = np.where(np.abs(x) < SAME * self.precision(x), 0.0, x)
        short = np.array([float(f"{each:.6g}") for each in x_or_zero])
        short = np.where(np.abs(short - x) <= CLOSE * np.abs(x), short, x_or_zero)
        least = self._ends(x_or_zero)[0, 0]
        for tidy in (np.where(np.abs(x) < 1e-7 * self.unit, 0.0, short), short):
            if (tidy == x).all():
                break
            no_worse = self._ends(tidy)[0, 1] >= least - 1e-13 * abs(least)
            if (
                no_worse
                and self.problem.contains(*tidy)
                and Polisher(self.lagrangian.model, tidy).restored(tidy, 0)
            ):
                return tidy
        return x

    def measured(self, x: Array) -> Peak:
        """The score is corrected by the multipliers for how far rounding has left `x` off its constraints."""
        lagrangian, sign = self.lagrangian, self.problem.sign
        ends, continuous = (each[..., 0] for each in lagrangian.enclosed(np.array([x, x])[:, :, None]))
        if not continuous[0]:  # the enclosure spans the jump
            ends[0] = iv.outward(iv.constant(sign * self.problem.f(*x)), iv.FUNCTION_ULPS)[:, 0]
        low, high = ends[0]
        if self.whole.all():
            value = self._exactly(self.problem.objective, x)
            return Peak(x, low, high, "", value and sign * value)
        try:
            found = lagrangian.multipliers(x, self.precision(x))
        except NoMultipliers as reason:
            doubt = 0.0 if lagrangian.sides.all() else CLOSE * max(-low, high)
            return Peak(x, low - doubt, high + doubt, str(reason))
        held = np.flatnonzero(found.values)
        less, more = np.sort(-found.values[held, None] * ends[held + 1], axis=1).sum(axis=0)
        # A point that rounding has left beside a cusp has multipliers, so vast that they magnify it.
        change = np.abs(lagrangian.slopes_at(x)[0]) @ self.sizes(x)
        at_cusp = more - less > 1e-10 * change + 1e3 * (high - low)
        return Peak(x, low + less, high + more, CUSP if at_cusp else found)

    def is_sharp(self, peak: Peak) -> bool:
        """A score that rounding blurs far more than those near the first optimum ties with nothing."""
        return peak.exact is not None or peak.high - peak.low <= self._blur + 1e-8 * min(
            map(abs, (peak.low, peak.high))
        )

    def is_in_s(self, x: Array) -> bool:
        """Not on the open edge of a strict inequality, nor in S by the comparisons' tolerance alone."""
        comparisons = self.lagrangian.comparisons
        if self.whole.all():
            required = (
                each for each in comparisons if isinstance(each.condition, Compare) and not each.strict
            )
            excesses = ((each, self._exactly(each.excess, x)) for each in required)
            return not any(over and (each.relation == "=" or each.side * over > 0) for each, over in excesses)
        ends = self.lagrangian.enclosed(self.near(x, CLOSE)[:, :, None])[0][1:, :, 0]
        return not any(
            each.strict and low <= 0 <= high for each, (low, high) in zip(comparisons, ends, strict=True)
        )

    def near(self, x: Array, share: float) -> Array:
        return around(x, share * self.sizes(x) * ~self.whole)

    def within(self, x: Array, share: float) -> Array:
        """Like `near`, but against the point's own size wherever it has one."""
        unit = np.where(self._open, np.abs(x).max() + 1e-30, self.unit) if share <= SAME else self.unit
        return around(x, share * np.where(x, self.precision(x), unit) * ~self.whole)

    def zone(self, peak: Peak) -> Array | None:
        if not isinstance(found := peak.multipliers, Multipliers):
            return None
        boxes = (self.within(peak.x, share) for share in ZONES)
        return next((box for box in boxes if is_strict_peak(self.lagrangian, found, box)), None)

    def _exactly(self, node: Node | None, x: Array) -> Fraction | None:
        return _fraction(node, dict(zip(self.problem.variables, x, strict=True)))


def _fraction(node: Node | None, point: Mapping[str, float]) -> Fraction | None:
    """The exact value of a rational formula."""
    if isinstance(node, Number):
        return Fraction(repr(node.value))
    if isinstance(node, Variable):
        return Fraction(point[node.name])
    if not isinstance(node, Apply):
        return None
    parts = [part for arg in node.args if (part := _fraction(arg, point)) is not None]
    match node.name if len(parts) == len(node.args) else None, parts:
        case "+", _:
            return sum(parts, Fraction(0))
        case "*", _:
            return prod(parts, start=Fraction(1))
        case "neg", [value]:
            return -value
        case "/", [top, bottom] if bottom:
            return top / bottom
        case "^", [base, power] if (
            power in range(100) and max(abs(base.numerator), base.denominator) < 10**30
        ):
            return base ** int(power)
    return None
