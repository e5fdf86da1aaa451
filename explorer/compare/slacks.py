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

from explorer.problem.logic import difference, sides
from explorer.problem.model import Problem, compiled
from explorer.problem.operators import Array
from explorer.problem.pointwise import replayed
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


class Constraints:
    def __init__(self, problem: Problem) -> None:
        self._typed, self._variables = compiled(problem).bounds.remaining, problem.variables
        self._measured = [each for each in problem.subject_to if isinstance(each, Between)]
        self._compiled = cache(self._compile)
        self._shortfall = self._compile(Apply("+", (Number(0.0), Number(0.0), *map(_shortfall, self._typed))))

    def slacks_around(self, point: Array) -> list[Slack]:
        """Those of the piece of S at `point`: of each `or`, the case that comes nearest to holding there."""
        x = point.tolist()
        measured = [row for each in self._measured for row in _rows(each, x)]
        return self._piece(Apply("and", self._typed), x) + measured

    def violation(self, point: Array) -> float:
        """It is positive, since the point must be outside S."""
        total = self._shortfall.at(point.tolist()) + self._first_excess(point)
        return max(total, LEAST) if total < MOST else MOST

    def violations(self, points: Array) -> Array:
        totals = self._shortfall.over(points) + list(map(self._first_excess, points))
        return np.maximum(np.fmin(totals, MOST), LEAST)

    def _first_excess(self, point: Array) -> float:
        """Later constraints are not asked, since an earlier one may be what keeps them defined."""
        for index, constraint in enumerate(self._measured):
            if excess := constraint.excess(point):
                return len(self._measured) - 1 - index + excess / (1 + excess)
        return 0.0

    def _piece(self, condition: Node, x: list[float]) -> list[Slack]:
        if isinstance(condition, Compare):
            equation = "=" in condition.relations
            return [] if "!=" in condition.relations else [self._compiled(_slack(condition), equation)]
        assert isinstance(condition, Apply)
        cases = [self._piece(each, x) for each in condition.args]
        if condition.name == "and":
            return [each for case in cases for each in case]
        return max(cases, key=lambda case: min((each.margin(x) for each in case), default=0.0))

    def _compile(self, formula: Node, equation: bool = False) -> Slack:
        program = Program(formula, self._variables)
        machine = Machine(program)
        return Slack(replayed(program), lambda x: machine(list(x.T)) + np.zeros(len(x)), equation)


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
