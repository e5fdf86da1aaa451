"""A problem's formulas as linear forms in exact fractions, where they are linear."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import ceil, floor, gcd, isqrt, lcm, prod
from typing import NamedTuple

from explorer.problem.compiled import CompiledProblem
from explorer.problem.compiler import exact_ratio
from explorer.problem.linear_terms import linear_terms
from explorer.problem.logic import conjuncts, difference, sides
from explorer.problem.tree import Apply, Compare, Constant, Node, Number, Variable, names_in, walk
from explorer.solver.precise import OutOfRange, Precise, Undefined

Vector = tuple[Fraction, ...]
ZERO, ONE = Fraction(0), Fraction(1)
MOST_CASES = 1_000  # of one condition


class NotLinear(Exception):
    pass


class Row(NamedTuple):
    """terms · x ≤ limit, or < if `strict`. An equality is two rows."""

    terms: Vector
    limit: Fraction
    strict: bool = False


#: Rows that all hold, and cases of which one does.
Case = list[Row]
Choice = list[Case]


@dataclass(frozen=True)
class LinearProblem:
    """Maximise gains · x + offset, which is sign · f, subject to `rows` and to one case of each choice."""

    gains: Vector
    offset: Fraction
    rows: list[Row]
    choices: list[Choice]


def as_linear(problem: CompiledProblem) -> LinearProblem | None:
    if problem.objective is None or not problem.typed:
        return None
    try:
        *terms, offset = linear_form(problem.objective, problem.variables)
        conditions = (*problem.bounds.simple, *problem.bounds.remaining)
        choices = [
            _cases(part, problem.variables) for each in conditions for part in _rational_parts(each, problem)
        ]
    except NotLinear:
        return None
    rows = [row for cases in choices if len(cases) == 1 for row in cases[0]]
    gains = tuple(problem.sign * term for term in terms)
    return LinearProblem(gains, problem.sign * offset, rows, [cases for cases in choices if len(cases) != 1])


def _rational_parts(condition: Node, problem: CompiledProblem) -> list[Node]:
    """In integers, x = √2 y holds only where x = 0 and y = 0: it is an equality whatever √2 is taken for."""
    if not isinstance(condition, Compare) or condition.relations != ("=",) or is_rational(condition):
        return [condition]
    irrational = [part for part in walk(condition) if _is_irrational(part)]
    if len(irrational) != 1 or not names_in(condition) <= set(problem.integer_names):
        return [condition]

    def taken_for(node: Node, value: float) -> Node:
        if node == irrational[0]:
            return Number(value)
        if isinstance(node, Apply):
            if node.name not in ("+", "*", "neg") and irrational[0] in walk(node):
                raise NotLinear
            return Apply(node.name, tuple(taken_for(each, value) for each in node.args))
        return node

    left, _, right = sides(condition)
    try:
        parts: list[Node] = [
            Compare(((taken_for(left, n),), (taken_for(right, n),)), ("=",)) for n in (0.0, 1.0)
        ]
    except NotLinear:
        return [condition]
    return parts if all(map(is_rational, parts)) else [condition]


def _is_irrational(node: Node) -> bool:
    match node:
        case Apply("sqrt", (Number(value),)) if value % 1 == 0:
            return isqrt(int(value)) ** 2 != value
    return isinstance(node, Constant)


def linear_rows(problem: CompiledProblem) -> list[Row]:
    """Those of the constraints that are linear, whatever the others are."""
    rows = []
    for condition in (*problem.bounds.simple, *problem.bounds.remaining):
        try:
            cases = _cases(condition, problem.variables)
        except NotLinear:
            continue
        rows += cases[0] if len(cases) == 1 else []
    return rows


def is_polyhedron(problem: CompiledProblem) -> bool:
    """Whether `linear_rows` are all of the constraints."""
    try:
        conditions = (*problem.bounds.simple, *problem.bounds.remaining)
        return not problem.code.tests and all(
            len(_cases(each, problem.variables)) == 1 for each in conditions
        )
    except NotLinear:
        return False


def dot(first: Sequence[Fraction], second: Sequence[Fraction | int]) -> Fraction:
    return sum((a * b for a, b in zip(first, second, strict=True) if a and b), Fraction(0))


def divisor(terms: Vector, whole: Sequence[bool]) -> Fraction | None:
    """The step by which terms · x moves, if it has only integer variables."""
    if not any(terms) or any(term and not integer for term, integer in zip(terms, whole, strict=True)):
        return None
    return common_step(terms)


def common_step(numbers: Sequence[Fraction]) -> Fraction:
    """The greatest number of which each is a whole multiple."""
    return Fraction(gcd(*(each.numerator for each in numbers)), lcm(*(each.denominator for each in numbers)))


def unit(axis: int, dimensions: int) -> Vector:
    return tuple(ONE if n == axis else ZERO for n in range(dimensions))


def negated(vector: Sequence[Fraction]) -> Vector:
    return tuple(-each for each in vector)


def tightened(row: Row, whole: Sequence[bool]) -> Row:
    """2x + 4y ≤ 7 in integers is x + 2y ≤ 3."""
    if not (step := divisor(row.terms, whole)):
        return row
    limit = ceil(row.limit / step) - 1 if row.strict else floor(row.limit / step)
    return Row(tuple(term / step for term in row.terms), Fraction(limit))


def _cases(condition: Node, variables: Sequence[str]) -> Choice:
    if isinstance(condition, Compare):
        left, relation, right = sides(condition)
        *terms, constant = linear_form(difference(left, right), variables)
        strict = relation in ("<", ">", "!=")
        # √2 is rounded, and x = √2 must not contradict √2 x = 2.
        slack = 0 if strict or is_rational(condition) else abs(constant) / 10**48
        below, above = (
            Row(tuple(terms), slack - constant, strict),
            Row(negated(terms), slack + constant, strict),
        )
        return {"=": [[below, above]], "!=": [[below], [above]]}.get(
            relation, [[below if "<" in relation else above]]
        )
    assert isinstance(condition, Apply)
    if condition.name == "or":
        return [case for part in condition.args for case in _cases(part, variables)]
    parts = [_cases(part, variables) for part in conjuncts(condition)]
    if prod(map(len, parts)) > MOST_CASES:
        raise NotLinear
    return [[row for case in cases for row in case] for cases in product(*parts)]


def linear_form(node: Node, variables: Sequence[str]) -> list[Fraction]:
    """The coefficient of each variable, and then the constant."""
    form = [Fraction(0)] * (len(variables) + 1)
    for factor, term in linear_terms(node, Fraction(1), _constant):
        if isinstance(term, Variable):
            form[variables.index(term.name)] += factor
        else:
            form[-1] += factor * _constant(term)
    return form


def is_rational(node: Node) -> bool:
    """Whether each constant in a linear formula or condition is taken exactly."""
    return all(
        names_in(part) or isinstance(part, Compare) or exact_ratio(part) is not None for part in walk(node)
    )


def _constant(node: Node) -> Fraction:
    if (value := constant_of(node)) is None:
        raise NotLinear
    return value


def constant_of(node: Node) -> Fraction | None:
    """As it was typed, so that 0.1 is a tenth, and else to 50 digits. None if it varies or is not finite."""
    if (ratio := exact_ratio(node)) is not None or names_in(node):
        return ratio
    try:
        value = Precise((), ()).value(node).number
    except (Undefined, OutOfRange):
        return None
    return Fraction(value) if abs(value.adjusted()) < 300 else None
