import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import (
    Bounds,
    LinearConstraint,
    NonlinearConstraint,
    OptimizeResult,
    OptimizeWarning,
    minimize,
    minimize_scalar,
)

import explorer
from explorer import Problem, ProblemError
from explorer.problem.model import compiled

pytestmark = pytest.mark.slow

SQUARE = [(-2, 2), (-2, 2)]


def bowl(x, centre=(0.75, -0.5)):
    return np.sum((x - centre) ** 2)


def solve(fun=bowl, x0=(0, 0), options=None, **keywords):
    options = {"maxfev": 1500} | (options or {})
    return minimize(fun, x0, method=explorer.wolfe, options=options, **{"bounds": SQUARE} | keywords)


def counted(fun):
    def counting(x, *args):
        counting.seen.append(x.copy())
        return fun(x, *args)

    counting.seen = []
    return counting


@pytest.mark.parametrize("maxfev", [1, 37, 1e3])
@pytest.mark.parametrize("callback", [None, lambda x: None])
def test_nfev_is_the_number_of_calls(maxfev, callback):
    fun = counted(bowl)
    result = solve(fun, options={"maxfev": maxfev}, callback=callback)
    assert isinstance(result, OptimizeResult)
    assert result.success
    assert result.nfev == len(fun.seen) == maxfev
    assert result.fun == bowl(result.x) == min(map(bowl, fun.seen))


@pytest.mark.parametrize("options", [{}, {"stride": 2}, {"fit": True}])
def test_it_accepts_the_points_that_search_does(options):
    bounds, accepted = [(-1, 3), (-2, 1)], []
    result = solve(bounds=bounds, callback=accepted.append, options={"blocks": 6, "maxfev": None} | options)
    run = explorer.search(Problem.from_scipy(bowl, bounds), 6, **options)
    assert list(map(tuple, accepted)) == [record.x for record in run.records]
    assert result.nit == len(accepted)


@pytest.mark.parametrize(
    "bounds",
    [None, Bounds(-2, 2), Bounds([-2, -np.inf], 2), [(None, 2), (-2, None)], np.array(SQUARE), [(-2, 2)]],
)
def test_every_form_of_bounds(bounds):
    assert solve(bounds=bounds, args=((1, -0.5),)).x.tolist() == [1, -0.5]


def test_one_variable_gets_a_fresh_vector():
    def fun(x, shift):
        assert (x.shape, x.dtype) == ((1,), float)
        x -= shift
        return x**2

    assert solve(fun, 0, args=0.25, bounds=[(-1, 1)]).x.tolist() == [0.25]
    assert Problem.from_scipy(fun, [(-1, 1)], args=(0.25,)).f(0.75) == 0.25


@pytest.mark.parametrize(
    "constraints",
    [
        LinearConstraint([1, -1], ub=0.25),
        LinearConstraint(sparse.csr_array([[-1, 1], [0, 0]]), [-0.25, -1], np.inf),
        [LinearConstraint([[1, -1]], 0.25, 0.25)],
        NonlinearConstraint(lambda x: [x[0] - x[1], x[0]], -np.inf, [0.25, 9]),
        {"type": "ineq", "fun": lambda x, most: most - x[0] + x[1], "args": (0.25,)},
        ({"type": "EQ", "fun": lambda x: x[0] - x[1] - 0.25}, {"type": "ineq", "fun": lambda x: x + 9}),
        Bounds([-1, 0], [0.25, 1]),
    ],
)
def test_every_form_of_constraint(constraints):
    fun = counted(bowl)
    result = solve(fun, constraints=constraints, options={"blocks": 12, "maxfev": None})
    assert result.x.tolist() == [0.25, 0]
    assert max(x - y for x, y in fun.seen) <= 0.25 + 1e-12


def test_linear_constraints_tighten_the_bounds():
    problem = Problem.from_scipy(bowl, [(0, None)] * 2, LinearConstraint([[1, 2e-7]], ub=6))
    assert compiled(problem).bounds.stated == ((0, 6), (0, 3e7))


def test_a_matrix_too_long_to_type_still_applies():
    matrix = np.random.default_rng(0).random((60, 40))
    problem = Problem.from_scipy(np.sum, constraints=LinearConstraint(matrix, ub=1))
    assert problem.contains(*[0] * 40)
    assert not problem.contains(*[1] * 40)


@pytest.mark.parametrize(
    ("integrality", "x"), [([1, 0], [1, -0.25]), (True, [1, 0]), ([False], [0.75, -0.25])]
)
def test_integrality(integrality, x):
    options = {"integrality": integrality, "maxfev": 4000}
    assert solve(args=((0.75, -0.25),), options=options).x.tolist() == x


def test_a_callback_can_ask_for_results_and_stop_the_search():
    fun, states = counted(bowl), []

    def callback(intermediate_result):
        states.append(intermediate_result)
        if len(states) == 4:
            raise StopIteration

    result = solve(fun, callback=callback)
    assert all(a.fun > b.fun == bowl(b.x) for a, b in pairwise(states))
    assert (result.success, result.status, result.nit, result.nfev) == (False, 99, 4, len(fun.seen))
    assert result.x.tolist() == fun.seen[-1].tolist() == solve(options={"maxiter": 4}).x.tolist()


def test_gradients_and_tol_are_tolerated_and_unknown_options_are_named():
    assert solve(lambda x: (bowl(x), 2 * x), jac=True, tol=1e-9).fun == solve().fun
    with pytest.warns(OptimizeWarning, match="maxfevs"):
        solve(options={"maxfevs": 3})


def test_twelve_variables_keep_their_order():
    fun = counted(np.sum)
    solve(fun, np.zeros(12), bounds=[(n / 4, n / 4 + 0.25) for n in range(12)], options={"maxfev": 20})
    assert len(fun.seen) == 20
    assert all(np.all((x >= np.arange(12) / 4) & (x <= np.arange(1, 13) / 4)) for x in fun.seen)


@pytest.mark.parametrize(("low", "high"), [(1e6, 1e6 + 3), (1e-9, 2e-9), (-5e4, 5e4)])
def test_far_tiny_and_huge_boxes_are_searched(low, high):
    target = low + 0.377 * (high - low)
    result = solve(lambda x: abs(x[0] - target), [low], bounds=[(low, high)])
    assert result.fun <= (high - low) / 4 / (2 * 26)  # half a cell of block 26, the last one completed


def test_a_bound_that_guards_a_logarithm_is_exact():
    assert solve(lambda x: math.log(x[0]), [1], bounds=[(1e-15, 1)]).x[0] > 0


def test_no_feasible_point_is_no_success():
    fun = counted(bowl)
    result = solve(fun, constraints=LinearConstraint([1, 1], lb=9))
    assert (result.success, result.nfev, fun.seen) == (False, 0, [])
    assert "No feasible point" in result.message
    circle = {"type": "eq", "fun": lambda x: x[0] ** 2 - 2}
    assert not solve(np.sum, [0], bounds=[(0, 2)], constraints=circle).success


def test_a_problem_from_scipy_can_be_raced():
    disc = NonlinearConstraint(lambda x: x @ x, 0, 1)
    lanes = explorer.race(Problem.from_scipy(np.sum, SQUARE, disc), 400, repeats=1)
    assert lanes["Differential evolution"].best.f == pytest.approx(-math.sqrt(2), abs=0.02)


@pytest.mark.parametrize(
    "keywords",
    [
        {"fun": "x^2"},
        {"bounds": None},
        {"bounds": [(2, 1)]},
        {"bounds": [1, 2]},
        {"bounds": [(0, math.nan)]},
        {"bounds": [(0, 1)] * 65},
        {"x0": [1, 2, 3]},
        {"integrality": [1, 0, 1]},
        {"integrality": [2, 0]},
        {"constraints": LinearConstraint([1, 1, 1], 0, 1)},
        {"constraints": {"type": "less", "fun": bowl}},
        {"constraints": [bowl]},
        {"maximize": bowl},
    ],
    ids=lambda keywords: next(iter(keywords)),
)
def test_bad_input_is_refused(keywords):
    with pytest.raises(ProblemError):
        Problem.from_scipy(**{"fun": bowl, "bounds": SQUARE} | keywords)


@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ({}, 0.75),
        ({"bounds": (1, 3), "tol": 1e-3}, 1),
        ({"bounds": [-2, 2], "bracket": (5, 6)}, 0.75),
        ({"bracket": (2, 1.5, 1)}, 1),
        ({"bracket": (1, 2)}, 0.75),  # as in SciPy, two points are only a start
        ({"bounds": (-2, 2), "options": {"integrality": True}}, 1),
    ],
)
def test_it_is_a_method_for_minimize_scalar(keywords, expected):
    def parabola(x, centre):
        assert np.ndim(x) == 0
        return math.pow(x - centre, 2)

    options = {"maxfev": 500} | keywords.get("options", {})
    result = minimize_scalar(parabola, args=(0.75,), method=explorer.wolfe, **keywords | {"options": options})
    assert (result.x, result.fun, result.success) == (expected, (expected - 0.75) ** 2, True)
    assert np.ndim(result.x) == 0 and 0 < result.nfev <= 500


@pytest.mark.parametrize(
    "keywords", [{"bounds": (1, 2, 3)}, {"bounds": 1}, {"bracket": (1,)}, {"bracket": ("a", "b")}]
)
def test_minimize_scalar_names_a_bad_interval(keywords):
    with pytest.raises(ProblemError, match=next(iter(keywords))):
        minimize_scalar(abs, method=explorer.wolfe, **keywords)
