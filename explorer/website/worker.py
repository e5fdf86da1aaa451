"""What js/worker.js runs on Pyodide: a message of the page in, and `respond`'s answer out, both as JSON.

A visitor waits for these imports, so the modules of the race and the exports load when first asked for.
"""

import hashlib
import json
import time
import traceback
from collections.abc import Callable
from dataclasses import asdict, replace
from types import SimpleNamespace
from typing import Any

from explorer.page.link import address, write_link
from explorer.page.messages import Answer, Refusal, Shown, Visit, file_json, reply
from explorer.page.respond import respond
from explorer.page.state import PageState
from explorer.problem import files
from explorer.problem.progress import Cancelled, Report, part

REPORT_EVERY = 0.1  # seconds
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
    return json.dumps({"home": files.dumps(visit.home), "lessons": list(map(asdict, visit.lessons))})


def race_name(shown: Shown) -> str:
    """The same for any two runs that have the same race, in any Python."""
    problem, *others = shown.race_terms
    return hashlib.sha256(json.dumps([write_link(PageState(problem)), *others]).encode()).hexdigest()[:16]


class Worker:
    def __init__(self, visit: str) -> None:
        # A lesson is only looked into, for the query of a step, so its fields need no classes.
        given = json.loads(visit, object_hook=lambda fields: SimpleNamespace(**fields))
        self._visit = Visit(files.loads(given.home), given.lessons)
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
            request = json.loads(message)
            id = request.pop("id", None)
            return json.dumps(self._fields(self._respond(request, showing, report), id))
        except Cancelled:
            return json.dumps({"kind": "cancelled"})
        except Exception as error:
            return json.dumps(reply(_refusal(error)))

    def _respond(self, request: dict[str, Any], showing: str | None, report: Report) -> Answer:
        """A request to export a race comes with the catalogue's "race" for the run on show, if it has one."""
        if request["kind"] not in ("race", "export-race"):
            return respond(request, self._visit_at(showing, report), report)
        if "race" not in request:
            return Refusal(WITHOUT_SCIPY)
        if request["format"] != "html":
            return _needing("matplotlib")
        from explorer.export.race import race_page

        state = self._visit_at(showing, report).current.state
        page = race_page(state.problem.title, request["race"], request["theme"])
        return file_json(f"{state.file_stem}-race.html", page)

    def _visit_at(self, showing: str | None, report: Report) -> Visit:
        """A run that came from the catalogue, or from an earlier worker, is computed again."""
        if showing is None:
            return self._visit
        again = {"kind": "change", "query": showing}
        shown = self._held.get(showing) or respond(again, self._visit, part(report, 0, 0))
        self._held = {showing: shown} if isinstance(shown, Shown) else {}
        return replace(self._visit, shown=self._held.get(showing))

    def _fields(self, answer: Answer, id: str | None) -> dict[str, object]:
        if isinstance(answer, Refusal) and "the package highspy" in answer.message:
            answer = answer._replace(message=UNREAD_MODEL)
        if not isinstance(answer, Shown):
            return reply(answer)
        self._held[name := address(answer.state)] = answer
        texts = {"shown": answer.json(id), "backdrop": answer.backdrop}
        return {"kind": "shown", "address": name, "race": race_name(answer), **texts}


def _needing(library: str) -> Refusal:
    return Refusal(f"This needs {library}, which does not run in a browser. {HOW_TO_GET} {TAKE_ALONG}")


def _refusal(error: Exception) -> Refusal:
    if isinstance(error, ImportError) and (library := NATIVE.get((error.name or "").split(".")[0])):
        return _needing(library)
    if isinstance(error, MemoryError):
        return Refusal("The browser has too little memory for this. Use fewer blocks.", "blocks")
    traceback.print_exception(error)
    return Refusal(f"{type(error).__name__}: {error}")
