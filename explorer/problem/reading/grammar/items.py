"""Parts a stretch of mathematics into conditions, lists of names and ranges, and gives a label its name."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import dropwhile, pairwise

from explorer.problem.reading.brackets import cells, closers, outer
from explorer.problem.reading.grammar.prose import Place
from explorer.problem.reading.source import JOINTS, Token, Tokens
from explorer.problem.reading.tokens import (
    at,
    compares,
    holding,
    sketch,
    trimmed,
    types,
    values,
    with_neighbours,
)

#: Names that stand for others until they are written out: every variable, and the gap in x1, …, x4.
EVERY, GAP = "all variables", "…"

_INDEXED = re.compile(r"([^\W\d_]+)_([a-z](?:_?[a-z])?)|([^\W\d_])([ijk]{1,2})")
_NUMBERED = re.compile(r"([^\W\d_]+)[_\[(]?(\d{1,9}(?:[_,]\d{1,9})?)[\])]?")
#: The sketch of x, of x1 … x4 or of (x, y).
_LIST = re.compile(r"[x…]|(?=.*x)((?=.*…)[x…]+|\([x…,]+\))")
#: That of a whole comparison such as 2x <= m, and not of the start of 0 <= x, y or -r <= x, y.
_LIMITED = re.compile(r"(?!\+x[<>=≠∈])[^<>=≠∈x]*x.*[<>=≠∈]")
_BEFORE_A_DOMAIN = {"FILLER", "COPULA", "COLON", "ALL", "LEAD", "ASIDE"}
_LONGEST_NAME = 60  # characters in the name of a constraint
ANY_INDEX = range(10**9)
_RANGE = re.compile(r"((?:[a-z] ){0,3}?[a-z])(?: (?:=|in)((?: (?:\d{1,9}|… [nmN]\b|…))+)| in [A-Z])?(?: |$)")

#: The values that each letter of a range may take.
Ranges = dict[str, Collection[int]]


def numbered(name: str) -> tuple[str, str]:
    """The x and 12 of x12, or nothing."""
    found = _NUMBERED.fullmatch(name)
    return (found[1], found[2]) if found else ("", "")


def indexed(name: str) -> tuple[str, str]:
    """The x and i of x_i, or the x and ij of xij, or nothing."""
    found = _INDEXED.fullmatch(name)
    return (found[1] or found[3], (found[2] or found[4]).replace("_", "")) if found else ("", "")


def stems_of(words: Collection[str]) -> set[str]:
    """The x of x1, and of x1x2."""
    factors = [factor for word in words for factor in (word, *re.findall(r"[^\W\d_]\d+", word))]
    return {numbered(factor)[0] for factor in factors} - {""}


def items_of(items: Tokens, words: Collection[str], is_whole: bool) -> Tokens:
    """`items` with the NAMES and the RANGE of each FORMULA apart from it."""
    stems = stems_of(words)
    letters = {letter for word in words for letter in indexed(word)[1]}
    counters = {letter for word in words if indexed(word)[0] in stems for letter in indexed(word)[1]}
    has_words = is_whole or bool(types(items) - {"FORMULA", "BREAK", "LABEL", "SUCH", "COMMA"})
    found: Tokens = []
    for index, item in enumerate(items):
        if item.type != "FORMULA" or not (has_words or counters):
            found.append(item)
            continue
        place = Place(items, index)
        before, after = place.previous({"ALL"}), place.next(_BEFORE_A_DOMAIN)
        is_subject = "PROPERTY" in (after.type, before.type) or after.type in ("REGION", "LEGEND")
        found += _parted(item.parts, letters if before.type == "FOR" else counters, is_subject)
    return found


def _parted(parts: Tokens, letters: Collection[str], is_subject: bool) -> Iterator[Token]:
    has_lists = is_subject or parts[0].source.is_whole
    if parts[0].value in letters and indexed(at(parts, 1).value)[1]:  # ∀i x_i >= 0
        yield holding("RANGE", parts[:1])
        parts = parts[1:]
    pieces, kinds = cells(parts), list[str]()
    for _, cell in pieces:
        names = {token.value for token in cell if token.type == "WORD"}
        is_range = names <= {*letters, *"nmN"} or (at(cell, 0).value in letters and at(cell, 1).type == "IN")
        is_range &= bool(names & {*letters}) or (kinds[-1:] == ["RANGE"] and not compares(cell))
        kinds.append("RANGE" if is_range else "NAMES" if has_lists and _is_list(cell) else "FORMULA")
    # Names before a comparison are its list, and so are those after an open one, as in 0 <= x, y.
    for place in reversed(range(len(kinds) - 1)):
        first, second = (at(pieces[place + 1][1], n) for n in (0, 1))
        is_listed = first.type in ("WORD", "ELLIPSIS") and second.type != "SIGN"
        if kinds[place : place + 2] == ["NAMES", "FORMULA"] and is_listed:
            kinds[place] = "FORMULA"
    groups = [(kinds[0], [pieces[0][0], *pieces[0][1]])]
    for kind, ((_, previous), (joint, cell)) in zip(kinds[1:], pairwise(pieces), strict=True):
        last_kind, last = groups[-1]
        is_closed = _LIMITED.match(sketch(previous)) and kind == "FORMULA" and _is_list(cell)
        is_tuple = _is_list(cell[: closers(cell).get(0, -1) + 1]) and compares(previous)
        is_apart = has_lists and (is_closed or is_tuple or is_interval(previous))  # y <= 2x, x, y >= 0
        if (last_kind, kind) == ("FORMULA", "NAMES") and at(previous[-1:], 0).is_name and not is_subject:
            kind = "FORMULA"
        if is_apart or kind != last_kind:
            groups.append((kind, [joint, *cell]))
        else:
            last += [joint, *cell]
    for kind, (joint, *tokens) in groups:
        yield from [joint] if joint.type in JOINTS else []
        if kind == "NAMES":
            yield replace(holding(kind, tokens), parts=[t for t in _with_gaps(tokens) if t.is_name])
        elif tokens := trimmed(tokens):
            yield holding(kind, _with_gaps(tokens, has_lists) if kind == "FORMULA" else tokens)


def _is_list(cell: Tokens) -> bool:
    return bool(_LIST.fullmatch(sketch(cell)))


def _with_gaps(tokens: Tokens, has_lists: bool = True) -> Tokens:
    """An ellipsis in a list is a name for now, and the "and" of "x and y >= 0" is a comma."""
    result: Tokens = []
    for index, (before, token, after) in enumerate(with_neighbours(tokens)):
        comma = token.made("COMMA", ",", spaced=False)
        is_listed = before.is_name and at(tokens, index - 2).type in (*JOINTS, "BREAK")
        if token.type == "ELLIPSIS" and {before.type, after.type} <= {"COMMA", "WORD", "BREAK"}:
            result += [comma] if before.type == "WORD" else []
            result.append(token.made("NAME", GAP))
            result += [comma] if after.type == "WORD" else []
        else:
            result.append(comma if token.type == "AND" and has_lists and is_listed else token)
    return result


def ranges(items: Sequence[Token]) -> Ranges:
    """The i = 1, 2, 3 of a clause, or its i = 1, …, n, i in {1, 2}, 1 <= i <= 3 or bare i."""
    words = (t.value for item in items for t in item.parts if t.type not in ("OPEN", "CLOSE", "COMMA", "AND"))
    text = re.sub(r"(\d+) (<=?) ([a-z]) <= (\w+)", _as_range, " ".join(words))
    found: Ranges = {}
    place, waiting = 0, list[str]()
    while place < len(text):
        if not (part := _RANGE.match(text, place)):
            raise items[0].error("This range is not read. Write it as in x_i >= 0 for i = 1, 2, 3.")
        waiting += part[1].split()
        found |= dict.fromkeys(waiting, _values(part[2].split()) if part[2] else ANY_INDEX)
        place, waiting = part.end(), [] if part[2] else waiting[-3:]
    return found


def _as_range(chain: re.Match[str]) -> str:
    first = int(chain[1][:9])
    return f"{chain[3]} = {first + 1 if chain[2] == '<' else first} … {chain[4]}"


def _values(words: list[str]) -> Collection[int]:
    numbers = [int(word) for word in words if word.isdecimal()]
    if "…" not in words or not numbers:
        return numbers or ANY_INDEX
    step = max(1, numbers[1] - numbers[0]) if words.index("…") > 1 else 1
    return range(numbers[0], numbers[-1] + 1 if words[-1].isdecimal() else ANY_INDEX.stop, step)


def is_interval(parts: Tokens) -> bool:
    """Whether it is [0, 1], or a product or a power of such."""
    end = closers(parts).get(0, 0)
    is_pair = at(parts, 0).value in ("[", "(") and len(cells(parts[1:end])) == 2
    return is_pair and not compares(parts) and types(outer(parts)).isdisjoint({"SIGN", *JOINTS})


def is_numbering(item: Token) -> bool:
    """Whether this label or remark is only an (a) or a (iv)."""
    words = "".join(token.value for token in item.scanned if token.type in ("WORD", "COLON"))
    return bool(re.fullmatch(r"(?i)[a-z]|[ivx]+", words))


def name_of(item: Token, is_whole: bool = True) -> str | None:
    """The name that a label or a remark gives its constraint. Headings such as "Bounds:" give none."""
    kinds = types(item.parts)
    is_telling = kinds & {"UNKNOWN", "QUANTITY", "COMMENT"}
    is_bare = kinds & {"KNOWN", "WORD", "UNIT"} and not kinds & {"FILLER", "HEADING", "LEAD", "AND", "NUMBER"}
    is_unfinished = values(item.scanned[-2:]) == ["to", ":"]
    if is_numbering(item) or (is_whole and (is_unfinished or not (is_telling or is_bare))):
        return None  # "Let x and y satisfy:" and "(in hours)"
    parts = dropwhile(lambda part: part.type in ("UNIT", "FILLER"), item.parts)  # kg of wood
    text = "".join(" " * token.spaced + token.value for part in parts for token in part.scanned)
    name = " ".join(re.sub(r"[^\w'’-]|(?<!\w)-|-(?!\w)|(?<!\w)_", " ", text).split())
    return name if 0 < len(name) <= _LONGEST_NAME else None
