"""Round ticks for an axis, over a range of any size that floats can hold."""

from dataclasses import dataclass
from decimal import Decimal
from math import ceil, floor, log10

from explorer.problem import numerals
from explorer.problem.bounds import Interval

MOST_DIGITS = 6  # in a tick's label; beyond them, ticks are measured from a round value
LONGEST_NAME = 16  # characters
NOTCHES = 200  # the most round values at which a slider or a dragged line stops


@dataclass(frozen=True)
class Ticks:
    values: list[float]
    labels: list[str]
    #: The variable's name, with whatever was taken out of the labels to keep them short.
    name: str


def round_step(ends: Interval, count: float) -> Decimal:
    """The least of 1, 2 or 5 times a power of ten that cuts the range into at most `count` parts."""
    rough = (ends[1] - ends[0]) / max(2.5, count)
    return next(step for n in (1, 2, 5, 10) if (step := Decimal(n).scaleb(floor(log10(rough)))) >= rough)


def multiples(ends: Interval, step: Decimal) -> list[Decimal]:
    return [n * step for n in range(ceil(Decimal(ends[0]) / step), floor(Decimal(ends[1]) / step) + 1)]


def ticks(ends: Interval, count: float, name: str) -> Ticks:
    """At most about `count` of them."""
    step = round_step(ends, count)
    shown = values = multiples(ends, step)
    name = name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"
    if max(map(abs, values), default=0) >= step * 10 ** (MOST_DIGITS - 1):
        origin = min(values, key=lambda value: len(value.normalize().as_tuple().digits))
        shown = [value - origin for value in values]
        name = f"{name} {'−' if origin > 0 else '+'} {numerals.decimal(abs(float(origin)), 15)}"
    if not -4 <= step.adjusted() <= 4:
        shown = [value.scaleb(-step.adjusted()) for value in shown]
        name = f"{name}, in units of {numerals.power_of_ten(step.adjusted())}"
    return Ticks(list(map(float, values)), [numerals.decimal(float(value), 12) for value in shown], name)


def spaced_ticks(ends: Interval, length: float, name: str) -> Ticks:
    """As many as fit side by side along `length` heights of the text."""
    widest = max(map(len, ticks(ends, length / 3, name).labels), default=0)
    return ticks(ends, length / max(3, 0.62 * widest + 1.2), name)
