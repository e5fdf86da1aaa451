"""Why, the sliders, and an equality that is solved."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import ndimage

from explorer import explain, load
from explorer.export.save import render
from explorer.problem.progress import unwatched
from explorer.scene.palette import THEMES
from explorer.scene.scene import make_scene
from tests.browser.harness import near, typed

COLOURS = THEMES["light"]
CAN = "min 2 pi r^2 + 2 pi r h; pi r^2 h = 355; r, h > 0"


def result(page):
    return page.page.get_by_role("status", name="Result")


def stars(page):
    """The middle of each, as a row and a column of the picture."""
    page.settle()
    thick = ndimage.binary_erosion(near(page.pixels(), COLOURS["optimum"]), iterations=5)
    cores, count = ndimage.label(ndimage.binary_dilation(thick, iterations=5))
    return ndimage.center_of_mass(cores > 0, cores, range(1, count + 1))


def test_why_takes_the_staircases_place_and_a_row_lights_its_line(visit):
    page = visit("preset=workshop", permissions=["clipboard-read", "clipboard-write"])
    page.click("Why")
    row = page.page.get_by_role("row", name="labour: 2x + y ≤ 10")
    expect(row).to_contain_text("one more unit of labour adds 10, from 8 to 16")
    expect(page.find(".convergence")).to_be_hidden()
    assert page.query["why"] == "1"
    before = page.pixels()
    row.hover()
    page.settle()
    rows, columns = np.nonzero((page.pixels() != before).any(axis=-1))
    assert np.polyfit(columns, rows, 1)[0] == pytest.approx(2, abs=0.1)
    box = page.find(".picture .stage").bounding_box()
    page.page.mouse.move(2, 2)
    expect(page.find(".reasons .pointed")).to_have_count(0)
    page.page.mouse.move(box["x"] + columns[rows == 400].mean(), box["y"] + 400)
    expect(page.find(".reasons .pointed")).to_contain_text("labour")
    page.click("Copy LaTeX")
    expect(page.find(".why header")).to_contain_text("Copied")
    assert page.page.evaluate("navigator.clipboard.readText()") == explain(load("workshop")).to_latex()


def test_why_comes_into_view_on_a_phone_and_from_under_the_editor(visit):
    page = visit("preset=workshop", width=390, height=844)
    page.click("Edit")
    page.click("Why")
    expect(page.find(".editor")).to_be_hidden()
    row = page.page.get_by_role("row", name="labour")
    expect(row).to_be_in_viewport()
    assert row.bounding_box()["y"] < page.find(".foot").bounding_box()["y"] - 50


def test_above_three_variables_why_leaves_the_result_and_the_table_in_view(visit):
    page = visit("preset=four-factors&why=1")
    expect(page.find(".reasons .constraints")).to_be_visible()
    expect(page.find(".records")).to_be_visible()
    why = page.find(".why").bounding_box()
    assert why["x"] + why["width"] < result(page).bounding_box()["x"]
    page.click("Why")
    page.click("Edit")
    expect(page.find(".convergence")).to_be_visible()


def test_every_optimum_has_a_star_and_the_result_counts_them(visit):
    page = visit("preset=himmelblau&at=0")
    expect(page.find(".legend .optimum")).to_be_visible()
    assert len(stars(page)) == 4
    page.press("End")
    expect(result(page)).to_contain_text("at 4 points")


def test_the_constraints_in_conflict_stand_out(visit):
    page = visit(typed("max x + y; x + y <= 100; x + 2y >= 300; x, y >= 0"))
    expect(result(page)).to_contain_text(re.compile(r"x \+ y ≤ 100, x \+ 2y ≥ 300 and x ≥ 0"))
    page.settle()
    assert near(page.pixels(), COLOURS["error"], 10).sum() > 2000


def test_the_star_follows_a_slider_and_the_run_follows_its_release(visit):
    page = visit("preset=workshop&at=0")
    slider, mouse = page.page.get_by_role("slider", name="L", exact=True), page.page.mouse
    [first], axes, box = stars(page), page.pixels()[-28:], slider.bounding_box()
    mouse.move(box["x"] + 0.41 * box["width"], box["y"] + box["height"] / 2)
    mouse.down()
    mouse.move(box["x"] + 0.53 * box["width"], box["y"] + box["height"] / 2, steps=6)
    hours = float(slider.input_value())
    assert 11.5 < hours < 15
    expect(result(page)).to_contain_text(f"maximum is {160 + 10 * hours:g}")
    [moved] = stars(page)
    assert moved[1] - first[1] == pytest.approx(moved[0] - first[0], abs=3) and moved[1] > first[1] + 60
    assert (page.pixels()[-28:] == axes).all() and "parameters" not in page.query
    mouse.up()
    page.page.wait_for_url(lambda _: page.query.get("parameters") == f"L={hours:g}")
    page.find(".wolfe").press("End")
    expect(result(page)).to_contain_text(f"maximum is {160 + 10 * hours:g}")
    page.click("Undo")
    expect(slider).to_have_value("10")
    expect(result(page)).to_contain_text("maximum is 260")


def test_a_value_is_typed_or_stepped_also_when_embedded(visit):
    page = visit("preset=workshop&embed=1", width=800, height=450)
    page.field("Value of p").fill("1000")
    page.press("Enter")
    expect(result(page)).to_contain_text("maximum is 5,000")
    slider = page.page.get_by_role("slider", name="p", exact=True)
    expect(slider).to_have_value("1000")
    slider.focus()
    page.press("ArrowLeft")
    expect(result(page)).to_contain_text(f"maximum is {5 * float(slider.input_value()):,.0f}")
    assert float(slider.input_value()) < 1000


def test_an_exported_page_has_why_and_shows_the_values_fixed(window, tmp_path):
    file = tmp_path / "workshop.html"
    scene = make_scene(load("workshop").replace(parameters={"L": 12}), blocks=6)
    file.write_bytes(render(scene, "html", "light", None, unwatched))
    page = window(reduced_motion="reduce").open(file.as_uri())
    expect(page.find(".parameters")).to_contain_text("L = 12")
    expect(page.find(".parameters input")).to_have_count(0)
    page.click("Why")
    expect(page.page.get_by_role("row", name="labour")).to_contain_text("adds 10")


def test_the_can_leads_with_its_answer_and_climbs_once_solved_for_h(visit):
    page = visit(typed(CAN))
    expect(page.find(".outcome p").first).to_contain_text("277.545")
    assert page.find(".outcome button").all_inner_texts()[0] == "Solve it for h"
    page.click("Solve it for h")
    expect(page.find(".best")).to_contain_text(re.compile(r"r = 3\.8\d*, h = 7\.\d+, f = 277\.5"))
    assert page.query["solve_for"] == "h"
    page.click("Undo")
    expect(page.button("Solve it for h")).to_be_visible()
