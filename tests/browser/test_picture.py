"""The picture explains itself, states the answer, and answers the pointer."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import ndimage

from explorer import Problem, search
from explorer.scene.palette import THEMES
from tests.browser.harness import near, number, typed

COLOURS = THEMES["light"]
MIX = "max 300x + 500y; x + 2y <= 170; x + y <= 150; 3y <= 180; x, y >= 0"


def result(page):
    return page.page.get_by_role("status", name="Result")


def pixel(page, x, y, high=(150, 60)):
    """Of a point, from the outline of an S that reaches from the origin to `high`."""
    rows, columns = np.nonzero(near(page.pixels(), COLOURS["accent"]))
    box, left, bottom = page.find(".picture .stage").bounding_box(), columns.min() + 1, rows.max()
    return (
        box["x"] + left + x / high[0] * (columns.max() - left),
        box["y"] + bottom - y / high[1] * (bottom - rows.min() - 1),
    )


def test_about_gives_the_algorithm_and_the_paper(visit):
    page = visit()
    page.click("About")
    dialog = page.page.get_by_role("dialog", name="About")
    expect(dialog.get_by_role("listitem")).to_have_count(3)
    expect(dialog).to_contain_text("Mathematical Programming, 1972")
    page.press("Escape")
    expect(dialog).to_be_hidden()


def test_the_result_names_the_variables_and_takes_the_place_of_the_questions(visit):
    page = visit("preset=islands&at=x9")
    expect(result(page)).to_have_text(
        "Best so far: x = 1.78571, y = 1.64286, f = 4.17075, 0.19% below the maximum, 4.178543"
    )
    page.press("End")
    expect(result(page)).to_contain_text("Best: x = 1.80769, y = 1.57692, f = 4.17822")
    expect(result(page)).to_contain_text("0.0077% below")
    expect(page.find(".verdict")).to_be_hidden()


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("preset=bad-start&at=x0", r"^Outside S: [^%]*$"),
        ("preset=unbounded&at=x1", r"f is unbounded$"),
        ("preset=open-end&at=x1", r"below the supremum"),
        (typed("min 2x^2 - 1.05x^4 + x^6/6 + xy + y^2 + 3", at="x0"), r"above the best known, 3$"),
    ],
)
def test_the_result_claims_no_more_than_is_known(visit, query, words):
    expect(result(visit(query)).locator(".best")).to_have_text(re.compile(words))


def test_pointing_gives_the_coordinates_f_and_the_constraint_that_is_broken(visit):
    page = visit(typed(MIX, at=0))
    tooltip = page.page.get_by_role("tooltip")
    for (x, y), standing in {(30, 10): "in S", (90, 46): "outside S: breaks x + 2y ≤ 170"}.items():
        page.page.mouse.move(*pixel(page, x, y))
        expect(tooltip.locator("p").last).to_have_text(standing)
        shown = [number(each) for each in re.findall(r"= ([\d.,]*\d)", tooltip.inner_text())]
        assert shown[:2] == pytest.approx([x, y], abs=4) and shown[2] == 300 * shown[0] + 500 * shown[1]
        page.page.mouse.move(2, 2)
        expect(tooltip).to_be_hidden()


@pytest.mark.parametrize("query", ["preset=waves", "preset=knapsack", "preset=rounding&integer=1"])
def test_a_tap_tells_too(visit, query):
    page = visit(query, width=390, height=844, has_touch=True)
    page.find(".picture .stage").tap()
    expect(page.page.get_by_role("tooltip")).to_contain_text(re.compile(r"x = .*(in S|outside S)"))
    assert ("integer" in query) <= ("." not in page.page.get_by_role("tooltip").inner_text())


def test_an_accepted_point_its_row_and_its_step_light_up_together_and_a_click_goes_there(visit):
    page = visit("maximize=x%2By&subject_to=0<=x,y<=2&blocks=4&table=1")
    record = search(Problem(maximize="x+y", subject_to="0<=x,y<=2"), blocks=4).records[-3]
    at, plots = pixel(page, *record.x, high=(2, 2)), (".picture .stage", ".convergence .stage")
    before = [page.pixels(each) for each in plots]
    page.find(".records tbody tr").nth(record.j).hover()
    page.settle()
    assert all((page.pixels(each) != was).any() for each, was in zip(plots, before, strict=True))
    page.page.mouse.move(*at)
    expect(page.find(".records .pointed td").first).to_have_text(str(record.j))
    page.page.mouse.click(*at)
    page.settle()
    assert page.k == record.k


def test_a_constraint_is_dragged_and_put_back(visit):
    page = visit(typed(MIX, at=0))
    mouse, area = page.page.mouse, near(page.pixels(), COLOURS["card"], 6).mean()
    start, end = pixel(page, 60, 55), pixel(page, 20, 45)
    handle = page.page.get_by_role("slider", name="Move x + 2y ≤ 170")
    expect(handle).to_be_hidden()
    mouse.move(*start)
    expect(handle).to_be_visible()
    slider = handle.bounding_box()
    mouse.move(slider["x"] + 12, slider["y"] + 12)
    mouse.down()
    mouse.move(slider["x"] + 12 + end[0] - start[0], slider["y"] + 12 + end[1] - start[1], steps=3)
    value = number(page.find(".problem mark").text_content().removeprefix("x + 2y ≤ "))
    assert value == pytest.approx(110, abs=4)
    expect(result(page)).to_contain_text(f"maximum is {300 * value:,.0f}")
    page.settle()
    assert near(page.pixels(), COLOURS["card"], 6).mean() > area + 0.1
    held = handle.bounding_box()
    assert (held["x"] - slider["x"], held["y"] - slider["y"]) == pytest.approx(np.subtract(end, start), abs=4)
    mouse.up()
    expect(page.find(".restating")).to_have_count(0)
    page.press("End")
    expect(result(page)).to_contain_text(f"maximum is {300 * value:,.0f}")
    assert f"2y+%3C%3D+{value:.0f}" in page.page.url
    page.click("Undo")
    expect(result(page)).to_contain_text("maximum is 49,000")
    expect(page.button("Undo")).to_be_hidden()


def test_a_constraint_moves_by_keyboard(visit):
    page = visit(typed(MIX))
    page.page.get_by_role("slider", name="Move x + y ≤ 150").focus()
    page.press("ArrowUp", "Enter")
    expect(result(page)).to_contain_text("maximum is 49,200")
    expect(page.page.get_by_role("slider", name="Move x + y ≤ 152")).to_be_focused()
    page.press("Control+z")
    expect(result(page)).to_contain_text("maximum is 49,000")


def test_lopsided_bounds_fill_the_picture(visit):
    pixels = visit(typed("max x + y; 0 <= x <= 1; 0 <= y <= 1000", at=0)).pixels()
    rows, columns = np.nonzero(near(pixels, COLOURS["accent"]))
    assert np.ptp(rows) > 0.75 * pixels.shape[0] and np.ptp(columns) > 0.7 * pixels.shape[1]


def test_the_close_up_comes_after_keep_going_and_lies_beside_the_picture(visit):
    page = visit("preset=islands")
    expect(page.find(".close-up")).to_be_hidden()
    page.click("Keep going")
    expect(page.find(".close-up")).to_contain_text("spacing 0.0063")
    close_up, picture = (page.find(part).bounding_box() for part in (".close-up", ".picture"))
    assert close_up["x"] > picture["x"] + picture["width"]
    page.field("Problem").select_option("unbounded")
    expect(page.find(".close-up")).to_be_hidden()
    page.find(".wolfe").press("g")
    expect(page.find(".convergence h2")).not_to_contain_text("Gap")


def test_an_s_that_runs_on_past_the_window_has_no_edge_there(visit):
    edge = near(visit(typed("min (x - 3)^2 + (y - 3)^2; x, y >= 0", at=0)).pixels(), COLOURS["accent"], 40)
    assert [ndimage.label(edge.sum(axis=axis) > 200)[1] for axis in (0, 1)] == [1, 1]


def test_the_close_up_parts_the_late_points_that_the_picture_shows_as_one(visit):
    page = visit("preset=islands&closeup=1")
    cores = ndimage.binary_erosion(near(page.pixels(".close-up .stage"), COLOURS["accepted"]), iterations=2)
    assert ndimage.label(cores)[1] >= 4
    page.press("z")
    expect(page.find(".close-up")).to_be_hidden()


def test_the_tooltip_has_a_formula_that_is_too_long_for_its_curve(visit):
    page = visit(typed("min (x - 1)^2 + (y - 1)^2; (x - 1.25)^2 + (y - 1.25)^2 <= 1.5625", at=0))
    page.page.mouse.move(*pixel(page, 1.25, 2.49, high=(2.5, 2.5)))
    expect(page.page.get_by_role("tooltip")).to_contain_text("(x − 1.25)² + (y − 1.25)² ≤ 1.5625")


def test_the_optimum_is_not_given_away_while_the_class_predicts(visit):
    page = visit("lesson=integers&step=1")
    assert not near(page.pixels(), COLOURS["optimum"]).any()
    page.click("Show answer")
    expect(page.find(".legend .optimum")).to_be_visible()
    assert near(page.pixels(), COLOURS["optimum"]).sum() > 50


def test_back_returns_to_the_last_lesson_step(visit):
    page = visit("lesson=sequence&step=1")
    for expected in ({"step": "1", "answer": "1"}, {"step": "2"}):
        page.press("PageDown")
        page.page.wait_for_url(lambda url, wanted=expected: wanted.items() <= page.query.items())
    page.page.go_back()
    expect(page.find(".lesson .count")).to_have_text("1 of 3")
    expect(page.find(".lesson .reply")).to_be_visible()
    page.page.go_back()
    expect(page.find(".lesson .reply")).to_be_hidden()


def test_share_says_when_a_link_works_only_here(visit):
    page = visit()
    page.click("Share")
    expect(page.find(".share")).to_contain_text("works only on this machine")


def test_the_arrow_keys_move_between_tabs(visit):
    page = visit()
    page.page.get_by_role("tab", name="Explore").focus()
    page.press("ArrowLeft")
    expect(page.page.get_by_role("tab", name="Lessons", selected=True)).to_be_focused()
    page.press("ArrowRight")
    expect(page.page.get_by_role("tab", name="Explore", selected=True)).to_be_focused()
