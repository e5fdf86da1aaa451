"""Chains of comparisons, and which of their commas list variables and which end a comparison."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from explorer.problem import limits
from explorer.problem.reading.grammar.parts import Part
from explorer.problem.reading.grammar.sets import Membership, NumberSet, Sets
from explorer.problem.reading.source import Token
from explorer.problem.tree import (
    DIRECTION,
    Apply,
    Compare,
    Constant,
    Node,
    Number,
    Variable,
    names_in,
)

#: Stands for ∞ until a comparison drops it. It never leaves the reader.
INFINITY = Constant("∞")
_MINUS_INFINITY = Apply("neg", (INFINITY,))
_LIST_ADVICE = "Put each comparison on a line of its own."


@dataclass
class _Clause:
    """What stands between two commas, and in the end one whole comparison."""

    sides: list[list[Part]]
    relations: list[str] = field(default_factory=list)
    membership: Membership | None = None

    @property
    def is_bare(self) -> bool:
        return not (self.relations or self.membership or self.sides[0][0].is_condition)

    @property
    def direction(self) -> int:
        """1 for a < b, -1 for a > b, and 0 for anything else, longer chains included."""
        return DIRECTION[self.relations[0]] if len(self.relations) == 1 else 0


def is_trivial(node: Node) -> bool:
    """Whether `node` is the x <= x that stands for x in ℝ and x < ∞."""
    if not isinstance(node, Compare) or node.relations != ("<=",):
        return False
    return (
        node.sides[0] == node.sides[1] and len(node.sides[0]) == 1 and isinstance(node.sides[0][0], Variable)
    )


class Conditions(Sets):
    """Each method without an underscore takes the children of the grammar's rule of its name.

    Comparisons between commas are passed up as a list, so that in a or b, c the or takes only b.
    """

    def chain(self, children: list[Any]) -> list[Part]:
        clauses = [_Clause([[children[0]]])]
        rest, relation = iter(children[1:]), children[0].first
        for child in rest:
            clause = clauses[-1]
            if isinstance(child, Token) and child.type == "COMMA":
                clauses.append(_Clause([[next(rest)]]))
            elif clause.membership or (isinstance(child, Membership) and clause.relations):
                at = child.token if isinstance(child, Membership) else child
                raise self.error(at, f"'in' cannot be part of a chain. {_LIST_ADVICE}")
            elif isinstance(child, Membership):
                clause.membership = child
            else:
                if len(clause.relations) > 1 and self.source.text.startswith("=>", relation.place):
                    message = "=> may be ≥ or 'implies'. Type >=, or write 'A implies B' as not (A) or B."
                    raise self.error(relation, message)
                relation = child
                clause.relations.append(child.value)
                clause.sides.append([next(rest)])
        return [self._comparison(clause) for clause in self._gathered(clauses)]

    def _gathered(self, clauses: list[_Clause]) -> list[_Clause]:
        """Gives each bare value to the comparison that it belongs to."""
        bounds = {bound for clause in clauses for bound in _bounds(clause)}
        done: list[_Clause] = []
        bare: list[Part] = []
        for clause in clauses:
            if clause.is_bare:
                bare.append(clause.sides[0][0])
                continue
            previous = done[-1] if done else None
            if previous and self._encloses(previous, bare, clause, bounds):
                previous.sides[-1] += bare + clause.sides[0]
                previous.sides += clause.sides[1:]
                previous.relations += clause.relations
            else:
                takes_them = not (clause.sides[0][0].is_constant or clause.sides[0][0].is_condition)
                if bare and previous and _is_open_ended(previous):
                    if takes_them:
                        message = f"{bare[0].text} may belong to the comparison before it or the one after."
                        raise self.error(bare[0], f"{message} {_LIST_ADVICE}")
                    previous.sides[-1] += bare
                elif bare and not takes_them:
                    self.condition(bare[0])
                else:
                    clause.sides[0][:0] = bare
                done.append(clause)
            bare = []
        if bare and not done:
            message = "A comma only parts arguments or comparisons, as in max(x, y) or x, y >= 0."
            raise self.error(bare[1], f"{message} A decimal takes a point, as in 2.5.")
        if bare:
            if not _is_open_ended(done[-1]):
                self.condition(bare[0])
            done[-1].sides[-1] += bare
        return done

    def _encloses(
        self, left: _Clause, bare: list[Part], right: _Clause, bounds: set[tuple[str, int]]
    ) -> bool:
        """Whether the two are the halves of 0 <= x, y <= 1."""
        direction = left.direction
        if not direction or direction != right.direction or len(left.sides[0]) > 1:
            return False
        (low,), (x,), (y,), (high,) = *left.sides, *right.sides
        if x.is_constant or y.is_constant or x.node == y.node:
            return False
        outer, has_fixed_ends = names_in(low.node) | names_in(high.node), low.is_constant and high.is_constant
        if isinstance(x.node, Variable) and isinstance(y.node, Variable):
            if has_fixed_ends:
                # In 0 <= x, 0 <= y, x <= 1, y <= 2 each variable has both its bounds already.
                stated = ((x.node.name, direction) in bounds) + ((y.node.name, -direction) in bounds)
                if stated == 2:
                    return False
                if not stated and not direction * (_literal(high.node) - _literal(low.node)) <= 0:
                    return True
            elif outer & {x.node.name, y.node.name} or not (
                low.is_constant or names_in(low.node) & names_in(high.node)
            ):
                return False
        elif not has_fixed_ends or _is_part_of(x.node, y.node) or _is_part_of(y.node, x.node):
            return False  # 0 <= x, x + y <= 1
        first, second = (
            f"{low.text} {left.relations[0]} {x.text}",
            f"{y.text} {right.relations[0]} {high.text}",
        )
        both = f"{first} {right.relations[0]} {high.text}; {low.text} {left.relations[0]} {second}"
        raise self.ambiguous(bare[0] if bare else y, f"'{both}'", f"'{first}; {second}'")

    def _comparison(self, clause: _Clause) -> Part:
        sides, relations, membership = clause.sides, clause.relations, clause.membership
        if membership:
            return self._members(sides[0], membership)
        if not relations:
            return sides[0][0]
        self._check_chain(sides, relations)
        return self._bounded(sides, relations, sides[0][0])

    def _members(self, members: list[Part], membership: Membership) -> Part:
        self._check_lists([members])
        self.check_members(members, membership)
        regions = membership.regions
        if membership.is_product:
            cases = [
                [self._within([x], numbers) for x, numbers in zip(members, r, strict=True)] for r in regions
            ]
            whole = self.joined("or", [self.joined("and", case) for case in cases])
        elif len(regions) == 1 and not regions[0][0].is_finite:
            whole = self._within(members, regions[0][0])
        else:
            choices = [[self._within([x], numbers) for (numbers,) in regions] for x in members]
            whole = self.joined("and", [self.joined("or", choice) for choice in choices])
        return self.apply("not", [whole]) if membership.token.value == "not in" else whole

    def _within(self, members: list[Part], numbers: NumberSet) -> Part:
        first, values = members[0], numbers.values
        if numbers.is_finite:
            return self.joined("or", [self._bounded([members, [value]], ["="], first) for value in values])
        return self._bounded(
            [values[:1], members, values[1:]] if values else [members], numbers.relations, first
        )

    def _check_lists(self, sides: list[list[Part]]) -> None:
        for side in sides:
            if len(side) > limits.VARIABLES:
                raise self.error(side[0], f"This list is too long. At most {limits.VARIABLES} items fit.")
            for part in side:
                if self.value(part).is_constant and len(side) > 1:
                    message = f"Only variables can be listed, and {part.text} is a number. {_LIST_ADVICE}"
                    raise self.error(part, message)
        if len(lists := [side for side in sides if len(side) > 1]) > 1:
            message = f"Two lists may be compared item by item, or each with each. {_LIST_ADVICE}"
            raise self.error(lists[1][0], message)

    def _bounded(self, sides: list[list[Part]], relations: list[str], first: Part) -> Part:
        """The chain without its infinite ends."""
        self._check_lists(sides)
        if relations and _is_no_bound(sides[0][0].node, DIRECTION[relations[0]]):
            sides, relations = sides[1:], relations[1:]
        if relations and _is_no_bound(sides[-1][0].node, -DIRECTION[relations[-1]]):
            sides, relations = sides[:-1], relations[:-1]
        if relations:
            return self._compare(sides, relations, first)
        return self.joined("and", [self._compare([[part], [part]], ["<="], first) for part in sides[0]])

    def _check_chain(self, sides: list[list[Part]], relations: list[str]) -> None:
        """Refuses two comparisons that have lost the line end between them, as in x >= 0 y >= 0."""
        for before, middle in pairwise(sides[:-1]):
            if (gap := middle[0].gap) and not before[0].is_constant:
                message = "This may be a product or the start of another comparison. Type * or a comma here."
                raise self.error(gap, message)
        if {-1, 1} <= {DIRECTION[relation] for relation in relations}:
            message = f"The signs of a chain point one way, as in 0 <= x <= 1. {_LIST_ADVICE}"
            raise self.error(sides[1][0], message)

    def _compare(self, sides: list[list[Part]], relations: list[str], first: Part) -> Part:
        node = Compare(tuple(tuple(part.node for part in side) for side in sides), tuple(relations))
        whole = self.holding(node, [part for side in sides for part in side], first.first)
        whole.is_condition = True
        return whole

    def negation(self, children: list[Any]) -> list[Part]:
        *nots, operand = children
        first, *rest = listed(operand)
        return [self.apply("not", [first], nots[0]) if len(nots) % 2 else self.condition(first), *rest]

    def both(self, children: list[Any]) -> list[Part]:
        return self._connected("and", children[::2])

    def either(self, children: list[Any]) -> list[Part]:
        return self._connected("or", children[::2])

    def _connected(self, name: str, operands: list[Part | list[Part]]) -> list[Part]:
        groups: list[list[Part]] = [[]]
        for operand in operands:
            first, *rest = listed(operand)
            groups[-1].append(first)
            groups += ([part] for part in rest)
        return [self.joined(name, group) for group in groups]


def listed(result: Part | list[Part]) -> list[Part]:
    return result if isinstance(result, list) else [result]


def _literal(node: Node) -> float:
    """The value of a plain signed number, and NaN for anything else."""
    if isinstance(node, Apply) and node.name == "neg":
        return -_literal(node.args[0])
    return node.value if isinstance(node, Number) else math.nan


def _is_part_of(lone: Node, whole: Node) -> bool:
    return isinstance(lone, Variable) and lone.name in names_in(whole)


def _is_open_ended(clause: _Clause) -> bool:
    return bool(clause.relations) and not clause.sides[-1][0].is_constant


def _is_no_bound(node: Node, direction: int) -> bool:
    return (direction > 0 and node == _MINUS_INFINITY) or (direction < 0 and node == INFINITY)


def _bounds(clause: _Clause) -> list[tuple[str, int]]:
    """The variable that `clause` bounds by a number, with 1 for an upper bound and -1 for a lower."""
    if not clause.direction:
        return []
    (left,), (right,) = clause.sides
    return [
        (part.node.name, direction)
        for part, other, direction in ((left, right, clause.direction), (right, left, -clause.direction))
        if isinstance(part.node, Variable) and other.is_constant
    ]
