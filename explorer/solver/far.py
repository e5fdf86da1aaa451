"""What splitting boxes can never rule out: all that is far away, and all that is beside a pole.

A point outside a cube is s·u, for some s ≥ 1 and some u on the cube's surface. That surface is bounded, so
it can be cut into cells, and the formulas' growth in s is enclosed on each.
"""

from fractions import Fraction
from math import inf
from typing import Any

import numpy as np

from explorer.problem.operators import FALSE, Array
from explorer.solver import intervals as iv
from explorer.solver.boxes import OVERHEAD, split
from explorer.solver.contraction import contract, required_ranges
from explorer.solver.graph import joined
from explorer.solver.growth import Growth, Growths, monomial
from explorer.solver.linear import Row, unit
from explorer.solver.model import Model
from explorer.solver.primitives import UNDEFINED
from explorer.solver.simplex import enclosing_radius, maximise

FEWEST_CELLS, MOST_CELLS, MOST_ROUNDS = 128, 1024, 6
MOST_VARIABLES, MOST_ROWS = 4, 60  # of a linear programme in logarithms
SLACK, LARGEST = 1e-9, 300  # in a logarithm: for its rounding, and the largest that a float can undo


def is_useless_beyond(model: Model, box: Array, radius: Array | float, least: float) -> tuple[bool, int]:
    """Whether no point of S in `box` scores more than `least` beyond `radius`, and the work that took.

    There is a `radius` for each variable. It is beyond the finite end of each that has just one.
    """
    unbounded = np.isinf(box[0]) | np.isinf(box[1])
    if not unbounded.any():
        return False, 0
    shrunk = np.array([np.minimum(box[0], 0.0), np.maximum(box[1], 0.0)])  # where x/s may lie
    cube = np.where(unbounded, np.where(np.isinf(box), np.sign(box) * radius, shrunk), box)
    faces = []
    for side, index in np.argwhere(np.isinf(box)):
        faces.append(cube.copy())
        faces[-1][:, index] = cube[side, index]
    cells, continuous = np.stack(faces, axis=2), np.zeros(len(unbounded), bool)
    widths, work = np.maximum(cube[1] - cube[0], 1e-300)[:, None], 0
    for _ in range(MOST_ROUNDS):
        count = max(FEWEST_CELLS, 2 * cells.shape[2])
        cells = split(cells, (cells[1] - cells[0]) / widths, continuous, count)
        work += 5 * len(model.order) * (OVERHEAD + cells.shape[2])
        variables = {}
        for index in range(len(unbounded)):
            ends, limits = cells[:, index], box[:, index, None]
            # A finite bound holds whatever s is, and is the better one where s·u would pass it.
            fixed = np.isfinite(limits) & (ends * [[-1], [1]] >= 0) if unbounded[index] else True
            ends = np.where(fixed & unbounded[index], limits, ends)
            variables[index] = monomial(ends, np.where(fixed, 0.0, 1.0))
        cells = cells[:, :, ~np.broadcast_to(_is_useless(model, variables, least), cells.shape[2])]
        if not 0 < cells.shape[2] <= MOST_CELLS or not (cells[1] > cells[0]).any():
            break
    return not cells.size, work


def narrowed_by_monomials(model: Model, box: Array, least: float) -> Array:
    """`box` cut down by products of powers, which are linear in the logarithms of the variables.

    For a can of given volume, x²y ≥ c and xy ≤ d keep x from 0 and so y from ∞. Contraction, which takes one
    product at a time, cannot see that.
    """
    if (dimensions := box.shape[1]) > MOST_VARIABLES:
        return box
    empty = -iv.WHOLE_LINE * np.ones(dimensions)
    if not (narrowed := contract(model, box, least)).size:
        return empty
    box = narrowed[:, :, 0]
    ranges = required_ranges(model, box, least) | dict(enumerate(narrowed.swapaxes(0, 1)))
    sized = [
        (form[:-1], np.log10(iv.absolute(ranges[number])[:, 0]) - form[-1])
        for number, form in model.scales.monomials.items()
        if number in ranges
    ]
    nonzero = np.any([(powers != 0) & (ends[0] > -inf) for powers, ends in sized], axis=0)
    rows = [
        Row(tuple(map(Fraction, sign * powers)), Fraction(sign * end + SLACK))
        for powers, ends in sized
        if powers.any() and nonzero[powers != 0].all()
        for sign, end in zip((-1, 1), ends, strict=True)
        if np.isfinite(end)
    ][:MOST_ROWS]
    radius = enclosing_radius(rows, dimensions)
    for index in np.flatnonzero(nonzero & (box[0] >= 0)).tolist():
        for side, sign in enumerate((-1, 1)):
            if not (peak := maximise(tuple(sign * each for each in unit(index, dimensions)), rows, radius)):
                return empty
            if not peak.capped and abs(peak.value) < LARGEST:
                box[side, index] = (max, min)[side](box[side, index], 10 ** (sign * (peak.value + SLACK)))
    return box


def useless_beside_zero(model: Model, boxes: Array, least: float) -> Array:
    """Which boxes end at a pole at 0 and yet hold no point that scores enough.

    Intervals make ∞ − ∞ of 1/r² − 1/r there. But r is the box's other end over s, for some s ≥ 1.
    """
    useless = np.zeros(boxes.shape[2], bool)
    for index in np.flatnonzero((boxes == 0).any(axis=(0, 2))).tolist():
        edges, faces = boxes[:, index].sum(axis=0), boxes.copy()
        faces[:, index] = 0.0
        pole = model.enclose(faces, model.score_order).decorations[model.score] == UNDEFINED
        if (pole := pole & (boxes[:, index] == 0).any(axis=0) & np.isfinite(edges)).any():
            variables = {n: monomial(boxes[:, n]) for n in range(boxes.shape[1])}
            variables[index] = monomial(np.array([edges, edges]), -1.0)
            useless |= pole & _is_useless(model, variables, least)
    return useless


def clear_of_rounded_poles(model: Model, box: Array, least: float) -> Array:
    """`box` without the last few floats before an open end at which f has long fallen away.

    Rounding outward takes 1/(1 − 3x) across its pole at x = 1/3, where it would seem to have no bound.
    """
    box = box.copy()
    for side, index in np.argwhere(model.open_ends & (box != 0)):
        end, sliver = model.box[side, index], box.copy()
        inner = end + (1 - 2 * side) * abs(end) * iv.ULP * np.array([16, 32])
        sliver[:, index] = np.sort(inner)
        if model.enclose(sliver, model.score_order).ranges[model.score][1].item() < least:
            box[side, index] = inner[0]
    return box


def _is_useless(model: Model, variables: dict[int, Growth], least: float) -> Any:
    growths = Growths(model.graph, variables).extend(model.order)
    outside = joined(model.condition, growths.truth) == FALSE
    return outside | (growths.of[model.score].ends[1] <= least) if least > -inf else outside
