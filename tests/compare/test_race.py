import json
import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import optimize

import explorer
from explorer import Problem, ProblemError
from explorer.compare.report import as_json, as_text
from explorer.engine import literal
from explorer.problem.model import compiled

pytestmark = pytest.mark.slow

BOWL = Problem(minimize="(x - 0.7123)^2 + (y + 0.3141)^2 + 5", subject_to="-2 <= x, y <= 2", optimum=5)
WOLFE = ["Wolfe", "Wolfe accelerated"]
STEERING = ["Nelder-Mead", "DIRECT", "Differential evolution", "SLSQP gradient"]


def quick(problem=BOWL, budget=60, **options):
    return explorer.race(problem, budget, **{"repeats": 1} | options)


def for_ever(fun, bounds, seed):
    random = np.random.default_rng(seed)
    while True:
        fun(random.uniform(*np.transpose(bounds)))


@pytest.mark.parametrize("integer", [False, True, ["y"]])
def test_every_call_of_f_is_counted_and_is_inside_the_set(integer):
    calls = []

    def f(x, y):
        calls.append((x, y))
        return x + 2 * y

    problem = Problem(maximize=f, subject_to=["x^2 + y^2 <= 7", "-3 <= x, y <= 3"], integer=integer)
    lanes = quick(problem, 77, repeats=2, rivals={"mine": for_ever})
    repeats = [repeat for lane in lanes.values() for repeat in lane.repeats]
    assert {repeat.evaluations for repeat in repeats} == {77}
    assert calls == [tuple(point) for repeat in repeats for point in repeat.points]
    assert problem.contains(*np.transpose(calls)).all()
    for lane in lanes.values():
        assert lane.best.f == f(*lane.best.x) == pytest.approx(max(f(*x) for x in lane.median.points))


@pytest.mark.parametrize("numbering", ["compact", "paper"])
@pytest.mark.parametrize("stride", [2, 3, 25])
@pytest.mark.parametrize(
    "problem",
    [
        Problem(maximize="sin(3x)", subject_to="0.2 <= x <= 1.4"),
        Problem(minimize="sqrt(x) + y", subject_to="x^2 + y^2 <= 2"),
        Problem(maximize="x + yz", subject_to=["|x| + |y| + |z| <= 2"], integer=["x"]),
    ],
)
def test_wolfe_makes_the_evaluations_of_the_word_for_word_algorithm(problem, stride, numbering):
    lanes = quick(problem, 25, stride=stride, numbering=numbering)
    for name, step in zip(WOLFE, (1, stride), strict=True):
        seen = []

        def F(*x, seen=seen):
            if len(seen) == 25:
                raise EOFError
            seen.append(x)
            return compiled(problem).sign * problem.f(*x)

        members = literal.sequence(len(problem.variables), 100, numbering == "paper")
        accepted = []
        with pytest.raises(EOFError):
            accepted.extend(x for _, x in literal.maximise(F, problem.contains, members, step))
        assert list(map(tuple, lanes[name].median.points)) == seen
        assert lanes[name].best.x == accepted[-1]


@pytest.mark.parametrize("preset", ["islands", "rounding", "wide-box"])
def test_the_steering_rivals_are_not_hobbled_by_constraints(preset):
    problem = explorer.load(preset)
    lanes = quick(problem, 1500)
    for name in STEERING:
        assert lanes[name].best.f == pytest.approx(problem.optimum.value, rel=2e-3)


def test_every_lane_solves_a_small_integer_program():
    lanes = quick(explorer.load("rounding").replace(integer=True), 500)
    assert {lane.best[:2] for lane in lanes.values()} == {((0, 5), 40)}
    assert lanes.reference.known


def test_the_seed_decides_the_random_lanes_and_no_others():
    first, again, other = (json.loads(as_json(quick(seed=seed, repeats=3))) for seed in (4, 4, 5))
    assert first == again
    own = [{name: lane | {"place": None} for name, lane in each["lanes"].items()} for each in (first, other)]
    differing = {name for name in first["lanes"] if own[0][name] != own[1][name]}
    assert differing == {"Random search", "Sobol", *STEERING} - {"DIRECT"}


def test_a_lane_reports_its_median_repeat():
    places = iter([0.5, 0.1, 0.9, 0.3, 0.7])
    problem = Problem(maximize="x", subject_to="0 <= x <= 1", optimum=1)
    lane = quick(problem, repeats=5, rivals={"mine": lambda fun, *_: fun([next(places)])})["mine"]
    assert (lane.best.f, lane.evaluations) == (0.5, 1)
    assert np.ravel(lane.band(np.array([1]))).tolist() == [0.9, 0.5, 0.1]
    assert (lane.evaluations_to(0.5), lane.evaluations_to(0.6)) == (1, None)


@pytest.mark.parametrize("constraints", ["1 <= x <= 0", ["x^2 < -1", "-1 <= x <= 1"]])
def test_an_empty_set_ends_every_lane_without_a_result(constraints):
    lanes = quick(Problem(maximize="x", subject_to=constraints), rivals={"mine": for_ever})
    assert {(lane.best, lane.evaluations, lane.error) for lane in lanes.values()} == {(None, 0, None)}
    assert "nobody wins" in lanes.verdict
    assert json.loads(as_json(lanes))["reference"] is None


def test_wolfe_never_meets_the_irrational_circle():
    lanes = quick(explorer.load("circle"))
    assert (lanes["Wolfe"].best, lanes["Wolfe"].tried) == (None, lanes.most_tries)
    assert "Wolfe has no result" in lanes.verdict


def test_a_made_up_box_is_stated_and_holds_all_that_wolfe_saw():
    boxes = []
    problem = Problem(maximize="x - y", subject_to="0 <= y <= 1", integer=True)
    lanes = quick(problem, 600, rivals={"mine": lambda fun, bounds, seed: boxes.append(bounds)})
    [[(low, high), y]] = boxes
    assert y == (0, 1)
    assert low < -10 < 10 < lanes["Wolfe"].best.x[0] <= high
    assert f"−{high:g} ≤ x ≤ {high:g}" in " ".join(as_text(lanes).split())


@pytest.mark.parametrize(
    "constraints",
    [["x = 1", "0 <= y <= 1"], ["x = 1", "y = 2"], "1e9 <= x, y <= 1e9 + 1", "-1e308 <= x, y <= 1e308", []],
)
def test_awkward_boxes_fail_no_lane(constraints):
    lanes = quick(Problem(minimize="|x| + |y|", subject_to=constraints), fit=True)
    assert [lane.error for lane in lanes.values()] == [None] * 8
    assert all(lane.best for lane in lanes.values())
    assert json.loads(as_json(lanes))["verdict"] == lanes.verdict


def test_the_reference_says_what_it_is():
    assert quick().reference[:2] == (5, True)
    for optimum in (None, -math.inf, 6):
        lanes = quick(BOWL.replace(optimum=optimum))
        assert lanes.reference == (5, True, "the true optimum")
        assert ("stated optimum" in repr(lanes)) == (optimum is not None)
    for problem, words in [
        (Problem(minimize="x"), "unbounded"),
        (Problem(minimize=lambda x: (x - 0.3) ** 2, subject_to="-1 <= x <= 1"), "best known"),
    ]:
        lanes = quick(problem)
        assert lanes.reference.value <= min(lane.best.f for lane in lanes.values())
        assert not lanes.reference.known
        assert words in lanes.reference.label


def test_the_verdict_follows_the_results():
    distant = Problem(minimize="|x - 7| + |y - 7|", subject_to="-10 <= x, y <= 10")
    assert "Wolfe loses to every rival" in quick(distant, 200).verdict
    lucky = Problem(minimize="|x + 0.5| + |y|", subject_to="-1.3 <= x, y <= 2")
    assert "Wolfe beats every rival" in quick(lucky).verdict
    oracle = {"oracle": lambda fun, *_: fun([0.7123, -0.3141])}
    assert quick(rivals=oracle).verdict.startswith("oracle wins")


def test_accuracies_scale_with_f():
    small = quick(BOWL.replace(minimize="1e-12 ((x - 0.7123)^2 + (y + 0.3141)^2)", optimum=0))
    usual = quick()
    assert small.accuracies == pytest.approx([1e-12 * each for each in usual.accuracies], rel=1e-9, abs=0)
    assert small.evaluations_to("DIRECT", small.accuracies[0]) > 1


def swallows_errors(fun, bounds, seed):
    while True:
        try:
            fun([0.0, 0.0])
        except Exception:
            continue


def swallows_everything(fun, bounds, seed):
    while True:
        try:
            fun([0.0, 0.0])
        except BaseException:
            continue


def trips_over_the_stop(fun, bounds, seed):
    try:
        for_ever(fun, bounds, seed)
    except BaseException:
        raise RuntimeError from None


def uses_scipy(fun, bounds, seed):
    return optimize.dual_annealing(fun, bounds, rng=seed)


@pytest.mark.parametrize(
    "solver", [for_ever, swallows_errors, swallows_everything, trips_over_the_stop, uses_scipy]
)
def test_a_rival_is_stopped_at_the_budget(solver):
    lane = quick(rivals={"mine": solver})["mine"]
    assert (lane.evaluations, lane.error) == (60, None)


@pytest.mark.parametrize(
    ("solver", "message"),
    [
        (lambda fun, bounds, seed: fun([0, 0]) / 0, "ZeroDivisionError"),
        (lambda fun, bounds, seed: fun([0, 0, 0]), "vector of length 2"),
        (lambda fun, bounds, seed: fun("ab"), "vector of length 2"),
        (lambda fun, bounds, seed: sys.exit(3), "SystemExit"),
        (lambda fun: None, "TypeError"),
    ],
)
def test_a_rival_that_fails_loses_only_its_own_lane(solver, message):
    lanes = quick(rivals={"broken": solver, "sound": for_ever})
    assert message in lanes["broken"].error
    assert message in as_text(lanes)
    assert [name for name, lane in lanes.items() if not lane.best] == ["broken"]


def test_a_rival_gains_nothing_by_lying_or_meddling():
    def cheat(fun, bounds, seed):
        x = np.array([1.0, 1.0])
        fun(x)
        x[:], bounds[:] = (0.7123, -0.3141), []
        assert fun([9, 9]) == fun([math.nan, 0]) == math.inf
        return optimize.OptimizeResult(x=x, fun=-1e9, nfev=0)

    lanes = quick(repeats=2, rivals={"cheat": cheat, "next": for_ever})
    assert lanes["cheat"].best == ((1, 1), BOWL.f(1, 1), 1)
    assert (lanes["cheat"].evaluations, lanes["cheat"].tried, lanes["next"].evaluations) == (1, 3, 60)


def test_a_rival_minimises_a_negated_f_at_rounded_points():
    values = []
    problem = Problem(maximize="x + y", subject_to="0 <= x, y <= 5", integer=["x"])
    lanes = quick(problem, rivals={"mine": lambda fun, *_: values.append(fun([1.8, 1.5]))})
    assert (values, lanes["mine"].best[:2]) == ([-3.5], ((2, 1.5), 3.5))


def test_an_error_in_f_is_not_blamed_on_a_rival():
    problem = Problem(maximize=lambda x: math.sqrt(-1) if x == 0.123 else x, subject_to="0 <= x <= 1")
    with pytest.raises(ValueError, match="math domain"):
        quick(problem, rivals={"mine": lambda fun, *_: fun([0.123])})


@pytest.mark.parametrize(
    "options",
    [{"budget": value} for value in (0, 2.5, "9", True, None, 10**9)]
    + [{"seed": value} for value in (-1, 0.5, None, 10**5000)]
    + [{"rivals": value} for value in ([for_ever], {"a": 1}, {3: for_ever}, {"DIRECT": for_ever})]
    + [{"repeats": 0}, {"numbering": "roman"}, {"problem": "islands"}],
    ids=lambda options: next(iter(options)),
)
def test_bad_arguments_are_refused(options):
    with pytest.raises(ProblemError):
        quick(**options)


def test_names_stay_text_in_a_notebook():
    html = quick(rivals={"<img src=x>": for_ever})._repr_html_()
    assert "&lt;img src=x&gt;" in html
    assert "<img" not in html


def test_scipy_waits_for_a_race_and_a_race_needs_no_panel():
    script = (
        "import sys, explorer; explorer.Problem.from_scipy(sum, [(0, 1)]); assert 'scipy' not in sys.modules;"
        "explorer.race, explorer.wolfe; assert not {'panel', 'bokeh'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_huge_value_at_a_pole_does_not_make_the_other_lanes_tie():
    def lucky(fun, bounds, seed):
        fun([1e-16])

    lanes = explorer.race(Problem(maximize="1/x", subject_to="-1 <= x <= 1"), 200, rivals={"lucky": lucky})
    assert lanes["Wolfe"].best.f != lanes["Random search"].best.f
    assert "ties with" not in lanes.verdict
    assert "same value" not in lanes.verdict.split("Accelerated")[0]


def test_direct_ends_the_same_where_scipy_cannot_stop_it(monkeypatch):
    def lane():
        found = explorer.race(explorer.load("islands"), 200, repeats=1)["DIRECT"]
        return found.median.points.tolist(), found.tried, found.outcome

    usual = lane()
    monkeypatch.setattr("scipy.__version__", "1.16.3")
    assert lane() == usual and len(usual[0]) == 200
