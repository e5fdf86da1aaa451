"""A typed problem as the solver and the cover work on it: a graph, its derivatives and a box."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from explorer.problem.compiled import CompiledProblem
from explorer.problem.logic import sides
from explorer.problem.operators import MIRRORED, Array
from explorer.problem.program import constant_value
from explorer.problem.tree import Variable
from explorer.solver.graph import Graph, Junction, comparisons
from explorer.solver.primitives import PRIMITIVES


class Model:
    """The `score`, which is sign · f, is to be maximised where `condition` holds within `box`.

    The *outputs* are the score and then, for each of `comparisons`, its left side less its right.
    """

    def __init__(self, problem: CompiledProblem, literal: bool = False) -> None:
        assert problem.objective is not None
        self.problem, self.whole = problem, np.array(problem.integers)
        self.graph = graph = Graph(problem.variables, literal)
        objective = graph.lower(problem.objective)
        self.score = objective if problem.sign > 0 else graph.apply("neg", objective)
        self.condition = Junction("and", tuple(map(graph.condition, problem.bounds.remaining)))
        self.comparisons = list(dict.fromkeys(comparisons(self.condition)))
        self.outputs = [self.score, *map(graph.difference, self.comparisons)]
        self.output_of = {comparison: output for output, comparison in enumerate(self.comparisons, 1)}
        #: The vertices of the outputs, in order.
        self.order = graph.needed([*range(len(self.whole)), *self.outputs])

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
        return np.array(
            [[n in self.graph.support[each] for n in range(len(self.whole))] for each in self.outputs]
        )

    def uses(self, names: Iterable[str]) -> bool:
        wanted = set(names)
        return any(self.graph.vertices[number].name in wanted for number in self.order)

    @cached_property
    def jumps(self) -> bool:
        return self.uses(["if", "mod", *(name for name in PRIMITIVES if PRIMITIVES[name].stepwise)])

    @cached_property
    def box(self) -> Array:
        """The ends, by variable, of a box that holds S. A simple bound stands as it was written.

        With its tolerance, x >= 0 would let 1/x fall to −∞, and x > 0 would give it a maximum. Only where a
        formula can jump is the end of a strict bound left out, as for floor(x) on x < 3.
        """
        ends = np.array(self.problem.bounds.clip).T
        stated = np.array(self.problem.bounds.stated).T
        for index, relation, value in self.simple_bounds:
            side = int("<" in relation)
            if "=" in relation:
                ends[side, index] = (max, min)[side](ends[side, index], value)
            elif not (self.jumps or self.whole[index]) and value == stated[side, index]:
                ends[side, index] = value
        return whole_ends(ends[:, :, None], self.whole)[:, :, 0] + 0.0

    @cached_property
    def inner_box(self) -> Array:
        """The part of `box` whose points the engine takes to meet the simple bounds."""
        clip = np.array(self.problem.bounds.clip).T
        return np.array([np.maximum(self.box[0], clip[0]), np.minimum(self.box[1], clip[1])])

    @cached_property
    def simple_bounds(self) -> list[tuple[int, str, float]]:
        """Each as a variable's index, a relation and a number."""
        found = []
        for left, relation, right in map(sides, self.problem.bounds.simple):
            if not isinstance(left, Variable):
                left, relation, right = right, MIRRORED[relation], left
            assert isinstance(left, Variable)
            found.append((self.problem.variables.index(left.name), relation, constant_value(right)))
        return found

    def table(self, values: Mapping[int, Any], numbers: Iterable[int], *shape: int) -> Array:
        """The `values` of some vertices as the rows of one array."""
        listed = list(numbers)
        rows = np.empty((len(listed), *shape))
        for row, number in enumerate(listed):
            rows[row] = values[number]
        return rows

    def slopes(self, values: Mapping[int, Any], *shape: int) -> Array:
        """The gradients among `values`, by output and variable."""
        rows = self.table(values, (slope for row in self.gradients for slope in row), *shape)
        return rows.reshape(len(self.outputs), len(self.whole), *shape)


def whole_ends(boxes: Array, whole: Array) -> Array:
    """`boxes`, changed in place so that integer variables end on whole numbers."""
    if whole.any():
        boxes[0, whole], boxes[1, whole] = np.ceil(boxes[0, whole]), np.floor(boxes[1, whole])
    return boxes
