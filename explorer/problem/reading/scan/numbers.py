"""Numbers and subscripts that a statement sets as several tokens: 12 500, 0,5, 7/10 S and x 1."""

import re
from dataclasses import replace

from explorer.problem.reading.brackets import outer
from explorer.problem.reading.source import COMPARES, OPERATORS, Tokens
from explorer.problem.reading.tokens import at, sketch
from explorer.problem.reading.vocabulary import INDICES

_THIN_SPACES = ("\\,", "\u2009", "\u202f")
#: A number whose point may group thousands.
POINTED = re.compile(r"[1-9]\d{0,2}\.\d{3}")


def joined_numbers(tokens: Tokens, has_decimal_commas: bool) -> Tokens:
    return _with_coefficients(_with_groups(_with_subscripts(tokens), has_decimal_commas))


def _with_subscripts(tokens: Tokens) -> Tokens:
    """A PDF pastes x₁ as x 1. Beside an x 1 it is no power, if x never stands without a number."""

    def index_after(place: int) -> str:
        index = at(tokens, place + 1)
        is_index = (index.value.isdecimal() and len(index.value) < 3) or index.value in ("i", "j")
        return index.value if is_index and index.spaced and not index.wide else ""

    letters = [n for n, token in enumerate(tokens) if token.type == "WORD" and len(token.value) == 1]
    stems = {tokens[n].value for n in letters if index_after(n) in ("1", "11")}
    if stems.isdisjoint(tokens[n].value for n in letters if index_after(n) not in ("", "1", "11")):
        return tokens
    stems -= {tokens[n].value for n in letters if at(tokens, n + 1).type in OPERATORS}
    joined = {n for n in letters if tokens[n].value in stems and index_after(n)}
    for n in sorted(joined):
        tokens[n].value = tokens[n].value + index_after(n)
        tokens[n].end = 0
    return [token for n, token in enumerate(tokens) if n - 1 not in joined]


def _with_groups(tokens: Tokens, has_decimal_commas: bool) -> Tokens:
    """12,500 and 12 500 are one number if a 000 somewhere shows that this text groups digits so."""
    groups: dict[int, tuple[int, str]] = {}  # where the next group is, with its separator
    first_sign = next((token for token in tokens if token.type == "RELATION"), None)
    unbracketed = set(outer(tokens))
    for index, token in enumerate(tokens):
        end = index + 1 + (at(tokens, index + 1).type == "COMMA")
        group, before, after = at(tokens, end), at(tokens, index - 1), at(tokens, end + 1)
        is_end = ";" in (after.value, at(tokens, index - 1 - (before.type == "SIGN")).value)  # [0 ; 2,5]
        if not token.type == group.type == "NUMBER" or not (token in unbracketed or is_end):
            continue
        separator = token.source.text[token.end : group.place]
        is_compared = before.type == "RELATION" and (before is not first_sign or before.value != "=")
        starts_a_row = is_compared and after.is_name and not after.spaced  # x <= 5,200y <= 9
        starts_a_row |= is_compared and after.type in COMPARES
        if not separator and len(group.value) == 4 and group.value[0] == token.value[-4:][0] == ".":
            groups[index] = end, "."  # 1.200.000
        elif len(group.value.partition(".")[0]) == 3 and token.value != "0":
            is_group = token.value.isdecimal() and len(token.value) <= 3
            is_group &= group.value == "000" or not starts_a_row
            if is_group and separator in (",", "{,}", " ", "\xa0", *_THIN_SPACES):
                groups[index] = end, separator
        elif has_decimal_commas and separator in (",", "{,}") and not starts_a_row:
            is_index = at(tokens, index - 2).value in INDICES  # i = 1,2
            is_listed = before.type == "COMMA" and not token.spaced
            is_whole = token.value.isdecimal() or POINTED.fullmatch(token.value)
            if is_whole and group.value.isdecimal() and not (is_index or is_listed):
                groups[index] = end, "decimal"
    shown = {*_THIN_SPACES, ".", "decimal"}
    shown |= {separator for end, separator in groups.values() if tokens[end].value == "000"}
    shown |= {groups[n][1] for n in groups if tokens[n].source.text[tokens[n].place - 1] in "$€£"} - {" "}
    if any(separator == "decimal" for _, separator in groups.values()):  # beside 1,5 a point groups digits
        for token in tokens:
            if POINTED.fullmatch(token.value):
                token.value, token.end = token.value.replace(".", ""), 0
    result, index = [], 0
    while index < len(tokens):
        token = tokens[index]
        while index in groups and groups[index][1] in shown:
            index, separator = groups[index]
            digits = token.value + "." * (separator == "decimal") + tokens[index].value
            token = replace(token, value=digits.replace(".", "") if separator == "." else digits, end=0)
        result.append(token)
        index += 1
    return result


def _with_coefficients(tokens: Tokens) -> Tokens:
    """A book's 7/10 S, with its space, is (7/10) S."""
    for term in reversed(list(re.finditer(r"(?<![*/^].)(?<![*/^1)])1/1x", sketch(tokens)))):
        top, bar, bottom, name = tokens[term.start() : term.end()]
        if len(name.value.rstrip("0123456789")) == 1 and name.spaced and not bottom.spaced:
            opener, closer = top.made("OPEN", "(", top.spaced), name.made("CLOSE", ")", spaced=False)
            tokens[term.start() : term.end()] = opener, replace(top, spaced=False), bar, bottom, closer, name
    return tokens
