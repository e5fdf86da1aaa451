"""Whether the best point is an optimum, or only on the way to a supremum.

One variable at a time is taken towards an edge that S leaves out, a hole or a jump in f, or infinity, and
the others follow as best they can. If the score only ever rises on the way, it is approached.
"""

from collections.abc import Iterator
from decimal import Decimal
from math import asinh, isinf, sinh
from typing import NamedTuple

import numpy as np

from explorer.problem import numerals
from explorer.problem.tree import Compare, Node, Variable
from explorer.solver.boxes import FARTHEST
from explorer.solver.check import NOISES, allowance
from explorer.solver.edges import apart, edges_beside
from explorer.solver.membership import Candidate, examined
from explorer.solver.model import Model, number_node
from explorer.solver.polish import Polisher

#: Shares of a variable's size: how near a bound or a hole it must be, and the rungs on the way there.
BESIDE_BOUND, BESIDE_HOLE = 1e-2, 1e-4
CLOSER = (1e-2, 1e-5, 1e-8, 3e-12, 1e-24, 1e-96)
FARTHER = (1, 4, 30, 1e3, 1e6, 1e9, 1e12)
STEP = 0.05  # in the logarithm of a variable, to which the start of a plateau is found


class Approach(NamedTuple):
    best: Candidate
    limit: float
    #: Conditions that keep a search away from there, to see whether another point attains the limit.
    away: tuple[Node, ...]


def approach(model: Model, best: Candidate) -> Approach | None:
    """None where nothing says that `best` is not a true local optimum."""
    limit, away = None, edges_beside(model, best.x)
    for index in range(len(best.x)):
        for target in _targets(model, best, index):
            if found := (_to_infinity if isinf(target) else _to_point)(model, best, index, target):
                best, limit = found.best, found.limit
                away += found.away
                break
    if away and limit is None:
        gradient = model.slopes(model.graph.values(best.x[:, None], model.gradient_order), 1)[0, :, 0]
        limit = best.score if abs(best.score) > 1e-10 * np.abs(gradient) @ model.sizes(best.x) else 0.0
    return None if limit is None else Approach(best, limit, tuple(away))


def _targets(model: Model, best: Candidate, index: int) -> Iterator[float]:
    value, size = float(best.x[index]), float(model.sizes(best.x)[index])
    ends = [
        (float(end), left_out)
        for end, left_out in zip(model.box[:, index], model.open_ends[:, index], strict=True)
    ]
    if not model.whole[index]:
        yield from (end for end, left_out in ends if left_out and abs(end - value) <= BESIDE_BOUND * size)
        hole = numerals.simplest(value - BESIDE_HOLE * size, value + BESIDE_HOLE * size)
        if model.box[0, index] <= hole <= model.box[1, index] and _is_hole(model, best, index, hole):
            yield hole
    yield from (end for end, _ in ends if isinf(end))


def _is_hole(model: Model, best: Candidate, index: int, place: float) -> bool:
    """Whether f has no value there, or may jump."""
    x = best.x.copy()
    x[index] = place
    return place != best.x[index] and (
        model.jumps or np.isnan(model.graph.values(x[:, None], model.order)[model.score]).any()
    )


def _pinned(model: Model, start: Candidate, index: int, value: float) -> Candidate | None:
    """The best that the other variables can do from `start`, with one of them at `value`."""
    if not abs(value) < FARTHEST:
        return None
    x, place = start.x.copy(), round(value) if model.whole[index] else value
    x[index] = place
    found = [examined(model, x)]
    if np.count_nonzero(np.delete(~model.whole, index)):
        found.append(Polisher(model, x, pinned=index).polished(model.sizes(x)))
    if len(x) > 1 and start.x[index] and abs(place) > model.units[index]:  # along a kink, polishing stalls
        far = np.abs(start.x) > 4 * model.units
        for moved in (
            start.x * place / start.x[index],
            start.x + np.sign(start.x * place) * (place - start.x[index]),
        ):
            found.append(examined(model, np.where(far & (x == start.x), moved, x)))
    return max(filter(None, found), key=lambda each: each.precise, default=None)


def _blur(model: Model, *points: Candidate) -> Decimal:
    """Of a difference between scores. Where other variables had to follow, floats set their place."""
    followed = len(model.whole) > 1 and not model.whole.all()
    return sum((each.error + Decimal(NOISES * each.noise if followed else 0) for each in points), Decimal(0))


def _to_point(model: Model, best: Candidate, index: int, target: float) -> Approach | None:
    size = float(model.sizes(best.x)[index])
    way, rungs = size if best.x[index] > target else -size, list[Candidate]()
    for share in CLOSER:
        if (value := target + share * way) != target and (rung := _pinned(model, best, index, value)):
            if rungs and rungs[-1].lead(rung) > _blur(model, rung, rungs[-1]):
                rungs.clear()
            rungs.append(rung)
            if model.jumps and share < 1e-11:
                break
    if len(rungs) < 2 or rungs[-1].lead(rungs[0]) <= _blur(model, rungs[0], rungs[-1]):
        return None
    limit = _limit(model, rungs)
    aim = allowance(model, best, limit).aim
    if best.score > rungs[-1].score + aim:
        return None
    end = (
        None if target in model.box[model.open_ends[:, index], index] else _pinned(model, best, index, target)
    )
    if end and end.score >= rungs[-1].score - aim:
        return None  # it was no hole
    near = next((each for each in rungs if each.score >= limit - aim / 10), rungs[-1])
    return Approach(near, limit, (apart(model, index, target, size),))


def _limit(model: Model, rungs: list[Candidate]) -> float:
    """0 if the scores are small and have not been seen to settle at anything else."""
    last = rungs[-1].score
    settled = len(rungs) > 1 and abs(last - rungs[-2].score) < abs(last) / 100 and rungs[-1].beats(rungs[-2])
    settled = settled or (len(rungs) > len(FARTHER) and not model.comparisons and last == rungs[-2].score)
    return last if settled or abs(last) > 1e-6 * model.typical else 0.0


def _to_infinity(model: Model, best: Candidate, index: int, target: float) -> Approach | None:
    way, unit = 1 if target > 0 else -1, float(model.units[index])
    size, rungs = float(model.sizes(best.x)[index]), [best]
    for times in FARTHER:
        rung = _pinned(model, rungs[-1], index, best.x[index] + way * times * size)
        if not rung:
            break
        if rungs[-1].lead(rung) > _blur(model, rung, rungs[-1]):
            if len(rungs) > 3 and len(best.x) > 1:  # the others could not keep up
                break
            return None
        rungs.append(rung)
    if len(rungs) == 1 and abs(best.x[index]) < 1e15 * unit:
        return None
    top = max(rungs, key=lambda each: each.precise)
    limit = _limit(model, rungs)
    near = _first_near(model, top, index, way, limit - allowance(model, best, limit).aim / 10)

    # On a plateau the score stops rising at once. On the way to a limit it never does.
    place = way * unit * sinh(asinh(way * near.x[index] / unit) + 2 * STEP)
    beyond = _pinned(model, near, index, place + way * bool(model.whole[index]))
    if not beyond or beyond.lead(near) <= _blur(model, beyond, near):
        return None
    farther = _pinned(model, beyond, index, beyond.x[index] + way * model.sizes(beyond.x)[index])
    if not farther or farther.lead(beyond) <= _blur(model, farther, beyond):
        return None
    reach = number_node(way * unit * sinh(asinh(way * near.x[index] / unit) - 4 * STEP))
    away = Compare(((Variable(model.problem.variables[index]),), (reach,)), ("<=" if way > 0 else ">=",))
    return Approach(near, limit, (away,))


def _first_near(model: Model, top: Candidate, index: int, way: int, enough: float) -> Candidate:
    """Coming back from `top`, about the last point that scores `enough`, by bisection."""
    unit = float(model.units[index])
    outer = asinh(way * top.x[index] / unit)
    inner = max(asinh(way * model.inner_box[(1 - way) // 2, index] / unit), min(outer, 0.0) - 10)
    while outer - inner > STEP:
        middle = (inner + outer) / 2
        found = _pinned(model, top, index, way * unit * sinh(middle))
        if found and found.score >= enough:
            top, outer = found, middle
        else:
            inner = middle
    return top
