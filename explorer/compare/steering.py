"""What the rivals that steer have in common: where they start, and when they give up."""

from collections.abc import Sequence

import numpy as np

from explorer.compare.box import UnitCube
from explorer.compare.counter import Counter
from explorer.compare.slacks import Violation
from explorer.problem.operators import Array

#: They give up after this many points per evaluation in the budget.
STEERED_TRIES, LEAST_STEERED_TRIES = 5, 5_000
DRAWS = (4, 32, 1024)


def tries_left(counter: Counter) -> int:
    return max(LEAST_STEERED_TRIES, STEERED_TRIES * counter.budget) - counter.tried


def random_start(
    counter: Counter,
    cube: UnitCube,
    violation: Violation,
    random: np.random.Generator,
    draws: Sequence[int] = DRAWS,
) -> Array:
    """A point of the unit cube: in S if any of the `draws` is, and else the nearest miss of the last."""
    counter.starts.append(counter.evaluations)
    for count in draws:
        units = random.random((count, cube.dimensions))
        if (inside := counter.screen(cube.place(units))).any():
            return units[inside.argmax()]
    return units[violation(cube.place(units)).argmin()]
