"""Sets apart what brackets, bullets and subscripts hold."""

from dataclasses import replace
from itertools import pairwise

from explorer.problem.errors import ProblemWarning
from explorer.problem.reading.brackets import cells, closers, outer
from explorer.problem.reading.source import COMPARES, ENDS_A_VALUE, OPERATORS, Token, Tokens, short
from explorer.problem.reading.tokens import at, compares, holding, types, values
from explorer.problem.reading.vocabulary import INDICES
from explorer.problem.reading.words.lexicon import PROSE

#: What stands before a dash that LaTeX sets as a minus sign.
_MATHS = ("&", "$", "\\(", "\\[", "\\\\")
_CALCULATES = {*OPERATORS, *COMPARES, "OR", "NOT", "IF", "ELSE", "UNION", "BAR", "FUNCTION", "FRACTION"}


def without_bullets(tokens: Tokens) -> tuple[Tokens, list[ProblemWarning]]:
    """A dash and a space before every constraint are bullets. One alone is a minus sign."""
    text = at(tokens, 0).source.text
    lines = [line for _, line in cells(tokens, {"BREAK"}) if line]

    def is_dashed(line: Tokens) -> bool:
        place = line[0].place
        is_typeset = text[max(0, place - 9) : place].rstrip(" ").endswith(_MATHS)
        return line[0].value == "-" and at(line, 1).spaced and not is_typeset and text[place] != "−"

    def is_bullet(line: Tokens) -> bool:
        """Whether nobody would write this after a minus sign."""
        is_bound = values(line[2:4]) == [">=", "0"] and line[1].is_name
        is_quoted = text[line[0].place + 1 : line[1].place + 1].strip().startswith(("$", "`", "\\(", "**"))
        is_listed = at(line, 2).type in ("COMMA", "COLON", "PROPERTY") or line[1].value in ("-", "0")
        is_listed |= at(line, 2).value == "="
        is_stated = line[0].type == "MARK" and (compares(line) or "SENSE" in types(line))
        return is_bound or is_quoted or is_listed or is_stated

    rows = [line for line in lines if compares(line) and "SENSE" not in types(line)]
    is_certain = any(is_dashed(line) and is_bullet(line) for line in lines)
    dashed = [line for line in rows if is_dashed(line) and line[0].type == "SIGN"]
    others = [line for line in rows if not is_dashed(line)]
    is_headed = any(a[-1].type == "COLON" and b in dashed for a, b in pairwise(lines[:99]))
    is_certain |= is_headed and not others and len(dashed) > 1
    are_bullets = is_certain or (not others and len(dashed) > 1)
    warnings = []
    if dashed and not is_certain and not any("SIGN" in types(line) for line in others):
        taken, fix = ("a bullet", "close the gap after it") if are_bullets else ("a minus sign", "delete it")
        quoted = short(text[dashed[0][0].place : dashed[0][-1].end])
        warnings.append(ProblemWarning(f"The dash of '{quoted}' was taken as {taken}. If it is not, {fix}."))
    bullets = {line[0] for line in lines if is_dashed(line) and (is_certain or compares(line))}
    return [holding("MARK", [t], "-") if are_bullets and t in bullets else t for t in tokens], warnings


def without_subscript(tokens: Tokens) -> Tokens:
    """What stands under the sense, as in \\max_{x ≥ 0}, becomes a last line "over x ≥ 0"."""
    start = next((index for index, token in enumerate(tokens) if token.type == "UNDER"), None)
    if start is None:
        return tokens
    end = closers(tokens).get(start + 1, start + 1)
    inside = tokens[start + 2 : end] or tokens[start + 1 : end + 1]
    rows = [replace(t, type="COMMA", value=",", end=0) if t.type == "BREAK" else t for t in inside]
    over = tokens[start].made("LEAD", "under")
    return [*tokens[:start], *tokens[end + 1 :], over.made("BREAK", ";"), over, *rows]


def opened(tokens: Tokens) -> Tokens:
    """Brackets that hold conditions or words, and are no part of a formula, become ASIDE."""
    tokens, pairs = list(tokens), closers(tokens)
    closed, asides = -1, list[int]()  # where the last formula's bracket ends, and the open asides
    for start, end in sorted(pairs.items()):
        if start < closed:
            continue
        is_aside = _is_aside(at(tokens, start - 1), tokens[start : end + 1], at(tokens, end + 1))
        if is_aside:
            tokens[start], tokens[end] = (replace(tokens[n], type="ASIDE") for n in (start, end))
        asides = [each for each in asides if each > start]
        if is_aside and len(asides) < 3:
            asides.append(end)
        else:
            closed = end
    for index, token in enumerate(tokens):  # the brace of a system of constraints is seldom closed
        is_unclosed = token.value == "{" and index not in pairs
        if is_unclosed and token.source.is_whole and at(tokens, index - 1).type not in OPERATORS:
            tokens[index] = replace(token, type="ASIDE")
    return tokens


def _is_aside(before: Token, group: Tokens, after: Token) -> bool:
    """In a field, only a closing (integer) or (i = 1, 2) is one, and Desmos's {x > 0}."""
    opener, says = group[0], types(outer(group[1:-1]))
    is_braced = opener.value == "{"
    is_whole = opener.source.is_whole
    is_operand = {before.type, after.type} & _CALCULATES or (before.type == "WORD" and not before.is_name)
    if is_braced and is_whole and before.type in ("BREAK", "ASIDE"):  # as in {\displaystyle {…}}
        says |= types(group) & {"SENSE", "RELATION"}
        says |= {"SUCH"} if says == {"AND"} else set()
    if is_operand or {"IF", "ELSE"} & says or not says & {*COMPARES, *PROSE, "LABEL", "REMARK"}:
        return False
    is_range = group[1].value in INDICES and opener.spaced
    # Desmos reads a comma there as "or".
    is_condition = is_braced and before.type != "BREAK" and not says & {"COMMA", "COLON"}
    is_closing = before.type in (*ENDS_A_VALUE, *PROSE, "ASIDE", "BREAK")
    return is_whole or (is_closing and (is_condition or is_range or bool(says & PROSE)))
