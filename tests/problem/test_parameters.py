"""Parameters and the names of constraints, from Python, in files and in links."""

import pickle

import pytest

from explorer import Problem, ProblemError, solve
from explorer.page.link import read_link, write_link
from explorer.page.state import PageState
from explorer.problem.files import dumps, loads
from explorer.problem.model import compiled


@pytest.fixture
def budget():
    constraints = ["budget: p x + 5y <= m", "x, y >= 0"]
    return Problem(maximize="x y", subject_to=constraints, parameters={"p": 2, "m": "50p"})


def test_the_solver_sees_numbers(budget):
    assert budget.variables == ("x", "y")
    assert budget.parameters == {"p": 2, "m": 100}
    assert solve(budget).value == pytest.approx(250)


def test_parameters_are_read_only(budget):
    with pytest.raises(TypeError):
        budget.parameters["p"] = 3


def test_a_parameter_follows_those_that_define_it(budget):
    assert compiled(budget).settable == ("p",)
    assert budget.replace(parameters={"p": 3}).parameters == {"p": 3, "m": 150}
    assert budget.replace(parameters={"m": 7}).parameters == {"p": 2, "m": 7}


def test_names_are_kept_beside_plain_formulas(budget):
    assert budget.subject_to == ("p x + 5y <= m", "x, y >= 0")
    assert compiled(budget).constraint_names == ("budget", None)
    longer = budget.replace(subject_to=["x <= 9", *budget.subject_to])
    assert compiled(longer).constraint_names == (None, "budget", None)


def test_a_file_a_link_and_a_pickle_keep_both(budget):
    link = read_link(write_link(PageState(budget)), Problem(maximize="x"))
    assert not link.faults
    for copy in (loads(dumps(budget)), link.state.problem, pickle.loads(pickle.dumps(budget))):
        assert copy == budget
        assert compiled(copy).constraint_names == ("budget", None)
        assert copy.replace(parameters={"p": 1}).parameters["m"] == 50


def test_a_link_sets_the_parameters_of_the_problem_that_it_opens(budget):
    assert read_link("parameters=p=4", budget).state.problem.parameters == {"p": 4, "m": 200}
    [fault] = read_link("parameters=q=4", budget).faults
    assert "no parameter 'q'" in str(fault)


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"a": "b", "b": "a"}, "defined by one another"),
        ({"a": "1/0"}, "not a finite number"),
        ({"a": float("nan")}, "must be a finite number"),
        ({"a": True}, "must be a finite number"),
        ([1], "must be a table"),
    ],
)
def test_a_parameter_without_a_value_is_refused(parameters, cause):
    with pytest.raises(ProblemError, match=cause):
        Problem(maximize="a x", parameters=parameters)
