import re

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import ndimage

from explorer import Problem, load, search
from explorer.problem.presets import preset_names
from explorer.scene.palette import THEMES
from tests.browser.harness import near

COLOURS = THEMES["light"]


@pytest.mark.parametrize("name", ["waves", "islands", "torus"])
def test_the_page_starts_playing_and_sends_python_nothing(visit, name):
    page = visit(f"preset={name}", reduced_motion="no-preference")
    expect(page.button("Pause")).to_be_visible()
    page.set_speed("2")
    expect(page.find(".readout")).to_contain_text(re.compile(r"block ([3-9]|\d\d)"))
    early, sent = page.pixels(), len(page.sent)
    expect(page.find(".readout")).to_contain_text(re.compile(r"block (9|\d\d)"))
    page.click("Pause")
    page.click("Step")
    assert len(page.sent) == sent
    assert (page.pixels() != early).any(axis=-1).mean() > 0.02
    page.expect_run(search(load(name)), page.k)


@pytest.mark.parametrize("name", ["waves", "islands", "torus"])
def test_a_frame_depends_only_on_the_position(visit, name):
    page, run = visit(f"preset={name}&at=x3&table=1"), search(load(name))
    assert page.k == run.records[3].k
    first = page.pixels()
    page.click("Next accepted")
    assert page.k == run.records[4].k
    page.press("End")
    page.expect_run(run)
    assert page.k == run.steps - 1
    assert (page.pixels() != first).any()
    page.find(".records tbody tr").nth(3).click()
    page.page.mouse.move(2, 2)  # a row under the pointer lights its point
    page.settle()
    page.expect_run(run, run.records[3].k)
    assert (page.pixels() == first).all()
    page.click("Back")
    page.expect_run(run, run.records[3].k - 1)


def test_steps_follow_the_sequence_with_a_verdict_on_each_point(visit):
    page = visit("preset=islands&at=0")
    expect(page.find(".verdict")).to_contain_text("(−1/2, 0): no")
    expect(page.find(".outcome")).to_have_text("No point of S met yet.")
    page.press("ArrowRight")
    expect(page.find(".verdict")).to_contain_text("(1/2, 0): yes")
    expect(page.find(".verdict")).to_contain_text("the first: accept")
    for k in range(2, 8):
        page.click("Step")
        assert page.k == k
    page.press("ArrowLeft", "ArrowLeft")
    assert page.k == 5
    page.press("n", "n", "n", "n", "n", "n", "n", "n", "n")
    expect(page.find(".verdict")).to_contain_text("4.171 > 4.165: accept")
    expect(page.find(".readout")).to_contain_text("block 7 · k = 4,347")
    paper = search(load("islands"), numbering="paper").records[9]
    with page.more():
        expect(page.find(".more")).to_contain_text(f"The paper's k = {paper.k:,}")
    page.click("Restart")
    assert page.k == 0


def test_space_plays_and_pauses_even_after_a_click(visit):
    page = visit("preset=islands&at=0")
    page.click("Step")
    page.press(" ")
    expect(page.button("Pause")).to_be_visible()
    page.press(" ")
    expect(page.button("Play")).to_be_visible()


def test_scrubbing_shows_the_points_accepted_by_then(visit):
    page, run = visit("preset=rounding"), search(load("rounding"))
    for share in (7000, 1500, 4000):
        page.field("Position").fill(str(share))
        page.settle()
        page.expect_run(run, page.k)


def test_every_preset_shows_the_engines_run_with_each_setting_of_the_toggles(visit):
    page = visit()
    for name in preset_names():
        page.field("Problem").select_option(name)
        for stride, integer in [(1, False), (2, False), (2, True), (1, True)]:
            page.field("P₂ₖ acceleration").set_checked(stride == 2)
            page.field("Integer programming").set_checked(integer)
            page.page.wait_for_function(
                "wanted => String([...new URLSearchParams(location.search)].sort()) === wanted",
                arg=",".join(["integer,1"] * integer + [f"preset,{name}"] + ["stride,2"] * (stride == 2)),
            )
            page.settle()
            run = search(load(name).replace(integer=integer), stride=stride)
            if run.options.fit:
                assert [row[:2] for row in page.rows()] == [record[:2] for record in run.records][-200:]
            else:
                page.expect_run(run)
            notes = page.find(".notes").text_content()
            assert ("steps, not" in notes, "Only integer points" in notes) == (stride == 2, integer)
            assert (page.find(".outcome").get_attribute("data-kind") == "dead-end") == (not run.feasible)
            assert page.find(".sheet").evaluate("node => node.scrollHeight") <= 720
        page.field("Integer programming").uncheck()


def test_a_toggle_keeps_the_position_and_keeps_playing(visit):
    page = visit("preset=islands&at=4347")
    plain = page.pixels()
    page.field("P₂ₖ acceleration").check()
    expect(page.find(".notes")).to_contain_text("123,427 steps, not 246,854")
    expect(page.find(".readout")).to_contain_text("k = 4,346")
    assert (page.pixels() != plain).any()
    page.field("P₂ₖ acceleration").uncheck()
    expect(page.find(".readout")).to_contain_text("k = 4,347")
    page.set_speed("0.1")
    page.click("Play")
    page.field("Integer programming").check()
    expect(page.find(".notes")).to_contain_text("Only integer points")
    expect(page.button("Pause")).to_be_visible()


def test_k_is_exact_in_the_papers_numbering_which_the_stride_does_not_change(visit):
    page = visit("preset=waves&numbering=paper&stride=2&blocks=30")
    page.expect_run(search(load("waves"), numbering="paper", stride=2, blocks=30))
    expect(page.find(".notes")).to_contain_text("only repeats")
    expect(page.find(".readout b")).to_contain_text("10⁸⁸")


def test_optimality_is_claimed_only_once_every_integer_point_has_been_tried(visit):
    page = visit("preset=rounding&integer=1&at=block10")
    expect(page.find(".outcome")).to_be_empty()
    page.press("End")
    expect(page.find(".outcome")).to_contain_text("Proven optimal")


def test_registers_move_several_points_at_once(visit):
    page = visit("preset=islands&at=2&registers=5")
    page.click("Step")
    assert page.k == 7


def test_the_best_point_is_drawn_where_it_is(visit):
    page = visit("maximize=-(x-1.5)^2-(y%2B1)^2&subject_to=-2<=x,y<=2&blocks=4")
    pixels = page.pixels()
    rows, columns = np.nonzero(near(pixels, COLOURS["accent"], 12))  # the outline of the square S
    thick = ndimage.distance_transform_edt(near(pixels, COLOURS["accepted"]))
    row, column = np.unravel_index(thick.argmax(), thick.shape)  # the middle of the largest diamond
    x = -2 + 4 * (column - columns.min()) / np.ptp(columns)
    y = 2 - 4 * (row - rows.min()) / np.ptp(rows)
    assert (x, y) == pytest.approx((1.5, -1), abs=0.04)
    assert np.ptp(rows) == pytest.approx(np.ptp(columns), abs=2)


def test_the_torus_has_a_hole_and_turns(visit):
    page = visit("preset=torus")
    pixels = page.pixels()
    solid = ndimage.binary_opening(pixels.min(axis=-1) < 225, iterations=3)
    hole = ndimage.binary_fill_holes(solid) & ~solid
    assert solid.mean() > 0.1
    assert hole.sum() > 0.02 * solid.sum()
    box = page.find(".picture .stage").bounding_box()
    page.page.mouse.move(box["x"] + 200, box["y"] + 200)
    page.page.mouse.down()
    page.page.mouse.move(box["x"] + 300, box["y"] + 260, steps=4)
    page.page.mouse.up()
    page.settle()
    assert (page.pixels() != pixels).any(axis=-1).mean() > 0.1


def test_zooming_changes_the_picture_and_resetting_restores_it(visit):
    page = visit("preset=islands&at=block5")
    home = page.pixels()
    with page.more():
        page.click("Zoom in")
    assert (page.pixels() != home).any(axis=-1).mean() > 0.1
    with page.more():
        page.click("Reset view")
    assert (page.pixels() == home).all()


def test_the_gap_plot_shows_a_gap_of_zero_at_k_zero(visit):
    page = visit("maximize=7%2B0x&optimum=7&subject_to=-1<=x<=1&gap=1")
    expect(page.find(".convergence h2")).to_contain_text("Gap to sup f")
    plot = page.pixels(".convergence .stage")
    rows, columns = np.nonzero(near(plot, COLOURS["accepted"]))
    assert rows.min() > 0.7 * plot.shape[0]
    assert columns.min() < 0.15 * plot.shape[1]


def test_a_fine_block_is_thinned_but_its_accepted_points_are_not(visit):
    page = visit("preset=islands&blocks=60")
    expect(page.find(".caption")).to_contain_text("thinned")
    page.expect_run(search(load("islands"), blocks=60))


def test_four_variables_get_the_plot_and_the_table(visit):
    page = visit("preset=four-factors")
    expect(page.find(".notes")).to_contain_text("4 variables")
    expect(page.find(".records")).to_be_visible()
    assert near(page.pixels(".convergence .stage"), COLOURS["accepted"]).sum() > 200
    page.expect_run(search(load("four-factors")))


def test_a_stride_that_tries_no_point_is_a_dead_end_and_no_error(visit):
    page = visit("preset=rounding&integer=1&stride=1000000007")
    assert not search(Problem(maximize="x+y", integer=True), blocks=12, stride=1000000007).records
    page.press("ArrowRight", "n", " ", "End")
    expect(page.find(".outcome")).to_contain_text("No integer point of S was met")
