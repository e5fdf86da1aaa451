"""The requests behind Why and the sliders: why this is the optimum, and where it goes as a number moves."""

from dataclasses import dataclass, replace

from explorer.page.dragging import moved
from explorer.page.messages import Content, Request, Visit
from explorer.player.payload import preview_json
from explorer.player.why_payload import why_json
from explorer.problem.model import with_values
from explorer.problem.progress import Report


@dataclass(frozen=True)
class Explain(Request, kind="why"):
    def answer(self, visit: Visit, report: Report) -> Content:
        return Content(why_json(visit.current.state.stated, visit.current.prepared.scene, report))


@dataclass(frozen=True)
class Preview(Request, kind="preview"):
    """Of new `parameters`, as a link writes them, or of a condition with a new constant, as in `Move`."""

    parameters: str = ""
    condition: int = 0
    value: float = 0.0

    def answer(self, visit: Visit, report: Report) -> Content:
        state = visit.current.state
        if self.parameters:
            state = replace(state, problem=with_values(state.problem, self.parameters))
        else:
            state = replace(state, problem=moved(state.problem, self.condition, self.value))
        scene = replace(visit.current.prepared.scene, solved=state.elimination)
        return Content(preview_json(scene, state.searched, report))
