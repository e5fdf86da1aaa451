"""From the trees of a text to the objective, constraints, variables and parameters of its problem."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property

from explorer.problem import limits
from explorer.problem.errors import Fix, ProblemWarning
from explorer.problem.logic import conjuncts
from explorer.problem.reading.expand import families
from explorer.problem.reading.expand.definitions import USUAL, Calls, defined, set_name, settings
from explorer.problem.reading.expand.families import Families, bounded
from explorer.problem.reading.grammar.builder import Formula
from explorer.problem.reading.grammar.clauses import Clause
from explorer.problem.reading.grammar.items import EVERY, numbered
from explorer.problem.reading.grammar.names import Names, in_order, listing
from explorer.problem.reading.grammar.parsed import NO_SUBJECT, PLACES, Parsed, Parser
from explorer.problem.reading.result import Constraint
from explorer.problem.reading.scan.scanner import scan
from explorer.problem.reading.source import Source, short
from explorer.problem.reading.tokens import spelled
from explorer.problem.reading.vocabulary import identity
from explorer.problem.reading.words.lexicon import REGIONS
from explorer.problem.text import to_text
from explorer.problem.tree import Apply, Compare, Node, Number, Variable, names_in, substituted

_SIGNS = {"nonnegative": ">=", "nonpositive": "<=", "positive": ">", "negative": "<"}
_ZERO, _ONE = (Number(0.0),), (Number(1.0),)


@dataclass(eq=False)
class Row:
    """A constraint, with its text for display."""

    text: str
    #: None if it only says that variables are real.
    tree: Node | None
    origin: int
    #: The condition that it comes from, and whether it is still as that was typed.
    formula: Formula | None = None
    is_as_typed: bool = False

    @property
    def constraint(self) -> Constraint:
        name = self.formula.name if self.formula else None
        return Constraint(self.text, (self.tree,) if self.tree else (), name, self.origin)


class Expansion:
    def __init__(self, parsed: Parsed) -> None:
        self.parsed = parsed
        stated = [*parsed.arguments, *(token for said in parsed.said for token in said.variables)]
        under = (each.tree for clause in parsed.clauses if clause.is_under for each in clause.conditions)
        #: The names that the text says are its variables, if it does.
        self.heads = [*parsed.spellings(stated), *(name for tree in under for name in bounded(tree))]
        #: The conditions that give a name a value, and those of them that are thereby no constraints.
        self.settings = settings(parsed, self.heads)
        taken = {} if parsed.settable is None else self.settings
        self.taken, calls = set(taken.values()), Calls(parsed)
        self.definitions = parsed.definitions | defined(parsed, taken, calls)

        #: The objective's tree and each constraint's, with their calls written out.
        self.tree = calls.written(parsed.objective) if parsed.objective else None
        self.trees = {each: calls.written(each) for each in parsed.conditions if each not in self.taken}
        calls.refuse_unused()
        in_objective = names_in(self.tree) if self.tree else set()
        self.families = self.found_families({*parsed.listed, *parsed.hints, *in_objective})
        self.integers: dict[str, None] = {}
        self.free: set[str] = set()
        self.warnings: list[ProblemWarning] = []
        self.rows = self.all_rows()

        #: The names that the objective or a constraint calculates with.
        self.used = in_objective.union(*(names_in(row.tree) for row in self.rows if row.tree))
        names = {*self.used, *self.free, *self.integers} & {*self.families.variables}
        found = in_order(names - {*parsed.listed})
        #: The variables that come first, and those that a head leaves out, which probably lack a value.
        self.listed, self.unvalued = self.parted_by_head(found)
        self.variables = (*self.listed, *(name for name in found if name not in self.listed))
        self.check_names()
        self.rows += self.reminders()
        self.text = self.objective_text()

    @cached_property
    def unchanged(self) -> Fix:
        return Fix("", self.text, tuple(row.constraint.named for row in self.rows))

    def found_families(self, fixed: set[str]) -> Families:
        """Fills the gap of each list such as x1, …, x4 first. `fixed` are variables for certain."""
        clauses = self.parsed.clauses
        known = fixed.union(*map(names_in, self.trees.values()))
        for clause in clauses:
            clause.names = families.filled(clause.names, known, clause)
            for each in self.own(clause):
                self.trees[each] = families.with_list_filled(self.trees[each], known, clause)
        self.calculated = fixed.union(*map(names_in, self.trees.values()))
        names = self.calculated.union(*(clause.names for clause in clauses)) - {*self.definitions, *PLACES}
        sums = [names_in(tree) for tree in self.trees.values() if not bounded(tree, self.definitions)]
        letters = {token.value for clause in clauses for item in clause.ranges for token in item.parts}
        return Families(names, fixed, sums, letters)

    def own(self, clause: Clause) -> list[Formula]:
        """Its conditions that set no parameter."""
        return [each for each in clause.conditions if each in self.trees]

    def all_rows(self) -> list[Row]:
        #: The order in which variables fill the places of a region.
        self.order = list(dict.fromkeys([*self.parsed.listed, *self.families.variables]))
        rows, length = list[tuple[Clause, Row]](), 0
        for clause in self.parsed.clauses:
            for row in self.written(clause):
                length += 0 if row.is_as_typed else len(row.text)
                if length > limits.PROBLEM_LENGTH:
                    raise clause.item.error(families.TOO_LONG)
                rows.append((clause, row))
        # "x² + y² = 1 (the unit circle)" says it twice.
        stated = {row.tree for _, row in rows if row.is_as_typed}
        return [row for clause, row in rows if not (clause.item.type == "REGION" and row.tree in stated)]

    def written(self, clause: Clause) -> Iterator[Row]:
        item, origin = clause.item, clause.origin
        if item.type == "REGION":
            tree = self.placed(_region(item.value), clause)
            yield Row(to_text(tree), tree, origin)
        elif not clause.formula:
            if not (names := self.families.named(self.subjects(clause), clause)):
                raise item.error("The problem has no variable. Use one, such as x.")
            yield from self.domain(names, item.value, origin)
        for formula in self.own(clause):
            tree = self.placed(self.trees[formula], clause) if clause.is_interval else self.trees[formula]
            is_list = item.source.is_whole and names_in(tree) & self.families.general and _binaries(tree)
            for each in [tree] if is_list else self.families.rows(tree, clause):
                if item.source.is_whole and (binaries := self.families.named(_binaries(each), clause)):
                    yield from self.domain(binaries, "binary", origin)
                    continue
                text = spelled(formula.typed) if each == formula.tree else to_text(each)
                if clause.is_interval:
                    text = f"{', '.join(bounded(each, self.definitions))} in {spelled(clause.formula)}"
                kept = None if all(map(_is_trivial, conjuncts(each))) else each
                self.free.update(() if kept else names_in(each))
                yield Row(text, kept, origin, formula, each == formula.tree)

    def placed(self, tree: Node, clause: Clause) -> Node:
        """A region or an interval, said of the clause's subjects or else of the problem's variables."""
        subjects = self.families.named(clause.names, clause)
        count, names = len(names_in(tree).intersection(PLACES)), subjects or self.order
        stem = numbered(names[0])[0] if names else ""
        usual = [f"{stem}{n + 1}" for n in range(count)] if stem else list("xyz"[:count])
        if not subjects and set(names) < set(usual):  # "maximise x on the unit circle" has a y too
            names = usual
            self.families.variables += [name for name in usual if name not in self.families.variables]
        if len(names) != count == 1:
            raise clause.item.error("Say which variable lies in this interval, as in x in [0, 1].")
        if len(names) != count:
            given = short(", ".join(names))
            raise clause.item.error(f"This region is for {count} variables, not {given}. Give its formula.")
        return substituted(tree, dict(zip(PLACES, map(Variable, names), strict=False)))

    def subjects(self, clause: Clause) -> list[str]:
        """Those that a domain names, or else those of the bounds beside it."""
        item = clause.item
        for name in clause.names:
            is_known = name in self.calculated or name in self.families.general or numbered(name)[0]
            if not is_known and len(name) > 1 and (item.source.is_whole or item.parts):
                known = listing(in_order(self.calculated.intersection(self.families.variables)))
                raise item.error(
                    f"'{short(name)}' is not among the variables ({known}), so it has no domain."
                )
        if clause.names:
            return clause.names
        trees = [self.trees[each] for beside in clause.bounds for each in self.own(beside)]
        groups: list[list[str]] = []
        for tree in trees[:1] if clause.reach == "first" else reversed(trees[-limits.VARIABLES :]):
            alone = list(names_in(tree).difference(self.definitions))
            if not (names := alone if len(alone) == 1 else bounded(tree, self.definitions)):
                break
            groups.insert(0, names)
        if not groups and clause.reach == "last":
            raise item.error(NO_SUBJECT)
        every = list(dict.fromkeys(name for group in groups for name in group)) or [EVERY]
        # In "x >= 0, y >= 0 and integer", books mean y alone or both.
        if groups and set(every) != set(groups[-1]):
            last, both = ", ".join(groups[-1]), ", ".join(every)
            word = short(item.typed.strip())
            taken, other = (last, both) if clause.reach == "last" else (both, last)
            message = f"'{word}' was taken to hold for {taken}. If it is for {other}, type '{other} {word}'."
            self.warnings.append(ProblemWarning(message))
        return groups[-1] if clause.reach == "last" else every

    def domain(self, names: list[str], said: str, origin: int) -> Iterator[Row]:
        properties = said.replace("natural", "integer nonnegative").split()
        side = tuple(map(Variable, names))
        trees = [Compare((side, _ZERO), (sign,)) for word, sign in _SIGNS.items() if word in properties]
        trees += [Compare((_ZERO, side, _ONE), ("<=", "<="))] if "binary" in properties else []
        yield from (Row(to_text(tree), tree, origin) for tree in trees)
        if "integer" in properties or "binary" in properties:
            self.integers |= dict.fromkeys(name for name in names if name not in self.definitions)
        elif not trees:
            self.free.update(names)
            yield Row(f"{', '.join(names)} in R", None, origin)

    def parted_by_head(self, found: list[str]) -> tuple[list[str], list[str]]:
        parsed, heads = self.parsed, self.heads
        stated = [name for name in (*parsed.listed, *found) if name in heads or numbered(name)[0] in heads]
        valued = {*stated, *parsed.hints, *(set_name(each.tree) for each in parsed.conditions)}
        unvalued = [name for name in found if name not in valued]
        return (stated, unvalued) if stated and unvalued and parsed.declared is None else (parsed.listed, [])

    def check_names(self) -> None:
        names = self.parsed.names
        names.admit(self.variables)
        for name in (*self.variables, *self.definitions):
            if identity(name) == identity(self.parsed.title) and name in names.used:
                message = f"{name} names the objective, so it cannot be a variable too."
                advice = f"Write the formula out here, or leave '{short(name)} =' out of the objective."
                raise names.used[name].error(f"{message} {advice}")

    @property
    def is_goal_as_typed(self) -> bool:
        parsed = self.parsed
        head = [name for name in parsed.spellings(parsed.arguments) if name not in self.definitions]
        is_same = not parsed.objective or self.tree == parsed.objective.tree
        return is_same and (head == self.listed or parsed.declared is not None)

    def objective_text(self) -> str | None:
        """As it was typed, unless a call or a head has to be written out."""
        objective = self.parsed.objective
        if not (objective and self.tree):
            return None
        if self.is_goal_as_typed:
            return spelled(self.parsed.goal or [])
        body = spelled(objective.typed) if self.tree == objective.tree else to_text(self.tree)
        name = self.parsed.title or ("goal" if "f" in self.parsed.names.used else "f")
        return f"{name}({', '.join(self.listed)}) = {body}" if self.listed else body

    def reminders(self) -> Iterable[Row]:
        """A row for the variables that only a head or a domain showed, so that a link has them too."""
        typed = [self.parsed.goal or [], *(r.formula.typed for r in self.rows if r.is_as_typed and r.formula)]
        shown = {identity(token.value) for tokens in typed for token in tokens} - {"e"}
        shown |= {identity(name) for row in self.rows if row.tree for name in bounded(row.tree)}
        shown |= {name for name in self.used if USUAL.fullmatch(name) or numbered(name)[0]}
        stated = {*self.heads, *self.integers} - {*self.free, *self.listed}
        lost = [name for name in self.variables if name in stated and identity(name) not in shown]
        self.free.update(lost)
        return self.domain(lost, "real", len(self.parsed.said) - 1) if lost and not self.parsed.hints else []


@cache
def _region(key: str) -> Node:
    tokens = scan(Source(REGIONS[key], "constraints"))
    [formula] = Parser(Names({}, False), [tokens]).conditions(tokens)
    return substituted(formula.tree, dict(zip("xyz", map(Variable, PLACES), strict=True)))


def _is_trivial(tree: Node) -> bool:
    """Whether it is the x <= x that stands for x in ℝ and x < ∞."""
    match tree:
        case Compare(((Variable(name),), (Variable(other),)), ("<=",)):
            return name == other
    return False


def _binaries(tree: Node) -> list[str]:
    """The x and y of x, y in {0, 1}."""
    names = bounded(tree)
    choices = (tuple(Compare(((Variable(x),), value), ("=",)) for value in (_ZERO, _ONE)) for x in names)
    return names if conjuncts(tree) == tuple(Apply("or", choice) for choice in choices) else []
