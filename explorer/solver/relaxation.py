"""An upper bound on the score in each box, whose excess falls with the square of the box's width.

By the mean-value theorem each output lies within a known distance of a linear function on the box. That
makes a linear programme, and any multipliers that are not negative give a bound on it. So the simplex
method that picks them need not be exact, or even finish.
"""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from explorer.problem.operators import Array
from explorer.solver import intervals as iv
from explorer.solver.enclosure import BLUR, Enclosure
from explorer.solver.graph import Comparison, Condition
from explorer.solver.model import Model
from explorer.solver.primitives import CONTINUOUS

PIVOT = 1e-11  # the least that counts, in rows of unit length
RAY = 1e7  # how far the multipliers go along a direction that shows a box to be outside S


class Relaxation(NamedTuple):
    """Each array ends with an axis over the boxes."""

    #: No point of S in the box scores more. It is −∞ if the box holds none.
    upper: Array
    #: Where the linear programme peaks, which is a good point to try.
    peaks: Array
    #: The gradients' intervals, by output, variable and end.
    slopes: Array
    #: By output: whether it is continuous on the box, and whether it has a say there.
    continuous: Array
    active: Array


def relax(model: Model, enclosure: Enclosure, centres: Array) -> Relaxation:
    """`enclosure` holds `model.order`. The float of f at any point of S in a box is under the bound too."""
    boxes, count, graph = enclosure.boxes, enclosure.boxes.shape[2], model.graph
    slopes = model.slopes(enclosure.extend(model.full_order, decorated=False).ranges, 2, count)
    rounding = enclosure.rounding_errors(model.order)
    errors = model.table({n: rounding.get(n, 0.0) for n in model.outputs}, model.outputs, count)
    continuous = model.table(enclosure.decorations, model.outputs, count) == CONTINUOUS
    values = model.table(graph.values(centres, model.order), model.outputs, count)

    radii = np.maximum(boxes[1] - centres, centres - boxes[0]) * (1 + 2 * iv.ULP)
    ends = np.where(radii[:, None] > 0, slopes * radii[:, None], 0.0)
    linear = ends[:, :, 0] / 2 + ends[:, :, 1] / 2
    spread = (ends[:, :, 1] - linear).sum(axis=1) + 2 * errors
    spread += 8 * iv.ULP * (np.abs(values) + np.abs(ends).sum(axis=(1, 2))) + iv.TINY
    usable = continuous & np.isfinite(spread)

    required = np.zeros((len(model.outputs), count), bool)
    _require(model, enclosure, model.condition, np.True_, required)
    active = np.ones_like(required)
    rows, limits = [], []
    for output, comparison in enumerate(model.comparisons, 1):
        truth = enclosure.truth(comparison)
        active[output] = ~truth.certain & truth.true
        if comparison.relation != "!=" and (used := required[output] & usable[output] & active[output]).any():
            size = np.minimum(*(iv.magnitude(enclosure.ranges[side]) for side in comparison[::2]))
            room = spread[output] + (1 + BLUR) * graph.margin(comparison, size)
            for sign in (1, -1) if comparison.relation == "=" else (1,):
                rows.append(np.where(used, sign * linear[output], 0.0))
                limits.append(np.where(used, room - sign * values[output], 1.0))

    gains = np.where(usable[0], linear[0], 0.0)
    steps, rise = np.sign(gains), np.abs(gains).sum(axis=0)
    if rows:
        cut = np.flatnonzero((np.abs(rows).sum(axis=1) > limits).any(axis=0))
        programme = gains.T[cut], np.transpose(rows, (2, 0, 1))[cut], np.transpose(limits)[cut]
        multipliers, steps.T[cut] = _dual_simplex(*programme)
        rise[cut] = np.fmin(rise[cut], _dual_bound(multipliers, *programme))
    upper = np.where(usable[0], values[0] + spread[0] + rise, inf)
    upper = np.fmin(upper, enclosure.ranges[model.score][1])
    upper = np.where((rise > -inf) & enclosure.truth(model.condition).true, upper, -inf)
    peaks = np.clip(np.where(np.isfinite(radii), centres + steps * radii, centres), boxes[0], boxes[1])
    return Relaxation(upper, peaks, slopes, continuous, active)


def split_weights(model: Model, boxes: Array, relaxation: Relaxation, widths: Array) -> Array:
    """Each variable's share of the change in the outputs that have a say, and a little for its `widths`."""
    widths = widths / (widths.max(axis=0) + iv.TINY)
    sides = boxes[1] - boxes[0]
    changes = np.where(sides > 0, np.abs(relaxation.slopes).max(axis=2) * sides, 0.0)
    totals = changes.sum(axis=1, keepdims=True)
    smooth = relaxation.continuous[:, None] & np.isfinite(totals)
    shares = np.where(smooth, changes / (totals + iv.TINY), widths * model.supports[:, :, None])
    return (shares * relaxation.active[:, None]).sum(axis=0) + widths / 20


def best_faces(model: Model, boxes: Array, relaxation: Relaxation) -> Array:
    """The monotonicity test: where a move along an axis hurts nothing, only that face can matter."""
    slopes, active = relaxation.slopes, relaxation.active[:, None]
    sound = (relaxation.continuous | ~relaxation.active).all(axis=0)
    rises, falls = slopes[:, :, 0] >= 0, slopes[:, :, 1] <= 0
    one_sided = np.array([False, *(n.relation in ("<", "<=") for n in model.comparisons)])[:, None, None]
    may_rise = ((falls & (rises | one_sided)) | ~active)[1:].all(axis=0)
    may_fall = ((rises & (falls | one_sided)) | ~active)[1:].all(axis=0)
    up = rises[0] & may_rise & sound & np.isfinite(boxes[1])
    down = falls[0] & may_fall & sound & np.isfinite(boxes[0]) & ~up
    return np.array([np.where(up, boxes[1], boxes[0]), np.where(down, boxes[0], boxes[1])])


def _require(model: Model, enclosure: Enclosure, condition: Condition, where: Any, required: Array) -> None:
    """Mark the boxes in which each comparison must hold: under an `or`, those where no other case can."""
    if isinstance(condition, Comparison):
        required[model.output_of[condition]] |= where
        return
    if condition.joint == "or":
        where = where & (sum(enclosure.truth(part).true.astype(int) for part in condition.parts) == 1)
    for part in condition.parts if where.any() else ():
        _require(model, enclosure, part, where & enclosure.truth(part).true, required)


def _dual_bound(multipliers: Array, gains: Array, rows: Array, limits: Array) -> Array:
    """A bound on gains · d where rows · d ≤ limits and |d| ≤ 1, or −∞ if there is no such d."""
    combined, paid = np.einsum("nm,nmd->nd", multipliers, rows), (multipliers * limits).sum(axis=1)
    sizes = (multipliers * (np.abs(limits) + np.abs(rows).sum(axis=2))).sum(axis=1)
    paid += (8 + sum(rows.shape[1:])) * iv.ULP * sizes
    empty = paid + np.abs(combined).sum(axis=1) < 0
    return np.where(empty, -inf, paid + np.abs(gains - combined).sum(axis=1))


def _dual_simplex(gains: Array, rows: Array, limits: Array) -> tuple[Array, Array]:
    """The multipliers and the peak of each of many small programmes, pivoting in all of them at once."""
    count, height, dimensions = rows.shape
    lengths = np.maximum(np.abs(rows).sum(axis=2), 1e-6 * np.abs(limits)) + 1e-290
    size = np.abs(gains).sum(axis=1, keepdims=True) + 1e-200
    faces = np.tile(np.vstack([np.eye(dimensions), -np.eye(dimensions)]), (count, 1, 1))
    rows = np.concatenate([rows / lengths[:, :, None], faces], axis=1)
    limits = np.concatenate([limits / lengths, np.ones((count, 2 * dimensions))], axis=1)

    # The best corner of the cube is the first basis.
    peaks, weights = np.where(gains < 0, -1.0, 1.0), np.abs(gains) / size
    basis = height + np.arange(dimensions) + dimensions * (gains < 0)
    inverses = peaks[:, None, :] * np.eye(dimensions)
    multipliers, live = np.zeros(limits.shape), np.arange(count)
    for _ in range(2 * dimensions + 3):
        excess = np.einsum("nmd,nd->nm", rows[live], peaks[live]) - limits[live]
        entering, worst = excess.argmax(axis=1), excess.max(axis=1)
        live, entering, worst = (each[worst > PIVOT] for each in (live, entering, worst))
        if not live.size:
            break
        shares = np.einsum("nd,ndk->nk", rows[live, entering], inverses[live])
        ratios = np.where(shares > PIVOT, weights[live] / shares, inf)
        leaving, step = ratios.argmin(axis=1), ratios.min(axis=1)
        pivots = step < inf
        weights[live] -= np.where(pivots, step, RAY)[:, None] * shares
        multipliers[live[~pivots], entering[~pivots]] = RAY
        live, entering, leaving = live[pivots], entering[pivots], leaving[pivots]
        worst, step, shares = worst[pivots], step[pivots], shares[pivots]
        column = inverses[live, :, leaving] / shares[np.arange(len(live)), leaving, None]
        inverses[live] -= column[:, :, None] * shares[:, None, :]
        inverses[live, :, leaving], weights[live, leaving], basis[live, leaving] = column, step, entering
        peaks[live] -= worst[:, None] * column
    multipliers[np.arange(count)[:, None], basis] += weights
    return np.maximum(multipliers[:, :height], 0.0) * size / lengths, peaks
