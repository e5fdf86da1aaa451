"""Showing that equations have a true solution beside a point, by Krawczyk's form of Newton's method."""

import numpy as np

from explorer.problem.operators import Array
from explorer.solver.intervals import TINY, ULP

DEPENDENT = 1e-7  # the share of a row that must be left once the earlier ones are taken out of it


def distance_to_root(residuals: Array, slopes: Array, radii: Array) -> Array | None:
    """How far, in each unknown, a root is from the point at most. None if there may be none within `radii`.

    `residuals` bound the equations' sizes at the point. `slopes`, by equation, unknown and end, hold their
    derivatives throughout the radii. If C is near their inverse, u ↦ u − g(x + C u) maps a box into
    itself, and by Brouwer's theorem it has a fixed point there.
    """
    slopes = np.where(radii[:, None] > 0, slopes * radii[:, None], 0.0)
    lengths = np.abs(slopes).max(axis=(1, 2))
    slopes, residuals = slopes / lengths[:, None, None], residuals / lengths
    if not (np.isfinite(slopes).all() and np.isfinite(residuals).all()):
        return None
    middle = slopes.mean(axis=2)
    inverse = np.linalg.pinv(middle)
    spread = slopes[:, :, 1] - middle + (len(radii) + 8) * ULP * np.abs(middle)
    stray = np.abs(np.eye(len(middle)) - middle @ inverse) + spread @ np.abs(inverse)
    box = 2 * residuals + TINY
    for _ in range(3):
        box = 2 * (residuals + stray @ box) + TINY
    shares = np.abs(inverse) @ box
    return shares * radii if (residuals + stray @ box < box).all() and (shares < 1).all() else None


def independent(rows: Array) -> list[int]:
    """The positions of the rows that are not combinations of earlier ones."""
    kept, basis = [], np.empty((0, rows.shape[1]))
    for position, row in enumerate(rows):
        row = row / np.abs(row).max(initial=0.0)
        rest = row - (basis @ row) @ basis
        if (length := np.sqrt(rest @ rest)) > DEPENDENT:
            kept.append(position)
            basis = np.vstack([basis, rest / length])
    return kept
