"""Where each formula starts and ends: across lines, in columns, or run together as a PDF pastes them."""

from dataclasses import replace
from itertools import pairwise

from explorer.problem.reading.layout.labels import opened
from explorer.problem.reading.source import Source, Token
from explorer.problem.reading.tokens import (
    COMPARES,
    ENDS_A_VALUE,
    JOINTS,
    OPERATORS,
    STARTS_A_VALUE,
    Tokens,
    at,
    closers,
    head_length,
    holding,
    is_name,
    outermost,
    trimmed,
    unpacked,
    with_next,
)
from explorer.problem.reading.words.lexicon import PROSE

#: What is no part of a formula.
_APART = {*PROSE, "BREAK", "STOP", "ASIDE", "LABEL", "REMARK", "LEGEND", "DECORATION"}
#: What a formula may go on after, as in "x in the interval [0, 1]".
_PASSED = {"FILLER", "COPULA", "SHAPE", "KNOWN", "UNIT", "REMARK"}
_UNFINISHED = {*OPERATORS, "OR", "NOT", "IF", "ELSE"}
_CONTINUES = {"OR", "TIMES", "POWER", "ELSE"}


def formulas(source: Source, tokens: Tokens) -> Tokens:
    """`tokens` with each stretch of mathematics as one FORMULA, commas and all."""
    tokens = _joined_lines(source, _without_alignment(tokens))
    items: Tokens = []
    for is_formula, stretch in _stretches(tokens, source.is_whole):
        body = trimmed(stretch) if is_formula else []
        if not body:
            items += stretch
            continue
        start = stretch.index(body[0])
        rows = _rows(body) if source.is_whole else [body]
        items += (
            stretch[:start] + [holding("FORMULA", "", row) for row in rows] + stretch[start + len(body) :]
        )
    return items


def objective_field(source: Source, tokens: Tokens) -> tuple[Tokens, Tokens]:
    """Its formula, and a FORMULA for each of Desmos's restrictions after it, as in x^2 {0 <= x <= 2}."""
    tokens = _without_alignment([token for token in tokens if token.type != "COMMENT"])
    tokens = trimmed(opened(_joined_lines(source, tokens), is_whole=False), {"BREAK", "COMMA"})
    end = next((index for index, token in enumerate(tokens) if token.type == "ASIDE"), len(tokens))
    goal = tokens[:end]
    if at(goal, 0).value.lower() in ("max", "min") and head_length(goal[1:]):
        message = f"Leave out '{goal[0].value}', and choose the direction beside the formula."
        raise source.error(goal[0].place, message)
    outer = {index for index, _ in outermost(goal)}
    goal = [token for index, token in enumerate(goal) if token.type != "BREAK" or index in outer]
    return goal, formulas(source, tokens[end:])


def _without_alignment(tokens: Tokens) -> Tokens:
    """Drops blank lines, each & that only lines up the columns of a display, and the comma of ", and"."""
    kept: Tokens = []
    for token, after in with_next(tokens):
        before = at(kept, len(kept) - 1).type
        is_aligning = token.value == "&" and {before, after.type} & {*COMPARES, "BREAK", "COMMA", "SUCH"}
        is_blank = token.type == before == "BREAK" and token.value != ";"
        if not (is_aligning or is_blank or (token.type == "COMMA" and after.type in ("AND", "OR"))):
            kept.append(token)
    return kept


def _joined_lines(source: Source, tokens: Tokens) -> Tokens:
    """Without the line ends that fall inside a formula."""
    has_relation = [False] * (len(tokens) + 1)  # from each token to the end of its line
    for index, token in reversed(list(enumerate(tokens))):
        has_relation[index] = token.type in COMPARES or (token.type not in _APART and has_relation[index + 1])
    joined: Tokens = []
    is_led = is_complete = is_broken = False
    for index, token in enumerate(tokens):
        last, first = at(joined, len(joined) - 1), at(tokens, index + 1)
        if (
            token.type == "BREAK"
            and token.value != ";"
            and last.type not in _APART
            and first.type not in _APART
        ):
            goes_on = last.type in _UNFINISHED or first.type in _CONTINUES
            if source.field == "objective":
                goes_on |= first.type == "SIGN" or last.type in (*COMPARES, "AND") or first.type == "AND"
            elif not source.is_whole:  # "x <=" above "y >= 0" is a slip, not a chain
                goes_on |= "AND" in (last.type, first.type)
            else:
                is_rest = not has_relation[index + 1]
                goes_on |= first.type == "RELATION" or (last.type == "RELATION" and (is_rest or not is_led))
                goes_on |= first.type == "SIGN" and (is_rest or (is_led and not is_complete))
                goes_on |= last.type == "COMMA" and is_led and not is_complete
            if goes_on:
                is_broken = True
                continue
        is_led = token.type == "SUCH" or (token.type == "RELATION" and token.value != "=") or is_led
        is_led &= token.type != "SENSE"
        is_complete = token.type in COMPARES or (is_complete and token.type not in _APART)
        joined.append(replace(token, spaced=True, wide=False) if is_broken else token)
        is_broken = False
    return joined


def _stretches(tokens: Tokens, is_whole: bool) -> list[tuple[bool, Tokens]]:
    """Runs of mathematics and of anything else, in turn. A formula's brackets hold only mathematics."""
    pairs, index = closers(tokens), 0
    stretches: list[tuple[bool, Tokens]] = [(False, [])]
    while index < len(tokens):
        token, end = tokens[index], pairs.get(index, index) + 1
        is_formula = not _is_apart(tokens, index, is_whole)
        is_parted = is_formula and not stretches[-1][0] and len(stretches) > 1
        if is_parted and _resumes(stretches[-2][1][-1], stretches[-1][1], token, at(tokens, index + 1)):
            stretches[-2:] = reversed(stretches[-2:])
        if is_formula != stretches[-1][0]:
            stretches.append((is_formula, []))
        stretches[-1][1].extend(_inside(tokens[index:end]) if end > index + 1 else [token])
        index = end
    return stretches


def _is_apart(tokens: Tokens, index: int, is_whole: bool) -> bool:
    token, neighbours = tokens[index], {at(tokens, index - 1).type, at(tokens, index + 1).type}
    if token.type in ("COLON", "ARROW"):
        return is_whole or bool(neighbours & PROSE) or at(tokens, index - 1).value in ("i", "j", "k")
    return token.type in _APART or (token.type == "ELLIPSIS" and is_whole and neighbours <= _APART)


def _resumes(last: Token, passed: Tokens, token: Token, after: Token) -> bool:
    if last.type in JOINTS or any(each.type not in _PASSED for each in passed):
        return False
    is_term = token.type == "SIGN" and after.spaced and passed[-1].type in ("UNIT", "REMARK")
    return last.type in (*COMPARES, *_UNFINISHED) or token.type in (*COMPARES, *_CONTINUES) or is_term


def _inside(group: Tokens) -> Tokens:
    kept: Tokens = []
    is_broken = False
    for token in unpacked(group):
        if token.value == ";":
            kept.append(replace(token, type="COMMA"))
        elif token.type not in ("BREAK", "COMMENT"):
            kept.append(replace(token, spaced=True) if is_broken else token)
        is_broken = token.type in ("BREAK", "COMMENT")
    return kept


def _rows(line: Tokens) -> list[Tokens]:
    """The constraints of "2x + y <= 6 x + 2y <= 6 x >= 0", and those that only a wide space parts."""
    outer = list(outermost(line))
    marks = [(index, token) for index, token in outer if token.type in (*COMPARES, *JOINTS, "OR")]
    closes_up = any(a.type == "NUMBER" and is_name(b) and not b.spaced for a, b in pairwise(line))
    gaps = {
        index
        for index, token in outer
        if token.wide and token.type in STARTS_A_VALUE and at(line, index - 1).type in ENDS_A_VALUE
    }
    last = max((index for index, token in marks if token.type in COMPARES), default=0)
    cuts, previous = list[int](), 0
    for (index, relation), (stop, following) in pairwise(marks):
        start = index + 2 + (line[index + 1].type == "SIGN")
        limit, first, left = at(line, start - 1), at(line, start), line[previous:index]
        previous = index
        if relation.type not in COMPARES or stop > last or following.type in ("AND", "OR"):
            continue
        is_list = (
            following.type == "COMMA" and stop == start + 1 and bool(cuts or closes_up)
        )  # … <= 6 x, y >= 0
        is_chain = relation.value[0] == following.value[0] and limit.value != "0" and not closes_up
        is_followed = start < stop and first.spaced and (following.type == "RELATION" or is_list)
        if gap := next((place for place in range(index + 2, stop) if place in gaps), None):
            cuts.append(gap)
        elif limit.type == "NUMBER" and any(map(is_name, left)) and is_followed:
            cuts += [start] if _starts_a_row(first, line[start + 1], is_chain) else []
    return [line[start:end] for start, end in pairwise([0, *cuts, len(line)])]


def _starts_a_row(first: Token, second: Token, is_chain: bool) -> bool:
    """`is_chain` says that the text may be x <= 2 y <= 6."""
    if first.type == "NUMBER":
        return second.value != "/" and not first.value.startswith("00")
    is_short = is_name(first) and len(first.value.rstrip("0123456789")) == 1
    return not is_chain and (is_short or (first.value == "-" and not second.spaced))
