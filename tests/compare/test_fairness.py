"""No lane is handicapped, and the verdict says only what the table shows."""

import json
import re
from functools import cache

import numpy as np
import pytest
from scipy.optimize import NonlinearConstraint

import explorer
from explorer import Problem
from explorer.compare.ranking import gap_texts, ranking
from explorer.compare.report import as_json, as_text, notes
from explorer.compare.wording import rough
from explorer.problem.presets import preset_names

pytestmark = pytest.mark.slow

GRADIENT = "SLSQP gradient"
BOWL = Problem(minimize="(x - 0.4173)^2 + (y + 0.6529)^2", subject_to="-2 <= x, y <= 2")
DIET = Problem(minimize="3u + 7v", subject_to=["u + v >= 40", "u + 4v >= 70", "u, v >= 0"])
PROBLEMS = {
    "bowl": BOWL,
    "diet": DIET,
    "plan": Problem(maximize="300x + 500y", subject_to="x + 2y <= 170; x + y <= 150; 3y <= 180; x, y >= 0"),
    "open bowl": Problem(minimize="(x - 0.4173)^2 + (y + 0.6529)^2"),
    **{name: explorer.load(name) for name in ("islands", "kinks", "open-end", "spike")},
}


def moved(problem, scale, shift):
    sense = "maximize" if problem.minimize is None else "minimize"
    return problem.replace(**{sense: f"{scale} * ({getattr(problem, sense)}) + {shift}"})


@cache
def raced(name, scale=1, shift=0):
    return explorer.race(moved(PROBLEMS[name], scale, shift), 600, repeats=1)


@pytest.mark.parametrize(("scale", "shift"), [(1, 1e6), (1e-6, 0), (1e6, 0), (3, 0), (0.37, -250)])
@pytest.mark.parametrize("name", PROBLEMS)
def test_adding_to_f_or_scaling_it_changes_no_standing(name, scale, shift):
    plain, other = raced(name), raced(name, scale, shift)
    assert (other.box, other.options) == (plain.box, plain.options)
    assert [row[:2] for row in ranking(other)] == [row[:2] for row in ranking(plain)]
    for lane in plain:
        assert other.gap(lane) / scale == pytest.approx(plain.gap(lane), rel=0.01, abs=plain.accuracies[-1])


def test_a_million_added_to_f_stops_no_steering_lane_short():
    lanes = explorer.race(moved(BOWL, 1, 1e6), repeats=1)
    for name in ("Nelder-Mead", "DIRECT", "Differential evolution", GRADIENT):
        assert BOWL.f(*lanes[name].best.x) < 1e-8, name


@pytest.mark.parametrize(
    "problem",
    [
        DIET,
        DIET.replace(search={"blocks": 10}),
        DIET.replace(minimize=lambda u, v: 3 * u + 7 * v, variables="u, v"),
        DIET.replace(integer=True),
        Problem(minimize="x^2 + y^2"),
        Problem(maximize="x y", subject_to="2x + y <= 1400; x, y >= 0"),
        Problem(maximize="x y", subject_to="x + y <= 10; x, y >= 0", integer=True),
        Problem(minimize="x^2 + y^2", subject_to="|x| + |y| <= 1"),
        Problem(minimize="(x - 5)^2", subject_to="x >= 0"),
        Problem(maximize="-(x - 3000)^2 - (y + 200)^2"),
    ],
)
def test_a_made_up_box_holds_the_optimum_off_centre_and_is_wolfes_frame(problem):
    lanes, x = explorer.race(problem, 200, repeats=1), explorer.solve(problem).x
    low, high = np.transpose(lanes.box.bounds)
    assert (low <= x).all() and (x <= high).all()
    assert abs((x - low) / (high - low) - 0.5).max() > 0.02
    assert all(lane.best for lane in lanes.values())
    assert lanes.options.fit in (False, lanes.box.bounds)


def test_a_win_from_the_centre_of_written_bounds_is_explained():
    centred = Problem(minimize="x^2 + y^2", subject_to="-2 <= x, y <= 2")
    assert "happens to be optimal" in " ".join(notes(explorer.race(centred, 20, repeats=1)))
    assert "happens to be optimal" not in " ".join(notes(raced("bowl")))


@pytest.mark.parametrize(("x", "count", "text"), [(3.2, 1, "0.1"), (3.196, None, "0.104")])
def test_a_gap_is_written_as_an_accuracy_only_if_it_reached_it(x, count, text):
    problem = Problem(maximize="x + 1000", subject_to="-5 <= x <= 3.3")
    lanes = explorer.race(problem, 200, rivals={"still": lambda fun, *_: fun([x])}, repeats=1)
    assert 0.1 in lanes.accuracies
    assert lanes.evaluations_to("still", 0.1) == count
    assert gap_texts(lanes, ranking(lanes), rough)["still"] == text


def test_the_rivals_can_reach_the_optimum_even_if_wolfe_is_denied_a_frame():
    lanes = explorer.race(DIET, 100, repeats=1, fit=False)
    assert (lanes.reference.value, lanes[GRADIENT].best.f) == pytest.approx((160, 160))
    assert raced("diet").options.fit == explorer.search(DIET).options.fit


@pytest.mark.parametrize(
    "problem",
    [
        *map(explorer.load, ["rosenbrock", "circle", "torus", "knapsack", "four-factors", "open-end"]),
        Problem(maximize="xyz", subject_to=["x + y + z = 300", "x, y, z >= 0"]),
        Problem(minimize="x + y", subject_to=["x^2 + y^2 <= 1 or (x - 5)^2 + y^2 <= 1"]),
        Problem(maximize="5x + 8y", subject_to=["x + y <= 6.5", "5x + 9y <= 45", "x, y >= 0"], integer=["x"]),
    ],
)
def test_the_gradient_lane_follows_constraints_to_the_optimum(problem):
    lane = explorer.race(problem, 300, repeats=1)[GRADIENT]
    assert lane.best.f == pytest.approx(explorer.solve(problem).optimum, rel=1e-8)
    assert problem.contains(*lane.median.points.T).all()


def test_the_gradient_lane_follows_scipys_constraints_too():
    circle = NonlinearConstraint(lambda x: x @ x, 2, 2)
    lanes = explorer.race(Problem.from_scipy(np.sum, [(-2, 3)] * 2, circle), 40, repeats=1)
    assert lanes[GRADIENT].best.f == pytest.approx(-2)


def test_the_gradient_lane_pays_for_its_differences_and_starts_again():
    points = raced("bowl")[GRADIENT].median.points
    assert np.sign(abs(points[1:3] - points[0])).tolist() == [[1, 0], [0, 1]]
    assert abs(points[1:3] - points[0]).max() < 1e-3
    assert len(points) == 600
    assert BOWL.f(*points[300:].T).max() > 1


def table_of(lanes):
    """The printed table: each lane's gap, its counts by accuracy, and its place."""
    heading, *lines = next(part for part in as_text(lanes).split("\n\n") if part.startswith("lane")).split(
        "\n"
    )
    accuracies = [float(each) for each in re.findall(r"to (\S+)", heading)]
    table = {}
    for name, *cells in (re.split(r"\s{2,}", line) for line in lines):
        if len(cells) > 3:
            counts = {
                a: int(n.replace(",", "")) for a, n in zip(accuracies, cells[3:-1], strict=True) if n != "–"
            }
            table[name] = (0.0 if "≤" in cells[2] else float(cells[2])), counts, int(cells[-1])
    return table


def named(text, table):
    """The lanes that a part of a sentence names."""
    text = text.lower()
    return {name for name in table if re.search(rf"{name.lower()}(?! accelerated)", text)}


@pytest.mark.parametrize(
    ("preset", "integer"),
    [
        *((name, False) for name in preset_names() if name != "unbounded"),
        ("rounding", True),
        ("knapsack", True),
    ],
)
def test_every_claim_of_the_verdict_can_be_read_off_the_table(preset, integer):
    lanes = explorer.race(explorer.load(preset).replace(integer=integer), 300, repeats=3)
    table, verdict = table_of(lanes), lanes.verdict
    closest = {name for name, row in table.items() if row[0] == min(row[0] for row in table.values())}
    finest = min((accuracy for row in table.values() for accuracy in row[1]), default=None)
    times = {name: row[1][finest] for name, row in table.items() if finest in row[1]}
    quickest = {name for name in times if times[name] == min(times.values())}

    def is_about(words, lanes):
        assert named(words, table) == lanes or words.strip() == f"{len(lanes)} lanes"

    if won := re.match(r"(.*?) wins?: ", verdict):
        is_about(won[1], closest & quickest)
        assert {name for name, row in table.items() if row[2] == 1} == closest & quickest
    elif split := re.match(r"(.*?) (?:is|are) quickest .*?, but (.*?) ends? closest", verdict):
        assert not closest & quickest
        is_about(split[1], quickest)
        is_about(split[2], closest)
    else:
        assert not times
        is_about(re.match(r"No lane reaches .*?\. (.*?) ends? closest", verdict)[1], closest)
    assert not times or f"in {min(times.values()):,} evaluation" in verdict

    by_place = sorted(table.values(), key=lambda row: row[2])
    assert [row[0] for row in by_place] == sorted(row[0] for row in by_place)
    if "Wolfe" not in table:
        assert "Wolfe has no result" in verdict
        return
    rivals = {name: row[2] - table["Wolfe"][2] for name, row in table.items() if "Wolfe" not in name}
    for verb, sign in (("beats", 1), ("ties with", 0), ("loses to", -1)):
        claim = re.search(rf"(?:Wolfe|it) {verb} ([^;.]*)", verdict)
        expected = {name for name, behind in rivals.items() if np.sign(behind) == sign}
        assert bool(claim) == bool(expected)
        if claim and "rival" not in claim[1]:
            is_about(claim[1], expected)
    gain = np.sign(table["Wolfe"][2] - table["Wolfe accelerated"][2])
    assert verdict.endswith({1: "does better.", 0: "no worse.", -1: "does worse."}[gain])


def test_where_one_lane_is_quickest_and_another_ends_closest_both_are_named():
    hare = {"hare": lambda fun, *_: fun([0.4173 + 2e-4, -0.6529])}
    verdict = explorer.race(BOWL, 30, rivals=hare).verdict
    assert verdict.startswith(
        "hare is quickest to a gap of 10⁻⁷, in 1 evaluation, but SLSQP gradient ends closest"
    )


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (explorer.load("unbounded"), "unbounded"),
        (Problem(maximize="x + y", subject_to=["x - y <= 100", "x, y >= 0"]), "unbounded"),
        (Problem(maximize="x", subject_to=["x + y >= 3", "x^2 + y^2 <= 1"]), "S is empty"),
    ],
)
def test_without_an_optimum_there_is_no_winner(problem, words):
    lanes = explorer.race(problem, 50, repeats=1)
    assert words in lanes.verdict
    assert not named(lanes.verdict, lanes)
    assert "gap" not in as_text(lanes).lower()
    assert {lane["place"] for lane in json.loads(as_json(lanes))["lanes"].values()} == {None}


def test_each_lane_says_in_one_sentence_how_it_works_and_when_it_fails():
    abouts = [lane.about for lane in raced("bowl").values()]
    assert len(set(abouts)) == len(abouts)
    assert all(re.fullmatch(r"[^.;]+; [^.;]+\.", about) for about in abouts)
