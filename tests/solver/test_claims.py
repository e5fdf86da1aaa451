"""Nothing false is claimed, at any scale: of the point, of its value, or of whether it is attained."""

import math
import re
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import Problem, solve
from explorer.problem.model import compiled
from explorer.solver.attainment import possible_maxima
from explorer.solver.check import checked
from explorer.solver.model import Model
from explorer.solver.reference import standing_of
from explorer.solver.solution import Claim
from explorer.solver.solve import brief_solution
from tests.solver.families import container, entropy, periodic, utility
from tests.solver.formulas import problems
from tests.solver.test_solve import cases, typed


@pytest.mark.parametrize("case", cases("claims"), ids=lambda case: case["name"])
def test_claims(case):
    solution = solve(Problem(**case["problem"]))
    if "status" in case:
        assert solution.status == case["status"]
        return
    assert solution.status == ("found" if "underflows" in case["name"] else "proven")
    assert solution.optimum == pytest.approx(case["value"], rel=1e-7, abs=0)
    assert solution.attained == case.get("attained", True)
    assert "x" not in case or solution.x == pytest.approx(case["x"], rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("text", "claim", "status"),
    [
        ("max x; x^2 <= 2", Claim([2**0.5], 2**0.5), "proven"),
        ("max x; x^2 <= 2", Claim([1.414], 2**0.5), "found"),
        ("max x; x^2 <= 2", Claim([1.414215], 1.414215), "unknown"),
        ("max x; x^2 <= 2", Claim([1.4], 1.3), "found"),
        ("max x; x < 1", Claim([1.0], 1.0), "unknown"),
        ("max x; x < 1", Claim([1 - 1e-11], 1.0), "found"),
        ("max x; x < 1", Claim([1 - 1e-11], 1.0, limit=1.0), "proven"),
        ("max y; x y = 1; y = 0", Claim([1e13, 1e-13], 0.0), "unknown"),
        ("max y; y >= exp(x); y <= 0", Claim([-8e6, 0.0], 0.0), "unknown"),
        ("max x; x^2 = 2y^2; integer", Claim([318281039, 225058681], 318281039.0), "unknown"),
        ("max 1e-20 sin(x)", Claim([1.0], 1e-20), "found"),
        ("max x; 0 <= x <= 1e9; integer", Claim([10**9 - 1], Fraction(10**9), exhaustive=False), "found"),
        ("max x; x <= 1", Claim([2.0], unbounded=True), "unknown"),
    ],
)
def test_the_check_takes_no_claim_on_trust(text, claim, status):
    with np.errstate(all="ignore"):
        assert checked(Model(compiled(typed(text))), claim).status == status


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("min exp(-x) + y^2 + 1", 1),
        ("min exp(-x) + (x - y)^2", 0),
        ("min abs(x - y) + exp(-x)", 0),
        ("min sqrt(exp(-x) + 1e-24)", 1e-12),
        ("min y; y >= exp(x) + 5", 5),
        ("min y; x y = 1; x > 0", 0),
        ("min 2^(-x); x >= 0; integer", 0),
        ("max atan(sqrt(x y))", math.pi / 2),
        ("min x^8 + 1; x > 0", 1),
        ("min x^0.1; x > 0", 0),
        ("max x log(x); 0 <= x <= 0.5", 0),
        ("max x^2 + y^2; x + y = 1; x, y > 0", 1),
        ("min (x - y)^2; x < y", 0),
        ("min exp(x) + exp(y); x + y > 0", 2),
        ("max if(x + y < 1, x, 0); y >= 0", 1),
        ("min 1/(1 - x)^(-0.5)", 0),
        ("max x; floor(x) <= 2", 3),
        ("max x - floor(x); 0 <= x <= 2", 1),
        ("max ceil(x) - x; 0 <= x <= 2", 1),
        ("max x; 0 < x < 1e-15", 1e-15),
    ],
)
def test_a_limit_that_no_point_attains(text, limit):
    solution = solve(typed(text))
    assert (solution.status, solution.attained) == ("proven", False)
    assert solution.bound == pytest.approx(limit, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("min x^2 (x - 1)^2; x > 0", "minimum is 0, at x = 1."),
        ("min x^2 exp(-x)", "minimum is 0, at x = 0."),
        ("max cos(x); x > 0", "maximum is 1, at x = 6.28319."),
        ("max x + y; x + y <= 4", "maximum is 4, at x = 0, y = 4."),
        ("max sin(x) exp(-(x - 1000)^2)", "maximum is 0.886020"),
        ("min cos(x)", "minimum is −1, at x = 3.14159."),
        ("min exp(-x) + exp(x - 200)", "minimum is 7.440152 × 10⁻⁴⁴, at x = 100."),
        ("min (x^2 - 2)^2; x >= 0", "minimum is 0, at x = 1.41421."),
        ("min abs(x^2 - 2); x >= 0", "minimum is 0, at x = 1.41421."),
        ("min (x - pi)^4", "minimum is 0, at x = 3.14159."),
        ("min log(1 + x^2) - y; (1 + x^2)^2 + y^2 = 4", "minimum is −1.732051, at x = 0, y = 1.73205."),
        ("max 1e17 sqrt(x) + y; 0 <= x, y <= 30; integer", "at x = 30, y = 30."),
        ("max x^3; x + y + z - 0.6 <= 0; x >= 0.1; y >= 0.2; z >= 0.3", "maximum is 0.001, at x = 0.1,"),
    ],
)
def test_the_simplest_optimum_is_given_to_the_digits_that_are_known(text, words):
    solution = solve(typed(text))
    assert solution.status == "proven" and words in solution.describe()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("max exp(-((980 - x)^2 + (1050 - x)^2)/2)", "x = 1,015. f is too small .* logarithm"),
        ("min -x^600 (1 - x)^1400; 0 <= x <= 1", "x = 0.3. f is too small .* logarithm"),
        ("min exp(x^2 + 800)", "too large .* logarithm"),
        ("min sqrt(1e20 + (x^2 - 4)^2 + x)", "varies too little"),
        ("max sin(x) + sin(sqrt(2) x)", "may only be approached"),
    ],
)
def test_where_floats_cannot_tell_the_reason_is_given(text, words):
    solution = solve(typed(text))
    assert solution.status in ("found", "unknown") and re.search(words, solution.describe())


def _drawn(family, seed):
    return family(np.random.default_rng(seed))[0]


PROBLEMS = st.builds(_drawn, st.sampled_from([container, entropy, periodic, utility]), st.integers(0, 999))
PROBLEMS |= st.sampled_from(
    [
        Problem(**case["problem"])
        for case in cases("claims")
        if case.get("unique", True)
        and not case["problem"].get("integer")
        and case["name"] not in ("likelihood that underflows", "strict 4, empty")
    ]
)
FACTORS = st.sampled_from([1, 1e15, 1e-15])


@settings(max_examples=80)
@given(PROBLEMS, FACTORS, FACTORS, st.sampled_from([0, 1e8, -1e15]), st.randoms())
def test_scaling_shifting_and_reordering_change_neither_status_nor_point(problem, times, unit, shift, random):
    name = random.choice(problem.variables)

    def scaled(text):
        return re.sub(rf"\b{name}\b", f"({unit}*{name})", text)

    sense = "maximize" if problem.minimize is None else "minimize"
    constraints = random.sample(list(map(scaled, problem.subject_to)), len(problem.subject_to))
    objective = f"{times}*({scaled(getattr(problem, sense))}) + ({shift})"
    changed = Problem(**{sense: objective}, subject_to=constraints, variables=problem.variables)
    before, after = solve(problem), solve(changed)
    assert (after.status, after.attained) == (before.status, before.attained)
    if before.attained:
        x = [
            each * (unit if other == name else 1)
            for each, other in zip(after.x, problem.variables, strict=True)
        ]
        assert x == pytest.approx(before.x, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("text", "never"),
    [
        ("max floor(x) - (y - 1)^2; x + y < 3; y >= 0", 2),
        ("max floor(x) - (y - 1)^4; x + y < 3; y >= 0", 2),
        ("max floor(x) - (y - 1)^8; x <= 2; y < 1", 2),
        ("min (x - pi)^2; sin(x) != 0", 0),
        ("min if(x = y, 1, (x - y)^2); 0 <= x, y <= 1", 0),
        ("min if(x = 2y, 1, (x - 2y)^2); 0 <= x, y <= 1", 0),
        ("max floor(tanh(x))", 1),
        ("min sign(1 - tanh(x))", 0),
    ],
)
def test_a_value_that_f_never_takes_is_not_said_to_be_attained(text, never):
    solution = solve(typed(text))
    assert not (solution.status == "proven" and solution.attained and round(solution.value) == never)


@pytest.mark.parametrize(
    "text", ["max cos(x); x != 0", "max cos(x) - y^2; x + y > 0", "max cos(x) + cos(y); x^2 + y^2 > 0"]
)
def test_a_value_that_a_later_wave_takes_is_not_said_to_be_only_approached(text):
    solution = solve(typed(text))
    assert solution.attained or solution.status == "found"


def test_rounding_in_one_term_leaves_a_step_in_another_certain():
    solution = solve(typed("max atan(x) + floor(2x); 0 <= x <= 0.5"))
    assert (solution.status, solution.x) == ("proven", (0.5,))


@pytest.mark.parametrize("f", ["(x - 1000000.5)^2", "cosh(x - 1000000.5)", "x; x >= 1000000.5"])
def test_a_point_between_whole_numbers_is_not_printed_as_one(f):
    assert "at x = 1,000,000.5." in solve(typed(f"min {f}")).describe()


@pytest.mark.parametrize(
    ("text", "x"),
    [
        ("min exp(-x) (x - 100)^2; x > 0", 100),
        ("min exp(x) (x + 500)^2", -500),
        ("min 1 + exp(-x) (x^2 - 20000)^2; x > 0", 20000**0.5),
        ("max 5 - exp(-x) abs(x - 77); x > 0", 77),
    ],
)
def test_a_limit_may_also_be_attained_where_f_has_long_been_near_it(text, x):
    solution = solve(typed(text))
    assert (solution.status, solution.attained) == ("proven", True) and solution.x == pytest.approx([x])


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("min x^2 exp(-x); x > 0", True),
        ("max (2x + 1)/(x + 3); x >= 0", True),
        ("max x/(x + 1); x >= 0; integer", True),
        ("max -x^2; x != 0", True),
        ("min y; y >= exp(x)", True),
        ("min y; x y = 1; x > 0", True),
        ("min x y; x + y = 10; x, y > 0", True),
        ("min exp(-x) (x^2 - 2e6)^2; x > 0", False),  # it is attained, where f underflows
        ("max x - floor(x); 0 <= x <= 2", False),
    ],
)
def test_that_no_point_attains_a_limit_is_shown_or_said_not_to_be_known(text, shown):
    solution = solve(typed(text))
    assert (solution.status, solution.attained) == ("proven", False)
    assert ("attains it is not known" not in solution.describe()) == shown


@settings(max_examples=60)
@given(problems())
def test_the_possible_maxima_include_a_proven_one(problem):
    solution, model = brief_solution(compiled(problem)), Model.prepared(compiled(problem))
    if solution.status == "proven" and solution.attained:
        x = np.array(solution.x)[:, None]
        with np.errstate(all="ignore"):
            low, high = possible_maxima(model, -math.inf, lambda: None)
        assert ((low - 1e-3 <= x) & (x <= high + 1e-3))[model.supports.any(axis=0)].all(axis=0).any()


@pytest.mark.parametrize(
    ("text", "value", "status"),
    [
        ("min x; x^2 >= 1e-320; x >= 0", 1e-160, "found"),
        ("max x; x^2 <= 1e-320", 1e-160, "found"),
        ("min x; x^2 >= 1e-300; x >= 0", 1e-150, "proven"),
        ("min x^2 + y^2 + 1e-250 x y^3; x + y >= 1", 1, "found"),
    ],
)
@pytest.mark.slow
def test_only_rounding_is_taken_for_0(text, value, status):
    solution = solve(typed(text))
    assert (solution.status, solution.shown) == (status, pytest.approx(value, rel=1e-6, abs=0))


@pytest.mark.parametrize(
    ("f", "gap"), [("1/(1 + x^2)", 0.8), ("(x - 1.4)^2", 0.81), ("0.3 + 1/(1 + x^2)", 0.8)]
)
def test_a_large_constant_takes_no_digit_from_the_gap_of_a_run(f, gap):
    problem = typed(f"min 1e15 + {f}")
    standing = standing_of(compiled(problem), solve(problem), (0.5,), -problem.f(0.5))
    assert standing.gap == pytest.approx(gap, rel=1e-6)


@pytest.mark.parametrize("text", ["max x^2; 0 <= x <= 1e200", "min -x y z; x + y + z <= 1e150; x, y, z >= 0"])
def test_an_optimum_beyond_floats_is_said_to_be(text):
    solution = brief_solution(compiled(typed(text)))
    assert solution.status == "found" and "too large for floating point" in solution.describe()
