"""How far a point outside S is from meeting the constraints, so that a solver can find its way in."""

import numpy as np

from explorer.compare.pointwise import replayed
from explorer.problem.logic import difference, sides
from explorer.problem.model import Problem, compiled
from explorer.problem.operators import Array
from explorer.problem.program import Machine, Program
from explorer.problem.scipy_form import Between
from explorer.problem.tree import Apply, Compare, Node, Number

LEAST, MOST = 1e-30, 1e30


class Violation:
    """Positive for the rows it is given, which must be outside S. It belongs to one thread.

    A Python constraint that only says yes or no gives no slope to follow.
    """

    def __init__(self, problem: Problem) -> None:
        parts = (Number(0.0), Number(0.0), *map(_excess, compiled(problem).bounds.remaining))
        program = Program(Apply("+", parts), problem.variables)
        self._machine, self._replayed = Machine(program), replayed(program)
        self._measured = [each for each in problem.subject_to if isinstance(each, Between)]

    def __call__(self, points: Array) -> Array:
        total = self._machine(list(points.T)) + np.zeros(len(points))
        if self._measured:
            total += [self._first_excess(point) for point in points]
        return np.maximum(np.fmin(total, MOST), LEAST)

    def at(self, point: Array) -> float:
        total = self._replayed(point.tolist()) + self._first_excess(point)
        return max(total, LEAST) if total < MOST else MOST

    def _first_excess(self, point: Array) -> float:
        """Later constraints are not asked, since an earlier one may be what keeps them defined."""
        for index, constraint in enumerate(self._measured):
            if excess := constraint.excess(point):
                return len(self._measured) - 1 - index + excess / (1 + excess)
        return 0.0


def _excess(condition: Node) -> Node:
    """A formula that is 0 where a condition in normal form holds, and grows with the distance from there."""
    if isinstance(condition, Compare):
        return _shortfall(*sides(condition))
    assert isinstance(condition, Apply)
    return Apply("+" if condition.name == "and" else "min", tuple(map(_excess, condition.args)))


def _shortfall(left: Node, relation: str, right: Node) -> Node:
    if relation == "!=":
        return Number(0.0)
    if ">" in relation:
        left, right = right, left
    gap = difference(left, right)
    return Apply("abs", (gap,)) if relation == "=" else Apply("max", (gap, Number(0.0)))
