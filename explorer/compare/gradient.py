"""The gradient lane: one run of SciPy's SLSQP.

Left to itself SLSQP would evaluate f outside S, in its steps and in its finite differences. Here such a
point is first brought back into S by Newton's method on the constraints, and every value of f is counted.
"""

from itertools import product
from math import inf
from typing import NamedTuple

import numpy as np

from explorer.compare.box import Box, rounded
from explorer.compare.counter import Counter
from explorer.compare.slacks import Slack
from explorer.problem.operators import Array

EPSILON = float(np.finfo(float).eps)
# Lengths are shares of the box's sides.
FIRST_STEP = 0.25
DIFFERENCE = 1e-6
FIRST_NOISE = 1e-8  # allowed for in the first slope, before which the size of f's changes is not known
SLOPE_ERROR = 1e-4  # from rounding in f; a difference is lengthened to keep it below this
CLEARANCE = 1e-13  # how far inside a constraint a point is put
NEARBY = 1e-4  # the constraints' normals serve for this far
NEWTON_STEPS = 10
LEAST_GAIN = 1e-12  # in f, where the first step gains about FIRST_STEP²
#: Steps in a row without a gain, after which it starts again. Rounding in f can defeat SLSQP's own test.
MOST_IDLE = 12


class Sample(NamedTuple):
    x: Array
    cost: float


class Stalled(Exception):
    """SLSQP has stopped gaining, or has gone where no slope can be measured."""


class Region:
    """One piece of S. Its coordinates, `units`, run from 0 to 1 along each variable that is not fixed."""

    def __init__(self, counter: Counter, box: Box, slacks: list[Slack]) -> None:
        self._counter, self._slacks = counter, slacks
        self._low, self._high = np.array(box.bounds).T
        self._whole, self._free = np.array(box.whole), self._low < self._high
        self._widths = (self._high - self._low)[self._free]
        #: A row for each coordinate: the move that takes it from 0 to 1.
        self._sides = np.diag(self._high - self._low)[self._free]
        #: The error with which a coordinate is stored.
        self._grain = EPSILON * np.maximum(abs(self._low), abs(self._high))[self._free] / self._widths
        self.equations = np.array([each.equation for each in slacks], bool)
        self._normals: tuple[Array, Array] | None = None  # where they were measured, and they

    def units(self, x: Array) -> Array:
        return (x - self._low)[self._free] / self._widths

    def point(self, units: Array) -> Array:
        return self._low + units @ self._sides

    def slacks(self, x: Array) -> Array:
        listed = x.tolist()
        return np.array([each.at(listed) for each in self._slacks])

    def normals(self, x: Array, reach: float = 0.0) -> Array:
        """The slacks' gradients, a row each. Those last measured serve if that was within `reach` of `x`."""
        if not self._normals or abs(self.units(x) - self._normals[0]).max() > reach:
            moves = np.maximum(DIFFERENCE, np.sqrt(self._grain))[:, None] * self._sides
            ends = np.clip(x + np.vstack([moves, -moves]), self._low, self._high)
            ahead, behind = np.hsplit(np.array([each.over(ends) for each in self._slacks]), 2)
            spans = (ends[: len(moves)] - ends[len(moves) :])[:, self._free].diagonal() / self._widths
            slopes = (ahead - behind) / spans
            self._normals = self.units(x), np.where(np.isfinite(slopes), slopes, 0.0)
        return self._normals[1]

    def constraints(self, start: Array) -> list[dict[str, object]]:
        """In SciPy's form, each with a slope of 1 at the `start`. One that is undefined counts as broken."""
        lengths = np.hypot.reduce(self.normals(start), axis=1, initial=0.0)
        lengths[lengths == 0] = 1.0

        def slacks(units: Array, rows: Array) -> Array:
            values = (self.slacks(self.point(units)) / lengths)[rows]
            return np.where(np.isfinite(values), values, -1.0)

        def normals(units: Array, rows: Array) -> Array:
            return (self.normals(self.point(units)) / lengths[:, None])[rows]

        kinds = {"eq": self.equations, "ineq": ~self.equations}
        present = [kind for kind in kinds if kinds[kind].any()]
        return [{"type": kind, "fun": slacks, "jac": normals, "args": [kinds[kind]]} for kind in present]

    def sample(self, x: Array, steps: int = NEWTON_STEPS) -> Sample | None:
        """f at `x` or, if that is outside S, at a point of S nearby. Each point on the way is a try."""
        held, whole = self.equations.copy(), self._whole[self._free]
        movable = np.ones(len(whole), bool)
        x = rounded(x, self._whole)
        for step in range(steps + 1):
            wanted, x = x, np.minimum(np.maximum(x, self._low), self._high)
            if (cost := self._counter.cost(x)) is not None:
                return Sample(x, cost) if cost < inf else None
            if step == steps or not self._slacks or not len(whole):
                break
            movable &= (wanted == x)[self._free] | (step == 0)
            slacks, normals = self.slacks(x), self.normals(x, NEARBY)
            lengths = np.hypot.reduce(normals, axis=1, initial=0.0)
            aims = np.where(self.equations, 0.0, lengths * max(CLEARANCE, 2 * self._grain.max()))
            held |= slacks < aims
            # Integer variables move only once the others have had their turn.
            moving = movable & ~whole if step < steps / 2 and (movable & ~whole).any() else movable
            short = ((aims - slacks) / lengths)[held]
            if not (held.any() and moving.any() and np.isfinite(short).all()):
                break
            move = np.linalg.lstsq(normals[held] * moving / lengths[held, None], short)[0] @ self._sides
            x = x + np.where(self._whole, np.sign(move) * np.ceil(abs(move) - 1e-9), move)
        return None

    def slope(self, base: Sample, noise: float) -> Array:
        """By one-sided differences within S, longer for more `noise`. It lies along any equation."""
        noises = np.maximum(noise, self._grain)
        lengths = np.maximum(DIFFERENCE, np.minimum(noises / SLOPE_ERROR, 2 * np.sqrt(noises)))
        lengths = np.where(self._whole[self._free], 1 / self._widths, np.minimum(lengths, FIRST_STEP))
        corrections = [NEWTON_STEPS] if self.equations.any() else [0, NEWTON_STEPS]
        moves, rises = [], []
        for index, (length, room) in enumerate(zip(lengths, 1 - self.units(base.x), strict=True)):
            signs = (1, -1) if room >= length else (-1, 1)
            for steps, sign in product(corrections, signs):
                other = self.sample(base.x + sign * length * self._sides[index], steps)
                move = (other.x - base.x)[self._free] / self._widths / lengths if other else 0 * lengths
                if other and abs(move).max() > 0.01:
                    moves.append(move)
                    rises.append(other.cost - base.cost)
                    break
        if not moves or not np.isfinite(rises).all():
            raise Stalled
        return np.linalg.lstsq(np.array(moves), np.array(rises), rcond=1e-3)[0] / lengths


def descend(region: Region, start: Array) -> None:
    """SLSQP sees f less its first value, over its first slope, whatever f's own size."""
    from scipy import optimize

    if not (first := region.sample(start)) or not len(origin := region.units(first.x)):
        return
    slope = region.slope(first, FIRST_NOISE)
    if not 0 < (unit := float(np.hypot.reduce(slope, initial=0.0)) / FIRST_STEP) < inf:
        return
    latest: tuple[Array, Sample | None] = origin, first
    measured, highest, lowest, idle = first, 0.0, first.cost, 0

    def sample(units: Array) -> Sample | None:
        nonlocal latest, lowest, idle
        if (units != latest[0]).any():
            if idle >= MOST_IDLE:
                raise Stalled
            latest = units.copy(), (found := region.sample(region.point(units)))
            gained = found and lowest - found.cost > max(LEAST_GAIN * unit, 2 * EPSILON * abs(lowest))
            lowest, idle = (found.cost, 0) if found and gained else (lowest, idle + 1)
        return latest[1]

    def cost(units: Array) -> float:
        """Off S it continues in a straight line from the sample. With none, it is worse than any so far."""
        nonlocal highest
        if not (found := sample(units)):
            return highest + FIRST_STEP
        value = (found.cost - first.cost) / unit + slope / unit @ (units - region.units(found.x))
        highest = max(highest, value)
        return value

    def jacobian(units: Array) -> Array:
        nonlocal slope, measured
        if not (found := sample(units)):
            raise Stalled
        if (found.x != measured.x).any():
            slope, measured = region.slope(found, EPSILON * abs(found.cost) / unit), found
        return slope / unit

    constraints = region.constraints(first.x) if len(region.equations) else []
    bounds, tolerance = [(0, 1)] * len(origin), max(LEAST_GAIN, EPSILON * abs(first.cost) / unit)
    optimize.minimize(
        cost, origin, jac=jacobian, method="SLSQP", bounds=bounds, constraints=constraints, tol=tolerance
    )
