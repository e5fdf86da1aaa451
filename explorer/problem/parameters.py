"""Parameters: names that stand for numbers. The trees that are compiled hold the numbers."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import islice
from math import isfinite

from explorer.problem.errors import ProblemError
from explorer.problem.program import constant_value
from explorer.problem.text import digits
from explorer.problem.tree import Apply, Node, names_in, signed_number, substituted, walk

_SHORT_DECIMAL = 15  # characters
_SHORT_FORMULA = 20  # nodes


def evaluated(definitions: Mapping[str, Node]) -> tuple[dict[str, float], dict[str, Node]]:
    """Each parameter's value, and the constant that takes its place in a tree."""
    uses = {name: names_in(tree) for name, tree in definitions.items()}
    for name, used in uses.items():
        for other in sorted(used - definitions.keys()):
            message = f"The parameter {name} depends on {other}, which has no value. Give it one."
            raise ProblemError(message, "parameters")
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        circle = ", ".join(error.args[1][1:])
        message = f"These parameters are defined by one another: {circle}. Give one of them a number."
        raise ProblemError(message, "parameters") from None

    values: dict[str, float] = {}
    constants: dict[str, Node] = {}
    for name in order:
        tree = substituted(definitions[name], constants)
        values[name] = constant_value(tree)
        if not isfinite(values[name]):
            raise ProblemError(f"The parameter {name} is not a finite number.", "parameters")
        # 1/3 stays a fraction, so that x^a is still a cube root and the solver's arithmetic is exact.
        is_rounded = len(digits(values[name])) > _SHORT_DECIMAL and isinstance(tree, Apply)
        is_short = next(islice(walk(tree), _SHORT_FORMULA, None), None) is None
        constants[name] = tree if is_rounded and is_short else signed_number(values[name])
    return {name: values[name] for name in definitions}, constants


def definition_text(definition: float | str) -> str:
    return definition if isinstance(definition, str) else digits(definition)
