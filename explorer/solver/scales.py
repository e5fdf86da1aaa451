"""A problem's own scales: the natural size of each variable and of f, and the period of a variable."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain
from math import isfinite, log10, pi
from typing import NamedTuple

import numpy as np

from explorer.problem.compiled import CompiledProblem
from explorer.problem.operators import Array
from explorer.problem.tree import Apply, Compare, Node, Variable, names_in
from explorer.solver.graph import POWERS, Graph
from explorer.solver.linear import NotLinear, as_form, common_step
from explorer.solver.primitives import LOGARITHMS

ALIKE = ("+", "-", "min", "max", "hypot", "if", "mod")  # operations whose arguments have one unit
ROOTS = {"sqrt": 1 / 2, "cbrt": 1 / 3, "neg": 1, "abs": 1, "u log u": 1}
MONOMIAL = ("variable", "constant", "*", "/", "neg", "sqrt", *POWERS)
SIZELESS = (*LOGARITHMS, "sign")  # their arguments may be of any size
WEAK = 0.05  # the say of a bound, which may be a mere guard such as x ≥ 10⁻⁶
HALF_TURNS = {"sin": 2, "cos": 2, "sec": 2, "csc": 2, "tan": 1, "cot": 1}  # in a period


class Scales(NamedTuple):
    units: Array
    typical: float
    #: For each vertex that is a product of powers, log₁₀ of its size as a linear form in the variables'.
    monomials: dict[int, Array]


def scales_of(
    graph: Graph, order: Sequence[int], score: int, ends: Sequence[tuple[int, float]], dimensions: int
) -> Scales:
    """The powers of ten, for each variable, that best even out the terms of every sum; and the score's size.

    It is least squares on the logarithms, so multiplying a variable by 10¹⁵ divides its unit by that.
    """
    *axes, constant = np.eye(dimensions + 1)
    sizes: dict[int, Array] = {}  # such a form for every vertex, which for most is only a guess
    guessed: set[int] = set()
    equations = [WEAK * (axes[index] - log10(abs(end)) * constant) for index, end in ends if end]
    for number in order:
        name, arguments, parameter, _ = graph.vertices[number]
        known = [sizes[each] for each in arguments if each in sizes]
        if guessed.intersection(arguments) or name not in MONOMIAL:
            guessed.add(number)
        if name == "variable":
            sizes[number] = axes[parameter]
        elif name == "constant" and parameter and isfinite(parameter):
            sizes[number] = log10(abs(parameter)) * constant
        elif not known or (name in ("*", "/") and len(known) < 2):
            guessed.add(number)
        elif name in ALIKE:
            equations.append(_weighted(known[0] - known[-1]))
            sizes[number] = (known[0] + known[-1]) / 2
        elif name in ("*", "/"):
            sizes[number] = known[0] + known[1] if name == "*" else known[0] - known[1]
        elif name in POWERS or name in ROOTS:
            sizes[number] = known[0] * ROOTS.get(name, parameter)
        else:
            equations += [WEAK**2 * each if name in SIZELESS else _weighted(each) for each in known]
            sizes[number] = 0 * constant
    table = np.reshape(equations, (-1, dimensions + 1))
    # The search starts at about one unit, so a product of three must not overflow there.
    powers = np.clip(np.linalg.lstsq(table[:, :-1], -table[:, -1], 1e-9)[0], -250, 100)
    typical = sizes[score] @ [*powers, 1] if score in sizes else 0.0
    monomials = {number: form for number, form in sizes.items() if number not in guessed}
    return Scales(10 ** np.rint(powers), 10 ** float(np.clip(typical, -300, 300)), monomials)


def _weighted(equation: Array) -> Array:
    """x − 3 tells the size of x far better than x⁴ + y² tells that of either."""
    powers = [abs(each) for each in equation[:-1].tolist() if abs(each) > 1e-9]
    return equation / (sum(powers) * len(powers) ** 2) if powers else 0 * equation


def period_of(problem: CompiledProblem, name: str) -> float | None:
    """A move of one variable that changes neither f nor any constraint but its bounds."""
    assert problem.objective is not None
    nodes = (problem.objective, *problem.bounds.remaining)
    try:
        rates = [abs(rate) for node in nodes for rate in _rates(problem, node, name) if rate]
    except NotLinear:
        rates = []
    if not rates:
        return None
    # Rates such as π/3 and π/4 have been rounded, and their ratio with them.
    ratios = [(rate / rates[0]).limit_denominator(1000) for rate in rates]
    if any(abs(ratio * rates[0] / rate - 1) > 1e-40 for ratio, rate in zip(ratios, rates, strict=True)):
        return None
    return pi / float(common_step(ratios) * rates[0])


def _rates(problem: CompiledProblem, node: Node, name: str) -> list[Fraction]:
    """For each wave in a variable, π over its period. Any other use of the variable raises `NotLinear`."""
    if node == Variable(name):
        raise NotLinear
    match node:
        case Apply(wave, (angle,)) if wave in HALF_TURNS and name in names_in(node):
            if slopes := as_form(angle, problem.variables):
                return [slopes[problem.variables.index(name)] / HALF_TURNS[wave]]
    parts = chain(*node.sides) if isinstance(node, Compare) else getattr(node, "args", ())
    return [rate for part in parts for rate in _rates(problem, part, name)]
