"""The first- and second-order conditions of a formula problem at a point.

Multipliers here belong to the score, sign · f: its gradient is their sum over the gradients of left − right.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations, product
from math import comb
from typing import NamedTuple

import numpy as np

from explorer.problem.compiled import CompiledProblem
from explorer.problem.operators import Array
from explorer.problem.tree import Apply, Compare, Node
from explorer.solver.enclosure import Enclosure
from explorer.solver.model import Model
from explorer.solver.primitives import CONTINUOUS
from explorer.solver.why.rows import comparisons_of

#: How far the true optimum may lie from a polished point: shares of its size, tried in turn, and from a 0.
NEAR, NEAR_ZERO = (1e-11, 1e-8), 1e-30
UNDERFLOW = 1e-290
SMALL = 1e-7  # what counts as 0 among numbers that have been scaled to 1
ROUNDING = 1e-12  # of a Hessian, against the size of its terms
MOST_KINKS, MOST_BASES = 5, 500

ROUGH = "f or a binding constraint has no gradient at the optimum"
CUSP = "the gradients of the binding constraints vanish or cancel, as at a cusp"
CASES = "more than one case of an “or” meets at the optimum"
CROWDED = "too many constraints and kinks meet at the optimum to work it out"
UNSETTLED = "no multipliers fit the best point that was found"


class NoMultipliers(Exception):
    """Its argument says why."""


class Multipliers(NamedTuple):
    #: The positions of the comparisons that bind.
    active: list[int]
    #: One set that fits, for every comparison.
    values: Array
    #: For every comparison, whether all sets that fit agree on it.
    settled: Array
    #: Whether there is no kink at the point.
    smooth: bool


class Lagrangian(Model):
    """A model whose outputs are the score, and then left − right of every row, simple bounds included."""

    def __init__(self, problem: CompiledProblem) -> None:
        super().__init__(problem)
        self.rows = comparisons_of(problem)
        self.sides = np.array([0 if each.relation == "=" else each.side for each in self.rows])

    @cached_property
    def outputs(self) -> list[int]:
        return [self.score, *(self.graph.lower(each.excess) for each in self.rows)]

    @cached_property
    def linear(self) -> Array:
        """By output."""
        return np.array([not any(self.graph.support[slope] for slope in row) for row in self.gradients])

    def enclosed(self, boxes: Array) -> tuple[Array, Array]:
        """By output: its ends over each box, and whether it is continuous there."""
        enclosure, count = self.enclose(boxes), boxes.shape[2]
        continuous = self.table(enclosure.decorations, self.outputs, count) == CONTINUOUS
        return self.table(enclosure.ranges, self.outputs, 2, count), continuous

    def near(self, x: Array, radii: Array | float = 0.0) -> tuple[Array, Array]:
        """The same for one box round `x`."""
        ends, continuous = self.enclosed(around(x, radii)[:, :, None])
        return ends[..., 0], continuous[..., 0]

    def slacks(self, x: Array) -> list[float | None]:
        """0 where the two sides are as close as rounding the point allows; None where one is undefined."""
        excesses = self.table(self.graph.values(x, self.order), self.outputs[1:])
        ends, continuous = self.near(x, np.where(self.whole, 0.0, 1e-10 * np.abs(x)))
        excesses[((ends[:, 0] <= 0) & (ends[:, 1] >= 0) & continuous)[1:]] = 0.0
        slacks = (
            {"=": -abs(excess), "!=": abs(excess)}.get(row.relation, -row.side * excess)
            for row, excess in zip(self.rows, excesses, strict=True)
        )
        return [short(slack) if np.isfinite(slack) else None for slack in slacks]

    def active(self, x: Array, radii: Array) -> list[int]:
        """The comparisons that may bind within `radii` of `x`. Of an `or`, only one case may be in play."""
        ends, continuous = self.near(x, radii)
        keys = [(each.condition, each.node) for each in self.rows]
        positions = {key: n for n, key in enumerate(keys)}

        def binding(condition: Node, part: Node) -> list[int] | None:
            """None if `part` fails throughout."""
            if isinstance(part, Compare):
                position = positions[condition, part]
                low, high = ends[position + 1]
                if low <= 0 <= high or not continuous[position + 1]:
                    return [position]
                return [] if part.relations == ("!=",) or self.sides[position] * low < 0 else None
            assert isinstance(part, Apply)
            found = [each for inner in part.args if (each := binding(condition, inner)) is not None]
            if part.name == "and":
                return [n for each in found for n in each] if len(found) == len(part.args) else None
            if len(found) > 1 and all(found):
                raise NoMultipliers(CASES)
            return min(found, key=len, default=None)

        bound = {each.condition: binding(each.condition, each.condition) for each in self.rows}
        if None in bound.values():
            raise NoMultipliers(UNSETTLED)
        return [n for n, key in enumerate(keys) if positions[key] in (bound[key[0]] or ())]

    def multipliers(self, x: Array, sizes: Array) -> Multipliers | str:
        """At a polished point, which is rounded against `sizes`; or else the reason that it has none."""
        fits = (self._fit(x, np.where(self.whole, 0, share * sizes + NEAR_ZERO)) for share in NEAR)
        try:
            return next(filter(None, fits), UNSETTLED)
        except NoMultipliers as reason:
            return str(reason)

    def _fit(self, x: Array, radii: Array) -> Multipliers | None:
        """Those of a point within tiny `radii`, or None if it is not stationary. Integer variables are held.

        Each smooth piece of a kinked output is a column of its own, and the score's pieces weigh 1 in all.
        Where the multipliers so defined agree, they are the slopes of the optimum (Clarke's theorem).
        """
        active = [n for n in self.active(x, radii) if self.supports[n + 1, ~self.whole].any()]
        outputs = [0, *(n + 1 for n in active)]
        pieces = self._pieces(around(x, radii), outputs)
        owners = np.repeat(outputs, list(map(len, pieces)))
        ends = np.concatenate(pieces)[:, ~self.whole]
        if not (np.isfinite(ends).all() and self.near(x, radii)[1][outputs].all()):
            raise NoMultipliers(ROUGH)
        if (sizes := np.abs(ends).max(axis=2))[sizes < UNDERFLOW].any():  # level only to floats
            return None
        slopes = np.where((ends[..., 0] > 0) | (ends[..., 1] < 0), ends.mean(axis=2), 0.0).T
        sides = np.array([-1, *self.sides])[owners]
        signs = np.where(sides == 0, 1, sides)
        weights, free = _fitting(np.vstack([slopes * signs, owners == 0]), sides == 0)
        if free.any() and not self.linear[outputs[1:]].all():
            raise NoMultipliers(CUSP)
        if not len(weights):
            return None
        belongs = owners[:, None] == np.arange(1, len(self.outputs))
        fits = (weights * signs) @ belongs
        agree = np.ptp(fits, axis=0) <= SMALL * np.abs(fits).max(axis=0)
        return Multipliers(active, fits.mean(axis=0), agree & ~(free @ belongs), len(owners) == len(outputs))

    def _pieces(self, box: Array, outputs: Sequence[int]) -> list[Array]:
        """For each of `outputs`, its gradient on each side of the kinks: by piece, variable and end."""
        graph = self.graph
        order = graph.needed(slope for output in outputs for slope in self.gradients[output])
        ranges = Enclosure(graph, box).extend(order, decorated=False).ranges
        kinks = [n for n in order if graph.vertices[n].name == "sign" and np.ptp(ranges[n]) > 0]
        if len(kinks) > MOST_KINKS:
            raise NoMultipliers(CROWDED)
        sides = np.array(list(product((-1.0, 1.0), repeat=len(kinks))))
        enclosure = Enclosure(graph, box[:, :, None].repeat(len(sides), axis=2))
        for kink, signs in zip(kinks, sides.T, strict=True):
            enclosure.ranges[kink], enclosure.decorations[kink] = np.array([signs, signs]), CONTINUOUS
        enclosure.extend(order, decorated=False)
        tables = (self.table(enclosure.ranges, self.gradients[output], 2, len(sides)) for output in outputs)
        return [np.unique(table.transpose(2, 0, 1), axis=0) for table in tables]

    def is_strict_peak(self, found: Multipliers, x: Array, radii: Array) -> bool:
        """Whether no other point of S within `radii` is as good, by the second-order conditions throughout.

        A step splits into a part along the held constraints, on which the Lagrangian must curve down, and a
        part off them, on which their multipliers must cost more than any curvature gives back.
        """
        held = [n for n in found.active if found.values[n] or not self.sides[n]]
        try:
            active = self.active(x, radii)
        except NoMultipliers:
            return False
        if not (derivatives := set(held) <= set(active) and self._derivatives(found, held, around(x, radii))):
            return False
        normals, wobble, hessian, blur = derivatives
        faint = np.where(np.abs(normals) > wobble, 0.0, normals)
        normals, wobble = normals - faint, wobble + np.abs(faint)
        curved = np.diag(np.where(np.abs(hessian) > 2 * blur, np.abs(hessian), 0.0))
        factors, scale = _balancing(np.vstack([normals, np.sqrt(curved)]))
        normals, wobble = (factors[:-1, None] * each * scale for each in (normals, wobble))
        hessian, blur = (np.outer(scale, scale) * each for each in (hessian, blur))

        _, sizes, axes = np.linalg.svd(np.vstack([normals, np.zeros(len(scale))]))
        rank = int(np.count_nonzero(sizes > SMALL))
        steepness = sizes[rank - 1] if rank else np.inf
        lean = 2 * (np.linalg.norm(wobble) + sizes[rank:].sum()) / steepness  # of a chord, off the tangents
        bend = np.linalg.norm(hessian) + np.linalg.norm(blur)
        costs = np.abs(found.values[held] / factors[:-1])[self.sides[held] != 0]
        diameter = np.linalg.norm(2 * radii[~self.whole] / scale)
        if not (lean < 0.5 and (costs > 2 * bend * diameter / steepness).all()):
            return False
        flattest = np.linalg.eigvalsh(axes[rank:] @ hessian @ axes[rank:].T).max(initial=-np.inf)
        # The margin keeps out a blur so small that its square, and so its norm, underflows.
        return bool(flattest + np.linalg.norm(blur) + (3 * lean + ROUNDING) * bend < -1e-140)

    def curvature(self, found: Multipliers | str, box: Array) -> float:
        """No less than the Lagrangian's greatest, scaled to 1, on a `box` that holds S; or ∞.

        If it is concave, its multipliers suit every optimum. If strictly, there is only one.
        """
        if isinstance(found, str) or self.whole.any():
            return np.inf
        held = np.flatnonzero(found.values).tolist()
        required = all(isinstance(self.rows[n].condition, Compare) for n in held)
        if not (derivatives := required and self._derivatives(found, held, box)):
            return np.inf
        *_, hessian, blur = derivatives
        curved = np.diag(hessian) < 0
        if (np.abs(hessian) + blur)[~curved].any():
            return np.inf
        scale = np.where(curved, np.abs(np.diag(hessian)) ** -0.5, 0.0)
        hessian, blur = (np.outer(scale, scale) * each for each in (hessian, blur))
        return float(np.linalg.eigvalsh(hessian).max() + np.linalg.norm(blur))

    def _derivatives(self, found: Multipliers, held: list[int], box: Array) -> list[Array] | None:
        """The gradients of the `held` comparisons and the Lagrangian's Hessian, if all is smooth on `box`.

        Each is in the real variables, as its middles and then its radii.
        """
        if not found.smooth or self.uses(["gamma"]):  # the graph has no second derivative for it
            return None
        graph, real, outputs = self.graph, np.flatnonzero(~self.whole), [0, *(n + 1 for n in held)]
        first = [self.gradients[output][axis] for output in outputs for axis in real]
        second = [vertex for row in graph.gradients(first, real.tolist()) for vertex in row]
        checked = [*(self.outputs[output] for output in outputs), *first]
        enclosure = self.enclose(box, graph.needed([*checked, *second]))
        normals = self.table(enclosure.ranges, first, 2, 1).reshape(-1, len(real), 2)[1:]
        hessians = self.table(enclosure.ranges, second, 2, 1).reshape(-1, len(real), len(real), 2)
        if np.any(enclosure.worst(checked) != CONTINUOUS) or not np.isfinite(hessians).all():
            return None
        weights = np.array([1.0, *-found.values[held]])
        hessian = np.tensordot(weights, hessians.mean(axis=3), 1)
        radii = np.tensordot(np.abs(weights), np.ptp(hessians, axis=3) / 2, 1)
        terms = np.tensordot(np.abs(weights), np.abs(hessians).max(axis=3), 1)
        cancelled = np.abs(hessian) + radii <= ROUNDING * terms
        hessian[cancelled] = radii[cancelled] = 0.0
        return [normals.mean(axis=2), np.ptp(normals, axis=2) / 2, hessian, radii]


def around(x: Array, radii: Array | float) -> Array:
    return np.array([x - radii, x + radii])


def short(value: float) -> float:
    """Without the digits that polishing has left."""
    return float(f"{value:.11g}") + 0.0


def _balancing(matrix: Array) -> tuple[Array, Array]:
    """Factors for the rows and the columns that bring the entries near 1, whatever the units of each."""
    rows, columns = np.nonzero(matrix)
    incidence = np.hstack([np.eye(matrix.shape[0])[rows], np.eye(matrix.shape[1])[columns]])
    factors = np.exp(np.linalg.lstsq(incidence, -np.log(np.abs(matrix[rows, columns])))[0])
    return factors[: len(matrix)], factors[len(matrix) :]


def _fitting(columns: Array, signless: Array) -> tuple[Array, Array]:
    """The corners of {w : columns · w = (0, …, 0, 1), w ≥ 0 unless `signless`}, and where w has no limit."""
    factors, scale = _balancing(columns)
    columns, scale = factors[:, None] * columns * scale, scale * factors[-1]
    target, count = np.eye(len(columns))[-1], columns.shape[1]
    rank = int(np.linalg.matrix_rank(columns, SMALL))
    if comb(count, rank) > MOST_BASES:
        raise NoMultipliers(CROWDED)
    corners, free = [], np.zeros(count, bool)
    for basis in map(list, combinations(range(count), rank)):
        if np.linalg.matrix_rank(columns[:, basis], SMALL) < rank:
            continue
        solved = np.zeros((count, count + 1))
        solved[basis] = np.linalg.lstsq(columns[:, basis], np.column_stack([target, columns]))[0]
        solved[np.abs(solved) < SMALL / 100] = 0.0
        weights, rays = solved[:, 0], np.eye(count) - solved[:, 1:]
        rays[:, basis] = 0.0
        if np.abs(columns @ weights - target).max() < SMALL and (signless | (weights >= 0)).all():
            corners.append(weights * scale)
        for ray in (*rays.T, *-rays.T):
            if (signless | (ray >= 0)).all():
                free |= ray != 0
    return np.reshape(corners, (-1, count)), free
