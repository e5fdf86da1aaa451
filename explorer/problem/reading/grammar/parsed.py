"""Parses each formula once. They go together, since the names in one explain the words of another."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from explorer.problem.reading.brackets import cells, closers, head_length, outer, outermost
from explorer.problem.reading.grammar.builder import Builder, Formula
from explorer.problem.reading.grammar.clauses import Clause, Said
from explorer.problem.reading.grammar.items import EVERY, ranges, stems_of
from explorer.problem.reading.grammar.names import Names, declare
from explorer.problem.reading.grammar.parts import Part
from explorer.problem.reading.grammar.punctuation import mark_sets
from explorer.problem.reading.result import Definition
from explorer.problem.reading.scan.scanner import scan
from explorer.problem.reading.scan.signs import stray
from explorer.problem.reading.source import COMPARES, POWERS, FormulaError, Source, Token, Tokens, short
from explorer.problem.reading.tokens import at, compares, listed, types, values, with_neighbours
from explorer.problem.reading.vocabulary import identity
from explorer.problem.tree import signed_number

_STRAYS = {"STRAY", "COLON", "ARROW", "ELLIPSIS", "FOR", "UNDER", "PROPERTY", "STOP", "SUCH", "COMMENT"}
_PAIR = re.compile(r"(?!pi|ln|lg|tg|in|if|or)[^\W\d_]{2}")
#: The subjects of an interval or a region, until the problem's variables take their places.
PLACES = ("first variable", "second variable", "third variable")
NO_SUBJECT = "A domain is said of variables, as in x, y integer. Give it a line of its own."


class Parser:
    """`texts` are all the tokens that it will be asked for, so that it knows the names."""

    def __init__(self, names: Names, texts: Sequence[Tokens]) -> None:
        for tokens in texts:
            if odd := next((token for token in tokens if token.type in _STRAYS), None):
                raise stray(odd)
            mark_sets(tokens)
        self.names = names
        self.builder = Builder()  # the limit on sets is for all the constraints together
        self.resolved = dict(zip(map(id, texts), names.resolve(texts), strict=True))

    def parts(self, typed: Tokens, builder: Builder) -> tuple[Tokens, list[Part]]:
        tokens = self.resolved[id(typed)]
        self.names.refuse_ambiguous(tokens)
        return tokens, builder.line(tokens)

    def value(self, typed: Tokens, argument: str = "objective") -> Formula:
        if not typed:
            raise FormulaError("The objective is empty. Type a formula, such as x^2 + y^2.", argument)
        for end, first in pairwise(typed):
            if end.type == "BREAK":
                advice = "Join its lines with + or *, or move this to the constraints."
                raise first.error(f"The objective is one formula. {advice}")
        tokens, (part, *_) = self.parts(typed, Builder())
        if part.is_condition:
            message = "The objective is a number, such as x + y, not a comparison."
            relation = next(token for token in tokens if token.type in COMPARES)
            raise relation.error(f"{message} Move this to the constraints.")
        return Formula(typed, tokens, part.node)

    def conditions(self, typed: Tokens) -> list[Formula]:
        """Those between the commas of `typed`."""
        tokens, parts = self.parts(typed, self.builder)
        commas = [token for token in outer(typed) if token.type == "COMMA"]
        places = [comma.place for comma in commas]
        cuts = {commas[bisect_left(places, part.first.place) - 1] for part in parts[1:]}
        pieces = zip(_cut(typed, cuts), _cut(tokens, cuts), map(Part.as_condition, parts), strict=True)
        return [Formula(own, resolved, part.node) for own, resolved, part in pieces]

    def subjects(self, typed: Tokens) -> list[str]:
        tokens = self.resolved[id(typed)]
        if len(tokens) != len(typed) or types(tokens) - {"NAME"}:
            raise typed[0].error(NO_SUBJECT)
        return values(tokens)


def _cut(tokens: Tokens, commas: Collection[Token]) -> list[Tokens]:
    ends = [-1, *(index for index, token in enumerate(tokens) if token in commas), len(tokens)]
    return [tokens[start + 1 : end] for start, end in pairwise(ends)]


@dataclass
class Parsed:
    """All that was said, with each formula as a tree."""

    #: The objective's tokens, unless it is a Python function.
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

    def __post_init__(self) -> None:
        goal, is_whole = self.goal or [], self.said[0].is_whole
        #: The f and the x, y of a head f(x, y) =.
        self.title = goal[0].value if head_length(goal) else ""
        self.arguments, body = _arguments(goal), _body(goal)
        self.stems = stems_of(self.words)
        clauses = [clause for said in self.said for clause in said.clauses]
        stated = [body, *(clause.formula for clause in clauses)]
        if self.declared is None and len(self.title) > 2 and len(self.arguments) == 1:
            name = self.arguments[0].value  # the Z of Profit (Z) = is no variable
            mentioned = (token.value for each in (*stated, *(c.subjects for c in clauses)) for token in each)
            if name.isupper() and not any(name in word for word in mentioned):
                self.title, self.arguments = name, []
        uses = Counter(a.value for each in stated for _, a, b in with_neighbours(each) if b.value != "(")
        no_functions = {word for word, count in uses.items() if count > 1 or not is_whole}
        no_functions.update(self.declared or (), self.hints, self.parameters)
        defining = _defining(clauses, uses) if is_whole else {}
        bodies = {name: _body(clause.formula) for name, clause in defining.items()}
        self.clauses = [clause for clause in clauses if clause not in defining.values()]
        typed = {clause: _formulas(clause, no_functions, self.stems) for clause in self.clauses}
        given = {name: text for name, text in self.parameters.items() if isinstance(text, str)}
        scanned = {name: scan(Source(text, "parameters"), self.parameters) for name, text in given.items()}

        #: The variables that are declared, or that a head such as f(y, x) puts in order.
        self.listed = self.listed_names(body)
        self.names = self.known_names([body, *(part for parts in typed.values() for part in parts)])
        self.names.defined = defining.keys()
        texts = [tokens for clause in typed for tokens in (*typed[clause], clause.subjects)]
        parser = Parser(self.names, [body, *bodies.values(), *texts, *scanned.values()])

        self.objective = None if self.goal is None else parser.value(body)
        for clause, parts in typed.items():
            clause.conditions = [each for tokens in parts for each in parser.conditions(tokens)]
            clause.names, clause.allowed = parser.subjects(clause.subjects), ranges(clause.ranges)
            if clause.conditions:
                clause.conditions[-1].name = clause.remark
                clause.conditions[0].name = clause.label or clause.conditions[0].name
        self.conditions = [condition for clause in typed for condition in clause.conditions]
        #: The texts from which a head such as g(x) = has been taken.
        self.changed = {each.origin for each in typed if sum(map(len, typed[each])) != len(each.formula)}
        #: The arguments and the formula of each function that the text defines.
        self.functions: dict[str, tuple[list[str], Formula]] = {}
        self.formulas = [self.objective, *self.conditions] if self.objective else [*self.conditions]
        for name, clause in defining.items():
            self.functions[name] = self.spellings(_arguments(clause.formula)), parser.value(bodies[name])
            self.formulas.append(self.functions[name][1])
        trees = {name: parser.value(tokens, "parameters").tree for name, tokens in scanned.items()}
        self.definitions = {
            name: Definition(value, trees[name] if isinstance(value, str) else signed_number(value))
            for name, value in self.parameters.items()
        }

    def listed_names(self, body: Tokens) -> list[str]:
        if self.declared is not None:
            return list(self.declared)
        names = values(self.arguments)
        parameters = set(map(identity, self.parameters))
        if len(names) == 1 and names[0] in self.stems and names[0] not in values(body):
            return []  # the x of f(x) = x1 + x2 is no third variable
        return [name for name in names if identity(name) not in parameters]

    def known_names(self, formulas: list[Tokens]) -> Names:
        given, parameters = declare(self.listed), declare(self.parameters, "parameter")
        for key in given.keys() & parameters.keys():
            message = f"{given[key]} is both a variable and a parameter. Make it one of them."
            raise FormulaError(message, "parameters")
        heads = [token.value for said in self.said for token in said.variables]
        subjects = {token.value for clause in self.clauses for token in clause.subjects}
        if self.declared is None and not self.hints and _has_variable_e(formulas, subjects.union(heads)):
            given.setdefault("e", "e")
        valued, words = list(self.parameters), set[str]()
        for _, cell in (each for formula in formulas for each in cells(formula)):
            if head_length(cell) == 2 and self.settable is not None:
                valued.append(cell[0].value)
            else:
                words.update(values(cell))
        hints = [*self.hints, *(name for name in heads if name not in self.stems)]
        if self.declared is not None:
            hints += valued
        else:  # with a value for w, and no other use for it, wL is w times L
            unused = set(valued) - words
            hints += [word[1] for word in words - {*valued} if _PAIR.fullmatch(word) and word[0] in unused]
        return Names(given | parameters, self.declared is not None, hints)

    def spellings(self, tokens: Tokens) -> list[str]:
        return [self.names.known.get(identity(name), name) for name in values(tokens)]


def _body(tokens: Tokens) -> Tokens:
    """What follows any head."""
    length = head_length(tokens)
    if length and not tokens[length:]:
        message = f"The formula after '{short(tokens[0].value)} =' is empty. Type one, such as x^2."
        raise tokens[-1].error(message)
    return tokens[length:]


def _arguments(tokens: Tokens) -> Tokens:
    """The x and y of a head f(x, y) =, or of f(x, y; a) =."""
    inside = tokens[: head_length(tokens)][2:-2]
    arguments = list(takewhile(lambda token: token.value != ";", inside))[::2]
    try:
        declare(values(arguments))
    except FormulaError as error:
        raise arguments[0].error(str(error)) from None
    return arguments


def _defining(clauses: list[Clause], names: Collection[str]) -> dict[str, Clause]:
    """The clauses that define a function, as g(x, y) = x + 2y does and g(x, y) = 8 does not, by its name."""
    found: dict[str, Clause] = {}
    for clause in clauses:
        tokens, length = clause.formula, head_length(clause.formula)
        if length > 2 and tokens[0].value not in names and not compares(tokens[length:]):
            text = "".join(values(tokens[length:]))
            if any(argument.value in text for argument in tokens[2 : length - 2 : 2]):
                found.setdefault(tokens[0].value, clause)
    return found


def _has_variable_e(formulas: Sequence[Tokens], subjects: set[str]) -> bool:
    """Whether e has a bound or a domain of its own, and is nowhere the base of an exponential."""
    places = [(tokens, index) for tokens in formulas for index, t in enumerate(tokens) if t.value == "e"]
    if not places or any(at(t, n + 1).type in POWERS and at(t, n + 2).type != "NUMBER" for t, n in places):
        return not places and "e" in subjects
    for cell in (cell for tokens in formulas[1:] for _, cell in cells(tokens)):
        named = [each for each in with_neighbours(cell) if each[1].is_name]
        if len(named) == 1 and types(named[0][::2]) <= {*COMPARES, "BREAK"}:
            subjects.add(named[0][1].value)
    terms = {id(t) for t, n in places if "SIGN" in (at(t, n + 1).type, at(t, n - 1).type, at(t, n - 2).type)}
    return "e" in subjects or (EVERY in subjects and len(terms) > 1 and id(formulas[0]) in terms)


def _formulas(clause: Clause, no_functions: Collection[str], stems: Collection[str]) -> list[Tokens]:
    """What to parse of a clause. `stems` are the x of x1."""
    if clause.is_interval:
        return [_with_places(clause.formula)]
    is_whole = clause.item.source.is_whole
    has_logic = types(clause.formula) & {"OR", "NOT", "IF"}
    formulas: list[Tokens] = [[]]
    for joint, cell in cells(clause.formula):
        length = head_length(cell)
        is_title = length > 2 or (length and is_whole and at(cell, 3).type != "RELATION")
        if is_title and cell[0].value not in no_functions and compares(outer(cell[length:])):
            cell = cell[length:]  # g(x, y) = x + 2y <= 8
        power = next((n for n, token in outermost(cell) if token.type in POWERS), 0)
        if power and cell[0].value in stems and (cell[1].type, cell[power - 1].type) == ("IN", "CLOSE"):
            cell = cell[:power]  # the vector of x in {0, 1}^n
        if is_whole and (several := _assignments(cell)):
            formulas += [*several, []]
        elif not formulas[-1] or (joint.type == "AND" and is_whole and not has_logic):
            formulas.append(cell)
        else:
            formulas[-1] += [joint, *cell]
    return [formula for formula in formulas if formula]


def _assignments(cell: Tokens) -> list[Tokens]:
    """The two of p = q = 1, or of (p, q) = (2, 5)."""
    signs = [token for token in outer(cell) if token.value == "="]
    *targets, value = _cut(cell, set(signs))
    if len(targets) > 1 and all(len(side) == 1 and side[0].is_name for side in targets):
        return [[*side, signs[-1], *value] for side in targets] if at(value, 0).type == "NUMBER" else []
    if len(targets) == 1 and all(closers(side).get(0) == len(side) - 1 for side in (targets[0], value)):
        names, numbers = cells(targets[0][1:-1]), cells(value[1:-1])
        if len(names) == len(numbers) > 1:
            return [[*name, *signs, *own] for (_, name), (_, own) in zip(names, numbers, strict=True)]
    return []


def _with_places(interval: Tokens) -> Tokens:
    """[0, 1]^2 gets two subjects."""
    first = interval[0]
    kinds = [token.type for token in outer(interval)]
    exponent = next((token.value for token in interval[-2:] if token.type == "NUMBER"), "")
    count = int(exponent) if exponent in ("2", "3") and POWERS.intersection(kinds) else kinds.count("OPEN")
    return [*listed([first.made("NAME", name) for name in PLACES[:count]]), first.made("IN", "in"), *interval]
