"""Writes out what is said of many variables at once: x_i, a vector x, x1, …, x4 and "all variables"."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

from explorer.problem import limits
from explorer.problem.reading.grammar.clauses import Clause
from explorer.problem.reading.grammar.items import ANY_INDEX, EVERY, GAP, Ranges, indexed, numbered
from explorer.problem.reading.grammar.names import in_order
from explorer.problem.reading.source import short
from explorer.problem.tree import Apply, Compare, Node, Variable, names_in, substituted

TOO_LONG = f"Written out, this is too long. At most {limits.PROBLEM_LENGTH:,} characters fit."
_ADVICE = "Write each constraint out."


def bounded(tree: Node, constants: Collection[str] = ()) -> list[str]:
    """The variables that a condition compares, each by itself, with constants. Others have none."""
    if isinstance(tree, Apply):
        parts = [bounded(part, constants) for part in tree.args] if tree.name in ("and", "or") else [[]]
        names = list(dict.fromkeys(name for part in parts for name in part))
        return names if all(parts) and (tree.name == "and" or len(names) == 1) else []
    assert isinstance(tree, Compare)
    named = [side for side in tree.sides if any(names_in(item).difference(constants) for item in side)]
    names = [item.name for side in named for item in side if isinstance(item, Variable)]
    return names if len(named) == 1 and len(names) == len(named[0]) else []


def filled(names: Sequence[str], known: Collection[str], clause: Clause) -> list[str]:
    """x1, …, x4 and x1, …, x_n in full. `known` are the other names of the problem."""
    if GAP not in names:
        return list(names)
    gap = names.index(GAP)
    stem, start = numbered(names[gap - 1] if gap else "")
    indices = sorted(int(n) for each, n in map(numbered, known) if each == stem and n.isdecimal())
    last = "".join(names[gap + 1 : gap + 2])
    end = numbered(last)[1] if numbered(last)[0] == stem else ""
    end = str(indices[-1]) if indices and last in (f"{stem}n", f"{stem}_n") else end
    if not (start.isdecimal() and end.isdecimal() and 0 < int(end) - int(start) <= limits.VARIABLES):
        raise clause.item.error("This list is not read. Write it as in x1, …, x4, or in full.")
    between = [n for n in indices if int(start) < n < int(end)] or range(int(start) + 1, int(end))
    return [*names[:gap], *(f"{stem}{n}" for n in (*between, end)), *filled(names[gap + 2 :], known, clause)]


def with_list_filled(tree: Node, known: Collection[str], clause: Clause) -> Node:
    if GAP not in names_in(tree):
        return tree
    names = bounded(tree) or [GAP]
    full = filled(names, known, clause)
    if isinstance(tree, Apply):  # x1, …, x4 in {0, 1} has a choice for each
        return Apply("and", tuple(substituted(tree.args[0], {names[0]: Variable(name)}) for name in full))
    return _with_list(tree, names, full)


def _with_list(tree: Node, old: list[str], new: list[str]) -> Compare:
    """`tree` with the side that lists `old` listing `new`."""
    assert isinstance(tree, Compare)
    before, after = tuple(map(Variable, old)), tuple(map(Variable, new))
    return Compare(tuple(after if side == before else side for side in tree.sides), tree.relations)


class Families:
    """Tells the problem's variables from the names that stand for several of them."""

    def __init__(self, names: set[str], fixed: set[str], formulas: list[set[str]], letters: set[str]) -> None:
        """`fixed` are variables for certain. `formulas` has the names of each condition that is no bound."""
        self.by_stem: dict[str, dict[str, str]] = defaultdict(dict)
        for name in in_order(names):
            stem, index = numbered(name)
            if stem and not (name not in fixed and self.listed(name, names)):
                self.by_stem[stem][index] = name
        calculated = set().union(*formulas)
        # Each x_i that has an x1 in its own formula, and so is only one more variable.
        beside: set[str] = set()
        for each in formulas:
            stems = {numbered(name)[0] for name in each}
            beside |= {name for name in each if indexed(name)[0] in stems}

        def is_family(name: str) -> bool:
            stem, own = indexed(name)
            if stem in self.by_stem and set(own) <= {*"ijk", *letters}:
                return name not in beside
            members = self.by_stem.get(name, {})
            is_vector = len(members) > 1 and not members.keys().isdisjoint(("1", "11", "1_1"))
            return (is_vector or bool(self.listed(name, names))) and name not in calculated

        self.general = {name for name in names - fixed if is_family(name)} | {EVERY}
        self.variables = in_order(names - self.general)

    @staticmethod
    def listed(name: str, names: Collection[str]) -> list[str]:
        """The x1 and x2 that x_{1,2} stands for, if the problem has them."""
        found = re.fullmatch(r"([^\W\d_]+)(\d+(?:_\d+)+)", name)
        members = [found[1] + index for index in found[2].split("_")] if found else []
        return members if all(member in names for member in members) else []

    def members(self, name: str, clause: Clause) -> dict[str, str]:
        """The variables that `name` stands for, by their index."""
        if name not in self.general:
            return {name: name}
        stem, letters = indexed(name)
        if name in self.by_stem:
            return self.by_stem[name]
        if not stem:
            return {each: each for each in self.listed(name, self.variables) or self.variables}
        found = {n: each for n, each in self.by_stem[stem].items() if _is_allowed(n, letters, clause.allowed)}
        if not found:
            raise clause.item.error(f"No variable is among these {short(name)}.")
        return found

    def named(self, names: Iterable[str], clause: Clause) -> list[str]:
        return list(dict.fromkeys(each for name in names for each in self.members(name, clause).values()))

    def rows(self, tree: Node, clause: Clause) -> Iterator[Node]:
        """`tree` with a family as a list where it is a side by itself, and else once for each index."""
        names, allowed = names_in(tree), clause.allowed
        for name in sorted(names):
            is_unranged = set(indexed(name)[1]) & allowed.keys() and name not in self.general
            if name in allowed or is_unranged:
                raise clause.item.error(f"{short(name)} ranges over no numbered variables. {_ADVICE}")
        found = {name: self.members(name, clause) for name in sorted(names & self.general)}
        if not found:
            yield tree
        elif isinstance(tree, Compare) and (listed := bounded(tree)):
            yield _with_list(tree, listed, self.named(listed, clause))
        elif len({(indexed(name)[1], *members) for name, members in found.items()}) > 1:
            raise clause.item.error(f"{short(min(found))} stands for several variables here. {_ADVICE}")
        else:
            for index in next(iter(found.values())):
                yield substituted(tree, {name: Variable(members[index]) for name, members in found.items()})


def _is_allowed(index: str, letters: str, allowed: Ranges) -> bool:
    parts = re.split("[_,]", index)
    if len(parts) != len(letters):
        parts = list(index)
    if len(parts) != len(letters):
        return all(allowed.get(letter, ANY_INDEX) is ANY_INDEX for letter in letters)
    pairs = zip(letters, parts, strict=True)
    return all(int(part) in allowed.get(letter, ANY_INDEX) for letter, part in pairs if part.isdecimal())
