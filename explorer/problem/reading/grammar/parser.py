"""Runs the grammar over the tokens of one line, and explains where they do not fit it."""

from functools import cache
from importlib.resources import files
from typing import Any

from lark import Lark, Tree, UnexpectedToken

from explorer.problem.reading.source import FormulaError, Source, Token, short


@cache
def _parser() -> Lark:
    grammar = files(__package__).joinpath("formula.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", maybe_placeholders=False)


def parse(source: Source, tokens: list[Token]) -> Tree[Any]:
    parser: Any = _parser().parse_interactive("")  # it asks nothing of a token but its type
    for index, token in enumerate([*tokens, Token("$END", "", tokens[-1].place)]):
        try:
            tree = parser.feed_token(token)
        except UnexpectedToken as error:
            raise _explain(source, tokens[:index], token, error.expected) from None
    return tree


def _explain(source: Source, taken: list[Token], token: Token, expected: set[str]) -> FormulaError:
    before = taken[-1] if taken else Token("$START", "", 0)
    shown, previous = short(token.value), short(before.value)
    kinds = [earlier.type for earlier in taken]
    if before.type == "IN":
        return source.error(before.place, "'in' needs an interval after it, as in x in [0, 1].")
    if before.type in ("FUNCTION", "RADICAL"):
        example = "x < 0, a, b" if previous in ("if", "where") else "x"
        return source.error(before.place, f"{previous} needs an argument, as in {previous}({example}).")
    if before.type == "FRACTION":
        return source.error(before.place, "\\frac needs a top and a bottom, as in \\frac{1}{2}.")
    if token.type == "$END" and "NUMBER" in expected and not expected & {"$END", "TIMES"}:
        message = f"Something is missing after '{previous}'. Add a number or a name, or delete it."
    elif token.type in ("$END", "CLOSE", "IF") and kinds.count("IF") > kinds.count("ELSE"):
        message = "An 'if' has no 'else'. Write a choice as if(x < 0, a, b), or as a if x < 0 else b."
    elif token.type == "CLOSE" and before.type in ("OPEN", "CALL"):
        message = "These brackets are empty. Put a value in them, or delete them."
    elif not taken:
        message = f"A formula cannot start with '{shown}'. Put a value before it, or delete it."
    elif token.type == before.type == "RELATION":
        message = f"'{previous} {shown}' is not a comparison. Use one of <, <=, =, !=, >= and >."
    elif "UNION" in (before.type, token.type):
        message = "∪ joins intervals, as in x in [0, 1] ∪ [2, 3]. Join conditions with or."
    else:
        message = f"'{shown}' cannot follow '{previous}'. Put a value between them, or delete one."
    return source.error(token.place, message)
