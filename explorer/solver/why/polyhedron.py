"""The corners and edges of a polyhedron, in exact fractions. Strict rows are taken as closed."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from math import inf
from typing import NamedTuple

from explorer.solver.linear import ZERO, Row, Vector, dot, negated, unit
from explorer.solver.simplex import Peak, enclosing_radius, maximise


class OutOfWork(Exception):
    """The count of work has run out."""


class Work:
    """Products of fractions that may yet be spent. They stand in for time."""

    def __init__(self, left: int) -> None:
        self.left = left

    def spend(self, amount: int) -> None:
        if amount > self.left:
            raise OutOfWork
        self.left -= amount

    def peak(self, gains: Vector, rows: Sequence[Row], radius: int | None = None) -> Peak | None:
        dimensions = len(gains)
        terms = sum(1 for row in rows for term in row.terms if term)
        self.spend(2 * dimensions * (terms + len(rows) + dimensions**2))
        return maximise(gains, rows, radius or enclosing_radius(rows, dimensions))

    def most(self, gains: Vector, rows: Sequence[Row]) -> Fraction | float:
        """The greatest gains · x, which is −∞ if no point meets `rows`."""
        peak = self.peak(gains, rows)
        return -inf if not peak else inf if peak.capped else peak.value


class Skeleton(NamedTuple):
    #: Those of a polygon are in order round it.
    corners: list[Vector]
    #: The edges without end, each as a corner and a direction.
    rays: list[tuple[Vector, Vector]]
    complete: bool


def moved(start: Vector, direction: Vector, length: Fraction) -> Vector:
    return tuple(a + length * b if b else a for a, b in zip(start, direction, strict=True))


def inverse(normals: Sequence[Vector], dimensions: int) -> tuple[dict[int, Vector], list[Vector]]:
    """For each of the first independent `normals`, by position, the move that raises it by 1 and keeps the
    others level; and the moves that keep them all level.
    """
    moves: dict[int, Vector] = {}
    level = [unit(axis, dimensions) for axis in range(dimensions)]
    for position, normal in enumerate(normals):
        if pivot := next((move for move in level if dot(normal, move)), None):
            level.remove(pivot)
            share = dot(normal, pivot)
            pivot = tuple(each / share for each in pivot)
            level = [moved(move, pivot, -dot(normal, move)) for move in level]
            moves = {n: moved(move, pivot, -dot(normal, move)) for n, move in moves.items()}
            moves[position] = pivot
    return moves, level


def binding(rows: Sequence[Row], x: Vector) -> list[Row]:
    return [row for row in rows if dot(row.terms, x) == row.limit]


def reach(rows: Sequence[Row], x: Vector, direction: Vector) -> Fraction | None:
    """How far one can go from `x` before a row is in the way, or None if none ever is."""
    rates = ((row, dot(row.terms, direction)) for row in rows)
    return min(((row.limit - dot(row.terms, x)) / rate for row, rate in rates if rate > 0), default=None)


def without_lines(rows: Sequence[Row], dimensions: int) -> tuple[list[Row], list[Vector]]:
    """A polyhedron that holds a line has no corner. These rows cut it across, and these are the lines."""
    lines = inverse([row.terms for row in rows], dimensions)[1]
    lines += map(negated, list(lines))
    return [*rows, *(Row(line, ZERO) for line in lines)], lines


def corner_from(rows: Sequence[Row], x: Vector, work: Work) -> Vector:
    """A corner at which the rows that bind at `x` still do. The polyhedron holds no line."""
    while True:
        work.spend(len(x) ** 3)
        level = inverse([row.terms for row in binding(rows, x)], len(x))[1]
        if not level:
            return x
        ways = [(way, reach(rows, x, way)) for way in (level[0], negated(level[0]))]
        x = next(moved(x, way, length) for way, length in ways if length is not None)


def skeleton(rows: Sequence[Row], start: Vector, level: Vector, most: int, work: Work) -> Skeleton:
    """Up to `most` corners that can be reached from the corner `start`, along edges across `level`."""
    corners: list[Vector] = []
    rays: list[tuple[Vector, Vector]] = []
    pending = [start]
    try:
        while pending:
            if (corner := pending.pop()) in corners:
                continue
            if len(corners) == most:
                return Skeleton(corners, rays, False)
            corners.append(corner)
            for direction in _edges(binding(rows, corner), level, work):
                work.spend(2 * len(rows) * len(corner))
                length = reach(rows, corner, direction)
                if length is None:
                    rays.append((corner, direction))
                else:
                    pending.append(moved(corner, direction, length))
    except OutOfWork:
        return Skeleton(corners, rays, False)
    return Skeleton(corners, rays, True)


def _edges(rows: list[Row], level: Vector, work: Work) -> Iterator[Vector]:
    """The directions of the edges across `level`, from the corner at which `rows` bind."""
    dimensions, seen = len(level), set()
    normals = [_scaled(row.terms) for row in rows if any(row.terms)]
    for basis in combinations(dict.fromkeys(max(each, negated(each)) for each in normals), dimensions):
        work.spend(dimensions**2 * (dimensions + len(rows)))
        moves, dependent = inverse(basis, dimensions)
        for move in () if dependent else map(_scaled, moves.values()):
            for way in (move, negated(move)):
                if way not in seen and not dot(level, way) and all(dot(each, way) <= 0 for each in normals):
                    seen.add(way)
                    yield way


def _scaled(vector: Vector) -> Vector:
    size = max(map(abs, vector))
    return tuple(each / size for each in vector)
