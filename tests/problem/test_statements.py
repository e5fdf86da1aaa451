"""Whole statements: those of cases/statements.txt, the refusals, and text that is damaged or arbitrary."""

import re
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import Problem, ProblemError, load, solve
from explorer.problem import limits
from explorer.problem.errors import collected_warnings
from explorer.problem.files import dumps, loads
from explorer.problem.model import compiled
from tests.problem.damage import damaged

pytestmark = pytest.mark.filterwarnings("error::explorer.ProblemWarning")
FILES = [Path(__file__).parents[1] / "cases" / name for name in ("statements.txt", "course-notes.txt")]
GROUPS = [group for path in FILES for group in path.read_text("utf-8").split("\n==== ")[1:]]
CASES = [(head, text) for head, *texts in (group.split("\n----\n") for group in GROUPS) for text in texts]
VALUES = (-3, -1, 0, 1, 2, 3, 4, 6, 7, 20, 50, 70, 90, 170, 900, 2500)


def meaning(problem):
    """All that makes the problem what it is, whatever the order of its variables."""
    names, model = sorted(problem.variables), compiled(problem)
    columns = dict(zip(names, np.array(list(product(VALUES, repeat=len(names))), float).T, strict=True))
    point = [columns[name] for name in problem.variables]
    domains = dict(zip(problem.variables, zip(model.integers, model.bounds.clip, strict=True), strict=True))
    return (model.sign, domains, problem.contains(*point).tobytes()), problem.f(*point)


@pytest.mark.parametrize(("head", "text"), CASES, ids=range(len(CASES)))
@pytest.mark.slow
def test_a_statement_is_read_as_meant(head, text):
    sense, objective, constraints, integers, *warned = (part.strip() for part in head.split("|"))
    expected, values = meaning(Problem(**{sense: objective}, subject_to=constraints, integer=integers))
    with collected_warnings() as given:
        problem = Problem.parse(text)
    assert len(given) == len(warned) and all(word in str(given[0]) for word in warned)
    found, f = meaning(problem)
    assert found == expected
    np.testing.assert_allclose(f, values)
    with collected_warnings() as again:
        assert loads(dumps(problem)) == problem
    assert set(map(str, again)) <= set(map(str, given))


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("", "is empty"),
        ("x + y <= 4", "no 'maximize' or 'minimize'"),
        ("maximize\nsubject to x <= 1", "formula is missing"),
        ("maximize x and minimize y subject to x + y <= 4", "second objective"),
        ("Maximize the product of x and y subject to x + y = 10", "words in it are not read"),
        ("Maximize profit subject to x + y <= 4", "formula is missing"),
        ("max xy s.t. x + y = m, m = 10. Now let m = 12.", "m is given a second value"),
        ("max a + b + c on the unit circle", "for 2 variables"),
        ("max xy not in the first quadrant", "cannot be part of a choice"),
        ("max xy outside the unit square", "'outside' is not read before this region"),
        ("min x^2 outside the interval [-1, 2]", "'outside' is not read before this region"),
        ("min xy outside the unit disc x^2 + y^2 <= 1", "is not read before this region"),
        ("max xy strictly inside the unit circle", "is not read before this region"),
        ("max 100 L^3/4 K^1/4 s.t. 4L + 5K = 1000", "Type L^(3/4) or (L^3)/4"),
        ("max L^1/3 K^2/3 s.t. 4L + 5K = 1000", "Type L^(1/3) or"),
        ("max xy inside the hyperbola xy = 1, x >= 0", "which side"),
        ("max xy s.t. x + y <= 9, if x > 1 then y <= 2", "'if' is not read here"),
        ("max xy s.t. g(x, y) = x + y", "nothing limits it"),
        ("max c^T x s.t. Ax <= b", "Vectors and matrices"),
        (r"\max \sum_i x_i", "Write out every term"),
        ("max ±x s.t. x <= 1", "Choose + or -"),
        ("max x + y s.t. x + y <= 2,500", "2,500 is ambiguous"),
        ("max x + y s.t. x + y <= 4, cars integer", "'cars' is not among the variables"),
        ("max x + y s.t. x + y <= 4, x integer or y integer", "cannot be part of a choice"),
        ("max x1 + x2 s.t. x1 + x2 <= 4, x_i <= i for i = 1, 2", "Write each constraint out"),
        ("max xy inside the circle 1 - x^2 = y^2", "which side"),
        ("max xy in the region bounded by\ny = x^2 and y = 4", "which side"),
        ("max x + y s.t. x + y <= 4, y <= 1 when x > 1", "'when' is not read here"),
        ("max x + y + z s.t. x integer, all other variables >= 0", "Name the variables"),
        (r"-\min -x - y \text{ s.t. } x + y \le 4", "A sign before the sense"),
        ("max xy on [0, 1]", "which variable"),
        ("max x s.t. " + "x <= 1, " * 5000, f"{limits.PROBLEM_LENGTH:,} characters"),
        ("var x >= 0;\nmaximize p: 3*x;\nsubject to c: x <= 4;", "AMPL"),
        ("maximize z: 3*x;\ns.t. c1: x <= 4;\nsolve;", "MathProg"),
        ("Equations c;\nc.. x + y =l= 4;\nSolve m using lp maximizing z;", "GAMS"),
        ("MAX 2 X + 3 Y\nST\n 2) 4 X + 3 Y < 10\nEND\nGIN X", "LINDO"),
        ("MAX = 3*x + 2*y;\nx + y <= 4;", "LINGO"),
        ("NMinimize[{x^2 + y^2, x + y >= 1}, {x, y}]", "Mathematica"),
    ],
    ids=lambda value: value[:20],
)
def test_a_refusal_names_its_cause(text, says):
    with pytest.raises(ProblemError, match=re.escape(says)):
        Problem.parse(text)


@pytest.mark.parametrize(
    "term",
    [
        *(sign + "_{i=1}^3 x_i^2" for sign in (r"\sum", "sum", "Sum", "prod", "product", "Σ", "Π", "∑", "∏")),
        *("sum_(i=1)^3 x_i", "sum^3_{i=1} x_i", "sum_{i in I} x_i", "sum_i x_i", "sum_1^3 x_i", "Σᵢ₌₁³ xᵢ"),
        *("∑ x_i", "Σ x_i", "Π x_i", "sum(x[i]^2 for i in 1:3)", "int_0^1 x dx", "∫ x dx"),
    ],
)
def test_a_sum_is_refused_however_it_is_written(term):
    for text in (f"min {term}", f"min x1 + x2 s.t. {term} <= 1"):
        with pytest.raises(ProblemError, match=r"integral with .* is not read"):
            Problem.parse(text)
    with pytest.raises(ProblemError, match=r"integral with .* is not read"):
        Problem(minimize=term)


@pytest.mark.parametrize(
    ("objective", "variables"),
    [("prod_1^2 prod_2", ("prod1", "prod2")), ("sum_i + x", ("sum_i", "x")), ("Π(q_i) = q_i^2", ("q_i",))],
)
def test_the_word_for_a_sum_can_still_be_a_name(objective, variables):
    assert Problem.parse(f"min {objective}").variables == variables


@pytest.mark.parametrize(
    ("text", "quoted"),
    [
        ("x must be at least twice y.\nmax 3x + 2y s.t. x + y <= 10", "x must be at least twice y"),
        ("max 3x + 2y s.t. x + y <= 10 (x is even)", "(x is even)"),
        ("Solve this integer program:\nmax 3x + 2y s.t. x + y <= 10", "Solve this integer program:"),
        ("max 3x + 2y s.t. x + y <= 10, x >= 0, y >= 0 and integer", "integer"),
        ("max 3x + 2y\nx + y <= 10 – labour", "labour"),
        ("Maximize xy. Compare it on the unit circle.", "Compare it on the unit circle"),
        ("max x + y + z on the surface of the unit cube", "on the surface"),
        ("max x + y on the interior of the unit square", "on the interior of"),
        ("max x + y on the circle", "on the circle"),
        ("max xy on the upper half of the unit circle", "on the upper half"),
        ("max x + y subject to (1) and (2)", "subject to (1) and (2)"),
        ("max xy s.t. x + y <= 10, x is y", "x is y"),
        ("max xy s.t. x + y <= 10 for all (...) here", "for all (...) here"),
        ("max xy s.t. x + y <= 10 with equality", "with equality"),
        ("max xy s.t. x + y = 10. Start at x = 0, y = 0.", "Start at x = 0, y = 0"),
        ("max xy s.t. x + y = m, m = 10. What happens if m = 12?", "What happens if m = 12"),
        ("A farmer mixes feeds.\nmin x + y s.t. x, y >= 1", "farmer mixes feeds"),
        ("max 3x + 2y\nx + y <= 10 lakh rupees", "lakh"),
        ("max 4c + 3e\n2c + e <= 6 widgets\nc, e >= 0", "widgets"),
        ("max 3x + 2y\n– x + y <= 4\nNon-negativity: x, y >= 0", "– x + y <= 4"),
        ("max 3x + 2y s.t. x + y <= 4. Answer: x = 4, y = 0", "Answer: x = 4, y = 0"),
        ("Maximize: 6x - x2;\nx <= 5; x >= 0;", "x2"),
        ("Maximize\nxy\nSubject to\nx + y <= 6\nEnd", "xy"),
        ("Maximize\n4 chairs + 3 tables\nSubject to\n2 chair + tables <= 6\nchairs <= 4\nEnd", "chair"),
        ("minimize the absolute value of x - 3", "absolute value of"),
        ("max 3x + 2y\nx + y <= 5 Million Dollars", "Million"),
        ("max 3x + 2y\n- x + y <= 4\n- x + 2y <= 6", "- x + y <= 4"),
    ],
)
def test_what_may_be_misread_is_quoted(text, quoted):
    with collected_warnings() as found:
        Problem.parse(text)
    assert any(f"'{quoted}'" in str(warning) for warning in found)


@pytest.mark.parametrize(
    ("text", "constraints"),
    [
        ("max 3y + x s.t. 0 <= 2 x <= 6, y <= 1", ["0 <= 2 x <= 6", "y <= 1"]),
        ("max x + y s.t. x <= 2 y <= 6", None),
        ("max x + y s.t. x + y <= 4", ["x + y <= 4"]),
        ("max: 4a + 3b;\n2a + b <= 6 hours;\na >= 0;", ["2a + b <= 6", "a >= 0"]),
        ("max: x1 + x2;\nx1 + x2 <= 4;\nxi >= 0;", ["x1 + x2 <= 4", "x1, x2 >= 0"]),
        ("Maximize\n3 e + x[1]\nSubject To\ne + x[1] <= 4\nEnd", ["e + x[1] <= 4", "e, x[1] >= 0"]),
        ("max x\nx <= 4\nSolution: x + y = 1", ["x <= 4", "x + y = 1"]),
        ("max x\nx <= 100 Open\nOpen binary", ["x <= 100 Open", "0 <= Open <= 1"]),
        ("max x + y\n- x + y <= 4\nx + y <= 5", ["- x + y <= 4", "x + y <= 5"]),
        ("max x + y s.t. x <= 5, y <= min(2,000 x)", None),
    ],
)
def test_nothing_is_added_or_cut_that_the_text_does_not_say(text, constraints):
    if constraints is None:
        with pytest.raises(ProblemError):
            Problem.parse(text)
    else:
        assert list(Problem.parse(text).subject_to) == constraints


@pytest.mark.parametrize(
    ("domain", "integer", "value"),
    [
        ("x1, x2 nonnegative", False, 41.25),
        ("x_i >= 0 and integer", True, 40),
        (r"x \in \mathbb{Z}_+^2", True, 40),
        ("all variables binary", True, 13),
        ("x[i] >= 0; x2 ∈ ℤ", ("x2",), 41),
        ("x1, x2 in {0, 1, …, 3}", True, 39),
    ],
)
def test_domains_work_in_subject_to(domain, integer, value):
    problem = Problem(maximize="5x1 + 8x2", subject_to=["x1 + x2 <= 6", "5x1 + 9x2 <= 45", domain])
    assert (problem.variables, problem.integer) == (("x1", "x2"), integer)
    assert solve(problem).value == pytest.approx(value)


@pytest.mark.parametrize(
    "text", ["x in [0, free]", "x <= both", "x <= 7 // whole", "2(all) >= x", "x + 0.5 all <= 4", "free in R"]
)
def test_the_words_of_a_domain_can_be_variables(text):
    with collected_warnings():
        problem = Problem(maximize="x + whole", subject_to=text)
    assert problem.subject_to == (text,)
    assert set(problem.variables) == {"x", "whole", *re.findall("free|both|all", text)}


def test_e_stays_a_variable_when_only_its_domain_shows_it():
    assert Problem.parse("max 2c + e s.t. c + e <= 4, e integer").variables == ("c", "e")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_a_text_file_is_read_however_it_was_saved(encoding, line_end, tmp_path):
    text = "Minimize C = 7u² + 5e\nsubject to\n• 2u + e >= 11\nu – e >= 0\ne >= 0\n"
    (path := tmp_path / "SHOP.TXT").write_bytes(text.replace("\n", line_end).encode(encoding))
    assert load(path) == Problem.parse(text)


@given(st.text(max_size=80) | damaged([text for _, text in CASES]))
def test_any_text_is_read_or_refused(text):
    try:
        with collected_warnings():
            problem = Problem.parse(text)
            assert loads(dumps(problem)) == problem
    except ProblemError as error:
        assert str(error).endswith("^") or error.field or "Line" in str(error) or "looks like" in str(error)


def test_a_list_in_brackets_is_not_opened_after_a_factor():
    with pytest.raises(ProblemError, match="A comma only parts"):
        Problem(maximize="x + y", subject_to="x! (x, y) in [0, 1]^2")


@pytest.mark.parametrize("word", ["cost", "total", "circle", "hours", "step", "value"])
@pytest.mark.parametrize(
    "text",
    [
        *("max {}(x)", "max the daily {}(X) s.t. X <= 1", "{}(x) -> max", "max x s.t. {}(x) <= 4"),
        *("max x s.t. x <= 2 {}(x)", "max x s.t. {}(x + 1) <= 4", "max x s.t. {}(x) = 4"),
    ],
)
def test_a_known_word_that_is_applied_is_refused_and_not_dropped(word, text):
    with pytest.raises(ProblemError, match=f"'{word}' is not a known function"):
        Problem.parse(text.format(word))


@pytest.mark.parametrize("row", ["cost(2) + x <= 4", "cost'(x) = 0", "int(x) <= 4", "smallest(x, y) <= 4"])
def test_nothing_that_looks_like_a_call_is_dropped(row):
    with pytest.raises(ProblemError, match=r"function|Derivatives"):
        Problem.parse(f"max x s.t. {row}")


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("max x s.t. total + x <= 4", "total"),
        ("max value - x^2", "value"),
        ("min (net - 5)^2 + x^2", "net"),
        ("max log(time) - x", "time"),
    ],
)
def test_a_known_word_that_is_calculated_with_is_a_variable(text, word):
    with collected_warnings():
        assert set(Problem.parse(text).variables) == {word, "x"}


@pytest.mark.parametrize(
    ("text", "word"), [("max pi r^2 height s.t. r <= 3", "height"), ("min negative log(x)", "negative")]
)
def test_a_word_that_may_be_a_factor_of_the_objective_is_quoted(text, word):
    with collected_warnings() as given:
        Problem.parse(text)
    assert [str(each).partition(" was not understood")[0] for each in given] == [f"'{word}'"]


def test_fields_keep_their_words_too():
    assert Problem(maximize="Profit (Z) = 3x + 2y").variables == ("x", "y")
    with collected_warnings():
        assert Problem(maximize="x", subject_to="x <= 4 step, x integer").variables == ("step", "x")
    with pytest.raises(ProblemError, match="'value' is not a known function"):
        Problem(maximize="x", subject_to="value(x) <= 4, x integer")
