"""The one rule by which lanes are placed. The headline and every table come from it."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from explorer.compare.result import HAIR, Standings
from explorer.problem.operators import Array

RULE = (
    "Lanes are placed by their final gap. If several end closest, those go by their evaluations to the "
    "smallest gap in the table that they reached. The quickest is the first to the smallest gap in the "
    "table that any lane reached."
)
MOST_DIGITS = 15

Counts = tuple[int | None, ...]


class Row(NamedTuple):
    name: str
    #: From 1, and shared in a tie. It is None without a result, and where the race can have no winner.
    place: int | None
    #: Lanes that are level have the same gap here, the least of theirs.
    gap: float | None
    #: The evaluations taken to reach each of the race's `columns`.
    counts: Counts
    closest: bool = False
    #: The column in which it is the quickest, if it is.
    quickest: int | None = None


def ranking(race: Standings) -> list[Row]:
    """The table at the end, in order of place."""
    return next(rankings(race, np.array([race.budget])))


def rankings(race: Standings, clock: Array) -> Iterator[list[Row]]:
    """The table after each of these numbers of evaluations."""
    running = [name for name, lane in race.items() if lane.best and not race.no_optimum]
    scores = {name: race[name].band(clock)[1].tolist() for name in running}
    counts = {name: [race.evaluations_to(name, each) for each in race.columns] for name in running}
    for index, now in enumerate(clock.tolist()):
        reached = {name: scores[name][index] for name in running if scores[name][index] > -inf}
        taken = {name: tuple(n if n and n <= now else None for n in counts[name]) for name in reached}
        rest = [Row(name, None, None, (None,) * len(race.columns)) for name in race if name not in reached]
        yield _placed(race, reached, taken) + rest


def _placed(race: Standings, scores: dict[str, float], counts: dict[str, Counts]) -> list[Row]:
    levels, level = {}, inf
    for name in sorted(scores, key=lambda name: -scores[name]):
        if level == inf or not _is_level(race, level, scores[name]):
            level = scores[name]
        levels[name] = level
    # Each lane's last column with an entry, and that entry, ordered so that less is better.
    speeds = {
        name: min(((-column, n) for column, n in enumerate(row) if n), default=(1, 0))
        for name, row in counts.items()
    }
    # The columns are powers of ten whatever the scale of f, so they decide no more than they must.
    top = max(levels.values(), default=inf)
    keys = {name: (-levels[name], speeds[name] if levels[name] == top else (0, 0)) for name in scores}
    rows = []
    for name in sorted(keys, key=keys.__getitem__):
        place = 1 + sum(other < keys[name] for other in keys.values())
        gap = max(0.0, race.goal - levels[name])
        quickest = -speeds[name][0] if speeds[name][1] and speeds[name] == min(speeds.values()) else None
        rows.append(Row(name, place, gap, counts[name], levels[name] == top, quickest))
    return rows


def _is_level(race: Standings, better: float, worse: float) -> bool:
    if race.goal - better <= race.resolution:
        return race.goal - worse <= race.resolution
    known = race.reference and race.reference.known
    # A best known value may lie beside a pole. The resolution is then vast, and must not level the rest.
    return better - worse <= (race.tie if known else min(race.tie, 1e-3 * max(1.0, abs(better))))


def gap_texts(
    race: Standings, rows: Sequence[Row], written: Callable[[float, int], str], apart: bool = True
) -> dict[str, str]:
    """Each row's gap, `written` with two digits, or with enough to tell `apart` lanes that are not level.

    A gap that just misses one of the table's accuracies is not rounded down to it.
    """
    gaps = sorted({row.gap for row in rows if row.gap is not None and row.gap > race.resolution})
    digits = dict.fromkeys(gaps, 2)
    missed = [(each, gap) for gap in gaps for each in race.accuracies if 1 + HAIR < gap / each < 1.1]
    for less, more in [*missed, *pairwise(gaps if apart else ())]:
        enough = (n for n in range(2, MOST_DIGITS) if written(less, n) != written(more, n))
        needed = next(enough, MOST_DIGITS)
        digits |= {gap: max(digits[gap], needed) for gap in (less, more) if gap in digits}
    none = f"≤ {written(race.resolution, 1)}"
    texts = {gap: written(gap, count) for gap, count in digits.items()}
    return {row.name: texts.get(row.gap, none) for row in rows if row.gap is not None}
