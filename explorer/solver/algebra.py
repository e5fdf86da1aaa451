"""What can be read off a formula exactly: its constant term, quadratic form, step and logarithm."""

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from math import isfinite, prod
from typing import NamedTuple

from explorer.problem.compiler import exact_ratio
from explorer.problem.logic import difference, sides
from explorer.problem.operators import MIRRORED
from explorer.problem.program import constant_value
from explorer.problem.tree import Apply, Compare, Constant, Node, Number, Variable, names_in, substituted
from explorer.solver.linear import NotLinear, Vector, common_step, constant_of, linear_form

#: Coefficients by the sorted names of the variables in a term.
Polynomial = dict[tuple[str, ...], Fraction]


class NotQuadratic(Exception):
    pass


class Quadratic(NamedTuple):
    """constant + slopes · x + x · hessian x / 2"""

    constant: Fraction
    slopes: Vector
    hessian: list[Vector]


def quadratic_form(node: Node, variables: Sequence[str], sign: int = 1) -> Quadratic:
    """Of sign · `node`. It raises `NotQuadratic` for any other formula."""
    terms, zero = {term: sign * factor for term, factor in expanded(node).items()}, Fraction(0)
    for name in variables:
        terms[name, name] = 2 * terms.get((name, name), zero)
    hessian = [tuple(terms.get((min(a, b), max(a, b)), zero) for b in variables) for a in variables]
    return Quadratic(terms.get((), zero), tuple(terms.get((name,), zero) for name in variables), hessian)


def expanded(node: Node) -> Polynomial:
    """A polynomial of degree two at most."""
    match node:
        case Variable(name):
            return {(name,): Fraction(1)}
        case Apply("neg", (inner,)):
            return {term: -factor for term, factor in expanded(inner).items()}
        case Apply("+", parts):
            total: Polynomial = {}
            for part in parts:
                for term, factor in expanded(part).items():
                    total[term] = total[term] + factor if term in total else factor
            return total
        case Apply("*", factors):
            return reduce(_product, map(expanded, factors))
        case Apply("^", (base, Number(exponent))) if exponent in (1, 2):
            return reduce(_product, [expanded(base)] * int(exponent))
        case Apply("/", (top, bottom)) if divisor := constant_of(bottom):
            return {term: factor / divisor for term, factor in expanded(top).items()}
    if (value := constant_of(node)) is None:
        raise NotQuadratic
    return {(): value}


def _product(first: Polynomial, second: Polynomial) -> Polynomial:
    if max(map(len, first)) + max(map(len, second)) > 2:
        raise NotQuadratic
    total: Polynomial = {}
    for one, a in first.items():
        for other, b in second.items():
            term = tuple(sorted(one + other))
            total[term] = total[term] + a * b if term in total else a * b
    return total


def split_constant(node: Node) -> tuple[Node, Node]:
    """The part that varies, and the constant added to it, which only uses up the digits of a float."""
    if isinstance(node, Apply) and node.name in ("+", "neg", "*", "/"):
        splits = [split_constant(each) if names_in(each) else None for each in node.args]
        varying = [each[0] for each in splits if each]
        pairs = list(zip(node.args, splits, strict=True))
        constant = Apply(node.name, tuple(split[1] if split else part for part, split in pairs))
        if node.name == "+" and varying:
            return Apply("+", tuple(varying)) if varying[1:] else varying[0], constant
        if len(varying) == 1 and (node.name != "/" or splits[0]):
            return Apply(node.name, tuple(split[0] if split else part for part, split in pairs)), constant
    return node, Number(0.0)


def as_bounds(condition: Node) -> list[Compare]:
    """2x + 1 > 0 as x > −1/2. There are none unless it compares what is linear in one variable."""
    if not isinstance(condition, Compare) or len(names := names_in(condition)) != 1:
        return []
    (left, relation, right), variable = sides(condition), Variable(min(names))
    try:
        slope, _ = linear_form(excess := difference(left, right), [variable.name])
    except NotLinear:
        return []
    varying, constant = split_constant(excess)
    end = Apply("/", (Apply("neg", (constant,)), substituted(varying, {variable.name: Number(1.0)})))
    if not slope or relation == "!=" or constant_of(end) is None or not isfinite(constant_value(end)):
        return []
    relations = ("<=", ">=") if relation == "=" else (relation if slope > 0 else MIRRORED[relation],)
    return [Compare(((variable,), (end,)), (each,)) for each in relations]


def step_of(node: Node, integers: Collection[str]) -> Fraction | None:
    """A number of which each of the formula's values is a whole multiple, if one can be seen."""
    match node:
        case Variable(name):
            return Fraction(1) if name in integers else None
        case Apply("floor" | "ceil" | "round" | "trunc" | "sign"):
            return Fraction(1)
        case Apply("^", (base, Number(exponent))) if exponent in range(1, 65):
            return (step := step_of(base, integers)) and step ** int(exponent)
        case Apply("/", (top, bottom)) if divisor := exact_ratio(bottom):
            return (step := step_of(top, integers)) and step / abs(divisor)
        case Apply("+" | "*" | "neg" | "abs" | "min" | "max" | "mod" | "if" as name, arguments):
            parts = arguments[1:] if name == "if" else arguments
            steps = [step for each in parts if (step := step_of(each, integers)) is not None]
            if len(steps) < len(parts):
                return None
            return prod(steps, start=Fraction(1)) if name == "*" else common_step(steps)
    return exact_ratio(node) if isinstance(node, Number) else None


def factors_of(node: Node, power: Fraction = Fraction(1)) -> Iterator[tuple[Node, Fraction]]:
    """A product or quotient as its factors, each with the power 1 or −1."""
    match node:
        case Apply("*", factors):
            for factor in factors:
                yield from factors_of(factor, power)
        case Apply("neg", (inner,)) if names_in(inner):
            yield Apply("neg", (Number(1.0),)), power
            yield from factors_of(inner, power)
        case Apply("/", (top, bottom)):
            yield from factors_of(top, power)
            yield from factors_of(bottom, -power)
        case _:
            yield node, power


def logarithm_of(node: Node) -> Node:
    """Of its absolute value. Taken factor by factor, so that it does not underflow where the product does."""
    match node:
        case Apply("*", factors):
            return Apply("+", tuple(map(logarithm_of, factors)))
        case Apply("/", (top, bottom)):
            return Apply("+", (logarithm_of(top), Apply("neg", (logarithm_of(bottom),))))
        case Apply("neg", (inner,)):
            return logarithm_of(inner)
        case Apply("exp", (exponent,)) | Apply("^", (Constant("e"), exponent)):
            return exponent
        case Apply("^", (base, exponent)):
            return Apply("*", (exponent, logarithm_of(base)))
    return Apply("log", (node,))
