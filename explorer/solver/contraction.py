"""Forward–backward contraction: each box narrowed to where its points may be in S and score enough."""

from functools import reduce
from math import inf
from typing import Any

import numpy as np

from explorer.problem.operators import Array
from explorer.solver import intervals as iv
from explorer.solver.boxes import whole_ends
from explorer.solver.enclosure import BLUR, Enclosure
from explorer.solver.graph import Comparison, Condition
from explorer.solver.model import Model
from explorer.solver.primitives import PRIMITIVES, UNDEFINED

Targets = list[tuple[int, Array]]  # vertices, each with an interval in which it must lie
Ranges = dict[int, Array]


def contract(model: Model, boxes: Array, least: float) -> Array:
    """What is left of `boxes` for points that score at least `least`. Empty ones are dropped."""
    if not boxes.size:
        return boxes
    enclosure = model.enclose(boxes)
    ranges, alive = _narrowed(enclosure, model.condition, [(model.score, iv.between(least, inf))])
    alive = alive & (enclosure.decorations[model.score] < UNDEFINED)
    narrowed = whole_ends(_boxes(enclosure, ranges), model.whole)
    return narrowed.compress(alive & (narrowed[0] <= narrowed[1]).all(axis=0), axis=2)


def required_ranges(model: Model, box: Array, least: float) -> Ranges:
    """Where some of the vertices must lie, at the points of one box that are in S and score enough."""
    return _narrowed(model.enclose(box), model.condition, [(model.score, iv.between(least, inf))])[0]


def _boxes(enclosure: Enclosure, ranges: Ranges) -> Array:
    boxes = enclosure.boxes.copy()
    for index in ranges.keys() & range(boxes.shape[1]):
        boxes[:, index] = ranges[index]
    return boxes


def _narrowed(enclosure: Enclosure, condition: Condition, targets: Targets) -> tuple[Ranges, Any]:
    """The narrowed ranges, and which boxes are not empty. The cases of an `or` are narrowed one by one."""
    alive, targets, pending = enclosure.truth(condition).true, list(targets), [condition]
    while pending:
        part = pending.pop()
        if enclosure.truth(part).certain.all():
            continue
        if isinstance(part, Comparison):
            targets += _sides(enclosure, part)
        elif part.joint == "and":
            pending += part.parts
        elif cases := [case for case in part.parts if enclosure.truth(case).true.any()]:
            outcomes = [_narrowed(enclosure, case, []) for case in cases]
            alive = alive & reduce(np.logical_or, (left for _, left in outcomes))
            empty = -iv.WHOLE_LINE[:, None]
            boxes = np.array([np.where(left, _boxes(enclosure, each), empty) for each, left in outcomes])
            targets += enumerate(np.stack([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)], axis=1))
    ranges, left = _propagated(enclosure, targets)
    return ranges, alive & left


def _sides(enclosure: Enclosure, comparison: Comparison) -> Targets:
    left, relation, right = comparison
    pairs = {"!=": [], "=": [(left, right), (right, left)]}.get(relation, [(left, right)])
    margin = 0 if relation == "<" else 1 + BLUR
    targets, ranges = [], enclosure.ranges
    for less, more in pairs:
        targets.append((less, iv.between(-inf, enclosure.shifted(comparison, ranges[more][1], margin))))
        targets.append((more, iv.between(enclosure.shifted(comparison, ranges[less][0], -margin), inf)))
    return targets


def _propagated(enclosure: Enclosure, targets: Targets) -> tuple[Ranges, Any]:
    """Carry the targets down to the variables, taking each vertex after all that use it."""
    graph, wanted = enclosure.graph, dict[int, Array]()
    alive: Any = np.True_

    def require(number: int, ends: Array) -> None:
        wanted[number] = iv.meet(wanted.get(number, enclosure.ranges[number]), ends)

    for number, ends in targets:
        require(number, ends)
    for number in (each for each in reversed(enclosure.ranges) if each in wanted):
        vertex, ends = graph.vertices[number], wanted[number]
        alive = alive & (ends[0] <= ends[1])
        if (primitive := PRIMITIVES.get(vertex.name)) and primitive.inverse:
            # A float in the target may come of a real result just outside it.
            ends = iv.outward(ends, primitive.ulps) + iv.OUT * iv.TINY if primitive.ulps else ends
            arguments = [wanted.get(each, enclosure.ranges[each]) for each in vertex.arguments]
            inverses = primitive.inverse(ends, *arguments, *vertex.extra)
            for argument, allowed in zip(vertex.arguments, inverses, strict=True):
                if graph.support[argument]:
                    require(argument, allowed)
    return wanted, alive
