"""The CPLEX LP format. Variables are at least 0 unless bounded otherwise, and < means <=."""

import re
from collections.abc import Iterator

from explorer.problem.errors import warn
from explorer.problem.formats.highs import read_with_highs
from explorer.problem.formats.linear import LinearModel, binary_and_bounded, line_error, unsupported

COMMENT = re.compile(r"\\\*(?:[^*\n]|\*(?!\\))*+\*\\|\\.*")
#: Gurobi and others write x[1], though the format keeps square brackets for quadratic terms.
_INDEXED = re.compile(r"(?<![^\W\d])[^\W\d][\w.]{0,255}+(?:\[[\w,.-]{1,255}\][\w.]{0,255}+)+")
_HEADING = r"^[ \t]*+(?:%s)[ \t]*$(?!\s*+(?:end|sos)\b)"
_GENERAL = "general +constraints|gen(?:eral)?cons?|pwl(?:obj)?"
#: What is refused before HiGHS sees it. {} stands for what was found.
_REFUSED = {
    _HEADING % "sos[12]?": unsupported("Special ordered sets (SOS)"),
    _HEADING % "lazy +constraints|user +cuts": unsupported("Lazy constraints and user cuts"),
    _HEADING % _GENERAL: unsupported("General and piecewise-linear constraints"),
    _HEADING % r"m(?:ax|in)\w* +multi-objectives?": unsupported("Several objectives"),
    r"^[ \t]*+end[ \t]*$\s*+(?=\S)": "Nothing may follow End.",
    "[²³×·]": "'{}' cannot be used in an LP file. State the problem in a .txt file.",
    r",(?=\s|$)": "An LP file has no lists. Part names with spaces, and give each bound a line of its own.",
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
    prefix = "indexed" + "_" * (1 + max(map(len, re.findall(r"indexed(_*)", plain)), default=0))
    stand_ins: dict[str, str] = {}
    plain = _INDEXED.sub(lambda name: stand_ins.setdefault(name[0], f"{prefix}{len(stand_ins)}"), plain)
    plain = _SENSE.sub(r"\1imize", plain)
    for sign, plainly in {"−": "-", "–": "-", "≤": "<=", "≥": ">=", "\xa0": " "}.items():
        plain = plain.replace(sign, plainly)  # HiGHS would take them for letters of a name
    for pattern, message in _REFUSED.items():
        if found := re.search(pattern, plain, re.IGNORECASE | re.MULTILINE):
            raise line_error(text, plain.count("\n", 0, found.end()) + 1, message.format(found[0]))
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
