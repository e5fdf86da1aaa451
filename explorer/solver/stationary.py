"""Newton's method on the KKT equations, and an interval proof that they hold beside the point it ends at."""

from math import inf
from typing import NamedTuple

import numpy as np

from explorer.problem.operators import Array
from explorer.solver import intervals as iv
from explorer.solver.graph import Comparison
from explorer.solver.membership import beside, nearest_case
from explorer.solver.model import Model
from explorer.solver.primitives import CONTINUOUS
from explorer.solver.quadratic import maximise_quadratic
from explorer.solver.roots import distance_to_root, independent

#: Shares of a size: within which a constraint binds, the longest step, and the box in which a root is sought.
BINDS, LONGEST, RADIUS = 1e-7, 0.5, 1e-8
WEAK = 1e-6  # a multiplier under this share of the others is left out, with its constraint
MOST_STEPS = 60


class Stationary(NamedTuple):
    x: Array
    #: How far the true point may be, in each variable. Unless it is `shown`, this is an estimate.
    distances: Array
    #: Whether a point that meets the KKT conditions of the `binding` constraints was shown to be there.
    shown: bool = False
    #: The signs that the multiplier of each binding constraint may have.
    binding: tuple[tuple[Comparison, int], ...] = ()
    #: No less than the score there.
    upper: float = inf
    #: Whether an edge that S leaves out binds there, and whether the point is clear of all such.
    on_open_edge: bool = False
    clear: bool = False


class Equations:
    """The gradient of the Lagrangian in the free variables, and the binding constraints."""

    def __init__(self, model: Model, x: Array) -> None:
        self.model, self.sizes = model, model.sizes(x)
        values = model.graph.values(x[:, None], model.gradient_order)
        excess, slopes = model.table(values, model.outputs, 1)[:, 0], model.slopes(values, 1)[:, :, 0]
        slopes = np.nan_to_num(slopes * self.sizes * ~model.whole, posinf=0.0, neginf=0.0)
        self.kept = nearest_case(model, model.condition, np.nan_to_num(excess, nan=inf))[1]
        near = [model.output_of[each] for each in self.kept if each.relation != "!="]
        near = [n for n in near if abs(excess[n]) <= BINDS * np.abs(slopes[n]).sum()]
        equal = [n for n in near if model.comparisons[n - 1].relation == "="]
        sides, axes = np.nonzero(np.abs(model.box - x) <= BINDS * self.sizes)
        unit = np.eye(len(x))

        # Those that bind are the ones that take a share when the gradient is projected on them.
        rows = np.vstack([unit[axes] * (2 * sides - 1)[:, None], slopes[near], -slopes[equal]])
        shares = np.zeros(len(rows))
        if len(rows):
            shares = maximise_quadratic(slopes[0], unit, rows, shares)[1] * np.abs(rows).max(axis=1)
        pressed = shares > WEAK * np.abs(slopes[0]).max()
        held = pressed[: len(axes)]
        #: 1 or −1 for a variable that is held at its upper or lower bound.
        self.pressure = np.zeros(len(x))
        self.pressure[axes[held]] = 2 * sides[held] - 1
        self.start = np.where(self.pressure, np.where(self.pressure > 0, *model.box[::-1]), x)
        self.free = ~model.whole & (self.pressure == 0)
        outputs = [*np.array([*near, *equal], int)[pressed[len(axes) :]], *equal]
        self.outputs = [outputs[n] for n in independent(slopes[outputs][:, self.free])]
        normals = slopes[self.outputs][:, self.free]
        lengths = np.abs(normals).max(axis=1, initial=0.0)
        self.multipliers = np.linalg.lstsq(normals.T / lengths, slopes[0, self.free])[0] / lengths
        self.hessians = model.hessians([0, *self.outputs])
        self.order = model.graph.needed([*model.gradient_order, *self.hessians.values()])

    def assembled(self, numbers: dict[int, Array], weights: Array, *shape: int) -> tuple[Array, Array, Array]:
        """From the vertices' `numbers`: f and the constraints, their gradients, and a sum of Hessians."""
        model, outputs, count = self.model, [0, *self.outputs], len(self.free)
        curvature = np.zeros((count, count, *shape))
        for (position, row, column), vertex in self.hessians.items():
            curvature[row, column] += weights[position] * numbers[vertex]
        values = model.table(numbers, model.outputs, *shape)[outputs]
        return values, model.slopes(numbers, *shape)[outputs], curvature

    def jacobian(self, curvature: Array, slopes: Array, sign: int = -1) -> Array:
        count, normals = np.count_nonzero(self.free), slopes[1:, self.free]
        matrix = np.zeros((count + len(normals),) * 2)
        matrix[:count, :count] = curvature[self.free][:, self.free]
        matrix[:count, count:], matrix[count:, :count] = sign * normals.T, normals
        return matrix


def stationary_point(model: Model, x: Array) -> Stationary | None:
    """Beside `x`, with its integer variables as they are. None where Newton's method fails, as at a kink."""
    if model.whole.all() or model.uses(["gamma"]):  # the graph has no second derivative for it
        return None
    try:
        equations = Equations(model, x)
        solved = _solved(equations)
        return solved and _enclosed(equations, *solved)
    except np.linalg.LinAlgError:
        return None


def _solved(equations: Equations) -> tuple[Array, Array, Array] | None:
    """The point, its multipliers, and the sizes of all those unknowns."""
    model, free = equations.model, equations.free
    x, multipliers, count = equations.start.copy(), equations.multipliers, np.count_nonzero(free)
    last, sizes = inf, equations.sizes
    for _ in range(MOST_STEPS):
        weights = np.append(1.0, -multipliers)
        numbers = model.graph.values(x[:, None], equations.order)
        values, slopes, curvature = (each[..., 0] for each in equations.assembled(numbers, weights, 1))
        lengths = np.abs(slopes * sizes)[:, free].max(axis=1, initial=0.0)
        change = lengths[0] + np.abs(curvature * np.outer(sizes, sizes))[free][:, free].max(initial=0.0)
        scales = np.append(sizes[free], np.abs(multipliers) + 1e-3 * change / lengths[1:])
        matrix = equations.jacobian(curvature, slopes) * scales
        residuals = np.append((weights @ slopes)[free], values[1:])
        if not (np.isfinite(matrix).all() and np.isfinite(residuals).all()):
            return None
        rows = np.abs(matrix).max(axis=1, initial=0.0) + iv.TINY
        step = np.linalg.lstsq(matrix / rows[:, None], -residuals / rows)[0]
        length = np.abs(step[:count]).max(initial=0.0)
        if length > LONGEST:
            return None
        if length >= 1.001 * last:
            break
        x[free] += (step * scales)[:count]
        multipliers, last = multipliers + (step * scales)[count:], length
        if np.abs(step).max(initial=0.0) < 1e-9:
            break
    return x, multipliers, scales


def _enclosed(equations: Equations, x: Array, multipliers: Array, scales: Array) -> Stationary | None:
    model, free, count = equations.model, equations.free, np.count_nonzero(equations.free)
    radii = RADIUS * np.maximum(np.abs(x), 1e-4 * equations.sizes) * free
    play = np.append(0.0, 100 * RADIUS * scales[count:])  # of the weights
    enclosure, weights = beside(model, x, radii, equations.order), np.append(1.0, -multipliers)
    if enclosure.worst(model.outputs[n] for n in (0, *equations.outputs)).max() > CONTINUOUS:
        return None
    if any(np.ptp(enclosure.ranges[n]) for n in equations.order if model.graph.vertices[n].name == "sign"):
        return None  # the slope of a kink

    # Each interval as its middle and its radius. The last axis has the point, and then the box.
    ends = model.table(enclosure.ranges, equations.order, 2, 2)
    middles, spreads = ends.mean(axis=1), (ends[:, 1] - ends[:, 0]) / 2
    spreads += (len(weights) + 4) * iv.ULP * np.abs(middles)
    middle, spread, size = (
        dict(zip(equations.order, n, strict=True)) for n in (middles, spreads, abs(middles))
    )
    values, slopes, curvature = equations.assembled(middle, weights, 2)
    value_spreads, slope_spreads, bend_spreads = equations.assembled(spread, np.abs(weights) + play, 2)
    bend_spreads += equations.assembled(size, play, 2)[2]
    if not (np.abs(slopes) > slope_spreads)[1:, :, 1].any(axis=1).all():
        return None  # a constraint has no gradient, and so no multiplier
    residuals = np.abs(weights @ slopes[..., 0]) + np.abs(weights) @ slope_spreads[..., 0]
    residuals = np.append(residuals[free], (np.abs(values) + value_spreads)[1:, 0])
    matrix = equations.jacobian(curvature[..., 1], slopes[..., 1])
    width = equations.jacobian(bend_spreads[..., 1], slope_spreads[..., 1], 1)
    jacobian, distances = np.stack([matrix - width, matrix + width], axis=2), np.zeros(len(x))
    found = distance_to_root(residuals, jacobian, np.append(radii[free], play[1:])) if count else np.zeros(0)
    if found is None:
        rows = np.abs(matrix * scales).max(axis=1) + iv.TINY
        inverse = np.linalg.pinv(np.nan_to_num(matrix * scales / rows[:, None]))
        distances[free] = 4 * (scales * (np.abs(inverse) @ (residuals / rows)))[:count]
        return Stationary(x, distances) if np.isfinite(distances).all() else None

    distances[free] = found[:count] + np.spacing(np.abs(x[free]))
    steepness = np.abs(slopes[..., 1]) + slope_spreads[..., 1]
    pull = equations.pressure * (weights @ slopes[..., 1]) - np.abs(weights) @ slope_spreads[..., 1]
    binding = tuple(
        (model.comparisons[output - 1], sign)
        for output, multiplier, distance in zip(equations.outputs, multipliers, found[count:], strict=True)
        for sign in (1, -1)
        if sign * multiplier + distance > 0
    )
    if not (pull > play @ steepness)[equations.pressure != 0].all():
        return Stationary(x, distances)
    if any(sign < 0 and comparison.relation != "=" for comparison, sign in binding):
        return Stationary(x, distances)
    upper = values[0, 0] + value_spreads[0, 0] + steepness[0, free] @ distances[free]
    strict = [each for each in equations.kept if each.relation in ("<", "!=")]
    edges = np.where(model.open_ends, (model.box - x) * iv.OUT, inf).min(axis=0)
    on_edge = any(each in strict for each, _ in binding) or bool((edges == 0)[equations.pressure != 0].any())
    clear = (edges > radii + 1e-10 * equations.sizes).all() and all(
        enclosure.truth(each).certain.all() for each in strict
    )
    return Stationary(x, distances, True, binding, float(upper), on_edge, bool(clear))
