"""Linear programmes, by the dual simplex method in exact arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import factorial, lcm
from operator import mul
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


def scaled(row: Row) -> tuple[list[int], Fraction, Fraction]:
    """A row's terms and limit in a tableau, and the factor that gave them. A bound gets the term ±1."""
    *terms, limit, factor = in_integers((*row.terms, row.limit, Fraction(1)))
    size = abs(sum(terms)) if terms.count(0) == len(terms) - 1 else 1
    return [term // size for term in terms], Fraction(limit, size), Fraction(factor, size)


class Tableau(NamedTuple):
    """The objective, each variable and each loose row's slack, in terms of the slacks of the tight rows.

    The first column holds the values at the vertex, times `scale`, and the first line is times `gain_scale`.
    A row's label is its position. Those of the cube's rows are negative.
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
        axes, given = range(len(gains)), list(map(scaled, rows))
        scale = lcm(*(limit.denominator for _, limit, _ in given))
        forms = {label: (terms, int(limit * scale)) for label, (terms, limit, _) in enumerate(given)}
        units, bounds, ends = {}, {}, {}
        for axis, sign in product(axes, (1, -1)):
            units[axis, sign] = unit = [0] * axis + [sign] + [0] * (len(gains) - axis - 1)
            forms[-1 - 2 * axis - max(sign, 0)] = unit, radius * scale
            alike = [label for label in forms if forms[label][0] == unit]
            bounds[axis, sign] = tightest = min(alike, key=lambda label: (forms[label][1], -label))
            ends[axis, sign] = forms[tightest][1]
        signs = [1 if gains[n] > 0 or (not gains[n] and ends[n, 1] < ends[n, -1]) else -1 for n in axes]
        corner = [sign * ends[axis, sign] for axis, sign in enumerate(signs)]
        tight, opposite = ([bounds[axis, way * signs[axis]] for axis in axes] for way in (1, -1))
        loose = sorted(set(range(len(rows))) - {*tight, *opposite}) + opposite
        *costs, gain_scale = in_integers((*gains, Fraction(1)))
        # Each line starts as limit − terms · x.
        lines = [([-each for each in costs], 0), *((units[axis, -1], 0) for axis in axes)]
        lines += [forms[label] for label in loose]
        table = [[limit - sum(map(mul, terms, corner)), *map(mul, terms, signs)] for terms, limit in lines]
        return Tableau(table, 1, scale, gain_scale, tight, loose)

    @property
    def first(self) -> int:
        """The line of the first loose row."""
        return len(self.table) - len(self.loose)

    @property
    def value(self) -> Fraction:
        return Fraction(self.table[0][0], self.denominator * self.scale * self.gain_scale)

    @property
    def peak(self) -> Peak:
        x = tuple(Fraction(line[0], self.denominator * self.scale) for line in self.table[1 : self.first])
        weights = zip(self.tight, self.table[0][1:], strict=True)
        return Peak(x, self.value, any(weight and label < 0 for label, weight in weights))

    def with_row(self, terms: Sequence[int], limit: int) -> Tableau:
        line = [limit * self.scale * self.denominator, *[0] * len(terms)]
        for term, variable in zip(terms, self.table[1:], strict=False):
            if term:
                line = [a - term * b for a, b in zip(line, variable, strict=True)]
        label = 1 + max(0, *self.tight, *self.loose)
        return self._replace(table=[*self.table, line], loose=[*self.loose, label])

    def entering(self, row: int) -> int:
        """The ratio test: the column whose slack raises a line at the least cost, or 0 if none raises it."""
        costs, line, tight, column = self.table[0], self.table[row], self.tight, 0
        for other in range(1, 1 + len(tight)):
            if line[other] > 0:
                saving = costs[other] * line[column] - costs[column] * line[other]
                if not column or saving > 0 or (saving == 0 and tight[other - 1] < tight[column - 1]):
                    column = other
        return column

    def pivoted(self, row: int, column: int) -> Tableau:
        tight, loose, place = list(self.tight), list(self.loose), row - self.first
        tight[column - 1], loose[place] = loose[place], tight[column - 1]
        table, denominator = pivoted(self.table, self.denominator, row, column)
        return Tableau(table, denominator, self.scale, self.gain_scale, tight, loose)

    def solved(self) -> Tableau | None:
        """At its peak, or None if no point meets the rows."""
        tableau, first, pivots = self, self.first, 0
        while broken := {n: line[0] for n, line in enumerate(tableau.table[first:]) if line[0] < 0}:
            order = broken if (pivots := pivots + 1) < GREEDY_PIVOTS else tableau.loose
            row = first + min(broken, key=lambda n: order[n])
            if not (column := tableau.entering(row)):
                return None
            tableau = tableau.pivoted(row, column)
        return tableau
