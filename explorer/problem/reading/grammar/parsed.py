"""A text's objective, clauses and definitions with each formula as a tree."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from explorer.problem.reading.grammar.clauses import Clause, Said
from explorer.problem.reading.grammar.declared import declare
from explorer.problem.reading.grammar.items import stems_of
from explorer.problem.reading.grammar.names import Names
from explorer.problem.reading.grammar.trees import Formula, Head, Parser, formulas_of, has_variable_e
from explorer.problem.reading.result import Definition
from explorer.problem.reading.scan.scanner import scan
from explorer.problem.reading.source import FormulaError, Source
from explorer.problem.reading.tokens import Tokens, cells, compares, head_length, with_next
from explorer.problem.reading.vocabulary import identity
from explorer.problem.tree import signed_number

_PAIR = re.compile(r"(?!pi|ln|lg|tg|in|if|or)[^\W\d_]{2}")


@dataclass
class Draft:
    """All that was said, before any formula is parsed."""

    #: The objective's source, and its tokens unless it is a Python function.
    source: Source
    goal: Tokens | None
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


@dataclass
class Statement:
    """A clause, parsed."""

    clause: Clause
    #: Which of the texts it comes from.
    origin: int
    conditions: list[Formula]
    subjects: list[str]


class Function(NamedTuple):
    arguments: list[str]
    body: Formula


class Parsed:
    def __init__(self, draft: Draft) -> None:
        self.draft, source, goal = draft, draft.source, draft.goal or []
        self.head, self.stems = Head.of(source, goal), stems_of(draft.words)
        body = goal[self.head.length :]
        origins = {clause: origin for origin, said in enumerate(draft.said) for clause in said.clauses}
        formulas = [body, *(clause.formula for clause in origins)]
        uses = Counter(a.value for tokens in formulas for a, b in with_next(tokens) if b.value != "(")
        plain = {word for word, count in uses.items() if count > 1 or not source.is_whole}
        plain.update(draft.declared or (), draft.hints, draft.parameters)
        defining = _defining(origins, uses) if source.is_whole else {}
        bodies = {name: each.formula[head_length(each.formula) :] for name, each in defining.items()}
        typed = {
            each: formulas_of(each, plain, self.stems) for each in origins if each not in defining.values()
        }
        values = {
            n: Source(text, "parameters") for n, text in draft.parameters.items() if isinstance(text, str)
        }
        scanned = {name: scan(each, list(draft.parameters)) for name, each in values.items()}

        #: The variables that are declared, or that a head such as f(y, x) puts in order.
        self.listed = self.listed_names(body)
        self.names = self.known_names([body, *(part for parts in typed.values() for part in parts)])
        self.names.defined = defining.keys()
        texts = [(source, tokens) for tokens in (body, *bodies.values())]
        texts += [(each.source, tokens) for each in typed for tokens in (*typed[each], each.subjects)]
        parser = Parser(self.names, texts + [(values[name], tokens) for name, tokens in scanned.items()])

        self.objective = None if draft.goal is None else parser.value(source, body)
        self.statements = [_statement(parser, each, origins[each], typed[each]) for each in typed]
        self.conditions = [condition for statement in self.statements for condition in statement.conditions]
        #: The texts from which a head such as g(x) = has been taken.
        self.changed = {origins[each] for each in typed if sum(map(len, typed[each])) != len(each.formula)}
        self.functions: dict[str, Function] = {}
        for name, clause in defining.items():
            arguments = self.spellings(Head.of(source, clause.formula).arguments)
            self.functions[name] = Function(arguments, parser.value(clause.source, bodies[name]))
        self.definitions: dict[str, Definition] = {}
        for name, given in draft.parameters.items():
            tree = (
                parser.value(values[name], scanned[name]).tree
                if isinstance(given, str)
                else signed_number(given)
            )
            self.definitions[name] = Definition(given, tree)

    def listed_names(self, body: Tokens) -> list[str]:
        if self.draft.declared is not None:
            return list(self.draft.declared)
        names = [token.value for token in self.head.arguments]
        if len(names) == 1 and names[0] in self.stems and all(token.value != names[0] for token in body):
            return []  # the x of f(x) = x1 + x2 is no third variable
        parameters = set(map(identity, self.draft.parameters))
        return [name for name in names if identity(name) not in parameters]

    def known_names(self, formulas: list[Tokens]) -> Names:
        draft = self.draft
        given, parameters = declare(self.listed), declare(draft.parameters, "parameter")
        for key in given.keys() & parameters.keys():
            message = f"{given[key]} is both a variable and a parameter. Make it one of them."
            raise FormulaError(message, "parameters")
        heads = [token for said in draft.said for token in said.variables]
        subjects = [token for said in draft.said for clause in said.clauses for token in clause.subjects]
        if draft.declared is None and not draft.hints and has_variable_e(formulas, [*subjects, *heads]):
            given.setdefault("e", "e")
        hints = [*draft.hints, *(token.value for token in heads if token.value not in self.stems)]
        pieces = [cell for formula in formulas for _, cell in cells(formula)]
        settings = {
            n for n, cell in enumerate(pieces) if head_length(cell) == 2 and draft.settable is not None
        }
        valued = [*draft.parameters, *(pieces[n][0].value for n in settings)]
        words = {token.value for n, cell in enumerate(pieces) if n not in settings for token in cell}
        if draft.declared is not None:
            hints += valued
        else:  # with a value for w, and no other use for it, wL is w times L
            unused = set(valued) - words
            hints += [word[1] for word in words - {*valued} if _PAIR.fullmatch(word) and word[0] in unused]
        return Names(given | parameters, draft.declared is not None, hints)

    def spellings(self, tokens: Tokens) -> list[str]:
        return [self.names.known.get(identity(token.value), token.value) for token in tokens]


def _defining(clauses: Collection[Clause], plain: Collection[str]) -> dict[str, Clause]:
    """The clauses that define a function, as g(x, y) = x + 2y does and g(x, y) = 8 does not, by its name."""
    found: dict[str, Clause] = {}
    for clause in clauses:
        tokens, length = clause.formula, head_length(clause.formula)
        if length > 2 and tokens[0].value not in plain and not compares(tokens[length:]):
            text = "".join(token.value for token in tokens[length:])
            if any(argument.value in text for argument in tokens[2 : length - 2 : 2]):
                found.setdefault(tokens[0].value, clause)
    return found


def _statement(parser: Parser, clause: Clause, origin: int, typed: list[Tokens]) -> Statement:
    conditions = [each for tokens in typed for each in parser.conditions(clause.source, tokens)]
    if conditions:
        conditions[-1].name = clause.remark
        conditions[0].name = clause.label or conditions[0].name
    subjects = parser.subjects(clause.source, clause.subjects) if clause.subjects else []
    return Statement(clause, origin, conditions, subjects)
