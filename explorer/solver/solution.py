"""What is known of a problem's optimum, and what a method claims of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from math import inf, isfinite
from typing import Literal, NamedTuple

from explorer.problem import numerals
from explorer.problem.compiled import CompiledProblem

Status = Literal["proven", "found", "unbounded", "infeasible", "unknown"]
Point = tuple[float, ...]

#: A value is proven when the bound is within this share of it, and of how much f varies nearby.
GAP = 1e-6
DIGITS = 6  # printed of a coordinate


def digits_for(value: float | Fraction) -> int:
    """Six, or as many more as keep 2.9999999 or 1,000,000.5 from printing as a whole number."""
    return next((n for n in range(DIGITS, 16) if not float(f"{float(value):.{n}g}").is_integer()), DIGITS)


class Claim(NamedTuple):
    """A method's result. It has no status until `check.checked` gives it one."""

    x: Sequence[float | Fraction] | None
    #: No point of S scores more. It is −∞ if there is no point.
    bound: float | Fraction | Decimal = inf
    #: The score that `x` is on the way to, if it only approaches the optimum.
    limit: float | Fraction | None = None
    #: Whether a curve in S was shown to take the score past every limit.
    unbounded: bool = False
    #: False where a slightly better integer point has not been ruled out.
    exhaustive: bool = True
    #: How many digits of the coordinates are known.
    digits: int | Sequence[int] = DIGITS
    #: Whether a true stationary point was shown to lie beside `x`, clear of all that S leaves out.
    clear: bool = False
    #: What keeps the method from claiming a proof, whatever the bound.
    doubt: str = ""
    #: What is left open even by a proof of the value.
    caveat: str = ""


@dataclass(frozen=True, repr=False)
class Solution:
    """What `solve` showed.

    status   "proven": x is in S, and `value` and `bound` agree to six significant digits
             "found": x is in S, and is the best point known
             "unbounded" or "infeasible": shown, not guessed
             "unknown": no point was found and nothing was shown
    value    f at x, or None where there is no point
    x        the point, or None
    bound    a number that no point of S beats; infinite where none is known
    reason   why there is no proof, where there is more to say than that the bound did not close;
             or that a proven value may be attained after all
    """

    status: Status
    value: float | None
    x: Point | None
    bound: float
    #: False where x is only on the way to the supremum, which no point attains unless `reason` doubts it.
    attained: bool
    variables: tuple[str, ...]
    sign: int
    #: A point of S where f is unbounded, by which to frame a picture.
    witness: Point | None = field(default=None, compare=False)
    reason: str = field(default="", compare=False)
    #: How many digits are to be printed: of all coordinates, or of each.
    digits: int | Sequence[int] = field(default=DIGITS, compare=False)

    @property
    def optimum(self) -> float | None:
        """The supremum or infimum of f where it was shown to be finite, and else the best value known."""
        return self.bound if self.status == "proven" and not self.attained else self.value

    @property
    def shown(self) -> float | None:
        """`optimum`, but 0 where a proof cannot tell it from 0."""
        value = self.value
        if self.status == "proven" and value is not None and abs(value) <= abs(self.bound - value):
            return 0.0
        return self.optimum

    @property
    def place(self) -> str:
        """`x` in words. A point on the way to a limit gets the digits that tell it from the limit."""
        return numerals.named(self.variables, self.x or (), self.digits if self.attained else 13)

    def describe(self) -> str:
        """It in a sentence or two."""
        return f"{self._finding()} {self.reason}".strip()

    def _finding(self) -> str:
        extreme, limit = ("maximum", "supremum") if self.sign > 0 else ("minimum", "infimum")
        if self.status == "unbounded":
            return f"The problem is unbounded: f {'rises' if self.sign > 0 else 'falls'} without limit on S."
        if self.status == "infeasible":
            return "S is empty: no point meets all the constraints."
        if self.x is None or self.value is None:
            why = "." if self.reason else ": the solver found no point of S at which f is defined."
            return f"The optimum is not known{why}"
        place = self.place
        if self.status == "found":
            if self.reason and not self.value:
                return f"The best known point is {place}."
            value = numerals.decimal(self.value)
            known = f"The best known value is {value}, at {place}. It is not shown to be the {extreme}"
            if isfinite(self.bound) and not self.reason:
                beyond = "above" if self.sign > 0 else "below"
                return f"{known}; f is nowhere {beyond} {numerals.rounded_away(self.bound, self.sign)}."
            return f"{known}."
        if self.attained:
            return f"The true {extreme} is {numerals.known(self.value, self.bound)}, at {place}."
        return f"The {limit} is {numerals.known(self.bound, self.value, 6)}. It is approached, as at {place}."

    def __repr__(self) -> str:
        return f"<Solution, {self.status}: {self.describe()}>"


def without_point(problem: CompiledProblem, status: Status, bound: float) -> Solution:
    """`bound` is on the score, sign · f."""
    return Solution(status, None, None, problem.sign * bound, False, problem.variables, problem.sign)
