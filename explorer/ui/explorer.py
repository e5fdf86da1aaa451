"""`Explorer`: the whole app as one Panel object, for a notebook or a server."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import panel as pn
from panel.viewable import Viewer

from explorer.problem.errors import ProblemError, excerpt, suggestion
from explorer.problem.model import Problem
from explorer.problem.options import checked_count
from explorer.ui.desk import Desk, stage_or_fall_back
from explorer.ui.jobs import Cancelled
from explorer.ui.lessons import Lesson, course, load_lesson
from explorer.ui.link import MOST_REGISTERS, Link, read_link
from explorer.ui.setup import Setup
from explorer.ui.store import SETTINGS, Store, as_problem

TITLE = "Wolfe's Universal Algorithm"
#: A new visitor's scene may hold up the server for this long. A slower one follows the page, from a thread.
FIRST_SCENE_SECONDS = 0.3
LONGEST_QUICK_LINK = 2_000  # characters; a longer one is read on a thread too


class Explorer(Store, Viewer):
    """The explorer on `problem`: a `Problem`, a preset's name, a file's path, or nothing for the default.

    `integer`, `blocks`, `stride`, `numbering`, `start` and `fit` are as for `Problem` and `search`, and
    can be set later too. `run` is the current `Run`. `registers` is T, the points lit at once. `rivals`
    enters solvers in the race, as for `race`. `lessons` are lesson files to list before the built-in ones.
    """

    def __init__(
        self,
        problem: Problem | str | os.PathLike[str] | None = None,
        *,
        registers: int = 1,
        rivals: Mapping[str, Callable[..., Any]] | None = None,
        lessons: Iterable[str | os.PathLike[str]] | str | os.PathLike[str] = (),
        **settings: Any,
    ) -> None:
        for name in settings.keys() - {*SETTINGS, "name"}:
            raise ProblemError(f"Explorer has no option {excerpt(name)}.{suggestion(name, SETTINGS)}")
        if not isinstance(rivals, Mapping | None) or not all(map(callable, (rivals or {}).values())):
            raise ProblemError('rivals must map names to functions, as in {"mine": solver}.', "rivals")
        view = {"registers": checked_count("registers", registers, MOST_REGISTERS)}
        paths = [lessons] if isinstance(lessons, str | os.PathLike) else lessons
        listed = [*(load_lesson(Path(path)) for path in paths), *course()]
        super().__init__(problem=as_problem(problem), **settings)
        self._desk = Desk(self, self.problem, rivals or {})
        self._compute()
        self._desk.greet(Link(Setup(self.problem), view), listed, served=False)

    def __panel__(self) -> Any:
        return self._desk.page

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        _load_into_notebook()
        return super()._repr_mimebundle_(include, exclude)

    def __repr__(self) -> str:
        return f"<Explorer: {self.run._summary()}>"


def _load_into_notebook() -> None:
    """Put Panel's JavaScript in the cell's own output, unless the user has seen to that.

    It is inline so as to work offline. Running a cell again clears its output, so the cell that carried
    it, and any other, must carry it again for the notebook to work after a reload.
    """
    global _loaded_by_us
    if "IPython" in sys.modules and (_loaded_by_us or not pn.extension._loaded):
        pn.extension(inline=True)
        _loaded_by_us = True


_loaded_by_us = False


def visit(home: Problem, lessons: Iterable[Lesson] = ()) -> Any:
    """The page for the visitor whose session is being made, set by their address."""
    arguments = pn.state.session_args
    query = urlencode([(key, value) for key, values in arguments.items() for value in values])
    listed = [*lessons, *course()]
    desk = Desk(store := Store(), home, {})
    pn.state.on_session_destroyed(lambda context: desk.close())
    if len(query) <= LONGEST_QUICK_LINK:
        link = _with_lesson(read_link(query, home), listed, home)
        deadline = time.monotonic() + FIRST_SCENE_SECONDS

        def hurry(share: float) -> None:
            if time.monotonic() > deadline:
                raise Cancelled

        with suppress(Cancelled):
            store._adopt(*stage_or_fall_back(link, home, hurry))
            desk.greet(link, listed, served=True)
            return desk.page
    desk.greet(Link(Setup(home)), listed, served=True, deferred=True)
    return desk.page


def _with_lesson(link: Link, lessons: list[Lesson], home: Problem) -> Link:
    """A link to a lesson's step that names no problem gets the step's own."""
    lesson = next((each for each in lessons if each.name == link.view.get("lesson")), None)
    if lesson and not link.explicit and (number := link.view.get("step", 1)) <= len(lesson.steps):
        step = lesson.steps[number - 1]
        link.setup = read_link((step.after if link.view.get("answer") else step.before).query, home).setup
    return link
