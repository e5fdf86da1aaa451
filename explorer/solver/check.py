"""The one check that a result passes before it gets a status, whatever method it came from.

It asks whether the point is in S, whether its value is real or rounding, whether the gap has closed at the
problem's own scale, and whether the optimum is attained. It uses no search, and no absolute tolerance.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import inf, isclose, isfinite
from typing import Any, NamedTuple

import numpy as np

from explorer.problem import numerals
from explorer.problem.operators import Array
from explorer.solver.enclosure import Enclosure
from explorer.solver.graph import Vertex, comparisons
from explorer.solver.intervals import HUGE, TINY, ULP
from explorer.solver.membership import Candidate, examined
from explorer.solver.model import Model
from explorer.solver.precise import OutOfRange, Precise, Undefined
from explorer.solver.primitives import POLES, PRIMITIVES, STEPS
from explorer.solver.solution import GAP, Claim, Solution, Status, without_point

#: An enclosure is this many times wider than the rounding of one evaluation, at most.
NOISES = 100
BESIDE = 1e-5  # how near an edge counts as beside it, against a size
SMALLEST = Decimal("1e-290")  # below this a float starts to lose digits on the way
UNDERFLOW = "f is too small for floating point there. Optimise its logarithm instead."
OVERFLOW = "f is too large for floating point. Optimise its logarithm instead."
FLAT = "f varies too little there for floating point to tell."
APPROACHED = "It may only be approached."


class Allowance(NamedTuple):
    """The gap at which a search may stop, and the largest that is a proof."""

    aim: float
    most: float


def checked(model: Model, claim: Claim) -> Solution:
    problem, sign = model.problem, model.problem.sign
    if claim.bound == -inf and claim.x is None:
        return without_point(problem, "infeasible", -inf)
    wide = Precise.WIDE
    bound = wide.divide(*claim.bound.as_integer_ratio()) if -inf < claim.bound < inf else Decimal(inf)
    best = None if claim.x is None else examined(model, claim.x)
    if best and claim.unbounded:
        return replace(without_point(problem, "unbounded", inf), witness=_plain(model, best.x))
    if not best or not isfinite(best.score + float(model.offset)):
        unknown = without_point(problem, "unknown", max(-HUGE, float(wide.add(bound, model.offset))))
        return replace(unknown, reason=OVERFLOW) if best or claim.bound == -HUGE else unknown

    gap = float(wide.subtract(bound, best.precise))
    value = wide.add(best.precise, model.offset)
    closed, reason = _closed(model, claim, best, gap)
    blur = min(best.error, Decimal(best.noise))
    if closed:
        blur = max(best.error, Decimal(min(4 * best.noise, abs(gap))))
    if value.copy_abs() <= blur:
        value = Decimal(0)  # it is only rounding
    if value and value.copy_abs() < SMALLEST:
        closed, reason = False, UNDERFLOW
    attained, score = claim.limit is None, float(value)
    upper = max(score, float(wide.add(bound, model.offset))) if closed or gap >= 0 else inf
    if closed and not attained:
        reached = float(claim.limit or 0) + float(model.offset)
        upper = upper if isinstance(claim.bound, Fraction) else numerals.simplest(min(reached, upper), upper)
    elif not model.whole.all():
        upper += 4 * ULP * abs(upper)  # f's floats may pass its real values
    status: Status = "proven" if closed else "found"
    f, x = sign * score + 0.0, _plain(model, best.x)
    solution = Solution(status, f, x, sign * upper + 0.0, attained, problem.variables, sign)
    return replace(solution, reason=reason or (claim.caveat if closed else ""), digits=claim.digits)


def _closed(model: Model, claim: Claim, best: Candidate, gap: float) -> tuple[bool, str]:
    """Whether the claim is a proof, and if not, what there is to say of that."""
    if claim.doubt or not isfinite(gap):
        return False, claim.doubt
    if not isinstance(claim.bound, float):  # exact arithmetic leaves no gap, unless on the way to a limit
        if claim.limit is not None and gap >= 0:
            return gap <= GAP * abs(float(claim.bound)) or not claim.bound, ""
        if abs(gap) + float(best.error) <= 1e-20 * best.noise or claim.bound == best.precise:
            return claim.exhaustive, ""
    if claim.limit is None and not claim.clear and is_beside_edge(model, best.x):
        return False, APPROACHED
    most = allowance(model, best, None if claim.limit is None else float(claim.limit)).most
    if abs(gap) + float(best.error) <= most + 1e-20 * best.noise:
        # Where f levels out, the gap closes before the edge.
        if claim.limit is None and not claim.clear and _is_beaten(model, best, _ways_to_edges(model, best.x)):
            return False, APPROACHED
        # A value of 0 has no size against which a gap is small: x² ≤ 10⁻³²⁰ lets x rise to 10⁻¹⁶⁰.
        steps = TINY * np.eye(len(best.x))[(best.x == 0) & ~model.whole & (best.precise == 0)]
        return claim.exhaustive and not _is_beaten(model, best, [*best.x + steps, *best.x - steps]), ""
    if claim.limit is not None:
        return False, APPROACHED
    return False, FLAT if 0 <= gap <= 4 * NOISES * best.noise else ""


def _is_beaten(model: Model, best: Candidate, points: Iterable[Array]) -> bool:
    return any((found := examined(model, x)) and found.beats(best) for x in points)


def allowance(model: Model, best: Candidate, limit: float | None = None) -> Allowance:
    """A gap must be small against f, with its constant and without, and against how much f varies nearby.

    Where f is 0, it must be no more than f changes as the point moves in its fifth digit.
    """
    noise, offset = NOISES * best.noise, float(model.offset)
    if limit is not None:  # it may be anywhere, so a limit of 0 is measured by f's natural size
        values = limit, limit + offset if abs(limit + offset) > 1e-9 * abs(offset) else 0.0
        most = min(GAP * abs(each) or GAP / 10 * model.typical for each in values)
        return Allowance(most / 10, most)
    wide, near, slight, least = _variations(model, best.x, np.array([0.25, 0.03, 1e-5, 1e-10]))
    variation = max(wide, near)
    if variation <= noise and _is_level(model, best):
        return Allowance(noise, 4 * noise)
    least, values = min(least, 1e-9 * variation), (best.score, best.score + offset)
    gaps = (slight if abs(each) <= least + noise else GAP * abs(each) for each in values)
    most = min(max(min(gaps), 4 * noise), GAP * variation)
    aim = max(GAP / 10 * min(variation, *map(abs, values)), least)
    return Allowance(max(min(aim, most / 2), noise), most)


def _neighbours(model: Model, x: Array, steps: Array) -> Array:
    """By variable, step and direction. The directions are the axes and two diagonals, either way."""
    ways = np.column_stack([np.eye(len(x)), np.ones(len(x)), (-1.0) ** np.arange(len(x))])
    sizes = np.where(x, np.abs(x), model.units)
    small = sizes < 1e-3 * model.units
    if small.any() and examined(model, np.where(small, 0.0, x)):  # then they may only be rounded zeros
        sizes[small] = 1e-3 * model.units[small]
    moves = ways * sizes[:, None]
    return x[:, None, None] + steps[:, None] * np.hstack([moves, -moves])[:, None]


def _variations(model: Model, x: Array, steps: Array) -> list[float]:
    """The most by which f changes as the point moves by each share of its size."""
    points = np.column_stack([x, _neighbours(model, x, steps).reshape(len(x), -1)])
    scores = model.scores(points)
    changes = np.abs(scores[1:] - scores[0]).reshape(len(steps), -1)
    return np.where(np.isfinite(changes), changes, 0.0).max(axis=1).tolist()


def _is_level(model: Model, best: Candidate) -> bool:
    """Whether f is really constant around the point, and not only in floats."""
    for x in _neighbours(model, best.x, np.array([0.03]))[:, 0].T.tolist():
        precise = Precise(model.problem.variables, x)
        try:
            value = precise.value(model.objective).number
        except Undefined:
            continue
        except OutOfRange:
            return False
        change = Precise.WIDE.fma(value, -model.problem.sign, best.precise)
        if precise.absorbed or change.copy_abs() > Precise.WIDE.multiply(best.error, 4):
            return False
    return True


def is_beside_edge(model: Model, x: Array) -> bool:
    """A strict constraint, a pole or the open side of a jump: only there can a bounded optimum be missing.

    None counts on a plateau, where f rises to nothing.
    """
    sizes = model.sizes(x) * ~model.whole
    askew = sizes * np.linspace(1, 0.5, len(x))  # so as not to stay on an edge such as x = y
    nearby = model.tangents(x[:, None] + np.outer(askew, [-BESIDE, 0, BESIDE]))
    if model.whole.all() or not np.nan_to_num(nearby.slopes[0]).any():
        return False
    if any(abs(excess) < BESIDE * np.abs(normal) @ sizes < inf for excess, normal in _strict(model, x)):
        return True
    if not (model.jumps or model.uses(POLES)):
        return False
    box = np.clip([x - BESIDE * sizes, x + BESIDE * sizes], *model.box)
    around, values = model.enclose(box), model.graph.values(x, model.order)
    real = (number for number in model.order if sizes[list(model.graph.support[number])].any())
    return any(_is_flawed(model.graph.vertices[number], around, values) for number in real)


def _ways_to_edges(model: Model, x: Array) -> Iterator[Array]:
    """Points that are nearer than `x` to a strict constraint."""
    for excess, normal in _strict(model, x):
        for way in (normal, *np.eye(len(x))[normal != 0]):
            yield x - 0.9 * excess * way / (way @ normal)


def _strict(model: Model, x: Array) -> list[tuple[float, Array]]:
    """For each strict constraint, a value that is 0 on its edge, and its gradient in the real variables."""
    _, values, slopes = model.tangents(x)
    outputs = [model.output_of[each] for each in model.nearest_case(values) if each.strict]
    bounds = [(x[n] - model.box[side, n], np.eye(len(x))[n]) for side, n in np.argwhere(model.open_ends)]
    return bounds + [(values[output], slopes[output] * ~model.whole) for output in outputs]


def _is_flawed(vertex: Vertex, around: Enclosure, values: dict[int, Any]) -> bool:
    """Whether it has a pole around the point, or a jump that takes the other side's value."""
    if vertex.name == "if":
        undecided = (n for n in comparisons(vertex.parameter) if around.truth(n).true & around.truth(n).false)
        return any(_is_open_side(values[a], relation, values[b]) for a, relation, b in undecided)
    rule = PRIMITIVES[vertex.name].decoration if vertex.arguments else None
    if not (rule and rule(*(around.ranges[each] for each in vertex.arguments), *vertex.extra).any()):
        return False
    if vertex.name not in ("mod", *STEPS):
        return vertex.name in POLES
    # floor(x) ends before its jump at 2.99999, but not at 3.00001. Steps are at whole numbers or at halves.
    step, place = PRIMITIVES[vertex.name].value, values[vertex.arguments[0]]
    if vertex.name == "mod":
        step, place = np.floor, place / values[vertex.arguments[1]]
    return bool(step(place) != step(np.rint(2 * place) / 2))


def _is_open_side(left: float, relation: str, right: float) -> bool:
    """Of left R right, whether the side that the point is on leaves out the edge."""
    if isclose(left, right, rel_tol=1e-12):
        return False
    return relation in ("=", "!=") or (relation == "<") == (left < right)


def _plain(model: Model, x: Array) -> tuple[float, ...]:
    """Of the floats around a point of S, one that the engine too takes to be in S."""
    if model.problem.bounds.remaining and not model.problem.contains(*x):
        steps = np.random.default_rng(0).integers(-2, 3, (64, len(x))) * ~model.whole
        nearby = x + steps * np.spacing(x) * (x % 1 != 0)
        if (inside := model.problem.contains(*nearby.T)).any():
            x = nearby[inside.argmax()]
    return tuple(x.tolist())
