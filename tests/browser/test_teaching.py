import csv
import io

import pytest
from PIL import Image
from playwright.sync_api import expect

from explorer import Problem, load, search
from explorer.export.save import save
from explorer.page.lessons import course
from explorer.problem.model import objective_of
from explorer.scene.palette import THEMES
from tests.browser.harness import near
from tests.browser.test_editing import MARKUP


def test_a_clicker_goes_through_the_whole_course_in_the_presenter_view(visit):
    page = visit("tab=lessons&present=1")
    expect(page.find(".picker")).to_be_hidden()
    for lesson in course():
        for number, step in enumerate(lesson.steps, 1):
            for cue, answer in ((step.before, ""), (step.after, "&answer=1")):
                address = f"?{cue.query}&"
                page.page.wait_for_url(
                    lambda url, start=address, end=f"lesson={lesson.name}&step={number}{answer}": (
                        start in url and url.endswith(end)
                    )
                )
                expect(page.find(".reply")).to_have_count(1 if answer else 0)
                expect(page.find(".race")).to_be_visible(visible="section" in cue.view)
                page.press("PageDown")
    expect(page.find(".race .headline").first).to_contain_text("Wolfe")
    page.press("PageUp", "Escape")
    expect(page.button("Show answer")).to_be_visible()
    expect(page.find(".picker")).to_be_visible()


def test_each_step_has_its_own_link(visit):
    page = visit("lesson=integers&step=1&answer=1")
    expect(page.find(".reply")).to_contain_text("(0, 5)")
    page.expect_run(search(load("rounding").replace(integer=True)))
    page.open(page.page.url).expect_run(search(load("rounding").replace(integer=True)))
    expect(visit("lesson=race&answer=1").find(".race .scorecard")).to_be_visible()
    page.open(page.page.url.replace("integers", "algebra"))
    expect(page.find(".notice")).to_contain_text("no lesson “algebra”")


def test_a_teacher_opens_their_own_lesson(visit, tmp_path):
    page = visit("tab=lessons")
    path = tmp_path / "mine.toml"
    path.write_text(f"title = 'Mine'\n[[step]]\nproblem = 'waves'\nat = 'x2'\nsay = '{MARKUP}'")
    page.find(".lesson input[type=file]").set_input_files(path)
    expect(page.find(".words")).to_have_text(MARKUP)
    run = search(load("waves"))
    page.expect_run(run, run.records[2].k)


def test_the_race_tab_follows_the_problem_and_the_scorecard_links_to_others(visit):
    page = visit("preset=waves")
    page.scope.get_by_role("tab", name="Race").click()
    expect(page.find(".race .lane")).to_have_count(8)
    before = page.find(".standings").text_content()
    page.field("Integer programming").check()
    expect(page.find(".standings")).not_to_have_text(before)
    page.page.set_viewport_size({"width": 390, "height": 800})
    page.settle()
    assert page.find(".race .headline").first.bounding_box()["width"] < 390
    page.click("Rate")
    expect(page.find(".race")).to_contain_text("three more digits")
    page.click("Scorecard")
    expect(page.find(".race")).to_contain_text("3.08")
    page.page.wait_for_url(lambda url: url.endswith("section=scorecard"))
    page.find(".race a[href*=rounding]").click()
    page.expect_run(search(load("rounding").replace(integer=True)))


@pytest.mark.parametrize("theme", THEMES)
def test_the_theme_follows_the_system_until_it_is_chosen(visit, theme):
    other = "dark" if theme == "light" else "light"
    page = visit(color_scheme=theme)
    assert near(page.pixels(), THEMES[theme]["card"]).mean() > 0.3
    with page.more():
        page.click("Dark theme")
    assert near(page.pixels(), THEMES[other]["card"]).mean() > 0.3
    assert near(page.open(page.page.url).pixels(), THEMES[other]["card"]).mean() > 0.3


@pytest.mark.parametrize("query", ["preset=islands", "preset=torus", "tab=lessons"])
def test_a_phone_needs_no_sideways_scrolling(visit, query):
    page = visit(query, width=390, height=800, is_mobile=True, has_touch=True)
    assert page.find(".problem .statement").evaluate("node => node.scrollWidth <= node.clientWidth")
    for name in ("More", "Edit"):
        page.click(name)
        assert page.page.evaluate("document.documentElement.scrollWidth") <= 390
    for name in ("Play", "Next accepted", "Share"):
        box = page.button(name).bounding_box()
        assert 0 <= box["x"] <= 390 - box["width"]


def test_the_keyboard_reaches_the_controls(visit):
    page = visit("preset=rounding&table=1")
    reached = set()
    while "Integer programming" not in reached:
        page.press("Tab")
        reached.add(page.find(".wolfe :focus").evaluate("node => node.ariaLabel ?? node.textContent"))
        assert len(reached) < 20
    assert {"Race", "Problem", "Edit", "Share"} <= reached
    page.press(" ")
    run = search(load("rounding").replace(integer=True))
    page.expect_run(run)
    for _ in range(10 + page.find("[aria-label^='Move ']").count()):
        if not page.find("tr:focus").count():
            page.press("Tab")
    page.press("ArrowUp", "Enter")
    assert page.k == run.records[-2].k


def export_from(page, format):
    page.click("Export")
    with page.page.expect_download() as download:
        page.find(".menu").get_by_role("button", name=format).click()
    return download.value.path().read_bytes()


def test_the_page_exports_what_it_shows(visit):
    page = visit("preset=waves&blocks=8&stride=2")
    rows = list(csv.DictReader(io.StringIO(export_from(page, "CSV").decode("utf-8-sig"))))
    assert [int(row["k"]) for row in rows] == [r.k for r in search(load("waves"), blocks=8, stride=2).records]
    assert Image.open(io.BytesIO(export_from(page, "PNG"))).size == (1920, 1080)
    assert Image.open(io.BytesIO(export_from(page, "GIF"))).n_frames > 10
    assert export_from(page, "HTML").lower().startswith(b"<!doctype html>")


def test_an_exported_page_plays_from_disk_without_python(window, tmp_path):
    problem = load("torus").replace(title=MARKUP)
    save(problem, path := tmp_path / "torus.html")
    page = window(offline=True).open(path.as_uri())
    expect(page.button("Pause")).to_be_visible()
    expect(page.find(".name")).to_have_text(MARKUP)
    for name in ("Edit", "Share", "Export"):
        expect(page.button(name)).to_have_count(0)
    with page.more():
        expect(page.field("Blocks")).to_have_count(0)
    page.press("End")
    for stride, integer in [(1, False), (2, False), (2, True), (1, True)]:
        page.field("P₂ₖ acceleration").set_checked(stride == 2)
        page.field("Integer programming").set_checked(integer)
        page.expect_run(search(problem.replace(integer=integer), stride=stride))
    before = page.pixels()
    page.press("Shift+ArrowRight")
    assert (page.pixels() != before).any(axis=-1).mean() > 0.05


AWKWARD = [
    Problem(maximize="1/x", subject_to="-1 <= x <= 1"),
    Problem(maximize="sqrt(x) + ln(y)"),
    Problem(maximize="1e300 x y z"),
    Problem(minimize="x", subject_to=["x >= 1", "x <= 0"]),
    Problem(maximize="x + y", subject_to=["x = 1", "0 <= y <= 1e-9"], search={"fit": True}),
    Problem(maximize="x", search={"blocks": 400, "numbering": "paper"}),
    Problem(maximize="x + y + z", subject_to="x^2 + y^2 + z^2 = 1", search={"blocks": 1}),
]


@pytest.mark.parametrize("problem", AWKWARD, ids=lambda problem: objective_of(problem))
def test_awkward_problems_draw_without_an_error(window, tmp_path, problem):
    save(problem, path := tmp_path / "page.html")
    page = window(reduced_motion="reduce").open(path.as_uri())
    page.press("g", "ArrowLeft", "+", "End")
    assert [row[:2] for row in page.rows()] == [record[:2] for record in search(problem).records[-200:]]
    assert near(page.pixels(), THEMES["light"]["muted"]).sum() > 100  # its axes
