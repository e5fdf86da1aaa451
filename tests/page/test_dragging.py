import pytest

from explorer import Problem, ProblemError, load
from explorer.page.dragging import moved
from explorer.page.link import read_link, write_link
from explorer.page.messages import Visit
from explorer.page.respond import respond
from explorer.problem.model import compiled
from tests.page.asks import opening, request


@pytest.mark.parametrize(
    ("before", "index", "value", "after"),
    [
        (["5x + 5y <= 5", "x, y >= 0"], 0, 7.5, ["5x + 5y <= 7.5", "x, y >= 0"]),
        (["170 ≥ x + 2y", "y <= 170"], 0, 180, ["180 ≥ x + 2y", "y <= 170"]),
        (["x - y >= -2"], 0, 3, ["x - y >= 3"]),
        (["x - y >= 2"], 0, -3, ["x - y >= -3"]),
        (["y <= 3 + 2x"], 0, 4, ["y <= 4 + 2x"]),
        (["y <= 2x - 3"], 0, -1, ["y <= 2x - 1"]),
        (["y <= 2x"], 0, -1, ["y <= 2*x - 1"]),
        (["0 <= x <= 4; y = 1"], 1, 6, ["0 <= x <= 6; y = 1"]),
        (["x, y >= 0"], 1, 2, ["x >= 0", "y >= 2"]),
        (["x + y <= 2*30"], 0, 50, ["x + y <= 50"]),
    ],
)
def test_only_the_constant_changes(before, index, value, after):
    assert list(moved(Problem(maximize="x + y", subject_to=before), index, value).subject_to) == after


def test_what_was_stated_of_the_old_problem_is_dropped():
    problem = moved(load("rounding").replace(integer=True), 0, 7)
    assert (problem.optimum, problem.description, problem.contains(0.5, 0)) == (None, "", False)


def test_a_python_constraint_stays():
    problem = moved(Problem(maximize="x + y", subject_to=["x, y <= 5", lambda x, y: x > 1]), 0, 9)
    assert [problem.contains(x, 0) for x in (0, 8, 10)] == [False, True, False]


@pytest.mark.parametrize(("index", "value"), [(1, 0), (-1, 0), (2, 0), (0, float("nan"))])
def test_what_cannot_be_moved_is_refused(index, value):
    with pytest.raises(ProblemError, match="cannot be moved"):
        moved(Problem(maximize="x", subject_to=["x <= 1", "x < 0 or x > 0.5"]), index, value)


def test_the_run_the_optimum_and_the_link_follow():
    before = respond(
        opening("maximize=3x%2B5y&subject_to=x%2B2y<=170&subject_to=x%2By<=150&subject_to=x,y>=0")
    )
    after = respond(request("move", condition=0, value=200), Visit(shown=before))
    assert after.scene.conclude().optimum == pytest.approx((100, 50))
    assert after.scene.run.best.f == pytest.approx(550, rel=1e-3)
    assert read_link(write_link(after.state), load("islands")).state.problem.subject_to[0] == "x+2y<=200"


@pytest.mark.parametrize(
    ("objective", "subject_to", "m"),
    [("x + y", ("p x + y <= m", "x <= p"), 12), ("x + m y", ("2*x + y <= 12", "x <= p"), 10)],
)
def test_a_limit_that_is_a_parameter_moves_unless_something_else_uses_it(objective, subject_to, m):
    before = Problem(
        maximize=objective, subject_to=["wood: p x + y <= m", "x <= p"], parameters={"p": 2, "m": 10}
    )
    after = moved(before, 0, 12)
    assert (after.subject_to, after.parameters["m"]) == (subject_to, m)
    assert compiled(after).constraint_names == ("wood", None)
