"""The player in another page's frame."""

import re

import pytest
from playwright.sync_api import expect

from explorer import load
from explorer.export.save import render
from explorer.problem.progress import unwatched
from explorer.scene.scene import make_scene
from tests.browser.test_layout import CLIPPED

KEPT = ".picture .stage, .convergence .stage, .play, .scrubber input, .toggles > .switch, .result, .full-page"


def faults_in_frame(page):
    page.settle()
    page.settle()
    width, height = page.page.viewport_size.values()
    faults = page.find(".wolfe").evaluate(CLIPPED)
    for part in page.find(KEPT).all():
        box = part.bounding_box()
        if (
            not box
            or box["y"] + box["height"] > height
            or box["x"] + box["width"] > width
            or box["height"] < 12
        ):
            faults.append(f"out of sight: {part.evaluate('node => node.className')}")
    sizes = page.page.evaluate(
        "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
    )
    return faults if sizes == [width, height] else [*faults, "it scrolls"]


def test_it_fits_every_frame_from_the_smallest_up(visit):
    page, faults = visit("embed=1"), {}
    for query in ("preset=waves&stride=2", "preset=torus", "preset=circle", "preset=knapsack&integer=1"):
        page.go(f"{query}&embed=1&at=end")
        expect(page.find(".result")).not_to_contain_text("Looking")
        for size in ((640, 360), (800, 450), (1280, 400), (640, 900)):
            page.resize(*size)
            faults[query, size] = faults_in_frame(page)
    assert {place: found for place, found in faults.items() if found} == {}
    assert page.find(":is(button, select, input, a):visible").count() == 5
    link = page.page.get_by_role("link", name="Full page").get_attribute("href")
    assert "preset=knapsack" in link and "embed" not in link


def test_the_shared_code_starts_when_seen_and_leaves_the_scrolling_alone(visit, window, server):
    page = visit("preset=rounding")
    page.click("Share")
    code = page.field("Embed code").input_value()
    host = window(reduced_motion="no-preference")
    host.page.goto(f"{server.url}host", wait_until="commit")
    host.page.set_content(f'<div style="height: 2000px"></div>{code}<div style="height: 2000px"></div>')
    host.scope = host.page.frame_locator("iframe")
    expect(host.find(".outcome")).to_be_attached()
    expect(host.find(".readout")).to_contain_text("k = 0")
    host.faults.clear()  # the address that lends the host page its origin is not found
    host.settle()
    expect(host.button("Play")).to_be_attached()
    assert host.page.evaluate("scrollY") == 0
    host.page.evaluate("scrollTo(0, 1900)")
    expect(host.button("Pause")).to_be_visible()
    host.page.mouse.move(200, 300)
    host.page.mouse.wheel(0, 100)
    host.page.wait_for_function("scrollY === 2000")


@pytest.mark.parametrize("size", [(640, 360), (800, 450)])
def test_an_exported_page_embeds_too(window, tmp_path, size):
    file = tmp_path / "rounding.html"
    file.write_bytes(render(make_scene(load("rounding"), blocks=6), "html", "light", None, unwatched))
    page = window(width=size[0], height=size[1], reduced_motion="reduce").open(f"{file.as_uri()}?embed=1")
    assert faults_in_frame(page) == []
    expect(page.page.get_by_role("link", name="Full page")).to_have_attribute("href", re.compile(r"\.html$"))
