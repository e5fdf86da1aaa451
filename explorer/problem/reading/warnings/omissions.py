"""Quotes the words that nothing accounts for. Every other word is part of the problem, or known."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from explorer.problem.reading.expand.problem import Expansion
from explorer.problem.reading.grammar.clauses import Said
from explorer.problem.reading.source import Source, short
from explorer.problem.reading.tokens import JOINTS, trimmed, unpacked
from explorer.problem.reading.vocabulary import identity

_LONGEST_QUOTE = 120  # characters
_MOST_QUOTES = 20
#: Names that an instruction may speak of, though no formula has them.
_CUSTOMARY = ("λ", "μ", "L", "z", "Z", "f")
#: Items at which a quotation stops.
_PARTING = {"BREAK", "STOP", "SENSE", "SUCH"}


def omissions(source: Source, said: Said, problem: Expansion) -> list[str]:
    names = [*problem.variables, *problem.definitions, *problem.parsed.functions, *_CUSTOMARY]
    names += [name for name in problem.heads if len(name) < 3]
    names += [problem.parsed.head.title.value] if problem.parsed.head.title else []
    quotes = _quotes(source, said, set(map(identity, names)), bool(problem.integers))
    return list(dict.fromkeys(quotes))[:_MOST_QUOTES]


def _quotes(source: Source, said: Said, names: set[str], has_integers: bool) -> Iterator[str]:
    counts = Counter(token.value for token in unpacked(said.items))
    doubts = said.doubts | {item for item in said.items if item.type == "HINT" and not has_integers}
    for mention in (
        item for item in said.items if item.type == "NAMES"
    ):  # harmless if they are the problem's
        strangers = [token.value for token in mention.parts if identity(token.value) not in names]
        if mention not in said.taken and any(len(name) > 2 or counts[name] < 2 for name in strangers):
            doubts.add(mention)
    for is_apart, group in groupby(
        said.items, lambda item: item in said.taken or (item.type in _PARTING and item not in doubts)
    ):
        words = list(group)
        if is_apart or not (doubted := [item for item in words if item in doubts]):
            continue
        words = trimmed(words, {*JOINTS, "FILLER", "ARROW"}) or doubted
        if words[-1].end - words[0].place > _LONGEST_QUOTE:
            words = doubted
        end = max(token.end or token.place + 1 for token in unpacked(words))
        quote = " ".join(source.text[words[0].place : end].replace("*/", " ").split())
        yield short(quote.strip(":") if words[0].type == "COLON" else quote, _LONGEST_QUOTE)
