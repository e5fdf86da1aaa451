"""`search`: from a caller's options to a `Run`."""

from collections.abc import Sequence
from typing import Any

from explorer.engine.defaults import settle_options
from explorer.engine.run import Run
from explorer.engine.sweep import Sweep
from explorer.problem.model import Problem, compiled
from explorer.problem.options import Limits, checked_options
from explorer.problem.progress import Report, unwatched


def search(
    problem: Problem,
    blocks: int | None = None,
    *,
    stride: int | None = None,
    numbering: str | None = None,
    start: str | None = None,
    fit: bool | Sequence[Sequence[float]] | None = None,
    workers: int | None = None,
    max_points: int | None = None,
    max_records: int | None = None,
) -> Run:
    """Try every point of the first `blocks` blocks, and keep each that beats all before it.

    An option left out comes from `problem.search`, or else has its default:

    blocks       chosen with `fit`, if both are left out, so that the run ends close to the optimum
    stride       1; 2 is the P_2k acceleration
    numbering    "compact", or "paper" to count the repeats that the paper's blocks hold
    start        "feasible", or "paper" to take P_0 as x_0 even outside S
    fit          True moves the lattice onto the bounds, and a (low, high) for each variable onto that box
    workers      threads: the machine's cores, or 1 for a Python function or where blocks are tiny
    max_points   refuse a run with more points within the bounds; by default, one with too much work to do
    max_records  5,000,000 accepted points
    """
    return Search(**locals()).finish()  # the arguments, each by its name


class Search(Sweep):
    """It takes the options of `search`. `limits` hold where neither those nor the problem set their own."""

    def __init__(
        self,
        problem: Problem,
        *,
        tile: int | None = None,
        cover: bool | None = None,
        limits: Limits | None = None,
        **given: Any,
    ) -> None:
        compiled(problem)
        given = {**problem.search, **checked_options(given)}
        allowed = (limits or Limits()).replaced(given)
        super().__init__(problem, settle_options(problem, given), allowed, tile, cover)
        self._chosen = not given.keys() & {"blocks", "fit"}

    def finish(self, report: Report = unwatched) -> Run:
        self.complete(report)
        return self.result()

    def result(self) -> Run:
        """The run so far."""
        return Run(**vars(self.trace(self._chosen)))
