"""What the composition rules say of a formula is true of its values, and the easy problems are closed."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import Problem, solve
from explorer.problem.model import compiled
from explorer.solver.convexity import Shapes
from explorer.solver.solve import brief_solution
from tests.solver.families import FAMILIES

LEAVES = ["x", "y", "x", "y", "2", "0.5", "(1 - x)", "(x + 1)", "(3 - x - y)", "(x - y)", "(2x - 3)", "(x*y)"]
LEAVES += [
    "(x^2 + x*y + y^2)",
    "(x^2 - 3x*y + y^2 + 1)",
    "(x*log(x))",
    "((1 - x)*log(2 - 2x))",
    "(x/(x + 1))",
]
RULES = ["({} + {})", "({} - {})", "({}*{})", "({}/{})"] * 3 + ["(-{})", "(-2*{})", "(2^{})", "(0.5^{})"]
RULES += [f"({{}}^({power}))" for power in ("2", "3", "-1", "-2", "0.5", "1.5", "1/3", "2/3", "0.4", "-0.5")]
RULES += [f"{name}({{}})" for name in ("exp", "log", "sqrt", "abs", "cosh", "atan")]
RULES += [f"{name}({{}}, {{}})" for name in ("min", "max", "hypot")] + ["({0}*log({0}))", "({0}*log(1/{0}))"]
RULES += ["({0}*(log({0}/{1}) - 1))", "({0}*(2 - log({0}) + log({1}/{0})))"]
FORMULAS = st.recursive(
    st.sampled_from(LEAVES),
    lambda parts: st.builds(str.format, st.sampled_from(RULES), parts, parts),
    max_leaves=4,
)
BOXES = st.sampled_from([(0.0, 1.0), (0.0, 4.0), (-2.0, 3.0), (-3.0, 0.0), (1.5, 5.0)])


@settings(max_examples=400)
@given(FORMULAS, BOXES, BOXES, st.booleans())
def test_a_shape_holds_between_any_two_points(formula, first, second, in_logarithms):
    problem, box = Problem(maximize=formula, variables="x y"), np.array([first, second])
    logged = (box[:, :1] >= 0) & in_logarithms
    names = [name for name, each in zip("xy", logged, strict=True) if each]
    shape = Shapes("xy", box.tolist(), names, [1.0, 1.0]).of(compiled(problem).objective)
    ends = np.random.default_rng(0).uniform(box[:, :1], box[:, 1:], (2, 2, 500))
    with np.errstate(all="ignore"):
        a, b = (problem.f(*each) for each in ends)
        middle = problem.f(*np.where(logged, np.sqrt(ends[0] * ends[1]), ends.mean(axis=0)))
        noise = 1e-9 * (1 + np.abs(a) + np.abs(b))
        sizes = np.abs([a, b, middle]) if shape.sign else np.maximum([a, b, middle], 0)
        mean = np.sqrt(sizes[0]) * np.sqrt(sizes[1])
        assert not (shape.sign * a < -noise).any()
        assert not (shape.convex and (middle > (a + b) / 2 + noise).any())
        assert not (shape.concave and (middle < (a + b) / 2 - noise).any())
        assert not (shape.log_convex and (sizes[2] > mean + noise).any())
        assert not (shape.log_concave and (sizes[2] < mean - noise).any())


@settings(max_examples=60)
@given(FORMULAS, FORMULAS, BOXES, BOXES, st.sampled_from(["maximize", "minimize"]))
def test_no_sampled_point_beats_a_proof(formula, limited, first, second, sense):
    bounds = [f"{low} <= {name} <= {high}" for name, (low, high) in zip("xy", (first, second), strict=True)]
    problem = Problem(**{sense: formula}, subject_to=[f"{limited} <= 1.3", *bounds], variables="x y")
    solution = brief_solution(compiled(problem))
    points = np.random.default_rng(0).uniform(*np.transpose([first, second]), (4000, 2)).T
    scores = solution.sign * problem.f(*points)[problem.contains(*points)]
    assert not (scores - 1e-12 * np.abs(scores) > solution.sign * solution.bound).any()


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
def test_textbook_problems_are_closed(family):
    for seed in range(20):
        problem, value = family(np.random.default_rng(seed))
        solution = solve(problem)
        assert (solution.status, solution.attained) == ("proven", True), problem
        assert solution.value == pytest.approx(value, rel=1e-6, abs=0), problem
