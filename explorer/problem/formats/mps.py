"""The MPS format, fixed and free. Each line is checked and set in free form, and HiGHS reads the result.

HiGHS skips some faulty lines without a word, and does not number those that it reports.
"""

import re
from math import inf

from explorer.problem.errors import ProblemError, ProblemWarning, excerpt, warn
from explorer.problem.formats.highs import read_with_highs
from explorer.problem.formats.linear import LinearModel, check_size, line_error, unsupported

_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))  # of the fixed format
_NUMBER = re.compile(r"(?i)[-+]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[ed][-+]?[0-9]+)?|inf(?:inity)?)")
_ORDER = ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "QUADOBJ", "QMATRIX", "ENDATA")
_BLANK = slice(4, 12)  # where a fixed line has its name
_REFUSED = {
    **dict.fromkeys(("SOS", "SETS"), "Special ordered sets (SOS)"),
    **dict.fromkeys(("QCMATRIX", "QSECTION", "CSECTION"), "Quadratic and conic constraints"),
    **dict.fromkeys(("LAZYCONS", "USERCUTS"), "Lazy constraints and user cuts"),
    **dict.fromkeys(("GENCONS", "PWLOBJ"), "General and piecewise-linear constraints"),
    "INDICATORS": "Indicator constraints",
}
_VALUED, _BARE = ("UP", "LO", "FX", "LI", "UI"), ("FR", "MI", "PL", "BV")


class _Unfit(Exception):
    """A line's fields are not those of its section."""


def read_mps(text: str) -> LinearModel:
    checker = _Checker(text)
    checked = checker.in_free_form()
    names = {new: old for old, new in (*checker.columns.items(), *checker.rows.items())}
    model = read_with_highs(checked, ".mps", text, names)
    model.sense = checker.sense or "minimize"
    if not checker.sense and re.search(r"(?m)^\*<meta origsense='MAX'>", text):
        # The fixed format has no sense, so lp_solve negates the costs, though not the constant.
        model.sense, model.objective = "maximize", {name: -cost for name, cost in model.objective.items()}
    elif re.search(r"(?m)^\*<meta origsense='MIN'>", text):
        model.offset = -model.offset  # lp_solve writes the constant itself, where others write its negative
    if not checker.sense and re.search(r"(?m)^\*SENSE:Maximize", text):
        model.sense = "maximize"  # PuLP says so only in this comment
    for name, column in model.columns.items():
        kinds = checker.bounds.get(name, set())
        if column.is_integer and not kinds:
            message = f"The integer {excerpt(name)} has no bound, and was taken to be 0 or 1, as HiGHS takes"
            warn(ProblemWarning(f"{message} it. Other solvers differ, so give it a bound."))
        elif column.high < 0 and column.low == 0 and kinds <= {"UP", "UI"}:
            column.low = -inf
            message = f"{excerpt(name)} has a negative upper bound, and was taken to have no lower one."
            warn(ProblemWarning(f"{message} Solvers differ, so give it an LO or MI bound."))
    return model


class _Checker:
    """Rows and columns get names of its own, since the file's may hold spaces or look like keywords."""

    def __init__(self, text: str) -> None:
        self.text, self.number = text, 0
        self.section = self.sense = self.objective = ""
        self.lines: dict[str, list[str]] = {}
        self.rows: dict[str, str] = {}
        #: Rows of type N other than the objective, which bind nothing.
        self.free: set[str] = set()
        self.columns: dict[str, str] = {}
        self.bounds: dict[str, set[str]] = {}
        self.seen: set[tuple[str, ...]] = set()
        self.sets: dict[str, str] = {}

    def error(self, message: str) -> ProblemError:
        return line_error(self.text, self.number, message)

    def in_free_form(self) -> str:
        for number, line in enumerate(self.text.split("\n"), 1):
            self.number, words = number, line.split()
            if not words or line.startswith("*"):
                continue
            check_size(len(self.columns), (len(self.seen) + len(self.rows)) // 2)
            if self.section == "ENDATA":
                raise self.error("Nothing may follow ENDATA.")
            if not self.is_header(line, words):
                self.entry(line, words)
        if self.section != "ENDATA" or not self.columns:
            self.number = len(self.text.rstrip().split("\n"))
            raise self.error("An MPS file has ROWS and COLUMNS, and ends with ENDATA. Is it cut short?")
        sections = ("\n ".join([name, *self.lines[name]]) for name in _ORDER if name in self.lines)
        return "\n".join(["NAME model", *sections])

    def is_header(self, line: str, words: list[str]) -> bool:
        word = words[0].upper()
        is_outdented = not line[0].isspace()
        if word == "QSECTION" and words[1:] == [self.objective]:  # one triangle of the matrix, as in QUADOBJ
            word, words = "QUADOBJ", words[:1]
        if word in _REFUSED and (len(words) == 1 or (is_outdented and len(words) == 2)):
            raise self.error(unsupported(_REFUSED[word]))
        may_be_heading = not self.lines or (is_outdented and len(words) < 3)
        if word in ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME") and may_be_heading:
            self.section = word
            if words[1:] and word != "NAME":
                self.entry(line, words[1:])
        elif word in _ORDER and len(words) == 1:
            if word in self.lines:
                raise self.error(f"There is a {word} section already.")
            self.section, self.lines[word] = word, []
        else:
            return False
        return True

    def entry(self, line: str, words: list[str]) -> None:
        if self.section.startswith("OBJSENS") and re.fullmatch(r"(?i)m(ax|in)(imi[sz]e)?", " ".join(words)):
            self.sense = words[0][:3].lower() + "imize"
        elif self.section == "OBJNAME" and not self.rows:
            self.objective = words[0]
        elif self.section not in _ORDER:
            raise self.error("This belongs to no section. An MPS file has NAME, ROWS, COLUMNS and so on.")
        else:
            comment = next((i for i, word in enumerate(words) if word.startswith("$") and i > 1), None)
            fixed = [field for a, b in _FIELDS if (field := line[a:b].strip())]
            is_fixed = "".join(fixed).replace(" ", "") == "".join(words)
            readings = [words, words[:comment], fixed] if is_fixed else [words, words[:comment]]
            if is_fixed and self.section == "COLUMNS" and self.columns and not line[_BLANK].strip():
                readings.append([next(reversed(self.columns)), *fixed])  # a blank name continues the last
            faults = []
            for fields in readings:
                try:
                    self.lines[self.section] += self.checked(fields)
                    return
                except _Unfit as fault:
                    faults.append(str(fault))
            raise self.error(faults[0])

    def checked(self, fields: list[str]) -> list[str]:
        if self.section == "ROWS":
            return self.row(fields)
        if self.section == "BOUNDS":
            return self.bound(fields)
        if self.section.startswith("Q"):
            if len(fields) != 3:
                raise _Unfit("A quadratic term has two columns and a number.")
            line = f"{self.column(fields[0])} {self.column(fields[1])} {_number(fields[2])}"
            self.once(*(sorted(fields[:2]) if self.section == "QUADOBJ" else fields[:2]))
            return [line]
        if self.section == "COLUMNS" and len(fields) > 2 and fields[-2].strip("'\"").upper() == "MARKER":
            if (kind := fields[-1].strip("'\"").upper()) not in ("INTORG", "INTEND"):
                raise self.error(unsupported("Special ordered sets (SOS) and markers other than INTORG"))
            return [f"M 'MARKER' '{kind}'"]
        return self.values(fields)

    def row(self, fields: list[str]) -> list[str]:
        if len(fields) != 2 or (kind := fields[0].upper()) not in ("N", "L", "G", "E"):
            raise _Unfit("A row has a type, N, L, G or E, and a name.")
        name = fields[1]
        self.once(name)
        self.rows[name] = f"r{len(self.rows)}"
        if kind == "N" and (self.objective or name) != name:
            self.free.add(name)
            return []
        self.objective = name if kind == "N" else self.objective
        return [f"{kind} {self.rows[name]}"]

    def values(self, fields: list[str]) -> list[str]:
        """A line of COLUMNS, RHS or RANGES: a name, which the last two may lack, and one or two entries."""
        is_column = self.section == "COLUMNS"
        if len(fields) not in ((3, 5) if is_column else (2, 3, 4, 5)):
            raise _Unfit(f"A line of {self.section} has a name, then one or two rows, each with a number.")
        name, rest = (fields[0], fields[1:]) if len(fields) % 2 else ("", fields)
        entries = [(row, _number(value)) for row, value in zip(rest[::2], rest[1::2], strict=True)]
        if unknown := [row for row, _ in entries if row not in self.rows]:
            raise _Unfit(f"{excerpt(unknown[0])} is not among the ROWS.")
        if not is_column:
            self.one_set(name)
        elif name in self.columns and name != next(reversed(self.columns)):
            raise self.error(f"The entries of {excerpt(name)} must stand together.")
        for row, _ in entries:
            self.once(name * is_column, row)
        own = self.columns.setdefault(name, f"c{len(self.columns)}") if is_column else "set"
        lines = [f"{own} {self.rows[row]} {value}" for row, value in entries if row not in self.free]
        if is_column and not lines and (name, "kept") not in self.seen and self.objective in self.rows:
            self.seen.add((name, "kept"))
            return [f"{own} {self.rows[self.objective]} 0"]
        return lines

    def bound(self, fields: list[str]) -> list[str]:
        kind = fields[0].upper() if fields else ""
        if kind in ("SC", "SI"):
            raise self.error(unsupported("Semi-continuous variables"))
        rest, value = fields[1:], ""
        ends_in_value = len(rest) == 2 and rest[0] in self.columns and rest[1] not in self.columns
        if rest and (kind in _VALUED or len(rest) == 3 or ends_in_value):
            rest, value = rest[:-1], rest[-1]
        if kind not in _VALUED + _BARE or len(rest) not in (1, 2):
            raise _Unfit(f"A bound has a type ({', '.join(_VALUED + _BARE)}), a set, a column and a number.")
        line = f"{kind} set {self.column(rest[-1])} {_number(value or '0') * (kind in _VALUED)}"
        self.one_set(rest[0] if len(rest) == 2 else "")
        for side, kinds in (("lower", "LO LI MI FX FR BV"), ("upper", "UP UI PL FX FR BV")):
            if kind in kinds:
                self.once(rest[-1], side)
        self.bounds.setdefault(rest[-1], set()).add(kind)
        return [line]

    def column(self, name: str) -> str:
        if name not in self.columns:
            raise _Unfit(f"{excerpt(name)} is not among the COLUMNS.")
        return self.columns[name]

    def once(self, *key: str) -> None:
        if (self.section, *key) in self.seen:
            raise self.error("This repeats an earlier entry. Keep one of them.")
        self.seen.add((self.section, *key))

    def one_set(self, name: str) -> None:
        if name and self.sets.setdefault(self.section, name) != name:
            raise self.error(f"This starts a second set of {self.section}. Keep one.")


def _number(text: str) -> str:
    if not _NUMBER.fullmatch(text):
        raise _Unfit(f"{excerpt(text)} is not a number, such as 2.5 or 1e3.")
    return repr(float(text.lower().replace("d", "e"))).replace("inf", "1e30")
