"""`wolfe-explorer race`."""

import json

import pytest
from click.testing import CliRunner

import explorer
from explorer.cli import main

pytestmark = pytest.mark.slow

QUICK = ["--budget", "30", "--repeats", "1"]


def call(*arguments):
    return CliRunner().invoke(main, ["race", *arguments, *QUICK])


def test_the_rate_is_printed_if_asked_for():
    plain, with_rate = (" ".join(call("kinks", *more).stdout.split()) for more in ([], ["--rate"]))
    assert "three more digits" not in plain
    assert with_rate.startswith(plain)
    assert "After block 18 the gap is 0.026." in with_rate
    assert "Compact numbering: 3.8 × 10²⁰ steps" in with_rate


@pytest.mark.parametrize("preset", ["kinks", "circle", "unbounded"])
def test_the_rate_in_json_has_a_gap_for_each_block(preset):
    problem = explorer.load(preset)
    rate = json.loads(call(preset, "--rate", "--format", "json").stdout, parse_constant=pytest.fail)["rate"]
    run = explorer.search(problem)
    gap = pytest.approx(explorer.solve(problem).value - run.best.f) if preset == "kinks" else None
    assert (len(rate["gaps"]), rate["gaps"][-1]) == (run.blocks, gap)


def test_the_race_can_be_saved(tmp_path):
    path = tmp_path / "race.csv"
    assert call("waves", "-o", str(path)).exit_code == 0
    assert len(path.read_text("utf-8").splitlines()) == 9
    assert "saves the race alone" in call("waves", "--rate", "-o", str(path)).stderr


def test_the_notes_say_how_closely_the_optimum_is_proven():
    lanes = explorer.race(explorer.Problem(minimize="1000 + sin(3x) + x^2", subject_to="-2 <= x <= 2"), 30)
    assert "proven to within" in repr(lanes)
    assert "proven to within" not in repr(explorer.race(explorer.load("rounding").replace(integer=True), 30))
