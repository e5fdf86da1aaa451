"""Runs the grammar over one formula and builds its tree, or explains where the tokens do not fit."""

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property
from importlib.resources import files
from typing import Any

from lark import Lark, Tree, UnexpectedToken

from explorer.problem.reading.grammar.conditions import INFINITY, Conditions, between_commas
from explorer.problem.reading.grammar.parts import Part, applied, conjoined, number
from explorer.problem.reading.grammar.products import Products
from explorer.problem.reading.grammar.punctuation import settled
from explorer.problem.reading.source import FormulaError, Token, Tokens, short
from explorer.problem.reading.tokens import at, sketch
from explorer.problem.tree import Constant, Node, Variable, walk

_FENCES = {"|": "abs", "⌊": "floor", "⌈": "ceil"}


@dataclass(eq=False)
class Formula:
    """One value or one condition."""

    #: Its tokens as they were typed, and with each word split into what it holds.
    typed: Tokens
    tokens: Tokens
    tree: Node
    name: str | None = None

    @cached_property
    def sketch(self) -> str:
        return sketch(self.tokens)

    def error(self, message: str) -> FormulaError:
        return self.typed[0].error(message)


class Builder(Products, Conditions):
    """Each method but `line` takes the children of the grammar's rule of its name."""

    def line(self, tokens: Tokens) -> list[Part]:
        """The value in `tokens`, or the conditions between their commas."""
        # Children before parents and without recursion, since x^x^x^… is as deep as it is long.
        whole, built = _parse(settled(tokens)), dict[int, Any]()
        for tree in whole.iter_subtrees():
            built[id(tree)] = getattr(self, tree.data)(*(built.get(id(each), each) for each in tree.children))
        parts = between_commas(built[id(whole)])

        infinity = next((token for token in tokens if token.type == "INFINITY"), None)
        if infinity and any(node is INFINITY for part in parts for node in walk(part.node)):
            raise infinity.error("Infinity can only be an open end, as in x < inf or x in [0, inf).")
        return parts

    def leaf(self, token: Token) -> Part:
        if token.type == "NUMBER":
            if math.isinf(value := float(token.value)):
                raise token.error("This number is out of range. Use a size below 1e308.")
            return number(value, token)
        if token.type == "NAME":
            return Part(Variable(token.value), token, "name")
        return Part(Constant(token.value) if token.type == "CONSTANT" else INFINITY, token, "name", True)

    def group(self, opener: Token, inside: Part | list[Part], _: Token) -> Part:
        if opener.value in _FENCES:
            return applied(_FENCES[opener.value], [conjoined(inside)], opener, "bars")
        return replace(conjoined(inside), first=opener, shape="group", bare=None, last=None, gap=None)

    def sum(self, first: Part, *rest: Any) -> Part:
        terms = [term.after([sign]) for sign, term in zip(rest[::2], rest[1::2], strict=True)]
        return applied("+", [first, *terms])

    def choice(self, *children: Any) -> Part:
        then, condition, otherwise = map(conjoined, children[::2])
        return applied("if", [condition, then, otherwise], then.first)


@cache
def _parser() -> Lark:
    grammar = files(__package__).joinpath("formula.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", maybe_placeholders=False)


def _parse(tokens: list[Token]) -> Tree[Any]:
    parser: Any = _parser().parse_interactive("")  # it asks nothing of a token but its type
    for index, token in enumerate([*tokens, tokens[-1].made("$END", "")]):
        try:
            tree = parser.feed_token(token)
        except UnexpectedToken as error:
            raise _explain(tokens[:index], token, error.expected) from None
    return tree


def _explain(taken: list[Token], token: Token, expected: set[str]) -> FormulaError:
    before = at(taken, len(taken) - 1)
    shown, previous = short(token.value), short(before.value)
    kinds = [earlier.type for earlier in taken]
    if before.type == "IN":
        return before.error("'in' needs an interval after it, as in x in [0, 1].")
    if before.type in ("FUNCTION", "RADICAL"):
        example = "x < 0, a, b" if previous in ("if", "where") else "x"
        return before.error(f"{previous} needs an argument, as in {previous}({example}).")
    if before.type == "FRACTION":
        return before.error("\\frac needs a top and a bottom, as in \\frac{1}{2}.")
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
    return token.error(message)
