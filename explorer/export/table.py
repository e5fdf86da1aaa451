"""A run's accepted points as CSV, as JSON, or as a table to read."""

import csv
import io
import json
import re
from collections.abc import Iterator
from math import isfinite

from explorer.engine.outcome import Outcome, Shortfall, standing
from explorer.engine.run import Run, cells, summary
from explorer.problem import numerals
from explorer.problem.callables import name_of
from explorer.problem.model import Problem, compiled
from explorer.problem.options import frame_text
from explorer.problem.progress import Report, unwatched
from explorer.solver.solution import Solution

#: A longer table shows only this many rows at each end.
MOST_ROWS, END_ROWS = 500, 20
BATCH = 500  # records between reports
SHORT_BITS = 2000  # Python prints an integer this long whatever its limit on digits
#: What a terminal would obey instead of showing: control codes and changes of direction.
CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def as_csv(run: Run, report: Report = unwatched) -> str:
    """One row for each accepted point: j, k, block, the variables and f, all exact."""
    text = io.StringIO()
    heading = ["j", "k", "block", *map(_column, run.problem.variables), "f"]
    csv.writer(text, lineterminator="\n").writerow(heading)
    text.writelines(_filled(",".join(["%s"] * len(heading)) + "\n", run, report))
    return text.getvalue()


def as_json(run: Run) -> str:
    """k and steps are strings, since JSON readers round large numbers."""
    options, point = run.options, ", ".join(["%s"] * len(run.problem.variables))
    entries = list(_filled(f'{{"j": %s, "k": "%s", "block": %s, "x": [{point}], "f": %s}}', run))
    rest = {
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
        "integer": run.model.integer_names,
        "stride": options.stride if options.stride < 2**53 else numerals.exact(options.stride),
        "numbering": options.numbering,
        "start": options.start,
        "fit": options.fit,
        "solution": solution_fields(standing(run).solution),
    }
    best = entries[-1] if entries else "null"
    return f'{{"best": {best}, "records": [{", ".join(entries)}], {json.dumps(rest)[1:]}\n'


def solution_fields(solution: Solution) -> dict[str, object]:
    """For strict JSON, which has no infinity: a bound that is not finite is null."""
    bound = solution.bound if isfinite(solution.bound) else None
    return {"status": solution.status, "value": solution.value, "x": solution.x, "bound": bound}


def as_text(run: Run) -> str:
    """The problem, the accepted points and the outcome."""
    outcome = [summary(run), *Outcome(run).sentences(_as_flags)]
    if run.blocks < run.options.blocks:
        outcome.insert(0, f"Stopped in block {run.blocks + 1:,} of {run.options.blocks:,}.")
    return paragraphs(run.problem, _table(run), outcome)


def paragraphs(problem: Problem, *parts: list[str]) -> str:
    """The problem, and then each part's lines."""
    heading = [" ".join(printable(line).split()) for line in statement(problem)]
    return printable("\n\n".join("\n".join(filter(None, part)) for part in (heading, *parts) if part)) + "\n"


def _as_flags(shortfall: Shortfall) -> str:
    if shortfall.band:
        return f"Widen it to a band with --band {shortfall.band:g}."
    flags = []
    for name, value in shortfall.options.given().items():
        if isinstance(value, tuple):
            flags.append(f"--frame={frame_text(value)}")
        elif name == "fit":
            flags.append("--fit" if value else "--no-fit")
        else:
            flags.append(f"--{name} {value}")
    return f"Try {' '.join(flags)}"


def statement(problem: Problem) -> list[str]:
    """The title, the objective and the constraints, a line each."""
    objective, *constraints = (
        name_of(each) if callable(each) else "; ".join(filter(str.strip, str(each).splitlines()))
        for each in (problem.maximize or problem.minimize, *problem.subject_to)
    )
    constraints += [f"{name} = {numerals.decimal(value, 12)}" for name, value in problem.parameters.items()]
    if names := compiled(problem).integer_names:
        constraints.append(f"{', '.join(names)} integer")
    goal = f"{'Maximise' if problem.minimize is None else 'Minimise'} {objective}"
    return [problem.title, goal, f"subject to {'; '.join(constraints)}" if constraints else ""]


def printable(text: str) -> str:
    """`text` with a space for each character that a terminal would take as a command."""
    return CONTROLS.sub(" ", text)


def _column(variable: str) -> str:
    """A heading that is not one of the fixed ones, and that no spreadsheet reads as a formula."""
    if variable.lower() in ("j", "k", "block", "f") or not variable[:1].isalpha():
        return f"variable {variable}"
    return variable


def _filled(template: str, run: Run, report: Report = unwatched) -> Iterator[str]:
    """`template` with each record's j, k, block, coordinates and f.

    It works on whole columns, since making a `Record` for each row costs more than all the rest.
    """
    records, count = run.records, len(run.records)
    for start in range(0, count, BATCH):
        report(start / count)
        rows = slice(start, start + BATCH)
        blocks = records.block[rows].tolist()
        ks = list(map(run.numbering.k, blocks, records.numerators[rows].tolist()))
        digits = ks if ks[-1].bit_length() < SHORT_BITS else map(numerals.exact, ks)
        columns = range(count)[rows], digits, blocks, *records.x[rows].T.tolist(), records.f[rows].tolist()
        yield from map(template.__mod__, zip(*columns, strict=True))


def _table(run: Run) -> list[str]:
    records, names = run.records, [_column(name) for name in run.problem.variables]
    if not records:
        return []
    left_out = len(records) - 2 * END_ROWS if len(records) > MOST_ROWS else 0
    shown = records[:END_ROWS] + records[-END_ROWS:] if left_out else records[:]
    place = names[0] if len(names) == 1 else f"({', '.join(names)})"
    rows = [("j", "k", "block", place, "f"), *map(cells, shown)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
    if left_out:
        lines.insert(1 + END_ROWS, f"... {left_out:,} more, which CSV and JSON list in full ...")
    return lines
