"""A race in words: its numbers, its names and its verdict. Each claim is read off the rows of `ranking`."""

import operator
from collections.abc import Sequence
from math import inf, log10

from explorer.compare.ranking import Row, gap_texts, ranking
from explorer.compare.result import ACCELERATED, PLAIN, Standings
from explorer.problem import numerals
from explorer.solver.solve import solve

COMMON_NOUNS = ("Random search", "Differential evolution")
NEVER = "–"
SHORT_NAMES = {
    ACCELERATED: "Wolfe accel.",
    "Random search": "Random",
    "Differential evolution": "Diff. evolution",
    "SLSQP gradient": "Gradient",
}
LABEL_LENGTH = 13


def power_of_ten(value: float) -> str:
    exponent = round(log10(value))
    return f"{value:,g}" if -3 <= exponent <= 3 else numerals.power_of_ten(exponent)


def rough(value: float, digits: int = 2) -> str:
    """As 0.034, 3.4 × 10⁻⁷ or, with one digit, 10⁻⁸."""
    text = numerals.decimal(float(f"{value:.{digits}g}"), digits, plain=(1e-3, 1e6))
    return text.removeprefix("1 × ") if digits == 1 else text


def short_name(lane: str) -> str:
    return SHORT_NAMES.get(lane, lane if len(lane) <= LABEL_LENGTH else lane[: LABEL_LENGTH - 1] + "…")


def counted(evaluations: int) -> str:
    return f"{evaluations:,} evaluation{'' if evaluations == 1 else 's'}"


def sentences(race: Standings) -> list[str]:
    """The winner first, then how Wolfe fared."""
    if race.no_optimum:
        solution = solve(race.problem)
        if solution.status == "infeasible":
            return [solution.describe(), "So nobody wins."]
        return [solution.describe(), "There is no optimum to close in on, and so no winner."]
    rows = ranking(race)
    if not rows[0].place:
        return ["No method found a point of S with a value of f, so nobody wins."]
    places = {row.name: row.place for row in rows}
    return list(filter(None, [_winner(race, rows), _wolfe(race, places), _acceleration(places)]))


def leader(rows: Sequence[Row]) -> str:
    """While the race is under way."""
    first = [row.name for row in rows if row.place == 1]
    if not first:
        return "Nobody has a value of f yet."
    return f"{first[0]} leads." if len(first) == 1 else f"{len(first)} lanes share the lead."


def _winner(race: Standings, rows: Sequence[Row]) -> str:
    gap = gap_texts(race, rows, rough)[rows[0].name]
    closest = [row for row in rows if row.closest]
    quickest = [row for row in rows if row.quickest is not None]
    ending = f"closest, with a gap {gap if '≤' in gap else f'of {gap}'}"
    if not quickest:
        reached = f"No lane reaches a gap of {power_of_ten(race.accuracies[0])}."
        return f"{reached} {_clause(closest, 'ends', 'end')} {ending}."
    column = quickest[0].quickest or 0
    speed = f"quickest to a gap of {power_of_ten(race.accuracies[column])}"
    speed += f", in {counted(quickest[0].counts[column] or 0)}"
    if not (winners := [row for row in quickest if row.closest]):
        other = _clause(closest, "ends", "end", opening=False)
        return f"{_clause(quickest, 'is', 'are')} {speed}, but {other} {ending}."
    jointly = "jointly " if len(quickest) > len(winners) else ""
    return f"{_clause(winners, 'wins: it is', 'win: they are')} {jointly}{speed}, and no lane ends closer."


def _wolfe(race: Standings, places: dict[str, int | None]) -> str:
    if not (own := places[PLAIN]):
        return f"Wolfe has no result: {'' if race[PLAIN].evaluations else 'it '}{race[PLAIN].outcome}."
    rivals = [name for name, lane in race.items() if name not in (PLAIN, ACCELERATED) and not lane.error]
    tests = {"beats": operator.lt, "ties with": operator.eq, "loses to": operator.gt}
    parts: list[str] = []
    for verb, test in tests.items():
        names = [name for name in rivals if test(own, places[name] or inf)]
        rivals = [name for name in rivals if name not in names]
        if len(names) > 2 and not rivals:
            parts.append(f"{verb} {'the other rivals' if parts else 'every rival'}")
        elif names:
            parts.append(f"{verb} {_listed(names)}")
    return f"Wolfe {'; it '.join(parts)}." if parts else ""


def _acceleration(places: dict[str, int | None]) -> str:
    plain, accelerated = places[PLAIN], places[ACCELERATED]
    if not accelerated:
        return "Accelerated, it has no result." if plain else ""
    if accelerated == plain:
        return "Accelerated, it does no better and no worse."
    return f"Accelerated, it does {'worse' if plain and accelerated > plain else 'better'}."


def _clause(rows: Sequence[Row], singular: str, plural: str, opening: bool = True) -> str:
    """Some lanes, and the form of a verb that agrees with them."""
    subject = _listed([row.name for row in rows], opening) if len(rows) < 4 else f"{len(rows)} lanes"
    return f"{subject} {singular if len(rows) == 1 else plural}"


def _listed(names: Sequence[str], opening: bool = False) -> str:
    """A, B and C. A name that is not `opening` a sentence may lose its capital."""
    words = [name.lower() if name in COMMON_NOUNS else name for name in names]
    if opening:
        words[0] = names[0]
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} and {words[-1]}"
