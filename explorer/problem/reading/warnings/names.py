"""Warns of names that were read as typed, but probably mean something else.

Each check judges a name by all its occurrences. A true variable is somewhere a term or a side by
itself, which a unit, a label or a slip of the pen seldom is.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from functools import cached_property
from itertools import combinations

from explorer.problem.errors import Fix, ProblemWarning
from explorer.problem.reading.grammar.builder import Formula
from explorer.problem.reading.layout.rules import suspects
from explorer.problem.reading.source import Token
from explorer.problem.reading.vocabulary import GREEK
from explorer.problem.reading.warnings.occurrences import END, Edit, Occurrence, Occurrences
from explorer.problem.reading.words.lexicon import AMOUNTS, UNIT_LETTERS, UNITS

MULTIPLES = {"k": 10**3, "K": 10**3, "M": 10**6} | AMOUNTS
#: What a check finds. Only the first warning about a name is given.
_Found = Iterator[ProblemWarning]


class Checks(Occurrences):
    def warnings(self) -> list[ProblemWarning]:
        checks = (self.zero, self.near_miss, self.aside, self.power, self.product, self.family, self.prose)
        firsts = (next((found for check in checks for found in check(name)), None) for name in self.suspects)
        return [warning for warning in firsts if warning] or self.strangers()

    def warning(self, name: str, advice: str, fix: Fix | None = None) -> ProblemWarning:
        message = f"'{name}' was taken as a variable of its own. {advice}"
        return ProblemWarning(message, self.names[name][0].field, fix)

    def rewritten(self, name: str, new: str) -> Fix | None:
        label = f"Type {new}" if new else f"Delete {name}"
        return self.fix(label, (place.replaced(new) for place in self.names[name]))

    def is_bounded(self, name: str) -> bool:
        """Whether it is listed with others, or is a side by itself."""
        places = (p for p in self.names[name] if not p.depth and p.field != "objective")
        return any(place.fits(f"[{END}∈]@[{END}∈]") for place in places)

    def is_unused(self, name: str) -> bool:
        """Whether it is only ever compared with numbers."""
        is_alone = all(self.lines[place.formula] == {name} for place in self.names[name])
        return is_alone and not self.in_objective(name) and len(self.variables) > 1

    def zero(self, name: str) -> _Found:
        """A scanned page has the letter O for a nought."""
        is_last = name in ("o", "O") and all(place.fits("[<>=≠1]@[;,&∨]") for place in self.names[name])
        if is_last and not self.in_objective(name):
            yield self.warning(name, "If it is a nought, type 0.", self.rewritten(name, "0"))

    def prose(self, name: str) -> _Found:
        """A word that is used once: set beside another name, or only bounded while the others do the work."""
        place, *others = self.names[name]
        is_whole = place.near().source.is_whole
        least_letters, least_variables = (3, 2) if is_whole else (4, 3)
        if others or len(name) < least_letters or not name.isalpha() or len(self.variables) < least_variables:
            return
        if self.is_unused(name) and sum(map(self.is_unused, self.variables)) == 1:
            advice = "Nothing else mentions it. If it stands for other variables, write them out."
            yield self.warning(name, advice)
        before, after = place.near(-1), place.near(1)
        if (before.type == "NAME" and place.near().spaced) or (after.type == "NAME" and after.spaced):
            fix = self.rewritten(name, "")
            yield self.warning(name, "If it is only a word, delete it; if it is a factor, type *.", fix)
        if is_whole and name not in ("slack", "surplus", *GREEK):
            yield self.warning(name, "Nothing else mentions it. If it is only a word, delete it.")

    def strangers(self) -> list[ProblemWarning]:
        """An objective in x1 and x2 whose constraints are all on x and y."""
        goal = [name for name in self.variables if self.in_objective(name)]
        others = [name for name in self.suspects if name not in goal]
        is_shared = any(place.field != "objective" for name in goal for place in self.names[name])
        advice = f"No constraint mentions {', '.join(goal)}, so use the same names throughout."
        return [self.warning(others[0], advice)] if not is_shared and 1 < len(goal) == len(others) else []

    def aside(self, name: str) -> _Found:
        """A word that stands only where a unit or a label would, as in 6 hours and wood x + y."""
        edits = [self.asides.get((place.formula, place.position)) for place in self.names[name]]
        if not all(edits):
            return
        if name in MULTIPLES:
            new = f"*{MULTIPLES[name]}"
            yield self.warning(name, f"If it multiplies, type {new}.", self.rewritten(name, new))
        fix = self.fix(f"Delete {name}", filter(None, edits))
        yield self.warning(name, "If it is a unit or a label, delete it.", fix)

    @cached_property
    def asides(self) -> dict[tuple[Formula, int], Edit]:
        """For each token that a pattern of SUSPECTS takes, the deletion of all that it takes."""
        words = set(filter(self.may_be_aside, self.suspects))
        found: dict[tuple[Formula, int], Edit] = {}
        for formula, names in self.lines.items():
            if names & words and (len(names) > 1 or formula is self.objective):
                for start, end in suspects([_as_suspect(token, words) for token in formula.tokens]):
                    found |= {(formula, index): (formula, start, end, "") for index in range(start, end)}
        return found

    def may_be_aside(self, name: str) -> bool:
        """Whether it is a word that is used just once, or is nowhere a term or a side by itself."""
        places = self.names[name]
        fields = {place.field for place in places}
        if len(fields) > 1 and name.lower() not in UNITS:
            return False
        if _is_word(name) and len(places) == 1 and fields == {"constraints"} and len(self.variables) > 2:
            return True
        is_label = _is_word(name.rstrip("0123456789")) or re.fullmatch(r"[RC]\d+", name)
        is_unit = name in (*UNIT_LETTERS, "m2", "m3", *MULTIPLES)
        is_unit |= len(name) == 1 and all(p.near().spaced and p.near(-2).type == "RELATION" for p in places)
        return bool(is_label or is_unit) and all(map(_is_factor, places))

    def power(self, name: str) -> _Found:
        """A PDF pastes x² as x2. One fix mends them all."""
        if new := self.powers.get(name):
            edits = [p.replaced(power) for old, power in self.powers.items() for p in self.names[old]]
            yield self.warning(name, f"If it is a power, type {new}.", self.fix(f"Type {new}", edits))

    @cached_property
    def powers(self) -> dict[str, str]:
        names = list(self.names)
        powers = {name: _as_power(name, names) for name in self.suspects}
        return {name: new for name, new in powers.items() if new and not self.is_numbered(name)}

    def is_numbered(self, name: str) -> bool:
        """Whether it is typed with a subscript, listed with others or said to be at least 0."""
        places = self.names[name]
        is_subscript = any(place.near().typed not in (name, "") for place in places)
        is_listed = any(not place.depth and place.fits(",@|@,") for place in places)
        is_listed |= any(p.near(1).value + p.near(2).value == ">=0" and p.fits("[;,&∨]@") for p in places)
        return is_subscript or (is_listed and self.is_bounded(name))

    def product(self, name: str) -> _Found:
        """abc beside ab and ac is a·b·c."""
        runs = [v for v in self.variables if v.isalpha() and len(v) == len(set(v)) <= 4]
        if name not in runs or len(name) == 1:
            return

        def is_composed(run: str) -> bool:
            parts = [set(other) for other in runs if other != run and set(other) <= set(run)]
            return set().union(*parts) == set(run) and (len(run) < 4 or len(parts) > 2)

        def is_bounded(run: str) -> bool:  # ab, ac, bc >= 0 may well be three routes
            return bool(self.lists) or self.is_bounded(run)

        family = {v for run in runs if len(run) > 1 and is_composed(run) for v in runs if set(v) <= set(run)}
        pairs = [set(v) for v in runs if len(v) == 2 and v != name and not is_bounded(v)]
        is_in_triangle = any(a ^ b == set(name) for a, b in combinations(pairs, 2))
        unknown = [letter for letter in name if letter not in self.variables or self.is_family(letter)]
        is_nearly = len(unknown) == 1 and len(name) < 4 and len({p.formula for p in self.names[name]}) < 3
        if name not in family and (is_bounded(name) or not (is_in_triangle or is_nearly)):
            return
        if name not in family and is_nearly and (name in UNITS or name[0] in "sdΔ"):
            return  # a slack or a step, as in sx and dx
        edits = [
            place.replaced(f"({'*'.join(each)})" if place.near(-1).value in ("/", "^") else "*".join(each))
            for each in (family if name in family else {name})
            for place in self.names[each]
        ]
        new = "*".join(name)
        yield self.warning(name, f"If it is a product, type {new}.", self.fix(f"Type {new}", edits))

    def members(self, name: str) -> list[str]:
        """The variables that have the stem of `name` and an index."""
        stem = name[0] if re.fullmatch("[^_](?:[ijkn]|ij)", name) else name.partition("_")[0]
        member = re.compile(rf"(?i:{re.escape(stem)})(?:\d+|_\w+|[A-Z])")
        return [other for other in self.variables if member.fullmatch(other) and other != name]

    def is_family(self, name: str) -> bool:
        return self.is_unused(name) and len(self.members(name)) > 1 and not name[-1].isdecimal()

    def family(self, name: str) -> _Found:
        """An x_i or an x that `expand.families` could not write out."""
        members, is_unused = self.members(name), self.is_unused(name)
        is_indexed = bool(re.fullmatch(r"(?:.|.+_)(?:[ijkn]|i_?j)", name))
        is_numbered = sum(member[-1].isdecimal() for member in members) > 1
        if len(name) == 1 and is_numbered and len(self.names[name]) == 1 and not is_unused:
            is_beside = not self.lines[self.names[name][0].formula].isdisjoint(members)
            if is_beside and not self.in_objective(name) and not self.is_bounded(name):
                yield self.warning(name, f"If it is one of {', '.join(members)}, give it its number.")
        is_like_members = "_" in name and not is_numbered and not is_indexed  # x_c beside x_a and x_b
        is_indexed &= is_numbered or (is_unused and "_" in name)
        if not is_indexed and (is_like_members or not self.is_family(name)):
            return
        new = ", ".join(members or [other for other in self.variables if other != name])
        fix = self.rewritten(name, new) if is_unused and self.is_bounded(name) else None
        yield self.warning(name, f"If it stands for {new}, write each of them out.", fix)

    def near_miss(self, name: str) -> _Found:
        def weight(each: str) -> tuple[int, bool, str]:
            return len(self.names[each]), self.in_objective(each), each

        lines = {place.formula for place in self.names[name]}
        is_once = len(self.names[name]) == 1 and not self.in_objective(name)
        for other in self.variables:
            if weight(other) > weight(name) and _is_slip(name, other, is_once):
                is_apart = lines.isdisjoint(place.formula for place in self.names[other])
                if is_apart and (is_once or self.in_objective(name) or self.in_objective(other)):
                    yield self.warning(name, f"If it is {other}, spell it so.", self.rewritten(name, other))


def _as_suspect(token: Token, words: Collection[str]) -> Token:
    if token.type != "NAME":
        return token
    kind = "CONSTANT" if token.value not in words else "UNIT" if token.value.lower() in UNITS else "NAME"
    return replace(token, type=kind)


def _is_word(name: str) -> bool:
    return len(name) > 1 and not name[-1].isdecimal() and name[1] != "_" and name[0].isalpha()


def _is_factor(place: Occurrence) -> bool:
    """Whether something stands right beside it, as in 6 hours, wood x and kg/day."""
    before, after = place.near(-1), place.near(1)
    if before.type == "OPEN" and after.type == "CLOSE":
        before, after = place.near(-2), place.near(2)
    is_after = before.type in ("NUMBER", "NAME", "CLOSE", "OPEN") or before.value == "/"
    return is_after or (after.spaced and after.type in ("NAME", "OPEN", "FUNCTION", "BAR"))


def _is_slip(name: str, other: str, is_once: bool) -> bool:
    """Whether one letter is added, dropped, changed or swapped with the next, or an l stands for 1.

    A name that is used only once is judged more harshly.
    """
    if name.replace("_", "") == other.replace("_", ""):
        return True
    lookalikes = str.maketrans("lIOo", "1100")
    if name[0] == other[0] and name[1:].replace("_", "").translate(lookalikes) == other[1:]:
        return True
    if is_once and min(len(name), len(other)) > 6 and SequenceMatcher(None, name, other).ratio() > 0.8:
        return name.isalpha() and other.isalpha() and name[1:].islower()
    if min(len(name), len(other)) < 3 or (max(len(name), len(other)) < 4 and not is_once):
        return False
    if re.findall(r"\d+", name) != re.findall(r"\d+", other):
        return False
    if other in (name[:-1] + "ies", name + "es") or name in (other[:-1] + "ies", other + "es"):
        return True
    start = next(n for n in range(len(name) + 1) if name[n : n + 1] != other[n : n + 1])
    a, b = name[start:], other[start:]
    if max(len(a), len(b)) == 1 and (name[start - 1] == "_" or (a + b).isupper()):
        return False  # steel_a and steel_b
    return a[1:] == b or a == b[1:] or a[1:] == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])


def _as_power(name: str, names: Sequence[str]) -> str:
    """x^2 for x2, or nothing, going by all the `names`, which are in the order of their first use."""
    if (growth := re.fullmatch(r"e(\d+(\D))", name)) and growth[2] in names:
        return f"e^({growth[1]})"
    if product := re.fullmatch(r"([a-z])([2-9])([a-z])", name):  # r²h
        base, power, factor = product.groups()
        is_power = not {base, factor, base + power, base + factor}.isdisjoint(names)
        return f"{base}^{power}*{factor}" if is_power and not any("1" in v for v in names) else ""
    if not (parts := re.fullmatch(r"(\D+)([2-9]|\d\d)", name)):
        return ""
    stem, digits = parts.groups()
    if f"{stem}1" in names or f"{stem}0" in names:  # x₁² comes as x12 or x21
        squares = [v for v in names if re.fullmatch(rf"{re.escape(stem)}(?:\d2|2\d)", v)]
        base = stem + digits.replace("2", "", 1)
        is_square = name in squares and len(squares) > 1 and base in names and f"{stem}11" not in names
        return f"{base}^2" if is_square else ""
    squares = [other for other in names if other[1:] == "2"]
    is_among_squares = name in squares and len(squares) > 1 and not any("1" in v for v in names)
    # A polynomial starts with its highest power, and a sum of numbered variables with the lowest.
    powers = [v for v in names if v[:-1] == stem and v[-1].isdecimal()]
    is_falling = len(stem) == 1 and name in powers and powers[0] > powers[-1]
    is_factor = any(v[:-1] == name and v[-1].isalpha() and _as_power(v, names) for v in names)
    return f"{stem}^{digits}" if stem in names or is_among_squares or is_falling or is_factor else ""
