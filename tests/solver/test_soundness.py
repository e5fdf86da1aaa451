"""An enclosure holds every float, and no point of S beats a bound."""

import numpy as np
import pytest
from hypothesis import given, settings

from explorer import Problem
from explorer.problem.functions import FUNCTIONS
from explorer.problem.model import compiled
from explorer.solver import growth
from explorer.solver.boxes import centres
from explorer.solver.contraction import contract
from explorer.solver.enclosure import Enclosure
from explorer.solver.model import Model
from explorer.solver.primitives import DEFINED, DEFINITIONS, PRIMITIVES, UNDEFINED
from explorer.solver.relaxation import relax
from explorer.solver.solve import brief_solution
from tests.solver.formulas import ARITHMETIC, OPEN_ENDS, SHAPES, problems, samples


@pytest.fixture(autouse=True)
def quiet():
    with np.errstate(all="ignore"):
        yield


def boxes_around(points):
    """Of every width, some flat, some with the point at an end, and some without an end."""
    random = np.random.default_rng(1)
    reaches = 10 ** random.uniform(-9, 1, (2, *points.shape)) * (random.random((2, *points.shape)) > 0.2)
    reaches[random.random(reaches.shape) < 0.02] = np.inf
    return np.array([points - reaches[0], points + reaches[1]])


def check_enclosures(problem, literal):
    points, model = samples(problem), Model(compiled(problem), literal, tolerant=True)
    scores, inside, boxes = (
        model.problem.sign * problem.f(*points),
        problem.contains(*points),
        boxes_around(points),
    )
    defined = np.isfinite(scores)
    enclosure = Enclosure(model.graph, boxes, literal).extend(model.order)
    low, high = enclosure.ranges[model.score]
    decoration = enclosure.decorations[model.score]
    assert (((low <= scores) & (scores <= high) & (decoration < UNDEFINED)) | ~defined).all()
    assert not literal or (defined | (decoration > DEFINED)).all()
    upper = relax(model, enclosure, centres(boxes, np.zeros(len(points), bool))).upper
    assert (scores <= upper)[inside & defined].all()
    return model, points, scores, inside & defined, boxes


def test_every_function_that_can_be_typed_has_a_rule():
    assert set(FUNCTIONS) <= {*PRIMITIVES, *DEFINITIONS}


@pytest.mark.parametrize("literal", [False, True])
@pytest.mark.parametrize("shape", SHAPES + ARITHMETIC)
def test_each_function_is_enclosed_with_its_derivative(shape, literal):
    problem = Problem(maximize=shape.format("x - y/8", "y", "x y") + " - x/2", variables="x y")
    check_enclosures(problem, literal)


@settings(max_examples=80)
@given(problems(SHAPES + ARITHMETIC * 12, OPEN_ENDS))
def test_enclosures_and_contraction_keep_every_sampled_point(problem):
    with np.errstate(all="ignore"):
        check_enclosures(problem, literal=True)
        model, points, scores, counts, boxes = check_enclosures(problem, literal=False)
        for n in np.flatnonzero(counts)[::400]:
            left = contract(model, boxes[:, :, n : n + 1], scores[n])
            assert (
                left.size and (left[0, :, 0] <= points[:, n]).all() and (points[:, n] <= left[1, :, 0]).all()
            )


@settings(max_examples=80)
@given(problems(ends=OPEN_ENDS))
def test_no_sampled_point_of_s_beats_the_bound(problem):
    solution, points = brief_solution(compiled(problem)), samples(problem)
    inside = problem.contains(*points)
    scores = solution.sign * problem.f(*points)[inside]
    assert not (scores > solution.sign * solution.bound).any()
    assert solution.status != "infeasible" or not inside.any()
    if solution.x and not any("=" in each.replace("<=", "").replace(">=", "") for each in problem.subject_to):
        assert problem.contains(*solution.x)
        assert problem.f(*solution.x) == pytest.approx(solution.value, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("shape", SHAPES + ARITHMETIC)
def test_growth_bounds_hold_however_far_out(shape):
    problem = Problem(maximize=shape.format("x - y", "y + 1/x", "x y") + " - x/2", variables="x y")
    model, random = Model(compiled(problem)), np.random.default_rng(2)
    directions = random.normal(size=(2, 400)) * 10 ** random.uniform(-1, 2, (2, 400))
    powers = random.choice([-1, 0, 1, 1, 2], directions.shape)
    cells = np.array([directions - 0.1 * np.abs(directions), directions + 0.1 * np.abs(directions)])
    known = {n: growth.monomial(cells[:, n], powers[n]) for n in range(2)}
    growths = growth.Growths(model.graph, known).extend(model.order)
    for s in (1, 1.5, 4, 100, 1e4, 1e9):
        values = problem.f(*(directions * float(s) ** powers))
        low, high = growths.of[model.score].coefficients * s ** growths.of[model.score].exponents
        assert not ((values < low - 1e-9 * np.abs(low)) | (values > high + 1e-9 * np.abs(high))).any()
