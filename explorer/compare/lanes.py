"""What one method did in a race."""

from dataclasses import dataclass
from functools import cached_property
from math import inf
from statistics import median_high
from typing import NamedTuple

import numpy as np

from explorer.problem.operators import Array

ROUNDING = 5e-16  # of |f|; a smaller gain is none


class Best(NamedTuple):
    """A point of S, f there, and which evaluation found it, counting from 1."""

    x: tuple[float, ...]
    f: float
    evaluation: int


@dataclass(frozen=True, eq=False, repr=False)
class Repeat:
    """One run of a method: the `points` it evaluated in order, and their `scores`, larger being better."""

    points: Array
    scores: Array
    tried: int
    #: A score is this times f.
    sign: int
    #: For a local method, the evaluations made before each fresh start.
    starts: tuple[int, ...]

    @property
    def evaluations(self) -> int:
        return len(self.scores)

    @cached_property
    def leads(self) -> Array:
        """The positions of each new best. Step (ii) asks for more gain, by an amount that grows with |f|."""
        before = np.maximum.accumulate(np.append(-inf, self.scores))[:-1]
        with np.errstate(all="ignore"):
            gained = (self.scores - before > ROUNDING * abs(before)) | (before == -inf)
        return np.flatnonzero(gained & (self.scores > before))

    @property
    def best(self) -> Best | None:
        if not len(self.leads):
            return None
        last = int(self.leads[-1])
        return Best(tuple(self.points[last].tolist()), self.sign * self.scores.item(last) + 0.0, last + 1)

    @property
    def score(self) -> float:
        return self.scores.item(self.leads[-1]) if len(self.leads) else -inf

    def scores_after(self, evaluations: Array) -> Array:
        """The best score after each of these numbers of evaluations; −∞ before the first."""
        return np.append(-inf, self.scores[self.leads])[np.searchsorted(self.leads, evaluations)]

    def evaluations_to(self, score: float) -> float:
        """How many evaluations it took to reach `score`; ∞ if it never did."""
        reached = self.leads[self.scores[self.leads] >= score]
        return int(reached[0]) + 1 if len(reached) else inf

    def __repr__(self) -> str:
        return f"<Repeat: {self.best}, {self.evaluations:,} evaluations>"


@dataclass(frozen=True, eq=False, repr=False)
class Lane:
    """A method's `repeats`. `best`, `evaluations` and `tried` are those of the median one."""

    name: str
    repeats: tuple[Repeat, ...]
    #: Why the method lost its lane, if it failed.
    error: str | None
    #: How the method works, and when it fails.
    about: str

    @cached_property
    def median(self) -> Repeat:
        """Of an even number, the worse of the middle two. Of a failed lane, the repeat that failed."""
        if self.error:
            return self.repeats[-1]
        ranked = sorted(self.repeats, key=lambda each: -each.score)
        return ranked[len(ranked) // 2]

    @property
    def best(self) -> Best | None:
        """None if the method failed, or met no point of S at which f is defined."""
        return None if self.error else self.median.best

    @property
    def evaluations(self) -> int:
        return self.median.evaluations

    @property
    def tried(self) -> int:
        """Points tried, in S or not."""
        return self.median.tried

    @property
    def gains(self) -> Array:
        """The numbers of evaluations at which any of the repeats has a new best, in order."""
        return np.unique(np.concatenate([each.leads + 1 for each in self.repeats]))

    def band(self, evaluations: Array) -> tuple[Array, Array, Array]:
        """The best, median and worst score over the repeats, after each of these numbers of evaluations."""
        ranked = np.sort([each.scores_after(evaluations) for each in self.repeats], axis=0)[::-1]
        return ranked[0], ranked[len(ranked) // 2], ranked[-1]

    def evaluations_to(self, score: float) -> int | None:
        """The median number of evaluations that it took to reach `score`, if the median repeat did."""
        count = median_high(each.evaluations_to(score) for each in self.repeats)
        return None if self.error or count == inf else int(count)

    @property
    def outcome(self) -> str:
        """Why there is no result, or nothing if there is one."""
        if self.error:
            return f"failed: {self.error}"
        if self.best:
            return ""
        if self.evaluations:
            return "f was undefined at every point of S that it met"
        return f"met no point of S in {self.tried:,} tries" if self.tried else "tried no point"

    def __repr__(self) -> str:
        if not self.best:
            return f"<Lane {self.name!r}: {self.outcome}>"
        found = f"best f = {self.best.f:.10g} at {self.best.x}"
        return f"<Lane {self.name!r}: {found}, {self.evaluations:,} evaluations>"
