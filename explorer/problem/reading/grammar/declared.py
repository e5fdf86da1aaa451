"""Checks the names that a problem declares for its variables and parameters."""

from collections.abc import Iterable
from contextlib import suppress

from explorer.problem import limits
from explorer.problem.errors import excerpt
from explorer.problem.reading.scan.scanner import scan
from explorer.problem.reading.source import FormulaError, Source
from explorer.problem.reading.vocabulary import KEYWORDS, LONGEST_NAME, identity, is_function, is_verbatim


def declare(names: Iterable[object], what: str = "variable") -> dict[str, str]:
    """The declared `names` by their identity."""
    declared: dict[str, str] = {}
    for name in names:
        if len(declared) == limits.VARIABLES:
            raise FormulaError(f"There are too many {what}s. At most {limits.VARIABLES} fit.", f"{what}s")
        key = _declared_identity(name, what)
        if key in declared:
            twice = f"{name} is listed twice" if name == declared[key] else f"{name} is {declared[key]} again"
            raise FormulaError(f"The {what} {twice}. List each {what} once.", f"{what}s")
        declared[key] = str(name)
    return declared


def _declared_identity(name: object, what: str) -> str:
    if isinstance(name, str) and len(name) <= LONGEST_NAME and name.isprintable() and " " not in name:
        if name.lower() in KEYWORDS or is_function(name):
            message = f"{name} is a reserved word, so it cannot be a {what}. Choose another name."
            raise FormulaError(message, f"{what}s")
        with suppress(FormulaError):
            tokens = scan(Source(name, "variables"), [name])
            is_plain = name[0:1].isalpha() and not set(name) & set(".$[#")
            if [token.type for token in tokens] == ["WORD"] and (is_plain or is_verbatim(name)):
                return identity(tokens[0].value)
    advice = f"Use a letter, then letters, digits or _ ({LONGEST_NAME} at most)"
    message = f"{excerpt(name)} cannot name a {what}. {advice}, as in x, x1, x[1] or unit_cost."
    raise FormulaError(message, f"{what}s")
