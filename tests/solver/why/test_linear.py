"""Linear problems, against differences of the optimum and against HiGHS."""

import random
from fractions import Fraction
from math import inf, isfinite

import highspy
import numpy as np
import pytest
from scipy.optimize import linprog

from explorer import Problem, explain

STEP = 1e-4  # no range of these problems is shorter, unless it is a point


def random_programme(seed, degenerate):
    """Sense, gains and rows (terms, relation, limit). Small numbers make degenerate corners common."""
    pick = random.Random(seed)
    count, size = pick.choice([2, 2, 3, 3, 5]), 2 if degenerate else 40
    inner = [pick.randint(0, 2) for _ in range(count)]
    rows = []
    for _ in range(pick.randint(2, 5)):
        terms = [pick.randint(-size // 2, size) or 1 for _ in inner]
        relation = pick.choice(["<=", "<=", "<=", ">=", ">=", "="])
        room = pick.randint(0 if degenerate else 1, size) * {"<=": 1, ">=": -1, "=": 0}[relation]
        rows.append((terms, relation, int(np.dot(terms, inner)) + room))
    rows += [(unit, ">=", 0) for unit in np.eye(count, dtype=int).tolist()] + [([1] * count, "<=", 9)]
    return pick.choice([1, -1]), [pick.randint(-size, size) for _ in inner], rows


def as_problem(sense, gains, rows):
    names = list("abcdf"[: len(gains)])

    def text(terms):
        return " + ".join(f"({term})*{name}" for term, name in zip(terms, names, strict=True))

    constraints = [f"{text(terms)} {relation} {limit}" for terms, relation, limit in rows]
    return Problem(
        **{"maximize" if sense > 0 else "minimize": text(gains)}, subject_to=constraints, variables=names
    )


def optimum(sense, gains, rows, changed=None, limit=None):
    rows = [
        (terms, relation, limit if n == changed else old) for n, (terms, relation, old) in enumerate(rows)
    ]
    sided = [(s * np.array(a), s * b) for a, r, b in rows for s in {"<=": [1], ">=": [-1], "=": [1, -1]}[r]]
    result = linprog(-sense * np.array(gains), *zip(*sided, strict=True), bounds=(None, None))
    return -sense * result.fun if result.status == 0 else np.nan


@pytest.mark.parametrize("degenerate", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_prices_and_ranges_agree_with_differences_of_the_optimum(seed, degenerate):
    data = sense, gains, rows = random_programme(seed, degenerate)
    why, best = explain(as_problem(*data)), optimum(*data)
    for n, (row, (*_, limit)) in enumerate(zip(why.constraints, rows, strict=True)):
        below, above = ((optimum(*data, n, limit + step) - best) / step for step in (-STEP, STEP))
        if row.price is None:
            assert not abs(below - above) < 1e-5
            continue
        assert (below, above) == pytest.approx((row.price, row.price), abs=1e-5)
        for end, way in zip(row.range, (-1, 1), strict=True):
            inside = end if isfinite(end) else way * 1e4
            assert optimum(*data, n, inside) == pytest.approx(best + row.price * (inside - limit), abs=1e-6)
            if isfinite(end):
                assert not abs(optimum(*data, n, end + way) - best - row.price * (end + way - limit)) < 1e-7
    for axis, (_, _, ends) in enumerate(why.coefficients):
        for end, way in zip(ends, (-1, 1), strict=True):
            for value, stays in [(end, True), (end + way, False)] if isfinite(end) else [(way * 1e4, True)]:
                changed = [*gains[:axis], value, *gains[axis + 1 :]]
                assert (abs(optimum(sense, changed, rows) - np.dot(changed, why.at)) < 1e-7) == stays

    level = [*rows, (gains, "=", best)]
    widths = [optimum(1, unit, level) - optimum(-1, unit, level) for unit in np.eye(len(gains))]
    assert why.unique == (max(widths) < 1e-6)
    assert np.ptp(why.optima, axis=0) == pytest.approx(widths, abs=1e-6)


def test_ranges_agree_with_highs():
    compared = 0
    for seed in range(100, 130):
        data = sense, gains, rows = random_programme(seed, degenerate=False)
        why = explain(as_problem(*data))
        if not why.unique or sum(row.binding for row in why.constraints) > len(gains):
            continue  # HiGHS's ranges are those of one basis among several
        highs = highspy.Highs()
        highs.silent()
        for gain in gains:
            highs.addCol(gain, -inf, inf, 0, [], [])
        for terms, relation, limit in rows:
            low, high = -inf if relation == "<=" else limit, inf if relation == ">=" else limit
            highs.addRow(low, high, len(terms), np.arange(len(terms)), np.array(terms, float))
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize if sense > 0 else highspy.ObjSense.kMinimize)
        highs.run()
        ranging = highs.getRanging()[1]
        assert [row.price for row in why.constraints] == pytest.approx(highs.getSolution().row_dual, abs=1e-9)
        for n, row in enumerate(why.constraints):
            if row.binding:
                assert row.range == pytest.approx(
                    (ranging.row_bound_dn.value_[n], ranging.row_bound_up.value_[n])
                )
        for n, each in enumerate(why.coefficients):
            assert each.range == pytest.approx((ranging.col_cost_dn.value_[n], ranging.col_cost_up.value_[n]))
        compared += 1
    assert compared > 15


def test_a_price_follows_the_right_side_as_written():
    rows = explain(
        Problem(maximize="3x + y", subject_to=["10 >= x + y", "x <= 2y + 1", "0 <= x, y <= 50"])
    ).constraints
    assert [row.text for row in rows[2:]] == ["0 <= x", "0 <= y", "x <= 50", "y <= 50"]
    assert (rows[0].price.fraction, rows[1].price.fraction) == (Fraction(-7, 3), Fraction(2, 3))
    assert rows[1].range == (-20, 10)
    assert rows[0].sentence == "one less on the left takes away 7/3 ≈ 2.33333, from 1 to 149/2 = 74.5"


def test_a_degenerate_corner_keeps_the_prices_whose_sides_agree():
    why = explain(Problem(maximize="x + y + 2z", subject_to=["x, y <= 1", "x + y <= 2", "z <= 3"]))
    assert [row.price for row in why.constraints] == [None, None, None, 2]
    assert "falls the slope is 1, and as it rises the slope is 0" in why.constraints[0].sentence


@pytest.mark.parametrize("scale", [1e-15, 1e15])
def test_scale_changes_no_price(scale):
    why = explain(
        Problem(maximize=f"{scale} (3x + 2y)", subject_to=["2x + y <= 10", "x + y <= 8", "x, y >= 0"])
    )
    assert why.unique and [row.price for row in why.constraints] == [scale, scale, 0, 0]


def test_a_face_has_its_corners_in_order_round_it():
    why = explain(Problem(maximize="x + y + z", subject_to=["x + y + z <= 3", "0 <= x, y, z <= 2"]))
    assert (why.outline.shape, why.unique, len(why.optima), len(why.corners)) == ("face", False, 6, 10)
    assert np.linalg.norm(why.optima - np.roll(why.optima, 1, axis=0), axis=1) == pytest.approx([2**0.5] * 6)


@pytest.mark.parametrize(("constraints", "rays"), [(["x + y <= 1"], 2), (["x + y <= 1", "x >= 0"], 1)])
def test_optima_without_end(constraints, rays):
    why = explain(Problem(maximize="x + y", subject_to=constraints))
    assert (why.unique, why.outline.shape, len(why.outline.rays)) == (False, "unbounded", rays)
    assert all(sum(x) == 1 and sum(direction) == 0 for x, direction in why.outline.rays)


def test_a_point_that_a_strict_inequality_leaves_out_is_no_optimum():
    assert explain(Problem(maximize="x", subject_to="x < 1")).optima == []
    problem = Problem(maximize="x + y", subject_to=["x + y <= 1", "x, y > 0"])
    why = explain(problem)
    assert why.unique is False and why.optima and all(problem.contains(*x) for x in why.optima)


def test_rounded_constants_do_not_break_a_tie():
    why = explain(Problem(maximize="sqrt(2) x + sqrt(18) y", subject_to=["x + 3y <= 3", "x, y >= 0"]))
    assert why.unique is False and why.constraints[0].price == pytest.approx(2**0.5)


def test_integers_have_a_relaxation_and_no_prices():
    why = explain(
        Problem(maximize="5x + 8y", subject_to=["x + y <= 6", "5x + 9y <= 45", "x, y >= 0"], integer=True)
    )
    assert (why.optima, why.unique, why.relaxation) == ([(0, 5)], True, ((2.25, 3.75), 41.25, 1.25))
    assert [(row.slack, row.price) for row in why.constraints] == [(1, None), (0, None), (0, None), (5, None)]


@pytest.mark.parametrize(
    ("text", "best"),
    [
        ("max pi x + 3.14159265358979y; x + y <= 1; x, y >= 0", (1, 0)),
        ("min e x + 2.718281828459045y; x + y >= 1; x, y >= 0", (0, 1)),
        ("max x + y; pi x + 3.141592653589793y <= 1; x, y >= 0", (0, 1 / 3.141592653589793)),
        ("max pi x + 3.141592653589793y; x + y <= 2; x, y >= 0; x, y integer", (2, 0)),
        ("max 1e60 x + y; 0 <= x, y <= 3; x, y integer", (3, 3)),
    ],
)
def test_coefficients_that_agree_only_when_rounded_leave_one_optimum(text, best):
    why = explain(Problem.parse(text))
    assert why.unique and why.optima == [pytest.approx(best)]


@pytest.mark.parametrize(
    "text",
    [
        "max pi x + 3.141592653589793y; x + y <= 1; x <= 1; x, y >= 0",
        "max x + 1.0000000000000002y + z; x + y <= 1; x, y >= 0; z <= 2; z integer",
        "max pi x^2 + 3.141592653589793y^2; 3x + 3y <= 1; x, y >= 0",
        "max pi abs(x) + 3.141592653589793 abs(y); abs(x) + abs(y) <= 1",
    ],
)
def test_a_tie_of_floats_alone_is_not_stated(text):
    why = explain(Problem.parse(text))
    assert why.unique is not False and "reached at" not in str(why)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("max 4atan(1) x + 3.141592653589793y; x + y <= 1; x, y >= 0", "at what appear to be infinitely"),
        ("max sqrt(8) x - 2sqrt(2) x + y; 0 <= x, y <= 1", "at what appear to be infinitely"),
        ("max 4atan(1) x^2 + 3.141592653589793y^2; x + y <= 1; x, y >= 0", "appears to be reached at 2"),
        ("max x + y; x + y <= pi; x, y >= 0", "at infinitely many"),
        ("min (x - 1)^2 (x - pi)^2", "is reached at 2 points"),
    ],
)
def test_a_tie_that_rounding_may_have_made_is_hedged(text, words):
    assert words in explain(Problem.parse(text)).outline.sentence


@pytest.mark.parametrize(
    ("a", "b"),
    [("10^6", "10^6"), ("10^6/3", "(1/3)*1000000"), ("1.05^2", "1.1025"), ("2^(-3)", "1/8")],
)
def test_a_tie_of_exact_coefficients_is_stated_however_they_are_written(a, b):
    why = explain(Problem(maximize=f"({a})*x + ({b})*y", subject_to=["x + y <= 1", "x, y >= 0"]))
    assert "all along the edge from" in why.outline.sentence


def test_a_large_degenerate_programme_has_every_range():
    names = [f"x{n}" for n in range(1, 21)]
    pairs = [f"{a} + {b} <= 2" for a, b in zip(names, names[1:] + names[:1], strict=True)]
    why = explain(Problem(maximize=" + ".join(names), subject_to=pairs + [f"{a} <= 1" for a in names]))
    assert why.unique and [each.range for each in why.coefficients] == [(0, inf)] * 20
    assert not any("too large" in row.sentence for row in why.constraints)
