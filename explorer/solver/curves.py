"""Showing that f is unbounded: a curve that stays in S while the score grows past every limit.

Each coordinate is a + d·t^p for large t. With p = 1 that is a ray, and with p = −1 it closes in on a pole.
Floats pick the likely curves. Then polynomials in t are worked out exactly, and the rest by their growth.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import islice, product
from math import isfinite
from typing import NamedTuple

import numpy as np

from explorer.problem.operators import Array
from explorer.solver import growth
from explorer.solver import intervals as iv
from explorer.solver.boxes import FARTHEST
from explorer.solver.graph import Comparison, Junction, Vertex, holds_within
from explorer.solver.growth import Growth, Growths
from explorer.solver.linear import Row, Vector, linear_rows
from explorer.solver.model import Model
from explorer.solver.simplex import enclosing_radius, maximise

#: Coefficients by the power of t, which may be negative.
Polynomial = dict[int, Fraction]
#: An equality's output, and a variable that leaves the curve in order to meet it.
Solved = tuple[int, int]

PROBES = np.array([1e1, 1e2, 1e3, 1e4, 1e5, 1e6])  # values of t at which floats sort the curves
STARTS = (10**4, 10**12)  # values of t from which a proof is tried
MOST_CURVES, MOST_PROOFS, MOST_TERMS = 6_000, 12, 40


class Curve(NamedTuple):
    base: Vector
    direction: Vector
    powers: tuple[int, ...]


def is_unbounded(model: Model, points: Sequence[Array]) -> bool:
    """`points` are good ones of S, from which to guess."""
    curves = [
        each
        for each in islice(_guesses(model, points), MOST_CURVES)
        if max(map(abs, each.base + each.direction)) < FARTHEST
    ]
    if not curves:
        return False
    base, direction, powers = (np.array(part, float).T[:, :, None] for part in zip(*curves, strict=True))
    probes = (base + direction * PROBES**powers).reshape(len(model.whole), -1)
    equalities = [n for each, n in model.output_of.items() if each.relation == "="]
    solvable = [
        (n, int(index)) for n in equalities[:1] for index in np.flatnonzero(model.supports[n] & ~model.whole)
    ]
    return any(
        _proves(model, curves[n], start, solved)
        for solved in (None, *solvable[:4])
        for n in _likely(model, probes, solved)
        for start in STARTS
    )


def _likely(model: Model, probes: Array, solved: Solved | None) -> Array:
    """A few of the curves on which the floats stay in S and grow."""
    if solved:
        (output, index), probes = solved, probes.copy()
        probes[index] = 0.0
        values = model.graph.values(probes, model.gradient_order)
        probes[index] = -values[model.outputs[output]] / values[model.gradients[output][index]]
    values = model.graph.values(probes, model.order)
    scores = model.table(values, [model.score], probes.shape[1]).reshape(-1, len(PROBES))
    inside = ((model.box[0, :, None] <= probes) & (probes <= model.box[1, :, None])).all(axis=0)
    inside = (inside & holds_within(model.condition, values, 1e-6)).reshape(scores.shape)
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
    signs = (
        list(product((0, 1, -1), repeat=dimensions))[1:]
        if dimensions <= 4
        else [
            tuple(sign * (n == axis or axis < 0) for n in range(dimensions))
            for axis in range(-1, dimensions)
            for sign in (1, -1)
        ]
    )
    corners = [tuple(a * unit for a, unit in zip(each, units, strict=True)) for each in signs]
    rays = [
        simplified(x / np.abs(x / model.units).max(), most)
        for x in points
        if x.any()
        for most in (4, 30, 1000)
    ]
    if dimensions <= 3 and model.comparisons and (rows := linear_rows(model.problem)):
        cone = [Row(row.terms, Fraction(0)) for row in rows]
        rays += [peak.x for way in corners if (peak := maximise(way, cone, 1))]
        radius = enclosing_radius(rows, dimensions)
        sizes = (size for size in (0, 10, 10**3, 10**6, radius))
        bases += islice((peak.x for size in sizes if (peak := maximise(zero, rows, size))), 1)
    bases = [
        base
        for base in dict.fromkeys(bases)
        if all(a.denominator == 1 or not w for a, w in zip(base, whole, strict=True))
    ]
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
        for base, corner in product(
            bases[::-1] if len(set(powers)) == 1 or dimensions < 3 else [zero], corners
        ):
            if all(power > 0 or not (w and d) for power, w, d in zip(powers, whole, corner, strict=True)):
                yield Curve(base, corner, powers)


def _proves(model: Model, curve: Curve, start: int, solved: Solved | None) -> bool:
    """Whether, from t = `start` on, the curve is in S and the score has no bound on it."""
    graph = model.graph
    bounds = [
        Comparison(*(index, relation, graph.constant(value)))
        if "<" in relation
        else Comparison(graph.constant(value), relation.replace(">", "<"), index)
        for index, relation, value in model.simple_bounds
    ]
    condition = Junction("and", (model.condition, *bounds))
    order = graph.needed([*model.order, *map(graph.difference, bounds)])
    x = [_sum({0: a}, {power: d}) for a, d, power in zip(*curve, strict=True)]
    if solved:
        output, index = model.outputs[solved[0]], solved[1]
        at_zero = _along(model, [*x[:index], {}, *x[index + 1 :]], model.gradient_order)
        slope = at_zero.get(model.gradients[solved[0]][index], {})
        if output not in at_zero or len(slope) != 1:
            return False
        x[index] = _product(at_zero[output], {-power: -1 / factor for power, factor in slope.items()})
    exact = _along(model, x, order)
    try:
        growths = Growths(graph, {number: _growth(each, start) for number, each in exact.items()}).extend(
            order
        )
    except OverflowError:
        return False
    coefficients, exponents = growths.of[model.score]
    grows = (coefficients[0] > 0) & (exponents[0] > 0) & growths.defined[model.score]
    return bool((grows & growths.truth(condition)[0]).all())


def _along(model: Model, x: list[Polynomial], order: Sequence[int]) -> dict[int, Polynomial]:
    """Those of the vertices that are polynomials in t."""
    exact = dict(enumerate(x))
    for number in order:
        vertex = model.graph.vertices[number]
        if (
            number not in exact
            and (found := _exactly(vertex, [*map(exact.get, vertex.arguments)])) is not None
        ):
            exact[number] = found
    return exact


def _exactly(vertex: Vertex, arguments: list[Polynomial | None]) -> Polynomial | None:
    if vertex.name == "constant":
        return _sum({0: Fraction(repr(vertex.parameter))}) if isfinite(vertex.parameter) else None
    known = [each for each in arguments if each is not None and len(each) <= MOST_TERMS]
    if len(known) < len(arguments):
        return None
    a, b = known[0], known[-1]
    match vertex.name:
        case "+" | "-":
            total = _sum(a, _product(b, {0: Fraction(1 if vertex.name == "+" else -1)}))
            # What is left of 3 · (1/3) − 1 comes of the constants' rounding, and shows nothing.
            return None if any(abs(total[n]) < abs(a.get(n, Fraction(0))) / 10**13 for n in total) else total
        case "neg":
            return _product(a, {0: Fraction(-1)})
        case "*":
            return _product(a, b)
        case "/" if len(b) == 1:
            return _product(a, {-power: 1 / coefficient for power, coefficient in b.items()})
        case "whole power" if vertex.parameter <= 12:
            return reduce(_product, [a] * int(vertex.parameter), {0: Fraction(1)})
    return None


def _sum(*parts: Polynomial) -> Polynomial:
    total: Polynomial = {}
    for power, coefficient in (term for part in parts for term in part.items()):
        total[power] = total.get(power, Fraction(0)) + coefficient
    return {power: coefficient for power, coefficient in total.items() if coefficient}


def _product(a: Polynomial, b: Polynomial) -> Polynomial:
    return _sum(*({p + q: c * d for q, d in b.items()} for p, c in a.items()))


def _growth(polynomial: Polynomial, start: int) -> Growth:
    """In s = t / `start`."""
    sizes = {power: float(polynomial[power] * Fraction(start) ** power) for power in sorted(polynomial)}
    if not all(abs(size) > iv.TINY for size in sizes.values()):
        raise OverflowError
    terms = [growth.monomial(iv.constant(size), power) for power, size in sizes.items()]
    return reduce(growth.add, terms, growth.monomial(iv.constant(0.0)))
