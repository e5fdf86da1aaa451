"""What a text says besides its objective, and which of its words nothing accounts for.

A clause is one of these. A range such as "for i = 1, 2" belongs to the clauses of its sentence.

    condition   x + y <= 4, or with a subject left out: all variables >= 0; on [0, 1]
    domain      x, y integer; int x; x >= 0 and integer; non-negativity
    region      on the unit circle; (x, y) in the first quadrant
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import dropwhile, groupby, pairwise
from typing import Any

from explorer.problem.reading.brackets import cells, head_length
from explorer.problem.reading.grammar import prose
from explorer.problem.reading.grammar.builder import Formula
from explorer.problem.reading.grammar.items import EVERY, Ranges, is_interval, is_numbering, items_of, name_of
from explorer.problem.reading.grammar.prose import LEADS, NEAR, PASSED, SENTENCE_ENDS, Place
from explorer.problem.reading.source import COMPARES, JOINTS, POWERS, Token, Tokens
from explorer.problem.reading.tokens import at, compares, listed, types, values
from explorer.problem.reading.words.lexicon import REGIONS

_NEVER_READ = {"UNKNOWN", "RESTRICTS", "COMPARES", "OTHERS", "ANSWERED"}


@dataclass(eq=False)
class Clause:
    #: The item that says it, and which of the texts that is in.
    item: Token
    origin: int
    #: Conditions between commas, if it is a formula.
    formula: Tokens = field(default_factory=list)
    #: The names that a domain or a region is said of, or else the clauses whose bounds name them.
    subjects: Tokens = field(default_factory=list)
    bounds: list["Clause"] = field(default_factory=list)
    #: Which of those bounds: "first", "last", or "all" that stand in a row at the end.
    reach: str = "all"
    ranges: Tokens = field(default_factory=list)
    #: The names of its first condition and of its last.
    label: str | None = None
    remark: str | None = None
    #: Whether it stands under the sense, and so says what the variables are.
    is_under: bool = False
    #: Its conditions, its subjects and its ranges, once they are parsed.
    conditions: list[Formula] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    allowed: Ranges = field(default_factory=dict)

    @cached_property
    def is_interval(self) -> bool:
        """Whether its formula is an interval or a product of them, for the problem's variables."""
        return self.item.source.is_whole and is_interval(self.formula)


@dataclass
class _Sentence:
    clauses: list[Clause] = field(default_factory=list)
    #: The range that was given before its clauses, and the names that it last spoke of.
    ranges: Tokens = field(default_factory=list)
    subjects: Tokens = field(default_factory=list)
    #: Whether it asks about the problem, and so adds nothing to it.
    is_question: bool = False
    is_under: bool = False


class Said:
    """The clauses of one text. A method on_… takes each item of that type, and `follow` the rest."""

    def __init__(self, items: Tokens, words: set[str], origin: int = 0) -> None:
        """`words` are all the names of the problem, and `origin` counts the texts before this one."""
        self.is_whole = at(items, 0).source.is_whole
        self.origin = origin
        self.items = items_of(items, words, self.is_whole)
        self.clauses: list[Clause] = []
        #: The names that the text calls the variables, as in "over x, y".
        self.variables: Tokens = []
        #: The items that went into the problem, and those that nothing accounts for.
        self.taken: set[Token] = set()
        self.doubts: set[Token] = set()
        self.sentence, self.earlier = _Sentence(), list[Clause]()
        self.label: Token | None = None
        #: Which of the objective and its sense have yet to come.
        self.awaited = {"OBJECTIVE", "GOAL"}
        #: The words of the formulas so far, and those of them that stood before an equals sign.
        self.seen: set[str] = set()
        self.defined: set[str] = set()
        formulas = (item.parts for item in self.items if item.type in ("FORMULA", "OBJECTIVE"))
        self.names = {token.value for parts in formulas for token in parts if token.type == "WORD"} - {"a"}
        for index in range(len(self.items)):
            self.take(Place(self.items, index))
        self.drop_label()
        if self.is_whole and not self.clauses:  # they are in a figure, or on another page
            self.doubts.update(item for item in self.items if item.type == "SUCH")

    def take(self, place: Place) -> None:
        item = place.item
        is_stating = not self.sentence.is_question
        if is_stating:
            prose.refuse_misleading(place, any(each.formula for each in self.sentence.clauses[-1:]))
        # These may describe in any words, but must not restrict.
        if item.type in ("LABEL", "REMARK", "LEGEND") and _may_restrict(item, self.names):
            self.doubts.add(item)
        is_unread = self.is_whole and is_stating and prose.says_more(place, bool(self.clauses))
        if is_unread or item.type in _NEVER_READ:
            self.doubts.add(item)
        else:
            getattr(self, f"on_{item.type.lower()}", self.follow)(item, place)

    def add(self, item: Token, **fields: Any) -> Clause:
        sentence = self.sentence
        clause = Clause(item, self.origin, ranges=sentence.ranges, is_under=sentence.is_under, **fields)
        self.clauses.append(clause)
        self.taken.add(item)
        sentence.clauses.append(clause)
        return clause

    def follow(self, item: Token, place: Place) -> None:
        """Takes an item that states nothing, but changes how the next ones are read."""
        sentence = self.sentence
        match item.type:
            # "and integer" may have a line of its own.
            case "BREAK" | "STOP" if (place.at(1).type, place.at(2).type) != ("AND", "PROPERTY"):
                self.earlier, self.sentence = sentence.clauses or self.earlier, _Sentence()
            case "LEAD":
                sentence.is_under |= item.value == "under"
            case "ENCLOSES" if not sentence.is_question:
                prose.choose_side(place)
            case "SUCH":
                sentence.is_question = False
            case "QUESTION":
                sentence.is_question = not self.awaited
            case "SENSE" if place.next({"FILLER", "KNOWN"}).type == "COPULA":  # the maximum is 25
                sentence.is_question |= not self.awaited
            case "OBJECTIVE" | "GOAL":
                self.drop_label()
                self.awaited.discard(item.type)
                self.taken.add(item)
                self.seen.update(values(item.parts))
                self.sentence = _Sentence()
            case "LABEL":
                self.drop_label()
                self.label = item

    def drop_label(self) -> None:
        if self.label:
            self.leave_out(self.label)
        self.label = None

    def leave_out(self, aside: Token) -> None:
        """A label or a remark that names no constraint is only words."""
        if types(aside.parts) & {*_NEVER_READ, "HINT"} and not is_numbering(aside):
            self.doubts.add(aside)

    def on_remark(self, item: Token, place: Place) -> None:
        last = [each for each in self.sentence.clauses[-1:] if each.formula and not each.remark]
        is_value = any(len(each.formula) == 3 and head_length(each.formula) for each in last)
        is_loose = is_value and item.parts[0].type == "UNKNOWN"  # a parameter keeps no name
        if last and not is_loose and item not in self.doubts and (name := name_of(item)):
            last[0].remark = name
            self.taken.add(item)
        else:
            self.leave_out(item)

    def on_range(self, item: Token, place: Place) -> None:
        self.taken.add(item)
        own = self.sentence.clauses
        if not own and place.next({*PASSED, *JOINTS}).type not in (*SENTENCE_ENDS, "RANGE"):
            self.sentence.ranges = [*self.sentence.ranges, item]
            return
        if not (own or self.earlier):
            raise item.error("This range belongs after a constraint, as in x_i >= 0 for i = 1, 2.")
        first = place.previous({*PASSED, *JOINTS, "FOR", "BREAK"})  # the i = 1, 2 before j = 1, 2
        for clause in (own or self.earlier)[-NEAR:]:
            if not clause.ranges or clause.ranges[-1] is first:
                clause.ranges = [*clause.ranges, item]

    def on_names(self, item: Token, place: Place) -> None:
        self.sentence.subjects = item.parts
        if _are_the_variables(place):
            self.variables += item.parts
        is_subject = item in self.taken or place.next().type in ("PROPERTY", "REGION", "LEAD")
        if not (self.is_whole or is_subject):
            self.add(item, formula=item.parts)  # to be refused as a formula

    def on_formula(self, item: Token, place: Place) -> None:
        parts, sentence = item.parts, self.sentence
        if self.is_whole and not self.is_condition(parts, place):
            self.doubts.add(item)
            return
        before = place.previous(PASSED - {"ALL"})
        if parts[0].type in COMPARES and before.type in ("ALL", "PROPERTY"):  # x, y integers in [0, 3]
            is_named = before.type == "PROPERTY" and sentence.subjects
            parts = [*listed(sentence.subjects if is_named else [before.made("NAME", EVERY)]), *parts]
        clause = self.add(item, formula=parts)
        if self.label and (name := name_of(self.label, self.is_whole)):
            clause.label, self.label = name, None
        self.drop_label()
        self.seen.update(values(parts))
        self.defined.update(parts[n - 1].value for n, token in enumerate(parts) if token.value == "=")
        for domain in sentence.clauses[-2:-1]:
            domain.bounds = domain.bounds or ([clause] if domain.reach == "first" else [])
        sentence.subjects = []

    def is_condition(self, parts: Tokens, place: Place) -> bool:
        """Whether this formula is part of the problem. One with a line to itself is, and may be refused."""
        if self.sentence.is_question:  # though "Evaluate it at p = 2" gives a value that is wanted
            names = {token.value for token in parts if token.type == "WORD"}
            is_used = all(name[0] not in "xyz" and any(name in word for word in self.seen) for name in names)
            return head_length(parts) == 2 and is_used and not names & self.defined
        if is_interval(parts):
            return place.previous({"FILLER", "DECORATION", "COLON", "REGION"}).type in (*LEADS, "SHAPE")
        neighbours = {place.previous({"COLON", "DECORATION"}).type, place.next({*JOINTS, "REMARK"}).type}
        is_alone = neighbours <= {*SENTENCE_ENDS, *JOINTS, "SUCH", "LABEL", "FORMULA"} and len(parts) > 1
        return compares(parts) or (is_alone and not self.awaited) or place.next().type == "PROPERTY"

    def on_region(self, item: Token, place: Place) -> None:
        formula = place.next({"COLON", "FILLER", "ASIDE", "DECORATION"})
        if formula.type == "FORMULA" and _restates(formula.parts, item.value):
            if item.value in prose.SIDES and not self.sentence.is_question:
                prose.choose_side(place)
            return  # in "the unit circle x² + y² = 1" the formula says it
        if self.sentence.is_question:
            is_known = any(each.item.value == item.value for each in self.clauses[-NEAR:])
            self.doubts.update([] if is_known else [item])
            return
        names = place.previous({*PASSED, "LEAD"})
        is_member = names.type == "NAMES" and names.parts[0].value.islower()
        is_member &= place.previous().value == "in"
        self.taken.add(names if is_member else item)
        self.add(item, subjects=names.parts if is_member else [])

    def on_property(self, item: Token, place: Place) -> None:
        passed = {*PASSED, "PROPERTY"}
        before = place.previous({*passed, "LEAD"} if place.previous().value == "in" else passed)
        after, sentence = place.next(passed), self.sentence
        names = next((each for each in (before, after) if each.type == "NAMES"), None)
        is_idle = item.value == "real" and place.at(-1).type == "PROPERTY"  # positive real numbers
        if is_idle or (sentence.is_question and item.parts and before.type != "NAMES"):
            return
        if sentence.is_question or before.type in _NEVER_READ:
            self.doubts.add(item)
        elif names:
            sentence.subjects = names.parts
            self.taken.add(names)
            self.variables += names.parts if sentence.is_under else []
            self.add(item, subjects=names.parts)
        else:
            self.property_without_names(item, place, before, after)

    def property_without_names(self, item: Token, place: Place, before: Token, after: Token) -> None:
        every, sentence = [item.made("NAME", EVERY)], self.sentence
        formulas = [clause for clause in sentence.clauses[-NEAR:] if clause.formula]
        beside = [place.next({*PASSED, "BREAK", "LABEL", "DECORATION"}), *(c.item for c in formulas[-1:])]
        is_said = any(values(each.parts[-2:]) == [">=", "0"] for each in beside)
        is_predicate = place.previous(PASSED - {"COPULA"}).type == "COPULA"
        if "ALL" in (place.previous(PASSED - {"ALL"}).type, place.next(PASSED - {"ALL"}).type):
            sentence.subjects = every
        if sentence.subjects:
            self.add(item, subjects=sentence.subjects)
        elif item.value == "nonnegative" and is_said:
            return  # it only names the bounds beside it
        elif after.type == "FORMULA" and before.type != "FORMULA" and after.parts[0].type not in COMPARES:
            self.add(item, reach="first")
        elif formulas:
            self.add(item, bounds=formulas, reach="last" if before.type == "FORMULA" else "all")
        elif is_predicate or place.at(1).type in (*_NEVER_READ, "QUANTITY"):
            self.doubts.add(item)  # as in "the profit is positive" and "free time"
        else:
            self.add(item, subjects=every)


def _restates(formula: Tokens, region: str) -> bool:
    """Whether the formula after a named region looks like that region's own, and not a further constraint."""
    said, first = set(values(formula)), cells(formula)[0][1]
    if "^" in REGIONS[region]:
        return compares(formula) and "1" in said and bool(types(first) & {*POWERS, "BAR"})
    is_box = is_interval(formula) or (compares(formula) and {"0", "1"} <= said and "+" not in said)
    return is_box and not region.endswith(("quadrant", "octant"))


def _may_restrict(aside: Token, names: set[str]) -> bool:
    """Whether a label, a remark or a legend reads like more than a description."""
    kinds = ["VARIABLE" if part.value in names else part.type for part in aside.parts]
    phrase = set(dropwhile(lambda kind: kind not in LEADS, kinds))  # for small x, on the blue region
    is_qualified = "UNKNOWN" in phrase and not phrase.isdisjoint(("VARIABLE", "SHAPE"))
    if is_qualified or "RESTRICTS" in kinds or "IMPLIES" in kinds:
        return True
    if aside.type != "LEGEND":
        return "COMPARES" in kinds and "VARIABLE" in kinds
    # A legend is kept nowhere, so it must end with the thing that it counts.
    is_long = any(kind == "UNKNOWN" and len(list(run)) > 2 for kind, run in groupby(kinds))
    return is_long or "COMPARES" in kinds or {"VARIABLE", "UNKNOWN"} in map(set, pairwise(kinds))


def _are_the_variables(place: Place) -> bool:
    """Whether these names are the x, y of "over x, y", "Variables: x, y", or a line under the sense."""
    before, first = place.previous({"COLON", "FILLER", "BREAK", "DECORATION"}), place.item.parts[0].value
    if before.type == "GOAL":
        return place.at(1).type == "BREAK"
    is_set = before.value == "over" and first.isupper() and len(place.item.parts) == 1  # over D
    is_list = before.type == "ALL" and before.parts[-1].value.lower() == "variables"
    return (before.value in ("over", "under") or is_list) and not is_set and place.at(1).type != "LEGEND"
