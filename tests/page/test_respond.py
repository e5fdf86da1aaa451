"""The page's requests, answered with no Panel, thread or socket."""

import base64
import json
import subprocess
import sys
from dataclasses import replace
from urllib.parse import urlencode

import pytest

from explorer import Problem, load, search
from explorer.page import messages
from explorer.page.link import write_link
from explorer.page.messages import Refusal, Visit
from explorer.page.respond import respond
from explorer.problem import files, limits
from explorer.problem.progress import Cancelled
from tests.page.asks import changing, editing, opening, request

DIET = Problem(
    minimize="0.6x + 0.35y", subject_to=["5x + 7y >= 800", "4x + 2y >= 460", "x + 3y >= 210", "x, y >= 0"]
)
QUERY = urlencode([("minimize", DIET.minimize), *(("subject_to", each) for each in DIET.subject_to)])


def run_of(shown):
    return shown.scene.run


def ending(shown):
    return json.loads(respond(request("ending"), Visit(shown=shown)))


def test_a_link_an_edit_and_an_upload_get_the_run_that_python_gets():
    data = base64.b64encode(files.dumps(DIET).encode()).decode()
    for each in (
        opening(QUERY),
        changing(QUERY),
        editing(QUERY),
        request("upload", name="a.toml", data=data),
    ):
        assert run_of(respond(each)) == search(DIET)


def test_the_choice_goes_into_links_and_files_and_lasts_until_a_change():
    shown = respond(opening(QUERY))
    link, options = write_link(shown.state), run_of(shown).options
    assert f"blocks={options.blocks}&fit=0%3A250" in link
    again = respond(opening(link.replace(f"blocks={options.blocks}", "blocks=5")))
    assert run_of(again).options == replace(options, blocks=5)
    assert "blocks" not in json.loads(again.json())[0]["state"]["query"]
    saved = json.loads(respond(request("export", format="toml"), Visit(shown=shown)))
    assert search(files.loads(base64.b64decode(saved["data"]))).records == run_of(shown).records


def test_the_picture_goes_without_an_ending_that_is_slow(monkeypatch):
    monkeypatch.setattr(messages, "QUICK_ENDING", -1)
    shown = respond(opening("maximize=sin(x)-x^2/7.25&blocks=5"))
    assert json.loads(shown.json())[0]["ending"] is None
    assert ending(shown)["reference"]["label"] == "sup f"
    assert json.loads(shown.json())[0]["ending"] == ending(shown)


@pytest.mark.parametrize(
    "query",
    [
        f"{QUERY}&blocks=16",
        "preset=bad-start",
        "preset=circle",
        "maximize=x&subject_to=0<=x<=1500&integer=1&blocks=8",
    ],
)
def test_one_click_mends_a_shortfall(query):
    mended = respond(changing(ending(respond(opening(query)))["remedies"][-1]["query"]))
    assert run_of(mended).feasible and ending(mended)["cause"] is None


@pytest.mark.slow
def test_keep_going_takes_what_fits_and_the_scene_stays_small():
    deep = respond(changing("preset=islands&blocks=10000"))
    cover = respond(request("cover"), Visit(shown=deep))
    assert len(deep.json()) + len(deep.backdrop) + len(cover) < 8e6
    assert "2.00 × 10¹⁹" in json.loads(cover)["caption"]
    visit = Visit(shown=respond(opening("preset=unbounded")))
    assert isinstance(respond(changing("preset=unbounded&blocks=10000"), visit), Refusal)
    run = run_of(respond(changing("preset=unbounded&blocks=10000", or_fewer=True), visit))
    assert run.blocks > 400 and len(run.records) <= limits.PAGE_RECORDS


def test_a_refusal_names_its_field():
    assert respond(editing("maximize=x+%2B")).field == "objective"
    assert (
        "no objective"
        in respond(request("upload", name="a.toml", data=base64.b64encode(b"title = 'a'").decode())).message
    )
    assert respond(request("export", format="csv")) == Refusal("There is no run on the page yet.")


def test_a_report_can_stop_the_work():
    def stop(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        respond(changing("preset=torus"), Visit(load("waves")), stop)


@pytest.mark.slow
def test_it_needs_no_heavy_library_and_starts_no_thread():
    script = (
        "import sys, threading; threading.Thread.start = None\n"
        "from explorer.page.respond import *\n"
        "shown = respond({'kind': 'link', 'query': 'preset=moon'})\n"
        "exports = [{'kind': 'export', 'format': format} for format in ('html', 'csv')]\n"
        "for each in ({'kind': 'ending'}, {'kind': 'cover'}, *exports):\n"
        "    assert isinstance(respond(each, Visit(shown=shown)), str)\n"
        "print({'panel', 'bokeh', 'scipy', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
