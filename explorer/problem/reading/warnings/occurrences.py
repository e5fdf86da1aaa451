"""Where each name of a problem stands, and the text that a correction would leave."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from explorer.problem.errors import Fix
from explorer.problem.reading.expand.families import bounded
from explorer.problem.reading.expand.problem import Expansion
from explorer.problem.reading.expand.rows import Row
from explorer.problem.reading.grammar.names import natural_order
from explorer.problem.reading.grammar.trees import Formula
from explorer.problem.reading.source import Token
from explorer.problem.reading.tokens import Tokens, at, spelled

#: The types of token that end a side of a comparison.
ENDS = ("BREAK", "COMMA", "AND", "OR", "RELATION")


@dataclass(frozen=True)
class Occurrence:
    formula: Formula
    index: int
    #: The number of brackets that are open around it.
    depth: int

    def near(self, offset: int = 0) -> Token:
        """The token `offset` places on. Beyond the formula there is a BREAK."""
        return at(self.formula.tokens, self.index + offset)

    @property
    def field(self) -> str:
        return self.formula.source.field

    @property
    def typed(self) -> str:
        return self.formula.source.text[self.near().place : self.near().end]

    def replaced(self, new: str, start: int = 0, end: int = 0) -> "Edit":
        """`new` for the tokens from `start` places on to `end` places on."""
        return self.formula, self.index + start, self.index + end + 1, new


#: In which formula, from which token up to which, and what to put there.
Edit = tuple[Formula, int, int, str]


class Occurrences:
    def __init__(self, problem: Expansion, unchanged: Fix) -> None:
        self.problem, self.unchanged = problem, unchanged
        self.names: dict[str, list[Occurrence]] = defaultdict(list)
        #: Those of the constant e, and of numbers.
        self.e: list[Occurrence] = []
        self.numbers: list[Occurrence] = []
        #: The variables of each formula.
        self.lines: dict[Formula, set[str]] = defaultdict(set)
        self.functions: set[str] = set()
        every = sorted(problem.variables, key=natural_order)
        bounds = [(row, bounded(row.tree)) for row in problem.rows if row.tree]
        #: The rows that list all the variables. "all variables >= 0" is written out so, with any slips.
        self.lists = [
            row
            for row, names in bounds
            if names == every and every[1:] and row.text.count(",") == len(every) - 1
        ]
        #: The names that a domain was said of.
        self.described = {
            name for row, names in bounds if not row.formula and names != every for name in names
        }
        passed = {row.formula for row in self.lists}
        formulas = [
            problem.parsed.objective,
            *problem.parsed.conditions,
            *(each.body for each in problem.parsed.functions.values()),
        ]
        for formula in formulas:
            if formula and formula not in passed:
                self.note(formula)

    def note(self, formula: Formula) -> None:
        depth = 0
        for index, token in enumerate(formula.tokens):
            depth += (token.type == "OPEN") - (token.type == "CLOSE")
            place = Occurrence(formula, index, depth)
            if token.type == "NAME" and token.value in self.problem.variables:
                self.names[token.value].append(place)
                self.lines[formula].add(token.value)
            elif token.type == "CONSTANT" and token.value == "e" and "." not in place.typed:
                self.e.append(place)
            elif token.type == "NUMBER":
                self.numbers.append(place)
            elif token.type == "FUNCTION":
                self.functions.add(token.value)

    def in_objective(self, name: str) -> bool:
        return any(place.formula is self.problem.parsed.objective for place in self.names[name][:1])

    def fix(
        self, label: str, edits: Iterable[Edit] = (), variables: tuple[str, ...] | None = None
    ) -> Fix | None:
        """None if an edit falls in a formula that is no longer as it was typed."""
        by_formula: dict[Formula | None, list[Edit]] = defaultdict(list)
        for edit in edits:
            by_formula[edit[0]].append(edit)
        problem, objective = self.problem, self.unchanged.objective
        editable = {problem.parsed.objective, *(row.formula for row in problem.rows if row.is_as_typed)}
        if not by_formula.keys() <= editable:
            return None
        if objective and problem.parsed.objective and problem.parsed.objective in by_formula:
            head = (
                objective.partition("=")[0] + "= " if problem.parsed.head.length and "=" in objective else ""
            )
            objective = head + _edited(problem.parsed.objective, by_formula[problem.parsed.objective])

        def mended(row: Row) -> Row:
            if by_formula and row in self.lists:  # so that it survives their correction
                return replace(
                    row, text=re.sub(r"^[^<>=≤≥]*,[^<>=≤≥]*(?=[<>≤≥])", "all variables ", row.text)
                )
            edits = by_formula.get(row.formula)
            return replace(row, text=_edited(row.formula, edits)) if row.formula and edits else row

        return Fix(label, objective, tuple(mended(row).constraint.named for row in problem.rows), variables)


def _edited(formula: Formula, edits: list[Edit]) -> str:
    def text(tokens: Tokens) -> str:
        return " " * at(tokens, 0).spaced + spelled(formula.source, tokens)

    pieces, done = [], 0
    for _, start, end, new in sorted(edits, key=lambda edit: edit[1:]):
        if start >= done:
            pieces += [
                text(formula.tokens[done:start]),
                " " * (bool(new) and formula.tokens[start].spaced) + new,
            ]
        done = max(done, end)
    return "".join([*pieces, text(formula.tokens[done:])]).strip()
