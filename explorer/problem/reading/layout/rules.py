"""Applies rules.toml: each token has a kind, and each rule is a regular expression over the kinds."""

import re
import tomllib
from collections import Counter
from collections.abc import Collection, Iterator
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from explorer.problem.reading.brackets import closers
from explorer.problem.reading.source import COMPARES, OPERATORS, Token, Tokens
from explorer.problem.reading.tokens import at, holding, is_limit, values, with_neighbours
from explorer.problem.reading.vocabulary import by_word
from explorer.problem.reading.words.lexicon import PROSE

_BY_VALUE = {"+": "plus", "-": "minus", "*": "star", "=": "equals", "{": "brace", ".": "dot"}
_BY_VALUE["denotes"] = "denotes"
#: The types that are a kind by themselves.
_OWN = ["BREAK", "STOP", "COMMA", "AND", "COLON", "COMMENT", "OPEN", "CLOSE", "BAR", "NUMBER", "MARK"]
_OWN += ["SENSE", "SUCH", "FOR", "ALL", "COPULA", "FILLER", "HEADING", "UNIT", "QUANTITY"]
_BY_TYPE = dict.fromkeys(PROSE, "known") | {kind: kind.lower() for kind in _OWN}
_BY_TYPE |= dict.fromkeys(OPERATORS, "operator") | dict.fromkeys(COMPARES, "relation")
_BY_TYPE |= by_word({"ARROW ELLIPSIS": "pointer", "PROPERTY REGION": "property"})
_BY_TYPE |= by_word({"LEAD IMPLIES ENCLOSES": "lead", "UNKNOWN RESTRICTS COMPARES": "unknown"})
#: A limit is the 6 of x <= 6. A tag (ii), a code (R1) and a serial (g1) are never calculated with.
_KINDS = [*_BY_VALUE.values(), *_BY_TYPE.values(), "limit", "letter", "word", "tag", "code", "serial"]
_KINDS += ["unopened", "function", "in", "label", "remark"]
_CHARS = {kind: chr(0x100 + number) for number, kind in enumerate(_KINDS)}
_ATOM = re.compile("[a-z]+|[*+ ]")
_SYNTAX = {"glued": "(?=_)", "spaced": "(?=[ ~])", "wide": "(?=~)", "any": "(?:..)", " ": ""}
_SYNTAX |= {"*": "{0,200}", "+": "{1,200}"}  # so that time stays linear

_LETTER = re.compile(r"[^\W\d_]\d*|._.+")
_LABELS = {
    "code": re.compile(r"o|(?:[RrCc]|[Ee]q)\d{1,2}"),  # Word pastes a bullet as o
    "serial": re.compile(r"[A-Wa-w][a-z]{0,5}\d{1,2}"),
    "tag": re.compile(r"[a-wA-W]|[ivx]{2,5}|[IVX]{2,5}"),
}


class Rule(NamedTuple):
    """A row of rules.toml, which explains the fields."""

    role: str
    scope: str
    example: str
    after: str
    pattern: str
    family: str


def _rule(role: str, example: str, pattern: str, family: str = "") -> Rule:
    after, own, before = re.split("[«»]", pattern)
    name, _, scope = role.partition(" ")
    return Rule(name, scope, example, after, f"({own})(?= {before})", family)


_TABLE = tomllib.loads(files(__package__).joinpath("rules.toml").read_text(encoding="utf-8"))
RULES = [_rule(*row) for row in _TABLE["rules"]]
SUSPECTS = [_rule("suspect", *row) for row in _TABLE["suspects"]]


def _shape(tokens: Tokens, variables: Collection[str]) -> str:
    """Two characters for each token: the gap before it and its kind. Two line ends close it."""
    counts = Counter(values(tokens))
    loose = {a.value for _, a, b in with_neighbours(tokens) if b.type not in ("CLOSE", "STOP", "COLON")}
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
        if token.is_name or (token.type == "UNKNOWN" and _LABELS["tag"].fullmatch(token.value)):
            return name_kind(token.value)
        if is_limit(tokens, index):
            return "limit"
        if token.type == "CLOSE" and index not in closing:
            return "unopened"
        if token.value == "in" and (token.type == "LEAD" or at(tokens, index + 1).type in ("WORD", "COLON")):
            return "in"
        is_sign = token.type not in ("MARK", "COMMENT", "STOP")
        return (is_sign and _BY_VALUE.get(token.value)) or _BY_TYPE.get(token.type, "function")

    gaps = ("~" if token.wide else " " if token.spaced else "_" for token in tokens)
    return "".join(gap + _CHARS[kind(n)] for n, gap in enumerate(gaps)) + f"_{_CHARS['break']}" * 2


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    def atom(found: re.Match[str]) -> str:
        word = found[0]
        if word in _TABLE["unions"]:
            return f"(?:{_ATOM.sub(atom, _TABLE['unions'][word])})"
        return _SYNTAX[word] if word in _SYNTAX else f"(?:.{_CHARS[word]})"

    return re.compile(_ATOM.sub(atom, pattern))


@cache
def _rules(previous: str, is_whole: bool) -> list[Rule]:
    """Those that may follow a token of this shape."""
    scopes = ("anywhere", "" if is_whole else "in a field")
    return [rule for rule in RULES if rule.scope in scopes and _compiled(rule.after).match(previous)]


def matches(tokens: Tokens, variables: Collection[str]) -> list[tuple[int, int, Rule]]:
    """Where each rule holds. At each token the first that fits is taken."""
    shape, found = _shape(tokens, variables), []
    index, previous = 0, "_" + _CHARS["break"]
    while index < len(tokens):
        rules = _rules(previous, tokens[index].source.is_whole)
        end = index + 1
        previous = shape[2 * index : 2 * index + 2]
        for rule in rules:
            if match := _compiled(rule.pattern).match(shape, 2 * index):
                end = match.end() // 2
                found.append((index, end, rule))
                is_closing = rule.role == "remark" or rule.after.startswith(("value", "limit", "name"))
                previous = "_" + _CHARS["remark" if is_closing else "label"]
                break
        index = end
    families = Counter(rule.family.rstrip("?") for _, _, rule in found)
    roles = Counter(rule.role for _, _, rule in found)

    def has_company(first: Token, rule: Rule) -> bool:
        is_title, family = first.scanned[0].value.istitle(), rule.family.rstrip("?")
        if family == "column" and (is_title or first.type != "UNKNOWN" or roles[rule.role] > 1):
            return True
        return families[family] > 1 or (family == "words" and is_title and families["name"] > 0)

    return [(n, end, r) for n, end, r in found if "?" not in r.family or has_company(tokens[n], r)]


def labelled(tokens: Tokens, variables: Collection[str]) -> Tokens:
    """`tokens` with each LABEL, REMARK, LEGEND and DECORATION as one."""
    result, done = [], 0
    for start, end, rule in matches(tokens, variables):
        result += [*tokens[done:start], holding(rule.role.upper(), tokens[start:end])]
        done = end
    return result + tokens[done:]


def suspects(tokens: Tokens) -> Iterator[tuple[int, int]]:
    """Where each pattern of SUSPECTS starts and ends."""
    shape = _shape(tokens, ())
    for rule in SUSPECTS:
        for match in _compiled(f"(?:{rule.after})(?P<A>{rule.pattern})").finditer(shape):
            yield match.start("A") // 2, match.end("A") // 2
