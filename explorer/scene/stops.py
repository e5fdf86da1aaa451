"""A run's progress: the tried points that playback stops at, and f(x_j) against the steps taken."""

from math import inf, log10

import numpy as np

from explorer.engine.lattice import Grid
from explorer.engine.numbering import Numbering
from explorer.engine.run import Run
from explorer.problem.operators import Array
from explorer.scene.sampling import OUTSIDE, Sampler, Window

MOST_STOPS = 300_000  # besides the accepted points, which are always kept
TINY_BLOCK = 30  # points; such a block is played whole, in the window or not, so that k starts 0, 1, 2, …
#: A run with more blocks than can be drawn well shows the first ones, and some of the later ones.
MOST_DRAWN, FIRST_DRAWN, LATER_DRAWN = 80, 16, 36
#: Of a thinned run's stops: the shares for the last block, which fills S, and for the other thinned ones.
LAST_SHARE, THINNED_SHARE = 0.18, 0.1
MOST_SKIPPED = 16_000  # the points of a block, for those that the stride skips to be shown
ACCEPTED, TRIED, SKIPPED = range(3)


class Staircase:
    """Places on the k axis are log10(1 + steps taken), which shows k = 0 and cannot overflow."""

    def __init__(self, run: Run, most: int | None = None) -> None:
        """With `most`, about that many records, spaced evenly on the logarithmic axis."""
        kept, steps = np.arange(len(run.records)), run.numbering.steps
        if most and len(kept) > most:
            kept = np.unique(np.geomspace(1, len(kept), most).round().astype(int) - 1)
        self.at = np.array([log10(1 + run.records[j].k // run.options.stride) for j in kept.tolist()])
        self.f = run.records.f[kept]
        #: Where each block begins, and where the last one ends.
        self.blocks = np.array([log10(1 + steps(block)) for block in range(run.blocks + 1)])


class Stops:
    """The tried points within the window, or within the bounds if there is no picture, in order."""

    def __init__(self, run: Run, sampler: Sampler, window: Window | None, most: int = MOST_STOPS) -> None:
        grids = _grids(run, window)
        most = most * 3 // max(3, len(run.problem.variables))
        drawn = _drawn(run, [grid for grid in grids if grid.size], most)
        #: A block too large to send keeps about one point in this many on each axis, and with 0 only records.
        self.thinning = [int(not grid.size) for grid in grids]
        #: The blocks that have points to show, none of which the stride tries.
        self.missed: list[int] = []
        # Rows of a point's kind, its block and its numerators.
        rows = [np.insert(np.column_stack([run.records.block, run.records.numerators]), 0, ACCEPTED, axis=1)]
        for grid, allowed in zip(drawn, _allowances([grid.size for grid in drawn], most), strict=True):
            self.thinning[grid.block - 1], points = _thin(grid, allowed, run)
            tried = run.numbering.tried_each(np.full(len(points), grid.block), points)
            part = np.insert(points, [0, 0], [TRIED, grid.block], axis=1)
            part[~tried, 0] = SKIPPED
            rows.append(part if window and len(points) == grid.size <= MOST_SKIPPED else part[tried])
            if len(points) == grid.size and not tried.any():
                self.missed.append(grid.block)
        # A record sorts before the same point drawn, and so is the one that is kept.
        table = np.concatenate(rows)
        table = table[np.lexsort(table.T[:0:-1])]
        table = table[np.diff(table[:, 1:], axis=0, prepend=0).any(axis=1)]
        kind, block, numerators = table[:, 0], table[:, 1], table[:, 2:]
        x, is_stop = run.lattice.place(numerators, block), kind != SKIPPED

        self.numerators, self.x = numerators[is_stop], x[is_stop]
        #: Block N has the stops from `starts[N - 1]` up to `starts[N]`.
        self.starts: list[int] = np.searchsorted(block[is_stop], np.arange(1, len(grids) + 2)).tolist()
        #: The stop of each record.
        self.accepted = np.flatnonzero(kind[is_stop] == ACCEPTED)
        printed = int(run.options.start == "paper" and not run.problem.contains(*x[0]))
        state, f = sampler.classify(self.x[printed:])
        #: As `Sampler.classify` gives them.
        self.state, self.f = np.insert(state, 0, [OUTSIDE] * printed), np.insert(f, 0, [np.nan] * printed)
        lost = np.flatnonzero(~is_stop)[sampler.inside(x[~is_stop])]
        #: The points of S that the stride skips in the smaller blocks, and for each the last stop before it.
        self.skipped, self.skipped_block = x[lost], block[lost]
        self.skipped_after = np.cumsum(is_stop)[lost] - 1


def _grids(run: Run, window: Window | None) -> list[Grid]:
    dimensions, blocks, lattice = len(run.problem.variables), range(1, run.blocks + 1), run.lattice
    tiny = sum(Numbering(dimensions).size(block) <= TINY_BLOCK for block in blocks[:TINY_BLOCK])
    return [*lattice.grids(blocks[:tiny], [(-inf, inf)] * dimensions), *lattice.grids(blocks[tiny:], window)]


def _drawn(run: Run, grids: list[Grid], most: int) -> list[Grid]:
    """Each drawn block takes about as long to play, so a deep run's clock follows the logarithm of k.

    With integer variables the lattice widens and gets no finer, and is best seen at an even pace.
    """
    fits = sum(grid.size for grid in grids) <= most
    if len(grids) <= (4 * MOST_DRAWN if fits else MOST_DRAWN):
        return grids
    spaced = np.linspace if any(axis.whole for axis in run.lattice.axes) else np.geomspace
    later = np.rint(spaced(FIRST_DRAWN, len(grids), LATER_DRAWN)).astype(int) - 1
    chosen = {*range(FIRST_DRAWN), *later.tolist()}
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
        steps = [-(-step // grid.block) if axis.whole else step for axis in run.lattice.axes]
        coarse = Grid(grid.block, tuple(span[::by] for span, by in zip(grid.axes, steps, strict=True)))
    points = coarse.points(np.arange(coarse.size))
    if step == 1:
        return step, points
    gaps, ends = np.array([(span.step, span[-1]) for span in grid.axes]).T
    choices = np.minimum(steps, (ends - points) // gaps + 1)
    return step, points + gaps * np.random.default_rng(grid.block).integers(choices)
