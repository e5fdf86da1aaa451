"""Takes a statement, or a problem's fields, through the stages of reading."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, islice

from explorer.problem import limits
from explorer.problem.reading.expand.problem import Expansion
from explorer.problem.reading.grammar.clauses import Said
from explorer.problem.reading.grammar.names import declare
from explorer.problem.reading.grammar.objective import find_goal
from explorer.problem.reading.grammar.parsed import Parsed
from explorer.problem.reading.layout.asides import without_bullets, without_subscript
from explorer.problem.reading.layout.rows import formulas, objective_field, uncommented
from explorer.problem.reading.layout.rules import labelled
from explorer.problem.reading.result import LEFT_OUT, Constraint, Reading
from explorer.problem.reading.scan.numbers import joined_numbers
from explorer.problem.reading.scan.scanner import scan
from explorer.problem.reading.source import Source, Tokens
from explorer.problem.reading.tokens import at, types, with_neighbours
from explorer.problem.reading.warnings import doubts
from explorer.problem.reading.warnings.constants import number_warnings
from explorer.problem.reading.warnings.names import Checks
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
    has_commas = has_decimal_commas(languages)
    tokens = joined_numbers(tokens, has_commas)
    _refuse_matrices(tokens)
    words = Words(without_subscript(tokens), languages)
    tokens, warnings = without_bullets(words.classified(words.calculated))
    sense, has_both, items = find_goal(source, formulas(labelled(tokens, words.calculated)))
    names = {token.value for token in tokens if token.is_name}
    goal = next(item.parts for item in items if item.type == "OBJECTIVE")

    problem = Expansion(Parsed(_in_field(goal, "objective"), [Said(items, names)], names, settable=()))
    entries = [row.constraint for row in problem.rows]
    left_out = doubts.omissions(problem.parsed.said[0], problem)
    _check_lengths([Source(each.named, "constraints") for each in entries], problem.text)
    reading = _finished(problem, entries, left_out, has_commas)
    if has_both:
        warnings.append(doubts.both_senses(sense, problem))
    warnings += [*reading.warnings, *islice(doubts.run_together(items, problem.variables), 1)]
    return replace(reading, sense=sense, has_both_senses=has_both, warnings=tuple(warnings))


def read(
    objective: str | None,
    constraints: Sequence[str],
    declared: Sequence[str] | None = None,
    parameters: Mapping[str, float | str] | None = None,
    hints: Sequence[str] = (),
    settable: Collection[str] | None = None,
) -> Reading:
    """A problem's fields, or a `FormulaError` that points at what is wrong. See `Parsed`."""
    parameters = parameters or {}
    declare(declared or ())
    declare(parameters, "parameter")
    sources = [Source(text, "constraints") for text in constraints]
    given = [Source(value, "parameters") for value in parameters.values() if isinstance(value, str)]
    _check_lengths([*sources, *given], objective)
    known = {*(declared or ()), *parameters, *hints}
    typed = scan(Source(objective or "", "objective"), known)
    goal, restrictions = objective_field(typed)
    known |= {token.value for token in goal if token.type == "WORD"}
    scanned = [scan(source, known) for source in sources]
    words = [Words(tokens, languages_of(tokens)) for tokens in scanned]
    variables = known.union(*(each.calculated for each in words))
    names = known | {token.value for tokens in scanned for token in tokens if token.is_name}

    texts = [labelled(uncommented(each.classified(variables)), variables) for each in words]
    texts.append(_in_field(restrictions, "constraints"))
    said = [Said(formulas(tokens), names, origin) for origin, tokens in enumerate(texts)]
    parsed = Parsed(None if objective is None else goal, said, names, declared, parameters, hints, settable)
    problem = Expansion(parsed)
    if problem.is_goal_as_typed and not restrictions and "COMMENT" not in types(typed):
        problem.text = objective
    left_out: list[str] = []
    for tokens, own in zip(scanned, said, strict=False):
        comments = (token.typed.strip() for token in tokens if token.type == "COMMENT")
        left_out += [text.removeprefix(LEFT_OUT) for text in comments if text.startswith(LEFT_OUT)]
        left_out += doubts.omissions(own, problem) if own.doubts else []
    return _finished(problem, list(_entries(problem, constraints, scanned)), left_out, has_commas=False)


def _in_field(tokens: Tokens, name: str) -> Tokens:
    """`tokens` as part of another field, which is then the one that a refusal names."""
    source = replace(at(tokens, 0).source, field=name)
    return [replace(token, source=source) for token in tokens]


def _entries(problem: Expansion, texts: Sequence[str], scanned: Sequence[Tokens]) -> Iterator[Constraint]:
    """A text that holds nothing but plain constraints stays whole, as it was typed."""
    by_origin = {origin: list(rows) for origin, rows in groupby(problem.rows, lambda row: row.origin)}
    parsed = problem.parsed
    changed = parsed.changed | {each.origin for each in parsed.clauses if problem.taken & {*each.conditions}}
    for origin, said in enumerate(parsed.said):
        rows = by_origin.get(origin, [])
        is_plain = origin < len(texts) and "COMMENT" not in types(scanned[origin]) and origin not in changed
        is_plain &= types(said.items) <= {"FORMULA", "BREAK", "COMMA", "SUCH"}
        if is_plain and all(row.is_as_typed for row in rows):
            yield Constraint(texts[origin], tuple(row.tree for row in rows if row.tree), None, origin)
        else:
            yield from (row.constraint for row in rows)


def _finished(
    problem: Expansion, entries: list[Constraint], left_out: list[str], has_commas: bool
) -> Reading:
    warnings = [*(doubts.unread(quote, problem) for quote in left_out), *problem.warnings]
    is_declared = problem.parsed.declared is not None
    if not is_declared:  # declaring the variables is how to say that they are meant
        found = Checks(problem)
        warnings += [*doubts.parameters(problem), *found.warnings(), *number_warnings(found, has_commas)]
    return Reading(
        problem.tree,
        problem.text,
        tuple(entries),
        problem.variables,
        is_declared,
        problem.definitions,
        tuple(problem.integers),
        frozenset(problem.free),
        left_out=tuple(left_out),
        warnings=tuple(warnings),
    )


def _refuse_matrices(tokens: Tokens) -> None:
    """The T of c^T x would pass for an exponent."""
    bare = [token for token in tokens if token.value not in ("{", "}")]
    places = [each for each in with_neighbours(bare) if each[1].value in ("T", "Tx")]
    if places and all(a.value == "^" and (b.value == "Tx" or c.is_name) for a, b, c in places):
        raise places[0][1].error("Vectors and matrices are not read. Write out every term.")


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
