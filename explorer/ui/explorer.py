"""`Explorer`: the whole app as one Panel object, for a notebook or a server."""

import os
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import param
from panel.viewable import Viewer

from explorer.compare.rivals import Solver
from explorer.engine.run import summary
from explorer.page.lessons import with_course
from explorer.page.link import KEYS, MOST_REGISTERS, OPTION_KEYS, SENSES
from explorer.page.messages import Shown, Visit, as_problem
from explorer.page.state import PageState, View
from explorer.problem.errors import ProblemError, excerpt, suggestion
from explorer.problem.model import Problem, with_values
from explorer.problem.options import GivenOptions, checked_count
from explorer.problem.progress import unwatched
from explorer.ui.host import Host, session_query
from explorer.ui.jobs import is_served
from explorer.ui.notebook import mime_bundle

SETTINGS = ("problem", "parameters", "integer", *OPTION_KEYS)


class Explorer(Viewer):
    """The explorer on `problem`: a `Problem`, a preset's name, a file's path, or nothing for the default.

    `parameters`, `integer`, `blocks`, `stride`, `numbering`, `start` and `fit` are as for `Problem` and
    `search`, and can be set later too. `run` is the current `Run`. `registers` is T, the points lit at once.
    `rivals` enters solvers in the race, as for `race`. `lessons` are lesson files to list before the
    built-in ones.

    Setting a parameter computes the new run at once, or raises and changes nothing. One that is None comes
    from the problem, or has its default.
    """

    problem = param.Parameter(doc="A Problem. A preset's name or a file's path is loaded.")
    integer = param.Parameter(doc="True, False, or the names of the integer variables.")
    parameters = param.Parameter(doc="The values of the problem's parameters, by name. Assign some or all.")
    blocks = param.Parameter()
    stride = param.Parameter()
    numbering = param.Parameter()
    start = param.Parameter()
    fit = param.Parameter()
    run = param.Parameter(constant=True, doc="The current Run.")

    def __init__(
        self,
        problem: Problem | str | os.PathLike[str] | None = None,
        *,
        registers: int = 1,
        rivals: Mapping[str, Solver] | None = None,
        lessons: Iterable[str | os.PathLike[str]] | str | os.PathLike[str] = (),
        **settings: Any,
    ) -> None:
        for name in settings.keys() - {*SETTINGS, "name"}:
            raise ProblemError(f"Explorer has no option {excerpt(name)}.{suggestion(name, SETTINGS)}")
        if not isinstance(rivals, Mapping | None) or not all(map(callable, (rivals or {}).values())):
            raise ProblemError('rivals must map names to functions, as in {"mine": solver}.', "rivals")
        view = {"registers": checked_count("registers", registers, MOST_REGISTERS)}
        listed = with_course([lessons] if isinstance(lessons, str | os.PathLike) else lessons)
        super().__init__(problem=as_problem(problem), **settings)
        self._settings: dict[str, object] = {}  # as they were for the run on show
        self._host = Host(Visit(self.problem, listed, rivals=dict(rivals or {})), False, self._follow)
        self._compute(view)
        if is_served():
            self._follow_address(problem is None and not settings)

    @param.depends(*SETTINGS, watch=True)
    def _compute(self, view: View | None = None) -> None:
        current = {name: getattr(self, name) for name in SETTINGS}
        if self._settings and all(current[name] is value for name, value in self._settings.items()):
            return
        try:
            problem = as_problem(self.problem)
            # A new problem brings its own values, unless others come with it.
            if self.parameters and self.parameters is not self._settings.get("parameters"):
                if not isinstance(self.parameters, Mapping):
                    raise ProblemError('parameters must map names to numbers, as in {"p": 2}.', "parameters")
                given = self.parameters.items()
                changed = {name: value for name, value in given if value != problem.parameters.get(name)}
                problem = with_values(problem, changed) if changed else problem
            state = PageState(problem, self.integer, GivenOptions.of(current), view=view or {})
            shown = self._host.visit.show(state, unwatched)
        except BaseException:
            self.param.update(**self._settings)
            raise
        self._host.show(shown)

    def _follow(self, shown: Shown) -> None:
        state = shown.state.without_choice()
        self._settings = {"problem": state.problem, "integer": state.integer, **vars(state.options)}
        self._settings["parameters"] = dict(state.problem.parameters)
        with param.edit_constant(self):
            self.param.update(**self._settings, run=shown.scene.run)

    def _follow_address(self, is_plain: bool) -> None:
        """Open the visitor's link if it names a problem or a lesson, or if the explorer was given nothing.

        Keys that a link does not have belong to the app around the explorer.
        """
        query = session_query(KEYS)
        follows = query and (is_plain or session_query(["preset", *SENSES, "lesson"]))
        if follows and not self._host.open_quickly(query):
            self._host.component.shown = ""  # the page then asks for it

    def __panel__(self) -> Any:
        shown = self._host.visit.current
        if not is_served() and not shown.scene.concluded:  # a saved copy could not ask for it
            shown.scene.conclude()
            self._host.show(shown)
        return self._host.component

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        usual = partial(super()._repr_mimebundle_, include, exclude)
        return mime_bundle(self._host.visit.current.scene, usual)

    def __repr__(self) -> str:
        return f"<Explorer: {summary(self.run)}>"
