"""A tree under construction, with what must be known about how it was written."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from explorer.problem import limits
from explorer.problem.reading.source import FormulaError, Token, Tokens, short
from explorer.problem.reading.tokens import values
from explorer.problem.text import to_text
from explorer.problem.tree import Apply, Compare, Node, Number

DEPTH = 200  # of a tree, so that code which walks one by recursion stays within Python's stack
_FLAT = {"+", "*", "/", "neg", "and", "or", "not"}
_LOGIC = {"and", "or", "not"}


class Head(NamedTuple):
    """A function up to its argument: sin, sin^2, log_2."""

    token: Token
    base: Part | None
    power: Part | None


@dataclass(slots=True)
class Part:
    node: Node
    first: Token
    #: How it was written: "number", "name", "group", "bars", "fraction", "call", "bare" (sin x), "run"
    #: (2x), "power", "open power" (e^2, whose exponent might go on), or "" for anything else.
    shape: str = ""
    is_constant: bool = False
    depth: int = 1
    nesting: int = 0
    #: For "bare": the function, the signs that follow it, and its argument so far.
    bare: tuple[Head, Tokens, Part] | None = None
    #: The last of the factors that were written side by side, if there were several.
    last: Part | None = None
    #: A factor outside brackets that only a space parts from the one before.
    gap: Part | None = None

    @property
    def is_condition(self) -> bool:
        return isinstance(self.node, Compare) or (isinstance(self.node, Apply) and self.node.name in _LOGIC)

    @property
    def text(self) -> str:
        return short(to_text(self.node))

    @property
    def factor(self) -> str:
        return factor_text(self.node)

    def error(self, message: str) -> FormulaError:
        return self.first.error(message)

    def as_value(self) -> Part:
        if self.is_condition:
            raise self.error("A comparison is not a number. To use it in one, type if(x < 1, 1, 0).")
        return self

    def as_condition(self) -> Part:
        if not self.is_condition:
            text = self.text
            raise self.error(f"{text} is not a condition. Compare it using <=, >= or =, as in {text} <= 1.")
        return self

    def after(self, signs: Sequence[Token], first: Token | None = None) -> Part:
        """Its value after these plus and minus signs."""
        return applied("neg", [self], first) if values(signs).count("-") % 2 else self.as_value()


def factor_text(node: Node) -> str:
    """Its text, safe to put beside a * or a /."""
    text = short(to_text(node))
    return f"({text})" if isinstance(node, Apply) and node.name in ("+", "/", "neg") else text


def ambiguous(place: Part | Token, one: str, other: str) -> FormulaError:
    return place.error(f"This can be read in two ways. Type {one} or {other}.")


def applied(name: str, parts: Sequence[Part], first: Token | None = None, shape: str = "") -> Part:
    """An operator or a function of `parts`, within the limits on depth."""
    for index, part in enumerate(parts):
        (part.as_condition if name in _LOGIC or (name == "if" and not index) else part.as_value)()
    whole = made_of(Apply(name, tuple(part.node for part in parts)), parts, first or parts[0].first, shape)
    if name in _FLAT:
        whole.gap = next((part.gap for part in parts if part.gap), None)
    else:
        whole.nesting += 1
    if whole.nesting > limits.NESTING or whole.depth > DEPTH:
        raise whole.error(
            f"This is nested too deeply. At most {limits.NESTING} levels of brackets, powers and "
            f"functions fit, and {DEPTH} operations inside one another."
        )
    return whole


def made_of(node: Node, parts: Sequence[Part], first: Token, shape: str = "") -> Part:
    depth = max(part.depth for part in parts)
    nesting = max(part.nesting for part in parts)
    return Part(node, first, shape, all(part.is_constant for part in parts), depth + 1, nesting)


def joined(name: str, parts: Sequence[Part]) -> Part:
    return parts[0] if len(parts) == 1 else applied(name, parts)


def conjoined(result: Part | list[Part]) -> Part:
    """Comparisons between commas as one condition."""
    return joined("and", result) if isinstance(result, list) else result


def number(value: float, first: Token) -> Part:
    return Part(Number(value), first, "number", is_constant=True)
