"""`solve` beside SCIP, on the cases in tests/cases that have an optimum. It needs the `benchmark` extra."""

import operator
import time
import tomllib
from collections.abc import Callable
from functools import reduce
from math import log
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import pyscipopt

from benchmarks.tables import figure, table
from explorer import Problem, solve
from explorer.problem.logic import conjuncts, normal_form, sides
from explorer.problem.model import compiled
from explorer.problem.program import constant_value
from explorer.problem.tree import Apply, Compare, Node, Variable, names_in
from explorer.solver.solve import forget_solutions

CASES = Path(__file__).parents[1] / "tests" / "cases"
FILES = ("optima", "textbook", "published", "unseen")
UNCLOSABLE = Problem(maximize="sin(1000xy)^2 + cos(1000xy)^2 + z - z", subject_to="-3 <= x, y, z <= 3")
REPEATS, SECONDS = 3, 2  # the least of so many times counts; SCIP's limit, about as long as that of `solve`
OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": lambda *terms: pyscipopt.quicksum(terms) if all(map(_is_polynomial, terms)) else sum(terms),
    "*": lambda *factors: reduce(operator.mul, factors),
    "/": operator.truediv,
    "neg": operator.neg,
    "abs": abs,
    "max": lambda *parts: reduce(lambda a, b: (a + b + abs(a - b)) / 2, parts),
    "min": lambda *parts: reduce(lambda a, b: (a + b - abs(a - b)) / 2, parts),
    "^": lambda a, b: a**b if isinstance(b, float) else pyscipopt.exp(b * _logarithm(a)),
    "tan": lambda a: pyscipopt.sin(a) / pyscipopt.cos(a),
    **{name: getattr(pyscipopt, name) for name in ("exp", "log", "sqrt", "sin", "cos")},
}


class Result(NamedTuple):
    seconds: float
    value: float | None
    closed: bool


class Unsupported(Exception):
    """SCIP has no such function or condition."""


def _is_polynomial(term: Any) -> bool:
    return isinstance(term, float | pyscipopt.Expr)


def _logarithm(base: Any) -> Any:
    return log(base) if isinstance(base, float) else pyscipopt.log(base)


def _expression(node: Node, variables: dict[str, Any]) -> Any:
    if isinstance(node, Variable):
        return variables[node.name]
    if not names_in(node):
        return constant_value(node)
    if not isinstance(node, Apply) or node.name not in OPERATIONS:
        raise Unsupported
    return OPERATIONS[node.name](*(_expression(each, variables) for each in node.args))


def _scip_model(problem: Problem) -> Any:
    """With SCIP's defaults, but for our gap. A strict inequality is closed, since it has no other kind."""
    ours, model = compiled(problem), pyscipopt.Model()
    model.hideOutput()
    model.setParams({"limits/time": SECONDS, "limits/gap": 1e-6})
    variables = {
        name: model.addVar(name, "I" if whole else "C", *(end if abs(end) < 1e20 else None for end in ends))
        for name, whole, ends in zip(ours.variables, ours.integers, ours.bounds.stated, strict=True)
    }
    for condition in (part for each in ours.bounds.remaining for part in conjuncts(normal_form(each))):
        if not isinstance(condition, Compare) or condition.relations == ("!=",):
            raise Unsupported
        left, relation, right = sides(condition)
        excess = _expression(left, variables) - _expression(right, variables)
        model.addCons(excess <= 0 if "<" in relation else excess >= 0 if ">" in relation else excess == 0)
    objective = _expression(ours.objective, variables)
    if not isinstance(objective, float) and not (_is_polynomial(objective) and objective.degree() <= 1):
        level = model.addVar("objective", lb=None)
        model.addCons(ours.sign * (level - objective) <= 0)
        objective = level
    model.setObjective(objective, "maximize" if ours.sign > 0 else "minimize")
    return model


def _by_scip(problem: Problem) -> Result:
    """Only its search is timed, and not the making of its model."""
    model = _scip_model(problem)
    began = time.process_time()
    try:
        model.optimize()
    except Exception:  # PySCIPOpt has no narrower kind for a failure of its linear solver
        return Result(time.process_time() - began, None, False)
    seconds = time.process_time() - began
    return Result(
        seconds, model.getObjVal() if model.getNSols() else None, model.getStatus() in ("optimal", "gaplimit")
    )


def _by_solve(problem: Problem) -> Result:
    forget_solutions()
    began = time.process_time()
    solution = solve(problem)
    return Result(time.process_time() - began, solution.optimum, solution.status == "proven")


def _quickest(solver: Callable[[Problem], Result], problem: Problem) -> Result:
    first = solver(problem)
    others = [solver(problem) for _ in range(REPEATS - 1 if first.seconds < 0.2 else 0)]
    return min(first, *others, first, key=lambda result: result.seconds)


def compared(name: str, quick: bool = False) -> list[tuple[dict[str, Any], Result, Result]]:
    """Each case that SCIP can be given, with our result and its."""
    cases = [
        each for each in tomllib.loads((CASES / f"{name}.toml").read_text("utf-8"))["case"] if "value" in each
    ]
    results = []
    for case in cases[:: 6 if quick else 1]:
        problem = Problem(**case["problem"])
        try:
            results.append((case, _quickest(_by_solve, problem), _quickest(_by_scip, problem)))
        except Unsupported:
            continue
    return results


def is_right(case: dict[str, Any], result: Result) -> bool:
    """To five digits, or within 10⁻⁶ of a small optimum, which leaves room for SCIP's tolerances."""
    return result.value is not None and abs(result.value - case["value"]) <= max(
        1e-5 * abs(case["value"]), 1e-6
    )


def measure(quick: bool) -> None:
    rows = []
    for name in FILES:
        results = compared(name, quick)
        both = [
            (ours.seconds, theirs.seconds) for _, ours, theirs in results if ours.closed and theirs.closed
        ]
        counts = [
            sum(is_right(each[0], each[side]) and (each[side].closed or not closed) for each in results)
            for closed in (False, True)
            for side in (1, 2)
        ]
        times = [figure(1000 * median(each)) for each in zip(*both, strict=True)]
        ratio = figure(median(theirs / ours for ours, theirs in both))
        rows.append([f"`{name}.toml`", *map(str, (len(results), *counts)), *times, ratio])
    heads = ["`solve` right", "SCIP right", "`solve` closed", "SCIP closed", "`solve`, ms", "SCIP, ms"]
    table(["Cases", "Count", *heads, "Times sooner"], rows)
    print(f"A formula that cannot be closed stops after {_by_solve(UNCLOSABLE).seconds:.1f} s.\n")
