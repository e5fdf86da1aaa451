"""Random problems over everything that can be typed, and points at which to check them."""

import numpy as np
from hypothesis import strategies as st

from explorer import Problem
from explorer.problem.functions import FUNCTIONS
from tests.engine import plain

OF_ONE = [f"{name}({{}})" for name, function in FUNCTIONS.items() if function.arity == 1]
POWERS = [
    f"({{}})^({power})" for power in ("2", "3", "-1", "-2", "1/3", "2/3", "0.7", "-0.5", "0", "40", "{}")
]
OTHERS = [f"{name}({{}}, {{}})" for name in ("min", "max", "mod", "atan2", "hypot", "log", "nthroot")]
OTHERS += [
    "nthroot({}, 3)",
    "2^({})",
    "if({} < {}, {}, 1)",
    "if({} = 0.5, {}, {})",
    "({0})*log({0})",
    "({0})^({0})",
]
SHAPES = OF_ONE + POWERS + OTHERS
ARITHMETIC = ["({} + {})", "({} - {})", "({} * {})", "({} / {})"]
#: Poles, roots, jumps, plateaus and ties, without the functions that only repeat those.
AWKWARD = [*ARITHMETIC * 3, *POWERS[:8], *OTHERS[:3], *OTHERS[9:11]]
AWKWARD += [f"{name}({{}})" for name in ("sqrt", "log", "floor", "tan", "sin", "abs", "exp", "asin")]
ENDS = st.sampled_from([(-1, 1), (-3, 2), (0, 4), (0.5, 10), (-2, 0)])
OPEN_ENDS = ENDS | st.sampled_from([(0, None), (None, 1), (None, None)])


@st.composite
def problems(draw, shapes=AWKWARD, ends=ENDS):
    names = plain.NAMES[: draw(st.sampled_from([1, 2, 2, 3]))]
    sides = plain.formulas(names, shapes, leaves=1)
    constraints = draw(st.lists(plain.conditions(sides, sides), max_size=2))
    for name in names:
        low, high = draw(ends)
        constraints += [f"{name} >= {low}"] * (low is not None) + [f"{name} <= {high}"] * (high is not None)
    objective = draw(
        st.builds("{} + {}".format, plain.formulas(names, shapes, leaves=3), plain.linear(names)) | sides
    )
    return Problem(
        **{draw(st.sampled_from(["maximize", "minimize"])): objective},
        subject_to=constraints,
        variables=names,
        integer=draw(st.sampled_from([False, False, False, True, ["x1"]])),
    )


def samples(problem, count=2000):
    """One row for each variable: plain numbers, quarters, and numbers of every size."""
    random, shape = np.random.default_rng(0), (len(problem.variables), count)
    sizes = random.normal(size=shape) * 10 ** random.uniform(-6, 6, shape)
    points = np.hstack([random.uniform(-3, 4, shape), random.integers(-12, 41, shape) / 4, sizes])
    whole = [problem.integer is True or name in (problem.integer or ()) for name in problem.variables]
    points[whole] = np.rint(points[whole])
    return points
