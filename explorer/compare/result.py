"""The result of a race: its lanes, and the yardstick by which they are measured."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import ceil, floor, inf, log10
from typing import NamedTuple

import numpy as np

from explorer.compare.box import Box
from explorer.compare.lanes import Lane
from explorer.problem.errors import suggestion
from explorer.problem.model import Problem, compiled
from explorer.problem.options import Options
from explorer.solver.reference import reference_for
from explorer.solver.solve import solve

PLAIN, ACCELERATED = "Wolfe", "Wolfe accelerated"
#: The accuracies in the table, in digits below the typical gap.
DIGITS = (1, 2, 3, 4, 6)
TIE_DIGITS = 8
HAIR = 1e-6  # of a gap; 3.3 − 3.2 is a gap of 0.1, however it is rounded
ROUNDING = 2e-15  # of |f|; a smaller gap is lost in rounding
LABELS = {"proven": "the true optimum", "stated": "the stated optimum", "best known": "the best known value"}


class Reference(NamedTuple):
    """The value of f from which gaps are measured."""

    value: float
    known: bool
    label: str


def labelled_reference(problem: Problem, score: float) -> Reference | None:
    """The solver's, given the best `score` that was reached besides."""
    solution = solve(problem)
    if not (reference := reference_for(compiled(problem), solution, score)):
        return None
    why = "f is unbounded" if solution.status == "unbounded" else "the optimum is not known"
    label = LABELS.get(reference.source, f"the best value found ({why})")
    return Reference(reference.value, reference.source in ("proven", "stated"), label)


@dataclass(frozen=True, eq=False, repr=False)
class Standings(Mapping[str, Lane]):
    """The lanes by name, with the terms on which they ran."""

    problem: Problem
    budget: int
    seed: int
    repeats: int
    #: The limit on points tried, in S or not.
    most_tries: int
    #: Where the rivals searched.
    box: Box
    #: Those of the accelerated lane. The plain one has stride 1.
    options: Options
    _lanes: dict[str, Lane]

    def __getitem__(self, name: str) -> Lane:
        if name not in self._lanes:
            raise KeyError(f"There is no lane {name!r}.{suggestion(str(name), self._lanes)}")
        return self._lanes[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._lanes)

    def __len__(self) -> int:
        return len(self._lanes)

    @cached_property
    def reference(self) -> Reference | None:
        best, optimum = self._best_known, solve(self.problem).optimum
        # The tolerance of the constraints lets a lane pass the optimum by a hair.
        if best and optimum is not None and abs(best.value - optimum) <= self.resolution:
            return best._replace(value=optimum + 0.0)
        return best

    @cached_property
    def _best_known(self) -> Reference | None:
        return labelled_reference(self.problem, self.best_score)

    @cached_property
    def no_optimum(self) -> bool:
        """Whether f was shown to be unbounded, or S empty. Then there are no gaps to show, and no winner."""
        return solve(self.problem).status in ("unbounded", "infeasible")

    @property
    def best_score(self) -> float:
        """The best sign · f that any run of any lane reached."""
        scores = [each.score for lane in self.values() if not lane.error for each in lane.repeats]
        return max(scores, default=-inf)

    @cached_property
    def goal(self) -> float:
        """The reference as a score."""
        return compiled(self.problem).sign * self.reference.value if self.reference else inf

    @cached_property
    def _typical_gap(self) -> float:
        """The unit of the accuracies, so that they suit an f of any size.

        It comes from a lane that samples blindly, since the others crowd around the optimum, and from
        Wolfe's if it can, so that it does not change with the seed.
        """
        goal = compiled(self.problem).sign * self._best_known.value if self._best_known else inf
        for name in (PLAIN, "Sobol"):
            with np.errstate(all="ignore"):
                gaps = goal - self[name].median.scores
            gaps = gaps[np.isfinite(gaps) & (gaps > ROUNDING * abs(goal))]
            if len(gaps):
                return float(np.clip(np.quantile(gaps, 0.25), 1e-290, 1e290))
        return 1.0

    @property
    def _decade(self) -> int:
        return floor(log10(self._typical_gap * (1 + HAIR)))

    @cached_property
    def accuracies(self) -> tuple[float, ...]:
        return tuple(float(f"1e{self._decade - digits}") for digits in DIGITS)

    @property
    def columns(self) -> tuple[float, ...]:
        """The accuracies that a table shows."""
        return () if self.no_optimum else self.accuracies

    @cached_property
    def resolution(self) -> float:
        """A gap below this is as good as none."""
        rounding = ROUNDING * abs(self._best_known.value) if self._best_known else 0
        return float(f"1e{max(self._decade - TIE_DIGITS, ceil(log10(rounding)) if rounding else -300)}")

    @property
    def tie(self) -> float:
        """Results closer than this are level. It is not rounded to a power of ten, so it scales with f."""
        return max(self.resolution, self._typical_gap / 10**TIE_DIGITS)

    def gap(self, name: str) -> float | None:
        """How far the lane's best falls short of the reference."""
        return max(0.0, self.goal - self[name].median.score) if self[name].best else None

    def evaluations_to(self, name: str, accuracy: float) -> int | None:
        """How many evaluations brought the lane's gap down to `accuracy`, if any number did."""
        return self[name].evaluations_to(self.goal - accuracy * (1 + HAIR))
