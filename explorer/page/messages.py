"""What a page asks and what it is answered. js/session.js is the other end."""

from __future__ import annotations

import base64
import json
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, ClassVar, NamedTuple

from explorer.page.editing import editor_fields, warning_fields
from explorer.page.lessons import Lesson, course
from explorer.page.link import MOST_REGISTERS, Draft, address, link_value, write_link
from explorer.page.prepared import PreparedScene, prepare
from explorer.page.remedy import ending_with_remedy
from explorer.page.state import PageState, preset_titles
from explorer.problem import limits, presets
from explorer.problem.errors import ProblemError, ProblemWarning
from explorer.problem.model import Problem, compiled
from explorer.problem.progress import Report
from explorer.solver.signs import missing_signs


@dataclass(frozen=True)
class Shown:
    """The answer that puts a state on the page."""

    state: PageState
    prepared: PreparedScene
    #: What in a link could not be used, and its typed problem if that could not be read whole.
    faults: tuple[str, ...] = ()
    draft: Draft | None = None
    warnings: tuple[ProblemWarning, ...] = ()

    def json(self, id: str | None = None) -> str:
        """The shape is in js/state.js. The backdrop is sent apart."""
        state, scene = self.state, self.prepared.scene
        head = {
            "id": id,
            "backdrop": self.prepared.backdrop_id,
            "ending": ending_with_remedy(state, scene.conclude()) if scene.concluded else None,
            "state": {
                "query": address(state.without_choice()),
                "preset": state.preset,
                "options": {name: link_value(value) for name, value in asdict(scene.run.options).items()},
                "chosen": state.chosen,
                "ownOptions": sorted(state.problem.search),
                "view": state.view.given(),
                "editor": editor_fields(state),
                "warnings": warning_fields(self.warnings, state),
                "caveats": [warning.caveat for warning in self.warnings if warning.caveat],
                "faults": self.faults,
                "draft": self.draft and asdict(self.draft),
            },
        }
        return f"[{json.dumps(head)},{self.prepared.text}]"


class Content(NamedTuple):
    """Any other answer, as JSON."""

    text: str

    @classmethod
    def file(cls, name: str, data: bytes) -> Content:
        return cls(json.dumps({"name": name, "data": base64.b64encode(data).decode()}))


class Refusal(NamedTuple):
    message: str
    #: The input at fault, if one is.
    field: str | None = None


Answer = Shown | Content | Refusal


def as_problem(given: Problem | str | os.PathLike[str] | None) -> Problem:
    """A preset's name or a file's path is loaded, and None is the default preset."""
    return given if isinstance(given, Problem) else presets.load(presets.DEFAULT if given is None else given)


@dataclass(frozen=True)
class Visit:
    """What a host knows of one visitor."""

    #: The problem of a link that names none.
    home: Problem = field(default_factory=lambda: as_problem(None))
    lessons: Sequence[Lesson] = field(default_factory=course)
    shown: Shown | None = None
    #: A host may put one here that shares scenes among its visitors.
    prepare: Callable[[PageState, Report], PreparedScene] = prepare

    @property
    def current(self) -> Shown:
        if not self.shown:
            raise ProblemError("There is no run on the page yet.")
        return self.shown

    def show(self, state: PageState, report: Report) -> Shown:
        prepared = self.prepare(state, report)
        warnings = filter(None, [*compiled(state.problem).warnings, missing_signs(state.stated, report)])
        return Shown(prepared.settled(state), prepared, warnings=tuple(warnings))

    def setup_json(self, served: bool) -> str:
        """What stays the same for the whole visit. A `served` page has the window and its address."""
        home = PageState(self.home)
        allowed = {"blocks": limits.PAGE_BLOCKS, "paperBlocks": limits.PAGE_PAPER_BLOCKS}
        setup = {
            "served": served,
            "presets": preset_titles(),
            "home": None if home.preset else {"title": self.home.title, "query": write_link(home)},
            "lessons": [lesson.fields() for lesson in self.lessons],
            "limits": allowed | {"registers": MOST_REGISTERS, "bytes": limits.FILE_BYTES},
        }
        return json.dumps(setup)


class Request:
    """Each kind is a frozen dataclass, whose fields are those of the page's message."""

    #: A newer request of the same job replaces an older one.
    job: ClassVar[str]
    kinds: ClassVar[dict[str, Callable[..., Request]]] = {}

    def __init_subclass__(cls, kind: str, job: str | None = None) -> None:
        cls.job, Request.kinds[kind] = job or kind, cls

    @staticmethod
    def of(kind: str, **fields: Any) -> Request:
        return Request.kinds[kind](**fields)

    def answer(self, visit: Visit, report: Report) -> Shown | Content:
        """It may raise a `ProblemError`."""
        raise NotImplementedError


def describe(error: ProblemError) -> str:
    """As a visitor should read it: the page has a field called Blocks, and no way to raise a limit."""
    return re.sub(r"\bblocks=(\d+)", r"\1 blocks", re.sub(r" \(max_\w+\)", " on this page", str(error)))
