"""The colours and sizes of the tried points, and what is drawn of a block that is too large."""

import numpy as np
import pytest
from PIL import ImageColor

from explorer import Problem, load
from explorer.engine.literal import sequence
from explorer.scene.paint import BEST, ColourScale
from explorer.scene.palette import RAMPS
from explorer.scene.sampling import INSIDE
from explorer.scene.scene import make_scene

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("sign", [1, -1])
def test_the_best_fifth_has_half_of_the_scale_whatever_the_poles(sign):
    f = sign * np.append(np.arange(999.0), 1e300)
    shades = ColourScale(f, sign).shades(f).astype(int)
    assert (np.diff(shades) >= 0).all()
    assert shades[[0, 800, 999]] == pytest.approx([0, BEST / 2, BEST], abs=10)


@pytest.mark.parametrize(("theme", "direction"), [("light", -1), ("dark", 1)])
def test_the_scale_runs_steadily_in_lightness_so_it_needs_no_colour_vision(theme, direction):
    lightness = [ImageColor.getcolor(colour, "L") for colour in RAMPS[theme]]
    assert (direction * np.diff(lightness) > 20).all()


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("max x + y s.t. x^2 + y^2 = 1", True),
        ("max 5x + 8y s.t. x + y <= 6; x, y >= 0; x, y integer", True),
        ("max 5x + 8y s.t. x + y <= 60; x, y >= 0; x, y integer", False),
        ("max 5x + 8y s.t. x + y <= 6; x, y >= 0", False),
    ],
)
def test_contours_show_f_only_where_the_lattice_cannot_paint(text, wanted):
    assert bool(make_scene(Problem.parse(text)).paint.contours) == wanted


def test_the_skipped_points_are_the_other_half_of_s():
    problem = load("islands")
    stops = make_scene(problem, blocks=6, stride=2).stops
    assert list(map(tuple, stops.skipped)) == [x for x in list(sequence(2, 6))[1::2] if problem.contains(*x)]
    assert not len(make_scene(problem, blocks=6).stops.skipped)


def test_thinning_keeps_the_first_blocks_whole_and_gives_the_last_no_grid_of_its_own():
    stops = make_scene(load("himmelblau"), blocks=70).stops
    assert set(stops.thinning[:12]) == {1} and stops.thinning[-1] > 1
    last = slice(stops.starts[-2], None)
    x = stops.x[last][stops.state[last] == INSIDE]
    assert len(np.unique(x[:, 0])) == 701  # every column of the block
    assert np.histogram2d(*x.T, bins=40)[0].min() > 0.5 * len(x) / 40**2


def test_a_block_that_is_not_drawn_keeps_the_last_drawn_one_on_show():
    scene = make_scene(load("islands"), blocks=200)
    drawn = np.flatnonzero(scene.stops.thinning) + 1
    assert len(drawn) < 100
    assert scene.paint.shown.tolist() == [drawn[drawn <= block].max() for block in range(1, 201)]


def test_points_outside_s_show_only_in_whole_blocks_and_in_space_only_in_sparse_ones():
    plane = make_scene(load("himmelblau"), blocks=70).paint.misses
    assert plane[:12].all() and not plane[-1]
    space = make_scene(load("torus"), blocks=5)
    assert set(space.stops.thinning) == {1}
    assert space.paint.misses.tolist() == [True, True, True, False, False]
