"""The Lagrange multipliers of a formula problem at a point.

Multipliers here belong to the score, sign · f: its gradient is their sum over the gradients of left − right.
"""

from __future__ import annotations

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
MOST_KINKS, MOST_BASES = 5, 500

ROUGH = "f or a binding constraint has no gradient at the optimum"
CUSP = "the gradients of the binding constraints vanish or cancel, as at a cusp"
DEGENERATE = "the optimum is degenerate, and more than one multiplier fits it"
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


class Lagrangian:
    """Its *outputs* are the score, and then left − right of every comparison, simple bounds included."""

    def __init__(self, problem: CompiledProblem) -> None:
        self.model, self.comparisons = Model(problem), comparisons_of(problem)
        self.graph = graph = self.model.graph
        self.outputs = [self.model.score, *(graph.lower(each.excess) for each in self.comparisons)]
        self.order = graph.needed(self.outputs)
        self.sides = np.array([0 if each.relation == "=" else each.side for each in self.comparisons])

    @cached_property
    def gradients(self) -> list[list[int]]:
        return self.graph.gradients(self.outputs)

    @cached_property
    def gradient_order(self) -> list[int]:
        return self.graph.needed(slope for row in self.gradients for slope in row)

    @cached_property
    def linear(self) -> Array:
        """By output."""
        return np.array([not any(self.graph.support[slope] for slope in row) for row in self.gradients])

    def enclosed(self, boxes: Array) -> tuple[Array, Array]:
        """By output: its ends over each box, and whether it is continuous there."""
        enclosure, count = Enclosure(self.graph, boxes).extend(self.order), boxes.shape[2]
        continuous = self.model.table(enclosure.decorations, self.outputs, count) == CONTINUOUS
        return self.model.table(enclosure.ranges, self.outputs, 2, count), continuous

    def slopes_at(self, x: Array) -> Array:
        """By output, by variable."""
        values = self.graph.values(x[:, None], self.gradient_order)
        return np.array([self.model.table(values, row, 1)[:, 0] for row in self.gradients])

    def active(self, box: Array) -> list[int]:
        """The comparisons that may bind within `box`. Of an `or`, only one case may be in play."""
        ends, continuous = self.enclosed(box[:, :, None])
        positions = {(each.condition, each.node): n for n, each in enumerate(self.comparisons)}

        def binding(condition: Node, part: Node) -> list[int] | None:
            """None if `part` fails throughout."""
            if isinstance(part, Compare):
                position = positions[condition, part]
                low, high = ends[position + 1, :, 0]
                if low <= 0 <= high or not continuous[position + 1, 0]:
                    return [position]
                return [] if part.relations == ("!=",) or self.sides[position] * low < 0 else None
            assert isinstance(part, Apply)
            found = [each for inner in part.args if (each := binding(condition, inner)) is not None]
            if part.name == "and":
                return [n for each in found for n in each] if len(found) == len(part.args) else None
            if len(found) > 1 and all(found):
                raise NoMultipliers(CASES)
            return min(found, key=len, default=None)

        bound = {key: binding(key, key) for key in dict.fromkeys(each.condition for each in self.comparisons)}
        if None in bound.values():
            raise NoMultipliers(UNSETTLED)
        return [
            n
            for n, each in enumerate(self.comparisons)
            if positions[each.condition, each.node] in (bound[each.condition] or ())
        ]

    def multipliers(self, x: Array, sizes: Array) -> Multipliers:
        """At a polished point, which is rounded against `sizes`. Integer variables are held as they are."""
        for share in NEAR:
            if found := self._fit(around(x, np.where(self.model.whole, 0, share * sizes + NEAR_ZERO))):
                return found
        raise NoMultipliers(UNSETTLED)

    def _fit(self, box: Array) -> Multipliers | None:
        """Those of the point that a tiny `box` holds, or None if it is not stationary.

        Each smooth piece of a kinked output is a column of its own, and the score's pieces weigh 1 in all.
        Where the multipliers so defined agree, they are the slopes of the optimum (Clarke's theorem).
        """
        real = ~self.model.whole
        movable = set(np.flatnonzero(real).tolist())
        active = [n for n in self.active(box) if self.graph.support[self.outputs[n + 1]] & movable]
        outputs = [0, *(n + 1 for n in active)]
        pieces = self._pieces(box, outputs)
        owners = np.array([output for output, own in zip(outputs, pieces, strict=True) for _ in own])
        ends = np.concatenate(pieces)[:, real]
        if not (np.isfinite(ends).all() and self.enclosed(box[:, :, None])[1][outputs].all()):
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
        ranges = Enclosure(graph, box[:, :, None]).extend(order, decorated=False).ranges
        kinks = [n for n in order if graph.vertices[n].name == "sign" and np.ptp(ranges[n]) > 0]
        if len(kinks) > MOST_KINKS:
            raise NoMultipliers(CROWDED)
        count = 2 ** len(kinks)
        enclosure = Enclosure(graph, box[:, :, None].repeat(count, axis=2))
        for kink, signs in zip(
            kinks, zip(*product((-1.0, 1.0), repeat=len(kinks)), strict=True), strict=True
        ):
            enclosure.ranges[kink], enclosure.decorations[kink] = np.array([signs, signs]), CONTINUOUS
        enclosure.extend(order, decorated=False)
        tables = (self.model.table(enclosure.ranges, self.gradients[output], 2, count) for output in outputs)
        return [np.unique(table.transpose(2, 0, 1), axis=0) for table in tables]

    @cached_property
    def hessians(self) -> dict[int, list[int]]:
        """For each vertex of a gradient, its own gradient. The graph has none for that of gamma."""
        names = {self.graph.vertices[number].name for number in self.gradient_order}
        if "digamma" in names:
            return {}
        slopes = list({slope for row in self.gradients for slope in row})
        return dict(zip(slopes, self.graph.gradients(slopes), strict=True))


def around(x: Array, radii: Array) -> Array:
    return np.array([x - radii, x + radii])


def balancing(matrix: Array) -> tuple[Array, Array]:
    """Factors for the rows and the columns that bring the entries near 1, whatever the units of each."""
    rows, columns = np.nonzero(matrix)
    incidence = np.hstack([np.eye(matrix.shape[0])[rows], np.eye(matrix.shape[1])[columns]])
    factors = np.exp(np.linalg.lstsq(incidence, -np.log(np.abs(matrix[rows, columns])))[0])
    return factors[: len(matrix)], factors[len(matrix) :]


def _fitting(columns: Array, signless: Array) -> tuple[Array, Array]:
    """The corners of {w : columns · w = (0, …, 0, 1), w ≥ 0 unless `signless`}, and where w has no limit."""
    factors, scale = balancing(columns)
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
