"""Warns of names that were read as typed, but probably mean something else.

Each check judges a name by all its occurrences. A true variable is somewhere a term or a side by
itself, which a unit, a label or a slip of the pen seldom is.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import combinations, takewhile

from explorer.problem.errors import Fix, ProblemWarning
from explorer.problem.reading.tokens import POWERS
from explorer.problem.reading.vocabulary import GREEK
from explorer.problem.reading.warnings.constants import e_warnings
from explorer.problem.reading.warnings.occurrences import ENDS, Edit, Occurrence, Occurrences
from explorer.problem.reading.warnings.powers import as_power
from explorer.problem.reading.warnings.slips import is_slip
from explorer.problem.reading.words.lexicon import AMOUNTS, UNITS

_UNIT_LETTERS = {*"hmglLsW", "m2", "m3"}
MULTIPLES = {"k": 10**3, "K": 10**3, "M": 10**6} | AMOUNTS
_STARTS = ("BREAK", "COMMA", "AND", "OR")
_LONGEST_UNIT, _LONGEST_ROW = 8, 200  # tokens


def name_warnings(found: Occurrences) -> Iterator[ProblemWarning]:
    """The variables that a head such as f(x, y) names are beyond doubt."""
    problem = found.problem
    return _Checks(found, problem.variables, [*problem.listed, *found.described]).warnings()


class _Checks:
    def __init__(self, found: Occurrences, variables: Sequence[str], given: Sequence[str]) -> None:
        self.found, self.variables = found, variables
        self.suspects = [name for name in variables if name not in given and found.names[name]]
        #: The variables that are nowhere a term or a side by themselves.
        self.factors = {name for name in self.suspects if all(map(_is_factor, found.names[name]))}

    def warnings(self) -> Iterator[ProblemWarning]:
        checks: tuple[Callable[[str], ProblemWarning | None], ...]
        checks = (self.zero, self.near_miss, self.unit, self.label, self.aside)
        checks += (self.power, self.product, self.family, self.prose)
        firsts = (next(filter(None, (check(name) for check in checks)), None) for name in self.suspects)
        yield from [warning for warning in firsts if warning] or filter(None, [self.strangers()])
        yield from e_warnings(self.found, self.variables)

    def warning(self, name: str, advice: str, fix: Fix | None) -> ProblemWarning:
        message = f"'{name}' was taken as a variable of its own. {advice}"
        return ProblemWarning(message, self.found.names[name][0].field, fix)

    def rewritten(self, name: str, label: str, new: str) -> Fix | None:
        return self.found.fix(label, (place.replaced(new) for place in self.found.names[name]))

    def is_bounded(self, name: str) -> bool:
        """Whether it is listed with others, or is a side by itself."""
        sides = {*ENDS, "IN"}
        places = (p for p in self.found.names[name] if not p.depth and p.field != "objective")
        return any({place.near(-1).type, place.near(1).type} <= sides for place in places)

    def is_unused(self, name: str) -> bool:
        """Whether it is only ever compared with numbers."""
        is_alone = all(self.found.lines[place.formula] == {name} for place in self.found.names[name])
        return is_alone and not self.found.in_objective(name) and len(self.variables) > 1

    def zero(self, name: str) -> ProblemWarning | None:
        """A scanned page has the letter O for a nought."""
        places = self.found.names[name]
        is_last = all(p.near(-1).type in ("RELATION", "NUMBER") and p.near(1).type in _STARTS for p in places)
        if name not in ("o", "O") or not is_last or self.found.in_objective(name):
            return None
        return self.warning(name, "If it is a nought, type 0.", self.rewritten(name, "Type 0", "0"))

    def aside(self, name: str) -> ProblemWarning | None:
        """The wood of "x + y <= 6 - wood", "wood - x + y <= 6" and "wood = x + y <= 6", used nowhere else."""
        place, *others = self.found.names[name]
        if others or not _is_word(name) or self.found.in_objective(name) or len(self.variables) < 3:
            return None
        dashes = 1 + (place.near(-2).value == "-")
        limit = [place.near(-dashes - 2).value[:1], place.near(-dashes - 1).type, place.near(-1).value]
        ahead = takewhile(lambda t: t.type not in _STARTS, map(place.near, range(2, _LONGEST_ROW)))
        relations = [token.value for token in ahead if token.type == "RELATION"]
        if limit in (["<", "NUMBER", "-"], [">", "NUMBER", "-"]) and place.near(1).type in _STARTS:
            edit = place.replaced("", start=-dashes)
        elif place.near(-1).type not in _STARTS or not relations:
            return None
        elif place.near(1).value == "=" or (place.near(1).value == "-" and relations != ["="]):
            edit = place.replaced("", end=1)
        else:
            return None
        fix = self.found.fix(f"Delete {name}", [edit])
        return self.warning(name, "If it is a label, delete it.", fix)

    def prose(self, name: str) -> ProblemWarning | None:
        """A word that is used once: set beside another name, or only bounded while the others do the work."""
        place, *others = self.found.names[name]
        is_whole = place.formula.source.is_whole
        least_letters, least_variables = (3, 2) if is_whole else (4, 3)
        if others or len(name) < least_letters or not name.isalpha() or len(self.variables) < least_variables:
            return None
        if self.is_unused(name) and sum(map(self.is_unused, self.variables)) == 1:
            advice = "Nothing else mentions it. If it stands for other variables, write them out."
            return self.warning(name, advice, None)
        before, after = place.near(-1), place.near(1)
        if (before.type == "NAME" and place.near().spaced) or (after.type == "NAME" and after.spaced):
            fix = self.rewritten(name, f"Delete {name}", "")
            return self.warning(name, "If it is only a word, delete it; if it is a factor, type *.", fix)
        if is_whole and name not in ("slack", "surplus", *GREEK):
            return self.warning(name, "Nothing else mentions it. If it is only a word, delete it.", None)
        return None

    def strangers(self) -> ProblemWarning | None:
        """An objective in x1 and x2 whose constraints are all on x and y."""
        places = self.found.names
        goal = [name for name in self.variables if self.found.in_objective(name)]
        others = [name for name in self.suspects if name not in goal]
        is_shared = any(place.field != "objective" for name in goal for place in places[name])
        if is_shared or not 1 < len(goal) == len(others):
            return None
        advice = f"No constraint mentions {', '.join(goal)}, so use the same names throughout."
        return self.warning(others[0], advice, None)

    def unit(self, name: str) -> ProblemWarning | None:
        places = self.found.names[name]
        is_known = name.lower() in UNITS or name in MULTIPLES
        if name not in self.factors or not (is_known or name in _UNIT_LETTERS or _is_word(name)):
            return None
        if any(self.found.lines[place.formula] == {name} for place in places):
            return None
        spans = [self.closing_words(place) for place in places]
        if not all(spans):
            is_amid = name.lower() in UNITS and all(
                p.near(1).type in ("NAME", "TIMES") or s for p, s in zip(places, spans, strict=True)
            )
            if not is_amid or self.found.in_objective(name):
                return None
        if name in MULTIPLES:
            new = f"*{MULTIPLES[name]}"
            return self.warning(
                name, f"If it multiplies, type {new}.", self.rewritten(name, f"Type {new}", new)
            )
        edits = [span or place.replaced("") for place, span in zip(places, spans, strict=True)]
        return self.warning(
            name, "If it is a unit or a label, delete it.", self.found.fix(f"Delete {name}", edits)
        )

    def closing_words(self, place: Occurrence) -> Edit | None:
        """The deletion of the words that end a side such as 6 hours per week, if `place` is among them."""

        def is_part(offset: int) -> bool:
            token = place.near(offset)
            if token.type == "NAME":
                is_unit = _is_word(token.value) or token.value in (*_UNIT_LETTERS, *MULTIPLES)
                return token.value in self.factors and is_unit
            is_exponent = token.type == "NUMBER" and place.near(offset - 1).type in POWERS
            return is_exponent or token.value == "/" or token.type in (*POWERS, "OPEN", "CLOSE")

        start = next((n for n in range(0, -_LONGEST_UNIT, -1) if not is_part(n - 1)), None)
        end = next((n for n in range(_LONGEST_UNIT) if not is_part(n + 1)), None)
        if start is None or end is None or place.near(end + 1).type not in ENDS:
            return None
        while place.near(start).type not in ("NAME", "OPEN") and start < 0:
            start += 1
        kinds = [place.near(offset).type for offset in range(start, end + 1)]
        before, first = place.near(start - 1), place.near(start)
        is_limit = before.type == "NUMBER" and place.near(start - 2).type in (*ENDS, "SIGN")
        if place.near(start - 2).type == "SIGN" and place.near(start - 3).type not in ENDS:
            is_limit = False  # the last term of a sum
        is_goal = place.field == "objective"
        if is_goal or not is_limit:
            is_word = len(first.value) > 2 or first.type == "OPEN" or first.value.lower() in UNITS
            is_limit = before.type in ("NAME", "CLOSE") and first.spaced and is_word
            is_limit &= before.value not in self.factors or (is_goal and place.near().value.lower() in UNITS)
            is_limit |= before.type == "NAME" and first.spaced and first.value.lower() in UNITS
        if not is_limit or kinds.count("OPEN") != kinds.count("CLOSE"):
            return None
        return place.replaced("", start, end)

    def label(self, name: str) -> ProblemWarning | None:
        places = self.found.names[name]
        stem = name.rstrip("0123456789")
        is_tag = stem != name and all(
            v in self.factors for v in self.variables if v.rstrip("0123456789") == stem
        )
        edits = []
        for place in places:
            first = next((n for n in range(-1, -4, -1) if place.near(n).value != name), 0)  # as in (iii)
            last = next((n for n in range(1, 4) if place.near(n).value != name), 0)
            is_bracketed = place.near(first).type == "OPEN" and place.near(last).type == "CLOSE"
            start, end = (first, last) if is_bracketed else (0, 0)
            while (
                start > -4
                and place.near(start - 1).value in self.factors
                and _is_word(place.near(start - 1).value)
            ):
                start -= 1
            before, after = place.near(start - 1), place.near(end + 1)
            leads = (
                before.type in _STARTS and after.spaced and after.type in ("NAME", "OPEN", "FUNCTION", "BAR")
            )
            trails = (
                is_bracketed
                and before.type == "NUMBER"
                and after.type in _STARTS
                and place.near(first).spaced
            )
            has_more = any(
                v not in self.factors or self.found.in_objective(v)
                for v in self.found.lines[place.formula] - {name}
            )
            if not ((leads or trails) and has_more and (_is_word(name) or is_tag or is_bracketed)):
                return None
            edits.append(place.replaced("", first, last) if is_bracketed else place.replaced(""))
        return self.warning(name, "If it is a label, delete it.", self.found.fix(f"Delete {name}", edits))

    def power(self, name: str) -> ProblemWarning | None:
        """A PDF pastes x² as x2. One fix mends them all."""
        if name not in self.powers:
            return None
        edits = [p.replaced(new) for old, new in self.powers.items() for p in self.found.names[old]]
        new = self.powers[name]
        return self.warning(name, f"If it is a power, type {new}.", self.found.fix(f"Type {new}", edits))

    @cached_property
    def powers(self) -> dict[str, str]:
        names = list(self.found.names)
        return {
            name: new
            for name in self.suspects
            if (new := as_power(name, names)) and not self.is_numbered(name)
        }

    def is_numbered(self, name: str) -> bool:
        """Whether it is typed with a subscript, listed with others or said to be at least 0."""
        places = self.found.names[name]
        is_subscript = any(place.typed not in (name, "") for place in places)
        is_listed = any(not p.depth and "COMMA" in (p.near(-1).type, p.near(1).type) for p in places)
        is_listed |= any(
            p.near(-1).type in _STARTS and p.near(1).value + p.near(2).value == ">=0" for p in places
        )
        return is_subscript or (is_listed and self.is_bounded(name))

    def product(self, name: str) -> ProblemWarning | None:
        """abc beside ab and ac is a·b·c."""
        runs = [v for v in self.variables if v.isalpha() and len(v) == len(set(v)) <= 4]
        if name not in runs or len(name) == 1:
            return None

        def is_composed(run: str) -> bool:
            parts = [set(other) for other in runs if other != run and set(other) <= set(run)]
            return set().union(*parts) == set(run) and (len(run) < 4 or len(parts) > 2)

        def is_bounded(run: str) -> bool:  # ab, ac, bc >= 0 may well be three routes
            return bool(self.found.lists) or self.is_bounded(run)

        family = {v for run in runs if len(run) > 1 and is_composed(run) for v in runs if set(v) <= set(run)}
        pairs = [set(v) for v in runs if len(v) == 2 and v != name and not is_bounded(v)]
        is_in_triangle = any(a ^ b == set(name) for a, b in combinations(pairs, 2))
        unknown = [letter for letter in name if letter not in self.variables or self.is_family(letter)]
        is_nearly = (
            len(unknown) == 1 and len(name) < 4 and len({p.formula for p in self.found.names[name]}) < 3
        )
        if name not in family and (is_bounded(name) or not (is_in_triangle or is_nearly)):
            return None
        if name not in family and is_nearly and (name in UNITS or name[0] in "sdΔ"):
            return None  # a slack or a step, as in sx and dx
        edits = [
            place.replaced(f"({'*'.join(each)})" if place.near(-1).value in ("/", "^") else "*".join(each))
            for each in ({name} | family if name in family else {name})
            for place in self.found.names[each]
        ]
        new = "*".join(name)
        return self.warning(name, f"If it is a product, type {new}.", self.found.fix(f"Type {new}", edits))

    def members(self, name: str) -> list[str]:
        """The variables that have the stem of `name` and an index."""
        stem = (
            name.partition("_")[0] if "_" in name else name[0] if re.fullmatch(".[ijkn]|.ij", name) else name
        )
        member = re.compile(rf"(?i:{re.escape(stem)})(?:\d+|_\w+|[A-Z])")
        return [other for other in self.variables if member.fullmatch(other) and other != name]

    def is_family(self, name: str) -> bool:
        return self.is_unused(name) and len(self.members(name)) > 1 and not name[-1].isdecimal()

    def family(self, name: str) -> ProblemWarning | None:
        """An x_i or an x that `expand.families` could not write out."""
        members, is_unused = self.members(name), self.is_unused(name)
        is_indexed = bool(re.fullmatch(r"(?:.|.+_)(?:[ijkn]|i_?j)", name))
        is_numbered = sum(member[-1].isdecimal() for member in members) > 1
        if len(name) == 1 and is_numbered and len(self.found.names[name]) == 1 and not is_unused:
            is_beside = not self.found.lines[self.found.names[name][0].formula].isdisjoint(members)
            if is_beside and not self.found.in_objective(name) and not self.is_bounded(name):
                return self.warning(name, f"If it is one of {', '.join(members)}, give it its number.", None)
        is_like_members = "_" in name and not is_numbered and not is_indexed  # x_c beside x_a and x_b
        is_indexed &= is_numbered or (is_unused and "_" in name)
        if not is_indexed and (is_like_members or not self.is_family(name)):
            return None
        new = ", ".join(members or [other for other in self.variables if other != name])
        fix = self.rewritten(name, f"Type {new}", new) if is_unused and self.is_bounded(name) else None
        return self.warning(name, f"If it stands for {new}, write each of them out.", fix)

    def near_miss(self, name: str) -> ProblemWarning | None:
        def weight(each: str) -> tuple[int, bool, str]:
            return len(self.found.names[each]), self.found.in_objective(each), each

        lines = {place.formula for place in self.found.names[name]}
        for other in self.variables:
            is_once = len(self.found.names[name]) == 1 and not self.found.in_objective(name)
            if weight(other) <= weight(name) or not is_slip(name, other, is_once):
                continue
            is_apart = lines.isdisjoint(place.formula for place in self.found.names[other])
            is_used = self.found.in_objective(name) or self.found.in_objective(other) or is_once
            if is_apart and is_used:
                fix = self.rewritten(name, f"Type {other}", other)
                return self.warning(name, f"If it is {other}, spell it so.", fix)
        return None


def _is_word(name: str) -> bool:
    return len(name) > 1 and not name[-1].isdecimal() and name[1] != "_" and name[0].isalpha()


def _is_factor(place: Occurrence) -> bool:
    """Whether something stands right beside it, as in 6 hours, wood x and kg/day."""
    before, after = place.near(-1), place.near(1)
    if before.type == "OPEN" and after.type == "CLOSE":
        before, after = place.near(-2), place.near(2)
    is_after = before.type in ("NUMBER", "NAME", "CLOSE", "OPEN") or before.value == "/"
    return is_after or (after.spaced and after.type in ("NAME", "OPEN", "FUNCTION", "BAR"))
