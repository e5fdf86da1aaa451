"""A model as solvers hold it, and the trees and formulas that say the same."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import inf, isfinite

from explorer.problem import limits
from explorer.problem.errors import ProblemError, ProblemWarning, excerpt, warn
from explorer.problem.logic import joined
from explorer.problem.reading import Constraint, FormulaError, Reading
from explorer.problem.reading.grammar.names import declare, natural_order
from explorer.problem.reading.vocabulary import LONGEST_NAME
from explorer.problem.text import digits
from explorer.problem.tree import Apply, Compare, Node, Number, Variable, signed_number

#: The names of rows that can stand before a colon in a field.
_ROW_NAME = re.compile(
    r"(?!(?i:st|for|all|int|bin|free|real)$)[A-Za-z][A-Za-z0-9]{0,30}(?:_[A-Za-z][A-Za-z0-9]{0,20}){0,2}"
)
#: Names that a formula reads as themselves without being told.
_PLAIN_NAME = re.compile(r"[a-df-z]\d*|(?!.*[xyz]{2})[a-z]{4,}")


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
    name: str | None = None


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


def binary_and_bounded(name: str, low: float, high: float) -> ProblemWarning:
    message = f"{excerpt(name)} is called binary, but has other bounds too."
    message += f" It was taken to lie from {low:g} to {high:g}."
    return ProblemWarning(f"{message} Solvers differ, so keep only one of the two.")


def check_size(columns: int, terms: int) -> None:
    if columns > limits.VARIABLES:
        raise ProblemError(f"The model has too many variables. At most {limits.VARIABLES} fit.", "variables")
    if terms > limits.PROBLEM_LENGTH // 2:
        message = f"The model is too large. At most {limits.PROBLEM_LENGTH:,} characters of formulas fit."
        raise ProblemError(message, "constraints")


def as_reading(model: LinearModel) -> Reading:
    check_size(len(model.columns), sum(len(row.terms) + 1 for row in model.rows))
    if not model.columns:
        raise ProblemError("The model has no variable.", "objective")
    names = _usable(model.columns)
    terms = [(value, [names[name]]) for name, value in model.objective.items()]
    terms += [(value, [names[a], names[b]]) for (a, b), value in model.products.items()]
    objective_text, objective = _sum([*terms, (model.offset, [])])
    entries = []
    for row in model.rows:
        if (row.low, row.high) != (-inf, inf):
            text, tree = _sum((value, [names[name]]) for name, value in row.terms.items())
            label = row.name if _ROW_NAME.fullmatch(row.name or "") else None
            entries.append(_between(row.low, text, (tree,), row.high)._replace(name=label))
    alike = defaultdict(list)
    for name, column in model.columns.items():
        alike[column.low, column.high].append(names[name])
        if column.high < column.low == 0:
            message = f"{excerpt(name)} has a negative upper bound, and this format takes its lower one as 0."
            warn(ProblemWarning(f"{message} Give it a lower bound, or make it free."))
    for (low, high), group in alike.items():
        for listed in [group] if low < high else [[name] for name in group]:
            entries.append(_between(low, ", ".join(listed), tuple(map(Variable, listed)), high))
    lengths = [len(objective_text), *(len(entry.named) for entry in entries)]
    if sum(lengths) > limits.PROBLEM_LENGTH or max(lengths) > limits.FORMULA_LENGTH:
        check_size(0, limits.PROBLEM_LENGTH)
    variables = list(names.values())
    # A list of variables that says nothing is left out, so that an edit can add one.
    is_plain = variables == sorted(variables, key=natural_order) and all(low != high for low, high in alike)
    is_plain &= all(map(_PLAIN_NAME.fullmatch, variables)) and len({len(v) > 3 for v in variables}) == 1
    return Reading(
        objective,
        objective_text,
        tuple(entries),
        tuple(variables),
        is_declared=not is_plain,
        integers=tuple(names[name] for name, column in model.columns.items() if column.is_integer),
        free=frozenset(alike.get((-inf, inf), ())),
        sense=model.sense,
    )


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
        return bool(declare([*others, name]))
    except FormulaError:
        return False


def _sum(terms: Iterable[tuple[float, list[str]]]) -> tuple[str, Node]:
    """The formula and the tree. Each term is a coefficient, and the variables that it multiplies."""
    text, trees = "", list[Node]()
    for value, names in terms:
        term, factors = "*".join(names), list[Node](map(Variable, names))
        if len(set(names)) < len(names):
            term, factors = f"{names[0]}^2", [Apply("^", (factors[0], Number(2.0)))]
        if not isfinite(value):
            raise ProblemError(f"The coefficient of {term or 'the constant term'} is not a finite number.")
        if abs(value) != 1 or not names:
            term, factors = f"{digits(abs(value))} {term}".strip(), [Number(abs(value)), *factors]
        if value:
            text += f" {'-' if value < 0 else '+'} {term}"
            trees.append(Apply("neg", (joined("*", factors),)) if value < 0 else joined("*", factors))
    text = "-" + text[3:] if text.startswith(" -") else text[3:]
    return (text, joined("+", trees)) if trees else ("0", Number(0.0))


def _between(low: float, text: str, items: tuple[Node, ...], high: float) -> Constraint:
    if low == inf or high == -inf:
        raise ProblemError(f"{excerpt(text)} has an infinite bound on the wrong side, which nothing meets.")
    if (low, high) == (-inf, inf):
        return Constraint(f"{text} in R", ())
    if -inf < low != high < inf:
        tree = Compare(((signed_number(low),), items, (signed_number(high),)), ("<=", "<="))
        return Constraint(f"{digits(low + 0.0)} <= {text} <= {digits(high + 0.0)}", (tree,))
    sign, end = (">=", low) if high == inf else ("<=", high)
    sign = "=" if low == high else sign
    tree = Compare((items, (signed_number(end),)), (sign,))
    return Constraint(f"{text} {sign} {digits(end + 0.0)}", (tree,))
