"""What may follow `in`: intervals, finite sets and ℝ, with their products and unions."""

from dataclasses import dataclass
from typing import Any

from explorer.problem import limits
from explorer.problem.reading.grammar.parts import Assembler, Part
from explorer.problem.reading.source import Source, Token
from explorer.problem.tree import Number, Variable

#: The types of token that a set comes after.
BEFORE_A_SET = ("IN", "CROSS", "UNION")
#: Keyboards have no × or ∪, and between two sets these letters can mean nothing else.
_JOINTS = {"*": "CROSS", "x": "CROSS", "X": "CROSS", "U": "UNION", "u": "UNION"}


@dataclass
class NumberSet:
    """A set of numbers: an interval's ends and two relations, a finite set's members, or nothing for ℝ."""

    values: list[Part]
    relations: list[str]

    @property
    def is_finite(self) -> bool:
        return bool(self.values) and not self.relations


@dataclass
class Membership:
    """The `in [0, 1]` of a comparison: a union of regions, each a product of sets of numbers."""

    token: Token
    regions: list[list[NumberSet]]

    @property
    def is_product(self) -> bool:
        return any(len(region) > 1 for region in self.regions)


def mark_sets(source: Source, tokens: list[Token]) -> list[Token]:
    """Keeps the R of x in R, and the x of [0, 1] x [0, 2], from being taken for variables."""
    depth, opened = 0, set[int]()  # the depths at which a set is open
    after_set = False
    for before, token, after in zip(tokens, tokens[1:], [*tokens[2:], None], strict=False):
        starts_set, ends_set = before.type in BEFORE_A_SET, False
        if token.type == "OPEN":
            opened |= {depth} if starts_set else set()
            depth += 1
        elif token.type == "CLOSE":
            depth -= 1
            ends_set = depth in opened
            opened.discard(depth)
        elif starts_set and token.value in ("R", "reals"):
            token.type, ends_set = "REALS", True
        elif before.type == "IN" and token.type == "WORD":
            message = "'in' takes an interval or a set, as in x in [0, 1], x in {0, 1} or x in Z."
            raise source.error(token.place, message)
        elif after_set and token.value in _JOINTS and after and (after.type == "OPEN" or after.value == "R"):
            token.type = _JOINTS[token.value]
        after_set = ends_set
    return tokens


class Sets(Assembler):
    """Each method but `check_members` takes the children of the grammar's rule of its name."""

    #: The numbers written out so far. Each variable of a list gets its own copy of them.
    cases = 0

    def number_sets(self, children: list[Any]) -> list[NumberSet]:
        count = 1
        if isinstance(power := children[-1], Part):
            if not (isinstance(power.node, Number) and power.node.value in range(2, limits.VARIABLES + 1)):
                message = "The power of a set is its number of variables, as in (x, y) in [0, 1]^2."
                raise self.error(power, message)
            children, count = children[:-2], int(power.node.value)
        opener, values, closer = children[0], children[1::2], children[-1]
        if opener.type == "REALS" or opener.value == "{":
            return [NumberSet(values, [])] * count
        if opener.value not in "([" or len(values) != 2:
            message = "An interval has two ends, as in [0, 1] or (0, 2.5]. A set has braces, as in {0, 1, 2}."
            raise self.error(opener, message)
        return [NumberSet(values, ["<=" if end.value in "[]" else "<" for end in (opener, closer)])] * count

    def region(self, children: list[Any]) -> list[NumberSet]:
        return [numbers for number_sets in children[::2] for numbers in number_sets]

    def membership(self, children: list[Any]) -> Membership:
        return Membership(children[0], children[1::2])

    def check_members(self, members: list[Part], membership: Membership) -> None:
        """Refuses what cannot be said to lie in these regions."""
        token, regions = membership.token, membership.regions
        if membership.is_product:
            if wrong := [len(region) for region in regions if len(region) != len(members)]:
                message = f"This set is for {wrong[0]} variables, not {len(members)}."
                raise self.error(token, f"{message} Give it one for each, as in (x, y) in [0, 1] × [0, 2].")
        elif token.value == "not in" and len(members) > 1:
            raise self.error(token, "'not in' takes one value, not a list. Put each on a line of its own.")
        if len(regions) == len(regions[0]) == 1 and not regions[0][0].is_finite:
            return
        # The rest are written out case by case, which would multiply whatever is nested in them.
        values = [value for region in regions for numbers in region for value in numbers.values]
        misfits = [member for member in members if not isinstance(member.node, Variable)]
        if misfits := misfits + [value for value in values if not value.is_constant]:
            message = "A finite set, a union or a product takes plain variables and holds plain numbers."
            raise self.error(misfits[0], f"{message} Write the cases out, as in x + y = 0 or x + y = z.")
        self.cases += len(values) * (1 if membership.is_product else len(members))
        if self.cases > limits.SET_CASES:
            message = f"At most {limits.SET_CASES:,} numbers fit in sets, counted for each variable."
            raise self.error(token, f"{message} For a range of whole numbers, use bounds and integer mode.")
