"""A run's accepted points as CSV, as JSON, or as a table to read."""

import csv
import io
import json
import re
from collections.abc import Sequence
from typing import Any

from explorer.engine import numerals
from explorer.engine.diagnosis import dead_end
from explorer.engine.run import Record, Run
from explorer.problem.callables import name_of

#: A longer table shows only this many rows at each end.
MOST_ROWS, END_ROWS = 500, 20
#: What a terminal would obey instead of showing: control codes and changes of direction.
CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def as_csv(run: Run) -> str:
    """One row for each accepted point: j, k, block, the variables and f, all exact."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["j", "k", "block", *map(_column, run.problem.variables), "f"])
    writer.writerows((r.j, numerals.exact(r.k), r.block, *r.x, r.f) for r in run.records)
    return text.getvalue()


def as_json(run: Run) -> str:
    """k and steps are strings, since JSON readers round large numbers."""
    options, best = run.options, run.best
    document = {
        "best": _entry(best) if best else None,
        "records": [_entry(record) for record in run.records],
        "steps": numerals.exact(run.steps),
        "blocks": run.blocks,
        "complete": run.blocks == options.blocks,
        "points": run.points,
        "undefined": run.undefined,
        "feasible": run.feasible,
        "proven_optimal": run.proven_optimal,
        "title": run.problem.title,
        "sense": "maximize" if run.problem.minimize is None else "minimize",
        "variables": run.problem.variables,
        "integer": _integer_names(run),
        "stride": options.stride if options.stride < 2**53 else numerals.exact(options.stride),
        "numbering": options.numbering,
        "start": options.start,
        "fit": options.fit,
    }
    return json.dumps(document, allow_nan=False) + "\n"


def as_text(run: Run) -> str:
    """The problem, the accepted points and the outcome."""
    outcome = [run._summary(), _known_optimum(run)]
    if run.blocks < run.options.blocks:
        outcome.insert(0, f"Stopped in block {run.blocks + 1:,} of {run.options.blocks:,}.")
    elif reason := dead_end(run):
        outcome.append(reason)
    parts = [[" ".join(printable(line).split()) for line in _statement(run)], _table(run), outcome]
    return printable("\n\n".join("\n".join(filter(None, part)) for part in parts if part)) + "\n"


def printable(text: str) -> str:
    """`text` with a space for each character that a terminal would take as a command."""
    return CONTROLS.sub(" ", text)


def _column(variable: str) -> str:
    """A heading that is not one of the fixed ones, and that no spreadsheet reads as a formula."""
    if variable.lower() in ("j", "k", "block", "f") or not variable[:1].isalpha():
        return f"variable {variable}"
    return variable


def _entry(record: Record) -> dict[str, Any]:
    return {"j": record.j, "k": numerals.exact(record.k), "block": record.block, "x": record.x, "f": record.f}


def _integer_names(run: Run) -> list[str]:
    return [name for name, whole in zip(run.problem.variables, run.problem._integers, strict=True) if whole]


def _statement(run: Run) -> list[str]:
    problem = run.problem
    objective, *constraints = (
        name_of(each) if callable(each) else "; ".join(filter(str.strip, str(each).splitlines()))
        for each in (problem.maximize or problem.minimize, *problem.subject_to)
    )
    if names := _integer_names(run):
        constraints.append(f"{', '.join(names)} integer")
    return [
        problem.title,
        f"{'Maximise' if problem.minimize is None else 'Minimise'} {objective}",
        f"subject to {'; '.join(constraints)}" if constraints else "",
    ]


def _table(run: Run) -> list[str]:
    records, names = run.records, [_column(name) for name in run.problem.variables]
    if not records:
        return []
    left_out = len(records) - 2 * END_ROWS if len(records) > MOST_ROWS else 0
    shown: Sequence[Record] = records[:END_ROWS] + records[-END_ROWS:] if left_out else records
    rows = [("j", "k", "block", names[0] if len(names) == 1 else f"({', '.join(names)})", "f")] + [
        (str(r.j), numerals.brief(r.k), str(r.block), numerals.point(r.x, r.block), f"{r.f:.10g}")
        for r in shown
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
    if left_out:
        lines.insert(1 + END_ROWS, f"... {left_out:,} more, which CSV and JSON list in full ...")
    return lines


def _known_optimum(run: Run) -> str:
    known, best = run.problem._known_optimum, run.best
    if not (known and best and run.feasible):
        return ""
    text = f"The stated {'supremum' if run.problem.minimize is None else 'infimum'} is {known.value:.10g}"
    gap = run.problem._sign * (known.value - best.f)
    if abs(gap) <= 1e-14 * abs(best.f):
        return f"{text}, and the run reached it."
    return f"{text}; the gap is {gap:.3g}." if gap > 0 else f"{text}, but the run beat it."
