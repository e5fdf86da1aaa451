"""How many points a search's blocks hold within the bounds, and whether it may take them all."""

from bisect import bisect_right
from itertools import accumulate
from math import inf, log, prod

import numpy as np

from explorer.engine.lattice import CHUNK, Lattice
from explorer.engine.numbering import Numbering
from explorer.problem.compiled import CompiledProblem
from explorer.problem.errors import TooManyBlocks
from explorer.problem.numerals import brief
from explorer.problem.options import Options

CAUTION = 0.7  # the share of the limit that is offered in a refusal, since a forecast may be off


class Plan:
    def __init__(self, problem: CompiledProblem, options: Options, points: float) -> None:
        """It takes as many of the `options`' blocks as hold at most `points` together."""
        self.problem = problem
        self.lattice = lattice = Lattice(problem, options.fit)
        self.numbering = Numbering(len(lattice.axes), options.numbering, options.stride)
        totals, box, end = [0], [(inf, -inf)] * len(lattice.axes), options.blocks + 1
        for start in range(1, end, CHUNK):
            chunk = np.arange(start, min(start + CHUNK, end))
            counts = np.zeros((len(lattice.axes), len(chunk)), np.int64)
            with np.errstate(over="ignore"):
                for index, axis in enumerate(lattice.axes):
                    starts, stops, step = lattice.spans(index, chunk, axis.clip)
                    held = starts < stops
                    if not (chunk := chunk[held]).size:
                        break
                    counts[index, chunk - start] = ((stops - starts) // step)[held]
                    x = axis.place(np.array([starts, stops - step])[:, held], chunk)
                    box[index] = min(box[index][0], float(x.min())), max(box[index][1], float(x.max()))
            totals[-1:] = accumulate(map(prod, counts.T.tolist()), initial=totals[-1])
            if totals[-1] > points:
                break
        #: The first N blocks hold `totals[N]` points, and all of those lie in the `box`.
        self.totals, self.box = totals[: bisect_right(totals, points)], box
        self.blocks = len(self.totals) - 1

    def occupied(self, first: int, last: int) -> list[int]:
        """Those of the blocks from `first` to `last` that hold a point."""
        return [block for block in range(first, last + 1) if self.totals[block] > self.totals[block - 1]]


def whole_plan(problem: CompiledProblem, options: Options, max_points: float) -> Plan:
    """The plan for all of the blocks, or a refusal that says how many would fit."""
    plan = Plan(problem, options, max_points)
    if plan.blocks < options.blocks:
        raise too_many_points(options.blocks, int(max_points), plan.blocks)
    return plan


def too_many_points(blocks: int, limit: int, fitting: int) -> TooManyBlocks:
    fits = f"blocks={fitting} would fit" if fitting else "Not even one block would fit"
    message = f"{blocks:,} blocks hold more than {brief(limit)} points to evaluate, the limit (max_points)."
    return TooManyBlocks(f"{message} {fits}; tighter bounds on the variables allow more.", fitting)


class Allowance:
    """The limit on a search's work. How much the cover will spare it shows only as it goes."""

    def __init__(self, plan: Plan, limit: float, trial: float) -> None:
        """A search's prospects are judged once it has done the work of its `trial`."""
        self._plan, self._limit, self._trial = plan, limit, min(trial, limit / 2)
        #: The last block of each stage, and the work done by its end.
        self._ends, self._works = [0], [0.0]
        self._share = 0.0

    def charge(self, last: int, work: float) -> None:
        """Count a stage about to begin, or refuse the search. One that fits whole is never refused."""
        work, plan = self._works[-1] + work, self._plan
        self._ends.append(last)
        self._works.append(work)
        if plan.totals[-1] <= self._limit or work <= self._trial:
            return
        if work > self._limit or self._forecast(plan.blocks) > self._limit:
            likely = bisect_right(range(1, plan.blocks), CAUTION * self._limit, key=self._forecast)
            certain = bisect_right(plan.totals, self._limit) - 1
            raise too_many_points(plan.blocks, int(self._limit), max(certain, likely))

    def _forecast(self, block: int) -> float:
        """The work by the end of `block`, if it goes on growing by the power that it has of late."""
        last, work, totals = self._ends[-1], self._works[-1], self._plan.totals
        if block <= last:
            return float(np.interp(block, self._ends, self._works))
        index = max(1, bisect_right(self._ends, last * 3 // 4) - 1)
        earlier, done = self._ends[index], self._works[index]
        rest = float(totals[block] - totals[last])
        if earlier == last or not done:
            return work + rest
        power = max(1.0, log(work / done) / log(last / earlier))
        return min(work + rest, work * (block / last) ** min(power, 30.0))

    def share(self, done: int) -> float:
        """With `done` points behind it. It never falls."""
        totals, ends, works = self._plan.totals, self._ends[-2:], self._works[-2:]
        within = (done - totals[ends[0]]) / max(1, totals[ends[-1]] - totals[ends[0]])
        spent = works[0] + within * (works[-1] - works[0])
        self._share = max(self._share, spent / max(1.0, self._forecast(self._plan.blocks)))
        return min(1.0, self._share)
