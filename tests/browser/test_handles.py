"""Where a constraint's slider sits on its line."""

import pytest
from playwright.sync_api import expect

from tests.browser.harness import typed
from tests.browser.test_picture import MIX, pixel


def test_a_slider_forgets_where_it_was_held_once_the_problem_changes(visit):
    page = visit(typed(MIX, at=0))
    slider = page.page.get_by_role("slider", name="Move x + 2y ≤ 170")

    def place():
        page.page.mouse.move(2, 2)
        slider.focus()
        page.settle()
        box = slider.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    expect(page.find(".legend .binding")).to_be_visible()
    usual = place()
    page.page.mouse.move(*pixel(page, 120, 25))
    assert place() != pytest.approx(usual, abs=10)
    page.go("preset=workshop")
    page.go(typed(MIX, at=0))
    assert place() == pytest.approx(usual, abs=3)
