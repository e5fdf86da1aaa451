import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest
from click.testing import CliRunner

from explorer import Problem, ProblemError, load, search
from explorer.cli import main
from explorer.export.table import as_csv, as_json, as_text
from explorer.problem.presets import preset_names

NOISE = ["--maximize", "sin(1e7 x y) + sin(1e7 (x + y^2))", "--subject-to", "-3 <= x, y <= 3"]
COMMAND = [sys.executable, "-m", "explorer"]

pytestmark = pytest.mark.slow


def call(*arguments):
    return CliRunner().invoke(main, [str(each) for each in arguments], catch_exceptions=False)


def best(*arguments):
    return json.loads(call("run", *arguments, "--format", "json").stdout)["best"]


def stand_in(monkeypatch, name):
    monkeypatch.setitem(sys.modules, f"explorer.{name}", module := Mock())
    return module


@pytest.mark.parametrize(("form", "render"), [("table", as_text), ("json", as_json), ("csv", as_csv)])
def test_run_prints_the_search_and_nothing_else(form, render):
    options = "--blocks 9 --stride 2 --numbering paper --start paper --fit --workers 1 --max-points 1e6"
    result = call("run", "islands", *options.split(), "--format", form)
    run = search(load("islands"), blocks=9, stride=2, numbering="paper", start="paper", fit=True)
    assert (result.exit_code, result.stdout, result.stderr) == (0, render(run), "")


def test_formulas_may_begin_with_a_minus_sign():
    assert best("--minimise", "-x", "--subject-to", "-1 <= x", "--subject-to", "-x >= -2")["x"] == [2]


def test_flags_override_a_file(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text('maximize = "x + y"\nsubject_to = "x, y <= 1.5"\ninteger = true\n[search]\nblocks = 4')
    assert best(path)["x"] == [1, 1]
    assert best(path, "--no-integer")["x"] == [1.5, 1.5]
    assert best(path, "--integers", "y")["x"] == [1.5, 1]
    assert best("rounding", "--integer")["x"] == [0, 5]
    assert best("wide-box", "--no-fit") is None


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ("run", "Name a preset"),
        ("run ilands", "'islands'"),
        ("ilands", "'islands'"),
        ("rnu islands", "'run'"),
        ("preset", "'presets'"),
        ("run missing/file.toml", "no file"),
        ("run waves --blocks 1000000000", "at most"),
        ("run waves --blocks 0", "1 or more"),
        ("run waves --blocks many", "--blocks"),
        ("run waves --max-points nan", "whole number"),
        ("run waves --max-records 2", "would fit"),
        ("run waves --maximize x", "too many"),
        ("run rounding --integer y", "--integers"),
        ("run rounding --integers q", "not a variable"),
        ("run --maximize x --minimize x", "exactly one"),
        ("run --maximize x --maximize y", "exactly one"),
        ("run --maximize 1/2x", "(1/2)"),
        ("--port 70000", "65535"),
    ],
)
def test_bad_input_is_one_message(arguments, says):
    result = call(*arguments.split())
    assert result.exit_code != 0
    assert result.stdout == ""
    assert result.stderr.count("Error:") == 1
    assert says in result.stderr


def test_presets_lists_them_all():
    assert [line.split()[0] for line in call("presets").stdout.splitlines()] == preset_names()


def test_control_characters_do_not_reach_the_terminal(tmp_path):
    (path := tmp_path / "loud.toml").write_text(r'title = "a\u001b[2Jb\u0007\u009bc"' + '\nmaximize = "x"')
    assert call("run", path).stdout.splitlines()[0] == "a [2Jb c"


def test_no_command_opens_the_app(monkeypatch, tmp_path):
    serve = stand_in(monkeypatch, "ui.server").serve
    call()
    serve.assert_called_with(None, address="127.0.0.1", port=5006, open_browser=True, origins=(), lessons=())
    call(*["--port", "0", "torus", "--no-browser", "--address", "::1"], "--allow-host", "a", "--lesson", "b")
    serve.assert_called_with(
        "torus", address="::1", port=0, open_browser=False, origins=("a",), lessons=(Path("b"),)
    )
    (path := tmp_path / "mine.toml").write_text('maximize = "x"')
    serve.side_effect = ProblemError("The port is busy.")
    assert call(path).stderr == "Error: The port is busy.\n"
    assert serve.call_args.args == (Problem(maximize="x"),)


def test_export_passes_on_only_what_was_given(monkeypatch):
    save = stand_in(monkeypatch, "export.save").save
    call("export", "waves", "-o", "a.png", "--integer", "--no-fit", "--theme", "dark")
    save.assert_called_once_with(load("waves").replace(integer=True), "a.png", theme="dark", fit=False)


def test_race_passes_on_only_what_was_given(monkeypatch):
    race = stand_in(monkeypatch, "compare.race").race
    stand_in(monkeypatch, "compare.report").as_json.return_value = "{}"
    assert call("race", "waves", "--seed", "0", "--fit", "--format", "json").stdout == "{}\n"
    race.assert_called_once_with(load("waves").replace(search={"blocks": 24, "fit": True}), seed=0)


def test_run_and_presets_load_no_heavy_library():
    script = (
        "import sys; from explorer.cli import main\n"
        "for arguments in (['run', 'islands'], ['presets']): main(arguments, standalone_mode=False)\n"
        "print({'panel', 'bokeh', 'scipy', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).splitlines()[-1] == b"set()"


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437"])
def test_a_narrow_console_gets_numbers_that_mean_the_same(encoding):
    command = [*COMMAND, "run", "spike", "--numbering", "paper"]
    text = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": encoding}).decode(encoding)
    assert "10^66 steps" in text
    assert ("√2" if encoding == "cp437" else "sqrt2") in text


@pytest.mark.parametrize("form", ["table", "csv"])
def test_a_closed_pipe_ends_quietly(form):
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run(
        [*COMMAND, "run", "waves", "--format", form], stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert result.stderr == b""


@pytest.mark.skipif(os.name == "nt", reason="Windows has no pseudo-terminals of this kind")
def test_a_long_run_shows_progress_and_ctrl_c_prints_the_best_so_far():
    import termios

    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    with subprocess.Popen(
        [*COMMAND, "run", *NOISE, "--blocks", "1500", "--max-points", "1e12", "--format", "json"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    ) as process:
        os.close(terminal)
        shown = b""
        while shown.count(b" of 1,500") < 2:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        document = json.loads(process.stdout.read())
    os.close(screen)
    assert process.returncode == 130
    assert not document["complete"]
    assert document["best"]["f"] == pytest.approx(2, abs=1e-2)


def solved(*arguments, text=None):
    return CliRunner().invoke(main, ["solve", *arguments], input=text)


def test_solve_prints_both_senses():
    text = "Find the maximum and minimum of 3x + 4y subject to x^2 + y^2 = 4"
    output = solved("-", text=text).stdout
    assert "maximum is 10" in output and "minimum is −10" in output
    fields = json.loads(solved("-", "--format", "json", text=text).stdout)
    assert (fields["value"], fields["other_sense"]["value"]) == pytest.approx((10, -10))


@pytest.mark.parametrize("command", ["solve", "run"])
def test_left_out_words_are_printed_beside_the_optimum(command):
    result = CliRunner().invoke(main, [command, "-"], input="max x(10 - x), 0 <= x <= 10, for prime x")
    assert "This leaves out “for prime x”." in result.stdout


@pytest.mark.parametrize("text", ["max p x s.t. x <= 2, p = 1", "max f(x) = p x s.t. x <= 2", None])
def test_set_gives_a_parameter_its_value(text):
    source = ["-"] if text else ["--maximize", "p x", "--subject-to", "x <= 2"]
    result = solved(*source, "--set", "p=3", text=text)
    assert "maximum is 6, at x = 2." in result.stdout and not result.stderr


def test_set_refuses_a_name_that_the_problem_lacks():
    assert "no parameter 'q'" in solved("-", "--set", "q=3", text="max p x s.t. x <= 2, p = 1").stderr


def test_why_adds_the_prices():
    arguments = ["--maximize", "3x", "--subject-to", "wood: x <= 2", "--why"]
    assert "wood" in solved(*arguments).stdout
    assert json.loads(solved(*arguments, "--format", "json").stdout)["why"]["constraints"][0]["price"] == 3
