"""How the lattice paints S: the colour of each tried point, and the size of the points as they grow dense."""

from math import floor, inf, log10, pi

import numpy as np

from explorer.engine.run import Run
from explorer.problem.operators import Array
from explorer.scene.backdrop import Backdrop, Outline
from explorer.scene.sampling import INSIDE, Window, proportions
from explorer.scene.stops import Stops

BEST = 255  # the shade of the best value; that of the worst is 0
#: The best share p of the values has the share p ** EMPHASIS of the scale: the best fifth has half of it.
EMPHASIS = 0.43
SCALE_MARKS = (0.25, 0.5, 0.75)  # the places on the scale at which the legend gives f
CONTOUR_PLACES = (0.05, 0.12, 0.2, 0.3, 0.4, 0.52, 0.65, 0.8)
FEW_POINTS = 400  # whole points in S, which leave too much of it bare to show f
SPARSE_BLOCK = 1500  # stops; in three variables a block of more shows none outside S
#: In one and two variables the smallest radius, as a share of the picture.
LEAST_RADIUS = {1: 0.0055, 2: 0.0021}


class ColourScale:
    """It goes by rank among some values of f, so that a pole does not flatten everything else."""

    def __init__(self, f: Array, sign: int) -> None:
        self._sign, self._scores = sign, np.sort(sign * f[np.isfinite(f)])

    def shades(self, f: Array) -> Array:
        below, up_to = (np.searchsorted(self._scores, self._sign * f, side) for side in ("left", "right"))
        rank = (below + up_to) / max(1, 2 * len(self._scores))
        return np.where(np.isfinite(f), BEST * (1 - (1 - rank) ** EMPHASIS), 0).round().astype(np.uint8)

    def values(self, places: tuple[float, ...]) -> list[float]:
        """f at these places on the scale, rounded as far as keeps them apart. A constant f has none."""
        if not len(self._scores) or self._scores[0] == self._scores[-1]:
            return []
        ranks = 1 - (1 - np.array(places)) ** (1 / EMPHASIS)
        exact = (self._sign * np.quantile(self._scores, ranks, method="nearest")).tolist()
        rounded = []
        for value in exact:
            unit = min((abs(value - other) / 5 for other in exact if other != value), default=abs(value))
            rounded.append(round(value, -floor(log10(unit))) if 0 < unit < inf else value)
        return rounded


class Paint:
    """Lengths are shares of the picture's longest side."""

    def __init__(self, run: Run, stops: Stops, backdrop: Backdrop, bare: bool) -> None:
        problem, shape, survey = run.model, backdrop.shape, backdrop.survey
        met = np.diff(np.append(0, np.cumsum(stops.state == INSIDE))[stops.starts])  # by block
        unpainted: Array = np.empty(0)  # f on an even grid, over the part of the picture that needs contours
        if isinstance(shape, Outline) and survey:
            if not shape.has_area:
                unpainted = survey.f
            elif bare or (any(problem.integers) and met.max() < FEW_POINTS):
                unpainted = survey.f[survey.state == INSIDE]
        has_contours = np.isfinite(unpainted).any()
        scale = ColourScale(unpainted if has_contours else stops.f, problem.sign)
        #: That of each stop, and f at the `SCALE_MARKS`.
        self.shades, self.scale = scale.shades(stops.f), scale.values(SCALE_MARKS)
        levels = sorted(set(scale.values(CONTOUR_PLACES))) if has_contours else []
        #: Values of f with their shades, to draw as contours where the lattice cannot paint.
        self.contours = list(zip(levels, scale.shades(np.array(levels)).tolist(), strict=True))
        spacings = _spacings(run, stops, backdrop.window)
        #: For each block: the distance between its drawn points, and the radius of all points while it plays.
        self.spacings = spacings.min(axis=1).astype(np.float32)
        sizes, thinning, blocks = np.diff(stops.starts), np.array(stops.thinning), np.arange(run.blocks) + 1
        drawn = (sizes > 0) & (thinning > 0)
        self.radii = _radii(spacings, list(problem.integers), drawn, met, thinning).astype(np.float32)
        #: The block whose lattice is on show: itself, or in a deep run the last that was drawn.
        self.shown = np.where(thinning, blocks, np.maximum.accumulate(np.where(drawn, blocks, 1)))
        #: Whether its points outside S show. A sample of them would look like a random search.
        self.misses = (thinning == 1) & (len(backdrop.window) < 3 or sizes <= SPARSE_BLOCK)


def _spacings(run: Run, stops: Stops, window: Window) -> Array:
    """A row for each block and a column for each axis."""
    blocks, thinning = np.arange(1, run.blocks + 1), np.maximum(stops.thinning, 1)
    steps = [
        np.ceil(thinning / blocks) if axis.whole else (axis.scale or inf) * thinning / blocks
        for axis in run.lattice.axes
    ]
    with np.errstate(over="ignore"):
        return np.clip(np.column_stack(steps) / np.ptp(window, axis=1) * proportions(window), 1e-6, 1)


def _radii(spacings: Array, whole: list[bool], drawn: Array, met: Array, thinning: Array) -> Array:
    """Points shrink more slowly than the gaps between them, so S fills, and shows the rationals' pattern."""
    if not drawn.any():
        return np.ones(len(drawn))
    dimensions, last = len(whole), np.flatnonzero(drawn)[-1]
    density = np.maximum(np.cumsum(drawn / spacings.prod(axis=1)), 1)
    if any(whole):  # each block has the same whole points, so they get no denser
        radii = (0.24 if dimensions == 3 else 0.4) * spacings[:, whole].min(axis=1)
    elif dimensions == 3:
        # A line of sight through S should meet a point seldom until past halfway, and many at the end.
        progress = np.cumsum(drawn) / drawn.sum()
        points_in_sight = 0.35 + 0.6 * progress + 16 * progress**8
        thickness = 0.6 * np.cbrt(max(met[last], 1) * spacings[last].prod())
        radii = np.minimum(np.sqrt(points_in_sight / (pi * thickness * density)), 0.75 * spacings.max(axis=1))
    else:
        radii = np.maximum(0.066 * density ** (-0.6 / dimensions), LEAST_RADIUS[dimensions])
    if not any(whole):  # a few points, as on an equality, must not be lost from sight
        radii = np.maximum(radii, 0.025 / np.cbrt(np.maximum(np.cumsum(met), 1)))
    if thinning[last] > 1:  # each point drawn stands for those around it
        radii[last:] = np.maximum(radii[last:], (0.5 if dimensions == 3 else 1) * spacings[last].min())
    return radii
