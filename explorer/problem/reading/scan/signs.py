"""The signs of a formula, and what to say of a mark that is none."""

import unicodedata

from explorer.problem.reading.scan.characters import RAISED
from explorer.problem.reading.source import FormulaError, Token
from explorer.problem.reading.vocabulary import GREEK, by_word

#: For each type of token, its values and their spellings.
_SPELLINGS = {
    "SIGN": {"+": "+", "-": "-"},
    "TIMES": {"*": r"* .* \cdot \times \ast \cdotp", "/": r"/ ./ \div", "//": "//", "%": r"% \bmod"},
    "POWER": {"^": "^ ** .^"},
    "RAISED": {"^": RAISED},
    "RELATION": {
        "<": r"< \lt",
        ">": r"> \gt",
        "<=": r"<= =< \le \leq \leqq \leqslant",
        ">=": r">= => \ge \geq \geqq \geqslant",
        "=": r"= == := \coloneqq",
        "!=": r"!= <> ~= /= =/= \ne \neq",
    },
    "OPEN": {"(": "(", "[": r"[ \lbrack", "{": r"{ \{ \lbrace", "⌊": r"⌊ \lfloor", "⌈": r"⌈ \lceil"},
    "CLOSE": {")": ")", "]": r"] \rbrack", "}": r"} \} \rbrace", "⌋": r"⌋ \rfloor", "⌉": r"⌉ \rceil"},
    "BAR": {"|": r"| \| \vert \Vert \mid"},
    "COMMA": {",": ", {,}"},
    "BREAK": {";": ";", "\n": "\n \\\\ \\newline"},
    "AND": {"and": r"&& ∧ \land \wedge", "&": "&"},
    "OR": {"or": r"∨ \lor \vee"},
    "NOT": {"not": r"¬ ~ \lnot \neg"},
    "POSTFIX": {"!": "!", "°": r"° ^\circ ^{\circ} \degree"},
    "IN": {"in": r"∈ \in", "not in": r"∉ \notin"},
    "UNION": {"∪": r"∪ \cup"},
    "INFINITY": {"∞": r"∞ \infty"},
    "RADICAL": {"sqrt": r"√ \sqrt", "cbrt": "∛", "∜": "∜"},
    "FRACTION": {r"\frac": r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac"},
}
#: The type and value of the token for each sign, and for each command of LaTeX that stands for one.
SIGNS = {
    sign: (kind, value)
    for kind, spellings in _SPELLINGS.items()
    for value, signs in spellings.items()
    for sign in signs.split(" ")
}
SIGNS |= by_word({r"\lvert \lVert": ("OPEN", "|"), r"\rvert \rVert": ("CLOSE", "|"), r"\ell": ("WORD", "l")})
SIGNS |= {rf"\{word}": ("WORD", letter) for word, letter in GREEK.items()}
SIGNS |= {rf"\var{w}": ("WORD", GREEK[w]) for w in ("epsilon", "theta", "phi", "rho", "sigma", "kappa")}
SIGNS |= {rf"\{word}": ("WORD", word) for word in ("argmax", "argmin", "maximize", "minimize")}

_ADVICE = {
    ".": "A point belongs inside a number, as in 2.5; multiply with *.",
    "±": "Choose + or -, or use |x|.",
    ":": "Divide with /, and write a choice as if(x < 0, a, b).",
    "?": "Write a choice as if(x < 0, a, b).",
    "≈": "Use = or a pair of bounds.",
    **dict.fromkeys("'′’", "Derivatives are not read; write the function out."),
    **dict.fromkeys("∑∏∫…⋯", "Write out every term."),
}


def stray(token: Token) -> FormulaError:
    char = token.value
    shown = f"'{char}'" if char.isprintable() else f"U+{ord(char[0]):04X}"
    if not char.isascii() and (name := unicodedata.name(char[0], "")):
        shown += f" ({name.lower()})"
    advice = _ADVICE.get(char, "Delete it or spell it out.")
    return token.error(f"{shown} cannot be used here. {advice}")
