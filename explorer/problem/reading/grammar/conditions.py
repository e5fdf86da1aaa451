"""Chains of comparisons, the sets after `in`, and which commas list variables and which end a comparison."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from explorer.problem import limits
from explorer.problem.reading.grammar.parts import Part, ambiguous, applied, joined, made_of
from explorer.problem.reading.source import Token
from explorer.problem.tree import DIRECTION, Apply, Compare, Constant, Node, Number, Variable, names_in

#: Stands for ∞ until a comparison drops it. It never leaves the reader.
INFINITY = Constant("∞")
#: The ends that bound nothing, each with the direction of the sign beside it.
_NO_BOUNDS = ((Apply("neg", (INFINITY,)), 1), (INFINITY, -1))
#: Variables that have a number as a bound, each with 1 for an upper bound and -1 for a lower.
_Bounds = set[tuple[str, int]]
_LIST_ADVICE = "Put each comparison on a line of its own."


class _Numbers(NamedTuple):
    """A set of numbers: an interval's ends and two relations, a finite set's members, or nothing for ℝ."""

    values: list[Part]
    relations: list[str]

    @property
    def is_finite(self) -> bool:
        return bool(self.values) and not self.relations


@dataclass
class _Clause:
    """What stands between two commas, and in the end one whole comparison."""

    sides: list[list[Part]]
    relations: list[str] = field(default_factory=list)
    #: The `in` of x in [0, 1], and the regions whose union follows it, each a product of sets of numbers.
    membership: Token | None = None
    regions: list[list[_Numbers]] = field(default_factory=list)

    @property
    def is_bare(self) -> bool:
        return not (self.relations or self.membership or self.sides[0][0].is_condition)

    @property
    def is_open_ended(self) -> bool:
        return bool(self.relations) and not self.sides[-1][0].is_constant

    @property
    def direction(self) -> int:
        """1 for a < b, -1 for a > b, and 0 for anything else, longer chains included."""
        return DIRECTION[self.relations[0]] if len(self.relations) == 1 else 0


class Conditions:
    """Each method without an underscore takes the children of the grammar's rule of its name.

    Comparisons between commas are passed up as a list, so that in a or b, c the or takes only b.
    """

    #: The numbers of sets that have been written out. Each variable of a list gets its own copy of them.
    cases = 0

    def chain(self, first: Part, *rest: Any) -> list[Part]:
        clauses, relation = [_Clause([[first]])], first.first
        for sign, side in zip(rest[::2], rest[1::2], strict=True):
            clause = clauses[-1]
            if sign.type == "COMMA":
                clauses.append(_Clause([[side]]))
            elif clause.membership or (sign.type == "IN" and clause.relations):
                raise sign.error(f"'in' cannot be part of a chain. {_LIST_ADVICE}")
            elif sign.type == "IN":
                clause.membership, clause.regions = sign, side
            elif len(clause.relations) > 1 and relation.typed.startswith("=>"):
                advice = "Type >=, or write 'A implies B' as not (A) or B."
                raise relation.error(f"=> may be ≥ or 'implies'. {advice}")
            else:
                relation = sign
                clause.relations.append(sign.value)
                clause.sides.append([side])
        return [self._comparison(clause) for clause in self._gathered(clauses)]

    def union(self, *children: Any) -> list[list[_Numbers]]:
        return list(children[::2])

    def region(self, *children: Any) -> list[_Numbers]:
        return [numbers for power in children[::2] for numbers in power]

    def number_sets(self, *children: Any) -> list[_Numbers]:
        count = 1
        if isinstance(power := children[-1], Part):
            if not (isinstance(power.node, Number) and power.node.value in range(2, limits.VARIABLES + 1)):
                raise power.error("The power of a set is its number of variables, as in (x, y) in [0, 1]^2.")
            children, count = children[:-2], int(power.node.value)
        opener = children[0]
        items = list(children[1::2])
        closer = children[-1]
        if opener.type == "REALS" or opener.value == "{":
            return [_Numbers(items, [])] * count
        if opener.value not in "([" or len(items) != 2:
            message = "An interval has two ends, as in [0, 1] or (0, 2.5]. A set has braces, as in {0, 1, 2}."
            raise opener.error(message)
        return [_Numbers(items, ["<=" if end.value in "[]" else "<" for end in (opener, closer)])] * count

    def _gathered(self, clauses: list[_Clause]) -> list[_Clause]:
        """Gives each bare value to the comparison that it belongs to."""
        bounds = {bound for clause in clauses for bound in _bounds(clause)}
        done: list[_Clause] = []
        bare: list[Part] = []
        for clause in clauses:
            first = clause.sides[0][0]
            if clause.is_bare:
                bare.append(first)
                continue
            if done and self._encloses(done[-1], bare, clause, bounds):
                done[-1].sides[-1] += bare + clause.sides[0]
                done[-1].sides += clause.sides[1:]
                done[-1].relations += clause.relations
            elif first.is_constant or first.is_condition:
                _add_to_last(done, bare)
                done.append(clause)
            elif bare and done and done[-1].is_open_ended:
                message = f"{bare[0].text} may belong to the comparison before it or the one after."
                raise bare[0].error(f"{message} {_LIST_ADVICE}")
            else:
                clause.sides[0][:0] = bare
                done.append(clause)
            bare = []
        if not done:
            message = "A comma only parts arguments or comparisons, as in max(x, y) or x, y >= 0."
            raise bare[1].error(f"{message} A decimal takes a point, as in 2.5.")
        _add_to_last(done, bare)
        return done

    def _encloses(self, left: _Clause, bare: list[Part], right: _Clause, bounds: _Bounds) -> bool:
        """Whether the two are the halves of 0 <= x, y <= 1."""
        direction = left.direction
        if not direction or direction != right.direction or len(left.sides[0]) > 1:
            return False
        (low,), (x,), (y,), (high,) = *left.sides, *right.sides
        if x.is_constant or y.is_constant or x.node == y.node:
            return False
        lows, highs = names_in(low.node), names_in(high.node)
        has_fixed_ends = low.is_constant and high.is_constant
        if isinstance(x.node, Variable) and isinstance(y.node, Variable):
            if has_fixed_ends:
                # In 0 <= x, 0 <= y, x <= 1, y <= 2 each variable has both its bounds already.
                stated = ((x.node.name, direction) in bounds) + ((y.node.name, -direction) in bounds)
                if stated == 2:
                    return False
                if not stated and not direction * (_literal(high.node) - _literal(low.node)) <= 0:
                    return True
            elif (lows | highs) & {x.node.name, y.node.name} or not (low.is_constant or lows & highs):
                return False
        elif not has_fixed_ends or _is_part_of(x.node, y.node) or _is_part_of(y.node, x.node):
            return False  # 0 <= x, x + y <= 1
        start, end = f"{low.text} {left.relations[0]}", f"{right.relations[0]} {high.text}"
        both = f"{start} {x.text} {end}; {start} {y.text} {end}"
        each = f"{start} {x.text}; {y.text} {end}"
        raise ambiguous(bare[0] if bare else y, f"'{both}'", f"'{each}'")

    def _comparison(self, clause: _Clause) -> Part:
        sides, relations = clause.sides, clause.relations
        if clause.membership:
            whole = self._members(sides[0], clause.membership, clause.regions)
            return applied("not", [whole]) if clause.membership.value == "not in" else whole
        # Two comparisons may have lost the line end between them, as in x >= 0 y >= 0.
        for before, middle in pairwise(sides[:-1]):
            if (gap := middle[0].gap) and not before[0].is_constant:
                message = "This may be a product or the start of another comparison."
                raise gap.error(f"{message} Type * or a comma here.")
        if {-1, 1} <= {DIRECTION[relation] for relation in relations}:
            raise sides[1][0].error(f"The signs of a chain point one way, as in 0 <= x <= 1. {_LIST_ADVICE}")
        return self._bounded(sides, relations, sides[0][0]) if relations else sides[0][0]

    def _members(self, members: list[Part], token: Token, regions: list[list[_Numbers]]) -> Part:
        self._check_lists([members])
        is_product = any(len(region) > 1 for region in regions)
        if is_product and (wrong := [len(region) for region in regions if len(region) != len(members)]):
            message = f"This set is for {wrong[0]} variables, not {len(members)}."
            raise token.error(f"{message} Give it one for each, as in (x, y) in [0, 1] × [0, 2].")
        if not is_product and token.value == "not in" and len(members) > 1:
            raise token.error("'not in' takes one value, not a list. Put each on a line of its own.")
        if not is_product and len(regions) == 1 and not regions[0][0].is_finite:
            return self._within(members, regions[0][0])
        # The rest are written out case by case, which would multiply whatever is nested in them.
        items = [item for region in regions for numbers in region for item in numbers.values]
        misfits = [member for member in members if not isinstance(member.node, Variable)]
        for misfit in misfits + [item for item in items if not item.is_constant]:
            message = "A finite set, a union or a product takes plain variables and holds plain numbers."
            raise misfit.error(f"{message} Write the cases out, as in x + y = 0 or x + y = z.")
        self.cases += len(items) * (1 if is_product else len(members))
        if self.cases > limits.SET_CASES:
            message = f"At most {limits.SET_CASES:,} numbers fit in sets, counted for each variable."
            raise token.error(f"{message} For a range of whole numbers, use bounds and integer mode.")
        if is_product:
            cases = [[self._within([x], own) for x, own in zip(members, r, strict=True)] for r in regions]
            return joined("or", [joined("and", case) for case in cases])
        choices = [[self._within([x], numbers) for (numbers,) in regions] for x in members]
        return joined("and", [joined("or", choice) for choice in choices])

    def _within(self, members: list[Part], numbers: _Numbers) -> Part:
        first, items = members[0], numbers.values
        if numbers.is_finite:
            return joined("or", [self._bounded([members, [item]], ["="], first) for item in items])
        sides = [items[:1], members, items[1:]] if items else [members]
        return self._bounded(sides, numbers.relations, first)

    def _check_lists(self, sides: list[list[Part]]) -> None:
        for side in sides:
            if len(side) > limits.VARIABLES:
                raise side[0].error(f"This list is too long. At most {limits.VARIABLES} items fit.")
            for part in side:
                if part.as_value().is_constant and len(side) > 1:
                    message = f"Only variables can be listed, and {part.text} is a number. {_LIST_ADVICE}"
                    raise part.error(message)
        if len(lists := [side for side in sides if len(side) > 1]) > 1:
            message = f"Two lists may be compared item by item, or each with each. {_LIST_ADVICE}"
            raise lists[1][0].error(message)

    def _bounded(self, sides: list[list[Part]], relations: list[str], first: Part) -> Part:
        """The chain without its infinite ends."""
        self._check_lists(sides)
        if relations and (sides[0][0].node, DIRECTION[relations[0]]) in _NO_BOUNDS:
            sides, relations = sides[1:], relations[1:]
        if relations and (sides[-1][0].node, -DIRECTION[relations[-1]]) in _NO_BOUNDS:
            sides, relations = sides[:-1], relations[:-1]
        if not relations:  # x <= x holds, and keeps x in the problem
            return joined("and", [self._bounded([[part], [part]], ["<="], first) for part in sides[0]])
        node = Compare(tuple(tuple(part.node for part in side) for side in sides), tuple(relations))
        return made_of(node, [part for side in sides for part in side], first.first)

    def negation(self, *children: Any) -> list[Part]:
        *nots, operand = children
        first, *rest = between_commas(operand)
        return [applied("not", [first], nots[0]) if len(nots) % 2 else first.as_condition(), *rest]

    def both(self, *children: Any) -> list[Part]:
        groups: list[list[Part]] = [[]]
        for operand in children[::2]:
            first, *rest = between_commas(operand)
            groups[-1].append(first)
            groups += ([part] for part in rest)
        return [joined(children[1].type.lower(), group) for group in groups]

    either = both


def between_commas(result: Part | list[Part]) -> list[Part]:
    return result if isinstance(result, list) else [result]


def _literal(node: Node) -> float:
    """The value of a plain signed number, and NaN for anything else."""
    if isinstance(node, Apply) and node.name == "neg":
        return -_literal(node.args[0])
    return node.value if isinstance(node, Number) else math.nan


def _is_part_of(lone: Node, whole: Node) -> bool:
    return isinstance(lone, Variable) and lone.name in names_in(whole)


def _add_to_last(done: list[_Clause], bare: list[Part]) -> None:
    if done and done[-1].is_open_ended:
        done[-1].sides[-1] += bare
    elif bare:
        bare[0].as_condition()


def _bounds(clause: _Clause) -> _Bounds:
    left, right = clause.sides[0][0], clause.sides[-1][0]
    ends = [(left, right, clause.direction), (right, left, -clause.direction)]
    return {(x.node.name, way) for x, end, way in ends if isinstance(x.node, Variable) and end.is_constant}
