"""Products, quotients, powers and functions: where a missing sign or bracket can mislead."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

from explorer.problem.functions import FUNCTIONS, INVERSES
from explorer.problem.reading.grammar.parts import Assembler, Head, Part, number
from explorer.problem.reading.source import Token, short
from explorer.problem.reading.vocabulary import DEFINED, SPELLINGS
from explorer.problem.text import to_text
from explorer.problem.tree import Apply, Constant, Node, Number

_FUNCTIONS = ("FUNCTION", "RADICAL")
_NAMES = ("NAME", "CONSTANT")
_MINUS_ONE = Apply("neg", (Number(1.0),))
_NESTED_QUOTIENTS = 16  # more than this in a row become factors 1/d, to keep the tree shallow


def is_negative(signs: list[Token]) -> bool:
    return sum(sign.value == "-" for sign in signs) % 2 == 1


def _arguments(part: Part) -> tuple[Node, ...]:
    return part.node.args if isinstance(part.node, Apply) else ()


def _text(node: Node) -> str:
    return short(to_text(node))


class Products(Assembler):
    """Each method without an underscore takes the children of the grammar's rule of its name."""

    def term(self, children: list[Any]) -> Part:
        signs, operands = children[1::2], children[::2]
        for sign, (left, right) in zip(signs, pairwise(operands), strict=True):
            self._check_operator(left, sign, right)
        is_long = sum(sign.value == "/" for sign in signs) > _NESTED_QUOTIENTS
        factors = [operands[0]]
        for sign, right in zip(signs, operands[1:], strict=True):
            if sign.value == "*":
                factors.append(right)
            elif sign.value == "/" and is_long:
                factors.append(self.apply("/", [number(1.0, sign), right]))
            else:
                result = self.apply("/" if "/" in sign.value else "mod", [self.joined("*", factors), right])
                factors = [self.apply("floor", [result]) if sign.value == "//" else result]
        return self.joined("*", factors)

    def _check_operator(self, left: Part, sign: Token, right: Part) -> None:
        symbol = sign.value.replace("mod", " mod ")
        end = left.last or left
        if symbol == "/" and end.shape in ("power", "first power") and right.first.type == "NUMBER":
            base, top = _arguments(end)
            is_root = end.shape == "first power" and right.shape == "number"
            is_root |= bool(right.last and right.last.shape == "first power")  # L^3/4 K^1/4
            is_root |= bool(right.last and right.gap and right.last.shape == "power")
            if is_root:
                bottom = short(right.first.value)
                root = f"{replace(end, node=base).factor}^({_text(top)}/{bottom})"
                raise self.ambiguous(sign, root, f"({end.text})/{bottom}")
        if symbol != "*" and right.last:
            node = right.node
            minus = "-" * (isinstance(node, Apply) and node.name == "neg")
            first, *rest = _arguments(replace(right, node=_arguments(right)[0]) if minus else right)
            divisor = replace(right, node=first).factor
            others = replace(right, node=rest[0] if len(rest) == 1 else Apply("*", tuple(rest))).factor
            start = left.factor + symbol
            raise self.ambiguous(sign, f"({start}{minus}{divisor})*{others}", f"{start}({right.text})")
        if end.bare and end.bare[0].token.type == "FUNCTION" and right.first.type != "FUNCTION":
            head, negative, argument = end.bare
            if symbol != "*" or argument.is_constant:
                inside = f"{'-' * negative}{argument.factor}{symbol}{right.factor}"
                raise self.ambiguous(sign, f"{head.token.value}({inside})", end.text + symbol + right.factor)

    def signed(self, children: list[Any]) -> Part:
        *signs, part = children
        whole = self.negated(part, is_negative(signs), signs[0])
        return replace(whole, bare=part.bare, last=part.last)

    def run(self, factors: list[Part]) -> Part:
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
            self._check_neighbours(self.value(left), self.value(right))
        whole = self.apply("*", factors, shape="run")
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
            raise self.error(right, f"A sign is missing before {b}. {advice}")
        is_numeric = right.shape == "fraction" and all(isinstance(n, Number) for n in _arguments(right))
        if left.shape == "number" and is_numeric:
            raise self.ambiguous(right, f"({left.text} + {right.text})", f"{left.text}*{right.factor}")
        if left.shape == "open power":
            stands_apart = kind in (*_FUNCTIONS, "OPEN", "FRACTION", "VULGAR") or (
                is_power and kind != "NAME"
            )
            if not (spaced and stands_apart):
                base, exponent = _arguments(left)
                whole = f"{replace(left, node=base).factor}^({_text(exponent)}*{right.factor})"
                raise self.ambiguous(right, whole, f"{left.text}*{right.factor}")
        if left.bare and kind == "RADICAL" and left.bare[0].token.type == "FUNCTION":
            raise self._ambiguous_argument(left, left.bare[2], right)

    def _extended(self, part: Part, more: list[Part]) -> Part:
        assert part.bare
        head, negative, argument = part.bare
        if argument.bare:
            return self._bare(head, negative, self._extended(argument, more))
        for left, right in pairwise([argument, *more]):
            is_letter = right.first.type in _NAMES
            if left.is_constant:  # ln2 x
                is_loose = left.shape == "number" and right.first.spaced and not argument.first.spaced
            else:
                is_loose = right.first.spaced or right.first.type == "CONSTANT"
            if right.first.type != "NUMBER" and (head.token.type == "RADICAL" or not is_letter or is_loose):
                raise self._ambiguous_argument(part, argument, right)
        return self._bare(head, negative, self._side_by_side([argument, *more]))

    def _ambiguous_argument(self, part: Part, argument: Part, extra: Part) -> Exception:
        assert part.bare
        name = part.bare[0].token.value
        return self.ambiguous(
            extra, f"{name}({argument.factor}*{extra.factor})", f"{part.text}*{extra.factor}"
        )

    def power(self, children: list[Any]) -> Part:
        base, caret, *signs, exponent = children
        if base.shape in ("power", "braced call"):
            inner, outer = _arguments(base)[-1], exponent.factor
            if base.shape == "power":
                tower = f"{replace(base, node=_arguments(base)[0]).factor}^({_text(inner)}^{outer})"
                raise self.ambiguous(caret, f"({base.text})^{outer}", tower)
            raise self.ambiguous(caret, f"{base.text}^{outer}", f"{base.first.value}({_text(inner)}^{outer})")
        shape = "power"
        is_closed = exponent.shape in ("group", "bars", "call", "braced call", "fraction")
        is_closed |= caret.type == "RAISED"
        if exponent.bare or (base.is_constant and not is_closed) or exponent.shape == "open power":
            shape = "open power"
        elif not is_closed and exponent.node == Number(1.0):
            shape = "first power"  # nobody writes x^1/2 to halve x
        return self.apply("^", [base, self.negated(exponent, is_negative(signs))], shape=shape)

    def postfix(self, children: list[Any]) -> Part:
        part, sign = children
        if sign.value == "°":
            pi = Part(Constant("pi"), sign, is_constant=True)
            return self.apply("/", [self.apply("*", [part, pi]), number(180.0, sign)])
        if part.shape == "factorial":
            raise self.error(sign, "Double factorials are not read. For a factorial of one, type (x!)!.")
        return self.apply("factorial", [part], shape="factorial")

    def fraction(self, children: list[Any]) -> Part:
        return self.apply("/", children[1:], children[0], "fraction")

    def vulgar(self, children: list[Token]) -> Part:
        (token,) = children
        top, bottom = (number(float(digits), token) for digits in token.value.split("/"))
        return self.apply("/", [top, bottom], shape="fraction")

    def head(self, children: list[Any]) -> Head:
        token, *rest = children
        head = Head(token)
        if rest and rest[0].type == "BASE":
            head.base, rest = rest[1], rest[2:]
        if token.value == "∜":
            head.token, head.base = replace(token, value="sqrt"), number(4.0, token)
        if rest:
            head.power = self.negated(rest[-1], is_negative(rest[1:-1]))
            if head.power.node == _MINUS_ONE:
                name = token.value
                inverse = INVERSES.get(SPELLINGS.get(name, name))
                meant = f"{inverse}(x)" if inverse else "the inverse function by its name"
                raise self.ambiguous(rest[0], meant, f"1/{name}(x)")
        return head

    def bare(self, children: list[Any]) -> Part:
        head, *signs, argument = children
        name = head.token.value
        if signs and (signs[0].value == "+" or argument.first.spaced):
            raise self.error(head.token, f"{name} needs an argument, as in {name}(x) or {name}(-x).")
        if argument.shape == "bars" and not signs:  # ln|x| is as closed as ln(x)
            return self._called(head, [argument], "call")
        return self._bare(head, is_negative(signs), argument)

    def _bare(self, head: Head, negative: bool, argument: Part) -> Part:
        whole = self._called(head, [self.negated(argument, negative)], "bare")
        whole.bare = head, negative, argument
        return whole

    def call(self, children: list[Any]) -> Part:
        head, bracket, *rest = children
        # \sin{x}^2 is printed as sin x², with no trace of the braces.
        is_unseen = bracket.value == "{" and head.token.type == "FUNCTION"
        return self._called(head, rest[::2], "braced call" if is_unseen else "call")

    def _called(self, head: Head, arguments: list[Part], shape: str) -> Part:
        spelling = head.token.value
        name = SPELLINGS.get(spelling, spelling)
        if spelling.endswith(DEFINED):
            name = spelling
        elif head.base:
            if name not in ("log", "sqrt") or len(arguments) > 1:
                raise self.error(head.token, "Only a logarithm of one value takes a base, as in log_2(x).")
            name, arguments = "root" if name == "sqrt" else "logbase", [*arguments, head.base]
        elif spelling == "square":
            if len(arguments) > 1:
                raise self.error(head.token, "square takes one argument, as in square(x).")
            arguments = [*arguments, number(2.0, head.token)]
        elif spelling == "log" and len(arguments) == 2:
            if self.source.text.startswith("Log[", head.token.place):  # Mathematica puts the base first
                arguments = arguments[::-1]
            name = "logbase"
        self._check_count(head.token, name, arguments)
        if name in ("logbase", "root") and arguments[1].depth == 1 and (name, arguments[1].node) in _SPECIAL:
            name, arguments = _SPECIAL[name, arguments[1].node], arguments[:1]
        whole = self.apply(name, arguments, head.token, shape)
        return self.apply("^", [whole, head.power], shape=shape) if head.power else whole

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
        raise self.error(token, message)


_SPECIAL: dict[tuple[str, Node], str] = {
    ("logbase", Number(2.0)): "log2",
    ("logbase", Number(10.0)): "log10",
    ("logbase", Constant("e")): "log",
    ("root", Number(2.0)): "sqrt",
    ("root", Number(3.0)): "cbrt",
}
