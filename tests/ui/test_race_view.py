"""The Panel host's part in the Race tab: its chart, its cache and its jobs."""

import asyncio
import json
import subprocess
import sys
import threading

import pytest

import explorer
from explorer import Problem
from explorer.page import race as requests
from explorer.scene.palette import THEMES
from explorer.ui import host
from explorer.ui.cache import SharedCache

pytestmark = pytest.mark.slow

ISLANDS = explorer.load("islands")


@pytest.fixture
def races(monkeypatch):
    """The terms of each race that is run, with an empty cache and one repeat."""
    started = []

    def race(*terms, **options):
        started.append(terms)
        return explorer.race(*terms, repeats=1, **options)

    monkeypatch.setattr(requests, "race", race)
    monkeypatch.setattr(host, "_RACES", SharedCache(4))
    return started


class Tab:
    """It sends a host the page's messages, and keeps the answers."""

    def __init__(self, problem=ISLANDS, **options):
        self.app, self.answers = explorer.Explorer(problem, **options), []
        self.host = self.app._host
        self.host.component._send_msg = lambda told: "id" in told and self.answers.append(told)

    def race(self, **fields):
        self.host._receive("race", "id", "race", budget=100, **fields)
        return self

    def place(self, section, theme):
        self.host._receive("chart", section=section, theme=theme, text=15, height=300, margins={"left": 70})


def test_the_chart_shows_the_section_and_the_theme_that_the_page_asks_for(races):
    tab = Tab()
    tab.place("race", "light")
    plot, lanes = tab.host._plot, explorer.race(ISLANDS, 100, repeats=1)
    assert plot.layout.objects == []
    tab.race()
    [pane] = plot.layout.objects
    figure = pane.object
    assert plot.curves.data["y"][-1][-1] == pytest.approx(lanes.gap("Wolfe"), rel=0.01)
    assert len(plot.curves.data["x"]) == len(lanes)
    assert figure.yaxis.axis_label == "gap to the optimum"
    tab.host._receive("rate", "id", "race")
    assert figure.xaxis.axis_label == "evaluations of f"
    tab.place("rate", "dark")
    assert plot.layout.objects == [pane]
    assert (figure.xaxis.axis_label, figure.height, figure.min_border_left) == ("block N", 300, 70)
    assert plot.curves.data["colour"][-1] == THEMES["dark"]["accepted"]


def test_visitors_share_typed_problems_only(races):
    assert Tab().race().answers == Tab(explorer.load("islands"), stride=2).race().answers
    assert len(races) == 1
    own = Problem(maximize=lambda x: x, subject_to="0 <= x <= 1")
    Tab(own).race().race(), Tab(own).race()
    assert len(races) == 3


def test_an_explorers_rivals_get_lanes_for_it_alone(races):
    names = [
        [lane["name"] for lane in json.loads(Tab(rivals=rivals).race().answers[0]["text"])["lanes"]]
        for rivals in ({"mine": lambda fun, *_: fun([2, 2])}, None)
    ]
    assert names[0] == [*names[1], "mine"]
    [refusal] = Tab(rivals={"Sobol": print}).race().answers
    assert "already has a lane" in refusal["message"]


def test_a_race_leaves_the_event_loop_free_and_a_stale_one_is_dropped(races):
    entered, release, stopped = threading.Event(), threading.Event(), threading.Event()

    def slow(fun, bounds, seed):
        entered.set()
        release.wait()
        try:
            fun([0, 0])
        except BaseException:
            stopped.set()

    async def visit():
        tab = Tab(rivals={"slow": slow}).race()
        assert await asyncio.to_thread(entered.wait, 60)
        tab.app.problem = "waves"
        release.set()
        assert await asyncio.to_thread(stopped.wait, 60)
        return tab.answers

    assert asyncio.run(visit()) == []


def test_a_waiting_visitor_gets_the_result_of_the_first():
    cache, working, waiting, results = SharedCache(1), threading.Event(), threading.Event(), []

    def work(report):
        working.set()
        waiting.wait()
        return "first"

    first = threading.Thread(target=lambda: results.append(cache.get("key", work, print)))
    first.start()
    working.wait()
    assert cache.get("key", lambda report: "second", lambda share: waiting.set()) == "first"
    first.join()
    cache.get("other", lambda report: None, print)
    assert cache.get("key", lambda report: "evicted", print) == "evicted"


def test_opening_the_page_leaves_loading_scipy_to_the_job():
    script = "import sys, explorer.ui.host; assert 'scipy.optimize' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)
