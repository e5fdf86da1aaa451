"""Exact elimination on tables of integers with one common denominator, which is far quicker than fractions.

A line of a table gives one quantity as a combination of those that head the columns. On such tables
it finds a rank, tests a matrix for convexity and solves a concave quadratic programme.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import inf, lcm

from explorer.solver.linear import Row, Vector, dot

Table = list[list[int]]


class OutOfWork(Exception):
    """A `Budget` has run out."""


@dataclass
class Budget:
    """A count of work, which stands in for time."""

    left: float = inf
    #: It may raise to stop the work.
    pause: Callable[[], None] = lambda: None

    def spend(self, work: int) -> None:
        self.pause()
        if work > self.left:
            raise OutOfWork
        self.left -= work


def in_integers(numbers: Sequence[Fraction]) -> list[int]:
    """The same proportions, without denominators."""
    times = lcm(*(each.denominator for each in numbers))
    return [each.numerator * (times // each.denominator) for each in numbers]


def pivoted(table: Table, denominator: int, row: int, column: int) -> tuple[Table, int]:
    """With the quantities of a line and a column exchanged. By Bareiss's theorem each division is exact."""
    chosen, pivot = table[row], table[row][column]
    if pivot < 0:  # the denominator stays positive
        denominator = -denominator
    result = []
    for index, line in enumerate(table):
        factor = line[column]
        if index == row:
            line = [-each if pivot > 0 else each for each in line]
            line[column] = denominator
        elif factor or pivot != denominator:
            line = [(a * pivot - factor * b) // denominator for a, b in zip(line, chosen, strict=True)]
            line[column] = factor if pivot > 0 else -factor
        result.append(line)
    return result, abs(pivot)


def rank(rows: Sequence[Sequence[Fraction]]) -> int:
    table, denominator, used = list(map(in_integers, rows)), 1, set[int]()
    for row in range(len(table)):
        column = next((n for n, each in enumerate(table[row]) if each and n not in used), None)
        if column is not None:
            table, denominator = pivoted(table, denominator, row, column)
            used.add(column)
    return len(used)


def is_semidefinite(matrix: Sequence[Sequence[Fraction]]) -> bool:
    """Whether a symmetric matrix has no negative eigenvalue, by the signs of the pivots of LDLᵀ."""
    table, denominator = list(map(in_integers, matrix)), 1
    while table:
        first, *rest = table[0]
        if first < 0 or (first == 0 and any(rest)):
            return False
        if first:
            table, denominator = pivoted(table, denominator, 0, 0)
        table = [line[1:] for line in table[1:]]
    return True


def quadratic_peak(
    gains: Vector, bends: Sequence[Vector], rows: Sequence[Row], budget: Budget
) -> Vector | None:
    """The x that maximises gains · x − x · bends x / 2, or None if the rows leave no x or no limit.

    `bends` is symmetric and has no negative eigenvalue. Strict rows are taken as closed.

    This is the criss-cross method on the KKT conditions. Each variable and each row gives a pair of
    quantities that are not negative and of which one is 0: a variable and its reduced cost, or a row's price
    and its slack. Pivots exchange the members of a pair.
    """
    lows: dict[int, Fraction] = {}
    general = []
    for row in rows:
        used = [axis for axis, term in enumerate(row.terms) if term]
        if len(used) == 1 and row.terms[used[0]] < 0 and used[0] not in lows:
            lows[used[0]] = row.limit / row.terms[used[0]]
        else:
            general.append(row)
    # A variable is measured from its lower bound. One without is the difference of two.
    x = [lows.get(axis, Fraction(0)) for axis in range(len(gains))]
    parts = [(axis, sign) for axis in range(len(gains)) for sign in ((1,) if axis in lows else (1, -1))]
    limits = [in_integers((row.slack(x), *row.terms)) for row in general]
    table = []
    for axis, sign in parts:
        cost, *slopes, one = in_integers((dot(x, bends[axis]) - gains[axis], *bends[axis], Fraction(1)))
        prices = [one * limit[1 + axis] for limit in limits]
        table.append([sign * each for each in (cost, *(way * slopes[n] for n, way in parts), *prices)])
    table += [[limit[0], *(-way * limit[1 + n] for n, way in parts), *[0] * len(limits)] for limit in limits]

    denominator, pairs, exchanged = 1, range(len(table)), set[int]()
    pivots = count()
    while broken := [pair for pair in pairs if table[pair][0] < 0]:
        budget.spend(len(table) ** 2 * (1 + denominator.bit_length() // 200))
        # The least index makes it finite, but the greatest breach is usually quicker.
        pair = min(broken, key=lambda n: table[n][0]) if next(pivots) < 3 * len(table) else broken[0]
        helpers = [other for other in pairs if table[pair][1 + other] > 0]
        if not helpers:
            return None
        other = pair if pair in helpers else helpers[0]
        if other >= pair and table[other][1 + other] > 0:
            table, denominator = pivoted(table, denominator, other, 1 + other)
            exchanged ^= {other}
        else:
            table, denominator = pivoted(table, denominator, pair, 1 + other)
            table, denominator = pivoted(table, denominator, other, 1 + pair)
            order = [{pair: other, other: pair}.get(n, n) for n in pairs]
            table = [[table[row][0], *(table[row][1 + column] for column in order)] for row in order]
            exchanged ^= {pair, other}
    for pair, (axis, sign) in enumerate(parts):
        if pair in exchanged:
            x[axis] += Fraction(sign * table[pair][0], denominator)
    return tuple(x)
