"""The closing words follow from how the run stands to the solution, and a remedy does what it says."""

from dataclasses import asdict, replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import Problem, load, search, solve
from explorer.engine import outcome as concluding
from explorer.engine.outcome import Outcome
from explorer.problem.bands import widened
from tests.solver.test_solve import typed


@pytest.mark.parametrize(
    "text",
    [
        "min x^2 - 0.2x + 0.01",
        "min x^4 - 0.4x^3 + 0.06x^2 - 0.004x + 0.0001",
        "min (3x - 1)^2 + (y - 0.3)^2 + 1e-9 abs(3x - 1)",
        "max 0.1x + 0.2y - 0.1; x + 2y <= 1; 3x <= 1; x, y >= 0",
    ],
)
def test_a_run_on_an_optimum_of_zero_has_reached_it(text):
    found = Outcome(search(typed(text), 30))
    assert " is 0, at " in found.verdict and found.verdict.endswith("The run reached it.")
    assert found.shortfall is None and found.reference == (0, "proven")


@pytest.mark.parametrize("text", ["max x sin(x); x >= 0", "max x^1000 (1 - x)^2000; 0 <= x <= 1"])
def test_rounding_does_not_make_a_far_run_seem_to_have_arrived(text):
    assert "reached" not in Outcome(search(typed(text), 8)).verdict


def test_a_large_constant_does_not_hide_the_gap():
    assert "within 0.65 of it" in Outcome(search(typed("min 1e15 + (x - 0.3)^2"), 2)).verdict


@pytest.mark.parametrize("status", ["proven", "infeasible"])
def test_a_run_that_beats_the_solver_is_believed(monkeypatch, status):
    problem = typed("max 5x + 8y; x + y <= 6; 5x + 9y <= 45; x, y >= 0; integer")
    wrong = replace(solve(problem), value=39.0, bound=39.0, x=(3.0, 3.0))
    if status == "infeasible":
        wrong = replace(wrong, status=status, value=None, x=None, bound=float("-inf"))
    monkeypatch.setattr(concluding, "solution_of", lambda *arguments: wrong)
    found = Outcome(search(problem, 12))
    assert (found.solution.status, found.solution.value, found.solution.x) == ("found", 40, (0, 5))
    assert found.reference == (40, "best known") and "withdrawn" in found.verdict
    assert "true" not in found.verdict and "empty" not in found.verdict


def test_a_point_that_only_the_tolerance_lets_in_withdraws_nothing():
    found = Outcome(search(typed("max x; 1e-15 x^3 <= 1e-15"), 8))
    assert (found.solution.status, found.solution.value) == ("proven", 1) and "tolerance" in found.verdict


@pytest.mark.parametrize(("name", "blocks", "integer"), [("islands", 7, False), ("rounding", 4, True)])
def test_the_stride_is_blamed_where_the_lessons_blame_it(name, blocks, integer):
    run = search(load(name).replace(integer=integer), blocks, stride=2)
    assert Outcome(run).shortfall.cause == "stride"


def test_no_finer_lattice_is_advised_for_a_spike():
    why = Outcome(search(load("spike"))).shortfall
    assert why.cause == "jump" and not why.options.given()


def test_the_optimum_of_a_band_is_not_called_true():
    can = typed("min 2 pi r^2 + 2 pi r h; pi r^2 h = 355; r, h >= 0")
    verdict = Outcome(search(widened(can, 10))).verdict
    assert verdict.startswith(
        "On the equality itself the optimum is 277.545. In the band the minimum is 272.3"
    )
    assert "true minimum" in Outcome(search(typed("min x; abs(x - 3) <= 1"))).verdict


SIZES = st.sampled_from([0.03, 0.7, 1, 3, 17, 240, 5100])
SHAPES = [
    "max {a}x + {b}y; x + 2y <= {c}; 3x + y <= {d}; x, y >= 0",
    "min (x - {a})^2 + (y + {b})^2 + {c}",
    "min {a}/x + {b}x; x > 0",
    "max x y; {a}x + {b}y <= {c}; x, y >= 0",
    "max x + y + z; {a} <= x <= 2*{a}; 0 <= y, z <= {b}",
    "max x + 2y; x^2 + y^2 = {a}",
]


@settings(max_examples=80)
@given(
    st.builds(str.format, st.sampled_from(SHAPES), a=SIZES, b=SIZES, c=SIZES, d=SIZES),
    st.fixed_dictionaries(
        {"blocks": st.integers(1, 12), "stride": st.sampled_from([1, 1, 2, 3]), "fit": st.booleans()}
    ),
    st.sampled_from([False, False, True]),
)
def test_a_remedy_does_what_it_said(text, options, integer):
    run = search(problem := typed(text).replace(integer=integer), **options)
    if not (why := (before := Outcome(run)).shortfall):
        return
    assert " 0." not in why.words.partition("It would take")[2]
    if why.band:
        assert search(widened(problem, why.band)).feasible
    elif why.options.given():
        after = Outcome(search(problem, **asdict(run.options) | why.options.given()))
        if why.cause == "spacing":
            assert after.gap <= 1.001e-3 * abs(after.solution.optimum)
        elif why.cause == "stride":
            assert after.gap < before.gap
        else:
            assert not after.shortfall or after.shortfall.cause != why.cause


def test_a_python_function_that_the_run_does_better_on_takes_the_runs_value():
    found = Outcome(search(Problem(maximize=lambda x: float(x == 0.25), subject_to="0 <= x <= 1"), 4))
    assert (found.solution.status, found.solution.value, found.solution.x) == ("found", 1, (0.25,))


@pytest.mark.parametrize(
    ("text", "said", "unsaid"),
    [
        ("max x; exp(-x) > 0; x <= 1000", "tolerance", "spacing"),
        ("max x; exp(x) <= exp(800)", "Overflow", "spacing"),
        ("max y; y <= ln(x)", "The best known point is beyond", "The optimum"),
        ("max x y; x + y <= 1e200; x, y >= 0", "too large", "reached"),
    ],
)
@pytest.mark.slow
def test_the_excuse_fits_what_is_known(text, said, unsaid):
    words = " ".join(Outcome(search(typed(text))).sentences())
    assert said in words and unsaid not in words
