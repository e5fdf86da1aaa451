"""Linear programmes, by the dual simplex method in exact arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import factorial, lcm
from typing import NamedTuple

from explorer.solver.linear import Row, Vector
from explorer.solver.pivoting import Table, in_integers, pivoted

GREEDY_PIVOTS = 200  # after these, Bland's rule keeps it from cycling


class Peak(NamedTuple):
    x: Vector
    value: Fraction
    #: Whether the cube holds the value down, and not the rows alone.
    capped: bool


def enclosing_radius(rows: Sequence[Row], dimensions: int) -> int:
    """By Cramer's rule, a cube this large holds every vertex, and an integer optimum if there is one."""
    sizes = sorted(max(1, *map(abs, in_integers((*row.terms, row.limit)))) for row in rows)
    radius = 4 * factorial(dimensions + 2)
    for size in sizes[-dimensions - 1 :]:
        radius *= size
    return radius


def maximise(gains: Vector, rows: Sequence[Row], radius: int) -> Peak | None:
    """The peak of gains · x within the cube of `radius`, or None if no point meets `rows` there.

    Strict rows are taken as closed.
    """
    tableau = Tableau.of(gains, rows, radius).solved()
    return tableau.peak if tableau else None


@dataclass(frozen=True)
class Tableau:
    """The objective, each variable and each loose row's slack, in terms of the slacks of the tight rows.

    The first column holds the values at the vertex, times `scale`. The cube's rows have negative labels.
    """

    table: Table
    denominator: int
    scale: int
    gain_scale: int
    tight: list[int]
    loose: list[int]

    @staticmethod
    def of(gains: Vector, rows: Sequence[Row], radius: int) -> Tableau:
        """At the best corner of the bounds on single variables."""
        axes, general = range(len(gains)), []
        bounds = {
            (axis, sign): (Fraction(radius), -1 - 2 * axis - max(sign, 0))
            for axis in axes
            for sign in (1, -1)
        }
        for label, row in enumerate(rows):
            used = [axis for axis in axes if row.terms[axis]]
            if len(used) != 1:
                general.append((in_integers((*row.terms, row.limit)), label))
                continue
            term = row.terms[used[0]]
            key, limit = (used[0], 1 if term > 0 else -1), row.limit / abs(term)
            if limit <= bounds[key][0]:
                bounds[key] = limit, label
        scale = lcm(*(limit.denominator for limit, _ in bounds.values()))
        ends = {key: limit.numerator * (scale // limit.denominator) for key, (limit, _) in bounds.items()}
        signs = [1 if gains[n] > 0 or (not gains[n] and ends[n, 1] < ends[n, -1]) else -1 for n in axes]
        corner = [sign * ends[axis, sign] for axis, sign in enumerate(signs)]

        def line(constant: int, terms: Sequence[int]) -> list[int]:
            """constant − terms · x"""
            value = constant - sum(a * b for a, b in zip(terms, corner, strict=True))
            return [value, *(a * sign for a, sign in zip(terms, signs, strict=True))]

        def single(constant: int, axis: int, slope: int) -> list[int]:
            return [constant, *[0] * axis, slope, *[0] * (len(gains) - axis - 1)]

        *costs, gain_scale = in_integers((*gains, Fraction(1)))
        table = [line(0, [-each for each in costs])]
        table += [single(corner[axis], axis, -signs[axis]) for axis in axes]
        table += [line(numbers[-1] * scale, numbers[:-1]) for numbers, _ in general]
        table += [single(ends[axis, 1] + ends[axis, -1], axis, -1) for axis in axes]
        tight, opposite = ([bounds[axis, way * signs[axis]][1] for axis in axes] for way in (1, -1))
        return Tableau(table, 1, scale, gain_scale, tight, [label for _, label in general] + opposite)

    @property
    def value(self) -> Fraction:
        return Fraction(self.table[0][0], self.denominator * self.scale * self.gain_scale)

    @property
    def peak(self) -> Peak:
        below = self.denominator * self.scale
        x = tuple(Fraction(line[0], below) for line in self.table[1 : 1 + len(self.tight)])
        weights = zip(self.tight, self.table[0][1:], strict=True)
        return Peak(x, self.value, any(weight and label < 0 for label, weight in weights))

    def with_row(self, terms: Sequence[int], limit: int) -> Tableau:
        line = [limit * self.scale * self.denominator, *[0] * len(terms)]
        for term, variable in zip(terms, self.table[1:], strict=False):
            if term:
                line = [a - term * b for a, b in zip(line, variable, strict=True)]
        label = 1 + max(0, *self.tight, *self.loose)
        return replace(self, table=[*self.table, line], loose=[*self.loose, label])

    def solved(self) -> Tableau | None:
        """At its peak, or None if no point meets the rows."""
        table, denominator, tight, loose = self.table, self.denominator, list(self.tight), list(self.loose)
        first, pivots = 1 + len(tight), 0
        while broken := [row for row in range(first, len(table)) if table[row][0] < 0]:
            if (pivots := pivots + 1) < GREEDY_PIVOTS:
                row = min(broken, key=lambda n: table[n][0])
            else:
                row = min(broken, key=lambda n: loose[n - first])
            costs, line, column = table[0], table[row], 0
            for other in range(1, first):  # the ratio test
                if line[other] > 0:
                    saving = costs[other] * line[column] - costs[column] * line[other]
                    if not column or saving > 0 or (saving == 0 and tight[other - 1] < tight[column - 1]):
                        column = other
            if not column:
                return None
            table, denominator = pivoted(table, denominator, row, column)
            tight[column - 1], loose[row - first] = loose[row - first], tight[column - 1]
        return replace(self, table=table, denominator=denominator, tight=tight, loose=loose)
