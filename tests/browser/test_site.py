"""The static site, from a plain server and under a sub-path, against native Python."""

import re
import zipfile
from pathlib import Path
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from explorer import Problem, load, race, search, solve
from explorer.export.race import race_csv
from explorer.export.table import as_csv
from explorer.page.messages import Visit
from explorer.page.respond import respond
from explorer.problem.files import dumps
from explorer.scene.palette import THEMES
from explorer.website import build, runtime
from explorer.website.build import save_lecture
from tests.browser.harness import Visitor, near, typed
from tests.browser.static import LESSON, static_server
from tests.page.asks import opening

BOWL = Problem(minimize="(x - 3/4)^2", subject_to="-2 <= x <= 2")
#: Its steps are short. A worker that is held in a longer one is replaced, as in test_firefox.py.
LONG = {"maximize": "sin(900x y z) + sin(901x y z + 2)", "subject_to": "-3 <= x, y, z <= 3", "blocks": 60}
#: In the browser NumPy's own integers have 32 bits, and its acosh gives numbers for some x below -1.
TYPED = [
    (
        Problem(
            maximize="300x + 500y", subject_to=["x + 2y <= 170", "x + y <= 150", "3y <= 180", "x, y >= 0"]
        ),
        {},
    ),
    (
        Problem(
            maximize="40x + 30y", subject_to=["2x + y <= 1000", "x + y <= 800", "x, y >= 0"], integer=True
        ),
        {},
    ),
    (Problem(minimize="(x - 0.31)^2 + sin y + exp(z) - 2z", subject_to="-1 <= x, y, z <= 1"), {}),
    (Problem(maximize="3x + 2y", subject_to=["x - y <= 1", "x, y >= 0"]), {}),
    (Problem(maximize="x", subject_to=["x^2 + y^2 <= 1", "x + y >= 3"]), {}),
    (Problem(minimize="(x - 3000000000.4)^2 + (y - 2)^2", subject_to="x, y >= 0", integer=True), {}),
    (Problem(minimize="acosh(x)", subject_to="-200000 <= x <= 200000"), {"blocks": 6, "fit": 1}),
    (Problem(minimize="(x - pi)^2"), {"blocks": 400, "stride": 46_349}),
    (Problem(minimize="(x - pi)^2 + (y - e)^2"), {"blocks": 300, "stride": 2, "numbering": "paper"}),
]


def link(problem, **options):
    sense = "minimize" if problem.minimize else "maximize"
    pairs = [(sense, getattr(problem, sense)), *(("subject_to", each) for each in problem.subject_to)]
    return urlencode([*pairs, *[("integer", 1)] * bool(problem.integer), *options.items()])


def go(page, query):
    """Follow a link without loading Python again."""
    page.page.evaluate("query => { history.pushState(null, '', '?' + query) }", query)
    page.page.evaluate("dispatchEvent(new PopStateEvent('popstate'))")


def edit(page, objective, constraints):
    if not page.field("Objective").is_visible():
        page.click("Edit")
    page.field("Constraints").fill(constraints)
    page.field("Objective").fill(objective)
    page.field("Objective").press("Enter")


def exported(page, name):
    page.click("Export")
    with page.page.expect_download() as download:
        page.find(".menu button").filter(has_text=name).click()
    return Path(download.value.path())


def expect_kept(page):
    page.page.wait_for_function("navigator.serviceWorker.controller?.state === 'activated'")


@pytest.fixture(scope="module")
def site(site_root):
    with static_server(site_root) as server:
        yield server


@pytest.fixture(scope="module")
def lasting(browser, site):
    visitor = Visitor(browser, reduced_motion="reduce", permissions=["clipboard-read", "clipboard-write"])
    yield visitor.open(site.url)
    visitor.context.close()


@pytest.fixture
def page(lasting):
    """One window for many tests, since Python takes seconds to start."""
    lasting.go("preset=rounding")
    lasting.expect_run(search(load("rounding")))
    for button in lasting.button("Dismiss").all()[::-1]:
        button.click()
    yield lasting
    if lasting.field("Objective").is_visible():
        lasting.field("Objective").press("Escape")
    faults, lasting.faults[:] = list(lasting.faults), []
    assert not faults


def test_it_is_small_and_names_no_other_host(site_root):
    folder = site_root / "courses" / "week 3"
    sizes = {path: path.stat().st_size for path in folder.rglob("*") if path.is_file()}
    answers = sum(size for path, size in sizes.items() if path.suffix == ".json")
    # This site stores a few presets, and any other at most so many bytes.
    assert answers <= build.ANSWER_BYTES < 40e6 - (sum(sizes.values()) - answers)
    assert set(re.findall(r"https?://[\w.]+", (folder / "index.html").read_text("utf-8"))) <= {
        "http://www.w3.org"
    }


def test_python_comes_as_bytecode(site_root):
    for path in (site_root / "courses" / "week 3").rglob("*.zip"):
        endings = {Path(name).suffix for name in zipfile.ZipFile(path).namelist()}
        assert ".pyc" in endings and ".py" not in endings


def test_a_links_statement_and_progress_show_before_python_has_come(window, site_root):
    with static_server(site_root) as server:
        server.delayed = (".wasm",)
        page = window(reduced_motion="reduce")
        page.page.goto(f"{server.url}?{link(BOWL, title='<b>Bowl</b>')}")
        expect(page.find(".awaited")).to_contain_text("<b>Bowl</b>minimise(x - 3/4)^2subject to-2 <= x <= 2")
        expect(page.find("progress")).to_have_attribute("value", re.compile(r"^0\.[1-5]"))
        server.released.set()
        page.expect_run(search(BOWL))
        expect(page.find(".awaited")).to_have_count(0)


def test_about_links_the_notices_of_all_that_is_redistributed(page):
    address = page.find("dialog.about a").get_attribute("href")
    text = page.page.evaluate("async address => (await fetch(address)).text()", address)
    assert [wheel for wheel in runtime.WHEELS if f"\n{wheel}: " not in text] == []
    for words in ("Mozilla Public License", "PYTHON SOFTWARE FOUNDATION LICENSE", "NumPy Developers"):
        assert words in text


def test_presets_toggles_and_lessons_play_without_python(window, site_root):
    with static_server(site_root) as server:
        server.withheld = (".wasm",)
        page = window(reduced_motion="reduce").open(
            f"{server.url}?preset=rounding&at=end&dark=1&utm_source=x"
        )
        page.expect_run(search(load("rounding")))
        expect(page.find(".wolfe")).to_have_attribute("data-theme", "dark")
        page.field("Integer programming").check()
        page.expect_run(search(load("rounding").replace(integer=True)))
        page.field("P₂ₖ acceleration").check()
        page.expect_run(search(load("rounding").replace(integer=True), stride=2))
        page.field("Integer programming").uncheck()
        page.expect_run(search(load("rounding"), stride=2))
        page.field("Problem").select_option("torus")
        page.expect_run(search(load("torus"), stride=2))
        page.page.reload()
        page.expect_run(search(load("torus"), stride=2))

        page.open(f"{server.url}?lesson=bowls")
        page.expect_run(search(BOWL, 8))
        page.click("Show answer")
        page.expect_run(search(BOWL.replace(integer=True), 8))
        page.open(f"{server.url}?lesson=integers&step=2&answer=1")
        expect(page.find(".lesson .reply")).to_be_visible()
        expect(page.find(".notice")).to_have_count(0)

        page.open(f"{server.url}?preset=islands&tab=race")
        for section, words in {"Race": "DIRECT", "Rate": "three more digits"}.items():
            page.find(".sections").get_by_role("button", name=section).click()
            expect(page.find(".race")).to_contain_text(words)
            page.settle()
            assert near(page.pixels(".race .chart"), THEMES["light"]["accepted"]).sum() > 200

        page.open(server.url)
        edit(page, "x", "x^2 <= 2")
        expect(page.find(".editor")).to_contain_text("Python could not be loaded")
        server.withheld = ()
        page.field("Objective").press("Enter")
        page.expect_run(search(Problem(maximize="x", subject_to="x^2 <= 2")))
        page.faults[:] = [each for each in page.faults if "ERR_EMPTY_RESPONSE" not in each]


@pytest.mark.parametrize(("problem", "options"), TYPED)
def test_typed_problems_give_the_k_x_and_verdict_of_native_python(page, problem, options):
    go(page, query := link(problem, **options))
    scene = respond(opening(query)).scene
    verdict = re.sub(r"\b([xP])_", r"\1", scene.conclude().outcome.verdict)
    expect(page.find(".outcome")).to_contain_text(verdict)
    rows, native = (
        [line.rpartition(",") for line in text.splitlines()[1:]]
        for text in (exported(page, "CSV").read_text("utf-8"), as_csv(scene.run))
    )
    assert [row[0] for row in rows] == [row[0] for row in native]  # j, k, the block and x, to the last digit
    assert [float(row[2]) for row in rows] == pytest.approx([float(row[2]) for row in native], rel=1e-12)


@pytest.mark.parametrize(
    "query",
    [
        "PRESET=Torus&amp;Stride=2&at=x3&gap=no",
        "preset=waves&blocks=0&colour=red",
        "lesson=failures&step=99",
    ],
)
def test_a_link_means_what_it_means_to_the_server(page, visit, query):
    served = visit(query)
    go(page, query)
    expect(page.page).to_have_url(re.compile(re.escape(served.page.url.split("?")[1]) + "$"))
    expect(page.find(".notices")).to_have_text(served.find(".notices").text_content())
    expect(page.find(".readout")).to_have_text(served.find(".readout").text_content())


def test_typing_toggles_and_keep_going(page):
    edit(page, "1/2x", "x <= 1")
    expect(page.find("[aria-label=Objective] + .fault")).to_contain_text("(1/2)")
    edit(page, "120x + 95y", "3x + 2y <= 61; x + 2y <= 40; x, y >= 0")
    problem = Problem(maximize="120x + 95y", subject_to="3x + 2y <= 61; x + 2y <= 40; x, y >= 0")
    page.expect_run(run := search(problem))
    page.click("Done")
    page.click("Keep going")
    page.expect_run(search(problem, 10 * run.blocks, fit=run.options.fit))
    go(page, link(problem))
    page.expect_run(run)
    page.field("Integer programming").check()
    page.expect_run(search(problem.replace(integer=True)))
    expect(page.find(".outcome")).to_contain_text(f"{solve(problem.replace(integer=True)).value:,.0f}")


def test_a_problem_is_pasted_and_dragged_and_a_warning_mended(page):
    def paste(text):
        page.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        page.press("ControlOrMeta+v")

    page.click("Edit")
    paste("min 2x + 3y s.t. x + y >= 4")
    page.click("Add x, y >= 0")
    page.expect_run(search(Problem.parse("min 2x + 3y s.t. x + y >= 4, x, y >= 0")))
    paste(text := "max 300x + 500y s.t. x + 2y <= 170, x + y <= 150, 3y <= 180, x, y >= 0")
    expect(page.find(".result")).to_contain_text("maximum is 49,000")
    page.click("Done")
    handle = page.page.get_by_role("slider", name="Move x + 2y ≤ 170").bounding_box()
    page.page.mouse.move(handle["x"] + 12, handle["y"] + 12)
    page.page.mouse.down()
    page.page.mouse.move(handle["x"] - 8, handle["y"] + 52, steps=3)
    limit = page.find(".problem mark").text_content().removeprefix("x + 2y ≤ ")
    page.page.mouse.up()
    assert float(limit) < 170
    expect(page.button("Undo")).to_be_visible()
    assert (
        exported(page, "CSV").read_bytes()
        == as_csv(search(Problem.parse(text.replace("170", limit)))).encode()
    )
    page.click("Undo")
    expect(page.find(".result")).to_contain_text("maximum is 49,000")


def test_a_presets_race_outlasts_keep_going_and_is_exported(page, window, tmp_path):
    go(page, "preset=islands")
    page.expect_run(run := search(load("islands")))
    page.click("Keep going")
    page.expect_run(search(load("islands"), 10 * run.blocks))
    page.scope.get_by_role("tab", name="Race").click()
    expect(page.find(".race")).to_contain_text("DIRECT")
    assert exported(page, "CSV").read_bytes() == race_csv(race(load("islands"))).encode()
    (path := tmp_path / "race.html").write_bytes(exported(page, "HTML").read_bytes())
    offline = window(reduced_motion="reduce").open(path.as_uri())
    expect(offline.find(".standings")).to_have_text(page.find(".standings").text_content())
    page.click("Export")
    page.find(".menu button").filter(has_text="PNG").click()
    expect(page.find(".notices")).to_contain_text(re.compile("needs matplotlib.*install wolfe-explorer"))


def test_a_run_from_the_catalogue_can_be_continued_and_exported(page, window, tmp_path):
    run = search(load("rounding"))
    assert exported(page, "CSV").read_bytes() == as_csv(run).encode()
    assert load(exported(page, "TOML")) == load("rounding")
    (path := tmp_path / "run.html").write_bytes(exported(page, "HTML").read_bytes())
    window(reduced_motion="reduce").open(path.as_uri()).expect_run(run)
    page.click("Keep going")
    page.expect_run(search(load("rounding"), 10 * run.blocks))


def test_files_open_and_what_needs_a_native_library_says_so(page, tmp_path):
    def upload(name, text):
        (path := tmp_path / name).write_text(text, "utf-8")
        page.find(".editor input[type=file]").set_input_files(path)

    upload("threads.toml", dumps(problem := load("torus").replace(search={"blocks": 30, "workers": 4})))
    page.expect_run(search(problem))
    page.click("Export")
    page.find(".menu button").filter(has_text="GIF").click()
    expect(page.find(".notices")).to_contain_text(
        re.compile("needs (Pillow|matplotlib).*install wolfe-explorer")
    )

    plan = Problem(maximize="3a + 2b + 4c + d", subject_to="a + b + c + d <= 3; 2a + c <= 2; a, b, c, d >= 0")
    go(page, link(plan, blocks=6))
    page.expect_run(search(plan, 6))
    expect(page.find(".result")).to_contain_text("The true maximum is 10")
    page.scope.get_by_role("tab", name="Race").click()
    expect(page.find(".race .failure")).to_contain_text(re.compile("needs SciPy.*install wolfe-explorer"))
    page.find(".sections").get_by_role("button", name="Rate").click()
    expect(page.find(".race")).to_contain_text("three more digits")
    page.find(".sections").get_by_role("button", name="Race").click()
    page.scope.get_by_role("tab", name="Explore").click()
    upload("plan.lp", "Maximize\n obj: 3 x + 2 y\nSubject To\n c1: x + y <= 4\nEnd\n")
    expect(page.find(".wolfe")).to_contain_text(re.compile("read with HiGHS.*install wolfe-explorer"))


def test_a_long_computation_leaves_the_page_alive_and_is_cancelled_in_the_same_worker(page):
    go(page, link(BOWL))
    page.expect_run(search(BOWL))
    [worker] = page.page.workers
    go(page, urlencode(LONG))
    expect(page.find(".notice progress")).to_have_attribute("value", re.compile("."))
    page.click("Restart")
    page.click("Step", 3)
    assert page.k > 0
    page.click("Cancel")
    expect(page.find(".notice")).to_have_count(0)
    page.press("End")
    page.field("P₂ₖ acceleration").check()
    page.expect_run(search(BOWL, stride=2))
    assert page.page.workers == [worker]


def test_after_one_visit_it_works_offline_and_a_rebuilt_site_replaces_it(window, tmp_path, monkeypatch):
    monkeypatch.setattr(build, "ANSWER_BYTES", 1)  # room for the first run alone, which is quick to build
    monkeypatch.setattr(build, "MOST_RACES", 0)
    folder, second = tmp_path / "courses" / "week 3", BOWL.replace(minimize="(x + 1/3)^2", title="Second")
    build.build_site(folder, BOWL, [])
    with static_server(tmp_path) as server:
        page = window(reduced_motion="reduce").open(server.url)
        page.expect_run(search(BOWL))
        expect_kept(page)
        [first] = page.page.evaluate("caches.keys()")

        build.build_site(folder, second, [])
        page.open(server.url).expect_run(search(second))
        page.page.evaluate(
            """async (first) => {
                while ((await caches.keys()).includes(first)) await new Promise(requestAnimationFrame);
            }""",
            first,
        )
        server.stop()
        page.context.new_cdp_session(page.page).send("Network.clearBrowserCache")
        page.open(f"{server.url}index.html?integer=1").expect_run(search(second.replace(integer=True)))
        expect(page.find(".picker option:checked")).to_have_text("Second")
        page.faults[:] = [each for each in page.faults if "ERR_CONNECTION_REFUSED" not in each]


def test_one_file_plays_the_lessons_from_disk(window, tmp_path):
    (lesson := tmp_path / "bowls.toml").write_text(LESSON, "utf-8")
    save_lecture(load("rounding"), path := tmp_path / "lecture.html", [lesson], theme="dark")
    page = window(reduced_motion="reduce").open(path.as_uri())
    page.expect_run(search(load("rounding")))
    expect(page.find(".wolfe")).to_have_attribute("data-theme", "dark")
    edit(page, "x", "x <= 1")
    expect(page.find(".editor")).to_contain_text("needs wolfe-explorer itself")
    page.scope.get_by_role("tab", name="Lessons").click()
    page.expect_run(search(BOWL, 8))
    page.press("PageDown")
    page.expect_run(search(BOWL.replace(integer=True), 8))
    while page.find(".lesson .primary").is_enabled():
        page.press("PageDown")
        assert not page.find(".notice[role=alert]").count()
    expect(page.field("Lesson")).to_have_value(re.compile(Visit().lessons[-1].title))
    expect(page.find(".race")).to_contain_text("DIRECT")


def test_why_sliders_a_solved_equality_and_the_embed_layout_work_here_too(page):
    go(page, typed("min 2 pi r^2 + 2 pi r h; can: pi r^2 h = V; r, h > 0", parameters="V=355"))
    page.click("Solve it for h")
    expect(page.find(".best")).to_contain_text("h = 7.")
    slider = page.page.get_by_role("slider", name="V", exact=True)
    slider.evaluate("node => { node.value = 500; node.dispatchEvent(new Event('input')) }")
    expect(page.find(".preview")).to_contain_text("348.734")
    slider.dispatch_event("change")
    page.click("Why")
    expect(page.page.get_by_role("row", name="can:")).to_contain_text("adds 0.46497")
    go(page, "preset=rounding&embed=1&why=0")
    expect(page.page.get_by_role("link", name="Full page")).to_be_visible()
    go(page, "preset=rounding&embed=0")
    expect(page.button("Edit")).to_be_visible()
