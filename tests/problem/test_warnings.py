"""Text that probably means something else gets a warning and a fix, and sound text gets neither."""

import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner

from explorer import Problem, load, solve
from explorer.cli import main
from explorer.page.lessons import course
from explorer.page.link import read_link
from explorer.problem.errors import collected_warnings
from explorer.problem.presets import preset_names
from explorer.solver.signs import missing_signs

CASES = Path(__file__).parents[1] / "cases"


def warnings_of(**arguments):
    with collected_warnings() as found:
        Problem(**arguments)
    return found


def arguments(text):
    objective, *constraints = text.split("; ")
    return {"maximize": objective, "subject_to": constraints}


@pytest.mark.parametrize(
    ("text", "word", "fixed"),
    [
        ("4a + 3b; 2a + b <= 6 hours; a <= 2 hours", "hours", "4a + 3b; 2a + b <= 6; a <= 2"),
        ("4a + 3b; 2a + b <= 6 m^2", "m", "4a + 3b; 2a + b <= 6"),
        ("4a + 3b dollars; 2a + b <= 6", "dollars", "4a + 3b; 2a + b <= 6"),
        ("4a + 3b; 2a + b <= 6 million", "million", "4a + 3b; 2a + b <= 6 *1000000"),
        ("4c + 3e; 2c + e <= 6 kg; c, e >= 0", "kg", "4c + 3e; 2c + e <= 6; c, e >= 0"),
        ("4s + 3t; wood s + 2t <= 6", "wood", "4s + 3t; s + 2t <= 6"),
        ("4s + 3t; s + 2t <= 6 - wood", "wood", "4s + 3t; s + 2t <= 6"),
        ("4s + 3t; wood = s + 2t <= 6", "wood", "4s + 3t; s + 2t <= 6"),
        ("3x + 2y; 200x + 500y <= 12.000", "12.000", "3x + 2y; 200x + 500y <= 12000"),
        ("4s + 3t; s + t <= 1O; s >= O", "O", "4s + 3t; s + t <= 10; s >= 0"),
        ("x1 + x2; x1 + x2 <= 6; x_n >= 0", "x_n", "x1 + x2; x1 + x2 <= 6; x1, x2 >= 0"),
        ("x_A + x_B; x_A + x_B <= 6; x >= 0", "x", "x_A + x_B; x_A + x_B <= 6; x_A, x_B >= 0"),
        ("x1 + x2; x + 2x2 <= 6", "x", None),
        ("x1 + x2; x + y <= 6", "x", None),
        ("4c + 3e; 2c + e <= 6", "e", "4c + 3e; 2c + e <= 6"),
        ("x; x + y + e = 6", "e", "x; x + y + e = 6"),
        ("4c+3e-2f; c + f <= 6; e >= 0", "3e-2", "4c+3*e-2f; c + f <= 6; e >= 0"),
        ("6x − x2; 0 <= x <= 5", "x2", "6x − x^2; 0 <= x <= 5"),
        ("x4 - 2x2", "x4", "x^4 - 2x^2"),
        ("x12 + x22; x1 + x2 >= 1", "x12", "x1^2 + x2^2; x1 + x2 >= 1"),
        ("r2 + rh; r2h = 10", "r2h", "r^2 + rh; r^2*h = 10"),
        ("3x + 2y; x + y <= 5 Millions", "Millions", "3x + 2y; x + y <= 5 *1000000"),
        ("3x + 2y; x + y <= 5; others >= 0", "others", None),
        ("3x + 2y onder x; x + y <= 5", "onder", "3x + 2y x; x + y <= 5"),
        ("xe−x", "e-x", "xe^(-x)"),
        ("e2x - x", "e2x", "e^(2x) - x"),
        ("abc; ab + 2ac + 2bc <= 27", "abc", "a*b*c; a*b + 2a*c + 2b*c <= 27"),
        ("rh; r <= 2", "rh", "r*h; r <= 2"),
        ("corn + oil; 2cron + oil <= 3", "cron", "corn + oil; 2corn + oil <= 3"),
        ("gas + oil; 2gaz + oil <= 3", "gaz", "gas + oil; 2gas + oil <= 3"),
        ("x_A + y; xA + y <= 3", "xA", "x_A + y; x_A + y <= 3"),
        ("x1 + x2; xl + x2 <= 3", "xl", "x1 + x2; x1 + x2 <= 3"),
    ],
)
def test_a_warning_quotes_the_word_and_its_fixes_end_the_doubt(text, word, fixed):
    given = arguments(text)
    found = warnings_of(**given)
    assert any(str(warning).startswith(f"'{word}' was taken as") for warning in found)
    if fixed is None:
        assert found[0].fix is None
        return
    for _ in range(2):
        if found:
            fix = found[0].fix
            given = {"maximize": fix.objective, "subject_to": list(fix.constraints)}
            found = warnings_of(**given, variables=fix.variables)
    assert (given, found) == (arguments(fixed), [])


@pytest.mark.parametrize(
    "text",
    [
        "3x + 2y; x + y + s = 4; x + 3y + s2 = 6; x, y, s, s2 >= 0",
        "3x + 2y; x + y = 4 - slack; x, y, slack >= 0",
        "x; x + slacka = 4; x + slackb = 5; slacka, slackb >= 0",
        "20hours + 5days; hours + 8days <= 40",
        "pay; pay <= 15hours; 0 <= hours <= 8",
        "x; x <= 2rate; 2rate <= 3",
        "5acres + 3tons; 2acres <= 10; 4tons <= 12",
        "make - 50open; make <= 100open; open in {0, 1}",
        "price quantity; quantity = 100 - 2price",
        "3cars + 2carts; cars <= 4; carts <= 5",
        "3free + 2whole; free + whole <= 4; free, whole >= 0",
        "ln(x) - x/e; 1/e <= x <= 2e",
        "x + y; x <= e; y <= x + e",
        "e x - x^2; 0 <= x <= e",
        "(x - e)^2 + (y - pi)^2",
        "c + 1e-3 e; c + e <= 4; e >= 0",
        "x; x <= x1; x <= x2; x1 + x2 <= 4",
        "x + x2; x + x2 <= 4; x2 >= 0",
        "length width height; length + width <= 10; 0 <= height <= 3",
        "x2 + x3; x2 + 2x3 <= 4",
        "x11 + x12 + x21 + x22; x11 + x12 <= x1; x21 + x22 <= x2",
        "ab + ac + bc; ab + ac <= 4; ab, ac, bc >= 0",
        "a + b + tab; a + b + tab <= 4; a, b, tab >= 0",
    ],
)
def test_a_sound_problem_gets_no_warning(text):
    assert warnings_of(**arguments(text)) == []


@pytest.mark.parametrize(
    ("text", "word", "fixed"),
    [
        ("4a + 3b; 2a + b <= 6 hours", "hours", ("a", "b")),
        ("4s + 3t; wood s + 2t <= 6", "wood", ("s", "t")),
        ("4s + 3t; s + t <= 1O", "O", ("s", "t")),
        ("5chairs + 4tables; 2chair + tables <= 6", "chair", ("chairs", "tables")),
        ("x1 + x2; xl + x2 <= 3", "xl", ("x1", "x2")),
        ("6x - x2; x <= 5", "x2", ("x",)),
        ("abc; ab + 2ac + 2bc <= 27", "abc", ("a", "b", "c")),
        ("x1 + x2; x + y <= 6", "x", None),
    ],
)
def test_a_condition_on_all_variables_does_not_vouch_for_a_slip(text, word, fixed):
    found = warnings_of(**arguments(f"{text}; all variables >= 0"))
    assert any(str(warning).startswith(f"'{word}' was taken as") for warning in found)
    if fixed:
        fix = found[0].fix
        mended = {"maximize": fix.objective, "subject_to": list(fix.constraints)}
        assert warnings_of(**mended) == []
        assert Problem(**mended).variables == fixed
        assert Problem(**mended).subject_to[-1] == f"{', '.join(fixed)} >= 0"


def test_declared_variables_are_beyond_doubt():
    assert warnings_of(maximize="6x - x2", variables="x, x2") == []


def test_no_preset_lesson_or_case_gets_a_warning():
    formulas = tomllib.loads((CASES / "formulas.toml").read_text("utf-8"))
    optima = tomllib.loads((CASES / "optima.toml").read_text("utf-8"))
    with collected_warnings() as found:
        problems = [load(name) for name in preset_names()]
        cues = [cue for lesson in course() for step in lesson.steps for cue in (step.before, step.after)]
        problems += [read_link(cue.query, problems[0]).state.problem for cue in cues]
        problems += [Problem(maximize=case["text"]) for case in formulas["objectives"]]
        problems += [Problem(maximize="0", subject_to=case["text"]) for case in formulas["constraints"]]
        problems += [Problem(**case["problem"]) for case in optima["case"]]
    assert list(map(str, found)) == []
    assert list(filter(None, map(missing_signs, problems[: len(preset_names()) + len(cues)]))) == []


@pytest.mark.parametrize(
    ("text", "bound"),
    [
        ("min 2x + 3y s.t. x + y >= 4", "x, y >= 0"),
        ("max 3x + 2y s.t. x + y <= 4, x >= 1", "y >= 0"),
        ("max 3x + 2y s.t. x + y <= 4, y free, x >= 0", None),
        ("max 3x + 2y s.t. x - y <= 4", None),
        ("max x + y s.t. x + y <= 4", None),
        ("min x^3", "x >= 0"),
        ("max x^3", None),
        ("Maximize U = x^0.4 y^0.6 subject to 5x + 2y = 100", "x, y >= 0"),
    ],
)
def test_the_missing_signs_are_offered_only_where_they_bound_the_problem(text, bound):
    warning = missing_signs(Problem.parse(text))
    assert (warning and warning.fix.constraints[-1]) == bound
    if bound:
        assert solve(Problem.parse(text)).status == "unbounded"


def test_the_command_line_reads_standard_input_and_prints_its_warnings():
    result = CliRunner().invoke(main, ["run", "-"], input="max 6x - x2 s.t. 0 <= x <= 5")
    assert result.exit_code == 0
    assert "Warning: 'x2' was taken as a variable" in result.stderr
    result = CliRunner().invoke(main, ["run", "-"], input="min 2x + 3y s.t. x + y >= 4")
    assert "nothing says 'x, y >= 0'" in result.stderr
