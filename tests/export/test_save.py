import os
import subprocess
import sys
from functools import cache

import pytest

from explorer import Problem, ProblemError, load, search
from explorer.export import save as module
from explorer.export.save import KINDS, render, save
from explorer.export.table import as_csv
from explorer.problem import limits
from explorer.scene.scene import make_scene

pytestmark = pytest.mark.slow


class Cancelled(Exception):
    pass


@cache
def scene():
    return make_scene(load("waves"), blocks=3)


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.HTM", b"<!doctype"), ("a.html", b"<!doctype"), ("a.Png", b"\x89PNG"), ("a.gif", b"GIF89a")],
)
def test_the_suffix_chooses_the_kind(tmp_path, name, start):
    save(load("waves"), tmp_path / name, blocks=2)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_csv_is_free_of_the_pages_limits(tmp_path):
    problem, blocks = Problem(maximize="x", subject_to="0 <= x <= 0.01"), limits.PAGE_BLOCKS + 1
    save(problem, tmp_path / "a.csv", blocks=blocks, stride=3)
    assert (tmp_path / "a.csv").read_text() == as_csv(search(problem, blocks, stride=3))
    with pytest.raises(ProblemError, match="at most"):
        save(problem, tmp_path / "a.png", blocks=blocks)


@pytest.mark.parametrize(
    ("name", "theme", "reason"),
    [
        ("a.svg", "light", "End its name"),
        ("png", "light", "End its name"),
        ("missing/a.png", "light", "no directory"),
        ("folder.gif", "light", "is a directory"),
        ("a.gif/", "light", "is a directory"),
        ("a\0.csv", "light", "null"),
        ("a.png", "sepia", "theme"),
    ],
)
def test_a_hopeless_request_is_refused_before_the_search(tmp_path, name, theme, reason):
    (tmp_path / "folder.gif").mkdir()
    calls = []
    problem = Problem(maximize=lambda x: calls.append(x) or x, variables="x")
    calls.clear()
    with pytest.raises(ProblemError, match=reason):
        save(problem, f"{tmp_path}/{name}", theme)
    assert not calls


def test_a_read_only_directory_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: path != tmp_path)  # root may write anywhere
    with pytest.raises(ProblemError, match="directory is read-only"):
        save(load("waves"), tmp_path / "a.csv")


def test_a_failure_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(*arguments, **keywords):
        raise MemoryError

    (old := tmp_path / "a.html").write_text("old")
    monkeypatch.setattr(module, "as_page", fail)
    with pytest.raises(MemoryError):
        save(load("waves"), old, blocks=2)
    assert old.read_text() == "old"
    assert list(tmp_path.iterdir()) == [old]


@pytest.mark.parametrize("kind", KINDS)
def test_progress_rises_to_one_and_can_cancel_the_work(kind):
    shares = []
    render(scene(), kind, report=shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)
    assert len(shares) > 2

    def cancel(share):
        shares.append(share)
        if len(shares) == 2:
            raise Cancelled

    shares.clear()
    with pytest.raises(Cancelled):
        render(scene(), kind, report=cancel)


@pytest.mark.parametrize("wrong", [{"kind": "svg"}, {"theme": "sepia"}, {"stop": "3"}])
def test_render_refuses_what_it_does_not_know(wrong):
    with pytest.raises(ProblemError, match="must be"):
        render(scene(), **{"kind": "png"} | wrong)


def test_only_a_picture_loads_matplotlib_and_nothing_loads_panel_or_prints(tmp_path):
    program = """
import sys
from explorer import Problem
from explorer.export.save import save
problem = Problem(maximize="x", title="$\\\\frac$ \\u6700 \\U0001f389 \\u0378")
heavy = {"matplotlib", "matplotlib.pyplot", "panel", "bokeh", "explorer.ui"}
for name in ("a.csv", "a.html", "a.png"):
    save(problem, f"{sys.argv[1]}/{name}", blocks=2)
    print(sorted(heavy & sys.modules.keys()))
"""
    done = subprocess.run([sys.executable, "-c", program, tmp_path], capture_output=True, text=True)
    assert [line for line in done.stderr.splitlines() if "font cache" not in line] == []
    assert done.stdout.splitlines() == ["[]", "[]", "['matplotlib']"]
