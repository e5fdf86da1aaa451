"""Prints a tree as text that reads back to the same values."""

import re

from explorer.problem.functions import INVERSES
from explorer.problem.numerals import SUPERSCRIPTS
from explorer.problem.tree import Apply, Compare, Constant, Node, Number, Variable, names_in

#: How tightly each operator binds. Anything else is an atom.
OR, AND, NOT, COMPARISON, SUM, PRODUCT, SIGN, POWER, ATOM = range(9)
_LEVELS = {"or": OR, "and": AND, "not": NOT, "+": SUM, "*": PRODUCT, "/": PRODUCT, "neg": SIGN, "^": POWER}
# Beside a variable a, asin would be ambiguous.
_NAMES = {"logbase": "log", "root": "nthroot"} | {inverse: "arc" + name for name, inverse in INVERSES.items()}
_POWER = re.compile(r"\^(\d+)(?=$|[ )+\-;,/·])(?! *(\^|\*\*))")


def level(node: Node) -> int:
    if isinstance(node, Compare):
        return COMPARISON
    return _LEVELS.get(node.name, ATOM) if isinstance(node, Apply) else ATOM


def digits(value: float) -> str:
    """The shortest text that reads back as `value`."""
    mantissa, _, exponent = repr(float(value)).partition("e")
    return mantissa.removesuffix(".0") + (f"e{int(exponent)}" if exponent else "")


def to_text(node: Node) -> str:
    """`node` in plain text, with every product's sign and every function's brackets.

    That can be longer than what was typed, so the text of a tree near a limit may be past it.
    """
    return _text(node, OR, {name.replace("π", "pi") for name in names_in(node)})


def _text(node: Node, least: int, taken: set[str]) -> str:
    """`node`, in brackets if it binds less tightly than `least`. `taken` holds the variables' names."""
    match node:
        case Number(value):
            text = digits(value)
        case Variable(name):
            text = name
        case Constant(name):
            text = f"math.{name}" if name in taken else name
        case Compare(sides, relations) if cut := _doubtful_list(node):
            halves = Compare(sides[: cut + 1], relations[:cut]), Compare(sides[cut:], relations[cut:])
            return _text(Apply("and", halves), least, taken)
        case Compare(sides, relations):
            listed = [", ".join([_text(item, SUM, taken) for item in side]) for side in sides]
            text = "".join(f"{a} {b} " for a, b in zip(listed, relations, strict=False)) + listed[-1]
        case Apply("+", (first, *rest)):
            text = _text(first, SUM, taken)
            for term in rest:
                if isinstance(term, Apply) and term.name == "neg":
                    text += " - " + _text(term.args[0], PRODUCT, taken)
                else:
                    text += " + " + _text(term, PRODUCT, taken)
        case Apply("*" | "/" as sign, (first, *rest)):
            is_first_power = isinstance(first, Apply) and sign == "/" and _ends_in_first_power(first)
            text = _text(first, ATOM if is_first_power else PRODUCT, taken)
            for factor in rest:
                text += sign + _text(factor, POWER, taken)
        case Apply("neg", (operand,)):
            text = "-" + _text(operand, POWER, taken)
        case Apply("^", (base, exponent)):
            text = f"{_text(base, ATOM, taken)}^{_text(exponent, ATOM, taken)}"
        case Apply("not", (operand,)):
            text = "not " + _text(operand, ATOM, taken)
        case Apply("and" | "or" as word, operands):
            text = f" {word} ".join([_text(operand, NOT, taken) for operand in operands])
        case Apply(name, arguments):
            texts = [_text(argument, OR, taken) for argument in arguments]
            if name == "if" and _has_list(arguments[0]):  # its commas would part the arguments
                texts[0] = f"({texts[0]})"
            is_hidden = name == "gamma" and not taken.isdisjoint(("gamma", "γ"))
            text = f"{'math.' if is_hidden else ''}{_NAMES.get(name, name)}({', '.join(texts)})"
    return f"({text})" if level(node) < least else text


def _doubtful_list(chain: Compare) -> int:
    """Where `chain` has a list whose comma could be taken for the end of a comparison, or else 0."""
    for index, side in enumerate(chain.sides[1:-1], 1):
        if len(side) > 1:
            match chain.sides, chain.relations:
                case ((Number(low),), _, (Number(high),)), ("<" | "<=", "<" | "<=") if low < high:
                    is_plain = len(names_in(Apply("+", side))) == len(side)
                    return 0 if is_plain and all(isinstance(item, Variable) for item in side) else index
            return index
    return 0


def _ends_in_first_power(node: Node) -> bool:
    """x^1/2 is refused as a likely x^(1/2)."""
    while isinstance(node, Apply) and node.name in ("*", "/", "neg"):
        node = node.args[-1]
    return isinstance(node, Apply) and node.name == "^" and node.args[1] == Number(1.0)


def _has_list(condition: Node) -> bool:
    if isinstance(condition, Apply):
        return any(map(_has_list, condition.args))
    return isinstance(condition, Compare) and any(len(side) > 1 for side in condition.sides)


def printed(node: Node) -> str:
    """As a textbook has it: 2x + y² ≤ 1."""
    text = re.sub(r"(?<![\w.^/])([\d.]+)\*(?=[^\W\d_eE]|\()", r"\1", to_text(node))
    return in_print(text.replace("*", "·").replace("sqrt(", "√("))


def in_print(formula: str) -> str:
    """A typed formula with the signs of print. Only a power that plainly ends is raised."""
    formula = _POWER.sub(lambda power: power[1].translate(SUPERSCRIPTS), " ".join(formula.split()))
    formula = re.sub(r"(?<![^\W\d])(?<![\\.])pi\b", "π", formula)
    return formula.replace("<=", "≤").replace(">=", "≥").replace("!= ", "≠ ").replace("-", "−")
