"""Interval branch and bound: drop the boxes that are outside S or cannot win, and split the others.

score      sign · f, which is maximised
incumbent  the best point of S so far
upper      of a box, a score that none of its points beats
work       a count of interval operations on boxes, which stands in for time
"""

from collections.abc import Callable
from decimal import Decimal
from math import inf, isfinite, nextafter
from typing import Any

import numpy as np

from explorer.problem.operators import Array
from explorer.solver import far
from explorer.solver import intervals as iv
from explorer.solver.algebra import step_of
from explorer.solver.boxes import FARTHEST, OVERHEAD, centres, roundest, split, splittable, within
from explorer.solver.check import Allowance, allowance
from explorer.solver.contraction import contract
from explorer.solver.membership import Candidate, decided, examined
from explorer.solver.model import Model
from explorer.solver.polish import Polisher
from explorer.solver.precise import OutOfRange
from explorer.solver.primitives import UNDEFINED
from explorer.solver.relaxation import best_faces, relax, split_weights

FEWEST_BOXES, MOST_BOXES = 192, 4096  # in one round
SCRATCH = 2**21  # intervals held during a round
MOST_WAITING = 2**18  # boxes times variables
#: Once the gap is small enough for a proof, the search spends only this much more on its aim.
AIM_WORK = 2_000_000
POLISH_SHARE = 0.3  # of the work


class BranchAndBound:
    def __init__(self, model: Model) -> None:
        self.model, self.work = model, 0
        self.incumbent: Candidate | None = None
        #: Whether a point of S was seen to score more than any float.
        self.overflows = False
        #: The score that a box must be able to beat, and the greatest bound that is a proof.
        self._least = self._enough = -inf
        #: No point of a box that has been dropped or set aside scores more.
        self._dropped = -inf
        #: The same for those too far out to split, which may yet be ruled out together.
        self._distant = -inf
        self._step = step_of(model.objective, model.problem.integer_names) or 0
        self._random = np.random.default_rng(0)
        self._rounds = self._polishing = 0
        self._polished: list[Array] = []
        self._no_better: set[bytes] = set()  # values of the integer variables that f depends on

        boxes = model.box[:, :, None]
        boxes = boxes[:, :, (boxes[0] <= boxes[1]).all(axis=0)]
        boxes = contract(model, contract(model, boxes, -inf), -inf)
        #: A box that holds S, tighter than the model's.
        self._root = boxes[:, :, 0] if boxes.size else model.box
        self._boxes, self._uppers = boxes, np.full(boxes.shape[2], inf)
        self._weights = self._relative_widths(boxes)

    @property
    def score(self) -> float:
        return self.incumbent.score if self.incumbent else -inf

    @property
    def bound(self) -> float:
        return max(self.score, self._upper)

    @property
    def waiting(self) -> int:
        """How many boxes there are to split."""
        return len(self._uppers)

    @property
    def is_closed(self) -> bool:
        return bool(self.incumbent) and self._upper <= self._enough

    @property
    def _upper(self) -> float:
        return float(max(self._dropped, self._distant, self._uppers.max(initial=-inf)))

    def run(self, work: int, pause: Callable[[], None]) -> None:
        """Go on until the work done so far reaches `work`. `pause` may raise to stop it."""
        while self.waiting and self.work < work:
            pause()
            self._round()
            if self.is_closed:
                work = min(work, self.work + AIM_WORK)

    def offer(self, candidate: Candidate | None, polished: bool = False) -> bool:
        """Take `candidate` if it is better. True if it is clearly so."""
        self.overflows |= bool(candidate and candidate.score == inf)
        if not candidate or not isfinite(candidate.score + 1e3 * candidate.noise):
            return False
        if polished:
            self._polished.append(candidate.x)
        if self.incumbent and not candidate.beats(self.incumbent):
            return False
        clear = candidate.score > self._least
        # Of optima that floats cannot tell apart, the first is the nearest to 0 and reads best.
        tied = self.incumbent and candidate.score - self.score <= candidate.noise + self.incumbent.noise
        if tied and not clear and not self.model.whole.all():
            return False
        self.incumbent = candidate
        self.aim_for(None)
        return clear

    def aim_for(self, limit: float | None) -> None:
        """Set the gaps by the incumbent, or by the `limit` that it is on the way to."""
        assert self.incumbent
        score, exact = self.incumbent.score, self.incumbent.precise
        if self.model.whole.all() and limit is None:  # no point may be better at all
            lower = score if Decimal(score) <= exact else nextafter(score, -inf)
            gaps = Allowance(0.0, 0.0)
            score = max(lower, nextafter(lower + 0.99 * float(self._step), -inf))
        else:
            gaps = allowance(self.model, self.incumbent, limit)
        self._enough = score + 0.9 * gaps.most
        least = score if limit is None else max(score, min(limit, score + gaps.most / 2))
        self._least = least + gaps.aim
        self._prune()
        if limit is not None:  # the incumbent's place then says nothing of where to look
            self._cut_off_far(self.model.units, 1.0)

    def polish(self, start: Array, widths: Array) -> None:
        model, polisher = self.model, Polisher(self.model, start, least=self.score)
        found = polisher.restored(polisher.start) if self.model.whole.all() else polisher.polished(widths)
        work = polisher.calls * (len(model.order) + 30 + len(start) ** 2 // 8) * OVERHEAD // 20
        self.work, self._polishing = self.work + work, self._polishing + work
        self._polished.append(found.x if found else polisher.last)
        self.offer(found)

    def polish_incumbent(self) -> None:
        if (best := self.incumbent) and not any(x is best.x for x in self._polished):
            self.polish(best.x, np.abs(best.x) / 100)

    def _round(self) -> None:
        model = self.model
        if not self._polished and np.isinf(self._boxes).any():
            self.polish(model.start, model.units)
            if not self.waiting:
                return
        self._rounds += 1
        parents, weights, ceiling = self._take()
        boxes = split(parents, weights, model.whole, FEWEST_BOXES, units=model.units)
        self.work += (model.cost + 30) * (OVERHEAD + boxes.shape[2])
        self._drop(min(self._least, ceiling))
        boxes = self._without_points(contract(model, boxes, self._least))
        if boxes.size:
            self._bound(boxes, ceiling)
        self._cut_off_ends()

    def _bound(self, boxes: Array, ceiling: float) -> None:
        """Find the uppers of new boxes, and let those wait that can be split."""
        model, middles = self.model, centres(boxes, self.model.whole, self.model.units)
        enclosure = model.enclose(boxes)
        relaxation = relax(model, enclosure, middles)
        defined = enclosure.decorations[model.score] < UNDEFINED
        uppers = np.where(defined, np.minimum(relaxation.upper, ceiling), -inf)
        self._improve(boxes, middles, relaxation.peaks, uppers)
        distant = (iv.least_sizes(boxes) >= FARTHEST).any(axis=0)
        lasting = splittable(boxes).any(axis=0) & ~distant
        self._distant = uppers[distant].max(initial=self._distant)
        self._drop(uppers[~lasting & ~distant])
        boxes = best_faces(model, boxes, relaxation)
        weights = split_weights(model, boxes, relaxation, self._relative_widths(boxes))
        self._boxes = np.concatenate([self._boxes, boxes[:, :, lasting]], axis=2)
        self._weights = np.concatenate([self._weights, weights[:, lasting]], axis=1)
        self._uppers = np.concatenate([self._uppers, uppers[lasting]])
        self.work += self.waiting // 2
        self._prune()

    def _take(self) -> tuple[Array, Array, float]:
        """The boxes to split next, their weights and their greatest upper.

        Most are the most promising. The rest have waited longest, lest a pole take all the attention.
        """
        most = max(8, min(MOST_BOXES, SCRATCH // self.model.cost, FEWEST_BOXES * self._rounds) // 2)
        taken = np.ones(len(self._uppers), bool)
        if len(taken) > most:
            taken[most // 4 :] = False
            taken[np.argpartition(-self._uppers, most)[: most - most // 4]] = True
        chosen = self._boxes[:, :, taken], self._weights[:, taken], float(self._uppers[taken].max())
        self._select(~taken)
        return chosen

    def _select(self, kept: Array) -> None:
        self._boxes, self._weights = self._boxes.compress(kept, axis=2), self._weights.compress(kept, axis=1)
        self._uppers = self._uppers[kept]

    def _drop(self, uppers: Any) -> None:
        self._dropped = max(self._dropped, np.max(uppers, initial=-inf))

    def _prune(self) -> None:
        """Drop the boxes that cannot win, and any that find no room. Their uppers stay in the bound."""
        kept, room = self._uppers > self._least, MOST_WAITING // len(self.model.whole)
        if np.count_nonzero(kept) > room:
            kept[np.argpartition(-self._uppers, room)[room:]] = False
        self._drop(self._uppers[~kept])
        self._select(kept)

    def _without_points(self, boxes: Array) -> Array:
        """With only integer variables: settle in decimals the boxes in which floats see nothing more."""
        model, used = self.model, self.model.supports[0]
        if not model.whole.all() or not (fixed := (boxes[0] == boxes[1])[used].all(axis=0)).any():
            return boxes
        settled = boxes[:, :, fixed]
        enclosure = model.enclose(settled, model.score_order)
        uppers = np.broadcast_to(enclosure.ranges[model.score][1], settled.shape[2])
        kept = np.zeros(len(uppers), bool)
        for n in np.argsort(-uppers, kind="stable"):
            low, high = settled[:, :, n]
            if uppers[n] <= self._least or (key := low[used].tobytes()) in self._no_better:
                continue
            self.work += OVERHEAD * len(model.order) // 4
            try:
                found = decided(model, np.clip(0.0, low, high))
            except OutOfRange:
                found = Candidate(low, inf)
            if found and not isfinite(found.score):
                self._drop(uppers[n])
            elif found:
                self.offer(found)
                self._no_better.add(key)
            else:
                kept[n] = (low < high).any()
        return np.concatenate([boxes[:, :, ~fixed], settled[:, :, kept]], axis=2)

    def _try(self, points: Array) -> int | None:
        """Offer the best of `points` that is in S. Its position, if it is clearly better."""
        model, count = self.model, points.shape[1]
        values = model.graph.values(points, model.order)
        scores = np.broadcast_to(values[model.score], count)
        low, high = model.inner_box[:, :, None]
        inside = ((low <= points) & (points <= high)).all(axis=0)
        inside &= np.isfinite(scores) & model.nearly_holds(values, 4 * iv.ULP)
        gain = max((self._least - self.score) / 1000, self.incumbent.noise) if self.incumbent else 0.0
        better = np.flatnonzero(inside & (scores > self.score + gain))
        for _ in range(3):
            if not better.size:
                break
            best = int(better[scores[better].argmax()])
            self.work += OVERHEAD * len(model.order) // 4
            found = examined(model, points[:, best])
            if self.offer(found):
                return best
            if found and found is self.incumbent:
                break
            # Its float was mostly rounding, as that of x² − 2xy + y² is at 10¹⁶. Only what is sure counts.
            better = better[better != best]
            sure = model.enclose(np.array([points, points]))
            scores = np.broadcast_to(sure.ranges[model.score][0], count)
            certain = np.broadcast_to(sure.truth(model.condition).certain, count)
            better = better[(scores[better] > self.score) & (certain[better] | bool(found))]
        return None

    def _improve(self, boxes: Array, middles: Array, peaks: Array, uppers: Array) -> None:
        """Try each box's roundest point, peak and middle, and polish where that may pay."""
        model, widths = self.model, boxes[1] - boxes[0]
        peaks[model.whole] = np.rint(peaks[model.whole])
        points = np.hstack([roundest(boxes, middles), peaks, middles])
        improved = self._try(points)
        hopeful = np.flatnonzero(uppers > self._least)
        if model.whole.all() or (self._polished and self._polishing > POLISH_SHARE * self.work + 1e6):
            return
        if improved is not None:
            self.polish(points[:, improved], widths[:, improved % len(uppers)])
        elif hopeful.size:
            best = hopeful[uppers[hopeful].argmax()]
            box = best if self._rounds % 3 and uppers[best] < inf else self._random.choice(hopeful)
            known = np.reshape(self._polished, (-1, len(model.whole)))
            fresh = not (np.abs(known - middles[:, box]) <= 4 * widths[:, box]).all(axis=1).any()
            if fresh or self._rounds % 8 == 0:
                start = peaks[:, box] if model.whole.any() else peaks[:, box] / 2 + middles[:, box] / 2
                self.polish(start, widths[:, box])

    def _relative_widths(self, boxes: Array) -> Array:
        spans = (self._root[1] - self._root[0])[:, None]
        units = self.model.units[:, None]
        near = iv.least_sizes(boxes) / units
        widths = (boxes[1] - boxes[0]) / np.minimum(spans + iv.TINY, (100 + near) * units)
        return np.minimum(widths, np.where(near < 1e6, 4.0, 4 / np.log(near)))

    def _cut_off_ends(self) -> None:
        """Now and then, try to rule out what splitting never can: all that is far away, or beside a pole."""
        if self.waiting and self._rounds & (self._rounds - 1):
            return
        model, units = self.model, self.model.units
        if self.incumbent and (poles := (self._uppers == inf) & (self._boxes == 0).any(axis=(0, 1))).any():
            self.work += 5 * len(model.order) * len(units) * (OVERHEAD + int(poles.sum()))
            poles[poles] = far.useless_beside_zero(model, self._boxes[:, :, poles], self._least)
            self._drop(self._least)
            self._select(~poles)
        if self.incumbent and self._upper == inf:
            self._restrict(far.clear_of_rounded_poles(model, self._root, self._least))
        if self.incumbent and (endless := np.isinf(self._boxes).any(axis=(0, 1))).any():
            self.work += 10 * model.cost * OVERHEAD // 4
            hull = np.array([self._boxes[0][:, endless].min(axis=1), self._boxes[1][:, endless].max(axis=1)])
            self._restrict(far.narrowed_by_monomials(model, hull, self._least), endless)
        if self._distant > self._least or np.isinf(self._boxes).any():
            reached = self.incumbent.x if self.incumbent else units
            self._cut_off_far(reached, 8.0 ** (self._rounds.bit_length() - 1) ** 1.5)

    def _cut_off_far(self, reached: Array, times: float) -> None:
        """Try to rule out all that is outside a cube, which is so many `times` larger than it need be."""
        model, units = self.model, self.model.units
        ends = np.abs(np.vstack([self._root, reached])) / units
        radius = 16 * min(1e100, ends[np.isfinite(ends)].max(initial=4.0)) * units
        radius = np.minimum(radius * times, FARTHEST / 2)
        useless, work = far.is_useless_beyond(model, self._root, radius, self._least)
        self.work += work
        if useless:
            self._restrict(iv.OUT * np.where(np.isinf(self._root).any(axis=0), radius, inf))
            self._distant = -inf

    def _restrict(self, box: Array, which: Any = True) -> None:
        """Given that no point of these boxes scores enough outside `box`."""
        self._drop(self._least)
        self._boxes = np.where(which, within(self._boxes, box, self.model.whole), self._boxes)
        self._select((self._boxes[0] <= self._boxes[1]).all(axis=0))
