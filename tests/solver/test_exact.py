"""Linear and quadratic problems, against enumeration and against their own conditions of optimality."""

import json
import subprocess
import sys
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from explorer import Problem, solve
from explorer.solver import exact
from tests.solver.families import linear, names, quadratic

SEEDS = st.integers(0, 10**9)


def near_tight_knapsack(random, size):
    x = names(random.integers(4, 11))
    weights = random.integers(1, 10, len(x)) * size + random.integers(0, 4, len(x))
    gains = random.integers(1, 30, len(x)) * random.choice([1, size]) + random.integers(0, 3, len(x))
    limit = int(weights.sum()) // 2 // size * size + int(random.integers(0, 4))
    choices = np.array(list(product((0, 1), repeat=len(x))))
    constraints = [f"{linear(weights, x)} <= {limit}", f"0 <= {', '.join(x)} <= 1"]
    problem = Problem(maximize=linear(gains, x), subject_to=constraints, integer=True)
    return problem, (choices @ gains)[choices @ weights <= limit].max()


@settings(max_examples=60)
@given(SEEDS, st.sampled_from([10, 10**4, 10**6, 10**9, 10**13]), st.booleans())
def test_a_near_tight_row_hides_no_point(seed, size, highs_first):
    problem, best = near_tight_knapsack(np.random.default_rng(seed), size)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exact, "WORK_BEFORE_HIGHS", 0 if highs_first else exact.WORK_BEFORE_HIGHS)
        solution = solve(problem)
    assert (solution.status, solution.value, solution.bound) == ("proven", best, best)


@settings(max_examples=40)
@given(SEEDS)
def test_highs_agrees_with_branching_on_choices_and_mixed_variables(seed):
    random, x = np.random.default_rng(seed), names(5)
    rows = [f"{linear(random.integers(-5, 9, 5), x)} <= {random.integers(-5, 40)}" for _ in range(4)]
    constraints = [*rows[:2], f"{rows[2]} or {rows[3]}", "x1 in {0, 2, 5}", "0 <= x2, x3, x4, x5 <= 7.5"]
    gains, solutions = linear(random.integers(-5, 9, 5), x), []
    for work, order in ((0, 1), (10**9, -1)):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(exact, "WORK_BEFORE_HIGHS", work)
            solutions.append(solve(Problem(maximize=gains, subject_to=constraints[::order], integer=x[1:3])))
    assert len({(each.status, each.value) for each in solutions}) == 1
    assert solutions[0].status in ("proven", "infeasible")


@settings(max_examples=150)
@given(SEEDS)
def test_a_convex_quadratic_meets_its_tangent_plane(seed):
    random = np.random.default_rng(seed)
    x = names(random.integers(1, 6))
    factor, costs = random.integers(-2, 3, (random.integers(1, 5), len(x))), random.integers(-4, 5, len(x))
    rows, limits = random.integers(-2, 3, (random.integers(1, 7), len(x))), random.integers(-2, 6, 6)
    rows, limits = (
        np.vstack([rows, -rows[:1]]),
        np.append(limits[: len(rows)], random.integers(2) - limits[0]),
    )
    constraints = [f"{linear(row, x)} <= {limit}" for row, limit in zip(rows, limits, strict=True)]
    objective = f"{quadratic(factor.T @ factor, x)} + {linear(costs, x)}"
    solution = solve(Problem(minimize=objective, subject_to=constraints))
    if linprog(0 * costs, rows, limits, bounds=(None, None)).status == 2:
        assert solution.status == "infeasible"
    elif linprog(costs, rows, 0 * limits, factor, np.zeros(len(factor)), bounds=(-1, 1)).fun < -1e-9:
        assert solution.status == "unbounded"
    else:
        point = np.array(solution.x)
        slopes = 2 * factor.T @ factor @ point + costs
        steepest = linprog(slopes, rows, limits - rows @ point + 1e-11, bounds=(-1, 1))
        assert solution.status == "proven" and (rows @ point <= limits + 1e-9).all() and steepest.fun > -1e-7


@settings(max_examples=100)
@given(SEEDS)
def test_strict_rows_decide_whether_s_is_empty_and_the_optimum_attained(seed):
    random, x = np.random.default_rng(seed), names(4)
    rows = np.vstack([random.integers(-1, 2, (4, 4)), np.eye(4, dtype=int), -np.eye(4, dtype=int)])
    limits, strict = np.append(random.integers(-1, 2, 4), [1] * 4 + [0] * 4), random.random(12) < 0.25
    gains, signs = random.integers(-1, 2, 4), np.where(strict, "<", "<=")
    constraints = [f"{linear(row, x)} {n} {limit}" for row, n, limit in zip(rows, signs, limits, strict=True)]
    solution = solve(Problem(maximize=linear(gains, x), subject_to=constraints))

    def has_room(least):
        table = np.vstack([np.column_stack([rows, strict]), [*-gains, 0]])
        result = linprog([0, 0, 0, 0, -1], table, [*limits, -least], bounds=(-1, 1))
        return bool(result.success and -result.fun > 1e-6)

    assert solution.status == ("proven" if has_room(-9) else "infeasible")
    if solution.x:
        best = -linprog(-gains, rows, limits).fun
        assert (solution.optimum, solution.attained) == (pytest.approx(best), has_room(best))
        assert (rows @ solution.x < limits)[strict].all()


@pytest.mark.slow
def test_a_hard_integer_problem_uses_one_highs_and_prints_only_json():
    random, x = np.random.default_rng(0), names(30)
    rows = [f"--subject-to={linear(random.integers(10, 99, 30), x)} <= 700" for _ in range(4)]
    flags = ["solve", f"--maximize={linear(random.integers(50, 99, 30), x)}", *rows, "--integer"]
    flags += [f"--subject-to=0 <= {', '.join(x)} <= 1", "--format=json"]
    script = (
        "import sys\nfrom explorer.cli import main\n"
        f"main({flags}, standalone_mode=False)\n"
        "assert 'highspy' in sys.modules and 'scipy.optimize' not in sys.modules"
    )
    assert json.loads(subprocess.check_output([sys.executable, "-c", script]))["status"] == "proven"
