"""An `Explorer` in other people's pages: served by their script, saved, or drawn as plain figures."""

import subprocess
import sys
from urllib.parse import urlencode

import panel as pn
from playwright.sync_api import expect

import explorer
from explorer import Problem, load, search
from explorer.scene.palette import THEMES
from tests.browser.harness import ROOT, near, running

SCRIPT = """
import sys, panel as pn
from explorer import Explorer
apps = {"plain": lambda: Explorer(), "own": lambda: pn.Column("# Mine", Explorer("waves"))}
port = int(sys.argv[1])
pn.serve(apps, address="127.0.0.1", port=port, websocket_origin=f"127.0.0.1:{port}", show=False)
"""
#: A process of its own, since Bokeh links Panel's scripts from every page once Panel has been imported.
FIGURES = """
import sys, explorer
from bokeh.io import save
save(explorer.plot(explorer.search(explorer.load("islands"))), sys.argv[1], "inline", "Islands")
"""
SLOW = {"maximize": " + ".join(f"sin({n}x y)" for n in range(1, 40)), "subject_to": "-3 <= x, y <= 3"}


def test_a_served_explorer_follows_the_link_and_leaves_other_keys_to_its_app(window):
    with running(sys.executable, "-c", SCRIPT, "{port}") as server:
        page = window()
        page.open(f"{server.url}plain?preset=rounding&integer=1&user=ann")
        page.expect_run(search(load("rounding").replace(integer=True)))
        page.field("P₂ₖ acceleration").check()
        page.expect_run(search(load("rounding").replace(integer=True), stride=2))
        page.open(f"{server.url}own?start=2020").expect_run(search(load("waves")))
        expect(page.find(".notice")).to_have_count(0)
        page.open(f"{server.url}own?{urlencode(SLOW | {'blocks': 30})}")
        page.expect_run(search(Problem(**SLOW), 30))
        page.page.goto("about:blank")


def test_a_saved_page_plays_what_it_has_and_says_that_changes_need_python(window, tmp_path):
    app = explorer.Explorer(Problem(maximize=lambda x: -((x - 0.3) ** 2), subject_to="-1 <= x <= 1"))
    pn.panel(app).save(path := tmp_path / "saved.html", resources="inline")
    page = window().open(path.as_uri())
    page.expect_run(app.run)
    expect(page.find(".outcome")).to_contain_text("best known")
    page.field("Integer programming").click()
    expect(page.find(".notice[role=alert]")).to_contain_text("Changes need Python")
    expect(page.find(".notice.busy")).to_have_count(0)
    expect(page.field("Integer programming")).not_to_be_checked()
    page.click("Restart")
    page.click("Next accepted", 2)
    assert 0 < len(page.rows()) < len(app.run.records)
    # Panel links a few stylesheets of its own even here, which the explorer does not need.
    page.faults[:] = [each for each in page.faults if ".css" not in each and "NAME_NOT_RESOLVED" not in each]


def test_the_figures_draw_in_a_plain_bokeh_page(window, tmp_path):
    subprocess.run([sys.executable, "-c", FIGURES, path := tmp_path / "plot.html"], check=True, cwd=ROOT)
    page = window()
    page.page.goto(path.as_uri())
    page.page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
    for n in range(2):
        assert near(page.pixels(f".bk-Figure >> nth={n}"), THEMES["light"]["accepted"]).sum() > 200
