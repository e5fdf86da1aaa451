"""Steps (i) and (ii) on a whole tile at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.engine.lattice import Grid, Lattice
from explorer.engine.numbering import Numbering
from explorer.problem.evaluator import Evaluator
from explorer.problem.model import Problem
from explorer.problem.operators import TRUE, UNDEFINED, Array, every

#: Step (ii) accepts only a gain above this share of |f(x_j)|, so that rounding cannot break a tie.
LEAST_GAIN = 1e-14


class Leaders(NamedTuple):
    """The points of a tile that beat all before them, which include every point to be accepted."""

    block: int
    numerators: Array
    scores: Array  # f when maximising, −f when minimising


class Scanner:
    """One register. It belongs to one thread."""

    def __init__(self, problem: Problem, lattice: Lattice, numbering: Numbering) -> None:
        self._lattice, self._numbering, self._sign = lattice, numbering, problem._sign
        self._evaluator = Evaluator(problem._code)
        self._placed: list[tuple[object, Array]] = [(None, np.empty(0))] * len(lattice.axes)

    def scan(self, tiles: Sequence[Grid], floor: float) -> tuple[list[Leaders], int]:
        """The leaders that score above `floor`, and how many points are undefined."""
        found, undefined = [], 0
        with np.errstate(all="ignore"):
            for tile in tiles:
                leaders, count = self._scan(tile, floor)
                undefined += count
                if leaders:
                    found.append(leaders)
                    floor = leaders.scores[-1]
        return found, undefined

    def _scan(self, tile: Grid, floor: float) -> tuple[Leaders | None, int]:
        axes, undefined = self._coordinates(tile), 0
        tried = self._numbering.tried(tile.block, tile.numerators()) if self._numbering.stride > 1 else None
        truths = self._evaluator.truths(axes, tried)
        inside = None
        if truths is not None:
            inside = truths == TRUE
            undefined = _count(truths == UNDEFINED, tile)
            if not np.count_nonzero(inside):
                return None, undefined

        values = self._evaluator.values(axes, inside)
        defined = np.isfinite(values)
        if not every(defined):
            undefined += _count(~defined if inside is None else inside & ~defined, tile)
            inside = defined if inside is None else inside & defined
        better = values > floor if self._sign > 0 else values < -floor
        if inside is not None:
            better = better & inside
        if not np.count_nonzero(better):
            return None, undefined

        better = np.broadcast_to(better, tile.shape)
        scores = self._sign * np.broadcast_to(values, tile.shape)[better]
        leads = np.append(True, scores[1:] > np.maximum.accumulate(scores)[:-1])
        return Leaders(tile.block, tile.points(np.flatnonzero(better)[leads]), scores[leads]), undefined

    def _coordinates(self, tile: Grid) -> list[Array]:
        """An axis shared with the last tile is the same array, so the formulas do not redo it."""
        for index, (span, shape) in enumerate(zip(tile.axes, tile.open_shapes(), strict=True)):
            key = tile.block, span, shape
            if self._placed[index][0] != key:
                numerators = np.arange(span.start, span.stop, span.step, dtype=float).reshape(shape)
                self._placed[index] = key, self._lattice.axes[index].place(numerators, tile.block)
        return [array for _, array in self._placed]


def _count(flags: Array, tile: Grid) -> int:
    """How many of the tile's points are flagged, where a flag may stand for a whole row of them."""
    return int(np.count_nonzero(flags)) * (tile.size // flags.size)


def accepted(scores: Array, best: float) -> Array:
    """The positions in rising `scores` that step (ii) accepts after `best`, which is −∞ before x_0."""
    with np.errstate(all="ignore"):
        before = np.append(best, scores[:-1])
        clear = (scores - before > LEAST_GAIN * np.abs(before)) | (before == -np.inf)
    if every(clear):
        return np.arange(len(scores))
    kept = []
    for position, score in enumerate(scores.tolist()):
        if best == -np.inf or score - best > LEAST_GAIN * abs(best):
            kept.append(position)
            best = score
    return np.array(kept, dtype=int)
