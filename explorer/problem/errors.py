"""The one exception that every refusal of a user's input raises, and the one warning."""

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from difflib import get_close_matches


class ProblemError(ValueError):
    """A problem, file or option that cannot be used. The message says why and what to do."""

    def __init__(self, message: str, field: str | None = None) -> None:
        """`field` is the argument at fault where one is known: "objective", "constraints", "blocks"…"""
        super().__init__(message)
        self.field = field


class TooManyBlocks(ProblemError):
    """A run past a limit, of which the first `fitting` blocks would be allowed."""

    def __init__(self, message: str, fitting: int = 0) -> None:
        super().__init__(message, "blocks")
        self.fitting = fitting


@dataclass(frozen=True)
class Fix:
    """A problem's typed formulas as they would be after one correction."""

    label: str
    objective: str | None
    constraints: tuple[str, ...]
    variables: tuple[str, ...] | None = None
    sense: str | None = None
    #: Parameters to add, each with its value, and left-out words to forget.
    parameters: tuple[tuple[str, str], ...] = ()
    ignored: str | None = None


class ProblemWarning(UserWarning):
    """Text that was read, but may mean something else. The message says how it was taken and what to type."""

    def __init__(
        self, message: str, field: str = "constraints", fix: Fix | None = None, caveat: str | None = None
    ) -> None:
        """A `caveat` is a short sentence that must stand beside the optimum."""
        super().__init__(message)
        self.field, self.fix, self.caveat = field, fix, caveat


_collected: ContextVar[list[ProblemWarning] | None] = ContextVar("collected", default=None)


@contextmanager
def collected_warnings() -> Iterator[list[ProblemWarning]]:
    """Gathers warnings instead of giving them. Unlike `warnings.catch_warnings`, it is safe on threads."""
    found: list[ProblemWarning] = []
    token = _collected.set(found)
    try:
        yield found
    finally:
        _collected.reset(token)


def warn(warning: ProblemWarning) -> None:
    """Gives `warning` at the line of the user's code that led to it."""
    if (found := _collected.get()) is not None:
        found.append(warning)
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_back and frame.f_globals.get("__name__", "").startswith("explorer."):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def must_be(subject: str, wanted: str, value: object, field: str | None = None) -> ProblemError:
    """The refusal of a `value` of the wrong kind."""
    return ProblemError(f"{subject} must be {wanted}, not {excerpt(value)}.", field)


def suggestion(word: str, choices: Iterable[str]) -> str:
    """' Did you mean …?' if `word` is a near miss of one of `choices`, else nothing."""
    close = get_close_matches(word[:80], list(choices), n=1)
    return f" Did you mean {close[0]!r}?" if close else ""


def excerpt(value: object, width: int = 60) -> str:
    """`value` quoted for a message, cut short if it is long."""
    if isinstance(value, int) and value.bit_length() > 3 * width:
        return "a huge number"  # repr refuses integers past 4,300 digits
    text = repr(value)
    return text if len(text) <= width else text[: width - 1] + "…"
