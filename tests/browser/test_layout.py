"""Every preset and lesson step, on every kind of screen."""

from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from explorer import load
from explorer.page.lessons import course
from explorer.problem.presets import preset_names
from tests.browser.harness import SCREENS, typed

CLIPPED = Path(__file__).with_name("clipped.js").read_text("utf-8")
#: Each view, with the screens that it is meant for.
VIEWS = [pytest.param("", SCREENS, id="plain"), pytest.param("present=1", SCREENS[:1], id="presenter")]
TEXTBOOK = [
    "max 300x + 500y; x + 2y <= 170; x + y <= 150; 3y <= 180; x, y >= 0",
    "max x y; 2x + y = 1400; x, y >= 0",
    "min 1e6 + (x - 1234.5678)^2 + (y - 8765.4321)^2; 1234 <= x <= 1235; 8765 <= y <= 8766",
    "max 120chairs + 450tables + 310desks; 15chairs + 40tables + 35desks <= 4800; "
    "2chairs + 9tables + 6desks <= 960; chairs >= 4tables; chairs <= 200; desks <= 80; "
    "chairs, tables, desks >= 0",
]


def faults_of(page):
    page.settle()
    page.settle()  # a first frame may change the room for the second
    faults = page.find(".wolfe").evaluate(CLIPPED)
    width, height = page.page.viewport_size.values()
    if width > 760 and page.page.evaluate("document.documentElement.scrollHeight") > height:
        faults.append("the page scrolls")
    for name, part in {"result": ".result", "picture": ".teaching .picture .stage"}.items():
        box = page.find(part).bounding_box() if page.find(part).is_visible() else None
        if box and not 0 <= box["y"] <= height - box["height"]:
            faults.append(f"the {name} is out of view")
    return faults


def faults_on(screens, page):
    """Those of the scene on show, by screen, starting with the one that it was drawn on."""
    faults = {}
    first = screens.index(tuple(page.page.viewport_size.values()))
    for screen in screens[first:] + screens[:first]:
        page.resize(*screen)
        if found := faults_of(page):
            faults[screen] = found
    return faults


@pytest.mark.parametrize(("view", "screens"), VIEWS)
def test_no_problem_has_clipped_or_overlapping_text(visit, view, screens):
    page, faults = visit(view), {}
    for query in [*(f"preset={name}" for name in preset_names()), *map(typed, TEXTBOOK)]:
        page.go(f"{query}&{view}&at=x1")
        if query.startswith("preset"):
            expect(page.find(".picker option:checked")).to_have_text(load(query[7:]).title)
        faults[query, "early"] = faults_on(screens, page)
        page.press("End")
        expect(page.find(".result")).not_to_contain_text("Looking")
        expect(page.find(".result")).to_be_visible()
        faults[query, "end"] = faults_on(screens, page)
    assert {place: found for place, found in faults.items() if found} == {}


@pytest.mark.parametrize(("view", "screens"), VIEWS)
def test_no_lesson_step_has_clipped_or_overlapping_text(visit, view, screens):
    page, faults = visit(f"tab=lessons&{view}"), {}
    for lesson in course():
        for number in range(1, len(lesson.steps) + 1):
            for answer in ("", "&answer=1"):
                page.go(f"lesson={lesson.name}&step={number}{answer}&{view}")
                expect(page.find(".lesson .reply")).to_have_count(1 if answer else 0)
                faults[lesson.name, number, answer] = faults_on(screens, page)
    assert {place: found for place, found in faults.items() if found} == {}


def height_of(page, name):
    page.settle()
    return page.page.get_by_role("img", name=name).bounding_box()["height"]


@pytest.mark.parametrize(
    "query", ["preset=waves", "preset=islands&stride=2", "preset=torus", *map(typed, TEXTBOOK)]
)
def test_the_picture_and_the_staircase_have_the_screen(visit, query):
    page = visit(f"{query}&at=x1")
    assert page.find(":is(button, select, input, a, [role=slider]):visible").count() <= 20
    for _ in ("under way", "finished"):
        assert height_of(page, "The lattice filling S") >= 540
        assert height_of(page, "The best value against the steps taken") >= 260
        page.press("End")
        expect(page.find(".result")).not_to_contain_text("Looking")


def test_the_staircase_grows_with_the_window_and_a_tablet_is_filled(visit):
    page = visit()
    page.resize(1920, 1080)
    assert height_of(page, "The best value against the steps taken") >= 450
    page.resize(768, 1024)
    picture = page.find(".picture .stage").bounding_box()
    assert picture["width"] > 700 and picture["height"] > 480
    assert height_of(page, "The best value against the steps taken") >= 260
    assert faults_of(page) == []


def test_a_long_statement_folds_to_two_lines_and_unfolds_whole(visit):
    page = visit("preset=islands")
    expect(page.find(".problem .cut")).to_have_count(2)
    assert page.find(".stated").bounding_box()["height"] < 70
    page.click("The whole problem")
    expect(page.find(".problem :is(.cut, .beyond)")).to_have_count(0)
    expect(page.find(".description")).to_be_visible()


@pytest.mark.parametrize("dark", [0, 1])
def test_axe_finds_nothing_on_any_tab(visit, dark):
    page, found = visit(f"{typed(TEXTBOOK[0], blocks=8)}&dark={dark}"), {}

    def check(place):
        page.settle()
        for each in Axe().run(page.page).response["violations"]:
            found[place, each["id"]] = [node["html"][:90] for node in each["nodes"]]

    check("explore")
    for name in ("More", "Edit", "About", "Why"):
        page.click(name)
        expect(page.find(".reasons table")).to_have_count(3 if name == "Why" else 0)
        check(name)
        page.press("Escape")
    page.go(f"lesson=sequence&answer=1&dark={dark}")
    check("lessons")
    page.go(f"preset=islands&tab=race&dark={dark}")  # the lessons' race, which the server has stored
    expect(page.find(".lane").first).to_be_visible()
    check("race")
    assert found == {}
