"""What a host knows of a visitor, and what their page is answered. js/session.js is the other end."""

import base64
import json
import os
import re
import time
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple
from zlib import crc32

from explorer.page.editing import editor_text, warning_fields
from explorer.page.lessons import Lesson, course
from explorer.page.link import MOST_REGISTERS, address, link_value, write_link
from explorer.page.remedy import ending_with_remedy
from explorer.page.state import PageState, preset_titles
from explorer.player.payload import backdrop_json, scene_json
from explorer.problem import limits, presets
from explorer.problem.errors import ProblemError, ProblemWarning
from explorer.problem.model import Problem, compiled
from explorer.problem.options import Fit
from explorer.problem.progress import Cancelled, Report, until
from explorer.scene.scene import Scene, make_scene
from explorer.solver.signs import missing_signs

QUICK_ENDING = 0.05  # seconds

#: It returns the result of some work, or one that it has kept under the same key.
Cache = Callable[[Hashable, Callable[[Report], Any], Report], Any]


@dataclass(frozen=True)
class Shown:
    """The answer that puts a state on the page."""

    state: PageState
    scene: Scene
    #: The JSON of the scene, and of a pair: a name and the backdrop, which seldom changes and is sent apart.
    text: str
    backdrop: str
    warnings: tuple[ProblemWarning, ...]
    #: What in a link could not be used, and its typed problem if that could not be read whole.
    faults: tuple[str, ...] = ()
    draft: dict[str, str] | None = None

    def head(self, id: str | None = None) -> str:
        """The JSON of all but the scene, for the request with this `id`. js/state.js has the shape."""
        state, scene = self.state, self.scene
        fields = {
            "query": address(state.without_choice()),
            "preset": state.preset,
            "options": {name: link_value(value) for name, value in asdict(scene.run.options).items()},
            "chosen": state.chosen,
            "ownOptions": sorted(state.problem.search),
            "view": state.view,
            "editor": {"text": editor_text(state.problem), "typed": compiled(state.problem).typed},
            "warnings": warning_fields(self.warnings, state),
            "caveats": [warning.caveat for warning in self.warnings if warning.caveat],
            "faults": self.faults,
            "draft": self.draft,
        }
        ending = ending_with_remedy(state, scene.conclude()) if scene.concluded else None
        beginning = self.backdrop[: self.backdrop.index(",") + 1]
        return json.dumps({"id": id, "backdrop": beginning, "ending": ending, "state": fields})

    def json(self, id: str | None = None) -> str:
        return f"[{self.head(id)},{self.text}]"

    @property
    def race_terms(self) -> tuple[Problem, int, str, Fit | None]:
        """The problem, stride, numbering and fit of its race. A fit of None leaves that to the race."""
        options, fit = self.scene.run.options, self.state.without_choice().options.fit
        return self.state.searched, max(2, options.stride), options.numbering, fit


class Refusal(NamedTuple):
    message: str
    #: The input at fault, if one is.
    field: str | None = None


#: A text is JSON.
Answer = Shown | str | Refusal


def reply(answer: str | Refusal) -> dict[str, Any]:
    """The message that carries an answer with no scene."""
    if isinstance(answer, Refusal):
        return {"kind": "refused", **answer._asdict()}
    return {"kind": "done", "text": answer}


def file_json(name: str, data: bytes) -> str:
    return json.dumps({"name": name, "data": base64.b64encode(data).decode()})


def describe(error: ProblemError) -> str:
    """As a visitor should read it: the page has a field called Blocks, and no way to raise a limit."""
    return re.sub(r"\bblocks=(\d+)", r"\1 blocks", re.sub(r" \(max_\w+\)", " on this page", str(error)))


def as_problem(given: Problem | str | os.PathLike[str] | None) -> Problem:
    """A preset's name or a file's path is loaded, and None is the default preset."""
    return given if isinstance(given, Problem) else presets.load(presets.DEFAULT if given is None else given)


def prepare(state: PageState, report: Report) -> tuple[Scene, str, str]:
    """The scene, the text and the backdrop of a `Shown`."""
    scene = make_scene(state.searched, report, chosen=state.chosen, **state.options.given())
    if solved := state.elimination:
        note = f"The equality is solved: {solved.formula}."
        scene = replace(scene, solved=solved, effects=[note, *scene.effects])
    # Most endings can go with their picture, which then does not change as it plays. The others follow it.
    if compiled(state.problem).typed:
        with suppress(Cancelled):
            scene.conclude(until(time.monotonic() + QUICK_ENDING))
    backdrop = backdrop_json(scene)
    return scene, scene_json(scene), f'["{crc32(backdrop.encode())}-{len(backdrop)}",{backdrop}]'


@dataclass(frozen=True)
class Visit:
    """What a host knows of one visitor."""

    #: The problem of a link that names none.
    home: Problem = field(default_factory=lambda: as_problem(None))
    lessons: Sequence[Lesson] = field(default_factory=course)
    shown: Shown | None = None
    #: The user's own solvers, for the race.
    rivals: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    #: A host may put ones here that share scenes, and races and rates, among its visitors.
    prepare: Callable[[PageState, Report], tuple[Scene, str, str]] = prepare
    cache: Cache = lambda key, work, report: work(report)

    @property
    def current(self) -> Shown:
        if not self.shown:
            raise ProblemError("There is no run on the page yet.")
        return self.shown

    def show(self, state: PageState, report: Report) -> Shown:
        scene, text, backdrop = self.prepare(state, report)
        warnings = filter(None, [*compiled(state.problem).warnings, missing_signs(state.stated, report)])
        if scene.run.chosen:
            options = scene.run.options
            state = replace(state.with_options(blocks=options.blocks, fit=options.fit), chosen=True)
        return Shown(state, scene, text, backdrop, tuple(warnings))

    def setup(self) -> dict[str, object]:
        """What stays the same for the whole visit."""
        home = PageState(self.home)
        allowed = {"blocks": limits.PAGE_BLOCKS, "paperBlocks": limits.PAGE_PAPER_BLOCKS}
        return {
            "presets": preset_titles(),
            "home": None if home.preset else {"title": self.home.title, "query": write_link(home)},
            "lessons": list(map(asdict, self.lessons)),
            "limits": allowed | {"registers": MOST_REGISTERS, "bytes": limits.FILE_BYTES},
        }
