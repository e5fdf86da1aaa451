"""The lattice points that a problem has to visit: those inside its bounds, and whole where they must be."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import isfinite, prod
from typing import Any, NamedTuple

import numpy as np

from explorer.problem.bounds import Interval
from explorer.problem.model import Problem
from explorer.problem.operators import Array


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
        for index, axis in reversed(list(enumerate(self.axes))):
            positions, offsets = np.divmod(positions, len(axis))
            rows[:, index] = axis.start + axis.step * offsets
        return rows

    def tiles(self, most: int) -> Iterator[Grid]:
        """The grid in order, cut into grids of at most `most` points."""
        if not self.size:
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
class Axis:
    """How one variable's x follows from the lattice's P: x = shift + scale · P."""

    whole: bool
    clip: Interval
    shift: float = 0.0
    scale: float = 1.0
    #: With `fit`, the bounds, on which P = ∓2 lands exactly whatever the rounding.
    ends: Interval | None = None

    def place(self, numerators: Any, block: Any) -> Any:
        x = numerators / (2.0 * block)  # one division, so that a rational is the same float in every block
        if self.ends:
            return np.where(
                x == -2, self.ends[0], np.where(x == 2, self.ends[1], self.shift + self.scale * x)
            )
        return x + self.shift if self.shift else x


def _axis(whole: bool, stated: Interval, clip: Interval, fit: bool) -> Axis:
    low, high = stated
    if not (fit and isfinite(low) and isfinite(high) and low <= high):
        return Axis(whole, clip)
    if whole:
        return Axis(whole, clip, float(round(low / 2 + high / 2)))
    return Axis(whole, clip, low / 2 + high / 2, high / 4 - low / 4, stated)


class Lattice:
    def __init__(self, problem: Problem, fit: bool = False) -> None:
        columns = zip(problem._integers, problem._bounds.stated, problem._bounds.clip, strict=True)
        self.axes = tuple(_axis(*column, fit) for column in columns)

    def place(self, numerators: Array, block: Any) -> Array:
        """The coordinates of points given as rows of numerators."""
        with np.errstate(over="ignore"):
            return np.stack([axis.place(numerators[..., n], block) for n, axis in enumerate(self.axes)], -1)

    def coordinates(self, grid: Grid) -> list[Array]:
        """The grid's coordinates, one array per variable, which broadcast against each other."""
        return [axis.place(each, grid.block) for axis, each in zip(self.axes, grid.numerators(), strict=True)]

    def grids(self, blocks: Sequence[int], window: Sequence[Interval] | None = None) -> Iterator[Grid]:
        """The part of each block that lies inside the bounds, or inside `window` instead."""
        for start in range(0, len(blocks), 2048):
            chunk = blocks[start : start + 2048]
            boxes = window or [axis.clip for axis in self.axes]
            ranges = [self._ranges(index, np.array(chunk), box) for index, box in enumerate(boxes)]
            yield from map(Grid, chunk, zip(*ranges, strict=True))

    def _ranges(self, index: int, blocks: Array, box: Interval) -> list[range]:
        axis, padded = self.axes[index], blocks <= index
        first = np.where(padded, 0, -blocks * blocks)
        step = 2 * blocks if axis.whole else np.full_like(blocks, 2)
        count = np.where(padded, 1, -2 * first // step + 1)
        if axis.whole:
            count[(blocks % 2 == 1) & ~padded] = 0  # an odd block's coordinates are odd multiples of 1/2N

        def how_many(edge: float, before: np.ufunc) -> Array:
            """By bisection on the floats themselves, so that no rounding can lose a point on the edge."""
            low, high = np.zeros_like(count), count
            for _ in range(int(count.max()).bit_length()):
                middle = (low + high) // 2
                passed = before(axis.place(first + step * middle, blocks), edge) & (middle < high)
                low, high = np.where(passed, middle + 1, low), np.where(passed, high, middle)
            return low

        with np.errstate(over="ignore"):
            largest = np.finfo(float).max
            starts = first + step * how_many(max(box[0], -largest), np.less)
            stops = first + step * how_many(min(box[1], largest), np.less_equal)
        return list(map(range, starts.tolist(), stops.tolist(), step.tolist()))
