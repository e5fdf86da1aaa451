"""A linear programme's corners, optimal face, prices and ranges, all read from its optimal tableau."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from math import inf

from explorer.problem.compiled import CompiledProblem
from explorer.solver.linear import ONE, ZERO, NotLinear, Row, Vector, dot, is_rational, linear_form, negated
from explorer.solver.pivoting import Budget, OutOfWork
from explorer.solver.precise import Precise
from explorer.solver.simplex import Tableau, enclosing_radius, scaled
from explorer.solver.why.rows import TOO_LARGE, Price, Range, comparisons_of, constant_term
from explorer.solver.why.tables import exact, number

Length = Fraction | float  # a float is infinite


class Programme:
    """Maximise gains · x, which is sign · f but for a constant, subject to `rows`, taken as closed.

    It raises `NotLinear` for any other problem, and for one with an `or`. Integrality is left out.
    `work` is a count of products of fractions, which stands in for time.
    """

    def __init__(self, problem: CompiledProblem, work: int, level: bool = False) -> None:
        """If it is `level`, the gains are 0, so that the optimal face is all of S."""
        self.problem, self.comparisons, self._budget = problem, comparisons_of(problem), Budget(work)
        if problem.objective is None or not problem.typed or not all(row.plain for row in self.comparisons):
            raise NotLinear
        self._objective = linear_form(problem.objective, problem.variables)
        self.gains = tuple(ZERO if level else problem.sign * term for term in self._objective[:-1])
        self._budget.spend(len(self.comparisons) * len(self.gains))
        self.rows: list[Row] = []
        #: For each comparison: the labels of its rows, and how each one's limit moves with the right side.
        self._sides: list[dict[int, int]] = []
        for each in self.comparisons:
            *terms, constant = linear_form(each.excess, problem.variables)
            sides = (1, -1) if each.relation == "=" else (each.side,)
            self._sides.append(dict(enumerate(sides, len(self.rows))))
            for side in sides:
                self.rows.append(Row(tuple(side * term for term in terms), -side * constant, each.strict))
        #: The labels of the rows that can have slack.
        self._inequalities = {label for sides in self._sides if len(sides) == 1 for label in sides}
        self._formulas = [problem.objective, *(each.excess for each in self.comparisons)]
        self.rational = all(map(is_rational, self._formulas))
        #: The directions of the lines that S holds, both ways. They are found with `optimum`.
        self.lines: list[Vector] = []

    def shown(self, value: Length) -> float:
        return exact(value) if self.rational else float(value)

    def f(self, x: Vector) -> Fraction:
        return dot(self._objective, (*x, ONE))

    def contains(self, x: Vector) -> bool:
        return all(row.slack(x) > 0 if row.strict else row.slack(x) >= 0 for row in self.rows)

    def slacks(self, x: Vector) -> list[Fraction]:
        """By comparison."""
        return [self.rows[min(sides)].slack(x) for sides in self._sides]

    def _corner(self, rows: list[Row]) -> Tableau | None:
        """An optimal one, with the cube taken away. A column that is still the cube's runs along a line."""
        size, terms = len(self.gains), sum(1 for row in rows for term in row.terms if term)
        self._budget.spend(2 * size * (terms + len(rows) + size**2))
        tableau = Tableau.of(self.gains, rows, enclosing_radius(rows, size)).solved()
        if not tableau or tableau.peak.capped:
            return None
        for column, label in enumerate(tableau.tight, 1):
            if label < 0 and (row := _reach(tableau, column)[1] or _reach(tableau, column, -1)[1]):
                tableau = tableau.pivoted(row, column)
        kept = [n for n, label in enumerate(tableau.loose) if label >= 0]
        table = [*tableau.table[: tableau.first], *(tableau.table[tableau.first + n] for n in kept)]
        return tableau._replace(table=table, loose=[tableau.loose[n] for n in kept])

    @cached_property
    def optimum(self) -> Tableau | None:
        """A polyhedron that holds a line has no corner. Then this is a corner of a cross-section."""
        tableau = self._corner(self.rows)
        if not tableau or min(tableau.tight) >= 0:
            return tableau
        lines = [_direction(tableau, column) for column, label in enumerate(tableau.tight, 1) if label < 0]
        self.lines = [*lines, *map(negated, lines)]
        return self._corner([*self.rows, *(Row(line, ZERO) for line in self.lines)])

    @property
    def x(self) -> Vector:
        assert self.optimum
        return self.optimum.peak.x

    def is_decided(self) -> bool:
        """Whether there is an optimum whose ties and prices owe nothing to the rounding of a constant.

        With such as π, only as many rows as variables may nearly bind, and no edge may be nearly level.
        """
        if not (tableau := self.optimum) or self.rational:
            return bool(tableau)
        x, names = self.x, self.problem.variables
        precise = Precise(names, [max(map(abs, x)) or 1] * len(x))
        _, *sizes = (precise.value(each).size for each in self._formulas)
        margin = precise.rounding.sqrt()
        binding = sum(1 for slack, size in zip(self.slacks(x), sizes, strict=True) if slack <= margin * size)
        level = margin * Precise(names, [1] * len(x)).value(self._formulas[0]).size
        edges = (_direction(tableau, column) for column in self._columns(tableau))
        return binding == len(x) and not self.lines and all(-dot(self.gains, edge) > level for edge in edges)

    def face(self, most: int) -> tuple[list[Vector], list[tuple[Vector, Vector]], bool]:
        """Up to `most` optimal corners, the edges without end as corner and direction, and if that is all.

        They are reached along the edges on which f is level, so those of a polygon are in order round it.
        """
        corners, rays = list[Vector](), list[tuple[Vector, Vector]]()
        pending = [self.optimum] if self.optimum else []
        for_prices, self._budget.left = 2 * self._budget.left // 3, self._budget.left // 3
        with suppress(OutOfWork):
            while pending and len(corners) < most:
                corners.append(x := pending[-1].peak.x)
                edges = dict(self._edges(pending[-1]))
                rays += [(x, direction) for direction, end in edges.items() if not end]
                pending += filter(None, edges.values())
                while pending and pending[-1].peak.x in corners:
                    pending.pop()
        self._budget.left += for_prices
        return corners, rays + [(self.x, line) for line in self.lines], not pending

    def _edges(self, corner: Tableau) -> Iterator[tuple[Vector, Tableau | None]]:
        """Each level edge's direction and far end. At a degenerate corner, pivots may stay in place."""
        bases, seen = [corner], {frozenset(corner.tight)}
        for basis in bases:
            for column in (n for n in self._columns(basis) if not basis.table[0][n]):
                length, row = _reach(basis, column)
                end = self._pivoted(basis, row, column) if row else None
                if length or not end:
                    yield _direction(basis, column), end
                elif frozenset(end.tight) not in seen:
                    seen.add(frozenset(end.tight))
                    bases.append(end)

    def _columns(self, tableau: Tableau) -> list[int]:
        """Those of the tight rows that can be left."""
        return [1 + tableau.tight.index(label) for label in sorted(self._inequalities & {*tableau.tight})]

    def _pivoted(self, tableau: Tableau, row: int, column: int) -> Tableau:
        self._budget.spend(len(tableau.table) * (4 + len(tableau.tight) // 3))
        return tableau.pivoted(row, column)

    def _first_piece(
        self, tableau: Tableau, rates: list[int], way: int, factor: Fraction = ONE
    ) -> tuple[Fraction | None, Length]:
        """The peak's slope as each line grows by t · way · factor · its rate, and up to which t it holds.

        This is the parametric simplex method, from t = 0. The slope is None where no point is left.
        """
        self._budget.spend(2 * len(rates))
        tableau = tableau._replace(table=[[*a, way * b] for a, b in zip(tableau.table, rates, strict=True)])
        while True:
            length, row = _reach(tableau, -1)
            column = row and tableau.entering(row)
            if length and (not column or tableau.table[0][column]):
                slope = Fraction(tableau.table[0][-1], tableau.denominator * tableau.gain_scale)
                return slope * factor, length / factor if row else inf
            if not column:
                return None, ZERO
            tableau = self._pivoted(tableau, row, column)

    def prices(self) -> Iterator[Price]:
        return map(self._price, range(len(self.comparisons)))

    def _price(self, position: int) -> Price:
        """There is one where the optimal f has the same slope as the right side falls and as it rises."""
        tableau, sign = self.optimum, self.problem.sign
        assert tableau
        rates = [0] * len(tableau.table)
        for label, side in self._sides[position].items():
            if label in tableau.loose:
                rates[tableau.first + tableau.loose.index(label)] += side * tableau.denominator
            else:
                column = 1 + tableau.tight.index(label)
                rates = [rate - side * line[column] for rate, line in zip(rates, tableau.table, strict=True)]
        factor, now = scaled(self.rows[label])[2], constant_term(self.comparisons[position].right)
        try:
            (below, fall), (above, rise) = (self._first_piece(tableau, rates, way, factor) for way in (-1, 1))
        except OutOfWork:
            return Price(reason=TOO_LARGE)
        below, above = below and -sign * below, above and sign * above
        if below is not None and below == above:
            return Price(self.shown(below), (self.shown(now - fall), self.shown(now + rise)))
        falling, rising = (
            "S becomes empty" if slope is None else f"the slope is {number(self.shown(slope))}"
            for slope in (below, above)
        )
        sides = f"as the right side falls {falling}, and as it rises {rising}"
        return Price(reason=f"the optimum is degenerate; {sides}")

    def coefficient_ranges(self, x: Vector) -> Iterator[Range]:
        """By variable, the values of its coefficient in f for which the optimum `x` stays one.

        The coefficients are the right sides of the dual programme, whose tableau is the negative transpose.
        """
        assert self.optimum
        table, denominator, scale, gain_scale, tight, loose = self.optimum
        turned = [[-a for a in column] for column in zip(table[0], *table[1 + len(x) :], strict=True)]
        dual = Tableau(turned, denominator, gain_scale, scale, loose, tight)
        for axis, gain in enumerate(self.gains):
            ends = []
            for way in (-1, 1):
                slope, length = self._first_piece(dual, table[1 + axis], -way)
                stays = slope == -way * x[axis] and not any(line[axis] for line in self.lines)
                ends.append(self.shown(self.problem.sign * (gain + way * length if stays else gain)))
            yield min(ends), max(ends)


def _reach(tableau: Tableau, column: int, way: int = 1) -> tuple[Length, int]:
    """How far a column can go before a loose row is in the way, and that row's line; or ∞ and 0.

    Of several it is the row with the least label, which is Bland's rule against cycling.
    """
    lines = enumerate(zip(tableau.loose, tableau.table[tableau.first :], strict=True), tableau.first)
    stops = [
        (Fraction(line[0], -way * line[column] * tableau.scale), label, row)
        for row, (label, line) in lines
        if way * line[column] < 0 and label >= 0
    ]
    length, _, row = min(stops, default=(inf, 0, 0))
    return length, row


def _direction(tableau: Tableau, column: int) -> Vector:
    """Of x as a column's slack grows, with 1 as its largest part."""
    parts = [line[column] for line in tableau.table[1 : tableau.first]]
    return tuple(Fraction(part, max(map(abs, parts))) for part in parts)
