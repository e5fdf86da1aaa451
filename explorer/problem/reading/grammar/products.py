"""Products, quotients, powers and functions: where a missing sign or bracket can mislead."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from explorer.problem.functions import FUNCTIONS, INVERSES
from explorer.problem.reading.grammar.parts import (
    Head,
    Part,
    ambiguous,
    applied,
    conjoined,
    factor_text,
    joined,
    number,
)
from explorer.problem.reading.source import FormulaError, Token, Tokens, short
from explorer.problem.reading.tokens import values
from explorer.problem.reading.vocabulary import DEFINED, SPELLINGS
from explorer.problem.text import to_text
from explorer.problem.tree import Apply, Constant, Node, Number

_FUNCTIONS = ("FUNCTION", "RADICAL")
_NAMES = ("NAME", "CONSTANT")
_MINUS_ONE = Apply("neg", (Number(1.0),))
_NESTED_QUOTIENTS = 16  # more than this in a row become factors 1/d, to keep the tree shallow
_SPECIAL: dict[tuple[str, Node], str] = {
    ("logbase", Number(2.0)): "log2",
    ("logbase", Number(10.0)): "log10",
    ("logbase", Constant("e")): "log",
    ("root", Number(2.0)): "sqrt",
    ("root", Number(3.0)): "cbrt",
}


def _arguments(node: Node) -> tuple[Node, ...]:
    return node.args if isinstance(node, Apply) else ()


def _with_exponent(power: Part, more: str) -> str:
    """The text of `power` with `more` in its exponent."""
    base, exponent = _arguments(power.node)
    return f"{factor_text(base)}^({short(to_text(exponent))}{more})"


def _ambiguous_argument(part: Part, extra: Part) -> FormulaError:
    assert part.bare
    head, _, argument = part.bare
    inside = f"{head.token.value}({argument.factor}*{extra.factor})"
    return ambiguous(extra, inside, f"{part.text}*{extra.factor}")


class Products:
    """Each method without an underscore takes the children of the grammar's rule of its name."""

    def term(self, *children: Any) -> Part:
        signs, operands = children[1::2], children[::2]
        for sign, (left, right) in zip(signs, pairwise(operands), strict=True):
            self._check_operator(left, sign, right)
        is_long = values(signs).count("/") > _NESTED_QUOTIENTS
        factors = [operands[0]]
        for sign, right in zip(signs, operands[1:], strict=True):
            if sign.value == "*":
                factors.append(right)
            elif sign.value == "/" and is_long:
                factors.append(applied("/", [number(1.0, sign), right]))
            else:
                result = applied("/" if "/" in sign.value else "mod", [joined("*", factors), right])
                factors = [applied("floor", [result]) if sign.value == "//" else result]
        return joined("*", factors)

    def _check_operator(self, left: Part, sign: Token, right: Part) -> None:
        symbol = sign.value.replace("mod", " mod ")
        end = left.last or left
        if symbol == "/" and end.shape in ("power", "first power") and right.first.type == "NUMBER":
            is_root = end.shape == "first power" and right.shape == "number"
            is_root |= bool(right.last and right.last.shape == "first power")  # L^3/4 K^1/4
            is_root |= bool(right.last and right.gap and right.last.shape == "power")
            if is_root:
                bottom = short(right.first.value)
                raise ambiguous(sign, _with_exponent(end, f"/{bottom}"), f"({end.text})/{bottom}")
        if symbol != "*" and right.last:
            minus = "-" if isinstance(right.node, Apply) and right.node.name == "neg" else ""
            first, *rest = _arguments(_arguments(right.node)[0] if minus else right.node)
            start = left.factor + symbol
            divisor = minus + factor_text(first)
            others = factor_text(rest[0] if len(rest) == 1 else Apply("*", tuple(rest)))
            raise ambiguous(sign, f"({start}{divisor})*{others}", f"{start}({right.text})")
        if end.bare and end.bare[0].token.type == "FUNCTION" and right.first.type != "FUNCTION":
            head, signs, argument = end.bare
            if symbol != "*" or argument.is_constant:
                minus = "-" if values(signs).count("-") % 2 else ""
                inside = minus + argument.factor + symbol + right.factor
                raise ambiguous(sign, f"{head.token.value}({inside})", end.text + symbol + right.factor)

    def signed(self, *children: Any) -> Part:
        *signs, part = children
        return replace(part.after(signs, signs[0]), bare=part.bare, last=part.last)

    def run(self, *factors: Part) -> Part:
        items: list[Part] = []
        start = 0
        while start < len(factors):
            item, end = factors[start], start + 1
            # An argument without brackets runs up to the next function: sin 2x cos y.
            while item.bare and end < len(factors) and factors[end].first.type not in _FUNCTIONS:
                end += 1
            items.append(self._extended(item, factors[start + 1 : end]) if end > start + 1 else item)
            start = end
        return self._side_by_side(items)

    def _side_by_side(self, factors: list[Part]) -> Part:
        if len(factors) == 1:
            return factors[0]
        for left, right in pairwise(factors):
            self._check_neighbours(left.as_value(), right.as_value())
        whole = applied("*", factors, shape="run")
        whole.last = factors[-1]
        whole.gap = next((factor for factor in factors[1:] if factor.first.spaced), None)
        return whole

    def _check_neighbours(self, left: Part, right: Part) -> None:
        kind, spaced = right.first.type, right.first.spaced
        is_power = right.shape.endswith("power")
        # x 2^y is a product, but in 1.5 x 10^3 the x is a sign and in (x + 1)2 a superscript was lost.
        is_exponential = is_power and not right.is_constant and (spaced or left.shape == "group")
        if kind == "NUMBER" and (left.shape == "number" or not is_exponential):
            a, b = left.factor, short(right.first.value)
            if left.shape == "number":
                advice = f"Type {a}*{b} for a product, ({a} + {b}/…) for a mixed number, or close the gap."
            else:
                advice = f"Type {a}*{b} for a product or {a}^{b} for a power."
            raise right.error(f"A sign is missing before {b}. {advice}")
        is_numeric = right.shape == "fraction" and all(isinstance(n, Number) for n in _arguments(right.node))
        if left.shape == "number" and is_numeric:
            raise ambiguous(right, f"({left.text} + {right.text})", f"{left.text}*{right.factor}")
        stands_apart = kind in (*_FUNCTIONS, "OPEN", "FRACTION", "VULGAR") or (is_power and kind != "NAME")
        if left.shape == "open power" and not (spaced and stands_apart):
            raise ambiguous(right, _with_exponent(left, f"*{right.factor}"), f"{left.text}*{right.factor}")
        if left.bare and kind == "RADICAL" and left.bare[0].token.type == "FUNCTION":
            raise _ambiguous_argument(left, right)

    def _extended(self, part: Part, more: Sequence[Part]) -> Part:
        assert part.bare
        head, signs, argument = part.bare
        if argument.bare:
            return self._bare(head, signs, self._extended(argument, more))
        for left, right in pairwise([argument, *more]):
            is_letter = right.first.type in _NAMES
            if left.is_constant:  # ln2 x
                is_loose = left.shape == "number" and right.first.spaced and not argument.first.spaced
            else:
                is_loose = right.first.spaced or right.first.type == "CONSTANT"
            if right.first.type != "NUMBER" and (head.token.type == "RADICAL" or not is_letter or is_loose):
                raise _ambiguous_argument(part, right)
        return self._bare(head, signs, self._side_by_side([argument, *more]))

    def power(self, base: Part, caret: Token, *rest: Any) -> Part:
        *signs, exponent = rest
        if base.shape in ("power", "braced call"):
            inner = short(to_text(_arguments(base.node)[-1]))
            top = f"^{exponent.factor}"
            if base.shape == "power":
                raise ambiguous(caret, f"({base.text}){top}", _with_exponent(base, top))
            raise ambiguous(caret, base.text + top, f"{base.first.value}({inner}{top})")
        shape = "power"
        is_closed = exponent.shape in ("group", "bars", "call", "braced call", "fraction")
        is_closed |= caret.type == "RAISED"
        if exponent.bare or (base.is_constant and not is_closed) or exponent.shape == "open power":
            shape = "open power"
        elif not is_closed and exponent.node == Number(1.0):
            shape = "first power"  # nobody writes x^1/2 to halve x
        return applied("^", [base, exponent.after(signs)], shape=shape)

    def postfix(self, part: Part, sign: Token) -> Part:
        if sign.value == "°":
            pi = Part(Constant("pi"), sign, is_constant=True)
            return applied("/", [applied("*", [part, pi]), number(180.0, sign)])
        if part.shape == "factorial":
            raise sign.error("Double factorials are not read. For a factorial of one, type (x!)!.")
        return applied("factorial", [part], shape="factorial")

    def fraction(self, command: Token, top: Part, bottom: Part) -> Part:
        return applied("/", [top, bottom], command, "fraction")

    def vulgar(self, token: Token) -> Part:
        return self.fraction(token, *(number(float(digits), token) for digits in token.value.split("/")))

    def head(self, token: Token, *rest: Any) -> Head:
        name, base = token.value, None
        if rest and rest[0].type == "BASE":
            base, rest = rest[1], rest[2:]
        if name == "∜":
            token, base = replace(token, value="sqrt"), number(4.0, token)
        power = rest[-1].after(rest[1:-1]) if rest else None
        if power and power.node == _MINUS_ONE:
            inverse = INVERSES.get(SPELLINGS.get(name, name))
            meant = f"{inverse}(x)" if inverse else "the inverse function by its name"
            raise ambiguous(rest[0], meant, f"1/{name}(x)")
        return Head(token, base, power)

    def bare(self, head: Head, *rest: Any) -> Part:
        *signs, argument = rest
        name = head.token.value
        if signs and (signs[0].value == "+" or argument.first.spaced):
            raise head.token.error(f"{name} needs an argument, as in {name}(x) or {name}(-x).")
        if argument.shape == "bars" and not signs:  # ln|x| is as closed as ln(x)
            return self._called(head, [argument], "call")
        return self._bare(head, signs, argument)

    def _bare(self, head: Head, signs: Tokens, argument: Part) -> Part:
        return replace(self._called(head, [argument.after(signs)], "bare"), bare=(head, signs, argument))

    def call(self, head: Head, bracket: Token, *rest: Any) -> Part:
        # \sin{x}^2 is printed as sin x², with no trace of the braces.
        is_unseen = bracket.value == "{" and head.token.type == "FUNCTION"
        return self._called(head, list(map(conjoined, rest[::2])), "braced call" if is_unseen else "call")

    def _called(self, head: Head, arguments: list[Part], shape: str) -> Part:
        spelling = head.token.value
        name = SPELLINGS.get(spelling, spelling)
        if head.base:
            if name not in ("log", "sqrt") or len(arguments) > 1:
                raise head.token.error("Only a logarithm of one value takes a base, as in log_2(x).")
            name, arguments = "root" if name == "sqrt" else "logbase", [*arguments, head.base]
        elif spelling == "square":
            if len(arguments) > 1:
                raise head.token.error("square takes one argument, as in square(x).")
            arguments = [*arguments, number(2.0, head.token)]
        elif spelling == "log" and len(arguments) == 2:
            if head.token.source.text.startswith("Log[", head.token.place):  # Mathematica puts the base first
                arguments = arguments[::-1]
            name = "logbase"
        self._check_count(head.token, name, arguments)
        if name in ("logbase", "root") and arguments[1].depth == 1 and (name, arguments[1].node) in _SPECIAL:
            name, arguments = _SPECIAL[name, arguments[1].node], arguments[:1]
        whole = applied(name, arguments, head.token, shape)
        return applied("^", [whole, head.power], shape=shape) if head.power else whole

    def _check_count(self, token: Token, name: str, arguments: list[Part]) -> None:
        function = FUNCTIONS.get(name)
        arity = function.arity if function else 3 if name == "if" else 2
        is_variadic = bool(function and function.variadic)
        if name.endswith(DEFINED) or len(arguments) == arity or (is_variadic and len(arguments) > arity):
            return
        example = ("x", "x, y", "x < 0, a, b")[arity - 1]
        count = ("one argument", "two arguments", "three arguments")[arity - 1] + " or more" * is_variadic
        message = f"{token.value} takes {count}, as in {token.value}({example})."
        if name in ("min", "max"):
            message += " To choose the direction of the search, leave the word out of the formula."
        elif len(arguments) == arity + 1:
            for left, right in pairwise(arguments):
                if left.shape == "number" and right.first.type == "NUMBER":
                    message += f" For a decimal, type {left.text}.{short(right.first.value)}."
                    break
        raise token.error(message)
