from urllib.parse import urlencode

from playwright.sync_api import expect

from explorer import Problem, load, search
from tests.browser.harness import HEAVY, explorer_serve


def ask_for_heavy_work(page):
    page.click("More")
    page.field("Blocks").fill(str(HEAVY["blocks"]))
    page.field("Blocks").press("Enter")
    page.click("More")
    expect(page.find(".busy progress[value]")).to_be_visible()


def test_each_visitor_has_their_own_state(visit):
    first, second = visit("preset=rounding"), visit("preset=rounding")
    first.field("Integer programming").check()
    first.expect_run(search(load("rounding").replace(integer=True)))
    second.expect_run(search(load("rounding")))
    expect(second.field("Integer programming")).not_to_be_checked()


def test_heavy_work_shows_progress_spares_the_others_and_can_be_cancelled(visit):
    owner = visit(urlencode(HEAVY | {"blocks": 3}))
    rows = owner.rows()
    ask_for_heavy_work(owner)
    other = visit("preset=waves")
    other.field("P₂ₖ acceleration").check()
    other.expect_run(search(load("waves"), stride=2))
    expect(owner.find(".busy")).to_be_visible()
    owner.click("Cancel")
    expect(owner.find(".busy")).to_have_count(0)
    assert (owner.rows(), owner.query["blocks"]) == (rows, "3")


def test_an_edit_drops_the_work_before_it(visit):
    page = visit(urlencode(HEAVY | {"blocks": 3}))
    ask_for_heavy_work(page)
    page.click("Edit")
    page.field("Objective").fill("-(x - 0.3)^2")
    page.field("Constraints").fill("0 <= x <= 1")
    page.expect_run(search(Problem(maximize="-(x - 0.3)^2", subject_to="0 <= x <= 1")))
    expect(page.find(".busy")).to_have_count(0)


def test_a_heavy_link_gets_its_page_first_and_the_default_if_cancelled(window, server):
    page = window(reduced_motion="reduce")
    page.page.goto(f"{server.url}app?{urlencode(HEAVY)}")
    expect(page.find(".busy progress[value]")).to_be_visible()
    page.click("Cancel")
    page.expect_run(search(load("islands")))


def test_playback_goes_on_when_the_server_has_gone(window):
    with explorer_serve() as server:
        page = window().open(server.url)
        page.set_speed("0.25")
    expect(page.find(".notice")).to_contain_text("editing needs a reload")
    expect(page.field("Integer programming")).to_be_disabled()
    page.set_speed("8")
    expect(page.find(".readout")).to_contain_text("block 16")
    page.expect_run(search(load("islands")))
    # The browser and Bokeh report the lost connection themselves.
    page.faults[:] = [fault for fault in page.faults if "websocket" not in fault.lower()]
