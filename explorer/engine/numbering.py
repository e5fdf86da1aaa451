"""Where a lattice point stands in the sequence P_0, P_1, …, in exact integers.

A point of block N is given by its *numerators*: its coordinates times 2N. They run from −N² to N² in
steps of 2, and are 0 on the axes that an early block pads.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from explorer.problem.operators import Array

_power = lru_cache(maxsize=4)(pow)  # the records of a block share one, of thousands of digits


@dataclass(frozen=True)
class Numbering:
    dimensions: int
    kind: str = "compact"
    stride: int = 1
    #: `first` by block, as far as it is known. Threads that add to it at once write the same numbers.
    _firsts: dict[int, int] = field(default_factory=lambda: {1: 0}, init=False, repr=False, compare=False)

    def coordinates(self, block: int) -> int:
        """How many coordinates the block's members have, surplus ones included."""
        return block if self.kind == "paper" else min(block, self.dimensions)

    def size(self, block: int) -> int:
        return (block * block + 1) ** self.coordinates(block)

    def first(self, block: int) -> int:
        """The k of the block's first member."""
        for known in range(len(self._firsts), block):
            self._firsts[known + 1] = self._firsts[known] + self.size(known)
        return self._firsts[block]

    def steps(self, blocks: int) -> int:
        """How many members of the first `blocks` blocks the stride lets the algorithm try."""
        return -(-self.first(blocks + 1) // self.stride)

    def k(self, block: int, numerators: Sequence[int]) -> int:
        """The first k at which the stride tries this point, or its repeats."""
        side, used = block * block + 1, min(block, self.dimensions)
        member = 0
        for numerator in numerators[:used]:
            member = member * side + (int(numerator) + block * block) // 2
        k = self.first(block) + member * _power(side, self.coordinates(block) - used)
        return k + -k % self.stride

    def tries_every_point(self, block: int) -> bool:
        """Whether each point repeats so often that the stride cannot miss it."""
        surplus = self.coordinates(block) - min(block, self.dimensions)
        return (block * block + 1) ** min(surplus, self.stride.bit_length()) >= self.stride

    def tried(self, block: int, numerators: Sequence[Array]) -> Array | None:
        """Which points the stride tries, or None for all. `numerators` broadcast against each other."""
        stride, side, used = self.stride, block * block + 1, min(block, self.dimensions)
        if self.tries_every_point(block):
            return None
        surplus = self.coordinates(block) - used
        repeats = side**surplus
        kind = np.int64 if stride < 2**31 else object
        digits = [((numerators[axis] + block * block) // 2).astype(kind) % stride for axis in range(used)]
        weights = [pow(side, used - 1 - axis + surplus, stride) for axis in range(used)]
        terms = [digit * weight % stride for digit, weight in zip(digits, weights, strict=True)]
        # A point's first k is this far short of a multiple of the stride, less the last axis's term.
        short: Any = np.asarray(-(self.first(block) % stride + sum(terms[:-1])) % stride, kind)
        if repeats > 1:
            return ((short - terms[-1]) % stride < repeats).astype(bool)
        narrow = np.min_scalar_type(stride) if kind is np.int64 else kind
        return short.astype(narrow) == terms[-1].astype(narrow)

    def tried_each(self, blocks: Array, numerators: Array) -> Array:
        """The same for points of any blocks, given as rows of numerators."""
        flags = np.ones(len(blocks), bool)
        if self.stride == 1 or not len(blocks):
            return flags
        order = np.argsort(blocks, kind="stable")
        for own in np.split(order, np.flatnonzero(np.diff(blocks[order])) + 1):
            if (tried := self.tried(int(blocks[own[0]]), list(numerators[own].T))) is not None:
                flags[own] = tried
        return flags
