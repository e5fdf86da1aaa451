"""Formulas worked out one float at a time, sharing no code with the engine, and formulas to try."""

import itertools
import math
from fractions import Fraction
from functools import reduce

import pytest
from hypothesis import strategies as st

from explorer.problem.model import compiled
from explorer.problem.progress import Cancelled
from explorer.problem.tree import Compare, Constant, Number, Variable

NAMES = ("x1", "x2", "x3", "x4", "x5")
OF_ONE = {
    "neg": lambda a: -a,
    "abs": abs,
    "floor": lambda a: float(math.floor(a)),
    **{name: getattr(math, name) for name in ("sqrt", "sin", "cos", "exp", "log", "atan", "tanh")},
}
OF_TWO = {"+": float.__add__, "*": float.__mul__, "/": float.__truediv__, "min": min, "max": max}


def value(node, point):
    """The value at `point`, a dict, or NaN where it is undefined."""
    match node:
        case Number(number):
            return float(number)
        case Constant(name):
            return getattr(math, name)
        case Variable(name):
            return float(point[name])
    parts = [value(part, point) for part in node.args]
    if any(map(math.isnan, parts)):
        return math.nan
    try:
        if node.name == "^":
            return _power(*parts)
        return OF_ONE[node.name](*parts) if node.name in OF_ONE else reduce(OF_TWO[node.name], parts)
    except (ValueError, ZeroDivisionError):
        return math.nan


def _power(base, exponent):
    if exponent == 2:
        return base * base
    ratio = Fraction(exponent).limit_denominator(100)
    if base < 0 and ratio.denominator % 2:
        return math.pow(-base, exponent) * (-1) ** (ratio.numerator % 2)
    return math.pow(base, exponent)


def truth(node, point):
    """True, False, or None where the condition is undefined."""
    if isinstance(node, Compare):
        return every(_compare(value(a, point), sign, value(b, point)) for a, sign, b in node.pairs())
    parts = [truth(part, point) for part in node.args]
    if node.name == "not":
        return _negation(parts[0])
    return every(parts) if node.name == "and" else _negation(every(map(_negation, parts)))


def in_s(problem, x):
    point = dict(zip(problem.variables, x, strict=True))
    return every(truth(node, point) for node in compiled(problem).constraints)


def objective(problem, x):
    return value(compiled(problem).objective, dict(zip(problem.variables, x, strict=True)))


def every(truths):
    truths = list(truths)
    return False if False in truths else None if None in truths else True


def _negation(truth):
    return None if truth is None else not truth


def _compare(a, relation, b):
    if not (math.isfinite(a) and math.isfinite(b)):
        return None
    if abs(a - b) <= 1e-12 * max(1, abs(a), abs(b)):
        return relation in ("<=", ">=", "=")
    return relation == "!=" or ("<" if a < b else ">") in relation


NUMBERS = st.sampled_from(["1", "2", "3", "0.5", "0.1", "0.6", "1.5", "(-1)", "(-0.3)", "0"])
RELATIONS = st.sampled_from(["<=", ">=", "<", ">", "<=", ">=", "=", "!="])
#: Shapes that every correct implementation rounds alike.
EXACT = ["({} + {})", "({} - {})", "({} * {})", "({} / {})", "({})^2", "(-{})", "sqrt({})", "abs({})"]
EXACT += ["floor({})", "min({}, {})", "max({}, {})", "({} + {} - {})"]


def formulas(names, shapes=EXACT, leaves=6, numbers=NUMBERS):
    def grow(parts):
        return st.builds(str.format, st.sampled_from(shapes), parts, parts, parts)

    return st.recursive(
        st.sampled_from(names) | st.sampled_from(names) | numbers, grow, max_leaves=3 * leaves
    )


def linear(names):
    terms = st.lists(st.builds("{}*{}".format, NUMBERS, st.sampled_from(names)), min_size=1, max_size=3)
    return terms.map(" + ".join)


def conditions(left, right=NUMBERS):
    def grow(parts):
        shapes = st.sampled_from(["({}) or ({})", "({}) and ({})", "not ({})", "not (({}) or ({}))"])
        return st.builds(str.format, shapes, parts, parts)

    return st.recursive(st.builds("{} {} {}".format, left, RELATIONS, right), grow, max_leaves=3)


def stopped(job, reports):
    """The run of a search that is cancelled at the last of so many reports."""
    count = itertools.count(1)

    def report(share):
        if next(count) == reports:
            raise Cancelled

    with pytest.raises(Cancelled):
        job.finish(report)
    return job.result()
