"""The lattice points that a problem has to visit: those inside its bounds, and whole where they must be."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import ceil, inf, isfinite, nextafter, prod
from sys import float_info
from typing import Any, NamedTuple

import numpy as np

from explorer.problem.bounds import Interval
from explorer.problem.compiled import CompiledProblem
from explorer.problem.errors import ProblemError
from explorer.problem.operators import Array
from explorer.problem.options import Fit

CHUNK = 4096  # blocks whose ranges are worked out together


class Grid(NamedTuple):
    """A block or a part of one: all combinations of the numerators on its axes, the first slowest."""

    block: int
    axes: tuple[range, ...]

    @property
    def size(self) -> int:
        return prod(map(len, self.axes))

    @property
    def shape(self) -> tuple[int, ...]:
        """Axes with a single value take no dimension, of which NumPy has few."""
        return tuple(len(axis) for axis in self.axes if len(axis) != 1) or (1,)

    def open_shapes(self) -> list[tuple[int, ...]]:
        """For each axis, the shape in which it broadcasts to the whole grid."""
        shapes, later = [], 0
        for axis in reversed(self.axes):
            shapes.append((1,) if len(axis) == 1 else (len(axis),) + (1,) * later)
            later += len(axis) != 1
        return shapes[::-1]

    def numerators(self) -> list[Array]:
        pairs = zip(self.axes, self.open_shapes(), strict=True)
        return [np.arange(axis.start, axis.stop, axis.step).reshape(shape) for axis, shape in pairs]

    def points(self, positions: Array) -> Array:
        """The numerators of the points at these flat positions, one row each."""
        rows = np.empty((len(positions), len(self.axes)), np.int64)
        for index in range(len(self.axes) - 1, 0, -1):
            positions, offsets = np.divmod(positions, len(axis := self.axes[index]))
            rows[:, index] = axis.start + axis.step * offsets
        rows[:, 0] = self.axes[0].start + self.axes[0].step * positions
        return rows

    def tiles(self, most: int) -> Iterator[Grid]:
        """The grid in order, cut into grids of at most `most` points."""
        if self.size <= most:
            yield from [self] if self.size else []
            return
        cut, inner = len(self.axes) - 1, 1
        while cut and inner * len(self.axes[cut]) <= most:
            inner *= len(self.axes[cut])
            cut -= 1
        long = self.axes[cut]
        count = -(-len(long) // (most // inner))
        length = -(-len(long) // count)
        for leading in product(*self.axes[:cut]):
            fixed = tuple(range(numerator, numerator + 1) for numerator in leading)
            for start in range(0, len(long), length):
                yield Grid(self.block, (*fixed, long[start : start + length], *self.axes[cut + 1 :]))


@dataclass(frozen=True)
class Placement:
    """How one variable's x follows from the lattice's P: x = shift + scale · P."""

    whole: bool
    clip: Interval
    shift: float = 0.0
    scale: float = 1.0
    #: With `fit`, the ends, on which P = ∓2 lands exactly whatever the rounding.
    ends: Interval | None = None

    def place(self, numerators: Any, block: Any) -> Any:
        x = numerators / (2.0 * block)  # one division, so that a rational is the same float in every block
        if self.ends:
            placed = np.asarray(self.shift + self.scale * x)
            placed[x == -2], placed[x == 2] = self.ends
            return placed
        return x + self.shift if self.shift else x


def _placement(whole: bool, clip: Interval, target: Interval) -> Placement:
    low, high = target
    if not (isfinite(low) and isfinite(high) and low <= high):
        return Placement(whole, clip)
    if whole:
        return Placement(whole, clip, float(round(low / 2 + high / 2)))
    return Placement(whole, clip, low / 2 + high / 2, high / 4 - low / 4, target)


class Lattice:
    def __init__(self, problem: CompiledProblem, fit: Fit = False) -> None:
        names, stated = problem.variables, problem.bounds.stated
        if not isinstance(fit, bool) and len(fit) != len(names):
            message = f"fit needs a low and a high for each of {', '.join(names)}, but has {len(fit)}."
            raise ProblemError(message, "fit")
        targets = fit if not isinstance(fit, bool) else stated if fit else [(-inf, inf)] * len(names)
        self.axes = tuple(map(_placement, problem.integers, problem.bounds.clip, targets))
        #: Where the action is: the bounds, or as much of them as lies in the box given as `fit`.
        self.region = stated if isinstance(fit, bool) else tuple(map(_within, fit, stated))

    @property
    def covering_blocks(self) -> int:
        """The first even block whose cube reaches every finite end of the `region`."""
        reaches = [
            2 if axis.ends else min(abs(end - axis.shift), 1e18)
            for axis, ends in zip(self.axes, self.region, strict=True)
            for end in ends
            if isfinite(end)
        ]
        return 2 * ceil(max(reaches, default=1))

    def member(self, x: Sequence[float]) -> Array:
        """The P that `x` is the image of."""
        return np.array([(each - a.shift) / (a.scale or 1.0) for each, a in zip(x, self.axes, strict=True)])

    def place(self, numerators: Array, block: Any) -> Array:
        """The coordinates of points given as rows of numerators."""
        with np.errstate(over="ignore"):
            return np.stack([axis.place(numerators[..., n], block) for n, axis in enumerate(self.axes)], -1)

    def around(self, x: Sequence[float], blocks: Array, reaches: Sequence[int]) -> tuple[Array, Array]:
        """The blocks and numerators, in order, of the points nearest `x`: `reaches` each way, by axis."""
        offsets = np.array(list(product(*(range(-reach, reach + 1) for reach in reaches))))
        own, offsets = np.repeat(blocks, len(offsets))[:, None], np.tile(offsets, (len(blocks), 1))
        steps, edges = np.where([axis.whole for axis in self.axes], 2 * own, 2), own * own
        numerators = steps * (np.rint((2 * own * self.member(x) + edges) / steps) + offsets) - edges
        padded = own <= np.arange(len(self.axes))
        within = np.where(padded, offsets == 0, np.abs(numerators) <= edges).all(axis=1)
        return own[within, 0], np.where(padded, 0, numerators)[within].astype(np.int64)

    def grids(self, blocks: Sequence[int], window: Sequence[Interval] | None = None) -> Iterator[Grid]:
        """The part of each block that lies inside the bounds, or inside `window` instead."""
        for start in range(0, len(blocks), CHUNK):
            chunk = np.array(blocks[start : start + CHUNK])
            boxes = window or [axis.clip for axis in self.axes]
            ranges = [
                map(range, *(each.tolist() for each in self.spans(index, chunk, box)))
                for index, box in enumerate(boxes)
            ]
            yield from map(Grid, chunk.tolist(), zip(*ranges, strict=True))

    def spans(self, index: int, blocks: Array, box: Interval) -> tuple[Array, Array, Array]:
        """For each of `blocks`, the start, stop and step of one axis's numerators within `box`."""
        edges = [max(nextafter(box[0], -inf), -float_info.max), min(box[1], float_info.max)]
        (starts, stops), step = self.first_beyond(index, blocks, np.array(edges))
        return starts, stops, step

    def first_beyond(self, index: int, blocks: Array, edges: Array) -> tuple[Array, Array]:
        """By edge and block, one axis's first numerator past that edge; and by block, their step."""
        axis, padded = self.axes[index], blocks <= index
        first = np.where(padded, 0, -blocks * blocks)
        step = 2 * blocks if axis.whole else np.full_like(blocks, 2)
        # An odd block's coordinates are odd multiples of 1/2N, so none is whole.
        count = np.where(padded, 1, (blocks + 1) * (~blocks & 1) if axis.whole else 1 - first)
        with np.errstate(all="ignore"):
            edges, density = edges[:, None], 2 * blocks / step
            place = np.divide(edges - axis.shift, axis.scale) * density - first / step
            blur = 1e-14 * ((np.abs(edges) + abs(axis.shift)) / axis.scale * density.max() + count.max())
            passed = np.fmin(np.fmax(np.floor(place) + 1, 0), count).astype(np.int64)
            # Close calls are settled on the floats themselves, so that no rounding can lose a point.
            clear = (np.abs(place - np.rint(place)) > blur) | (np.abs(place - count / 2) > count + 1 + blur)
            rows, columns = np.nonzero(~clear)
            reach = np.fmin(blur[rows, 0] + 1, count[columns]).astype(np.int64)
            low = np.maximum(passed[rows, columns] - reach, 0)
            high = np.minimum(passed[rows, columns] + reach, count[columns])
            while (unsettled := low < high).any():
                middle = (low + high) // 2
                x = axis.place(first[columns] + step[columns] * middle, blocks[columns])
                before = (x <= edges[rows, 0]) & unsettled
                low, high = np.where(before, middle + 1, low), np.where(before, high, middle)
        passed[rows, columns] = low
        return first + step * passed, step


def _within(ends: Interval, bounds: Interval) -> Interval:
    low, high = max(ends[0], bounds[0]), min(ends[1], bounds[1])
    return (low, high) if low <= high else ends
