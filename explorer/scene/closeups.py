"""Close-ups: the few lattice points around the best one, as the blocks grow finer and it moves."""

from itertools import pairwise

import numpy as np

from explorer.engine.run import Run
from explorer.problem import numerals
from explorer.problem.operators import Array
from explorer.problem.tree import Apply, Compare, Node
from explorer.scene.sampling import Sampler, Window, contours, mesh, padded_range, rings_around, shares_of
from explorer.scene.stops import Stops

REACH = 4  # lattice points on each side of the best
WIDEST = 0.45  # of the window; a wider close-up would show nothing new
SAMPLES = 25  # on each axis
MOST, MOST_IN_PYTHON = 160, 24
MOST_VERTICES = 1_500  # in one
MOST_CONDITIONS = 24
#: By the number of variables: where the samples lie, from −1 to 1.
OFFSETS = {n: mesh([(-1, 1), (-1, 1), (0, 0)][:n], *(SAMPLES, SAMPLES, 1)[:n]) for n in (1, 2, 3)}


class CloseUp:
    """Shapes are in shares of its square. With three variables it is the slice in the first two."""

    def __init__(self, run: Run, moment: list[int], spacings: Array) -> None:
        #: It is shown from this stop on, and is centred on the accepted point j.
        self.stop, self.j, self.block = moment
        centre, half = run.records.x[self.j], (REACH + 0.5) * spacings
        #: The range of each variable. With one variable, that of f follows.
        self.window: Window = tuple(zip((centre - half).tolist(), (centre + half).tolist(), strict=True))
        self.caption, self._level = _caption(run, centre, spacings), run.records.f.item(self.j)
        self.samples, self.tried = centre + half * OFFSETS[len(centre)], _tried(run, self.block, centre)

    def trace(self, f: Array, violations: Array, inside: Array, heights: Array) -> None:
        """The first two are known at the `samples`, and the others at the `tried` points."""
        places = self.tried[:, :2]
        if len(self.window) == 1:
            self.window += (padded_range(np.append(f, self._level), 0.2, 1.0),)
            places = np.column_stack([places, np.nan_to_num(heights, nan=self.window[1][0])])
            graph = np.column_stack([np.linspace(0, 1, SAMPLES), shares_of(f, self.window[1])])
            curves = [graph[part] for part in np.ma.clump_unmasked(np.ma.masked_invalid(f))]
        else:
            curves = contours(f.reshape(SAMPLES, SAMPLES), self._level)
        #: The block's points in the order in which they are tried, and which are in S.
        self.dots, self.inside = shares_of(places, self.window[:2]), inside
        rings = [ring for each in violations[(violations > 0).any(axis=1)] for ring in _excluded(each)]
        fits = sum(map(len, rings + curves)) <= MOST_VERTICES
        #: Rings around what each constraint rules out; the level curve through x_j, or else the graph.
        self.excluded, self.curves = (rings, curves) if fits else ([], [])


def find_close_ups(run: Run, stops: Stops, sampler: Sampler, window: Window) -> list[CloseUp]:
    axes, moments, widths = run.lattice.axes, _moments(run, stops), np.ptp(window, axis=1)
    blocks = np.maximum(moments[:, 2:], 1)
    spacings = np.where([axis.whole for axis in axes], 1.0, [axis.scale for axis in axes] / blocks)
    spacings = np.where(spacings > 0, spacings, widths / (2 * REACH + 1))
    near = ((2 * REACH + 1) * spacings <= WIDEST * widths)[:, :2].any(axis=1)
    kept = np.flatnonzero(near & (spacings > 1e-13 * abs(run.records.x[moments[:, 1]])).all(axis=1))
    most = MOST if sampler.model.typed else MOST_IN_PYTHON
    kept = kept[np.unique(np.linspace(len(kept) - 1, 0, min(most, len(kept))).round().astype(int))]
    if not (close_ups := [CloseUp(run, moments[n].tolist(), spacings[n]) for n in kept]):
        return []
    # The problem is asked once for all of them, which is much quicker.
    samples = np.concatenate([each.samples for each in close_ups])
    f = sampler.values(samples).reshape(len(kept), -1)
    violations = np.reshape(_violations(sampler, samples), (-1, *f.shape))
    tried, start = np.concatenate([each.tried for each in close_ups]), 0
    inside = sampler.inside(tried)
    heights = sampler.values(tried, on_lattice=True) if len(window) == 1 else np.zeros(len(tried))
    for n, each in enumerate(close_ups):
        end = start + len(each.tried)
        each.trace(f[n], violations[:, n], inside[start:end], heights[start:end])
        start = end
    return close_ups


def _moments(run: Run, stops: Stops) -> Array:
    """Rows of a stop, the best point and the block: at each acceptance, each new block, and the end."""
    firsts = [start for start, end in pairwise(stops.starts) if start < end]
    at = np.union1d(stops.accepted, np.array(firsts, int))
    blocks = np.searchsorted(stops.starts, at, "right")
    last = run.blocks - run.blocks % 2 * any(run.model.integers)
    if len(at) and last > blocks[-1]:
        at, blocks = np.append(at, stops.starts[-1]), np.append(blocks, last)
    j = np.searchsorted(stops.accepted, at, "right") - 1
    return np.column_stack([at, j, blocks])[j >= 0]


def _violations(sampler: Sampler, points: Array) -> list[Array]:
    """For each condition, a number that is positive where it fails. An equality fails on both sides."""
    if sampler.model.code.tests or len(sampler.conditions) > MOST_CONDITIONS:
        return [np.where(sampler.inside(points), -1.0, 1.0)]
    found = []
    for node, _ in sampler.conditions:
        if isinstance(node, Compare) and node.relations == ("=",):
            found += [sign * sampler.excess(node, points) for sign in (1, -1)]
        else:
            found.append(_violation(sampler, node, points))
    return [np.nan_to_num(each, nan=1.0) for each in found]


def _violation(sampler: Sampler, condition: Node, points: Array) -> Array:
    """Positive or NaN where a condition in normal form fails."""
    if isinstance(condition, Apply):
        parts = [_violation(sampler, part, points) for part in condition.args]
        return np.max(parts, axis=0) if condition.name == "and" else np.fmin.reduce(parts)
    assert isinstance(condition, Compare)
    excess = sampler.excess(condition, points)
    return {"=": abs(excess), "!=": -abs(excess)}.get(condition.relations[0], excess)


def _excluded(violation: Array) -> list[Array]:
    """Rings around where it is positive. They close just outside the square."""
    square = np.broadcast_to(violation.reshape(SAMPLES, -1), (SAMPLES, SAMPLES))
    size = max(float(np.abs(violation).max()), 1e-300)
    return [ring / (SAMPLES - 1) for ring in rings_around(square / size * 1e6, 0)]


def _tried(run: Run, block: int, centre: Array) -> Array:
    """The points of `block` around `centre` that the stride tries, in the nearest slice."""
    reaches = [REACH if n < 2 and axis.scale > 0 else 0 for n, axis in enumerate(run.lattice.axes)]
    blocks, numerators = run.lattice.around(centre.tolist(), np.array([block]), reaches)
    return run.lattice.place(numerators[run.numbering.tried_each(blocks, numerators)], block)


def _caption(run: Run, centre: Array, spacings: Array) -> str:
    if len(centre) == 3:
        return f"at {numerals.named(run.problem.variables[2:], centre[2:].tolist(), 4)}"
    return "spacing " + " × ".join(dict.fromkeys(numerals.decimal(each, 2) for each in spacings.tolist()))
