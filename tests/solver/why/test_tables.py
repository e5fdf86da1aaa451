"""An explanation as text, HTML, LaTeX and JSON."""

import json
import subprocess
import sys

from explorer import Problem, explain
from explorer.solver.why import tables

PROBLEM = Problem(
    maximize="30x + 20y", subject_to=["raw_stuff: 2x + y <= 100", "x + y <= 80", "x <= 40", "x, y >= 0"]
)


def test_every_format_holds_the_same_sentence():
    why, sentence = explain(PROBLEM), "one more unit of raw_stuff adds 10, from 80 to 120"
    data = json.loads(json.dumps(why.to_dict(), allow_nan=False))
    assert sentence in str(why) and sentence in why._repr_html_()
    assert sentence.replace("_", r"\_") in why.to_latex() and why.to_latex().isascii()
    assert data["description"]["tables"][0]["rows"][0] == [
        "raw_stuff: 2x + y ≤ 100",
        "binding",
        "10",
        sentence,
    ]
    assert [row["range"] for row in data["constraints"][:3]] == [[80, 120], [60, 100], [20, None]]


def test_text_stays_text():
    words = r"<img src=x> \input{y} 5% 10⁻⁷"
    description = tables.Description(words, [tables.Table("corners", "Corners", [words], [[words]])], [words])
    assert tables.html(description).count("&lt;img") == 4
    assert tables.latex(description).count(r"$<$img src=x$>$ \textbackslash{}input\{y\} 5\% 10$^{-7}$") == 4


def test_a_long_table_is_capped_and_says_so():
    why = explain(Problem(maximize="x", subject_to=[f"x <= {n}" for n in range(1, 121)]))
    assert len(why.constraints) == 120 and len(why.description().tables[0].rows) == 100
    assert "Only the first 100 of 120 constraints are listed." in str(why)


def test_three_variables_need_no_scipy():
    code = """
import sys, explorer
for f in ("x + y + z", "x y z"):
    problem = explorer.Problem(maximize=f, subject_to=["x + 2y + 3z <= 6", "x, y, z >= 0"])
    print(explorer.explain(problem).unique)
print({"scipy", "highspy"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == [
        "True",
        "True",
        "set()",
    ]
