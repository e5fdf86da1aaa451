"""Whether the best point is an optimum, or only on the way to a supremum.

One variable at a time is taken towards an edge that S leaves out, a hole or a jump in f, or infinity. The
others stay, or else follow as best they can. If the score only ever rises on the way, it is approached.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from math import asinh, hypot, isinf, sinh
from typing import NamedTuple

import numpy as np

from explorer.problem import numerals
from explorer.solver.boxes import FARTHEST
from explorer.solver.check import NOISES, allowance, is_beside_edge
from explorer.solver.membership import Candidate, examined
from explorer.solver.model import Model
from explorer.solver.polish import Polisher

#: Shares of a variable's size: how near a bound or a hole it must be, and the rungs on the way to a place.
BESIDE_BOUND, BESIDE_HOLE = 1e-2, 1e-4
CLOSER = (1e-2, 1e-5, 1e-8, 3e-12, 1e-15, 1e-24, 1e-96)
FARTHER = (1, 4, 30, 1e3, 1e6, 1e9, 1e12)
STEP = 0.05  # in the logarithm of a variable, to which the start of a plateau is found


class Approach(NamedTuple):
    best: Candidate
    limit: float


def approach(model: Model, best: Candidate, stationary: bool = False) -> Approach | None:
    """None if `best` seems a true local optimum. If it is `stationary`, its real variables are settled."""
    limit = None
    if not stationary and is_beside_edge(model, best.x):
        slopes = model.tangents(best.x).slopes[0]
        limit = best.score if abs(best.score) > 1e-10 * np.abs(slopes) @ model.sizes(best.x) else 0.0
    for index in np.flatnonzero(model.whole | (not stationary)).tolist():
        if limit == 0 and abs(best.score) <= allowance(model, best, limit).aim:
            break
        if found := next(filter(None, _approaches(model, best, index)), None):
            best, limit = found.best, found.limit if limit is None else max(limit, found.limit)
    return None if limit is None else Approach(best, limit)


def _approaches(model: Model, best: Candidate, index: int) -> Iterator[Approach | None]:
    ways = (False, True) if np.delete(~model.whole, index).any() else (False,)
    for target, followed in product(_targets(model, best, index), ways):
        path = Path(model, index, followed)
        yield path.to_infinity(best, 1 if target > 0 else -1) if isinf(target) else path.to(best, target)


def _targets(model: Model, best: Candidate, index: int) -> Iterator[float]:
    value, size, ends = best.x[index], model.sizes(best.x)[index], model.box[:, index]
    if not model.whole[index]:
        yield from ends[model.open_ends[:, index] & (np.abs(ends - value) <= BESIDE_BOUND * size)].tolist()
        x = best.x.copy()
        x[index] = hole = numerals.simplest(value - BESIDE_HOLE * size, value + BESIDE_HOLE * size)
        undefined = np.isnan(model.scores(x))
        if hole != value and ends[0] <= hole <= ends[1] and (undefined or model.jumps):
            yield hole
    yield from ends[np.isinf(ends)].tolist()


@dataclass(frozen=True)
class Path:
    """The points of S that are reached by setting one variable."""

    model: Model
    index: int
    followed: bool

    def at(self, start: Candidate, value: float) -> Candidate | None:
        model, index, x = self.model, self.index, start.x.copy()
        if not abs(value) < FARTHEST:
            return None
        x[index] = place = round(value) if model.whole[index] else value
        found = [examined(model, x)]
        if self.followed:
            found.append(Polisher(model, x, pinned=index).polished(model.sizes(x)))
            # Along a kink polishing stalls, so those that are far out are also moved in step.
            far, old = (np.abs(start.x) > 4 * model.units) & (x == start.x), start.x[index]
            for moved in (start.x * place / old, start.x + np.sign(start.x * old) * (place - old)):
                found.append(examined(model, np.where(far, moved, x)))
        return max(filter(None, found), key=lambda each: each.precise, default=None)

    def blur(self, point: Candidate) -> Decimal:
        """Of its score. Where other variables followed, floats set their place."""
        return point.error + Decimal(NOISES * point.noise if self.followed else 0)

    def rises(self, first: Candidate, second: Candidate | None) -> bool:
        return bool(second and second.lead(first) > self.blur(first) + self.blur(second))

    def to(self, best: Candidate, target: float) -> Approach | None:
        model, index = self.model, self.index
        size, rungs = float(model.sizes(best.x)[index]), list[Candidate]()
        for share in CLOSER[: 4 if model.jumps else None]:  # the engine sees no jump that is any closer
            value = target + share * (size if best.x[index] > target else -size)
            if value != target and (rung := self.at(best, value)):
                rungs = [rung] if rungs and self.rises(rung, rungs[-1]) else [*rungs, rung]
        if not rungs or not self.rises(rungs[0], rungs[-1]):
            return None
        limit = self._limit(rungs)
        aim = allowance(model, best, limit).aim
        end = None if target in model.box[model.open_ends[:, index], index] else self.at(best, target)
        if best.score > rungs[-1].score + aim or (end and end.score >= rungs[-1].score - aim):
            return None
        return Approach(next((each for each in rungs if each.score >= limit - aim / 10), rungs[-1]), limit)

    def to_infinity(self, best: Candidate, way: int) -> Approach | None:
        model, index = self.model, self.index
        size, rungs = float(model.sizes(best.x)[index]), [best]
        for times in FARTHER:
            rung = self.at(rungs[-1], best.x[index] + way * times * size)
            if rung and self.rises(rung, rungs[-1]) and (len(rungs) <= 3 or not self.followed):
                return None
            if not rung or self.rises(rung, rungs[-1]) or self.blur(rung) > 1e-8 * model.typical:
                break  # the others cannot keep up
            rungs.append(rung)
        if len(rungs) == 1 and abs(best.x[index]) < 1e6 * model.units[index]:
            return None
        limit, top = self._limit(rungs), max(rungs, key=lambda each: each.precise)
        near = self._first_near(top, way, limit - allowance(model, best, limit).aim / 10)

        # On a plateau the score stops rising at once. On the way to a limit it never does.
        step = 2 * STEP * hypot(model.units[index], near.x[index]) + (1 if model.whole[index] else 0)
        if not ((beyond := self.at(near, near.x[index] + way * step)) and self.rises(near, beyond)):
            return None
        farther = self.at(beyond, beyond.x[index] + way * model.sizes(beyond.x)[index])
        return Approach(near, limit) if self.rises(beyond, farther) else None

    def _limit(self, rungs: list[Candidate]) -> float:
        """0 if the scores are small and have not been seen to settle at anything else."""
        last, before = rungs[-1].score, rungs[max(0, len(rungs) - 2)].score
        settled = len(rungs) > 1 and abs(last - before) < abs(last) / 100
        believed = settled and (not self.followed or self.rises(rungs[-2], rungs[-1]))
        return last if believed or abs(last) > 1e-6 * self.model.typical else 0.0

    def _first_near(self, top: Candidate, way: int, enough: float) -> Candidate:
        """Coming back from `top`, about the last point that scores `enough`, by bisection."""
        unit, end = float(self.model.units[self.index]), self.model.inner_box[int(way < 0), self.index]
        outer = asinh(min(way * top.x[self.index] / unit, FARTHEST))
        inner = max(asinh(way * end / unit), min(outer, 0.0) - 10, -asinh(FARTHEST))
        while outer - inner > STEP:
            middle = (inner + outer) / 2
            if (found := self.at(top, way * unit * sinh(middle))) and found.score >= enough:
                top, outer = found, middle
            else:
                inner = middle
        return top
