"""The bytes of a text file as text, whichever way an editor saved them."""

import re

from explorer.problem.errors import ProblemError

REMEDY = "Save it as plain text in UTF-8."
#: Each is known by its mark, or else by the zero bytes of a first ASCII character.
#: UTF-32 comes first because its little-endian mark begins with that of UTF-16.
STARTS = {
    "utf-32-le": rb"\xff\xfe\0\0|[^\0]\0\0\0",
    "utf-32-be": rb"\0\0\xfe\xff|\0\0\0[^\0]",
    "utf-16-le": rb"\xff\xfe|[^\0]\0",
    "utf-16-be": rb"\xfe\xff|\0[^\0]",
    "utf-8": rb"\xef\xbb\xbf",
}

SIGNS = "\xa0¹²³×÷·±½¼¾°µ¬–—‘’‚“”„«»…•€£§©®™¿¡ºª´π"
_AMID_LATIN = r"(?<![^\0-\x7f]{3})[%s](?![^\0-\x7f]{3})"
_APART_FROM_LATIN = r"(?<![a-z])[%s](?![a-z])"
#: A file does not name its code page, so each is judged by how many characters it makes sense of.
#: Accented letters come a few at a time; Greek and Cyrillic ones keep to their own words.
#: Ties go to the first, so a Greek π is never taken for the letters that share its byte.
ALPHABETS = (
    ("cp1252", _AMID_LATIN % "ß-åç-ïñ-öø-üœ"),
    ("cp1252", _AMID_LATIN % "áäåæéíóöøúüýšž"),
    ("cp1253", _APART_FROM_LATIN % "άέήίόύώαβγδεηθικλμνορςστυχω"),
    ("cp1251", _APART_FROM_LATIN % "абвгдезиійклмнопрстучыья"),
    ("cp1250", _AMID_LATIN % "áâäăąćčçďéěęíîľĺłńňóôöőŕřśšşßťţúůüűýźżž"),
    ("cp1254", _AMID_LATIN % "âçğıîöşûü"),
)


def decode(data: bytes) -> str:
    encoding = next((name for name, start in STARTS.items() if re.match(start, data)), None)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            message = f"The file is not text, or its {encoding.upper()} is damaged."
            raise ProblemError(f"{message} {REMEDY}") from None
        text = data.decode("latin-1") if b"\0" in data else _from_code_page(data, error.start)
    if "\0" in text or text.startswith(("{\\rtf", "%PDF")):
        raise ProblemError(f"The file is not plain text. {REMEDY}")
    return text


def _from_code_page(data: bytes, first: int) -> str:
    """The likeliest Windows reading of `data`, which stops being UTF-8 at the byte `first`."""
    foreign = [line for line in data.splitlines() if not line.isascii()]
    sample = b"\n".join(foreign)[:20_000]

    def sense(page: str, letter: str) -> int:
        # Capitals amid a word of foreign letters are the mark of a wrong reading, so they do not count.
        words = re.split(r"(\W+)", sample.decode(page, "replace"))
        plain = "".join(w.lower() if w.istitle() or page == "cp1252" else w for w in words)
        return len(re.findall(f"[{SIGNS}]|{letter}", plain))

    score, page = max(((sense(*each), each[0]) for each in ALPHABETS), key=lambda pair: pair[0])
    text = data.decode(page, "replace")
    # Where some of the file is UTF-8, a code page would turn its π into two letters.
    mixed = any(line.decode("utf-8", "ignore").encode() == line for line in foreign)
    if mixed or "\ufffd" in text or score < 0.65 * sum(byte > 127 for byte in sample):
        line = len(data[: first + 1].splitlines())
        raise ProblemError(
            f"Line {line} of the file is in an encoding that cannot be told for sure. {REMEDY}"
        )
    return text
