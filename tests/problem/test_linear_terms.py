from fractions import Fraction

import pytest

from explorer import Problem
from explorer.problem.compiler import exact_ratio
from explorer.problem.logic import linear_terms
from explorer.problem.model import compiled


def tree(text):
    return compiled(Problem(maximize=text, variables="x, y")).objective


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("2(x - y^2/4) + 3", [("2", "x"), ("-1/2", "y^2"), ("1", "3")]),
        ("-(0.1x - (y + 1/3))", [("-1/10", "x"), ("1", "y"), ("1", "1/3")]),
        ("2 * x * 3 * y", [("6", "x * y")]),
        ("x/y + x/(1 - 1)", [("1", "x/y"), ("1", "x/(1 - 1)")]),
    ],
)
def test_constant_factors_are_taken_out_of_each_term(formula, expected):
    found = list(linear_terms(tree(formula), Fraction(1), exact_ratio))
    assert found == [(Fraction(factor), tree(term)) for factor, term in expected]
