"""Newton's method on the KKT equations, and an interval proof that they hold beside the point it ends at."""

from itertools import chain, compress
from math import inf
from typing import NamedTuple

import numpy as np

from explorer.problem.operators import Array
from explorer.solver import intervals as iv
from explorer.solver.graph import Comparison
from explorer.solver.membership import beside, distance_to_root, independent
from explorer.solver.model import Model
from explorer.solver.polish import maximise_quadratic
from explorer.solver.primitives import CONTINUOUS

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


def stationary_point(model: Model, x: Array) -> Stationary | None:
    """Beside `x`, with its integer variables as they are. None where Newton's method fails, as at a kink."""
    if model.whole.all() or model.uses(["gamma"]):  # the graph has no second derivative for it
        return None
    try:
        equations = Equations(model, x)
        solved = equations.solved()
        return solved and equations.enclosed(*solved)
    except np.linalg.LinAlgError:
        return None


class Equations:
    """Those of the Lagrangian, which is the score less each binding constraint times its multiplier.

    The multipliers follow the variables in a point. The *unknowns* are they and the variables that no bound
    holds, and the KKT equations say that the Lagrangian's slope in each is 0.
    """

    def __init__(self, model: Model, x: Array) -> None:
        self.model, self.sizes = model, model.sizes(x)
        _, excess, slopes = model.tangents(x)
        slopes = np.nan_to_num(slopes * self.sizes * ~model.whole, posinf=0.0, neginf=0.0)
        self.kept = model.nearest_case(excess)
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
        held, pressed = np.split(shares > WEAK * np.abs(slopes[0]).max(), [len(axes)])
        #: 1 or −1 for a variable that is held at its upper or lower bound.
        self.pressure = np.zeros(len(x))
        self.pressure[axes[held]] = 2 * sides[held] - 1
        self.free = ~model.whole & (self.pressure == 0)
        outputs = [*compress(near + equal, pressed), *equal]
        self.outputs = [outputs[n] for n in independent(slopes[outputs][:, self.free])]
        normals = slopes[self.outputs][:, self.free]
        lengths = np.abs(normals).max(axis=1, initial=0.0)
        multipliers = np.linalg.lstsq(normals.T / lengths, slopes[0, self.free])[0] / lengths
        at_bounds = np.where(self.pressure > 0, *model.box[::-1])
        self.start = np.append(np.where(self.pressure, at_bounds, x), multipliers)

        graph, total = model.graph, model.score
        for index, output in enumerate(self.outputs, len(x)):
            total = graph.apply("-", total, graph.apply("*", graph.variable(index), model.outputs[output]))
        self.unknowns = [*np.flatnonzero(self.free).tolist(), *range(len(x), len(self.start))]
        [self.slopes] = graph.gradients([total], range(len(self.start)))
        self.equations = [self.slopes[n] for n in self.unknowns]
        self.hessian = graph.gradients(self.equations, self.unknowns)
        self.order = graph.needed(chain(model.gradient_order, self.slopes, *self.hessian))

    def solved(self) -> tuple[Array, Array] | None:
        """By Newton's method: the point, and the size of each unknown."""
        model, point, last = self.model, self.start.copy(), inf
        count, sizes = np.count_nonzero(self.free), self.sizes[self.free]
        for _ in range(MOST_STEPS):
            values, multipliers = model.graph.values(point, self.order), point[len(self.free) :]
            residuals = model.table(values, self.equations)
            matrix = model.table(values, self.hessian).reshape(len(residuals), len(residuals))
            normals = model.slopes(values)[[0, *self.outputs]][:, self.free]
            lengths = np.abs(normals * sizes).max(axis=1, initial=0.0)
            change = lengths[0] + np.abs(matrix[:count, :count] * np.outer(sizes, sizes)).max(initial=0.0)
            scales = np.append(sizes, np.abs(multipliers) + 1e-3 * change / lengths[1:])
            if not (np.isfinite(matrix * scales).all() and np.isfinite(residuals).all()):
                return None
            rows = np.abs(matrix * scales).max(axis=1, initial=0.0) + iv.TINY
            step = np.linalg.lstsq(matrix * scales / rows[:, None], -residuals / rows)[0]
            length = np.abs(step[:count]).max(initial=0.0)
            if length > LONGEST:
                return None
            if length >= 1.001 * last:
                break
            point[self.unknowns] += step * scales
            last = length
            if np.abs(step).max(initial=0.0) < 1e-9:
                break
        return point, scales

    def enclosed(self, point: Array, scales: Array) -> Stationary | None:
        """What intervals show of a true solution beside `point`."""
        model, free, count = self.model, self.free, np.count_nonzero(self.free)
        (x, multipliers), distances = np.split(point, [len(free)]), np.zeros(len(free))
        reach = RADIUS * np.maximum(np.abs(x), 1e-4 * self.sizes) * free
        radii = np.append(reach, 100 * RADIUS * scales[count:])
        enclosure = beside(model, point, radii, self.order)
        ranges = enclosure.ranges
        if enclosure.worst(model.outputs[n] for n in (0, *self.outputs)).max() > CONTINUOUS:
            return None
        if any(np.ptp(ranges[n]) for n in self.order if model.graph.vertices[n].name == "sign"):
            return None  # the slope of a kink
        slopes = model.slopes(ranges, 2, 2)[..., 1]
        if iv.holds_zero(slopes[self.outputs].T).all(axis=0).any():
            return None  # a constraint has no gradient, and so no multiplier

        residuals = np.abs(model.table(ranges, self.equations, 2, 2)[..., 0]).max(axis=1)
        hessian = model.table(ranges, self.hessian, 2, 2)[..., 1]
        found = distance_to_root(residuals, hessian, radii[self.unknowns]) if count else np.zeros(0)
        if found is None:
            matrix = hessian.mean(axis=2) * scales
            rows = np.abs(matrix).max(axis=1) + iv.TINY
            inverse = np.linalg.pinv(np.nan_to_num(matrix / rows[:, None]))
            distances[free] = 4 * (scales * (np.abs(inverse) @ (residuals / rows)))[:count]
            return Stationary(x, distances) if np.isfinite(distances).all() else None

        distances[free] = found[:count] + np.spacing(np.abs(x[free]))
        binding = tuple(
            (model.comparisons[output - 1], sign)
            for output, multiplier, distance in zip(self.outputs, multipliers, found[count:], strict=True)
            for sign in (1, -1)
            if sign * multiplier + distance > 0
        )
        held = self.pressure != 0
        pulls = model.table(ranges, compress(self.slopes, held), 2, 2)[..., 1] * self.pressure[held, None]
        if not (pulls > 0).all() or any(sign < 0 and each.relation != "=" for each, sign in binding):
            return Stationary(x, distances)
        top = iv.outward(ranges[model.score], 4)[1, 0]
        upper = top + np.abs(slopes[0, free]).max(axis=1) @ distances[free]
        edges = np.where(model.open_ends, (model.box - x) * iv.OUT, inf).min(axis=0)
        on_edge = any(each.strict for each, _ in binding) or bool((edges[held] == 0).any())
        clear = all(enclosure.truth(each).certain.all() for each in self.kept if each.strict)
        clear = clear and bool((edges > reach + 1e-10 * self.sizes).all())
        return Stationary(x, distances, True, binding, float(upper), on_edge, clear)
