"""Every line of cases/formulas.toml, through the public Problem."""

import tomllib
from pathlib import Path

import pytest

from explorer import Problem
from explorer.problem.errors import ProblemError

CASES = tomllib.loads((Path(__file__).parents[1] / "cases" / "formulas.toml").read_text(encoding="utf-8"))


def squeezed(text):
    return text.lower().replace(" ", "")


@pytest.mark.parametrize("case", CASES["objectives"], ids=lambda case: case["text"])
def test_an_objective_has_its_variables_and_value(case):
    problem = Problem(maximize=case["text"])
    assert list(problem.variables) == list(case["at"])
    assert problem.f(*case["at"].values()) == pytest.approx(case["value"], nan_ok=True)


@pytest.mark.parametrize("case", CASES["constraints"], ids=lambda case: case["text"])
def test_a_constraint_holds_or_fails_at_its_point(case):
    problem = Problem(maximize="0", subject_to=[case["text"]])
    assert list(problem.variables) == list(case["at"])
    assert bool(problem.contains(*case["at"].values())) is case["inside"]


@pytest.mark.parametrize("case", CASES["refused"], ids=lambda case: str(case["says"]))
def test_a_refusal_says_what_to_type(case):
    constraints = [case["constraint"]] if "constraint" in case else []
    with pytest.raises(ProblemError) as caught:
        Problem(maximize=case.get("objective", "x"), subject_to=constraints)
    advice = str(caught.value).splitlines()[0]
    assert all(squeezed(phrase) in squeezed(advice) for phrase in case["says"])
    assert caught.value.field == ("constraints" if constraints else "objective")
