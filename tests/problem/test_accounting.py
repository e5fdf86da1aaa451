"""Every word of a statement is part of the problem, known decoration, or quoted as left out."""

import re
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import Problem, ProblemError, ProblemWarning, load, solve
from explorer.cli import main
from explorer.problem.errors import collected_warnings
from explorer.problem.files import dumps, loads
from explorer.problem.model import compiled
from explorer.problem.reading.layout.rules import RULES, SUSPECTS, matches
from explorer.problem.reading.scan.scanner import scan
from explorer.problem.reading.source import Source
from explorer.problem.reading.words.roles import Words
from tests.problem.test_statements import CASES

SHARED = tomllib.loads((Path(__file__).parents[1] / "cases" / "statements.toml").read_text("utf-8"))
#: A comment, a preamble, the title of the objective and the meaning of a name may hold any words.
ANY_WORDS = re.compile(
    r"[#%]|documentclass|Parameters:|number of|is the price|(?:profit|cost|max|Max|area) ="
)
PLAIN = [text for head, text in CASES if not ANY_WORDS.search(text)]


@pytest.mark.parametrize("case", SHARED["read"], ids=lambda case: case["text"][:20])
def test_a_pasted_problem_is_read(case, tmp_path):
    (path := tmp_path / case.get("name", "problem.txt")).write_text(case["text"], "utf-8")
    with collected_warnings() as found:
        problem = load(path)
    assert all("both the maximum and the minimum" in str(warning) for warning in found)
    assert list(problem.variables) == case["variables"]
    assert solve(problem).value == pytest.approx(case["value"])
    assert loads(dumps(problem)) == problem


@pytest.mark.parametrize("case", SHARED["safe"], ids=lambda case: case["word"])
def test_a_doubt_is_quoted_and_outlasts_a_saved_file(case):
    with collected_warnings():
        problem = Problem.parse(case["text"])
        for copy in (problem, problem.replace(integer=True), loads(dumps(problem))):
            [warning] = compiled(copy).warnings
            assert re.search(rf"'[^']*\b{case['word']}\b[^']*'", str(warning))
            assert case["word"] in warning.caveat


@pytest.mark.slow
@pytest.mark.parametrize("case", SHARED["unsigned"], ids=lambda case: case["text"][:20])
def test_solve_gives_the_optimum_with_positive_values_too(case):
    output = CliRunner().invoke(main, ["solve", "-"], input=case["text"]).stdout
    value = re.search(rf"With {', '.join(case['variables'])} ≥ 0, the .*? is ([\d.]*\d)", output)[1]
    assert float(value) == pytest.approx(case["value"], rel=1e-5)


@settings(max_examples=300)
@given(
    st.sampled_from(PLAIN),
    st.sampled_from(["wibble zork", "frobnicated", "for wibbly values", "Zorblax", "near the gizmo", "zog"]),
    st.data(),
)
def test_an_unknown_phrase_is_never_dropped_in_silence(text, phrase, data):
    place = data.draw(st.sampled_from([0, len(text), *(gap.start() for gap in re.finditer(r"\s", text))]))
    try:
        with collected_warnings() as found:
            problem = Problem.parse(f"{text[:place]} {phrase} {text[place:]}".strip())
    except ProblemError:
        return
    is_warned = any("both the maximum" not in str(warning) for warning in found)
    is_in_a_name = any(phrase.split()[-1] in (name or "") for name in compiled(problem).constraint_names)
    assert is_warned or is_in_a_name


@pytest.mark.parametrize(
    "marked",
    [
        "max x + y s.t. x + y <= 4 (labour «not both»)",
        "max x + y s.t. x + y <= 4 (labour «for wibbly x»)",
        "max x + y s.t. x + y <= 4 («on the blue region»)",
        "max x + y s.t. x + y <= 4 («only on Mondays»)",
        "max x + y\nSubject «zorp» to:\nx + y <= 4",
        r"\max x + y \\ «zorp» & x + y \le 4",
        "max ax\nprice a = 3\n«zorp» b = 2\nx <= b",
        "max ax\na = 3 «zorp»\nx <= 3 wood",
        "Minimize cost «zorp» = 2x + y s.t. x, y >= 1",
        "max px s.t. x <= 4\np = 2 is the price of x «zorp»",
        "max x s.t. x <= 4, where x is the amount of food «quietly frobnicated»",
    ],
)
def test_words_that_are_plainly_no_name_or_legend_are_quoted(marked):
    with pytest.warns(ProblemWarning, match=re.search("«(.*)»", marked)[1]):
        Problem.parse(re.sub("[«»]", "", marked))


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.example)
def test_each_rule_of_layout_takes_its_example(rule):
    text, is_whole = rule.example.replace("«", "").replace("»", ""), rule.scope != "in a field"
    words = Words(scan(Source(text, "constraints", is_whole)), ["english"])
    tokens = words.classified(words.calculated)
    start, end = next((a, b) for a, b, each in matches(tokens, words.calculated) if each is rule)
    assert text[tokens[start].place : tokens[end - 1].end] == re.search("«(.*)»", rule.example)[1]


@pytest.mark.parametrize("rule", SUSPECTS, ids=lambda rule: rule.example)
def test_each_suspect_is_warned_of_and_deleted_in_its_example(rule):
    text, meant = re.sub("[«»]", "", rule.example), " ".join(re.sub("«.*»", "", rule.example).split())
    fields = {"maximize": "x + y", "subject_to": text} if "<=" in text else {"maximize": text}
    with pytest.warns(ProblemWarning, match="unit or a label") as found:
        Problem(**fields)
    assert meant in (found[0].message.fix.objective, *found[0].message.fix.constraints)


@pytest.mark.parametrize(
    ("rows", "names"),
    [
        ("labour: x + y <= 4\nRaw material: x <= 3", ["labour", "Raw material"]),
        ("x + y <= 4 (labour hours)\nx <= 3  # wood", ["labour hours", "wood"]),
        ("(c1) x + y <= 4\nx <= 3 R2", ["c1", "R2"]),
        ("(i) x + y <= 4\n2) x <= 3", [None, None]),
        ("Constraints: x + y <= 4\nNon-negativity: x, y >= 0", [None, None]),
        ("x + y <= 4 kg of wood\nx <= 3 hours", ["wood", None]),
        (
            "x + y <= 4 (time in shop, 2nd floor)\nwhole milk: x <= 3",
            ["time in shop 2nd floor", "whole milk"],
        ),
    ],
)
def test_a_constraint_keeps_its_name(rows, names):
    problem = Problem.parse(f"max x + y\n{rows}")
    assert problem.variables == ("x", "y")
    assert list(compiled(loads(dumps(problem))).constraint_names) == names


def test_a_label_in_a_field_is_no_variable():
    problem = Problem(maximize="s + t", subject_to=["(i) s + t <= 6", "(c2) -s + t <= 2", "s <= 4 R3"])
    assert (problem.variables, compiled(problem).constraint_names) == (("s", "t"), (None, "c2", "R3"))


def test_a_quotation_is_kept_as_it_was_typed():
    with collected_warnings():
        problem = Problem.parse("max x s.t. x <= 4\nEach tile covers ½ m² or 5%")
        copy = loads(dumps(loads(dumps(problem))))
    assert compiled(copy).reading.left_out == compiled(problem).reading.left_out
    assert "½ m² or 5%" in compiled(copy).warnings[0].caveat
