"""A slider for each parameter that is given as a number."""

from math import ceil
from typing import NamedTuple

from explorer.problem.model import Problem, compiled
from explorer.scene.ticks import round_step

NOTCHES = 200  # at most
SMALLEST, LARGEST = 1e-280, 1e280  # sizes of a value, beyond which it is given a range as if it were these


class Slider(NamedTuple):
    name: str
    value: float
    low: float
    high: float
    step: float


def sliders_of(problem: Problem) -> list[Slider]:
    return [_slider(name, problem.parameters[name]) for name in compiled(problem).settable]


def _slider(name: str, value: float) -> Slider:
    """From 0 to a round number past twice the value, since a quantity seldom changes its sign.

    A value between 0.1 and 1 is likely a share or an exponent, and so goes up to 1.
    """
    size = min(max(abs(value), SMALLEST), LARGEST) if value else 0.5
    unit = float(round_step((0.0, 2 * size), 5))
    end = 1.0 if 0.1 <= size < 1 else float(f"{unit * ceil(2.2 * size / unit):.3g}")
    step = float(round_step((0.0, end), NOTCHES))
    return Slider(name, value, 0.0 if value > 0 else -end, 0.0 if value < 0 else end, step)
