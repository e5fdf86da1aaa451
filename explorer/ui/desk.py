"""Answers the page's requests: another state, a file to open or to export, the Race tab."""

import base64
import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from importlib import import_module
from typing import Any

import panel as pn

from explorer.engine.progress import Report
from explorer.export.save import render
from explorer.problem import files, limits
from explorer.problem.errors import ProblemError
from explorer.problem.model import Problem
from explorer.scene.palette import THEMES
from explorer.ui.jobs import Job, describe
from explorer.ui.lessons import Lesson, read_lesson
from explorer.ui.link import MOST_REGISTERS, Link, read_link, write_link
from explorer.ui.page import Page
from explorer.ui.setup import Setup, Staged, needs_fit, preset_titles, stage
from explorer.ui.store import Store


class Desk:
    """Requests carry an `id`, which their answer repeats, so the page can tell a stale one."""

    def __init__(self, store: Store, home: Problem, rivals: Mapping[str, Any]) -> None:
        self._store, self._home, self._rivals = store, home, rivals
        self._race_holder = pn.Column(sizing_mode="stretch_width", margin=0)
        self._race: Any = None
        self._race_state: dict[str, Any] = {}
        self._answering: dict[str, Any] | None = None
        self.page = Page(race=self._race_holder, sizing_mode="stretch_width", margin=0)
        self._jobs = {
            name: Job(partial(self._progress, name)) for name in ("scene", "export", "lesson", "race")
        }
        self.page.on_msg(self._receive)
        store.param.watch(self._show, "run", onlychanged=False)

    def greet(self, link: Link, lessons: Sequence[Lesson], served: bool, **more: Any) -> None:
        home = Setup(self._home)
        opening = {
            "served": served,
            "presets": preset_titles(),
            "home": None if home.preset else {"title": self._home.title, "query": write_link(home)},
            "lessons": [asdict(lesson) for lesson in lessons],
            "limits": {"blocks": limits.PAGE_BLOCKS, "registers": MOST_REGISTERS, "bytes": limits.FILE_BYTES},
            "view": link.view,
            "faults": list(map(str, link.faults)),
            "draft": link.draft,
        }
        self.page.opening = json.dumps(opening | more)

    def close(self) -> None:
        for job in self._jobs.values():
            job.cancel()
        if self._race:
            self._race.close()

    def _receive(self, event: Any) -> None:
        message = dict(event.data)
        handlers: dict[str, Callable[..., None]] = {
            "open": self._open,
            "upload": self._upload,
            "lesson": self._lesson,
            "export": self._export,
            "race": self._visit_race,
            "cancel": lambda job: self._jobs[job].cancel(),
            "leave": self.close,
        }
        handlers[message.pop("kind")](**message)

    def _progress(self, job: str, share: float | None) -> None:
        if share is not None:
            self.page.tell("progress", job=job, share=share)

    def _start(self, job: str, id: str, work: Callable[[Report], Any], done: Callable[[Any], None]) -> None:
        """A refusal goes back with the field at fault."""

        def attempt(report: Report) -> Any:
            try:
                return work(report)
            except ProblemError as error:
                return error

        def refuse(message: str, field: str | None = None) -> None:
            self.page.tell("refused", job=job, id=id, message=message, field=field)

        def finish(result: Any) -> None:
            if isinstance(result, ProblemError):
                refuse(describe(result), result.field)
            else:
                done(result)

        self._jobs[job].start(attempt, finish, refuse)

    def _open(self, id: str, query: str, edited: bool = False, salvage: bool = False) -> None:
        def work(report: Report) -> tuple[Setup, Staged, dict[str, Any]]:
            link = read_link(query, self._home, salvage)
            if edited:
                link = _after_edit(link, self._store._setup)
            if link.faults and not salvage:
                raise link.faults[0]
            fitted = edited and "fit" not in link.setup.options and needs_fit(link.setup.problem)
            setup = replace(link.setup, options={**link.setup.options, "fit": True}) if fitted else link.setup
            setup, staged = (
                stage_or_fall_back(link, self._home, report) if salvage else (setup, stage(setup, report))
            )
            return setup, staged, {"fitted": fitted, "view": link.view, "faults": list(map(str, link.faults))}

        self._start("scene", id, work, partial(self._answer, id))

    def _upload(self, id: str, name: str, data: str) -> None:
        def work(report: Report) -> tuple[Setup, Staged, dict[str, Any]]:
            setup = Setup(files.loads(base64.b64decode(data)))
            return setup, stage(setup, report), {}

        self._start("scene", id, work, partial(self._answer, id))

    def _answer(self, id: str, result: tuple[Setup, Staged, dict[str, Any]]) -> None:
        self._answering = {"id": id, **result[2]}
        self._store._adopt(*result[:2])

    def _show(self, event: Any = None) -> None:
        setup, staged, answering, self._answering = (
            self._store._setup,
            self._store._staged,
            self._answering,
            None,
        )
        assert setup and staged
        if answering is None:  # set from Python, which outranks whatever the page has asked for
            self._jobs["scene"].cancel()
        run = staged.scene.run
        problem = run.problem
        state = {
            **(answering or {}),
            "query": write_link(setup),
            "preset": setup.preset,
            "options": {name: str(value) for name, value in asdict(run.options).items()},
            "ownOptions": sorted(setup.problem.search),
            "typed": problem._code.typed,
            "text": {
                "sense": "maximize" if problem._sign > 0 else "minimize",
                "objective": problem._objective if isinstance(problem._objective, str) else "",
                "constraints": "\n".join(each for each in problem.subject_to if isinstance(each, str)),
                "variables": ", ".join(problem.variables) * problem._declared,
            },
            "backdrop": staged.backdrop_id,
        }
        self.page.param.update(backdrop=staged.backdrop, shown=f"[{json.dumps(state)},{staged.text}]")
        self._update_race()

    def _lesson(self, id: str, name: str, data: str) -> None:
        self._start(
            "lesson",
            id,
            lambda report: read_lesson(base64.b64decode(data), name),
            lambda lesson: self.page.tell("done", job="lesson", id=id, text=json.dumps(asdict(lesson))),
        )

    def _export(self, id: str, format: str, theme: str, stop: int) -> None:
        setup, staged = self._store._setup, self._store._staged
        assert setup and staged and theme in THEMES

        def work(report: Report) -> bytes:
            if format == "toml":
                return files.dumps(
                    setup.posed.replace(search={**setup.problem.search, **setup.options})
                ).encode()
            return render(staged.scene, format, theme, stop, report)

        stem = setup.preset or re.sub(r"\W+", "-", setup.problem.title.lower()).strip("-")[:60] or "problem"
        tell = partial(self.page.tell, "done", job="export", id=id, name=f"{stem}.{format}")
        self._start("export", id, work, lambda data: tell(data=base64.b64encode(data).decode()))

    def _visit_race(self, **state: Any) -> None:
        """The tab is built on its first visit, and its modules, with SciPy, load off the event loop."""
        self._race_state = state
        if self._race:
            self._update_race()
        elif state["active"]:
            self._start("race", "", lambda report: import_module("explorer.ui.race.view"), self._build_race)

    def _build_race(self, module: Any) -> None:
        self._race = module.RaceView(rivals=dict(self._rivals), active=False)
        self._race.param.watch(self._race_section_changed, "section")
        self._update_race()
        self._race_holder.objects = [self._race]

    def _race_section_changed(self, event: Any) -> None:
        if event.new != self._race_state["section"]:
            self._race_state["section"] = event.new
            self.page.tell("section", section=event.new)

    def _update_race(self) -> None:
        if self._race and (run := self._store.run):
            self._race.param.update(problem=run.problem, options=run.options, **self._race_state)


def _after_edit(link: Link, before: Setup | None) -> Link:
    """Drop the choices that suited the old variables only."""
    setup = link.setup
    if before and len(before.problem.variables) != len(setup.problem.variables):
        setup = replace(setup, options={name: v for name, v in setup.options.items() if name != "blocks"})
    if any(fault.field == "integer" for fault in link.faults):
        setup = replace(setup, integer=True)
    return replace(link, setup=setup, faults=[fault for fault in link.faults if fault.field != "integer"])


def stage_or_fall_back(link: Link, home: Problem, report: Report) -> tuple[Setup, Staged]:
    """Stage a link. While it is refused, note why and give up the option at fault, or at last the problem."""
    setup = link.setup
    while True:
        try:
            return setup, stage(setup, report)
        except ProblemError as error:
            if setup == Setup(home):
                raise
            link.faults.append(error)
            kept = {name: value for name, value in setup.options.items() if name != error.field}
            setup = replace(setup, options=kept) if kept != setup.options else Setup(home)
