"""The buffer machine gives what a plain evaluation of the tree gives."""

from itertools import product
from math import exp, isnan, nan

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import Problem
from explorer.problem.functions import FUNCTIONS
from explorer.problem.operators import FALSE, TRUE, UNDEFINED
from explorer.problem.program import Machine, Program
from explorer.problem.reading import read
from tests.engine import plain

NAMES = plain.NAMES[:3]
AXES = st.lists(st.sampled_from([-2, -1, -0.3, 0, 0.1, 0.5, 0.6, 1, 3]), min_size=1, max_size=3)
#: Each change gives one variable new values, and the others keep their arrays.
CHANGES = st.lists(st.tuples(st.integers(0, 2), AXES), min_size=1, max_size=4)
SHARING = [*plain.EXACT, "({0} * {1} + {0})", "({0} / ({0} - {1}) + {1})"]


def grids(changes):
    axes = [np.array([0.5]) for _ in NAMES]
    for index, values in changes:
        axes[index] = np.array(values, float).reshape(-1, *[1] * (2 - index))
        yield axes, [dict(zip(NAMES, x, strict=True)) for x in product(*[axis.flat for axis in axes])]


def run(machine, axes):
    with np.errstate(all="ignore"):
        return np.broadcast_to(machine(axes), np.broadcast(*axes).shape).ravel()


@settings(max_examples=150)
@given(plain.formulas(NAMES, SHARING, leaves=10), CHANGES)
def test_values_stay_right_as_single_axes_change(formula, changes):
    tree = read(formula, [], NAMES).objective
    machine = Machine(Program(tree, NAMES))
    for axes, points in grids(changes):
        np.testing.assert_array_equal(run(machine, axes), [plain.value(tree, point) for point in points])


@given(plain.conditions(plain.formulas(NAMES, leaves=2), plain.formulas(NAMES, leaves=2)), CHANGES)
def test_conditions_have_three_values(condition, changes):
    [tree] = read(None, [f"({condition}) or x1 > 9"], NAMES).constraints
    machine, codes = Machine(Program(tree, NAMES)), {True: TRUE, False: FALSE, None: UNDEFINED}
    for axes, points in grids(changes):
        assert run(machine, axes).tolist() == [codes[plain.truth(tree, point)] for point in points]


@pytest.mark.parametrize(
    "exponent",
    ["0", "1", "3", "7", "32", "33", "-1", "-2", "-40", "0.5", "1.5", "-1.5", "1/3", "2/3", "-1/3", "0.2"],
)
def test_powers_are_real(exponent):
    problem, axis = Problem(maximize=f"x^({exponent})"), [-8, -1, -0.3, 0, 0.7, 1, 27]
    np.testing.assert_allclose(problem.f(axis), [plain.objective(problem, [x]) for x in axis], rtol=1e-13)


@pytest.mark.parametrize(
    ("formula", "x", "expected"),
    [
        ("1/(1/x)", 0, nan),
        ("atan(1/x)", 0, nan),
        ("exp(log(x))", 0, nan),
        ("sqrt(x)^0", -1, nan),
        ("1^sqrt(x)", -1, nan),
        ("exp(-x^x)", -0.5, nan),
        ("0 * sqrt(x)", -1, nan),
        ("max(sqrt(x), 1)", -1, nan),
        ("exp(x)", 1000, nan),
        ("1/(1 + exp(x))", 1000, 0),
        ("x^x", -2, 0.25),
        ("e^x", 1.5, exp(1.5)),
    ],
)
def test_what_is_undefined_stays_so(formula, x, expected):
    found = Problem(maximize=formula).f(x)
    assert isnan(found) if isnan(expected) else found == pytest.approx(expected, rel=1e-15)


@pytest.mark.parametrize(
    "formula",
    [
        *("x^y", "x^1.7 + y", "1.7^x + y", "x^(2/3) + y", "x^(-1.5) + y", "x^40 + y", "root(x, 2) + y"),
        *(f"{name}(x y)" for name, f in FUNCTIONS.items() if f.arity == 1),
        *(f"{name}(x, y)" for name in ("atan2", "log", "root", "min", "mod", "hypot")),
    ],
)
def test_a_point_has_the_same_bits_alone_as_in_any_grid(formula):
    problem = Problem(maximize=formula)
    xs, ys = np.linspace(-1, 4, 37), np.array([-1, 0.5, 2, 0.3, 1, 3])
    alone = np.array([[problem.f(x, y) for y in ys] for x in xs])
    np.testing.assert_array_equal(problem.f(xs[:, None], ys), alone)
    np.testing.assert_array_equal(problem.f(xs, ys[:, None]), alone.T)
    np.testing.assert_array_equal([problem.f(xs, y) for y in ys], alone.T)


def test_a_long_sum_needs_few_registers():
    tree = read(" + ".join(f"sin({n}x y)" for n in range(2, 300)), []).objective
    assert len([v for v in Program(tree, "xy").buffers.values() if v.variables == 0b11]) == 2
