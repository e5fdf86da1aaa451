"""The project as a user installs it, away from the checkout. It borrows this environment's dependencies."""

import shutil
import site
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect

from explorer import load, search
from tests.browser.harness import ROOT, explorer_serve, running

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
HERE_ONLY = ["--no-deps", "--no-index", "--no-build-isolation"]


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    folder = tmp_path_factory.mktemp("repository")
    for name in ("explorer", "presets", "notices"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    git = [
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "-c",
        "commit.gpgsign=false",
    ]
    for command in (["init", "--quiet"], ["add", "."], ["commit", "--quiet", "--message", "All"]):
        subprocess.run([*git, *command], cwd=folder, check=True)
    return folder


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_command_opens_the_app(window, repository, tmp_path, source):
    requirement = f"git+{repository.as_uri()}"
    if source == "wheel":
        subprocess.run([*PIP, "wheel", *HERE_ONLY, "--wheel-dir", tmp_path, repository], check=True)
        [requirement] = tmp_path.glob("*.whl")
        tops = {name.split("/")[0] for name in zipfile.ZipFile(requirement).namelist()}
        assert {top for top in tops if not top.endswith(".dist-info")} == {"explorer"}

    home = tmp_path / "environment"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", home], check=True)
    paths = sysconfig.get_paths("venv", vars={"base": str(home), "platbase": str(home)})
    # A folder named in a .pth file has its own .pth files ignored, so the editable checkout stays unseen.
    Path(paths["purelib"], "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    python = shutil.which("python", path=paths["scripts"])
    subprocess.run(
        [python, *PIP[1:], "install", *HERE_ONLY, "--ignore-installed", requirement], check=True, cwd=tmp_path
    )
    found = subprocess.check_output([python, "-c", "import explorer; print(explorer.__file__)"], cwd=tmp_path)
    assert Path(found.decode().strip()).is_relative_to(home)

    command = shutil.which("wolfe-explorer", path=paths["scripts"])
    with running(command, "--port", "{port}", "--no-browser", cwd=tmp_path) as server:
        page = window(reduced_motion="reduce").open(f"{server.url}?preset=torus")
        page.expect_run(search(load("torus")))
        page.scope.get_by_role("tab", name="Lessons").click()
        expect(page.button("Show answer")).to_be_visible()
        page.page.goto("about:blank")


def test_it_listens_on_loopback_only_and_names_a_busy_port():
    with explorer_serve() as server:
        processes = [process := psutil.Process(server.process.pid), *process.children(recursive=True)]
        sockets = [each for process in processes for each in process.net_connections("inet")]
        assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}
        command = [sys.executable, "-m", "explorer", "--port", str(server.port), "--no-browser"]
        second = subprocess.run(command, capture_output=True, text=True, timeout=120, cwd=ROOT)
    assert second.returncode
    assert f"Port {server.port} is already in use" in second.stderr
    assert "Traceback" not in second.stderr


def test_the_app_opens_on_a_problem_file(window, tmp_path):
    (path := tmp_path / "mine.toml").write_text('title = "Mine"\nminimise = "(x - 1/3)^2"\ninteger = false')
    with explorer_serve(path) as server:
        page = window(reduced_motion="reduce").open(server.url)
        page.expect_run(search(load(path)))
        expect(page.find(".picker option:checked")).to_have_text("Mine")
        page.page.goto("about:blank")
