"""Where a maximum can lie at all. If that is nowhere, the supremum is shown not to be attained.

A point is no maximum if a move from it raises the score and stays in S. A strict constraint stops no short
move. The moves are along each axis, and along each other constraint in the plane of two axes.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import chain, combinations, islice
from typing import Any

import numpy as np

from explorer.problem.operators import Array
from explorer.solver import intervals as iv
from explorer.solver.boxes import least_sizes, split
from explorer.solver.contraction import contract
from explorer.solver.enclosure import Enclosure
from explorer.solver.graph import POWERS
from explorer.solver.model import Model
from explorer.solver.polynomials import Polynomial, expansions, numerator, rounded
from explorer.solver.primitives import CONTINUOUS, POLES, PRIMITIVES

FEWEST_BOXES, MOST_BOXES, MOST_ROUNDS, MOST_MOVES = 64, 1024, 10, 24
#: What may jump, or end at an edge that belongs to its domain.
ABRUPT = ("if", *(name for name in PRIMITIVES if PRIMITIVES[name].decoration and name not in POLES), "atan2")


def possible_maxima(model: Model, least: float, pause: Callable[[], None]) -> Array:
    """Boxes that hold every local maximum that scores at least `least`. An unused variable stays put."""
    boxes, moves = np.where(model.supports.any(axis=0), model.box, model.start)[:, :, None], Moves(model)
    for _ in range(MOST_ROUNDS):
        pause()
        widths = np.minimum((boxes[1] - boxes[0]) / (model.units[:, None] + least_sizes(boxes)), 4.0)
        count = max(FEWEST_BOXES, 4 * boxes.shape[2])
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
        faces = (np.where(axis, x, model.box)[:, :, None] for axis in np.eye(len(x)))
        empty = [not contract(model, face, -np.inf).size for face in faces]
        return empty | np.isinf(x) | (model.open_ends & (model.box == x)).any(axis=0)

    def improve(self, boxes: Array) -> Array:
        """In which boxes one move improves on every point of S."""
        model, count = self.model, boxes.shape[2]
        # A move from a face of the box needs room, and one of an integer variable a whole step.
        room = np.select([model.whole, self._nonzero], [1.0, 0.0], iv.TINY)[:, None] + iv.ULP * np.abs(boxes)
        boxes = np.clip(boxes + iv.OUT[:, :, None] * room, *model.box[:, :, None])
        enclosure = Enclosure(model.graph, boxes).extend(model.order).extend(self._order, decorated=False)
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
            rates = [
                graph.apply("-", graph.times(normal[j], n[i]), graph.times(normal[i], n[j])) for n in rows
            ]
            rates[output] = graph.zero
            yield rates, False
