"""A race as text, JSON or HTML."""

import json
import textwrap
from collections.abc import Iterator
from html import escape
from math import isfinite

from explorer.compare.ranking import RULE, Row, gap_texts, ranking
from explorer.compare.rate import Rate
from explorer.compare.rate_report import rate_fields, rate_text
from explorer.compare.result import ACCELERATED, PLAIN, Standings
from explorer.compare.wording import NEVER, power_of_ten, sentences
from explorer.engine.framing import is_centred
from explorer.problem import numerals
from explorer.problem.model import compiled
from explorer.problem.operators import TOLERANCE
from explorer.problem.tree import Compare
from explorer.solver.reference import dispute
from explorer.solver.solve import solve

WIDTH = 100  # columns
LEGEND = f"The “to” columns give the evaluations taken to reach each gap; {NEVER} means never."


class Race(Standings):
    """The result of `race`: its standings, which can also be put in words."""

    @property
    def verdict(self) -> str:
        return " ".join(sentences(self))

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        heading, *rows = _rows(self)
        table = f"<tr>{''.join(f'<th>{cell}</th>' for cell in heading)}</tr>"
        for name, *texts in rows:
            start = "<td>" if len(texts) > 1 else f'<td colspan="{len(heading) - 1}">'
            cells = "".join(f"{start}{escape(text)}</td>" for text in texts)
            table += f"<tr><th>{escape(name)}</th>{cells}</tr>"
        # The classes keep Jupyter from typesetting a name that has dollar signs in it.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(self.verdict)}</p><table>{table}</table>'
            f"<p><small>{escape(' '.join(_small_print(self)))}</small></p></div>"
        )


def notes(race: Standings) -> Iterator[str]:
    """The terms of the race, and whatever kept a lane from using its budget."""
    model, solution = compiled(race.problem), solve(race.problem)
    reference, fit = race.reference, race.options.fit
    if reference and not race.no_optimum:
        yield RULE
        yield f"Gaps are measured from {reference.label}: {reference.value:.10g}."
    doubt = abs(solution.bound - reference.value) if reference and reference.known else 0.0
    if solution.status == "proven" and doubt > race.resolution:
        within = numerals.rounded_away(doubt, 1, 1)
        yield f"That value is proven to within {within}; a smaller gap is to the best value reached."
    if wrong := dispute(model, solution, race.best_score):
        yield wrong
    if race.box.invented and not race.box.empty:
        box = numerals.box(model.variables, race.box.bounds)
        yield f"The constraints state no complete bounds, so the rivals were given the box {box}."
    at_once = reference and reference.known and race.evaluations_to("DIRECT", race.resolution) == 1
    if at_once and is_centred(race.box.bounds, race["DIRECT"].median.points[0].tolist()):
        yield "DIRECT starts at the centre of the box, which happens to be optimal."
    if any(isinstance(each, Compare) and "=" in each.relations for each in model.bounds.remaining):
        yield f"An equation is met within {power_of_ten(TOLERANCE)}; a solver can steer into that band."
    runs = f"the median of {race.repeats} runs" if race.repeats > 1 else "one run"
    yield (
        f"Each lane may evaluate f {race.budget:,} times and try {race.most_tries:,} points; a point outside "
        f"S costs no evaluation. Random methods show {runs} from seed {race.seed:,}."
    )
    frame = "the bounds" if isinstance(fit, bool) else numerals.box(model.variables, fit)
    fitted = f", with the lattice fitted to {frame}" if fit else ""
    yield (
        f"Wolfe pays for every repeat of a point ({race.options.numbering} numbering{fitted}); "
        f"accelerated, its stride is {numerals.brief(race.options.stride)}."
    )
    if short := [lane for lane in race.values() if lane.best and lane.evaluations < race.budget]:
        used = [f"{lane.name} after {lane.evaluations:,} ({lane.tried:,} tried)" for lane in short]
        yield f"Stopped short of the budget: {', '.join(used)}."
    if not fit and not race.box.empty and not race[PLAIN].tried + race[ACCELERATED].tried:
        yield "Wolfe's lattice never entered the bounds; the fit option moves it onto them."


def _rows(race: Standings) -> list[list[str]]:
    """A heading and a row for each lane. A lane without a result has only its name and the reason."""
    table = ranking(race)
    gaps = gap_texts(race, table, lambda gap, digits: f"{gap:.{digits}g}")
    measured = ["gap", *(f"to {each:g}" for each in race.columns), "place"] if race.columns else []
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


def as_text(race: Race, rate: Rate | None = None) -> str:
    rows = _rows(race)
    full = [cells for _, *cells in rows if len(cells) > 1]
    widths = [max(map(len, column)) for column in zip(*full, strict=True)]
    lines = [race.problem.title, ""] if race.problem.title else []
    for name, *cells in rows:
        padded = map(str.rjust, cells, widths) if len(cells) > 1 else cells
        lines.append("  ".join([name.ljust(max(map(len, race))), *padded]))
    words = ["", race.verdict, "", *_small_print(race), *(["", "The rate", *rate_text(rate)] if rate else [])]
    return "\n".join([*lines, *(textwrap.fill(line, WIDTH) for line in words)])


def as_json(race: Race, rate: Rate | None = None) -> str:
    """Strict JSON text. Each lane's `evaluations_to` lines up with `accuracies`."""
    lanes = dict.fromkeys(race) | {row.name: _lane(race, row) for row in ranking(race)}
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
        "lanes": lanes,
        "verdict": race.verdict,
        "notes": list(notes(race)),
        **({"rate": rate_fields(rate)} if rate else {}),
    }
    return json.dumps(document, indent=2, allow_nan=False)


def _lane(race: Standings, row: Row) -> dict[str, object]:
    lane, gap = race[row.name], race.gap(row.name)
    return {
        "evaluations": lane.evaluations,
        "tried": lane.tried,
        "best": lane.best and lane.best._asdict(),
        "gap": gap if gap is not None and isfinite(gap) else None,
        "evaluations_to": [race.evaluations_to(row.name, accuracy) for accuracy in race.accuracies],
        "repeats": [each.best and each.best.f for each in lane.repeats],
        "error": lane.error,
        "about": lane.about,
        "place": row.place,
    }
