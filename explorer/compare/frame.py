"""Where Wolfe's lattice lies in a race. Neither a constant added to f nor its scale should move it."""

import numpy as np

from explorer.engine.defaults import FARTHEST_GUESS, goal_of, is_within_reach, settle_options, usual_blocks
from explorer.engine.framing import NARROW, is_centred, needs_fit, wide_frames
from explorer.problem.bounds import read_bounds
from explorer.problem.model import Problem, compiled
from explorer.problem.options import Fit, Frame, Options
from explorer.problem.text import to_text
from explorer.problem.tree import Apply, Node, names_in
from explorer.solver.solution import Point
from explorer.solver.solve import brief_solution


def optimal_point(problem: Problem) -> Point | None:
    """One at or close to the best known, unless it is so far out as to suggest that f has no bound."""
    solution = brief_solution(compiled(problem))
    goal = goal_of(compiled(problem), solution)
    if not goal or (solution.status != "proven" and max(map(abs, goal.x)) > FARTHEST_GUESS):
        return None
    return goal.x


def off_centre_frame(problem: Problem) -> Frame | None:
    """The frame to use instead of bounds that are only implied, if they have the optimum at their centre.

    Those of xy on 2x + y = 100 with x, y ≥ 0 do, and DIRECT would win with its first point.
    """
    model = compiled(problem)
    written = read_bounds(model.bounds.simple, problem.variables).stated
    if not model.objective or np.isfinite(written).all() or not np.isfinite(model.bounds.stated).all():
        return None
    x = optimal_point(problem)
    return next(wide_frames(model, x)) if x and is_centred(model.bounds.stated, x) else None


def race_fit(problem: Problem) -> Fit:
    """With open bounds it is the default run's frame, unless the plain lattice suits the optimum."""
    model = compiled(problem)
    if np.isfinite(model.bounds.stated).all():  # a Python function is then called by the lanes alone
        return off_centre_frame(problem) or ("blocks" not in problem.search and needs_fit(model))
    x, plain = optimal_point(problem), Options(usual_blocks(model, False))
    suits = x and is_within_reach(model, plain, x) and not 0 < round(max(map(abs, x)), 6) < NARROW
    if suits and not needs_fit(model):
        return False
    # How close a default run must come depends on |f|, and so its frame would depend on a constant term.
    fit = settle_options(_without_constant(problem).replace(search={}), {}).fit
    return next(wide_frames(model, x)) if x and isinstance(fit, bool) else fit


def _without_constant(problem: Problem) -> Problem:
    objective = compiled(problem).objective
    if not objective or not names_in(objective) or (varying := _varying(objective)) == objective:
        return problem
    sense = "maximize" if compiled(problem).sign > 0 else "minimize"
    return problem.replace(**{sense: to_text(varying)}, variables=problem.variables)


def _varying(node: Node) -> Node:
    if not (isinstance(node, Apply) and node.name == "+"):
        return node
    terms = tuple(_varying(term) for term in node.args if names_in(term))
    return terms[0] if len(terms) == 1 else Apply("+", terms)
