"""Linear programmes in exact arithmetic: the dual simplex method, and branching for integer variables."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count, permutations, product
from math import factorial, floor, lcm
from operator import mul
from typing import NamedTuple

from explorer.solver.linear import Row, Vector, divisor, dot, negated
from explorer.solver.pivoting import Budget, Table, in_integers, pivoted

GREEDY_PIVOTS = 200  # after these, Bland's rule keeps it from cycling
#: In a few variables, branching starts afresh in a new basis after 12, 24, 48, … programmes.
FIRST_RESTART, MOST_RESTARTED = 12, 4

#: A linear form with integer terms, in the integer variables.
Form = tuple[int, ...]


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


def maximise(gains: Vector, rows: Sequence[Row], radius: int | None = None) -> Peak | None:
    """The peak of gains · x within the cube of `radius`, or None if no point meets `rows` there.

    Strict rows are taken as closed. Without a `radius`, the cube holds every vertex.
    """
    radius = enclosing_radius(rows, len(gains)) if radius is None else radius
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
        table = [[limit - _inner(terms, corner), *map(mul, terms, signs)] for terms, limit in lines]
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


def integer_peak(
    gains: Vector, rows: list[Row], whole: Sequence[bool], radius: int, budget: Budget
) -> Peak | None:
    """Branch and bound, best first. Each branch puts an integer form below or above its present value."""
    if not (root := Tableau.of(gains, rows, radius).solved()):
        return None
    forms = [tuple(int(n == axis) for n in range(len(gains))) for axis, each in enumerate(whole) if each]
    step, order, nodes, restart = divisor(gains, whole), count(), count(1), FIRST_RESTART
    waiting: list[tuple[Fraction, int, Tableau]] = []

    def wait(tableau: Tableau | None) -> None:
        if tableau:
            upper = floor(tableau.value / step) * step if step else tableau.value
            heappush(waiting, (-upper, -next(order), tableau))

    wait(root)
    while waiting:
        if next(nodes) == restart and len(forms) <= MOST_RESTARTED:
            cut = Row(negated(gains), waiting[0][0] + (step or 0))
            forms, restart = _flattest(forms, [*rows, cut], radius), 2 * restart + FIRST_RESTART
            waiting.clear()
            wait(root)
        *_, tableau = heappop(waiting)
        budget.spend(len(tableau.table) * (len(gains) + 10) * 8 + 1500)
        below = tableau.denominator * tableau.scale
        x = [line[0] for line in tableau.table[1 : 1 + len(gains)]]
        values = ((form, divmod(_inner(form, x), below)) for form in forms)
        broken = [(form, under, rest) for form, (under, rest) in values if rest]
        if not broken:
            return tableau.peak
        if len(forms) > MOST_RESTARTED:
            broken.sort(key=lambda each: abs(2 * each[2] - below))
        form, under, _ = broken[0]
        sides = [(form, under), (tuple(-a for a in form), -under - 1)]
        for side in sides if under < 0 else reversed(sides):  # of equal ones, that nearer to 0 is taken first
            wait(tableau.with_row(*side).solved())
    return None


def _flattest(forms: list[Form], rows: list[Row], radius: int) -> list[Form]:
    """Integer forms that span the same lattice, and vary little over the polytope.

    A long, thin polytope that lies askew takes countless branches on x and y, and few across its width.
    """
    directions = [*(tuple(map(Fraction, form)) for form in forms), *(row.terms for row in rows[-12:])]
    peaks = (maximise(each, rows, radius) for way in directions for each in (way, negated(way)))
    corners = list(dict.fromkeys(peak.x for peak in peaks if peak))
    chords = [tuple(a - b for a, b in zip(corner, corners[0], strict=True)) for corner in corners[1:]]
    # Each form is followed by its changes along the chords, beside which it only breaks ties.
    vectors = [[*form, *(round(dot(chord, form) * 2**80) for chord in chords)] for form in forms]
    for _ in range(200):
        before = list(vectors)
        for one, other in permutations(range(len(forms)), 2):
            along = vectors[other]
            times = round(Fraction(_inner(vectors[one], along), _inner(along, along)))
            vectors[one] = [a - times * b for a, b in zip(vectors[one], along, strict=True)]
        if vectors == before:
            break
    return [tuple(each[: len(forms[0])]) for each in sorted(vectors, key=lambda each: _inner(each, each))]


def _inner(first: Sequence[int], second: Sequence[int]) -> int:
    return sum(map(mul, first, second))
