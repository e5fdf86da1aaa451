"""Showing that f is unbounded: a curve that stays in S while the score grows past every limit.

Each coordinate is a + d·t^p for large t. With p = 1 that is a ray, and with p = −1 it closes in on a pole.
Floats pick the likely curves. Then polynomials in t are worked out exactly, and the rest by their growth.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import compress, islice, product
from typing import NamedTuple

import numpy as np

from explorer.problem.operators import TRUE, Array
from explorer.solver import growth
from explorer.solver import intervals as iv
from explorer.solver.boxes import FARTHEST
from explorer.solver.graph import Comparison, Junction, joined
from explorer.solver.growth import Growth, Growths
from explorer.solver.linear import Row, Vector, linear_rows
from explorer.solver.model import Model
from explorer.solver.polynomials import Polynomial, expansions, rounded
from explorer.solver.simplex import maximise

#: An equality's output, and a variable that leaves the curve in order to meet it.
Solved = tuple[int, int]

PROBES = np.array([1e1, 1e2, 1e3, 1e4, 1e5, 1e6])  # values of t at which floats sort the curves
STARTS = (10**4, 10**12)  # values of t from which a proof is tried
MOST_CURVES, MOST_PROOFS = 6_000, 12
T = -1  # the atom that stands for t, which is no vertex


class Curve(NamedTuple):
    base: Vector
    direction: Vector
    powers: tuple[int, ...]


def is_unbounded(model: Model, points: Sequence[Array]) -> bool:
    """`points` are good ones of S, from which to guess."""
    guesses = islice(_guesses(model, points), MOST_CURVES)
    curves = [each for each in guesses if max(map(abs, each.base + each.direction)) < FARTHEST]
    if not curves:
        return False
    base, direction, powers = (np.array(part, float).T[:, :, None] for part in zip(*curves, strict=True))
    probes = (base + direction * PROBES**powers).reshape(len(model.whole), -1)
    equalities = [n for each, n in model.output_of.items() if each.relation == "="]
    solvable = [(n, int(i)) for n in equalities[:1] for i in np.flatnonzero(model.supports[n] & ~model.whole)]
    ways = (None, *solvable[:4])
    return any(_proves(model, curves[n], solved) for solved in ways for n in _likely(model, probes, solved))


def _likely(model: Model, probes: Array, solved: Solved | None) -> Array:
    """A few of the curves on which the floats stay in S and grow."""
    if solved:
        (output, index), probes = solved, probes.copy()
        probes[index] = 0.0
        _, outputs, slopes = model.tangents(probes)
        probes[index] = -outputs[output] / slopes[output, index]
    values = model.graph.values(probes, model.order)
    scores = model.table(values, [model.score], probes.shape[1]).reshape(-1, len(PROBES))
    inside = ((model.box[0, :, None] <= probes) & (probes <= model.box[1, :, None])).all(axis=0)
    inside = (inside & model.nearly_holds(values, 1e-6, 1e-6)).reshape(scores.shape)
    gains = np.diff(scores[:, -3:], axis=1)
    growing = ((gains[:, 0] > 0) & (gains[:, 1] > gains[:, 0] / 2)) | (scores == np.inf).any(axis=1)
    likely = np.flatnonzero(growing & inside[:, -2:].all(axis=1))
    return likely[:: max(1, len(likely) // MOST_PROOFS)]


def _guesses(model: Model, points: Sequence[Array]) -> Iterator[Curve]:
    dimensions, whole = len(model.whole), model.whole.tolist()
    zero = (Fraction(0),) * dimensions
    units = [Fraction(f"{unit:.0e}") for unit in model.units]

    def simplified(x: Array, denominator: int) -> Vector:
        shares = zip(np.nan_to_num(x / model.units).tolist(), units, strict=True)
        return tuple(Fraction(share).limit_denominator(denominator) * unit for share, unit in shares)

    bases = [simplified(x, most) for x in points for most in (1, 1000)] + [zero]
    if dimensions <= 4:
        signs = np.array(list(product((0, 1, -1), repeat=dimensions))[1:])
    else:
        axes = np.ones(dimensions), *np.eye(dimensions)
        signs = np.array([way * axis for axis in axes for way in (1, -1)])
    corners = [simplified(each * model.units, 1) for each in signs]
    ways = [x / np.abs(x / model.units).max() for x in points if x.any()]
    rays = [simplified(way, most) for way in ways for most in (4, 30, 1000)]
    if dimensions <= 3 and model.comparisons and (rows := linear_rows(model.problem)):
        cone = [Row(row.terms, Fraction(0)) for row in rows]
        rays += [peak.x for way in corners if (peak := maximise(way, cone, 1))]
        sizes = (0, 10, 10**3, 10**6, None)
        bases += islice((peak.x for size in sizes if (peak := maximise(zero, rows, size))), 1)
    bases = [base for base in dict.fromkeys(bases) if not any(a % 1 for a in compress(base, whole))]
    for base, ray in product(bases, dict.fromkeys(corners + rays)):
        times = np.lcm.reduce([each.denominator for each in ray], dtype=object) if any(whole) else 1
        yield Curve(base, tuple(each * times for each in ray), (1,) * dimensions)
    patterns = product((1, -1, 2, -2), repeat=dimensions) if dimensions <= 3 else [(-1,) * dimensions]
    for powers in patterns:
        if 1 in powers and not any(whole):  # the curve of these powers through a good point
            for x in points:
                size = abs(x / model.units)[powers.index(1)]
                if np.isfinite((direction := x / size ** np.array(powers, float)) / model.units).all():
                    yield Curve(zero, simplified(direction, 1000), powers)
        starts = bases[::-1] if len(set(powers)) == 1 or dimensions < 3 else [zero]
        for base, corner in product(starts, corners):
            if not any(d and power < 0 for d, power in compress(zip(corner, powers, strict=True), whole)):
                yield Curve(base, corner, powers)


def _proves(model: Model, curve: Curve, solved: Solved | None) -> bool:
    """Whether, from some t on, the curve is in S and the score has no bound on it."""
    graph, bounds = model.graph, []
    for index, side, strict, value, _ in model.simple_bounds:
        less, more = (index, graph.constant(value)) if side else (graph.constant(value), index)
        bounds.append(Comparison(less, "<" if strict else "<=", more))
    condition = Junction("and", (model.condition, *bounds))
    order = graph.needed([*model.order, *map(graph.difference, bounds)])
    coordinates = enumerate(zip(*curve, strict=True))
    x = {n: Polynomial.term(a) + Polynomial.term(d, (T, power)) for n, (a, d, power) in coordinates}
    if solved:
        output, index = solved
        at_zero = expansions(graph, model.gradient_order, x | {index: Polynomial()})
        if len(slope := at_zero[model.gradients[output][index]]) != 1:
            return False
        x[index] = -at_zero[model.outputs[output]] * slope**-1
    exact = {number: each for number, each in expansions(graph, order, x).items() if set(each.atoms) <= {T}}
    for start in STARTS if x.keys() <= exact.keys() else ():
        with suppress(OverflowError):
            growths = Growths(graph, {n: _growth(each, start) for n, each in exact.items()}).extend(order)
            (least, _), (power, _) = growths.of[model.score]
            inside = growths.defined[model.score] & (joined(condition, growths.truth) == TRUE)
            if np.all(inside & (least > 0) & (power > 0)):
                return True
    return False


def _growth(polynomial: Polynomial, start: int) -> Growth:
    """In s = t / `start`."""
    total = growth.constant(0.0)
    for power, coefficient in sorted((dict(each).get(T, 0), value) for each, value in polynomial.items()):
        size = rounded(coefficient * Fraction(start) ** power)
        total = growth.add(total, growth.monomial(iv.constant(size), power))
    return total
