"""A point that may be an optimum: its score, its multipliers, and a zone in which it has no equal."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal, localcontext
from math import inf

import numpy as np

from explorer.problem.operators import Array
from explorer.solver import intervals as iv
from explorer.solver.model import Model
from explorer.solver.polish import Polisher
from explorer.solver.precise import DIGITS, MOST_DIGITS, OutOfRange, Precise, Undefined
from explorer.solver.why.multipliers import CUSP, Lagrangian, Multipliers

ZONES = (3e-2, 3e-3, 1e-4, 1e-6)  # radii that are tried, against the size of the point
#: Against the size of a point: what lies this close is the point itself, and what may be for all that
#: polishing can tell.
SAME, CLOSE = 1e-11, 1e-9


@dataclass(eq=False)
class Peak:
    x: Array
    #: Its score lies between these.
    low: float
    high: float
    #: Or else the reason that it has none.
    multipliers: Multipliers | str
    #: Its score in long decimals, which tell π from 3.141592653589793, and how far that may be off.
    precise: Decimal = Decimal(0)
    error: Decimal = Decimal(inf)
    #: The radii of its zone.
    zone: Array | None = None

    def beats(self, other: Peak) -> bool:
        with localcontext(Precise.WIDE):
            return self.low > other.high or self.precise - other.precise > self.error + other.error


class Gauge:
    """Measures points on the scale of the problem. `x` is an optimum, and `box` holds S."""

    def __init__(self, model: Model, x: Array, box: Array) -> None:
        self.model, self.problem, self.whole = model, model.problem, model.whole
        self.lagrangian = Lagrangian(model.problem)
        self._open = np.isinf(box).any(axis=0)
        #: The size of a coordinate that is 0.
        self.unit = np.minimum(model.units, np.ptp(model.box, axis=0)) + 1e-300
        nearby = x[:, None] + np.hstack([np.diag(self.sizes(x) * way) for way in (-1, 0, 1)])
        ends, continuous = (each[0] for each in self.lagrangian.enclosed(np.array([nearby, nearby])))
        blurs = (ends[1] - ends[0] + iv.ULP * np.abs(ends[1]))[continuous]
        self._blur = max(1e6 * blurs[np.isfinite(blurs)].max(initial=0.0), 1e-300)

    def sizes(self, x: Array) -> Array:
        return np.maximum(np.abs(x), self.unit)

    def precision(self, x: Array) -> Array:
        """The sizes against which `x` is rounded. On x + y = 2, a y near 0 is known no better than x is."""
        slopes = np.abs(self.lagrangian.tangents(x).slopes[1:])
        terms = (slopes @ np.abs(x))[:, None]
        binds = np.abs(self.lagrangian.near(x)[0][1:, :1]) <= CLOSE * terms
        # The step in a variable that outweighs the other terms of a binding constraint.
        steps = np.where(binds & (terms / slopes > 1.001 * abs(x)), terms / slopes, inf).min(0, initial=inf)
        return np.maximum(np.abs(x), np.where(steps < inf, np.minimum(steps, self.unit), 0.0)) * ~self.whole

    def near(self, x: Array, share: float) -> Array:
        """Radii round `x`."""
        return share * self.sizes(x) * ~self.whole

    def within(self, x: Array, share: float) -> Array:
        """Like `near`, but against the point's own size wherever it has one."""
        unit = np.where(self._open, np.abs(x).max() + 1e-30, self.unit) if share <= SAME else self.unit
        return share * np.where(x, self.precision(x), unit) * ~self.whole

    def tidied(self, x: Array) -> Array:
        """3 for 3.000000000001 and 0 for 10⁻¹⁷, where that is in S and no worse."""
        x_or_zero = np.where(np.abs(x) < SAME * self.precision(x), 0.0, x)
        short = np.where(np.abs(_rounded(x_or_zero) - x) <= CLOSE * np.abs(x), _rounded(x), x_or_zero)
        least = self.lagrangian.near(x_or_zero)[0][0, 0]
        for tidy in (np.where(np.abs(x) < 1e-7 * self.unit, 0.0, short), short):
            if (tidy == x).all():
                break
            no_worse = self.lagrangian.near(tidy)[0][0, 1] >= least - 1e-13 * abs(least)
            if no_worse and self.problem.contains(*tidy) and Polisher(self.model, tidy).restored(tidy, 0):
                return tidy
        return x

    def measured(self, x: Array) -> Peak:
        """The score is corrected by the multipliers for how far rounding has left `x` off its constraints."""
        lagrangian = self.lagrangian
        ends, continuous = lagrangian.near(x)
        if not continuous[0]:  # the enclosure spans the jump
            ends[0] = iv.outward(iv.constant(self.problem.sign * self.problem.f(*x)), iv.FUNCTION_ULPS)[:, 0]
        low, high = ends[0]
        if self.whole.all():
            return Peak(x, low, high, "", *self._in_decimals(x, np.zeros(0), 0.0))
        if isinstance(found := lagrangian.multipliers(x, self.precision(x)), str):
            doubt = 0.0 if lagrangian.sides.all() else CLOSE * max(-low, high)
            return Peak(x, low - doubt, high + doubt, found)
        held = np.flatnonzero(found.values)
        less, more = np.sort(-found.values[held, None] * ends[held + 1], axis=1).sum(axis=0)
        # A point that rounding has left beside a cusp has multipliers, so vast that they magnify it.
        slopes = lagrangian.tangents(x).slopes
        if more - less > 1e-10 * np.abs(slopes[0]) @ self.sizes(x) + 1e3 * (high - low):
            return Peak(x, low + less, high + more, CUSP)
        # A kink in round numbers is the peak itself. Any other is only near, and the slope that is left adds.
        rise = 1e-4 * (high - low + more - less) + 1e-10 * self._blur
        rise += np.abs(slopes[0] - found.values[held] @ slopes[held + 1]) @ self.near(x, 1e-3)
        rise = rise if found.smooth or (x != _rounded(x)).any() else 0.0
        return Peak(x, low + less, high + more, found, *self._in_decimals(x, found.values, rise))

    def _in_decimals(self, x: Array, multipliers: Array, rise: float) -> tuple[Decimal, Decimal]:
        """The Lagrangian and its error, at a point that is within `rise` of a peak's height."""
        terms = [(float(self.problem.sign), self.model.objective)]
        terms += [(-multipliers[n], self.lagrangian.rows[n].excess) for n in np.flatnonzero(multipliers)]
        with suppress(Undefined, OutOfRange), localcontext(Precise.WIDE):
            precise = self._precise(x)
            values = [(Decimal(weight), *precise.value(node)) for weight, node in terms]
            error = precise.rounding * sum(abs(weight) * size for weight, _, size in values) + Decimal(rise)
            return sum((weight * number for weight, number, _ in values), Decimal(0)), error
        return Decimal(0), Decimal(inf)

    def _precise(self, x: Array) -> Precise:
        return Precise(self.problem.variables, x.tolist(), digits=MOST_DIGITS if self.whole.all() else DIGITS)

    def is_sharp(self, peak: Peak) -> bool:
        """A score that rounding blurs far more than those near the first optimum ties with nothing."""
        blur = min(peak.high - peak.low, float(peak.error) if self.whole.all() else inf)
        return blur <= self._blur + 1e-8 * min(abs(peak.low), abs(peak.high))

    def is_confirmed(self, peak: Peak) -> bool:
        """Whether decimals know its score far better than floats can."""
        return bool(float(peak.error) <= 1e-2 * (peak.high - peak.low) + 1e-8 * self._blur)

    def is_in_s(self, x: Array) -> bool:
        """Not on the open edge of a strict inequality, nor in S by the comparisons' tolerance alone."""
        rows = self.lagrangian.rows
        if self.whole.all():
            with suppress(OutOfRange):
                return all(map(self._precise(x).holds, {row.condition for row in rows}))
        ends = self.lagrangian.near(x, self.near(x, CLOSE))[0][1:]
        return not any(row.strict and low <= 0 <= high for row, (low, high) in zip(rows, ends, strict=True))

    def zone(self, peak: Peak) -> Array | None:
        if isinstance(found := peak.multipliers, str):
            return None
        tried = (self.within(peak.x, share) for share in ZONES)
        return next((radii for radii in tried if self.lagrangian.is_strict_peak(found, peak.x, radii)), None)


def _rounded(x: Array) -> Array:
    return np.array([float(f"{each:.6g}") for each in x])
