"""Formulas as people type and paste them.

A text passes through these stages, each in its own module:

    characters   typography to plain characters
    scanner      characters to tokens, with the help of latex
    names        words to variables, constants and functions, checked by declared and ambiguities
    punctuation  lines, brackets, bars and commas
    parser       tokens to the rules of grammar.lark
    builder      rules to a tree, with products and conditions refusing what is ambiguous
    lint         warnings of names that probably mean something else, from their occurrences
"""

from explorer.problem.formula.reading import Reading, read
from explorer.problem.formula.source import FormulaError

__all__ = ["FormulaError", "Reading", "read"]
