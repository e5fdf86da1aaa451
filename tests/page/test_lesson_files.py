import codecs
import re
from pathlib import Path

import pytest

import explorer
from explorer import ProblemError
from explorer.page.lessons import MOST_STEPS, load_lesson, read_lesson
from explorer.page.link import read_link
from explorer.problem import presets

SAMPLE = Path(__file__).parents[1] / "cases" / "lesson-format-1.toml"
HOME = presets.preset(presets.DEFAULT)


def test_a_format_1_lesson_keeps_its_meaning():
    lesson = load_lesson(SAMPLE)
    assert (lesson.name, lesson.title) == ("lesson-format-1", "Every key")
    bare, full, carried, typed = lesson.steps
    start = {"at": "0", "registers": 1, "gap": False}
    assert bare.before == bare.after
    assert (bare.before.query, bare.before.view, bare.before.play) == ("preset=islands", start, False)

    assert (full.title, full.ask, full.answer) == ("A preset", "What next?", "This.")
    assert full.say == "Is f(P_k) ≥ f(x_j)?\n\nA second paragraph."
    options = "blocks=6&stride=3&numbering=paper&start=paper&fit=1"
    assert full.before.query == f"preset=rounding&integer=y&{options}"
    assert full.after.query == f"preset=rounding&integer=1&{options}"
    assert (full.before.view, full.before.play) == (
        {"at": "block2", "registers": 4, "gap": True},
        True,
    )
    assert (full.after.view, full.after.play) == ({"at": "x3", "registers": 4, "gap": True}, False)

    assert carried.before.query == "preset=rounding"  # the problem carries over, and nothing else
    assert carried.before.view == start | {"at": "17"}
    assert carried.after.view == start | {"at": "17", "section": "race"}
    bowl = explorer.Problem(minimize="(x - 1)^2", subject_to=["0 <= x <= 2"], title="A bowl")
    assert (read_link(typed.before.query, HOME).state.searched, typed.before.view["at"]) == (
        bowl,
        "end",
    )


SAVED = {
    "BOM": lambda text: codecs.BOM_UTF8 + text.encode(),
    "UTF-16 LE": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
    "UTF-16 BE": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "capitals": lambda text: re.sub(
        r"\w+(?= = |\]\]|\.problem|\]\ntitle)", lambda key: key[0].upper(), text
    ).encode(),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_a_lesson_reads_the_same_however_it_was_saved(save):
    assert read_lesson(save(SAMPLE.read_text(encoding="utf-8")), SAMPLE.name) == load_lesson(SAMPLE)


@pytest.mark.parametrize(
    ("filename", "name"), [("3-week.toml", "week"), ("week.txt", "week"), ("12.toml", "12")]
)
def test_a_lesson_is_named_after_its_file(filename, name):
    assert read_lesson(b"[[step]]", filename).name == name


@pytest.mark.parametrize(
    ("lines", "complaint"),
    [
        ('anser = "Yes"', "Did you mean 'answer'"),
        ('say = "a"\nSay = "b"', "same key"),
        ("say = 3", "say must be"),
        ('ask = "Why?"', "ask and answer go together"),
        ('answer = "Yes"', "ask and answer go together"),
        ("then = { at = 3 }", "then needs both"),
        ('ask = "a"\nanswer = "b"\nthen = "end"', "then must be a table"),
        ('ask = "a"\nanswer = "b"\nthen = { strid = 2 }', "Did you mean 'stride'"),
        ('ask = "a"\nanswer = "b"\nthen = { at = "later" }', "at must be"),
        ("at = -1", "at must be"),
        ("blocks = 0", "blocks must be"),
        ("blocks = 50000", "blocks can be at most 10,000"),
        ("stride = 1.5", "stride must be"),
        ('numbering = "roman"', "numbering must be"),
        ("registers = 257", "registers can be at most 256"),
        ('gap = "wide"', "gap must be"),
        ('play = "yes"', "play must be"),
        ('section = "moral"', "section must be"),
        ('integer = ["w"]', "'w'"),
        ('problem = "ilands"', "islands"),
        ("problem = 3", "must be a table"),
        ('problem = { maximize = "x", subjet_to = "x < 1" }', "subject_to"),
        ('problem = { format = 2, maximize = "x" }', "newer"),
    ],
)
def test_a_bad_step_is_refused_with_its_file_and_number(lines, complaint):
    with pytest.raises(ProblemError, match=rf"^mine\.toml, step 2: .*{complaint}"):
        read_lesson(f'[[step]]\nsay = "Fine."\n[[step]]\n{lines}\n'.encode(), "mine.toml")


def test_a_lesson_cannot_make_the_server_read_a_file(tmp_path):
    path = tmp_path / "real.toml"
    path.write_text('maximize = "x"')
    assert explorer.load(path).variables == ("x",)
    for name in (path, path.with_suffix(""), "../presets/waves"):
        with pytest.raises(ProblemError, match=r"^mine\.toml, step 1: .*preset"):
            read_lesson(f"[[step]]\nproblem = '{name}'".encode(), "mine.toml")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("format = 2\nslides = 3\n[[step]]", "newer"),
        ('titel = "a"\n[[step]]', "Did you mean 'title'"),
        ("", r"\[\[step\]\]"),
        ('[step]\nsay = "a"', r"\[\[step\]\]"),
        pytest.param("[[step]]\n" * (MOST_STEPS + 1), f"1 to {MOST_STEPS} steps", id="too long"),
        ('[[step]]\nsay = "unclosed\n', "(?i:line) 2"),
    ],
)
def test_a_bad_lesson_is_refused_with_its_file(text, complaint):
    with pytest.raises(ProblemError, match=rf"^mine\.toml: .*{complaint}"):
        read_lesson(text.encode(), "mine.toml")
