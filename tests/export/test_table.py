import csv
import io
import json
import os
from decimal import Decimal

import pytest

from explorer import Problem, ProblemError, load, search
from explorer.engine.search import Search
from explorer.export.table import as_csv, as_json, as_text
from explorer.export.writing import write_file
from tests.engine.plain import stopped


def rows(run):
    return list(csv.reader(io.StringIO(as_csv(run))))


def test_csv_and_json_hold_every_record_exactly():
    run = search(load("islands"), numbering="paper")
    heading, *body = rows(run)
    document = json.loads(as_json(run))
    assert heading == ["j", "k", "block", "x", "y", "f"]
    assert [
        (int(j), int(k), int(n), (float(x), float(y)), float(f)) for j, k, n, x, y, f in body
    ] == run.records
    assert document["records"] == [r._asdict() | {"k": str(r.k), "x": list(r.x)} for r in run.records]
    assert document["best"] == document["records"][-1]
    assert document["steps"] == str(run.steps)


def test_k_survives_past_4300_digits():
    run = search(Problem(maximize="x", subject_to="400 <= x <= 400.01"), blocks=802, numbering="paper")
    document = json.loads(as_json(run))
    assert run.best.k > 10**4300
    assert document["best"]["k"].isdigit()
    assert int(Decimal(document["best"]["k"])) == int(Decimal(rows(run)[-1][1])) == run.best.k
    assert int(Decimal(document["steps"])) == run.steps
    assert "× 10⁴" in as_text(run)


def test_an_empty_run_has_a_null_best_and_a_heading():
    run = search(load("circle"))
    assert json.loads(as_json(run))["best"] is None
    assert rows(run) == [["j", "k", "block", "x", "y", "f"]]


def test_variables_do_not_take_the_names_of_other_columns():
    run = search(Problem(maximize=lambda j, k, f, block: j + k + f + block), blocks=2)
    heading = rows(run)[0]
    assert len(set(heading)) == 8
    assert rows(run)[-1][heading.index("k")] == str(run.best.k)


@pytest.mark.parametrize(
    ("constraints", "integer", "says"),
    [
        ("x > 2, x < 1", False, "contradict"),
        ("1000 <= x <= 1001", False, "Try --fit"),
        ("x^2 = 2", False, "property (A)"),
        ("0.2 <= x <= 0.8", True, "no integer point"),
        ("sqrt(-1 - x^2) > 0", False, "undefined"),
        ("400 <= x <= 500", False, "Try --fit"),
        ("x^2 < -1", False, "contradict"),
    ],
)
def test_the_text_says_why_nothing_was_met(constraints, integer, says):
    text = as_text(search(Problem(maximize="x", subject_to=constraints, integer=integer), blocks=8))
    assert "No point of S" in text
    assert "No point of S was met." not in text
    assert says in text.splitlines()[-1]


def test_the_text_shows_fractions_and_the_outcome():
    lines = as_text(search(load("rounding"))).splitlines()
    assert lines[-4].split()[2:] == ["8", "(9/4,", "15/4)", "41.25"]
    assert "reached it" in lines[-1]
    assert "the gap is 0.0217" in as_text(search(load("open-end")))  # 1/46
    assert "stated optimum, 0, is wrong" in as_text(search(Problem(minimize="x", optimum=0), blocks=2))


def test_a_long_table_is_cut_in_the_text_alone():
    run = search(load("unbounded"), blocks=100)
    assert len(as_text(run).splitlines()) < 60
    assert f"{len(run.records) - 40:,} more" in as_text(run)
    assert len(rows(run)) - 1 == len(json.loads(as_json(run))["records"]) == len(run.records)


def test_a_stopped_run_says_so():
    run = stopped(Search(load("islands"), tile=64, workers=1), 1)
    assert "Stopped in block" in as_text(run)
    assert json.loads(as_json(run))["complete"] is False


def test_a_file_is_replaced_whole(tmp_path):
    path = tmp_path / "run.csv"
    path.write_bytes(b"old and long")
    path.chmod(0o640)
    mode = path.stat().st_mode
    write_file(path, b"new")
    assert (path.read_bytes(), path.stat().st_mode, os.listdir(tmp_path)) == (b"new", mode, ["run.csv"])


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "run.csv"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ProblemError, match="No space"):
        write_file(path, b"new")
    assert (path.read_bytes(), os.listdir(tmp_path)) == (b"old", ["run.csv"])


@pytest.mark.parametrize(
    ("name", "says"), [("", "is a directory"), ("no/run.csv", "no directory"), ("a\0", "Cannot write")]
)
def test_an_impossible_path_is_refused(tmp_path, name, says):
    with pytest.raises(ProblemError, match=says):
        write_file(tmp_path / name, b"")
