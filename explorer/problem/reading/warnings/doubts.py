"""The warnings that come from what a text as a whole says, and not from the look of one name."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import groupby

from explorer.problem.errors import Fix, ProblemWarning
from explorer.problem.reading.brackets import cells
from explorer.problem.reading.expand.problem import Expansion
from explorer.problem.reading.grammar.clauses import Said
from explorer.problem.reading.grammar.prose import NEAR
from explorer.problem.reading.source import COMPARES, JOINTS, Tokens, short
from explorer.problem.reading.tokens import at, sketch, spelled, trimmed, values, with_neighbours
from explorer.problem.reading.vocabulary import identity
from explorer.problem.reading.words.lexicon import AMOUNTS

_LONGEST_QUOTE = 120  # characters
_MOST_QUOTES = 20
#: Names that an instruction may speak of, though no formula has them.
_CUSTOMARY = ("λ", "μ", "L", "z", "Z", "f")
#: Items at which a quotation stops.
_PARTING = {"BREAK", "STOP", "SENSE", "SUCH"}


def omissions(said: Said, problem: Expansion) -> list[str]:
    """Quotes the words that nothing accounts for. Every other word is part of the problem, or known."""
    names = [*problem.variables, *problem.definitions, *problem.parsed.functions, problem.parsed.title]
    known = set(map(identity, [*names, *_CUSTOMARY, *(name for name in problem.heads if len(name) < 3)]))
    counts = Counter(token.value for item in said.items for token in item.scanned)
    doubts = said.doubts | {item for item in said.items if item.type == "HINT" and not problem.integers}
    for item in said.items:
        if item.type == "NAMES" and item not in said.taken:  # harmless if they are the problem's
            strangers = [name for name in values(item.parts) if identity(name) not in known]
            if any(len(name) > 2 or counts[name] < 2 for name in strangers):
                doubts.add(item)
    apart = said.taken | {item for item in said.items if item.type in _PARTING and item not in doubts}
    runs = [list(run) for is_apart, run in groupby(said.items, lambda item: item in apart) if not is_apart]
    quotes = (_quote(run, doubted) for run in runs if (doubted := [item for item in run if item in doubts]))
    return list(dict.fromkeys(quotes))[:_MOST_QUOTES]


def _quote(run: Tokens, doubted: Tokens) -> str:
    words = trimmed(run, {*JOINTS, "FILLER", "ARROW"}) or doubted
    if words[-1].end - words[0].place > _LONGEST_QUOTE:
        words = doubted
    end = max(token.end or token.place + 1 for word in words for token in word.scanned)
    quote = " ".join(words[0].source.text[words[0].place : end].replace("*/", " ").split())
    return short(quote.strip(":") if words[0].type == "COLON" else quote, _LONGEST_QUOTE)


def unread(quote: str, problem: Expansion) -> ProblemWarning:
    message = f"'{quote}' was not understood, and was left out. If it matters, state it as a formula."
    fix = replace(problem.unchanged, label="It does not matter", ignored=quote)
    return ProblemWarning(message, fix=fix, caveat=f"This leaves out “{quote}”.")


def run_together(items: Tokens, variables: Collection[str]) -> Iterator[ProblemWarning]:
    """A PDF pastes y <= 5 above x, y >= 0 as "y <= 5 x, y >= 0", where the x may also be a factor."""
    for _, item, following in with_neighbours(items):
        parts = [*item.parts, following] if item.type == "FORMULA" else []
        for found in re.finditer(r"[<>=≠]1(?=(x(?:[,&]x)*))", sketch(parts)):
            index, end = found.span(1)
            number, factor = values(parts[index - 1 : index + 1])
            is_name = parts[index].spaced and factor in variables and factor not in AMOUNTS
            left = cells(parts[max(0, index - NEAR) : index])[-1][1]
            is_list = factor not in values(parts[index + 1 : end]) and "x" in sketch(left)
            if is_name and is_list and at(parts, end).type in (*COMPARES, "PROPERTY", "COPULA"):
                number, factor = short(number), short(factor)
                message = (
                    f"'{number} {factor}' was taken as a product. If a new constraint starts at {factor}, "
                    f"put a comma after {number}; if not, type {number}{factor}."
                )
                yield ProblemWarning(message, caveat=f"This takes “{number} {factor}” as a product.")


def both_senses(sense: str, problem: Expansion) -> ProblemWarning:
    own, other = ("max", "min") if sense == "maximize" else ("min", "max")
    message = f"The text asks for both the maximum and the minimum. It was read as asking for the {own}imum."
    fix = replace(problem.unchanged, label=f"Find the {other}imum", sense=f"{other}imize")
    return ProblemWarning(message, "objective", fix)


def parameters(problem: Expansion) -> Iterator[ProblemWarning]:
    if names := problem.unvalued:
        quoted = ", ".join(f"'{name}'" for name in names)
        ones = ", ".join(f"{name} = 1" for name in names)
        verb = "was taken as a variable" if len(names) == 1 else "were taken as variables"
        message = (
            f"{quoted} {verb}, though the text lists only {', '.join(problem.listed)}. "
            f"Give each parameter its value, as in {ones}."
        )
        fix = replace(problem.unchanged, label=f"Set {ones}", parameters=tuple((name, "1") for name in names))
        caveat = f"This optimises over {', '.join(names)} too, for want of a value."
        yield ProblemWarning(message, fix=fix, caveat=caveat)
    if (settings := problem.settings) and problem.parsed.settable is None:
        texts = {name: spelled(setting.typed) for name, setting in settings.items()}
        name, text = next(iter(texts.items()))
        message = (
            f"'{text}' was taken as a constraint on a variable {name}. If {name} only stands for a "
            f"number, make it a parameter, as in parameters={{{name!r}: {text.partition('=')[2].strip()}}}."
        )
        label = f"Make {', '.join(texts)} {'a parameter' if len(texts) == 1 else 'parameters'}"
        others = (row.constraint.named for row in problem.rows if row.formula not in settings.values())
        given = tuple((name, text.partition("=")[2].strip("= ")) for name, text in texts.items())
        fix = Fix(label, problem.text, tuple(others), parameters=given)
        yield ProblemWarning(message, fix=fix)
