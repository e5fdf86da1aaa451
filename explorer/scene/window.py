"""The part of space that a picture shows."""

from collections.abc import Sequence
from contextlib import suppress
from math import isfinite

import numpy as np

from explorer.engine.defaults import USUAL_BLOCKS
from explorer.engine.run import Run, trace_of
from explorer.problem.bounds import Interval
from explorer.problem.model import Problem, compiled
from explorer.problem.operators import Array
from explorer.scene.sampling import Sampler, Window, drawn_equalities, mesh
from explorer.solver.linear import NotLinear, linear_form
from explorer.solver.solve import brief_solution
from explorer.solver.why.optima import optima_of

MARGIN = 0.05
ROOM_TO_MOVE = 0.25  # of the window, where a problem has sliders
ROOM_PAST_OPTIMUM = 0.8  # against its distance from the window's far side
WIDER = (1.5, 4)  # times the lattice's reach: how far beyond it an end of S is looked for
FARTHEST = 1e300  # so that a width never overflows
SAMPLES = {1: 4097, 2: 129, 3: 33}  # on each axis, when looking for S
MOST_BLOCKS_IN_VIEW = 40  # on an open side; only accepted points widen the window further
MOST_WIDENED = 6  # times, to take in the paper's start
#: By the number of variables: a window longer than this against its breadth gives up equal axes.
MOST_LOPSIDED = {1: 1.0, 2: 1.7, 3: 3.0}


def frame(run: Run, sampler: Sampler) -> Window:
    """The bounds or the box given as `fit`, or else the part of S that the lattice reaches, with a margin.

    S is found by sampling without integrality, so the window stays put when a toggle changes.
    """
    stated = trace_of(run).lattice.region
    # Chosen blocks change with the toggles, and the window should not.
    most = USUAL_BLOCKS[len(stated)] if trace_of(run).chosen else MOST_BLOCKS_IN_VIEW
    reach = min(run.options.blocks, most) / 2
    window = tuple(
        _close(ends, (axis.shift - reach * axis.scale, axis.shift + reach * axis.scale))
        for ends, axis in zip(stated, trace_of(run).lattice.axes, strict=True)
    )
    if not np.isfinite(stated).all():
        met = _extent(sampler, _extent(sampler, _whole(sampler, window, stated)))
        window = tuple(
            (low if isfinite(ends[0]) else found[0], high if isfinite(ends[1]) else found[1])
            for (low, high), found, ends in zip(window, met, stated, strict=True)
        )
        window = _around_optimum(window, run, sampler)
    if not run.records:
        window = _around_conflict(window, run.problem)
    if compiled(run.problem).settable:  # a slider may take S out of its present bounds
        given = None if trace_of(run).chosen or isinstance(run.options.fit, bool) else run.options.fit
        window = given or tuple(map(_with_room_to_move, window))
    accepted = run.records.x[int(run.options.start == "paper") :]
    corners = np.concatenate([np.transpose(window), accepted])
    if run.options.start == "paper":  # show the start too, unless that would dwarf S
        with_start = np.concatenate([corners, run.records.x[:1]])
        if (np.ptp(with_start, axis=0) <= MOST_WIDENED * np.ptp(corners, axis=0)).all():
            corners = with_start
    return tuple(map(_with_margin, corners.min(axis=0).tolist(), corners.max(axis=0).tolist()))


def _around_optimum(window: Window, run: Run, sampler: Sampler) -> Window:
    """No accepted point leads the way along an equality's curve, so its open sides reach past the optimum."""
    if not drawn_equalities(compiled(run.problem)):
        return window
    solution = brief_solution(compiled(run.problem.replace(integer=False)))
    x = solution.x
    if x is None or not solution.attained or max(map(abs, x)) > FARTHEST / 10:
        return window
    stated = trace_of(run).lattice.region
    lows, highs = np.transpose(window)
    room = ROOM_PAST_OPTIMUM * np.maximum(np.abs(x - lows), np.abs(highs - x))
    ends = np.where(
        np.isinf(stated), np.column_stack([np.minimum(lows, x - room), np.maximum(highs, x + room)]), window
    )
    # The curve may end well short of that, as a circle does.
    met = _extent(sampler, tuple(map(tuple, ends.tolist())))
    return tuple(map(tuple, np.where(np.isinf(stated), met, window).tolist()))


def _around_conflict(window: Window, problem: Problem) -> Window:
    """With no S to frame, the window takes in the nearest point of each straight line of the conflict."""
    model = compiled(problem.replace(integer=False))
    if not model.typed or (solution := brief_solution(model)).status != "infeasible":
        return window
    middle, points = np.mean(window, axis=1), list(np.transpose(window))
    for comparison in filter(None, (row.comparison for row in optima_of(model, solution).conflict)):
        with suppress(NotLinear, OverflowError), np.errstate(all="ignore"):
            *terms, constant = map(float, linear_form(comparison.excess, model.variables))
            normal = np.array(terms)
            to_line = -normal * (constant + normal @ middle) / (normal @ normal)
            if (abs(to_line) < FARTHEST / 10).all():
                points.append(middle + (1 + ROOM_PAST_OPTIMUM) * to_line)
    return tuple(zip(np.min(points, axis=0).tolist(), np.max(points, axis=0).tolist(), strict=True))


def has_equal_axes(window: Window) -> bool:
    widths = [high - low for low, high in window]
    return max(widths) <= MOST_LOPSIDED[len(window)] * min(widths)


def proportions(window: Window) -> list[float]:
    """The sides of the window as drawn, the longest being 1. Without equal axes, a plane fills its room."""
    widths = [high - low for low, high in window]
    return [width / max(widths) if has_equal_axes(window) else 1.0 for width in widths]


def _close(ends: Interval, cube: Interval) -> Interval:
    """Finite ends, taking an open one from the cube or from near the other end."""
    low, high = np.clip(sorted(ends), -FARTHEST, FARTHEST).tolist()
    if not isfinite(ends[0]):
        low = cube[0] if cube[0] < high else high - max(1.0, abs(high) / 4)
    if not isfinite(ends[1]):
        high = cube[1] if cube[1] > low else low + max(1.0, abs(low) / 4)
    return low, high


def _whole(sampler: Sampler, window: Window, stated: Sequence[Interval]) -> Window:
    """`window`, grown to hold the whole of an S that ends not far beyond it."""
    for factor in WIDER * compiled(sampler.problem).typed:
        growth = factor * np.ptp(window, axis=1, keepdims=True) * np.isinf(stated) * [-1, 1]
        wider = np.clip(window + growth, -FARTHEST, FARTHEST)
        met = _extent(sampler, tuple(map(tuple, wider.tolist())))
        if ((met != wider) | np.isfinite(stated)).all():
            return met
    return window


def _extent(sampler: Sampler, window: Window) -> Window:
    """The part of `window` that holds the samples in S, or next to an equality's curve."""
    count = SAMPLES[len(window)]
    grid = mesh(window, [count] * len(window))
    points = grid.reshape(-1, len(window))
    found = points[sampler.inside(points)]
    crossings = [_crossings(side.reshape(grid.shape[:-1])) for side in sampler.equalities(points)]
    if crossings:
        found = np.concatenate([found, grid[np.logical_and.reduce(crossings)]])
    if not len(found):
        return window
    lows, highs = np.transpose(window)
    cell = (highs - lows) / (count - 1)
    lows, highs = np.maximum(lows, found.min(axis=0) - cell), np.minimum(highs, found.max(axis=0) + cell)
    return tuple(zip(lows.tolist(), highs.tolist(), strict=True))


def _crossings(difference: Array) -> Array:
    """The samples nearest to a change of sign."""
    near = np.zeros(difference.shape, bool)
    for axis in range(difference.ndim):
        along, marked = np.moveaxis(difference, axis, 0), np.moveaxis(near, axis, 0)
        change = np.sign(along[1:]) * np.sign(along[:-1]) <= 0
        later = np.abs(along[1:]) < np.abs(along[:-1])
        marked[1:] |= change & later
        marked[:-1] |= change & ~later
    return near


def _with_room_to_move(ends: Interval) -> Interval:
    """A slider may move any side of S but one at 0."""
    low, high = ends
    room = ROOM_TO_MOVE * min(high - low, FARTHEST)
    return low - room if low else low, high + room if high else high


def _with_margin(low: float, high: float) -> Interval:
    low, high = max(low, -FARTHEST), min(high, FARTHEST)
    size = max(abs(low), abs(high))
    margin = MARGIN * (high - low) if high - low > max(1e-13 * size, 1e-290) else max(1.0, 1e-3 * size)
    return low - margin, high + margin
