"""Refuses names that have a second meaning in the company they keep."""

import re

from explorer.problem.functions import INVERSES
from explorer.problem.reading.grammar.names import Names
from explorer.problem.reading.source import POWERS, Tokens
from explorer.problem.reading.tokens import at, types, values

_INVERSES = set(INVERSES.values())
_JOINED = re.compile(r"(and|or|not)([xyz]\d*)")  # x>0andy>0


def refuse_ambiguous(tokens: Tokens, names: Names) -> None:
    has_a = "a" in names.known and "a" not in values(tokens)
    indices: dict[str, str] = {}
    for index, token in enumerate(tokens):
        name, ahead, message = token.value, tokens[index + 1 : index + 4], ""
        is_base = at(ahead, 0).type in POWERS
        # Whoever writes a*x in this formula would have written a*sin(x) too.
        if token.type == "FUNCTION" and name in _INVERSES and has_a:
            message = f"{name} is ambiguous beside a variable a. Type arc{name[1:]} or a*{name[1:]}."
        elif token.type == "CONSTANT" and name == "e" and {"c", "d"} <= names.used.keys():
            if not (is_base or names.given):
                message = "e may be a variable like c and d, or 2.718…. Declare it, or type exp(1)."
        elif token.type == "NAME" and [each.type for each in ahead] == ["OPEN", "NUMBER", "CLOSE"]:
            if (digits := ahead[1].value).isdecimal() and indices.setdefault(name, digits) != digits:
                message = f"{name}({digits}) is ambiguous. Type {name}_{digits} or {digits}*{name}."
        elif token.type == "NAME" and name not in names.given:
            message = _undeclared(name, is_base, ahead, names)
        if message:
            raise token.error(message)


def _undeclared(name: str, is_base: bool, ahead: Tokens, names: Names) -> str:
    if name == "E" and is_base and "NUMBER" not in types(ahead):
        return "E may be a variable or 2.718…. Declare it, or type e or exp(…)."
    if name == "x10" and is_base and not names.used.keys() & {"x1", "x2", "x9", "x11"}:
        return "x10 may be a variable or × 10. Declare it, or multiply with *, as in 2*10^3."
    if run := _JOINED.fullmatch(name):
        return f"{name} may be a variable or '{run[1]} {run[2]}'. Declare it, or type the space."
    if name == "d" and re.match(r"(/|\} \{) d[xyt]?( |$)", " ".join(values(ahead))):
        return "Derivatives are not read. Write the function out, or declare d as a variable."
    return ""
