"""Formulas and their derivatives as one graph of primitives, in which equal parts are one vertex."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial, reduce
from math import isfinite, nan
from typing import Any, NamedTuple

import numpy as np

from explorer.problem import operators, reading
from explorer.problem.compiler import exact_ratio
from explorer.problem.logic import normal_form, sides
from explorer.problem.operators import FALSE, INEQUALITIES, TRUE, Array
from explorer.problem.program import constant_value
from explorer.problem.tree import Apply, Compare, Constant, Node, Number, Variable, names_in
from explorer.solver.intervals import ULP
from explorer.solver.primitives import DEFINITIONS, LOGARITHMS, PRIMITIVES, STEPS

POWERS = ("whole power", "odd power", "real power")


class Comparison(NamedTuple):
    """left R right between two vertices, where R is <, <=, = or !=."""

    left: int
    relation: str
    right: int

    @property
    def strict(self) -> bool:
        return self.relation in ("<", "!=")


class Junction(NamedTuple):
    joint: str  # "and" or "or"
    parts: tuple[Condition, ...]


Condition = Comparison | Junction


class Vertex(NamedTuple):
    """A "variable", a "constant", an "if" or a primitive. It comes after its arguments."""

    name: str
    arguments: tuple[int, ...] = ()
    #: The variable's index, the constant, the condition, or the exponent of one of `POWERS`.
    parameter: Any = None
    #: Beneath a step such as `floor` only the floats count. Rounding outward would fake a jump at 4/2.
    floats_only: bool = False

    @property
    def extra(self) -> tuple[float, ...]:
        """What its primitive's rules take after the arguments."""
        return (self.parameter,) if self.name in POWERS else ()


class Graph:
    """Vertices are known by their numbers. The first are the variables."""

    def __init__(self, variables: Sequence[str], literal: bool, tolerant: bool = False) -> None:
        """A `literal` graph takes the engine's very steps. It and a `tolerant` one have its tolerance."""
        self.tolerant = tolerant or literal
        #: Each comparison as it was written.
        self.sources: dict[Comparison, Compare] = {}
        #: By variable, the size of a bound on it that had to be rounded.
        self.rounded_bounds: dict[int, float] = {}
        self._rounded_terms = cache(self._rounded_in)
        self.vertices: list[Vertex] = []
        #: For each vertex, the variables that it depends on.
        self.support: list[frozenset[int]] = []
        self._literal = literal
        self._numbers: dict[Vertex, int] = {}
        self._scope = {name: self.variable(index) for index, name in enumerate(variables)}
        self.partial = cache(self._partial)
        self.zero, self.one = self.constant(0.0), self.constant(1.0)

    def variable(self, index: int) -> int:
        """Past the problem's own, it is a further unknown, such as a multiplier."""
        return self._add(Vertex("variable", (), index))

    def constant(self, value: float) -> int:
        return self._add(Vertex("constant", (), nan if value != value else float(value)))

    def apply(self, name: str, *arguments: int, parameter: Any = None, floats_only: bool = False) -> int:
        if name == "*" and arguments[0] == arguments[1]:
            name, arguments, parameter = "whole power", arguments[:1], 2.0
        if name in ("+", "*"):
            arguments = tuple(sorted(arguments))
        floats_only = floats_only and name != "if" and PRIMITIVES[name].basic
        return self._add(Vertex(name, arguments, parameter, floats_only))

    def _add(self, vertex: Vertex) -> int:
        if vertex not in self._numbers:
            self._numbers[vertex] = len(self.vertices)
            self.vertices.append(vertex)
            own = frozenset([vertex.parameter] if vertex.name == "variable" else [])
            self.support.append(own.union(*(self.support[each] for each in inputs(vertex))))
        return self._numbers[vertex]

    def lower(self, node: Node, scope: Mapping[str, int] | None = None, floats_only: bool = False) -> int:
        """The vertex of a formula, whose names are the variables or else those of `scope`."""
        scope = scope or self._scope
        if isinstance(node, Variable):
            return scope[node.name]
        if isinstance(node, Number | Constant) or not names_in(node):
            return self.constant(constant_value(node))
        assert isinstance(node, Apply)
        floats_only = floats_only or node.name in STEPS
        lower = partial(self.lower, scope=scope, floats_only=floats_only)
        apply = partial(self.apply, floats_only=floats_only)
        match node:
            case Apply("+", (first, *rest)):
                total = lower(first)
                for term in rest:
                    taken = term.args[0] if isinstance(term, Apply) and term.name == "neg" else None
                    total = apply("-", total, lower(taken)) if taken else apply("+", total, lower(term))
                return total
            case Apply("*", factors):
                return reduce(partial(apply, "*"), self._regrouped(list(map(lower, factors))))
            case Apply("if", (condition, then, otherwise)):
                return apply("if", lower(then), lower(otherwise), parameter=self.condition(condition, scope))
            case Apply("^", (Constant("e"), exponent)):
                return apply("exp", lower(exponent))
            case Apply("^", (base, power)) if not names_in(power) and isfinite(constant_value(power)):
                return self._power(lower(base), constant_value(power), exact_ratio(power))
            case Apply("^", (base, exponent)) if base == exponent and not self._literal:
                return apply("u^u", lower(base))
            case Apply("root", (base, Number(degree))) if degree:
                name = "odd power" if degree % 2 == 1 else "real power"
                return apply(name, lower(base), parameter=1 / degree)
        arguments = list(map(lower, node.args))
        if node.name in DEFINITIONS:
            return self.formula(DEFINITIONS[node.name], arguments, floats_only)
        return reduce(partial(apply, node.name), arguments) if arguments[1:] else apply(node.name, *arguments)

    def formula(self, text: str, arguments: Sequence[int], floats_only: bool = False) -> int:
        """The vertex of a formula from a table, in which u, v and w are these vertices."""
        return self.lower(parsed(text), dict(zip("uvw", arguments, strict=False)), floats_only)

    def _regrouped(self, factors: list[int]) -> list[int]:
        """With u · log u as one factor, and the constants last, so that 2xy and xy share a vertex."""
        if self._literal:
            return factors
        for logarithm in list(factors):
            name, arguments, *_ = self.vertices[logarithm]
            if name not in LOGARITHMS or logarithm not in factors:
                continue
            for factor, sign in ((arguments[0], 1), (self._numbers.get(Vertex("neg", arguments)), -1)):
                if factor in factors:
                    scale = sign * float(PRIMITIVES[name].value(np.e))
                    factors.remove(factor)
                    factors[factors.index(logarithm)] = self.apply("u log u", *arguments)
                    factors += [self.constant(scale)] * (scale != 1)
                    break
        return sorted(factors, key=lambda factor: not self.support[factor])

    def _power(self, base: int, exponent: float, ratio: Fraction | None) -> int:
        """As `Compiler` has it: an odd root of a negative number is real."""
        exponent = exponent if ratio is None or ratio.denominator > 1 else float(ratio)
        if exponent < 0:
            return self.apply("/", self.one, self._power(base, -exponent, ratio and -ratio))
        if ratio and ratio.denominator > 1 and ratio.denominator % 2:
            if ratio.numerator % 2:
                return self.apply("odd power", base, parameter=exponent)
            return self.apply("real power", self.apply("abs", base), parameter=exponent)
        if self.vertices[base].name == "tan" and exponent % 2 == 0 and not self._literal:
            # Across a pole the tangent's enclosure is the whole line, whose square holds 0.
            waves = (self.apply(name, *self.vertices[base].arguments) for name in ("sin", "cos"))
            return self.apply("/", *(self._power(wave, exponent, None) for wave in waves))
        if exponent in (0.5, 1):
            return base if exponent == 1 else self.apply("sqrt", base)
        return self.apply("real power" if exponent % 1 else "whole power", base, parameter=exponent)

    def condition(self, node: Node, scope: Mapping[str, int] | None = None) -> Condition:
        if isinstance(node := normal_form(node), Apply):
            return Junction(node.name, tuple(self.condition(part, scope) for part in node.args))
        assert isinstance(node, Compare)
        left, relation, right = sides(node)
        if ">" in relation:
            left, relation, right = right, operators.MIRRORED[relation], left
        comparison = Comparison(self.lower(left, scope), relation, self.lower(right, scope))
        self.difference(comparison)
        self.sources[comparison] = node
        return comparison

    def difference(self, comparison: Comparison) -> int:
        return self.apply("-", comparison.left, comparison.right)

    def margin(self, comparison: Comparison, value: Any) -> Any:
        """By how much a side may differ from `value` and yet be equal to it.

        Without the engine's tolerance that is only rounding, as in x + 0.1 + 0.2 = 0.3.
        """
        if self.tolerant:
            return operators.TOLERANCE * np.maximum(1.0, np.abs(value))
        return 2 * ULP * (np.abs(value) + self._rounded_terms(comparison))

    def _rounded_in(self, comparison: Comparison) -> float:
        """The total size of the terms of its sides that are rounded before any arithmetic is done."""
        total, pending = 0.0, [comparison.left, comparison.right]
        while pending:
            name, arguments, parameter, _ = self.vertices[number := pending.pop()]
            if name in ("+", "-", "neg"):
                pending += arguments
            elif name == "constant" and isfinite(parameter) and parameter % 1:
                total += abs(parameter)
            else:
                total += self.rounded_bounds.get(number, 0.0)
        return total

    def _partial(self, number: int, position: int) -> int:
        """The derivative of a primitive's vertex in one of its arguments."""
        name, arguments, exponent, _ = self.vertices[number]
        if name == "gamma":
            return self.apply("*", number, self.apply("digamma", *arguments))
        if name not in POWERS:
            return self.formula(PRIMITIVES[name].partials[position], (arguments[0], arguments[-1], number))
        base = self.apply("abs", *arguments) if name == "odd power" else arguments[0]
        if exponent in (0, 1):
            return self.constant(exponent)
        return self.apply("*", self.constant(exponent), self._power(base, exponent - 1, None))

    def gradients(self, outputs: Sequence[int], variables: Sequence[int] | None = None) -> list[list[int]]:
        """For each of `outputs`, its derivative in each of these variables, or else in the problem's."""
        variables = range(len(self._scope)) if variables is None else variables
        slopes: dict[int, dict[int, int]] = {}
        for number in self.needed(outputs):
            name, arguments, parameter, _ = self.vertices[number]
            slopes[number] = own = {parameter: self.one} if name == "variable" else {}
            if name == "if":
                for variable in sorted(self.support[number]):
                    branches = [slopes[each].get(variable, self.zero) for each in arguments]
                    own[variable] = self.apply("if", *branches, parameter=parameter)
                continue
            for position, argument in enumerate(arguments):
                for variable, slope in slopes[argument].items():
                    term = self.times(self.partial(number, position), slope)
                    if term != self.zero:
                        own[variable] = self.apply("+", own[variable], term) if variable in own else term
        return [[slopes[output].get(n, self.zero) for n in variables] for output in outputs]

    def times(self, first: int, second: int) -> int:
        """A product, in which 0, 1 and −1 cost nothing."""
        for factor, other in ((first, second), (second, first)):
            if factor in (self.zero, self.one):
                return factor if factor == self.zero else other
            if self.vertices[factor] == Vertex("constant", (), -1.0):
                name, _, value, _ = self.vertices[other]
                return self.constant(-value) if name == "constant" else self.apply("neg", other)
        return self.apply("*", first, second)

    def needed(self, outputs: Iterable[int]) -> list[int]:
        """In order, the vertices that `outputs` depend on, themselves included."""
        found, pending = set(), list(outputs)
        while pending:
            if (number := pending.pop()) not in found:
                found.add(number)
                pending += inputs(self.vertices[number])
        return sorted(found)

    def values(self, points: Array, order: Sequence[int]) -> dict[int, Any]:
        """The float of each vertex in `order`, at one point or at points given as columns."""
        values: dict[int, Any] = {}
        for number in order:
            vertex = name, arguments, parameter, _ = self.vertices[number]
            if not arguments:
                values[number] = points[parameter] if name == "variable" else np.float64(parameter)
            elif name == "if":
                values[number] = np.empty(points.shape[1:])
                truth = truth_at(parameter, values, points.shape[1:])
                operators.choose(truth, values[arguments[0]], values[arguments[1]], values[number])
            else:
                values[number] = PRIMITIVES[name].value(*[values[each] for each in arguments], *vertex.extra)
        return values

    def cost(self, order: Iterable[int]) -> int:
        """Roughly the time of enclosing these vertices, in products."""
        names = [self.vertices[number].name for number in order if self.vertices[number].arguments]
        return 1 + sum(4 if name == "if" else PRIMITIVES[name].cost for name in names)


def inputs(vertex: Vertex) -> list[int]:
    tested = comparisons(vertex.parameter) if vertex.name == "if" else ()
    return [*vertex.arguments, *(side for each in tested for side in (each.left, each.right))]


def comparisons(condition: Condition) -> Iterator[Comparison]:
    if isinstance(condition, Comparison):
        yield condition
    else:
        for part in condition.parts:
            yield from comparisons(part)


def joined(condition: Condition, test: Callable[[Comparison], Any]) -> Any:
    """FALSE, UNDEFINED or TRUE, given which of those each comparison is."""
    if isinstance(condition, Comparison):
        return test(condition)
    truths = (joined(part, test) for part in condition.parts)
    return reduce(np.minimum, truths, TRUE) if condition.joint == "and" else reduce(np.maximum, truths, FALSE)


def truth_at(condition: Condition, values: Mapping[int, Any], shape: int | tuple[int, ...]) -> Array:
    """FALSE, UNDEFINED or TRUE at each of an array of points, with the engine's tolerance."""

    def test(comparison: Comparison) -> Array:
        left, relation, right = comparison
        if relation in ("=", "!="):
            joint, half = ("and", "<=") if relation == "=" else ("or", "<")
            halves = Comparison(left, half, right), Comparison(right, half, left)
            return joined(Junction(joint, halves), test)
        compare, edge = INEQUALITIES[relation]
        compare(values[left], edge(values[right]), out := np.empty(shape, np.int8))
        return out

    return np.broadcast_to(joined(condition, test), shape)


@cache
def parsed(text: str) -> Node:
    node = reading.read(text, [], ("u", "v", "w")).objective
    assert node is not None
    return node
