"""Concave quadratic programmes in exact arithmetic: the criss-cross method on their KKT conditions.

Each variable and each row gives a pair of quantities that are not negative and of which one is 0: a
variable and its reduced cost, or a row's price and its slack. Pivots exchange the members of a pair.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import count

from explorer.solver.integers import Spend
from explorer.solver.linear import Row, Vector, dot
from explorer.solver.pivoting import in_integers, pivoted


def quadratic_peak(
    gains: Vector, bends: Sequence[Vector], rows: Sequence[Row], spend: Spend
) -> Vector | None:
    """The x that maximises gains · x − x · bends x / 2, or None if the rows leave no x or no limit.

    `bends` is symmetric and has no negative eigenvalue. Strict rows are taken as closed.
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
    limits = [in_integers((row.limit - dot(x, row.terms), *row.terms)) for row in general]
    table = []
    for axis, sign in parts:
        cost, *slopes, one = in_integers((dot(x, bends[axis]) - gains[axis], *bends[axis], Fraction(1)))
        prices = [one * limit[1 + axis] for limit in limits]
        table.append([sign * each for each in (cost, *(way * slopes[n] for n, way in parts), *prices)])
    table += [[limit[0], *(-way * limit[1 + n] for n, way in parts), *[0] * len(limits)] for limit in limits]

    denominator, pairs, exchanged = 1, range(len(table)), set[int]()
    for pivots in count():
        if not (broken := [pair for pair in pairs if table[pair][0] < 0]):
            break
        spend(len(table) ** 2 * (1 + denominator.bit_length() // 200))
        # The least index makes it finite, but the greatest breach is usually quicker.
        pair = min(broken, key=lambda n: table[n][0]) if pivots < 3 * len(table) else broken[0]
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
