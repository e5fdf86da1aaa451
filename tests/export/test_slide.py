from functools import cache
from math import log10

import numpy as np
import pytest
from PIL import ImageColor

from explorer import Problem, load
from explorer.export.images import paced
from explorer.export.slide import lettering
from explorer.export.slide.sheet import HEIGHT, WIDTH, Sheet
from explorer.export.slide.slide import Slide
from explorer.export.slide.view import Moment
from explorer.problem import numerals
from explorer.problem.presets import preset_names
from explorer.scene.palette import RAMPS, THEMES
from explorer.scene.scene import make_scene
from explorer.scene.ticks import ticks

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error")]


@cache
def scene_of(name, integer=False, **options):
    return make_scene(load(name).replace(integer=integer), **options)


class Drawn:
    """A slide at one pixel to the point, with the words that were written on it."""

    def __init__(self, scene, stop=None, theme="light"):
        self.words, self.theme, write = [], theme, Sheet.write

        def note(sheet, text, *arguments, **keywords):
            self.words.append(text)
            write(sheet, text, *arguments, **keywords)

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(Sheet, "write", note)
            moment = Moment(scene, stop)
            slide = Slide(scene, theme, WIDTH, moment.trying)
            self.pixels = slide.frame(moment)[..., :3]
        self.view, self.plot, self.text = slide.view, slide.convergence, " ".join(self.words)

    def near(self, colour, pixels):
        return abs(pixels.astype(int) - ImageColor.getrgb(THEMES[self.theme][colour])).max(axis=2) <= 12

    def has(self, colour, x, y, reach=0):
        x, y = int(x), int(y)
        return self.near(colour, self.pixels[y - reach : y + reach + 1, x - reach : x + reach + 1]).any()

    def in_plane(self, x, y):
        """Worked out from the window, apart from the view's own mapping."""
        (x0, x1), (y0, y1) = self.view.scene.window
        left, top, right, bottom = self.view.box
        return left + (x - x0) / (x1 - x0) * (right - left), bottom - (y - y0) / (y1 - y0) * (bottom - top)

    def check_layout(self):
        for margin in (self.pixels[:4], self.pixels[-4:], self.pixels[:, :4], self.pixels[:, -4:]):
            assert self.near("card", margin).all()
        assert self.plot.box.bottom - self.plot.box.top > HEIGHT / 5


def check_the_best_point(scene, drawn):
    drawn.check_layout()
    if scene.conclude().dead_end:
        assert scene.conclude().dead_end in drawn.text
    if not (best := scene.run.best):
        assert "no point accepted" in drawn.words
        return
    at = log10(1 + best.k // scene.run.options.stride)
    assert drawn.has("accepted", drawn.plot.steps.at(at), drawn.plot.up.at(best.f))
    if scene.window and scene.run.feasible:
        values = [np.array([best.f])] if len(best.x) == 1 else []
        assert drawn.has("accepted", *drawn.view.locate(np.array([best.x]), *values)[0])
        assert str(best.j) in drawn.words


@pytest.mark.parametrize("name", preset_names())
def test_every_preset_shows_its_best_point_in_both_plots(name):
    for stride, integer, theme in [(1, False, "light"), (2, True, "dark")]:
        scene = scene_of(name, integer, stride=stride, blocks=6)
        drawn = Drawn(scene, theme=theme)
        check_the_best_point(scene, drawn)
        assert scene.run.problem.title in drawn.words
        assert ("plain run" in drawn.words) == (stride > 1)


@pytest.mark.parametrize(
    ("objective", "constraints", "options"),
    [
        ("1/x", "-1 <= x <= 1", {}),
        ("exp(700x)", "-1 <= x <= 1", {}),
        ("x + 0y", "-1e300 <= x, y <= 1e300", {"fit": True}),
        ("x + y", ["1000 <= x <= 1000.000001", "0 <= y <= 1e-200"], {"fit": True}),
        ("x + y z", ["1e6 <= x <= 1e6 + 1", "0 <= y <= 1e-9", "-1e20 <= z <= 1e20"], {"fit": True}),
        ("0x + 3", "x = 1", {}),
        ("x + y + z", "x^2 + y^2 + z^2 <= -1", {}),
        ("x + y", "1000 <= x, y <= 1001", {}),
        ("x", (), {"blocks": 630}),
        ("-(x - 0.123)^2", "0 <= x <= 1", {"blocks": 90, "numbering": "paper", "stride": 2}),
    ],
)
def test_extreme_problems_are_drawn_in_full(objective, constraints, options):
    scene = make_scene(Problem(maximize=objective, subject_to=constraints), **{"blocks": 5} | options)
    drawn = Drawn(scene)
    check_the_best_point(scene, drawn)
    assert f"k = {numerals.brief((scene.run.steps - 1) * scene.run.options.stride)}" in drawn.text


def test_a_run_with_no_stops_is_drawn():
    scene = make_scene(Problem(maximize="x + y", subject_to="9 <= x, y <= 10", integer=True), blocks=1)
    assert not len(scene.stops.state)
    check_the_best_point(scene, Drawn(scene))


def test_the_lattice_and_the_trail_are_where_the_engine_has_them():
    scene = scene_of("rounding", True)
    drawn, problem = Drawn(scene), scene.run.problem
    accepted = {record.x for record in scene.run.records}
    for point in np.ndindex(6, 6):
        if problem.contains(*point) and point not in accepted:
            [stop, *_] = np.flatnonzero((scene.stops.x == point).all(axis=1))
            x, y = map(int, drawn.in_plane(*point))
            colour = 255 * drawn.view.sheet.shade(scene.paint.shades[stop])
            assert abs(drawn.pixels[y - 3 : y + 4, x - 3 : x + 4] - colour).max(axis=2).min() < 2, point
        else:
            assert drawn.has("accepted" if point in accepted else "outside", *drawn.in_plane(*point), reach=2)
    assert "proven optimal" in drawn.text


def test_a_position_shows_only_what_has_happened():
    scene = scene_of("rounding", True)
    records, drawn = scene.run.records, Drawn(scene, int(scene.stops.accepted[3]))
    for record in records:
        assert drawn.has("accepted", *drawn.in_plane(*record.x)) == (record.j <= 3)
    assert drawn.has("current", *drawn.in_plane(*records[3].x), reach=10)
    assert f"block {records[3].block} of 12 · k = {records[3].k:,}" in drawn.words
    assert "proven optimal" not in drawn.text
    assert "no point accepted" in Drawn(scene, -1).words


def test_s_starts_as_a_tint_and_ends_painted_and_its_hole_stays_bare():
    scene = scene_of("islands", blocks=12)
    for stop, colour in ((-1, THEMES["light"]["tint"]), (None, RAMPS["light"][3])):
        drawn = Drawn(scene, stop)
        for point, wanted in (((2.25, 2.25), colour), ((-0.8, -0.8), "#ffffff")):
            x, y = map(int, drawn.in_plane(*point))
            assert drawn.pixels[y, x].tolist() == pytest.approx(
                ImageColor.getrgb(wanted), abs=2 if stop else 45
            )


def test_the_torus_starts_as_a_glass_and_ends_as_a_solid_with_a_hole():
    scene = scene_of("torus")
    angles = np.linspace(0, 2 * np.pi, 24)
    points = np.column_stack([1.6 * np.cos(angles), 1.6 * np.sin(angles), 0 * angles])
    empty, full = (
        np.array(
            [drawn.pixels[int(y), int(x)].min() for x, y in drawn.view.locate(np.vstack([points, [0, 0, 0]]))]
        )
        for drawn in (Drawn(scene, -1), Drawn(scene))
    )
    assert 215 < np.median(empty[:-1]) < 250 and np.median(full[:-1]) < 160
    assert full[-1] > 200


def test_the_staircase_the_supremum_and_the_ghost_are_at_their_values():
    scene = scene_of("waves", stride=2)
    drawn, plain = Drawn(scene), scene_of("waves").run.records
    steps, up = drawn.plot.steps, drawn.plot.up
    for record in scene.run.records:
        assert drawn.has("accepted", steps.at(log10(1 + record.k // 2)), up.at(record.f), reach=1)
    tread = max(range(3), key=lambda j: (1 + plain[j + 1].k) / (1 + plain[j].k))
    middle = log10((1 + plain[tread].k) * (1 + plain[tread + 1].k)) / 2
    assert drawn.has("outside", steps.at(middle), up.at(plain[tread].f), reach=4)
    assert drawn.has("accent", steps.at(0), up.at(scene.run.problem.optimum.value), reach=5)
    assert "sup f = 2.189234" in drawn.words


def test_a_value_beyond_the_graph_is_not_passed_off_as_on_it():
    assert "↑ off the scale" in Drawn(make_scene(Problem(maximize="1/x^4", subject_to="-1 <= x <= 1"))).words
    drawn = Drawn(scene := scene_of("bad-start"))
    assert drawn.view.up.ends[1] > scene.run.best.f


def test_above_three_variables_the_accepted_points_are_listed():
    scene = scene_of("four-factors", blocks=6)
    drawn = Drawn(scene)
    assert "With 4 variables" in drawn.text
    assert all(numerals.point(record.x, record.block) in drawn.words for record in scene.run.records[-5:])


def test_a_frame_does_not_depend_on_the_frames_before_it():
    scene = scene_of("islands", blocks=6)
    slide = Slide(scene, "light", WIDTH, trying=True)
    for stop in (900, 3, 40, 41, 500):
        pixels = slide.frame(Moment(scene, stop))
    assert np.array_equal(pixels[..., :3], Drawn(scene, 500).pixels)


def test_only_the_last_frame_says_how_the_run_ended():
    scene = scene_of("islands", blocks=6)
    midway, last = Drawn(scene, 40).text, Drawn(scene).text
    assert "The true maximum is" in midway
    assert "The run ended" not in midway
    assert "The run ended" in last


def test_long_text_is_cut_and_dollars_are_not_mathematics():
    problem = Problem(maximize="x" + " + sin(x)" * 200, title="$\\frac$ \ud800\n" + "wide " * 900)
    drawn = Drawn(make_scene(problem, blocks=2))
    drawn.check_layout()
    assert drawn.words[0].startswith("$\\frac$ wide")
    assert [line[-1] for line in drawn.words[:2]] == ["…", "…"]
    assert lettering.width("$x$", 1) > lettering.width("x", 1) + lettering.width("$", 1)


@pytest.mark.parametrize(
    ("ends", "labels", "name"),
    [
        ((-0.31, 0.31), ["−0.2", "0", "0.2"], "x"),
        ((-3e200, 3e200), ["−2", "0", "2"], "x, in units of 10²⁰⁰"),
        ((1e9 - 0.6, 1e9 + 1.1), ["−0.5", "0", "0.5", "1"], "x − 1,000,000,000"),
    ],
)
def test_ticks_are_short_and_their_axis_says_what_was_taken_out(ends, labels, name):
    marks = ticks(ends, 4, "x")
    assert (marks.labels, marks.name) == (labels, name)


def test_an_animation_gives_each_block_about_the_same_time():
    starts = [0, 2, 2, 30, 1000, 100_000]
    stops = paced(starts, 32)
    assert np.histogram(stops, starts)[0].tolist() == [2, 0, 10, 10, 10]
    assert stops[-1] == starts[-1] - 1
    assert len(paced(list(range(0, 5000, 5)), 32)) == 32
