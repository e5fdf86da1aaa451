"""The values of the functions, and their convention for what is undefined."""

import math

import numpy as np
import pytest

from explorer import Problem
from explorer.problem.functions import FUNCTIONS, INVERSES


@pytest.mark.parametrize(
    ("text", "x", "value"),
    [
        ("round(x)", 2.5, 3),
        ("round(x)", -0.5, -1),
        ("round(x)", 0.49999999999999994, 0),
        ("x % 3", -1, 2),
        ("x // 2", -1, -1),
        ("root(x, 5)", -32, -2),
        ("log(x, 3)", 81, 4),
        ("acot(x)", -1, 3 * math.pi / 4),
        ("sec(x) + csch(x)", 1, 1 / math.cos(1) + 1 / math.sinh(1)),
        ("hypot(x, 4, 12)", 3, 13),
        ("x!", 5, 120),
        ("1/gamma(x)", 200, 0),
        ("erf(x) + erfc(x)", 0.3, 1),
    ],
)
def test_values(text, x, value):
    assert Problem(maximize=text).f(x) == pytest.approx(value)


@pytest.mark.parametrize(
    "call",
    [
        "log(x)",
        "log(2,x)",
        "log(2,x+1)",
        "log1p(x-1)",
        "cot(x)",
        "csc(x)",
        "coth(x)",
        "atanh(x+1)",
        "acsch(x)",
        "gamma(x)",
        "(x-1)!",
        "mod(1,x)",
        "root(x-1,4)",
        "root(1,x)",
        "root(x,-3)",
    ],
)
def test_a_pole_stays_undefined_under_a_bounded_function(call):
    assert math.isnan(Problem(maximize=f"atan({call})").f(0))


@pytest.mark.parametrize(("name", "inverse"), INVERSES.items())
def test_an_inverse_undoes_its_function(name, inverse):
    assert Problem(maximize=f"{inverse}({name}(x))").f(0.7) == pytest.approx(0.7)


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize("shape", [(), (2, 3)])
def test_nan_in_any_argument_gives_nan_of_the_same_shape(name, shape):
    function = FUNCTIONS[name]
    for position in range(function.arity):
        for other in (1.0, np.inf):
            arguments = [np.full(shape, np.nan if n == position else other) for n in range(function.arity)]
            with np.errstate(all="ignore"):
                result = function.compute(*arguments)
            assert np.shape(result) == shape
            assert np.isnan(result).all()
