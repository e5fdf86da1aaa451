"""The result of a search: its trace, with the words that say how it ended."""

from dataclasses import dataclass
from html import escape

from explorer.engine.outcome import Outcome
from explorer.engine.trace import ROWS_SHOWN, Record, Trace
from explorer.problem import numerals


@dataclass(frozen=True, repr=False)
class Run(Trace):
    """What `search` found, and the `problem` and `options` it was given. docs/api.md has what is public."""

    def __repr__(self) -> str:
        return f"<Run: {' '.join([summary(self), *Outcome(self).sentences()])}>"

    def _repr_html_(self) -> str:
        rows = ["".join(f"<th>{name}</th>" for name in Record._fields)]
        if len(self.records) > ROWS_SHOWN:
            rows.append("<td>⋮</td>" * len(Record._fields))
        rows += ["".join(f"<td>{cell}</td>" for cell in cells(each)) for each in self.records[-ROWS_SHOWN:]]
        table = f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>" if self.records else ""
        # The classes keep Jupyter from typesetting a title that has dollar signs in it.
        title = f"<b>{escape(self.problem.title)}</b><br>" if self.problem.title else ""
        words = "<br>".join(map(escape, [summary(self), *Outcome(self).sentences()]))
        return f'<div class="tex2jax_ignore mathjax_ignore"><p>{title}{words}</p>{table}</div>'


def cells(record: Record) -> tuple[str, ...]:
    """As a row of a table."""
    j, k, block, x, f = record
    return str(j), numerals.brief(k), str(block), numerals.point(x, block), f"{f:.10g}"


def summary(run: Run) -> str:
    """What the run itself found, in a sentence or two."""
    work = f"{run.blocks:,} blocks, {numerals.brief(run.steps)} steps"
    work += f", {run.undefined:,} points undefined" if run.undefined else ""
    if not (best := run.best):
        return f"No point of S was met ({work})."
    names = run.problem.variables
    place = names[0] if len(names) == 1 else f"({', '.join(names)})"
    text = f"Best f = {best.f:.10g} at {place} = {numerals.point(best.x, best.block)}"
    text += f" ({len(run.records):,} accepted, {work})."
    if not run.feasible:
        return f"{text} That point is the paper's start, outside S."
    return f"{text} Proven optimal." if run.proven_optimal else text
