"""The words of a formula: spellings of functions, Greek letters, and words that name nothing."""

import re
from collections.abc import Mapping
from typing import TypeVar

from explorer.problem.functions import FUNCTIONS, INVERSES

Meaning = TypeVar("Meaning")

LONGEST_NAME = 64  # characters; it bounds the work of splitting a word
INDICES = ("i", "j", "k")  # the letters that count by habit
#: It follows the name of a function that a statement defines, until each call is written out.
DEFINED = "()"


def by_word(table: Mapping[str, Meaning]) -> dict[str, Meaning]:
    """`table` with a key for each word of its keys."""
    return {word: meaning for words, meaning in table.items() for word in words.split()}


_OTHER_SPELLINGS = {
    "tg": "tan",
    "ctg cotg cotan": "cot",
    "cosec": "csc",
    "cosech": "csch",
    "arctg": "atan",
    "arcctg arccotg": "acot",
    "arccosec": "acsc",
    "arctan2": "atan2",
    "ln loge": "log",
    "nthroot surd": "root",
    "cuberoot": "cbrt",
    "fabs absolute": "abs",
    "ceiling": "ceil",
    "fix": "trunc",
    "sgn signum": "sign",
    "minimum fmin": "min",
    "maximum fmax": "max",
    "pow power square": "^",
    "where ifelse": "if",
}
#: Each spelling, in lower case, with its key in FUNCTIONS; "^" and "if" are operators of the tree.
SPELLINGS = {name: name for name in FUNCTIONS} | by_word(_OTHER_SPELLINGS)
SPELLINGS |= {"arc" + name: inverse for name, inverse in INVERSES.items()}
SPELLINGS |= {start + name: "a" + name for name in INVERSES if name.endswith("h") for start in ("ar", "arg")}

#: Spellings that are as likely to be variables, so that only a bracket makes them functions.
ALSO_NAMES = {"gamma", "power", "fix", "root", "surd", "minimum", "maximum", "fmin", "fmax", "absolute"}
ALSO_NAMES |= {"square"}

#: Words that look like functions, with what to type instead.
NOT_FUNCTIONS = {
    "lg": "log10(x) or log2(x), since books use lg for both",
    "sqr": "sqrt(x) for the root or x^2 for the square",
    "sine": "sin(x)",
    "sen": "sin(x)",
    "cosine": "cos(x)",
    "tangent": "tan(x)",
    "int": "floor(x) or trunc(x)",
    "frac": "x - floor(x), or \\frac{a}{b} for a fraction",
    "heaviside": "if(x < 0, 0, 1), or if(x <= 0, 0, 1), since books differ at 0",
    "relu": "max(x, 0)",
    "sigmoid": "1/(1 + exp(-x))",
    "piecewise": "if(x < 0, a, b)",
    "sinc": "sin(x)/x or sin(pi x)/(pi x)",
}

#: Words that are tokens by themselves, with their types.
KEYWORDS = {word: word.upper() for word in ("and", "or", "not", "in", "if", "else", "infinity")}
KEYWORDS["inf"] = "INFINITY"

#: Words that would otherwise be taken for variables and multiplied in, with what to do about them.
NOT_NAMES = by_word(
    {
        "maximize maximise minimize minimise": "Leave it out, and choose the direction beside the formula.",
        "subject st such": "Put each constraint on a line of its own among the constraints.",
        "then otherwise elif when": "Write a choice as if(x < 0, a, b).",
        "plus minus times divided over squared cubed": "Use the signs + - * / and ^.",
        "for is of to between equals than": "Use signs alone, as in 0 <= x <= 1.",
        "integer integers binary": "For integer variables, turn on integer programming instead.",
        "nan true false": "Use a number or a comparison.",
        "xor": "Join conditions with and, or and not.",
        "arc": "Write it as one word with its function, as in arcsin(x).",
    }
)

_GREEK_WORDS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "
    "upsilon phi chi psi omega"
)
GREEK = dict(zip(_GREEK_WORDS.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
GREEK |= {word.capitalize(): letter.upper() for word, letter in GREEK.items()}

_STEM = re.compile(r"([^\W\d_]*)(.*)", re.DOTALL)
_VERBATIM = re.compile(r"(?=[^\W\d])(?:\w|\.(?=\w)|\[[\w,.-]+\]|\([\w,.-]+\))+")


def is_verbatim(name: str) -> bool:
    """Whether `name` is a solver's name, such as x[1,2] or flow.in, which is read only where declared."""
    is_marked = name.startswith("_") or name.endswith("_") or "__" in name or not set(name).isdisjoint("[(.")
    return is_marked and bool(_VERBATIM.fullmatch(name))


def is_function(word: str) -> bool:
    """Whether `word` is a function wherever it stands."""
    return word.lower() in SPELLINGS and word.lower() not in ALSO_NAMES


def plain(name: str) -> str:
    """`name` with a numbered subscript run on: x_1 is x1."""
    return re.sub(r"(?<=[^\W\d_])_(?=\d)", "", name)


def stem_and_rest(name: str) -> tuple[str, str]:
    """The leading letters of `name`, as a Greek letter if they spell one, and what follows them."""
    match = _STEM.match(name)
    assert match
    return GREEK.get(match[1], match[1]), match[2]


def identity(name: str) -> str:
    """What all spellings of one variable share: theta_1, theta1 and θ1 are θ1."""
    return "pi" if name == "π" else name if name.lower() == "pi" else "".join(stem_and_rest(plain(name)))
