"""What can be read off a formula exactly: its constant term, quadratic form, step and logarithm."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import reduce
from math import isfinite, prod

from explorer.problem.logic import difference, sides
from explorer.problem.operators import MIRRORED
from explorer.problem.program import constant_value
from explorer.problem.tree import Apply, Compare, Constant, Node, Number, Variable, names_in, substituted
from explorer.solver.linear import ZERO, Vector, as_form, common_step, constant_of, ratio_of
from explorer.solver.polynomials import Polynomial
from explorer.solver.primitives import STEPS


class NotQuadratic(Exception):
    pass


def quadratic_form(
    node: Node, variables: Sequence[str], sign: int = 1
) -> tuple[Fraction, Vector, list[Vector]]:
    """sign · `node` as constant + slopes · x + x · hessian x / 2. Any other formula raises `NotQuadratic`."""
    terms = expanded(node)

    def coefficient(*powers: tuple[str, int]) -> Fraction:
        return sign * terms.get(tuple(sorted(powers)), ZERO)

    def bend(a: str, b: str) -> Fraction:
        return 2 * coefficient((a, 2)) if a == b else coefficient((a, 1), (b, 1))

    slopes = tuple(coefficient((name, 1)) for name in variables)
    return coefficient(), slopes, [tuple(bend(a, b) for b in variables) for a in variables]


def expanded(node: Node) -> Polynomial:
    """A polynomial of degree two at most, in the variables' names."""
    match node:
        case Variable(name):
            return Polynomial.term(1, (name, 1))
        case Apply("neg", (inner,)):
            return -expanded(inner)
        case Apply("+", parts):
            return Polynomial(term for part in parts for term in expanded(part).items())
        case Apply("*", factors):
            return reduce(_product, map(expanded, factors))
        case Apply("^", (base, Number(exponent))) if exponent in (1, 2):
            return reduce(_product, [expanded(base)] * int(exponent))
        case Apply("/", (top, bottom)) if divisor := constant_of(bottom):
            return expanded(top) * Polynomial.term(1 / divisor)
    if (value := constant_of(node)) is None:
        raise NotQuadratic
    return Polynomial.term(value)


def _product(*factors: Polynomial) -> Polynomial:
    if sum(max((sum(dict(monomial).values()) for monomial in each), default=0) for each in factors) > 2:
        raise NotQuadratic
    return factors[0] * factors[1]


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
    slope, _ = as_form(excess := difference(left, right), [variable.name]) or (0, 0)
    if not slope or relation == "!=":
        return []
    varying, constant = split_constant(excess)
    end = Apply("/", (Apply("neg", (constant,)), substituted(varying, {variable.name: Number(1.0)})))
    if constant_of(end) is None or not isfinite(constant_value(end)):
        return []
    relations = ("<=", ">=") if relation == "=" else (relation if slope > 0 else MIRRORED[relation],)
    return [Compare(((variable,), (end,)), (each,)) for each in relations]


def step_of(node: Node, integers: Collection[str]) -> Fraction | None:
    """A number of which each of the formula's values is a whole multiple, if one can be seen."""
    match node:
        case Variable(name):
            return Fraction(1) if name in integers else None
        case Apply(name) if name in STEPS:
            return Fraction(1)
        case Apply("^", (base, Number(exponent))) if exponent in range(1, 65):
            return (step := step_of(base, integers)) and step ** int(exponent)
        case Apply("/", (top, bottom)) if divisor := ratio_of(bottom):
            return (step := step_of(top, integers)) and step / abs(divisor)
        case Apply("+" | "*" | "neg" | "abs" | "min" | "max" | "mod" | "if" as name, arguments):
            parts = arguments[1:] if name == "if" else arguments
            steps = [step for each in parts if (step := step_of(each, integers)) is not None]
            if len(steps) < len(parts):
                return None
            return prod(steps, start=Fraction(1)) if name == "*" else common_step(steps)
    return ratio_of(node) if isinstance(node, Number) else None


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
