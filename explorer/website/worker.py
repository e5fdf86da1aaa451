"""What js/worker.js runs on Pyodide: a message of the page in, and `respond`'s answer out, both as JSON.

A visitor waits for these imports, so the modules of the race and the exports load when first asked for.
"""

import json
import time
import traceback
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from explorer.page.lessons import Cue, Lesson, Step
from explorer.page.link import address
from explorer.page.messages import Answer, Content, Refusal, Request, Shown, Visit
from explorer.page.respond import Change, respond
from explorer.page.state import View
from explorer.problem import files
from explorer.problem.progress import Cancelled, Report, part

REPORT_EVERY = 0.1  # seconds
RACE_KINDS = ("race-name", "race", "export-race", "rate", "scorecard")
NATIVE = {"scipy": "SciPy", "matplotlib": "matplotlib", "PIL": "Pillow"}
HOW_TO_GET = (
    "To get it, install wolfe-explorer on your computer: python3 start.py, run in its folder, opens this "
    "same page."
)
TAKE_ALONG = "Export › Problem file takes your problem there."
WITHOUT_SCIPY = (
    "A new race needs SciPy, which does not run in a browser; only the presets' races are stored here. "
    f"{HOW_TO_GET} {TAKE_ALONG}"
)
UNREAD_MODEL = (
    "CPLEX LP and MPS files are read with HiGHS, which does not run in a browser. "
    f"{HOW_TO_GET} Here, paste the problem as a statement instead."
)


def visit_json(visit: Visit) -> str:
    """What a `Worker` starts from."""
    return json.dumps({"home": files.dumps(visit.home), "lessons": [each.fields() for each in visit.lessons]})


class Worker:
    def __init__(self, visit: str) -> None:
        given = json.loads(visit)
        self._visit = Visit(files.loads(given["home"]), [_lesson(**each) for each in given["lessons"]])
        #: By their addresses: what the page showed at its last request, and the answer to that.
        self._held: dict[str, Shown] = {}

    def answer(self, message: str, showing: str | None, is_wanted: Callable[[float], bool]) -> str:
        """`showing` is the address of the run on the page. `is_wanted` is told the share that is done."""
        asked = time.monotonic()

        def report(share: float) -> None:
            nonlocal asked
            if time.monotonic() - asked > REPORT_EVERY:
                if not is_wanted(float(share)):
                    raise Cancelled
                asked = time.monotonic()

        try:
            return json.dumps(self._fields(self._respond(showing, report, **json.loads(message))))
        except Cancelled:
            return json.dumps({"kind": "cancelled"})
        except Exception as error:
            return json.dumps(self._fields(_refusal(error)))

    def _respond(self, showing: str | None, report: Report, kind: str, **fields: Any) -> Answer:
        if kind in RACE_KINDS:
            return _race_answer(lambda: self._visit_at(showing, report), report, kind, **fields)
        return respond(Request.of(kind, **fields), self._visit_at(showing, report), report)

    def _visit_at(self, showing: str | None, report: Report) -> Visit:
        """A run that came from the catalogue, or from an earlier worker, is computed again."""
        if showing is None:
            return self._visit
        shown = self._held.get(showing) or respond(Change(showing), self._visit, part(report, 0, 0))
        self._held = {showing: shown} if isinstance(shown, Shown) else {}
        return replace(self._visit, shown=self._held.get(showing))

    def _fields(self, answer: Answer) -> dict[str, object]:
        if isinstance(answer, Refusal) and "the package highspy" in answer.message:
            answer = answer._replace(message=UNREAD_MODEL)
        if not isinstance(answer, Shown):
            return {"kind": "done" if isinstance(answer, Content) else "refused", **answer._asdict()}
        self._held[name := address(answer.state)] = answer
        texts = {"shown": answer.json(), "backdrop": answer.prepared.backdrop}
        return {"kind": "shown", "address": name, **texts}


def _race_answer(
    visit: Callable[[], Visit], report: Report, kind: str, race: str = "", **fields: Any
) -> Answer:
    """`race` is the catalogue's race for the run on show. It comes with a request to export that."""
    from explorer.export.race import race_page
    from explorer.page.race import ExportRace
    from explorer.website.catalogue import race_name

    if kind == "race-name":
        return Content(race_name(visit()))
    if kind in ("race", "export-race") and not race:
        return Refusal(WITHOUT_SCIPY)
    request = Request.of(kind, **fields)
    if not isinstance(request, ExportRace):
        return respond(request, visit(), report)
    if request.format != "html":
        return _needing("matplotlib")
    state = visit().current.state
    return Content.file(f"{state.file_stem}-race.html", race_page(state.problem.title, race, request.theme))


def _needing(library: str) -> Refusal:
    return Refusal(f"This needs {library}, which does not run in a browser. {HOW_TO_GET} {TAKE_ALONG}")


def _refusal(error: Exception) -> Refusal:
    if isinstance(error, ImportError) and (library := NATIVE.get((error.name or "").split(".")[0])):
        return _needing(library)
    if isinstance(error, MemoryError):
        return Refusal("The browser has too little memory for this. Use fewer blocks.", "blocks")
    traceback.print_exception(error)
    return Refusal(f"{type(error).__name__}: {error}")


def _lesson(name: str, title: str, steps: Any, source: str | None = None) -> Lesson:
    def cue(query: str, view: Any, play: bool) -> Cue:
        return Cue(query, View(**view), play)

    def step(before: Any, after: Any, **words: str) -> Step:
        return Step(**words, before=cue(**before), after=cue(**after))

    return Lesson(name, title, tuple(step(**each) for each in steps), source)
