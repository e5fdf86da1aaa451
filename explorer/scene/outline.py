"""The backdrop in two variables: the outline of S."""

from dataclasses import dataclass

import numpy as np
from contourpy import contour_generator

from explorer.problem.operators import Array
from explorer.scene.sampling import Sampler, Window, bisected, mesh, placed

SAMPLES = 257  # on each axis
LEAST_AREA = 0.02  # of the window
MOST_VERTICES = 30_000


@dataclass(frozen=True)
class Outline:
    #: Closed lines, as rows of (x, y). They bound S by the even–odd rule.
    rings: list[Array]
    #: Whether there is enough of S to paint. Along an equality there is not.
    has_area: bool


def trace_outline(sampler: Sampler, window: Window, count: int = SAMPLES) -> Outline:
    inside = sampler.inside(mesh(window, [count, count]).reshape(-1, 2)).reshape(count, count)
    rings = _rings(inside.astype(float), 0.5)
    if sum(map(len, rings)) > MOST_VERTICES:
        return trace_outline(sampler, window, count // 2)
    if rings:  # each vertex is midway between a sample in S and one outside, so bisection can refine it
        vertices = np.concatenate(rings)
        first, second = np.floor(vertices + 0.25), np.ceil(vertices - 0.25)
        first_in = np.pad(inside, 1)[tuple(first.astype(int).T + 1)][:, None]
        ends = np.where(first_in, first, second), np.where(first_in, second, first)
        inner, outer = (placed(indices / (count - 1), window) for indices in ends)
        refined = bisected(sampler.inside, inner, outer, window)
        rings = np.split(refined, np.cumsum([len(ring) for ring in rings])[:-1])
    return Outline(rings, bool(inside.mean() >= LEAST_AREA))


def excluded(violation: Array) -> list[Array]:
    """Rings, in shares of a square grid, around where `violation` is positive. They close just outside it."""
    size = max(float(np.abs(violation).max()), 1e-300)
    return [ring / (len(violation) - 1) for ring in _rings(violation / size * 1e6, 0)]


def _rings(heights: Array, level: float) -> list[Array]:
    """Closed lines, in sample indices, around where `heights` exceeds `level`."""
    padded = np.pad(heights, 1, constant_values=min(0.0, level - 0.5))
    return [np.asarray(line) - 1 for line in contour_generator(z=padded.T).lines(level)]
