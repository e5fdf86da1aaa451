"""Solving an equality for a variable."""

import numpy as np
import pytest

from explorer import Problem, ProblemError, solve
from explorer.problem.model import compiled
from explorer.solver.why.elimination import eliminate, eliminations

CAN = Problem(
    minimize="2pi r^2 + 2pi r h",
    subject_to=["volume: pi r^2 h = V", "r > 0", "shelf: 0 < h <= 20"],
    parameters={"V": 355},
)


def test_the_can_keeps_its_optimum_bounds_names_and_parameter():
    first, second = eliminations(CAN)
    assert (first.formula, second.formula) == ("h = V/(π·r²)", "r = √(V/(π·h))")
    best = solve(first.problem)
    assert best.value == pytest.approx(solve(CAN).value)
    assert first.value(*best.x) == pytest.approx(2 * best.x[0])
    assert first.problem.contains(3) and not first.problem.contains(2)
    assert first.problem.replace(parameters={"V": 100}).contains(2)
    assert compiled(first.problem).constraint_names == (None, "shelf", "shelf")


@pytest.mark.parametrize(
    ("constraints", "solvable"),
    [
        (["2x + y = 10"], "xy"),
        (["x y = 4"], "xy"),
        (["x y = 0"], ""),
        (["x y = 0", "x >= 1"], "y"),
        (["x y = x"], ""),
        (["x y + x + y = 5"], "xy"),
        (["x^2 + y^2 = 4"], ""),
        (["x^2 + y^2 = 4", "y >= 0"], "y"),
        (["x^3 + sqrt(y) = 1"], "xy"),
        (["x/y = 2"], "xy"),
        (["y/x = 2", "x != 1"], "xy"),
        (["1/x + 1/y = 1"], "xy"),
        (["e^x + log(y) = 2"], "xy"),
        (["x^0.25 y^0.5 = 2", "x, y >= 0"], "xy"),
        (["sin(x) = y"], "y"),
        (["x + y = x + 1"], "y"),
        (["x = y or x = 1"], ""),
    ],
)
@pytest.mark.parametrize("f", ["x", "y"])
def test_no_point_is_lost_or_gained(constraints, solvable, f):
    problem = Problem(maximize=f, subject_to=constraints, variables="x, y")
    found, grid = eliminations(problem), np.arange(-24, 25) / 4
    assert sorted(each.variable for each in found) == list(solvable)
    for each in found:
        order = slice(None, None, 1 if each.variable == "y" else -1)
        kept = each.problem.contains(grid) & np.isfinite(each.problem.f(grid))
        assert kept.any() and problem.contains(*(grid[kept], each.value(grid[kept]))[order]).all()
        others, values = np.meshgrid(grid, grid)
        inside = problem.contains(*(others, values)[order])
        assert each.problem.contains(others[inside]).all()
        assert each.value(others[inside]) == pytest.approx(values[inside])


def test_an_integer_variable_is_not_solved_for():
    problem = Problem(maximize="x y", subject_to=["2x + 3y = 12"], integer=["x"])
    [only] = eliminations(problem)
    assert (only.variable, compiled(only.problem).integers) == ("y", (True,))
    with pytest.raises(ProblemError, match="solved for"):
        eliminate(problem, "x")


def test_a_parameter_of_zero_is_no_divisor():
    problem = Problem(maximize="x y", subject_to=["p x + y = 1"], parameters={"p": 0})
    assert [each.variable for each in eliminations(problem)] == ["y"]


def test_a_box_for_the_lattice_does_not_outlive_its_variable():
    problem = Problem(maximize="x y", subject_to=["x + y = 4"], search={"fit": [[0, 4], [0, 4]], "blocks": 5})
    first = eliminations(problem)[0]
    assert (first.formula, dict(first.problem.search)) == ("y = 4 − x", {"blocks": 5})
