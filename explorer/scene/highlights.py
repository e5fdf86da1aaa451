"""What a picture marks of the true optimum: every optimum, the constraints in conflict, or the way out."""

from dataclasses import dataclass, field

import numpy as np

from explorer.problem.model import compiled
from explorer.problem.operators import Array
from explorer.problem.progress import Report
from explorer.scene.boundaries import Boundary, is_binding
from explorer.scene.conditions import comparisons
from explorer.scene.guides import Guides
from explorer.scene.labels import tangents
from explorer.scene.sampling import Sampler, Window, placed
from explorer.solver.solution import Point, Solution
from explorer.solver.why.optima import QUICK, Optima, optima_of
from explorer.solver.why.rows import Constraint
from explorer.solver.why.variants import Ray

HATCHES, HATCH_LENGTH = 36, 0.7  # along a boundary in conflict; and in heights of the text


@dataclass(frozen=True)
class Highlights:
    #: What the Result adds about ties, a conflict or the way out.
    sentence: str = ""
    stars: list[Point] = field(default_factory=list)
    #: Whether the stars are only some points of a curve or region of optima.
    sampled: bool = False
    #: Lines, as rows of coordinates, that are optimal throughout. A closed one bounds an optimal face.
    optimal_lines: list[Array] = field(default_factory=list)
    #: Two points, from and to.
    way_out: Array | None = None
    #: For each boundary, whether an optimum lies on it, and whether it is one of a conflict.
    binding: list[bool] = field(default_factory=list)
    conflicting: list[bool] = field(default_factory=list)
    #: Short lines, in shares of the plot, on the side of each conflicting boundary that it allows.
    hatching: list[Array] = field(default_factory=list)


def find_highlights(
    sampler: Sampler,
    window: Window | None,
    guides: Guides | None,
    solution: Solution,
    optimum: Point | None,
    report: Report,
    work: int = QUICK,
) -> Highlights:
    """`optimum` gets a star if nothing more can be shown."""
    optima = optima_of(compiled(sampler.problem), solution, report, work)
    sentence = "" if optima.unique else optima.sentence
    stars = optima.points or ([optimum] if optimum else [])
    if not (window and guides):
        return Highlights(sentence, stars)
    boundaries = guides.boundaries
    in_conflict = {boundary_of(row, boundaries) for row in optima.conflict}
    return Highlights(
        sentence,
        stars,
        optima.shape == "samples",
        _optimal_lines(optima, window),
        _across_window(optima.way_out, window) if optima.way_out else None,
        [bool(stars) and all(is_binding(each, sampler, window, x) for x in stars) for each in boundaries],
        [n in in_conflict for n in range(len(boundaries))],
        [
            line
            for n, each in enumerate(boundaries)
            if n in in_conflict
            for line in _hatching(each, sampler, window, guides.sides)
        ],
    )


def boundary_of(row: Constraint, boundaries: list[Boundary]) -> int | None:
    """The place of a row's line or curve, if it is in the picture."""
    wanted = next(comparisons(row.comparison.node)) if row.comparison else None
    return next((n for n, each in enumerate(boundaries) if each.comparison == wanted), None)


def _optimal_lines(optima: Optima, window: Window) -> list[Array]:
    corners = np.array(optima.points, float)
    if optima.shape == "face":
        return [np.concatenate([corners, corners[:1]])]
    rays = [line for ray in optima.rays if (line := _across_window(ray, window)) is not None]
    return [corners, *rays] if optima.shape in ("edge", "unbounded") and len(corners) == 2 else rays


def _across_window(ray: Ray, window: Window) -> Array | None:
    """The ends of the part of a ray that is in the window."""
    x, direction = np.array(ray.x, float), np.array(ray.direction, float)
    with np.errstate(all="ignore"):
        reached = (np.transpose(window) - x) / direction
    enters, leaves = max(0.0, np.nanmax(reached.min(axis=0))), np.nanmin(reached.max(axis=0))
    return x + np.outer([enters, leaves], direction) if enters < leaves < np.inf else None


def _hatching(boundary: Boundary, sampler: Sampler, window: Window, sides: Array) -> list[Array]:
    """An equality allows neither side."""
    if boundary.comparison.relations == ("=",):
        return []
    at, along = tangents(boundary, sides, HATCHES)
    aside = HATCH_LENGTH * along[:, ::-1] * [-1, 1]
    fails = sampler.excess(boundary.comparison, placed((at + 0.1 * aside) / sides, window)) > 0
    return list(np.stack([at, at + np.where(fails[:, None], -aside, aside)], axis=1) / sides)
