"""Turns what the grammar found in one line into trees."""

import math
from dataclasses import replace
from typing import Any

from lark import Tree

from explorer.problem.reading.grammar.conditions import INFINITY, Conditions, listed
from explorer.problem.reading.grammar.parser import parse
from explorer.problem.reading.grammar.parts import Part, number
from explorer.problem.reading.grammar.products import Products
from explorer.problem.reading.source import Token
from explorer.problem.tree import Constant, Variable, walk

_FENCES = {"|": "abs", "⌊": "floor", "⌈": "ceil"}


class Builder(Products, Conditions):
    """Each method but `line` and `_one` takes the children of the grammar's rule of its name."""

    def line(self, tokens: list[Token]) -> list[Part]:
        """The value in `tokens`, or the conditions between their commas."""
        # Children before parents and without recursion, since x^x^x^… is as deep as it is long.
        trees = [parse(self.source, tokens)]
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
