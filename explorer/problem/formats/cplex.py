"""The CPLEX LP format. Variables are at least 0 unless bounded otherwise, and < means <=."""

import re
from collections.abc import Iterator

from explorer.problem.errors import warn
from explorer.problem.formats.highs import read_with_highs
from explorer.problem.formats.linear import LinearModel, binary_and_bounded, line_error, unsupported

COMMENT = re.compile(r"\\\*(?:[^*\n]|\*(?!\\))*+\*\\|\\.*")
#: Gurobi and others write x[1], though the format keeps square brackets for quadratic terms.
_INDEXED = re.compile(r"(?<![^\W\d])[^\W\d][\w.]{0,255}+(?:\[[\w,.-]{1,255}\][\w.]{0,255}+)+")
_REFUSED = {
    r"sos[12]?": "Special ordered sets (SOS)",
    r"lazy +constraints|user +cuts": "Lazy constraints and user cuts",
    r"general +constraints|gen(?:eral)?cons?|pwl(?:obj)?": "General and piecewise-linear constraints",
    r"m(?:ax|in)\w* +multi-objectives?": "Several objectives",
}
_NUMBER = r"[-+]?[ \t]*+(?:[\d.]++(?:e[-+]?\d++)?|inf(?:inity)?\b)"
_RANGE = re.compile(rf"(?i)((?:[^:]*+:)?+[ \t]*+)({_NUMBER})[ \t]*+(=?[<>]=?)([^<>=]++)(=?[<>].*)")
_AFTER_ROWS = re.compile(r"(?i)[ \t]*+bounds?\b(?![ \t]*+:)")
_SECTION = re.compile(
    r"(?im)^[ \t]*+(bounds?|bin(?:ary|aries)?|gen(?:erals?)?|integers?|semi\S*|end)\b(?![ \t]*+:)"
)
_UNIT_BOUND = re.compile(r"\s*+(?:0 *<=? *)?[^\s<>=]++ *(?:<=? *1|>=? *0)?\s*")
_SENSE = re.compile(r"(?im)^[ \t]*(max|min)imise\b")


def read_cplex(text: str) -> LinearModel:
    plain = COMMENT.sub("", text)
    for pattern, what in _REFUSED.items():
        if found := re.search(rf"(?im)^[ \t]*+(?:{pattern})[ \t]*$(?!\s*+(?:end|sos)\b)", plain):
            raise line_error(text, plain.count("\n", 0, found.start()) + 1, unsupported(what))
    if (end := re.search(r"(?im)^[ \t]*+end[ \t]*$\s*+(?=\S)", plain)) is not None:
        raise line_error(text, plain.count("\n", 0, end.end()) + 1, "Nothing may follow End.")
    prefix = "indexed" + "_" * (1 + max(map(len, re.findall(r"indexed(_*)", plain)), default=0))
    stand_ins: dict[str, str] = {}
    plain = _INDEXED.sub(lambda name: stand_ins.setdefault(name[0], f"{prefix}{len(stand_ins)}"), plain)
    plain = _SENSE.sub(r"\1imize", plain)
    for sign, plainly in {"−": "-", "–": "-", "≤": "<=", "≥": ">=", "\xa0": " "}.items():
        plain = plain.replace(sign, plainly)  # HiGHS would take them for letters of a name
    if power := re.search(r"[²³×·]", plain):
        message = f"'{power[0]}' cannot be used in an LP file. State the problem in a .txt file."
        raise line_error(text, plain.count("\n", 0, power.start()) + 1, message)
    if comma := re.search(r"(?m),(?=\s|$)", plain):
        message = "An LP file has no lists. Part names with spaces, and give each bound a line of its own."
        raise line_error(text, plain.count("\n", 0, comma.start()) + 1, message)
    numbers, lines = zip(*_without_ranges(plain), strict=True)
    names = {new: old for old, new in stand_ins.items()}
    model = read_with_highs("\n".join(lines), ".lp", text, names, numbers)
    sections = re.split(_SECTION, plain)
    words = {"bo": set[str](), "bi": set[str]()}
    for heading, body in zip(sections[1::2], sections[2::2], strict=True):
        kind = heading[:2].lower()
        rows = (row for row in body.split("\n") if kind == "bi" or not _UNIT_BOUND.fullmatch(row))
        words.get(kind, set()).update(word for row in rows for word in re.split(r"[\s<>=]+", row))
    for name in (names.get(word, word) for word in sorted(words["bo"] & words["bi"])):
        if column := model.columns.get(name):
            warn(binary_and_bounded(name, column.low, column.high))
    return model


def _without_ranges(text: str) -> Iterator[tuple[int, str]]:
    """Each line with its number. HiGHS takes -2 <= x - y <= 2 only as two."""
    has_rows = True
    for number, line in enumerate(text.split("\n"), 1):
        has_rows &= not _AFTER_ROWS.match(line)
        if has_rows and (found := _RANGE.fullmatch(line)):
            label, end, relation, terms, rest = found.groups()
            yield number, f" {terms} {'>=' if '<' in relation else '<='} {end}"
            line = label + terms + rest
        yield number, line
