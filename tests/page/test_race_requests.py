"""What the Race tab is sent: one JSON text for each section, made without Panel."""

import base64
import json
import zlib
from bisect import bisect_right
from functools import partial

import numpy as np
import pytest

import explorer
from explorer import Problem
from explorer.compare.ranking import ranking
from explorer.export.slide.race import spread
from explorer.page import race as module
from explorer.page.messages import Refusal, Visit
from explorer.page.respond import respond
from explorer.page.state import PageState
from explorer.problem.options import GivenOptions
from explorer.problem.progress import unwatched
from explorer.scene.gap_chart import gap_axis
from tests.page.asks import request

pytestmark = pytest.mark.slow

ISLANDS = explorer.load("islands")


def visiting(problem, **options):
    return Visit(shown=Visit().show(PageState(problem, options=GivenOptions(**options)), unwatched))


def asked(problem, kind="race", **fields):
    fields = {"budget": 60} | fields if kind == "race" else fields
    return json.loads(respond(request(kind, **fields), visiting(problem)))


def at(changes, evaluations):
    return changes["values"][bisect_right(changes["at"], evaluations) - 1]


def unpacked(array):
    kind = np.dtype(array["type"])
    planes = np.frombuffer(zlib.decompress(base64.b64decode(array["packed"])), np.uint8)
    return planes.reshape(kind.itemsize, -1).T.copy().view(kind).ravel()


@pytest.fixture
def one_repeat(monkeypatch):
    monkeypatch.setattr(module, "race", partial(explorer.race, repeats=1))


def test_the_page_gets_the_race_that_python_runs():
    data, lanes = asked(ISLANDS, budget=100), explorer.race(ISLANDS, 100)
    names = [lane["name"] for lane in data["lanes"]]
    assert names == list(lanes)
    assert " ".join(at(data["headline"], 100)) == lanes.verdict
    assert [(names[n], place) for n, place in at(data["order"], 100)] == [row[:2] for row in ranking(lanes)]
    assert [curve["y"][-1] for curve in data["chart"]["curves"]] == pytest.approx(
        [max(lanes.gap(name), data["chart"]["y"]["ticks"][0][0]) for name in lanes], rel=0.01
    )
    for sent, lane in zip(data["lanes"], lanes.values(), strict=True):
        points = np.column_stack([unpacked(column) for column in sent["x"]])
        assert any(np.array_equal(points, repeat.points) for repeat in lane.repeats)
        assert ISLANDS.f(*points[unpacked(sent["leads"])[-1]]) == pytest.approx(lane.best.f, abs=1e-8)


def test_the_standings_at_each_moment_are_those_of_the_evaluations_made_by_then(one_repeat):
    data, lanes = asked(ISLANDS), explorer.race(ISLANDS, 60, repeats=1)
    assert at(data["headline"], 0) == ["Nobody has a value of f yet."]
    for now in range(1, 60):
        best = [lane.median.scores[:now].max() for lane in lanes.values()]
        order = [number for number, _ in at(data["order"], now)]
        assert np.diff([best[number] for number in order]).max() <= lanes.resolution
        text = at(data["lanes"][0]["lines"], now)[0][-1]
        assert float(text) == pytest.approx(lanes.goal - best[0], rel=0.05)
        assert "wins" not in at(data["headline"], now)[0]


def test_the_pictures_show_the_rivals_box(one_repeat):
    diet = Problem.parse("min 3u + 7v; u + v >= 40; u + 4v >= 70; u, v >= 0")
    box = np.array(explorer.race(diet, 60, repeats=1).box.bounds)
    assert np.array(asked(diet)["backdrop"]["window"]) == pytest.approx(box, abs=0.06 * box.max())


def test_only_what_changes_a_race_changes_its_terms():
    terms = visiting(ISLANDS).current.race_terms
    assert visiting(ISLANDS, stride=2, blocks=5, start="paper").current.race_terms == terms
    for options in ({"stride": 3}, {"fit": True}, {"numbering": "paper", "blocks": 4}):
        assert visiting(ISLANDS, **options).current.race_terms != terms


@pytest.mark.parametrize("kind", ["race", "rate"])
@pytest.mark.parametrize(
    "problem",
    [
        *map(explorer.load, ["waves", "torus", "four-factors", "circle", "unbounded", "bad-start"]),
        explorer.load("knapsack").replace(integer=True),
        Problem(maximize="x", subject_to="1 <= x <= 0", title="empty"),
        Problem(maximize="0x + y", subject_to=["x = 1", "y = 2"], title="one point"),
        Problem(maximize="sqrt(-1 - x^2)", title="undefined"),
        Problem(maximize="1e307 x", subject_to="-17 <= x <= 17", title="huge"),
        Problem(maximize="1/x", subject_to="-1 <= x <= 1", title="pole"),
    ],
    ids=lambda problem: problem.title,
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_every_kind_of_problem_gets_an_answer(one_repeat, problem, kind):
    data = asked(problem, kind)
    assert data["headline"] if kind == "race" else "After block" in data["html"]
    if kind == "race":
        assert not any(lane["outcome"].startswith("failed") for lane in data["lanes"])
        assert (data["backdrop"] is None) == (len(problem.variables) > 3)
    if chart := data["chart"]:
        low, high = chart["y"]["ends"]
        assert 0 < low < high < np.inf
        assert all(min(curve["y"]) >= low for curve in chart["curves"])


def test_an_unbounded_race_shows_values_but_no_gaps_or_places(one_repeat):
    data = asked(explorer.load("unbounded"))
    assert (data["chart"], at(data["columns"], 60)) == (None, ["Best f"])
    assert "unbounded" in at(data["headline"], 0)[0]
    assert {place for order in data["order"]["values"] for _, place in order} == {None}
    assert (
        float(at(data["lanes"][0]["lines"], 60)[0][-1])
        == explorer.race(explorer.load("unbounded"), 60)["Wolfe"].best.f
    )


@pytest.mark.parametrize("fields", [{"budget": 10**6}, {"budget": 0}, {"seed": -1}, {"seed": 0.5}])
def test_bad_terms_are_refused(fields):
    answer = respond(request("race", **fields), visiting(ISLANDS))
    assert isinstance(answer, Refusal)
    assert answer.field in fields


def test_the_scorecard_links_ten_problems_and_fills_in_the_rate():
    shown = asked(explorer.load("torus"), "scorecard")["html"]
    assert shown.count('<a href="?preset=') == 10
    assert "3.08, not 3.5" in shown
    assert "n<sup>−1/4</sup>" in shown


def test_a_gap_of_zero_has_a_place_below_all_others():
    axis = gap_axis("gap", [3.0, 0.01, 0.0], 1e-9)
    low, label = axis.ticks[0]
    assert label == "0"
    assert low < 0.01 < 3 < axis.ends[1]


def test_the_lowest_tick_bounds_the_gaps_that_are_drawn_on_it():
    assert gap_axis("gap", [3.0, 2e-8, 5e-9], 1e-8).ticks[0] == (1e-8, "≤ 10⁻⁸")


def test_labels_keep_their_order_and_their_distance():
    placed = spread(np.array([1.0, 0.99, 0.0, 0.01, 0.5]), 0.1, 0, 1)
    assert placed == pytest.approx([0.95, 0.85, 0.05, 0.15, 0.5])
