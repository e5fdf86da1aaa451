"""Polynomials with exact coefficients, in which terms cancel as they cannot in intervals."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from math import isfinite
from typing import Any

from explorer.solver.graph import Graph, Vertex
from explorer.solver.intervals import TINY

#: Sorted pairs of an *atom*, such as a variable, and its power, which may be negative.
Monomial = tuple[tuple[Any, int], ...]
LARGEST = 40  # the size of a polynomial that is still multiplied out


class Polynomial(dict[Monomial, Fraction]):
    """The coefficients that are not 0."""

    def __init__(self, terms: Iterable[tuple[Monomial, Fraction]] = ()) -> None:
        for monomial, coefficient in terms:
            if total := self.pop(monomial) + coefficient if monomial in self else coefficient:
                self[monomial] = total

    @staticmethod
    def term(coefficient: Fraction | int, *powers: tuple[Any, int]) -> Polynomial:
        return Polynomial([(powers, Fraction(coefficient))])

    @property
    def atoms(self) -> list[Any]:
        """Each once for every term that has it."""
        return [atom for monomial in self for atom, _ in monomial]

    @property
    def size(self) -> int:
        """The number of its terms, or its highest power if that is more."""
        return max([len(self), *(abs(power) for monomial in self for _, power in monomial)])

    def __neg__(self) -> Polynomial:
        return Polynomial((monomial, -coefficient) for monomial, coefficient in self.items())

    def __add__(self, other: Polynomial) -> Polynomial:
        return Polynomial([*self.items(), *other.items()])

    def __mul__(self, other: Polynomial) -> Polynomial:
        return Polynomial((_times(p, q), a * b) for p, a in self.items() for q, b in other.items())

    def __pow__(self, exponent: int) -> Polynomial:
        """Only a single term has a negative power. It raises `OverflowError` if it grows too large."""
        if exponent < 0:
            [(monomial, coefficient)] = self.items()
            inverse = Polynomial.term(1 / coefficient, *((atom, -power) for atom, power in monomial))
            return inverse**-exponent
        result = Polynomial.term(1)
        for _ in range(exponent):
            if result.size > LARGEST:
                raise OverflowError
            result *= self
        return result


def _times(first: Monomial, second: Monomial) -> Monomial:
    powers = dict(first)
    for atom, power in second:
        powers[atom] = powers.get(atom, 0) + power
    return tuple(sorted(pair for pair in powers.items() if pair[1]))


def rounded(coefficient: Fraction) -> float:
    """It raises `OverflowError` at either end of the range of floats."""
    if 0 < abs(coefficient) <= TINY:
        raise OverflowError
    return float(coefficient)


def expansions(graph: Graph, order: Iterable[int], known: Mapping[int, Polynomial]) -> dict[int, Polynomial]:
    """Each vertex multiplied out, where it is defined. One that cannot be is an atom, as a divisor is."""
    found = dict(known)
    for number in order:
        if number not in found:
            found[number] = Polynomial.term(1, (number, 1))
            with suppress(OverflowError):
                if (expansion := _expansion(graph.vertices[number], found)) is not None:
                    found[number] = expansion
    return found


def _expansion(vertex: Vertex, found: Mapping[int, Polynomial]) -> Polynomial | None:
    if vertex.name == "constant" and isfinite(vertex.parameter):
        return Polynomial.term(Fraction(repr(vertex.parameter)))
    if not vertex.arguments or any(found[each].size > LARGEST for each in vertex.arguments):
        return None
    a, b = found[vertex.arguments[0]], found[vertex.arguments[-1]]
    match vertex.name:
        case "+" | "-":
            total = a + (b if vertex.name == "+" else -b)
            # What is left of 3 · (1/3) − 1 comes of the constants' rounding, and shows nothing.
            return None if any(abs(total[n]) * 10**13 < abs(a[n]) for n in total.keys() & a) else total
        case "neg":
            return -a
        case "*":
            return a * b
        case "/":
            return a * (b**-1 if len(b) == 1 else Polynomial.term(1, (vertex.arguments[1], -1)))
        case "whole power" if vertex.parameter <= LARGEST:
            return a ** int(vertex.parameter)
    return None


def numerator(polynomial: Polynomial, found: Mapping[int, Polynomial]) -> Polynomial:
    """It times an even power of each divisor, which keeps its sign. It may raise `OverflowError`."""
    while divisors := [(atom, -power) for monomial in polynomial for atom, power in monomial if power < 0]:
        (atom, times), terms, polynomial = max(divisors), polynomial.items(), Polynomial()
        for monomial, coefficient in terms:
            powers = dict(monomial)
            factor = found[atom] ** (powers.pop(atom, 0) + times + times % 2)
            polynomial += factor * Polynomial.term(coefficient, *powers.items())
        if polynomial.size > LARGEST:
            raise OverflowError
    return polynomial
