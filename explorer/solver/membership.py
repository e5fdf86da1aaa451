"""Whether a point is in S, with no tolerance, and what f really is there."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import compress
from math import inf, pi
from typing import NamedTuple

import numpy as np

from explorer.problem.logic import difference, sides
from explorer.problem.operators import Array
from explorer.solver import intervals as iv
from explorer.solver.enclosure import Enclosure
from explorer.solver.graph import Comparison
from explorer.solver.linear import as_form
from explorer.solver.model import Model
from explorer.solver.pivoting import rank
from explorer.solver.precise import PI, OutOfRange, Point, Precise, Undefined
from explorer.solver.primitives import CONTINUOUS, DEFINED

BESIDE = 1e-9  # how far a true solution may be from a point, against each coordinate's size
DEPENDENT = 1e-7  # the share of a row that must be left once the earlier ones are taken out of it
VAST = Decimal("1e99999")  # past this, sums of scores could overflow even as decimals


class Candidate(NamedTuple):
    """A point of S and its score, sign · f."""

    x: Array
    score: float
    #: The score in long decimals, and how far that may be from the score at a true point of S.
    precise: Decimal = Decimal(0)
    error: Decimal = Decimal(0)
    #: How far rounding may move the score when it is worked out in floats.
    noise: float = 0.0

    def beats(self, other: "Candidate") -> bool:
        """Beyond doubt."""
        return self.precise.compare(other.precise) > 0 and self.lead(other) > self.error + other.error

    def lead(self, other: "Candidate") -> Decimal:
        return Precise.WIDE.subtract(self.precise, other.precise)


def examined(model: Model, x: Point | Array) -> Candidate | None:
    """None unless `x` is shown to be in S, or beside a point of S, and f has a value there."""
    if (key := tuple(x)) not in model.examined:
        try:
            model.examined[key] = decided(model, x)
        except OutOfRange:
            model.examined[key] = None
    return model.examined[key]


def decided(model: Model, x: Point | Array) -> Candidate | None:
    """As `examined`, but it raises `OutOfRange` where not even decimals can tell."""
    problem, floats = model.problem, np.array(x, float) + 0.0
    if not np.isfinite(floats).all() or any(n % 1 for n in compress(x, problem.integers)):
        return None
    precise = Precise(problem.variables, [model.exact_ends.get(pair, pair[1]) for pair in enumerate(x)])
    if not all(map(precise.holds, problem.bounds.simple)):
        return None
    try:
        inside = all(map(precise.holds, problem.bounds.remaining))
    except OutOfRange:
        if model.whole.all():
            raise
        inside = False
    change = 0.0 if inside else _change_on_entering(model, floats)
    if not change < inf:
        return _at_closed_form(model, floats) if not any(isinstance(each, Decimal) for each in x) else None
    try:
        value, size = precise.value(model.objective)
    except Undefined:
        return None
    if max(value.copy_abs(), size) > VAST:
        raise OutOfRange
    score = value if problem.sign > 0 else value.copy_negate()
    error = Precise.WIDE.fma(precise.rounding, size, Decimal(change))
    return Candidate(floats, float(score) + 0.0, score, error, iv.ULP * float(size))


def _at_closed_form(model: Model, x: Array) -> Candidate | None:
    """Where constraints only touch, as in cos 3x ≤ −1, no sign changes. But the point may be −π/3 exactly."""
    if model.whole.all():
        return None
    context, forms = Precise(model.problem.variables, x.tolist()).context, []
    for value in x.tolist():
        guesses = [Decimal(repr(value))]
        for number, inverse in (
            (value, context.plus),
            (value / pi, partial(context.multiply, PI)),
            (value * value, lambda square, sign=value: context.sqrt(square).copy_sign(Decimal(sign))),
        ):
            ratio = Fraction(number).limit_denominator(100) if 1e-3 < abs(number) < 1e3 else 0
            if ratio and abs(ratio / number - 1) < 1e-7:
                guesses.append(inverse(context.divide(ratio.numerator, ratio.denominator)))
        forms.append(guesses[:2][-1])
    return decided(model, forms) if forms != [Decimal(repr(each)) for each in x.tolist()] else None


def _change_on_entering(model: Model, x: Array) -> float:
    """How much f may change on the way to a point of S beside `x`, or ∞ if there may be none.

    A small residual shows nothing. The constraints that do not clearly hold must have a common root.
    """
    if model.whole.all():
        return inf
    room = np.minimum(x - model.box[0], model.box[1] - x) / 2
    radii = np.minimum(BESIDE * np.where(x, np.abs(x), 1e-3 * model.units), room)
    radii *= ~model.whole & model.supports[1:].any(axis=0)
    enclosure = beside(model, x, radii, model.gradient_order)
    at_x = model.table(enclosure.ranges, model.outputs, 2, 2)[:, :, 0]
    slopes = model.slopes(enclosure.ranges, 2, 2)[..., 1]
    steepness = np.where(radii > 0, np.abs(slopes).max(axis=2), 0.0)
    decorations = model.table(enclosure.decorations, model.outputs, 2)[:, 1]
    kept = model.nearest_case(at_x.mean(axis=1))
    moving = [each for each in kept if radii[model.supports[model.output_of[each]]].any()]
    precise = Precise(model.problem.variables, x.tolist())
    if not all(precise.holds(model.graph.sources[each]) for each in kept if each not in moving):
        return inf
    if any(decorations[model.output_of[each]] > CONTINUOUS for each in moving) or decorations[0] > DEFINED:
        return inf

    def in_doubt(comparison: Comparison, distances: Array) -> bool:
        output = model.output_of[comparison]
        low, high = at_x[output] + iv.OUT[:, 0] * (steepness[output] @ distances)
        return comparison.relation == "=" or not (high < 0 or (comparison.relation == "!=" and low > 0))

    solved: list[Comparison] = []
    distances: Array | None = np.zeros(len(x))
    while distances is not None:
        more = [each for each in moving if each not in solved and in_doubt(each, distances)]
        if not more:
            if decorations[0] == CONTINUOUS:
                return float(steepness[0] @ distances)
            return float(np.ptp(enclosure.ranges[model.score][:, -1]))
        solved += more
        outputs = np.array([model.output_of[each] for each in solved])
        basis = independent(np.where(radii > 0, slopes[outputs].mean(axis=2) * radii, 0.0))
        if any(each.strict for each in more) or not _follow(model, solved, basis):
            break
        distances = distance_to_root(np.abs(at_x[outputs[basis]]).max(axis=1), slopes[outputs[basis]], radii)
    return inf


def beside(model: Model, x: Array, radii: Array, order: Sequence[int]) -> Enclosure:
    """Over two boxes: `x` itself, and all that is within `radii` of it."""
    boxes = np.stack([np.array([x, x]), np.array([x - radii, x + radii])], axis=2)
    return model.enclose(boxes).extend(order, decorated=False)


def _follow(model: Model, solved: list[Comparison], basis: list[int]) -> bool:
    """Whether the equations outside `basis` follow exactly from those in it, as a table's last sum does."""
    if len(basis) == len(solved):
        return True
    forms, chosen = [], []
    for position, comparison in enumerate(solved):
        if form := as_form(difference(*sides(model.graph.sources[comparison])[::2]), model.problem.variables):
            forms.append(form)
            if position in basis:
                chosen.append(form)
        elif position not in basis and not any({*solved[n][::2]} == {*comparison[::2]} for n in basis):
            return False
    return bool(basis) and rank(forms) == rank(chosen)


def distance_to_root(residuals: Array, slopes: Array, radii: Array) -> Array | None:
    """How far, in each unknown, a root is from the point at most. None if there may be none within `radii`.

    `residuals` bound the equations' sizes at the point. `slopes`, by equation, unknown and end, hold their
    derivatives throughout the radii. This is Krawczyk's test: if C is near their inverse, u ↦ u − g(x + C u)
    maps a box into itself, and by Brouwer's theorem it has a fixed point there.
    """
    slopes = np.where(radii[:, None] > 0, slopes * radii[:, None], 0.0)
    lengths = np.abs(slopes).max(axis=(1, 2))
    slopes, residuals = slopes / lengths[:, None, None], residuals / lengths
    if not (np.isfinite(slopes).all() and np.isfinite(residuals).all()):
        return None
    middle = slopes.mean(axis=2)
    inverse = np.linalg.pinv(middle)
    spread = slopes[:, :, 1] - middle + (len(radii) + 8) * iv.ULP * np.abs(middle)
    stray = np.abs(np.eye(len(middle)) - middle @ inverse) + spread @ np.abs(inverse)
    box = 2 * residuals + iv.TINY
    for _ in range(3):
        box = 2 * (residuals + stray @ box) + iv.TINY
    shares = np.abs(inverse) @ box
    return shares * radii if (residuals + stray @ box < box).all() and (shares < 1).all() else None


def independent(rows: Array) -> list[int]:
    """The positions of the rows that are not combinations of earlier ones."""
    kept, basis = [], np.empty((0, rows.shape[1]))
    for position, row in enumerate(rows):
        row = row / np.abs(row).max(initial=0.0)
        rest = row - (basis @ row) @ basis
        if (length := np.sqrt(rest @ rest)) > DEPENDENT:
            kept.append(position)
            basis = np.vstack([basis, rest / length])
    return kept
