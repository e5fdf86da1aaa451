"""The signs of a formula and LaTeX's commands, and what to say of a mark or a command that is not read."""

import re
import unicodedata

from explorer.problem.errors import suggestion
from explorer.problem.reading.scan.characters import RAISED
from explorer.problem.reading.source import FormulaError, Source, Token, short
from explorer.problem.reading.vocabulary import GREEK, SPELLINGS, by_word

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

#: Commands whose braces only choose a typeface.
FONTS = {"operatorname", "mbox", "boldsymbol", "bm", "text", "textrm", "textit", "textbf", "textnormal"}
FONTS |= {"substack", "emph", "intertext", "boxed", "underline", "textsc"}
FONTS |= {"math" + face for face in ("rm", "it", "bf", "sf", "bb", "op", "normal")}

SPACES = {*",;:!> ()[]", "quad", "qquad", "enspace", "thinspace", "space", "rm", "limits", "nonumber"}
SPACES |= {"displaystyle", "textstyle"}

#: Commands that size a bracket, with the side that they put it on, if they say.
SIZES = {"left": "OPEN", "right": "CLOSE", "mleft": "OPEN", "mright": "CLOSE"} | {
    size + letter: side
    for size in ("big", "Big", "bigg", "Bigg")
    for letter, side in (("", "BAR"), ("l", "OPEN"), ("r", "CLOSE"))
}

COMMANDS = {*FONTS, *SPACES, *SIZES, *SPELLINGS, "begin", "end", "not"}
COMMANDS |= {sign[1:] for sign in SIGNS if sign.startswith("\\")}
#: Not read, but their remains would pass for variables.
_OTHERS = {"nabla", "nleq", "ngeq", "nless", "ngtr", "to", "top", "tilde", "triangle", "rightarrow", "rangle"}
_OTHERS |= {"forall", "vec", "varpi", "tanx", "tany"}

_ESCAPES = {"\a": "a", "\b": "b", "\t": "t", "\n": "n", "\v": "v", "\f": "f", "\r": "r", "\x1b": "e"}
_EATEN = re.compile("([\a\b\t\n\v\f\r\x1b])([A-Za-z]+)")
_RELATION = re.compile(r"[<>=≤≥≠≦≧⩽⩾∈]|\\[lg][et]|\bin\b")
_ADVICE = {
    ".": "A point belongs inside a number, as in 2.5; multiply with *.",
    "±": "Choose + or -, or use |x|.",
    ":": "Divide with /, and write a choice as if(x < 0, a, b).",
    "?": "Write a choice as if(x < 0, a, b).",
    "≈": "Use = or a pair of bounds.",
    **dict.fromkeys("'′’", "Derivatives are not read; write the function out."),
    **dict.fromkeys("…⋯", "Write out every term."),
}


def stray(token: Token) -> FormulaError:
    char = token.value
    shown = f"'{char}'" if char.isprintable() else f"U+{ord(char[0]):04X}"
    if not char.isascii() and (name := unicodedata.name(char[0], "")):
        shown += f" ({name.lower()})"
    advice = _ADVICE.get(char, "Delete it or spell it out.")
    return token.error(f"{shown} cannot be used here. {advice}")


def not_read(command: str) -> str:
    if command[1:] in ("begin", "top", "intercal", "vec"):
        return "Vectors and matrices are not read. Write out every term."
    advice = suggestion(command, ("\\" + known for known in sorted(COMMANDS))).replace("\\\\", "\\")
    return f"The LaTeX command {short(command)} is not read.{advice or ' Write it out in plain signs.'}"


def refuse_eaten_backslashes(source: Source) -> None:
    """In "x \\times y" without a raw string, \\t became a tab, and what is left would be x·imes·y."""
    for match in _EATEN.finditer(source.text):
        control, rest = match.groups()
        is_indent = control == "\t" and source.text[match.start() - 1 : match.start()] in "\n\t"
        if source.is_whole and (control == "\n" or is_indent):
            continue
        command = _ESCAPES[control] + rest
        is_command = command in COMMANDS or command in _OTHERS or command.startswith(("times", "theta"))
        if control in "\a\b\x1b" or (is_command and not _starts_a_line(source, match)):
            command = command[:20]
            raise source.error(
                match.start(),
                f"The backslash of \\{command} was eaten: between double quotes, \\{command[0]} is a control "
                f'character. Double it (\\\\{command}), or use single quotes in TOML and r"…" in Python.',
            )


def _starts_a_line(source: Source, match: re.Match[str]) -> bool:
    """Whether what could be \\nu or \\ne is a whole constraint on u or e after an ordinary line end."""
    if match[0] not in ("\nu", "\ne"):
        return False
    text, start = source.text, match.start()
    before, after = text[:start].rpartition("\n")[2], text[match.end() :].partition("\n")[0]
    if before.endswith("\r") or (not before.strip() and text.count("\n") > 1):
        return True
    if source.field == "objective":
        return match[0] == "\ne" and after.startswith("^")
    finished = bool(_RELATION.search(before)) and not before.rstrip().endswith((*"+-*/^<>=(", "le", "leq"))
    return finished and bool(_RELATION.search(after)) and not before.endswith(", ")
