"""Refuses names that have a second meaning in the company they keep."""

import re

from explorer.problem.functions import INVERSES
from explorer.problem.reading.grammar.names import Names
from explorer.problem.reading.source import Source, Token
from explorer.problem.reading.tokens import with_next

_INVERSES = set(INVERSES.values())
_JOINED = re.compile(r"(and|or|not)([xyz]\d*)")  # x>0andy>0


def refuse_ambiguous(source: Source, tokens: list[Token], names: Names) -> None:
    here = {token.value for token in tokens if token.type == "NAME"}
    indices: dict[str, str] = {}
    for index, (token, after) in enumerate(with_next(tokens)):
        kind, value, message = token.type, token.value, ""
        is_base = after.type in ("POWER", "RAISED")
        if kind == "FUNCTION":
            # Whoever writes a*x in this formula would have written a*sin(x) too.
            if value in _INVERSES and "a" in names.known and "a" not in here:
                message = f"{value} is ambiguous beside a variable a. Type arc{value[1:]} or a*{value[1:]}."
        elif kind == "CONSTANT":
            if value == "e" and not (is_base or names.given) and {"c", "d"} <= names.used.keys():
                message = "e may be a variable like c and d, or 2.718…. Declare it, or type exp(1)."
        elif kind == "NAME":
            ahead = tokens[index + 1 : index + 4]
            if after.type == "OPEN" and [other.type for other in ahead[1:]] == ["NUMBER", "CLOSE"]:
                number = ahead[1].value
                if number.isdecimal() and indices.setdefault(value, number) != number:
                    message = f"{value}({number}) is ambiguous. Type {value}_{number} or {number}*{value}."
            elif value not in names.given:
                message = _undeclared(value, is_base, ahead, names)
        if message:
            raise source.error(token.place, message)


def _undeclared(name: str, is_base: bool, ahead: list[Token], names: Names) -> str:
    if name == "E" and is_base and not any(token.type == "NUMBER" for token in ahead):
        return "E may be a variable or 2.718…. Declare it, or type e or exp(…)."
    if name == "x10" and is_base and not names.used.keys() & {"x1", "x2", "x9", "x11"}:
        return "x10 may be a variable or × 10. Declare it, or multiply with *, as in 2*10^3."
    if joined := _JOINED.fullmatch(name):
        return f"{name} may be a variable or '{joined[1]} {joined[2]}'. Declare it, or type the space."
    if name == "d":
        signs = [token.value for token in ahead]
        below = signs[1:2] if signs[:1] == ["/"] else signs[2:] if signs[:2] == ["}", "{"] else []
        if below and below[0] in ("d", "dx", "dy", "dt"):
            return "Derivatives are not read. Write the function out, or declare d as a variable."
    return ""
