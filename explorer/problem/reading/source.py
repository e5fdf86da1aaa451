"""The text as it was typed, its tokens, and refusals that point into it."""

import dataclasses
import re
from dataclasses import dataclass

from explorer.problem.errors import ProblemError

_BREAK = re.compile("[\n\r\u2028\u2029\x85]")
_CONTEXT = 36  # characters shown on either side of the place


class FormulaError(ProblemError):
    """A formula that cannot be read. The first line says why; the next two show where."""


@dataclass(slots=True, eq=False)
class Token:
    #: A terminal of formula.lark, a role of lexicon.py, or a provisional kind that a later stage settles.
    type: str
    value: str
    #: Its index in the text as typed.
    place: int
    #: Whether a space precedes it.
    spaced: bool = False
    #: The index just after it, or 0 if it was not typed.
    end: int = 0
    #: Whether a wide space precedes it, such as \quad or the start of a column.
    wide: bool = False
    #: The tokens that it stands for, if it is a keyword, a label or a whole formula.
    parts: "list[Token]" = dataclasses.field(default_factory=list)


@dataclass(frozen=True)
class Source:
    text: str
    field: str
    #: Whether it is a statement, and not one field of a problem.
    is_whole: bool = False

    def error(self, place: int, message: str) -> FormulaError:
        """`message`, then the line that holds `place` with a caret under it."""
        before, after = _BREAK.split(self.text[:place])[-1], self.text[place:]
        # An eaten backslash may be a line end itself, and then the rest of its word is wanted.
        after = after[:1] + _BREAK.split(after[1:])[0]
        if len(before) > _CONTEXT:
            before = "…" + before[-_CONTEXT:]
        if len(after) > _CONTEXT:
            after = after[:_CONTEXT] + "…"
        before, after = _visible(before), _visible(after)
        return FormulaError(f"{message}\n  {before}{after}\n  {' ' * len(before)}^", self.field)


def _visible(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text)


def short(text: str, width: int = 40) -> str:
    """`text` with its middle left out if it is too long to quote."""
    return text if len(text) <= width else f"{text[: width // 2]}…{text[-width // 2 :]}"
