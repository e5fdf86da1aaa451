"""Lesson files: steps that each set the page and say a few words. docs/teaching.md has the format."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from explorer.page.link import OPTION_KEYS, PLAYER_KEYS, read_link, write_link
from explorer.page.state import PageState, View
from explorer.problem import files, presets
from explorer.problem.arguments import text
from explorer.problem.errors import ProblemError, excerpt
from explorer.problem.formats.problem_file import check_format, read_toml, respelled
from explorer.problem.model import with_values
from explorer.problem.options import GivenOptions

MOST_STEPS = 100
WORDS = ("title", "say", "ask", "answer")
VIEW_KEYS = (*PLAYER_KEYS, "section")
CUE_KEYS = ("problem", "parameters", "integer", *OPTION_KEYS, *VIEW_KEYS, "play")


@dataclass(frozen=True)
class Cue:
    """A state of the page. With a `section` in its view, it shows that part of the Race tab."""

    query: str
    view: View
    play: bool


@dataclass(frozen=True)
class Step:
    title: str
    say: str
    ask: str
    answer: str
    #: The page while the class predicts, and once the answer is shown.
    before: Cue
    after: Cue


@dataclass(frozen=True)
class Lesson:
    name: str
    title: str
    steps: tuple[Step, ...]
    #: The text of a built-in lesson's file, for a lecturer to start from.
    source: str | None = field(default=None, compare=False, repr=False)


@cache
def course() -> tuple[Lesson, ...]:
    """The built-in lessons, in the order of their files' leading numbers."""
    paths = sorted((presets.FOLDER / "lessons").glob("*.toml"))
    return tuple(replace(load_lesson(path), source=path.read_text("utf-8")) for path in paths)


def with_course(paths: Iterable[str | os.PathLike[str]]) -> list[Lesson]:
    """The lessons in these files, and after them the built-in ones."""
    return [*(load_lesson(Path(path)) for path in paths), *course()]


def load_lesson(path: Path) -> Lesson:
    return read_lesson(files.read_file(path), path.name)


def read_lesson(data: bytes, filename: str) -> Lesson:
    """The lesson in a file. Its name, for links, is the file's without a leading number."""
    place = filename
    try:
        table = read_toml(data)
        check_format(table)
        table = respelled(table, ("format", "title", "step"), "A lesson")
        listed = table.get("step")
        if not isinstance(listed, list) or not 0 < len(listed) <= MOST_STEPS:
            raise ProblemError(f"A lesson has from 1 to {MOST_STEPS} steps, each under a line [[step]].")
        stem = Path(filename).stem
        title, steps = text(table.get("title", stem), "title"), []
        problem: object = presets.DEFAULT
        for number, each in enumerate(listed, 1):
            place = f"{filename}, step {number}"
            step = {"problem": problem} | _table(each, (*WORDS, *CUE_KEYS, "then"), "A step")
            problem = step["problem"]
            steps.append(_step(step))
    except ProblemError as error:
        raise ProblemError(f"{place}: {error}") from None
    return Lesson(stem.lstrip("0123456789").lstrip("-") or stem, title, tuple(steps))


def _table(value: Any, keys: tuple[str, ...], owner: str) -> dict[str, object]:
    if not isinstance(value, Mapping):
        raise ProblemError(f"{owner} must be a table of keys and values, not {excerpt(value)}.")
    return respelled(value, keys, owner)


def _step(table: dict[str, object]) -> Step:
    title, say, ask, answer = (text(table.get(word, ""), word).strip() for word in WORDS)
    if bool(ask) != bool(answer) or ("then" in table and not ask):
        raise ProblemError("ask and answer go together, and then needs both.")
    changes = _table(table.get("then", {}), CUE_KEYS, "then")
    return Step(title, say, ask, answer, _cue(table), _cue(table | changes))


def _cue(table: dict[str, object]) -> Cue:
    given: Any = table["problem"]
    problem = presets.preset(given) if isinstance(given, str) else files.from_table(given)
    values: Any = table.get("parameters")
    if values is not None:
        problem = with_values(problem, values)
    integer = None if table.get("integer") is None else problem.replace(integer=table["integer"]).integer
    query = write_link(PageState(problem, integer, GivenOptions.of(table)))
    view = {"at": 0, "registers": 1, "gap": False} | {
        name: table[name] for name in VIEW_KEYS if name in table
    }
    state = read_link(f"{query}&{urlencode(view)}", problem).whole()
    if not isinstance(play := table.get("play", False), bool):
        raise ProblemError(f"play must be true or false, not {excerpt(play)}.")
    return Cue(query, state.view, play)
