"""S in three variables: its surface, exact for a polytope and otherwise by surface nets."""

from itertools import combinations, pairwise
from math import cos, pi, sin
from typing import NamedTuple

import numpy as np

from explorer.problem.compiled import CompiledProblem
from explorer.problem.operators import TRUE, Array
from explorer.problem.tree import Compare
from explorer.scene.conditions import comparisons
from explorer.scene.sampling import Sampler, Test, Window, bisected, mesh, placed, proportions, shares_of
from explorer.solver.linear import is_polyhedron, linear_rows

MOST_FACES, MOST_PLANES = 30_000, 40
SLACK = 1e-7  # of the window

#: Vertices, and rows of four of them.
Net = tuple[Array, Array]


class Solid:
    """Points are shares of the window."""

    def __init__(self, sampler: Sampler, window: Window, samples: int) -> None:
        #: Those of a polytope. Where the window cuts it there are faces, but no corners or edges.
        self.corners, self.edges = np.empty((0, 3)), np.empty((0, 2, 3))
        planes = _planes(sampler.model, window)
        nets = self._polytope(*planes) if planes else _surfaces(sampler, window, samples)
        #: A face is a row of four vertices, anticlockwise as seen from outside.
        self.vertices, self.faces = np.empty((0, 3)), np.empty((0, 4), int)
        for vertices, faces in nets:
            self.faces = np.concatenate([self.faces, faces + len(self.vertices)])
            self.vertices = np.concatenate([self.vertices, vertices])
        a, b, c, d = (self.vertices * proportions(window))[self.faces.T]
        normals = _at_vertices(self.faces, np.cross(c - a, d - b))
        #: Outward unit normals at the vertices, in the proportions in which the window is drawn.
        self.normals = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)

    def _polytope(self, normals: Array, limits: Array) -> list[Net]:
        """It finds the corners and edges, and gives each face as a fan of triangles."""
        triples = np.array(list(combinations(range(len(normals)), 3)))
        triples = triples[abs(np.linalg.det(normals[triples])) > 1e-9]
        corners = np.linalg.solve(normals[triples], limits[triples][..., None])[..., 0]
        corners = corners[(corners @ normals.T <= limits + SLACK).all(axis=1)]
        on, first = np.unique(abs(corners @ normals.T - limits) <= SLACK, axis=0, return_index=True)
        corners, cut = corners[first], on[:, -6:]

        faces, edges = {}, {(0, 1)} if len(corners) == 2 else set()
        for plane, normal in enumerate(normals):
            if len(ring := np.flatnonzero(on[:, plane])) >= 3:
                spokes = corners[ring] - corners[ring].mean(axis=0)
                ring = ring[np.argsort(np.arctan2(spokes @ np.cross(normal, spokes[0]), spokes @ spokes[0]))]
                fan = np.array([(0, n, n + 1, n + 1) for n in range(1, len(ring) - 1)])
                faces[tuple(normal.round(9) + 0.0)] = corners[ring], fan
                edges |= {(min(pair), max(pair)) for pair in pairwise([*ring.tolist(), int(ring[0])])}
        pairs = np.array(sorted(edges), int).reshape(-1, 2)
        self.corners = corners[~cut.any(axis=1)]
        self.edges = corners[pairs[~cut[pairs].all(axis=1).any(axis=1)]]
        return list(faces.values())


def _planes(problem: CompiledProblem, window: Window) -> tuple[Array, Array] | None:
    """If S is a polyhedron, the unit normals and the limits of its rows, and then of the window's sides."""
    if not (problem.objective and is_polyhedron(problem)):
        return None
    if len(rows := linear_rows(problem)) > MOST_PLANES or not all(any(row.terms) for row in rows):
        return None
    lows, highs = np.transpose(window)
    with np.errstate(all="ignore"):
        terms = np.array([row.terms for row in rows], float).reshape(-1, 3)
        limits = np.array([row.limit for row in rows], float) - terms @ lows
        sizes = np.linalg.norm(terms * (highs - lows), axis=1)
        normals = np.concatenate([terms * (highs - lows) / sizes[:, None], np.eye(3), -np.eye(3)])
        limits = np.concatenate([limits / sizes, np.ones(3), np.zeros(3)])
    return (normals, limits) if np.isfinite([*normals.ravel(), *limits, *sizes]).all() else None


def _surfaces(sampler: Sampler, window: Window, samples: int) -> list[Net]:
    """That of S, and both sides of each equality's."""
    nets = [_surface_net(sampler.inside, window, samples)]
    for equality in sampler.equalities:
        vertices, faces = _sheet(sampler, equality, window, samples // 3)
        nets += [(vertices, faces), (vertices, faces[:, ::-1])]
    too_fine = sum(len(faces) for _, faces in nets) > MOST_FACES
    return _surfaces(sampler, window, samples // 3) if too_fine else nets


def _surface_net(holds: Test, window: Window, samples: int, kept: Test | None = None) -> Net:
    """Each grid edge along which `holds` changes gets a face, joining the four cells around it.

    It is closed where the window cuts it, unless only the faces at points that are `kept` are to stay.
    """
    sides = proportions(window)
    counts = np.ceil(sides * (samples / sides.prod()) ** (1 / 3)).astype(int)
    inside = np.pad(holds(mesh(window, *counts)).reshape(counts), 1)
    changes = [np.argwhere(np.diff(inside, axis=axis)) for axis in range(3)]
    starts, axis = np.concatenate(changes), np.repeat(range(3), list(map(len, changes)))
    along, u, v = (np.eye(3, dtype=int)[(axis + n) % 3] for n in range(3))
    leaving, ends = inside[tuple(starts.T)], (np.stack([starts, starts + along]) - 1) / (counts - 1)
    crossings = bisected(holds, placed(ends, window), leaving, window)
    around = np.array([starts - u - v, starts - v, starts, starts - u])
    cells = np.ravel_multi_index(tuple(around.T), inside.shape)
    cells = np.where(leaving[:, None], cells, cells[:, ::-1])
    wanted = kept(crossings) & ((ends >= 0) & (ends <= 1)).all(axis=(0, 2)) if kept else slice(None)
    faces = np.unique(cells[wanted].ravel(), return_inverse=True)[1].reshape(-1, 4)
    return shares_of(_at_vertices(faces, crossings[wanted]), window), faces


def _sheet(sampler: Sampler, equality: Compare, window: Window, samples: int) -> Net:
    """An equality's surface, where the constraints that are not equalities hold."""
    others = [node for node, _ in sampler.conditions if all(a.relations != ("=",) for a in comparisons(node))]

    def kept(points: Array) -> Array:
        # The sign also changes at a pole, and where a side stops being defined. There the sides stay apart.
        met = abs(sampler.excess(equality, points)) <= usual
        return np.logical_and.reduce([met, *(sampler.evaluate(node, points) == TRUE for node in others)])

    excess = abs(sampler.excess(equality, mesh(window, 9, 9, 9)))
    usual = 0.05 * np.median(excess[np.isfinite(excess)]) if np.isfinite(excess).any() else 0.0
    return _surface_net(lambda x: sampler.excess(equality, x) <= 0, window, samples, kept)


def _at_vertices(faces: Array, per_face: Array) -> Array:
    """For each vertex, the mean over its faces."""
    sums = [np.bincount(faces.ravel(), np.repeat(column, 4)) for column in per_face.T]
    return np.stack(sums, axis=1) / np.bincount(faces.ravel())[:, None]


class Viewpoint(NamedTuple):
    """A turn about the upright axis and then a tilt, in radians."""

    yaw: float
    pitch: float = 0.6

    @property
    def basis(self) -> Array:
        """The directions to the right, up, and towards the viewer."""
        cy, sy, cp, sp = cos(self.yaw), sin(self.yaw), cos(self.pitch), sin(self.pitch)
        return np.array([[cy, -sy, 0], [sy * sp, cy * sp, cp], [-sy * cp, -cy * cp, sp]])


def choose_viewpoint(window: Window, *clouds: Array) -> Viewpoint:
    """The first variable runs to the right, or towards the viewer if the clouds of shares then hide less."""
    views = Viewpoint(-0.62), Viewpoint(-0.62 - pi / 2)
    drawn = [np.clip(cloud, 0, 1) * proportions(window) for cloud in clouds if len(cloud)]
    usual, other = (sum(np.var(cloud @ view.basis[0]) for cloud in drawn) for view in views)
    return views[1] if other > 1.02 * usual else views[0]
