"""`Problem`: what to maximise or minimise, and over which set S."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import numpy as np

from explorer.problem import arguments as given
from explorer.problem import formula
from explorer.problem.arguments import Formula, Optimum
from explorer.problem.bounds import read_bounds
from explorer.problem.compiled import CompiledProblem
from explorer.problem.errors import ProblemError, collected_warnings, excerpt, suggestion, warn
from explorer.problem.evaluator import compile_problem
from explorer.problem.options import checked_options
from explorer.problem.parameters import evaluated
from explorer.problem.tree import names_in, signed_number, substituted

_LABEL = re.compile(r"\s*(\w[\w ]*):(?!=)\s*(.+)$")


class Problem:
    """An immutable optimisation problem.

    Give `maximize` or `minimize`, and none, one or many constraints in `subject_to`. Each is a
    formula, or a Python function with one argument per variable; a constraint returns True or False.
    `integer` is True or the names of the integer variables. `variables` fixes their order.
    A domain among the constraints, such as "x_i >= 0 and integer", is written out, and moves to `integer`.

    `optimum` and `integer_optimum` (with every variable integer) state known answers, as a number or
    as `{"value": …, "at": […]}`. `search` holds options for `explorer.search` to use where its caller
    gives none. `vectorized=True` promises that the Python functions work on 1-D arrays, point by point.
    """

    maximize: Formula | None
    minimize: Formula | None
    subject_to: tuple[Formula, ...]
    integer: bool | tuple[str, ...]
    variables: tuple[str, ...]
    parameters: Mapping[str, float]
    title: str
    description: str
    optimum: Optimum | None
    integer_optimum: Optimum | None
    search: Mapping[str, Any]
    vectorized: bool

    _compiled: CompiledProblem
    _definitions: dict[str, float | str]
    _names: dict[str, str]

    def __init__(
        self,
        *,
        maximize: Formula | float | None = None,
        minimize: Formula | float | None = None,
        subject_to: Formula | Iterable[Formula] | None = (),
        integer: bool | str | Iterable[str] | None = False,
        variables: str | Iterable[str] | None = None,
        parameters: Mapping[str, float | str] | None = None,
        title: str = "",
        description: str = "",
        optimum: Optimum | Mapping[str, object] | float | None = None,
        integer_optimum: Optimum | Mapping[str, object] | float | None = None,
        search: Mapping[str, object] | None = None,
        vectorized: bool = False,
    ) -> None:
        objective, constraints = given.objective(maximize, minimize), given.constraints(subject_to)
        declared = None if variables is None else given.names(variables, "variables")
        table = given.parameter_table(parameters)
        labels = [_LABEL.match(each) if isinstance(each, str) else None for each in constraints]
        bare = [found[2] if found else each for found, each in zip(labels, constraints, strict=True)]
        named = {found[2]: found[1] for found in labels if found}
        known = declared
        if table and declared is None:
            texts = [each for each in bare if isinstance(each, str)]
            with_all = given.formulas(objective, (*texts, *(f"{name} in R" for name in table)), None)
            known = with_all.reading.variables
        known = None if known is None else (*(name for name in known if name not in table), *table)
        objective, constraints, reading, stated = given.formulas(objective, tuple(bare), known)
        tree_names = (
            [
                named.get(each)
                for each in constraints
                if isinstance(each, str)
                for _ in formula.read(None, [each], reading.variables).constraints
            ]
            if named
            else [None] * len(reading.constraints)
        )
        definitions = {
            name: formula.read(text, [], list(table)).objective
            if isinstance(text, str)
            else signed_number(text)
            for name, text in table.items()
        }
        values, constants = evaluated({name: tree for name, tree in definitions.items() if tree})
        names = tuple(name for name in reading.variables if name not in table)
        reading = replace(
            reading,
            variables=names,
            objective=reading.objective and substituted(reading.objective, constants),
            constraints=tuple(substituted(each, constants) for each in reading.constraints),
        )
        if not isinstance(search, Mapping | None):
            raise ProblemError(f"search must be a table of options, not {excerpt(search)}.", "search")
        bounds = read_bounds(reading.constraints, names)
        vars(self).update(
            maximize=None if maximize is None else objective,
            minimize=None if minimize is None else objective,
            subject_to=constraints,
            integer=given.integer(integer, names, stated),
            variables=names,
            parameters=MappingProxyType(values),
            _definitions=table,
            _names=named,
            title=given.text(title, "title"),
            description=given.text(description, "description"),
            optimum=given.optimum(optimum, len(names), "optimum"),
            integer_optimum=given.optimum(integer_optimum, len(names), "integer_optimum"),
            search=MappingProxyType(checked_options(search or {})),
            vectorized=given.flag(vectorized, "vectorized"),
        )
        whole = self.integer
        integers = tuple(whole if isinstance(whole, bool) else name in whole for name in names)
        vars(self)["_compiled"] = CompiledProblem(
            variables=names,
            declared=declared is not None,
            integers=integers,
            sign=1 if minimize is None else -1,
            objective=reading.objective,
            constraints=reading.constraints,
            bounds=bounds,
            code=compile_problem(objective, constraints, reading, bounds, bool(vectorized)),
            stated_optimum=self.integer_optimum if all(integers) else None if any(integers) else self.optimum,
            constraint_names=tuple(tree_names),
            settable=tuple(name for name, tree in definitions.items() if tree and not names_in(tree)),
            free=reading.free,
            warnings=reading.warnings,
        )
        for warning in reading.warnings:
            warn(warning)

    @classmethod
    def parse(cls, text: str) -> Problem:
        """The problem that `text` states whole, as in "max 5x + 8y s.t. x + y <= 6, x, y >= 0".

        It may be plain text or LaTeX, or the text of a problem file or of an LP or MPS file.
        """
        from explorer.problem.formats.detection import parse

        return parse(text)

    def f(self, *x: Any) -> Any:
        """The paper's F: the objective at a point, or NaN where it is undefined. Arrays work too."""
        return self._compiled.f(*x)

    def contains(self, *x: Any) -> Any:
        """The paper's G: whether a point is in S, integrality included. Arrays work too."""
        return self._compiled.contains(*x)

    def replace(self, **changes: Any) -> Problem:
        """A copy with `changes`. A stated optimum is dropped if they make it another problem."""
        arguments = self._arguments()
        for name in changes.keys() - arguments.keys():
            raise ProblemError(f"A problem has no {excerpt(name)}.{suggestion(name, arguments)}")
        if changes.get("maximize") is not None or changes.get("minimize") is not None:
            arguments.update(maximize=None, minimize=None)
        if "parameters" in changes:
            changes["parameters"] = self._definitions | given.parameter_table(changes["parameters"])
            if changes["parameters"] != self._definitions:
                arguments.update(optimum=None, integer_optimum=None)
        if "subject_to" in changes:
            changes["subject_to"] = given.constraints(changes["subject_to"])
        if changes.get("variables") is not None:
            changes["variables"] = given.names(changes["variables"], "variables")
        if any(
            name in changes and np.any(changes[name] != getattr(self, name))
            for name in ("maximize", "minimize", "subject_to", "variables")
        ):
            arguments.update(optimum=None, integer_optimum=None)
        if "subject_to" in changes:
            changes["subject_to"] = self._named(changes["subject_to"])
        with collected_warnings() as found:
            problem = Problem(**arguments | changes)
        known = set(map(str, self._compiled.warnings))
        for warning in found:
            if str(warning) not in known:
                warn(warning)
        return problem

    @classmethod
    def from_scipy(
        cls,
        fun: Callable[..., Any],
        bounds: Any = None,
        constraints: Any = (),
        integrality: Any = None,
        **keywords: Any,
    ) -> Problem:
        """The problem of minimising `fun(vector, *args)`, stated as for `scipy.optimize.minimize`."""
        from explorer.problem.scipy_form import problem_arguments

        return cls(**problem_arguments(fun, bounds, constraints, integrality, **keywords))

    def _arguments(self) -> dict[str, Any]:
        """The arguments that would make this problem again."""
        public = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return public | {
            "variables": self.variables if self._compiled.declared else None,
            "subject_to": self._named(self.subject_to),
            "parameters": dict(self._definitions),
            "search": dict(self.search),
        }

    def _named(self, constraints: Iterable[Formula]) -> tuple[Formula, ...]:
        names = self._names
        return tuple(f"{names[c]}: {c}" if isinstance(c, str) and c in names else c for c in constraints)

    def _key(self) -> tuple[Any, ...]:
        return tuple(
            (
                self._arguments() | {"variables": self.variables, "search": frozenset(self.search.items())}
            ).values()
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(tuple(part for part in self._key() if isinstance(part, str | bool)))

    def __setattr__(self, name: str, value: Any = None) -> None:
        raise AttributeError(f"A problem is immutable; use problem.replace({name}=…).")

    __delattr__ = __setattr__

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self._arguments(),)

    def __repr__(self) -> str:
        shown = ("title", "maximize", "minimize", "subject_to", "integer", "variables")
        return f"Problem({', '.join(f'{n}={getattr(self, n)!r}' for n in shown if getattr(self, n))})"


def compiled(problem: Problem) -> CompiledProblem:
    """What the other layers work from. Anything but a `Problem` is refused."""
    if not isinstance(problem, Problem):
        raise ProblemError(f"Expected a Problem, not {excerpt(problem)}. explorer.load opens one by name.")
    return problem._compiled  # noqa: SLF001


def objective_of(problem: Problem) -> Formula:
    """The objective as it was given, whichever the sense."""
    objective = problem.maximize if problem.minimize is None else problem.minimize
    assert objective is not None
    return objective


def named_constraints(problem: Problem) -> tuple[Formula, ...]:
    """`subject_to` with each name before its formula, as the editor, a link and a file hold it."""
    return problem._named(problem.subject_to)  # noqa: SLF001


def definitions_of(problem: Problem) -> dict[str, float | str]:
    """Each parameter as it was given: a number, or a formula."""
    return dict(problem._definitions)  # noqa: SLF001


def with_values(problem: Problem, values: Mapping[str, float | str] | str) -> Problem:
    """`problem` with other values for its parameters. A name that is not one of them is refused."""
    table = given.parameter_table(values)
    for name in sorted(table.keys() - problem.parameters.keys()):
        known = ", ".join(problem.parameters)
        listed = f" Its parameters are {known}." if known else " It has none."
        raise ProblemError(f"The problem has no parameter {excerpt(name)}.{listed}", "parameters")
    return problem.replace(parameters=table)


def _rebuild(arguments: dict[str, Any]) -> Problem:
    with collected_warnings():  # they were given when it was first made
        return Problem(**arguments)
