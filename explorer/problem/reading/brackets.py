"""What lies inside and outside the brackets of a list of tokens."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise

from explorer.problem.reading.source import JOINTS, Token, Tokens
from explorer.problem.reading.tokens import at, sketch


def paired(marks: Iterable[str], opener: str, closer: str) -> dict[int, int]:
    """The index of the `closer` that closes each `opener`."""
    pairs, opened = {}, []
    for index, mark in enumerate(marks):
        if mark == opener:
            opened.append(index)
        elif mark == closer and opened:
            pairs[opened.pop()] = index
    return pairs


def closers(tokens: Sequence[Token]) -> dict[int, int]:
    return paired((token.type for token in tokens), "OPEN", "CLOSE")


def outermost(tokens: Sequence[Token]) -> Iterator[tuple[int, Token]]:
    """The tokens outside all brackets, with the outermost brackets themselves."""
    depth = 0
    for index, token in enumerate(tokens):
        depth = max(0, depth - (token.type == "CLOSE"))
        if not depth:
            yield index, token
        depth += token.type == "OPEN"


def outer(tokens: Sequence[Token]) -> Tokens:
    return [token for _, token in outermost(tokens)]


def cells(tokens: Tokens, joints: Collection[str] = JOINTS) -> list[tuple[Token, Tokens]]:
    """The stretches between the outermost commas and ands, or other `joints`, each after its joint."""
    cuts = [-1, *(index for index, token in outermost(tokens) if token.type in joints), len(tokens)]
    return [(at(tokens, start), tokens[start + 1 : end]) for start, end in pairwise(cuts)]


def head_length(tokens: Tokens) -> int:
    """The number of tokens in a leading `f(x, y) =` or `z =`, or 0."""
    may_be_head = at(tokens, 1).value in ("(", "[", "=")
    head = re.match(r"x([(\[](x,)*x\))?=", sketch(tokens)) if may_be_head else None
    return head.end() if head else 0
