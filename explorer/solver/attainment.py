"""Whether the best point is an optimum, or only on the way to a supremum.

One variable at a time is taken towards an edge that S leaves out, a hole or a jump in f, or infinity. The
others stay, or else follow as best they can. If the score only ever rises on the way, it is approached.
If a maximum can lie nowhere at all, the supremum is shown not to be attained.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from itertools import chain, combinations, islice, product
from math import asinh, hypot, isinf, sinh
from typing import Any, NamedTuple

import numpy as np

from explorer.problem import numerals
from explorer.problem.operators import Array
from explorer.solver import intervals as iv
from explorer.solver.boxes import FARTHEST, relative_widths, split
from explorer.solver.check import NOISES, allowance, is_beside_edge
from explorer.solver.contraction import contract
from explorer.solver.enclosure import Enclosure
from explorer.solver.graph import POWERS
from explorer.solver.membership import Candidate, examined
from explorer.solver.model import Model
from explorer.solver.polish import Polisher
from explorer.solver.polynomials import Polynomial, expansions, numerator, rounded
from explorer.solver.primitives import CONTINUOUS, POLES, PRIMITIVES

#: Shares of a variable's size: how near a bound or a hole it must be, and the rungs on the way to a place.
BESIDE_BOUND, BESIDE_HOLE = 1e-2, 1e-4
CLOSER = (1e-2, 1e-5, 1e-8, 3e-12, 1e-15, 1e-24, 1e-96)
FARTHER = (1, 4, 30, 1e3, 1e6, 1e9, 1e12)
STEP = 0.05  # in the logarithm of a variable, to which the start of a plateau is found
FEWEST_BOXES, MOST_BOXES, MOST_ROUNDS, MOST_MOVES = 64, 1024, 10, 24
#: What may jump, or end at an edge that belongs to its domain.
ABRUPT = ("if", *(name for name in PRIMITIVES if PRIMITIVES[name].decoration and name not in POLES), "atan2")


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


def possible_maxima(model: Model, least: float, pause: Callable[[], None]) -> Array:
    """Boxes that hold every local maximum that scores at least `least`. An unused variable stays put.

    A point is no maximum if a move from it raises the score and stays in S. A strict constraint stops no
    short move. The moves are along each axis, and along each other constraint in the plane of two axes.
    """
    boxes, moves = np.where(model.supports.any(axis=0), model.box, model.start)[:, :, None], Moves(model)
    for _ in range(MOST_ROUNDS):
        pause()
        widths, count = relative_widths(boxes, model.units), max(FEWEST_BOXES, 4 * boxes.shape[2])
        boxes = contract(model, split(boxes, widths, model.whole, count, units=model.units), least)
        boxes = boxes[:, :, ~moves.improve(boxes)] if boxes.size else boxes
        if not 0 < boxes.shape[2] <= MOST_BOXES:
            break
    return boxes


class Moves:
    def __init__(self, model: Model) -> None:
        self.model, self._moves = model, list(islice(_moves(model), MOST_MOVES))
        self._order = model.graph.needed(chain(*(rates for rates, _ in self._moves)))
        found = expansions(model.graph, self._order, {})
        self._numerator = cache(lambda number: numerator(found[number], found))
        #: By variable: whether 0 is left out, and which ends of the box stop a move.
        self._nonzero = self._left_out(np.zeros(len(model.whole)))
        self._closed = ~np.array([self._left_out(ends) for ends in model.box])

    def _left_out(self, x: Array) -> Array:
        """For each variable, whether f has no value in S while it is as in `x`."""
        model = self.model
        faces = (np.where(axis, x, model.box) for axis in np.eye(len(x)))
        empty = [not contract(model, face, -np.inf).size for face in faces]
        return empty | np.isinf(x) | (model.open_ends & (model.box == x)).any(axis=0)

    def improve(self, boxes: Array) -> Array:
        """In which boxes one move improves on every point of S."""
        model, count = self.model, boxes.shape[2]
        # A move from a face of the box needs room, and one of an integer variable a whole step.
        room = np.select([model.whole, self._nonzero], [1.0, 0.0], iv.TINY)[:, None] + iv.ULP * np.abs(boxes)
        boxes = np.clip(boxes + iv.OUT[:, :, None] * room, *model.box[:, :, None])
        enclosure = model.enclose(boxes).extend(self._order, decorated=False)
        at_low, at_high = self._closed[:, :, None] & (boxes == model.box[:, :, None])
        improved = np.zeros(count, bool)
        for rates, whole in self._moves:
            may_not_fall, may_not_rise = np.zeros((2, len(rates), count), bool)
            may_not_fall[len(model.outputs) :], may_not_rise[len(model.outputs) :] = at_low, at_high
            for comparison, output in model.output_of.items():
                truth = enclosure.truth(comparison)
                may_not_rise[output] = truth.true & ~truth.certain & (whole or not comparison.strict)
                may_not_fall[output] = may_not_rise[output] & (comparison.relation in ("=", "!="))
            signs = np.array([np.broadcast_to(self._signs(enclosure, rate), (2, count)) for rate in rates])
            for low, high in (signs.swapaxes(0, 1), -signs.swapaxes(0, 1)[::-1]):  # either way
                harm = (may_not_fall & (low < 0)) | (may_not_rise & (high > 0))
                improved |= (low[0] > 0) & ~harm.any(axis=0)
        if model.whole.any() or model.uses(ABRUPT):
            improved &= enclosure.worst(model.outputs) == CONTINUOUS
        return improved

    def _signs(self, enclosure: Enclosure, number: int) -> Array:
        """A vertex's least and greatest sign. Only the numerator shows that of 1/(1 + x) − x/(1 + x)²."""
        signs = np.sign(enclosure.ranges[number])
        with suppress(OverflowError):
            ends, nonzero = self._horner(enclosure, self._numerator(number))
            signs = iv.meet(signs, np.where(nonzero & (ends == 0), -iv.OUT, np.sign(ends)))
        return signs

    def _horner(self, enclosure: Enclosure, polynomial: Polynomial) -> tuple[Array, Any]:
        """Its range, and whether it is never 0, which a range cannot tell where its terms underflow."""
        if not (atoms := polynomial.atoms):
            return iv.outward(iv.constant(sum(map(rounded, polynomial.values())))), np.bool_(bool(polynomial))
        atom = max(atoms, key=atoms.count)
        multiples = Polynomial(term for term in polynomial.items() if atom in dict(term[0]))
        a, a_nonzero = self._horner(enclosure, multiples * Polynomial.term(1, (atom, -1)))
        b, b_nonzero = self._horner(enclosure, polynomial + -multiples)
        a = iv.outward(iv.multiply(a, enclosure.ranges[atom]))
        a_nonzero = a_nonzero & self._is_nonzero(enclosure, atom)
        total, alike = iv.outward(a + b), (iv.hull(a, b) * iv.OUT <= 0).any(axis=0)
        return total, ~iv.holds_zero(total) | (alike & (a_nonzero | b_nonzero))

    def _is_nonzero(self, enclosure: Enclosure, number: int) -> Any:
        name, arguments, *_ = self.model.graph.vertices[number]
        if name in (*POWERS, "sqrt", "^"):
            return self._is_nonzero(enclosure, arguments[0])
        always = name in ("exp", "exp2") or (name == "variable" and self._nonzero[number])
        return always | ~iv.holds_zero(enclosure.ranges[number])


def _moves(model: Model) -> Iterator[tuple[list[int], bool]]:
    """For each, the rates at which the outputs and then the variables change, and whether it is by 1."""
    graph = model.graph
    rows = [*model.gradients, *graph.gradients(range(len(model.whole)))]
    for index, whole in enumerate(model.whole.tolist()):
        yield [row[index] for row in rows], whole
    for comparison, output in model.output_of.items():
        normal, real = rows[output], np.flatnonzero(model.supports[output] & ~model.whole)
        for i, j in () if comparison.strict else combinations(real, 2):
            crossed = ((graph.times(normal[j], row[i]), graph.times(normal[i], row[j])) for row in rows)
            rates = [graph.apply("-", *pair) for pair in crossed]
            rates[output] = graph.zero
            yield rates, False
