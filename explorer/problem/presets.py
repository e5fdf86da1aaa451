"""The problems that come with the explorer, and `load`, which opens them or a file."""

import os
import re
from functools import cache
from pathlib import Path

from explorer.problem import files
from explorer.problem.errors import ProblemError, excerpt, suggestion
from explorer.problem.formats.problem_file import KEYS, PROBLEM_FILE, read_toml, respelled
from explorer.problem.model import Problem

_PACKAGE = Path(__file__).resolve().parents[1]
#: A wheel carries the presets inside the package; a checkout has them beside it.
FOLDER = _PACKAGE / "presets" if (_PACKAGE / "presets").is_dir() else _PACKAGE.parent / "presets"
DEFAULT = "islands"


def preset_names() -> list[str]:
    """Every problem file in the folder: those in order.txt in that order, then the rest."""
    found = {path.stem for path in FOLDER.glob("[!.]*.toml")}
    listed = [name for name in (FOLDER / "order.txt").read_text("utf-8").splitlines() if name in found]
    return listed + sorted(found.difference(listed))


def preset(name: str) -> Problem:
    """The preset called `name`. A path is refused, so a name from a link cannot open other files."""
    if found := _named(name):
        return _read(FOLDER / f"{found}.toml")
    raise ProblemError(f"There is no preset {excerpt(name)}.{_hint(name)}", "preset")


def title_of(name: str) -> str:
    """A preset's title, without the time that its formulas take to read."""
    table = respelled(read_toml((FOLDER / f"{name}.toml").read_bytes()), KEYS, PROBLEM_FILE)
    return str(table.get("title", ""))


def load(name_or_path: str | os.PathLike[str]) -> Problem:
    """The preset with this name, or the problem in this file: TOML, LP, MPS or a statement in text."""
    if not isinstance(name_or_path, str | os.PathLike):
        raise ProblemError(f"Give a preset's name or a file's path, not {excerpt(name_or_path)}.")
    path = os.fsdecode(name_or_path)
    if isinstance(name_or_path, str):
        if path in preset_names() or (_named(path) and not os.path.isfile(path)):
            return preset(path)
        if not os.path.exists(path) and not re.search(r"[/\\]", path):
            hint = f" Did you mean {path + '.toml'!r}?" if os.path.isfile(path + ".toml") else _hint(path)
            raise ProblemError(f"There is no preset or file {excerpt(path, 200)}.{hint}", "preset")
    data = files.read_file(os.path.expanduser(path) if path.startswith(("~/", "~\\")) else path)
    try:
        return files.read_problem(data, os.path.basename(path))
    except ProblemError as error:
        error.args = (f"{os.path.basename(path)}: {error}",)
        raise


def _named(name: object) -> str | None:
    if not isinstance(name, str):
        return None
    spellings = (name, re.sub(r"[ _]", "-", name.strip().lower()))
    return next((each for each in preset_names() if each in spellings), None)


def _hint(name: object) -> str:
    names = preset_names()
    near = suggestion(name.lower(), names) if isinstance(name, str) else ""
    return near or f" The presets are {', '.join(names)}."


@cache
def _read(path: Path) -> Problem:
    return files.loads(path.read_bytes())
