import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import Problem, ProblemError, load
from explorer.engine.literal import sequence
from explorer.scene.sampling import INSIDE, NO_ANSWER, NO_VALUE, OUTSIDE, placed
from explorer.scene.scene import make_scene

PROBLEMS = [
    Problem(maximize="sqrt(x + 1) - x^2", subject_to=["-1.5 <= x <= 2", "x != 1"]),
    Problem(minimize="(x - 0.7)^2 + y", subject_to="x^2 + y^2 <= 2"),
    Problem(maximize="x + 2y", subject_to=["3 <= x <= 7", "0 <= y <= 0.01"]),
    Problem(maximize="x y + z", subject_to=["-1 <= x, y, z <= 1", "x + y + z <= 1.2"]),
]


@settings(max_examples=40)
@given(
    st.sampled_from(PROBLEMS),
    st.integers(1, 4),
    st.integers(1, 5),
    st.booleans(),
    st.sampled_from(["feasible", "paper"]),
    st.booleans(),
    st.sampled_from([40, 300, 10**6]),
)
def test_every_record_is_a_stop_and_the_stops_are_tried_points_in_order(
    problem, blocks, stride, integer, start, fit, most
):
    problem = problem.replace(integer=integer)
    scene = make_scene(problem, blocks=blocks, stride=stride, start=start, fit=fit)
    run, stops = scene.run, scene.thinned(most, lambda: None).stops
    block_of = np.repeat(np.arange(1, blocks + 1), np.diff(stops.starts)).tolist()
    ks = [run.numbering.k(block, row) for block, row in zip(block_of, stops.numerators.tolist(), strict=True)]
    assert ks == sorted(set(ks))
    assert [ks[stop] for stop in stops.accepted] == [record.k for record in run.records]
    assert (stops.state >= NO_VALUE).tolist() == [problem.contains(*x) for x in stops.x]
    if not fit:
        members = list(sequence(len(problem.variables), blocks))
        assert [members[k] for k in ks] == list(map(tuple, stops.x))


def test_an_unthinned_scene_stops_at_every_tried_point_of_s():
    problem = PROBLEMS[1]
    stops = make_scene(problem, blocks=6, stride=2).stops
    expected = [x for x in list(sequence(2, 6))[::2] if problem.contains(*x)]
    assert list(map(tuple, stops.x[stops.state == INSIDE])) == expected
    assert stops.f[stops.state == INSIDE].tolist() == [problem.f(*x) for x in expected]


def test_a_stop_tells_an_undefined_constraint_from_an_undefined_f():
    stops = make_scene(Problem(maximize="1/x", subject_to="sqrt(x + 0.5) < 1"), blocks=2).stops
    assert stops.state.tolist() == [INSIDE, OUTSIDE, NO_ANSWER, INSIDE, NO_VALUE, OUTSIDE, OUTSIDE]


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        (["-3 <= x <= 1", "0 <= y <= 2"], [(-3, 1), (0, 2)]),
        (["(x - 2)^2 + (y + 1)^2 <= 1"], [(1, 3), (-2, 0)]),
        (["x^2 + y^2 = 3"], [(-(3**0.5), 3**0.5)] * 2),
        (["x >= 1", "y^2 <= 4"], [(1, 8), (-2, 2)]),
    ],
)
def test_the_window_is_the_bounds_or_the_part_of_s_met_whatever_the_toggles(constraints, expected):
    problem = Problem(maximize="x + y", subject_to=constraints)
    window = make_scene(problem).window
    margins = 0.05 * np.diff(expected) * [-1, 1]
    assert np.allclose(window, expected + margins, atol=0.06)
    assert make_scene(problem.replace(integer=True), stride=2).window == window


def test_the_backdrops_trace_s_closely():
    curve = make_scene(Problem(maximize="x", subject_to=["1 <= x^2 <= 2", "-3 <= x <= 3"])).backdrop.shape
    assert np.allclose(curve.intervals, [[-(2**0.5), -1], [1, 2**0.5]], atol=1e-6)
    disc = make_scene(PROBLEMS[1]).backdrop
    [ring] = disc.shape.rings
    assert np.allclose(np.hypot(*placed(ring, disc.window).T), 2**0.5, atol=1e-3)
    space = make_scene(load("torus"), blocks=2).backdrop
    torus = space.shape
    x, y, z = placed(torus.vertices, space.window).T
    assert np.allclose(np.hypot(np.hypot(x, y) - 1.6, z), 0.7, atol=0.01)
    assert len(torus.vertices) == len(torus.faces)  # V − E + F = 0, with E = 2F: one hole
    assert (torus.normals[:, 2] * z >= -1e-2).all()


def test_a_pole_runs_off_the_graph_and_breaks_it():
    curve = make_scene(Problem(maximize="1/(x - 0.123)", subject_to="-1 <= x <= 1")).backdrop.shape
    assert max(map(abs, curve.heights)) < 100
    with np.errstate(invalid="ignore"):
        assert not (curve.inside[1:] * curve.inside[:-1] < 0).any()


@pytest.mark.slow
@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_drawing_asks_a_python_f_only_for_points_of_s(dimensions, integer):
    asked = []
    problem = Problem(
        maximize=lambda *x: asked.append(x) or sum(x),
        subject_to=lambda *x: sum(each * each for each in x) <= 1.5,
        variables=list("xyz")[:dimensions],
        integer=integer,
    )
    make_scene(problem, blocks=4)
    assert asked
    assert problem.contains(*np.transpose(asked)).all()


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (Problem(maximize="x", subject_to=["x >= 1", "x <= 0"]), "contradict"),
        (Problem(maximize="x", subject_to="0.2 <= x <= 0.8", integer=True), "no integer point in S"),
        (Problem(maximize="x", subject_to="1000 <= x <= 1001", search={"blocks": 24}), "reach"),
        (Problem(maximize="sqrt(-1 - x^2)"), "undefined"),
        (Problem(maximize="x", subject_to="(x - 50)^2 <= 1", search={"fit": True}), "reach"),
        (load("circle"), "property (A)"),
        (load("bad-start"), "outside S"),
    ],
)
def test_a_dead_end_is_explained(problem, words):
    assert words in make_scene(problem).conclude().dead_end


def test_the_page_has_lower_limits_than_python():
    with pytest.raises(ProblemError, match="would fit"):
        make_scene(Problem(maximize=lambda x, y, z: x * y * z), blocks=30)
    with pytest.raises(ProblemError, match="10,000"):
        make_scene(Problem(maximize="x", subject_to="0 <= x <= 1", search={"blocks": 10_001}))
