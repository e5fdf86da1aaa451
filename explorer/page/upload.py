"""The requests to open a visitor's own file, or a problem that is pasted whole."""

import base64
from dataclasses import dataclass, replace

from explorer.page.messages import Content, Request, Shown, Visit
from explorer.page.state import PageState
from explorer.problem.errors import ProblemError, collected_warnings
from explorer.problem.files import read_problem
from explorer.problem.model import Problem
from explorer.problem.progress import Report
from explorer.problem.reading.words.lexicon import mentions_a_sense


@dataclass(frozen=True)
class Upload(Request, kind="upload", job="scene"):
    name: str
    data: str  # in base 64

    def answer(self, visit: Visit, report: Report) -> Shown:
        return _opened(base64.b64decode(self.data), self.name, visit, report)


@dataclass(frozen=True)
class Paste(Request, kind="paste", job="scene"):
    """The answer is null if the text is only a part of a problem, such as max(x, y), for its own field."""

    text: str
    field: str

    def answer(self, visit: Visit, report: Report) -> Shown | Content:
        if not (mentions_a_sense(self.text) or "ENDATA" in self.text) or self.fits_its_field():
            return Content("null")
        return _opened(self.text, ".txt", visit, report)

    def fits_its_field(self) -> bool:
        try:
            if self.field == "constraints":
                Problem(maximize="x", subject_to=self.text)
            else:
                Problem(maximize=self.text)
        except ProblemError:
            return False
        return True


def _opened(data: bytes | str, name: str, visit: Visit, report: Report) -> Shown:
    """Some warnings, as of a model file, are known only while the text is read."""
    with collected_warnings() as found:
        problem = read_problem(data, name)
    shown = visit.show(PageState(problem), report)
    return replace(shown, warnings=(*found, *(each for each in shown.warnings if each not in found)))
