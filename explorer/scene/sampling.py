"""Asking a problem about arbitrary points in order to draw them, and where those lie in a window."""

from collections.abc import Callable

import numpy as np
from contourpy import contour_generator
from numpy.typing import ArrayLike

from explorer.problem.bounds import Interval
from explorer.problem.compiled import Evaluator
from explorer.problem.logic import difference, sides
from explorer.problem.model import Problem, compiled
from explorer.problem.operators import TRUE, UNDEFINED, Array
from explorer.problem.program import Machine, Program
from explorer.problem.tree import Compare, Node
from explorer.scene.conditions import comparisons, conditions_of

#: What steps (i) and (ii) find at a point, before any comparison of values.
OUTSIDE, NO_ANSWER, NO_VALUE, INSIDE = range(4)  # NO_ANSWER: G is undefined; NO_VALUE: in S, but F is

MOST_NAMED = 30  # conditions that the pointer can name as broken
MOST_EQUALITIES = 4  # that are drawn
FAR_OFF = 10  # windows; a rasteriser overflows on points much farther off
FARTHEST = 1e300  # so that a width never overflows
#: By the number of variables: a window longer than this against its breadth gives up equal axes.
MOST_LOPSIDED = {1: 1.0, 2: 1.7, 3: 3.0}

Window = tuple[Interval, ...]
#: It says whether something holds at each of some points.
Test = Callable[[Array], Array]


class Sampler:
    """Points are rows of coordinates. Integrality is left to the caller."""

    def __init__(self, problem: Problem, pause: Callable[[], None] = lambda: None) -> None:
        """`pause` is called between batches, and may raise to stop the work."""
        self.problem, self.model, self._pause = problem, compiled(problem), pause
        self.conditions = conditions_of(self.model)
        parts = (part for each in self.conditions for part in comparisons(each.node))
        self.equalities = [part for part in parts if part.relations == ("=",)][:MOST_EQUALITIES]
        #: A Python f is not asked for points that integrality rules out.
        self.may_survey = bool(self.model.objective) or not any(self.model.integers)
        self._evaluator = Evaluator(self.model.code)
        self._batch = 2**14 if self.model.typed or problem.vectorized else 2**8

    def classify(self, points: Array, with_values: bool = True) -> tuple[Array, Array]:
        """Each point's state, and f where the state is INSIDE (NaN elsewhere)."""
        states, values = np.zeros(len(points), np.uint8), np.full(len(points), np.nan)
        for start in range(0, len(points), self._batch):
            self._pause()
            part = slice(start, start + self._batch)
            axes = list(np.ascontiguousarray(points[part].T))
            ends = zip(axes, self.model.bounds.clip, strict=True)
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

    def values(self, points: Array, on_lattice: bool = False) -> Array:
        """f wherever it may be asked for: a formula everywhere, and a Python function only in S."""
        self._pause()
        if self.model.objective:
            return self.problem.f(*points.T)
        return self.classify(points)[1] if self.may_survey or on_lattice else np.full(len(points), np.nan)

    def evaluate(self, node: Node, points: Array) -> Array:
        self._pause()
        with np.errstate(all="ignore"):
            values = Machine(Program(node, self.problem.variables))(list(np.ascontiguousarray(points.T)))
        return np.broadcast_to(values, len(points))

    def excess(self, comparison: Compare, points: Array) -> Array:
        """The difference of its sides, which for an inequality is positive where it fails."""
        left, relation, right = sides(comparison)
        return self.evaluate(difference(right, left) if ">" in relation else difference(left, right), points)

    def broken(self, points: Array) -> Array:
        """A bit for each of the first conditions, set where it does not hold."""
        bits = np.zeros(len(points), np.int32)
        for bit, (node, _) in enumerate(self.conditions[:MOST_NAMED]):
            bits |= (self.evaluate(node, points) != TRUE).astype(np.int32) << bit
        return bits


def mesh(window: ArrayLike, *counts: int) -> Array:
    """The points of an even grid over the window, with `counts` on its axes. The first is the slowest."""
    axes = map(np.linspace, *np.transpose(window), counts)
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(counts))


def contours(heights: Array, level: float) -> list[Array]:
    """The lines, in shares of a plot, along which `heights` on an even grid over it are at `level`."""
    lines = map(np.asarray, contour_generator(z=heights).lines(level))
    return [line[:, ::-1] / np.subtract(heights.shape, 1) for line in lines]


def rings_around(heights: Array, level: float) -> list[Array]:
    """Closed lines, in sample indices, around where `heights` exceeds `level`."""
    padded = np.pad(heights, 1, constant_values=min(0.0, level - 0.5))
    return [np.asarray(line) - 1 for line in contour_generator(z=padded.T).lines(level)]


def bisected(holds: Test, ends: Array, first_holds: Array, window: Window, rounds: int = 6) -> Array:
    """Between two `ends`, of which one `holds` and one fails or is out of the window, the last that holds."""
    lows, highs = np.transpose(window)
    inner, outer = np.where(first_holds[:, None], ends, ends[::-1])
    for _ in range(rounds):
        middle = inner / 2 + outer / 2
        passed = (holds(middle) & ((lows <= middle) & (middle <= highs)).all(axis=1))[:, None]
        inner, outer = np.where(passed, middle, inner), np.where(passed, outer, middle)
    return inner


def shares_of(points: ArrayLike, window: Window | Interval) -> Array:
    """From 0 at the window's low end to 1 at its high end, on each axis."""
    lows, highs = np.transpose(window)
    with np.errstate(over="ignore"):
        return np.clip(np.subtract(points, lows) / (highs - lows), -FAR_OFF, FAR_OFF)


def placed(shares: Array, window: Window) -> Array:
    """The points at these shares of a plot. One variable takes no notice of the second."""
    lows, highs = np.transpose(window)
    return lows + (highs - lows) * shares[..., : len(window)]


def has_equal_axes(window: Window) -> bool:
    widths = [high - low for low, high in window]
    return max(widths) <= MOST_LOPSIDED[len(window)] * min(widths)


def proportions(window: Window) -> Array:
    """The sides of the window as drawn, the longest being 1. Without equal axes, a plane fills its room."""
    widths = np.ptp(window, axis=1)
    return widths / widths.max() if has_equal_axes(window) else np.ones(len(window))


def padded_range(values: ArrayLike, margin: float, margin_if_level: float) -> Interval:
    """The range of the values, with a margin: a share of their spread or, if there is none, of their size."""
    low, high = np.clip([np.nanmin(values), np.nanmax(values)], -FARTHEST, FARTHEST).tolist()
    size = max(abs(low), abs(high))
    is_level = high - low <= max(1e-13 * size, 1e-290)
    room = max(1.0, margin_if_level * size) if is_level else margin * (high - low)
    return low - room, high + room
