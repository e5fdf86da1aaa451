"""The part of space that a picture shows. While it is being found, a box is a row of two ends per axis."""

from contextlib import suppress
from math import isfinite

import numpy as np

from explorer.engine.defaults import USUAL_BLOCKS
from explorer.engine.run import Run
from explorer.problem.bounds import Interval
from explorer.problem.model import Problem, compiled
from explorer.problem.operators import Array
from explorer.scene.sampling import FARTHEST, Sampler, Window, mesh, padded_range
from explorer.solver.linear import NotLinear, linear_form
from explorer.solver.solve import brief_solution
from explorer.solver.why.optima import optima_of

MARGIN = 0.05
ROOM_TO_MOVE = 0.25  # of the window, where a problem has sliders
ROOM_PAST_OPTIMUM = 0.8  # against its distance from the window's far side
WIDER = (1.5, 4)  # times the lattice's reach: how far beyond it an end of S is looked for
SAMPLES = {1: 4097, 2: 129, 3: 33}  # on each axis, when looking for S
MOST_BLOCKS_IN_VIEW = 40  # on an open side; only accepted points widen the window further
MOST_WIDENED = 6  # times, to take in the paper's start
OUTWARDS = np.array([-1, 1])


def frame(run: Run, sampler: Sampler) -> Window:
    """The bounds or the box given as `fit`, or else the part of S that the lattice reaches, with a margin.

    S is found by sampling without integrality, so the window stays put when a toggle changes.
    """
    lattice, chosen = run.lattice, run.chosen
    # Chosen blocks change with the toggles, and the window should not.
    reach = min(run.options.blocks, USUAL_BLOCKS[len(lattice.axes)] if chosen else MOST_BLOCKS_IN_VIEW) / 2
    cube = [(axis.shift - reach * axis.scale, axis.shift + reach * axis.scale) for axis in lattice.axes]
    box, is_open = np.array(list(map(_close, lattice.region, cube))), np.isinf(lattice.region)
    if is_open.any():
        box = np.where(is_open, _extent(sampler, _extent(sampler, _whole(sampler, box, is_open))), box)
        if sampler.equalities:
            box = np.where(is_open, _around_optimum(sampler, box, is_open), box)
    if not run.records:
        box = _around_conflict(box, run.problem)
    if sampler.model.settable and (chosen or isinstance(run.options.fit, bool)):
        # A slider may move any side of S but one at 0.
        box = box + ROOM_TO_MOVE * np.minimum(np.diff(box), FARTHEST) * np.where(box, OUTWARDS, 0)
    elif sampler.model.settable:
        box = np.array(run.options.fit)
    corners = np.concatenate([box.T, run.records.x[int(run.options.start == "paper") :]])
    if run.options.start == "paper":  # show the start too, unless that would dwarf S
        with_start = np.concatenate([corners, run.records.x[:1]])
        if (np.ptp(with_start, axis=0) <= MOST_WIDENED * np.ptp(corners, axis=0)).all():
            corners = with_start
    return tuple(padded_range(each, MARGIN, 1e-3) for each in corners.T)


def _around_optimum(sampler: Sampler, box: Array, is_open: Array) -> Array:
    """No accepted point leads the way along an equality's curve, so its open sides reach past the optimum."""
    solution = brief_solution(compiled(sampler.problem.replace(integer=False)))
    if solution.x is None or not solution.attained or max(map(abs, solution.x)) > FARTHEST / 10:
        return box
    x = np.array(solution.x)[:, None]
    reached = x + ROOM_PAST_OPTIMUM * abs(box - x).max(axis=1, keepdims=True) * OUTWARDS
    # The curve may end well short of that, as a circle does.
    return _extent(sampler, np.where(is_open, _hull([*box.T, *reached.T]), box))


def _around_conflict(box: Array, problem: Problem) -> Array:
    """With no S to frame, the window takes in the nearest point of each straight line of the conflict."""
    model = compiled(problem.replace(integer=False))
    if not model.typed or (solution := brief_solution(model)).status != "infeasible":
        return box
    middle, points = box.mean(axis=1), list(box.T)
    for comparison in filter(None, (row.comparison for row in optima_of(model, solution).conflict)):
        with suppress(NotLinear, OverflowError), np.errstate(all="ignore"):
            *terms, constant = map(float, linear_form(comparison.excess, model.variables))
            normal = np.array(terms)
            to_line = -normal * (constant + normal @ middle) / (normal @ normal)
            if (abs(to_line) < FARTHEST / 10).all():
                points.append(middle + (1 + ROOM_PAST_OPTIMUM) * to_line)
    return _hull(points)


def _hull(points: list[Array] | Array) -> Array:
    return np.column_stack([np.min(points, axis=0), np.max(points, axis=0)])


def _close(ends: Interval, cube: Interval) -> Interval:
    """Finite ends, taking an open one from the cube or from near the other end."""
    low, high = np.clip(sorted(ends), -FARTHEST, FARTHEST).tolist()
    if not isfinite(ends[0]):
        low = cube[0] if cube[0] < high else high - max(1.0, abs(high) / 4)
    if not isfinite(ends[1]):
        high = cube[1] if cube[1] > low else low + max(1.0, abs(low) / 4)
    return low, high


def _whole(sampler: Sampler, box: Array, is_open: Array) -> Array:
    """`box`, grown to hold the whole of an S that ends not far beyond it."""
    for factor in WIDER if sampler.model.typed else ():
        wider = np.clip(box + factor * np.diff(box) * np.where(is_open, OUTWARDS, 0), -FARTHEST, FARTHEST)
        met = _extent(sampler, wider)
        if (met != wider)[is_open].all():
            return met
    return box


def _extent(sampler: Sampler, box: Array) -> Array:
    """The part of `box` that holds the samples in S, or next to an equality's curve."""
    shape = [SAMPLES[len(box)]] * len(box)
    points = mesh(box, *shape)
    found = sampler.inside(points)
    if crossings := [_crossings(sampler.excess(each, points).reshape(shape)) for each in sampler.equalities]:
        found |= np.all(crossings, axis=0).ravel()
    if not found.any():
        return box
    return np.clip(_hull(points[found]) + np.diff(box) / (shape[0] - 1) * OUTWARDS, box[:, :1], box[:, 1:])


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
