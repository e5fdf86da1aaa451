"""The kind of each token, as the rules of layout see it, and those rules as regular expressions."""

import re
import tomllib
from collections import Counter
from collections.abc import Collection
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from explorer.problem.reading.tokens import OPERATORS, Tokens, at, closers, is_name, with_next
from explorer.problem.reading.words.lexicon import PROSE

_BY_VALUE = {
    "+": "plus",
    "-": "minus",
    "*": "star",
    "=": "equals",
    "{": "brace",
    ".": "dot",
    "denotes": "denotes",
}
_BY_TYPE = {
    **dict.fromkeys(PROSE, "known"),
    **dict.fromkeys(OPERATORS, "operator"),
    **dict.fromkeys(("ARROW", "ELLIPSIS"), "pointer"),
    **dict.fromkeys(("RELATION", "IN"), "relation"),
    **dict.fromkeys(("PROPERTY", "REGION"), "property"),
    **dict.fromkeys(("LEAD", "IMPLIES", "ENCLOSES"), "lead"),
    **dict.fromkeys(("UNKNOWN", "RESTRICTS", "COMPARES"), "unknown"),
    **{
        kind: kind.lower()
        for kinds in (
            ("BREAK", "STOP", "COMMA", "AND", "COLON", "COMMENT", "OPEN", "CLOSE", "BAR", "NUMBER", "MARK"),
            ("SENSE", "SUCH", "FOR", "ALL", "COPULA", "FILLER", "HEADING", "UNIT", "QUANTITY"),
        )
        for kind in kinds
    },
}
#: A limit is the 6 of x <= 6. A tag (ii), a code (R1) and a serial (g1) are never calculated with.
_KINDS = sorted(
    {*_BY_VALUE.values(), *_BY_TYPE.values(), "limit", "letter", "word", "tag", "code", "serial", "unopened"}
)
_KINDS += ["function", "in", "label", "remark"]
_CHARS = {kind: chr(0x100 + number) for number, kind in enumerate(_KINDS)}
_GAPS = {"glued": "(?=_)", "spaced": "(?=[ ~])", "wide": "(?=~)"}

_LETTER = re.compile(r"[^\W\d_]\d*|._.+")
_LABELS = {
    "code": re.compile(r"o|(?:[RrCc]|[Ee]q)\d{1,2}"),  # Word pastes a bullet as o
    "serial": re.compile(r"[A-Wa-w][a-z]{0,5}\d{1,2}"),
    "tag": re.compile(r"[a-wA-W]|[ivx]{2,5}|[IVX]{2,5}"),
}
_LONGEST_RUN = 200  # tokens


class Rule(NamedTuple):
    """A row of rules.toml, which explains the fields."""

    role: str
    scope: str
    example: str
    after: str
    pattern: str
    family: str
    is_doubtful: bool


def _rule(role: str, example: str, pattern: str, family: str = "") -> Rule:
    after, own, before = re.split("[«»]", pattern)
    name, _, scope = role.partition(" ")
    return Rule(
        name, scope, example, after, f"({own})(?= {before})", family.rstrip("?"), family.endswith("?")
    )


_TABLE = tomllib.loads(files(__package__).joinpath("rules.toml").read_text(encoding="utf-8"))
RULES = [_rule(*row) for row in _TABLE["rules"]]
SUSPECTS = [_rule("suspect", *row) for row in _TABLE["suspects"]]


def shape(tokens: Tokens, variables: Collection[str]) -> str:
    """Two characters for each token: the gap before it and its kind. Two line ends close it."""
    counts = Counter(token.value for token in tokens)
    loose = {a.value for a, b in with_next(tokens) if b.type not in ("CLOSE", "STOP", "COLON")}
    stems = {name.rstrip("0123456789") for name in variables if name[-1].isdecimal()}
    closing = set(closers(tokens).values())

    def name_kind(name: str) -> str:
        is_label = name not in variables and (counts[name] == 1 or name not in loose or name == "o")
        is_label &= name.isalpha() or name.rstrip("0123456789") not in stems
        for kind, pattern in _LABELS.items() if is_label else ():
            if pattern.fullmatch(name):
                return kind
        return "letter" if _LETTER.fullmatch(name) else "word"

    def kind(index: int) -> str:
        token = tokens[index]
        if is_name(token) or (token.type == "UNKNOWN" and _LABELS["tag"].fullmatch(token.value)):
            return name_kind(token.value)
        if token.type == "NUMBER":
            before = at(tokens, index - 1 - (at(tokens, index - 1).type == "SIGN"))
            return "limit" if before.type == "RELATION" else "number"
        if token.type == "CLOSE" and index not in closing:
            return "unopened"
        if token.value == "in" and (token.type == "LEAD" or at(tokens, index + 1).type in ("WORD", "COLON")):
            return "in"
        is_sign = token.type not in ("MARK", "COMMENT", "STOP")
        return (is_sign and _BY_VALUE.get(token.value)) or _BY_TYPE.get(token.type, "function")

    gaps = ("~" if token.wide else " " if token.spaced else "_" for token in tokens)
    return "".join(gap + _CHARS[kind(n)] for n, gap in enumerate(gaps)) + f"_{_CHARS['break']}" * 2


def marked(kind: str) -> str:
    """The two characters of a token of this kind."""
    return "_" + _CHARS[kind]


@cache
def compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(_translated(pattern))


def _translated(pattern: str) -> str:
    def atom(found: re.Match[str]) -> str:
        word = found[0]
        if word in _TABLE["unions"]:
            return f"(?:{_translated(_TABLE['unions'][word])})"
        if word in "*+":  # so that time stays linear
            return f"{{{int(word == '+')},{_LONGEST_RUN}}}"
        return _GAPS.get(word) or ("(?:..)" if word == "any" else f"(?:.{_CHARS[word]})")

    return re.sub(r"[a-z]+|[*+]| ", lambda found: "" if found[0] == " " else atom(found), pattern)
