"""From the trees of a text to the objective, constraints, variables and parameters of its problem."""

from explorer.problem.reading.expand.definitions import USUAL, Calls, defined, set_name, settings
from explorer.problem.reading.expand.families import bounded
from explorer.problem.reading.expand.rows import Row, Writer, real
from explorer.problem.reading.grammar.items import numbered
from explorer.problem.reading.grammar.names import in_order
from explorer.problem.reading.grammar.parsed import Parsed
from explorer.problem.reading.source import short
from explorer.problem.reading.tokens import spelled
from explorer.problem.reading.vocabulary import identity
from explorer.problem.text import to_text
from explorer.problem.tree import names_in


class Expansion:
    def __init__(self, parsed: Parsed) -> None:
        self.parsed, self.draft = parsed, parsed.draft
        stated = [*parsed.head.arguments, *(token for said in self.draft.said for token in said.variables)]
        under = (c.tree for each in parsed.statements if each.clause.is_under for c in each.conditions)
        #: The names that the text says are its variables, if it does.
        self.heads = [*parsed.spellings(stated), *(name for tree in under for name in bounded(tree))]
        #: The conditions that give a name a value, and those of them that are thereby no constraints.
        self.settings = settings(parsed, self.heads)
        taken = {} if self.draft.settable is None else self.settings
        self.taken, calls = set(taken.values()), Calls(parsed.functions)
        self.definitions = parsed.definitions | defined(parsed, taken, calls)

        self.tree = calls.written(parsed.objective) if parsed.objective else None
        trees = {each: calls.written(each) for each in parsed.conditions if each not in self.taken}
        calls.refuse_unused()
        in_objective = names_in(self.tree) if self.tree else set()
        writer = Writer(
            parsed.statements, trees, {*parsed.listed, *self.draft.hints, *in_objective}, self.definitions
        )
        self.rows = writer.rows(parsed.listed)
        self.integers, self.free, self.warnings = tuple(writer.integers), writer.free, writer.warnings

        #: The names that the objective or a constraint calculates with.
        self.used = in_objective.union(*(names_in(row.tree) for row in self.rows if row.tree))
        found = in_order({*self.used, *self.free, *self.integers} & {*writer.variables} - {*parsed.listed})
        #: The variables that come first, and those that a head leaves out, which probably lack a value.
        self.listed, self.unvalued = self.parted_by_head(found)
        self.variables = (*self.listed, *(name for name in found if name not in self.listed))
        self.check_names()
        self.rows += self.reminders()

    def parted_by_head(self, found: list[str]) -> tuple[list[str], list[str]]:
        listed = self.parsed.listed
        stated = [name for name in (*listed, *found) if name in self.heads or numbered(name)[0] in self.heads]
        valued = {*stated, *self.draft.hints, *(set_name(each.tree) for each in self.parsed.conditions)}
        unvalued = [name for name in found if name not in valued]
        return (stated, unvalued) if stated and unvalued and self.draft.declared is None else (listed, [])

    def check_names(self) -> None:
        names, title = self.parsed.names, self.parsed.head.title
        names.admit(self.variables)
        for name in (*self.variables, *self.definitions):
            if title and identity(name) == identity(title.value) and name in names.used:
                source, token = names.used[name]
                message = (
                    f"{name} names the objective, so it cannot be a variable too. Write the formula out here"
                )
                raise source.error(
                    token.place, f"{message}, or leave '{short(name)} =' out of the objective."
                )

    @property
    def is_goal_as_typed(self) -> bool:
        objective, arguments = self.parsed.objective, self.parsed.spellings(self.parsed.head.arguments)
        has_head = [name for name in arguments if name not in self.definitions] == self.listed
        return (has_head or self.draft.declared is not None) and (
            not objective or self.tree == objective.tree
        )

    def objective_text(self) -> str | None:
        """As it was typed, unless a call or a head has to be written out."""
        objective, title = self.parsed.objective, self.parsed.head.title
        if not (objective and self.tree):
            return None
        if self.is_goal_as_typed:
            return spelled(objective.source, self.draft.goal or [])
        body = (
            spelled(objective.source, objective.typed) if self.tree == objective.tree else to_text(self.tree)
        )
        name = title.value if title else "goal" if "f" in self.parsed.names.used else "f"
        return f"{name}({', '.join(self.listed)}) = {body}" if self.listed else body

    def reminders(self) -> list[Row]:
        """A row for the variables that only a head or a domain showed, so that a link has them too."""
        typed = [row.formula.typed for row in self.rows if row.is_as_typed and row.formula]
        shown = {identity(token.value) for tokens in (self.draft.goal or [], *typed) for token in tokens} - {
            "e"
        }
        shown |= {identity(name) for row in self.rows if row.tree for name in bounded(row.tree)}
        shown |= {name for name in self.used if USUAL.fullmatch(name) or numbered(name)[0]}
        stated = {*self.heads, *self.integers} - {*self.free, *self.listed}
        lost = [name for name in self.variables if name in stated and identity(name) not in shown]
        self.free.update(lost)
        return [real(lost, len(self.draft.said) - 1)] if lost and not self.draft.hints else []
