"""Reads a problem's formulas together, since a word in one is explained by the names in the others."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from explorer.problem import limits
from explorer.problem.errors import ProblemWarning, excerpt
from explorer.problem.formula.ambiguities import refuse_ambiguous
from explorer.problem.formula.builder import Builder
from explorer.problem.formula.conditions import is_trivial
from explorer.problem.formula.declared import declare
from explorer.problem.formula.lint import lint
from explorer.problem.formula.names import Names, natural_order
from explorer.problem.formula.punctuation import statements
from explorer.problem.formula.scanner import scan
from explorer.problem.formula.sets import mark_sets
from explorer.problem.formula.source import FormulaError, Source, Token, short
from explorer.problem.formula.vocabulary import identity, is_function
from explorer.problem.tree import Apply, Node, names_in


@dataclass(frozen=True)
class Reading:
    #: None where the objective is a Python function.
    objective: Node | None
    #: One condition for each line, part between semicolons, or comparison between commas.
    constraints: tuple[Node, ...]
    variables: tuple[str, ...]
    #: The variables that are said to be free, as in x in ℝ.
    free: frozenset[str] = field(default=frozenset(), compare=False)
    #: Names that probably mean something else. Declared variables give none.
    warnings: tuple[ProblemWarning, ...] = ()


def read(
    objective: str | None,
    constraints: Sequence[str],
    declared: Sequence[str] | None = None,
    also: Sequence[str] = (),
) -> Reading:
    """The trees and variables of a problem, or a `FormulaError` that points at what is wrong.

    `declared` are all the variables, and `also` are some of them.
    """
    given = None if declared is None else declare(declared)
    sources = [] if objective is None else [Source(objective, "objective")]
    sources += [Source(text, "constraints") for text in constraints]
    check_lengths(sources)
    scanned = [mark_sets(source, scan(source, declared or ())) for source in sources]

    title, parameters = None, list[str]()
    if objective is not None:
        title, parameters, scanned[0] = take_head(sources[0], scanned[0])
    names = Names(given, [*parameters, *also])
    resolved = names.resolve(list(zip(sources, scanned, strict=True)))

    words = [[replace(token) for token in tokens] for tokens in resolved]  # punctuation changes tokens
    for source, tokens in zip(sources, resolved, strict=True):
        refuse_ambiguous(source, tokens, names)

    tree = None if objective is None else _objective(sources[0], resolved[0])
    conditions: list[Node] = []
    cases = 0
    for source, tokens in zip(sources, resolved, strict=True):
        if source.field == "constraints":
            builder = Builder(source)
            builder.cases = cases  # the limit is on all the constraints together
            for line in statements(source, tokens):
                conditions += [builder.condition(part).node for part in builder.line(line)]
            cases = builder.cases

    for name, (source, token) in names.used.items():
        if title and identity(name) == identity(title.value):
            raise source.error(
                token.place,
                f"{name} names the objective, so it cannot be a variable too. Write the formula out here, "
                f"or leave '{name} =' out of the objective.",
            )
    listed = tuple(names.given.values())
    others = sorted(names.used.keys() - set(listed), key=lambda name: (natural_order(name), name))
    variables = (*listed, *others)
    return Reading(
        tree,
        tuple(node for node in conditions if not _says_nothing(node)),
        variables,
        frozenset(name for node in conditions if _says_nothing(node) for name in names_in(node)),
        () if names.closed else lint(sources, words, variables, listed),
    )


def _says_nothing(node: Node) -> bool:
    return all(map(is_trivial, node.args if isinstance(node, Apply) and node.name == "and" else [node]))


def check_lengths(sources: list[Source]) -> None:
    total = 0
    for source in sources:
        if not isinstance(source.text, str):
            message = f"A formula is text, such as 'x + y', not {excerpt(source.text)}."
            raise FormulaError(message, source.field)
        if (length := len(source.text)) > limits.FORMULA_LENGTH:
            message = f"This formula has {length:,} characters. At most {limits.FORMULA_LENGTH:,} fit."
            raise source.error(limits.FORMULA_LENGTH, message)
        total += max(length, 1)
        if total > limits.PROBLEM_LENGTH:
            message = f"The formulas are too long together. At most {limits.PROBLEM_LENGTH:,} characters fit."
            raise source.error(0, message)


def take_head(source: Source, tokens: list[Token]) -> tuple[Token | None, list[str], list[Token]]:
    """The name and parameters in a leading `f(x, y) =` or `z =`, and the tokens after it."""
    while tokens and tokens[0].type == "BREAK":
        tokens = tokens[1:]
    equals = next((index for index, token in enumerate(tokens) if token.type == "RELATION"), 0)
    if not equals or tokens[equals].value != "=":
        return None, [], tokens
    title, *rest = [token for token in tokens[:equals] if token.value != "&"] or tokens[:1]
    if title.value.lower() in ("max", "min") and rest and rest[0].type == "WORD":
        message = f"Leave out '{title.value}', and choose the direction beside the formula."
        raise source.error(title.place, message)
    if title.type != "WORD" or is_function(title.value):
        return None, [], tokens
    words = rest[1:-1:2]
    brackets = ["OPEN", "WORD", *["COMMA", "WORD"] * (len(words) - 1), "CLOSE"]
    if rest and [token.type for token in rest] != brackets:
        return None, [], tokens
    try:
        declare(word.value for word in words)
    except FormulaError as error:
        raise source.error(words[0].place, str(error)) from None
    if not tokens[equals + 1 :]:
        message = f"The formula after '{short(title.value)} =' is empty. Type one, such as x^2."
        raise source.error(tokens[equals].place, message)
    return title, [word.value for word in words], tokens[equals + 1 :]


def _objective(source: Source, tokens: list[Token]) -> Node:
    lines = statements(source, tokens)
    if not lines:
        raise FormulaError("The objective is empty. Type a formula, such as x^2 + y^2.", source.field)
    if len(lines) > 1:
        message = "The objective is one formula. Join its lines with + or *, or move this to the constraints."
        raise source.error(lines[1][0].place, message)
    part = Builder(source).line(lines[0])[0]
    if part.is_condition:
        relation = next(token for token in lines[0] if token.type in ("RELATION", "IN"))
        message = "The objective is a number, such as x + y, not a comparison. Move this to the constraints."
        raise source.error(relation.place, message)
    return part.node
