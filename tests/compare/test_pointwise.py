import numpy as np
import pytest

from explorer import Problem
from explorer.compare.slacks import Constraints
from explorer.problem.functions import FUNCTIONS

EDGES = [0.0, 1.0, -1.0, 0.2, 0.4, 2.0, 1e308, -1e-320, np.inf, np.nan]
POINTS = np.vstack([[(x, y) for x in EDGES for y in EDGES], np.random.default_rng(0).normal(0, 2, (100, 2))])
CONSTRAINTS = [
    "x + y <= 0.6",
    "x^2 + y^2 > 1 and x != y",
    "x < 0 or sqrt(x) < y",
    "not (log(x) > y or 0 < y < 1)",
    "x y = 2",
    lambda x, y: x < y,
]
OBJECTIVES = [
    "x/y - 1/(1/x)",
    "x^y + x^(1/3) + y^-2",
    "if(sqrt(x) > y, x^5, -|y|)",
    "min(x, log(y))",
    "root(x, 2) + root(y, 3)",
    "x",
    "3",
]
OBJECTIVES += [lambda x, y: x / y]
OBJECTIVES += [f"{name}(x) + y" for name in ("sin", "exp", "floor", "sign", "tanh") if name in FUNCTIONS]


@pytest.fixture(autouse=True)
def quiet():
    with np.errstate(all="ignore"):
        yield


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_f_on_floats_has_the_bits_of_f_on_arrays(objective):
    problem = Problem(maximize=objective, variables="x, y")
    found = [problem.f(x, y) for x, y in POINTS]
    np.testing.assert_array_equal(found, problem.f(*POINTS.T))


@pytest.mark.parametrize("integer", [False, ["y"]])
@pytest.mark.parametrize("constraint", CONSTRAINTS)
def test_membership_on_floats_is_membership_on_arrays(constraint, integer):
    problem = Problem(maximize="x + y", subject_to=[constraint, "x >= -1"], integer=integer)
    found = [problem.contains(x, y) for x, y in POINTS]
    assert found == problem.contains(*POINTS.T).tolist()


@pytest.mark.parametrize(
    ("constraint", "expected"),
    [("x + y <= 1", 4), ("xy = 7", 1), ("x^2 >= 9 or y^2 < 8", 1), ("not (xy > 4 and x + y > 1)", 2)],
)
def test_violation_is_the_distance_from_holding(constraint, expected):
    constraints, point = Constraints(Problem(maximize="x + y", subject_to=constraint)), np.array([2.0, 3.0])
    assert constraints.violation(point) == constraints.violations(point[None])[0] == expected
