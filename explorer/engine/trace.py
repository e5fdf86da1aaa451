"""All that a search leaves behind."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Any, NamedTuple, overload

import numpy as np

from explorer.engine.lattice import Lattice
from explorer.engine.numbering import Numbering
from explorer.engine.proof import exhausted_in, hides_better_point
from explorer.problem import numerals
from explorer.problem.compiled import CompiledProblem
from explorer.problem.model import Problem, compiled
from explorer.problem.operators import Array
from explorer.problem.options import Options

ROWS_SHOWN = 10


class Record(NamedTuple):
    """The accepted point x_j = P_k, the block it is in, and f there."""

    j: int
    k: int
    block: int
    x: tuple[float, ...]
    f: float

    def __repr__(self) -> str:
        return f"Record(j={self.j}, k={numerals.exact(self.k)}, block={self.block}, x={self.x}, f={self.f!r})"


class Records(Sequence[Record]):
    """The accepted points, stored as the arrays `block`, `x` and `f`. A `Record` is made on demand."""

    def __init__(self, numbering: Numbering, block: Array, numerators: Array, x: Array, f: Array) -> None:
        self._numbering, self.numerators = numbering, numerators
        self.block, self.x, self.f = block, x, f
        for array in (block, x, f):
            array.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        return Records, (self._numbering, self.block, self.numerators, self.x, self.f)

    def __len__(self) -> int:
        return len(self.f)

    @overload
    def __getitem__(self, index: int) -> Record: ...
    @overload
    def __getitem__(self, index: slice) -> list[Record]: ...
    def __getitem__(self, index: int | slice) -> Record | list[Record]:
        if isinstance(index, slice):
            return [self[j] for j in range(len(self))[index]]
        j = range(len(self))[index]
        block = self.block.item(j)
        k = self._numbering.k(block, self.numerators[j].tolist())
        return Record(j, k, block, tuple(self.x[j].tolist()), self.f.item(j))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sequence):
            return NotImplemented
        if isinstance(other, Records) and self._numbering == other._numbering:
            names = "block", "numerators", "x", "f"
            return all(np.array_equal(getattr(self, name), getattr(other, name)) for name in names)
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __repr__(self) -> str:
        if len(self) <= ROWS_SHOWN:
            return repr(list(self))
        return f"[{self[0]!r}, … {len(self) - 2:,} more …, {self[-1]!r}]"


@dataclass(frozen=True, repr=False)
class Trace:
    problem: Problem
    options: Options
    records: Records = field(hash=False)
    #: Points within the bounds that were skipped because f or a constraint is not a finite number there.
    undefined: int
    #: Whether `best` is in S. With the paper's start it may not be.
    feasible: bool
    #: Lattice points within the bounds, whether they were evaluated or ruled out together.
    points: int
    #: The blocks searched to their end: all of them, unless the search was interrupted.
    blocks: int
    lattice: Lattice = field(compare=False)
    numbering: Numbering
    #: How many of `points` were evaluated. The cover ruled the others out.
    evaluated: int = field(compare=False)
    #: Whether a point scored more than the last record, by too little to be accepted.
    passed_over: bool = field(compare=False)
    #: Whether the blocks and the fit were left to the explorer.
    chosen: bool = field(compare=False)

    @property
    def model(self) -> CompiledProblem:
        return compiled(self.problem)

    @property
    def best(self) -> Record | None:
        """The last record, or None if no point of S was met."""
        return self.records[-1] if self.records else None

    @property
    def steps(self) -> int:
        """How many steps the paper's algorithm takes over these blocks."""
        return self.numbering.steps(self.blocks)

    @property
    def score(self) -> float:
        """sign · f at the best point of S, or −∞ if there is none."""
        return self.model.sign * self.records.f.item(-1) if self.feasible else -inf

    @cached_property
    def exhausted_in(self) -> int | None:
        """The block by which every point of an all-integer problem had been tried, if there is one."""
        return exhausted_in(self.model, self.lattice, self.numbering, self.blocks)

    @cached_property
    def proven_optimal(self) -> bool:
        """Whether all variables are integer, all points within the bounds were tried, and none is better.

        It is False where overflow or rounding may have hidden a better one.
        """
        if not self.feasible or self.exhausted_in is None:
            return False
        if not self.model.typed:  # there is no telling an overflow from a point with no value
            return not (self.passed_over or self.undefined)
        return not hides_better_point(self.model, self.records[-1].x)
