"""LaTeX's commands, and the traces they leave when a string literal eats their backslash."""

import re

from explorer.problem.errors import suggestion
from explorer.problem.reading.scan.signs import SIGNS
from explorer.problem.reading.source import Source, short
from explorer.problem.reading.vocabulary import SPELLINGS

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


def closing_braces(text: str) -> dict[int, int]:
    """Where the brace at each index is closed."""
    pairs, opened = {}, []
    for brace in re.finditer(r"\\.|[{}]", text):
        if brace[0] == "{":
            opened.append(brace.start())
        elif brace[0] == "}" and opened:
            pairs[opened.pop()] = brace.start()
    return pairs


def not_read(command: str) -> str:
    if command[1:] in ("sum", "prod", "int"):
        return f"The LaTeX command {command} is not read. Write out every term."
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
    before = text[text.rfind("\n", 0, start) + 1 : start]
    end = text.find("\n", start + 1)
    after = text[match.end() : end if end >= 0 else None]
    if before.endswith("\r") or (not before.strip() and text.count("\n") > 1):
        return True
    if source.field == "objective":
        return match[0] == "\ne" and after.startswith("^")
    finished = bool(_RELATION.search(before)) and not before.rstrip().endswith((*"+-*/^<>=(", "le", "leq"))
    return finished and bool(_RELATION.search(after)) and not before.endswith(", ")
