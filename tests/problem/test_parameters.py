"""Parameters and the names of constraints, from Python, in files and in links."""

import pickle
import re

import pytest

from explorer import Problem, ProblemError, ProblemWarning, solve
from explorer.page.link import read_link, write_link
from explorer.page.state import PageState
from explorer.problem.bands import widened
from explorer.problem.errors import collected_warnings
from explorer.problem.files import dumps, loads
from explorer.problem.model import compiled
from explorer.scene.statement import typeset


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


@pytest.mark.parametrize(
    ("text", "variables", "parameters"),
    [
        ("a = 3\nmax a x s.t. x <= b, b = 2a", "x", {"a": 3, "b": 6}),
        ("max a x s.t. x <= 1, a = 3, a >= 0", "a x", {}),
        ("max a x s.t. x <= 1, a = 3, a integer", "a x", {}),
        ("max f(a, x) = a x s.t. x <= 1, a = 3", "a x", {}),
        ("max f(x) = a x s.t. x <= 1, a = 3, a > 0", "x", {"a": 3}),
        ("max x1 + y s.t. x1 = 2, y = 3", "x1 y", {}),
        ("max a s.t. a = 3", "a", {}),
        ("max a + b s.t. a + b <= m, m = 5, all variables >= 0", "a b", {"m": 5}),
        ("max R r - r^2, R = 4", "r", {"R": 4}),
        ("max x^a, x <= 8, a = 1/3", "x", {"a": 1 / 3}),
    ],
)
def test_a_name_that_is_set_is_a_parameter_unless_it_is_treated_as_a_variable(text, variables, parameters):
    problem = Problem.parse(text)
    assert (problem.variables, problem.parameters) == (tuple(variables.split()), parameters)
    with collected_warnings():
        assert loads(dumps(problem)) == problem


def test_a_fraction_stays_exact():
    assert Problem.parse("max x^a, x <= 8, a = 1/3").f(-8) == pytest.approx(-2)


def test_in_python_a_setting_stays_a_constraint_and_the_change_is_offered():
    with pytest.warns(ProblemWarning, match="'a = 3' was taken as a constraint") as found:
        problem = Problem(maximize="a x", subject_to=["x <= 1", "a = 3"])
    assert (problem.variables, problem.parameters) == (("a", "x"), {})
    assert (found[0].message.fix.constraints, found[0].message.fix.parameters) == (("x <= 1",), (("a", "3"),))


def test_a_new_value_reuses_the_trees(budget):
    before, after = compiled(budget).reading, compiled(budget.replace(parameters={"p": 3})).reading
    assert after.objective is before.objective and after.entries is before.entries


def test_a_band_keeps_names_and_parameters():
    problem = Problem(maximize="x y", subject_to="budget: x + y = m", parameters={"m": 4})
    banded = widened(problem, 0.5).replace(parameters={"m": 10})
    assert compiled(banded).constraint_names == ("budget",)
    assert banded.contains(5, 5.4) and not banded.contains(2, 2)


def test_a_name_cannot_be_both():
    with pytest.raises(ProblemError, match="both a variable and a parameter"):
        Problem(maximize="a x", variables="a, x", parameters={"a": 1})


def test_the_typeset_problem_shows_the_names_and_then_the_parameters(budget):
    shown = [re.sub(r"<[^>]*>|\s|\u2062", "", each) for each in typeset(budget)["constraints"]]
    assert shown == ["budget:px+5y≤m", "x,y≥0", "p=2", "m=50p"]
