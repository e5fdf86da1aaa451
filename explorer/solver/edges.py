"""The edges beside a point that S or f leaves out. Only at one of those can a bounded optimum be missing.

They are the strict constraints, the poles of the formulas, and the open side of each jump.
"""

from collections.abc import Iterator
from math import inf, isclose
from typing import Any

import numpy as np

from explorer.problem.operators import Array
from explorer.solver.enclosure import Enclosure
from explorer.solver.graph import Vertex, comparisons
from explorer.solver.model import Model
from explorer.solver.primitives import POLES, PRIMITIVES

BESIDE = 1e-5  # how near an edge counts as beside it, against a size


def is_beside_edge(model: Model, x: Array) -> bool:
    """An edge does not count on a plateau, where f rises to nothing."""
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
    around, values = (
        Enclosure(model.graph, box[:, :, None]).extend(model.order),
        model.graph.values(x, model.order),
    )
    real = (number for number in model.order if sizes[list(model.graph.support[number])].any())
    return any(_is_flawed(model.graph.vertices[number], around, values) for number in real)


def ways_to_edges(model: Model, x: Array) -> Iterator[Array]:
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
        return any(
            _is_open_side(values[left], relation, values[right]) for left, relation, right in undecided
        )
    rule = PRIMITIVES[vertex.name].decoration if vertex.arguments else None
    if not (rule and rule(*(around.ranges[each] for each in vertex.arguments), *vertex.extra).any()):
        return False
    if vertex.name != "mod" and not PRIMITIVES[vertex.name].stepwise:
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
