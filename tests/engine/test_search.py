"""The facts of the sequence, and what a search promises its caller."""

import copy
import pickle
import subprocess
import sys
import threading
import tracemalloc
from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import Problem, ProblemError, Record, load, search
from explorer.engine import literal
from explorer.engine.lattice import Lattice
from explorer.engine.numbering import Numbering
from explorer.engine.outcome import Outcome
from explorer.engine.search import Search
from explorer.problem import numerals
from explorer.problem.model import compiled
from tests.engine.plain import NAMES, stopped

LINE = Problem(maximize="x")


def dead_end(run):
    outcome = Outcome(run)
    return outcome.shortfall and " ".join(outcome.sentences())


@pytest.mark.parametrize(
    ("block", "member", "point"),
    [(2, 7, (-1 / 2, 0)), (3, 123, (-7 / 6, -5 / 6, -1 / 2)), (5, 7654321, (0.7, 1.3, -0.1, 2.3, 2.5))],
)
def test_the_check_values_of_the_sequence(block, member, point):
    [grid] = Lattice(compiled(Problem(maximize="0", variables=NAMES[:block]))).grids([block])
    [numerators] = grid.points(np.array([member]))
    k = [0, 2, 27, 1027, 84548][block - 1] + member
    assert (tuple(numerators / (2 * block)), Numbering(block, "paper").k(block, numerators)) == (point, k)
    if block < 5:
        assert next(islice(literal.sequence(block, block, paper=True), k, None)) == point


def test_where_the_blocks_begin():
    paper, compact = Numbering(2, "paper"), Numbering(2)
    assert [paper.first(n) for n in range(1, 8)] == [0, 2, 27, 1027, 84548, 11965924, 2577692333]
    assert [compact.first(n) for n in range(1, 7)] == [0, 2, 27, 127, 416, 1092]
    assert paper.first(9) < 2**53 < paper.first(10) < 2**63 < paper.first(11)


def test_block_30_in_the_papers_numbering_has_an_exact_k():
    run = search(LINE, 30, numbering="paper")
    assert run.steps == sum((n * n + 1) ** n for n in range(1, 31))
    assert run.best == (len(run.records) - 1, run.steps - 901**29, 30, (15.0,), 15.0)
    assert [type(part) for part in (*run.best, *run.best.x)] == [int, int, int, tuple, float, float]


def test_output_survives_a_k_of_more_than_4300_digits():
    run = search(Problem(maximize="x", subject_to="x >= 399"), 800, numbering="paper")
    digits = numerals.exact(run.best.k)
    assert len(digits) > 4300 and int(digits[-20:]) == run.best.k % 10**20
    assert digits in repr(run.best) and digits in str(run.records)
    assert numerals.brief(run.best.k) in run._repr_html_() and "× 10⁴⁶⁴" in repr(run)


def test_a_title_stays_text_in_a_notebook():
    assert "&lt;i&gt;" in search(LINE.replace(title="<i>"), 2)._repr_html_()


@pytest.mark.parametrize("block", [2, 4, 6, 8, 10, 12])
def test_acceleration_keeps_all_or_none_of_a_blocks_integer_points(block):
    [grid] = Lattice(compiled(Problem(maximize="x + y", integer=True))).grids([block])
    tried = Numbering(2, stride=2).tried(block, grid.numerators())
    assert grid.size == (block + 1) ** 2 and set(tried.flat) == {block % 4 == 2}


def test_acceleration_in_the_papers_numbering_drops_only_repeats_after_block_d():
    problem = Problem(maximize="sin(x)", subject_to="x >= 0.6")  # block 1 has no point of S
    plain, halved = (search(problem, 9, stride=m, numbering="paper") for m in (1, 2))
    assert len(plain.records) > 3 and [r.x for r in halved.records] == [r.x for r in plain.records]
    assert halved.steps == (plain.steps + 1) // 2


@given(
    st.sampled_from([(-1, 1), (0.1, 0.7), (100, 101), (0, 1e-3), (-1e300, 1e300), (1e15, 1e15 + 2), (3, 3)]),
    st.sampled_from(["<", "<="]),
    st.integers(1, 40),
    st.booleans(),
    st.booleans(),
)
def test_a_grid_holds_exactly_the_points_within_the_bounds(ends, sign, block, whole, fit):
    lattice = Lattice(
        compiled(Problem(maximize="x", subject_to=f"{ends[0]} {sign} x {sign} {ends[1]}", integer=whole)), fit
    )
    [axis], [grid] = lattice.axes, lattice.grids([block])
    numerators = np.arange(-block * block, block * block + 1, 2)
    x = axis.place(numerators, block)
    within = (axis.clip[0] <= x) & (x <= axis.clip[1]) & ((numerators % (2 * block) == 0) | (not whole))
    assert list(grid.axes[0]) == numerators[within].tolist()


@pytest.mark.parametrize(
    "problem",
    [
        Problem(maximize="x + y", subject_to="x + y <= 1.4"),  # ties, but for rounding
        Problem(minimize="floor(x) - floor(y)"),  # plateaus
        Problem(maximize="100x + y"),  # runs of records that cross every border
        Problem(maximize="1 + (x + y/10) / 1e13"),  # gains too small to count until they add up
        Problem(maximize="(x + 3)^y + 2^x + abs(x y)^1.7 - log(y)", subject_to="sqrt(x + y) <= 1.5"),
        Problem(maximize=lambda x, y: round(x) + y, subject_to=lambda x, y: y < 1),
    ],
)
@pytest.mark.slow
def test_a_run_is_the_same_for_every_tile_and_number_of_workers(problem):
    expected = search(problem, 6, workers=1)
    assert len(expected.records) > 3
    for tile, workers in [(1, 2), (2, 1), (5, 3), (17, 8), (36, 2), (37, 1), (38, 4), (500, 2), (10**6, 2)]:
        assert Search(problem, blocks=6, tile=tile, workers=workers).finish() == expected


def test_rounding_fakes_no_gain_along_a_level_line():
    run = search(Problem(maximize="x + y", subject_to=["x + y <= 0.6", "x, y >= 0"]), 40)
    assert (run.best.x, run.best.block) == ((0.1, 0.5), 5)


def test_the_printed_start_can_stay_outside_s_for_ever():
    problem = Problem(maximize="-x", subject_to="1.1 <= x <= 2")
    stuck, sound = search(problem, 10, start="paper"), search(problem, 10)
    assert (list(stuck.records), stuck.feasible) == ([Record(0, 0, 1, (-0.5,), 0.5)], False)
    assert "outside S" in repr(stuck) and "outside S" in dead_end(stuck)
    assert (sound.best.x, sound.feasible, dead_end(sound)) == ((1.1,), True, None)


@pytest.mark.parametrize("ends", [(100, 101), (0.1, 0.7), (0, 1e-3), (-1e308, 1.7e308)])
def test_with_fit_block_4_reaches_both_bounds(ends):
    for direction, end in zip(("minimize", "maximize"), ends, strict=True):
        best = search(
            Problem(**{direction: "x"}, subject_to=f"{ends[0]} <= x <= {ends[1]}"), 4, fit=True
        ).best
        assert (best.x, best.block) == ((end,), 4)


@pytest.mark.parametrize(
    ("constraints", "integer", "reason"),
    [
        ("x^2 + y^2 = 3", False, "property (A)"),
        ("x >= 2; x <= 1", False, "contradict"),
        ("0.2 <= x <= 0.8", True, "no integer point"),
        ("100 <= x <= 101", False, "Try fit=True"),
        ("sqrt(-1 - x^2) > 0", False, "undefined"),
    ],
)
def test_a_run_that_meets_no_point_says_why(constraints, integer, reason):
    run = search(Problem(maximize="x + y", subject_to=constraints, integer=integer), 10)
    assert (run.best, list(run.records), run.feasible, run.proven_optimal) == (None, [], False, False)
    assert reason in dead_end(run) and "No point" in repr(run) and "No point" in run._repr_html_()


@pytest.mark.parametrize(("constraints", "integer"), [("0 <= x, y <= 1", ["x"]), ("x, y <= 1", True)])
def test_nothing_is_proven_with_a_real_or_unbounded_variable(constraints, integer):
    run = search(Problem(maximize="x + y", subject_to=constraints, integer=integer), 12)
    assert run.best.x == (1, 1) and not run.proven_optimal


@pytest.mark.parametrize(
    ("constraints", "block"),
    [
        ("|x| < 3", 4),
        ("-6 < 2x < 6", 4),
        ("not (|x|/3 >= 1)", 4),
        ("x, y >= 0; x + y < 3", 4),
        ("|x| <= 3", 6),
        ("|x| < 3.0000000001", 6),
        ("x >= 0; y >= -1; x + y < 3", 6),
    ],
)
def test_the_proof_does_not_wait_for_an_end_that_is_left_out(constraints, block):
    problem = Problem(maximize="x", subject_to=constraints, integer=True)
    assert search(problem, block).proven_optimal and not search(problem, block - 1).proven_optimal


@pytest.mark.slow
def test_a_million_records_are_kept_as_arrays():
    run = search(Problem(maximize="9999x + y", subject_to="x >= 0"), 54)
    assert len(run.records) > 10**6
    assert run.records.f.nbytes == 8 * len(run.records) and not run.records.f.flags.writeable
    assert np.all(np.diff(run.records.f) > 0) and run.best.x == (27, 27)
    assert len(repr(run.records)) < 300 and len(run._repr_html_()) < 2000


@pytest.mark.parametrize("formula", ["sin(x) - y^2", "sqrt(x) - floor(y)"])
def test_memory_does_not_grow_with_the_points(formula):
    problem, peaks = Problem(maximize=formula, subject_to="-9 <= x, y <= 9"), []
    for blocks in (50, 90):
        tracemalloc.start()
        search(problem, blocks, workers=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < peaks[0] + 2e6  # the last block alone would take 21 MB


@pytest.mark.parametrize("workers", [1, 3])
def test_a_stopped_search_has_the_first_records(workers):
    problem = Problem(maximize="x + sqrt(y)", subject_to="-4 <= x, y <= 4", integer=True)
    whole, threads = search(problem, 12), threading.active_count()
    job = Search(problem, blocks=12, tile=8, workers=workers)
    part = stopped(job, 4)
    assert threading.active_count() == threads
    assert 0 < part.points < job.total and part.records == whole.records[: len(part.records)]
    assert part.steps == search(problem, part.blocks).steps and not part.proven_optimal
    assert whole.proven_optimal


def test_a_run_can_be_copied_and_pickled_but_not_changed():
    run = search(load("knapsack").replace(integer=True), stride=2, numbering="paper")
    for twin in (pickle.loads(pickle.dumps(run)), copy.deepcopy(run)):
        assert twin == run and hash(twin) == hash(run) and list(twin.records) == list(run.records)
        assert (twin.steps, twin.proven_optimal) == (run.steps, True) and not twin.records.x.flags.writeable
    assert run.records != search(run.problem).records
    with pytest.raises(AttributeError):
        run.undefined = 1


def test_the_callers_options_come_before_the_problems():
    problem = LINE.replace(search={"blocks": 3, "stride": 2})
    assert (search(problem).steps, search(problem, stride=1).steps, search(problem, 2).steps) == (9, 17, 4)


@pytest.mark.parametrize(
    "options",
    [
        *({"blocks": bad} for bad in (0, -1, 2.5, "3", True, 10**9, 10**5000)),
        *({"stride": 0}, {"workers": 0}, {"workers": 10**6}, {"max_points": 0.5}, {"max_points": np.nan}),
        *({"numbering": "Paper"}, {"start": 0}, {"fit": "yes"}, {"blocks": 5001, "numbering": "paper"}),
    ],
    ids=lambda options: next(iter(options)),
)
def test_a_bad_option_is_refused_by_name(options):
    with pytest.raises(ProblemError, match=next(iter(options))):
        search(LINE, **options)


@pytest.mark.parametrize(("dimensions", "fitting"), [(1, 3106), (2, 137), (64, 6)])
def test_too_much_work_is_refused_before_any_with_what_would_fit(dimensions, fitting):
    calls = []
    problem = Problem(maximize=lambda *x: calls.append(x), variables=[f"x{n}" for n in range(dimensions)])
    with pytest.raises(ProblemError, match=f"blocks={fitting} would fit"):
        search(problem, 100_000, start="paper")
    sizes = [(n * n + 1) ** min(n, dimensions) for n in range(1, fitting + 2)]
    assert not calls and Search(problem, blocks=fitting).total == sum(sizes[:-1]) <= 10**10 < sum(sizes)
    assert Search(problem, blocks=fitting + 1, max_points=10**400).total == sum(sizes)


def test_too_many_records_are_refused_with_what_would_fit():
    kept = len(search(LINE, 9).records)
    assert len(search(LINE, 9, max_records=kept).records) == kept
    with pytest.raises(ProblemError, match="blocks=9 would fit"):
        search(LINE, 20, max_records=kept)


def test_sixty_four_variables_can_be_searched():
    names = [f"x{n}" for n in range(1, 65)]
    bounds = [f"0 <= {', '.join(names[:-2])} <= 0.001", "0 <= x63, x64 <= 1"]
    best = search(Problem(maximize=" + ".join(names), subject_to=bounds), 130).best
    assert (best.block, best.x) == (64, (0,) * 62 + (1, 1))


@pytest.mark.slow
def test_a_search_loads_neither_panel_nor_scipy():
    script = "import sys, explorer; explorer.search(explorer.load('torus')); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "numpy" in loaded.split() and not {"panel", "bokeh", "scipy"} & set(loaded.split())
