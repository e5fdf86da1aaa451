import os
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from explorer import Problem, ProblemError, load
from explorer.problem import limits
from explorer.problem.files import KEYS, dumps, from_table, loads, read_toml
from explorer.problem.model import compiled

SAMPLE = Path(__file__).parents[1] / "cases" / "format-1.toml"
TEXT = SAMPLE.read_text("utf-8")
PLAIN = Problem(maximize="x + y", subject_to=["x <= 1"])


def refusal(data):
    with pytest.raises(ProblemError) as caught:
        loads(data)
    return str(caught.value)


def test_a_format_1_file_still_opens():
    assert load(SAMPLE) == Problem(
        title="Chairs × tables",
        description="A café's week.",
        maximize="5x + 8y - x²/10",
        subject_to=["x + y <= 6", "5x + 9y <= 45", "x, y >= 0"],
        integer=["y"],
        variables=["y", "x"],
        optimum={"value": 40.74375, "at": [3.75, 2.25]},
        integer_optimum=40,
        search={"blocks": 12, "stride": 2, "numbering": "paper", "start": "feasible", "fit": False}
        | {"workers": 1, "max_points": 10**6, "max_records": 1000},
    )


PIECES = [*"\\\"'\n\r\t\b\f#=“”‘’−\xa0\ufeff\0 ", "u", "imes", "eq", "rac", "ight", "True", '"""', "a b ="]
awkward = st.lists(st.sampled_from(PIECES), max_size=12).map("".join)
texts = st.text(max_size=30) | awkward
numbers = st.floats(allow_nan=False)
finite = st.floats(allow_nan=False, allow_infinity=False)
optima = st.none() | numbers | st.fixed_dictionaries({"value": numbers, "at": st.tuples(finite, finite)})
problems = st.builds(
    lambda sense, objective, **rest: Problem(**{sense: objective}, **rest),
    sense=st.sampled_from(["maximize", "minimize"]),
    objective=st.sampled_from(["u + x", r"\frac{u}{2} \times x", "√u − x²"]),
    subject_to=st.lists(st.sampled_from(["x <= 1\nu <= 2", r"x \neq u", "x ≥ 0\r\nu ≥ 0"]), max_size=3),
    integer=st.sampled_from([False, True, ["u"]]),
    variables=st.sampled_from([None, ["x", "u"]]),
    title=texts,
    description=texts,
    optimum=optima,
    integer_optimum=optima,
    vectorized=st.booleans(),
    search=st.fixed_dictionaries(
        {}, optional={"stride": st.integers(1, 10**30), "fit": st.booleans(), "start": st.just("paper")}
    ),
)


@given(problems)
@example(Problem(maximize="x", optimum=0, title="a\times b\nu"))
def test_a_problem_round_trips(problem):
    text = dumps(problem)
    assert text.startswith("format = 1\n")
    assert loads(text) == loads(text.encode()) == problem
    assert ("variables" in read_toml(text.encode())) == compiled(problem).declared


@pytest.mark.parametrize(
    "parts", [{"maximize": lambda x: x}, {"maximize": "x", "subject_to": lambda x: x < 1}]
)
def test_a_python_function_cannot_be_saved(parts):
    with pytest.raises(ProblemError, match="Python function"):
        dumps(Problem(**parts))


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_encodings_and_line_ends_change_nothing(encoding, mark, ending):
    assert loads((mark + TEXT.replace("\n", ending)).encode(encoding)) == loads(TEXT)


@pytest.mark.parametrize(
    ("page", "title", "objective"),
    [
        ("cp1252", "Größe à l’été – 5 €", "2×x² + y³"),
        ("cp1252", "Bæredygtig løsning", "x"),
        ("cp1254", "En büyük değer", "x"),
        ("cp1252", "ÄÖÜ äöüß", "x"),
        ("cp1252", "Optimização", "x·y"),
        ("cp1250", "Największa wartość", "2×x"),
        ("cp1251", "Задача о рюкзаке", "x"),
        ("cp1253", "Το πρόβλημα του σακιδίου", "x²"),
        ("cp1253", "Circle", "2πx"),
    ],
)
def test_windows_code_pages_are_told_apart(page, title, objective):
    data = f'title = "{title}"\nmaximize = "{objective}"'.encode(page)
    assert loads(data) == Problem(title=title, maximize=objective)


@pytest.mark.parametrize(
    "data",
    [
        'maximize = "x"\ntitle = "最適化問題"'.encode("cp932"),
        'maximize = "x"\ntitle = "띠좔꼍 좝옹²"'.encode("cp949"),
        'maximize = "x²"\n'.encode() + 'title = "café à côté"'.encode("cp1252"),
    ],
)
def test_an_encoding_in_doubt_is_refused_at_its_line(data):
    assert "Line 2" in refusal(data)
    assert "UTF-8" in refusal(data)


@pytest.mark.parametrize(
    "text",
    [
        'maximize = "x + y"\nsubject_to = "x <= 1"',
        'MAXIMISE = "x + y"\nSubject-To = ["x <= 1"]\nInteger = False',
        'Format = 1\nmaximise = "x + y"\n  subject to = "x <= 1"',
        'maximize = "x + y"\n"Subject to" = "x <= 1"\n[Search]',
        "maximize\xa0= “x + y”\nsubject_to = [‘x <= 1’, ]  # it’s “fine”",
        'maximize = „x + y“\nsubject_to = [\n  “x <= 1",\n]',
    ],
)
def test_spellings_of_one_file(text):
    assert loads(text) == PLAIN


def test_curly_quotes_inside_text_are_kept():
    problem = loads('title = ‘Wolfe’s “best”’\ndescription = “A “fine”, slow way”\nmaximize = "x"')
    assert (problem.title, problem.description) == ("Wolfe’s “best”", "A “fine”, slow way")


def test_keys_of_inner_tables_are_respelled_too():
    problem = loads(
        'minimise = "x"\nOptimum = {Value = −1, AT = [-1]}\n[SEARCH]\nMax Points = 9\nstart = "Paper"'
    )
    assert problem.optimum.value == -1
    assert problem.search == {"max_points": 9, "start": "paper"}


@pytest.mark.parametrize(
    "command", ["times", "frac", "le", "sqrt", "neq", "right", "tan", "beta", "theta", "upsilon", "exp", ","]
)
@pytest.mark.parametrize("quotes", ['""', "“”", ['"""', '"""']])
def test_latex_in_double_quotes_is_named(command, quotes):
    message = refusal(f'title = "a"\nmaximize = {quotes[0]}x \\{command} y{quotes[1]}')
    assert all(words in message for words in ("Line 2", f"LaTeX \\{command}", "single quotes"))


@pytest.mark.parametrize("value", [r"'x \times y'", r'"x \\times y"', r"‘x \times y’", r'"x\t*\ty" # \times'])
def test_latex_that_keeps_its_backslashes_is_read(value):
    assert loads(f"maximize = {value}").f(2, 3) == 6


def test_a_real_line_break_separates_constraints():
    problem = loads(r'maximize = "x"' + "\n" + r'subject_to = "x <= 1\ny <= 2\nnot (x < 0)"')
    assert [problem.contains(*p) for p in [(1, 2), (1, 3), (-1, 2)]] == [True, False, False]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("", "empty"),
        ('title = "a"', "no objective"),
        ('maximze = "x"', "Did you mean 'maximize'"),
        ('maximize = "x"\nconstraints = "x < 1"', "'subject_to'"),
        ('maximize = "x"\nMaximise = "y"', "same key"),
        ('maximize = "x"\nmaximize = "y"', "each key once"),
        ('maximize = "x"\nminimize = "x"', "exactly one"),
        ('maximize = "x"\nblocks = 3', "under a line [search]"),
        ('maximize = "x"\nblcks = 3', "'blocks'"),
        ('maximize = "x"\n[search]\nsubject_to = "x < 1"', "Move it above"),
        ('maximize = "x"\n[search]\nstrde = 2', "'stride'"),
        ('maximize = "x"\nsearch = 2', "table of options"),
        ('maximize = "x"\noptimum = 2,5', "2.5"),
        ('format = 2\nnovelty = 1\nmaximize = "x"', "newer"),
        ('format = true\nmaximize = "x"', "whole number"),
        ('format = nan\nmaximize = "x"', "whole number"),
        ("maximize = x + y", "in quotes"),
        ('maximize = "x"\nsubject_to = ["x < 1"', "close the bracket"),
        (b"PK\x03\x04\x14\0\0\0\xff", "not plain text"),
        (b"{\\rtf1 maximize}", "not plain text"),
        (b"\xff\xfem\0a", "damaged"),
    ],
)
def test_a_mistake_is_explained(text, says):
    assert says in refusal(text)


LARGE = {
    "bytes": ("#" * (limits.FILE_BYTES + 1), "too large"),
    "lists": ("a = " + "[" * 400_000, "nested"),
    "tables": ("a = " + "{a=" * 100_000, "nested"),
    "dotted key": ("a" + ".a" * 400_000 + " = 1", "nested"),
    "quoted dotted key": ("[a" + '."a"' * 200_000 + "]", "nested"),
    "integer": ("optimum = " + "9" * 900_000, "too large"),
    "hexadecimal": ("title = [0x" + "f" * 9_000 + "]", "too large"),
    "quotes": ("a = " + '"\\' * 400_000, "Line 1"),
    "curly quotes": ("“a” " * 100_000, "Line 1"),
}


@pytest.mark.parametrize("kind", LARGE)
@pytest.mark.slow
def test_an_outsize_file_is_refused_in_few_words(kind):
    text, says = LARGE[kind]
    message = refusal(text.encode())
    assert says in message
    assert len(message) < 400


def test_a_path_that_is_no_problem_file_is_refused(tmp_path):
    (tmp_path / "bad.toml").write_text("maximize = ")
    for path, says in [
        (tmp_path / "missing.toml", "no file"),
        (tmp_path, "directory"),
        (tmp_path / "bad.toml", "bad.toml: Line 1"),
        (tmp_path / "a\0b", "cannot be read"),
        (3, "name or a file"),
    ]:
        with pytest.raises(ProblemError, match=says):
            load(path)


@pytest.mark.skipif(os.name == "nt", reason="Windows has neither /dev/zero nor named pipes in folders")
def test_an_endless_or_silent_file_is_refused(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path, says in [("/dev/zero", "too large"), (tmp_path / "pipe", "empty")]:
        with pytest.raises(ProblemError, match=says):
            load(path)


@given(st.binary(max_size=60) | texts | awkward.map("maximize = {}".format))
def test_any_file_opens_or_is_refused(data):
    with suppress(ProblemError):
        assert isinstance(loads(data), Problem)


values = st.recursive(
    st.integers() | st.floats() | st.booleans() | st.dates() | st.sampled_from(["x", "x < 1", ""]),
    lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(["value", "at", "blocks", "x"]), inner),
    max_leaves=4,
)


@given(st.dictionaries(st.sampled_from(KEYS), values, max_size=2))
def test_any_value_is_taken_or_refused(table):
    with suppress(ProblemError):
        assert isinstance(from_table({"maximize": "x"} | table), Problem)
