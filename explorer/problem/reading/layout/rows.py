"""Where each formula starts and ends: across lines, in columns, or run together as a PDF pastes them."""

from dataclasses import replace
from itertools import pairwise, takewhile

from explorer.problem.reading.brackets import closers, head_length, outer, outermost
from explorer.problem.reading.layout.asides import opened
from explorer.problem.reading.source import (
    COMPARES,
    ENDS_A_VALUE,
    JOINTS,
    OPERATORS,
    STARTS_A_VALUE,
    Token,
    Tokens,
)
from explorer.problem.reading.tokens import at, holding, trimmed, types, with_neighbours
from explorer.problem.reading.vocabulary import INDICES
from explorer.problem.reading.words.lexicon import PROSE

#: What is no part of a formula.
_APART = {*PROSE, "BREAK", "STOP", "ASIDE", "LABEL", "REMARK", "LEGEND", "DECORATION"}
#: What a formula may go on after, as in "x in the interval [0, 1]".
_PASSED = {"FILLER", "COPULA", "SHAPE", "KNOWN", "UNIT", "REMARK"}
_UNFINISHED = {*OPERATORS, "OR", "NOT", "IF", "ELSE"}
_CONTINUES = {"OR", "TIMES", "POWER", "ELSE"}


def formulas(tokens: Tokens) -> Tokens:
    """`tokens` with each stretch of mathematics as one FORMULA, commas and all."""
    items: Tokens = []
    for is_formula, stretch in _stretches(_joined_lines(_without_alignment(opened(tokens)))):
        if is_formula and (body := trimmed(stretch)):
            start = stretch.index(body[0])
            rows = _rows(body) if body[0].source.is_whole else [body]
            stretch[start : start + len(body)] = (holding("FORMULA", row) for row in rows)
        items += stretch
    return items


def objective_field(tokens: Tokens) -> tuple[Tokens, Tokens]:
    """Its formula, and Desmos's restrictions after it, as in x^2 {0 <= x <= 2}."""
    tokens = _without_alignment(uncommented(tokens))
    tokens = trimmed(opened(_joined_lines(tokens)), {"BREAK", "COMMA"})
    goal = list(takewhile(lambda token: token.type != "ASIDE", tokens))
    if at(goal, 0).value.lower() in ("max", "min") and head_length(goal[1:]):
        raise goal[0].error(f"Leave out '{goal[0].value}', and choose the direction beside the formula.")
    unbracketed = set(outer(goal))
    return [token for token in goal if token.type != "BREAK" or token in unbracketed], tokens[len(goal) :]


def uncommented(tokens: Tokens) -> Tokens:
    return [token for token in tokens if token.type != "COMMENT"]


def _without_alignment(tokens: Tokens) -> Tokens:
    """Drops blank lines, each & that only lines up the columns of a display, and the comma of ", and"."""
    kept: Tokens = []
    for _, token, after in with_neighbours(tokens):
        before = at(kept, len(kept) - 1).type
        is_aligning = token.value == "&" and {before, after.type} & {*COMPARES, "BREAK", "COMMA", "SUCH"}
        is_blank = token.type == before == "BREAK" and token.value != ";"
        if not (is_aligning or is_blank or (token.type == "COMMA" and after.type in ("AND", "OR"))):
            kept.append(token)
    return kept


def _joined_lines(tokens: Tokens) -> Tokens:
    """Without the line ends that fall inside a formula."""
    has_relation = [False] * (len(tokens) + 1)  # from each token to the end of its line
    for index, token in reversed(list(enumerate(tokens))):
        has_relation[index] = token.type in COMPARES or (token.type not in _APART and has_relation[index + 1])
    joined: Tokens = []
    is_led = is_complete = is_broken = False
    for index, token in enumerate(tokens):
        last, first = at(joined, len(joined) - 1), at(tokens, index + 1)
        if token.type == "BREAK" and token.value != ";" and _APART.isdisjoint((last.type, first.type)):
            goes_on = last.type in _UNFINISHED or first.type in _CONTINUES
            if token.source.field == "objective":
                goes_on |= first.type == "SIGN" or last.type in (*COMPARES, "AND") or first.type == "AND"
            elif not token.source.is_whole:  # "x <=" above "y >= 0" is a slip, not a chain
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


def _stretches(tokens: Tokens) -> list[tuple[bool, Tokens]]:
    """Runs of mathematics and of anything else, in turn. A formula's brackets hold only mathematics."""
    pairs, index = closers(tokens), 0
    stretches: list[tuple[bool, Tokens]] = [(False, [])]
    while index < len(tokens):
        token, end = tokens[index], pairs.get(index, index) + 1
        is_formula = not _is_apart(at(tokens, index - 1), token, at(tokens, index + 1))
        is_parted = is_formula and not stretches[-1][0] and len(stretches) > 1
        if is_parted and _resumes(stretches[-2][1][-1], stretches[-1][1], token, at(tokens, index + 1)):
            stretches[-2:] = reversed(stretches[-2:])
        if is_formula != stretches[-1][0]:
            stretches.append((is_formula, []))
        stretches[-1][1].extend(_inside(tokens[index:end]) if end > index + 1 else [token])
        index = end
    return stretches


def _is_apart(before: Token, token: Token, after: Token) -> bool:
    neighbours = {before.type, after.type}
    is_whole = token.source.is_whole
    if token.type in ("COLON", "ARROW"):
        return is_whole or bool(neighbours & PROSE) or before.value in INDICES
    return token.type in _APART or (token.type == "ELLIPSIS" and is_whole and neighbours <= _APART)


def _resumes(last: Token, passed: Tokens, token: Token, after: Token) -> bool:
    if last.type in JOINTS or not types(passed) <= _PASSED:
        return False
    is_term = token.type == "SIGN" and after.spaced and passed[-1].type in ("UNIT", "REMARK")
    return last.type in (*COMPARES, *_UNFINISHED) or token.type in (*COMPARES, *_CONTINUES) or is_term


def _inside(group: Tokens) -> Tokens:
    kept: Tokens = []
    for before, token, _ in with_neighbours([part for each in group for part in each.scanned]):
        if token.value == ";":
            kept.append(replace(token, type="COMMA"))
        elif token.type not in ("BREAK", "COMMENT"):
            starts_a_line = kept and before.type in ("BREAK", "COMMENT")
            kept.append(replace(token, spaced=True) if starts_a_line else token)
    return kept


def _rows(line: Tokens) -> list[Tokens]:
    """The constraints of "2x + y <= 6 x + 2y <= 6 x >= 0", and those that only a wide space parts."""
    marks = [(index, token) for index, token in outermost(line) if token.type in (*COMPARES, *JOINTS, "OR")]
    closes_up = any(a.type == "NUMBER" and b.is_name and not b.spaced for a, b in pairwise(line))
    gaps = {index for index, token in outermost(line) if starts_a_column(at(line, index - 1), token)}
    last = max((index for index, token in marks if token.type in COMPARES), default=0)
    cuts, previous = list[int](), 0
    for (index, relation), (stop, following) in pairwise(marks):
        start = index + 2 + (line[index + 1].type == "SIGN")
        limit, first, left = at(line, start - 1), at(line, start), line[previous:index]
        previous = index
        if relation.type not in COMPARES or stop > last or following.type in ("AND", "OR"):
            continue
        is_list = following.type == "COMMA" and stop == start + 1 and (cuts or closes_up)  # <= 6 x, y >= 0
        is_chain = relation.value[0] == following.value[0] and limit.value != "0" and not closes_up
        is_followed = start < stop and first.spaced and (following.type == "RELATION" or is_list)
        if gap := next((place for place in range(index + 2, stop) if place in gaps), None):
            cuts.append(gap)
        elif limit.type == "NUMBER" and any(token.is_name for token in left) and is_followed:
            cuts += [start] if _starts_a_row(first, line[start + 1], is_chain) else []
    return [line[start:end] for start, end in pairwise([0, *cuts, len(line)])]


def starts_a_column(before: Token, token: Token) -> bool:
    """Whether a wide space parts two values here."""
    return token.wide and token.type in STARTS_A_VALUE and before.type in ENDS_A_VALUE


def _starts_a_row(first: Token, second: Token, is_chain: bool) -> bool:
    """`is_chain` says that the text may be x <= 2 y <= 6."""
    if first.type == "NUMBER":
        return second.value != "/" and not first.value.startswith("00")
    is_short = first.is_name and len(first.value.rstrip("0123456789")) == 1
    return not is_chain and (is_short or (first.value == "-" and not second.spaced))
