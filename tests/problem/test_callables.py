"""Python functions as f and as constraints."""

import functools
import math
import threading
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from explorer import Problem, ProblemError, search
from explorer.engine.search import Search


class Parabola:
    def __call__(self, x):
        return -((x - 1) ** 2)

    def tilted(self, y, x):
        return x - 2 * y


def positional_only(function):
    @functools.wraps(function)
    def wrapper(*args):
        return function(*args)

    return wrapper


@pytest.mark.parametrize(
    ("function", "formula"),
    [
        (math.exp, "exp(x)"),
        (np.sin, "sin(x)"),
        (abs, "|x|"),
        (math.floor, "floor(x)"),
        (lambda x: 0 if x < 0 else x / 2, "max(0, x/2)"),
        (lambda x: 3, "3"),
        (lambda: 3, "3"),
        (lambda x: x > 1, "max(0, sign(x - 1))"),
        (lambda x: np.max([x, 1 - x]), "max(x, 1 - x)"),
        (lambda x: np.array([x]), "x"),
        (lambda x: np.float32(1.5), "1.5"),
        (lambda x: Decimal(x), "x"),
        (lambda x: Fraction(x), "x"),
        (lambda t, scale=2: scale * t, "2x"),
        (lambda x=0: x, "x"),
        (lambda *x: sum(x), "x"),
        (functools.partial(lambda a, x, b: a * x + b, 2, b=1), "2x + 1"),
        (Parabola(), "-(x - 1)^2"),
        (np.poly1d([2, 1]), "2x + 1"),
        (np.vectorize(lambda x: max(x, 0.0)), "max(x, 0)"),
        (lambda x: 1 / x, "1/x"),
        (np.emath.sqrt, "sqrt(x)"),
        (lambda x: np.ma.sqrt(x), "sqrt(x)"),
        (lambda x: 10**400 if x == 0 else x, "x + 0/x"),
    ],
)
def test_a_function_gives_the_run_of_its_formula(function, formula):
    found, typed = (search(Problem(maximize=f, subject_to="-2 <= x <= 2"), 6) for f in (function, formula))
    assert [r[:4] for r in found.records] == [r[:4] for r in typed.records]
    assert [r.f for r in found.records] == pytest.approx([r.f for r in typed.records], rel=1e-15)
    assert found.undefined == typed.undefined
    assert type(found.best.f) is float and type(found.problem.f(1)) is float


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda x, y: x - 2 * y, -7),
        (lambda a, b: a - 2 * b, -7),
        (lambda y, x: x - 2 * y, -7),
        (lambda y, x=0: x - 2 * y, -7),
        (lambda x, *, y: x - 2 * y, -7),
        (lambda x, c=2, y=0: x - c * y, -7),
        (lambda a, b, c=2: a - c * b, -7),
        (Parabola().tilted, -7),
        (positional_only(lambda y, x: x - 2 * y), -7),
        (functools.partial(lambda y, c, x: x - c * y, c=2), -7),
        (functools.partial(lambda x, y: x - 2 * y, y=1), 1),
        (lambda x, c=2: c * x, 6),
        (lambda y: y, 5),
        (np.subtract, -2),
        (math.atan2, math.atan2(3, 5)),
        (max, 5),
    ],
)
def test_each_argument_gets_the_right_variable(function, expected):
    assert Problem(maximize=function, variables="x, y").f(3, 5) == expected


@pytest.mark.parametrize(
    "function",
    [
        lambda a, c=2: a,
        lambda y, z: y,
        lambda v: v[0],
        lambda a=0, b=0: a,
        lambda x, y, *, c: x,
        round,
        np.sin,
    ],
)
def test_arguments_that_could_be_misbound_are_refused(function):
    with pytest.raises(ProblemError, match="one argument for each variable"):
        Problem(maximize=function, variables="x, y")


def test_functions_help_to_name_the_variables():
    assert Problem(maximize=lambda u, v, c=1: u).variables == ("u", "v")
    assert Problem(maximize="x", subject_to=lambda x, y: x < y).variables == ("x", "y")
    assert Problem(maximize=lambda a, b: a, subject_to="ab <= 1").variables == ("a", "b")
    assert Problem(maximize=lambda t=0: t).variables == ("t",)
    with pytest.raises(ProblemError, match="variables="):
        Problem(maximize=lambda x=0, y=0: x + y)


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("options", [{}, {"stride": 2}, {"start": "paper"}, {"fit": True}])
def test_f_is_asked_only_inside_s_and_always_in_one_shape(vectorized, options):
    asked, kinds = [], set()

    def f(x, y):
        kinds.update((np.ndim(each), np.result_type(each), np.shape(x) == np.shape(y)) for each in (x, y))
        asked.extend(zip(np.ravel(x), np.ravel(y), strict=True))
        return x + y

    constraints = ["0 < x <= 2", "x^2 + y^2 <= 3", lambda x, y: x > y]
    search(Problem(maximize=f, subject_to=constraints, integer="y", vectorized=vectorized), 8, **options)
    assert kinds == {(int(vectorized), np.dtype(float), True)}
    inside = [0 < x <= 2 and x * x + y * y <= 3 and x > y and y % 1 == 0 for x, y in asked]
    assert len(asked) > 10 and all(inside[1:]) and inside[0] == ("start" not in options)


def test_an_earlier_constraint_guards_a_later_one():
    problem = Problem(minimize="x", subject_to=[lambda x: x > 0, lambda x: math.log(x) >= 0])
    assert search(problem, 6).best.x == (1,) and not problem.contains(-1)


def test_a_function_that_overwrites_its_arrays_does_no_harm():
    def f(x):
        x *= -1
        return x

    assert search(Problem(maximize=f, subject_to=lambda x: x >= -1, vectorized=True), 6).best.x == (-1,)


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("role", ["maximize", "subject_to"])
def test_an_exception_reaches_the_caller_with_the_first_point_that_caused_it(role, workers, vectorized):
    def fragile(x, y):
        if np.any((x >= 1.5) & (y >= 0.5)):
            raise KeyError("mine")
        return x > y

    problem = Problem(**{"maximize": "x + y", role: fragile}, vectorized=vectorized)
    with pytest.raises(KeyError, match=r"at x = 1\.5, y = 0\.5\."):
        Search(problem, blocks=8, tile=7, workers=workers).finish()


@pytest.mark.parametrize("result", [None, "3", [1, 2], [1, [2]], np.ones(2)], ids=repr)
def test_a_result_that_is_no_number_is_refused(result):
    with pytest.raises(ProblemError, match=r"one number.* at x = -0\.5"):
        search(Problem(maximize=lambda x: result), 2)


def test_a_constraint_that_returns_a_residual_is_refused():
    with pytest.raises(ProblemError, match="True or False"):
        search(Problem(maximize="x", subject_to=lambda x: 1 - x), 2)


def test_a_function_stays_on_the_callers_thread_unless_more_are_asked_for():
    threads = set()
    problem = Problem(maximize=lambda x, y: threads.add(threading.get_ident()) or x)
    search(problem, 8)
    assert threads == {threading.get_ident()}
    search(problem, 8, workers=2)
    assert len(threads) > 1
