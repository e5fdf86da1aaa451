"""A search in stages of a few blocks, each taken in whichever way should be quickest.

A stage is all of its blocks, or the smallest grids that hold the cover's points, or those points one by one.
The choice rests on estimated times, in nanoseconds, and not on a clock, so that it is always the same.
"""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from explorer.engine.cover import MOST_BOXES, Cover, Spans
from explorer.engine.lattice import Grid
from explorer.engine.plan import Plan

POINT_TIME = 4  # what a point of a plain search is taken to cost, against the limit on work
GRID_TIME = 200_000  # to set up one grid
PAIR_TIME = 40  # to find one box's points along one axis of one block
BOX_TIME, ROUND_BOXES = 30, 700  # to enclose one operation on one box; a round's overhead, in boxes
KEEPING_TIME = 150  # to keep one box through a round
STAGE_TIME = 12_000_000  # longer stages would run on with a stale best score
TRIAL_TIME = 600_000_000
#: Until it has saved time, the cover may cost this share of the plain search.
RISK = 0.05
FEWEST_BOXES, FEW_POINTS = 256, 6  # boxes made in a round; points of a block in a box not worth splitting
MOST_PAIRS = 2**14  # of a box and a block, in one stage
MOST_RESIDUES = 4096  # combinations of remainders of the stride, by which undefined points are counted
QUICK = (np.add, np.subtract, np.multiply, np.square, np.negative, np.absolute, np.minimum, np.maximum)


class Stage(NamedTuple):
    """The blocks from `first` to `last`."""

    first: int
    last: int
    #: The points that it evaluates on grids, and the time that it spends otherwise.
    grid_points: float
    other_time: float = 0.0
    #: The points to evaluate, if not all: as grids, or as the spans of boxes.
    grids: list[Grid] | None = None
    spans: Spans | None = None
    #: How many of the others count as undefined.
    undefined: int = 0

    @property
    def work(self) -> float:
        """Its cost, in points of a plain search."""
        return self.grid_points + self.other_time / POINT_TIME


class Stages:
    def __init__(self, plan: Plan, screened: bool, cover: bool | None) -> None:
        """`cover` insists on a cover or forbids one. With None there is one where it pays."""
        self._plan, self._eager = plan, bool(cover)
        self._cover: Cover | None = None
        self._saved = 0.0  # by the cover so far, less what it has cost
        steps = [step for program in plan.problem.code.programs for step in program.steps]
        count = len(plan.problem.variables)
        widest = count - (count > 2)  # a step in fewer variables is done once for a whole row
        full = [step.compute for step in steps if step.variables.bit_count() >= widest]
        weight = sum(1 if compute in QUICK else 6 for compute in full)
        self._grid_time = (4 + weight) * (0.1 if screened else 0.5) * (6 if widest == 1 else 1)
        self._point_time = 25 * count + 3 * len(steps)
        self._length = 1  # of the last stage
        self._operations = 40 + 6 * len(steps)
        pays = RISK * self._plain_time(1, plan.blocks) >= self._round_time(0) / 2
        self._allowed = pays if cover is None else cover
        self._counts_by_arithmetic = plan.numbering.stride**count <= MOST_RESIDUES
        points = 0 if cover else self._round_time(0) / 4 / self._grid_time
        #: The blocks up to this one take less time than a round of the cover would.
        self._trifling = bisect_right(plan.totals, points) - 1
        #: The work after which a search's prospects can be judged.
        self.trial = TRIAL_TIME / max(1.0, self._grid_time)

    def following(self, first: int, best: float) -> Stage:
        """The stage that begins with the block `first`, when the best score is `best`."""
        if not self._allowed:
            return self._plain(first, self._plan.blocks)
        last = min(self._plan.blocks, max(first + min(first, 2 * self._length) - 1, self._trifling))
        with np.errstate(all="ignore"):
            spent = self._refine(first, last, best)
            stage = self._covered(self._cover, first, last) if self._cover else self._plain(first, last)
        self._length = stage.last - first + 1
        grid_time = stage.grid_points * self._grid_time
        self._saved += self._plain_time(first, stage.last) - grid_time - stage.other_time
        return stage._replace(other_time=stage.other_time + spent)

    def _plain(self, first: int, last: int) -> Stage:
        return Stage(first, last, self._plan.totals[last] - self._plan.totals[first - 1])

    def _plain_time(self, first: int, last: int) -> float:
        return float(self._plan.totals[last] - self._plan.totals[first - 1]) * self._grid_time

    def _round_time(self, boxes: int) -> float:
        return BOX_TIME * self._operations * (ROUND_BOXES + boxes)

    def _refine(self, first: int, last: int, best: float) -> float:
        """Split the cover's boxes for as long as that should pay, and return the time that it took."""
        allowance = RISK * self._plain_time(1, min(self._plan.blocks, 4 * last)) + self._saved / 4
        spent, plain_time = 0.0, self._plain_time(first, last)
        if not self._cover:
            is_cheap = self._round_time(FEWEST_BOXES) < min(allowance, 4 * plain_time)
            if not plain_time or not (self._eager or (is_cheap and first > self._trifling)):
                return spent
            self._cover = Cover(self._plan.problem, self._plan.lattice, self._plan.box)
            self._operations = self._cover.model.cost + 30
        cover = self._cover
        for _ in range(40):
            cover.drop(best)
            cells, points = cover.cells, cover.points(last)
            points[(cells.lowers > best) | (cells.undefined & self._counts_by_arithmetic)] = 0
            chosen = np.flatnonzero(points > FEW_POINTS)
            room = min(cover.batch // 2, (MOST_BOXES - len(points)) // 2)
            at_stake = min(points[chosen].sum() * (last - first + 1) * self._point_time, plain_time)
            if len(chosen) > room:
                chosen = np.argpartition(-points, room)[: max(0, room)]
            count = max(2 * len(chosen), min(FEWEST_BOXES, room))
            time = self._round_time(count) + KEEPING_TIME * len(points)
            if not (chosen.size and (self._eager or (time < 2 * at_stake and spent + time < allowance))):
                break
            cover.split(chosen, 4 if self._eager else count, last)
            spent += time
            if self._eager and len(cover.cells.uppers) > 200:
                break
        cover.drop(best)
        self._saved -= 4 * spent  # the whole of it comes out of the next allowance
        return spent

    def _covered(self, cover: Cover, first: int, last: int) -> Stage:
        cells = cover.cells
        if not cells.uppers.size:
            return Stage(first, self._plan.blocks, 0, grids=[])
        points = cover.points(last)
        if not (reached := cells.boxes.compress(points > 0, axis=2)).size:
            reached = cells.boxes
        hull = np.array([reached[0].min(axis=1), reached[1].max(axis=1)])
        settled = cells.undefined & self._counts_by_arithmetic
        pair_time = cells.boxes[0].size * PAIR_TIME
        scattered_time = points[~settled].sum() * self._point_time + pair_time
        hull_time = cover.points(last, hull[:, :, None])[0] * self._grid_time + GRID_TIME
        if hull_time < scattered_time:
            if hull_time > 0.8 * self._plain_time(max(1, last - 1), last) / (2 - cover.model.whole.any()):
                return self._plain(first, min(last, first + int(8 * STAGE_TIME / hull_time)))
            blocks = self._plan.occupied(first, last := min(last, first + int(STAGE_TIME / hull_time)))
            grids = [grid for grid in self._plan.lattice.grids(blocks, hull.T.tolist()) if grid.size]
            return Stage(first, last, sum(grid.size for grid in grids), GRID_TIME * len(grids), grids)
        last = min(last, first + int(min(MOST_PAIRS / len(points), STAGE_TIME / scattered_time)))
        if not (blocks := self._plan.occupied(first, last)):
            return self._plain(first, last)
        spans = cover.spans(np.array(blocks))
        live, undefined = spans.select(~settled), self._tried(spans.select(settled)) if settled.any() else 0
        time = pair_time * len(blocks) + live.sizes.sum() * self._point_time
        return Stage(first, last, 0, time, spans=live, undefined=undefined)

    def _tried(self, spans: Spans) -> int:
        """How many of the points of `spans` the stride tries. That depends only on their remainders."""
        numbering, stride, total = self._plan.numbering, self._plan.numbering.stride, 0
        kind = np.int64 if spans.sizes.sum() < 2**62 else object
        if stride == 1:
            return int(spans.counts.astype(kind).prod(axis=0).sum())
        remainders = np.arange(stride)
        for column in np.flatnonzero(spans.sizes.sum(axis=0)):
            starts, counts, steps = (each[..., column] for each in (spans.starts, spans.counts, spans.steps))
            origins = starts[:, 0]
            places = (starts - origins[:, None]) // steps[:, None]
            shares = (counts[:, :, None] + (places[:, :, None] - remainders - 1) % stride) // stride
            examples = np.ix_(*(origins[:, None] + steps[:, None] * remainders))
            tried = numbering.tried(int(spans.blocks[column]), examples)
            shape = (counts.shape[1],) + (stride,) * len(steps)
            table = np.broadcast_to(True if tried is None else tried, shape)
            for along in shares.astype(kind):
                table = (table.reshape(len(along), stride, -1) * along[:, :, None]).sum(axis=1)
            total += int(table.sum())
        return total
