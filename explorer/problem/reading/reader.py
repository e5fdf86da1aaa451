"""Takes a statement, or a problem's fields, through the stages of reading."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, islice

from explorer.problem import limits
from explorer.problem.errors import Fix, ProblemWarning
from explorer.problem.reading.expand.problem import Expansion
from explorer.problem.reading.grammar.clauses import Said, clauses
from explorer.problem.reading.grammar.declared import declare
from explorer.problem.reading.grammar.objective import find_goal
from explorer.problem.reading.grammar.parsed import Draft, Parsed
from explorer.problem.reading.layout.labels import labelled, opened, without_bullets, without_subscript
from explorer.problem.reading.layout.rows import formulas, objective_field
from explorer.problem.reading.result import LEFT_OUT, Constraint, Reading
from explorer.problem.reading.scan.numbers import joined_numbers
from explorer.problem.reading.scan.scanner import scan
from explorer.problem.reading.source import Source
from explorer.problem.reading.tokens import Tokens, at, is_name
from explorer.problem.reading.warnings import doubts
from explorer.problem.reading.warnings.constants import thousands
from explorer.problem.reading.warnings.names import name_warnings
from explorer.problem.reading.warnings.occurrences import Occurrences
from explorer.problem.reading.warnings.omissions import omissions
from explorer.problem.reading.words.lexicon import has_decimal_commas, languages_of
from explorer.problem.reading.words.roles import Words


def read_statement(text: str) -> Reading:
    """A problem that is stated whole, as in a book: "Maximise 5x + 8y subject to …"."""
    source = Source(text, "constraints", is_whole=True)
    if len(text.strip()) > limits.PROBLEM_LENGTH:
        message = f"The problem is too long. At most {limits.PROBLEM_LENGTH:,} characters fit."
        raise source.error(limits.PROBLEM_LENGTH, message)
    tokens = scan(source)
    languages = languages_of(tokens)
    tokens = joined_numbers(source, tokens, has_decimal_commas(languages))
    _refuse_matrices(source, tokens)
    words = Words(without_subscript(tokens), languages, is_whole=True)
    variables = words.calculated()
    tokens, warnings = without_bullets(source, words.classified(variables))
    items = formulas(source, opened(labelled(tokens, variables, is_whole=True), is_whole=True))
    goal, items = find_goal(source, items)
    names = {token.value for token in tokens if is_name(token)}
    said = clauses(source, items, names)

    draft = Draft(replace(source, field="objective"), goal.objective, [said], names, settable=())
    problem = Expansion(Parsed(draft))
    entries = [row.constraint for row in problem.rows]
    left_out = omissions(source, said, problem)
    reading = _finished(problem, problem.objective_text(), entries, left_out, has_decimal_commas(languages))
    _check_lengths([Source(each.named, "constraints") for each in entries], reading.objective_text)
    if goal.has_both:
        warnings.append(doubts.both_senses(goal.sense, _unchanged(problem, reading.objective_text)))
    warnings += [*reading.warnings, *islice(doubts.run_together(items, problem.variables), 1)]
    return replace(reading, sense=goal.sense, has_both_senses=goal.has_both, warnings=tuple(warnings))


def read(
    objective: str | None,
    constraints: Sequence[str],
    declared: Sequence[str] | None = None,
    parameters: Mapping[str, float | str] | None = None,
    hints: Sequence[str] = (),
    settable: Collection[str] | None = None,
) -> Reading:
    """A problem's fields, or a `FormulaError` that points at what is wrong. See `Draft`."""
    parameters = parameters or {}
    declare(declared or ())
    declare(parameters, "parameter")
    sources = [Source(text, "constraints") for text in constraints]
    values = [Source(value, "parameters") for value in parameters.values() if isinstance(value, str)]
    _check_lengths([*sources, *values], objective)
    source = Source(objective or "", "objective")
    known = {*(declared or ()), *parameters, *hints}
    typed = scan(source, known)
    goal, restrictions = objective_field(source, typed)
    known |= {token.value for token in goal if token.type == "WORD"}
    scanned = [scan(each, known) for each in sources]
    words = [Words(tokens, languages_of(tokens), is_whole=False) for tokens in scanned]
    variables = known.union(*(each.calculated() for each in words))
    names = known | {token.value for tokens in scanned for token in tokens if is_name(token)}

    said: list[Said] = []
    for each, classified in zip(sources, words, strict=True):
        tokens = [token for token in classified.classified(variables) if token.type != "COMMENT"]
        items = formulas(each, opened(labelled(tokens, variables, is_whole=False), is_whole=False))
        said.append(clauses(each, items, names))
    said.append(clauses(replace(source, field="constraints"), restrictions, names))
    tokens_of_goal = None if objective is None else goal
    problem = Expansion(
        Parsed(Draft(source, tokens_of_goal, said, names, declared, parameters, hints, settable))
    )
    left_out: list[str] = []
    for each, tokens, own in zip(sources, scanned, said, strict=False):
        comments = (each.text[token.place : token.end].strip() for token in tokens if token.type == "COMMENT")
        left_out += [text.removeprefix(LEFT_OUT) for text in comments if text.startswith(LEFT_OUT)]
        left_out += omissions(each, own, problem) if own.doubts else []
    is_plain = problem.is_goal_as_typed and not restrictions and all(t.type != "COMMENT" for t in typed)
    entries = list(_entries(problem, constraints, scanned))
    return _finished(problem, objective if is_plain else problem.objective_text(), entries, left_out, False)


def _entries(problem: Expansion, texts: Sequence[str], scanned: Sequence[Tokens]) -> Iterator[Constraint]:
    """A text that holds nothing but plain constraints stays whole, as it was typed."""
    by_origin = {origin: list(rows) for origin, rows in groupby(problem.rows, lambda row: row.origin)}
    with_settings = (
        each for each in problem.parsed.statements if problem.taken.intersection(each.conditions)
    )
    changed = problem.parsed.changed | {each.origin for each in with_settings}
    for origin, said in enumerate(problem.draft.said):
        rows = by_origin.get(origin, [])
        is_plain = origin < len(texts) and all(token.type != "COMMENT" for token in scanned[origin])
        is_plain &= all(item.type in ("FORMULA", "BREAK", "COMMA", "SUCH") for item in said.items)
        is_plain &= all(row.is_as_typed for row in rows) and origin not in changed
        if is_plain:
            yield Constraint(texts[origin], tuple(row.tree for row in rows if row.tree), None, origin)
        else:
            yield from (row.constraint for row in rows)


def _finished(
    problem: Expansion, objective: str | None, entries: list[Constraint], left_out: list[str], commas: bool
) -> Reading:
    unchanged, draft = _unchanged(problem, objective), problem.draft
    warnings: list[ProblemWarning | None] = [*doubts.left_out(left_out, unchanged), *problem.warnings]
    if draft.declared is None:  # declaring the variables is how to say that they are meant
        found = Occurrences(problem, unchanged)
        warnings += [*doubts.parameters(problem, unchanged), *name_warnings(found), thousands(found, commas)]
    return Reading(
        problem.tree,
        objective,
        tuple(entries),
        problem.variables,
        draft.declared is not None,
        problem.definitions,
        problem.integers,
        frozenset(problem.free),
        left_out=tuple(left_out),
        warnings=tuple(filter(None, warnings)),
    )


def _unchanged(problem: Expansion, objective: str | None) -> Fix:
    return Fix("", objective, tuple(row.constraint.named for row in problem.rows))


def _refuse_matrices(source: Source, tokens: Tokens) -> None:
    """The T of c^T x would pass for an exponent."""
    bare = [token for token in tokens if token.value not in ("{", "}")]
    places = [index for index, token in enumerate(bare) if token.value in ("T", "Tx")]
    are_powers = all(at(bare, n - 1).value == "^" for n in places)
    if places and are_powers and all(bare[n].value == "Tx" or is_name(at(bare, n + 1)) for n in places):
        raise source.error(bare[places[0]].place, "Vectors and matrices are not read. Write out every term.")


def _check_lengths(sources: list[Source], objective: str | None) -> None:
    total = 0
    for source in sources if objective is None else [Source(objective, "objective"), *sources]:
        if (length := len(source.text)) > limits.FORMULA_LENGTH:
            message = f"This formula has {length:,} characters. At most {limits.FORMULA_LENGTH:,} fit."
            raise source.error(limits.FORMULA_LENGTH, message)
        total += max(length, 1)
        if total > limits.PROBLEM_LENGTH:
            message = f"The formulas are too long together. At most {limits.PROBLEM_LENGTH:,} characters fit."
            raise source.error(0, message)
