"""The one counter through which every lane reaches f."""

from collections.abc import Callable
from math import inf, isnan
from typing import Any

import numpy as np

from explorer.compare.lanes import Repeat
from explorer.problem.model import Problem, compiled
from explorer.problem.operators import Array
from explorer.problem.progress import Report


class Finished(BaseException):
    """The lane is over. Not an Exception, so that it passes through a solver's own error handling."""


class Counter:
    """Evaluates f at points of S until `budget` evaluations are made or `most_tries` points are tried.

    It answers with a *cost*, which is to be minimised: f or −f, and ∞ outside S or where f is undefined.
    A point outside S is a try but not an evaluation, and f never sees it. Use it on one thread at a time,
    with NumPy's warnings off.
    """

    def __init__(self, problem: Problem, budget: int, most_tries: int, report: Report) -> None:
        self.problem, self.budget, self.most_tries = problem, budget, most_tries
        self.evaluations = self.tried = 0
        self.closed = False
        #: The evaluations made before each fresh start of a local method.
        self.starts: list[int] = []
        #: What f, a constraint or `report` raised. It is no fault of the solver, which may not hide it.
        self.fault: BaseException | None = None
        self._report, self._model = report, compiled(problem)
        self._points, self._costs = np.empty((budget, len(problem.variables))), np.empty(budget)

    @property
    def over(self) -> bool:
        return self.closed or self.evaluations >= self.budget or self.tried >= self.most_tries

    def cost(self, point: Array) -> float | None:
        """The cost of one point, or None if it is outside S."""
        self._check()
        x = point.tolist()
        self.tried += 1
        if not self._ask(self._model.contains_at, x):
            return None
        value = self._ask(self._model.f_at, x)
        cost = inf if isnan(value) else -self._model.sign * value
        self._points[self.evaluations], self._costs[self.evaluations] = point, cost
        self.evaluations += 1
        return cost

    def costs(self, points: Array) -> Array:
        """The same as `cost` for each row in turn, with ∞ for None."""
        self._check()
        inside = self._ask(self.problem.contains, *points[: self.most_tries - self.tried].T)
        chosen = np.flatnonzero(inside)[: self.budget - self.evaluations]
        values, costs = self._ask(self.problem.f, *points[chosen].T), np.full(len(points), inf)
        costs[chosen] = np.where(np.isnan(values), inf, -self._model.sign * values)
        added = slice(self.evaluations, self.evaluations + len(chosen))
        self._points[added], self._costs[added] = points[chosen], costs[chosen]
        self.evaluations += len(chosen)
        tried = int(chosen[-1]) + 1 if self.evaluations == self.budget else len(inside)
        self.tried += tried
        if tried < len(points):
            raise Finished
        return costs

    def screen(self, points: Array) -> Array:
        """Which rows are in S, without evaluating any. Those outside count as tried."""
        self._check()
        inside = self._ask(self.problem.contains, *points.T)
        self.tried = min(self.most_tries, self.tried + int(np.count_nonzero(~inside)))
        return inside

    def repeat(self) -> Repeat:
        points, scores = self._points[: self.evaluations].copy(), -self._costs[: self.evaluations]
        return Repeat(points, scores, self.tried, self._model.sign, tuple(self.starts))

    def _check(self) -> None:
        if self.over:
            raise Finished
        self._ask(self._report, max(self.evaluations / self.budget, self.tried / self.most_tries))

    def _ask(self, function: Callable[..., Any], *arguments: object) -> Any:
        try:
            return function(*arguments)
        except BaseException as error:
            self.fault, self.closed = error, True
            raise Finished from None
