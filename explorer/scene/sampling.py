"""Asking a problem about arbitrary points, in order to draw them."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from explorer.problem.bounds import Interval
from explorer.problem.compiled import CompiledProblem
from explorer.problem.evaluator import Evaluator
from explorer.problem.logic import difference, sides
from explorer.problem.model import Problem, compiled
from explorer.problem.operators import TRUE, UNDEFINED, Array
from explorer.problem.program import Machine, Program
from explorer.problem.tree import Apply, Compare, Node
from explorer.scene.conditions import comparisons, conditions_of

#: What steps (i) and (ii) find at a point, before any comparison of values.
OUTSIDE, NO_ANSWER, NO_VALUE, INSIDE = range(4)  # NO_ANSWER: G is undefined; NO_VALUE: in S, but F is

MOST_NAMED = 30  # conditions that the pointer can name as broken
FAR_OFF = 10  # windows; a rasteriser overflows on points much farther off

Window = tuple[Interval, ...]


class Sampler:
    """Points are rows of coordinates. Integrality is left to the caller."""

    def __init__(self, problem: Problem, pause: Callable[[], None] = lambda: None) -> None:
        """`pause` is called between batches, and may raise to stop the work."""
        self.problem, self._pause = problem, pause
        self._evaluator = Evaluator(compiled(problem).code)
        self._batch = 2**14 if compiled(problem).typed or problem.vectorized else 2**8

    def classify(self, points: Array, with_values: bool = True) -> tuple[Array, Array]:
        """Each point's state, and f where the state is INSIDE (NaN elsewhere)."""
        states, values = np.zeros(len(points), np.uint8), np.full(len(points), np.nan)
        for start in range(0, len(points), self._batch):
            self._pause()
            part = slice(start, start + self._batch)
            axes = [np.ascontiguousarray(column) for column in points[part].T]
            ends = zip(axes, compiled(self.problem).bounds.clip, strict=True)
            within = np.logical_and.reduce([(low <= x) & (x <= high) for x, (low, high) in ends])
            with np.errstate(all="ignore"):
                truths = self._evaluator.truths(axes, within)
                inside = np.asarray(truths == TRUE)
                f = self._evaluator.values(axes, inside) if with_values else np.zeros(1)
            defined = inside & np.isfinite(f)
            states[part] = np.select([defined, inside, truths == UNDEFINED], [INSIDE, NO_VALUE, NO_ANSWER])
            values[part] = np.where(defined, f, np.nan)
        return states, values

    def inside(self, points: Array) -> Array:
        return self.classify(points, with_values=False)[0] == INSIDE

    def values(self, points: Array) -> Array:
        """f wherever it may be asked for: a formula everywhere, and a Python function only in S."""
        self._pause()
        return self.problem.f(*points.T) if compiled(self.problem).objective else self.classify(points)[1]

    def evaluate(self, node: Node, points: Array) -> Array:
        self._pause()
        with np.errstate(all="ignore"):
            values = Machine(Program(node, self.problem.variables))(list(np.ascontiguousarray(points.T)))
        return np.broadcast_to(values, len(points))

    def excess(self, comparison: Node, points: Array) -> Array:
        """The difference of its sides, which for an inequality is positive where it fails."""
        assert isinstance(comparison, Compare)
        left, relation, right = sides(comparison)
        return self.evaluate(difference(right, left) if ">" in relation else difference(left, right), points)

    def violation(self, condition: Node, points: Array) -> Array:
        """Positive or NaN where a condition in normal form fails."""
        if isinstance(condition, Apply):
            parts = [self.violation(part, points) for part in condition.args]
            return np.max(parts, axis=0) if condition.name == "and" else np.fmin.reduce(parts)
        excess, relations = self.excess(condition, points), getattr(condition, "relations", ())
        return abs(excess) if "=" in relations else -abs(excess) if "!=" in relations else excess

    def broken(self, points: Array) -> Array:
        """A bit for each of the first conditions, set where it does not hold."""
        bits = np.zeros(len(points), np.int32)
        for bit, (node, _) in enumerate(conditions_of(compiled(self.problem))[:MOST_NAMED]):
            bits |= (self.evaluate(node, points) != TRUE).astype(np.int32) << bit
        return bits

    def equalities(self, points: Array) -> Iterator[Array]:
        """For each of the first few typed equalities, its left side less its right."""
        return (self.excess(each, points) for each in drawn_equalities(compiled(self.problem)))


def bisected(
    holds: Callable[[Array], Array], inner: Array, outer: Array, window: Window, rounds: int = 6
) -> Array:
    """From each point that `holds` towards one that fails or is out of the window, the last that holds."""
    lows, highs = np.transpose(window)
    for _ in range(rounds):
        middle = inner / 2 + outer / 2
        passed = (holds(middle) & ((lows <= middle) & (middle <= highs)).all(axis=1))[:, None]
        inner, outer = np.where(passed, middle, inner), np.where(passed, outer, middle)
    return inner


def drawn_equalities(problem: CompiledProblem) -> list[Compare]:
    parts = (part for each in conditions_of(problem) for part in comparisons(each.node))
    return [part for part in parts if part.relations == ("=",)][:4]


def shares_of(points: Array, window: Window) -> Array:
    """From 0 at the window's low end to 1 at its high end, on each axis."""
    lows, highs = np.transpose(window)
    with np.errstate(over="ignore"):
        return np.clip((points - lows) / (highs - lows), -FAR_OFF, FAR_OFF)


def placed(shares: Array, window: Window) -> Array:
    """The points at these shares of a plot. One variable takes no notice of the second."""
    lows, highs = np.transpose(window)
    return lows + (highs - lows) * shares[..., : len(window)]


def mesh(window: Sequence[Interval], counts: Sequence[int]) -> Array:
    """An even grid over the window, with one point's coordinates along the last dimension."""
    axes = [np.linspace(low, high, count) for (low, high), count in zip(window, counts, strict=True)]
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
