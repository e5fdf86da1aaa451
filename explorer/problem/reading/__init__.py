"""Text to trees, once.

A text passes through these stages, each a folder. `reader.py` takes it through them. Every token
knows its source and its place there, so any stage can refuse it.

    scan       characters to tokens, each with its place in the source
    words      each word is a name in a formula, a keyword, a known word of prose, or unknown
    layout     labels and remarks, from one table of rules; then the formulas between the words
    grammar    the objective, the clauses, and each formula's tree
    expand     parameters, named functions, families, domains and regions, on trees
    warnings   the words that nothing accounted for, and names that probably mean something else

A *statement* is a whole problem in one text, and may hold prose. A *field* is an objective or a
constraint by itself, as in `Problem(...)`, a file, a link or the editor; there an unknown word is a name.
"""

from explorer.problem.reading.reader import read, read_statement
from explorer.problem.reading.result import Constraint, Definition, Reading
from explorer.problem.reading.source import FormulaError

__all__ = ["Constraint", "Definition", "FormulaError", "Reading", "read", "read_statement"]
