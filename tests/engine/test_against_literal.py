"""The engine gives what the word-for-word algorithm gives."""

from functools import cache
from itertools import product
from math import isfinite, isnan, nan

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from explorer import Problem, ProblemError, search
from explorer.engine import literal
from explorer.engine.lattice import Lattice
from explorer.engine.numbering import Numbering
from explorer.engine.search import Search
from explorer.problem.model import compiled
from tests.engine import plain

STRIDES = st.sampled_from([1, 1, 2, 2, 3, 4, 5, 7, 10, 11, 26, 255, 256, 257, 2**31 - 1, 2**31, 2**62])
MOST_BLOCKS = {1: 14, 2: 6, 3: 4, 4: 3, 5: 3}


@st.composite
def searches(draw):
    """A problem, its options, and with `fit` the bounds that it was given."""
    names = plain.NAMES[: draw(st.sampled_from([1, 1, 2, 2, 2, 3, 3, 4, 5]))]
    fit = draw(st.booleans())
    ends = st.sampled_from([(-1, 1), (-2, 0.5), (0, 3), (-0.75, 1.25), None] + [(100, 102), (-64, 64)] * fit)
    box = {name: draw(ends) for name in names}
    constraints = [f"{ends[0]} <= {name} <= {ends[1]}" for name, ends in box.items() if ends]
    # With fit, the other constraints must not move the bounds, so they are made nonlinear.
    sides = plain.formulas(names, leaves=2).map(lambda side: f"({side} + x1)^2")
    constraints += draw(st.lists(plain.conditions(sides if fit else sides | plain.linear(names)), max_size=2))
    problem = Problem(
        **{
            draw(st.sampled_from(["maximize", "minimize"])): draw(plain.formulas(names) | plain.linear(names))
        },
        subject_to=constraints,
        variables=names,
        integer=draw(st.sampled_from([False, False, True]) | st.lists(st.sampled_from(names), unique=True)),
    )
    numbering = draw(st.sampled_from(["compact", "paper"]))
    most = 3 if numbering == "paper" else MOST_BLOCKS[len(names)]
    options = {
        "blocks": most - draw(st.integers(0, 2)),
        "stride": draw(STRIDES),
        "numbering": numbering,
        "start": draw(st.sampled_from(["feasible", "feasible", "paper"])),
        "fit": fit,
    }
    return problem, options, box if fit else {}


def fitted(p, ends, whole):
    if not ends:
        return p
    middle, width = (ends[0] + ends[1]) / 2, ends[1] - ends[0]
    return round(middle) + p if whole else middle + width / 4 * p


@settings(max_examples=150)
@given(searches(), st.sampled_from([None, None, 7, 30, 1000]), st.integers(1, 3), st.booleans())
def test_records_steps_and_undefined_points_are_those_of_the_literal_algorithm(case, tile, workers, cover):
    problem, options, box = case
    names, sign, stride = problem.variables, 1 if problem.maximize else -1, options["stride"]
    whole = [problem.integer is True or name in (problem.integer or ()) for name in names]

    def members(blocks):
        for p in literal.sequence(len(names), blocks, options["numbering"] == "paper"):
            yield tuple(fitted(each, box.get(name), w) for each, name, w in zip(p, names, whole, strict=True))

    @cache
    def f(*x):
        return sign * value if isfinite(value := plain.objective(problem, x)) else nan

    @cache
    def g(*x):
        return all(each % 1 == 0 for each, w in zip(x, whole, strict=True) if w) and plain.in_s(problem, x)

    sequence, printed = list(members(options["blocks"])), options["start"] == "paper"
    if printed and isnan(f(*sequence[0])):
        with pytest.raises(ProblemError, match="P_0"):
            search(problem, **options)
        return
    job = Search(problem, tile=tile, workers=workers, cover=cover, **options)
    run = job.finish()

    expected = list(literal.maximise(f, g, sequence, stride, printed))
    assert [(r.k, r.x, r.f) for r in run.records] == [(k, x, sign * f(*x)) for k, x in expected]
    assert run.steps == len(sequence[::stride])
    assert run.feasible == bool(expected and g(*expected[-1][1]))

    powers = [
        n if options["numbering"] == "paper" else min(n, len(names)) for n in range(options["blocks"] + 1)
    ]
    block_of = [n for n in range(1, len(powers)) for _ in range((n * n + 1) ** powers[n])]
    assert [r.block for r in run.records] == [block_of[k] for k, _ in expected]
    tried = set(zip(block_of[::stride], sequence[::stride], strict=True))  # a repeat counts once
    assert run.undefined == sum(g(*x) is None or (g(*x) and isnan(f(*x))) for _, x in tried)


@pytest.mark.parametrize("numbering", ["compact", "paper"])
@pytest.mark.parametrize("dimensions", [1, 2, 3, 4])
def test_every_stride_tries_the_points_at_its_multiples(dimensions, numbering):
    sequence = list(literal.sequence(dimensions, 3, numbering == "paper"))
    lattice = Lattice(compiled(Problem(maximize="0", variables=plain.NAMES[:dimensions])))
    [grid] = lattice.grids([3])
    first = len(list(literal.sequence(dimensions, 2, numbering == "paper")))
    for stride in range(1, 300):
        tried = Numbering(dimensions, numbering, stride).tried(3, grid.numerators())
        positions = np.flatnonzero(np.broadcast_to(True if tried is None else tried, grid.shape))
        found = set(map(tuple, lattice.place(grid.points(positions), 3).tolist()))
        assert found == set(sequence[first + -first % stride :: stride])


@pytest.mark.parametrize("stride", [2, 6, 51, 10**6 + 3, 2**31 + 11, 10**13 + 1, 10**21 + 7, 10**40])
@pytest.mark.parametrize(("dimensions", "blocks"), [(1, 22), (2, 10)])
def test_a_repeated_point_is_tried_at_its_first_k_that_the_stride_allows(dimensions, blocks, stride):
    """The sequence is too long to walk here, so this walks its distinct points."""
    expected, k = [], 0
    for n in range(1, blocks + 1):
        axis = [(2 * i - n * n) / (2 * n) for i in range(n * n + 1)]
        repeats = len(axis) ** max(0, n - dimensions)
        for point in product(axis, repeat=min(n, dimensions)):
            first = -(-k // stride) * stride
            if first < k + repeats and (not expected or sum(point) > expected[-1][1] + 1e-9):
                expected.append((first, sum(point)))
            k += repeats
    problem = Problem(maximize=" + ".join(plain.NAMES[:dimensions]))
    run = search(problem, blocks, stride=stride, numbering="paper")
    assert [(r.k, r.f) for r in run.records] == expected
    assert run.steps == -(-k // stride)


@settings(max_examples=150)
@given(
    st.lists(st.tuples(st.integers(-3, 2), st.integers(0, 3)), min_size=1, max_size=3),
    st.integers(1, 10),
    st.sampled_from([1, 1, 2, 2, 3, 4, 5, 7]),
    st.sampled_from(["compact", "paper"]),
    st.booleans(),
)
@example([(0, 0), (0, 0), (0, 1)], 3, 1, "compact", False)  # block 2 is wide enough, but pads the third axis
@example([(0, 0), (0, 0), (0, 1)], 4, 1, "compact", False)
@example([(-2, 3), (-2, 3)], 5, 2, "compact", False)  # the stride misses all of block 4
@example([(-2, 3), (-2, 3)], 6, 2, "compact", False)
def test_optimality_is_proven_exactly_when_every_integer_point_was_tried(box, blocks, stride, numbering, fit):
    names, spans = plain.NAMES[: len(box)], [range(low, low + width + 1) for low, width in box]
    blocks = min(blocks, 4 if numbering == "paper" else 5 if len(box) == 3 else 10)
    bounds = [f"{span[0]} <= {name} <= {span[-1]}" for name, span in zip(names, spans, strict=True)]
    problem = Problem(maximize=" - ".join(names), subject_to=bounds, integer=True)
    shifts = [round((span[0] + span[-1]) / 2) * fit for span in spans]
    wanted = set(product(*[[x - shift for x in span] for span, shift in zip(spans, shifts, strict=True)]))

    run = search(problem, blocks, stride=stride, numbering=numbering, fit=fit)
    assert run.proven_optimal == (wanted <= points_tried(len(box), blocks, numbering, stride))
    if run.proven_optimal:
        assert run.best.x == (spans[0][-1], *(span[0] for span in spans[1:]))


@cache
def points_tried(dimensions, blocks, numbering, stride):
    members = list(literal.sequence(dimensions, blocks, numbering == "paper"))[::stride]
    return {x for x in members if x[0] % 1 == 0}
