"""A search with a cover is the plain search, sooner."""

import re
import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import Problem, ProblemError, load, search
from explorer.engine.search import Search
from explorer.problem.presets import preset_names
from tests.engine.plain import stopped
from tests.solver.formulas import OPEN_ENDS, problems

NOISE = Problem(
    maximize="mod(1e7 x y + 1e6 y^2, 1) - mod(1e7 x y + 1e6 y^2, 1)/2", subject_to="-2 <= x, y <= 2"
)


def check(problem, **options):
    """Runs are equal in their records, points, undefined points and blocks."""
    plain = Search(problem, cover=False, **options).finish()
    covered = [Search(problem, cover=cover, **options).finish() for cover in (True, None)]
    assert covered == [plain, plain] and covered[0].steps == plain.steps
    return covered[0]


@settings(max_examples=120)
@given(
    problems(ends=OPEN_ENDS),
    st.sampled_from([1, 1, 2, 3, 4, 7, 100]),
    st.sampled_from(["compact", "compact", "paper"]),
    st.sampled_from(["feasible", "feasible", "paper"]),
    st.sampled_from([False, True, (-3.0, 7.3)]),
)
def test_random_formulas_give_the_plain_results(problem, stride, numbering, start, fit):
    dimensions = len(problem.variables)
    options = {"blocks": {1: 50, 2: 17, 3: 8}[dimensions], "stride": stride, "numbering": numbering}
    options["fit"] = fit if isinstance(fit, bool) else [fit] * dimensions
    try:
        Search(problem, start=start, **options)
    except ProblemError:  # f is undefined at the paper's start
        start = "feasible"
    check(problem, start=start, **options)


@pytest.mark.parametrize("stride", [1, 2])
@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("name", preset_names())
@pytest.mark.slow
def test_presets_give_the_plain_results(name, integer, stride):
    problem = load(name).replace(integer=integer)
    check(problem, blocks={1: 120, 2: 50, 3: 20, 4: 9}[len(problem.variables)], stride=stride)


@pytest.mark.parametrize("stride", [1, 2, 5])
@pytest.mark.parametrize(
    ("objective", "constraint"),
    [
        ("sqrt(x y - 0.3) - x^2 - y^2", "x < 9"),
        ("x + y", "log(x - y) <= 0.3"),
        ("x + 2y", "x + 2y <= 1.7"),
        ("0.1x + 0.2y", "x/10 + y/5 <= 0.3"),
        ("min(x + y, 1)", "x < 9"),
        ("floor(3x) - floor(y)", "x^2 + y^2 <= 2"),
        ("x - y", "x^2 + y^2 = 1"),
        ("x y", "x < 0 or sqrt(x) < 1.1"),
        ("1e15 + x + y", "x^2 + y^2 <= 2"),
        ("exp(400x) - y", "x + y < 1"),
    ],
)
@pytest.mark.slow
def test_undefined_regions_ties_and_plateaus_are_mostly_skipped(objective, constraint, stride):
    run = check(
        Problem(maximize=objective, subject_to=[constraint, "-2 <= x, y <= 2"]), blocks=70, stride=stride
    )
    assert run.evaluated < run.points / 2


@pytest.mark.slow
def test_a_vast_stride_costs_the_cover_no_memory():
    check(load("himmelblau"), blocks=120, stride=2**62)


def test_ten_thousand_blocks_simply_run():
    run = search(problem := load("islands"), 10_000)
    assert run.points == sum(min(n * n + 1, 6 * n + 1 - n % 2) ** min(n, 2) for n in range(1, 10_001))
    assert run.records[:24] == search(problem, 900).records[:] and run.evaluated < 10**7
    assert 0 < problem.optimum.value - run.best.f < 1e-10


def test_points_are_counted_exactly_past_the_range_of_floats():
    run = search(Problem(minimize="(x - 0.123)^2 + y^2 + z^2"), 3000)
    assert run.points == run.steps > 2**70 and run.best.x == (0.123, 0, 0)


def test_a_hopeless_run_is_refused_early_with_what_would_fit():
    job = Search(NOISE, blocks=90_000)
    with pytest.raises(ProblemError, match="would fit") as refusal:
        job.finish()
    fitting = int(re.search(r"blocks=(\d+)", str(refusal.value))[1])
    assert job.evaluated < 10**8 and 10**9 < Search(NOISE, blocks=fitting).total <= 10**10


def test_max_points_counts_the_points_within_the_bounds_before_any_work():
    with pytest.raises(ProblemError, match="blocks=940 would fit"):
        Search(load("islands"), blocks=10_000, max_points=10**10)


@pytest.mark.slow
def test_the_covers_memory_is_capped():
    problem, peaks = Problem(maximize="x + 2y + z", subject_to="x + 2y + z <= 3; x, y, z >= 0"), []
    for blocks in (60, 100):
        tracemalloc.start()
        search(problem, blocks, workers=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert max(peaks) < 60e6


def test_a_deep_search_can_be_stopped_and_reports_a_share_that_only_rises():
    problem, shares = load("torus"), []
    whole = Search(problem, blocks=400).finish(shares.append)
    assert len(shares) > 6 and shares == sorted(shares) and shares[-1] == 1
    for reports in range(1, len(shares), 3):
        part = stopped(Search(problem, blocks=400), reports)
        assert part.records == whole.records[: len(part.records)]
        assert len(part.records) >= (whole.records.block <= part.blocks).sum()
