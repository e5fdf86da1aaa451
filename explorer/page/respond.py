"""`respond`: the answer to any request of a page, as a plain function. A host only carries the messages."""

import base64
import json
from dataclasses import dataclass, replace

from explorer.page import dragging, upload, what_if  # noqa: F401  (importing a request makes its kind known)
from explorer.page.editing import edited
from explorer.page.lessons import read_lesson
from explorer.page.link import read_link
from explorer.page.messages import Answer, Content, Refusal, Request, Shown, Visit, describe
from explorer.page.remedy import ending_with_remedy
from explorer.page.state import PageState
from explorer.player.payload import as_json
from explorer.problem import files
from explorer.problem.errors import ProblemError, TooManyBlocks, collected_warnings
from explorer.problem.progress import Report, unwatched
from explorer.scene.cover import find_cover

LEAST_GROWTH = 1.2  # of the blocks, for which it is worth keeping going


def respond(request: Request, visit: Visit | None = None, report: Report = unwatched) -> Answer:
    """`report` gets the share of the work done every so often, and may raise to stop it."""
    try:
        with collected_warnings():  # they go to the page, in `Shown`
            return request.answer(visit or Visit(), report)
    except ProblemError as error:
        return Refusal(describe(error), error.field)


@dataclass(frozen=True)
class OpenLink(Request, kind="link", job="scene"):
    """While the search is refused, it notes why and gives up the option at fault, or at last the problem."""

    query: str

    def answer(self, visit: Visit, report: Report) -> Shown:
        link = read_link(self.query, visit.home)
        state, view = link.state, link.state.view
        lesson = next((each for each in visit.lessons if each.name == view.lesson), None)
        if lesson and not link.explicit:  # a link to a step gets the step's own problem
            step = lesson.steps[min(view.step or 1, len(lesson.steps)) - 1]
            cue = step.after if view.answer else step.before
            state = replace(read_link(cue.query, visit.home).state, view=view)
        home = PageState(visit.home, view=view)
        while True:
            try:
                shown = visit.show(state, report)
                return replace(shown, faults=tuple(map(describe, link.faults)), draft=link.draft)
            except ProblemError as error:
                if state == home:
                    raise
                link.faults.append(error)
                if error.field in state.options.given():
                    state = state.with_options(**{error.field: None})
                else:
                    state = home


@dataclass(frozen=True)
class Change(Request, kind="change", job="scene"):
    """What a control asks for, which is taken whole or not at all."""

    query: str
    #: With Keep going, as many of the blocks as will fit.
    or_fewer: bool = False

    def answer(self, visit: Visit, report: Report) -> Shown:
        link = read_link(self.query, visit.home, salvage=False)
        if link.faults:
            raise link.faults[0]
        try:
            return visit.show(link.state, report)
        except TooManyBlocks as refusal:
            if not self.or_fewer or refusal.fitting < LEAST_GROWTH * visit.current.prepared.scene.run.blocks:
                raise
            return visit.show(link.state.with_options(blocks=refusal.fitting), report)


@dataclass(frozen=True)
class Edit(Request, kind="edit", job="scene"):
    query: str

    def answer(self, visit: Visit, report: Report) -> Shown:
        before = visit.shown.state.problem if visit.shown else visit.home
        return visit.show(edited(self.query, before, report), report)


@dataclass(frozen=True)
class Conclude(Request, kind="ending"):
    """For a scene that was sent before its ending was known."""

    def answer(self, visit: Visit, report: Report) -> Content:
        shown = visit.current
        return Content(json.dumps(ending_with_remedy(shown.state, shown.prepared.scene.conclude(report))))


@dataclass(frozen=True)
class FindCover(Request, kind="cover"):
    def answer(self, visit: Visit, report: Report) -> Content:
        scene = visit.current.prepared.scene
        return Content(as_json(find_cover(scene.run, scene.window, report)))


@dataclass(frozen=True)
class ReadLesson(Request, kind="lesson"):
    name: str
    data: str  # in base 64

    def answer(self, visit: Visit, report: Report) -> Content:
        return Content(json.dumps(read_lesson(base64.b64decode(self.data), self.name).fields()))


@dataclass(frozen=True)
class Export(Request, kind="export"):
    format: str
    theme: str = "light"
    stop: int | None = None

    def answer(self, visit: Visit, report: Report) -> Content:
        from explorer.export.save import render  # here, or a visitor to the site would wait for it

        state, scene = visit.current.state, visit.current.prepared.scene
        if self.format == "toml":
            search = {**state.problem.search, **state.options.given()}
            data = files.dumps(state.stated.replace(search=search)).encode()
        else:
            data = render(scene, self.format, self.theme, self.stop, report)
        return Content.file(f"{state.file_stem}.{self.format}", data)
