"""What a picture has besides S and the lattice."""

from itertools import product

import numpy as np
import pytest

from explorer import Problem, load
from explorer.engine.literal import sequence
from explorer.scene.sampling import INSIDE, has_equal_axes, placed
from explorer.scene.scene import make_scene

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error")]

MIX = "max 300x + 500y s.t. x + 2y <= 170; x + y <= 150; 3y <= 180; x, y >= 0"
DIET = "min 0.6x + 0.35y s.t. 5x + 7y >= 800; 4x + 2y >= 460; x + 3y >= 210; x, y >= 0"
NAMES = ["labour", "timber"]


def scene_of(text, **options):
    return make_scene(Problem.parse(text), **options)


def binding(scene):
    return {
        each.text
        for each, is_so in zip(scene.backdrop.boundaries, scene.conclude().highlights.binding, strict=False)
        if is_so
    }


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (MIX, {"x + 2y ≤ 170", "x + y ≤ 150"}),
        (DIET, {"5x + 7y ≥ 800", "4x + 2y ≥ 460"}),
        ("max x + y s.t. x^2 + y^2 = 1", {"x² + y² = 1"}),
        ("max x s.t. 0 <= x <= 7", {"x ≤ 7"}),
        ("min (x - 1)^2 + (y - 1)^2 s.t. 0 <= x, y <= 3", set()),
        ("max 5x + 8y s.t. x + y <= 6; 5x + 9y <= 45; x, y >= 0; x, y integer", {"5x + 9y ≤ 45", "x ≥ 0"}),
        ("max 3x + 2y s.t. x - y <= 1; x, y >= 0", set()),
    ],
)
def test_the_binding_constraints_are_those_through_the_optimum(text, expected):
    assert binding(scene_of(text)) == expected


@pytest.mark.parametrize(
    ("text", "name", "x"),
    [
        (MIX, "maximum", (130, 20)),
        (DIET, "minimum", (90, 50)),
        ("max x s.t. 0 <= x < 1", "supremum", None),
        ("max x + y s.t. x, y >= 0", "best known", None),
        ("max x s.t. x^2 <= -1", "best known", None),
    ],
)
def test_an_optimum_is_marked_only_where_there_is_one(text, name, x):
    ending = scene_of(text).conclude()
    assert (ending.optimum_name, ending.optimum) == (name, x and pytest.approx(x))


def test_a_python_functions_best_point_is_not_called_the_maximum():
    problem = Problem(maximize=lambda x, y: -((x - 0.3) ** 2) - y * y, subject_to="-1 <= x, y <= 1")
    assert make_scene(problem, blocks=4).conclude().optimum_name == "best known"


def test_each_boundary_lies_on_its_constraint_and_has_a_label_in_the_plot():
    scene = scene_of("max x s.t. x^2 + y^2 <= 400; 30 >= x + 2y; y >= -5 or x >= 10")
    residuals = {
        "x² + y² ≤ 400": lambda x, y: np.hypot(x, y) - 20,
        "x + 2y ≤ 30": lambda x, y: x + 2 * y - 30,
        "y ≥ −5": lambda x, y: y + 5,
        "x ≥ 10": lambda x, y: x - 10,
    }
    assert [each.text for each in scene.backdrop.boundaries] == list(residuals)
    assert [bool(each.handle) for each in scene.backdrop.boundaries] == [False, True, False, False]
    for boundary, label in zip(scene.backdrop.boundaries, scene.labels, strict=True):
        for shares in (*boundary.lines, np.array([label.at])):
            assert abs(residuals[boundary.text](*placed(shares, scene.window).T)).max() < 0.02
        assert (abs(np.array(label.at) - 0.5) <= 0.5).all()


def test_the_survey_tells_the_truth_at_round_points():
    scene = scene_of(MIX)
    survey = scene.backdrop.survey
    x, y = np.meshgrid(*survey.axes, indexing="ij")
    failing = [x + 2 * y > 170, x + y > 150, 3 * y > 180, x < 0, y < 0]
    assert (survey.broken == sum(fails << bit for bit, fails in enumerate(failing))).all()
    assert ((survey.state == INSIDE) == (survey.broken == 0)).all()
    assert (survey.f == 300 * x + 500 * y).all() and (2 * y % 1 == 0).all()


def test_a_level_curve_follows_f_and_not_its_poles():
    survey = scene_of("max 1/(x - 0.013) + 0y s.t. -1 <= x, y <= 1", blocks=2).backdrop.survey
    assert np.allclose(np.concatenate(survey.level_curve(2.0))[:, 0], 0.513, atol=1e-3)


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("max x y s.t. -3 <= x, y <= 3", []),
        (MIX, ["x + 2y ≤ 170", "x + y ≤ 150", "3y ≤ 180"]),
        ("max 3x + 5y s.t. x <= 4; 2y <= 12; x, y >= 0", ["x ≤ 4", "2y ≤ 12"]),
        ("max x s.t. x^2 + y^2 <= 4; (x - 0.25)^2 + (y + 0.125)^2 >= 0.5", ["x² + y² ≤ 4"]),
    ],
)
def test_a_plain_box_and_a_long_curve_have_no_labels(text, labels):
    assert [each.label for each in scene_of(text, blocks=4).backdrop.boundaries if each.label] == labels


def test_a_named_constraint_is_labelled_by_its_own_name():
    problems = [Problem(maximize="x + y", subject_to=[f"{name}: x + 2y <= 8", "x, y >= 0"]) for name in NAMES]
    scenes = [make_scene(problem, blocks=4) for problem in problems]
    assert [scene.backdrop.boundaries[0].label for scene in scenes] == NAMES


@pytest.mark.parametrize(("sides", "equal"), [((400, 800), False), ((1, 1000), False), ((6, 5), True)])
def test_only_similar_ranges_keep_equal_axes(sides, equal):
    assert has_equal_axes(tuple((0, side) for side in sides)) == equal


@pytest.mark.parametrize(("name", "stride"), list(product(["waves", "islands", "torus"], [1, 2])))
def test_a_close_up_shows_tried_points_around_the_best(name, stride):
    scene = make_scene(problem := load(name), blocks=6 if name == "torus" else 8, stride=stride)
    dimensions = len(problem.variables)
    tried = np.array(list(sequence(dimensions, scene.run.blocks))[::stride])
    assert scene.close_ups[-1].j == scene.run.best.j
    for close_up in scene.close_ups:
        box = close_up.window[:dimensions]
        assert np.mean(box, axis=1) == pytest.approx(scene.run.records[close_up.j].x)
        assert np.ptp(box[0]) == pytest.approx(9 / close_up.block)
        near = tried[(abs(tried - np.mean(box, axis=1)) <= np.ptp(box, axis=1) * 0.6).all(axis=1), :2]
        dots = placed(close_up.dots, box[:2])
        assert all(abs(near - dot).max(axis=1).min() < 1e-9 for dot in dots)
        if dimensions < 3:
            assert close_up.inside.tolist() == problem.contains(*dots.T).tolist()


def test_the_close_up_follows_a_deep_run_to_its_last_block():
    last = make_scene(load("islands"), blocks=1600).close_ups[-1]
    assert (last.block, len(last.dots)) == (1600, 81) and last.inside.all()


@pytest.mark.parametrize(
    ("constraints", "vertices", "edges"),
    [
        ("0 <= x, y, z <= 200", 8, 12),
        ("x + y + z <= 300; x, y, z >= 0", 4, 6),
        ("x + y + z = 300; x, y, z >= 0", 3, 3),
        ("x + y + z = 6; x = y; x, y, z >= 0", 2, 1),
        ("x + z <= 2; y + z <= 2; z - x <= 2; z - y <= 2; z >= 0", 5, 8),
        ("x, y, z >= 0", 1, 3),
    ],
)
def test_a_polytope_has_its_vertices_and_edges(constraints, vertices, edges):
    scene = scene_of(f"min x + 2y + 3z s.t. {constraints}")
    polytope = scene.backdrop.shape
    assert (len(polytope.corners), len(polytope.edges)) == (vertices, edges)
    assert abs(placed(polytope.corners, scene.window) - scene.conclude().optimum).max(axis=1).min() < 1e-6


def test_the_whole_of_an_equalitys_surface_is_drawn_where_the_other_constraints_hold():
    scene = scene_of("max x y z s.t. x^2 + y^2 + z^2 = 300; x, y, z >= 0")
    vertices = placed(scene.backdrop.shape.vertices, scene.window)
    assert np.allclose(np.linalg.norm(vertices, axis=1), 300**0.5, rtol=0.01)
    assert (vertices.min(axis=0) > -0.01).all() and (vertices.max(axis=0) > 17).all()


def test_both_edges_of_a_thin_band_are_whole_curves():
    scene = scene_of("min r^2 + r h s.t. abs(pi r^2 h - 355) <= 1; 0 <= r, h <= 30", blocks=4, fit=True)
    band = scene.backdrop.boundaries[0]
    assert band.text == "abs(π·r²·h − 355) ≤ 1"
    volumes = [np.pi * h * r**2 for h, r in (placed(line, scene.window).T for line in band.lines)]
    assert [np.median(each) for each in volumes] == pytest.approx([356, 354], abs=0.3)


def test_an_equalitys_label_keeps_off_its_optimum():
    scene = scene_of("min 2 pi r^2 + 2 pi r h s.t. pi r^2 h = 355; r, h >= 0")
    apart = (placed(np.array([scene.labels[0].at]), scene.window) - scene.conclude().optimum) / np.ptp(
        scene.window, 1
    )
    assert np.hypot(*apart.T).min() > 0.07
