"""The signs of a formula, and what to say of a mark that is none."""

import unicodedata

from explorer.problem.reading.scan.characters import RAISED
from explorer.problem.reading.source import FormulaError, Source, Token

#: The type and value of the token for each.
SIGNS = {
    sign: (kind, value or sign)
    for signs, kind, value in (
        ("+ -", "SIGN", ""),
        ("* / // %", "TIMES", ""),
        (".*", "TIMES", "*"),
        ("./", "TIMES", "/"),
        ("^ ** .^", "POWER", "^"),
        (RAISED, "RAISED", "^"),
        ("< >", "RELATION", ""),
        ("<= =<", "RELATION", "<="),
        (">= =>", "RELATION", ">="),
        ("= == :=", "RELATION", "="),
        ("!= <> ~= /= =/=", "RELATION", "!="),
        ("( [ { ⌊ ⌈", "OPEN", ""),
        (") ] } ⌋ ⌉", "CLOSE", ""),
        ("|", "BAR", ""),
        (", {,}", "COMMA", ","),
        ("; \n", "BREAK", ""),
        ("&& ∧", "AND", "and"),
        ("&", "AND", ""),
        ("∨", "OR", "or"),
        ("¬ ~", "NOT", "not"),
        ("! °", "POSTFIX", ""),
        ("^\\circ ^{\\circ}", "POSTFIX", "°"),
        ("∈", "IN", "in"),
        ("∉", "IN", "not in"),
        ("∪", "UNION", ""),
        ("∞", "INFINITY", ""),
        ("√", "RADICAL", "sqrt"),
        ("∛", "RADICAL", "cbrt"),
        ("∜", "RADICAL", "∜"),
    )
    for sign in signs.split(" ")
}
ADVICE = {
    ".": "A point belongs inside a number, as in 2.5; multiply with *.",
    "±": "Choose + or -, or use |x|.",
    ":": "Divide with /, and write a choice as if(x < 0, a, b).",
    "?": "Write a choice as if(x < 0, a, b).",
    "≈": "Use = or a pair of bounds.",
    **dict.fromkeys("'′’", "Derivatives are not read; write the function out."),
    **dict.fromkeys("∑∏∫…⋯", "Write out every term."),
}


def stray(source: Source, token: Token) -> FormulaError:
    char = token.value
    shown = f"'{char}'" if char.isprintable() else f"U+{ord(char[0]):04X}"
    if not char.isascii() and (name := unicodedata.name(char[0], "")):
        shown += f" ({name.lower()})"
    advice = ADVICE.get(char, "Delete it or spell it out.")
    return source.error(token.place, f"{shown} cannot be used here. {advice}")
