"""`Problem`: what to maximise or minimise, and over which set S."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import partial
from types import MappingProxyType
from typing import Any

import numpy as np

from explorer.problem import arguments as given
from explorer.problem.arguments import Formula, Optimum
from explorer.problem.bounds import read_bounds
from explorer.problem.callables import UserFunction
from explorer.problem.compiled import Code, CompiledProblem
from explorer.problem.errors import ProblemError, collected_warnings, excerpt, must_be, suggestion, warn
from explorer.problem.formats.detection import arguments_in
from explorer.problem.options import checked_options
from explorer.problem.parameters import evaluated
from explorer.problem.reading import Definition, Reading
from explorer.problem.reading.result import LEFT_OUT
from explorer.problem.tree import names_in, signed_number, substituted

#: The arguments that are read as formulas.
_FORMULAS = ("maximize", "minimize", "subject_to", "variables", "parameters")


class Problem:
    """An immutable optimisation problem.

    Give `maximize` or `minimize`, and none, one or many constraints in `subject_to`. Each is a
    formula, or a Python function with one argument per variable; a constraint returns True or False.
    `integer` is True or the names of the integer variables. `variables` fixes their order.
    A domain among the constraints, such as "x_i >= 0 and integer", is written out, and moves to `integer`.
    A constraint may start with its name, as in "wood: x + y <= 6". `parameters` gives names their numbers, or
    formulas in other parameters.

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
        arguments = {name: value for name, value in locals().items() if name != "self"}
        self._settle(*given.formulas(arguments), arguments)

    def _settle(
        self, reading: Reading, objective: Formula, constraints: Sequence[Formula], rest: Mapping[str, Any]
    ) -> None:
        """Takes the finished trees, and the arguments that are no formulas."""
        names, search = reading.variables, rest.get("search")
        if not names:
            raise ProblemError("The problem has no variable. Use one, such as x.", "objective")
        if not isinstance(search, Mapping | None):
            raise must_be("search", "a table of options", search, "search")
        values, constants = evaluated({name: each.tree for name, each in reading.definitions.items()})
        tree: Any = reading.objective and substituted(reading.objective, constants)
        trees = tuple(substituted(each, constants) for each in reading.constraints)
        vars(self).update(
            maximize=objective if reading.sense == "maximize" else None,
            minimize=objective if reading.sense == "minimize" else None,
            subject_to=tuple(constraints),
            integer=given.integer(rest.get("integer"), names, reading.integers),
            variables=names,
            parameters=MappingProxyType(values),
            title=given.text(rest.get("title", ""), "title"),
            description=given.text(rest.get("description", ""), "description"),
            optimum=given.optimum(rest.get("optimum"), len(names), "optimum"),
            integer_optimum=given.optimum(rest.get("integer_optimum"), len(names), "integer_optimum"),
            search=MappingProxyType(checked_options(search or {})),
            vectorized=given.flag(rest.get("vectorized", False), "vectorized"),
        )
        whole, bounds = self.integer, read_bounds(trees, names)
        integers = tuple(whole if isinstance(whole, bool) else name in whole for name in names)
        python = partial(UserFunction, variables=names, vectorized=self.vectorized)
        f = python(objective, field="objective") if callable(objective) else tree
        tests = [python(each, field="constraints") for each in constraints if callable(each)]
        vars(self)["_compiled"] = CompiledProblem(
            variables=names,
            declared=reading.is_declared,
            integers=integers,
            sign=1 if reading.sense == "maximize" else -1,
            objective=tree,
            constraints=trees,
            bounds=bounds,
            code=Code(names, f, bounds, tests),
            stated_optimum=self.integer_optimum if all(integers) else None if any(integers) else self.optimum,
            reading=dataclasses.replace(reading, integers=()),  # they have moved to `integer`
            constraint_names=tuple(entry.name for entry in reading.entries for _ in entry.trees),
            settable=tuple(name for name, each in reading.definitions.items() if not names_in(each.tree)),
            warnings=reading.warnings,
        )
        for warning in reading.warnings:
            warn(warning)

    @classmethod
    def parse(cls, text: str) -> Problem:
        """The problem that `text` states whole, as in "max 5x + 8y s.t. x + y <= 6, x, y >= 0".

        It may be plain text or LaTeX, or the text of a problem file or of an LP or MPS file.
        """
        if not isinstance(text, str):
            wanted = "A problem to parse is text, such as 'max x s.t. x <= 1'"
            raise ProblemError(f"{wanted}, not {excerpt(text)}.")
        return from_arguments(arguments_in(text, ".txt"))

    def f(self, *x: Any) -> Any:
        """The paper's F: the objective at a point, or NaN where it is undefined. Arrays work too."""
        return self._compiled.f(*x)

    def contains(self, *x: Any) -> Any:
        """The paper's G: whether a point is in S, integrality included. Arrays work too."""
        return self._compiled.contains(*x)

    def replace(self, **changes: Any) -> Problem:
        """A copy with `changes`. A stated optimum is dropped if they make it another problem.

        `parameters` changes only those that it names. A constraint whose text stays keeps its name.
        """
        arguments, reading = arguments_for(self), self._compiled.reading
        for name in changes.keys() - arguments.keys():
            raise ProblemError(f"A problem has no {excerpt(name)}.{suggestion(name, arguments)}")
        if changes.get("maximize") is not None or changes.get("minimize") is not None:
            arguments.update(maximize=None, minimize=None)
        if "subject_to" in changes:
            changes["subject_to"] = given.constraints(changes["subject_to"])
        if changes.get("variables") is not None:
            changes["variables"] = given.names(changes["variables"], "variables")
        values = given.parameter_table(changes.pop("parameters", None))
        values = {name: value for name, value in values.items() if value != arguments["parameters"].get(name)}
        formulas = changes.keys() & _FORMULAS
        if values or any(np.any(changes[name] != getattr(self, name)) for name in formulas):
            arguments.update(optimum=None, integer_optimum=None, parameters=arguments["parameters"] | values)
        arguments |= changes | {"subject_to": named_constraints(self, changes.get("subject_to"))}
        numbers = {n: Definition(v, signed_number(v)) for n, v in values.items() if isinstance(v, float)}
        problem = object.__new__(Problem)
        with collected_warnings() as found:
            if formulas or values.keys() - (numbers.keys() & self.parameters):
                problem._settle(*given.formulas(arguments), arguments)
            else:  # the trees stand
                reading = dataclasses.replace(reading, definitions={**reading.definitions, **numbers})
                problem._settle(reading, objective_of(self), self.subject_to, arguments)
        known = set(map(str, reading.warnings))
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

    def _key(self) -> tuple[Any, ...]:
        names = [entry.name for entry in self._compiled.reading.entries]
        own = {"variables": self.variables, "subject_to": (self.subject_to, names)}
        return tuple((arguments_for(self) | own).values())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(tuple(part for part in self._key() if isinstance(part, str | bool)))

    def __setattr__(self, name: str, value: Any = None) -> None:
        raise AttributeError(f"A problem is immutable; use problem.replace({name}=…).")

    __delattr__ = __setattr__

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (arguments_for(self),)

    def __repr__(self) -> str:
        shown = ("title", "maximize", "minimize", "subject_to", "integer", "variables")
        values = {name: getattr(self, name) for name in shown} | {"parameters": definitions_of(self)}
        return f"Problem({', '.join(f'{name}={value!r}' for name, value in values.items() if value)})"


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


def from_arguments(
    arguments: Mapping[str, Any] | Reading, settable: Collection[str] | None = None
) -> Problem:
    """The problem of a file's arguments or finished trees. `settable` is for the editor; see `Draft`."""
    problem = object.__new__(Problem)
    if isinstance(arguments, Reading):
        assert arguments.objective_text is not None
        problem._settle(arguments, arguments.objective_text, [each.text for each in arguments.entries], {})
    else:
        problem._settle(*given.formulas(arguments, settable), arguments)
    return problem


def arguments_for(problem: Problem) -> dict[str, Any]:
    """The arguments that would make `problem` again."""
    public = {name: value for name, value in vars(problem).items() if not name.startswith("_")}
    return public | {
        "subject_to": named_constraints(problem),
        "variables": problem.variables if compiled(problem).declared else None,
        "parameters": definitions_of(problem),
        "search": dict(problem.search),
    }


def named_constraints(problem: Problem, others: Sequence[Formula] | None = None) -> tuple[Formula, ...]:
    """`subject_to` as the editor, a link and a file hold it: with names, and words left out as comments.

    Or else `others`, each with the name that its text has in `problem`.
    """
    reading, constraints = compiled(problem).reading, problem.subject_to if others is None else others
    texts: dict[str, list[str]] = {}
    for entry in reading.entries:
        texts.setdefault(entry.text, []).append(entry.named)
    named = [texts[old].pop(0) if isinstance(old, str) and texts.get(old) else old for old in constraints]
    comments = [LEFT_OUT + quote for quote in reading.left_out]
    return (*named, *(comment for comment in comments if comment not in named))


def definitions_of(problem: Problem) -> dict[str, float | str]:
    """Each parameter as it was given: a number, or a formula."""
    return {name: each.given for name, each in compiled(problem).reading.definitions.items()}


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
