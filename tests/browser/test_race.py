"""The race as it plays."""

import re
from functools import cache

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import explorer
from explorer.compare.ranking import ranking
from explorer.scene.palette import THEMES
from tests.browser.harness import SCREENS, near, typed
from tests.browser.test_layout import faults_of

#: The elements whose text is cut off, or that reach past the window's sides.
CLIPPED = """race => [...race.querySelectorAll(".headline, .lane button, .about-lane, .standings, .race-bar")]
  .filter(node => node.scrollWidth > node.clientWidth + 1 || node.scrollHeight > node.clientHeight + 1
    || node.getBoundingClientRect().right > innerWidth).map(node => node.textContent)"""


@cache
def raced(preset):
    return explorer.race(explorer.load(preset))


@pytest.fixture
def watch(visit):
    def open_race(query="preset=islands", **options):
        page = visit(f"{query}&tab=race", **options)
        expect(page.find(".race:not(.stale) .standings tbody tr")).to_have_count(8)
        return page

    return open_race


def clock(page):
    return int(page.find(".clock b").text_content().split()[0].replace(",", ""))


def table(page):
    script = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    return page.find(".standings tbody tr").evaluate_all(script)


def cursor(page):
    """The share of the chart's width at which it has an upright line from top to bottom, if it has one."""
    pixels = page.pixels(".race .chart")
    upright = (pixels[20:-60].max(axis=-1) < 150).mean(axis=0) > 0.95
    return upright.argmax() / len(upright) if upright.any() else None


def test_the_end_shows_pythons_verdict_and_marks_the_cells_that_it_rests_on(watch):
    page, lanes = watch(), raced("islands")
    expect(page.find(".race-player .headline")).to_have_text(lanes.verdict)
    rows = ranking(lanes)
    counts = [[f"{n:,}" if n else "–" for n in row.counts] for row in rows]
    assert [row[:-1] for row in table(page)] == [
        [str(row.place), row.name, *cells] for row, cells in zip(rows, counts, strict=True)
    ]
    marked = page.find(".standings tbody tr").first.locator("mark").all_text_contents()
    assert marked == [counts[0][-1], "≤ 10⁻⁸"]
    assert page.find(".standings mark").count() == 1 + sum(row.closest for row in rows)


def test_it_plays_by_itself_and_sends_nothing_meanwhile(watch):
    page = watch(reduced_motion="no-preference")
    expect(page.find(".race .chart canvas").first).to_be_attached()
    page.click("Pause")
    page.field("Position").last.fill("3000")
    page.settle()
    page.page.wait_for_timeout(1000)  # Bokeh reports its own layout
    before, sent = (clock(page), table(page), page.pixels(".lanes"), cursor(page)), len(page.sent)
    page.field("Speed").last.select_option("4")
    page.click("Play")
    expect(page.find(".clock b")).to_contain_text(re.compile(r"^\d\d\d "))
    page.click("Pause")
    assert clock(page) > before[0] and table(page) != before[1]
    assert (page.pixels(".lanes") != before[2]).any()
    assert cursor(page) > before[3] > 0
    assert page.sent[sent:] == []
    page.click("Restart")
    assert clock(page) == 0
    assert {cell for row in table(page) for cell in row[2:]} == {""}


def test_the_keys_are_those_of_explore_and_leave_its_run_alone(watch):
    page = watch()
    page.press("Home", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft")
    assert clock(page) == 2
    leader = page.find(".race-player .headline").text_content()
    page.press("n")
    assert page.find(".race-player .headline").text_content() != leader
    page.press(" ")
    expect(page.button("Pause")).to_be_visible()
    page.press("End")
    assert clock(page) == 2000
    page.press("Home")
    page.scope.get_by_role("tab", name="Explore").click()
    page.expect_run(explorer.search(explorer.load("islands")))
    expect(page.find(".clock")).to_have_count(0)


@pytest.mark.parametrize("preset", ["waves", "islands", "torus"])
def test_each_lane_shows_its_best_and_a_click_enlarges_it(watch, preset):
    page = watch(f"preset={preset}")
    for number in range(1, 9):
        assert near(page.pixels(f".lane:nth-child({number}) .stage"), THEMES["light"]["accepted"]).sum() > 20
    lane = page.find(".lane").last
    small = lane.bounding_box()
    assert small["x"] + small["width"] < page.find(".standings").bounding_box()["x"]
    lane.click()
    assert lane.bounding_box()["width"] > 2 * small["width"]
    expect(page.find(".about-lane")).to_contain_text("Measures the slope")
    page.press("Home")
    assert not near(page.pixels(".lane:last-child .stage"), THEMES["light"]["accepted"]).any()
    page.press("Escape")
    assert lane.bounding_box() == small


def test_above_three_variables_the_chart_and_the_standings_play(watch):
    page = watch("preset=four-factors")
    expect(page.find(".race .chart canvas").first).to_be_attached()
    expect(page.find(".lane")).to_have_count(0)
    end = table(page)
    page.field("Position").last.fill("4000")
    page.settle()
    assert table(page) != end
    assert cursor(page) > 0


def test_a_new_budget_or_problem_brings_a_new_race_and_acceleration_does_not(watch):
    page = watch("preset=rounding")
    page.press("Home", "ArrowRight", "a")
    page.page.wait_for_url(lambda url: "stride=2" in url)
    expect(page.find(".race:not(.stale)")).to_be_visible()
    assert clock(page) == 1
    page.field("Evaluations").select_option("100")
    expect(page.find(".clock b")).to_have_text("100 of 100")
    page.field("Seed").fill("-3")
    page.press("Enter")
    expect(page.find(".race .failure")).to_contain_text("seed must be")
    page.field("Seed").fill("3")
    page.press("Enter")
    page.field("Problem").select_option("unbounded")
    expect(page.find(".race-player .headline")).to_contain_text("no winner")
    expect(page.find(".standings mark, .race .chart")).to_have_count(0)


@pytest.mark.parametrize(
    "query",
    ["preset=islands", "preset=circle", typed("min 300u + 700v; u + v >= 40; u + 4v >= 70; u, v >= 0")],
)
def test_it_fits_the_window_and_keeps_the_final_gap(watch, query):
    page = watch(query)
    for width, height in SCREENS:
        page.resize(width, height)
        assert faults_of(page) == []
        expect(page.scope.get_by_role("columnheader", name="Final gap")).to_be_visible()
        assert page.find(".race").evaluate(CLIPPED) == []
        room = page.page.evaluate(
            "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
        )
        assert np.array_equal(room, [width, height if width > 400 else room[1]])
        transport = page.find(".transport").bounding_box()
        assert transport["width"] > 0.9 * width
        assert width < 400 or transport["height"] < 50


@pytest.mark.parametrize("query", ["preset=circle", "preset=four-factors&dark=1", "preset=unbounded"])
def test_axe_finds_nothing_in_any_state(watch, query):
    page = watch(query)

    def violations():
        return [each["id"] for each in Axe().run(page.page).response["violations"]]

    assert (faults_of(page), violations()) == ([], [])
    page.press("Home", "n")
    page.click("Rules")  # they scroll by design
    expect(page.find(".standings")).to_be_hidden()
    assert violations() == []
    for section in ("Rate", "Scorecard"):
        page.click(section)
        expect(page.find(f".race:not(.stale) .{section.lower()}")).to_be_visible()
        assert (faults_of(page), violations()) == ([], [])


def test_with_an_empty_set_nobody_wins_and_the_clock_stays_at_nought(watch):
    page = watch(typed("max 300x + 200y; x + y <= 100; x + y >= 200; x, y >= 0"))
    expect(page.find(".race-player .headline")).to_contain_text("nobody wins")
    expect(page.find(".clock b")).to_have_text("0 of 0")


def test_export_gives_the_race_as_a_page_that_plays_from_disk(watch, window, tmp_path):
    page = watch()
    for label, kind in (("Table", "csv"), ("Page", "html")):
        page.click("Export")
        with page.page.expect_download() as download:
            page.find(".menu button").filter(has_text=label).click()
        assert download.value.suggested_filename == f"islands-race.{kind}"
        download.value.save_as(tmp_path / f"race.{kind}")
    assert (tmp_path / "race.csv").read_text("utf-8").splitlines()[1].startswith(f"1,{table(page)[0][1]},")
    offline = window(reduced_motion="no-preference")
    offline.page.goto((tmp_path / "race.html").as_uri())
    expect(offline.button("Pause")).to_be_visible()
    expect(offline.find(".clock b")).not_to_have_text("0 of 2,000")
    early = offline.pixels(".lanes")
    offline.click("Pause")
    assert cursor(offline) > 0
    drawn = near(offline.pixels(".race .chart"), THEMES["light"]["accepted"]).sum()
    offline.press("End")
    assert cursor(offline) is None
    assert near(offline.pixels(".race .chart"), THEMES["light"]["accepted"]).sum() > drawn
    assert table(offline) == table(page)
    assert (offline.pixels(".lanes") != early).any()
    page.scope.get_by_role("tab", name="Explore").click()
    page.click("Export")
    expect(page.find(".menu:visible")).to_contain_text("Accepted points")


def test_a_lessons_step_plays_the_race_from_its_start(visit):
    page = visit("lesson=race&step=3")
    page.click("Show answer")
    expect(page.button("Pause")).to_be_visible()
    expect(page.find(".lane")).to_have_count(8)
    assert clock(page) < 100
