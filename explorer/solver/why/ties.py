"""Every optimum of a formula problem: branch and bound that keeps whatever may equal the best score.

peak   a point of S that no enclosure tells from the best
zone   a box round a peak in which no other point is as good
cover  boxes that hold every optimum outside the zones. Once it is empty, the peaks are all the optima.
"""

from collections.abc import Callable, Iterator
from itertools import combinations
from math import inf, nextafter

import numpy as np

from explorer.problem.compiled import CompiledProblem
from explorer.problem.operators import Array
from explorer.problem.tree import Apply, signed_number
from explorer.solver.algebra import split_constant
from explorer.solver.boxes import OVERHEAD, centres, relative_widths, roundest, split, within
from explorer.solver.branching import FEWEST_BOXES
from explorer.solver.contraction import contract
from explorer.solver.convexity import is_optimal
from explorer.solver.far import is_useless_beyond, narrowed_by_monomials, useless_beside_zero
from explorer.solver.model import Model
from explorer.solver.polish import Polisher
from explorer.solver.relaxation import relax, split_weights
from explorer.solver.solve import brief_solution
from explorer.solver.stationary import stationary_point
from explorer.solver.why.multipliers import ROUNDING, SMALL, UNSETTLED, Multipliers, around, short
from explorer.solver.why.peaks import SAME, Gauge, Peak
from explorer.solver.why.rows import Comparison, Price, constant_term
from explorer.solver.why.tables import number
from explorer.solver.why.variants import conditions_of, variant

MOST_BOXES, MOST_WAITING = 512, 20_000
POLISHES, REMEMBERED = 3, 100  # in a round; and points that have been tried
FAR_ROUNDS = (0, 3, 8)
HALVINGS = 6
FAR_OUT = 1e4  # times the size of the first peak
#: How far apart two peaks must be. Without a zone it is more, since rounding levels the top of a flat one.
APART, FAR_APART = 1e-6, 1e-2


class Ties:
    """The search from `x`, a proven optimum. It stops past `most` peaks, or when `work` has run out."""

    def __init__(self, problem: CompiledProblem, x: Array, most: int, work: int) -> None:
        assert problem.objective is not None
        self.problem = variant(problem, split_constant(problem.objective)[0], problem.constraints)
        self.model, self.whole = Model(self.problem), np.array(problem.integers)
        self._most, self._work, self._tried = most, work, [x]
        self.cover = contract(self.model, self.model.box, -inf)
        self._root = self.cover[:, :, 0] if self.cover.size else self.model.box
        self.gauge = Gauge(self.model, x, self._root)
        self.lagrangian = lagrangian = self.gauge.lagrangian
        #: Whether a point was too blurred to be called a tie or not.
        self._doubtful = not self.cover.size
        self.peaks = [self.gauge.measured(self.gauge.tidied(x))]
        self._offer(self._polished(x, np.abs(x) / 100))
        first = self.peaks[0]
        first.zone = self.gauge.zone(first)
        curvature = lagrangian.curvature(first.multipliers, self._root)
        self._concave = curvature < ROUNDING / 10
        polyhedron = all(row.plain for row in lagrangian.rows) and lagrangian.linear[1:].all()
        #: Whether the optima are known to form a convex set.
        self.convex = self._concave and polyhedron
        isolated = first.zone is not None
        if curvature < -SMALL or (isolated and (self.convex or self._is_convex_in_some_form(first))):
            self.cover = self.cover[:, :, :0]
        self._weights = relative_widths(self.cover, self._sizes)

    def _is_convex_in_some_form(self, peak: Peak) -> bool:
        """Then a path of optima would join `peak` to any other, and it would have no zone.

        The solver's rules take an equality as an inequality, which keeps the zone only if it has a price.
        """
        found, equalities = peak.multipliers, self.lagrangian.sides == 0
        if isinstance(found, str) or not (found.settled.all() and found.values[equalities].all()):
            return False
        point = stationary_point(self.model, peak.x)
        return bool(point and is_optimal(self.model, point))

    @property
    def complete(self) -> bool:
        return not (self.cover.size or self._doubtful) and len(self.peaks) <= self._most

    @property
    def _least(self) -> float:
        return nextafter(max(peak.low for peak in self.peaks), -inf)

    @property
    def _sizes(self) -> Array:
        return self.gauge.sizes(self.peaks[0].x)

    def run(self, pause: Callable[[], None]) -> None:
        rounds = 0
        while 0 < self.cover.shape[2] < MOST_WAITING and self._work > 0 and len(self.peaks) <= self._most:
            pause()
            if rounds in FAR_ROUNDS and np.isinf(self.cover).any():
                self._cut_off_far(16 * 4.0**rounds)
            self._round(POLISHES if rounds and not self.whole.all() else 0)
            rounds += 1

    def seems_continuous(self) -> bool:
        """Whether halving the way between two near peaks leads to yet another, again and again."""

        def distance(a: Array, b: Array) -> float:
            return float(np.abs((a - b) / self.gauge.sizes(a)).max())

        loose = [peak.x for peak in self.peaks if peak.zone is None]
        pairs = [(a, b) for a, b in combinations(loose, 2) if (a == b)[self.whole].all()]
        if not pairs:
            return False
        a, b = min(pairs, key=lambda pair: distance(*pair))
        for _ in range(HALVINGS):
            x = self._polished(a / 2 + b / 2, np.abs(a - b))
            if x is None or not 0.2 < distance(a, x) / distance(a, b) < 0.9:
                return False
            if self.gauge.measured(x).high < self._least:
                return False
            b = x
        return True

    def _round(self, polishes: int) -> None:
        """Split the newest boxes, so that few wait."""
        model, taken = self.model, slice(-MOST_BOXES, None)
        boxes = split(self.cover[:, :, taken], self._weights[:, taken], self.whole, FEWEST_BOXES)
        self._keep(slice(-MOST_BOXES))
        self._work -= (model.cost + 30) * (OVERHEAD + boxes.shape[2])
        boxes = contract(model, boxes, self._least)
        if boxes.size:
            middles = centres(boxes, self.whole)
            relaxation = relax(model, model.enclose(boxes), middles)
            weights = split_weights(model, boxes, relaxation, relative_widths(boxes, self._sizes))
            kept = (relaxation.upper >= self._least) & ~useless_beside_zero(model, boxes, self._least)
            boxes, weights, middles = boxes[:, :, kept], weights[:, kept], middles[:, kept]
            self._try(np.hstack([roundest(boxes, middles), middles]))
            for _ in range(polishes if boxes.size else 0):
                self._explore(boxes, middles)
            kept = (boxes[0] < boxes[1]).any(axis=0) | ~self.whole.all()
            self.cover = np.concatenate([self.cover, boxes[:, :, kept]], axis=2)
            self._weights = np.concatenate([self._weights, weights[:, kept]], axis=1)
        self._keep(self._outside(self.cover, self._closed))

    def _keep(self, kept: Array | slice) -> None:
        self.cover, self._weights = self.cover[:, :, kept], self._weights[:, kept]

    def _cut_off_far(self, radius: float) -> None:
        """Rule out what lies beyond `radius` times the size of the problem, if that can be done."""
        box = narrowed_by_monomials(self.model, self._root, self._least)
        radius *= min(1e100, np.abs([*box[np.isfinite(box)], *self.peaks[0].x]).max(initial=4.0))
        useless, work = is_useless_beyond(self.model, box, radius, self._least)
        self._work -= work
        box = np.where(np.isinf(box) & useless, np.sign(box) * radius, box)
        self.cover = within(self.cover, box, self.whole)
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
            if len(self.peaks) <= self._most and not any((x == peak.x).all() for peak in self.peaks):
                self._offer(x if self.whole.all() else self._polished(x, np.zeros(len(x))))

    def _explore(self, boxes: Array, middles: Array) -> None:
        """Polish from the box that lies farthest from all that has been tried."""
        widths, sizes = boxes[1] - boxes[0], self._sizes[:, None]
        apart = np.abs(np.array(self._tried[-REMEMBERED:])[:, :, None] - middles)
        distances = np.fmax((apart - 3 * widths) / sizes, 0.0).max(axis=1).min(axis=0)
        distances /= 1 + (np.abs(middles) / sizes).max(axis=0) ** 2  # those near the first show best
        distances *= self._outside(boxes, self._claimed)
        if distances[far := distances.argmax()] > 0 and self._work > 0:
            self._tried.append(middles[:, far])
            self._offer(self._polished(middles[:, far], widths[:, far]))

    def _polished(self, start: Array, widths: Array) -> Array | None:
        """The top of the hill on which `start` lies; with no `widths`, `start` itself if it is in S."""
        if self.whole.all():
            return None
        polisher = Polisher(self.model, start)
        found = polisher.polished(widths) if widths.any() else polisher.restored(polisher.start, 0)
        self._work -= (polisher.calls + 15) * (len(self.lagrangian.order) + 30) * OVERHEAD // 40
        return self.gauge.tidied(found.x) if found else None

    def _offer(self, x: Array | None) -> None:
        if x is None:
            return
        self._tried.append(x)
        self._work -= len(self.lagrangian.order) * OVERHEAD
        new = self.gauge.measured(x)
        if any(peak.low > new.high for peak in self.peaks) or not self.gauge.is_in_s(x):
            return
        if not self.gauge.is_sharp(new) or self._may_be_limit(new):
            self._doubtful |= bool(self.whole.all())
            return
        beaten = {peak for peak in self.peaks if new.beats(peak)}
        same = {peak for peak in self.peaks if (np.abs(x - peak.x) <= self._claimed(peak)).all()}
        level = [peak for peak in self.peaks if peak not in same and peak.high >= new.low]
        if not self.whole.all() and any(peak.beats(new) or peak in beaten for peak in level):
            self.peaks, self._work, self._doubtful = self.peaks[:1], 0, True  # floats make ties that are none
            return
        if any(peak.beats(new) for peak in self.peaks):
            return
        # Where f still has a slope, it only looks level to floats, as tanh x does.
        sloping = {peak for peak in (*self.peaks, new) if peak.multipliers == UNSETTLED}
        if beaten or not (new in sloping or same - sloping):
            self.peaks = [peak for peak in self.peaks if peak not in beaten | same | sloping] + [new]
            new.zone = self.gauge.zone(new)

    def _may_be_limit(self, peak: Peak) -> bool:
        """Whether f may only be close to a limit there: a term overflows, or it is far out with no zone."""
        values = self.model.graph.values(peak.x[:, None], self.model.score_order)
        far = (np.abs(peak.x) > FAR_OUT * self._sizes)[~self.whole].any()
        overflows = any(np.isinf(each).any() for each in values.values())
        return overflows or (far and self.gauge.zone(peak) is None)

    def _closed(self, peak: Peak) -> Array:
        """The radii within which no other optimum is left."""
        return self.gauge.within(peak.x, SAME) if peak.zone is None else peak.zone

    def _claimed(self, peak: Peak) -> Array:
        """The radii within which another tie would be this peak again."""
        if peak.zone is None:
            return self.gauge.near(peak.x, FAR_APART)
        return np.maximum(peak.zone, self.gauge.near(peak.x, APART))

    def _outside(self, boxes: Array, radii: Callable[[Peak], Array]) -> Array:
        """Which of `boxes` lie within the `radii` of no peak."""
        ends = np.array([around(peak.x, radii(peak)) for peak in self.peaks])[:, :, :, None]
        return ~((ends[:, 0] <= boxes[0]) & (boxes[1] <= ends[:, 1])).all(axis=1).any(axis=0)

    def prices(self) -> Iterator[Price]:
        """A price needs every optimum, since each may have multipliers of its own."""
        gauge, boxes = self.gauge, [self.cover]
        for peak in self.peaks:
            radii = gauge.near if isinstance(peak.multipliers, str) else gauge.within
            boxes.append(around(peak.x, radii(peak.x, 1e-8))[:, :, None])
        ends, continuous = self.lagrangian.enclosed(np.concatenate(boxes, axis=2))
        excess = self.lagrangian.sides[:, None, None] * ends[1:]
        never_binds = np.all(continuous[1:] & (excess.max(axis=1) < 0), axis=1)
        # Optima this close to a known one share its multipliers, to the digits that are shown.
        strays = self._outside(self.cover, lambda peak: gauge.within(peak.x, APART))
        fits = [peak.multipliers for peak in self.peaks if isinstance(peak.multipliers, Multipliers)]
        reasons = [peak.multipliers for peak in self.peaks if isinstance(peak.multipliers, str)]
        for position, row in enumerate(self.lagrangian.rows):
            values = [self.problem.sign * float(each.values[position]) + 0.0 for each in fits]
            if self.model.jumps and self._opens_jump(row, values):
                yield Price(reason="the optimum jumps as soon as this constraint is loosened")
            elif never_binds[position]:
                yield Price(0.0)
            elif reasons:
                yield Price(reason=reasons[0])
            elif not all(each.settled[position] for each in fits):
                yield Price(reason="the optimum is degenerate, and more than one multiplier fits it")
            elif np.ptp(values) > SMALL * np.abs(values).max():
                spread = f"{number(min(values))} and {number(max(values))}"
                yield Price(reason=f"the optima that tie have different multipliers, such as {spread}")
            elif self._concave or not strays.any():
                yield Price(short(values[0]))
            else:
                here = f"the multiplier here is {number(values[0])}"
                yield Price(reason=f"{here}, but an optimum with another has not been ruled out")

    def _opens_jump(self, row: Comparison, slopes: list[float]) -> bool:
        """Whether a slightly looser row gains far more than its slope, as x < 2 does for floor(x)."""
        step = 1e-8 * float(abs(constant_term(row.left) - constant_term(row.right)) or 1)
        looser = row._replace(right=Apply("+", (row.right, signed_number(row.side * step))))
        conditions = conditions_of(self.problem.constraints)
        changed = [looser.node if each == row.node else each for each in conditions]
        after = brief_solution(variant(self.problem, self.model.objective, changed))
        if after.value is None:
            return after.status == "unbounded"
        gain = self.problem.sign * after.value - max(peak.high for peak in self.peaks)
        return gain > 10 * step * max(map(abs, slopes), default=0.0) + 1e-5 * self.model.typical
