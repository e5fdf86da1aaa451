"""A rate in words, for the page and the command line, with a forecast of what three more digits cost.

The bound falls as 1/N, so they take 1,000 times the blocks. The counts then outgrow every float, and are
kept as their logarithms to base 10.
"""

from math import floor, isfinite, log, log10
from typing import NamedTuple

import numpy as np

from explorer.compare.rate import Rate
from explorer.compare.wording import NEVER, rough
from explorer.problem.numerals import scientific
from explorer.problem.operators import Array

QUESTION = "How long for three more digits?"
FACTOR = 1_000
NUMBERINGS = {"compact": "Compact numbering", "paper": "The paper's numbering"}
MOST_SUMMED = 1_000_000  # blocks
YEAR = 365.25 * 86_400  # seconds
UNITS = {"years": YEAR, "days": 86_400, "hours": 3_600, "minutes": 60, "seconds": 1, "milliseconds": 1e-3}
AGES = {"times the age of the universe": 13.8e9 * YEAR, "lifetimes of 80 years": 80 * YEAR}
DIGITS_PER_PAGE = 3_000


class Estimate(NamedTuple):
    """What the word-for-word algorithm would take."""

    numbering: str
    stride: int
    log_steps: float
    #: None if no speed could be measured.
    log_seconds: float | None

    @property
    def steps(self) -> str:
        return _two_digits(self.log_steps)

    @property
    def time(self) -> str:
        return NEVER if self.log_seconds is None else self._measured_in(UNITS) or "under 2 milliseconds"

    @property
    def perspective(self) -> str:
        """Its size against something that can be pictured, if it needs that."""
        if (digits := floor(self.log_steps) + 1) > 2 * DIGITS_PER_PAGE:
            return f"Its {digits:,} digits would fill {round(digits / DIGITS_PER_PAGE):,} printed pages."
        return f"That is {ages}." if (ages := self._measured_in(AGES)) else ""

    def __str__(self) -> str:
        return f"{self.steps} steps{'' if self.log_seconds is None else f', taking {self.time}'}"

    def _measured_in(self, units: dict[str, float]) -> str:
        """Its time in the first of `units` of which it takes two or more, if there is one."""
        for unit, seconds in units.items():
            if self.log_seconds is not None and self.log_seconds >= log10(2 * seconds):
                return f"{_two_digits(self.log_seconds - log10(seconds))} {unit}"
        return ""


def forecast(rate: Rate, numbering: str) -> list[Estimate]:
    """Plain, and with P_2k."""
    members = log_members(len(rate.run.problem.variables), numbering, FACTOR * len(rate.gaps))
    return [
        Estimate(numbering, stride, steps, steps - log10(rate.speed) if rate.speed else None)
        for stride, steps in ((1, members), (2, members - log10(2)))
    ]


def log_members(dimensions: int, numbering: str, blocks: int) -> float:
    """log₁₀ of the number of members in the first `blocks` blocks."""
    if blocks > MOST_SUMMED:  # the last block outweighs the rest, or the sum is as good as an integral
        last = (blocks if numbering == "paper" else dimensions) * log10(blocks * blocks + 1)
        return last if numbering == "paper" else last + log10(blocks / (2 * dimensions + 1))
    block = np.arange(1.0, blocks + 1)
    coordinates = block if numbering == "paper" else np.minimum(block, dimensions)
    return float(np.logaddexp.reduce(coordinates * np.log(block * block + 1))) / log(10)


def _two_digits(log_count: float) -> str:
    """A number given by its logarithm: 4,300 or 2.1 × 10¹³⁴⁵³¹."""
    if log_count < 6:
        return f"{float(f'{10**log_count:.2g}'):,.10g}"
    mantissa, carry = f"{10 ** (log_count % 1):.1e}".split("e")
    return scientific(mantissa, floor(log_count) + int(carry))


def headline(rate: Rate) -> tuple[str, str]:
    blocks, gap = len(rate.gaps), float(rate.gaps[-1])
    name = "the gap" if rate.reference and rate.reference.known else "the gap to the best known value"
    measured = "no point of S has been met" if np.isnan(gap) else f"{name} is {rough(gap)}"
    if rate.run.feasible and not rate.reference:
        measured = "there is no telling the gap: no optimum is known to measure it from"
    lead = f"After block {blocks:,} {measured}."
    if rate.bounds is None or rate.slope is None:
        return lead, "The bound L√D / 2N does not apply here."
    text = f"The bound L√D / 2N is {rough(rate.bounds[-1])}, with the estimate L ≈ {rough(rate.slope)}"
    return lead, f"{text}." if rate.holds[-1] else f"{text}, but its conditions do not hold in that block."


def answer(rate: Rate) -> tuple[str, str]:
    """To `QUESTION`: the words before the forecast, and those after."""
    lead = f"The bound falls as 1/N, so that is {FACTOR:,} times the blocks: {FACTOR * len(rate.gaps):,}."
    if not rate.holds.any():
        lead += " Here even that promises nothing."
    elif rate.gaps[-1] == 0:
        lead += " The gap is 0 already, but the algorithm cannot know that."
    speed = "The lattice does not reach the bounds in time for a speed to be measured."
    if rate.speed:
        speed = f"Times assume that every step is taken, at the measured {rough(rate.speed)} a second."
    return lead, f"{speed} A smooth interior optimum needs only some 32 times the blocks."


def rate_text(rate: Rate) -> list[str]:
    """A paragraph each."""
    (lead, assumption), costs = answer(rate), []
    for numbering, name in NUMBERINGS.items():
        plain, halved = forecast(rate, numbering)
        costs.append(f"{name}: {plain}; with P_2k, {halved}. {plain.perspective}".strip())
    return [" ".join(headline(rate)), *rate.caveats, "", f"{QUESTION} {lead}", *costs, assumption]


def rate_fields(rate: Rate) -> dict[str, object]:
    """For strict JSON. Each list has an entry for each of the blocks 1, 2, …"""

    def finite(values: Array) -> list[float | None]:
        return [value if isfinite(value) else None for value in values.tolist()]

    estimates = [each._asdict() for numbering in NUMBERINGS for each in forecast(rate, numbering)]
    return {
        "gaps": finite(rate.gaps),
        "bounds": None if rate.bounds is None else finite(rate.bounds),
        "holds": rate.holds.tolist(),
        "summary": " ".join(headline(rate)),
        "caveats": rate.caveats,
        "forecast": {"blocks": FACTOR * len(rate.gaps), "estimates": estimates},
    }
