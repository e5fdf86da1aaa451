"""Settles the tokens whose meaning depends on their surroundings: brackets, bars and commas.

No LALR grammar can tell whether a | opens or closes, or whether a comma parts arguments or
comparisons, so each gets a token type of its own here.
"""

import re
from collections import defaultdict
from dataclasses import replace

from explorer.problem import limits
from explorer.problem.reading.brackets import closers
from explorer.problem.reading.source import ENDS_A_VALUE, POWERS, STARTS_A_VALUE, Token, Tokens, short
from explorer.problem.reading.tokens import at, compares, sketch, values, with_neighbours

#: The types of token that a set comes after.
BEFORE_A_SET = ("IN", "CROSS", "UNION")
#: Keyboards have no × or ∪, and between two sets these letters can mean nothing else.
_JOINTS = {"*": "CROSS", "x": "CROSS", "X": "CROSS", "U": "UNION", "u": "UNION"}
_CLOSER = {"(": ")", "[": "]", "{": "}", "⌊": "⌋", "⌈": "⌉", "|": "|"}
#: In a sketch, brackets that only hold a list of variables together, as in (x, y) in [0, 1]^2.
_TUPLE = re.compile(r"(?<![^,&∨¬(\[])\(x(,x)+\)(?=∈)|^\(x(,x)+\)(?=[<>])")
#: The commas between numbers that can only part comparisons: those of 0<=x<=1,0<=y<=1 and, since the signs of
#: a chain point one way, of x>=0,2x+y<=3.
_PARTING_COMMA = re.compile(r"[<>=≠]\+?1(?=,1[<>=≠])|>\+?1(?=,[^<>=≠∈,&∨]*<)|<\+?1(?=,[^<>=≠∈,&∨]*>)")


def mark_sets(tokens: Tokens) -> None:
    """Keeps the R of x in R, and the x of [0, 1] x [0, 2], from being taken for variables."""
    pairs, ends = closers(tokens), set()  # where each set ends
    for index, (before, token, after) in enumerate(with_neighbours(tokens)):
        if before.type in BEFORE_A_SET and token.type == "OPEN":
            ends.add(pairs.get(index))
        elif before.type in BEFORE_A_SET and token.value in ("R", "reals"):
            token.type = "REALS"
            ends.add(index)
        elif before.type == "IN" and token.type == "WORD":
            raise token.error("'in' takes an interval or a set, as in x in [0, 1], x in {0, 1} or x in Z.")
        elif index - 1 in ends and token.value in _JOINTS and (after.type == "OPEN" or after.value == "R"):
            token.type = _JOINTS[token.value]


def settled(tokens: Tokens) -> Tokens:
    """The tokens of one formula, ready for the grammar."""
    tokens = _with_bars_settled([replace(token) for token in tokens])
    pairs, commas = _matched(tokens)
    for index, (before, token, after) in enumerate(with_neighbours(tokens)):
        after_value, has_arguments = before.type in ENDS_A_VALUE, index + 1 in commas
        if token.type == "IF" and (has_arguments or not after_value):
            token.type = "FUNCTION"
        elif token.type == "FUNCTION" and token.value == "mod" and after_value and not has_arguments:
            token.type = "TIMES"
        elif token.value == "%" and before.type == "NUMBER":
            is_glued = not token.spaced and after.type != "NUMBER"
            if is_glued or (after.type == "SIGN" and at(tokens, index + 2).spaced):
                raise token.error("% is the remainder. Type 0.05 for 5%, or mod(a, b) for a remainder.")
        if token.type in ("FUNCTION", "RADICAL"):
            _mark_call(tokens, pairs, index + 1)
    _refuse_labels(tokens, pairs)
    shape = sketch(tokens)
    for found in _TUPLE.finditer(shape):
        if tokens[found.start()].type == "OPEN":
            tokens[found.start()].type = tokens[found.end() - 1].type = "UNSEEN"
    parting = {found.end() for found in _PARTING_COMMA.finditer(shape)}
    for start in [*pairs, -1]:
        _settle_commas(tokens, start, commas[start], parting)
    return [token for token in tokens if token.type != "UNSEEN"]


def _refuse_labels(tokens: Tokens, pairs: dict[int, int]) -> None:
    """A book numbers or names its formulas, and a label pasted with one would be multiplied in."""
    is_constraint = tokens[0].source.field == "constraints"
    advice = "may be a label or a factor. Delete it, or multiply with *."
    rounds = (start for start in sorted(pairs) if (tokens[start].type, tokens[start].value) == ("OPEN", "("))
    factor = at(tokens, pairs.get(0, 0) + 1)
    is_apart = is_constraint and factor.spaced and factor.type in STARTS_A_VALUE
    for start in rounds:
        opener, inside = tokens[start], tokens[start + 1 : pairs[start]]
        is_number = len(inside) == 1 and inside[0].value.isdecimal()
        is_remark = is_constraint and inside and all(t.type == "NAME" and len(t.value) > 3 for t in inside)
        trails = (
            pairs[start] == len(tokens) - 1 and opener.spaced and at(tokens, start - 1).type in ENDS_A_VALUE
        )
        if (trails and (is_number or is_remark)) or (is_number and start == 0 and is_apart):
            raise opener.error(short(f"({' '.join(values(inside))})") + f" {advice}")
    if tokens[0].type == "NUMBER" and tokens[0].value.endswith(".") and is_apart:
        raise tokens[0].error(f"{short(tokens[0].value)} {advice}")


def _with_bars_settled(tokens: Tokens) -> Tokens:
    """A bar after a value closes the innermost open bar if there is one; any other bar opens."""
    opened: list[str] = []
    crowded = False  # a closing bar had a factor right after it, so it might have been an opening one
    for index, (before, token, after) in enumerate(with_neighbours(tokens)):
        after_value = before.type in ENDS_A_VALUE
        if token.value == "!" and not after_value:
            token.type, token.value = "NOT", "not"
        elif token.type == "OPEN":
            opened.append("bracket")
        elif token.type == "CLOSE":
            del opened[-1:]
        elif token.type != "BAR":
            crowded &= token.type not in ("RELATION", "COMMA", "AND", "OR")
        elif after_value and opened[-1:] == ["bar"] and not _opens_inner_bar(tokens, index):
            token.type = "CLOSE"
            opened.pop()
            crowded = after.type in STARTS_A_VALUE and not after.spaced
        elif after_value and _is_or(before, tokens[index : index + 200]):
            token.type, token.value = "OR", "or"
            if after.type == "BAR":
                after.type = "UNSEEN"
        elif after_value and crowded and (after.type == "SIGN" or at(tokens, index - 2).type == "CLOSE"):
            raise token.error("These bars can pair up in two ways. Type abs(a)*b*abs(c) or abs(a*abs(b)*c).")
        else:
            token.type = "OPEN"
            opened.append("bar")
    return [token for token in tokens if token.type != "UNSEEN"]


def _opens_inner_bar(tokens: Tokens, index: int) -> bool:
    """Whether this is the second bar of |x - 2|y||."""
    end = next((n for n in range(index + 1, len(tokens)) if tokens[n].type == "BAR"), len(tokens))
    holds_a_value = at(tokens, index + 1).type in STARTS_A_VALUE and tokens[end - 1].type in ENDS_A_VALUE
    closes_two = at(tokens, end + 1).type == "BAR" and at(tokens, end + 2).type not in STARTS_A_VALUE
    return holds_a_value and closes_two and not tokens[end].spaced


def _is_or(before: Token, rest: Tokens) -> bool:
    """Whether `rest` starts with the bars of a < b || c < d, a < b | c < d or NumPy's (a < b)|(c < d)."""
    bar, second, third = (at(rest, n) for n in range(3))
    doubled = second.type == "BAR" and not second.spaced
    is_bracketed = before.value == ")" and second.value in ("(", "not")
    if not (doubled or is_bracketed or (bar.spaced and second.spaced)) or not compares(rest):
        return False
    # Bars never hold a comparison, so if those up to the next one pair off, these are left over.
    bars = re.split("[<>=≠∈]", sketch(rest[2 if doubled else 1 :]))[0].count("|")
    is_clear = (third.spaced or third.type == "BAR") if doubled else is_bracketed
    return bars == 0 or (bars % 2 == 0 and is_clear)


def _matched(tokens: Tokens) -> tuple[dict[int, int], dict[int, list[int]]]:
    """For each opening bracket, where it closes and where its commas are. At -1 are those outside all."""
    opened, pairs, commas = [-1], {}, defaultdict(list)
    for index, token in enumerate(tokens):
        if token.type == "COMMA":
            commas[opened[-1]].append(index)
        elif token.type == "OPEN":
            if len(opened) > limits.NESTING:
                raise token.error(f"Brackets are nested too deeply. At most {limits.NESTING} levels fit.")
            opened.append(index)
        elif token.type == "CLOSE":
            start = opened.pop()
            opener, closer = at(tokens, start).value, token.value
            if start < 0:
                raise token.error(f"This {closer} closes nothing. Delete it, or open a bracket before it.")
            is_interval = at(tokens, start - 1).type in BEFORE_A_SET and opener in "([" and closer in ")]"
            if closer != _CLOSER[opener] and not is_interval:
                message = f"This {closer} does not match the {opener} before it."
                raise token.error(f"{message} Close that with {_CLOSER[opener]}.")
            pairs[start] = index
    if opened[1:]:
        token = tokens[opened[-1]]
        advice = " For a choice of conditions type or; nested bars can be abs(…)." * (token.value == "|")
        raise token.error(f"This {token.value} is never closed. Add {_CLOSER[token.value]}.{advice}")
    return pairs, commas


def _mark_call(tokens: Tokens, pairs: dict[int, int], index: int) -> None:
    """Marks the bracket of a function's arguments, at `index` or past the base and power of log_2^3."""
    for kinds in ({"BASE"}, POWERS):
        if at(tokens, index).type in kinds:
            index += 2 if at(tokens, index + 1).type == "SIGN" else 1
            index = pairs.get(index, index) + 1
    if index in pairs and tokens[index].value in "([{":
        # SymPy prints \max{\left(x, y\right)}: the inner brackets are the ones that are seen.
        brackets = tokens[index].value + tokens[index + 1].value
        is_list = brackets == "([" and tokens[index - 1].value in ("min", "max")  # max([x, y])
        if pairs.get(index + 1) == pairs[index] - 1 and (brackets == "{(" or is_list):
            tokens[index].type = tokens[pairs[index]].type = "UNSEEN"
            index += 1
        tokens[index].type = "CALL"


def _settle_commas(tokens: Tokens, start: int, commas: list[int], parting: set[int]) -> None:
    """Takes the `commas` of the bracket at `start`, and refuses one that may be part of a number."""
    of_arguments = at(tokens, start).type == "CALL" or at(tokens, start - 1).type in BEFORE_A_SET
    others_are_roomy = any(at(tokens, index + 1).spaced or tokens[index].value == ";" for index in commas)
    for index in commas:
        before, comma, after = at(tokens, index - 1), tokens[index], at(tokens, index + 1)
        comma.type = "SEPARATOR" if of_arguments else "COMMA"
        if comma.value == ";" or comma.spaced or after.spaced or {before.type, after.type} != {"NUMBER"}:
            continue
        is_doubtful = others_are_roomy if of_arguments else index not in parting
        if re.match(r"0\d", after.value) or (is_doubtful and "." not in after.value):
            left, right = short(before.value), short(after.value)
            thousands = f", {left}{right} for thousands" if len(right.partition(".")[0]) == 3 else ""
            message = f"{left},{right} is ambiguous. Type {left}.{right} for a decimal{thousands}"
            raise comma.error(f"{message}, or a space after the comma for a list.")
