"""Where the constraints' labels go, so that they hide little. Both renderers put them there.

Places are worked out on a plot of a usual size, in heights of the text.
"""

from dataclasses import dataclass
from itertools import product
from math import ceil, floor

import numpy as np

from explorer.engine.run import Run
from explorer.problem.operators import Array
from explorer.scene.backdrop import Backdrop
from explorer.scene.sampling import Sampler, Window, mesh, placed, proportions, shares_of
from explorer.scene.solid import Viewpoint
from explorer.scene.style import SIZES

CHARACTER = 0.58  # its width, against its height
PLACES = 41  # tried along a boundary
POINTS = 9  # along a label, at which it is kept clear of other things
DIRECTIONS = 8
COUNTABLE = 12  # whole numbers along an axis


@dataclass(frozen=True)
class Label:
    """It is straight, and lies beside a tangent to its boundary. Points are shares of the plot."""

    #: A point of the boundary, and one further along the tangent.
    at: list[float]
    towards: list[float]
    #: 1 if it lies to the left of the tangent, and −1 if to the right.
    side: int


def place_labels(run: Run, backdrop: Backdrop, sampler: Sampler) -> list[Label]:
    """One for each boundary: outside an edge of S where that can be, and clear of all else."""
    problem, window, boundaries, sides = sampler.model, backdrop.window, backdrop.boundaries, backdrop.sides
    if not boundaries:
        return []
    lines = [each.tangents(sides, 120)[0] for each in boundaries]
    drawn = np.concatenate([_busy(run, backdrop) * sides, *lines])
    taken, labels = np.empty((0, 2)), {}
    for index, boundary in sorted(enumerate(boundaries), key=lambda pair: -len(pair[1].label)):
        at, along = (np.tile(each, (2, 1)) for each in boundary.tangents(sides, PLACES))
        side = np.repeat([1, -1], len(at) // 2)
        aside = along[:, ::-1] * [-1, 1] * side[:, None]
        offsets = (SIZES.label * CHARACTER * len(boundary.label) + 1) * np.linspace(-0.5, 0.5, POINTS)
        spine = (at + SIZES.label * aside)[:, None] + offsets[:, None] * along[:, None]
        beside, behind = (placed((at + by * aside) / sides, window) for by in (0.25, -0.25))
        f = sampler.values(placed(at / sides, window)) if problem.objective else np.zeros(len(at))
        scores = np.nan_to_num(problem.sign * f, nan=-np.inf)
        cost = (
            40 * (abs(spine - sides / 2) > sides / 2 - 0.3).any(axis=2).sum(axis=1)
            + 30 * (_nearest(spine, taken) < 1.4).sum(axis=1)
            + 6 * (_nearest(spine, drawn) < 0.7).sum(axis=1)
            + 6 * (_nearest(spine, at[[scores.argmax()]]) < 3).sum(axis=1)  # the star may be there
            + 8 * (sampler.excess(boundary.comparison, beside) < 0)
            + 10 * ~sampler.inside(behind)
            + 4 * abs(along[:, 1])
            + np.linalg.norm(at / sides - 0.5, axis=1)
        )
        n = int(cost.argmin())
        if boundary.label:
            taken = np.concatenate([taken, spine[n]])
        labels[index] = Label((at[n] / sides).tolist(), ((at[n] + along[n]) / sides).tolist(), int(side[n]))
    return [labels[index] for index in range(len(boundaries))]


def _busy(run: Run, backdrop: Backdrop) -> Array:
    """Shares of the plot: the trail, the last level curve, and whole points few enough to be counted."""
    records, window, parts = run.records, backdrop.window, [np.empty((0, 2))]
    if len(window) == 2 and len(records) and backdrop.survey:
        trail = shares_of(records.x[:: 1 + len(records) // 60], window)
        level = np.concatenate([records.x[-1:], *backdrop.survey.level_curve(records.f.item(-1))])
        parts.append(np.linspace(trail[:-1], trail[1:], 4).reshape(-1, 2))
        parts.append(shares_of(level[:: 1 + len(level) // 100], window))
        parts.append(shares_of(records.x[-1], window) + mesh([(-0.07, 0.07)] * 2, 5, 5))
    if len(window) == 2 and all(run.model.integers) and np.ptp(window, axis=1).max() <= COUNTABLE:
        whole = list(product(*(range(ceil(low), floor(high) + 1) for low, high in window)))
        parts.append(shares_of(np.reshape(whole, (-1, 2)), window))
    return np.concatenate(parts)


def _nearest(points: Array, others: Array) -> Array:
    """The distance from each of `points` to the closest of `others`."""
    squares = (points**2).sum(axis=-1)[..., None] - 2 * points @ others.T + (others**2).sum(axis=1)
    return np.sqrt(np.maximum(squares.min(axis=-1, initial=np.inf), 0))


def number_directions(run: Run, window: Window | None, viewpoint: Viewpoint | None) -> Array:
    """Which way each accepted point's number lies from it, in eighths of a turn anticlockwise from the right.

    It is the outside of the trail's bend there, or else its upper side.
    """
    if not window:
        return np.zeros(len(run.records), int)
    if len(window) == 1:
        return np.full(len(run.records), 2 if run.model.sign > 0 else 6)
    trail = shares_of(run.records.x, window) * proportions(window)
    trail = trail @ viewpoint.basis[:2].T if viewpoint else trail
    moves = np.diff(trail, axis=0, prepend=trail[:1], append=trail[-1:])
    moves /= np.maximum(np.linalg.norm(moves, axis=1, keepdims=True), 1e-300)
    outward = moves[:-1] - moves[1:]
    normal = moves[1:, ::-1] * [-1, 1]
    normal *= np.where(normal @ [0.01, 1] < 0, -1, 1)[:, None]
    away = np.where(np.linalg.norm(outward, axis=1, keepdims=True) > 0.3, outward, np.add(normal, (0, 1e-9)))
    return np.rint(np.arctan2(away[:, 1], away[:, 0]) / (2 * np.pi) * DIRECTIONS).astype(int) % DIRECTIONS
