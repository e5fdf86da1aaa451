"""The tried points that playback stops at, in the order of the sequence."""

from dataclasses import dataclass
from math import gcd, inf

import numpy as np

from explorer.engine.lattice import Grid
from explorer.engine.numbering import Numbering
from explorer.engine.run import Run
from explorer.problem.operators import Array
from explorer.scene.sampling import OUTSIDE, Sampler, Window

MOST_STOPS = 300_000  # besides the accepted points, which are always kept
TINY_BLOCK = 30  # points; such a block is played whole, in the window or not, so that k starts 0, 1, 2, …


@dataclass(frozen=True)
class Stops:
    """Arrays with a row per stop, and lists with an entry per block."""

    numerators: Array
    x: Array
    state: Array  # see sampling.py
    f: Array  # NaN unless the state is INSIDE
    #: Block N has the stops from `starts[N - 1]` up to `starts[N]`.
    starts: list[int]
    #: A block too large to send keeps one point in this many on each axis.
    thinning: list[int]
    #: The stop of each record.
    accepted: Array
    #: The blocks that have points to show, none of which the stride tries.
    missed: list[int]


def find_stops(run: Run, sampler: Sampler, window: Window | None, most: int = MOST_STOPS) -> Stops:
    """The tried points within `window`, or within the bounds if there is no picture."""
    dimensions = len(run.problem.variables)
    grids = _grids(run, window)
    share = _fair_share([grid.size for grid in grids], most * 3 // max(3, dimensions))
    bounds = np.searchsorted(run.records.block, np.arange(1, len(grids) + 2))
    rows, starts, thinning, accepted, missed = [], [0], [], [], []
    for grid, first, last in zip(grids, bounds, bounds[1:], strict=False):
        step, thinned = _thin(grid, share, run)
        points = thinned.points(np.arange(thinned.size))
        tried = run._numbering.tried(grid.block, list(points.T)) if len(points) else None
        points = points if tried is None else points[tried]
        records = run.records._numerators[first:last]
        if step > 1:
            points = grid.points(np.union1d(_positions(grid, points), _positions(grid, records)))
        elif grid.size and not len(points):
            missed.append(grid.block)
        accepted.append(starts[-1] + np.searchsorted(_positions(grid, points), _positions(grid, records)))
        rows.append(points)
        starts.append(starts[-1] + len(points))
        thinning.append(step)

    numerators = np.concatenate(rows)
    x = run._lattice.place(numerators, np.repeat(np.arange(1, len(grids) + 1), np.diff(starts)))
    printed = int(run.options.start == "paper" and not run.problem.contains(*x[0]))
    state, f = sampler.classify(x[printed:])
    state, f = np.append(np.full(printed, OUTSIDE, np.uint8), state), np.append([np.nan] * printed, f)
    return Stops(numerators, x, state, f, starts, thinning, np.concatenate(accepted), missed)


def _grids(run: Run, window: Window | None) -> list[Grid]:
    dimensions, blocks = len(run.problem.variables), range(1, run.blocks + 1)
    tiny = sum(Numbering(dimensions).size(block) <= TINY_BLOCK for block in blocks[:TINY_BLOCK])
    grids = [
        *run._lattice.grids(blocks[:tiny], [(-inf, inf)] * dimensions),
        *run._lattice.grids(blocks[tiny:], window),
    ]
    if run.options.start == "paper" and not grids[0].size:  # P_0 is taken though it is not whole
        grids[0] = Grid(1, (range(-1, 0), *[range(1)] * (dimensions - 1)))
    return grids


def _fair_share(sizes: list[int], total: int) -> int:
    """The most that one block may have: small blocks stay whole, and the others share what is left."""
    for index, size in enumerate(sorted(sizes)):
        share = total // (len(sizes) - index)
        if size > share:
            return max(share, TINY_BLOCK)
        total -= size
    return max(sizes)


def _thin(grid: Grid, share: int, run: Run) -> tuple[int, Grid]:
    step, thinned = 1, grid
    while thinned.size > share:
        step += 1 + step // 8
        while gcd(step, run.options.stride) > 1:  # or the stride's pattern would be lost
            step += 1
        # An integer axis is already sparser, by a factor of the block's number.
        steps = [-(-step // grid.block) if axis.whole else step for axis in run._lattice.axes]
        spans = zip(grid.axes, steps, strict=True)
        thinned = Grid(grid.block, tuple(span[(len(span) - 1) % by // 2 :: by] for span, by in spans))
    return step, thinned


def _positions(grid: Grid, points: Array) -> Array:
    """The inverse of `Grid.points`."""
    positions = np.zeros(len(points), np.int64)
    for column, axis in zip(points.T, grid.axes, strict=True):
        positions = positions * len(axis) + (column - axis.start) // axis.step
    return positions
