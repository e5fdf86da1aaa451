"""Every optimum of a formula problem: branch and bound that keeps whatever may equal the best score.

peak   a point of S that no enclosure tells from the best
zone   a box round a peak in which no other point is as good
cover  boxes that hold every optimum outside the zones. Once it is empty, the peaks are all the optima.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import inf, nextafter, prod

import numpy as np

from explorer.problem.compiled import CompiledProblem
from explorer.problem.operators import Array
from explorer.problem.tree import Apply, Compare, Node, Number, Variable, names_in
from explorer.solver import intervals as iv
from explorer.solver.boxes import centres, roundest, split
from explorer.solver.contraction import contract
from explorer.solver.enclosure import Enclosure
from explorer.solver.far import far_rounds
from explorer.solver.model import whole_ends
from explorer.solver.monomials import narrowed_by_monomials
from explorer.solver.polish import Polisher
from explorer.solver.relaxation import relax, split_weights
from explorer.solver.why.curvature import concavity, is_strict_peak
from explorer.solver.why.multipliers import UNSETTLED, Lagrangian, Multipliers, NoMultipliers, around
from explorer.solver.why.variants import variant

OVERHEAD = 500  # boxes that take as long as NumPy's calls do by themselves
FEWEST_BOXES, MOST_BOXES, MOST_WAITING = 192, 512, 20_000
POLISH_WORK, POLISHES = 4, 3  # what one counts for, in rounds; and how many there are in a round
ZONES = (3e-2, 3e-3, 1e-4, 1e-6, 1e-8)  # radii that are tried, against the size of the point
#: Against the size of a point: boxes this close to it are the point, and peaks with no zone must be this far
#: apart to be two, since rounding levels the top of a single flat one.
SAME, APART = 1e-11, 1e-2
HALVINGS = 6
BLURRED = 1e-8  # a score that rounding blurs by more, against the spread of f, ties with nothing


@dataclass(eq=False)
class Peak:
    x: Array
    #: Its score lies between these.
    low: float
    high: float
    #: Or else the reason that it has none.
    multipliers: Multipliers | str
    #: The score of a point in whole numbers, where fractions can give it.
    exact: Fraction | None = None
    zone: Array | None = None


class Ties:
    """The search from `x`, a proven optimum. It stops past `most` peaks, or when `work` has run out."""

    def __init__(self, problem: CompiledProblem, x: Array, most: int, work: int) -> None:
        assert problem.objective is not None
        self.problem = variant(problem, _without_constant(problem.objective), problem.constraints)
        self.lagrangian = Lagrangian(self.problem)
        self.model, self.whole = self.lagrangian.model, self.lagrangian.model.whole
        self._most, self._work, self._tried = most, work, [x]
        self.cover = contract(self.model, self.model.box[:, :, None], -inf)
        self._root = self.cover[:, :, 0] if self.cover.size else self.model.box
        #: The size of a coordinate that is 0.
        self._unit = np.minimum(self._root[1] - self._root[0], max(1.0, np.abs(x).max())) + 1e-300
        scores = self.problem.f(
            *(x[:, None] + np.hstack([np.diag(self._sizes(x) * way) for way in (-1, 0, 1)]))
        )
        #: How large f is near x.
        self._spread = np.abs(scores[np.isfinite(scores)]).max(initial=0.0) + iv.TINY / BLURRED**2
        self.peaks = [self._measured(self._tidied(x))]
        self._offer(self._polished(x, np.abs(x) / 100))
        self._add_zone(first := self.peaks[0])
        self.concave, strictly = False, False
        if isinstance(first.multipliers, Multipliers):
            self.concave, strictly = concavity(self.lagrangian, first.multipliers, self._root)
        #: Whether the optima are known to form a convex set.
        self.convex = self.concave and self.lagrangian.linear[1:].all() and self._has_no_choice
        if strictly or (self.convex and first.zone is not None):
            self.cover = self.cover[:, :, :0]
        self._weights = self._widths(self.cover)

    @property
    def _has_no_choice(self) -> bool:
        comparisons = self.lagrangian.comparisons
        return all(isinstance(each.condition, Compare) and each.relation != "!=" for each in comparisons)

    @property
    def _least(self) -> float:
        return nextafter(max(peak.low for peak in self.peaks), -inf)

    def _sizes(self, x: Array) -> Array:
        return np.maximum(np.abs(x), self._unit)

    def run(self, pause: Callable[[], None]) -> Ties:
        rounds = 0
        while 0 < self.cover.shape[2] < MOST_WAITING and self._work > 0 and len(self.peaks) <= self._most:
            pause()
            if rounds in (0, 3, 8) and np.isinf(self.cover).any():
                self._cut_off_far(16.0 * 4**rounds)
            self._round(POLISHES if rounds else 0)
            rounds += 1
        return self

    def is_located(self, share: float) -> bool:
        """Whether every optimum is within `share` of a peak."""
        boxes = [around(peak.x, share * np.where(peak.x, np.abs(peak.x), self._unit)) for peak in self.peaks]
        return not _outside(self.cover, boxes).any()

    def seems_continuous(self) -> bool:
        """Whether halving the way between two near peaks leads to yet another, again and again."""
        loose = [peak.x for peak in self.peaks if peak.zone is None]
        pairs = [(a, b) for a, b in combinations(loose, 2) if (a == b)[self.whole].all()]
        if not pairs:
            return False
        a, b = min(pairs, key=lambda pair: np.abs((pair[0] - pair[1]) / self._sizes(pair[0])).max())
        for _ in range(HALVINGS):
            gap = np.abs((a - b) / self._sizes(a)).max()
            x = self._polished(a / 2 + b / 2, np.abs(a - b))
            if x is None or not 0.2 * gap < np.abs((a - x) / self._sizes(a)).max() < 0.9 * gap:
                return False
            if self._measured(x).high < self._least:
                return False
            b = x
        return True

    def _round(self, polishes: int) -> None:
        """Split the newest boxes, so that few wait."""
        model, taken = self.model, slice(-MOST_BOXES, None)
        boxes = split(self.cover[:, :, taken], self._weights[:, taken], self.whole, FEWEST_BOXES)
        self.cover, self._weights = self.cover[:, :, :-MOST_BOXES], self._weights[:, :-MOST_BOXES]
        self._work -= (model.cost + 30) * (OVERHEAD + boxes.shape[2])
        boxes = contract(model, boxes, self._least)
        if boxes.size:
            middles = centres(boxes, self.whole)
            relaxation = relax(model, Enclosure(model.graph, boxes).extend(model.order), middles)
            weights = split_weights(model, boxes, relaxation, self._widths(boxes))
            kept = relaxation.upper >= self._least
            boxes, weights, middles = boxes[:, :, kept], weights[:, kept], middles[:, kept]
            self._try(np.hstack([roundest(boxes, middles), middles]))
            self._explore(boxes, middles, 0 if self.whole.all() else polishes)
            kept = (boxes[0] < boxes[1]).any(axis=0) | ~self.whole.all()
            self.cover = np.concatenate([self.cover, boxes[:, :, kept]], axis=2)
            self._weights = np.concatenate([self._weights, weights[:, kept]], axis=1)
        self._keep(_outside(self.cover, [self._zone(peak) for peak in self.peaks]))

    def _keep(self, kept: Array) -> None:
        self.cover, self._weights = self.cover[:, :, kept], self._weights[:, kept]

    def _widths(self, boxes: Array) -> Array:
        near = np.maximum(np.maximum(boxes[0], -boxes[1]), 0.0)
        return np.minimum((boxes[1] - boxes[0]) / (self._sizes(self.peaks[0].x)[:, None] + near), 4.0)

    def _zone(self, peak: Peak) -> Array:
        if peak.zone is not None:
            return peak.zone
        unit = np.where(np.isinf(self._root).any(axis=0), np.abs(peak.x).max() + 1e-30, self._unit)
        return around(peak.x, np.where(self.whole, 0.0, SAME * np.where(peak.x, np.abs(peak.x), unit)))

    def _cut_off_far(self, radius: float) -> None:
        box = narrowed_by_monomials(self.model, self._root, self._least)
        if np.isinf(box).any():
            radius *= min(1e100, np.abs([*box[np.isfinite(box)], *self.peaks[0].x]).max(initial=4.0))
            for cells, ruled_out in far_rounds(self.model, box, radius, self._least):
                self._work -= 5 * len(self.model.order) * (OVERHEAD + cells)
                if ruled_out:
                    box = np.where(np.isinf(box), np.sign(box) * radius, box)
        low, high = box[:, :, None]
        self.cover = whole_ends(
            np.array([np.maximum(self.cover[0], low), np.minimum(self.cover[1], high)]), self.whole
        )
        self._keep((self.cover[0] <= self.cover[1]).all(axis=0))

    def _try(self, points: Array) -> None:
        """Offer those of `points` that score enough as they stand: all in whole numbers, else the best."""
        ends = self.lagrangian.enclosed(np.array([points, points]))[0][0]
        inside = self.problem.contains(*points) & np.isfinite(self.problem.f(*points))
        hopeful = np.flatnonzero((ends[1] >= self._least) & inside)
        if self.whole.all():
            chosen = np.unique(points[:, hopeful].T, axis=0)
            chosen = chosen[np.argsort(np.abs(chosen).sum(axis=1), kind="stable")]
        else:
            chosen = points[:, hopeful[np.argsort(-ends[0, hopeful], kind="stable")[:1]]].T
        for x in chosen:
            known = any((x == peak.x).all() for peak in self.peaks)
            if not known and len(self.peaks) <= self._most:
                self._work -= len(self.lagrangian.order) * OVERHEAD // 4
                self._offer(x if self.whole.all() else self._polished(x, np.zeros(len(x))))

    def _explore(self, boxes: Array, middles: Array, polishes: int) -> None:
        """Polish from the boxes that lie farthest from all that has been tried."""
        widths = boxes[1] - boxes[0]
        for _ in range(polishes if boxes.size else 0):
            apart = np.abs(np.array(self._tried)[:, :, None] - middles)
            sizes = self._sizes(self.peaks[0].x)[:, None]
            distances = np.nan_to_num(np.maximum(apart - 3 * widths, 0.0) / sizes).max(axis=1).min(axis=0)
            distances /= 1 + (np.abs(middles) / sizes).max(axis=0) ** 2  # those near the first show best
            distances *= _outside(boxes, [self._claimed(peak) for peak in self.peaks])
            if not distances[far := distances.argmax()] > 0 or self._work <= 0:
                return
            self._tried.append(middles[:, far])
            self._offer(self._polished(middles[:, far], widths[:, far]))

    def _polished(self, start: Array, widths: Array) -> Array | None:
        """`start` itself if it is in S and as good as a peak, else the top of its hill."""
        if self.whole.all():
            return None
        self._work -= POLISH_WORK * (self.model.cost + 30) * OVERHEAD // 4
        polisher = Polisher(self.model, start)
        found = polisher.polished(widths) if widths.any() else polisher.restored(polisher.start, 0)
        return self._tidied(found.x) if found else None

    def _tidied(self, x: Array) -> Array:
        """3 for 3.000000000001 and 0 for 10⁻¹⁷, where that is in S and no worse."""
        short = np.array([float(f"{each:.6g}") for each in x])
        short = np.where(np.abs(short - x) <= 1e-9 * np.abs(x), short, x)
        for tidy in (np.where(np.abs(x) < 1e-7 * self._unit, 0.0, short), short):
            if (tidy != x).any() and Polisher(self.model, tidy).restored(tidy, 0):
                points = np.column_stack([tidy, x])
                ends = self.lagrangian.enclosed(np.array([points, points]))[0][0]
                if ends[1, 0] >= ends[0, 1] - 1e-13 * abs(ends[0, 1]):
                    return tidy
        return x

    def _measured(self, x: Array) -> Peak:
        """The score is corrected by the multipliers for how far rounding has left `x` off its constraints."""
        ends, continuous = (each[..., 0] for each in self.lagrangian.enclosed(np.array([x, x])[:, :, None]))
        if not continuous[0]:  # the enclosure spans the jump
            ends[0] = iv.outward(iv.constant(self.problem.sign * self.problem.f(*x)), iv.FUNCTION_ULPS)[:, 0]
        if self.whole.all():
            assert self.problem.objective is not None
            value = _fraction(self.problem.objective, dict(zip(self.problem.variables, x, strict=True)))
            return Peak(x, ends[0, 0], ends[0, 1], "", value and self.problem.sign * value)
        try:
            found = self.lagrangian.multipliers(x)
        except NoMultipliers as reason:
            doubt = 0.0 if self.lagrangian.sides.all() else 1e-9 * np.abs(ends[0]).max()
            return Peak(x, ends[0, 0] - doubt, ends[0, 1] + doubt, str(reason))
        held = np.flatnonzero(found.values)
        terms = np.vstack([ends[0], np.sort(-found.values[held, None] * ends[held + 1], axis=1)])
        return Peak(x, terms[:, 0].sum(), terms[:, 1].sum(), found)

    def _offer(self, x: Array | None) -> None:
        if x is None:
            return
        self._tried.append(x)
        new = self._measured(x)
        if any(_beats(peak, new) for peak in self.peaks) or not self._is_in_s(new):
            return
        if new.exact is None and not new.high - new.low <= BLURRED * self._spread:
            return
        # Where f still has a slope, it only looks level to floats, as tanh x does.
        unsettled = [peak for peak in self.peaks if peak.multipliers == UNSETTLED]
        better = [peak for peak in self.peaks if _beats(new, peak)]
        same = [
            peak for peak in self.peaks if not _outside(np.array([x, x])[:, :, None], [self._claimed(peak)])
        ]
        if not better and (new.multipliers == UNSETTLED or set(same) - set(unsettled)):
            return
        self.peaks = [peak for peak in self.peaks if peak not in better + same + unsettled] + [new]
        self._add_zone(new)

    def _is_in_s(self, peak: Peak) -> bool:
        """Not on the open edge of a strict inequality, nor in S by the comparisons' tolerance alone."""
        comparisons = self.lagrangian.comparisons
        if self.whole.all():
            point = dict(zip(self.problem.variables, peak.x, strict=True))
            required = (each for each in comparisons if isinstance(each.condition, Compare))
            excesses = ((each, _fraction(each.excess, point)) for each in required if each.relation != "!=")
            return not any(
                excess and (each.relation == "=" or each.side * excess > 0) for each, excess in excesses
            )
        box = around(peak.x, np.where(self.whole, 0.0, 1e-9 * self._sizes(peak.x)))
        ends = self.lagrangian.enclosed(box[:, :, None])[0][1:, :, 0]
        edges = np.flatnonzero((ends[:, 0] <= 0) & (ends[:, 1] >= 0))
        return not any(comparisons[n].strict for n in edges)

    def _claimed(self, peak: Peak) -> Array:
        """Where another tie would be this peak again."""
        if peak.zone is not None:
            return peak.zone
        return around(peak.x, np.where(self.whole, 0.0, APART * self._sizes(peak.x)))

    def _add_zone(self, peak: Peak) -> None:
        if isinstance(peak.multipliers, Multipliers) and peak.zone is None:
            sizes = np.where(peak.x, np.abs(peak.x), self._unit) * ~self.whole
            boxes = (around(peak.x, share * sizes) for share in ZONES)
            peak.zone = next(
                (box for box in boxes if is_strict_peak(self.lagrangian, peak.multipliers, box)), None
            )


def _beats(peak: Peak, other: Peak) -> bool:
    if peak.exact is not None and other.exact is not None:
        return peak.exact > other.exact
    return peak.low > other.high


def _outside(boxes: Array, zones: list[Array]) -> Array:
    """Which of `boxes` lie within none of `zones`."""
    ends = np.array(zones)[:, :, :, None]
    return ~((ends[:, 0] <= boxes[0]) & (boxes[1] <= ends[:, 1])).all(axis=1).any(axis=0)


def _without_constant(node: Node) -> Node:
    """A large constant would round every point to a tie."""
    if isinstance(node, Apply) and node.name in ("+", "neg") and names_in(node):
        terms = tuple(_without_constant(term) for term in node.args if names_in(term))
        return terms[0] if len(terms) == 1 and node.name == "+" else Apply(node.name, terms)
    return node


def _fraction(node: Node, point: Mapping[str, float]) -> Fraction | None:
    """The exact value of a rational formula."""
    match node:
        case Number(value):
            return Fraction(repr(value))
        case Variable(name):
            return Fraction(point[name])
        case Apply("+" | "*" | "neg" | "/" | "^" as name, args):
            parts = [part for arg in args if (part := _fraction(arg, point)) is not None]
            if len(parts) < len(args):
                return None
            if name == "^":
                return parts[0] ** int(parts[1]) if parts[1] in range(100) else None
            if name == "/":
                return parts[0] / parts[1] if parts[1] else None
            return (
                prod(parts, start=Fraction(1))
                if name == "*"
                else -parts[0]
                if name == "neg"
                else sum(parts, Fraction(0))
            )
    return None
