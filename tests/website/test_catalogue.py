import json
import subprocess
import sys

import pytest

from explorer import load
from explorer.page.lessons import read_lesson
from explorer.page.messages import Visit
from explorer.page.respond import respond
from explorer.problem.progress import unwatched
from explorer.website import catalogue
from explorer.website.build import digest
from explorer.website.worker import Worker, visit_json
from tests.browser.static import LESSON
from tests.page.asks import opening

pytestmark = pytest.mark.slow

VISIT = Visit(
    load("rounding").replace(search={"blocks": 5, "stride": 3}), [read_lesson(LESSON.encode(), "a.toml")]
)


@pytest.fixture
def filled(monkeypatch):
    monkeypatch.setattr(catalogue, "preset_titles", lambda: ["waves"])

    def fill(most_bytes, spare=0):
        made = catalogue.Catalogue(VISIT, lambda text: digest(text.encode()), most_bytes)
        made.add_runs(unwatched, spare)
        return made, made.texts

    return fill


def test_each_query_has_the_answer_that_a_server_gives(filled):
    made, texts = filled(10**8)
    index = made.index()
    assert {"", "preset=waves&stride=2&integer=0", "lesson=a&step=1&answer=1"} <= index["queries"].keys()
    assert any("stride=1" in query for query in index["queries"])  # which turns a problem's own stride off
    for query, number in index["queries"].items():
        entry, shown = index["entries"][number], respond(opening(query), VISIT)
        head, scene = json.loads(shown.json())
        assert json.loads(texts[entry["scene"]]) == scene
        assert json.loads(texts[entry["head"]])["state"] == head["state"] | {"view": {}}
    assert made.has_lessons and made.is_whole


def test_a_race_serves_every_run_with_its_terms(filled):
    made, _ = filled(10**8)
    assert made.wanted_races(of_presets=False) == [""]
    wanted = made.wanted_races(of_presets=True)
    assert [query for query in wanted if "waves" in query] == ["preset=waves", "preset=waves&integer=1"]
    made.add_races((query, {"race": json.dumps(query)}) for query in wanted)
    index = made.index()
    for query, race in {"stride=2&integer=0": "", "stride=2&integer=1": "&integer=1"}.items():
        entry = index["entries"][index["queries"][f"preset=waves&{query}"]]
        assert json.loads(made.texts[index["races"][entry["race"]]["race"]]) == f"preset=waves{race}"


def test_the_runs_leave_room_for_the_races(filled):
    made, _ = filled(10**8, spare=10**8)
    made.add_races([("", {"race": "[]"})])
    assert len(made.index()["entries"]) == len(made.index()["races"]) == 1 and not made.is_whole


def test_past_its_size_it_leaves_the_rest_to_python(filled):
    made, _ = filled(1)
    assert len(made.index()["entries"]) == 1 and not made.has_lessons


def test_the_worker_knows_the_home_problem_and_the_lessons_and_can_be_stopped(monkeypatch):
    worker = Worker(visit_json(VISIT))
    for query in ("", "lesson=a&answer=1"):
        answer = json.loads(
            worker.answer(json.dumps({"kind": "link", "query": query}), None, lambda share: True)
        )
        assert json.loads(answer["shown"])[1] == json.loads(respond(opening(query), VISIT).text)
    monkeypatch.setattr("explorer.website.worker.REPORT_EVERY", -1)
    stopped = worker.answer(
        '{"kind": "change", "query": "preset=torus"}', answer["address"], lambda share: False
    )
    assert json.loads(stopped) == {"kind": "cancelled"}


def test_a_typed_problem_loads_nothing_of_the_race_or_the_exports():
    code = """
import json, sys
from explorer.website.worker import Worker
message = json.dumps({"kind": "link", "query": "maximize=x&subject_to=0<=x<=1"})
assert json.loads(Worker(sys.argv[1]).answer(message, None, lambda share: True))["kind"] == "shown"
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", code, visit_json(VISIT)], text=True).split()
    assert not {"explorer.compare.race", "explorer.export.save", "tqdm"} & set(loaded)
