"""A graph's formulas and conditions enclosed over many boxes at once.

An array of boxes has the shape (2, D, n): lower and upper ends, by variable, by box. A single box
may lack the last axis.
"""

from collections.abc import Iterable
from functools import partial, reduce
from math import inf, isfinite, isnan
from typing import Any, NamedTuple

import numpy as np

from explorer.problem.operators import Array, every
from explorer.solver import intervals as iv
from explorer.solver.graph import Comparison, Condition, Graph, Vertex
from explorer.solver.primitives import CONTINUOUS, DEFINED, PARTLY_DEFINED, PRIMITIVES, STEPS, UNDEFINED

#: The engine's own rounding blurs the edge of its tolerance, by far less than this share of it.
BLUR = 0.01


class Truth(NamedTuple):
    """What a condition may be somewhere in each box."""

    true: Any
    false: Any
    undefined: Any

    @property
    def certain(self) -> Any:
        """Whether it holds throughout."""
        return ~(self.false | self.undefined)


class Enclosure:
    """`ranges` and `decorations` by vertex. The range of what is the same in all boxes has one column."""

    def __init__(self, graph: Graph, boxes: Array, overflow_undefined: bool = False) -> None:
        """To the engine an overflow is undefined. To the solver it is a large number."""
        self.graph, self.boxes = graph, np.ascontiguousarray(np.atleast_3d(boxes))
        self.ranges: dict[int, Array] = {}
        self.decorations: dict[int, Any] = {}
        self._overflow_undefined = overflow_undefined
        self._truths: dict[Condition, Truth] = {}

    def extend(self, order: Iterable[int], decorated: bool = True) -> "Enclosure":
        """Enclose these vertices too. A derivative needs no decoration: its function's decides."""
        ranges, decorations = self.ranges, self.decorations
        for number in order:
            if number in ranges:
                continue
            vertex = self.graph.vertices[number]
            if vertex.name == "variable":
                ends, decoration = self.boxes[:, vertex.parameter], CONTINUOUS
            elif vertex.name == "constant":
                ends, decoration = _constant(vertex.parameter)
            elif vertex.name == "if":
                ends, decoration = self._choice(vertex)
            else:
                ends, decoration = self._primitive(vertex, decorated)
            if decorated and self._overflow_undefined and not every(finite := np.isfinite(ends)):
                decoration = np.maximum(decoration, PARTLY_DEFINED * ~(finite[0] & finite[1]))
            ranges[number], decorations[number] = ends, decoration
        return self

    def _primitive(self, vertex: Vertex, decorated: bool) -> tuple[Array, Any]:
        primitive = PRIMITIVES[vertex.name]
        arguments = [self.ranges[each] for each in vertex.arguments]
        ends = primitive.enclosure(*arguments, *vertex.extra)
        if primitive.basic:
            ends = iv.outward(ends, 0 if vertex.floats_only else 1)
        if not decorated:
            return ends, CONTINUOUS
        decoration = self.worst(vertex.arguments)
        if primitive.decoration:
            own = primitive.decoration(*arguments, *vertex.extra)
            if self._overflow_undefined:  # NumPy has a value for (−∞)^0.7
                own = np.where(np.isfinite(arguments[0][0]), own, np.minimum(own, PARTLY_DEFINED))
            decoration = np.maximum(decoration, own)
        return ends, decoration

    def worst(self, numbers: Iterable[int]) -> Any:
        flawed = [each for number in numbers if (each := self.decorations[number]) is not CONTINUOUS]
        return reduce(np.maximum, flawed) if flawed else CONTINUOUS

    def _choice(self, vertex: Vertex) -> tuple[Array, Any]:
        truth = self.truth(vertex.parameter)
        then, otherwise = (self.ranges[each] for each in vertex.arguments)
        first, second = (self.decorations[each] for each in vertex.arguments)
        takes_first, takes_second = truth.true & (first < UNDEFINED), truth.false & (second < UNDEFINED)
        ends = np.where(takes_first, np.where(takes_second, iv.hull(then, otherwise), then), otherwise)
        decoration = np.maximum(first * truth.true, second * truth.false)
        decoration = np.maximum(decoration, DEFINED * (truth.true & truth.false))
        decoration = np.where(truth.undefined, PARTLY_DEFINED, np.minimum(decoration, PARTLY_DEFINED))
        return ends, np.where(takes_first | takes_second, decoration, UNDEFINED)

    def truth(self, condition: Condition) -> Truth:
        if condition not in self._truths:
            self._truths[condition] = self._truth(condition)
        return self._truths[condition]

    def _truth(self, condition: Condition) -> Truth:
        """A false part decides an `and`, and a true one an `or`."""
        if isinstance(condition, Comparison):
            return self._compared(condition)
        both = condition.joint == "and"
        decides = undefined = np.False_
        passes = leaves_open = np.True_
        for truth in map(self.truth, condition.parts):
            deciding, other = (truth.false, truth.true) if both else (truth.true, truth.false)
            decides, passes = decides | deciding, passes & other
            undefined, leaves_open = undefined | truth.undefined, leaves_open & (other | truth.undefined)
        true, false = (passes, decides) if both else (decides, passes)
        return Truth(true, false, undefined & leaves_open)

    def shifted(self, comparison: Comparison, value: Any, margins: float) -> Any:
        return value + margins * self.graph.margin(comparison, value)

    def _compared(self, comparison: Comparison) -> Truth:
        """A strict comparison is ruled out only where it fails without the tolerance too."""
        left, relation, right = comparison
        a, b = self.ranges[left], self.ranges[right]
        shifted = partial(self.shifted, comparison)
        if relation == "<":
            holds, fails = a[1] < shifted(b[0], -1 - BLUR), a[0] >= b[1]
        else:
            holds, fails = a[1] <= shifted(b[0], 1 - BLUR), a[0] > shifted(b[1], 1 + BLUR)
        if relation in ("=", "!="):
            holds = holds & (b[1] <= shifted(a[0], 1 - BLUR))
            fails = fails | (b[0] > shifted(a[1], 1 + BLUR))
        if relation == "!=":
            holds, fails = fails, (a[1] <= b[0]) & (b[1] <= a[0])
        decoration = self.worst((left, right))
        somewhere = decoration < UNDEFINED
        return Truth(~fails & somewhere, ~holds & somewhere, decoration >= PARTLY_DEFINED)

    def rounding_errors(self, order: Iterable[int]) -> dict[int, Any]:
        """How far each vertex's float may be from its real value, where it is continuous.

        The partial derivatives in arguments other than variables and constants must have been enclosed.
        """
        errors: dict[int, Any] = {}
        graph = self.graph
        for number in order:
            name, arguments, parameter, _ = graph.vertices[number]
            if name == "if":
                branches = (errors.get(each, 0.0) for each in arguments)
                errors[number] = np.where(self.truth(parameter).true, *branches)
            elif arguments and name not in STEPS:
                error = iv.magnitude(self.ranges[number]) * (PRIMITIVES[name].ulps * iv.ULP)
                for position, argument in enumerate(arguments):
                    if argument in errors and name in ("+", "-", "neg"):
                        error = error + errors[argument]
                    elif argument in errors:
                        slope = iv.magnitude(self.ranges[graph.partial(number, position)])
                        error = error + errors[argument] * slope
                errors[number] = error
        return errors


def _constant(value: float) -> tuple[Array, Any]:
    if isfinite(value):
        return iv.constant(value), CONTINUOUS
    if isnan(value):
        return iv.WHOLE_LINE, UNDEFINED
    return iv.between(iv.HUGE, inf) if value > 0 else iv.between(-inf, -iv.HUGE), CONTINUOUS
