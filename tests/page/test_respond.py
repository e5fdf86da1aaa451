"""The page's requests, answered with no Panel, thread or socket."""

import base64
import json
import subprocess
import sys
from dataclasses import replace
from urllib.parse import urlencode

import pytest

from explorer import Problem, load, search
from explorer.page import prepared
from explorer.page.link import write_link
from explorer.page.messages import Refusal, Request, Visit
from explorer.page.respond import Change, Conclude, Edit, Export, FindCover, OpenLink, respond
from explorer.page.upload import Upload
from explorer.problem import files, limits
from explorer.problem.progress import Cancelled

DIET = Problem(
    minimize="0.6x + 0.35y", subject_to=["5x + 7y >= 800", "4x + 2y >= 460", "x + 3y >= 210", "x, y >= 0"]
)
QUERY = urlencode([("minimize", DIET.minimize), *(("subject_to", each) for each in DIET.subject_to)])


def run_of(shown):
    return shown.prepared.scene.run


def ending(shown):
    return json.loads(respond(Conclude(), Visit(shown=shown)).text)


def test_a_link_an_edit_and_an_upload_get_the_run_that_python_gets():
    data = base64.b64encode(files.dumps(DIET).encode()).decode()
    for request in (
        OpenLink(QUERY),
        Change(QUERY),
        Edit(QUERY),
        Request.of("upload", name="a.toml", data=data),
    ):
        assert run_of(respond(request)) == search(DIET)


def test_the_choice_goes_into_links_and_files_and_lasts_until_a_change():
    shown = respond(OpenLink(QUERY))
    link, options = write_link(shown.state), run_of(shown).options
    assert f"blocks={options.blocks}&fit=0%3A250" in link
    again = respond(OpenLink(link.replace(f"blocks={options.blocks}", "blocks=5")))
    assert run_of(again).options == replace(options, blocks=5)
    assert "blocks" not in json.loads(again.json())[0]["state"]["query"]
    saved = json.loads(respond(Export("toml"), Visit(shown=shown)).text)
    assert search(files.loads(base64.b64decode(saved["data"]))).records == run_of(shown).records


def test_the_picture_goes_without_an_ending_that_is_slow(monkeypatch):
    monkeypatch.setattr(prepared, "QUICK_ENDING", -1)
    shown = respond(OpenLink("maximize=sin(x)-x^2/7.25&blocks=5"))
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
    mended = respond(Change(ending(respond(OpenLink(query)))["remedies"][-1]["query"]))
    assert run_of(mended).feasible and ending(mended)["cause"] is None


@pytest.mark.slow
def test_keep_going_takes_what_fits_and_the_scene_stays_small():
    deep = respond(Change("preset=islands&blocks=10000"))
    cover = respond(FindCover(), Visit(shown=deep)).text
    assert len(deep.json()) + len(deep.prepared.backdrop) + len(cover) < 8e6
    assert "2.00 × 10¹⁹" in json.loads(cover)["caption"]
    visit = Visit(shown=respond(OpenLink("preset=unbounded")))
    assert isinstance(respond(Change("preset=unbounded&blocks=10000"), visit), Refusal)
    run = run_of(respond(Change("preset=unbounded&blocks=10000", or_fewer=True), visit))
    assert run.blocks > 400 and len(run.records) <= limits.PAGE_RECORDS


def test_a_refusal_names_its_field():
    assert respond(Edit("maximize=x+%2B")).field == "objective"
    assert "no objective" in respond(Upload("a.toml", base64.b64encode(b"title = 'a'").decode())).message
    assert respond(Export("csv")) == Refusal("There is no run on the page yet.")


def test_a_report_can_stop_the_work():
    def stop(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        respond(Change("preset=torus"), Visit(load("waves")), stop)


@pytest.mark.slow
def test_it_needs_no_heavy_library_and_starts_no_thread():
    script = (
        "import sys, threading; threading.Thread.start = None\n"
        "from explorer.page.respond import *\n"
        "shown = respond(OpenLink('preset=moon'))\n"
        "for request in (Conclude(), FindCover(), Export('html'), Export('csv')):\n"
        "    assert respond(request, Visit(shown=shown)).text\n"
        "print({'panel', 'bokeh', 'scipy', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
