"""How far a point outside S is from meeting the constraints, so that a solver can find its way in."""

import numpy as np

from explorer.compare.pointwise import replayed
from explorer.problem.formula.tree import Apply, Compare, Node, Number
from explorer.problem.model import Problem
from explorer.problem.operators import NEGATED, Array
from explorer.problem.program import Machine, Program
from explorer.problem.scipy_form import Between

LEAST, MOST = 1e-30, 1e30


class Violation:
    """Positive for the rows it is given, which must be outside S. It belongs to one thread.

    A Python constraint that only says yes or no gives no slope to follow.
    """

    def __init__(self, problem: Problem) -> None:
        parts = (Number(0.0), Number(0.0), *map(_excess, problem._bounds.remaining))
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


def _excess(node: Node, negated: bool = False) -> Node:
    """A formula that is 0 where the condition holds and grows with the distance from there."""
    if isinstance(node, Compare):
        parts = [_shortfall(a, NEGATED[sign] if negated else sign, b) for a, sign, b in node.pairs()]
        every = not negated
    elif isinstance(node, Apply) and node.name == "not":
        return _excess(node.args[0], not negated)
    else:
        assert isinstance(node, Apply)
        parts = [_excess(part, negated) for part in node.args]
        every = (node.name == "and") != negated
    return parts[0] if len(parts) == 1 else Apply("+" if every else "min", tuple(parts))


def _shortfall(left: Node, relation: str, right: Node) -> Node:
    if relation == "!=":
        return Number(0.0)
    if ">" in relation:
        left, right = right, left
    difference = Apply("+", (left, Apply("neg", (right,))))
    return Apply("abs", (difference,)) if relation == "=" else Apply("max", (difference, Number(0.0)))
