"""Each constraint's line or curve in one or two variables, and what it takes to drag a linear one."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from explorer.problem.logic import difference, sides
from explorer.problem.operators import Array
from explorer.problem.program import constant_value
from explorer.problem.text import printed
from explorer.problem.tree import Apply, Compare, Node, Variable, names_in
from explorer.scene.conditions import LONGEST_LABEL, Condition, comparisons, label
from explorer.scene.sampling import Sampler, Window, contours, mesh
from explorer.scene.ticks import NOTCHES, round_step
from explorer.solver.linear import NotLinear, linear_form

MOST_BOUNDARIES = 16
MOST_VERTICES = 4_000  # of one; a finer one shows only in the outline of S
SAMPLES = {1: (1201, 2), 2: (161, 161)}
LONGEST_ON_CURVE = 20  # characters; a longer label would stray from its curve, and is left to the tooltip
LONGEST_TEXT = 200


class Handle:
    """A linear condition whose constant term can be dragged, to round values."""

    def __init__(self, conditions: list[Condition], index: int, gradient: list[float]) -> None:
        """`gradient` is how the constant changes with the line's place, in shares of the window."""
        node, self.constraint = conditions[index]
        self.condition, self.value, self.gradient = index, constant_of(node), gradient
        self.step = float(round_step((0.0, sum(map(abs, gradient))), NOTCHES))
        blank = with_constant(node, Variable("#"))
        nodes = {n: each.node for n, each in enumerate(conditions) if each.constraint == self.constraint}
        #: The condition, and the whole constraint, with # for the constant.
        self.label, self.statement = label(blank), ", ".join(map(printed, (nodes | {index: blank}).values()))


@dataclass(frozen=True)
class Boundary:
    comparison: Compare
    text: str
    #: What is written beside it, which may be nothing.
    label: str
    #: Whether it is only a side of a box or a sign, and so is drawn faintly.
    plain: bool
    #: Rows of shares of the window. In one variable they are upright, and span the graph.
    lines: list[Array]
    handle: Handle | None

    def tangents(self, sides: Array, count: int) -> tuple[Array, Array]:
        """On a plot with these sides: points spaced evenly along it, and its unit direction at each."""
        starts = np.concatenate([line[:-1] for line in self.lines]) * sides
        moves = np.concatenate([np.diff(line, axis=0) for line in self.lines]) * sides
        lengths = np.maximum(np.linalg.norm(moves, axis=1), 1e-12)
        reached = np.cumsum(lengths)
        wanted = (np.arange(count) + 0.5) / count * reached[-1]
        n = np.searchsorted(reached, wanted)
        along = moves[n] / lengths[n, None]
        return starts[n] + moves[n] - (reached[n] - wanted)[:, None] * along, along


def trace_boundaries(sampler: Sampler, window: Window) -> list[Boundary]:
    """Those that cross the window."""
    conditions, found = sampler.conditions, list[Boundary]()
    plain = _plain_bounds(conditions, sampler.problem.variables)
    for index, condition in enumerate(conditions):
        for comparison in comparisons(condition.node):
            if len(found) == MOST_BOUNDARIES:
                return found
            gradient = _gradient(comparison, sampler.problem.variables, window)
            lines = _lines(comparison, sampler, window, (2, 2) if gradient else SAMPLES[len(window)])
            if lines and sum(map(len, lines)) <= MOST_VERTICES and comparison.relations != ("!=",):
                movable = comparison == condition.node and len(gradient) == 2
                movable = movable and 1e-100 < sum(map(abs, gradient)) < 1e100
                handle = Handle(conditions, index, gradient) if movable else None
                name, is_plain = sampler.model.constraint_names[condition.constraint], comparison in plain
                fits = gradient or len(label(comparison)) <= LONGEST_ON_CURVE
                written = name or (label(comparison) if fits and not is_plain else "")
                text = printed(comparison)[:LONGEST_TEXT]
                found.append(Boundary(comparison, text, written[:LONGEST_LABEL], is_plain, lines, handle))
    return found


def _plain_bounds(conditions: list[Condition], variables: tuple[str, ...]) -> set[Node]:
    """The axes say all there is to say of these: the sides of a box around S, and signs such as x ≥ 0."""
    bounds = {}
    for node, _ in conditions:
        match node:
            case Compare(((Variable(name),), (right,)), (relation,)) if relation[0] in "<>":
                if not names_in(right):
                    bounds[node] = name, relation[0]
    is_box = set(bounds.values()) == set(product(variables, "<>"))
    return {node for node in bounds if is_box or constant_of(node) == 0}


def _lines(comparison: Compare, sampler: Sampler, window: Window, samples: tuple[int, int]) -> list[Array]:
    """Where its sides are equal. A band may be thinner than the samples, so each edge is traced alone."""
    left, _, right = sides(comparison)
    edges = [left]
    if isinstance(left, Apply) and left.name == "abs" and not names_in(right) and constant_value(right) >= 0:
        edges = [left.args[0], Apply("neg", left.args)]
    points = mesh((window[0], window[-1]), *samples)[:, : len(window)]
    heights = (sampler.evaluate(difference(edge, right), points).reshape(samples) for edge in edges)
    return [line for each in heights for line in contours(each, 0)]


def _gradient(comparison: Compare, variables: tuple[str, ...], window: Window) -> list[float]:
    """How much its left side less its right changes along each side of the window, if that is linear."""
    try:
        terms = linear_form(difference(*sides(comparison)[::2]), variables)[:-1]
        return [float(term) * (high - low) for term, (low, high) in zip(terms, window, strict=True)]
    except (NotLinear, OverflowError):
        return []


def with_constant(comparison: Node, constant: Node) -> Compare:
    """`comparison` with this as the constant term of its right side."""
    assert isinstance(comparison, Compare)
    left, relation, right = sides(comparison)
    terms = (*(term for term in _addends(right) if names_in(term)), constant)
    return Compare(((left,), (Apply("+", terms) if len(terms) > 1 else constant,)), (relation,))


def constant_of(comparison: Node) -> float:
    assert isinstance(comparison, Compare)
    return sum((constant_value(term) for term in _addends(sides(comparison)[2]) if not names_in(term)), 0.0)


def _addends(node: Node) -> tuple[Node, ...]:
    return node.args if isinstance(node, Apply) and node.name == "+" else (node,)
