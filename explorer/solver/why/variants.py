"""Questions about a problem that the solver answers from a variant of it: conflicts, and the way out."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np

from explorer.problem.bounds import read_bounds
from explorer.problem.compiled import Code, CompiledProblem
from explorer.problem.logic import conjuncts, normal_form
from explorer.problem.tree import Apply, Compare, Node, Number, Variable, signed_number, substituted
from explorer.solver.linear import ZERO, Row, as_linear, common_step, is_rational
from explorer.solver.simplex import maximise
from explorer.solver.solution import Point
from explorer.solver.solve import brief_solution

#: What asking the solver counts for, in products of fractions.
LINEAR_QUESTION, OTHER_QUESTION = 4_000, 30_000
PROBES = np.array([0.0, 1, 2, 5, 1e1, 1e2, 1e3, 1e4, 1e5])  # distances along a ray at which floats try it
MOST_RAYS, MOST_PROOFS = 130, 3


def variant(
    problem: CompiledProblem, objective: Node, constraints: Iterable[Node], **more: Any
) -> CompiledProblem:
    """`problem` with other formulas, and without its Python functions."""
    problem = replace(problem, objective=objective, constraints=tuple(constraints), **more)
    bounds = read_bounds(problem.constraints, problem.variables)
    code = Code(problem.variables, objective, bounds)
    return replace(problem, bounds=bounds, code=code, constraint_names=(), stated_optimum=None)


def conditions_of(constraints: Iterable[Node]) -> list[Node]:
    return [part for constraint in constraints for part in conjuncts(normal_form(constraint))]


def is_empty(problem: CompiledProblem, conditions: Iterable[Node], **more: Any) -> bool | None:
    """Whether no point meets `conditions`, or None if that was not settled."""
    status = brief_solution(variant(problem, Number(0.0), conditions, **more)).status
    return None if status == "unknown" else status == "infeasible"


def conflict_of(problem: CompiledProblem, work: int) -> tuple[list[Node], bool]:
    """For an empty S: conditions that clash, and whether it was shown that none can be left out.

    Conditions are left out, in ever smaller runs, for as long as the rest still clash.
    """
    kept, irreducible = list(dict.fromkeys(conditions_of(problem.constraints))), True
    cost = LINEAR_QUESTION if as_linear(variant(problem, Number(0.0), kept)) else OTHER_QUESTION
    length = len(kept)
    while length > 1:
        length, irreducible, start = max(1, length // 4), True, 0
        while start < len(kept):
            rest, work = kept[:start] + kept[start + length :], work - cost
            if empty := is_empty(problem, rest) if work >= 0 else None:
                kept = rest
            else:
                start, irreducible = start + length, irreducible and empty is False
    return kept, irreducible


class Ray(NamedTuple):
    """The points x + t · direction for t ≥ 0, or for t = 0, 1, 2, … if a variable is an integer."""

    x: Point
    direction: Point


def linear_way_out(problem: CompiledProblem, x: Point | None) -> Ray | None:
    """From `x`, a point of S, in the smallest whole numbers."""
    assert problem.objective is not None
    linear = all(map(is_rational, (problem.objective, *problem.constraints))) and as_linear(problem)
    if not (x and linear) or linear.choices:
        return None
    peak = maximise(linear.gains, [Row(row.terms, ZERO) for row in linear.rows], 1)
    return Ray(x, tuple(float(a / common_step(peak.x)) for a in peak.x)) if peak and peak.value > 0 else None


def way_out(problem: CompiledProblem) -> Ray | None:
    """A ray with a simple direction that is shown to stay in S while f passes every limit."""
    origin = (0.0,) * len(problem.variables)
    x = brief_solution(variant(problem, Number(0.0), problem.constraints)).x or origin
    steps = (0.0, 1.0, -1.0, 2.0, -2.0) if len(x) <= 3 else (0.0, 1.0, -1.0)
    directions = islice(product(steps, repeat=len(x)), 1, MOST_RAYS)
    simplest = sorted(directions, key=lambda way: np.abs(way).sum())
    starts = dict.fromkeys([origin, tuple(float(round(each)) for each in x), x])
    rays = [Ray(start, direction) for direction in simplest for start in starts]
    origins, ways = (np.array(part).T[:, :, None] for part in zip(*rays, strict=True))
    points = origins + ways * PROBES
    scores = problem.sign * problem.f(*points)
    gains = np.diff(scores, axis=1)
    overflows = np.isnan(scores[:, -1]) & (gains[:, 3] > 0)
    rising = (gains[:, -2] > 0) & (gains[:, -1] > gains[:, -2] / 2)
    inside = np.isfinite(scores[:, 0]) & np.all(problem.contains(*points) & (points[0] < np.inf), axis=1)
    likely = np.flatnonzero((rising | overflows) & inside)
    return next((rays[n] for n in likely[:MOST_PROOFS] if _leads_out(problem, rays[n])), None)


def _leads_out(problem: CompiledProblem, ray: Ray) -> bool:
    assert problem.objective is not None
    t, along = Variable("t"), {}
    for name, start, step in zip(problem.variables, *ray, strict=True):
        moved = Apply("+", (signed_number(start), Apply("*", (signed_number(step), t))))
        along[name] = moved if step else signed_number(start)
    line = {"variables": ("t",), "integers": (any(problem.integers),)}
    onward = Compare(((t,), (Number(0.0),)), (">=",))
    conditions = conditions_of(substituted(each, along) for each in problem.constraints)
    if not all(is_empty(problem, [onward, Apply("not", (each,))], **line) for each in conditions):
        return False
    f = substituted(problem.objective, along)
    return brief_solution(variant(problem, f, [onward, *conditions], **line)).status == "unbounded"
