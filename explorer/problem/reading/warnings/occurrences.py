"""Where each name of a problem stands, and the text that a correction would leave."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from explorer.problem.errors import Fix
from explorer.problem.reading.expand.families import bounded
from explorer.problem.reading.expand.problem import Expansion, Row
from explorer.problem.reading.grammar.builder import Formula
from explorer.problem.reading.grammar.names import natural_order
from explorer.problem.reading.source import Token
from explorer.problem.reading.tokens import at, spelled

#: In a sketch, what ends a side of a comparison.
END = ";,&∨<>=≠"
_REACH = 40  # tokens
_LIST = r"^[^<>=≤≥]*,[^<>=≤≥]*(?=[<>≤≥])"
#: In which formula, from which token up to which, and what to put there.
Edit = tuple[Formula, int, int, str]


class Occurrence(NamedTuple):
    formula: Formula
    position: int
    #: The number of brackets that are open around it.
    depth: int

    def near(self, offset: int = 0) -> Token:
        """The token `offset` places on. Beyond the formula there is a BREAK."""
        return at(self.formula.tokens, self.position + offset)

    def fits(self, pattern: str) -> bool:
        """Whether the sketch of its surroundings holds `pattern`. There it is @, and either end is a ;."""
        shape, index = self.formula.sketch, self.position
        before, after = shape[max(0, index - _REACH) : index], shape[index + 1 : index + _REACH]
        return bool(re.search(pattern, f";{before}@{after};"))

    @property
    def field(self) -> str:
        return self.near().source.field

    def replaced(self, new: str, count: int = 1) -> Edit:
        """`new` for `count` tokens from here on."""
        return self.formula, self.position, self.position + count, new


class Occurrences:
    def __init__(self, problem: Expansion) -> None:
        self.problem = problem
        self.variables = problem.variables
        self.objective = problem.parsed.objective
        self.names: dict[str, list[Occurrence]] = defaultdict(list)
        #: Those of the constant e, and of numbers.
        self.e: list[Occurrence] = []
        self.numbers: list[Occurrence] = []
        #: The variables of each formula.
        self.lines: dict[Formula, set[str]] = defaultdict(set)
        self.functions: set[str] = set()
        every = sorted(problem.variables, key=natural_order)
        bounds = {row: bounded(row.tree) for row in problem.rows if row.tree}
        #: The rows that list all the variables. "all variables >= 0" is written out so, with any slips.
        self.lists = [r for r in bounds if bounds[r] == every and 0 < r.text.count(",") == len(every) - 1]
        passed = {row.formula for row in self.lists}
        for formula in problem.parsed.formulas:
            if formula not in passed:
                self.note(formula)
        # Those that a head such as f(x, y) names, or that a domain was said of, are beyond doubt.
        described = (names for row, names in bounds.items() if not row.formula and names != every)
        given = set(problem.listed).union(*described)
        self.suspects = [name for name in self.variables if name not in given and self.names[name]]

    def note(self, formula: Formula) -> None:
        depth = 0
        for index, token in enumerate(formula.tokens):
            depth += (token.type == "OPEN") - (token.type == "CLOSE")
            place = Occurrence(formula, index, depth)
            if token.type == "NAME" and token.value in self.variables:
                self.names[token.value].append(place)
                self.lines[formula].add(token.value)
            elif token.type == "CONSTANT" and token.value == "e" and "." not in token.typed:
                self.e.append(place)
            elif token.type == "NUMBER":
                self.numbers.append(place)
            elif token.type == "FUNCTION":
                self.functions.add(token.value)

    def in_objective(self, name: str) -> bool:
        return any(place.formula is self.objective for place in self.names[name][:1])

    def fix(self, label: str, edits: Iterable[Edit]) -> Fix | None:
        """None if an edit falls in a formula that is no longer as it was typed."""
        by_formula: dict[Formula | None, list[Edit]] = defaultdict(list)
        for edit in edits:
            by_formula[edit[0]].append(edit)
        problem, text = self.problem, self.problem.text
        if not by_formula.keys() <= {self.objective, *(r.formula for r in problem.rows if r.is_as_typed)}:
            return None
        if text and self.objective in by_formula:
            head = text.partition("=")[0] + "= " if problem.parsed.title and "=" in text else ""
            text = head + _edited(by_formula[self.objective])

        def mended(row: Row) -> Row:
            if row in self.lists:  # so that it survives their correction
                return replace(row, text=re.sub(_LIST, "all variables ", row.text))
            return replace(row, text=_edited(by_formula[row.formula])) if row.formula in by_formula else row

        return Fix(label, text, tuple(mended(row).constraint.named for row in problem.rows))


def _edited(edits: list[Edit]) -> str:
    """The text of one formula after its `edits`."""
    tokens = edits[0][0].tokens
    text, done = "", 0
    for start, end, new in sorted([*(edit[1:] for edit in edits), (len(tokens), 0, "")]):
        if start >= done:
            text += " " * at(tokens[done:start], 0).spaced + spelled(tokens[done:start])
            text += f" {new}" if new and tokens[start].spaced else new
        done = max(done, end)
    return text.strip()
