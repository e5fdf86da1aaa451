"""Exact elimination on tables of integers with one common denominator, which is far quicker than fractions.

A line of a table gives one quantity as a combination of those that head the columns.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

Table = list[list[int]]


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
