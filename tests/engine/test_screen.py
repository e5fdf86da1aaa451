"""The single-precision screen never changes a run."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from explorer import Problem, load
from explorer.engine.screen import NoEstimate, SinglePrecision, estimate, make_screen
from explorer.engine.search import Search
from explorer.problem.model import compiled
from explorer.problem.program import Machine, Program
from tests.engine import plain

SHAPES = ["({} + {})", "({} - {})", "({} * {})", "({} + {} - {})", "({})^2", "({})^5", "(-{})", "abs({})"]
SHAPES += ["sin({})", "cos({})", "exp({})", "atan({})", "tanh({})", "min({}, {})", "max({}, {})", "({} / 3)"]
SHAPES += ["e^({} - {})", "exp(1 - ({})^2 - ({})^2)"]
SHAPES += ["sqrt(({})^2 + ({})^2)", "log(abs({}) + 0.01)", "({} / (0.1 + ({})^2))", "(abs({}) + 1)^({})"]
SHAPES += ["({} - ({} - ({} + 1e6)))", "(sin(2) * {} / sqrt(2))", "exp(-({} + {})/3)"]
NAMES = plain.NAMES[:3]
FORMULAS = plain.formulas(NAMES, SHAPES, numbers=plain.NUMBERS | st.sampled_from(["1000.1", "1e-7", "pi"]))
SPANS = st.sampled_from([(-2, 2), (0, 1), (0.3, 0.3001), (-1e-6, 1e-6), (-40, -3), (1000, 1001)])
BOXES = st.tuples(SPANS, SPANS, SPANS)


def points_in(box):
    rng = np.random.default_rng(0)
    return [np.clip(rng.uniform(1.1 * a - 0.1 * b, 1.1 * b - 0.1 * a, 500), a, b) for a, b in box]


def passes(screen, floor, axes):
    arguments = [np.asarray(each, np.float32) for each in ([floor], *axes)]
    return [Machine(test)(arguments) for test in screen.tests]


@settings(max_examples=250)
@given(FORMULAS, BOXES)
def test_an_estimate_bounds_the_value_and_the_error_of_single_precision(formula, box):
    try:
        check_estimate(formula, box)
    except (NoEstimate, OverflowError):
        assume(False)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("span", [(1000, 1001), (1000, 1000.01), (1000.5, 1000.51)])
def test_every_rule_passes_on_the_error_of_its_arguments(shape, span):
    """Single precision keeps few digits of these differences."""
    check_estimate(shape.format(*(f"({name} - 1000)" for name in NAMES)), [span] * 3)


def check_estimate(formula, box):
    problem, axes = Problem(maximize=formula, variables=NAMES), points_in(box)
    tree, ends = compiled(problem).objective, dict(zip(NAMES, box, strict=True))
    bounds, exact = estimate(tree, ends), problem.f(*axes)
    rough = Machine(Program(tree, NAMES, SinglePrecision(ends)))([axis.astype(np.float32) for axis in axes])
    assert rough.dtype == np.float32
    for values in (exact, rough.astype(float)):
        assert np.all((bounds.low <= values) & (values <= bounds.high))
    assert np.all(abs(rough - exact) <= bounds.error)


@settings(max_examples=120)
@given(FORMULAS, plain.conditions(FORMULAS, FORMULAS), BOXES, st.sampled_from(["maximize", "minimize"]))
def test_a_point_of_s_passes_however_little_it_gains(formula, condition, box, direction):
    problem, axes = Problem(**{direction: formula}, subject_to=condition, variables=NAMES), points_in(box)
    assume(screen := make_screen(compiled(problem), box))
    values = np.clip(problem.f(*axes), screen.values.low, screen.values.high)
    for index in np.flatnonzero(problem.contains(*axes))[:20]:
        floor = np.nextafter(values[index], -compiled(problem).sign * np.inf)
        assert all(np.broadcast_to(each, 500)[index] for each in passes(screen, floor, axes))


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (load("waves"), {"blocks": 300}),
        (load("islands"), {"blocks": 40}),
        (load("islands"), {"blocks": 40, "stride": 2}),
        (load("rounding"), {"blocks": 40, "stride": 3, "numbering": "paper"}),
        (load("rosenbrock"), {"blocks": 60}),
        (load("himmelblau"), {"blocks": 30}),
        (load("torus"), {"blocks": 18}),
        (load("knapsack").replace(integer=["y"]), {"blocks": 40}),
        (load("four-factors"), {"blocks": 8}),
        (load("wide-box"), {"blocks": 60}),
        (Problem(maximize="x + y", subject_to=["x + y <= 0.6", "-2 <= x, y <= 2"]), {"blocks": 40}),
        (Problem(maximize="x - y", subject_to=["x^2 + y^2 = 1", "-2 <= x, y <= 2"]), {"blocks": 50}),
        (Problem(maximize="x y", subject_to=["1e15 + 1 <= 1e15", "-2 <= x, y <= 2"]), {"blocks": 40}),
        (Problem(maximize="1e6 + x y / 1e5", subject_to="-1 <= x, y <= 1.01"), {"blocks": 60}),
        (Problem(maximize="x", subject_to="1.1 <= x, y <= 2.01"), {"blocks": 90, "start": "paper"}),
        (Problem(maximize="-(x - pi)^2", subject_to="0 <= x, y, z <= 4"), {"blocks": 14}),
        (Problem(maximize="sin(7z)", subject_to=["-3 <= x, y <= 3", "0 <= z <= 0.3"]), {"blocks": 24}),
    ],
)
def test_a_run_is_the_same_with_the_screen_as_without(problem, options):
    with_screen, without = (Search(problem, cover=False, **options) for _ in range(2))
    assert with_screen._screen
    without._screen = None
    assert with_screen.finish() == without.finish()


def test_the_screen_passes_few_points():
    problem, axis = load("himmelblau"), np.linspace(-5, 5, 501, dtype=np.float32)
    [passed] = passes(make_screen(compiled(problem), [(-5, 5)] * 2), 0.01, [axis[:, None], axis])
    assert 4 <= np.count_nonzero(passed) <= 50


@pytest.mark.parametrize(
    "formula",
    [
        "sqrt(x)",
        "log(x + 1)",
        "1/x",
        "x/0",
        "0 * sqrt(x)",
        "exp(1000x)",
        "x^0.3",
        "floor(x)",
        "tan(2x)",
        "x*1e300*1e300",
    ],
)
def test_there_is_no_screen_where_a_point_may_be_undefined_or_f_jumps(formula):
    assert make_screen(compiled(Problem(maximize=formula)), [(-1, 1)]) is None
    assert (
        make_screen(compiled(Problem(maximize="x", subject_to=f"x < 0 or {formula} != 1")), [(-1, 1)]) is None
    )
