"""The text as it was typed, its tokens, and refusals that point into it."""

import re
from dataclasses import dataclass, field

from explorer.problem.errors import ProblemError
from explorer.problem.reading.vocabulary import is_function

_BREAK = re.compile("[\n\r\u2028\u2029\x85]")
_CONTEXT = 36  # characters shown on either side of the place

_VALUES = {"NUMBER", "WORD", "NAME", "CONSTANT", "VULGAR"}
#: A BAR may do either, until punctuation.py has paired them.
ENDS_A_VALUE = _VALUES | {"INFINITY", "CLOSE", "POSTFIX", "REALS"}
STARTS_A_VALUE = _VALUES | {"FUNCTION", "RADICAL", "FRACTION", "OPEN"}
POWERS = {"POWER", "RAISED"}
OPERATORS = {"SIGN", "TIMES", *POWERS}
COMPARES = {"RELATION", "IN"}
JOINTS = {"COMMA", "AND"}


class FormulaError(ProblemError):
    """A formula that cannot be read. The first line says why; the next two show where."""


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
        line = "".join(char if char.isprintable() else " " for char in before + after)
        return FormulaError(f"{message}\n  {line}\n  {' ' * len(before)}^", self.field)


@dataclass(slots=True, eq=False)
class Token:
    #: A terminal of formula.lark, a role of lexicon.py, or a provisional kind that a later stage settles.
    type: str
    value: str
    source: Source
    #: Its index in the text as typed.
    place: int
    #: Whether a space precedes it.
    spaced: bool = False
    #: The index just after it, or 0 if it was not typed.
    end: int = 0
    #: Whether a wide space precedes it, such as \quad or the start of a column.
    wide: bool = False
    #: The tokens that it stands for, if it is a keyword, a label or a whole formula.
    parts: "list[Token]" = field(default_factory=list)

    @property
    def is_name(self) -> bool:
        return self.type == "NAME" or (self.type == "WORD" and not is_function(self.value))

    @property
    def typed(self) -> str:
        return self.source.text[self.place : self.end]

    @property
    def scanned(self) -> "list[Token]":
        """The tokens that it stands for, as they were scanned."""
        return [token for part in self.parts for token in part.scanned] or [self]

    def made(self, kind: str, value: str, spaced: bool = True) -> "Token":
        """A token that was not typed. An error in it points at this one."""
        return Token(kind, value, self.source, self.place, spaced)

    def error(self, message: str) -> FormulaError:
        return self.source.error(self.place, message)


Tokens = list[Token]
NOTHING = Token("BREAK", "", Source("", "constraints"), 0)


def short(text: str, width: int = 40) -> str:
    """`text` with its middle left out if it is too long to quote."""
    return text if len(text) <= width else f"{text[: width // 2]}…{text[-width // 2 :]}"
