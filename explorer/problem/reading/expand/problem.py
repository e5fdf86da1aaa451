"""From what a text says to the objective, constraints, variables and parameters of its problem."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from explorer.problem import limits
from explorer.problem.errors import ProblemWarning
from explorer.problem.reading.expand.definitions import (
    USUAL,
    Calls,
    Function,
    set_name,
    settings,
    value_in,
    with_own_bounds,
)
from explorer.problem.reading.expand.families import bounded
from explorer.problem.reading.expand.rows import Row, Statement, Writer, printed, real
from explorer.problem.reading.grammar.clauses import Clause, Said
from explorer.problem.reading.grammar.declared import declare
from explorer.problem.reading.grammar.items import numbered, stems_of
from explorer.problem.reading.grammar.names import Names, natural_order
from explorer.problem.reading.grammar.trees import (
    Formula,
    Head,
    Parser,
    formulas_of,
    has_variable_e,
)
from explorer.problem.reading.result import Definition
from explorer.problem.reading.scan.scanner import scan
from explorer.problem.reading.source import FormulaError, Source, short
from explorer.problem.reading.tokens import (
    Tokens,
    at,
    cells,
    compares,
    head_length,
    spelled,
    with_next,
)
from explorer.problem.reading.vocabulary import identity
from explorer.problem.tree import Apply, Node, Number, names_in, signed_number


@dataclass
class Draft:
    """All that was said, before any formula is parsed."""

    #: The objective's text and tokens, unless it is a Python function.
    goal: tuple[Source, Tokens] | None
    said: list[Said]
    #: Every word of the formulas.
    words: set[str]
    declared: Sequence[str] | None = None
    parameters: Mapping[str, float | str] = field(default_factory=dict)
    #: The arguments of any Python functions.
    hints: Sequence[str] = ()
    #: None where a = 3 is a constraint. In a statement or the editor it gives a parameter its value,
    #: and these names are parameters whatever else the text says of them.
    settable: Collection[str] | None = None

    @property
    def sets_parameters(self) -> bool:
        return self.settable is not None


class Expansion:
    """Each step leaves its results for the next, and the last leaves them for `reader.py`."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.source, self.goal = draft.goal or (Source("", "objective"), [])
        self.head = Head.of(self.source, self.goal)
        self.warnings: list[ProblemWarning] = []
        #: The texts from which a head or a parameter's value has been taken.
        self.changed: set[int] = set()
        self.parse()
        self.set_parameters()
        self.write_rows()
        self.check_names()
        self.rows += self.reminders()

    def parse(self) -> None:
        draft, body = self.draft, self.goal[self.head.length :]
        clauses = [(origin, clause) for origin, said in enumerate(draft.said) for clause in said.clauses]
        formulas = [body, *(clause.formula for _, clause in clauses)]
        uses = Counter(a.value for tokens in formulas for a, b in with_next(tokens) if b.value != "(")
        plain = {*(draft.declared or ()), *draft.hints, *draft.parameters}
        plain |= {word for word, count in uses.items() if count > 1 or not self.source.is_whole}
        defined = self.defined([clause for _, clause in clauses], set(uses))
        clauses = [(origin, clause) for origin, clause in clauses if clause not in defined.values()]
        stems = stems_of(draft.words)
        typed = {clause: formulas_of(clause, plain, stems) for _, clause in clauses}
        bodies = {name: c.formula[head_length(c.formula) :] for name, c in defined.items()}
        values = {
            name: Source(text, "parameters")
            for name, text in draft.parameters.items()
            if isinstance(text, str)
        }
        scanned = {name: scan(source, list(draft.parameters)) for name, source in values.items()}

        self.names = self.known_names([body, *(part for parts in typed.values() for part in parts)])
        self.names.defined = defined.keys()
        texts = [(self.source, body), *((self.source, tokens) for tokens in bodies.values())]
        texts += [(c.source, tokens) for _, c in clauses for tokens in (*typed[c], c.subjects)]
        parser = Parser(self.names, texts + [(values[name], tokens) for name, tokens in scanned.items()])

        self.objective = parser.value(self.source, body) if draft.goal else None
        self.statements = [
            self.statement(parser, clause, origin, typed[clause]) for origin, clause in clauses
        ]
        self.conditions = [condition for statement in self.statements for condition in statement.conditions]
        self.definitions = {
            name: Definition(
                given,
                parser.value(values[name], scanned[name]).tree
                if isinstance(given, str)
                else signed_number(given),
            )
            for name, given in draft.parameters.items()
        }
        self.calls = Calls(
            {
                name: Function(
                    self.spellings(Head.of(c.source, c.formula).arguments),
                    parser.value(c.source, bodies[name]),
                )
                for name, c in defined.items()
            }
        )

    def defined(self, clauses: list[Clause], plain: set[str]) -> dict[str, Clause]:
        """The clauses of a statement that define a function, by its name."""
        found: dict[str, Clause] = {}
        for clause in clauses if self.source.is_whole else ():
            tokens, length = clause.formula, head_length(clause.formula)
            if length > 2 and tokens[0].value not in plain and not compares(tokens[length:]):
                text = "".join(token.value for token in tokens[length:])
                if any(argument.value in text for argument in tokens[2 : length - 2 : 2]):
                    found.setdefault(tokens[0].value, clause)
        return found

    def known_names(self, formulas: list[Tokens]) -> Names:
        draft, arguments = self.draft, self.head.arguments
        stems = stems_of(draft.words) if draft.declared is None else set()
        alone = {token.value for token in formulas[0]}
        #: Those of the head. The x of f(x) = x1 + x2 is no third variable.
        self.listed = [
            t.value for t in arguments if t.value in alone or t.value not in stems or arguments[1:]
        ]
        parameters = declare(draft.parameters, "parameter")
        self.listed = [name for name in self.listed if identity(name) not in parameters]
        given = declare(self.listed if draft.declared is None else draft.declared)
        for key in given.keys() & parameters.keys():
            raise FormulaError(
                f"{given[key]} is both a variable and a parameter. Make it one of them.", "parameters"
            )
        self.listed = list(given.values())
        heads = [token for said in draft.said for token in said.variables]
        subjects = [token for said in draft.said for clause in said.clauses for token in clause.subjects]
        if draft.declared is None and not draft.hints and has_variable_e(formulas, [*subjects, *heads]):
            given.setdefault("e", "e")
        hints = [*draft.hints, *(token.value for token in heads if token.value not in stems)]
        if draft.declared is not None and draft.sets_parameters:
            hints += [cell[0].value for each in formulas for _, cell in cells(each) if head_length(cell) == 2]
        return Names(given | parameters, draft.declared is not None, hints)

    def spellings(self, tokens: Tokens) -> list[str]:
        return [self.names.known.get(identity(token.value), token.value) for token in tokens]

    def statement(self, parser: Parser, clause: Clause, origin: int, typed: list[Tokens]) -> Statement:
        conditions = [each for tokens in typed for each in parser.conditions(clause.source, tokens)]
        if sum(map(len, typed)) != len(clause.formula):
            self.changed.add(origin)
        if conditions:
            conditions[-1].name = clause.remark
            conditions[0].name = clause.label or conditions[0].name
        subjects = parser.subjects(clause.source, clause.subjects) if clause.subjects else []
        return Statement(clause, origin, conditions, subjects)

    def set_parameters(self) -> None:
        """A name that is set to a number is a parameter, unless the text treats it as a variable."""
        heads = self.spellings(
            [*self.head.arguments, *(t for said in self.draft.said for t in said.variables)]
        )
        under = (c for each in self.statements if each.clause.is_under for c in each.conditions)
        #: The names that the text says are its variables, if it does.
        self.heads = list(dict.fromkeys([*heads, *(name for each in under for name in bounded(each.tree))]))
        variables = {*self.heads, *self.listed, *self.draft.hints}
        if not self.heads:
            variables |= with_own_bounds(self.conditions).union(*(each.subjects for each in self.statements))
        trees = [each.tree for each in (self.objective, *self.conditions) if each]
        uses = Counter(name for tree in trees for name in names_in(tree))
        uses.update(name for each in self.calls.functions.values() for name in names_in(each.body.tree))
        variables |= {
            name for name in uses if uses[name] == 1 and len(identity(name)) > 1 and "_" not in name
        }  # lwh = 32
        variables |= {name for name in uses if USUAL.fullmatch(name)}
        variables -= set(self.draft.settable or ()) - set(self.listed)
        self.settings = settings(self.conditions, variables, self.definitions)
        if not self.draft.hints and uses.keys() <= {*self.settings, *self.definitions}:
            self.settings = {}
        for name, setting in self.settings.items() if self.draft.sets_parameters else ():
            self.definitions[name] = _definition(setting, self.calls.written(setting))
        for each in self.conditions if self.draft.sets_parameters else ():
            first = self.settings.get(set_name(each.tree))
            if first and names_in(each.tree) <= self.definitions.keys() and first.tree != each.tree:
                message = (
                    f"{set_name(each.tree)} is given a second value here. Keep one; a slider can change it."
                )
                raise each.source.error(each.typed[0].place, message)
        if len(self.definitions) > limits.VARIABLES:
            raise FormulaError(
                f"There are too many parameters. At most {limits.VARIABLES} fit.", "parameters"
            )

    def write_rows(self) -> None:
        taken = set(self.settings.values()) if self.draft.sets_parameters else set()
        self.changed |= {each.origin for each in self.statements if not taken.isdisjoint(each.conditions)}
        trees = {each: self.calls.written(each) for each in self.conditions if each not in taken}
        self.tree = self.calls.written(self.objective) if self.objective else None
        fixed = {*self.listed, *self.draft.hints, *(names_in(self.tree) if self.tree else ())}
        writer = Writer(self.statements, trees, fixed, self.definitions)
        self.rows = writer.rows(self.listed)
        self.integers, self.free = tuple(writer.integers), writer.free
        self.warnings += writer.warnings
        used = set().union(*(names_in(row.tree) for row in self.rows if row.tree), self.free, self.integers)
        used |= names_in(self.tree) if self.tree else set()
        found = sorted(
            (used & {*writer.variables}) - {*self.listed}, key=lambda name: (natural_order(name), name)
        )
        if self.draft.declared is None and self.heads:
            stated = [
                name
                for name in (*self.listed, *found)
                if name in self.heads or numbered(name)[0] in self.heads
            ]
            valued = {*stated, *self.draft.hints, *(set_name(each.tree) for each in self.conditions)}
            #: The variables that the head leaves out, which are probably parameters without a value.
            self.unvalued = [name for name in found if name not in valued] if stated else []
            self.listed = stated if self.unvalued else self.listed
        else:
            self.unvalued = []
        self.variables = (*self.listed, *(name for name in found if name not in self.listed))

    def check_names(self) -> None:
        self.names.admit(self.variables)
        for name, function in self.calls.functions.items():
            if name not in self.calls.called:
                message = f"{name} is defined, but nothing limits it. Compare it, as in {name}(x, y) = 1."
                raise self.source.error(function.body.typed[0].place, message)
        title = self.head.title
        for name, (source, token) in self.names.used.items():
            if (
                title
                and identity(name) == identity(title.value)
                and name in (*self.variables, *self.definitions)
            ):
                raise source.error(
                    token.place,
                    f"{name} names the objective, so it cannot be a variable too. Write the formula "
                    f"out here, or leave '{short(name)} =' out of the objective.",
                )

    @property
    def is_goal_as_typed(self) -> bool:
        arguments = [name for name in self.spellings(self.head.arguments) if name not in self.definitions]
        has_head = self.draft.declared is not None or arguments == self.listed
        return has_head and (self.objective is None or self.tree == self.objective.tree)

    def objective_text(self) -> str | None:
        """As it was typed, unless a call or a head has to be written out."""
        if not (self.objective and self.tree):
            return None
        if self.is_goal_as_typed:
            return spelled(self.source, self.goal)
        body = (
            spelled(self.source, self.objective.typed)
            if self.tree == self.objective.tree
            else printed(self.tree)
        )
        if not self.listed:
            return body
        title = (
            self.head.title.value
            if self.head.title
            else next(f for f in ("f", "F", "goal") if f not in self.names.used)
        )
        return f"{title}({', '.join(self.listed)}) = {body}"

    def reminders(self) -> list[Row]:
        """A row for the variables that only a head or a domain showed, so that a link has them too."""
        typed = [self.goal, *(row.formula.typed for row in self.rows if row.is_as_typed and row.formula)]
        trees = [row.tree for row in self.rows if row.tree]
        shown = {identity(token.value) for tokens in typed for token in tokens} - {"e"}
        shown |= {identity(name) for tree in trees for name in bounded(tree)} | {*self.free, *self.listed}
        inside = set().union(*map(names_in, [*trees, self.tree] if self.tree else trees))
        shown |= {name for name in inside if USUAL.fullmatch(name) or numbered(name)[0]}
        lost = [
            name
            for name in self.variables
            if name in (*self.heads, *self.integers) and identity(name) not in shown
        ]
        self.free.update(lost)
        return [real(lost, len(self.draft.said) - 1)] if lost and not self.draft.hints else []


def _definition(setting: Formula, tree: Node) -> Definition:
    value = value_in(tree)
    match value:
        case Number(number):
            return Definition(number, value)
        case Apply("neg", (Number(number),)):
            return Definition(-number, value)
    text = (
        spelled(setting.source, setting.typed[2:])
        if tree == setting.tree and at(setting.typed, 1).value == "="
        else printed(value)
    )
    return Definition(text, value)
