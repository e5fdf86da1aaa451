"""Known optima, and what each status promises."""

import math
import subprocess
import sys
import tomllib
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, milp

from explorer import Problem, ProblemError, load, solve
from explorer.problem.model import compiled
from explorer.problem.presets import preset_names
from explorer.solver.branching import MOST_WAITING, BranchAndBound
from explorer.solver.model import Model
from explorer.solver.solve import brief_solution


@cache
def cases(name):
    return tomllib.loads((Path(__file__).parents[1] / "cases" / f"{name}.toml").read_text("utf-8"))["case"]


def typed(text):
    """From "max x + y; x <= 1; integer"."""
    objective, *constraints = map(str.strip, text.split(";"))
    integer = constraints[-1:] == ["integer"]
    return Problem(
        **{f"{objective[:3]}imize": objective[4:]},
        subject_to=constraints[: -integer or None],
        integer=integer,
    )


def check(problem, value):
    solution, slack = solve(problem), 1e-6 * max(1, abs(value))
    assert solution.value == pytest.approx(value, abs=slack)
    assert solution.sign * (solution.bound - value) >= -slack / 10
    if solution.status == "proven":
        assert solution.bound == pytest.approx(solution.value, rel=1e-6, abs=1e-8)
    return solution


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [*cases("optima"), *cases("textbook"), *cases("published"), *cases("unseen")],
    ids=lambda case: case["name"],
)
def test_known_optima(case):
    problem = Problem(**case["problem"])
    if "status" in case:
        solution = solve(problem)
        assert (solution.status, solution.value, solution.x) == (case["status"], None, None)
        return
    solution = check(problem, case["value"])
    assert solution.status == "proven" or case["name"] == "HS 9"
    assert solution.attained and problem.f(*solution.x) == pytest.approx(solution.value, rel=1e-12, abs=1e-12)
    assert problem.contains(*solution.x) or any(" = " in each for each in problem.subject_to)


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("name", preset_names())
def test_each_preset_is_settled_as_its_file_states(name, integer):
    problem = load(name).replace(integer=integer)
    stated, solution = compiled(problem).stated_optimum, solve(problem)
    if not stated or math.isinf(stated.value):
        assert solution.status == ("unbounded" if stated else "infeasible")
    else:
        assert solution.status == "proven" and solution.optimum == pytest.approx(
            stated.value, rel=1e-7, abs=1e-7
        )


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("max x!/(x - 2)!; 2 <= x <= 200; integer", 39_800),
        ("max x + y; x^2 + y^2 = 1", 2**0.5),
        ("max x + y; x^2 + y^2 = 25; integer", 7),
        ("max x exp(-x); x >= 0", 1 / math.e),
        ("max log(x)/x", 1 / math.e),
        ("max x/(1 + x^2)", 0.5),
        ("min x^x; x > 0", math.exp(-1 / math.e)),
        ("min x^4 + y^4 - 4xy", -2),
        ("min x + 1/x; x >= 0", 2),
        ("max -x log(x) - y log(y) - z log(z); x + y + z = 1; x, y, z >= 0", math.log(3)),
        ("max floor(x); 0 <= x < 3", 2),
        ("max ceil(x/2); 0 <= x <= 4", 2),
        ("max min(x, 5)", 5),
        ("min gamma(x); 0 < x < 5", 0.8856031944108887),
        ("min |x - y| + (x - 1)^2 + y^2", 0.5),
        ("max x^2 - x; x in {1, 3, 7}; x <= 5", 6),
        ("max x + y; x^2 + y^2 <= 1 or (x - 5)^2 + y^2 <= 2", 7),
        ("min x; cos(3x) <= -1; -2 <= x <= 1", -math.pi / 3),
        ("min 1/x^12 - 2/x^6", -1),
        ("min 1/x + 1/(1 - 3x) + sin(x)/1e9; 0 < x < 1/3", (1 + 3**0.5) ** 2),
        ("min tan(x)^2 + 9/tan(x)^2", 6),
        ("min a (log(a) - 1) + b log(b/2) + c log(c) + d log(d); a, b, c, d > 0", -1 - 4 / math.e),
        ("max x; x = sqrt(2); sqrt(2) x = 2", 2**0.5),
        ("max sqrt(3) x - y; x - y/sqrt(3) <= 1", 3**0.5),
        ("max x; 0.1 <= x - sqrt(2) y <= 0.1001; x <= 1e6; integer", 998_507),
        ("max 3a + 4b + 5c + 6d + 7g; 2a + 3b + 4c + 5d + 9g <= 10; a, b, c, d, g in {0, 1}", 13),
    ],
)
def test_awkward_problems_are_proven(text, value):
    solution = check(typed(text), value)
    assert solution.status == "proven" and solution.attained


@pytest.mark.parametrize(
    ("text", "supremum"),
    [
        ("max x; x < 1", 1),
        ("max x; x <= 1; x != 1", 1),
        ("max x + y; x^2 + y^2 < 1", 2**0.5),
        ("max 1 - 1/x; x >= 1", 1),
        ("min exp(-x)", 0),
        ("max tanh(x)", 1),
        ("max mod(x, 3); 0 <= x <= 10", 3),
        ("max a + b + c + d; a + b + c + d < 1; a, b, c, d >= 0", 1),
    ],
)
def test_a_supremum_that_is_not_attained_is_said_to_be_approached(text, supremum):
    solution = check(problem := typed(text), supremum)
    assert solution.status == "proven" and problem.contains(*solution.x)
    assert solution.bound == pytest.approx(supremum, abs=1e-6) and "approached" in repr(solution)


@pytest.mark.parametrize(
    ("status", "text"),
    [
        *(
            ("unbounded", text)
            for text in (
                "max 3x + 2y; x - y <= 1; x, y >= 0",
                "max x + y; 2x - 2y = 4; integer",
                "max a + b + c + d; a - b <= 1; a, b, c, d >= 0",
                "max xy; x + y <= 100",
                "min x^3 - 3x",
                "max x + y; y = x^2",
                "max x + y; xy = 7; x, y > 0",
                "min x^2 - 2xy + y^2 + 1e-12 x",
                "max (1e15 x)^3 - (1e15 x)^2",
                "min x + y; xy = 16",
                "max log(x)",
                "max 2 cosh(x) - x^2",
                "max sin(x) + x/2",
                "max 1/x; 0 < x <= 1",
                "max 1/(x - 1); 0 <= x <= 3",
                "min log(x); 0 < x <= 1",
            )
        ),
        *(
            ("infeasible", text)
            for text in (
                "max x; x < y; y < x",
                "max x; x^2 < 0",
                "min x^2 + y^2; x + 3y = 0.001; integer",
                "max x; x^2 <= -1e-30",
                "max x^3; x >= 1e-15; x <= 0",
                "max x; x + y = 2z + 1; x = y; integer",
                "max x; 12223x + 12224y + 36674z = 89643481; x, y, z >= 0; integer",
                "max x + y; x^2 + y^2 = 3; integer",
                "max a + b + c + d; a + b <= 1; a + b >= 2",
            )
        ),
        ("unknown", "max sqrt(x); x <= -1"),
        ("found", "max exp(x); 0 <= x <= 800; integer"),
        ("found", "max tan(x); 0 <= x <= 2"),
    ],
)
def test_the_other_statuses(status, text):
    solution = solve(typed(text))
    assert solution.status == status and math.isinf(solution.bound)
    assert (solution.x is None) == (solution.value is None) == (status != "found")


@pytest.mark.parametrize(
    "text", ["min (1/3) x^2 * 3 - x^2", "max x^0.1 x^0.2 / x^0.3; x >= 1", "min x^2 - 2xy + y^2 + x - y"]
)
@pytest.mark.slow
def test_rounding_fakes_neither_a_ray_nor_a_better_point(text):
    solution = solve(typed(text))
    assert solution.status != "unbounded" and abs(solution.value) < 1.001


@pytest.mark.parametrize(
    "text", ["max x^1e12; x >= 1", "min 2^(x + 3); integer", "min x^2 + 1e200^3", "max x - 1e200^2; x <= 1"]
)
def test_numbers_past_the_range_of_floats_end_in_words(text):
    solution = brief_solution(compiled(typed(text)))
    assert solution.describe() and not (solution.status == "proven" and solution.attained)


def test_a_python_function_gets_an_honest_found_and_is_asked_only_in_s():
    asked = []

    def f(x, y):
        asked.append((x, y))
        return math.exp(x) if x > 500 else -((x - 37.3) ** 2) - (y + 5) ** 2

    problem = Problem(maximize=f, subject_to=["x <= 400", lambda x, y: x + y >= 0])
    solution = solve(problem)
    assert (solution.status, solution.bound) == ("found", math.inf) and "best known" in repr(solution)
    assert solution.x == pytest.approx((37.3, -5), abs=1e-5)
    assert problem.contains(*np.transpose(asked)).all()


def test_a_formula_that_cannot_be_closed_stops_at_the_limit_with_a_true_bound():
    problem = typed("max sin(1000xy)^2 + cos(1000xy)^2 + z/1000 - z/1000; -3 <= x, y, z <= 3")
    with np.errstate(all="ignore"):
        search, pauses = BranchAndBound(Model(compiled(problem))), []
        search.run(4_000_000, lambda: pauses.append(search.waiting))
    assert 4_000_000 <= search.work < 6_000_000 and 3 * max(pauses) <= MOST_WAITING
    assert search.score == pytest.approx(1) and search.bound > 1.001


NUMBER = st.integers(-9, 9)


@settings(max_examples=120)
@given(st.data(), st.sampled_from([1, 2, 2, 3, 3, 5]))
def test_linear_and_integer_problems_agree_with_milp(data, dimensions):
    vectors = st.lists(NUMBER, min_size=dimensions, max_size=dimensions)
    gains, rows = data.draw(vectors), data.draw(st.lists(vectors, min_size=1, max_size=4))
    limits = [data.draw(st.integers(-40, 400)) / 2 for _ in rows]
    equal = [data.draw(st.sampled_from([False] * 5 + [True])) for _ in rows]
    whole = [data.draw(st.booleans()) for _ in gains]
    names = [f"x{n}" for n in range(1, dimensions + 1)]

    def form(terms):
        return " + ".join(f"({term})*{name}" for term, name in zip(terms, names, strict=True))

    texts = [
        f"{form(row)} {'=' if e else '<='} {limit}" for row, limit, e in zip(rows, limits, equal, strict=True)
    ]
    integer = [name for name, each in zip(names, whole, strict=True) if each]
    solution = solve(
        Problem(
            maximize=form(gains), subject_to=[*texts, f"-50 <= {', '.join(names)} <= 300"], integer=integer
        )
    )
    constraint = LinearConstraint(rows, np.where(equal, limits, -np.inf), limits)
    result = milp(
        np.negative(gains),
        constraints=constraint,
        bounds=Bounds(-50, 300),
        integrality=whole,
        options={"mip_rel_gap": 0},
    )
    assert solution.status == ("proven" if result.success else "infeasible")
    assert not result.success or solution.value == pytest.approx(-result.fun, rel=1e-6, abs=1e-5)


@pytest.mark.slow
def test_up_to_three_variables_need_only_numpy():
    script = (
        "import sys, explorer\n"
        "for name in ('knapsack', 'torus', 'circle'):\n"
        "    explorer.solve(explorer.load(name).replace(integer=['x']))\n"
        "explorer.solve(explorer.Problem(maximize=lambda x: -x * x))\n"
        "print({'scipy', 'highspy', 'panel'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_anything_but_a_problem_is_refused():
    with pytest.raises(ProblemError, match="Expected a Problem"):
        solve("islands")
