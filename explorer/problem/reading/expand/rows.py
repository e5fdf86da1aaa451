"""Turns clauses into the problem's constraints: each a tree, with its text for display."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from explorer.problem import limits
from explorer.problem.errors import ProblemWarning
from explorer.problem.reading.expand.families import (
    TOO_LONG,
    Families,
    Misfit,
    Ranges,
    bounded,
    filled,
    ranges,
    with_list,
)
from explorer.problem.reading.grammar.conditions import is_trivial
from explorer.problem.reading.grammar.items import EVERY, GAP, numbered
from explorer.problem.reading.grammar.names import Names, in_order
from explorer.problem.reading.grammar.parsed import Statement
from explorer.problem.reading.grammar.trees import PLACES, Formula, Parser
from explorer.problem.reading.result import Constraint
from explorer.problem.reading.scan.scanner import scan
from explorer.problem.reading.source import Source, short
from explorer.problem.reading.tokens import spelled, unpacked
from explorer.problem.reading.words.lexicon import REGIONS
from explorer.problem.text import to_text
from explorer.problem.tree import Apply, Compare, Node, Number, Variable, names_in, substituted

_SIGNS = {"nonnegative": ">=", "nonpositive": "<=", "positive": ">", "negative": "<"}
_ZERO, _ONE = (Number(0.0),), (Number(1.0),)


@dataclass(eq=False)
class Row:
    text: str
    #: None if it only says that variables are real.
    tree: Node | None
    origin: int
    name: str | None = None
    #: The condition that it comes from, and whether it is still as that was typed.
    formula: Formula | None = None
    is_as_typed: bool = False
    is_region: bool = False

    @property
    def constraint(self) -> Constraint:
        return Constraint(self.text, (self.tree,) if self.tree else (), self.name, self.origin)


@cache
def _region(key: str) -> Node:
    source = Source(REGIONS[key], "constraints")
    tokens = scan(source)
    [formula] = Parser(Names({}, False), [(source, tokens)]).conditions(source, tokens)
    return substituted(formula.tree, dict(zip("xyz", map(Variable, PLACES), strict=True)))


def _says_nothing(tree: Node) -> bool:
    return all(map(is_trivial, tree.args if isinstance(tree, Apply) and tree.name == "and" else [tree]))


def _binaries(tree: Node) -> list[str]:
    """The x and y of x, y in {0, 1}."""
    parts = tree.args if isinstance(tree, Apply) and tree.name == "and" else (tree,)
    names = bounded(tree)
    choices = [
        Apply("or", tuple(Compare(((Variable(name),), value), ("=",)) for value in (_ZERO, _ONE)))
        for name in names
    ]
    return names if list(parts) == choices else []


class Writer:
    """`trees` has each condition's tree with its calls written out, unless it sets a parameter."""

    def __init__(
        self,
        statements: list[Statement],
        trees: dict[Formula, Node],
        fixed: set[str],
        parameters: Collection[str],
    ) -> None:
        self.statements, self.trees = statements, trees
        self.by_clause = {statement.clause: statement for statement in statements}
        self.integers: dict[str, None] = {}
        self.free: set[str] = set()
        self.warnings: list[ProblemWarning] = []
        self.length = 0
        self.calculated = fixed.union(*map(names_in, trees.values()))
        for statement in statements:
            self.fill_gaps(statement)
        self.calculated = fixed.union(*map(names_in, trees.values()))
        names = self.calculated.union(*(statement.subjects for statement in statements))
        names -= {*parameters, *PLACES}
        formulas = [names_in(tree) for tree in trees.values() if not bounded(tree, parameters)]
        letters = {t.value for each in statements for item in each.clause.ranges for t in item.parts}
        self.families = Families(names, fixed, formulas, letters)
        self.parameters, self.variables = parameters, self.families.variables

    def fill_gaps(self, statement: Statement) -> None:
        try:
            statement.subjects = filled(statement.subjects, self.calculated)
            for condition in statement.conditions:
                if condition in self.trees and GAP in names_in(tree := self.trees[condition]):
                    listed = bounded(tree) or [GAP]
                    full = filled(listed, self.calculated)
                    if isinstance(tree, Compare):
                        self.trees[condition] = with_list(tree, listed, full)
                    elif isinstance(tree, Apply):  # x1, …, x4 in {0, 1} has a choice for each
                        choices = (substituted(tree.args[0], {listed[0]: Variable(name)}) for name in full)
                        self.trees[condition] = Apply("and", tuple(choices))
        except Misfit as misfit:
            raise statement.clause.source.error(statement.clause.item.place, str(misfit)) from None

    def rows(self, order: Sequence[str]) -> list[Row]:
        """`order` is that in which variables fill the places of a region."""
        self.order = [*order, *(name for name in self.variables if name not in order)]
        rows: list[Row] = []
        for statement in self.statements:
            clause = statement.clause
            try:
                for row in self.written(statement, ranges(clause.source, clause.ranges)):
                    self.length += 0 if row.is_as_typed else len(row.text)
                    if self.length > limits.PROBLEM_LENGTH:
                        raise Misfit(TOO_LONG)
                    rows.append(row)
            except Misfit as misfit:
                raise clause.source.error(clause.item.place, str(misfit)) from None
        # "x² + y² = 1 (the unit circle)" says it twice.
        stated = {row.tree for row in rows if row.is_as_typed}
        return [row for row in rows if not (row.is_region and row.tree in stated)]

    def written(self, statement: Statement, allowed: Ranges) -> Iterator[Row]:
        clause, origin = statement.clause, statement.origin
        if clause.item.type == "REGION":
            tree = self.placed(_region(clause.item.value), self.families.named(statement.subjects, allowed))
            yield Row(to_text(tree), tree, origin, is_region=True)
        elif not clause.formula:
            names = self.families.named(self.subjects(statement), allowed)
            yield from self.domain(names, set(clause.item.value.split()), origin)
        for formula in (each for each in statement.conditions if each in self.trees):
            tree = self.placed(self.trees[formula], []) if clause.is_interval else self.trees[formula]
            is_list = isinstance(tree, Apply) and names_in(tree) & self.families.general and _binaries(tree)
            for each in [tree] if is_list and clause.source.is_whole else self.families.rows(tree, allowed):
                is_as_typed = each == formula.tree
                if clause.source.is_whole and (binaries := _binaries(each)):
                    yield from self.domain(self.families.named(binaries, allowed), {"binary"}, origin)
                    continue
                text = spelled(formula.source, formula.typed) if is_as_typed else to_text(each)
                if clause.is_interval:
                    interval = spelled(clause.source, clause.formula)
                    text = f"{', '.join(bounded(each, self.parameters))} in {interval}"
                kept = None if _says_nothing(each) else each
                self.free.update(() if kept else names_in(each))
                yield Row(text, kept, origin, formula.name, formula, is_as_typed)

    def placed(self, tree: Node, subjects: list[str]) -> Node:
        """A region or an interval, said of `subjects` or else of the problem's variables."""
        count, names = len(names_in(tree).intersection(PLACES)), subjects or self.order
        stem = numbered(names[0])[0] if names else ""
        usual = [f"{stem}{n + 1}" for n in range(count)] if stem else list("xyz"[:count])
        if not subjects and set(names) < set(usual):  # "maximise x on the unit circle" has a y too
            names = usual
            self.variables += [name for name in usual if name not in self.variables]
        if len(names) != count == 1:
            raise Misfit("Say which variable lies in this interval, as in x in [0, 1].")
        if len(names) != count:
            listing = short(", ".join(names))
            raise Misfit(f"This region is for {count} variables, not {listing}. Give its formula.")
        return substituted(tree, dict(zip(PLACES, map(Variable, names), strict=False)))

    def subjects(self, statement: Statement) -> list[str]:
        """Those that a domain names, or else those of the bounds beside it."""
        clause = statement.clause
        for name in statement.subjects:
            is_known = name in {*self.calculated, *self.families.general} or numbered(name)[0]
            if not is_known and len(name) > 1 and (clause.source.is_whole or clause.item.parts):
                listing = (
                    short(", ".join(in_order(self.calculated.intersection(self.variables))), 80) or "none"
                )
                raise Misfit(f"'{short(name)}' is not among the variables ({listing}), so it has no domain.")
        if statement.subjects:
            return statement.subjects
        beside = (self.by_clause[each].conditions for each in clause.bounds if each in self.by_clause)
        trees = [self.trees[each] for conditions in beside for each in conditions if each in self.trees]
        groups: list[list[str]] = []
        for tree in trees[:1] if clause.reach == "first" else reversed(trees[-limits.VARIABLES :]):
            alone = list(names_in(tree).difference(self.parameters))
            if not (names := alone if len(alone) == 1 else bounded(tree, self.parameters)):
                break
            groups.insert(0, names)
        if not groups and clause.reach == "last":
            raise Misfit("A domain is said of variables, as in x, y integer. Give it a line of its own.")
        every = list(dict.fromkeys(name for group in groups for name in group)) or [EVERY]
        # In "x >= 0, y >= 0 and integer", books mean y alone or both.
        if groups and set(every) != set(groups[-1]):
            last, both = ", ".join(groups[-1]), ", ".join(every)
            taken, other = (last, both) if clause.reach == "last" else (both, last)
            word = short(clause.source.text[clause.item.place : unpacked([clause.item])[-1].end].strip())
            message = f"'{word}' was taken to hold for {taken}. If it is for {other}, type '{other} {word}'."
            self.warnings.append(ProblemWarning(message))
        return groups[-1] if clause.reach == "last" else every

    def domain(self, names: list[str], properties: set[str], origin: int) -> Iterator[Row]:
        if "natural" in properties:
            properties |= {"integer", "nonnegative"}
        if not names:
            raise Misfit("The problem has no variable. Use one, such as x.")
        listed = tuple(map(Variable, names))
        trees = [Compare((listed, _ZERO), (sign,)) for word, sign in _SIGNS.items() if word in properties]
        trees += [Compare((_ZERO, listed, _ONE), ("<=", "<="))] if "binary" in properties else []
        yield from (Row(to_text(tree), tree, origin) for tree in trees)
        if properties & {"integer", "binary"}:
            self.integers |= dict.fromkeys(name for name in names if name not in self.parameters)
        elif not trees:
            self.free.update(names)
            yield real(names, origin)


def real(names: Sequence[str], origin: int) -> Row:
    return Row(f"{', '.join(names)} in R", None, origin)
