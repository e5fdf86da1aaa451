from itertools import product
from math import acos, cos, exp, hypot, inf, pi, sin, sqrt

import numpy as np
import pytest
from scipy import optimize

from explorer import ProblemError, load, search
from explorer.problem import presets
from explorer.problem.files import dumps, loads
from explorer.problem.model import compiled
from explorer.problem.presets import DEFAULT, FOLDER, preset, preset_names

NAMES = sorted(path.stem for path in FOLDER.glob("*.toml"))
each_preset = pytest.mark.parametrize("name", NAMES)


def peak(f, *box):
    """The largest value of a smooth f on a box. At a peak, an error in x is squared in f."""
    found = optimize.differential_evolution(lambda x: -f(*x), box, rng=1, popsize=30, tol=1e-15, polish=False)
    return -found.fun


def linear(gains, rows, limits):
    return -optimize.linprog([-gain for gain in gains], rows, limits).fun


def islands(x, y):
    hills = 4 * exp(-((x - 2.2) ** 2 + (y - 1.6) ** 2) / 3) + 2 * exp(-((x + 1.6) ** 2) - (y + 0.4) ** 2)
    return hills + sin(3 * x) * cos(2 * y) / 2


def on_the_moon(u, v):
    return (1.5 + 0.7 * cos(u) * cos(v)) * (1 + 0.7 * sin(u) * cos(v)) + 1 + 0.7 * sin(v)


#: Each optimum worked out afresh, with neither the formula reader nor the engine.
SOLUTIONS = {
    "waves": lambda: peak(lambda x: sin(x) + sin(10 * x / 3) + x / 5, (-4, 4)),
    "archipelago": lambda: 3 - ((2 * pi - acos(0.2)) / 3 - 1.2) ** 2 / 4,  # the shore nearest the peak
    "islands": lambda: peak(islands, (-3, 3), (-3, 3)),
    "kinks": lambda: 3,  # both absolute values can vanish
    "himmelblau": lambda: 0,  # a sum of squares
    "rosenbrock": lambda: (
        -peak(lambda t: -((1 - cos(t)) ** 2) - 100 * (sin(t) - cos(t) ** 2) ** 2, (-pi, pi))
    ),
    "rounding": lambda: linear([5, 8], [[1, 1], [5, 9]], [6, 45]),
    "workshop": lambda: linear([40, 30], [[2, 1], [1, 1]], [10, 8]),
    "wide-box": lambda: 2 * peak(lambda x: x * sin(sqrt(x)), (100, 500)),
    "torus": lambda: 1.6 * hypot(1, 0.7) + 0.7 * hypot(1, 0.7, 1.6),  # a circle plus a ball
    "moon": lambda: peak(on_the_moon, (-pi, pi), (-pi / 2, pi / 2)),
    "knapsack": lambda: linear([9, 7, 6], [[4, 3, 2], [1, 2, 3]], [13, 9]),
    "four-factors": lambda: (11 / 4) ** 4 / 24,  # the arithmetic and geometric means meet
    "circle": lambda: sqrt(3) * sqrt(2),
    "spike": lambda: 1,
    "open-end": lambda: 1,
    "unbounded": lambda: inf,
    "bad-start": lambda: -1.1,
}


@each_preset
def test_the_stated_optimum_matches_an_independent_solution(name):
    stated = preset(name).optimum
    assert (stated and stated.value) == pytest.approx(
        SOLUTIONS.get(name, lambda: None)(), rel=1e-14, abs=1e-16
    )


@each_preset
def test_optima_are_where_they_are_said_to_be(name):
    for problem in (preset(name), preset(name).replace(integer=True)):
        if (stated := compiled(problem).stated_optimum) and stated.at:
            assert problem.contains(*stated.at)
            assert problem.f(*stated.at) == pytest.approx(stated.value, rel=1e-14, abs=1e-15)


@each_preset
def test_no_random_point_of_s_beats_the_optimum(name):
    problem, rng = preset(name), np.random.default_rng(0)
    points = [rng.uniform(*np.clip(ends, -1e6, 1e6), 200_000) for ends in compiled(problem).bounds.stated]
    scores = compiled(problem).sign * problem.f(*points)[problem.contains(*points)]
    assert not problem.optimum or np.all(scores <= compiled(problem).sign * problem.optimum.value)


@each_preset
def test_the_integer_optimum_matches_plain_enumeration(name):
    problem = preset(name)

    def best(reach):
        axes = [
            range(int(max(a, -reach)) - 1, int(min(b, reach)) + 2) for a, b in compiled(problem).bounds.stated
        ]
        points = np.array(list(product(*axes))).T
        return (max if problem.maximize else min)(problem.f(*points)[problem.contains(*points)], default=None)

    expected = best(1000) if best(1000) == best(2000) else compiled(problem).sign * inf
    stated = problem.integer_optimum
    assert (stated and stated.value) == (expected and pytest.approx(expected, rel=1e-14))


@each_preset
@pytest.mark.parametrize("stride", [1, 2])
@pytest.mark.parametrize("integer", [False, True])
def test_a_preset_runs_with_either_toggle(name, stride, integer):
    problem = preset(name).replace(integer=integer)
    run = search(problem, stride=stride)
    assert run.points < {1: 300_000, 2: 300_000, 3: 1_000_000}.get(len(problem.variables), 2_000_000)
    assert run.feasible == (name not in ("circle", "bad-start"))
    if run.feasible and (stated := compiled(problem).stated_optimum):
        gap = compiled(problem).sign * (stated.value - run.best.f)
        assert gap >= -1e-13
        assert gap < 1e-13 or not run.proven_optimal


@each_preset
def test_a_preset_fits_the_picker_and_round_trips(name):
    problem = preset(name)
    assert 0 < len(problem.title) <= 28
    assert 0 < len(problem.description) <= 130
    assert "blocks" in problem.search
    assert problem.integer is False
    assert loads(dumps(problem)) == problem == load(name) == load(FOLDER / f"{name}.toml")


def test_the_runs_do_what_their_descriptions_say():
    assert search(load("himmelblau")).best[2:4] == (6, (3, 2))
    assert search(load("wide-box"), blocks=199, fit=False).best is None
    assert search(load("wide-box"), blocks=200, fit=False).best.x == (100, 100)
    assert search(load("spike")).best.f == 0
    assert [record.x for record in search(load("bad-start")).records] == [(-0.5,)]
    assert {record.block for record in search(load("unbounded")).records} == set(range(1, 17))
    assert search(load("four-factors")).points > 10**6


def test_every_file_is_listed_once():
    assert sorted(preset_names()) == NAMES
    assert len(NAMES) >= 16
    assert DEFAULT in NAMES


def test_a_preset_joins_by_being_added_to_the_folder(tmp_path, monkeypatch):
    (tmp_path / "order.txt").write_text("z\ngone\nb\n")
    for name in "abz":
        (tmp_path / f"{name}.toml").write_text(f'maximize = "{name}"')
    monkeypatch.setattr(presets, "FOLDER", tmp_path)
    assert preset_names() == ["z", "b", "a"]
    assert preset("a").variables == ("a",)


@pytest.mark.parametrize(
    "name", ["../presets/waves", "waves.toml", str(FOLDER / "waves"), "", None, ["waves"]]
)
def test_a_preset_is_named_never_a_path(name):
    with pytest.raises(ProblemError, match="no preset"):
        preset(name)


def test_names_are_forgiving(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.toml").write_text('maximize = "x"')
    assert load("Wide Box") is preset("wide-box")
    assert load("mine.toml").maximize == "x"
    for name, meant in [("ilands", "islands"), ("mine", "mine.toml")]:
        with pytest.raises(ProblemError, match=f"Did you mean '{meant}'"):
            load(name)
