"""The result of a search."""

from dataclasses import dataclass, field
from html import escape

from explorer.engine.outcome import conclude
from explorer.engine.trace import ROWS_SHOWN, Record, Records, Trace
from explorer.problem import numerals
from explorer.problem.model import Problem
from explorer.problem.options import Options

__all__ = ["Record", "Run", "as_run", "summary", "trace_of"]


@dataclass(frozen=True, repr=False)
class Run:
    """What `search` found, and the `problem` and `options` it was given."""

    problem: Problem
    options: Options
    records: Records = field(hash=False)
    #: Points within the bounds that were skipped because f or a constraint is not a finite number there.
    undefined: int
    #: Whether `best` is in S. With the paper's start it may not be.
    feasible: bool
    #: Lattice points within the bounds, whether they were evaluated or ruled out together.
    points: int
    #: The blocks searched to their end: all of them, unless the search was interrupted.
    blocks: int
    _trace: Trace = field(compare=False)

    @property
    def best(self) -> Record | None:
        """The last record, or None if no point of S was met."""
        return self.records[-1] if self.records else None

    @property
    def steps(self) -> int:
        """How many steps the paper's algorithm takes over these blocks."""
        return self._trace.numbering.steps(self.blocks)

    @property
    def proven_optimal(self) -> bool:
        """Whether all variables are integer, all points within the bounds were tried, and none is better.

        It is False where overflow or rounding may have hidden a better one.
        """
        return self._trace.proven_optimal

    def _rows(self, most: int | None = ROWS_SHOWN) -> list[tuple[str, ...]]:
        """A heading and the last `most` records as text."""
        records = self.records if most is None else self.records[-most:]
        rows = [
            (str(r.j), numerals.brief(r.k), str(r.block), numerals.point(r.x, r.block), f"{r.f:.10g}")
            for r in records
        ]
        return [("j", "k", "block", "x", "f"), *rows]

    def __repr__(self) -> str:
        return f"<Run: {' '.join([summary(self), *conclude(self._trace).sentences()])}>"

    def _repr_html_(self) -> str:
        heading, *rows = self._rows()
        cells = ["".join(f"<th>{cell}</th>" for cell in heading)]
        if len(self.records) > len(rows):
            cells.append("<td>⋮</td>" * len(heading))
        cells += ["".join(f"<td>{cell}</td>" for cell in row) for row in rows]
        table = f"<table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>" if rows else ""
        # The classes keep Jupyter from typesetting a title that has dollar signs in it.
        title = f"<b>{escape(self.problem.title)}</b><br>" if self.problem.title else ""
        words = "<br>".join(map(escape, [summary(self), *conclude(self._trace).sentences()]))
        return f'<div class="tex2jax_ignore mathjax_ignore"><p>{title}{words}</p>{table}</div>'


def as_run(trace: Trace) -> Run:
    public = trace.problem, trace.options, trace.records, trace.undefined, trace.feasible
    return Run(*public, trace.points, trace.blocks, trace)


def trace_of(run: Run) -> Trace:
    return run._trace  # noqa: SLF001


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
