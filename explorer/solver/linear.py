"""A problem's formulas as linear forms in exact fractions, where they are linear."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import product
from math import ceil, floor, gcd, isqrt, lcm, prod
from typing import NamedTuple

from explorer.problem.compiled import CompiledProblem
from explorer.problem.logic import conjuncts, difference, linear_terms, sides
from explorer.problem.tree import Apply, Compare, Constant, Node, Number, Variable, names_in, walk
from explorer.solver.precise import Precise

Vector = tuple[Fraction, ...]
ZERO, ONE = Fraction(0), Fraction(1)
MOST_CASES = 1_000  # of one condition
MOST_BITS = 990  # of a power that is taken exactly, which keeps it within the range of floats


class NotLinear(Exception):
    pass


class Row(NamedTuple):
    """terms · x ≤ limit, or < if `strict`. An equality is two rows."""

    terms: Vector
    limit: Fraction
    strict: bool = False

    def slack(self, x: Sequence[Fraction]) -> Fraction:
        return self.limit - dot(self.terms, x)


#: Rows that all hold, and cases of which one does.
Case = list[Row]
Choice = list[Case]


class LinearProblem(NamedTuple):
    """Maximise gains · x + offset, which is sign · f, subject to `rows` and to one case of each choice."""

    gains: Vector
    offset: Fraction
    rows: list[Row]
    choices: list[Choice]


def as_linear(problem: CompiledProblem) -> LinearProblem | None:
    if problem.objective is None or not problem.typed:
        return None
    parts = (part for each in _conditions(problem) for part in _rational_parts(each, problem))
    try:
        *gains, offset = (problem.sign * each for each in linear_form(problem.objective, problem.variables))
        choices = [_cases(part, problem.variables) for part in parts]
    except NotLinear:
        return None
    rows = [row for cases in choices if len(cases) == 1 for row in cases[0]]
    return LinearProblem(tuple(gains), offset, rows, [cases for cases in choices if len(cases) != 1])


def linear_rows(problem: CompiledProblem) -> list[Row]:
    """Those of the constraints that are linear, whatever the others are."""
    return [row for case in _only_cases(problem) for row in case]


def is_polyhedron(problem: CompiledProblem) -> bool:
    """Whether `linear_rows` are all of the constraints."""
    return not problem.code.tests and all(_only_cases(problem))


def _conditions(problem: CompiledProblem) -> tuple[Node, ...]:
    return *problem.bounds.simple, *problem.bounds.remaining


def _only_cases(problem: CompiledProblem) -> Iterator[Case]:
    """One for each condition, which is empty unless that is linear and offers no choice."""
    for condition in _conditions(problem):
        try:
            cases = _cases(condition, problem.variables)
        except NotLinear:
            cases = []
        yield cases[0] if len(cases) == 1 else []


def _rational_parts(condition: Node, problem: CompiledProblem) -> list[Node]:
    """In integers, x = √2 y holds only where x = 0 and y = 0: it is an equality whatever √2 is taken for."""
    if not isinstance(condition, Compare) or condition.relations != ("=",):
        return [condition]
    irrational = [part for part in walk(condition) if _is_irrational(part)]
    if len(irrational) != 1 or not names_in(condition) <= set(problem.integer_names):
        return [condition]

    def taken_for(node: Node, value: float) -> Node:
        if isinstance(node, Apply) and node.name in ("+", "*", "neg"):
            return Apply(node.name, tuple(taken_for(each, value) for each in node.args))
        return Number(value) if node == irrational[0] else node

    left, _, right = sides(condition)
    parts = [Compare(((taken_for(left, n),), (taken_for(right, n),)), ("=",)) for n in (0.0, 1.0)]
    return [*parts] if all(map(is_rational, parts)) else [condition]


def _is_irrational(node: Node) -> bool:
    match node:
        case Apply("sqrt", (Number(value),)) if value % 1 == 0:
            return isqrt(int(value)) ** 2 != value
    return isinstance(node, Constant)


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
        below = Row(tuple(terms), slack - constant, strict)
        above = Row(negated(terms), slack + constant, strict)
        both = {"=": [[below, above]], "!=": [[below], [above]]}
        return both.get(relation, [[below if "<" in relation else above]])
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


def as_form(node: Node, variables: Sequence[str]) -> list[Fraction] | None:
    """`linear_form`, or None for a formula that is not linear."""
    with suppress(NotLinear):
        return linear_form(node, variables)
    return None


def is_rational(node: Node) -> bool:
    """Whether each constant in a linear formula or condition is taken exactly."""
    constants = (part for part in walk(node) if not (isinstance(part, Compare) or names_in(part)))
    return all(ratio_of(part) is not None for part in constants)


def ratio_of(node: Node) -> Fraction | None:
    """The value of a constant that needs no rounding, such as 1/3 or 10⁶."""
    if not isinstance(node, Apply):
        return Fraction(repr(float(node.value))) if isinstance(node, Number) else None
    parts = []
    for argument in node.args:
        if (part := ratio_of(argument)) is None:
            return None
        parts.append(part)
    a, b = parts[0], parts[-1]
    match node.name:
        case "+":
            return sum(parts, ZERO)
        case "*":
            return prod(parts, start=ONE)
        case "neg":
            return -a
        case "/" if b:
            return a / b
        case "^" if a and b % 1 == 0 and abs(b) * (a.numerator * a.denominator).bit_length() <= MOST_BITS:
            return a ** int(b)
    return None


def _constant(node: Node) -> Fraction:
    if (value := constant_of(node)) is None:
        raise NotLinear
    return value


def constant_of(node: Node) -> Fraction | None:
    """As it was typed, so that 0.1 is a tenth, and else to 50 digits. None if it varies or is not finite."""
    if (ratio := ratio_of(node)) is not None or names_in(node):
        return ratio
    value = Precise().known(node)
    return Fraction(value.number) if value and abs(value.number.adjusted()) < 300 else None
