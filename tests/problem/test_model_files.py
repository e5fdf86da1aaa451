"""LP and MPS files. Those in cases/models were written by HiGHS 1.16 and lp_solve 5.5.2.5."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import Problem, ProblemError, ProblemWarning, load, solve
from explorer.problem import limits
from explorer.problem.errors import collected_warnings
from explorer.problem.files import dumps, loads, read_problem
from explorer.problem.model import compiled
from explorer.problem.text import to_text
from tests.problem.damage import damaged

pytestmark = pytest.mark.filterwarnings("error::explorer.ProblemWarning")
FILES = sorted((Path(__file__).parents[1] / "cases" / "models").iterdir())
CPLEX = "Maximize\n obj: 3 x + 2 y\nSubject To\n c1: x + y < 4\n{}\nEnd\n"
LP_SOLVE = "max: 3x + 2y;\nc1: x + y < 4;\n{}\n"
MPS = """NAME
ROWS
 N  cost
 {}  row
COLUMNS
    x         cost      1              row       1
RHS
    rhs       row       4
{}
ENDATA
"""


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
@pytest.mark.slow
def test_a_solvers_file_has_the_optimum_that_both_solvers_report(path):
    problem = load(path)
    assert problem.variables == ("e", "drift", "crates", "flag", "debt", "rent")
    assert problem.integer == ("crates", "flag")
    assert solve(problem).value == pytest.approx(34 if "max" in path.name else -21.5)
    assert loads(dumps(problem)) == problem == Problem.parse(path.read_text())


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
@pytest.mark.slow
def test_a_file_is_read_however_it_was_saved(path, tmp_path):
    (other := tmp_path / path.name.upper()).write_bytes(
        path.read_text().replace("\n", "\r\n").encode("utf-16")
    )
    assert load(other) == load(path)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (CPLEX.format(""), 12),
        (CPLEX.format(" c2: -1 <= x - y <= 1"), 10.5),
        (CPLEX.format(" 1 >= x - y >= -1\nGeneral\n x y"), 10),
        (CPLEX.format("Bounds\n -inf <= y <= 1\n x <= 6"), 14),
        (CPLEX.format("Bounds\n y free\n x = 5"), 13),
        (CPLEX.format("Binary\n x"), 9),
        ("Minimize\n obj: -3 x + [ 2 x^2 + 2 x * y + 2 y^2 ] / 2 + 1\nSubject To\n y = 1\nEnd", 1),
        (LP_SOLVE.format(""), 12),
        (LP_SOLVE.format("y >= -2;"), 14),
        (LP_SOLVE.format("c2: y >= -2;"), 12),
        (LP_SOLVE.format("-2x >= -3;"), 9.5),
        (LP_SOLVE.format("2x + 1 <= y + 3;\nint x;"), 10),
        (LP_SOLVE.format("x <= 5;\nfree y;"), 13),
        (LP_SOLVE.format("bin x, y;"), 5),
        ("min: x + y;\nc1: x + y <= 4;\nc1: >= 3;", 3),
        (MPS.format("L", "RANGES\n    rng       row       -3"), 1),
        (MPS.format("G", "RANGES\n    rng       row       -3"), 4),
        (MPS.format("E", "RANGES\n    rng       row       -3"), 1),
        (MPS.format("E", "RANGES\n    rng       row       3"), 4),
        (MPS.format("G", "    rhs       cost      -10"), 14),
        (MPS.format("L", "BOUNDS\n LI bnd       x         2"), 2),
        (MPS.format("L", "BOUNDS\n MI bnd       x"), None),
    ],
)
def test_each_format_has_its_own_rules(text, value):
    solution = solve(read_problem(text, "model.lp"))
    assert solution.value == pytest.approx(value) if value else solution.status == "unbounded"


@pytest.mark.parametrize(
    "text",
    [
        "Maximize\n 2 x[1] + e + x[2,1]\nSubject To\n x[1] + e + x[2,1] <= 4\nEnd",
        "/* */ max: 2 x[1] + e + x[2,1];\nx[1] + e + x[2,1] <= 4;",
    ],
)
def test_names_survive(text):
    problem = read_problem(text, "model.lp")
    assert problem.variables == ("x[1]", "e", "x[2,1]")
    assert loads(dumps(problem)).f(1, 10, 100) == 112


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (CPLEX.format("SOS\n s1: S1:: x:1 y:2"), "Line 5, 'SOS': Special ordered sets"),
        (CPLEX.format("Bounds\n x <= 3\nSemi-continuous\n x"), "Semi-continuous"),
        (CPLEX.format(" c2: y = 1 -> x <= 1\nBinary\n y"), "Indicator"),
        (CPLEX.format(" c2: [ x^2 ] <= 1"), "Quadratic constraints"),
        (CPLEX.format(" 0 <= x - y <= 1\n c3: x <= y"), "Line 6, 'c3: x <= y'"),
        (CPLEX.format("General\n x, y"), "Line 6, 'x, y'"),
        (LP_SOLVE.format("sec x;"), "Semi-continuous"),
        (LP_SOLVE.format("sin x;"), "Semi-continuous"),
        (LP_SOLVE.format("sos2\ns: x:1, y:2 <= 2;"), "Special ordered sets"),
        (LP_SOLVE.format("x + y >= 1\nx <= 3;"), "Is a ; missing"),
        (MPS.format("L", "BOUNDS\n SC bnd       x         3"), "Semi-continuous"),
        (MPS.format("L", "SOS\n S1 SOS s1 1"), "Special ordered sets"),
        (MPS.format("L", "BOUNDS\n MI bnd       y"), "'y' is not among the COLUMNS"),
        (MPS.format("L", "    rhs       other     3"), "'other' is not among the ROWS"),
        (MPS.format("L", "").replace("ENDATA", ""), "cut short"),
        ("max: " + " ".join(f"+x{n}" for n in range(65)) + ";", "At most 64"),
        (" " * (limits.FILE_BYTES + 1), "too large"),
    ],
    ids=lambda value: value[-24:],
)
def test_what_cannot_be_kept_is_refused_by_name(text, says):
    with pytest.raises(ProblemError, match=re.escape(says)):
        read_problem(text, "model.lp")


@pytest.mark.parametrize(
    ("text", "says", "ends"),
    [
        (CPLEX.format("Bounds\n x <= -1"), "negative upper bound", "0 <= x <= -1"),
        (MPS.format("L", "BOUNDS\n UP bnd       x         -1"), "negative upper bound", "x <= -1"),
        ("max: a#1b;\na#1b <= 2;", "so it is called v1", "0 <= v1 <= 2"),
        (CPLEX.format("Bounds\n x <= 5\nBinary\n x"), "'x' is called binary", "y >= 0"),
        (LP_SOLVE.format("x <= 5;\nbin x;"), "'x' is called binary", "0 <= x <= 1"),
        ("3x;\nx <= 2;", "taken as one to maximise", "0 <= x <= 2"),
        ("max: 3 x y;\nx <= 2;", "taken as a sum", "0 <= x <= 2"),
    ],
)
def test_where_solvers_differ_there_is_a_warning(text, says, ends):
    with pytest.warns(ProblemWarning, match=says):
        problem = read_problem(text, "model.lp")
    assert ends in problem.subject_to


@pytest.mark.slow
def test_only_cplex_and_mps_files_load_highs():
    script = (
        "import sys, explorer\n"
        "explorer.Problem.parse('max x s.t. x <= 1'), explorer.load(sys.argv[1])\n"
        "assert not {'highspy', 'scipy'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script, FILES[0].with_name("lp_solve-max.lp")], check=True)


@pytest.mark.parametrize("pattern", ["highs*.lp", "lp_solve*.lp", "*.mps"])
@given(data=st.data())
def test_any_damaged_file_is_read_or_refused(pattern, data):
    texts = [path.read_text() for path in FILES if path.match(pattern)]
    try:
        with collected_warnings():
            problem = read_problem(data.draw(damaged(texts) | st.text(max_size=40)), pattern)
            assert loads(dumps(problem)) == problem
    except ProblemError as error:
        assert re.search(r"(?i)line \d|\^$|'.+'|empty|no variable|looks like", str(error))


@pytest.mark.parametrize(
    "text", [CPLEX.format(""), LP_SOLVE.format(""), MPS.format("L", "").replace("row", "c1 ")]
)
def test_rows_keep_their_names(text):
    assert compiled(read_problem(text, "model.lp")).constraint_names == ("c1", None)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_a_models_trees_are_those_that_its_formulas_give(path):
    direct, typed = compiled(load(path)), compiled(loads(dumps(load(path))))
    assert direct.bounds.clip == typed.bounds.clip
    assert [to_text(tree) for tree in direct.constraints] == [to_text(tree) for tree in typed.constraints]
    assert to_text(direct.objective) == to_text(typed.objective)


def test_an_accent_may_be_saved_apart_from_its_letter():
    assert read_problem("max: 2 cafe\u0301;\nc: caf\xe9 <= 4;", "model.lp").variables == ("caf\xe9",)
