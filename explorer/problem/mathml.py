"""Typesets a tree in MathML Core, which browsers draw without any script."""

from html import escape
from itertools import pairwise
from typing import NamedTuple

from explorer.problem.functions import INVERSES
from explorer.problem.reading.vocabulary import plain, stem_and_rest
from explorer.problem.text import ATOM, NOT, OR, POWER, PRODUCT, SIGN, SUM, digits, level
from explorer.problem.tree import Apply, Compare, Constant, Node, Number, Variable

_RELATIONS = {"<": "&lt;", "<=": "≤", ">": "&gt;", ">=": "≥", "=": "=", "!=": "≠"}
_FENCES = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
_NAMES = {"log": "ln", "sign": "sgn", "gamma": "Γ"} | {
    inverse: ("ar" if name.endswith("h") else "arc") + name for name, inverse in INVERSES.items()
}
_MINUS = '<mo form="prefix" lspace="0" rspace="0">−</mo>'
_THIN = '<mspace width="0.17em"></mspace>'
_COMMA = '<mo separator="true">,</mo>'


class _Box(NamedTuple):
    """One MathML element, with what its neighbours need to know."""

    markup: str
    level: int = ATOM
    #: What it starts and ends with: "digit", "letter", "word", "function", "fraction", "bar", "minus"….
    starts: str = "other"
    ends: str = "other"


def to_mathml(node: Node) -> str:
    """An `<mrow>` to put inside a `<math>` element."""
    return f"<mrow>{_box(node).markup}</mrow>"


def name_mathml(name: str) -> str:
    """One variable: x1 with a subscript, theta as θ, and a word upright."""
    stem, rest = stem_and_rest(plain(name))
    subscript = rest.removeprefix("_")
    is_index = all(part.isdecimal() for part in subscript.split("_"))
    if not stem or not subscript or not (is_index or (len(stem) == 1 and rest[0] == "_")):
        return f"<mi>{escape(name if rest else stem)}</mi>"
    tag = "mn" if is_index else "mi"
    return f"<msub><mi>{escape(stem)}</mi><{tag}>{escape(subscript.replace('_', ','))}</{tag}></msub>"


def _row(*markup: str) -> str:
    return f"<mrow>{''.join(markup)}</mrow>"


def _fenced(box: _Box, fences: str = "()") -> _Box:
    stretchy = "true" if "<mfrac>" in box.markup or "<mtable>" in box.markup else "false"
    left, right = (
        f'<mo form="{form}" stretchy="{stretchy}" lspace="0" rspace="0">{fence}</mo>'
        for form, fence in zip(("prefix", "postfix"), fences, strict=True)
    )
    return _Box(_row(left, box.markup, right))


def _at_least(least: int, box: _Box) -> _Box:
    return box if box.level >= least else _fenced(box)


def _joined(separator: str, boxes: list[_Box], binding: int = OR) -> _Box:
    return _Box(_row(separator.join(box.markup for box in boxes)), binding)


def _word(word: str, before: str = "0.5em") -> str:
    return f'<mspace width="{before}"></mspace><mtext>{word}</mtext><mspace width="0.5em"></mspace>'


def _box(node: Node) -> _Box:
    match node:
        case Number(value):
            mantissa, _, exponent = digits(value).partition("e")
            if not exponent:
                return _Box(f"<mn>{mantissa}</mn>", starts="digit", ends="digit")
            markup = f"<msup><mn>10</mn><mn>{exponent.replace('-', '−')}</mn></msup>"
            if mantissa == "1":
                return _Box(markup, POWER, starts="digit")
            return _Box(_row(f"<mn>{mantissa}</mn><mo>×</mo>", markup), PRODUCT, starts="digit", ends="word")
        case Constant(name):
            symbol = "π" if name == "pi" else escape(name)
            return _Box(f'<mi mathvariant="normal">{symbol}</mi>', starts="letter", ends="letter")
        case Variable(name):
            kind = "letter" if len(stem_and_rest(name)[0]) == 1 else "word"
            return _Box(name_mathml(name), starts=kind, ends=kind)
        case Compare(sides, relations):
            boxes = [_joined(_COMMA, list(map(_box, side))) for side in sides]
            signs = ["", *(f"<mo>{_RELATIONS[relation]}</mo>" for relation in relations)]
            markup = _row(*(sign + box.markup for sign, box in zip(signs, boxes, strict=True)))
            return _Box(markup, level(node))
        case Apply("+", terms):
            markups = []
            for index, term in enumerate(terms):
                sign = "<mo>+</mo>" if index else ""
                if index and isinstance(term, Apply) and term.name == "neg":
                    sign, term = "<mo>−</mo>", term.args[0]
                box = _box(term)
                is_cases = isinstance(term, Apply) and term.name == "if"
                if is_cases or (index and (box.level <= SUM or box.starts == "minus")):
                    box = _fenced(box)
                markups.append(sign + box.markup)
            return _Box(_row(*markups), SUM)
    return _applied(node)


def _on_one_line(node: Node) -> Node:
    """`node` with slashes for its fractions. Stacked in an exponent, they are too small to read."""
    match node:
        case Apply("/", parts):
            return Apply("slash", parts)
        case Apply("+" | "neg" as name, parts):
            return Apply(name, tuple(map(_on_one_line, parts)))
    return node


def _applied(node: Apply) -> _Box:
    name, (*others, final) = node.name, node.args
    boxes = [*map(_box, others), _box(_on_one_line(final) if name in ("^", "exp", "exp2") else final)]
    first, last = boxes[0], boxes[-1]
    match name:
        case "*":
            return _product(boxes)
        case "/":
            return _Box(f"<mfrac>{first.markup}{last.markup}</mfrac>", POWER, "fraction", "fraction")
        case "slash":
            top, bottom = _at_least(PRODUCT, first), _at_least(POWER, last)
            markup = _row(top.markup, '<mo lspace="0" rspace="0">/</mo>', bottom.markup)
            return _Box(markup, PRODUCT, top.starts, bottom.ends)
        case "neg":
            inner = _fenced(first) if first.starts == "minus" else _at_least(PRODUCT, first)
            return _Box(_row(_MINUS, inner.markup), min(SIGN, inner.level), "minus", inner.ends)
        case "^" | "exp" | "exp2":
            base = first if name == "^" else _box(Constant("e") if name == "exp" else Number(2.0))
            base = _at_least(ATOM, base)
            ends = "word" if base.ends == "word" else "other"
            return _Box(f"<msup>{base.markup}{last.markup}</msup>", POWER, base.starts, ends)
        case "sqrt":
            return _Box(f"<msqrt>{first.markup}</msqrt>", POWER, ends="function")
        case "cbrt" | "root":
            index = last.markup if name == "root" else "<mn>3</mn>"
            return _Box(f"<mroot>{first.markup}{index}</mroot>", POWER, "digit", "function")
        case "abs" | "floor" | "ceil":
            return _fenced(first, _FENCES[name])._replace(starts="bar" if name == "abs" else "other")
        case "factorial":
            base = _at_least(ATOM, first)
            return _Box(_row(base.markup, '<mo lspace="0" rspace="0">!</mo>'), POWER, base.starts)
        case "and" | "or":
            return _joined(_word(name), [_at_least(NOT, box) for box in boxes], level(node))
        case "not":
            return _Box(_row(_word("not", "0"), _fenced(first).markup), NOT)
        case "if":
            return _cases(*boxes)
        case "log2" | "log10":
            head = f"<msub><mi>log</mi><mn>{name[3:]}</mn></msub>"
        case "logbase":
            head, boxes = f"<msub><mi>log</mi>{last.markup}</msub>", boxes[:1]
        case _:
            head = f'<mi mathvariant="normal">{escape(_NAMES.get(name, name))}</mi>'
    return _Box(_row(head, _fenced(_joined(_COMMA, boxes)).markup), ATOM, "function", "function")


def _product(boxes: list[_Box]) -> _Box:
    factors = [
        _fenced(box) if box.level < PRODUCT or (index and box.starts == "minus") else box
        for index, box in enumerate(boxes)
    ]
    markup = [factors[0].markup]
    for left, right in pairwise(factors):
        meeting = left.ends, right.starts
        if right.starts in ("digit", "fraction") or ("word" in meeting and left.ends != "digit"):
            markup.append("<mo>⋅</mo>")
        elif "function" in meeting or right.starts in ("word", "bar"):
            markup.append(_THIN)
        markup.append(right.markup)
    return _Box(_row(*markup), PRODUCT, factors[0].starts, factors[-1].ends)


def _cases(condition: _Box, then: _Box, otherwise: _Box) -> _Box:
    rows = [(then, _word("if") + condition.markup), (otherwise, _word("otherwise"))]
    cell = '<mtd columnalign="left" style="text-align: left; text-align: -webkit-left">{}</mtd>'
    table = "".join(f"<mtr>{cell.format(value.markup)}{cell.format(when)}</mtr>" for value, when in rows)
    # The brace has no partner, so as a term or a factor the whole needs brackets.
    return _Box(_row('<mo form="prefix" stretchy="true">{</mo>', f"<mtable>{table}</mtable>"), SUM)
