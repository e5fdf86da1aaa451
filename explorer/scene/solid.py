"""The backdrop in three variables: the surface of S, exact for a polytope and otherwise by surface nets."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from explorer.problem.model import compiled
from explorer.problem.operators import TRUE, Array
from explorer.problem.tree import Compare
from explorer.scene.conditions import comparisons, conditions_of
from explorer.scene.polytope import Polytope, find_polytope
from explorer.scene.sampling import Sampler, Window, bisected, drawn_equalities, mesh, placed, shares_of
from explorer.scene.window import proportions

SAMPLES = 130_000
MOST_FACES = 30_000

#: Vertices, and rows of four of them.
Net = tuple[Array, Array]


@dataclass(frozen=True)
class Solid:
    vertices: Array
    #: Outward unit normals at the vertices, in the proportions in which the window is drawn.
    normals: Array
    #: Rows of four vertices, anticlockwise as seen from outside.
    faces: Array
    polytope: Polytope | None


def trace_solid(sampler: Sampler, window: Window, samples: int = SAMPLES) -> Solid:
    problem = compiled(sampler.problem)
    polytope = find_polytope(problem, window) if problem.objective else None
    if polytope:
        nets = [_flat(corners, window) for _, corners in polytope.faces]
    else:
        nets = [_surface_net(sampler.inside, window, samples, closed=True)]
        nets += [
            net for each in drawn_equalities(problem) for net in _sheets(sampler, each, window, samples // 3)
        ]
    if sum(len(faces) for _, faces in nets) > MOST_FACES and not polytope:
        return trace_solid(sampler, window, samples // 3)
    nets.append((np.empty((0, 3)), np.empty((0, 4), int)))
    firsts = np.cumsum([0, *(len(vertices) for vertices, _ in nets)])
    vertices = np.concatenate([net[0] for net in nets])
    faces = np.concatenate([net[1] + first for net, first in zip(nets, firsts, strict=False)])

    corners = (shares_of(vertices, window) * proportions(window))[faces]
    normals = _at_vertices(faces, np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]))
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
    return Solid(vertices, normals, faces, polytope)


def _surface_net(
    holds: Callable[[Array], Array],
    window: Window,
    samples: int,
    closed: bool,
    kept: Callable[[Array], Array] | None = None,
) -> Net:
    """Each grid edge along which `holds` changes gets a face, joining the four cells around it.

    A `closed` surface has faces where the window cuts it. Only faces that are `kept` stay.
    """
    sides = np.array(proportions(window))
    counts = np.ceil(sides * (samples / sides.prod()) ** (1 / 3)).astype(int)
    inside = np.pad(holds(mesh(window, counts.tolist()).reshape(-1, 3)).reshape(counts), 1)
    inner, outer, cells = [], [], []
    for axis, (along, u, v) in enumerate(np.roll(np.eye(3, dtype=int), -n, axis=0) for n in range(3)):
        starts = np.argwhere(np.diff(inside, axis=axis))
        if not closed:
            starts = starts[(starts[:, axis] > 0) & (starts[:, axis] < counts[axis])]
        leaving = inside[tuple(starts.T)][:, None]
        inner.append(starts + along * ~leaving)
        outer.append(starts + along * leaving)
        around = np.stack([starts - u - v, starts - v, starts, starts - u], axis=1)
        numbers = np.ravel_multi_index(tuple(np.moveaxis(around, -1, 0)), inside.shape)
        cells.append(np.where(leaving, numbers, numbers[:, ::-1]))
    first, second = (placed((np.concatenate(end) - 1) / (counts - 1), window) for end in (inner, outer))
    crossings = bisected(holds, first, second, window)
    wanted = kept(crossings) if kept else slice(None)
    faces = np.unique(np.concatenate(cells)[wanted].ravel(), return_inverse=True)[1].reshape(-1, 4)
    return _at_vertices(faces, crossings[wanted]), faces


def _sheets(sampler: Sampler, equality: Compare, window: Window, samples: int) -> list[Net]:
    """Both sides of an equality's surface, where the constraints that are not equalities hold."""
    conditions = [node for node, _ in conditions_of(compiled(sampler.problem))]
    others = [node for node in conditions if all(part.relations != ("=",) for part in comparisons(node))]

    def kept(points: Array) -> Array:
        # The sign also changes at a pole, and where a side stops being defined. There the sides stay apart.
        met = abs(sampler.excess(equality, points)) <= usual
        return np.logical_and.reduce([met, *(sampler.evaluate(node, points) == TRUE for node in others)])

    excess = abs(sampler.excess(equality, mesh(window, [9] * 3).reshape(-1, 3)))
    usual = 0.05 * np.median(excess[np.isfinite(excess)]) if np.isfinite(excess).any() else 0.0
    vertices, faces = _surface_net(lambda x: sampler.excess(equality, x) <= 0, window, samples, False, kept)
    return [(vertices, faces), (vertices, faces[:, ::-1])]


def _flat(corners: Array, window: Window) -> Net:
    """A polygon as a fan of triangles, each with its last vertex twice."""
    fan = [(0, n, n + 1, n + 1) for n in range(1, len(corners) - 1)]
    return placed(corners, window), np.array(fan)


def _at_vertices(faces: Array, per_face: Array) -> Array:
    """For each vertex, the mean over its faces."""
    sums = [np.bincount(faces.ravel(), np.repeat(column, 4)) for column in per_face.T]
    return np.stack(sums, axis=1) / np.bincount(faces.ravel())[:, None]
