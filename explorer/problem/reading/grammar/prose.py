"""Words that are harmless in one place, but matter or mislead in another."""

from collections.abc import Collection
from typing import NamedTuple

from explorer.problem.reading.brackets import cells, head_length, outer
from explorer.problem.reading.source import JOINTS, NOTHING, Token, Tokens
from explorer.problem.reading.tokens import at, types, values
from explorer.problem.reading.vocabulary import by_word

SENTENCE_ENDS = {"BREAK", "STOP"}
LEADS = {"SUCH", "LEAD", "FOR", "IMPLIES", "ENCLOSES"}
#: What may stand between a property and its subject.
PASSED = {"FILLER", "COPULA", "ALL", "KNOWN", "QUANTITY", "HEADING", "UNIT"}
PASSED |= {"COLON", "ASIDE", "MARK", "LEGEND"}
NEAR = 64  # items, so that looking around takes linear time
_BEFORE_A_FORMULA = {*PASSED, "SHAPE", "BREAK", "DECORATION", "LABEL", "NAMES"}
#: Which side of its edge each word or region means.
SIDES = by_word(
    {"inside disc ball": "<=", "open_disc open_ball": "<", "outside outside_disc outside_ball": ">="}
)


class Place(NamedTuple):
    """An item among the others."""

    items: Tokens
    position: int

    @property
    def item(self) -> Token:
        return self.at(0)

    def at(self, offset: int) -> Token:
        return at(self.items, self.position + offset)

    def next(self, passed: Collection[str] = PASSED, step: int = 1) -> Token:
        """The nearest item after it whose type is not `passed` over."""
        near = (self.at(step * distance) for distance in range(1, NEAR))
        return next((item for item in near if item.type not in passed), NOTHING)

    def previous(self, passed: Collection[str] = PASSED) -> Token:
        return self.next(passed, step=-1)


def says_more(place: Place, has_constraints: bool) -> bool:
    """Whether this known word of a statement says something that is not read."""
    is_noun = place.item.type in ("SHAPE", "QUANTITY", "KNOWN", "ENCLOSES")
    if is_noun and place.next({"FILLER"}).type == "REGION":  # the surface of the unit cube
        words = [token.value.lower() for token in place.item.scanned + place.at(1).scanned]
        return "of" in words and words[0] not in ("point", "points", "portion")
    before = place.previous()
    match place.item.type:
        case "QUANTITY":  # the last factor of "max pi r^2 height"
            return place.at(-1).type == "OBJECTIVE" and place.at(1).type in (*LEADS, *JOINTS, *SENTENCE_ENDS)
        case "PROPERTY":  # "minimise negative log x", though not "the largest negative x"
            is_factor = place.item.value == "negative" and place.at(1).type == "OBJECTIVE"
            return is_factor and not (len(place.at(1).parts) == 1 and before.typed.endswith("est"))
        case "COPULA":  # x is y
            after = place.next({"FILLER"})
            return before.type == "NAMES" and after.type in ("NAMES", *JOINTS, *SENTENCE_ENDS)
        case "DECORATION":  # the constraints in Problem 3
            is_heading = place.item.parts[0].type == "HEADING"
            return is_heading and before.type in LEADS and place.next().type in SENTENCE_ENDS
        case "SHAPE":  # on the circle, with no equation and no name such as D
            formula = place.next({*_BEFORE_A_FORMULA, *LEADS, "PROPERTY"})
            is_given = formula.type in ("FORMULA", "REGION") or place.at(1).type == "NAMES"
            is_given |= before.type == "REGION" or (has_constraints and before.value == "in")
            return place.previous({*PASSED, "SHAPE"}).type in LEADS and not is_given
    return False


def choose_side(place: Place) -> None:
    """Turns the = of "inside the circle x² + y² = 25" into <=. Refuses it if the side is not plain."""
    item, formula = place.item, place.next({*_BEFORE_A_FORMULA, "UNKNOWN"})
    word = " ".join(values(item.scanned))
    edge = cells(formula.parts)[0][1]
    if {token.value for token in edge if token.type == "RELATION"} != {"="}:
        is_outside = "outside" in word.lower() and formula.type in ("FORMULA", "REGION")
        if is_outside or formula.value in ("circle", "sphere"):
            message = f"'{word}' is not read before this region. State the constraint with <= or >=."
            raise item.error(message)
        return
    is_round = item.type == "REGION" or place.next().value == "round"
    is_sum = "-" not in values(outer(edge))
    is_plain = edge[-1].type == "NUMBER" and values(edge).index("=") == len(edge) - 2
    if not (item.value in SIDES and is_round and is_sum and is_plain):
        message = f"After '{word}', it is not plain which side of this equation is meant. Use <= or >=."
        raise item.error(message)
    formula.parts[len(edge) - 2] = edge[-2].made("RELATION", SIDES[item.value])


def refuse_misleading(place: Place, follows_a_constraint: bool) -> None:
    """Refuses a word that could not be left out without giving the formulas beside it another meaning."""
    item = place.item
    if item.type == "OTHERS" and "ALL" in (place.at(-1).type, place.at(1).type):
        raise item.error("Name the variables that are meant, as in y, z >= 0.")
    if item.type == "ARROW" and place.at(-1).type == place.at(1).type == "FORMULA":
        raise item.error("An arrow is not read here. Write 'A implies B' as not (A) or B.")
    if item.type == "IMPLIES" and follows_a_constraint:
        parts = place.next({*_BEFORE_A_FORMULA, "UNKNOWN"}).parts
        word = " ".join(values(item.scanned))
        is_setting = head_length(parts) == 2 and parts[0].value[0] not in "xyz"  # when p = 2
        if "RELATION" in types(parts) and not is_setting:
            raise item.error(f"'{word}' is not read here. Write 'y <= 2 when x > 1' as 'y <= 2 or x <= 1'.")
    if item.type in ("PROPERTY", "REGION"):
        before, after = place.previous({*PASSED, "PROPERTY", "LEAD"}), place.next({*PASSED, "PROPERTY"})
        edges = [*before.parts[-1:], *after.parts[:1]]
        if types(edges) & {"OR", "NOT", "IF"} or "not in" in values(edges):
            message = "A domain holds everywhere, so it cannot be part of a choice."
            raise item.error(f"{message} Give it a line of its own.")
