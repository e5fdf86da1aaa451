"""Tells the function of cost(x) from the title of Cost (C) and the prose of "the points(x, y)"."""

import re
from collections.abc import Collection
from itertools import takewhile

from explorer.problem.reading.source import OPERATORS, Token, Tokens
from explorer.problem.reading.tokens import at, compares, sketch, types, with_neighbours
from explorer.problem.reading.vocabulary import is_function
from explorer.problem.reading.words.lexicon import PROSE

_REACH = 200  # tokens, so that time stays linear
_CLOSING = ("BREAK", "STOP", "COMMA", "SUCH", "LEAD", "FOR")
_ANNOUNCING = re.compile(r"(?i)(constraint|condition|function|expression|objective|point)s?")


def _scanned(tokens: Tokens) -> Tokens:
    return [part for token in tokens for part in token.scanned]


def _names(tokens: Tokens) -> list[str]:
    return [token.value for token in _scanned(tokens) if token.is_name]


def _always_announces(token: Token) -> bool:
    word = token.parts[0].value
    return len(word) < (4 if token.type == "FILLER" else 3) or bool(_ANNOUNCING.fullmatch(word))


def _follows_the_sense(tokens: Tokens, index: int) -> bool:
    """Whether only words part this place from the sense, as in "maximise the total profit"."""
    near = (at(tokens, index - back) for back in range(1, 8))
    words = ("FILLER", "KNOWN", "QUANTITY", "UNKNOWN")
    return next((each.type for each in near if each.type not in words or len(each.value) == 1), "") == "SENSE"


def _is_given(tokens: Tokens, name: str, start: int) -> bool:
    """Whether Z = … comes soon after `start`."""
    places = with_neighbours(tokens[start : start + _REACH])
    heads = (token.value for a, token, b in places if b.value == "=" and a.type not in (*OPERATORS, "NUMBER"))
    return name not in ("x", "y") and name in heads


def announces(before: Token, token: Token) -> bool:
    """Whether this known word only announces a formula, as in "on the line" and "constraints"."""
    is_led = before.type in ("FILLER", "KNOWN", "ALL") or before.value in ("over", "in")
    is_led |= token.type == "SHAPE" and before.type in PROSE - {"SENSE", "SUCH"}
    return token.type != "QUANTITY" and (is_led or _always_announces(token))


def is_defined(tokens: Tokens, index: int, end: int) -> bool:
    """Whether this word, whose bracket closes at `end`, starts profit(x, y) = 3x + 2y."""
    head = _scanned(tokens[index : min(end + 2, index + _REACH)])
    if not re.fullmatch(r"x\((x,)*x\)=", sketch(head)):
        return False
    ends = ("BREAK", "STOP", "RELATION", "SUCH", "LEAD")  # a comma may part arguments
    body = _names(list(takewhile(lambda token: token.type not in ends, tokens[end + 2 : end + _REACH])))
    products = [name[3:] if is_function(name[:3]) else name for name in body]  # wh, x1 and sint
    factors = {letter for name in products if len(name) < 4 for letter in name}
    return not factors.union(body).isdisjoint(_names(head[1:]))


def is_applied(tokens: Tokens, index: int, end: int, variables: Collection[str]) -> bool:
    """Whether this known word, whose bracket closes at `end`, is used like a function."""
    before, token, after, beyond = (at(tokens, n) for n in (index - 1, index, end + 1, end + 2))
    inside = tokens[index + 2 : min(end, index + _REACH)]
    names = _names(inside)
    is_plural = names == ["s"] and token.type != "QUANTITY"
    if tokens[index + 1].spaced or compares(inside) or is_plural or _always_announces(token):
        return False
    is_term = after.type in OPERATORS and after.spaced == beyond.spaced
    is_member = after.type == "IN" and len(inside) == 1
    is_calculated = is_term or is_member or (after.type == "RELATION" and after.value != "=")
    if token.type == "PROPERTY":  # int(x) alone and integer(x) >= 0 are domains
        return is_term or (is_calculated and token.parts[0].value == "int")
    is_sought = after.type == "ARROW" or (after.type in _CLOSING and _follows_the_sense(tokens, index))
    is_bare = names and types(inside).isdisjoint(OPERATORS)  # such brackets group nothing
    if announces(before, token) and not (is_bare and (is_calculated or is_sought)):
        return False
    has_variable = any(name in variables for name in names)
    if is_calculated or is_sought:
        is_short = any(len(name) < 3 and name.islower() for name in names)
        is_title = is_sought and len(inside) == 1 and _is_given(tokens, inside[0].value, end)
        return (has_variable or is_short or (not names and token.type != "HEADING")) and not is_title
    neighbours = (each.value for each in (before, after) if each.type == "UNKNOWN")
    is_head = after.value == "=" and not _follows_the_sense(tokens, index)
    is_factor = before.type in ("NUMBER", "OPEN", "CLOSE") or after.value == "("
    return has_variable and (is_head or is_factor or any(name in variables for name in neighbours))


def is_title(tokens: Tokens, index: int, count: int) -> bool:
    """Whether this name, which the text has `count` times, is the Z of "profit (Z) =".

    The objective's lone (P) is passed over as a label.
    """
    noun, opener, name, closer, sign = (at(tokens, index + n) for n in range(-2, 3))
    is_noun = noun.type in ("QUANTITY", "UNIT", "KNOWN", "UNKNOWN") and name.type == "UNKNOWN"
    if not is_noun or opener.value + closer.value + sign.value != "()=":
        return False
    is_label = count == 1 and re.fullmatch("[a-wA-W]", name.value)
    return not (is_label and _follows_the_sense(tokens, index - 2))
