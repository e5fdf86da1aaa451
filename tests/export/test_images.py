import io
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import numpy as np
import pytest
from PIL import Image, ImageColor, ImageSequence

from explorer import Problem, load
from explorer.export import images
from explorer.export.save import render
from explorer.export.slide.lettering import outline
from explorer.export.slide.slide import Slide
from explorer.export.slide.view import Moment
from explorer.scene.palette import THEMES
from explorer.scene.scene import make_scene

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("theme", THEMES)
def test_a_png_is_a_full_slide_in_the_themes_colours(theme):
    scene = make_scene(load("waves"), blocks=4)
    image = Image.open(io.BytesIO(render(scene, "png", theme, stop=5)))
    assert image.size == (1920, 1080)
    assert image.getpixel((0, 0)) == ImageColor.getrgb(THEMES[theme]["card"])
    assert np.array_equal(image, Slide(scene, theme, 1920, True).frame(Moment(scene, 5))[..., :3])


@pytest.mark.parametrize(("name", "theme"), [("waves", "light"), ("islands", "dark"), ("torus", "light")])
def test_a_gif_plays_the_slides_frames_without_flicker_and_holds_the_last(name, theme, monkeypatch):
    monkeypatch.setattr(images, "FRAMES", 8)
    scene = make_scene(load(name), blocks=4)
    gif = Image.open(io.BytesIO(render(scene, "gif", theme)))
    assert (gif.size, gif.info["loop"]) == ((1280, 720), 0)
    slide, times, before = Slide(scene, theme, 1280, True), [], None
    for frame, stop in zip(ImageSequence.Iterator(gif), images.paced(scene.stops.starts, 8), strict=True):
        shown = np.asarray(frame.convert("RGB")).astype(np.int16)
        meant = slide.frame(Moment(scene, stop))[..., :3].copy()
        error = abs(shown - meant)
        assert error.mean() < 1
        assert (error > 40).mean() < 1e-3
        assert tuple(shown[0, 0]) == ImageColor.getrgb(THEMES[theme]["card"])
        if before:
            assert not ((meant == before[0]).all(axis=2) & (shown != before[1]).any(axis=2)).any()
        before = meant, shown
        times.append(frame.info["duration"])
    assert times[-1] > 4 * max(times[:-1])


def test_a_large_gif_drops_frames_but_ends_the_same(monkeypatch):
    monkeypatch.setattr(images, "FRAMES", 8)
    scene = make_scene(load("waves"), blocks=8)
    whole = render(scene, "gif")
    monkeypatch.setattr(images, "MOST_GIF_BYTES", len(whole) - 1)
    fewer = render(scene, "gif")
    assert len(fewer) < len(whole)
    gifs = [Image.open(io.BytesIO(data)) for data in (whole, fewer)]
    for gif in gifs:
        gif.seek(gif.n_frames - 1)
    assert np.array_equal(*(gif.convert("RGB") for gif in gifs))


def test_a_run_with_no_stops_is_a_gif_of_one_frame():
    scene = make_scene(Problem(maximize="x + y", subject_to="9 <= x, y <= 10", integer=True), blocks=1)
    assert Image.open(io.BytesIO(render(scene, "gif"))).n_frames == 1


def test_threads_and_a_notebooks_style_do_not_change_the_picture():
    scenes = [make_scene(load(name), blocks=3) for name in ("waves", "islands", "torus")]
    alone = [render(scene, "png") for scene in scenes]
    outline.cache_clear()
    style = {"text.usetex": True, "font.family": "serif", "font.size": 40, "figure.facecolor": "red"}
    with matplotlib.rc_context(style), ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda scene: render(scene, "png"), scenes)) == alone
