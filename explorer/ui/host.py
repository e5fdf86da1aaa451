"""Carries one visitor's messages between the page and `respond`, which runs on threads."""

import json
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

import param
from panel.custom import Child, JSComponent

from explorer.compare.rivals import Solver
from explorer.engine.defaults import settle_options
from explorer.page import STYLESHEETS
from explorer.page.messages import Answer, Content, Refusal, Request, Shown, Visit
from explorer.page.prepared import PreparedScene, prepare
from explorer.page.race import Hosted, MeasureRate, RunRace
from explorer.page.respond import respond
from explorer.page.state import PageState
from explorer.player import bundle
from explorer.problem import presets
from explorer.problem.model import compiled
from explorer.problem.progress import Report
from explorer.ui.cache import SharedCache
from explorer.ui.gap_plot import GapPlot
from explorer.ui.jobs import Job

_PRESET_SCENES: SharedCache[PreparedScene] = SharedCache(size=48)
_RACES: SharedCache[object] = SharedCache(size=24)


def prepare_shared(state: PageState, report: Report) -> PreparedScene:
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
    """A request's `id` comes back with its answer, so the page can tell a stale one."""

    def __init__(
        self,
        visit: Visit,
        served: bool,
        rivals: Mapping[str, Solver] | None = None,
        on_shown: Callable[[Shown], None] = lambda shown: None,
    ) -> None:
        self.visit, self._on_shown = replace(visit, prepare=prepare_shared), on_shown
        self.component = PageComponent(setup=visit.setup_json(served), sizing_mode="stretch_width", margin=0)
        self._rivals, self._own_races = dict(rivals or {}), SharedCache[object](size=2)
        self._plot = GapPlot()
        self.component.chart = self._plot.layout
        self._jobs: defaultdict[str, Job] = defaultdict(Job)
        self.component.on_msg(lambda event: self._receive(**event.data))

    def show(self, shown: Shown, id: str | None = None) -> None:
        """Without an `id` it comes from Python, which outranks whatever the page has asked for."""
        for job in ("scene", "ending", "cover", "why", "preview", "race"):
            self._jobs[job].cancel()
        self.visit = replace(self.visit, shown=shown)
        self.component.param.update(backdrop=shown.prepared.backdrop, shown=shown.json(id))
        self._on_shown(shown)

    def close(self) -> None:
        for job in self._jobs.values():
            job.cancel()

    def _receive(self, kind: str, id: str = "", **fields: Any) -> None:
        if kind == "leave":
            self.close()
        elif kind == "cancel":
            self._jobs[fields["job"]].cancel()
        elif kind == "chart":
            self._plot.place(**fields)
        else:
            request = self._hosted(Request.of(kind, **fields))
            deliver = partial(self._deliver, request, id)
            self._jobs[request.job].start(
                partial(respond, request, self.visit),
                deliver,
                lambda message: deliver(Refusal(message)),
                lambda share: self.component.tell("progress", job=request.job, share=share),
            )

    def _hosted(self, request: Request) -> Request:
        """A Python function may answer differently next time, and so its results are its owner's alone."""
        if not isinstance(request, Hosted) or not self.visit.shown:
            return request
        shared = compiled(self.visit.shown.state.problem).typed and not self._rivals
        return replace(request, rivals=self._rivals, cache=(_RACES if shared else self._own_races).get)

    def _deliver(self, request: Request, id: str, answer: Answer) -> None:
        if isinstance(answer, Shown):
            self.show(answer, id)
            return
        if isinstance(request, RunRace | MeasureRate):
            chart = json.loads(answer.text)["chart"] if isinstance(answer, Content) else None
            self._plot.load("race" if isinstance(request, RunRace) else "rate", chart)
        kind = "done" if isinstance(answer, Content) else "refused"
        self.component.tell(kind, job=request.job, id=id, **answer._asdict())
