"""A model as solvers hold it, and the `Problem` that says the same in formulas."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import inf, isfinite

from explorer.problem import limits
from explorer.problem.errors import ProblemError, ProblemWarning, collected_warnings, excerpt, warn
from explorer.problem.formula import FormulaError, read
from explorer.problem.formula.declared import declare
from explorer.problem.formula.vocabulary import LONGEST_NAME
from explorer.problem.model import Problem, compiled
from explorer.problem.text import digits


@dataclass
class Column:
    low: float = 0.0
    high: float = inf
    is_integer: bool = False


@dataclass
class Row:
    terms: dict[str, float]
    low: float = -inf
    high: float = inf


@dataclass
class LinearModel:
    sense: str = "minimize"
    objective: dict[str, float] = field(default_factory=dict)
    offset: float = 0.0
    #: The objective's terms in two variables, or in one twice.
    products: dict[tuple[str, str], float] = field(default_factory=dict)
    columns: dict[str, Column] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)


def line_error(text: str, number: int, message: str) -> ProblemError:
    """`message`, with the line that it is about."""
    lines = text.split("\n")
    number = max(1, min(number, len(lines)))
    return ProblemError(f"Line {number}, {excerpt(lines[number - 1].strip())}: {message}")


def unsupported(what: str) -> str:
    return f"{what} are not supported, and leaving them out would change the problem."


def check_size(columns: int, terms: int) -> None:
    if columns > limits.VARIABLES:
        raise ProblemError(f"The model has too many variables. At most {limits.VARIABLES} fit.", "variables")
    if terms > limits.PROBLEM_LENGTH // 2:
        message = f"The model is too large. At most {limits.PROBLEM_LENGTH:,} characters of formulas fit."
        raise ProblemError(message, "constraints")


def as_problem(model: LinearModel) -> Problem:
    check_size(len(model.columns), sum(len(row.terms) + 1 for row in model.rows))
    if not model.columns:
        raise ProblemError("The model has no variable.", "objective")
    names = _usable(model.columns)
    terms = [(names[name], value) for name, value in model.objective.items()]
    for (a, b), value in model.products.items():
        terms.append((f"{names[a]}^2" if a == b else f"{names[a]}*{names[b]}", value))
    objective = _sum([*terms, ("", model.offset)])
    constraints = [
        _between(row.low, _sum((names[name], value) for name, value in row.terms.items()), row.high)
        for row in model.rows
        if (row.low, row.high) != (-inf, inf)
    ]
    alike = defaultdict(list)
    for name, column in model.columns.items():
        alike[column.low, column.high].append(names[name])
        if column.high < column.low == 0:
            message = f"{excerpt(name)} has a negative upper bound, and this format takes its lower one as 0."
            warn(ProblemWarning(f"{message} Give it a lower bound, or make it free."))
    for (low, high), group in alike.items():
        if low < high:
            constraints.append(_between(low, ", ".join(group), high))
        else:
            constraints += [_between(low, name, high) for name in group]
    integers = [names[name] for name, column in model.columns.items() if column.is_integer]
    variables = tuple(names.values())
    with collected_warnings():
        problem = Problem(
            maximize=objective if model.sense == "maximize" else None,
            minimize=objective if model.sense == "minimize" else None,
            subject_to=constraints,
            integer=len(integers) == len(variables) or integers,
            variables=variables,
        )
        return _undeclared(problem)


def _undeclared(problem: Problem) -> Problem:
    """`problem` without its list of variables if that says nothing, so that an edit can add one."""
    try:
        loose = problem.replace(variables=None)
    except ProblemError:
        return problem
    a, b = compiled(problem), compiled(loose)
    is_same = (a.variables, a.objective, a.constraints) == (b.variables, b.objective, b.constraints)
    return loose if is_same and not b.warnings else problem


def _usable(columns: Mapping[str, Column]) -> dict[str, str]:
    """Each name as formulas will spell it: unchanged, unless it is a function or holds an operator."""
    names: dict[str, str] = {}
    for name in columns:
        if _can_join(name, names.values()):
            names[name] = name
    for name in (name for name in columns if name not in names):
        letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        stem = re.sub(r"[\W_]+", "_", letters).strip("_")[: LONGEST_NAME - 8]
        stem = stem if stem[:1].isalpha() else "v" + stem
        choices = [stem, f"{stem}_var", *(f"v{number}" for number in range(1, limits.VARIABLES + 2))]
        names[name] = next(each for each in choices if _can_join(each, names.values()))
        message = f"{excerpt(name)} cannot name a variable in a formula, so it is called {names[name]}."
        warn(ProblemWarning(message, "variables"))
    return {name: names[name] for name in columns}


def _can_join(name: str, others: Iterable[str]) -> bool:
    try:
        declare([*others, name])
        return read(f"2 {name}", [], [name]).variables == (name,)
    except FormulaError:
        return False


def _sum(terms: Iterable[tuple[str, float]]) -> str:
    pieces = []
    for name, value in terms:
        if not isfinite(value):
            raise ProblemError(f"The coefficient of {name or 'the constant term'} is not a finite number.")
        if value:
            size = "" if abs(value) == 1 and name else digits(abs(value))
            pieces.append(f"{'-' if value < 0 else '+'} {size} {name}".replace("  ", " ").rstrip())
    text = " ".join(pieces).removeprefix("+ ")
    return "-" + text[2:] if text.startswith("-") else text or "0"


def _between(low: float, text: str, high: float) -> str:
    if low == inf or high == -inf:
        raise ProblemError(f"{excerpt(text)} has an infinite bound on the wrong side, which nothing meets.")
    if low == high:
        return f"{text} = {digits(low + 0.0)}"
    if low == -inf:
        return f"{text} in R" if high == inf else f"{text} <= {digits(high + 0.0)}"
    if high == inf:
        return f"{text} >= {digits(low + 0.0)}"
    return f"{digits(low + 0.0)} <= {text} <= {digits(high + 0.0)}"
