"""Turns the typography of slides, PDFs and Word into plain characters."""

import re
import unicodedata
from functools import lru_cache
from itertools import groupby, pairwise

from explorer.problem.reading.source import Source

#: These introduce a superscript and a fraction such as ½. Typed control characters are refused,
#: so neither can be forged.
RAISED, VULGAR = "\x01", "\x02"

_PLAIN = {
    char: plain
    for chars, plain in {
        # The private-use characters are the Symbol font's, which old Word and PowerPoint files paste.
        "−‐‑‒–—―⁃﹣˗➖\uf02d": "-",
        "➕\uf02b": "+",
        "×·⋅∙•∗✕✖⨯⁎・\uf0b4\uf0d7": "*",
        "÷∕⁄⧸➗\uf0b8": "/",
        "≤≦⩽\uf0a3": "<=",
        "≥≧⩾\uf0b3": ">=",
        "≠\uf0b9": "!=",
        "≔\uf03d": "=",
        "\uf03c": "<",
        "\uf03e": ">",
        "\uf070": "π",
        "∣│ǀ‖∥": "|",
        "ˆ": "^",
        "º˚": "°",
        "∆": "Δ",
        "ς": "σ",
        "〖": "{",
        "〗": "}",
        "⋀": "∧",
        "⋁": "∨",
        "∊": "∈",
        "\u2063": ",",
        "、，": ", ",  # these hold their own space
        "\u2061\u2062": " ",  # the invisible signs of application and product
        "\t": "  ",
        "\n\r\v\f\x85\u2028\u2029": "\n",
    }.items()
    for char in chars
}
_RAISED_SIGNS = {"ᐟ": "/", "˙": "."}
_SAME_LETTER = ("<font>", "<wide>", "<narrow>", "<small>", "<compat>")
_LOOKALIKES = dict(zip("хуеасрХУ", "xyeacpXY", strict=True))
_LONE_CYRILLIC = re.compile("(?<![Ѐ-ӿ])[хуеасрХУ](?![Ѐ-ӿ])")
_BUILT_FRACTION = re.compile("(?<![0-9.])[0-9]{1,9}⁄[0-9]{1,9}(?![0-9.])|[⁰¹²³⁴-⁹]{1,9}⁄[₀-₉]{1,9}")


@lru_cache(maxsize=4096)
def _plain(char: str) -> tuple[str, str] | None:
    """The height of `char` ("^", "_" or "" for the line) and what it stands for, if anything."""
    if char in _PLAIN:
        return "", _PLAIN[char]
    if char in _RAISED_SIGNS:
        return "^", _RAISED_SIGNS[char]
    category, form = unicodedata.category(char), unicodedata.decomposition(char)
    if category in ("Cc", "Cs") or char == "\u2064":  # the invisible plus of a mixed number
        return None
    if category == "Cf" or "\ufe00" <= char <= "\ufe0f":
        return "", ""
    if category == "Zs":
        return "", " "
    if category == "Nd":
        return "", str(unicodedata.decimal(char))
    normal = unicodedata.normalize("NFKC", char)
    if form.startswith("<fraction>") and normal[-1].isdecimal():
        return "", f"{VULGAR}{{{normal}}}"
    normal = "".join(_PLAIN.get(part, part) for part in normal)
    if form.startswith(("<super>", "<sub>")) and len(normal) == 1:
        return "^" if form.startswith("<super>") else "_", normal
    if not form.startswith("<") or (form.startswith(_SAME_LETTER) and (len(normal) == 1 or char.islower())):
        return "", normal
    return "", char


def simplify(source: Source) -> tuple[str, list[int]]:
    """The text in plain characters, and where each of them was in the original."""
    text = _LONE_CYRILLIC.sub(lambda match: _LOOKALIKES[match[0]], source.text)
    pieces: list[tuple[str, str, int]] = []
    place = 0
    while place < len(text):
        char, width = text[place], 1
        if "⁄" in text[place : place + 10] and (built := _BUILT_FRACTION.match(text, place)):
            pieces.append(("", f"{VULGAR}{{{unicodedata.normalize('NFKC', built[0])}}}", place))
            place = built.end()
            continue
        if len(composed := unicodedata.normalize("NFC", text[place : place + 2])) == 1:
            char, width = composed, 2
        if (plain := _plain(char)) is None:
            raise source.error(place, f"There is an invisible character, U+{ord(char):04X}, here. Delete it.")
        if plain[1]:
            pieces.append((*plain, place))
        place += width

    placed: list[tuple[str, int]] = []
    for height, group in groupby(pieces, key=lambda piece: piece[0]):
        run = [(chars, place) for _, chars, place in group]
        for (letter, _), (digit, place) in pairwise(run):
            # Unicode has no superscript of a superscript, so the 2 of e⁻ˣ² has lost its height.
            if height == "^" and letter.isalpha() and digit.isdecimal():
                readings = f"^({letter}^{digit}) or ^({digit}*{letter})"
                raise source.error(place, f"This exponent can be read in two ways. Type {readings}.")
        if height:
            run = [(RAISED + "{" if height == "^" else "_{", run[0][1]), *run, ("}", run[-1][1])]
        placed += run
    return "".join(chars for chars, _ in placed), [place for chars, place in placed for _ in chars]
