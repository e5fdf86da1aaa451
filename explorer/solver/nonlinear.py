"""A typed problem that has no exact method: a proof by convexity, or else branch and bound."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from math import floor, inf, log10, nextafter

import numpy as np

from explorer.problem import numerals
from explorer.problem.compiled import CompiledProblem
from explorer.problem.operators import Array
from explorer.problem.tree import Compare, Number, Variable, signed_number
from explorer.solver.algebra import logarithm_of
from explorer.solver.attainment import Approach, approach, possible_maxima
from explorer.solver.boxes import OVERHEAD, centres, roundest
from explorer.solver.branching import BranchAndBound
from explorer.solver.check import APPROACHED, NOISES, OVERFLOW, SMALLEST, UNDERFLOW, checked
from explorer.solver.convexity import is_optimal
from explorer.solver.curves import is_unbounded
from explorer.solver.exact import exact_claim
from explorer.solver.far import is_useless_beyond
from explorer.solver.membership import Candidate, examined
from explorer.solver.model import Model
from explorer.solver.polish import Polisher
from explorer.solver.precise import Precise
from explorer.solver.sampling import evolve
from explorer.solver.scales import period_of
from explorer.solver.solution import DIGITS, Claim, Solution, digits_for
from explorer.solver.stationary import Stationary, stationary_point

#: After this much work it looks at what it has: whether f has no bound, or only approaches it.
DOUBTING_WORK = 600_000
MOST_TIES = 4  # points that are tried for one that attains a limit
UNDECIDED = "Whether any point attains it is not known."
MOST_TIDIED = 16  # coordinates that are rounded one by one


def solve_nonlinear(problem: CompiledProblem, effort: int, report: Callable[[float], None]) -> Solution:
    model = Model.prepared(problem)
    if period := tuple(_one_period(model)):
        model = Model.prepared(problem, period)
    return checked(model, _claim(model, effort, report))


def _one_period(model: Model) -> Iterator[Compare]:
    """Bounds that keep each periodic variable to a little over one period, as near 0 as may be."""
    if not model.uses(["sin", "cos", "tan"]):
        return
    for name, whole, (low, high) in zip(model.problem.variables, model.whole, model.box.T, strict=True):
        if not whole and (period := period_of(model.problem, name)) and high - low > 1.1 * period:
            start = max(low, min(-0.51 * period, high - 1.02 * period))
            yield Compare(((Variable(name),), (signed_number(start),)), (">=",))
            yield Compare(((Variable(name),), (signed_number(start + 1.02 * period),)), ("<=",))


class Finding:
    """What a look at a good point shows, without any search."""

    def __init__(self, model: Model, start: Candidate) -> None:
        self.model, self.best = model, start
        self.point = stationary_point(model, start.x)
        refined = self.point and examined(model, np.clip(self.point.x, *model.inner_box))
        if refined and not start.beats(refined):
            self.best = refined
        if self.point and not np.allclose(self.point.x, self.best.x, 0, 1e-7 * model.sizes(start.x)):
            self.point = None
        # One that is worse than the start may be across a jump or an edge from it.
        self.clear = bool(self.point and self.point.clear and self.best is refined)
        self.best = _simplest(model, self.best, self.point)
        self.is_optimal = bool(self.point and is_optimal(model, self.point))

    def approach(self) -> Approach | None:
        return approach(self.model, self.best, stationary=self.clear)

    def attains(self, limit: float) -> bool:
        """Whether the point is as good as `limit`, and not itself on the way to it."""
        best = self.best
        rounding = best.error + Decimal(NOISES * best.noise)
        return Precise.WIDE.add(best.precise, rounding) >= limit and not (rounding and self.approach())

    def claim(self, bound: float) -> Claim:
        """That the point attains the optimum."""
        x, whole = self.best.x.tolist(), self.model.whole.all()
        doubt = APPROACHED if self._is_adrift() and bound < inf else ""
        return Claim(x, bound, exhaustive=not whole, digits=self._digits, clear=self.clear, doubt=doubt)

    def _is_adrift(self) -> bool:
        """Whether the point is far out on an open side, where it may only come near a limit."""
        model, best = self.model, self.best
        outward = np.isinf(np.where(best.x > 0, *model.box[::-1])) & ~model.whole
        reach = np.where(outward, np.abs(best.x) / model.units, 0.0).max()
        if reach > 30 and model.uses(["sin", "cos"]):  # sin x + sin √2x has peaks ever nearer to 2
            ends = np.where(np.isinf(model.box), 0.0, np.abs(model.box)).max(axis=0)
            radius, least = 16 * np.maximum(model.sizes(best.x), ends), best.score + 4 * NOISES * best.noise
            return not is_useless_beyond(model, model.box, radius, least)[0]
        tiny = 0 < best.precise.copy_abs() < 1e-100 * model.typical
        return bool(reach > (0 if tiny else 1e9)) and not (self.point and self.point.shown)

    @property
    def _digits(self) -> list[int]:
        """Along a kink, a value that is right to 10⁻⁸ places the peak to only 10⁻⁴."""
        x = np.abs(self.best.x)
        if self.point:
            blurs = self.point.distances / np.where(x, x, inf)
            known = [max(2, floor(-log10(max(1e-12, blur)))) for blur in np.fmin(blurs, 1.0)]
            return list(map(min, known, map(digits_for, x)))
        kinked = len(x) > 1 and self.model.uses(["abs", "min", "max", "if"])
        return [4 if kinked and float(f"{each:.6g}") != each else DIGITS for each in x]


def _claim(model: Model, effort: int, report: Callable[[float], None]) -> Claim:
    first = None
    if not model.whole.any() and (model.box[0] <= model.box[1]).all():
        first = Polisher(model, model.start).polished(model.units)
    finding = first and Finding(model, first)
    if finding and finding.is_optimal:
        return _convex_claim(finding)
    search, points, nearing = BranchAndBound(model), list[Array](), None
    search.offer(finding.best if finding else None, polished=True)

    def pause() -> None:
        report(min(1.0, search.work / effort))

    looked_at = None
    for work in (min(DOUBTING_WORK, effort // 2), effort // 10, effort, effort):
        if search.work >= effort and not search.is_closed:
            _sample(search, effort, pause)
        search.run(work, pause)
        if search.is_closed:
            search.run(min(effort, search.work + DOUBTING_WORK), pause)
        if not search.incumbent:
            continue
        size = np.clip(abs(search.score), model.typical, 1e3 * model.typical)
        if search.bound - search.score > 1e9 * size:
            points.append(search.incumbent.x)
            if is_unbounded(model, points):
                return Claim(points[0].tolist(), unbounded=True)
        if search.incumbent is not looked_at:
            search.polish_incumbent()
            if not finding or search.incumbent is not finding.best:
                finding = Finding(model, search.incumbent)
            if finding.is_optimal:
                return _convex_claim(finding)
            nearing = finding.approach()
            search.offer(nearing.best if nearing else finding.best, polished=True)
            search.aim_for(nearing and nearing.limit)
            looked_at = search.incumbent
        score = search.incumbent.precise  # next to nothing, though not 0, is all that floats can say
        tiny = score.copy_abs() < SMALLEST and abs(search.bound) < SMALLEST
        if tiny and not nearing and (score or not search.is_closed):
            return _by_logarithm(model, search.incumbent, effort, report)
        if search.is_closed or not search.waiting:
            break

    if not finding:
        if _is_empty(model, search.bound == -inf, effort, pause):
            return Claim(None, -inf)
        return Claim(None, search.bound if search.bound > -inf else inf)
    if nearing and search.is_closed:
        return _limit_claim(model, nearing, search.bound, pause)
    if nearing:
        return Claim(nearing.best.x.tolist(), search.bound, nearing.limit)
    if model.whole.all() and search.is_closed:
        return Claim(finding.best.x.tolist(), finding.best.precise)
    if search.overflows and np.isfinite(model.box).all():  # on an open side f may have no bound at all
        return finding.claim(search.bound)._replace(doubt=OVERFLOW)
    return finding.claim(search.bound)


def _convex_claim(finding: Finding) -> Claim:
    """If a strict constraint has a multiplier, it binds at every optimum, and so none is in S."""
    assert finding.point
    upper, on_edge = finding.point.upper, finding.point.on_open_edge
    if not (nearing := finding.approach()):
        return finding.claim(upper)._replace(limit=upper if on_edge else None)
    if on_edge:
        return Claim(nearing.best.x.tolist(), upper, nearing.limit)
    return _limit_claim(finding.model, nearing, upper, lambda: None)


def _sample(search: BranchAndBound, effort: int, pause: Callable[[], None]) -> None:
    """Where the boxes have not closed in, chance may find a better point."""
    model = search.model
    tries = 8 * effort // (OVERHEAD * (model.cost // 10 + 10))
    if (x := evolve(model.problem, min(tries, 50_000), pause)) is not None:
        search.polish(x, np.abs(x) / 100)


def _is_empty(model: Model, searched: bool, effort: int, pause: Callable[[], None]) -> bool:
    """Whether S has no point. If it was `searched` to the end, it has none at which f is defined."""
    problem = replace(model.problem, objective=Number(0.0))
    if (claim := exact_claim(problem, effort // 10, False, pause)) and claim.bound == -inf:
        return True
    search = BranchAndBound(Model(problem))
    search.run(effort // 4 if searched else 0, pause)
    return search.bound == -inf


def _by_logarithm(model: Model, best: Candidate, effort: int, report: Callable[[float], None]) -> Claim:
    """A likelihood that underflows still has a best point, which its logarithm shows."""
    logarithm, sign = logarithm_of(model.objective), -1 if best.precise < 0 else 1
    x = _claim(Model.prepared(replace(model.problem, objective=logarithm, sign=sign)), effort // 4, report).x
    found = x and examined(model, x)
    return Claim((found if found and found.beats(best) else best).x.tolist(), doubt=UNDERFLOW)


def _limit_claim(model: Model, nearing: Approach, bound: float, pause: Callable[[], None]) -> Claim:
    """The limit is approached. Is it attained too, as it is at 1 for x²(x − 1)² on x > 0?"""
    best, limit = nearing
    claim = Claim(best.x.tolist(), bound, limit)
    least = nextafter(best.score - NOISES * best.noise - float(best.error), -inf)
    if not (boxes := possible_maxima(model, least, pause)).size:
        return claim
    starts, tried = roundest(boxes, centres(boxes, model.whole, model.units)).T, [best.x]
    for n in np.argsort(np.abs(starts / model.units).max(axis=1), kind="stable"):
        sizes = model.sizes(start := starts[n])
        widths = np.minimum(boxes[1, :, n] - boxes[0, :, n], sizes)
        if len(tried) > MOST_TIES or (np.abs(start - tried) <= 2 * widths + 1e-3 * sizes).all(axis=1).any():
            continue
        tried.append(start)
        search = BranchAndBound(model)
        search.offer(examined(model, start))
        search.polish(start, widths)
        if search.incumbent and (finding := Finding(model, search.incumbent)).attains(limit):
            search.offer(finding.best)
            search.run(DOUBTING_WORK, pause)  # for a bound that is as fine as f's scale is there
            return finding.claim(min(bound, search.bound))
    if np.isinf(boxes).any() and model.uses(["sin", "cos"]):  # a later wave may well attain it
        return claim._replace(doubt=APPROACHED)
    return claim._replace(caveat=UNDECIDED)


def _simplest(model: Model, best: Candidate, point: Stationary | None) -> Candidate:
    """350 for 349.99999999999994 and 0 for noise, where that is in S and as good; and 1 for −1."""

    def rounded(reach: Array) -> Array:
        ends = zip((best.x - reach).tolist(), (best.x + reach).tolist(), strict=True)
        return np.where(model.whole, best.x, [numerals.simplest(low, high) for low, high in ends])

    if point and point.shown:
        best = _moved(model, best, rounded(4 * point.distances), best.noise)
    elif not model.whole.all():
        for share in (1e-2, 1e-4, 1e-7, 1e-12):
            best = _moved(model, best, rounded(share * model.sizes(best.x)))
    if not (point and point.shown) or model.whole.any():
        if model.open_ends.any():  # where 0 is left out, a place well inside is next best
            best = _moved(model, best, np.where(model.open_ends.any(axis=0), model.start, best.x))
        best = _moved(model, best, np.zeros(len(best.x)))
    return _moved(model, best, np.abs(best.x)) if (best.x <= 0).all() else best


def _moved(model: Model, best: Candidate, x: Array, loss: float = 0.0) -> Candidate:
    """To `x`, or else in those coordinates in which that costs no more than `loss`."""
    changed = np.flatnonzero(x != best.x)
    for group in [changed, *changed[:, None]] if 1 < len(changed) <= MOST_TIDIED else [changed]:
        trial = best.x.copy()
        trial[group] = x[group]
        if (trial != best.x).any() and (found := examined(model, trial)):
            sure = found.error <= 4 * best.error + Decimal(4 * found.noise)
            best = found if sure and (best.lead(found) <= loss or not best.beats(found)) else best
    return best
