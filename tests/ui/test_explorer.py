import asyncio
import base64
import io
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import panel as pn
import pytest
from PIL import Image

from explorer import Explorer, Problem, ProblemError, load, search
from explorer.page import messages
from explorer.page.state import PageState
from explorer.problem.options import GivenOptions
from explorer.ui.host import prepare_shared
from explorer.ui.jobs import Job
from explorer.ui.notebook import missing_bridge


def test_run_is_the_current_run():
    app = Explorer("rounding", stride=2, integer=True)
    assert isinstance(app, pn.viewable.Viewer)
    assert app.run.records == search(load("rounding").replace(integer=True), stride=2).records
    app.integer = ["y"]
    app.param.update(stride=3, blocks=7)
    assert app.run.records == search(load("rounding").replace(integer=["y"]), stride=3, blocks=7).records
    app.param.update(problem="waves", integer=False)
    assert app.run.problem == app.problem == load("waves")


def test_the_default_is_islands_and_two_explorers_share_no_state():
    first, second = Explorer(), Explorer()
    first.stride = 2
    assert (second.run.problem, second.run.options.stride) == (load("islands"), 1)


def test_a_problem_keeps_its_own_integer_variables_and_python_functions():
    problem = Problem(
        maximize=lambda x, y: -((x - 0.6) ** 2) - y * y, subject_to="-1 <= x, y <= 1", integer="x"
    )
    assert Explorer(problem, blocks=4).run.records == search(problem, blocks=4).records


def test_a_refused_setting_changes_nothing():
    app = Explorer("waves", stride=2)
    run = app.run
    with pytest.raises(ProblemError, match="stride"):
        app.stride = 0
    assert (app.stride, app.run) == (2, run)


@pytest.mark.parametrize(
    "options", [{"strid": 2}, {"blocks": 10**9}, {"integer": "q"}, {"rivals": {"mine": 3}}, {"registers": 0}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(ProblemError):
        Explorer("waves", **options)


def test_a_preset_is_computed_once_for_a_whole_class(monkeypatch):
    made, make = [], messages.make_scene
    monkeypatch.setattr(
        messages, "make_scene", lambda *given, **options: made.append(1) or make(*given, **options)
    )
    with ThreadPoolExecutor(8) as pool:
        wanted = PageState(load("kinks"), None, GivenOptions(stride=17))
        scenes = list(pool.map(lambda _: prepare_shared(wanted, lambda share: None), range(60)))
    assert (len(made), len(set(map(id, scenes)))) == (1, 1)


def test_a_job_that_is_replaced_stops_and_never_answers():
    answers, release, ended = [], threading.Event(), threading.Event()

    def slow(report):
        try:
            release.wait()
            report(0.5)
            answers.append("went on")
        finally:
            ended.set()

    async def main():
        job = Job()
        job.start(lambda report: "stale", answers.append, print)
        job.start(slow, answers.append, print)
        job.start(lambda report: "fresh", answers.append, print)
        release.set()
        while not (answers and ended.is_set()):
            await asyncio.sleep(0.01)
        await asyncio.sleep(0.05)

    asyncio.run(main())
    assert answers == ["fresh"]


def test_a_cell_has_a_picture_of_the_run():
    first, second = (Explorer(name)._repr_mimebundle_()[0]["image/png"] for name in ("waves", "rounding"))
    assert Image.open(io.BytesIO(base64.b64decode(first))).width > 800 and first != second


def test_it_knows_where_jupyter_bokeh_is_missing(monkeypatch):
    for name in ("VSCODE_PID", "VSCODE_CWD"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setitem(sys.modules, "jupyter_bokeh", None)
    assert missing_bridge() is None
    monkeypatch.setenv("VSCODE_PID", "1")
    assert missing_bridge() == "VS Code"
    monkeypatch.setitem(sys.modules, "google.colab", sys)
    assert missing_bridge() == "Colab"
    monkeypatch.setitem(sys.modules, "jupyter_bokeh", pytest)
    assert missing_bridge() is None
