"""What a text says besides its objective, and which of its words say nothing that we know.

clause    condition | domain | region | interval | variables
domain    subject? PROPERTY+ | PROPERTY+ subject | ALL condition      x, y integer; int x; all variables >= 0
subject   names | ALL | the bounds before or after it
range     FOR? i = 1, 2, 3                                            for the clauses of its line
"""

from dataclasses import dataclass, field

from explorer.problem.reading.grammar.items import EVERY, is_interval, is_numbering, items_of, name_of
from explorer.problem.reading.source import Source, Token
from explorer.problem.reading.tokens import (
    COMPARES,
    JOINTS,
    Tokens,
    at,
    compares,
    head_length,
    listed,
    made,
    unpacked,
    with_next,
)

#: What may stand between a property and its subject.
_PASSED = {
    "FILLER",
    "COPULA",
    "COLON",
    "ALL",
    "KNOWN",
    "QUANTITY",
    "HEADING",
    "ASIDE",
    "MARK",
    "LEGEND",
    "UNIT",
}
_SENTENCE_ENDS = {"BREAK", "STOP"}
_LEADS = {"SUCH", "LEAD", "FOR", "IMPLIES", "ENCLOSES"}
_NEVER_READ = {"UNKNOWN", "RESTRICTS", "COMPARES", "OTHERS", "ANSWERED"}
_NEAR = 12  # items


@dataclass(eq=False)
class Clause:
    source: Source
    #: The item that says it.
    item: Token
    #: Conditions between commas, if it is a formula.
    formula: Tokens = field(default_factory=list)
    #: The names that a domain or a region is said of, or else the clauses whose bounds name them.
    subjects: Tokens = field(default_factory=list)
    bounds: list["Clause"] = field(default_factory=list)
    #: Which of those bounds: "first", "last", or "all" that stand in a row at the end.
    reach: str = "all"
    #: Whether its formula is an interval or a product of them, for the problem's variables.
    is_interval: bool = False
    ranges: Tokens = field(default_factory=list)
    #: The names of its first condition and of its last.
    label: str | None = None
    remark: str | None = None
    #: Whether it stands under the sense, and so says what the variables are.
    is_under: bool = False


@dataclass
class Said:
    clauses: list[Clause] = field(default_factory=list)
    #: The names that the text calls the variables, as in "over x, y".
    variables: Tokens = field(default_factory=list)
    #: The items, with those that went into the problem and those that nothing accounts for.
    items: Tokens = field(default_factory=list)
    taken: set[Token] = field(default_factory=set)
    doubts: set[Token] = field(default_factory=set)
    #: Names that are only spoken of, which is harmless if they are the problem's.
    mentions: Tokens = field(default_factory=list)


def clauses(source: Source, items: Tokens, words: set[str]) -> Said:
    """`words` are all the names of the problem."""
    return _Reader(source, items_of(items, words, source.is_whole)).run()


def _has_unknown_words(aside: Token) -> bool:
    return any(part.type in (*_NEVER_READ, "HINT") for part in aside.parts) and not is_numbering(aside)


class _Reader:
    def __init__(self, source: Source, items: Tokens) -> None:
        self.source, self.items, self.said = source, items, Said(items=items)
        self.index = 0
        #: The clauses of this sentence and of the one before, and the range and subjects given in this one.
        self.line: list[Clause] = []
        self.earlier: list[Clause] = []
        self.ranges: Tokens = []
        self.subjects: Tokens = []
        self.label: Token | None = None
        self.is_past_goal = self.is_question = self.is_under = False
        #: The words of the formulas so far, and those that were set to something.
        self.seen: set[str] = set()
        self.defined: set[str] = set()

    def run(self) -> Said:
        for index, item in enumerate(self.items):
            self.index = index
            if item.type == "OTHERS" and "ALL" in (
                at(self.items, self.index + step).type for step in (-1, 1)
            ):
                raise self.source.error(item.place, "Name the variables that are meant, as in y, z >= 0.")
            if item.type in _NEVER_READ:
                self.said.doubts.add(item)
            elif item.type in _SENTENCE_ENDS:
                self.end_sentence()
            elif item.type in _LEADS:
                self.lead(item)
            elif read := getattr(self, f"on_{item.type.lower()}", None):
                read(item)
        self.drop_label()
        if self.source.is_whole and not self.said.clauses:  # they are in a figure, or on another page
            self.said.doubts.update(item for item in self.items if item.type == "SUCH")
        return self.said

    def beside(self, step: int, passed: set[str] = _PASSED) -> Token:
        """The nearest item in this direction that is not passed over."""
        near = (at(self.items, self.index + step * distance) for distance in range(1, _NEAR))
        return next((item for item in near if item.type not in passed), at([], 0))

    def between(self, step: int) -> Tokens:
        """What `beside` passes over."""
        near = [at(self.items, self.index + step * distance) for distance in range(1, _NEAR)]
        return near[: next((n for n, item in enumerate(near) if item.type not in _PASSED), None)]

    def add(self, clause: Clause) -> None:
        clause.ranges, clause.is_under = list(self.ranges), self.is_under
        self.said.clauses.append(clause)
        self.said.taken.add(clause.item)
        self.line.append(clause)

    def end_sentence(self) -> None:
        following = at(self.items, self.index + 1)
        if following.type == "AND" and at(self.items, self.index + 2).type == "PROPERTY":
            return  # "and integer" on a line of its own
        self.earlier = self.line or self.earlier
        self.line, self.ranges, self.subjects = [], [], []
        self.is_question = self.is_under = False

    def lead(self, item: Token) -> None:
        self.is_under |= item.value == "under"
        self.is_question &= item.type != "SUCH"
        formula = self.beside(1, {*_PASSED, "SHAPE", "BREAK", "DECORATION", "LABEL", "NAMES", "UNKNOWN"})
        relations = {token.value for token in formula.parts if token.type == "RELATION"}
        word = " ".join(token.value for token in unpacked([item]))
        is_edge = word.lower() == "outside" if formula.type == "REGION" else relations == {"="}
        if item.type == "ENCLOSES" and is_edge:
            message = f"After '{word}', an equation does not say which side is meant. Use <= or >=."
            raise self.source.error(formula.place, message)
        is_setting = head_length(formula.parts) == 2 and formula.parts[0].value[0] not in "xyz"
        is_between = self.line and self.line[-1].formula and formula.type == "FORMULA" and relations
        if item.type == "IMPLIES" and is_between and not is_setting and not self.is_question:
            message = f"'{word}' is not read here. Write 'y <= 2 when x > 1' as 'y <= 2 or x <= 1'."
            raise self.source.error(item.place, message)

    def on_arrow(self, item: Token) -> None:
        if at(self.items, self.index - 1).type == at(self.items, self.index + 1).type == "FORMULA":
            raise self.source.error(
                item.place, "An arrow is not read here. Write 'A implies B' as not (A) or B."
            )

    def on_sense(self, item: Token) -> None:
        self.drop_label()
        self.is_question |= self.is_past_goal and self.beside(1, {"FILLER", "KNOWN"}).type in (
            "COPULA",
            "NAMES",
        )

    def on_copula(self, item: Token) -> None:
        """What "x is y" and "x is two" say is not read."""
        after = self.beside(1, {"FILLER"})
        if (
            self.beside(-1).type == "NAMES"
            and after.type in ("NAMES", *JOINTS, *_SENTENCE_ENDS)
            and self.source.is_whole
        ):
            self.said.doubts.add(item)

    def on_decoration(self, item: Token) -> None:
        """The constraints "in Problem 3" are not here."""
        if (
            item.parts[0].type == "HEADING"
            and self.beside(-1).type in _LEADS
            and self.beside(1).type in _SENTENCE_ENDS
        ):
            self.said.doubts.add(self.beside(-1))

    def on_objective(self, item: Token) -> None:
        self.drop_label()
        self.said.taken.add(item)
        self.seen |= {token.value for token in item.parts}
        self.is_past_goal, self.is_question, self.line = True, False, []

    def on_question(self, item: Token) -> None:
        self.is_question = self.is_past_goal

    def on_shape(self, item: Token) -> None:
        """After "on the circle" an equation is owed."""
        is_led = self.beside(-1, {*_PASSED, "SHAPE"}).type in _LEADS and not self.is_question
        formula = self.beside(
            1, {*_PASSED, *_LEADS, "SHAPE", "BREAK", "DECORATION", "LABEL", "NAMES", "PROPERTY"}
        )
        is_owed = formula.type not in ("FORMULA", "REGION") and self.beside(-1).type != "REGION"
        is_owed &= at(self.items, self.index + 1).type != "NAMES"  # the set D, which is stated elsewhere
        if is_led and is_owed and not (self.said.clauses and self.beside(-1).value == "in"):
            self.said.doubts.add(item)

    def on_label(self, item: Token) -> None:
        self.drop_label()
        self.label = item
        self.check_aside(item)

    def drop_label(self) -> None:
        """A label that names no constraint is only words."""
        if self.label and _has_unknown_words(self.label):
            self.said.doubts.add(self.label)
        self.label = None

    def on_remark(self, item: Token) -> None:
        last = self.line[-1] if self.line else None
        name = name_of(item) if self.check_aside(item) else None
        if last and last.formula and name and not last.remark:
            last.remark = name
            self.said.taken.add(item)
        elif _has_unknown_words(item):
            self.said.doubts.add(item)

    def check_aside(self, item: Token) -> bool:
        """Whether a label, remark or legend only describes, and does not restrict."""
        kinds = {part.type for part in item.parts}
        has_variable = item.type == "LEGEND" or any(
            part.value in self.seen - {"a"} for part in item.parts if part.type == "WORD"
        )
        if "RESTRICTS" in kinds or ("COMPARES" in kinds and has_variable):
            self.said.doubts.add(item)
        return item not in self.said.doubts

    on_legend = check_aside

    def on_range(self, item: Token) -> None:
        self.said.taken.add(item)
        is_further = self.beside(-1, {*_PASSED, *JOINTS, "FOR", "BREAK"}).type == "RANGE"
        waiting = [
            clause
            for clause in self.line
            if not clause.ranges or (is_further and clause.ranges == self.ranges)
        ]
        is_alone = not self.line and self.beside(1, {*_PASSED, *JOINTS}).type in (*_SENTENCE_ENDS, "RANGE")
        if is_alone and not self.earlier:
            raise self.source.error(
                item.place, "This range belongs after a constraint, as in x_i >= 0 for i = 1, 2."
            )
        for clause in self.earlier if is_alone else waiting:
            clause.ranges = [*clause.ranges, item]
        self.ranges = [] if self.line else [*self.ranges, item]
        self.ranges = self.line[-1].ranges if is_further and self.line else self.ranges

    def on_names(self, item: Token) -> None:
        self.subjects = item.parts
        before = self.beside(-1, {"COLON", "FILLER", "BREAK", "DECORATION"})
        word = unpacked([before])[-1].value.lower()
        is_head = before.value in ("over", "under") or (before.type == "ALL" and word == "variables")
        is_head &= at(self.items, self.index + 1).type != "LEGEND"
        is_head |= before.type == "SENSE" and at(self.items, self.index + 1).type == "BREAK"
        if is_head and not (
            len(item.parts) == 1 and item.parts[0].value.isupper() and before.value == "over"
        ):
            self.said.variables += item.parts
        if self.source.is_whole:
            self.said.mentions.append(item)
        elif item not in self.said.taken and self.beside(1).type not in ("PROPERTY", "REGION", "LEAD"):
            self.add(Clause(self.source, item, item.parts))  # to be refused as a formula

    def on_formula(self, item: Token) -> None:
        parts, before = item.parts, self.beside(-1, {*_PASSED - {"ALL"}, "DECORATION"})
        if item in self.said.taken:
            return
        if self.source.is_whole and not self.is_condition(item, before):
            self.said.doubts.add(item)
            return
        if at(parts, 0).type in COMPARES and (
            before.type == "ALL" or (before.type == "PROPERTY" and self.subjects)
        ):
            parts = [
                *([made("NAME", EVERY, before)] if before.type == "ALL" else listed(self.subjects)),
                *parts,
            ]
        elif at(parts, 0).type in COMPARES and before.type == "PROPERTY":
            parts = [made("NAME", EVERY, before), *parts]
        clause = Clause(self.source, item, parts, is_interval=self.source.is_whole and is_interval(parts))
        if self.label and (name := name_of(self.label, self.source.is_whole)):
            clause.label, self.label = name, None
        self.drop_label()
        self.seen |= {token.value for token in parts}
        self.defined |= {a.value for a, b in with_next(parts) if b.value == "="}
        self.add(clause)
        self.subjects = []
        if len(self.line) > 1 and self.line[-2].reach == "first" and not self.line[-2].bounds:
            self.line[-2].bounds = [clause]

    def is_condition(self, item: Token, before: Token) -> bool:
        """Whether this formula is part of the problem. One with a line to itself is, and may be refused."""
        parts = item.parts
        if self.is_question:  # though "Evaluate it at p = 2" gives a value that is wanted
            names = {token.value for token in parts if token.type == "WORD"}
            is_wanted = all(
                name[0] not in "xyz" and any(name in word for word in self.seen) for name in names
            )
            return (
                head_length(parts) == 2
                and is_wanted
                and not names & self.defined
                and len(parts) < 5 * len(names)
            )
        if is_interval(parts):
            return self.beside(-1, {"FILLER", "DECORATION", "COLON"}).type in ("LEAD", "SHAPE", "FOR", "SUCH")
        neighbours = {before.type, self.beside(1, {*JOINTS, "REMARK"}).type}
        is_alone = neighbours <= {*_SENTENCE_ENDS, *JOINTS, "SUCH", "LABEL", "FORMULA"} and len(parts) > 1
        is_alone &= self.is_past_goal and at(self.items, self.index - 1).type not in _PASSED - {"COLON"}
        return compares(parts) or is_alone or self.beside(1).type == "PROPERTY"

    def on_region(self, item: Token) -> None:
        names = self.beside(-1, {*_PASSED, "LEAD"})
        formula = self.beside(1, {"COLON", "FILLER", "ASIDE", "DECORATION"})
        if self.is_question:
            return
        if self.beside(-1).value == "not in" or any(
            t.type in ("NOT", "OR") for t in names.parts[-1:] + formula.parts[:1]
        ):
            raise self.source.error(
                item.place, "A named region cannot be part of a choice. Give its formula."
            )
        is_stated = formula.type == "FORMULA" and (compares(formula.parts) or is_interval(formula.parts))
        if is_stated and not item.value.endswith(("quadrant", "octant")):
            if is_interval(formula.parts):
                self.add(Clause(self.source, formula, formula.parts, is_interval=True))
            return  # the formula says which is meant
        is_member = names.type == "NAMES" and self.beside(-1).value == "in" and names.parts[0].value.islower()
        self.said.taken.add(names if is_member else item)
        self.add(Clause(self.source, item, subjects=names.parts if is_member else []))

    def on_property(self, item: Token) -> None:
        before = self.beside(
            -1, {*_PASSED, "PROPERTY"} | ({"LEAD"} if self.beside(-1).value == "in" else set())
        )
        after = self.beside(1, {*_PASSED, "PROPERTY"})
        passed = {each.type for each in self.between(-1)}
        if item.value == "real" and at(self.items, self.index - 1).type == "PROPERTY":
            return  # "positive real numbers"
        edges = before.parts[-1:] * (before.type == "FORMULA") + after.parts[:1] * (after.type == "FORMULA")
        if any(token.type in ("OR", "NOT", "IF") for token in edges):
            message = (
                "A domain holds everywhere, so it cannot be part of a choice. Give it a line of its own."
            )
            raise self.source.error(item.place, message)
        if self.is_question and item.parts and before.type != "NAMES":
            return
        if self.is_question or before.type in _NEVER_READ:
            self.said.doubts.add(item)
        elif before.type == "NAMES" or after.type == "NAMES":
            self.said.taken.add(names := before if before.type == "NAMES" else after)
            self.subjects = names.parts
            self.said.variables += names.parts if self.is_under else []
            self.add(Clause(self.source, item, subjects=names.parts))
        else:
            self.property_without_names(item, before, after, passed)

    def property_without_names(self, item: Token, before: Token, after: Token, passed: set[str]) -> None:
        every = [made("NAME", EVERY, item)]
        formulas = [clause for clause in self.line if clause.formula]
        heading = self.beside(1, {*_PASSED, "BREAK", "LABEL", "DECORATION"})
        signs = [each.parts for each in (heading, before) if each.type == "FORMULA"] + [
            c.formula for c in formulas[-1:]
        ]
        is_repeated = any([token.value for token in parts[-2:]] == [">=", "0"] for parts in signs)
        if "ALL" in passed or any(each.type == "ALL" for each in self.between(1)):
            self.subjects = every
        elif item.value == "nonnegative" and is_repeated and not self.subjects:
            return  # it only names the bounds beside it
        if self.subjects:
            self.add(Clause(self.source, item, subjects=self.subjects))
        elif after.type == "FORMULA" and before.type != "FORMULA" and after.parts[0].type not in COMPARES:
            self.add(Clause(self.source, item, reach="first"))
        elif formulas:
            self.add(
                Clause(
                    self.source, item, bounds=formulas, reach="last" if before.type == "FORMULA" else "all"
                )
            )
        elif "COPULA" in passed or at(self.items, self.index + 1).type in (*_NEVER_READ, "QUANTITY"):
            self.said.doubts.add(item)  # as in "the profit is positive" and "free time"
        else:
            self.add(Clause(self.source, item, subjects=every))
