"""Wolfe's Universal Algorithm, step for step as §3 and §5 of the paper state it.

It visits every member of the sequence, so it is far too slow for use. The tests hold the engine to it.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice, product

Point = tuple[float, ...]


def sequence(D: int, blocks: int, paper: bool = False) -> Iterator[Point]:
    """P_0, P_1, …: block N is the grid of spacing 1/N on the cube of side N."""
    for N in range(1, blocks + 1):
        axis = [(2 * i - N * N) / (2 * N) for i in range(N * N + 1)]
        for point in product(axis, repeat=N if paper else min(N, D)):
            yield (point + (0.0,) * D)[:D]


def maximise(
    F: Callable[..., float],
    G: Callable[..., bool],
    P: Iterable[Point],
    stride: int = 1,
    as_printed: bool = False,
) -> Iterator[tuple[int, Point]]:
    """Each accepted x_j with its k. F is NaN where it is undefined."""
    best = None
    for k, P_k in islice(enumerate(P), 0, None, stride):
        if not (G(*P_k) or (as_printed and k == 0)):  # (i) Is P_k in S?
            continue
        f = F(*P_k)
        if f == f and (best is None or f - best > 1e-14 * abs(best)):  # (ii) Is it better?
            best = f
            yield k, P_k
