"""Each constraint's line or curve in one or two variables, and what it takes to drag a linear one."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from contourpy import contour_generator

from explorer.problem.logic import difference, sides
from explorer.problem.model import compiled
from explorer.problem.operators import Array
from explorer.problem.program import constant_value
from explorer.problem.text import printed
from explorer.problem.tree import Apply, Compare, Node, Number, Variable, names_in
from explorer.scene.conditions import LONGEST_LABEL, Condition, comparisons, conditions_of, label
from explorer.scene.sampling import Sampler, Window, mesh, placed
from explorer.scene.ticks import round_step
from explorer.solver.linear import NotLinear, linear_form

MOST_BOUNDARIES = 16
MOST_VERTICES = 4_000  # of one; a finer one shows only in the outline of S
SAMPLES = {1: (1201, 2), 2: (161, 161)}
NOTCHES = 200  # a dragged line stops at round values, at most this many across the window
LONGEST_ON_CURVE = 20  # characters; a longer label would stray from its curve, and is left to the tooltip
LONGEST_TEXT = 200
NEARLY = 1e-6  # of the window: how close to its boundary a point is on it


@dataclass(frozen=True)
class Handle:
    """A linear condition whose constant term can be dragged. Points are shares of the window."""

    condition: int
    constraint: int
    value: float
    step: float
    #: How the constant changes with the line's place.
    gradient: tuple[float, float]
    #: The condition, and the whole constraint, with # for the constant.
    label: str
    statement: str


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


def trace_boundaries(sampler: Sampler, window: Window) -> list[Boundary]:
    """Those that cross the window."""
    conditions, found = conditions_of(compiled(sampler.problem)), list[Boundary]()
    names = compiled(sampler.problem).constraint_names
    plain = _plain_bounds(conditions, sampler.problem.variables)
    for index, condition in enumerate(conditions):
        for comparison in comparisons(condition.node):
            if len(found) == MOST_BOUNDARIES:
                return found
            terms = _terms(comparison, sampler.problem.variables)
            lines = _lines(comparison, sampler, window, SAMPLES[len(window)] if terms is None else (2, 2))
            if lines and sum(map(len, lines)) <= MOST_VERTICES and comparison.relations != ("!=",):
                movable = terms is not None and len(window) == 2 and comparison == condition.node
                handle = _handle(conditions, index, np.asarray(terms), window) if movable else None
                name, is_plain = names[condition.constraint], comparison in plain
                fits = terms is not None or len(label(comparison)) <= LONGEST_ON_CURVE
                written = name or (label(comparison) if fits and not is_plain else "")
                text = printed(comparison)[:LONGEST_TEXT]
                found.append(Boundary(comparison, text, written[:LONGEST_LABEL], is_plain, lines, handle))
    return found


def _plain_bounds(conditions: list[Condition], variables: tuple[str, ...]) -> set[Node]:
    """The axes say all there is to say of these: the sides of a box around S, and signs such as x ≥ 0."""
    bounds = {}
    for each in conditions:
        if isinstance(each.node, Compare):
            left, relation, right = sides(each.node)
            if isinstance(left, Variable) and not names_in(right) and relation[0] in "<>":
                bounds[each.node] = left.name, relation[0]
    is_box = set(bounds.values()) == set(product(variables, "<>"))
    return {node for node in bounds if is_box or constant_of(node) == 0}


def _lines(comparison: Compare, sampler: Sampler, window: Window, samples: tuple[int, int]) -> list[Array]:
    """Where its sides are equal. A band may be thinner than the samples, so each edge is traced alone."""
    left, _, right = sides(comparison)
    edges = [difference(left, right)]
    if isinstance(left, Apply) and left.name == "abs" and not names_in(right) and constant_value(right) >= 0:
        edges = [difference(each, right) for each in (left.args[0], Apply("neg", left.args))]
    shares = mesh([(0.0, 1.0)] * 2, samples)
    points, lines = placed(shares.reshape(-1, 2), window), list[Array]()
    for edge in edges:
        heights = np.ma.masked_invalid(sampler.evaluate(edge, points).reshape(samples))
        lines += map(np.asarray, contour_generator(shares[..., 0], shares[..., 1], heights).lines(0))
    return lines


def is_binding(boundary: Boundary, sampler: Sampler, window: Window, x: tuple[float, ...]) -> bool:
    steps = np.diag(NEARLY * np.ptp(window, axis=1) * ~np.array(compiled(sampler.problem).integers))
    around = np.concatenate([[x], x + steps, x - steps])
    excess = sampler.excess(boundary.comparison, around)
    rounding = 1e-12 * max(1.0, abs(sampler.evaluate(sides(boundary.comparison)[0], around)[0]))
    return bool((excess <= rounding).any() and (excess >= -rounding).any())


def with_constant(comparison: Node, constant: Node) -> Compare:
    """`comparison` with this as the constant term of its right side."""
    assert isinstance(comparison, Compare)
    left, relation, right = sides(comparison)
    terms = (*(term for term in _addends(right) if names_in(term)), constant)
    return Compare(((left,), (Apply("+", terms) if len(terms) > 1 else constant,)), (relation,))


def constant_of(comparison: Node) -> float:
    assert isinstance(comparison, Compare)
    return sum((constant_value(term) for term in _addends(sides(comparison)[2]) if not names_in(term)), 0.0)


def signed(value: float) -> Node:
    return Apply("neg", (Number(-value),)) if value < 0 else Number(abs(value))


def _addends(node: Node) -> tuple[Node, ...]:
    return node.args if isinstance(node, Apply) and node.name == "+" else (node,)


def _terms(comparison: Compare, variables: tuple[str, ...]) -> list[float] | None:
    """The coefficients of its left side less its right, if that is linear."""
    try:
        return list(map(float, linear_form(difference(*sides(comparison)[::2]), variables)[:-1]))
    except (NotLinear, OverflowError):
        return None


def _handle(conditions: list[Condition], index: int, terms: Array, window: Window) -> Handle | None:
    node, constraint = conditions[index]
    with np.errstate(over="ignore"):
        gradient = terms * np.ptp(window, axis=1)
        reach = float(np.abs(gradient).sum())
    if not 1e-100 < reach < 1e100:
        return None
    assert isinstance(node, Compare)
    blank = with_constant(node, Variable("#"))
    parts = [
        blank if n == index else each.node
        for n, each in enumerate(conditions)
        if each.constraint == constraint
    ]
    step = float(round_step((0.0, reach), NOTCHES))
    statement = ", ".join(map(printed, parts))
    return Handle(
        index, constraint, constant_of(node), step, tuple(gradient.tolist()), label(blank), statement
    )
