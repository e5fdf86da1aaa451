"""A race as a page, a picture and a table."""

import csv
import io
from functools import cache

import numpy as np
import pytest
from PIL import Image

import explorer
from explorer import Problem, ProblemError
from explorer.compare.ranking import ranking
from explorer.export.save import render_race, save_race
from explorer.scene.palette import THEMES
from explorer.scene.race import RaceScene
from tests.browser.harness import near

pytestmark = pytest.mark.slow

MARKUP = "=</script><img src=x>"


@cache
def scene_of(problem):
    return RaceScene(explorer.race(problem, 60, repeats=2, rivals={MARKUP: lambda *_: 1 / 0}))


def picture(scene, theme="light", stop=None):
    return np.asarray(Image.open(io.BytesIO(render_race(scene, "png", theme, stop))), int)


def test_the_table_has_the_standings_with_exact_numbers():
    scene = scene_of(explorer.load("islands"))
    *rows, failed = csv.DictReader(io.StringIO(render_race(scene, "csv").decode()))
    assert [(row["lane"], int(row["place"])) for row in rows] == [row[:2] for row in ranking(scene.race)[:-1]]
    for row in rows:
        best = scene.race[row["lane"]].best
        assert (float(row["best x"]), float(row["best y"]), float(row["best f"])) == (*best.x, best.f)
        assert float(row["final gap"]) == scene.race.gap(row["lane"])
        assert row["evaluations to 0.1"] == str(scene.race.evaluations_to(row["lane"], 0.1) or "")
    assert (failed["lane"], failed["place"], failed["best f"]) == (f"'{MARKUP}", "", "")
    assert "ZeroDivisionError" in failed["outcome"]


def test_the_page_keeps_a_lanes_name_as_text():
    page = render_race(scene_of(explorer.load("islands")), "html").decode()
    assert "<img src=x>" not in page
    assert "\\u003cimg src=x>" in page


def test_the_picture_is_of_the_moment_asked_for():
    scene = scene_of(explorer.load("islands"))
    start, middle, end = (picture(scene, stop=stop) for stop in (0, 10, None))
    dots = [near(each[200:, :1000], THEMES["light"]["inside"]).sum() for each in (start, middle, end)]
    assert dots[0] < dots[1] < dots[2]
    assert np.array_equal(end, picture(scene, stop=10**6))


@pytest.mark.parametrize(
    "problem",
    [
        *map(explorer.load, ["waves", "torus", "four-factors", "unbounded"]),
        Problem(maximize="x", subject_to="1 <= x <= 0"),
        Problem(maximize="a + b + c + d"),
    ],
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_every_kind_of_race_has_a_picture(problem):
    for stop in (0, None):
        pixels = picture(scene_of(problem), "dark", stop)
        assert pixels.shape == (1080, 1920, 3)
        assert 0.5 < near(pixels, THEMES["dark"]["card"], 2).mean() < 0.995


@pytest.mark.parametrize("name", ["race.gif", "race", "missing/race.csv"])
def test_a_bad_path_is_refused_before_the_race_is_run(tmp_path, name):
    with pytest.raises(ProblemError):
        save_race(pytest.fail, tmp_path / name)
