"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import explorer
from explorer.page.lessons import read_lesson
from explorer.problem.files import loads

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(language):
    return [
        pytest.param(text, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, text in enumerate(
            re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
        )
    ]


@pytest.mark.parametrize("text", examples("python"))
def test_python_examples_run(text, tmp_path):
    (path := tmp_path / "example.py").write_text(text, "utf-8")
    done = subprocess.run([sys.executable, "-X", "utf8", path], capture_output=True, cwd=tmp_path)
    assert done.returncode == 0, done.stderr.decode()


@pytest.mark.parametrize("text", examples("toml"))
def test_file_examples_load(text):
    if "[[step]]" in text:
        assert read_lesson(text.encode(), "example.toml").steps
    else:
        assert explorer.search(loads(text)).best


@pytest.mark.parametrize("text", examples("sh"))
def test_command_examples_run(text, tmp_path):
    for program, *arguments in map(shlex.split, text.splitlines()):
        assert program == "wolfe-explorer"
        done = subprocess.run(
            [sys.executable, "-m", "explorer", *arguments], capture_output=True, cwd=tmp_path
        )
        assert done.returncode == 0, done.stderr.decode()


def test_the_example_notebook_runs():
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300).execute()
    shown = [str(cell.outputs[-1]) for cell in notebook.cells if cell.cell_type == "code"]
    assert "Two islands" in shown[0]
    assert "Proven optimal" in shown[2]
    assert "hill climb" in shown[-1]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", re.sub(r"`[^`]*`", "", page.read_text("utf-8")))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_api_page_has_every_public_name():
    text = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [name for name in explorer.__all__ if f"`{name}" not in text] == []
