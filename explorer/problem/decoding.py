"""The bytes of a text file as text, whichever way an editor saved them."""

import codecs
import re

from explorer.problem.errors import ProblemError

REMEDY = "Save it as plain text in UTF-8."
# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
#: Without a mark, the zero bytes of a first ASCII character tell the wide encodings apart.
UNMARKED = {
    rb"[^\0]\0\0\0": "utf-32-le",
    rb"\0\0\0[^\0]": "utf-32-be",
    rb"[^\0]\0": "utf-16-le",
    rb"\0[^\0]": "utf-16-be",
}

SIGNS = "\xa0¹²³×÷·±½¼¾°µ¬–—‘’‚“”„«»…•€£§©®™¿¡ºª´π"
_AMID_LATIN = r"(?<![^\W\d_a-zA-Z]{2})[%s](?![^\W\d_a-zA-Z]{2})"
_APART_FROM_LATIN = r"(?<![a-z])[%s](?![a-z])"
#: A file does not name its code page, so each is judged by how many characters it makes sense of.
#: Accented letters come one or two at a time; Greek and Cyrillic ones keep to their own words.
CODE_PAGES = {
    "cp1252": _AMID_LATIN % "ß-ïñ-öø-ýÿœšž",
    "cp1250": _AMID_LATIN % "áâäăąćčçďđéěęíîľĺłńňóôöőŕřśšşßťţúůüűýźżž",
    "cp1253": _APART_FROM_LATIN % "άέήίόαεηικλμνορςστυ",
    "cp1251": _APART_FROM_LATIN % "авдеиклмнопрстуыя",
}


def decode(data: bytes) -> str:
    encoding = next((name for name in MARKED if data.startswith("\ufeff".encode(name))), None)
    encoding = encoding or next((name for start, name in UNMARKED.items() if re.match(start, data)), None)
    try:
        text = codecs.decode(data, encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise ProblemError(
                f"The file is not text, or its {encoding.upper()} is damaged. {REMEDY}"
            ) from None
        text = data.decode("latin-1") if b"\0" in data else _from_code_page(data, error.start)
    if "\0" in text or text.startswith(("{\\rtf", "%PDF")):
        raise ProblemError(f"The file is not plain text. {REMEDY}")
    return text


def _from_code_page(data: bytes, first: int) -> str:
    """The likeliest Windows reading of `data`, which stops being UTF-8 at the byte `first`."""
    foreign = [line for line in data.splitlines() if not line.isascii()]
    sample = b"\n".join(foreign)[:20_000]

    def sense(page: str) -> int:
        return len(re.findall(f"[{SIGNS}]|{CODE_PAGES[page]}", sample.decode(page, "replace").lower()))

    page = max(CODE_PAGES, key=sense)
    text = data.decode(page, "replace")
    # Where some of the file is UTF-8, a code page would turn its π into two letters.
    mixed = any(line.decode("utf-8", "ignore").encode() == line for line in foreign)
    if mixed or "\ufffd" in text or 2 * sense(page) < sum(byte > 127 for byte in sample):
        line = len(data[: first + 1].splitlines())
        raise ProblemError(
            f"Line {line} of the file is in an encoding that cannot be told for sure. {REMEDY}"
        )
    return text
