"""Steps (i) and (ii) on a whole tile at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.engine.lattice import Grid
from explorer.engine.plan import Plan
from explorer.engine.screen import Screen
from explorer.problem.compiled import Evaluator
from explorer.problem.operators import TRUE, UNDEFINED, Array, every
from explorer.problem.program import Machine

#: Step (ii) accepts only a gain above this share of |f(x_j)|, so that rounding cannot break a tie.
LEAST_GAIN = 1e-14

SPARSE = 32  # picking out a point costs about as much as evaluating this many on a grid
FEW = 64  # points, which cost less to try in earnest than a tile costs to test again
TINY = 512  # a grid this many times smaller than a tile joins a batch, since its calls would cost the most
BATCH = 2**12  # scattered points that are tried together
BUFFER = 512  # NumPy copies rows shorter than its buffer, which pays only for very short ones


class Scored(NamedTuple):
    """Points of S, a row each."""

    blocks: Array
    numerators: Array
    scores: Array  # f when maximising, −f when minimising

    def select(self, kept: Array) -> "Scored":
        return Scored(*(each[kept] for each in self))


def joined(parts: Sequence[Scored]) -> Scored:
    return Scored(*map(np.concatenate, zip(*parts, strict=True)))


def leads(scores: Array) -> Array:
    """The positions of the *leaders*, which beat all before them. Only a leader can be accepted."""
    return np.flatnonzero(scores > np.maximum.accumulate(np.append(-np.inf, scores))[:-1])


def can_beat(scores: Array, best: Array | float) -> Array:
    """Step (ii), after the score `best`, which is −∞ before x_0."""
    return np.where(best > -np.inf, scores - best > LEAST_GAIN * np.abs(best), scores > -np.inf)


def accepted(scores: Array, best: float) -> Array:
    """The positions in rising `scores` that step (ii) accepts after `best`."""
    with np.errstate(all="ignore"):
        if every(can_beat(scores, np.append(best, scores[:-1]))):
            return np.arange(len(scores))
    kept = []
    for position, score in enumerate(scores.tolist()):
        if best == -np.inf or score - best > LEAST_GAIN * abs(best):
            kept.append(position)
            best = score
    return np.array(kept, dtype=int)


class Scanner:
    """It scans for one of the paper's T registers, and belongs to one thread."""

    def __init__(self, plan: Plan, screen: Screen | None, tile: int) -> None:
        """At most `tile` points are evaluated in earnest at once."""
        self._problem, self._lattice, self._numbering = plan.problem, plan.lattice, plan.numbering
        self._evaluator, self._tile = Evaluator(plan.problem.code), tile
        self._screen, self._tests = screen, list(map(Machine, screen.tests if screen else ()))

    def scan(self, tiles: Sequence[Grid], floor: float) -> tuple[list[Scored], int]:
        """The leaders that score above `floor`, and how many points are undefined."""
        self._found, self._floor, self._undefined = list[Scored](), floor, 0
        self._waiting, self._waiting_count = list[tuple[Array, Array]](), 0  # the points set aside
        with np.errstate(all="ignore"):
            if typed := self._problem.typed:
                np.setbufsize(BUFFER)  # until the errstate ends
            for tile in tiles:
                if typed and tile.size * TINY <= self._tile:
                    self._set_aside(tile, np.arange(tile.size))
                elif (passed := self._screened(tile)) is not None:
                    self._set_aside(tile, passed)
                else:
                    for part in tile.tiles(self._tile):
                        self._try_waiting()
                        self._try_tile(part)
            self._try_waiting()
        return self._found, self._undefined

    def scan_points(self, blocks: Array, numerators: Array, floor: float) -> tuple[Scored, int]:
        """Those of any points that score above `floor`, and how many are undefined."""
        with np.errstate(all="ignore"):
            axes = [axis.place(numerators[:, n], blocks) for n, axis in enumerate(self._lattice.axes)]
            truths = self._evaluator.truths(axes, None)
            scores = np.broadcast_to(self._problem.sign * self._evaluator.values(axes, None), len(blocks))
        inside = np.True_ if truths is None else truths == TRUE
        undefined = (inside & ~np.isfinite(scores)) | (truths == UNDEFINED)
        noted = np.flatnonzero(undefined | (inside & (scores > floor)))
        if self._numbering.stride > 1:
            noted = noted[self._numbering.tried_each(blocks[noted], numerators[noted])]
        better = noted[~undefined[noted]]
        return Scored(blocks, numerators, scores).select(better), len(noted) - len(better)

    def _screened(self, tile: Grid) -> Array | None:
        """The positions of the few points that pass the screen, or None if the whole tile must be tried."""
        if not self._screen:
            return None
        low, high, _ = self._screen.values
        floor = np.array([min(max(low, self._problem.sign * self._floor), high)], np.float32)
        size, last = tile.size, len(tile.axes[-1])
        shapes, turned = tile.open_shapes(), last * last < size
        if turned:  # NumPy pays for each row, so a short last axis goes first
            first, *others = Grid(tile.block, (tile.axes[-1], *tile.axes[:-1])).open_shapes()
            shapes = [*others, first]
        arguments = [floor, *(axis.astype(np.float32) for axis in self._coordinates(tile, shapes))]
        passed = self._tests[0](arguments)
        if self._tests[1:] and _count(passed, size) > min(FEW, size // FEW):
            passed = passed & self._tests[1](arguments)
        if (count := _count(passed, size)) > max(FEW, size // SPARSE):
            return None
        if not count:
            return np.empty(0, int)
        positions = np.flatnonzero(np.broadcast_to(passed, np.broadcast_shapes(*shapes)))
        column, row = np.divmod(positions, size // last)
        return np.sort(row * last + column) if turned else positions

    def _set_aside(self, tile: Grid, positions: Array) -> None:
        if positions.size:
            self._waiting.append((np.full(positions.size, tile.block), tile.points(positions)))
            self._waiting_count += positions.size
        if self._waiting_count >= min(BATCH, self._tile):
            self._try_waiting()

    def _try_waiting(self) -> None:
        if self._waiting:
            blocks, numerators = map(np.concatenate, zip(*self._waiting, strict=True))
            self._waiting, self._waiting_count = [], 0
            better, undefined = self.scan_points(blocks, numerators, self._floor)
            self._undefined += undefined
            self._keep(better.select(leads(better.scores)))

    def _try_tile(self, tile: Grid) -> None:
        axes, size, sign = self._coordinates(tile, tile.open_shapes()), tile.size, self._problem.sign
        tried = self._numbering.tried(tile.block, tile.numerators()) if self._numbering.stride > 1 else None
        inside = None  # for all of them
        if (truths := self._evaluator.truths(axes, tried)) is not None:
            count = _count(inside := truths == TRUE, size)
            self._undefined += _count(truths, size) - count  # FALSE is 0
            if not count:
                return
        values = self._evaluator.values(axes, inside)
        better = values > self._floor if sign > 0 else values < -self._floor
        if not every(defined := np.isfinite(values)):
            self._undefined += _count(~defined if inside is None else inside & ~defined, size)
            better &= defined
        if np.count_nonzero(better := better if inside is None else better & inside):
            better = np.broadcast_to(better, tile.shape)
            scores = sign * np.broadcast_to(values, tile.shape)[better]
            kept = leads(scores)
            numerators = tile.points(np.flatnonzero(better)[kept])
            self._keep(Scored(np.full(len(kept), tile.block), numerators, scores[kept]))

    def _keep(self, leaders: Scored) -> None:
        if leaders.scores.size:
            self._found.append(leaders)
            self._floor = float(leaders.scores[-1])

    def _coordinates(self, tile: Grid, shapes: Sequence[tuple[int, ...]]) -> list[Array]:
        return [
            axis.place(np.arange(span.start, span.stop, span.step, dtype=float), tile.block).reshape(shape)
            for axis, span, shape in zip(self._lattice.axes, tile.axes, shapes, strict=True)
        ]


def _count(flags: Array, size: int) -> int:
    """How many of `size` points are flagged, where a flag may stand for a whole row of them."""
    return int(np.count_nonzero(flags)) * (size // flags.size)
