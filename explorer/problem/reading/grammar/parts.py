"""A tree under construction, with what must be known about how it was written."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from explorer.problem import limits
from explorer.problem.reading.source import FormulaError, Source, Token, short
from explorer.problem.text import to_text
from explorer.problem.tree import Apply, Node, Number

DEPTH = 200  # of a tree, so that code which walks one by recursion stays within Python's stack
_FLAT = {"+", "*", "/", "neg", "and", "or", "not"}
_LOGIC = {"and", "or", "not"}


@dataclass(slots=True)
class Head:
    """A function up to its argument: sin, sin^2, log_2."""

    token: Token
    base: Part | None = None
    power: Part | None = None


@dataclass(slots=True)
class Part:
    node: Node
    first: Token
    #: How it was written: "number", "name", "group", "bars", "fraction", "call", "bare" (sin x), "run"
    #: (2x), "power", "open power" (e^2, whose exponent might go on), or "" for anything else.
    shape: str = ""
    is_constant: bool = False
    is_condition: bool = False
    depth: int = 1
    nesting: int = 0
    #: For "bare": the function, whether a minus sign follows it, and its argument so far.
    bare: tuple[Head, bool, Part] | None = None
    #: The last of the factors that were written side by side, if there were several.
    last: Part | None = None
    #: A factor outside brackets that only a space parts from the one before.
    gap: Part | None = None

    @property
    def text(self) -> str:
        return short(to_text(self.node))

    @property
    def factor(self) -> str:
        """Its text, safe to put beside a * or a /."""
        is_open = isinstance(self.node, Apply) and self.node.name in ("+", "/", "neg")
        return f"({self.text})" if is_open else self.text


class Assembler:
    """Joins parts, within the limits on depth."""

    def __init__(self, source: Source) -> None:
        self.source = source

    def error(self, at: Part | Token, message: str) -> FormulaError:
        return self.source.error((at.first if isinstance(at, Part) else at).place, message)

    def ambiguous(self, at: Part | Token, one: str, other: str) -> FormulaError:
        return self.error(at, f"This can be read in two ways. Type {one} or {other}.")

    def value(self, part: Part) -> Part:
        if part.is_condition:
            raise self.error(part, "A comparison is not a number. To use it in one, type if(x < 1, 1, 0).")
        return part

    def condition(self, part: Part) -> Part:
        if not part.is_condition:
            message = f"{part.text} is not a condition. Compare it using <=, >= or =, as in {part.text} <= 1."
            raise self.error(part, message)
        return part

    def apply(self, name: str, parts: Sequence[Part], first: Token | None = None, shape: str = "") -> Part:
        for index, part in enumerate(parts):
            (self.condition if name in _LOGIC or (name == "if" and not index) else self.value)(part)
        whole = self.holding(Apply(name, tuple(part.node for part in parts)), parts, first)
        whole.shape, whole.is_condition = shape, name in _LOGIC
        whole.nesting += name not in _FLAT
        if name in _FLAT:
            whole.gap = next((part.gap for part in parts if part.gap), None)
        if whole.nesting > limits.NESTING or whole.depth > DEPTH:
            raise self.error(
                whole,
                f"This is nested too deeply. At most {limits.NESTING} levels of brackets, powers and "
                f"functions fit, and {DEPTH} operations inside one another.",
            )
        return whole

    def holding(self, node: Node, parts: Sequence[Part], first: Token | None = None) -> Part:
        whole = Part(node, first or parts[0].first, is_constant=True)
        for part in parts:
            whole.is_constant &= part.is_constant
            whole.depth = max(whole.depth, part.depth + 1)
            whole.nesting = max(whole.nesting, part.nesting)
        return whole

    def joined(self, name: str, parts: Sequence[Part]) -> Part:
        return parts[0] if len(parts) == 1 else self.apply(name, parts)

    def negated(self, part: Part, negative: bool, first: Token | None = None) -> Part:
        return self.apply("neg", [part], first) if negative else self.value(part)


def number(value: float, at: Token) -> Part:
    return Part(Number(value), at, "number", is_constant=True)
