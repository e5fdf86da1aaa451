"""A default run gets to the optimum, and any run says how it stands to it."""

import json
import math
from dataclasses import asdict

import numpy as np
import pytest
from click.testing import CliRunner

import explorer.solver.solve as solving
from explorer import Problem, ProblemError, load, race, search, solve
from explorer.cli import main
from explorer.engine.defaults import usual_blocks
from explorer.engine.outcome import Outcome
from explorer.problem import files, limits
from explorer.problem.bands import widened
from explorer.problem.model import compiled
from tests.solver.test_solve import cases, typed

MIX = "max 300x + 500y; x + 2y <= 170; x + y <= 150; 3y <= 180; x, y >= 0"
DIET = "min 0.6x + 0.35y; 5x + 7y >= 800; 4x + 2y >= 460; x + 3y >= 210; x, y >= 0"
WITH_INTERIOR = [
    case
    for case in (*cases("optima"), *cases("textbook"))
    if "value" in case and not any(" = " in each for each in case["problem"].get("subject_to", ()))
]


@pytest.mark.parametrize("case", WITH_INTERIOR, ids=lambda case: case["name"])
@pytest.mark.slow
def test_a_default_run_ends_close_and_its_options_repeat_it(case):
    run = search(problem := Problem(**case["problem"]))
    share = 1e-9 if problem.integer is True else 1.001e-3
    assert run.best.f == pytest.approx(case["value"], rel=share)
    assert run == search(problem, **asdict(run.options)) and run.blocks <= limits.PAGE_BLOCKS
    assert (
        run.records == search(files.loads(files.dumps(problem.replace(search=asdict(run.options))))).records
    )
    assert Outcome(run).shortfall is None
    if run.options.fit and not any(compiled(problem).integers):
        assert not np.allclose([axis.shift for axis in run.lattice.axes], solve(problem).x, rtol=1e-3)


@pytest.mark.parametrize(
    "text", ["max sin(x); 0 <= x <= 3", "min x + y; 0 <= x, y <= 1000", "min 1e6 + (x - 30)^2", "max x"]
)
def test_a_default_run_that_was_close_or_cannot_be_keeps_the_usual_lattice(text):
    run = search(problem := typed(text))
    assert run == search(problem, usual_blocks(compiled(problem), False))


def test_naming_blocks_or_fit_leaves_the_solver_out(monkeypatch):
    monkeypatch.setattr(solving, "_remembered", None)
    assert search(typed(MIX), 16).best.f == 6400
    assert search(typed(DIET), fit=True).best is None
    assert search(typed(MIX).replace(search={"blocks": 4})).options.fit is False


def test_a_python_function_gets_a_default_run_too_unless_it_would_raise():
    bowl = Problem(minimize=lambda x, y: (x - 37.3) ** 2 + (y + 58.1) ** 2 + 500)
    assert search(bowl).best.f == pytest.approx(500, rel=1e-3)
    assert search(Problem(maximize=lambda x: math.exp(x), subject_to="0 <= x <= 1000")).options.fit is False


def test_the_race_takes_the_same_frame():
    lanes = race(typed(DIET), budget=200, repeats=1)
    assert lanes.options.fit == search(typed(DIET)).options.fit and lanes.reference.value == 71.5
    assert all(lane.best for lane in lanes.values())


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (MIX, {"blocks": 16}, "reach"),
        (DIET, {"blocks": 16}, "reach"),
        (DIET, {"fit": True}, "reach"),
        ("max xy; 2x + y = 1400; x, y >= 0", {"blocks": 16}, "reach"),
        ("max x; 0 <= x <= 1500; integer", {"blocks": 16}, "reach"),
        (MIX, {"blocks": 4, "fit": True}, "spacing"),
        ("max x; x^2 <= 0.0002", {"blocks": 24}, "spacing"),
        ("max x + y; 0 <= x, y <= 2; integer", {"blocks": 4, "stride": 2}, "stride"),
        ("max -x; 1.1 <= x <= 2", {"blocks": 16, "start": "paper"}, "start"),
    ],
)
def test_a_shortfall_names_its_cause_and_its_remedy_works(text, options, cause):
    shortfall = Outcome(search(problem := typed(text), **options)).shortfall
    assert shortfall.cause == cause and (shortfall.options.blocks or 0) <= limits.PAGE_BLOCKS
    mended = search(problem, **options | shortfall.options.given())
    assert mended.feasible and mended.best.f == pytest.approx(solve(problem).value, rel=1e-3)


@pytest.mark.parametrize("text", ["max x + y; x^2 + y^2 = 1", "max x + 2y; x^2 + y^2 = 7; -9 <= x <= 9"])
def test_an_equality_is_flagged_whatever_was_accepted_and_its_band_is_met(text):
    run = search(problem := typed(text))
    shortfall = Outcome(run).shortfall
    assert shortfall.cause == "equality"
    banded = widened(problem, shortfall.band)
    assert banded.subject_to[1:] == problem.subject_to[1:]
    assert search(banded, **asdict(run.options)).best.f == pytest.approx(solve(problem).value, rel=0.05)


def test_what_is_out_of_reach_is_said_to_be_with_no_advice_past_the_limit():
    run = search(typed("max x + y; 3x + 7y <= 9999991; x, y >= 0; integer"))
    words = " ".join(Outcome(run).sentences())
    assert "3,333,330" in words and "times as long" in words and run.blocks <= limits.PAGE_BLOCKS


@pytest.mark.parametrize(
    ("text", "blocks", "proven"),
    [
        ("max x!/(x - 2)!; 2 <= x <= 200", 400, False),
        ("max exp(x); 0 <= x <= 800", 1600, False),
        ("max x; x!/(x - 1)! <= 190; 1 <= x <= 200", 400, False),
        ("max 1e15x + y; 0 <= x, y <= 3", 8, False),
        ("max 1e17x + y; 0 <= x, y <= 3", 8, False),
        ("max 1e15x - y; 0 <= x, y <= 3", 8, True),
        ("max 0.1x + 0.2y; x + 2y <= 7; x, y >= 0", 16, True),
        ("max 1/x + sqrt(y); -2 <= x, y <= 2", 4, True),
        ("min x!; 0 <= x <= 200", 400, True),
        ("max sin(pi x) + y; -3 <= x, y <= 3", 6, True),
    ],
)
def test_a_run_is_proven_optimal_only_where_floats_hid_nothing(text, blocks, proven):
    run = search(typed(f"{text}; integer"), blocks)
    assert run.proven_optimal == proven == ("Proven optimal" in repr(run))


@pytest.mark.parametrize(
    ("problem", "source", "words"),
    [
        (typed(MIX).replace(optimum=49_000), "proven", None),
        (typed(MIX).replace(optimum=50_000), "proven", "no point of S is that good"),
        (typed(MIX).replace(optimum=40_000), "proven", "f reaches 49,000"),
        (typed("max x").replace(optimum=5), "found", "f is unbounded"),
        (Problem(maximize=lambda x: -x * x, optimum=0), "stated", None),
        (Problem(maximize=lambda x: -x * x, optimum=-1), "best known", "f reaches"),
    ],
)
def test_a_stated_optimum_is_checked_and_never_called_sup_f_on_trust(problem, source, words):
    found = Outcome(search(problem, 4))
    assert found.reference.source == source
    assert found.dispute is None if words is None else words in found.dispute


def command(name, text, *more):
    objective, *constraints = map(str.strip, text.split(";"))
    flags = [f"--{objective[:3]}imize", objective[4:]]
    flags += ["--integer" if each == "integer" else f"--subject-to={each}" for each in constraints]
    result = CliRunner().invoke(main, [name, *flags, *more])
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize(
    ("text", "more", "words"),
    [
        (MIX, [], "maximum is 49,000, at x = 130, y = 20"),
        ("max 40x + 30y; 2x + y <= 1000; x + y <= 800; x <= 400; x, y >= 0; integer", [], "26,000"),
        (DIET, [], "minimum is 71.5"),
        ("max 3x + 2y; x - y <= 1; x, y >= 0", [], "unbounded"),
        ("max x + y; x^2 + y^2 = 1", [], "1.414214"),
        ("max xy; 2x + y = 1400; x, y >= 0", [], "245,000"),
        ("max x!/(x-2)!; 2 <= x <= 200; integer", ["--blocks", "400"], "39,800"),
    ],
)
@pytest.mark.slow
def test_python_and_both_commands_give_one_answer(text, more, words):
    problem = typed(text)
    run = search(problem, *map(int, more[1:]))
    assert all(
        words in each
        for each in (repr(run), run._repr_html_(), command("run", text, *more), command("solve", text))
    )
    solution = solve(problem)
    fields = json.loads(command("run", text, *more, "--format", "json"), parse_constant=pytest.fail)[
        "solution"
    ]
    assert (fields["status"], fields["value"]) == (solution.status, solution.value)
    assert fields.items() <= json.loads(command("solve", text, "--format", "json")).items()


@pytest.mark.parametrize("text", [DIET, "min (x + 300)^2 + y^2 + 100", "max x + 2y; x^2 + y^2 = 7"])
def test_the_flags_that_are_advised_work_as_printed(text):
    first = command("run", text, "--blocks", "16").splitlines()[-1]
    flags = first[first.index("--") :].rstrip(".").split()
    best = json.loads(command("run", text, "--blocks", "16", *flags, "--format", "json"))["best"]
    assert best["f"] == pytest.approx(solve(typed(text)).value, rel=0.05 if "--band" in flags else 1e-3)


@pytest.mark.parametrize("fit", ["0:1", [(0, 1), (2, 1)], [(0, math.inf), (0, 1)], [1, 2], "yes", []])
def test_a_bad_frame_is_refused(fit):
    with pytest.raises(ProblemError, match="fit"):
        search(load("islands"), fit=fit)


def test_an_equality_is_not_met_by_shrinking_the_picture_to_a_speck():
    run = search(typed("min 2 pi r^2 + 2 pi r h; pi r^2 h = 355; r, h >= 0"))
    assert all(low == 0 for low, _ in run.options.fit or ())
    assert Outcome(run).shortfall.cause == "equality"
