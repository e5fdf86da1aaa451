"""What a text defines: a function, as in g(x, y) = x + 2y, or a parameter, as in p = 2."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from explorer.problem import limits
from explorer.problem.reading.expand.families import TOO_LONG, bounded
from explorer.problem.reading.grammar.trees import Formula
from explorer.problem.reading.vocabulary import DEFINED
from explorer.problem.tree import Apply, Compare, Node, Variable, names_in, substituted, walk

#: Names that are variables by habit.
USUAL = re.compile(r"[xyzXYZ](?:\d+|_\w+)?")


class Function(NamedTuple):
    arguments: list[str]
    body: Formula


class Calls:
    """Writes out each call of a function that the statement defines."""

    def __init__(self, functions: Mapping[str, Function]) -> None:
        self.functions, self.size = functions, 0
        self.called: set[str] = set()

    def written(self, formula: Formula) -> Node:
        return self.tree(formula.tree, formula) if self.functions else formula.tree

    def tree(self, node: Node, formula: Formula) -> Node:
        if isinstance(node, Compare):
            sides = [tuple([self.tree(item, formula) for item in side]) for side in node.sides]
            return Compare(tuple(sides), node.relations)
        if not isinstance(node, Apply):
            return node
        if not node.name.endswith(DEFINED):
            return Apply(node.name, tuple([self.tree(each, formula) for each in node.args]))
        name, place = node.name.removesuffix(DEFINED), formula.typed[0].place
        arguments, body = self.functions[name]
        parts = [part for each in (body.tree, *node.args) for part in walk(each)]
        self.size += len(parts)
        self.called.add(name)
        if self.size > limits.PROBLEM_LENGTH:
            raise formula.source.error(place, TOO_LONG)
        is_nested = any(isinstance(part, Apply) and part.name.endswith(DEFINED) for part in parts)
        if len(arguments) != len(node.args) or is_nested or any(isinstance(a, Apply) for a in node.args):
            message = (
                f"{name} is read only as {name}({', '.join(arguments)}), of plain variables. Write it out."
            )
            raise formula.source.error(place, message)
        return substituted(body.tree, dict(zip(arguments, node.args, strict=True)))


def settings(
    conditions: Sequence[Formula], variables: Collection[str], known: Collection[str]
) -> dict[str, Formula]:
    """The conditions that give a name a value: a number, or a formula in such names and those `known`.

    `variables` are the names that the text treats as such.
    """
    waiting: dict[str, list[tuple[Formula, set[str]]]] = defaultdict(list)
    ready = []
    for condition in conditions:
        if (name := set_name(condition.tree)) and name not in variables:
            missing = names_in(value_in(condition.tree)).difference(known)
            ready += [] if missing else [condition]
            for other in missing:
                waiting[other].append((condition, missing))
    found: dict[str, Formula] = {}
    for condition in ready:  # it grows as names get their values
        if (name := set_name(condition.tree)) not in found and name not in known:
            found[name] = condition
            for dependent, missing in waiting.pop(name, ()):
                missing.discard(name)
                ready += [] if missing else [dependent]
    return dict(sorted(found.items(), key=lambda each: conditions.index(each[1])))


def set_name(tree: Node) -> str:
    match tree:
        case Compare(((Variable(name),), (_,)), ("=",)):
            return name
    return ""


def value_in(setting: Node) -> Node:
    assert isinstance(setting, Compare)
    return setting.sides[1][0]


def with_own_bounds(conditions: Sequence[Formula]) -> set[str]:
    """The names that a condition compares with numbers, other than by setting them."""
    return {
        name for condition in conditions if not set_name(condition.tree) for name in bounded(condition.tree)
    }
