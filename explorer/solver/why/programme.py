"""A linear programme's optimal face, prices and ranges, in exact fractions."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from math import inf

from explorer.problem.compiled import CompiledProblem
from explorer.problem.tree import Compare
from explorer.solver.linear import (
    ONE,
    ZERO,
    NotLinear,
    Row,
    Vector,
    dot,
    is_rational,
    linear_form,
    negated,
    unit,
)
from explorer.solver.why import polyhedron
from explorer.solver.why.polyhedron import Skeleton, Work
from explorer.solver.why.rows import comparisons_of

#: With a rounded constant such as π, a share of a sum's terms below which the sum may really be 0.
ROUNDING = Fraction(1, 10**9)

End = Fraction | float  # a float is infinite


class Programme:
    """Maximise gains · x + offset, which is sign · f, subject to `rows`. Integrality is left out.

    It raises `NotLinear` for any other problem, and for one with an `or`.
    """

    def __init__(self, problem: CompiledProblem, work: Work) -> None:
        self.comparisons = comparisons_of(problem)
        if problem.objective is None or not problem.typed:
            raise NotLinear
        if any(each.relation == "!=" or not isinstance(each.condition, Compare) for each in self.comparisons):
            raise NotLinear
        self.sign, self.work, self.dimensions = problem.sign, work, len(problem.variables)
        *terms, offset = linear_form(problem.objective, problem.variables)
        self.gains, self.offset = tuple(self.sign * term for term in terms), self.sign * offset
        work.spend(len(self.comparisons) * self.dimensions)
        self.rows: list[Row] = []
        #: For each row, the position of its comparison, and how its limit moves with that right side.
        self.sources: list[tuple[int, int]] = []
        for position, each in enumerate(self.comparisons):
            *terms, constant = linear_form(each.excess, problem.variables)
            for side in (1, -1) if each.relation == "=" else (each.side,):
                self.rows.append(Row(tuple(side * term for term in terms), -side * constant, each.strict))
                self.sources.append((position, side))
        self.rational = all(map(is_rational, (problem.objective, *(each.node for each in self.comparisons))))

    def f(self, x: Vector) -> Fraction:
        return self.sign * (dot(self.gains, x) + self.offset)

    def contains(self, x: Vector) -> bool:
        """Given that `x` meets the rows when they are closed."""
        return not any(row.strict for row in polyhedron.binding(self.rows, x))

    @cached_property
    def _pointed(self) -> tuple[list[Row], list[Vector]]:
        self.work.spend(self.dimensions**3)
        return polyhedron.without_lines(self.rows, self.dimensions)

    @cached_property
    def corner(self) -> Vector | None:
        """An optimal one, if there is an optimum. Where S holds lines, it is a corner of a cross-section."""
        rows, lines = self._pointed
        peak = self.work.peak(self.gains, rows)
        if not peak or peak.capped or any(dot(self.gains, line) for line in lines):
            return None
        return polyhedron.corner_from(rows, peak.x, self.work)

    @property
    def x(self) -> Vector:
        assert self.corner
        return self.corner

    def face(self, most: int) -> Skeleton:
        """That of the optima."""
        if self.basis:
            return Skeleton([self.x], [], True)
        rows, lines = self._pointed
        corners, rays, complete = polyhedron.skeleton(
            rows, self.x, self.gains, most, Work(self.work.left // 3)
        )
        return Skeleton(corners, rays + [(self.x, line) for line in lines], complete)

    def corners(self, most: int) -> Skeleton:
        """That of S."""
        level = (ZERO,) * self.dimensions
        peak = self.work.peak(level, self.rows)
        if not peak or self._pointed[1]:
            return Skeleton([], [], True)
        start = polyhedron.corner_from(self.rows, peak.x, self.work)
        return polyhedron.skeleton(self.rows, start, level, most, self.work)

    @cached_property
    def basis(self) -> dict[int, Vector]:
        """At a plain corner, how `x` moves as the right side of each binding comparison rises; else empty.

        A corner is plain if it is the only optimum and no more comparisons bind than there are variables.
        """
        margin = ZERO if self.rational else ROUNDING
        normals = {
            position: tuple(side * term for term in row.terms)
            for row, (position, side) in zip(self.rows, self.sources, strict=True)
            if row.limit - dot(row.terms, self.x) <= margin * _size(row.terms, self.x)
        }
        if len(normals) != self.dimensions:
            return {}
        moves, dependent = polyhedron.inverse(list(normals.values()), self.dimensions)
        if dependent:
            return {}
        basis = dict(zip(normals, moves.values(), strict=True))
        level = (
            abs(dot(self.gains, move)) <= margin * _size(self.gains, move)
            for position, move in basis.items()
            if self.comparisons[position].relation != "="
        )
        return {} if any(level) else basis

    def slack(self, position: int, x: Vector) -> Fraction:
        row = self.rows[self.sources.index((position, self.comparisons[position].side))]
        return row.limit - dot(row.terms, x)

    def slopes(self, position: int) -> tuple[Fraction | None, Fraction | None]:
        """Of the optimal f as a right side falls and as it rises; None where S becomes empty."""
        if self.slack(position, self.x):
            return ZERO, ZERO
        if self.basis:
            slope = self.sign * dot(self.gains, self.basis[position])
            return slope, slope
        slopes = []
        for step in (-1, 1):
            cone = [
                Row(row.terms, Fraction(step * side if source == position else 0))
                for row, (source, side) in zip(self.rows, self.sources, strict=True)
                if dot(row.terms, self.x) == row.limit
            ]
            gain = self.work.most(self.gains, cone)
            slopes.append(self.sign * step * gain if isinstance(gain, Fraction) else None)
        return slopes[0], slopes[1]

    def price_range(self, position: int, price: Fraction) -> tuple[End, End]:
        """The least and greatest rise of a right side over which the optimal f follows `price`."""
        # The rise is one more variable, the last.
        rows = [
            Row((*row.terms, Fraction(-side if source == position else 0)), row.limit)
            for row, (source, side) in zip(self.rows, self.sources, strict=True)
        ]
        if self.basis:
            start, move = (*self.x, ZERO), (*self.basis.get(position, (ZERO,) * self.dimensions), ONE)
            fall, rise = (polyhedron.reach(rows, start, way) for way in (negated(move), move))
            return -inf if fall is None else -fall, inf if rise is None else rise
        rows.append(Row((*negated(self.gains), self.sign * price), -dot(self.gains, self.x)))
        up = unit(self.dimensions, self.dimensions + 1)
        return -self.work.most(negated(up), rows), self.work.most(up, rows)

    def coefficient_range(self, axis: int, x: Vector) -> tuple[End, End]:
        """The values of a variable's coefficient in f for which the optimum `x` stays one."""
        changes: list[End] = []
        for step in (-1, 1):  # the least loss of score on a move from x that takes the variable by `step`
            if self.basis:
                edges = [
                    negated(move) if self.comparisons[position].side > 0 else move
                    for position, move in self.basis.items()
                    if self.comparisons[position].relation != "="
                ]
                losses = (-dot(self.gains, edge) / abs(edge[axis]) for edge in edges if step * edge[axis] > 0)
                changes.append(step * min(losses, default=inf))
            else:
                along = unit(axis, self.dimensions)
                cone = [Row(row.terms, ZERO) for row in polyhedron.binding(self.rows, x)]
                cone += [Row(along, Fraction(step)), Row(negated(along), Fraction(-step))]
                changes.append(-step * self.work.most(self.gains, cone))
        low, high = sorted(self.sign * (self.gains[axis] + change) for change in changes)
        return low, high


def _size(terms: Vector, x: Vector) -> Fraction:
    return sum((abs(a * b) for a, b in zip(terms, x, strict=True) if a), ZERO)
