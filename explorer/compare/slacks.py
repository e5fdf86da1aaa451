"""How well a point meets the constraints, so that a solver can find its way into S and along its edge.

slack      by how much one constraint holds: at least 0, or 0 for an equation. SLSQP takes these.
violation  the sum of what the slacks fall short by

Both belong to one thread. A Python constraint that only says yes or no has neither.
"""

from collections.abc import Callable, Iterator
from functools import cache
from math import nan
from typing import NamedTuple

import numpy as np

from explorer.compare.pointwise import replayed
from explorer.problem.logic import difference, sides
from explorer.problem.model import Problem, compiled
from explorer.problem.operators import Array
from explorer.problem.program import Machine, Program
from explorer.problem.scipy_form import Between
from explorer.problem.tree import Apply, Compare, Node, Number

LEAST, MOST = 1e-30, 1e30  # violations


class Slack(NamedTuple):
    #: Its value at one point, and at each row of an array.
    at: Callable[[list[float]], float]
    over: Callable[[Array], Array]
    equation: bool

    def margin(self, x: list[float]) -> float:
        value = self.at(x)
        return -np.inf if value != value else -abs(value) if self.equation else value


class Slacks:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._typed = problem, cache(self._compile)

    def around(self, point: Array) -> list[Slack]:
        """Those of the piece of S at `point`: of each `or`, the case that comes nearest to holding there."""
        x, problem = point.tolist(), self._problem
        typed = [each for node in compiled(problem).bounds.remaining for each in self._piece(node, x)]
        return typed + [
            row for each in problem.subject_to if isinstance(each, Between) for row in _rows(each, x)
        ]

    def _piece(self, condition: Node, x: list[float]) -> list[Slack]:
        if isinstance(condition, Compare):
            return [] if "!=" in condition.relations else [self._typed(condition)]
        assert isinstance(condition, Apply)
        cases = [self._piece(each, x) for each in condition.args]
        if condition.name == "and":
            return [each for case in cases for each in case]
        return max(cases, key=lambda case: min((each.margin(x) for each in case), default=0.0))

    def _compile(self, comparison: Compare) -> Slack:
        return Slack(*_functions(_slack(comparison), self._problem), "=" in comparison.relations)


class Violation:
    """Positive for the points that it is given, which must be outside S."""

    def __init__(self, problem: Problem) -> None:
        parts = (Number(0.0), Number(0.0), *map(_shortfall, compiled(problem).bounds.remaining))
        self._at, self._over = _functions(Apply("+", parts), problem)
        self._measured = [each for each in problem.subject_to if isinstance(each, Between)]

    def __call__(self, points: Array) -> Array:
        total = self._over(points)
        if self._measured:
            total += [self._first_excess(point) for point in points]
        return np.maximum(np.fmin(total, MOST), LEAST)

    def at(self, point: Array) -> float:
        total = self._at(point.tolist()) + self._first_excess(point)
        return max(total, LEAST) if total < MOST else MOST

    def _first_excess(self, point: Array) -> float:
        """Later constraints are not asked, since an earlier one may be what keeps them defined."""
        for index, constraint in enumerate(self._measured):
            if excess := constraint.excess(point):
                return len(self._measured) - 1 - index + excess / (1 + excess)
        return 0.0


def _slack(comparison: Compare) -> Node:
    left, relation, right = sides(comparison)
    return difference(left, right) if ">" in relation else difference(right, left)


def _shortfall(condition: Node) -> Node:
    """A formula that is 0 where a condition in normal form holds, and grows with the distance from there."""
    if isinstance(condition, Apply):
        return Apply("+" if condition.name == "and" else "min", tuple(map(_shortfall, condition.args)))
    assert isinstance(condition, Compare)
    if "!=" in condition.relations:
        return Number(0.0)
    if "=" in condition.relations:
        return Apply("abs", (_slack(condition),))
    return Apply("max", (Apply("neg", (_slack(condition),)), Number(0.0)))


def _functions(
    node: Node, problem: Problem
) -> tuple[Callable[[list[float]], float], Callable[[Array], Array]]:
    """The value of `node` at one point, and at each row of an array."""
    program = Program(node, problem.variables)
    machine = Machine(program)
    return replayed(program), lambda points: machine(list(points.T)) + np.zeros(len(points))


def _rows(constraint: Between, start: list[float]) -> Iterator[Slack]:
    """One for each finite limit of a SciPy constraint."""

    @cache
    def values(*x: float) -> Array | None:
        try:
            return np.asarray(constraint.values(*x), float).ravel()
        except Exception:  # an earlier constraint may be what keeps it defined; the counter judges that
            return None

    def slack(index: int, limit: float, sign: int, equation: bool) -> Slack:
        def at(x: list[float]) -> float:
            return nan if (found := values(*x)) is None else sign * (found.item(index) - limit)

        return Slack(at, lambda points: np.array([at(x) for x in points.tolist()]), equation)

    first = values(*start)
    if first is None or not {constraint.low.size, constraint.high.size} <= {1, first.size}:
        return
    for index, (_, low, high) in enumerate(np.broadcast(first, constraint.low, constraint.high)):
        if np.isfinite(low):
            yield slack(index, low, 1, low == high)
        if np.isfinite(high) and low != high:
            yield slack(index, high, -1, False)
