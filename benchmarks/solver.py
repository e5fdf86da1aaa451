"""`solve` beside SciPy's differential evolution, on every case in tests/cases that has an optimum."""

import time
import tomllib
import warnings
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from scipy.optimize import NonlinearConstraint, differential_evolution

from benchmarks.tables import figure, table
from explorer import Problem, solve
from explorer.compare.pointwise import replayed
from explorer.problem.logic import difference, sides
from explorer.problem.model import compiled
from explorer.problem.program import Program
from explorer.problem.tree import Apply, Compare, Node

CASES = Path(__file__).parents[1] / "tests" / "cases"
UNCLOSABLE = Problem(maximize="sin(1000xy)^2 + cos(1000xy)^2 + z - z", subject_to="-3 <= x, y, z <= 3")
EQUALITY_BAND = 1e-7  # within which differential evolution may meet an equality


def _excess(condition: Node) -> Node:
    if isinstance(condition, Compare):
        left, relation, right = sides(condition)
        gap = difference(right, left) if ">" in relation else difference(left, right)
        return Apply("abs", (gap,)) if relation == "=" else gap
    assert isinstance(condition, Apply)
    return Apply("max" if condition.name == "and" else "min", tuple(map(_excess, condition.args)))


def _evolved(problem: Problem, near: list[float], polish: bool = True) -> float | None:
    """With SciPy's defaults. An open side is closed at a few times the optimum's distance."""
    model, reach = compiled(problem), 3 * np.abs(near) + 0.1 * max(map(abs, near)) + 1
    lows, highs = np.transpose(model.bounds.stated)
    box = (
        np.where(np.isfinite(lows), lows, near - reach),
        np.where(np.isfinite(highs), highs, near + 2 * reach),
    )
    f = replayed(Program(model.objective, model.variables))
    constraints = []
    for condition in model.bounds.remaining:
        excess = replayed(Program(_excess(condition), model.variables))
        band = EQUALITY_BAND * (isinstance(condition, Compare) and condition.relations == ("=",))
        constraints.append(NonlinearConstraint(lambda x, g=excess: g(x.tolist()), -np.inf, band))
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = differential_evolution(
            lambda x: np.nan_to_num(-model.sign * f(x.tolist()), nan=np.inf),
            list(zip(*box, strict=True)),
            constraints=constraints,
            integrality=model.integers,
            rng=0,
            polish=polish,
        )
    return None if result.get("maxcv", 0) > EQUALITY_BAND else -model.sign * result.fun


def _rival(problem: Problem, near: list[float]) -> tuple[float, float | None]:
    try:
        return _timed(_evolved, problem, near)
    except ValueError:  # its polish met a point where f is undefined
        return _timed(_evolved, problem, near, False)


def _timed(work: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    began = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - began, result


def measure(quick: bool) -> None:
    rows = []
    for name in ("optima", "textbook", "published"):
        cases = tomllib.loads((CASES / f"{name}.toml").read_text("utf-8"))["case"]
        results = []
        for case in [each for each in cases if "value" in each][:: 6 if quick else 1]:
            problem, slack = Problem(**case["problem"]), 1e-6 * max(1, abs(case["value"]))
            (ours, solution), (theirs, value) = (
                _timed(solve, problem),
                _rival(problem, case["near"]),
            )
            right = [
                each is not None and abs(each - case["value"]) <= slack for each in (solution.value, value)
            ]
            results.append((ours, theirs, theirs / ours, *right, solution.status == "proven"))
        ours, theirs, ratios, *counts = zip(*results, strict=True)
        medians = [figure(1000 * median(ours)), figure(1000 * median(theirs)), figure(median(ratios))]
        rows.append([f"`{name}.toml`", str(len(results)), *medians, *(str(sum(each)) for each in counts)])
    table(
        [
            "Cases",
            "Count",
            "`solve`, ms",
            "SciPy, ms",
            "Median ratio",
            "`solve` right",
            "SciPy right",
            "Proven",
        ],
        rows,
    )
    print(f"A formula that cannot be closed stops after {_timed(solve, UNCLOSABLE)[0]:.1f} s.\n")
