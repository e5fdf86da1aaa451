"""What the stages ask of a list of tokens, and how one is written for display."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

from explorer.problem.reading.source import Source, Token
from explorer.problem.reading.vocabulary import ALSO_NAMES, is_function

Tokens = list[Token]

_VALUES = {"NUMBER", "WORD", "NAME", "CONSTANT", "VULGAR"}
#: A BAR may do either, until punctuation.py has paired them.
ENDS_A_VALUE = _VALUES | {"INFINITY", "CLOSE", "POSTFIX", "REALS"}
STARTS_A_VALUE = _VALUES | {"FUNCTION", "RADICAL", "FRACTION", "OPEN"}
POWERS = {"POWER", "RAISED"}
OPERATORS = {"SIGN", "TIMES", *POWERS}
COMPARES = {"RELATION", "IN"}
JOINTS = {"COMMA", "AND"}
NOTHING = Token("BREAK", "", 0)

_SET_APART = {"RELATION", "IN", "AND", "OR", "IF", "ELSE"}


def at(tokens: Sequence[Token], index: int) -> Token:
    """Beyond either end there is a BREAK."""
    return tokens[index] if 0 <= index < len(tokens) else NOTHING


def with_next(tokens: Tokens) -> Iterator[tuple[Token, Token]]:
    return pairwise([*tokens, NOTHING])


def made(kind: str, value: str, beside: Token, spaced: bool = True) -> Token:
    """A token that was not typed. An error in it points at `beside`."""
    return Token(kind, value, beside.place, spaced)


def listed(names: Tokens) -> Tokens:
    """`names` with commas between."""
    comma = Token("COMMA", ",", names[0].place)
    return [token for name in names for token in (comma, made(name.type, name.value, name))][1:]


def holding(kind: str, value: str, parts: Tokens) -> Token:
    """One token that stands for `parts`."""
    first = parts[0]
    return Token(kind, value, first.place, first.spaced, max(t.end for t in parts), first.wide, parts)


def unpacked(tokens: Iterable[Token]) -> Tokens:
    """The tokens as they were scanned."""
    return [part for token in tokens for part in (unpacked(token.parts) if token.parts else [token])]


def is_name(token: Token) -> bool:
    return token.type == "NAME" or (token.type == "WORD" and not is_function(token.value))


def compares(tokens: Iterable[Token]) -> bool:
    return any(token.type in COMPARES for token in tokens)


def closers(tokens: Sequence[Token]) -> dict[int, int]:
    """The index of the bracket that closes each opening one."""
    pairs, opened = {}, []
    for index, token in enumerate(tokens):
        if token.type == "OPEN":
            opened.append(index)
        elif token.type == "CLOSE" and opened:
            pairs[opened.pop()] = index
    return pairs


def outermost(tokens: Sequence[Token]) -> Iterator[tuple[int, Token]]:
    """The tokens outside all brackets, with the outermost brackets themselves."""
    depth = 0
    for index, token in enumerate(tokens):
        depth = max(0, depth - (token.type == "CLOSE"))
        if not depth:
            yield index, token
        depth += token.type == "OPEN"


def trimmed(tokens: Tokens, kinds: set[str] = JOINTS) -> Tokens:
    kept = [index for index, token in enumerate(tokens) if token.type not in kinds]
    return tokens[kept[0] : kept[-1] + 1] if kept else []


def cells(tokens: Tokens) -> list[tuple[Token, Tokens]]:
    """The stretches between commas and ands, each after its joint."""
    return split(tokens, lambda token: token.type in JOINTS)


def head_length(tokens: Tokens) -> int:
    """The number of tokens in a leading `f(x, y) =` or `z =`, or 0."""
    if not is_name(at(tokens, 0)):
        return 0
    end = 1
    if at(tokens, 1).value == "(":
        end = 2
        while is_name(at(tokens, end)) and at(tokens, end + 1).type == "COMMA":
            end += 2
        if not is_name(at(tokens, end)) or at(tokens, end + 1).value != ")":
            return 0
        end += 2
    return end + 1 if at(tokens, end).value == "=" else 0


def split(tokens: Tokens, parts: Callable[[Token], bool]) -> list[tuple[Token, Tokens]]:
    """The stretches between the outermost tokens that `parts` picks, each after its separator."""
    cuts = [-1, *(index for index, token in outermost(tokens) if parts(token)), len(tokens)]
    return [(at(tokens, start), tokens[start + 1 : end]) for start, end in pairwise(cuts)]


def spelled(source: Source, tokens: Tokens) -> str:
    """Text that scans to `tokens`: as it was typed where that is plain, and else without its layout."""
    if not tokens:
        return ""
    text = source.text
    is_unbroken = all(a.place <= b.place and not text[a.end : b.place].strip() for a, b in pairwise(tokens))
    if is_unbroken and all(token.end for token in tokens):
        typed = " ".join(text[tokens[0].place : tokens[-1].end].split())
        if not re.search(r"[\\$…]|\.\.\.", typed):
            return typed
    pieces = []
    for index, token in enumerate(tokens):
        pieces += [" " * _needs_space(at(tokens, index - 1), token), _spelling(source, tokens, index)]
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


def _spelling(source: Source, tokens: Tokens, index: int) -> str:
    token, before, after = tokens[index], at(tokens, index - 1), at(tokens, index + 1)
    if before.type == "RAISED" and token.type != "OPEN":
        return f"{{{token.value}}}"
    match token.type, token.value:
        case "RELATION", ">=" if source.text.startswith("=>", token.place) and token.end:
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
