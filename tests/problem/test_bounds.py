"""The box read off the constraints."""

from itertools import product
from math import inf, nextafter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from explorer import Problem
from explorer.problem.model import compiled
from tests.engine import plain


def bounds(constraints, variables="x"):
    return compiled(Problem(maximize="0", subject_to=constraints, variables=variables)).bounds


@pytest.mark.parametrize(
    "text",
    [
        *(
            "-1 <= x <= 3",
            "3 >= x >= -1",
            "-1 < x < 3",
            "x >= -1, x <= 3",
            "x ≥ −1 and 3 ≥ x",
            "x in [-1, 3]",
        ),
        *("x > -1; x < 3; x < 5", "-3 <= -x <= 1", "-2 <= 2x <= 6", "0 <= x + 1 <= 4", "-1/2 <= x/2 <= 3/2"),
        *("|x - 1| <= 2", "2 >= abs(1 - x)", "max(x - 3, -1 - x) <= 0", "min(3 - x, x + 1) >= 0"),
        *("not (x < -1 or x > 3)", "not (|x - 1| > 2)", "-1 <= x <= 0 or 2 <= x <= 3", "x = -1 or x = 3"),
        *("cos(pi) <= x <= sqrt(9)", "2x - 3 <= x <= 2x + 1", "-1 <= x <= 3 or 9 <= x <= 8"),
    ],
)
def test_every_spelling_of_a_bound_is_read(text):
    found = bounds(text)
    assert found.stated == ((-1, 3),)
    assert found.clip[0] == pytest.approx((-1, 3), abs=1e-9)


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        ("x, y >= 0; x + y <= 6", [(0, 6), (0, 6)]),
        ("x, y >= 0; x + y <= 6; 5x + 9y <= 45", [(0, 6), (0, 5)]),
        ("x, y >= 0.2; x + y <= 0.6", [(0.2, 0.4), (0.2, 0.4)]),
        ("0 <= x <= y <= 2", [(0, 2), (0, 2)]),
        ("|x| + |y| <= 1", [(-1, 1), (-1, 1)]),
        ("y >= x; y >= -x; y <= 2", [(-2, 2), (0, 2)]),
        ("-1 <= x + y <= 1; -1 <= x - y <= 1", [(-1, 1), (-1, 1)]),
        ("x + y = 3; x, y >= 1", [(1, 2), (1, 2)]),
        ("x <= 1 or y <= 1", [(-inf, inf), (-inf, inf)]),
        ("not (0 <= x <= 1); y != 0", [(-inf, inf), (-inf, inf)]),
        ("|x| >= 1; x y <= 1; y >= 0", [(-inf, inf), (0, inf)]),
    ],
)
def test_linear_constraints_tighten_the_bounds(constraints, expected):
    assert list(bounds(constraints, "x, y").stated) == expected


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_the_box_of_a_small_polytope_is_the_one_that_linear_programming_finds(seed):
    rng = np.random.default_rng(seed)
    names = plain.NAMES[: 2 + seed % 2]
    rows = rng.integers(-9, 10, (rng.integers(2, 7), len(names))) / 10
    limits = rng.integers(0, 30, len(rows)) / 10
    if seed % 3 == 0:  # an equality, as two rows that cancel only up to rounding
        rows[1], limits[:2] = np.round(-3 * rows[0], 1), 0
    sides = [" + ".join(f"({a})*{name}" for a, name in zip(row, names, strict=True)) for row in rows]
    found = bounds([f"{side} <= {limit}" for side, limit in zip(sides, limits, strict=True)], names)
    for unit, stated, clip in zip(np.eye(len(names)), found.stated, found.clip, strict=True):
        for sign, end, wider in zip((1, -1), stated, clip, strict=True):
            best = linprog(sign * unit, rows, limits, bounds=(None, None))
            assert end == pytest.approx(sign * (best.fun if best.success else -inf), abs=1e-9)
            assert sign * wider <= sign * end


def test_a_budget_bounds_each_of_many_variables():
    names = [f"x{n}" for n in range(1, 65)]
    budget = " + ".join(f"{n}*x{n}" for n in range(1, 65))
    found = bounds([f"{', '.join(names)} >= 0", f"{budget} <= 64"], names)
    np.testing.assert_allclose(found.stated, [(0, 64 / n) for n in range(1, 65)], rtol=1e-14)


@pytest.mark.parametrize("relation", ["<", "<=", ">", ">="])
@pytest.mark.parametrize("edge", [0, 0.6, -7, 1e9, 1e-15])
def test_a_simple_bound_has_the_tolerance_of_a_comparison(relation, edge):
    simple, disguised = (Problem(maximize="x", subject_to=f"{x} {relation} {edge}") for x in ("x", "x^1"))
    assert not compiled(simple).bounds.remaining and compiled(disguised).bounds.remaining
    for steps in (-1.1, -0.9, 0, 0.9, 1.1):
        x = edge + steps * 1e-12 * max(1, abs(edge))
        assert simple.contains(x) == plain.in_s(simple, [x])
    [end] = [end for end in compiled(simple).bounds.clip[0] if abs(end) < inf]
    for x in (nextafter(end, -inf), end, nextafter(end, inf)):
        assert simple.contains(x) == disguised.contains(x)


def test_the_tolerance_adds_up_along_a_chain():
    names = [f"x{n}" for n in range(1, 31)]
    problem = Problem(
        maximize="x1",
        subject_to=["1e6 <= x1 <= 1e6", *map("x{1} <= x{0}".format, range(1, 30), range(2, 31))],
    )
    point = [1e6 + 0.9e-6 * n for n in range(len(names))]
    assert plain.in_s(problem, point) and problem.contains(*point)


LINEAR = plain.linear(plain.NAMES[:2])
SHAPES = [
    "{}",
    "{}",
    "abs({})",
    "abs({}) + abs({})",
    "max({}, {})",
    "min({}, {})",
    "-abs({}) + {}",
    "({})/(-3)",
]
SIDES = st.builds(str.format, st.sampled_from([*SHAPES, "sqrt({})"]), LINEAR, LINEAR)
AXIS = [-1e3, -10, -3, -2, -1, -0.6, -0.3, 0, 0.1, 0.2, 0.5, 1, 1.5, 2, 3, 6, 30]


@settings(max_examples=100)
@given(st.lists(plain.conditions(SIDES | st.just("x1"), plain.NUMBERS | LINEAR), min_size=1, max_size=4))
def test_the_box_loses_no_point_of_s(constraints):
    problem = Problem(maximize="0", subject_to=constraints, variables=plain.NAMES[:2])
    corners = [[end for end in ends if abs(end) < inf] for ends in compiled(problem).bounds.stated]
    points = list(product(*[AXIS + ends for ends in corners]))
    assert problem.contains(*np.transpose(points)).tolist() == [bool(plain.in_s(problem, x)) for x in points]
