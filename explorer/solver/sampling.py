"""The best point that differential evolution finds. It proves nothing, and needs no formula."""

from collections.abc import Callable, Sequence
from math import inf

import numpy as np

from explorer.problem.bounds import Interval
from explorer.problem.compiled import CompiledProblem
from explorer.problem.operators import Array

FIRST_SAMPLES, MOST_SAMPLES = 256, 8192  # points tried at first, and while too few are in S
FARTHEST = 4  # the power of ten to which an open side is sampled


def evolve(problem: CompiledProblem, tries: int, pause: Callable[[], None]) -> Array | None:
    """It tries about `tries` points, the same ones each time, and asks for f only in S."""
    random, whole = np.random.default_rng(0), np.array(problem.integers)
    low, high = np.clip(problem.bounds.stated, -1e300, 1e300).T
    open_low, open_high = np.isinf(problem.bounds.stated).T
    low, high = np.where(whole, np.ceil(low - 1e-9), low), np.where(whole, np.floor(high + 1e-9), high)

    def placed(points: Array) -> Array:
        return np.clip(np.where(whole, np.rint(points), points), low, high) + 0.0

    def sampled(count: int) -> Array:
        shares = random.random((count, len(whole)))
        reach = 10 ** (FARTHEST * random.random((count, 1)) ** 2)
        start = np.where(open_low, np.minimum(high, 0.0) - reach, low - whole / 2)
        end = np.where(open_high, np.maximum(low, 0.0) + reach, high + whole / 2)
        return placed(start + (end - start) * shares)

    points, scores = np.empty((0, len(whole))), np.empty(0)
    size = min(80, 10 + 10 * len(whole))
    for _ in range(MOST_SAMPLES // FIRST_SAMPLES):
        pause()
        more = sampled(FIRST_SAMPLES)
        points, scores = np.vstack([points, more]), np.append(scores, scores_at(problem, more))
        if np.count_nonzero(scores > -inf) >= size:
            break
    kept = np.argsort(-scores, kind="stable")[:size]
    points, scores = points[kept], scores[kept]
    if scores[0] == -inf:
        return None
    for _ in range(tries // size):
        pause()
        leaders = np.argsort(-scores, kind="stable")[random.integers(size // 4, size=size)]
        first, second = random.integers(size, size=(2, size))
        factor = random.uniform(0.4, 0.9, (size, 1))
        mutants = points + factor * (points[leaders] - points + points[first] - points[second])
        crossed = random.random(points.shape) < random.choice([0.3, 0.9, 1.0], (size, 1))
        trials = placed(np.where(crossed, mutants, points))
        found = scores_at(problem, trials)
        better = found > scores
        points[better], scores[better] = trials[better], found[better]
        if np.ptp(scores) <= 1e-14 * abs(scores.max()):
            break
    return points[scores.argmax()]


def raises_within(problem: CompiledProblem, box: Sequence[Interval]) -> bool:
    """Whether a Python function raises at some sample of the box, as math.exp does far out."""
    if problem.typed:
        return False
    shares = np.clip(np.random.default_rng(0).uniform(-0.2, 1.2, (64, len(box))), 0, 1)
    low, high = np.transpose(box)
    points = np.where(problem.integers, np.rint(low + (high - low) * shares), low + (high - low) * shares)
    try:
        problem.f(*points[problem.contains(*points.T)].T)
    except Exception:
        return True
    return False


def scores_at(problem: CompiledProblem, points: Array) -> Array:
    """sign · f, and −∞ outside S. A function that raises, as at a point far out, is undefined there."""
    scores = np.full(len(points), -inf)
    try:
        if len(points) and (inside := problem.contains(*points.T)).any():
            scores[inside] = problem.sign * problem.f(*points[inside].T)
    except Exception:
        if len(points) > 1:
            return np.concatenate([scores_at(problem, point[None]) for point in points])
    return np.where(np.isnan(scores), -inf, scores)
