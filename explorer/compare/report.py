"""A race as text, JSON or HTML."""

import json
import textwrap
from html import escape
from math import isfinite

from explorer.compare.ranking import RULE, gap_texts, ranking
from explorer.compare.rate import Rate
from explorer.compare.rate_report import rate_fields, rate_text
from explorer.compare.result import ACCELERATED, PLAIN, Standings
from explorer.compare.verdict import sentences
from explorer.compare.wording import NEVER, power_of_ten
from explorer.engine.framing import is_centred
from explorer.engine.outcome import describe_options
from explorer.problem import numerals
from explorer.problem.model import compiled
from explorer.problem.numerals import brief
from explorer.problem.operators import TOLERANCE
from explorer.problem.options import GivenOptions
from explorer.problem.tree import Compare
from explorer.solver.reference import dispute
from explorer.solver.solve import solve

WIDTH = 100  # columns
LEGEND = f"The “to” columns give the evaluations taken to reach each gap; {NEVER} means never."


def notes(race: Standings) -> list[str]:
    """The terms of the race, and whatever kept a lane from using its budget."""
    lines = []
    if race.reference and not race.no_optimum:
        lines += [RULE, f"Gaps are measured from {race.reference.label}: {race.reference.value:.10g}."]
    solution = solve(race.problem)
    doubt = abs(solution.bound - race.reference.value) if race.reference else 0.0
    if solution.status == "proven" and race.reference and race.reference.known and doubt > race.resolution:
        within = numerals.rounded_away(doubt, 1, 1)
        lines.append(f"That value is proven to within {within}; a smaller gap is to the best value reached.")
    if wrong := dispute(compiled(race.problem), solution, race.best_score):
        lines.append(wrong)
    if race.box.invented and not race.box.empty:
        box = race.box.describe(race.problem.variables)
        lines.append(f"The constraints state no complete bounds, so the rivals were given the box {box}.")
    at_once = race.reference and race.reference.known and race.evaluations_to("DIRECT", race.resolution) == 1
    if at_once and is_centred(race.box.bounds, race["DIRECT"].median.points[0].tolist()):
        lines.append("DIRECT starts at the centre of the box, which happens to be optimal.")
    if any(
        isinstance(each, Compare) and "=" in each.relations
        for each in compiled(race.problem).bounds.remaining
    ):
        lines.append(
            f"An equation is met within {power_of_ten(TOLERANCE)}; a solver can steer into that band."
        )
    runs = f"the median of {race.repeats} runs" if race.repeats > 1 else "one run"
    lines.append(
        f"Each lane may evaluate f {race.budget:,} times and try {race.most_tries:,} points; a point outside "
        f"S costs no evaluation. Random methods show {runs} from seed "
        f"{brief(race.seed)}."
    )
    fitted = (
        f", with the lattice {describe_options(race.problem.variables, GivenOptions(fit=race.options.fit))}"
        if race.options.fit
        else ""
    )
    lines.append(
        f"Wolfe pays for every repeat of a point ({race.options.numbering} numbering{fitted}); "
        f"accelerated, its stride is {brief(race.options.stride)}."
    )
    if short := [name for name, lane in race.items() if lane.best and lane.evaluations < race.budget]:
        used = [f"{name} after {race[name].evaluations:,} ({race[name].tried:,} tried)" for name in short]
        lines.append(f"Stopped short of the budget: {', '.join(used)}.")
    if not race.options.fit and not race.box.empty and not race[PLAIN].tried + race[ACCELERATED].tried:
        lines.append("Wolfe's lattice never entered the bounds; the fit option moves it onto them.")
    return lines


def _rows(race: Standings) -> list[list[str]]:
    """A heading and a row for each lane. A lane without a result has only its name and the reason."""
    table, accuracies = ranking(race), () if race.no_optimum else race.accuracies
    gaps = gap_texts(race, table, lambda gap, digits: f"{gap:.{digits}g}")
    measured = ["gap", *(f"to {each:g}" for each in accuracies), "place"] if accuracies else []
    rows = [["lane", "evaluations", "best f", *measured]]
    for row in table:
        lane = race[row.name]
        cells = [f"{lane.evaluations:,}", f"{lane.best.f:.10g}"] if lane.best else [lane.outcome]
        if row.place:
            cells += [gaps[row.name], *(f"{n:,}" if n else NEVER for n in row.counts), str(row.place)]
        rows.append([row.name, *cells])
    return rows


def _small_print(race: Standings) -> list[str]:
    return [*([] if race.no_optimum else [LEGEND]), *notes(race)]


def as_text(race: Standings, rate: Rate | None = None) -> str:
    rows = _rows(race)
    full = [row for row in rows if len(row) > 2]
    widths = [max(len(cell) for cell in column) for column in zip(*full, strict=True)]
    names = max(len(row[0]) for row in rows)
    table = [
        "  ".join([row[0].ljust(names), *(map(str.rjust, row[1:], widths[1:]) if len(row) > 2 else row[1:])])
        for row in rows
    ]
    title = [race.problem.title, ""] if race.problem.title else []
    words = [
        " ".join(sentences(race)),
        "",
        *_small_print(race),
        *(["", "The rate", *rate_text(rate)] if rate else []),
    ]
    return "\n".join([*title, *table, "", *(textwrap.fill(line, WIDTH) for line in words)])


def as_html(race: Standings) -> str:
    heading, *rows = _rows(race)
    lines = ["".join(f"<th>{cell}</th>" for cell in heading)]
    for name, *cells in rows:
        cell = "<td>" if len(cells) > 1 else f'<td colspan="{len(heading) - 1}">'
        lines.append(f"<th>{escape(name)}</th>" + "".join(f"{cell}{escape(text)}</td>" for text in cells))
    table = "".join(f"<tr>{line}</tr>" for line in lines)
    verdict = escape(" ".join(sentences(race)))
    small = escape(" ".join(_small_print(race)))
    # The classes keep Jupyter from typesetting a name that has dollar signs in it.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{verdict}</p>'
        f"<table>{table}</table><p><small>{small}</small></p></div>"
    )


def as_json(race: Standings, rate: Rate | None = None) -> str:
    """Strict JSON text. Each lane's `evaluations_to` lines up with `accuracies`."""
    places = {row.name: row.place for row in ranking(race)}
    document = {
        "title": race.problem.title,
        "variables": race.problem.variables,
        "budget": race.budget,
        "seed": race.seed,
        "repeats": race.repeats,
        "most_tries": race.most_tries,
        "box": race.box.bounds,
        "box_invented": race.box.invented,
        "reference": race.reference and race.reference._asdict(),
        "accuracies": race.accuracies,
        "lanes": {name: _lane(race, name) | {"place": places[name]} for name in race},
        "verdict": " ".join(sentences(race)),
        "notes": notes(race),
        **({"rate": rate_fields(rate)} if rate else {}),
    }
    return json.dumps(document, indent=2, allow_nan=False)


def _lane(race: Standings, name: str) -> dict[str, object]:
    lane, gap = race[name], race.gap(name)
    return {
        "evaluations": lane.evaluations,
        "tried": lane.tried,
        "best": lane.best and lane.best._asdict(),
        "gap": gap if gap is not None and isfinite(gap) else None,
        "evaluations_to": [race.evaluations_to(name, accuracy) for accuracy in race.accuracies],
        "repeats": [each.best and each.best.f for each in lane.repeats],
        "error": lane.error,
        "about": lane.about,
    }
