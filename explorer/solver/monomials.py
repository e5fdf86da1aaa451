"""Bounds that follow from products of powers, which are linear in the logarithms of the variables.

For a can of given volume, x²y ≥ c and xy ≤ d keep x from 0 and so y from ∞. Contraction, which takes one
product at a time, cannot see that.
"""

from fractions import Fraction
from math import exp, inf, log
from typing import NamedTuple

import numpy as np

from explorer.problem.operators import Array
from explorer.solver.contraction import contract, required_ranges
from explorer.solver.graph import POWERS
from explorer.solver.linear import Row, unit
from explorer.solver.model import Model
from explorer.solver.simplex import enclosing_radius, maximise

MOST_VARIABLES, MOST_ROWS = 4, 60
SLACK = 1e-9  # in a logarithm, for its rounding
EMPTY = np.array([[inf], [-inf]])
LARGEST = 690  # the logarithm of about 10³⁰⁰


class Monomial(NamedTuple):
    coefficient: float
    exponents: Array


def narrowed_by_monomials(model: Model, box: Array, least: float) -> Array:
    """`box` cut down to where a point of S may score at least `least`."""
    dimensions = box.shape[1]
    if dimensions > MOST_VARIABLES:
        return box
    narrowed = contract(model, box[:, :, None], least)
    if not narrowed.size:
        return EMPTY * np.ones(dimensions)
    box = narrowed[:, :, 0]
    ranges, monomials = required_ranges(model, box, least), _monomials(model, box)
    sized = [
        (each.exponents, np.sort(ranges[number][:, 0] / each.coefficient))
        for number, each in monomials.items()
        if number in ranges and 0 < abs(each.coefficient) < inf
    ] + list(zip(np.eye(dimensions), box.T, strict=True))
    positive = np.any([(exponents != 0) & (ends[0] > 0) for exponents, ends in sized], axis=0)
    rows = [
        Row(tuple(sign * each for each in exponents), Fraction(sign * log(end) + SLACK))
        for exponents, ends in sized
        if exponents.any() and positive[exponents != 0].all()
        for sign, end in zip((-1, 1), ends, strict=True)
        if 0 < end < inf
    ]
    rows = [Row(tuple(map(Fraction, row.terms)), row.limit) for row in rows[:MOST_ROWS]]
    box, radius = box.copy(), enclosing_radius(rows, dimensions)
    for index in np.flatnonzero(positive):
        for side, sign in enumerate((-1, 1)):
            peak = maximise(
                tuple(Fraction(sign * (n == int(index))) for n in range(dimensions)), rows, radius
            )
            if not peak:
                return EMPTY * np.ones(dimensions)
            if not peak.capped and abs(peak.value) < LARGEST:
                box[side, index] = (max, min)[side](box[side, index], exp(sign * (peak.value + SLACK)))
    return box


def _monomials(model: Model, box: Array) -> dict[int, Monomial]:
    """The vertices that are monomials in variables that are not negative."""
    found: dict[int, Monomial] = {}
    axes = np.array([unit(axis, box.shape[1]) for axis in range(box.shape[1])])
    for number in model.order:
        name, arguments, parameter, _ = model.graph.vertices[number]
        if name == "constant":
            found[number] = Monomial(parameter, 0 * axes[0])
        elif name == "variable" and box[0, number] >= 0:
            found[number] = Monomial(1.0, axes[number])
        elif arguments and all(each in found for each in arguments):
            a, b = found[arguments[0]], found[arguments[-1]]
            if name == "*":
                found[number] = Monomial(a.coefficient * b.coefficient, a.exponents + b.exponents)
            elif name == "/" and b.coefficient:
                found[number] = Monomial(a.coefficient / b.coefficient, a.exponents - b.exponents)
            elif name in (*POWERS, "sqrt") and a.coefficient > 0:
                power = 0.5 if name == "sqrt" else parameter
                found[number] = Monomial(float(np.power(a.coefficient, power)), a.exponents * Fraction(power))
    return found
