"""Fetching the runtime, and writing the folder. The built site is tested in browser/test_site.py."""

import hashlib
import io
import json
import sys
import tarfile
import zipfile
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import pytest

from explorer import Problem, ProblemError
from explorer.compare import rate
from explorer.page.messages import Visit
from explorer.page.respond import respond
from explorer.problem.progress import unwatched
from explorer.website import build, races, runtime
from explorer.website.build import save_lecture
from explorer.website.bytecode import source_archive
from explorer.website.folder import RECORD, write_folder
from tests.page.asks import changing, request

pytestmark = pytest.mark.slow


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.is_file() and path.read_bytes()
        for path in folder.rglob("*")
    }


@pytest.fixture
def tools(tmp_path, monkeypatch):
    """A small runtime, an empty cache, and a way to say what npm and pip do."""
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w") as archive:
        for name in runtime.PARTS.values():
            archive.addfile(tarfile.TarInfo(f"package/{name}"))
    with zipfile.ZipFile(packed, "a") as wheel:  # so that one file serves as both
        wheel.writestr("numpy-2.dist-info/licenses/LICENSE.txt", "Copyright the authors")
    (source := tmp_path / "package").write_bytes(packed.getvalue())
    digest = hashlib.sha256(packed.getvalue()).hexdigest()
    monkeypatch.setattr(runtime, "PYODIDE", runtime.Package("pyodide", "1", digest))
    monkeypatch.setattr(runtime, "WHEELS", [runtime.Package("numpy", "2", digest)])
    monkeypatch.setattr(runtime, "user_cache_path", lambda *_, **__: tmp_path / "cache")
    monkeypatch.setattr(build, "ANSWER_BYTES", 1)
    monkeypatch.setattr(build, "MOST_RACES", 0)
    copy = f"import shutil; shutil.copy({str(source)!r}, 'fetched')"

    def act(code=copy):
        for name in ("_npm", "_pip"):
            monkeypatch.setattr(runtime, name, lambda package: [sys.executable, "-c", code])

    return act


def test_a_race_is_kept_for_the_next_build_of_the_same_code(tools, monkeypatch):
    home = Problem(maximize="x", subject_to="0 <= x <= 3", integer=True)
    visit = Visit(home)
    [texts] = races.run_races(home, [""], unwatched)
    served = json.loads(respond(request("race"), replace(visit, shown=respond(changing(""), visit))))
    assert json.loads(texts["race"])["chart"] == served["chart"]
    monkeypatch.setattr(races, "ProcessPoolExecutor", Mock(side_effect=LookupError))
    assert races.run_races(home, [""], unwatched) == [texts]
    with pytest.raises(LookupError):
        races.run_races(home.replace(maximize="-x"), [""], unwatched)
    monkeypatch.setattr(races, "source_archive", lambda: b"newer")
    with pytest.raises(LookupError):
        races.run_races(home, [""], unwatched)


def test_the_runtime_is_fetched_once_and_again_if_the_cache_is_damaged(tools, tmp_path):
    tools()
    first = runtime.fetch_runtime((said := []).append)
    assert said == ["Fetching pyodide 1 with npm", "Fetching numpy 2 with pip"]
    assert runtime.fetch_runtime(said.append) == first and len(said) == 2
    (tmp_path / "cache" / "numpy-2").write_bytes(b"cut short")
    assert runtime.fetch_runtime(said.append) == first and said[2:] == ["Fetching numpy 2 with pip"]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("raise SystemExit('no route')", r"(?s)Could not fetch pyodide 1 with npm\. Check the net.*no route"),
        ("open('fetched', 'w').write('other')", "wrong checksum"),
        (None, "npm was not found. Install Node.js"),
    ],
)
def test_a_failed_fetch_says_why_and_leaves_the_folder_as_it_was(tools, tmp_path, monkeypatch, code, words):
    tools(code) if code else monkeypatch.setenv("PATH", "")
    write_folder(site := tmp_path / "site", {"assets/a.js": b"a", "index.html": b"old"})
    before = contents(tmp_path)
    for folder in (site, tmp_path / "new" / "site"):
        with pytest.raises(ProblemError, match=words):
            build.build_site(folder, None, [])
    assert contents(tmp_path) == before


@pytest.mark.parametrize("name", ["index.html", ".git", RECORD])
def test_a_folder_that_it_did_not_write_is_left_alone(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(ProblemError, match="did not write it"):
        build.build_site(tmp_path, None, [])
    with pytest.raises(ProblemError, match="is not a folder"):
        build.build_site(tmp_path / name / "site", None, [])
    assert contents(tmp_path) == {name: b"mine"}


def test_a_rebuild_removes_its_own_old_files_and_no_others(tmp_path):
    write_folder(
        site := tmp_path / "site", {"assets/old.js": b"1", "assets/both.js": b"2", "index.html": b"old"}
    )
    for path in (site / "CNAME", site / "assets" / "logo.png", tmp_path / "outside"):
        path.write_text("mine")
    listed = json.loads((site / RECORD).read_text())["files"]
    (site / RECORD).write_text(json.dumps({"files": [*listed, "../outside", "assets/../CNAME"]}))
    write_folder(site, {"assets/both.js": b"2", "index.html": b"new"})
    assert contents(site).keys() == {
        RECORD,
        "CNAME",
        "index.html",
        "assets",
        "assets/logo.png",
        "assets/both.js",
    }
    assert (site / "index.html").read_text() == "new" and (tmp_path / "outside").exists()


def test_a_full_disk_leaves_the_folder_as_it_was(tmp_path, monkeypatch):
    def write(path, data, usual=Path.write_bytes):
        if data == b"large":
            raise OSError(28, "No space left on device")
        usual(path, data)

    write_folder(site := tmp_path / "site", {"index.html": b"old"})
    before = contents(tmp_path)
    monkeypatch.setattr(Path, "write_bytes", write)
    for folder in (site, tmp_path / "new" / "site"):
        with pytest.raises(ProblemError, match="No space left"):
            write_folder(folder, {"index.html": b"new", "assets/a.js": b"large"})
    assert contents(tmp_path) == before


def test_the_same_sources_give_the_same_site_which_names_nothing_of_this_machine(
    tools, tmp_path, monkeypatch
):
    tools()
    monkeypatch.setattr(rate, "_speed", lambda *_: 1e8)  # the Rate section quotes a measured speed
    for name in "ab":
        build.build_site(tmp_path / name, None, [])
    site = contents(tmp_path / "a")
    assert site == contents(tmp_path / "b")
    assert not any(str(build.FOLDER.parent).encode() in data for data in site.values() if data)


@pytest.mark.parametrize(
    ("problem", "lessons", "words"),
    [
        (Problem(maximize=lambda x: -x * x), [], "Python function"),
        (Problem(maximize="x", search={"blocks": 50_000}), [], "10,000"),
        (Problem(maximize="-x^2"), [Path("absent.toml")], "absent.toml"),
    ],
)
def test_what_a_page_cannot_show_is_refused(tools, tmp_path, problem, lessons, words):
    tools()
    with pytest.raises(ProblemError, match=words):
        build.build_site(tmp_path / "site", problem, lessons)
    with pytest.raises(ProblemError, match=words):
        save_lecture(problem, tmp_path / "site.html", lessons)
    assert not list(tmp_path.glob("site*"))


def test_where_node_cannot_compile_the_site_has_the_sources_and_the_build_says_so(tools, tmp_path, capsys):
    tools()  # whose Pyodide is empty
    build.build_site(tmp_path / "site", None, [])
    assert source_archive() in contents(tmp_path / "site").values()
    assert "starts slower" in capsys.readouterr().err
