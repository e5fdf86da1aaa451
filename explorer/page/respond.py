"""`respond`: the answer to any request of a page, as a plain function. A host only carries the messages."""

import base64
import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from typing import Any

from explorer.page.dragging import moved
from explorer.page.editing import edited, is_whole_problem
from explorer.page.lessons import read_lesson
from explorer.page.link import read_link
from explorer.page.messages import Answer, Refusal, Shown, Visit, describe, file_json
from explorer.page.remedy import ending_with_remedy
from explorer.page.state import PageState
from explorer.player.payload import as_json, preview_json
from explorer.player.why_payload import why_json
from explorer.problem import files
from explorer.problem.errors import ProblemError, TooManyBlocks, collected_warnings
from explorer.problem.model import with_values
from explorer.problem.progress import Report, unwatched
from explorer.scene.cover import find_cover

LEAST_GROWTH = 1.2  # of the blocks, for which it is worth keeping going


def respond(request: Mapping[str, Any], visit: Visit | None = None, report: Report = unwatched) -> Answer:
    """The request's "kind" names a function of `REQUESTS`, and its other fields are that one's arguments.

    `report` gets the share of the work done every so often, and may raise to stop it.
    """
    fields, requests = dict(request), REQUESTS
    if (kind := fields.pop("kind")) not in requests:
        from explorer.page.race import REQUESTS as requests  # here, or a visitor to the site would wait
    try:
        with collected_warnings():  # they go to the page, in `Shown`
            return requests[kind](visit or Visit(), report, **fields)
    except ProblemError as error:
        return Refusal(describe(error), error.field)


def open_link(visit: Visit, report: Report, query: str) -> Shown:
    """While the search is refused, it notes why and gives up the option at fault, or at last the problem."""
    link = read_link(query, visit.home)
    state, view = link.state, link.state.view
    lesson = next((each for each in visit.lessons if each.name == view.get("lesson")), None)
    if lesson and not link.explicit:  # a link to a step gets the step's own problem
        step = lesson.steps[min(view.get("step", 1), len(lesson.steps)) - 1]
        cue = step.after if view.get("answer") else step.before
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


def change(visit: Visit, report: Report, query: str, or_fewer: bool = False) -> Shown:
    """What a control asks for, whole or not at all. With `or_fewer`, as many of the blocks as will fit."""
    state = read_link(query, visit.home).whole()
    try:
        return visit.show(state, report)
    except TooManyBlocks as refusal:
        if not or_fewer or refusal.fitting < LEAST_GROWTH * visit.current.scene.run.blocks:
            raise
        return visit.show(state.with_options(blocks=refusal.fitting), report)


def edit(visit: Visit, report: Report, query: str) -> Shown:
    before = visit.shown.state.problem if visit.shown else visit.home
    return visit.show(edited(query, before, report), report)


def upload(visit: Visit, report: Report, name: str, data: str) -> Shown:
    return _opened(visit, report, name, base64.b64decode(data))


def paste(visit: Visit, report: Report, text: str, field: str) -> Shown | str:
    """The answer is null if the text is only a part of a problem."""
    return _opened(visit, report, ".txt", text) if is_whole_problem(text, field) else "null"


def _opened(visit: Visit, report: Report, name: str, data: bytes | str) -> Shown:
    """Some warnings, as of a model file, are known only while the text is read."""
    with collected_warnings() as found:
        problem = files.read_problem(data, name)
    shown = visit.show(PageState(problem), report)
    return replace(shown, warnings=(*found, *(each for each in shown.warnings if each not in found)))


def move(visit: Visit, report: Report, condition: int, value: float) -> Shown:
    """`condition` is a place in `conditions_of`, and `value` its new constant term."""
    state = visit.current.state.without_choice()
    return visit.show(replace(state, problem=moved(state.problem, condition, value), view={}), report)


def preview(visit: Visit, report: Report, parameters: str = "", condition: int = 0, value: float = 0) -> str:
    """Of new `parameters`, as a link writes them, or of a condition with a new constant, as in `move`."""
    state = visit.current.state
    problem = with_values(state.problem, parameters) if parameters else moved(state.problem, condition, value)
    state = replace(state, problem=problem)
    return preview_json(replace(visit.current.scene, solved=state.elimination), state.searched, report)


def ending(visit: Visit, report: Report) -> str:
    """For a scene that was sent before its ending was known."""
    return json.dumps(ending_with_remedy(visit.current.state, visit.current.scene.conclude(report)))


def cover(visit: Visit, report: Report) -> str:
    return as_json(find_cover(visit.current.scene.run, visit.current.scene.window, report))


def why(visit: Visit, report: Report) -> str:
    return why_json(visit.current.state.stated, visit.current.scene, report)


def open_lesson(visit: Visit, report: Report, name: str, data: str) -> str:
    return json.dumps(asdict(read_lesson(base64.b64decode(data), name)))


def export(visit: Visit, report: Report, format: str, theme: str = "light", stop: int | None = None) -> str:
    from explorer.export.save import render  # here, or a visitor to the site would wait for it

    state = visit.current.state
    if format == "toml":
        search = {**state.problem.search, **state.options.given()}
        data = files.dumps(state.stated.replace(search=search)).encode()
    else:
        data = render(visit.current.scene, format, theme, stop, report)
    return file_json(f"{state.file_stem}.{format}", data)


#: By their kinds. Those of the Race tab are in race.py.
REQUESTS: dict[str, Callable[..., Shown | str]] = {
    "link": open_link,
    "change": change,
    "edit": edit,
    "upload": upload,
    "paste": paste,
    "move": move,
    "preview": preview,
    "ending": ending,
    "cover": cover,
    "why": why,
    "lesson": open_lesson,
    "export": export,
}
