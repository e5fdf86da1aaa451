"""An estimate of f's Lipschitz constant L on S, from sampled slopes. The true L can only be larger."""

from math import inf

import numpy as np

from explorer.compare.box import Box, UnitCube
from explorer.problem.model import Problem
from explorer.problem.operators import Array

CANDIDATES, SAMPLES, CHORDS = 2**14, 1_000, 200
STEP = 1e-6  # of the box's width
HALVINGS = 12
#: Slopes that grow by this factor over `HALVINGS` halvings of a chord mean a jump, a cusp or a pole.
RUNAWAY = 6.0


def estimate_slope(problem: Problem, box: Box, optimum: tuple[float, ...] | None = None) -> float | None:
    """None if S is too thin to sample, and ∞ if no L seems to exist. No variable may be integer."""
    if box.empty:
        return None
    cube = UnitCube(box)
    points = cube.place(np.random.default_rng(0).random((CANDIDATES, cube.dimensions)))
    points = points[problem.contains(*points.T)][:SAMPLES]
    if len(points) < 2:
        return None
    starts, ends = points[:-1][:CHORDS], points[1:][:CHORDS]
    if optimum is not None:
        starts = np.vstack([starts, np.broadcast_to(optimum, starts.shape)])
        ends = np.vstack([ends, ends])
    with np.errstate(all="ignore"):
        coarse, fine = _chords(problem, starts, ends)
        gradient = _gradient(problem, points, STEP * np.ptp(box.bounds, axis=1))
    return inf if fine > RUNAWAY * coarse else max(gradient, coarse, fine)


def _values(problem: Problem, points: Array) -> Array:
    """f, and NaN outside S, where it is not asked."""
    values, inside = np.full(len(points), np.nan), problem.contains(*points.T)
    values[inside] = problem.f(*points[inside].T)
    return values


def _slopes(first: Array, second: Array, distances: Array) -> Array:
    """Rise over run, less what rounding may have added to the rise."""
    rounding = 1e-14 * np.maximum(np.abs(first), np.abs(second))
    return np.fmax(np.abs(second - first) - rounding, 0) / np.where(distances > 0, distances, np.inf)


def _gradient(problem: Problem, points: Array, steps: Array) -> float:
    """The longest gradient, by forward differences."""
    values, lengths = _values(problem, points), np.zeros(len(points))
    for axis, step in enumerate(np.diag(steps)):
        moved = points + step
        lengths = np.hypot(lengths, _slopes(values, _values(problem, moved), (moved - points)[:, axis]))
    return float(lengths.max())


def _chords(problem: Problem, starts: Array, ends: Array) -> tuple[float, float]:
    """Halve each chord, keeping its steeper half. The steepest slope seen by half-way, and after."""
    first, second = _values(problem, starts), _values(problem, ends)
    steepest = []
    for _ in range(2 * HALVINGS):
        steepest.append(_slopes(first, second, np.hypot.reduce(ends - starts, axis=1, initial=0)).max())
        middles = starts / 2 + ends / 2
        values = _values(problem, middles)
        # Where an end is outside S the chord closes in on the edge, where a square root is steepest.
        near = np.isnan(values) | (np.abs(values - first) >= np.abs(second - values))
        starts, first = np.where(near[:, None], starts, middles), np.where(near, first, values)
        ends, second = np.where(near[:, None], middles, ends), np.where(near, values, second)
    return float(max(steepest[:HALVINGS])), float(max(steepest[HALVINGS:]))
