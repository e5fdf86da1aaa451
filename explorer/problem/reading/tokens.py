"""What the stages ask of a list of tokens, and how one is written for display."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from explorer.problem.reading.source import COMPARES, JOINTS, NOTHING, Token, Tokens
from explorer.problem.reading.vocabulary import ALSO_NAMES, by_word

_SET_APART = {"RELATION", "IN", "AND", "OR", "IF", "ELSE"}
#: The character that stands for a token in a sketch, by its type, unless its value has one. Others are a ?.
_BY_TYPE = {"NUMBER": "1", "SIGN": "+", "TIMES": "*", "RELATION": "=", "IN": "∈", "CLOSE": ")", "BAR": "|"}
_BY_TYPE |= {"COMMA": ",", "AND": "&", "OR": "∨", "NOT": "¬", "ELLIPSIS": "…", "BREAK": ";", "VULGAR": "c"}
_BY_TYPE |= by_word({"OPEN CALL": "(", "CONSTANT": "c", "WORD FUNCTION RADICAL": "f", "POWER RAISED": "^"})
_BY_VALUE = by_word({"< <=": "<", "> >=": ">", "!=": "≠", "/": "/", "[ { ⌊ ⌈": "["})


def sketch(tokens: Iterable[Token]) -> str:
    """One character for each token, for regular expressions: 2 sin(a) - b_1 ≤ 6 is 1f(x)+x<1."""
    return "".join("x" if t.is_name else _BY_VALUE.get(t.value) or _BY_TYPE.get(t.type, "?") for t in tokens)


def at(tokens: Sequence[Token], index: int) -> Token:
    """Beyond either end there is a BREAK."""
    return tokens[index] if 0 <= index < len(tokens) else NOTHING


def with_neighbours(tokens: Tokens) -> Iterator[tuple[Token, Token, Token]]:
    return zip([NOTHING, *tokens], tokens, [*tokens[1:], NOTHING], strict=False)


def types(tokens: Iterable[Token]) -> set[str]:
    return {token.type for token in tokens}


def values(tokens: Iterable[Token]) -> list[str]:
    return [token.value for token in tokens]


def compares(tokens: Iterable[Token]) -> bool:
    return any(token.type in COMPARES for token in tokens)


def is_limit(tokens: Tokens, index: int) -> bool:
    """Whether this is the 6 of x + y <= 6, or of x >= -6."""
    before = index - 2 if at(tokens, index - 1).type == "SIGN" else index - 1
    return at(tokens, index).type == "NUMBER" and at(tokens, before).type == "RELATION"


def listed(names: Tokens) -> Tokens:
    """`names` with commas between."""
    comma = names[0].made("COMMA", ",", spaced=False)
    return [token for name in names for token in (comma, name.made(name.type, name.value))][1:]


def holding(kind: str, parts: Tokens, value: str = "") -> Token:
    """One token that stands for `parts`."""
    first, end = parts[0], max(part.end for part in parts)
    return Token(kind, value, first.source, first.place, first.spaced, end, first.wide, parts)


def trimmed(tokens: Tokens, kinds: set[str] = JOINTS) -> Tokens:
    kept = [index for index, token in enumerate(tokens) if token.type not in kinds]
    return tokens[kept[0] : kept[-1] + 1] if kept else []


def spelled(tokens: Tokens) -> str:
    """Text that scans to `tokens`: as it was typed where that is plain, and else without its layout."""
    text = at(tokens, 0).source.text
    is_unbroken = all(a.place <= b.place and not text[a.end : b.place].strip() for a, b in pairwise(tokens))
    if tokens and is_unbroken and all(token.end for token in tokens):
        typed = " ".join(text[tokens[0].place : tokens[-1].end].split())
        if not re.search(r"[\\$…]|\.\.\.", typed):
            return typed
    pieces = []
    for before, token, after in with_neighbours(tokens):
        pieces += [" " * _needs_space(before, token), _spelling(before, token, after)]
    return re.sub(r"\^\{(\d)\}(?![\w.^_(])", r"^\1", "".join(pieces)).strip()


def _needs_space(before: Token, token: Token) -> bool:
    if token.spaced or before.type in (*_SET_APART, "NOT") or token.type in (*_SET_APART, "VULGAR"):
        return token.type != "COMMA" or before.type == "NUMBER"
    if token.value == "%" or before.value == "%":
        return before.type != "NUMBER" and not before.value.isdecimal()
    if not (before.value[-1:].isalnum() and token.value[:1].isalnum()):
        return before.type == token.type == "TIMES"
    if before.type == "NUMBER":
        return token.type == "NUMBER" or token.value[0] in "eE"
    is_greek = before.type == token.type == "WORD" and not (before.value + token.value).isascii()
    return not is_greek or "_" in before.value or before.value == "Δ"


def _spelling(before: Token, token: Token, after: Token) -> str:
    if before.type == "RAISED" and token.type != "OPEN":
        return f"{{{token.value}}}"
    match token.type, token.value:
        case "RELATION", ">=" if token.typed.startswith("=>"):
            return "=>"  # it may be an implication, which the formula's reader refuses
        case "RADICAL", "sqrt":
            return "\\sqrt" if after.type == "BASE" else "sqrt" if after.type == "OPEN" else "√"
        case "BASE", "[":
            return ""
        case "OPEN", "|":
            return "\\left|"
        case "CLOSE", "|":
            return "\\right|"
        case "VULGAR", value:
            return value.replace("/", "⁄") + " "
        case "CONSTANT", value:
            return f"math.{value}" if token.end - token.place > len(value) + 2 else value
        case "FUNCTION", value if value in ALSO_NAMES:
            return f"math.{value}"
    return token.value
