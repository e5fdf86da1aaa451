import ast
import os
import sys
from pathlib import Path

import pytest

import start

pytestmark = pytest.mark.slow

posix = pytest.mark.skipif(os.name == "nt", reason="the stand-in browsers are shell scripts")


class Machine:
    """Stands in for the programs that start.py runs, and notes what it asked of them."""

    def __init__(self):
        self.installs, self.others, self.online, self.started = [], [], True, None

    def succeeds(self, command, **_):
        if command[1:3] == ["-m", "venv"]:
            start.PYTHON.parent.mkdir(exist_ok=True)
            start.PYTHON.touch()
        elif "--editable" in command:
            self.installs.append(command[-1])
            return self.online
        else:
            self.others.append(command)
        return start.PYTHON.exists()

    def hand_over(self, command):
        self.started = command
        return 0


@pytest.fixture
def machine(tmp_path, monkeypatch):
    machine = Machine()
    (tmp_path / "pyproject.toml").write_text("one")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", {})
    venv = tmp_path / ".venv"
    for name, value in {
        "ROOT": tmp_path,
        "VENV": venv,
        "PYTHON": venv / "python",
        "STAMP": venv / "stamp",
        "succeeds": machine.succeeds,
        "hand_over": machine.hand_over,
        "find_spec": lambda name: True,
        "find_browser": lambda: "/a/chromium",
    }.items():
        monkeypatch.setattr(start, name, value)
    return machine


def test_it_installs_once_and_again_only_after_a_change(machine):
    start.main([])
    start.main(["run", "waves"])
    assert machine.installs == ["."]
    assert machine.started[-3:] == ["explorer", "run", "waves"]
    (start.ROOT / "pyproject.toml").write_text("two")
    start.main([])
    assert machine.installs == [".", "."]


def test_an_install_that_broke_off_is_done_again(machine):
    machine.online = False
    with pytest.raises(SystemExit, match="install failed"):
        start.main([])
    assert machine.started is None
    machine.online = True
    start.main([])
    assert len(machine.installs) == 2


def test_the_tests_get_their_extra_and_a_browser(machine):
    for arguments in ([], ["test"], [], ["test", "-k", "waves"]):
        start.main(arguments)
    assert machine.installs == [".", ".[test]"]
    assert machine.started[2:] == ["pytest", "--numprocesses=logical", "--maxprocesses=4", "-k", "waves"]
    assert os.environ["CHROME"] == "/a/chromium"


@pytest.mark.parametrize("root", [False, True])
def test_the_tests_do_not_run_without_a_browser(machine, monkeypatch, root):
    monkeypatch.setattr(start, "find_browser", lambda: None)
    monkeypatch.setattr(start, "is_root_on_debian", lambda: root)
    with pytest.raises(SystemExit, match="No browser"):
        start.main(["test"])
    assert machine.started is None
    assert any("playwright" in command for command in machine.others)
    assert any("apt-get" in command for command in machine.others) == root


def test_a_python_without_venv_is_told_what_to_install(machine, monkeypatch):
    monkeypatch.setattr(start, "find_spec", lambda name: None)
    with pytest.raises(SystemExit, match=r"apt install python3\.\d+-venv"):
        start.main([])


def test_an_old_python_is_told_so(machine, monkeypatch):
    ast.parse(Path(start.__file__).read_text("utf-8"), feature_version=(3, 7))
    with monkeypatch.context() as patch, pytest.raises(SystemExit) as caught:
        patch.setattr(sys, "version_info", (3, 9, 2))
        start.main([])
    assert "3.11 or later, and this is 3.9" in str(caught.value)


@posix
def test_browsers_are_tried_in_order_and_must_start(tmp_path, monkeypatch):
    def program(name, status=0):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"#!/bin/sh\nexit {status}\n")
        path.chmod(0o755)
        return str(path)

    monkeypatch.setattr(os, "environ", {"PATH": str(tmp_path), "HOME": str(tmp_path)})
    monkeypatch.setattr(start, "MAC_BROWSERS", ())
    program("chromium-browser", status=1)
    assert start.find_browser() is None
    for name in (".cache/ms-playwright/chromium-1200/chrome-linux64/chrome", "google-chrome"):
        assert program(name) == start.find_browser()
    os.environ["CHROME"] = program("mine")
    assert start.find_browser() == os.environ["CHROME"]
    os.environ["CHROME"] = str(tmp_path / "gone")
    with pytest.raises(SystemExit, match="CHROME is"):
        start.get_browser()
