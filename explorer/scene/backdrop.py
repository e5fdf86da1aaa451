"""What a picture has before the lattice: S, the ticks, the constraints, and f on a round grid."""

from math import isfinite

import numpy as np
from contourpy import contour_generator

from explorer.problem.bounds import Interval
from explorer.problem.operators import Array
from explorer.scene.boundaries import trace_boundaries
from explorer.scene.sampling import (
    FARTHEST,
    Sampler,
    Window,
    bisected,
    mesh,
    padded_range,
    placed,
    proportions,
    rings_around,
    shares_of,
)
from explorer.scene.solid import Solid
from explorer.scene.style import SIZES
from explorer.scene.ticks import multiples, round_step, spaced_ticks, ticks

PLOT = 32  # the longer side of a usual plot, in heights of the text
#: The samples of S on a line, on each axis of a plane, and in space. A preview's are fewer, for speed.
CURVE_SAMPLES, OUTLINE_SAMPLES, SOLID_SAMPLES = 2401, 257, 130_000
PREVIEW_OUTLINE, PREVIEW_SOLID, PREVIEW_SURVEY = 129, 15_000, 80
SURVEY_SAMPLES = {1: 1000, 2: 170}  # at most, on each axis
LEAST_AREA = 0.02  # of the window
MOST_VERTICES = 30_000


class Backdrop:
    def __init__(
        self,
        sampler: Sampler,
        window: Window,
        landmarks: tuple[float, ...] = (),
        shown: "Backdrop | None" = None,
    ) -> None:
        """See `Curve` for the `landmarks`. A preview keeps the axes of the backdrop that is `shown`."""
        #: `sides` are the plot's usual ones, in heights of the text.
        self.window, self.sides, names = window, PLOT * proportions(window), sampler.problem.variables
        self.shape: Curve | Outline | Solid
        self.survey, self.boundaries = None, []
        if len(window) == 3:
            self.shape = Solid(sampler, window, PREVIEW_SOLID if shown else SOLID_SAMPLES)
            self.ticks = list(map(spaced_ticks, window, self.sides / 2.1, names))
            return
        if len(window) == 2:
            self.shape = Outline(sampler, window, PREVIEW_OUTLINE if shown else OUTLINE_SAMPLES)
            upright = ticks(window[1], self.sides[1] / 3.4, names[1])
        else:
            self.shape, self.sides = Curve(sampler, window, landmarks), PLOT * np.array([1, SIZES.graph])
            if shown and isinstance(shown.shape, Curve):
                self.shape.heights = shown.shape.heights
            upright = ticks(self.shape.heights, self.sides[1] / 3.4, "f")
        self.ticks = [spaced_ticks(window[0], 0.8 * self.sides[0], names[0]), upright]
        self.survey = Survey(sampler, window, PREVIEW_SURVEY if shown else SURVEY_SAMPLES[len(window)])
        self.boundaries = trace_boundaries(sampler, window)


class Curve:
    """One variable: the graph of f, and S as intervals."""

    def __init__(self, sampler: Sampler, window: Window, landmarks: tuple[float, ...] = ()) -> None:
        """`landmarks` are values of x that the graph must show, however narrow or high f is there."""
        marked = np.array([x for x in landmarks if window[0][0] <= x <= window[0][1]])
        points = np.union1d(mesh(window, CURVE_SAMPLES), marked)[:, None]
        inside = sampler.inside(points)
        before = np.flatnonzero(inside[1:] != inside[:-1])
        crossings = bisected(sampler.inside, points[[before, before + 1]], inside[before], window, rounds=20)
        self.x = x = np.union1d(points, crossings)
        inside, values = sampler.inside(x[:, None]), sampler.values(x[:, None])
        changes = np.flatnonzero(np.diff(inside, prepend=False, append=False))
        #: S, a row of two ends per interval.
        self.intervals = x[changes.reshape(-1, 2) - (0, 1)]
        f = np.where(inside, values, np.nan)
        #: The range of f worth showing. A pole runs off it.
        self.heights = _heights(f if np.isfinite(f).any() else values, values[np.isin(x, marked)])
        #: f in S, and f outside S if it is a formula. NaN breaks the line.
        self.inside = _broken(f, self.heights)
        self.outside = _broken(values, self.heights) if sampler.model.objective else np.full(len(x), np.nan)


def _heights(f: Array, needed: Array) -> Interval:
    known = np.clip(f[np.isfinite(f)], -FARTHEST, FARTHEST)
    if not known.size:
        return -1.0, 1.0
    least, low, high, most = np.percentile(known, [0, 4, 96, 100]).tolist()
    spread = high - low or most - least
    low = least if low - least <= 2 * spread else low - spread / 2
    high = most if most - high <= 2 * spread else high + spread / 2
    return padded_range([low, high, *needed], 0.1, 0.1)


def _broken(f: Array, heights: Interval) -> Array:
    """`f` with a gap at each jump or pole: a step far larger than those on both sides, or against them."""
    height = heights[1] - heights[0]
    f = np.clip(f, heights[0] - 4 * height, heights[1] + 4 * height)
    steps = np.diff(f, prepend=np.nan, append=np.nan)
    left, step, right = steps[:-2], steps[1:-1], steps[2:]
    jump = np.abs(step) > np.maximum(height / 50, 8 * np.fmax(np.abs(left), np.abs(right)))
    pole = (np.abs(step) > height) & (np.sign(step) != np.sign(left)) & (np.sign(step) != np.sign(right))
    return np.where(np.append(jump | pole, False), np.nan, f)


class Outline:
    """Two variables: the edge of S."""

    def __init__(self, sampler: Sampler, window: Window, count: int = OUTLINE_SAMPLES) -> None:
        while True:
            inside = sampler.inside(mesh(window, count, count)).reshape(count, count)
            rings = rings_around(inside.astype(float), 0.5)
            if sum(map(len, rings)) <= MOST_VERTICES:
                break
            count //= 2
        # Each vertex is midway between a sample in S and one outside, so bisection can refine it.
        vertices = np.concatenate([np.empty((0, 2)), *rings])
        ends = np.array([np.floor(vertices + 0.25), np.ceil(vertices - 0.25)], int)
        first_inside = np.pad(inside, 1)[tuple(ends[0].T + 1)]
        refined = bisected(sampler.inside, placed(ends / (count - 1), window), first_inside, window)
        #: Closed lines, in shares of the window. They bound S by the even–odd rule.
        self.rings = np.split(shares_of(refined, window), np.cumsum(list(map(len, rings)), dtype=int))[:-1]
        #: Whether there is enough of S to paint. Along an equality there is not.
        self.has_area = bool(inside.mean() >= LEAST_AREA)


class Survey:
    """The problem at points with round coordinates, for the pointer to read and level curves to follow."""

    def __init__(self, sampler: Sampler, window: Window, most: int) -> None:
        self.axes = [np.array(multiples(ends, round_step(ends, most)), float) for ends in window]
        grid = np.stack(np.meshgrid(*self.axes, indexing="ij"), axis=-1)
        points, shape = grid.reshape(-1, len(window)), grid.shape[:-1]
        #: As `Sampler` gives them, with an axis for each variable.
        self.state = sampler.classify(points, sampler.may_survey)[0].reshape(shape)
        self.broken, self.f = sampler.broken(points).reshape(shape), sampler.values(points).reshape(shape)
        #: False beside a jump or a pole of f, which no level curve crosses.
        self.smooth = np.isfinite(self.f)
        for axis in range(len(window)):
            # A jump is a step far larger than those beside it, and a pole is larger and against them.
            with np.errstate(all="ignore"):
                steps = np.diff(np.moveaxis(self.f, axis, 0), axis=0, prepend=np.nan, append=np.nan)
                before, step, after = steps[:-2], steps[1:-1], steps[2:]
                size, against = np.fmax(abs(before), abs(after)), (step * before < 0) & (step * after < 0)
                np.moveaxis(self.smooth, axis, 0)[:-1] &= ~(abs(step) > np.where(against, size, 8 * size))

    def level_curve(self, level: float) -> list[Array]:
        """In two variables. The player traces the same curve from the same survey."""
        heights = np.ma.masked_array(self.f, ~self.smooth).T
        generator = contour_generator(self.axes[0], self.axes[1], heights, corner_mask=False)
        return list(map(np.asarray, generator.lines(level))) if isfinite(level) else []
