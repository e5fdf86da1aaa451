"""The constraints as smooth functions, as SLSQP takes them: a slack is ≥ 0, or 0 for an equation."""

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
from explorer.problem.tree import Apply, Compare, Node


class Slack(NamedTuple):
    #: Its value at one point, and at each row of an array.
    at: Callable[[list[float]], float]
    over: Callable[[Array], Array]
    equation: bool

    def margin(self, x: list[float]) -> float:
        value = self.at(x)
        return -np.inf if value != value else -abs(value) if self.equation else value


class Slacks:
    """It belongs to one thread. A Python constraint that only says yes or no has no slack."""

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
        left, relation, right = sides(comparison)
        slack = difference(left, right) if ">" in relation else difference(right, left)
        program = Program(slack, self._problem.variables)
        machine = Machine(program)
        return Slack(
            replayed(program), lambda points: machine(list(points.T)) + np.zeros(len(points)), relation == "="
        )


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
