"""Carries one visitor's messages between the page and `respond`, which runs on threads."""

import json
import logging
import time
from collections import defaultdict
from collections.abc import Callable, Container
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, ClassVar
from urllib.parse import urlencode

import panel as pn
import param
from panel.custom import Child, JSComponent
from tornado.websocket import WebSocketClosedError

from explorer.engine.defaults import settle_options
from explorer.page import STYLESHEETS
from explorer.page.link import spelled
from explorer.page.messages import Answer, Shown, Visit, prepare, reply
from explorer.page.respond import open_link, respond
from explorer.page.state import PageState
from explorer.player import bundle
from explorer.problem import presets
from explorer.problem.model import compiled
from explorer.problem.progress import Cancelled, Report, until
from explorer.scene.scene import Scene
from explorer.ui.cache import SharedCache
from explorer.ui.gap_plot import GapPlot
from explorer.ui.jobs import Job, is_served

TITLE = "Wolfe's Universal Algorithm"
#: A new visitor's scene may hold up the server for this long. A slower one follows the page, from a thread.
FIRST_SCENE_SECONDS = 0.3
LONGEST_QUICK_LINK = 2_000  # characters; a longer one is read on a thread too

_PRESET_SCENES: SharedCache[tuple[Scene, str, str]] = SharedCache(size=48)
_RACES: SharedCache[object] = SharedCache(size=24)


def prepare_shared(state: PageState, report: Report) -> tuple[Scene, str, str]:
    """A preset at its own length is computed once for all visitors. Anything else belongs to its visitor."""
    if (
        not state.preset
        or state.chosen
        or state.solve_for
        or state.problem.parameters != presets.preset(state.preset).parameters
        or (state.options.blocks or 0) > state.problem.search.get("blocks", 0)
    ):
        return prepare(state, report)
    key = state.preset, state.searched.integer, settle_options(state.searched, state.options.given())
    return _PRESET_SCENES.get(key, partial(prepare, state), report)


class PageComponent(JSComponent):
    """Its texts are JSON."""

    setup = param.String()
    shown = param.String()
    backdrop = param.String()
    chart = Child()

    _esm = bundle.script(Path(__file__).parent / "js" / "panel.js")
    _stylesheets: ClassVar = [bundle.stylesheet(*STYLESHEETS)]

    def tell(self, kind: str, **content: object) -> None:
        self._send_msg({"kind": kind, **content})


class Host:
    """A request's `id` comes back with its answer, so the page can tell a stale one.

    A `served` page has the window and its address to itself.
    """

    def __init__(
        self, visit: Visit, served: bool, on_shown: Callable[[Shown], None] = lambda shown: None
    ) -> None:
        self.visit, self._on_shown = replace(visit, prepare=prepare_shared), on_shown
        # Without a server the page may be saved, or outlive its kernel, so it is told that Python is there.
        self._may_be_absent = not is_served()
        setup = json.dumps(visit.setup() | {"served": served, "mayBeAbsent": self._may_be_absent})
        self._own_races, self._plot = SharedCache[object](size=2), GapPlot()
        self._jobs: defaultdict[str, Job] = defaultdict(Job)
        self.component = PageComponent(setup=setup, sizing_mode="stretch_width", margin=0)
        self.component.chart = self._plot.layout
        self.component.on_msg(lambda event: self._receive(**event.data))

    def show(self, shown: Shown, id: str | None = None) -> None:
        """Without an `id` it comes from Python, which outranks whatever the page has asked for."""
        for job in ("scene", "ending", "cover", "why", "preview", "race"):
            self._jobs[job].cancel()
        # A Python function may answer differently next time, and so its results are its owner's alone.
        shared = compiled(shown.state.problem).typed and not self.visit.rivals
        self.visit = replace(self.visit, shown=shown, cache=(_RACES if shared else self._own_races).get)
        self.component.param.update(backdrop=shown.backdrop, shown=shown.json(id))
        self._on_shown(shown)

    def open_quickly(self, query: str) -> bool:
        """Show what a link asks for, unless that would hold up the server."""
        if len(query) <= LONGEST_QUICK_LINK:
            with suppress(Cancelled):
                self.show(open_link(self.visit, until(time.monotonic() + FIRST_SCENE_SECONDS), query))
                return True
        return False

    def close(self) -> None:
        for job in self._jobs.values():
            job.cancel()

    def _receive(self, kind: str, id: str = "", job: str = "", **fields: Any) -> None:
        if kind == "leave":
            self.close()
        elif kind == "cancel":
            self._jobs[job].cancel()
        elif kind == "chart":
            self._plot.place(**fields)
        else:
            if self._may_be_absent:
                self.component.tell("heard")
            self._jobs[job].start(
                partial(respond, {"kind": kind, **fields}, self.visit),
                partial(self._deliver, kind, job, id),
                lambda share: self.component.tell("progress", job=job, share=share),
            )

    def _deliver(self, kind: str, job: str, id: str, answer: Answer) -> None:
        if isinstance(answer, Shown):
            self.show(answer, id)
            return
        if kind in ("race", "rate"):
            self._plot.load(kind, json.loads(answer)["chart"] if isinstance(answer, str) else None)
        self.component.tell(**reply(answer), job=job, id=id)


def visit(start: Visit) -> PageComponent:
    """The page for the session being made, set by its address."""
    for name in ("asyncio", "bokeh.server.views.ws"):
        logging.getLogger(name).addFilter(_unless_a_visitor_left)
    host = Host(start, served=True)
    pn.state.on_session_destroyed(lambda context: host.close())
    host.open_quickly(session_query())
    return host.component


def session_query(keys: Container[str] | None = None) -> str:
    """That of the visitor's address, or its part with these `keys`."""
    pairs = [(key, value) for key, values in pn.state.session_args.items() for value in values]
    return urlencode([(key, value) for key, value in pairs if keys is None or spelled(key) in keys])


def _unless_a_visitor_left(record: logging.LogRecord) -> bool:
    """A message on its way to a page that has just closed is no news."""
    closed = record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError)
    return not closed and "connection was closed" not in record.getMessage()
