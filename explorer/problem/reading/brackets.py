"""What lies inside and outside the brackets of a list of tokens."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from explorer.problem.reading.source import JOINTS, Token, Tokens
from explorer.problem.reading.tokens import at


def closers(tokens: Sequence[Token]) -> dict[int, int]:
    """The index of the bracket that closes each opening one."""
    pairs, opened = {}, []
    for index, token in enumerate(tokens):
        if token.type == "OPEN":
            opened.append(index)
        elif token.type == "CLOSE" and opened:
            pairs[opened.pop()] = index
    return pairs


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
    end = 1
    if at(tokens, 1).value == "(":
        end = 2
        while at(tokens, end).is_name and at(tokens, end + 1).type == "COMMA":
            end += 2
        if not at(tokens, end).is_name or at(tokens, end + 1).value != ")":
            return 0
        end += 2
    return end + 1 if at(tokens, end).value == "=" and tokens[0].is_name else 0
