"""Conflicts, and the way out of an unbounded problem."""

import random

import numpy as np
import pytest

from explorer import Problem, explain, solve


def status(constraints, **more):
    return solve(Problem(maximize="0", subject_to=constraints, variables="x, y, z", **more)).status


@pytest.mark.parametrize("seed", range(8))
def test_nothing_can_be_left_out_of_a_conflict(seed):
    pick, constraints = random.Random(seed), []
    while status(constraints) != "infeasible":
        a, b, c, d = (pick.randint(-5, 5) or 1 for _ in range(4))
        constraints.append(f"({a})*x + ({b})*y + ({c})*z {pick.choice(['<=', '>=', '>', '='])} {d}")
    why = explain(Problem(maximize="x", subject_to=constraints))
    texts = [row.text for row in why.conflict]
    assert status(texts) == "infeasible" and all(row in why.constraints for row in why.conflict)
    assert all(status(texts[:n] + texts[n + 1 :]) == "proven" for n in range(len(texts)))


@pytest.mark.parametrize(
    ("constraints", "integer", "conflict"),
    [
        (["x^2 + y^2 <= 1", "y >= 0", "2 <= x <= 5"], False, ["x^2 + y^2 <= 1", "2 <= x"]),
        (["x <= 1 or x >= 5", "2 <= x, y <= 4"], False, ["x <= 1", "x >= 5", "2 <= x", "x <= 4"]),
        (["x + y <= 9", "2x = 2y + 1"], True, ["2*x = 2*y + 1"]),
        (["x > 1", "x > 1", "x <= 1"], False, ["x > 1", "x <= 1"]),
    ],
)
def test_conflicts(constraints, integer, conflict):
    why = explain(Problem(maximize="x", subject_to=constraints, integer=integer))
    assert [row.text for row in why.conflict] == conflict
    assert ("whole numbers" in why.outline.sentence) == integer


@pytest.mark.parametrize(
    "problem",
    [
        Problem(maximize="x + y", subject_to=["x - y <= 1", "x, y > 0"]),
        Problem(minimize="x", subject_to=["3x = 7y + 1"], integer=True),
        Problem(maximize="x y", subject_to=["y <= x", "y >= 1"]),
        Problem(maximize="log(x)", subject_to=["x <= 1 or x >= 2y", "y >= 1", "x >= 3"]),
    ],
    ids=repr,
)
def test_the_way_out_stays_in_s_and_improves(problem):
    x, direction = explain(problem).outline.way_out
    points = np.array(x)[:, None] + np.outer(direction, [0, 1, 2, 10, 1000])
    assert problem.contains(*points).all()
    assert (np.diff(problem.f(*points)) * (1 if problem.maximize else -1) > 0).all()


@pytest.mark.parametrize("constraints", [["y >= x^2"], ["y >= 1e-12 x^2"]])
def test_no_ray_is_claimed_where_the_way_out_curves(constraints):
    assert explain(Problem(maximize="x", subject_to=constraints)).outline.way_out is None
