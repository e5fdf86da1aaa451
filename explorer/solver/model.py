"""A typed problem as the solver and the cover work on it: a graph, its derivatives and a box."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from math import inf, isfinite, nextafter
from typing import Any, NamedTuple

import numpy as np

from explorer.problem.compiled import CompiledProblem
from explorer.problem.logic import sides
from explorer.problem.operators import FALSE, MIRRORED, TOLERANCE, TRUE, Array
from explorer.problem.program import constant_value
from explorer.problem.tree import Compare, Node, Number, Variable
from explorer.solver.algebra import as_bounds, split_constant
from explorer.solver.boxes import whole_ends
from explorer.solver.enclosure import Enclosure
from explorer.solver.graph import Comparison, Condition, Graph, Junction, comparisons, joined
from explorer.solver.intervals import TINY
from explorer.solver.precise import ZERO, Precise
from explorer.solver.primitives import STEPS
from explorer.solver.scales import Scales, scales_of


class Bound(NamedTuple):
    """A variable compared with a number."""

    variable: int
    side: int  # 0 for a lower bound and 1 for an upper one
    strict: bool
    value: float
    written: Node


class Tangents(NamedTuple):
    """A model at some points. Each array ends with an axis over them."""

    vertices: dict[int, Any]
    outputs: Array
    #: By output and variable.
    slopes: Array


class Model:
    """The `score`, which is sign · f less `offset`, is to be maximised where `condition` holds within `box`.

    The *outputs* are the score and then, for each of `comparisons`, its left side less its right. S is the
    real set, unless the model is `literal` or `tolerant`: then it is the engine's. See `Graph`.
    """

    def __init__(self, problem: CompiledProblem, literal: bool = False, tolerant: bool = False) -> None:
        self.problem, self.whole, self.offset = problem, np.array(problem.integers), ZERO
        self.graph = Graph(problem.variables, literal, tolerant)
        #: What `membership.examined` has found, by point.
        self.examined: dict[tuple[Any, ...], Any] = {}

    @staticmethod
    def prepared(problem: CompiledProblem, more: Sequence[Compare] = ()) -> Model:
        """Without f's constant term, and with each constraint such as 2x + 1 > 0 as a bound, and `more`."""
        assert problem.objective is not None
        varying, constant = split_constant(problem.objective)
        known = Precise().known(constant)
        offset = Precise.WIDE.multiply(known.number, problem.sign) if known else Decimal(inf)
        if not isfinite(offset):
            varying, offset = problem.objective, ZERO
        found = [(each, as_bounds(each)) for each in problem.bounds.remaining]
        simple = (*problem.bounds.simple, *(bound for _, bounds in found for bound in bounds), *more)
        remaining = tuple(each for each, bounds in found if not bounds)
        bounds = replace(problem.bounds, simple=simple, remaining=remaining)
        model = Model(replace(problem, objective=varying, bounds=bounds))
        model.offset = offset
        return model

    @property
    def objective(self) -> Node:
        assert self.problem.objective is not None
        return self.problem.objective

    @cached_property
    def score(self) -> int:
        objective = self.graph.lower(self.objective)
        return objective if self.problem.sign > 0 else self.graph.apply("neg", objective)

    @cached_property
    def condition(self) -> Junction:
        self.graph.rounded_bounds = {n.variable: abs(n.value) for n in self.simple_bounds if n.value % 1}
        return Junction("and", tuple(map(self.graph.condition, self.problem.bounds.remaining)))

    @cached_property
    def comparisons(self) -> list[Comparison]:
        return list(dict.fromkeys(comparisons(self.condition)))

    @cached_property
    def outputs(self) -> list[int]:
        return [self.score, *map(self.graph.difference, self.comparisons)]

    @cached_property
    def output_of(self) -> dict[Comparison, int]:
        return {comparison: output for output, comparison in enumerate(self.comparisons, 1)}

    @cached_property
    def order(self) -> list[int]:
        """The vertices of the outputs, in order."""
        return self.graph.needed([*range(len(self.whole)), *self.outputs])

    @cached_property
    def score_order(self) -> list[int]:
        return self.graph.needed([self.score])

    @cached_property
    def gradients(self) -> list[list[int]]:
        """By output, by variable."""
        return self.graph.gradients(self.outputs)

    @cached_property
    def gradient_order(self) -> list[int]:
        return self.graph.needed([*self.order, *(slope for row in self.gradients for slope in row)])

    @cached_property
    def full_order(self) -> list[int]:
        """With the partial derivatives that bound the rounding errors."""
        graph = self.graph
        partials = [
            graph.partial(number, position)
            for number in self.order
            for position, argument in enumerate(graph.vertices[number].arguments)
            if graph.vertices[argument].arguments and graph.vertices[number].name != "if"
        ]
        return graph.needed([*self.gradient_order, *partials])

    @cached_property
    def cost(self) -> int:
        """Of enclosing everything over one box, in interval products."""
        table = len(self.outputs) * (3 + len(self.whole) // 4)
        return self.graph.cost(self.order) + self.graph.cost(self.full_order) + table

    @cached_property
    def supports(self) -> Array:
        """Whether each output depends on each variable."""
        variables = range(len(self.whole))
        return np.array([[n in self.graph.support[each] for n in variables] for each in self.outputs])

    def uses(self, names: Iterable[str]) -> bool:
        return not {self.graph.vertices[number].name for number in self.order}.isdisjoint(names)

    @cached_property
    def jumps(self) -> bool:
        return self.uses(["if", "mod", *STEPS])

    @cached_property
    def box(self) -> Array:
        """The ends, by variable, of a box that holds S. A simple bound stands as it was written.

        With its tolerance, x >= 0 would let 1/x fall to −∞, and x > 0 would give it a maximum. Only where a
        formula can jump is the end of a strict bound left out, as for floor(x) on x < 3.
        """
        ends = np.array(self.problem.bounds.clip).T
        stepped = self.whole | self.jumps
        for index, side, _, value, _ in self.simple_bounds:
            clipped = abs(ends[side, index] - value) <= 2 * TOLERANCE * max(1.0, abs(value))
            if clipped and not (self.graph.tolerant and stepped[index]):
                ends[side, index] = value
        for index, side, strict, value, _ in self.simple_bounds:
            if strict and stepped[index]:
                value = nextafter(value, (inf, -inf)[side]) if value else (TINY, -TINY)[side]
            ends[side, index] = (max, min)[side](ends[side, index], value)
        return whole_ends(ends, self.whole) + 0.0

    @cached_property
    def open_ends(self) -> Array:
        """Which ends of `box` are those of a strict bound on a real variable."""
        found = np.zeros(self.box.shape, bool)
        for index, side, strict, value, _ in self.simple_bounds:
            if strict and abs(self.box[side, index] - value) <= max(TINY, abs(value) * 1e-15):
                found[side, index] = not self.whole[index]
        return found

    @cached_property
    def inner_box(self) -> Array:
        """`box`, clear of its open ends."""
        if not self.open_ends.any():
            return self.box
        low, high = self.box
        margins = np.minimum(2 * clearance(self.sizes(self.box)), (high - low) / 4)
        return np.where(self.open_ends, self.box + [[1], [-1]] * margins, self.box)

    @cached_property
    def simple_bounds(self) -> list[Bound]:
        found = []
        for left, relation, right in map(sides, self.problem.bounds.simple):
            if not isinstance(left, Variable):
                left, relation, right = right, MIRRORED[relation], left
            assert isinstance(left, Variable)
            index, side = self.problem.variables.index(left.name), int("<" in relation)
            found.append(Bound(index, side, "=" not in relation, constant_value(right), right))
        return found

    @cached_property
    def exact_ends(self) -> dict[tuple[int, Any], Decimal]:
        """What a variable stands for when it has the float of a bound such as 1/3 or π."""
        rounded = [each for each in self.simple_bounds if not isinstance(each.written, Number)]
        return {(n.variable, n.value): Precise().value(n.written).number for n in rounded}

    @cached_property
    def scales(self) -> Scales:
        ends = [(each.variable, each.value) for each in self.simple_bounds]
        return scales_of(self.graph, self.order, self.score, ends, len(self.whole))

    @cached_property
    def units(self) -> Array:
        """The natural size of each variable. It stands wherever a search would otherwise take 1."""
        return np.where(self.whole, 1.0, self.scales.units)

    @property
    def typical(self) -> float:
        """The natural size of the score."""
        return self.scales.typical

    def sizes(self, x: Array) -> Array:
        return np.maximum(np.abs(x), self.units)

    @property
    def start(self) -> Array:
        """A point near 0, where an optimum reads best, and well within the bounds."""
        margins = np.minimum(self.units / 2, (self.box[1] - self.box[0]) / 3)
        inside = np.clip(self.units / 2, self.box[0] + margins, self.box[1] - margins)
        return np.where(self.whole, np.clip(0.0, *self.box), inside)

    def table(self, values: Mapping[int, Any], numbers: Any, *shape: int) -> Array:
        """The `values` of a list of vertices, or of a list of lists, as one array."""
        places = np.array(list(numbers), int)
        rows = np.empty((places.size, *shape))
        for row, number in enumerate(places.ravel().tolist()):
            rows[row] = values[number]
        return rows.reshape(*places.shape, *shape)

    def slopes(self, values: Mapping[int, Any], *shape: int) -> Array:
        """The gradients among `values`, by output and variable."""
        return self.table(values, self.gradients, *shape)

    def enclose(self, boxes: Array, order: Sequence[int] = ()) -> Enclosure:
        """These vertices, or else those of the outputs, over one box or many."""
        return Enclosure(self.graph, boxes).extend(order or self.order)

    def scores(self, points: Array) -> Array:
        return np.broadcast_to(self.graph.values(points, self.score_order)[self.score], points.shape[1:])

    def tangents(self, points: Array) -> Tangents:
        """At points given as columns, or at a single one."""
        values = self.graph.values(points, self.gradient_order)
        shape = points.shape[1:]
        return Tangents(values, self.table(values, self.outputs, *shape), self.slopes(values, *shape))

    def nearest_case(self, outputs: Array) -> list[Comparison]:
        """What is to be met near a point with these `outputs`: of an `or`, the case that misses least."""
        excess = np.nan_to_num(outputs, nan=inf)

        def nearest(condition: Condition) -> tuple[float, list[Comparison]]:
            if isinstance(condition, Comparison):
                value = excess[self.output_of[condition]]
                return {"=": abs(value), "!=": 0.0}.get(condition.relation, value), [condition]
            parts = list(map(nearest, condition.parts))
            if condition.joint == "or":
                return min(parts, key=lambda part: part[0])
            return max((miss for miss, _ in parts), default=0.0), [n for _, kept in parts for n in kept]

        return list(dict.fromkeys(nearest(self.condition)[1]))

    def nearly_holds(self, values: Mapping[int, Any], share: float, least: float = 0.0) -> Any:
        """Where no comparison misses by more than a `share` of the size of its sides, plus `least`.

        Without `least`, a strict one must hold by enough for the engine too.
        """

        def test(comparison: Comparison) -> Any:
            a, relation, b = values[comparison.left], comparison.relation, values[comparison.right]
            excess = {"=": np.abs(a - b), "!=": -np.abs(a - b)}.get(relation, a - b)
            size = np.abs(a) + np.abs(b)
            if comparison.strict and not least:
                return np.where(excess < -2 * TOLERANCE * size, TRUE, FALSE)
            return np.where(excess <= share * size + least, TRUE, FALSE)

        return joined(self.condition, test) == TRUE


def clearance(sizes: Array) -> Array:
    """How far to keep from a strict constraint: enough for the engine too, unless all its terms are tiny."""
    return TOLERANCE * np.where(sizes < 1e-4, sizes, np.maximum(sizes, 1.0))
