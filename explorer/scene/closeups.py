"""Close-ups: the few lattice points around the best one, as the blocks grow finer and it moves."""

from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from contourpy import contour_generator

from explorer.engine.run import Run, trace_of
from explorer.problem import numerals
from explorer.problem.model import compiled
from explorer.problem.operators import Array
from explorer.scene.conditions import conditions_of
from explorer.scene.outline import excluded
from explorer.scene.sampling import NO_VALUE, Sampler, Window, mesh, shares_of
from explorer.scene.stops import Stops

REACH = 4  # lattice points on each side of the best
WIDEST = 0.45  # of the window; a wider close-up would show nothing new
SAMPLES = 25  # on each axis
MOST, MOST_IN_PYTHON = 160, 24
MOST_VERTICES = 1_500  # in one
MOST_CONDITIONS = 24
SQUARE = mesh([(0.0, 1.0)] * 2, [SAMPLES] * 2)


@dataclass(frozen=True)
class CloseUp:
    """Shapes are in shares of its square. With three variables it is the slice in the first two."""

    #: It is shown from this stop on, and is centred on the accepted point j.
    stop: int
    j: int
    block: int
    #: The range of each variable. With one variable, that of f follows.
    window: Window
    caption: str
    #: Rings around what each constraint rules out.
    excluded: list[Array]
    #: The level curve through x_j, or in one variable the graph.
    curves: list[Array]
    #: The block's points in the order in which they are tried, and which are in S.
    dots: Array
    inside: Array


def find_close_ups(run: Run, stops: Stops, sampler: Sampler, window: Window, shaded: bool) -> list[CloseUp]:
    axes, dimensions = trace_of(run).lattice.axes, len(window)
    moments = _moments(run, stops)
    blocks = np.maximum(moments[:, 2:], 1)
    spacings = np.where([axis.whole for axis in axes], 1.0, [axis.scale for axis in axes] / blocks)
    spacings = np.where(spacings > 0, spacings, np.ptp(window, axis=1) / (2 * REACH + 1))
    near = ((2 * REACH + 1) * spacings <= WIDEST * np.ptp(window, axis=1))[:, :2].any(axis=1)
    centres = run.records.x[moments[:, 1]]
    kept = np.flatnonzero(near & (spacings > 1e-13 * abs(centres)).all(axis=1))
    most = MOST if compiled(run.problem).typed else MOST_IN_PYTHON
    kept = kept[np.unique(np.linspace(len(kept) - 1, 0, min(most, len(kept))).round().astype(int))]
    if not kept.size:
        return []
    moments, centres, spacings = moments[kept], centres[kept], spacings[kept]
    halves = (REACH + 0.5) * spacings
    offsets = np.pad(2 * SQUARE - 1, [(0, 0), (0, 0), (0, 1)])[..., :dimensions]
    samples = centres[:, None, None] + halves[:, None, None] * (offsets if dimensions > 1 else offsets[:, :1])
    points, shape = samples.reshape(-1, dimensions), samples.shape[:-1]
    f = (sampler.values(points) if shaded else np.full(len(points), np.nan)).reshape(shape)
    violations = np.reshape(_violations(sampler, points), (-1, *shape)).swapaxes(0, 1)
    tried = [_tried(run, block, x) for (_, _, block), x in zip(moments.tolist(), centres, strict=True)]
    dots = np.concatenate(tried)
    cuts = np.cumsum(list(map(len, tried)))[:-1]
    inside = np.split(sampler.classify(dots, with_values=False)[0] >= NO_VALUE, cuts)
    heights = np.split(sampler.values(dots) if dimensions == 1 else np.zeros(len(dots)), cuts)

    close_ups = []
    for n, (stop, j, block) in enumerate(moments.tolist()):
        box = tuple(zip((centres[n] - halves[n]).tolist(), (centres[n] + halves[n]).tolist(), strict=True))
        level, places = run.records.f.item(j), tried[n][:, :2]
        if dimensions == 1:
            box += (_range(np.append(f[n], level)),)
            places = np.column_stack([places, np.nan_to_num(heights[n], nan=box[1][0])])
            graph = np.column_stack([SQUARE[:, 0, 0], shares_of(f[n], box[1:])])
            curves = np.split(graph, np.flatnonzero(np.diff(np.isfinite(graph[:, 1]))) + 1)
            curves = [part for part in curves if np.isfinite(part).all()]
        else:
            lines = contour_generator(SQUARE[..., 0], SQUARE[..., 1], np.ma.masked_invalid(f[n])).lines(level)
            curves = list(map(np.asarray, lines))
        square = (np.broadcast_to(each, (SAMPLES, SAMPLES)) for each in violations[n] if (each > 0).any())
        rings = [ring for each in square for ring in excluded(each)]
        if sum(map(len, rings + curves)) > MOST_VERTICES:
            rings, curves = [], []
        caption = _caption(run, centres[n], spacings[n])
        close_ups.append(
            CloseUp(stop, j, block, box, caption, rings, curves, shares_of(places, box[:2]), inside[n])
        )
    return close_ups


def _moments(run: Run, stops: Stops) -> Array:
    """Rows of a stop, the best point and the block: at each acceptance, each new block, and the end."""
    firsts = [start for start, end in pairwise(stops.starts) if start < end]
    at = np.union1d(stops.accepted, np.array(firsts, int))
    blocks = np.searchsorted(stops.starts, at, "right")
    last = run.blocks - run.blocks % 2 * any(compiled(run.problem).integers)
    if len(at) and last > blocks[-1]:
        at, blocks = np.append(at, stops.starts[-1]), np.append(blocks, last)
    j = np.searchsorted(stops.accepted, at, "right") - 1
    return np.column_stack([at, j, blocks])[j >= 0]


def _violations(sampler: Sampler, points: Array) -> list[Array]:
    """For each condition, a number that is positive where it fails. An equality fails on both sides."""
    problem = compiled(sampler.problem)
    conditions = conditions_of(problem)
    if problem.code.tests or len(conditions) > MOST_CONDITIONS:
        return [np.where(sampler.inside(points), -1.0, 1.0)]
    found = []
    for node, _ in conditions:
        if getattr(node, "relations", None) == ("=",):
            found += [sign * sampler.excess(node, points) for sign in (1, -1)]
        else:
            found.append(sampler.violation(node, points))
    return [np.nan_to_num(each, nan=1.0) for each in found]


def _tried(run: Run, block: int, centre: Array) -> Array:
    """The points of `block` around `centre` that the stride tries, in the nearest slice."""
    trace = trace_of(run)
    ranges = []
    for n, (axis, member) in enumerate(
        zip(trace.lattice.axes, trace.lattice.member(centre.tolist()), strict=True)
    ):
        step, edge = 2 * block if axis.whole else 2, block * block
        nearest = -edge + step * round((2 * block * member + edge) / step)
        reach = REACH * (n < 2 and axis.scale > 0)
        around = range(nearest - reach * step, nearest + reach * step + 1, step)
        ranges.append([each for each in around if abs(each) <= edge] if n < block else [0])
    numerators = np.array(list(product(*ranges)), np.int64).reshape(-1, len(centre))
    if (tried := trace.numbering.tried(block, list(numerators.T))) is not None:
        numerators = numerators[tried]
    return trace.lattice.place(numerators, block)


def _range(f: Array) -> tuple[float, float]:
    known = np.clip(f[np.isfinite(f)], -1e300, 1e300)
    low, high = float(known.min()), float(known.max())
    margin = 0.2 * (high - low) if high - low > 1e-13 * abs(high) else max(1.0, abs(high))
    return low - margin, high + margin


def _caption(run: Run, centre: Array, spacings: Array) -> str:
    steps = " × ".join(dict.fromkeys(numerals.decimal(each, 2) for each in spacings[:2].tolist()))
    return (
        f"spacing {steps}"
        if len(centre) < 3
        else f"at {numerals.named(run.problem.variables[2:], centre[2:].tolist(), 4)}"
    )
