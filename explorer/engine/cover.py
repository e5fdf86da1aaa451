"""The cover: boxes that hold every lattice point that could still be accepted, or counted as undefined.

The best score only rises, so a box that is dropped stays dropped in all later blocks.
"""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from explorer.engine.lattice import Lattice
from explorer.engine.scan import can_beat
from explorer.problem.bounds import Interval
from explorer.problem.compiled import CompiledProblem
from explorer.problem.operators import Array, every
from explorer.solver.boxes import centres, split
from explorer.solver.enclosure import Enclosure
from explorer.solver.model import Model
from explorer.solver.primitives import DEFINED, UNDEFINED
from explorer.solver.relaxation import relax, split_weights

MOST_BOXES = 2**15
SCRATCH = 2**21  # intervals held while boxes are enclosed
SCATTERED = 2**13  # points evaluated at once


class Cells(NamedTuple):
    """Boxes, as in solver/enclosure.py, and what is known of each."""

    boxes: Array
    #: No point of S in the box scores more. It is ∞ where some points may be undefined and others not.
    uppers: Array
    #: Every point of the box is in S and scores at least this, or else it is −∞.
    lowers: Array
    #: Whether every point of the box counts as undefined.
    undefined: Array
    #: How much it would help to split each side.
    weights: Array

    def select(self, kept: Array) -> "Cells":
        return Cells(*(each.compress(kept, axis=-1) for each in self))


class Spans(NamedTuple):
    """The numerators that boxes hold: by variable, box and block. `steps` is the same for every box."""

    blocks: Array
    starts: Array
    counts: Array
    steps: Array

    def select(self, kept: Array) -> "Spans":
        return self._replace(starts=self.starts[:, kept], counts=self.counts[:, kept])

    @property
    def sizes(self) -> Array:
        """By box and block, in floats."""
        return self.counts.prod(axis=0, dtype=float)

    def points(self) -> Iterator[tuple[Array, Array]]:
        """The blocks and numerators of them all, some thousands at a time, in no order."""
        boxes, blocks = np.nonzero(self.sizes)
        starts, counts = self.starts[:, boxes, blocks], self.counts[:, boxes, blocks]
        ends = np.cumsum(sizes := counts.prod(axis=0))
        for start in range(0, int(sizes.sum()), SCATTERED):
            places = np.arange(start, min(start + SCATTERED, ends[-1]))
            pairs = np.searchsorted(ends, places, "right")
            places -= (ends - sizes)[pairs]
            own, numerators = blocks[pairs], np.empty((len(counts), len(pairs)), np.int64)
            for axis in reversed(range(len(counts))):
                places, offsets = np.divmod(places, counts[axis, pairs]) if axis else (places, places)
                numerators[axis] = starts[axis, pairs] + offsets * self.steps[axis, own]
            yield self.blocks[own], numerators.T


class Cover:
    """Use it inside `np.errstate(all="ignore")`."""

    def __init__(
        self,
        problem: CompiledProblem,
        lattice: Lattice,
        box: Sequence[Interval],
        counts_undefined: bool = True,
    ) -> None:
        """`box` holds all the points of interest. Only a search `counts_undefined` points."""
        self._counts_undefined = counts_undefined
        self.model, self._lattice = Model(problem, literal=True), lattice
        self._root = np.array(box, float).T[:, :, None]
        self._scales = np.array([axis.scale or 1.0 for axis in lattice.axes])[:, None]
        self._shifts = np.array([axis.shift for axis in lattice.axes])[:, None]
        #: The most boxes to enclose at once.
        self.batch = max(16, min(1024, SCRATCH // self.model.cost))
        widths = (self._root[1] - self._root[0]) / self._scales
        self.cells = Cells(self._root, np.array([inf]), np.array([-inf]), np.array([False]), widths)

    def drop(self, best: float) -> None:
        """Those in which step (ii) can accept nothing after the score `best`."""
        if not every(kept := can_beat(self.cells.uppers, best) | self.cells.undefined):
            self.cells = self.cells.select(kept)

    def points(self, block: int | Array, boxes: Array | None = None) -> Array:
        """About how many points of a block each box holds: each of the cover's, or else of `boxes`."""
        low, high = self.cells.boxes if boxes is None else boxes
        reach = self._scales * block / 2 * (1 + 1e-9) + 1e-15 * np.abs(self._shifts)
        widths = np.minimum(high, self._shifts + reach) - np.maximum(low, self._shifts - reach)
        reals = np.maximum(widths / self._scales * block, 0.5)
        return (np.where(self.model.whole[:, None], widths + 1, reals) * (widths >= 0)).prod(axis=0)

    def split(self, chosen: Array, count: int, block: int) -> None:
        """Cut the boxes at these positions into about `count`, but no finer than the lattice of `block`."""
        others = np.ones(len(self.cells.uppers), bool)
        others[chosen] = False
        parents = self.cells.select(~others)
        boxes = split(parents.boxes, parents.weights, self.model.whole, count, self._scales / block / 2)
        pairs = zip(self.cells.select(others), self._enclosed(boxes), strict=True)
        self.cells = Cells(*(np.concatenate(pair, axis=-1) for pair in pairs))

    def _enclosed(self, boxes: Array) -> Cells:
        model, count = self.model, boxes.shape[2]
        enclosure = Enclosure(model.graph, boxes, overflow_undefined=True).extend(model.order)
        relaxation = relax(model, enclosure, centres(boxes, model.whole))
        truth, decoration = enclosure.truth(model.condition), enclosure.decorations[model.score]
        none_undefined = ~truth.undefined & ((decoration <= DEFINED) | (relaxation.upper == -inf))
        all_undefined = ~truth.false & (~truth.true | (decoration == UNDEFINED))
        uppers = np.where(none_undefined, relaxation.upper, inf)
        if not self._counts_undefined:
            uppers, all_undefined = np.where(all_undefined, -inf, relaxation.upper), np.False_
        is_certain = np.broadcast_to(truth.certain & none_undefined, count)
        lowers = np.where(is_certain, enclosure.ranges[model.score][0], -inf)
        weights = split_weights(model, boxes, relaxation, (boxes[1] - boxes[0]) / self._scales)
        return Cells(boxes, uppers, lowers, np.broadcast_to(all_undefined, count), weights)

    def spans(self, blocks: Array) -> Spans:
        """A point on the face between two boxes belongs to the lower one."""
        low, high = self.cells.boxes
        low = np.where((low == self._root[0]) | self.model.whole[:, None], np.nextafter(low, -inf), low)
        starts, counts, steps = [], [], []
        for index, ends in enumerate(zip(low, high, strict=True)):
            edges, shared = np.unique(np.concatenate(ends), return_inverse=True)
            beyond, step = self._lattice.first_beyond(index, blocks, edges)
            places, (below, above) = (beyond - beyond[0]) // step, shared.reshape(2, -1)
            starts.append(beyond[below])
            counts.append(places[above] - places[below])
            steps.append(step)
        return Spans(blocks, np.array(starts), np.array(counts), np.array(steps))
