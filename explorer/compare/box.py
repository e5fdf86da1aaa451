"""Where a race is run: the frame of Wolfe's lattice, and the box in which the rivals search.

Neither a constant added to f nor its scale should move them.
"""

from collections.abc import Sequence
from math import ceil, floor, isfinite
from typing import NamedTuple

import numpy as np

from explorer.engine.defaults import FARTHEST_GUESS, goal_of, is_within_reach, settle_options, usual_blocks
from explorer.engine.framing import NARROW, is_centred, needs_fit, wide_frames
from explorer.problem.bounds import Interval, read_bounds
from explorer.problem.model import Problem, compiled
from explorer.problem.operators import Array
from explorer.problem.options import Fit, Frame, Options
from explorer.problem.text import to_text
from explorer.problem.tree import Apply, Node, names_in
from explorer.solver.solution import Point
from explorer.solver.solve import brief_solution

#: A missing bound is put this far from the origin, or from the other bound.
REACH = 10.0
OFF_CENTRE = 0.15  # of its width, by which a box grows so that the optimum is not at its centre
LARGEST = 1e300  # a wider box has no finite width


class Box(NamedTuple):
    """One interval per variable. Those of integer variables end on whole numbers."""

    bounds: tuple[Interval, ...]
    whole: tuple[bool, ...]
    #: Whether an end was made up because the constraints state none.
    invented: bool

    @property
    def empty(self) -> bool:
        return any(low > high for low, high in self.bounds)

    def holds(self, x: Point) -> bool:
        return all(low <= each <= high for each, (low, high) in zip(x, self.bounds, strict=True))


class UnitCube:
    """The box as [0, 1]ⁿ, without its fixed variables. Each whole number gets an equal share."""

    def __init__(self, box: Box) -> None:
        self._low, self._high = np.array(box.bounds).T
        self._whole = np.array(box.whole)
        self._start, self._width = self._low - self._whole / 2, self._high - self._low + self._whole
        free = self._low < self._high
        self.dimensions = max(1, int(free.sum()))
        self._sources = np.where(free, free.cumsum() - 1, 0)

    def place(self, units: Array) -> Array:
        x = rounded(self._start + self._width * units[..., self._sources], self._whole)
        return np.minimum(np.maximum(x, self._low), self._high)


def rounded(x: Array, whole: Array) -> Array:
    """`x` with its `whole` coordinates rounded, and never to −0."""
    return np.where(whole, np.rint(x) + 0.0, x)


def race_fit(problem: Problem) -> Fit:
    """With open bounds it is the default run's frame, unless the plain lattice suits the optimum."""
    model = compiled(problem)
    if np.isfinite(model.bounds.stated).all():  # a Python function is then called by the lanes alone
        return _off_centre_frame(problem) or ("blocks" not in problem.search and needs_fit(model))
    x, plain = _optimal_point(problem), Options(usual_blocks(model, False))
    suits = x and is_within_reach(model, plain, x) and not 0 < round(max(map(abs, x)), 6) < NARROW
    if suits and not needs_fit(model):
        return False
    # How close a default run must come depends on |f|, and so its frame would depend on a constant term.
    if model.objective and names_in(model.objective) and (f := _varying(model.objective)) != model.objective:
        sense = "maximize" if model.sign > 0 else "minimize"
        problem = problem.replace(**{sense: to_text(f)}, variables=problem.variables)
    fit = settle_options(problem.replace(search={}), {}).fit
    return next(wide_frames(model, x)) if x and isinstance(fit, bool) else fit


def rivals_box(problem: Problem, fit: Fit, visited: Array) -> Box:
    """A frame that holds the optimum off centre. Without one, the box holds all that Wolfe `visited`."""
    model = compiled(problem)
    if frame := _off_centre_frame(problem):  # all of it, even where it passes the bounds
        bounds = tuple(
            (float(floor(low)), float(ceil(high))) if whole else (low, high)
            for (low, high), whole in zip(frame, model.integers, strict=True)
        )
        return Box(bounds, model.integers, invented=True)
    box = box_for(problem, fit, visited)
    if not box.invented or box.empty or not (x := _optimal_point(problem)):
        return box
    if fit and (framed := box_for(problem, fit)).holds(x):
        box = framed
    elif not box.holds(x):
        box = box_for(problem, next(wide_frames(model, x)), [*np.transpose(box.bounds), x])
    if not is_centred(box.bounds, x):
        return box
    return box._replace(bounds=tuple(map(_lengthened, box.bounds, model.bounds.stated)))


def box_for(problem: Problem, fit: Fit, points: Array | Sequence[Point] = ()) -> Box:
    """The problem's bounds. A missing one comes from the box given as `fit`, or else is made up.

    It holds all the `points`, so that Wolfe has no more room.
    """
    model, bounds = compiled(problem), []
    for index, met in enumerate(np.reshape(points, (-1, len(problem.variables))).T):
        (low, high), (least, most) = model.bounds.stated[index], model.bounds.clip[index]
        seen = ceil(np.abs(met).max(initial=0))
        if not isinstance(fit, bool):
            low = low if isfinite(low) else met.min(initial=fit[index][0])
            high = high if isfinite(high) else met.max(initial=fit[index][1])
        if not isfinite(low):
            low = min(-REACH, -seen, high - max(REACH, 1e-6 * abs(high)) if isfinite(high) else 0)
        if not isfinite(high):
            high = max(REACH, seen, low + max(REACH, 1e-6 * abs(low)))
        if model.integers[index]:
            low = ceil(least if isfinite(least) else low)
            high = floor(most if isfinite(most) else high)
        elif least <= most:
            high = max(low, high)  # bounds that cross by less than the tolerance still hold a point
        bounds.append((max(float(low), -LARGEST), min(float(high), LARGEST)))
    return Box(tuple(bounds), model.integers, not np.isfinite(model.bounds.stated).all())


def _lengthened(side: Interval, stated: Interval) -> Interval:
    """With one of its ends moved out, if one is made up."""
    (low, high), more = side, ceil(OFF_CENTRE * (side[1] - side[0]))
    if not isfinite(stated[1]):
        return low, high + more
    return side if isfinite(stated[0]) else (low - more, high)


def _optimal_point(problem: Problem) -> Point | None:
    """One at or close to the best known, unless it is so far out as to suggest that f has no bound."""
    solution = brief_solution(compiled(problem))
    goal = goal_of(compiled(problem), solution)
    if not goal or (solution.status != "proven" and max(map(abs, goal.x)) > FARTHEST_GUESS):
        return None
    return goal.x


def _off_centre_frame(problem: Problem) -> Frame | None:
    """The frame to use instead of bounds that are only implied, if they have the optimum at their centre.

    Those of xy on 2x + y = 100 with x, y ≥ 0 do, and DIRECT would win with its first point.
    """
    model = compiled(problem)
    written = read_bounds(model.bounds.simple, problem.variables).stated
    if not model.objective or np.isfinite(written).all() or not np.isfinite(model.bounds.stated).all():
        return None
    x = _optimal_point(problem)
    return next(wide_frames(model, x)) if x and is_centred(model.bounds.stated, x) else None


def _varying(node: Node) -> Node:
    """Without its constant terms."""
    if not (isinstance(node, Apply) and node.name == "+"):
        return node
    terms = tuple(_varying(term) for term in node.args if names_in(term))
    return terms[0] if len(terms) == 1 else Apply("+", terms)
