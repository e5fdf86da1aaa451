"""The edges beside a point that S or f leaves out. Only at one of those can a bounded optimum be missing.

They are the strict constraints, the poles of the formulas, and the open side of each jump.
"""

from collections.abc import Callable, Iterator
from math import inf
from typing import Any

import numpy as np

from explorer.problem.logic import difference, sides
from explorer.problem.operators import Array
from explorer.problem.tree import Apply, Compare, Node, Variable, signed_number
from explorer.solver.enclosure import Enclosure
from explorer.solver.graph import Vertex, comparisons
from explorer.solver.membership import Candidate, examined, nearest_case
from explorer.solver.model import Model
from explorer.solver.primitives import PRIMITIVES

#: Against a size: how near an edge counts as beside it, and how far another search is to keep away.
BESIDE, AWAY = 1e-5, 1e-3
POLES = ("/", "log", "log2", "log10", "log1p", "u log u", "atanh", "tan", "gamma", "atan2")


def edges_beside(model: Model, x: Array) -> list[Node]:
    """For each, a condition that keeps clear of it. There are none on a plateau, where f rises to nothing."""
    graph, sizes = model.graph, model.sizes(x) * ~model.whole
    values = graph.values(x[:, None], model.gradient_order)
    askew = sizes * np.linspace(1, 0.5, len(x))  # so as not to stay on an edge such as x = y
    nearby = graph.values(x[:, None] + np.outer(askew, [-BESIDE, 0, BESIDE]), model.gradient_order)
    excess, slopes = model.table(values, model.outputs, 1)[:, 0], model.slopes(values, 1)[:, :, 0]
    if model.whole.all() or not np.nan_to_num(model.slopes(nearby, 3)[0]).any():
        return []
    away: list[Node] = []
    for side, index in np.argwhere(model.open_ends & (np.abs(model.box - x) < BESIDE * sizes)):
        away.append(apart(model, index, model.box[side, index], sizes[index]))
    for comparison in nearest_case(model, model.condition, np.nan_to_num(excess, nan=inf))[1]:
        size = np.abs(slopes[output := model.output_of[comparison]]) @ sizes
        if comparison.relation in ("<", "!=") and abs(excess[output]) < BESIDE * size < inf:
            left, _, right = sides(graph.sources[comparison])
            away.append(_at_least(difference(left, right), AWAY * size))
    if model.jumps or model.uses(POLES):
        around = Enclosure(graph, np.clip([x - BESIDE * sizes, x + BESIDE * sizes], *model.box)[:, :, None])
        for number in _flaws(model, around.extend(model.order), values):
            parts = (
                apart(model, index, x[index], sizes[index]) for index in graph.support[number] if sizes[index]
            )
            away.append(Apply("or", tuple(case for part in parts for case in part.args)))
    return away


def rises_to_edge(model: Model, best: Candidate) -> bool:
    """Whether a point nearer to a strict constraint is better. Where f levels out, the gap closes early."""
    values, axes = model.graph.values(best.x[:, None], model.gradient_order), np.diag(~model.whole)
    excess, slopes = model.table(values, model.outputs, 1)[:, 0], model.slopes(values, 1)[:, :, 0]
    moves = [axes[n] * (model.box[side, n] - best.x[n]) for side, n in np.argwhere(model.open_ends)]
    for comparison in nearest_case(model, model.condition, np.nan_to_num(excess, nan=inf))[1]:
        if comparison.relation in ("<", "!="):
            normal = slopes[output := model.output_of[comparison]] * ~model.whole
            moves += [-excess[output] * way / (way @ normal) for way in (normal, *axes[normal != 0])]
    nearer = (examined(model, best.x + 0.9 * move) for move in moves)
    return any(each and each.beats(best) for each in nearer)


def apart(model: Model, index: int, place: float, size: float) -> Apply:
    return _at_least(difference(Variable(model.problem.variables[index]), signed_number(place)), AWAY * size)


def _at_least(gap: Node, distance: float) -> Apply:
    ways = gap, Apply("neg", (gap,))
    return Apply("or", tuple(Compare(((way,), (signed_number(distance),)), (">=",)) for way in ways))


def _flaws(model: Model, around: Enclosure, values: dict[int, Any]) -> Iterator[int]:
    """The vertices that have a pole around the point, or a jump that takes the other side's value."""
    for number in model.order:
        vertex = model.graph.vertices[number]
        if model.whole[list(model.graph.support[number])].all():
            continue
        if vertex.name == "if":
            if any(
                (truth := around.truth(each)).true & truth.false
                and _is_open_side(each.relation, *(values[n] for n in each[::2]))
                for each in comparisons(vertex.parameter)
            ):
                yield number
        elif vertex.arguments and (rule := PRIMITIVES[vertex.name].decoration):
            flawed = rule(*(around.ranges[each] for each in vertex.arguments), *vertex.extra).any()
            if flawed and (vertex.name in POLES or _ends_before_jump(vertex, values)):
                yield number


def _is_open_side(relation: str, left: Array, right: Array) -> bool:
    """Of left R right, whether the side that the point is on leaves out the edge."""
    if np.isclose(left, right, rtol=1e-12, atol=0).all():
        return False
    return relation in ("=", "!=") or (relation == "<") == bool(np.all(left < right))


def _ends_before_jump(vertex: Vertex, values: dict[int, Any]) -> bool:
    """As floor(x) does at 2.99999, but not at 3.00001. Steps are at whole numbers or at halves."""
    arguments = [values[each] for each in vertex.arguments]
    step: Callable[[Array], Array]
    if vertex.name == "mod":
        step, place = np.floor, arguments[0] / arguments[1]
    elif PRIMITIVES[vertex.name].stepwise:
        step, place = PRIMITIVES[vertex.name].value, arguments[0]
    else:
        return False
    return bool(np.any(step(place) != step(np.rint(2 * place) / 2)))
