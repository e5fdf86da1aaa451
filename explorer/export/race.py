"""A race as a file: a page that plays, a picture or a table. matplotlib loads only for a picture."""

import csv
import io
import json

from explorer.compare.ranking import ranking
from explorer.compare.result import Standings
from explorer.export.page import MOST_BYTES, standalone
from explorer.export.table import printable
from explorer.problem.errors import ProblemError


def race_page(title: str, race: str, theme: str) -> bytes:
    """`race` is the text that `race_json` gives."""
    page = standalone(title, "race-offline.js", {"race": json.loads(race), "theme": theme}, theme)
    if len(page) >= MOST_BYTES:
        message = f"This race does not fit in a page of {MOST_BYTES / 1e6:g} MB. Give it fewer evaluations."
        raise ProblemError(message, "budget")
    return page


def race_csv(race: Standings) -> str:
    """A row for each lane, in order of place. A cell is empty where the lane has no such number."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    heading = ["place", "lane", "evaluations", "tried", "best f", "final gap"]
    heading += [f"evaluations to {each:g}" for each in race.columns]
    writer.writerow([*heading, *(f"best {name}" for name in race.problem.variables), "outcome"])
    for row in ranking(race):
        lane = race[row.name]
        x, f = lane.best[:2] if lane.best else ([None] * len(race.problem.variables), None)
        measured = [f, race.gap(row.name) if row.place else None, *row.counts]
        name, outcome = _cell(row.name), _cell(lane.outcome)
        writer.writerow([row.place, name, lane.evaluations, lane.tried, *measured, *x, outcome])
    return text.getvalue()


def _cell(text: str) -> str:
    """Text that no spreadsheet reads as a formula."""
    text = " ".join(printable(text).split())
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
