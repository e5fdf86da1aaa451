"""The tried points that playback stops at, in the order of the sequence."""

from dataclasses import dataclass
from math import inf

import numpy as np

from explorer.engine.lattice import Grid
from explorer.engine.numbering import Numbering
from explorer.engine.run import Run, trace_of
from explorer.problem.operators import Array
from explorer.scene.sampling import OUTSIDE, Sampler, Window

MOST_STOPS = 300_000  # besides the accepted points, which are always kept
TINY_BLOCK = 30  # points; such a block is played whole, in the window or not, so that k starts 0, 1, 2, …
#: A run with more blocks than can be drawn well shows the first ones, and some of the later ones.
MOST_DRAWN, FIRST_DRAWN, LATER_DRAWN = 80, 16, 36
#: Of a thinned run's stops: the shares for the last block, which fills S, and for the other thinned ones.
LAST_SHARE, THINNED_SHARE = 0.18, 0.1
MOST_SKIPPED = 16_000  # the points of a block, for those that the stride skips to be shown


@dataclass(frozen=True)
class Stops:
    """Arrays with a row per stop, and lists with an entry per block."""

    numerators: Array
    x: Array
    state: Array  # see sampling.py
    f: Array  # NaN unless the state is INSIDE
    #: Block N has the stops from `starts[N - 1]` up to `starts[N]`.
    starts: list[int]
    #: A block too large to send keeps about one point in this many on each axis, and with 0 only records.
    thinning: list[int]
    #: The stop of each record.
    accepted: Array
    #: The blocks that have points to show, none of which the stride tries.
    missed: list[int]
    #: The points of S that the stride skips in the smaller blocks, and for each the last stop before it.
    skipped: Array
    skipped_after: Array
    skipped_block: Array


def find_stops(run: Run, sampler: Sampler, window: Window | None, most: int = MOST_STOPS) -> Stops:
    """The tried points within `window`, or within the bounds if there is no picture."""
    trace, dimensions = trace_of(run), len(run.problem.variables)
    grids, most = _grids(run, window), most * 3 // max(3, dimensions)
    drawn = _drawn(run, [grid for grid in grids if grid.size], most)
    rows, blocks, wanted, missed = (
        [trace.numerators],
        [run.records.block],
        [np.ones(len(run.records), bool)],
        [],
    )
    thinning = [int(not grid.size) for grid in grids]
    for grid, allowed in zip(drawn, _allowances([grid.size for grid in drawn], most), strict=True):
        thinning[grid.block - 1], points = _thin(grid, allowed, run)
        tried = trace.numbering.tried(grid.block, list(points.T))
        tried = np.ones(len(points), bool) if tried is None else tried
        kept = tried | bool(window and len(points) == grid.size <= MOST_SKIPPED)
        rows.append(points[kept])
        wanted.append(tried[kept])
        blocks.append(np.full(kept.sum(), grid.block))
        if len(points) == grid.size and not tried.any():
            missed.append(grid.block)

    # A record sorts before the same point drawn, and so is the one that is kept.
    table = np.column_stack([np.concatenate(blocks), np.concatenate(rows)])
    order = np.lexsort(table.T[::-1])
    order = order[np.diff(table[order], axis=0, prepend=0).any(axis=1)]
    is_stop = np.concatenate(wanted)[order]
    passed, after, order = table[order[~is_stop]], np.cumsum(is_stop)[~is_stop] - 1, order[is_stop]
    block, numerators = table[order, 0], table[order, 1:]
    starts = np.searchsorted(block, np.arange(1, len(grids) + 2)).tolist()
    x = trace.lattice.place(numerators, block)
    printed = int(run.options.start == "paper" and not run.problem.contains(*x[0]))
    state, f = sampler.classify(x[printed:])
    state, f = np.append(np.full(printed, OUTSIDE, np.uint8), state), np.append([np.nan] * printed, f)
    accepted = np.flatnonzero(order < len(run.records))
    skipped = trace.lattice.place(passed[:, 1:], passed[:, 0])
    lost = sampler.inside(skipped)
    return Stops(
        numerators,
        x,
        state,
        f,
        starts,
        thinning,
        accepted,
        missed,
        skipped[lost],
        after[lost],
        passed[lost, 0],
    )


def _grids(run: Run, window: Window | None) -> list[Grid]:
    dimensions, blocks, lattice = len(run.problem.variables), range(1, run.blocks + 1), trace_of(run).lattice
    tiny = sum(Numbering(dimensions).size(block) <= TINY_BLOCK for block in blocks[:TINY_BLOCK])
    return [*lattice.grids(blocks[:tiny], [(-inf, inf)] * dimensions), *lattice.grids(blocks[tiny:], window)]


def _drawn(run: Run, grids: list[Grid], most: int) -> list[Grid]:
    """Each drawn block takes about as long to play, so a deep run's clock follows the logarithm of k.

    With integer variables the lattice widens and gets no finer, and is best seen at an even pace.
    """
    if len(grids) <= MOST_DRAWN or (
        len(grids) <= 4 * MOST_DRAWN and sum(grid.size for grid in grids) <= most
    ):
        return grids
    spaced = np.linspace if any(axis.whole for axis in trace_of(run).lattice.axes) else np.geomspace
    chosen = {
        *range(FIRST_DRAWN),
        *(np.rint(spaced(FIRST_DRAWN, len(grids), LATER_DRAWN)).astype(int) - 1).tolist(),
    }
    accepting = set(run.records.block[run.records.block > FIRST_DRAWN].tolist())
    few = len(accepting) <= MOST_DRAWN - len(chosen)
    return [grid for n, grid in enumerate(grids) if n in chosen or (few and grid.block in accepting)]


def _allowances(sizes: list[int], total: int) -> list[int]:
    """The most that each block may have. The first ones stay whole, since they paint the true pattern."""
    if sum(sizes) <= total:
        return sizes
    last, least = int(LAST_SHARE * total), int(THINNED_SHARE * total / len(sizes))
    left, allowed = total - last - least * len(sizes), []
    for size in sizes[:-1]:
        allowed.append(size if size <= left else least)
        left -= size
    return [max(each, TINY_BLOCK) for each in (*allowed, last)]


def _thin(grid: Grid, allowed: int, run: Run) -> tuple[int, Array]:
    """One point at random from each cell of a coarser grid. That grid's own points would make a moiré."""
    step, steps, coarse = 1, [1] * len(grid.axes), grid
    while coarse.size > allowed:
        step += 1 + step // 8
        # An integer axis is already sparser, by a factor of the block's number.
        steps = [-(-step // grid.block) if axis.whole else step for axis in trace_of(run).lattice.axes]
        coarse = Grid(grid.block, tuple(span[::by] for span, by in zip(grid.axes, steps, strict=True)))
    points = coarse.points(np.arange(coarse.size))
    if step == 1:
        return step, points
    gaps, ends = np.array([(span.step, span[-1]) for span in grid.axes]).T
    choices = np.minimum(steps, (ends - points) // gaps + 1)
    return step, points + gaps * np.random.default_rng(grid.block).integers(choices)
