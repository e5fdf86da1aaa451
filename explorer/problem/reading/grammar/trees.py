"""Parses each formula once. They go together, since the names in one explain the words of another."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from explorer.problem.reading.grammar.ambiguities import refuse_ambiguous
from explorer.problem.reading.grammar.builder import Builder
from explorer.problem.reading.grammar.clauses import Clause
from explorer.problem.reading.grammar.declared import declare
from explorer.problem.reading.grammar.items import EVERY
from explorer.problem.reading.grammar.names import Names
from explorer.problem.reading.grammar.punctuation import settled
from explorer.problem.reading.grammar.sets import mark_sets
from explorer.problem.reading.scan.signs import stray
from explorer.problem.reading.source import FormulaError, Source, Token, short
from explorer.problem.reading.tokens import (
    COMPARES,
    POWERS,
    Tokens,
    at,
    cells,
    closers,
    compares,
    head_length,
    is_name,
    listed,
    made,
    outermost,
    split,
)
from explorer.problem.tree import Node

_STRAYS = {"STRAY", "COLON", "ARROW", "ELLIPSIS", "FOR", "UNDER", "PROPERTY", "STOP", "SUCH", "COMMENT"}
#: The subjects of an interval or a region, until the problem's variables take their places.
PLACES = ("first variable", "second variable", "third variable")


@dataclass(eq=False)
class Formula:
    """One value or one condition."""

    source: Source
    #: Its tokens as they were typed, and with each word split into what it holds.
    typed: Tokens
    tokens: Tokens
    tree: Node
    name: str | None = None


@dataclass
class Head:
    """The f and the x, y of f(x, y) =."""

    title: Token | None = None
    arguments: Tokens = field(default_factory=list)
    length: int = 0

    @classmethod
    def of(cls, source: Source, tokens: Tokens) -> "Head":
        if not (length := head_length(tokens)):
            return cls()
        if not tokens[length:]:
            message = f"The formula after '{short(tokens[0].value)} =' is empty. Type one, such as x^2."
            raise source.error(tokens[length - 1].place, message)
        arguments = split(tokens[2 : length - 2], lambda token: token.value == ";")[0][1][::2]  # f(x; a)
        try:
            declare(token.value for token in arguments)
        except FormulaError as error:
            raise source.error(arguments[0].place, str(error)) from None
        return cls(tokens[0], arguments, length)


def has_variable_e(formulas: Sequence[Tokens], subjects: Tokens) -> bool:
    """Whether e has a bound or a domain of its own, and is nowhere the base of an exponential."""
    places = [(tokens, index) for tokens in formulas for index, t in enumerate(tokens) if t.value == "e"]
    if not places or any(at(t, n + 1).type in POWERS and at(t, n + 2).type != "NUMBER" for t, n in places):
        return not places and any(token.value == "e" for token in subjects)
    names = {token.value for token in subjects}
    for cell in (cell for tokens in formulas[1:] for _, cell in cells(tokens)):
        named = [n for n, token in enumerate(cell) if is_name(token)]
        if len(named) == 1 and {at(cell, named[0] + step).type for step in (-1, 1)} <= {*COMPARES, "BREAK"}:
            names.add(cell[named[0]].value)
    terms = {id(t) for t, n in places if "SIGN" in (at(t, n + 1).type, at(t, n - 1).type, at(t, n - 2).type)}
    return "e" in names or (EVERY in names and len(terms) > 1 and id(formulas[0]) in terms)


def formulas_of(clause: Clause, plain: Collection[str], stems: Collection[str]) -> list[Tokens]:
    """What to parse of a clause. `plain` are the names that are no functions, and `stems` the x of x1."""
    if clause.is_interval:
        return [_with_places(clause.formula)]
    has_logic = any(token.type in ("OR", "NOT", "IF") for token in clause.formula)
    formulas: list[Tokens] = []
    for joint, cell in cells(clause.formula) if clause.formula else ():
        length = head_length(cell)
        is_title = length > 2 or (length and clause.source.is_whole and at(cell, 3).type != "RELATION")
        if is_title and cell[0].value not in plain and compares(t for _, t in outermost(cell[length:])):
            cell = cell[length:]  # g(x, y) = x + 2y <= 8
        power = next((n for n, token in outermost(cell) if token.type in POWERS), 0)
        if power and cell[0].value in stems and (cell[1].type, cell[power - 1].type) == ("IN", "CLOSE"):
            cell = cell[:power]  # the vector of x in {0, 1}^n
        if clause.source.is_whole and (several := _assignments(cell)):
            formulas += [*several, []]
        elif (
            not formulas
            or not formulas[-1]
            or (joint.type == "AND" and clause.source.is_whole and not has_logic)
        ):
            formulas.append(cell)
        else:
            formulas[-1] += [joint, *cell]
    return [formula for formula in formulas if formula]


def _assignments(cell: Tokens) -> list[Tokens]:
    """The two of p = q = 1, or of (p, q) = (2, 5)."""
    *targets, (equals, values) = split(cell, lambda token: token.value == "=")
    if len(targets) > 1 and all(len(side) == 1 and is_name(side[0]) for _, side in targets):
        return [[side[0], equals, *values] for _, side in targets] if at(values, 0).type == "NUMBER" else []
    if len(targets) == 1 and all(closers(side).get(0) == len(side) - 1 for side in (targets[0][1], values)):
        names, numbers = cells(targets[0][1][1:-1]), cells(values[1:-1])
        if len(names) == len(numbers) > 1:
            return [[*name, equals, *number] for (_, name), (_, number) in zip(names, numbers, strict=True)]
    return []


def _with_places(interval: Tokens) -> Tokens:
    """[0, 1]^2 gets two subjects."""
    outer = [token for _, token in outermost(interval)]
    exponent = next((token.value for token in interval[-2:] if token.type == "NUMBER"), "")
    is_power = exponent in ("2", "3") and any(token.type in POWERS for token in outer)
    count = int(exponent) if is_power else sum(token.type == "OPEN" for token in outer)
    subjects = listed([made("NAME", name, interval[0]) for name in PLACES[:count]])
    return [*subjects, made("IN", "in", interval[0]), *interval]


class Parser:
    """`texts` are all the tokens that it will be asked for, so that it knows the names."""

    def __init__(self, names: Names, texts: Sequence[tuple[Source, Tokens]]) -> None:
        for source, tokens in texts:
            if odd := next((token for token in tokens if token.type in _STRAYS), None):
                raise stray(source, odd)
            mark_sets(source, tokens)
        self.names, self.cases = names, 0
        self.resolved = {
            id(typed): tokens for (_, typed), tokens in zip(texts, names.resolve(texts), strict=True)
        }

    def value(self, source: Source, typed: Tokens) -> Formula:
        if not typed:
            raise FormulaError("The objective is empty. Type a formula, such as x^2 + y^2.", source.field)
        if (end := next((token for token in typed if token.type == "BREAK"), None)) is not None:
            message = (
                "The objective is one formula. Join its lines with + or *, or move this to the constraints."
            )
            raise source.error(at(typed, typed.index(end) + 1).place, message)
        tokens = self.resolved[id(typed)]
        refuse_ambiguous(source, tokens, self.names)
        part = Builder(source).line(settled(source, [replace(token) for token in tokens]))[0]
        if part.is_condition:
            relation = next(token for token in tokens if token.type in COMPARES)
            message = (
                "The objective is a number, such as x + y, not a comparison. Move this to the constraints."
            )
            raise source.error(relation.place, message)
        return Formula(source, typed, tokens, part.node)

    def conditions(self, source: Source, typed: Tokens) -> list[Formula]:
        """Those between the commas of `typed`."""
        tokens, builder = self.resolved[id(typed)], Builder(source)
        refuse_ambiguous(source, tokens, self.names)
        builder.cases = self.cases  # the limit is on all the constraints together
        parts = [
            builder.condition(part) for part in builder.line(settled(source, [replace(t) for t in tokens]))
        ]
        self.cases = builder.cases
        commas = [token for _, token in outermost(typed) if token.type == "COMMA"]
        places = [comma.place for comma in commas]
        cuts = {commas[bisect_left(places, part.first.place) - 1] for part in parts[1:]}
        pieces = zip(_cut(typed, cuts), _cut(tokens, cuts), parts, strict=True)
        return [Formula(source, own, resolved, part.node) for own, resolved, part in pieces]

    def subjects(self, source: Source, typed: Tokens) -> list[str]:
        tokens = self.resolved[id(typed)]
        if len(tokens) != len(typed) or any(token.type != "NAME" for token in tokens):
            message = "A domain is said of variables, as in x, y integer. Give it a line of its own."
            raise source.error(typed[0].place, message)
        return [token.value for token in tokens]


def _cut(tokens: Tokens, commas: Collection[Token]) -> list[Tokens]:
    ends = [-1, *(index for index, token in enumerate(tokens) if token in commas), len(tokens)]
    return [tokens[start + 1 : end] for start, end in pairwise(ends)]
