"""Moving a linear constraint, as by dragging its line."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import isfinite

from explorer.problem.errors import ProblemError, collected_warnings
from explorer.problem.logic import difference, sides
from explorer.problem.model import Problem, compiled, named_constraints, with_values
from explorer.problem.reading import Constraint
from explorer.problem.text import digits, to_text
from explorer.problem.tree import Compare, Node, Variable, signed_number, walk
from explorer.scene.boundaries import constant_of, with_constant
from explorer.scene.conditions import conditions_of
from explorer.solver.linear import NotLinear, linear_form

NUMBER = re.compile(r"(?:[-−] *)?(?<![\w.^])((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)")


def moved(problem: Problem, index: int, value: float) -> Problem:
    """Only the one number changes in its text, unless other conditions share it, as in x, y <= 5."""
    model, conditions = compiled(problem), conditions_of(compiled(problem))
    if not (0 <= index < len(conditions) and isinstance(conditions[index].node, Compare) and isfinite(value)):
        raise ProblemError("That constraint cannot be moved.")
    wanted = [node for node, _ in conditions]
    old, wanted[index] = constant_of(wanted[index]), with_constant(wanted[index], signed_number(value))
    if limit := _parameter_limit(problem, conditions[index].constraint, old):
        return with_values(problem, {limit: value})
    # What described the problem may no longer be true of it.
    kept = {"description": "", "title": problem.title and f"{problem.title.removesuffix(', moved')}, moved"}
    with collected_warnings():
        for constraints in _respelled(named_constraints(problem), old, value):
            with suppress(ProblemError):
                candidate = problem.replace(subject_to=constraints, **kept)
                found = [node for node, _ in conditions_of(compiled(candidate))]
                same = candidate.variables == model.variables and len(found) == len(wanted)
                if same and all(
                    _equivalent(*pair, model.variables) for pair in zip(found, wanted, strict=True)
                ):
                    return candidate
        texts: list[str] = []
        for n, (constraint, name) in enumerate(
            zip(model.reading.constraints, model.constraint_names, strict=True)
        ):
            parts = [node for node, each in zip(wanted, conditions, strict=True) if each.constraint == n]
            written = parts if n == conditions[index].constraint else [constraint]
            texts += (Constraint(to_text(tree), (), name).named for tree in written)
        functions = [each for each in problem.subject_to if callable(each)]
        changed = problem.replace(subject_to=[*texts, *functions], integer=problem.integer, **kept)
        return changed if changed.variables == model.variables else changed.replace(variables=model.variables)


def _parameter_limit(problem: Problem, constraint: int, value: float) -> str | None:
    """The m of p x + q y <= m, if it has a slider and nothing else uses it."""
    model = compiled(problem)
    reading, definitions = model.reading, [each.tree for each in model.reading.definitions.values()]
    match reading.constraints[constraint]:
        case Compare(((_,), (Variable(name),))) if (
            name in model.settable and problem.parameters[name] == value
        ):
            trees = [tree for tree in (reading.objective, *reading.constraints, *definitions) if tree]
            return name if sum(node == Variable(name) for tree in trees for node in walk(tree)) == 1 else None
    return None


def _respelled(constraints: Sequence[object], old: float, new: float) -> Iterator[list[object]]:
    """The constraints with `new` in each place in turn where `old` may stand."""
    for n, text in enumerate(constraints):
        for found in NUMBER.finditer(text) if isinstance(text, str) else ():
            if float(found[1]) == abs(old):
                start, number = (found.start(1), abs(new)) if old * new > 0 else (found.start(), new)
                changed = f"{found.string[:start]}{digits(number + 0.0)}{found.string[found.end() :]}"
                yield [*constraints[:n], changed, *constraints[n + 1 :]]


def _equivalent(first: Node, second: Node, variables: tuple[str, ...]) -> bool:
    if isinstance(first, Compare) and isinstance(second, Compare) and first.relations == second.relations:
        with suppress(NotLinear):
            one, other = (linear_form(difference(*sides(each)[::2]), variables) for each in (first, second))
            return one == other
    return first == second
