"""Words that are harmless in one place, but matter or mislead in another."""

from collections.abc import Collection
from typing import NamedTuple

from explorer.problem.reading.source import Source, Token
from explorer.problem.reading.tokens import (
    JOINTS,
    NOTHING,
    Tokens,
    at,
    cells,
    head_length,
    made,
    outermost,
    unpacked,
)

SENTENCE_ENDS = {"BREAK", "STOP"}
LEADS = {"SUCH", "LEAD", "FOR", "IMPLIES", "ENCLOSES"}
#: What may stand between a property and its subject.
PASSED = {
    "FILLER",
    "COPULA",
    "ALL",
    "KNOWN",
    "QUANTITY",
    "HEADING",
    "UNIT",
    "COLON",
    "ASIDE",
    "MARK",
    "LEGEND",
}
NEAR = 64  # items, so that looking around takes linear time
_BEFORE_A_FORMULA = {*PASSED, "SHAPE", "BREAK", "DECORATION", "LABEL", "NAMES"}
#: Which side of its edge each word or region means.
SIDES = {
    **dict.fromkeys(("inside", "disc", "ball"), "<="),
    **dict.fromkeys(("open_disc", "open_ball"), "<"),
    **dict.fromkeys(("outside", "outside_disc", "outside_ball"), ">="),
}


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
    before = place.previous()
    if (
        place.item.type in ("SHAPE", "QUANTITY", "KNOWN", "ENCLOSES")
        and place.next({"FILLER"}).type == "REGION"
    ):
        words = [token.value.lower() for token in unpacked([place.item, place.at(1)])]
        return "of" in words and words[0] not in (
            "point",
            "points",
            "portion",
        )  # the surface of the unit cube
    match place.item.type:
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


def choose_side(source: Source, place: Place) -> None:
    """Turns the = of "inside the circle x² + y² = 25" into <=. Refuses it if the side is not plain."""
    item, formula = place.item, place.next({*_BEFORE_A_FORMULA, "UNKNOWN"})
    word = " ".join(token.value for token in unpacked([item]))
    edge = cells(formula.parts)[0][1]
    if {token.value for token in edge if token.type == "RELATION"} != {"="}:
        is_outside = "outside" in word.lower() and formula.type in ("FORMULA", "REGION")
        if is_outside or formula.value in ("circle", "sphere"):
            message = f"'{word}' is not read before this region. State the constraint with <= or >=."
            raise source.error(item.place, message)
        return
    is_round = item.type == "REGION" or place.next().value == "round"
    is_sum = all(token.value != "-" for _, token in outermost(edge))
    is_plain = edge[-1].type == "NUMBER" and [t.value for t in edge].index("=") == len(edge) - 2
    if not (item.value in SIDES and is_round and is_sum and is_plain):
        message = f"After '{word}', it is not plain which side of this equation is meant. Use <= or >=."
        raise source.error(item.place, message)
    formula.parts[len(edge) - 2] = made("RELATION", SIDES[item.value], edge[-2])


def refuse_misleading(source: Source, place: Place, follows_a_constraint: bool) -> None:
    """Refuses a word that could not be left out without giving the formulas beside it another meaning."""
    item, message = place.item, ""
    if item.type == "OTHERS" and "ALL" in (place.at(-1).type, place.at(1).type):
        message = "Name the variables that are meant, as in y, z >= 0."
    elif item.type == "ARROW" and place.at(-1).type == place.at(1).type == "FORMULA":
        message = "An arrow is not read here. Write 'A implies B' as not (A) or B."
    elif item.type == "IMPLIES":
        formula = place.next({*_BEFORE_A_FORMULA, "UNKNOWN"})
        relations = {token.value for token in formula.parts if token.type == "RELATION"}
        word = " ".join(token.value for token in unpacked([item]))
        is_setting = head_length(formula.parts) == 2 and formula.parts[0].value[0] not in "xyz"  # when p = 2
        if follows_a_constraint and relations and not is_setting:
            message = f"'{word}' is not read here. Write 'y <= 2 when x > 1' as 'y <= 2 or x <= 1'."
    elif item.type in ("PROPERTY", "REGION"):
        before, after = place.previous({*PASSED, "PROPERTY", "LEAD"}), place.next({*PASSED, "PROPERTY"})
        edges = [*before.parts[-1:], *after.parts[:1]]
        if any(token.type in ("OR", "NOT", "IF") or token.value == "not in" for token in edges):
            message = (
                "A domain holds everywhere, so it cannot be part of a choice. Give it a line of its own."
            )
    if message:
        raise source.error(item.place, message)
