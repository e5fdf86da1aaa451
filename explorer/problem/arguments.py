"""The arguments of `Problem`, each checked and put into one form."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import isfinite, isnan
from numbers import Real
from operator import itemgetter
from typing import Any

import numpy as np

from explorer.problem import limits
from explorer.problem.callables import optional_parameters, parameters
from explorer.problem.errors import ProblemError, excerpt, must_be, suggestion
from explorer.problem.reading import Reading, read

Formula = str | Callable[..., Any]
PARAMETER_COMMA = re.compile(r",(?=[^,=()]*+=)")
_DECIMAL = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?")
_NAME = re.compile(r"(?:\[[\w,.-]{1,64}\]|\([\w,.-]{1,64}\)|[^\s,])+")  # the comma of x[1,2] parts nothing


@dataclass(frozen=True)
class Optimum:
    """The supremum or infimum of f on S, which may be infinite, and a point that attains it if known."""

    value: float
    at: tuple[float, ...] | None = None


def _objective(arguments: Mapping[str, Any]) -> Formula:
    maximize, minimize = arguments.get("maximize"), arguments.get("minimize")
    if (maximize is None) == (minimize is None):
        raise ProblemError("Give exactly one of maximize and minimize.", "objective")
    value: Any = minimize if maximize is None else maximize
    if _is_number(value):
        return repr(float(value))
    if not isinstance(value, str) and not callable(value):
        raise must_be("The objective", "a formula or a function", value, "objective")
    return value


def listed(value: Any) -> tuple[Any, ...]:
    """None, one or many."""
    if isinstance(value, str | bytes | Mapping) or callable(value) or not isinstance(value, Iterable):
        return () if value is None else (value,)
    return tuple(value)


def constraints(value: Any) -> tuple[Formula, ...]:
    for each in (found := listed(value)):
        if not isinstance(each, str) and not callable(each):
            raise must_be("A constraint", "a formula or a function", each, "constraints")
    return found


def names(value: Any, field: str) -> tuple[str, ...]:
    """A list of names, or one text such as "x, y"."""
    if isinstance(value, str):
        return tuple(_NAME.findall(value))
    found = listed(value)
    if not all(isinstance(each, str) for each in found):
        raise ProblemError(f'{field} must name variables, as in ["x", "y"], not {excerpt(value)}.', field)
    return found


def formulas(
    arguments: Mapping[str, Any], settable: Collection[str] | None = None
) -> tuple[Reading, Formula, list[Formula]]:
    """The reading, and the objective and the constraints with their texts as it gives them.

    Unless the variables are declared, Python functions help to name them.
    """
    goal, conditions = _objective(arguments), constraints(arguments.get("subject_to"))
    declared = None if arguments.get("variables") is None else names(arguments["variables"], "variables")
    table = parameter_table(arguments.get("parameters"))
    functions = [each for each in (goal, *conditions) if callable(each) and declared is None]
    needed = max(map(parameters, functions), key=len, default=())
    if len(needed) > limits.VARIABLES:
        raise ProblemError(f"A problem can have at most {limits.VARIABLES} variables.", "variables")
    texts = {place: each for place, each in enumerate(conditions) if isinstance(each, str)}
    reading = read(None if callable(goal) else goal, list(texts.values()), declared, table, needed, settable)
    if functions:  # a function may use a name unseen, so the warnings fall
        reading = replace(reading, variables=_variables(reading, needed, functions), warnings=())

    places = [*texts, len(conditions)]
    placed: list[tuple[int, Formula]] = [(places[entry.origin], entry.text) for entry in reading.entries]
    placed += [(place, each) for place, each in enumerate(conditions) if callable(each)]
    reading = replace(reading, sense="maximize" if arguments.get("minimize") is None else "minimize")
    return reading, reading.objective_text or goal, [each for _, each in sorted(placed, key=itemgetter(0))]


def _variables(reading: Reading, needed: tuple[str, ...], functions: list[Any]) -> tuple[str, ...]:
    """Those of the formulas, unless the arguments that a function has `needed` say more."""
    found = set(reading.variables)
    if not found and not needed:
        needed = max(map(optional_parameters, functions), key=len)
        if len(needed) > 1:
            message = f"Every argument of the function has a default ({', '.join(needed)})."
            advice = f"Say which are the variables, as in variables=[{needed[0]!r}]."
            raise ProblemError(f"{message} {advice}", "variables")
    if not found or found < set(needed) or (reading.objective is None and found == set(needed)):
        return needed or ("x",)
    return reading.variables


def parameter_table(value: Any) -> dict[str, float | str]:
    """Each parameter's number or formula, from a table or a text such as "p=2,m=100"."""
    if isinstance(value, str):
        pairs = [each.partition("=") for each in PARAMETER_COMMA.split(value) if each.strip()]
        value = {name.strip(): text.strip() for name, _, text in pairs}
    if not isinstance(value, Mapping | None):
        raise must_be("parameters", 'a table such as {"p": 2}', value, "parameters")
    table: dict[str, float | str] = {}
    for name, given in (value or {}).items():
        if isinstance(given, str) and _DECIMAL.fullmatch(given.strip()):
            given = float(given)
        is_finite = _is_number(given) and isfinite(given)
        if not isinstance(name, str) or not (is_finite or (isinstance(given, str) and given.strip())):
            subject = f"The parameter {excerpt(name)}"
            raise must_be(subject, "a finite number or a formula", given, "parameters")
        table[name] = given if isinstance(given, str) else float(given)
    return table


def integer(value: Any, variables: Sequence[str], stated: Sequence[str] = ()) -> bool | tuple[str, ...]:
    """`stated` are the variables that the constraints call integers."""
    if value is None or isinstance(value, bool | np.bool_):
        if value or not stated:
            return bool(value)
        value = ()
    spellings = {name.replace("_", ""): name for name in variables} | {name: name for name in variables}
    chosen = set()
    for name in (*names(value, "integer"), *stated):
        found = spellings.get(name) or spellings.get(name.replace("_", ""))
        if found is None:
            hint = suggestion(name, variables) or f" The variables are {', '.join(variables)}."
            raise ProblemError(f"integer names {excerpt(name)}, which is not a variable.{hint}", "integer")
        chosen.add(found)
    if stated and len(chosen) == len(variables):
        return True
    return tuple(name for name in variables if name in chosen) or False


def flag(value: Any, field: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise must_be(field, "True or False", value, field)
    return bool(value)


def text(value: Any, field: str) -> str:
    if not isinstance(value, str):
        raise must_be(f"The {field}", "text", value, field)
    if len(value) > limits.TEXT_LENGTH:
        message = f"The {field} has {len(value):,} characters; {limits.TEXT_LENGTH:,} would fit."
        raise ProblemError(message, field)
    return value


def optimum(stated: Any, dimensions: int, field: str) -> Optimum | None:
    if stated is None:
        return None
    table = vars(stated) if isinstance(stated, Optimum) else stated
    table = table if isinstance(table, Mapping) else {"value": table}
    for key in table.keys() - {"value", "at"}:
        hint = suggestion(str(key), ["value", "at"])
        raise ProblemError(f"{field} has a value and an at, but no {excerpt(key)}.{hint}", field)
    value: Any = table.get("value")
    at = table.get("at")
    if not _is_number(value) or isnan(value):
        raise must_be(f"The value of {field}", "a number", value, field)
    if at is None:
        return Optimum(float(value))
    point = tuple(at) if isinstance(at, Iterable) else (at,)
    if len(point) != dimensions or not all(_is_number(each) and np.isfinite(float(each)) for each in point):
        raise must_be(field, f"at a list of {dimensions} numbers", at, field)
    return Optimum(float(value), tuple(map(float, point)))


def _is_number(value: Any) -> Any:
    too_large = isinstance(value, int) and value.bit_length() > 1023
    return isinstance(value, Real) and not isinstance(value, bool) and not too_large
