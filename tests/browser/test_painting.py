"""The lattice paints S."""

import numpy as np
import pytest
from scipy import ndimage

from explorer.scene.palette import RAMPS, THEMES
from tests.browser.harness import near, typed

COLOURS = THEMES["light"]


def painted(page):
    """The pixels with the hues of the scale, all of which have more green than red or than blue."""
    page.settle()
    red, green, blue = np.moveaxis(page.pixels(), -1, 0)
    is_mark = (red > green + 20) | (blue > green + 55)
    return (np.maximum(green - blue, green - red) > 22) & ~is_mark


def shares(page, query, places):
    """How much of what is painted at the end is painted at each place."""
    counts = []
    for at in (*places, "end"):
        page.go(f"{query}&at={at}")
        counts.append(painted(page).sum())
    return np.array(counts[:-1]) / counts[-1]


@pytest.mark.parametrize("query", ["preset=islands", "preset=himmelblau", "preset=waves"])
def test_s_starts_bare_and_fills_and_stepping_back_unpaints(visit, query):
    start, early, later, back = shares(visit(query), query, ["0", "block4", "block9", "block4"])
    assert start < 0.12 and start < early < later < 1
    assert back == early


def test_halfway_the_torus_is_part_full(visit):
    start, halfway = shares(visit("preset=torus"), "preset=torus", ["0", "block5"])
    assert start < 0.1 and 0.2 < halfway < 0.75


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_himmelblaus_four_minima_show_as_four(visit, theme):
    page = visit(f"preset=himmelblau&blocks=40&dark={theme == 'light':d}")
    page.find(".wolfe").evaluate("root => root.style.setProperty('--asking', 1)")  # no stars over the colours
    page.press("d")
    pixels = page.pixels()
    best = ndimage.binary_opening(near(pixels, RAMPS[theme][-1], 60), iterations=3)
    assert ndimage.label(ndimage.binary_dilation(best, iterations=25))[1] == 4


def test_points_outside_s_show_only_for_the_current_block(visit):
    page = visit("preset=islands&at=block4")
    beside_the_ring = slice(110, 158), slice(210, 400)
    assert near(page.pixels(), COLOURS["outside"], 20)[beside_the_ring].sum() > 100
    page.press("End")
    assert near(page.pixels(), COLOURS["outside"], 20)[beside_the_ring].sum() == 0


def test_acceleration_shows_the_half_that_it_skips(visit):
    page = visit("preset=islands&blocks=7")
    assert near(page.pixels(), COLOURS["skipped"], 25).sum() < 30
    page.go("preset=islands&blocks=7&stride=2")
    page.press("End")
    assert near(page.pixels(), COLOURS["skipped"], 25).sum() > 300


@pytest.mark.parametrize("more", [{"blocks": 70}, {"blocks": 3000}])
def test_a_thinned_run_ends_full_and_smooth(visit, more):
    middle = visit(typed("max x + y; -5 <= x, y <= 5", **more)).pixels()[330:500, 130:280].mean(axis=-1)
    assert middle.max() < 215
    assert abs(middle - ndimage.uniform_filter(middle, 15))[8:-8, 8:-8].max() < 6


def test_an_empty_s_tints_nothing(visit):
    pixels = visit(typed("max x + y; x + y <= 1; x + y >= 2; -3 <= x, y <= 3", at=0)).pixels()
    assert near(pixels, COLOURS["card"], 2).mean() > 0.85
