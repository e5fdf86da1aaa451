"""The main paths in Firefox: the served page, the site, and an exported page."""

import re
from pathlib import Path

import pytest

from explorer import Problem, load, search
from explorer.export.save import save
from explorer.export.table import as_csv
from explorer.scene.palette import THEMES
from tests.browser.firefox import find_firefox, firefox
from tests.browser.harness import HEAVY, SCREENS, near, typed
from tests.browser.static import static_server

pytestmark = pytest.mark.skipif(not find_firefox(), reason="No Firefox was found. Set FIREFOX to its path.")
CLIPPED = Path(__file__).with_name("clipped.js").read_text("utf-8").strip().removesuffix(";")
ACCEPTED = THEMES["light"]["accepted"]
SMALLEST_SCRIPT = 10.67  # pixels: Firefox shrinks no exponent below 8 pt
MIX = "max 300x + 500y s.t. x + 2y <= 170, x + y <= 150, 3y <= 180, x, y >= 0"
TALL = "min (x - 1)^2/(1 + y^2) + sqrt(x^2 + y^4) + e^(-x^2); x^2/4 + y^2 <= 1; abs(x) + 2^y >= 1/2"
#: Logged when a page is left. Firefox closes its socket before it can say so, on which Bokeh remarks, and
#: counts a fetch that the service worker had yet to answer as that worker's error.
ON_LEAVING = ("not connected so cannot send", "intercepted the request and encountered an unexpected error")


@pytest.fixture(scope="module")
def lasting():
    with firefox() as window:
        yield window


@pytest.fixture
def page(lasting):
    yield lasting
    lasting.resize(1280, 720)
    faults = [each for each in lasting.faults if not any(words in each for words in ON_LEAVING)]
    lasting.faults.clear()
    assert not faults


@pytest.fixture(scope="module", params=["served", "site"])
def url(request):
    if request.param == "served":
        yield f"{request.getfixturevalue('server').url}app"
    else:
        with static_server(request.getfixturevalue("site_root")) as server:
            yield server.url


@pytest.mark.parametrize("name", ["waves", "islands", "torus"])
def test_a_preset_plays_to_the_engines_records(page, url, name):
    page.open(f"{url}?preset={name}&table=1").expect_run(search(load(name)))
    last = page.pixels()
    assert near(last, ACCEPTED).sum() > 200
    page.click("Restart")
    first = page.pixels()
    page.click("Play")
    page.wait_for("all('.records tbody tr').length > 1")
    page.click("Pause")
    assert (page.pixels() != first).any() and (first != last).any()


def test_typing_toggles_keep_going_and_an_export(page, url):
    page.open(f"{url}?preset=rounding").click("Integer programming")
    page.expect_run(search(load("rounding").replace(integer=True)))
    page.click("Integer programming")
    page.click("Edit")
    page.fill("Constraints", "x^2 + y^2 <= 2")
    page.fill("Objective", "3x + 4y")
    page.click("Done")
    page.expect_run(run := search(problem := Problem(maximize="3x + 4y", subject_to="x^2 + y^2 <= 2")))
    page.expect_text(".result", "maximum is 7.071068")
    assert page.export("CSV") == as_csv(run).encode()
    page.click("Keep going")
    page.expect_text(".result", f"Finished: {10 * run.blocks} blocks")
    assert page.export("CSV") == as_csv(search(problem, 10 * run.blocks, fit=run.options.fit)).encode()


def test_a_problem_is_pasted_and_its_constraint_dragged(page, url):
    page.open(f"{url}?preset=waves").click("Edit")
    page.paste(MIX)
    page.expect_text(".result", "maximum is 49,000")
    page.click("Done")
    handle = page.box("one('[aria-label=\"Move x + 2y ≤ 170\"]')")
    x, y = handle["x"] + handle["width"] / 2, handle["y"] + handle["height"] / 2
    page.drag((x, y), (x - 10, y + 20), (x - 20, y + 40))
    page.wait_for("named('Undo')")
    [limit] = re.findall(r"2y\+%3C%3D\+([\d.]+)", page.evaluate("location.search"))
    assert float(limit) < 170
    assert page.export("CSV") == as_csv(search(Problem.parse(MIX.replace("170", limit)))).encode()


def test_a_long_computation_is_cancelled(page, url):
    page.open(f"{url}?{typed('min (x - 1/3)^2')}")
    heavy = typed(f"max {HEAVY['maximize']}; {HEAVY['subject_to']}", blocks=HEAVY["blocks"])
    page.evaluate(f"history.pushState(null, '', '?{heavy}') ?? dispatchEvent(new PopStateEvent('popstate'))")
    page.wait_for("one('.notice progress[value]')")
    page.click("Cancel")
    page.click("Integer programming")
    page.expect_run(search(Problem(minimize="(x - 1/3)^2", integer=True)))


def test_a_lesson_and_the_race(page, url):
    page.open(f"{url}?lesson=integers").click("Show answer")
    page.wait_for("one('.lesson .reply')")
    page.open(f"{url}?preset=islands&tab=race").expect_text(".race", "DIRECT")
    assert near(page.pixels(".lanes"), ACCEPTED).sum() > 50
    page.click("Rate")
    page.expect_text(".race", "three more digits")


@pytest.mark.parametrize("query", ["preset=torus", typed(TALL)], ids=["torus", "tall"])
def test_the_statement_is_whole_and_its_exponents_are_small(page, url, query):
    page.open(f"{url}?{query}").expect_text(".result", "The true")
    for screen in SCREENS:
        page.resize(*screen)
        page.settle()
        page.settle()  # a first frame may change the room for the second
        assert page.evaluate(f"(\n{CLIPPED})(one('.wolfe'))") == [], screen
        sizes = page.evaluate(
            """all(".formula msup").map(
                (power) => [...power.children].map((node) => parseFloat(getComputedStyle(node).fontSize)))"""
        )
        assert sizes and all(exponent < base for base, exponent in sizes)
        assert all(exponent < max(0.9 * base, SMALLEST_SCRIPT) for base, exponent in sizes)


def test_after_one_visit_the_site_works_offline(page, site_root):
    with static_server(site_root) as server:
        page.open(server.url).wait_for("navigator.serviceWorker.controller !== null")
        # Firefox can leave the controller's own state at "activating" for good.
        page.wait_for("navigator.serviceWorker.ready.then(({ active }) => active.state === 'activated')")
    page.open(f"{server.url}?{typed('max x; x^2 <= 2')}")
    page.expect_run(search(Problem(maximize="x", subject_to="x^2 <= 2")))


def test_an_exported_page_plays_from_disk(page, tmp_path):
    save(load("rounding"), path := tmp_path / "run.html")
    page.open(path.as_uri()).click("Integer programming")
    page.expect_run(search(load("rounding").replace(integer=True)))
