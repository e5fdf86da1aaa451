"""What a picture has besides S: its ticks, its constraints, and f on a round grid."""

from dataclasses import dataclass
from math import isfinite

import numpy as np
from contourpy import contour_generator

from explorer.problem.operators import Array
from explorer.scene.boundaries import Boundary, trace_boundaries
from explorer.scene.curve import Curve
from explorer.scene.sampling import Sampler, Window
from explorer.scene.style import SIZES
from explorer.scene.ticks import Ticks, multiples, round_step, spaced_ticks, ticks
from explorer.scene.window import proportions

PLOT = 32  # the longer side of a usual plot, in heights of the text
SAMPLES = {1: 1000, 2: 170}  # at most, on each axis


@dataclass(frozen=True)
class Survey:
    """The problem at points with round coordinates, for the pointer to read and level curves to follow."""

    axes: list[Array]
    #: With an axis for each variable. See `Sampler` for the first three.
    state: Array
    broken: Array
    f: Array
    #: False beside a jump or a pole of f, which no level curve crosses.
    smooth: Array


@dataclass(frozen=True)
class Guides:
    #: For each variable, and in one variable for f too.
    ticks: list[Ticks]
    boundaries: list[Boundary]
    #: The plot's usual sides, in heights of the text.
    sides: Array
    survey: Survey | None


def find_guides(
    sampler: Sampler, window: Window, shaded: bool, curve: Curve | None, samples: int | None = None
) -> Guides:
    """`samples` makes the survey coarser than usual."""
    names, sides = sampler.problem.variables, PLOT * np.array(proportions(window))
    if len(window) == 3:
        marks = [
            spaced_ticks(ends, side / 2.1, name)
            for ends, side, name in zip(window, sides, names, strict=True)
        ]
        return Guides(marks, [], sides, None)
    sides = np.array([PLOT, SIZES.graph * PLOT]) if curve else sides
    upright = ticks(curve.heights if curve else window[1], sides[1] / 3.4, "f" if curve else names[1])
    survey = _survey(sampler, window, shaded, samples or SAMPLES[len(window)])
    boundaries = trace_boundaries(sampler, window)
    across = spaced_ticks(window[0], 0.8 * sides[0], names[0])
    return Guides([across, upright], boundaries, sides, survey)


def level_curve(survey: Survey, level: float) -> list[Array]:
    """In two variables. The player traces the same curve from the same survey."""
    heights = np.ma.masked_array(survey.f, ~survey.smooth).T
    generator = contour_generator(survey.axes[0], survey.axes[1], heights, corner_mask=False)
    return list(map(np.asarray, generator.lines(level))) if isfinite(level) else []


def _survey(sampler: Sampler, window: Window, shaded: bool, samples: int) -> Survey:
    axes = [np.array(multiples(ends, round_step(ends, samples)), float) for ends in window]
    grid = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    points, shape = grid.reshape(-1, len(window)), grid.shape[:-1]
    state = sampler.classify(points, shaded)[0]
    f = (sampler.values(points) if shaded else np.full(len(points), np.nan)).reshape(shape)
    return Survey(axes, state.reshape(shape), sampler.broken(points).reshape(shape), f, _smooth(f))


def _smooth(f: Array) -> Array:
    """A jump is a step far larger than those beside it, and a pole one that is larger and against them."""
    smooth = np.isfinite(f)
    for axis in range(f.ndim):
        with np.errstate(all="ignore"):
            steps = np.diff(np.moveaxis(f, axis, 0), axis=0, prepend=np.nan, append=np.nan)
            before, step, after = steps[:-2], steps[1:-1], steps[2:]
            size = np.fmax(abs(before), abs(after))
            broken = (abs(step) > 8 * size) | ((abs(step) > size) & (step * before < 0) & (step * after < 0))
        np.moveaxis(smooth, axis, 0)[:-1] &= ~broken
    return smooth
