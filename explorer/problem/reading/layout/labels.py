"""Applies the rules of layout, and sets apart what brackets, bullets and subscripts hold."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cache
from itertools import pairwise

from explorer.problem.errors import ProblemWarning
from explorer.problem.reading.layout import kinds
from explorer.problem.reading.layout.kinds import RULES, Rule
from explorer.problem.reading.source import Source, short
from explorer.problem.reading.tokens import (
    COMPARES,
    ENDS_A_VALUE,
    OPERATORS,
    Tokens,
    at,
    closers,
    compares,
    holding,
    is_name,
    made,
    outermost,
    split,
    unpacked,
)
from explorer.problem.reading.words.lexicon import PROSE

#: What stands before a dash that LaTeX sets as a minus sign.
_MATHS = ("&", "$", "\\(", "\\[", "\\\\")
_LOGIC = {"OR", "NOT", "IF", "ELSE", "UNION", "BAR"}


@cache
def _rules(previous: str, is_whole: bool) -> list[Rule]:
    """Those that may follow a token of this shape."""
    scopes = ("anywhere", "" if is_whole else "in a field")
    return [rule for rule in RULES if rule.scope in scopes and kinds.compiled(rule.after).match(previous)]


def matches(tokens: Tokens, variables: Collection[str], is_whole: bool) -> list[tuple[int, int, Rule]]:
    """Where each rule holds. At each token the first that fits is taken."""
    shape, found = kinds.shape(tokens, variables), []
    index, previous = 0, kinds.marked("break")
    while index < len(tokens):
        end, previous, rules = index + 1, shape[2 * index : 2 * index + 2], _rules(previous, is_whole)
        for rule in rules:
            if match := kinds.compiled(rule.pattern).match(shape, 2 * index):
                end = match.end() // 2
                found.append((index, end, rule))
                is_closing = rule.role == "remark" or rule.after.startswith(("value", "limit", "name"))
                previous = kinds.marked("remark" if is_closing else "label")
                break
        index = end
    families = Counter(rule.family for _, _, rule in found)
    roles = Counter(rule.role for _, _, rule in found)

    def has_company(start: int, rule: Rule) -> bool:
        is_title = unpacked([tokens[start]])[0].value.istitle()
        if rule.family == "column" and (is_title or tokens[start].type != "UNKNOWN" or roles[rule.role] > 1):
            return True
        return families[rule.family] > 1 or (rule.family == "words" and is_title and families["name"] > 0)

    return [each for each in found if not each[2].is_doubtful or has_company(each[0], each[2])]


def labelled(tokens: Tokens, variables: Collection[str], is_whole: bool) -> Tokens:
    """`tokens` with each LABEL, REMARK, LEGEND and DECORATION as one."""
    result, done = [], 0
    for start, end, rule in matches(tokens, variables, is_whole):
        result += [*tokens[done:start], holding(rule.role.upper(), "", tokens[start:end])]
        done = end
    return result + tokens[done:]


def without_bullets(source: Source, tokens: Tokens) -> tuple[Tokens, list[ProblemWarning]]:
    """A dash and a space before every constraint are bullets. One alone is a minus sign."""
    lines = [line for _, line in split(tokens, lambda token: token.type == "BREAK") if line]

    def is_dashed(line: Tokens) -> bool:
        place = line[0].place
        is_typeset = source.text[max(0, place - 9) : place].rstrip(" ").endswith(_MATHS)
        return line[0].value == "-" and at(line, 1).spaced and not is_typeset and source.text[place] != "−"

    def is_bullet(line: Tokens) -> bool:
        """Whether nobody would write this after a minus sign."""
        is_bound = [token.value for token in line[2:4]] == [">=", "0"] and is_name(line[1])
        is_quoted = (
            source.text[line[0].place + 1 : line[1].place + 1].strip().startswith(("$", "`", "\\(", "**"))
        )
        is_listed = at(line, 2).type in ("COMMA", "COLON", "PROPERTY") or line[1].value in ("-", "0")
        is_listed |= at(line, 2).value == "="
        is_stated = line[0].type == "MARK" and (compares(line) or any(t.type == "SENSE" for t in line))
        return is_bound or is_quoted or is_listed or is_stated

    rows = [line for line in lines if compares(line) and not any(token.type == "SENSE" for token in line)]
    is_certain = any(is_dashed(line) and is_bullet(line) for line in lines)
    dashed = [line for line in rows if is_dashed(line) and line[0].type == "SIGN"]
    others = [line for line in rows if not is_dashed(line)]
    is_headed = any(a[-1].type == "COLON" and b in dashed for a, b in pairwise(lines[:99]))
    is_certain |= is_headed and not others and len(dashed) > 1
    are_bullets = is_certain or (not others and len(dashed) > 1)
    warnings = []
    if dashed and not is_certain and not any(token.type == "SIGN" for line in others for token in line):
        taken, fix = ("a bullet", "close the gap after it") if are_bullets else ("a minus sign", "delete it")
        quoted = short(source.text[dashed[0][0].place : dashed[0][-1].end])
        warnings.append(ProblemWarning(f"The dash of '{quoted}' was taken as {taken}. If it is not, {fix}."))
    bullets = {line[0] for line in lines if is_dashed(line) and are_bullets}
    bullets -= {line[0] for line in lines if not (is_certain or compares(line))}
    return [holding("MARK", "-", [token]) if token in bullets else token for token in tokens], warnings


def without_subscript(tokens: Tokens) -> Tokens:
    """What stands under the sense, as in \\max_{x ≥ 0}, becomes a last line "over x ≥ 0"."""
    start = next((index for index, token in enumerate(tokens) if token.type == "UNDER"), None)
    if start is None:
        return tokens
    end = closers(tokens).get(start + 1, start + 1)
    inside = tokens[start + 2 : end] or tokens[start + 1 : end + 1]
    rows = [
        replace(token, type="COMMA", value=",", end=0) if token.type == "BREAK" else token for token in inside
    ]
    over = made("LEAD", "under", tokens[start])
    return [*tokens[:start], *tokens[end + 1 :], made("BREAK", ";", over), over, *rows]


def opened(tokens: Tokens, is_whole: bool) -> Tokens:
    """Brackets that hold conditions or words, and are no part of a formula, become ASIDE.

    In a field those are only a closing (integer) or (i = 1, 2), and Desmos's {x > 0}.
    """
    tokens, pairs = list(tokens), closers(tokens)
    for start, end in _outer_pairs(tokens, pairs):
        before, after = at(tokens, start - 1), at(tokens, end + 1)
        inside = [token for _, token in outermost(tokens[start + 1 : end])]
        says = {token.type for token in inside}
        is_operand = not {before.type, after.type}.isdisjoint(
            {*OPERATORS, *COMPARES, *_LOGIC, "FUNCTION", "FRACTION"}
        )
        is_operand = is_operand or (before.type == "WORD" and not is_name(before))
        is_braced = tokens[start].value == "{"
        if is_braced and is_whole and before.type in ("BREAK", "ASIDE"):  # as in {\displaystyle {…}}
            says |= {token.type for token in tokens[start:end]} & {"SENSE", "RELATION"}
            says |= {"SUCH"} if says == {"AND"} else set()
        if is_operand or {"IF", "ELSE"} & says or not says & {*COMPARES, *PROSE, "LABEL", "REMARK"}:
            continue
        if not is_whole:
            is_range = at(inside, 0).value in ("i", "j", "k") and tokens[start].spaced
            is_condition = (
                is_braced and before.type != "BREAK" and not says & {"COMMA", "COLON"}
            )  # Desmos reads that comma as "or"
            if before.type not in (*ENDS_A_VALUE, *PROSE, "ASIDE", "BREAK") or not (
                is_condition or is_range or says & PROSE
            ):
                continue
        tokens[start], tokens[end] = (replace(tokens[n], type="ASIDE") for n in (start, end))
    if is_whole:  # the brace of a system of constraints is seldom closed
        for index, token in enumerate(tokens):
            if token.value == "{" and index not in pairs and at(tokens, index - 1).type not in OPERATORS:
                tokens[index] = replace(token, type="ASIDE")
    return tokens


def _outer_pairs(tokens: Tokens, pairs: dict[int, int]) -> Iterator[tuple[int, int]]:
    """The pairs inside no other, but for a few that have become asides in the meantime."""
    closed, asides = -1, list[int]()
    for start in sorted(pairs):
        if start > closed:
            yield start, pairs[start]
            asides = [end for end in asides if end > start]
            if tokens[start].type == "ASIDE" and len(asides) < 3:
                asides.append(pairs[start])
            else:
                closed = pairs[start]
