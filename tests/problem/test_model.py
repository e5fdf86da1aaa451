"""`Problem` as a value."""

import copy
import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from explorer import Problem, ProblemError

CHAIRS = Problem(maximize="5x + 8y", subject_to=["x + y <= 6", "x, y >= 0"], optimum=48, search={"blocks": 9})


def test_f_and_contains_are_the_papers_f_and_g():
    assert (CHAIRS.variables, CHAIRS.f(1, 2), CHAIRS.f(-1, 0)) == (("x", "y"), 21, -5)
    assert CHAIRS.contains(1, 2) is True and CHAIRS.contains(4, 4) is False
    assert not any(CHAIRS.contains(x, 0) for x in (-1, math.nan, math.inf))
    assert Problem(minimize="x").f(2) == 2 and Problem(minimize="x").contains(2) is True


def test_f_and_contains_take_arrays():
    x, y = np.array([[0], [1.5], [7]]), np.array([0, 5])
    assert CHAIRS.f(x, y).tolist() == [[0, 40], [7.5, 47.5], [35, 75]]
    assert CHAIRS.contains(x, y).tolist() == [[True, True], [True, False], [False, False]]
    assert Problem(maximize=3, variables="x, y").f(x, y).tolist() == [[3, 3]] * 3


def test_integrality_is_part_of_s():
    mixed = CHAIRS.replace(integer=["y"])
    assert mixed.contains(0.5, 1) and not mixed.contains(1, 0.5)
    assert not CHAIRS.replace(integer=True).contains(0.5, 1)


def test_sides_within_the_tolerance_count_as_equal():
    assert Problem(maximize="x", subject_to="x + y <= 0.6").contains(0.2, 0.4)
    assert not Problem(maximize="x", subject_to="x + y > 0.6").contains(0.2, 0.4)


def test_threads_can_share_a_problem():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(CHAIRS.f, range(2000), range(2000))) == list(range(0, 26000, 13))


def test_variables_are_sorted_unless_given():
    assert Problem(maximize="x10 + x2", subject_to="x1 > 0").variables == ("x1", "x2", "x10")
    assert Problem(maximize="x - y", variables=["y", "x"]).f(1, 5) == 4


def test_a_problem_cannot_be_changed():
    constraints, options = ["x <= 1"], {"blocks": 3}
    problem = Problem(maximize="x", subject_to=constraints, search=options)
    constraints.clear()
    options.clear()
    assert (problem.subject_to, problem.search) == (("x <= 1",), {"blocks": 3})
    with pytest.raises(AttributeError, match="replace"):
        problem.integer = True
    with pytest.raises(AttributeError):
        del problem.title
    with pytest.raises(TypeError):
        problem.search["blocks"] = 4


def test_replace_reads_the_problem_again():
    other = CHAIRS.replace(minimize="z")
    assert (other.maximize, other.variables, other.search) == (None, ("x", "y", "z"), {"blocks": 9})
    assert CHAIRS.replace(subject_to=()).contains(-1, 9) and not CHAIRS.contains(-1, 9)
    with pytest.raises(ProblemError, match="Did you mean 'integer'"):
        CHAIRS.replace(integers=True)


@pytest.mark.parametrize(
    ("changes", "kept"),
    [
        ({"title": "New"}, True),
        ({"integer": True}, True),
        ({"maximize": "5x + 8y", "variables": "x, y"}, True),
        ({"subject_to": iter(CHAIRS.subject_to)}, True),
        ({"minimize": "5x + 8y"}, False),
        ({"subject_to": "x + y <= 6"}, False),
        ({"variables": ["y", "x"]}, False),
    ],
)
def test_a_stated_optimum_lasts_while_the_problem_is_the_same(changes, kept):
    assert (CHAIRS.replace(**changes).optimum is not None) == kept


@pytest.mark.parametrize("problem", [CHAIRS, Problem(minimize=math.hypot, variables="b, a", integer="a")])
def test_copies_are_equal(problem):
    problem.f(1, 2)
    for twin in (problem.replace(), copy.deepcopy(problem), pickle.loads(pickle.dumps(problem))):
        assert twin == problem and hash(twin) == hash(problem) and twin.f(3, 4) == problem.f(3, 4)
    assert problem != problem.replace(integer=True) and problem != "x"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"maximize": None}, "exactly one"),
        ({"minimize": "x"}, "exactly one"),
        ({"maximize": ["x"]}, "formula or a function"),
        ({"maximize": "3"}, "no variable"),
        ({"subject_to": [True]}, "formula or a function"),
        ({"subject_to": {"type": "eq"}}, "formula or a function"),
        ({"subject_to": ["x <= 1"] * 10**5}, "fit"),
        ({"integer": ["y"]}, "not a variable"),
        ({"integer": [True]}, "name variables"),
        ({"variables": [f"x{n}" for n in range(65)]}, "64"),
        ({"title": 3}, "text"),
        ({"description": "a" * 5001}, "5,000 would fit"),
        ({"optimum": {"value": 1, "at": [1, 2]}}, "1 numbers"),
        ({"optimum": math.nan}, "must be a number"),
        ({"search": {"block": 3}}, "Did you mean 'blocks'"),
        ({"search": 3}, "table"),
        ({"vectorized": "no"}, "True or False"),
    ],
)
def test_a_bad_argument_is_refused(arguments, message):
    with pytest.raises(ProblemError, match=message):
        Problem(**{"maximize": "x"} | arguments)


@pytest.mark.parametrize(
    "point", [(1,), (1, 2, 3), ("a", 1), (1j, 1), (10**5000, 1), ([1, 2], [1, 2, 3])], ids=len
)
def test_a_bad_point_is_refused(point):
    for function in (CHAIRS.f, CHAIRS.contains):
        with pytest.raises(ProblemError):
            function(*point)
