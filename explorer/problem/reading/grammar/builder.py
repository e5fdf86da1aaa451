"""Runs the grammar over one formula and builds its tree, or explains where the tokens do not fit."""

import math
from dataclasses import replace
from functools import cache
from importlib.resources import files
from typing import Any

from lark import Lark, Tree, UnexpectedToken

from explorer.problem.reading.grammar.conditions import INFINITY, Conditions, listed
from explorer.problem.reading.grammar.parts import Part, number
from explorer.problem.reading.grammar.products import Products
from explorer.problem.reading.source import FormulaError, Source, Token, short
from explorer.problem.tree import Constant, Variable, walk

_FENCES = {"|": "abs", "⌊": "floor", "⌈": "ceil"}


class Builder(Products, Conditions):
    """Each method but `line` and `_one` takes the children of the grammar's rule of its name."""

    def line(self, tokens: list[Token]) -> list[Part]:
        """The value in `tokens`, or the conditions between their commas."""
        # Children before parents and without recursion, since x^x^x^… is as deep as it is long.
        trees = [_parse(self.source, tokens)]
        for tree in trees:
            trees += [child for child in reversed(tree.children) if isinstance(child, Tree)]
        built: dict[int, Any] = {}
        for tree in reversed(trees):
            children = [built.get(id(child), child) for child in tree.children]
            built[id(tree)] = getattr(self, tree.data)(children)
        parts = listed(built[id(trees[0])])

        infinity = next((token for token in tokens if token.type == "INFINITY"), None)
        if infinity and any(node is INFINITY for part in parts for node in walk(part.node)):
            raise self.error(infinity, "Infinity can only be an open end, as in x < inf or x in [0, inf).")
        return parts

    def _one(self, result: Part | list[Part]) -> Part:
        return self.joined("and", listed(result))

    def leaf(self, children: list[Token]) -> Part:
        (token,) = children
        if token.type == "NUMBER":
            if math.isinf(value := float(token.value)):
                raise self.error(token, "This number is out of range. Use a size below 1e308.")
            return number(value, token)
        if token.type == "NAME":
            return Part(Variable(token.value), token, "name")
        return Part(Constant(token.value) if token.type == "CONSTANT" else INFINITY, token, "name", True)

    def group(self, children: list[Any]) -> Part:
        opener, inside, _ = children
        if opener.value in _FENCES:
            return self.apply(_FENCES[opener.value], [self._one(inside)], opener, "bars")
        return replace(self._one(inside), first=opener, shape="group", bare=None, last=None, gap=None)

    def call(self, children: list[Any]) -> Part:
        return super().call([self._one(child) if isinstance(child, list) else child for child in children])

    def sum(self, children: list[Any]) -> Part:
        first, *rest = children
        signed = zip(rest[::2], rest[1::2], strict=True)
        return self.apply("+", [first, *(self.negated(term, sign.value == "-") for sign, term in signed)])

    def choice(self, children: list[Any]) -> Part:
        then, condition, otherwise = map(self._one, children[::2])
        return self.apply("if", [condition, then, otherwise], then.first)


@cache
def _parser() -> Lark:
    grammar = files(__package__).joinpath("formula.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", maybe_placeholders=False)


def _parse(source: Source, tokens: list[Token]) -> Tree[Any]:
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
