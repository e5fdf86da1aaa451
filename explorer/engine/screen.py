"""A quick first test of every point of a tile, which passes all that could be accepted and few others.

It asks steps (i) and (ii) in single precision, loosened by a bound on the rounding error. The points
that pass are then tried in earnest, so a run is the same with the screen as without it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.problem.bounds import Interval
from explorer.problem.compiled import CompiledProblem
from explorer.problem.compiler import Compiler, Value
from explorer.problem.estimate import (
    Estimate,
    Estimator,
    NoEstimate,
    grouped,
    is_negated,
    negative,
    number,
    total,
)
from explorer.problem.logic import sides
from explorer.problem.operators import TOLERANCE, Array
from explorer.problem.program import Machine, Program
from explorer.problem.tree import Apply, Compare, Node, Variable

FLOOR = "the score to beat"  # one more variable, under a name that no formula can have
FEW = 64  # points, which cost less to try in earnest than a tile costs to test against the constraints


class Screen(NamedTuple):
    """Threads share it. There is one only if f and the constraints are defined throughout the box."""

    gain: Program
    condition: Program | None
    #: No point of the box scores less or more.
    scores: Interval


def make_screen(problem: CompiledProblem, box: Sequence[Interval]) -> Screen | None:
    """The screen for points within `box`, if the problem allows one."""
    objective = problem.objective
    if not problem.typed or objective is None:
        return None
    names, remaining = problem.variables, problem.bounds.remaining
    try:
        estimator = Estimator(dict(zip(names, box, strict=True)))
        costs = list(estimator.terms(objective, -problem.sign))
        score = negative(total(costs))
        floor = Estimate(Variable(FLOOR), 0, score.low, score.high, 0.0)
        gain = _perhaps_negative([floor, *costs], tolerance=0.0)
        condition = (
            Program(_perhaps(estimator, Apply("and", remaining)), names, SinglePrecision)
            if remaining
            else None
        )
        return Screen(Program(gain, (*names, FLOOR), SinglePrecision), condition, (score.low, score.high))
    except (NoEstimate, OverflowError, RecursionError):  # regrouping deepens a tree
        return None


def _perhaps(estimator: Estimator, condition: Node) -> Node:
    """It holds in single precision wherever `condition`, which is in normal form, holds in double."""
    if isinstance(condition, Compare):
        return _loosened(estimator, *sides(condition))
    assert isinstance(condition, Apply)
    return Apply(condition.name, tuple(_perhaps(estimator, part) for part in condition.args))


def _loosened(estimator: Estimator, left: Node, relation: str, right: Node) -> Node:
    if relation in ("=", "!="):
        halves = tuple(_loosened(estimator, left, half, right) for half in "<>")
        return Apply("and" if relation == "=" else "or", halves)
    sign = 1 if "<" in relation else -1
    return _perhaps_negative([*estimator.terms(left, sign), *estimator.terms(right, -sign)], TOLERANCE)


def _perhaps_negative(terms: list[Estimate], tolerance: float) -> Node:
    """Whether the sum may be at most `tolerance`. The last group is compared, which saves adding it."""
    # Both precisions err, the double far less; the margin's own rounding fits in the difference.
    margin = number(-2 * (total(terms).error + tolerance))
    *rest, widest = grouped([margin, *terms])
    rest = rest or [number(0.0)]
    if is_negated(widest):
        return Compare(((total(rest).node,), (negative(widest).node,)), ("<=",))
    return Compare(((widest.node,), (total([*map(negative, rest)]).node,)), ("<=",))


class SinglePrecision(Compiler):
    """Single precision, and conditions that are plainly true or false."""

    real, truth = np.float32, np.bool_

    def compare(self, left: Value, relation: str, right: Value) -> Value:
        return self.call(np.less_equal, left, right, dtype=self.truth)


class ScreenRunner:
    """Runs a screen on one thread, under the rules of `Machine`."""

    def __init__(self, screen: Screen) -> None:
        self._scores, self._gain = screen.scores, Machine(screen.gain)
        self._condition = screen.condition and Machine(screen.condition)
        self._floor, self._single_floor = np.nan, np.empty(1, np.float32)

    def passed(self, axes: Sequence[Array], size: int, floor: float) -> Array | None:
        """Which of the `size` points may be in S and score above `floor`, or None if none may."""
        if floor != self._floor:
            self._floor, self._single_floor = floor, np.clip([floor], *self._scores).astype(np.float32)
        passed = self._gain([*axes, self._single_floor])
        count = np.count_nonzero(passed)
        if self._condition and count * (size // passed.size) > min(FEW, size // FEW):
            passed = passed & self._condition(axes)
            count = np.count_nonzero(passed)
        return passed if count else None
