import math
from urllib.parse import parse_qs

import numpy as np
import pytest

import explorer
from explorer import Problem
from explorer.compare.rate import measure_rate
from explorer.compare.rate_report import YEAR, Estimate, forecast, headline, log_members
from explorer.engine.numbering import Numbering
from explorer.page import scorecard
from explorer.problem.options import Options

ROOT = math.sqrt(2)


def peak(objective, constraints, at, value=0):
    return Problem(maximize=objective, subject_to=constraints, optimum={"value": value, "at": at})


CONE = peak("-3 sqrt((x - sqrt(2))^2 + (y - 0.3)^2)", "-2 <= x, y <= 2", [ROOT, 0.3])
KNOWN_SLOPES = [
    (peak("-2|x - sqrt(2)|", "-2 <= x <= 2", [ROOT]), 2, 40),
    (peak("sin(5x)", "0 <= x <= 1", [math.pi / 10], 1), 5, 40),
    (CONE, 3, 20),
    (peak("-|x - 0.31| - |y + 0.77| - |z - 0.13|", "-1 <= x, y, z <= 1", [0.31, -0.77, 0.13]), 3**0.5, 12),
]


@pytest.mark.parametrize(("problem", "L", "blocks"), KNOWN_SLOPES)
def test_the_gap_obeys_the_bound_with_the_true_constant(problem, L, blocks):
    rate = measure_rate(problem, Options(blocks))
    bounds = L * math.sqrt(len(problem.variables)) / (2 * np.arange(1, blocks + 1))
    assert rate.holds[2:].all()
    assert (rate.gaps[rate.holds] <= bounds[rate.holds]).all()
    assert rate.bounds == pytest.approx(bounds, rel=0.01)
    assert rate.gaps[4] == problem.optimum.value - explorer.search(problem, 5).best.f


def test_the_bound_is_attained_in_the_middle_of_a_cell():
    rate = measure_rate(peak("-|x - 0.25|", "-1 <= x <= 1", [0.25]), Options(2))
    assert rate.gaps[1] == pytest.approx(rate.bounds[1])


def test_the_bound_stretches_with_a_fitted_lattice():
    rate = measure_rate(peak("-|x - 317.7|", "100 <= x <= 500", [317.7]), Options(20, fit=True))
    assert rate.bounds[-1] == pytest.approx(100 / 40)
    assert rate.holds.all()
    assert (rate.gaps <= rate.bounds).all()


@pytest.mark.parametrize(
    ("problem", "options", "words"),
    [
        (CONE, {"stride": 2}, "stride 1"),
        (CONE.replace(integer=True), {}, "integer"),
        (explorer.load("circle"), {}, "no interior"),
        (explorer.load("spike"), {}, "Lipschitz"),
        (explorer.load("unbounded"), {}, "unbounded"),
        (explorer.load("wide-box"), {}, "No block so far"),
        (peak("-sqrt(|x - 0.3|)", "-1 <= x <= 1", [0.3]), {}, "Lipschitz"),
        (Problem(maximize="floor(3x) - x^2", subject_to="0 <= x <= 1.1"), {}, "Lipschitz"),
    ],
)
def test_it_says_why_the_bound_does_not_hold(problem, options, words):
    rate = measure_rate(problem, Options(10, **options))
    assert not rate.holds.any()
    assert words in " ".join(rate.caveats)


def test_an_optimum_on_the_edge_qualifies_only_some_blocks():
    rate = measure_rate(explorer.load("rounding"), Options(12))
    assert (np.flatnonzero(rate.holds) + 1).tolist() == [8, 9, 12]
    assert "edge of S" in " ".join(rate.caveats)


def test_an_unknown_optimum_is_not_taken_from_the_run_itself():
    rate = measure_rate(CONE.replace(optimum=None), Options(10))
    assert rate.reference == (0, True, "the true optimum")
    assert rate.gaps == pytest.approx(measure_rate(CONE, Options(10)).gaps, abs=1e-6)


@pytest.mark.parametrize(
    ("problem", "gap", "words"),
    [
        (Problem(minimize="(x - 30)^2"), 18**2, "the gap is 320"),
        (Problem(maximize="5x + 8y", subject_to="x + y <= 6; 5x + 9y <= 45; x, y >= 0"), 0, "the gap is 0."),
        (Problem(maximize="x"), math.nan, "no telling"),
        (Problem(minimize=lambda x: (x - 30) ** 2), 18**2, "gap to the best known value is 320"),
    ],
)
def test_a_gap_is_measured_from_the_solution_or_not_at_all(problem, gap, words):
    rate = measure_rate(problem, Options(24))
    assert rate.gaps[-1] == pytest.approx(gap, abs=0, rel=1e-9, nan_ok=True)
    assert words in headline(rate)[0]


@pytest.mark.parametrize("numbering", ["compact", "paper"])
def test_the_logarithm_of_the_steps_is_that_of_the_exact_count(numbering):
    exact = Numbering(3, numbering).steps(800)
    assert log_members(3, numbering, 800) == pytest.approx(math.log10(exact), abs=1e-9)


def test_three_more_digits_in_the_papers_numbering():
    rate = measure_rate(CONE, Options(16))
    (compact, halved), (paper, _) = forecast(rate, "compact"), forecast(rate, "paper")
    assert compact.log_steps == pytest.approx(math.log10(Numbering(2).steps(16_000)))
    assert halved.log_seconds == pytest.approx(math.log10(Numbering(2, stride=2).steps(16_000) / rate.speed))
    assert paper.steps == "6.9 × 10¹³⁴⁵³¹"
    assert "134,532 digits" in paper.perspective


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(30, "30 seconds"), (9000, "2.5 hours"), (9.99e9 * YEAR, "1.0 × 10¹⁰ years")],
)
def test_durations(seconds, text):
    assert Estimate("compact", 1, 9, math.log10(seconds)).time == text


def test_the_scorecard_has_the_papers_column_and_links_that_load():
    assert [each.published for each in scorecard.CRITERIA] == [13, 33, 28, 35, 8, 39, 38, 92, 22, None]
    assert scorecard.AVERAGE == 3.08
    for criterion in scorecard.CRITERIA:
        assert explorer.load(*parse_qs(criterion.query)["preset"]).title
