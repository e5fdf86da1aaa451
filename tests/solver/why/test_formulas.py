"""Ties and multipliers of problems that are not linear programmes. The cases are model-written."""

import random

import numpy as np
import pytest

from explorer import Problem, explain, load, solve
from explorer.problem.model import compiled
from explorer.solver.model import Model
from explorer.solver.why.multipliers import CUSP
from explorer.solver.why.optima import MOST_OPTIMA, optima_of
from explorer.solver.why.peaks import Gauge


def highest(f, *constraints, **more):
    return Problem(maximize=f, subject_to=constraints, **more)


def lowest(f, *constraints, **more):
    return Problem(minimize=f, subject_to=constraints, **more)


def quickly(problem):
    return optima_of(compiled(problem), solve(problem))


@pytest.mark.parametrize(
    ("problem", "count"),
    [
        (load("himmelblau"), 4),
        (load("rosenbrock"), 1),
        (highest("x y", "x^2 + y^2 <= 2"), 2),
        (highest("x y z", "x^2 + y^2 + z^2 = 3"), 4),
        (highest("sin(x)", "0 <= x <= 30"), 5),
        (highest("1e15 + x^2", "-1 <= x <= 1"), 2),
        (highest("1e-15 x^2", "-1e-15 <= x <= 1e-15"), 2),
        (highest("(x - 1)^2", "0.99 <= x <= 1.01"), 2),
        (lowest("(x^2 - 1)^2"), 2),
        (lowest("(x^2 - 1)^2 + 1e-10 x"), 1),
        (lowest("(x - 1)^2 (x - 1.001)^2", "-5 <= x <= 5"), 2),
        (lowest("x^4 + y^4 + 1"), 1),
        (lowest("abs(x - 1) + abs(y - 2)"), 1),
        (lowest("abs(x^2 - 4)"), 2),
        (lowest("2pi r^2 + 2pi r h", "pi r^2 h = 355", "r, h > 0"), 1),
        (lowest("pi r sqrt(r^2 + h^2)", "pi r^2 h/3 = 27", "r, h > 0"), 1),
        (lowest("1/r^2 - 1/r", "r > 0"), 1),
        (lowest("(x - y)^2", "x^2 + y^2 = 2"), 2),
        (highest("x + y", "x <= 1 or y <= 1", "0 <= x, y <= 3"), 2),
        (highest("x + y", "x + y <= 4", "x, y >= 0", integer=True), 5),
        (highest("2y - max(x, 2y)", "-2 <= x <= 2", "0 <= y <= 2", integer=True), 13),
        (highest("-x^3 - 2x^2", "x + y = -2", "x >= -2", "y >= 0"), 1),
        (lowest("2y + x^2 y^2", "-2 <= x, y <= 2"), 1),
        (highest("1e17 x + y", "0 <= x, y <= 3", integer=True), 1),
        (lowest("(x - 1/2)^2 + (y - 1/3)^2", integer=["x"]), 2),
    ],
    ids=repr,
)
def test_every_isolated_optimum_is_found(problem, count):
    found = quickly(problem)
    assert (len(found.points), found.unique, found.complete, found.shape) == (
        count,
        count == 1,
        True,
        "points",
    )
    assert [problem.f(*x) for x in found.points] == pytest.approx([solve(problem).value] * count)
    assert ("the only one" in found.sentence) == (count == 1)


@pytest.mark.parametrize(
    "problem",
    [
        highest("x^2 + y^2", "x^2 + y^2 <= 4"),
        lowest("(x - y)^2 + 3"),
        lowest("abs(x - 1) + abs(x - 3)"),
        lowest("x^2", "0 <= y <= 1"),
        highest("floor(x)", "0 <= x <= 2.5"),
        highest("x + y", "x + y <= 4.5", "0 <= x, y <= 4", "z = 1", integer=["z"]),
    ],
    ids=repr,
)
def test_a_continuum_is_sampled(problem):
    found = quickly(problem)
    assert (found.unique, found.shape) == (False, "samples") and "infinitely many" in found.sentence
    assert [problem.f(*x) for x in found.points] == pytest.approx([solve(problem).value] * len(found.points))


@pytest.mark.slow
@pytest.mark.parametrize(
    "problem",
    [
        lowest("x^4 - 8x^3 + 24x^2 - 32x + 20", "0 <= x <= 5"),
        highest("tanh(50x)", "0 <= x <= 2"),
        lowest("exp(-x^2)", "0 <= x <= 100"),
        lowest("cos(x) + x^2/2", "-1 <= x <= 1"),
        highest("x^2", "-1 <= x < 1"),
        highest("1e-15 x - 2e-30 x^2 + y", "1e-15 x + y = 2", "2e-30 x^2 >= 1e-15 x", "-2 <= y <= 2"),
    ],
    ids=repr,
)
def test_neither_rounding_nor_an_open_edge_makes_a_tie(problem):
    assert explain(problem).unique is not False


def test_a_long_list_is_capped_and_says_so():
    found = quickly(highest("sin(x)"))
    assert (len(found.points), found.shape, found.complete) == (MOST_OPTIMA, "points", False)
    assert f"{MOST_OPTIMA} points or more" in found.sentence


@pytest.mark.parametrize(
    ("problem", "prices"),
    [
        (highest("x y", "2x + 5y <= 100", "x, y >= 0"), [5, 0, 0]),
        (highest("1e-15 x y", "2x + 5y <= 100", "x, y >= 0"), [5e-15, 0, 0]),
        (highest("x y", "2x + 5e-15 y <= 100", "0 <= x <= 10", "y >= 0"), [2e15, 0, 12e15, 0]),
        (lowest("x^2 + y^2", "x + y >= 2"), [2]),
        (lowest("x^2 + y^2", "2 <= x + y"), [-2]),
        (lowest("x^2 + y^2", "x = 2 - y"), [2]),
        (lowest("x^2", "x >= 0"), [0]),
        (highest("x^2 + y^2", "x^2 + y^2 <= 4"), [1]),
        (highest("min(x, 2y)", "x + y <= 9", "x, y >= 0"), [2 / 3, 0, 0]),
        (highest("x + 2y", "abs(x) + abs(y) <= 1"), [2]),
        (highest("x + 2y", "x <= 1 or y <= 1", "x, y <= 3"), [1, 0, 0, 2]),
        (highest("x^2", "-1 <= x <= 1"), [None, None]),
        (highest("x y z", "0 <= x, y <= 1", "x + y <= 2", "0 <= z <= 3"), [0, 0, None, None, None, 0, 1]),
        (highest("x y", "x^2 + y^2 = 0"), [None]),
        (highest("x", "x^2 + y^2 <= 1", "y >= 1"), [None, None]),
        (highest("2y - 2x y", "x + y = -2", "x >= -2", "y >= 0"), [None, None, None]),
        (highest("x", "x^2 <= 0"), [None]),
        (highest("x", "y <= (1 - x)^3", "y >= 0"), [None, None]),
        (highest("x + y", "x^2 + y^2 <= 2", "x + y >= 2"), [None, None]),
        (highest("min(x, 1)", "x <= 1"), [None]),
        (highest("floor(x)", "x <= 2"), [None]),
    ],
    ids=repr,
)
def test_prices(problem, prices):
    rows = explain(problem).constraints
    assert [row.price for row in rows] == [each and pytest.approx(each, rel=1e-6, abs=0) for each in prices]
    assert all(row.sentence.startswith("no price: ") == (row.price is None) for row in rows)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_prices_agree_with_differences_of_the_optimum(seed):
    pick, step = random.Random(seed), 1e-4
    a, b, c, d, e = (pick.randint(-3, 3) for _ in range(5))
    f = f"({a})*x^2 + ({b})*x*y + ({c})*y + sin(x + ({d})*y)"
    lefts, limits = ["x^2 + 2y^2 <=", f"x + ({e})*y >=", "x <="], np.array([4.0, -1.0, 1.0])

    def problem(limits):
        constraints = [f"{left} {limit}" for left, limit in zip(lefts, limits, strict=True)]
        return (lowest if seed % 2 else highest)(f, *constraints)

    why = explain(problem(limits))
    for row, change in zip(why.constraints, step * np.eye(3), strict=True):
        below, above = (
            (solve(problem(limits + way * change)).value - why.solution.value) * way / step for way in (-1, 1)
        )
        if row.price is None:
            assert abs(below - above) > 5e-3
        else:
            assert (below, above) == pytest.approx((row.price, row.price), abs=5e-3)


def test_a_point_that_rounding_leaves_beside_a_cusp_has_no_multipliers():
    problem, x = compiled(lowest("x", "cos(3x) <= -1", "-2 <= x <= 1")), np.array([-np.pi / 3 - 3e-9])
    with np.errstate(all="ignore"):
        assert Gauge(Model(problem), x, np.array([[-2.0], [1.0]])).measured(x).multipliers == CUSP


def test_the_gradient_is_a_sum_of_the_binding_constraints_gradients():
    balance = explain(lowest("3x + 2y", "2x + y >= 10", "8 <= x + y", "x, y >= 0")).balance
    assert balance.gradient == pytest.approx((3, 2))
    assert balance.parts == {0: pytest.approx((2, 1)), 1: pytest.approx((1, 1))}


def test_a_point_that_was_only_found_is_not_explained_as_the_optimum():
    why = explain(highest(lambda x: -x * x, "1 <= x <= 4", lambda x: x < 3))
    assert (why.optima, why.unique, why.balance) == ([], None, None)
    assert [row.price for row in why.constraints] == [None] * 3


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("max x + y; 3x + 3y <= 8.9999999999; x, y >= 0; x, y integer", "would be 2.99999999997, at"),
        ("max x; 0 <= x <= 1; x != 1", "is for the point x = 0.99999"),
        ("max mod(x, 3); 0 <= x <= 10", "is for the point x = 2.99999"),
        ("max x + y; x + y < 4; x, y >= 0", "which is not in S"),
        ("max x + y; x + y <= 4", "is for the point x = 0, y = 4."),
        ("max x + y; x + y <= 4", "holds the line through (2, 2)"),
        ("max x; x <= 1; y >= 0", "holds the ray from (1, 0)"),
        (
            "max sin(x)",
            "−4.71239, 1.5708, 7.85398, 14.1372 and 18 more. Within S they repeat every 6.28319 in x.",
        ),
        ("max cos(x); x > 0", ": 6.28319, 12.5664, 18.8496,"),
        ("min sin(x)^2; x >= 1", ": 3.14159, 6.28319, 9.42478,"),
        ("min abs(x - 1) + abs(x - 3)", "infinitely many points, such as 1"),
        ("max x + y; x^2 + y^2 <= 1e-30", "adds 7.07107 × 10¹⁴"),
    ],
)
def test_the_words_do_not_mislead(text, words):
    assert words in " ".join(str(explain(Problem.parse(text))).split())


@pytest.mark.parametrize(
    "problem",
    [
        lowest("(x - 50)^2/(1 + x^4)", "x >= 0"),
        highest("(x^2 - 1)^2/(x^2 + 1)^2"),
        lowest("x^2 exp(-x^2) + y", "y >= 2"),
    ],
)
@pytest.mark.slow
def test_a_limit_far_out_ties_with_nothing(problem):
    assert len(explain(problem).optima) == 1


def test_a_gap_too_small_to_measure_is_not_called_zero():
    assert explain(lowest("cos(x)", "0 <= x <= 400", integer=True)).relaxation.gap != 0


@pytest.mark.parametrize(
    ("problem", "price"),
    [
        (highest("floor(x)", "x < 2"), None),
        (highest("if(x > 2, 5, -(x - 1)^2)", "x <= 2"), None),
        (highest("if(x > 3, 5, -(x - 1)^2)", "x <= 2"), 0),
        (highest("if(x > 3, 5, 2x)", "x <= 2"), 2),
    ],
)
def test_a_row_that_holds_back_a_jump_has_no_price(problem, price):
    assert explain(problem).constraints[0].price == price
