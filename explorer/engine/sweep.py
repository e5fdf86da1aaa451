"""Wolfe's Universal Algorithm at speed, with its options settled. `literal.py` has it as printed.

block      the Nth grid of the sequence, of spacing 1/N on the cube of side N
cover      boxes outside which no point can be accepted any more
stage      consecutive blocks that are searched with one cover
tile       a run of consecutive points of a block, small enough to stay in the processor's cache
strip      a run of consecutive tiles, one task for a thread
screen     a quick, rough test that spares most points the exact one
stride     m in P_0, P_m, P_2m, …
score      f when maximising, −f when minimising
record     an accepted point x_j

Threads scan strips for points that beat the best score known when the strip was handed out. Their
findings are merged in the order of the sequence, so the records do not depend on the threads or tiles.
"""

import os
import sys
import threading
from bisect import bisect_right
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from math import inf, isnan

import numpy as np

from explorer.engine.lattice import Grid
from explorer.engine.plan import Allowance, whole_plan
from explorer.engine.scan import Scanner, Scored, accepted, joined, leads
from explorer.engine.screen import make_screen
from explorer.engine.stages import Stage, Stages
from explorer.engine.trace import Records, Trace
from explorer.problem.errors import ProblemError, TooManyBlocks
from explorer.problem.limits import WORKERS
from explorer.problem.model import Problem, compiled
from explorer.problem.options import Limits, Options
from explorer.problem.program import Program
from explorer.problem.progress import Report, unwatched

TILE = 2**17  # points
SCREEN_TILE = 2**19  # points, where most need only the screen; fewer if there are over four threads
PYTHON_TILE = 2**10  # points, where each is a call of a Python function
SCRATCH = 2**23  # floats that a thread may keep in buffers
STRIP_WORK = 2**25  # points times operations: some tens of milliseconds
WORTH_THREADS = 2**15  # points in a mean block; on fewer, screening threads mostly wait for the GIL
WORTH_SCREENING = 2**17  # points; fewer take less time than making a screen
MOST_COVERED = 8  # variables; beyond this, boxes multiply too fast for a cover to pay

Findings = tuple[list[Grid], list[Scored], int]  # a strip, its leaders, and how many points are undefined


class Sweep:
    """A search that can be watched and stopped."""

    def __init__(
        self,
        problem: Problem,
        options: Options,
        limits: Limits,
        tile: int | None = None,
        cover: bool | None = None,
    ) -> None:
        """`tile` and `cover` force what is otherwise chosen for speed. Neither changes the result."""
        self.problem, self.options, self._limits = problem, options, limits
        self._compiled = model = compiled(problem)
        dimensions = len(model.variables)
        cover = cover if model.typed and dimensions <= MOST_COVERED else False
        most = limits.max_points or (limits.work if cover is False else inf)
        self._plan = plan = whole_plan(model, options, most)
        self._lattice = plan.lattice

        #: Points within the bounds; those that have been tried or ruled out; and those evaluated.
        self.total, self.done, self.evaluated = plan.totals[-1], 0, 0
        screened = self.total >= (1 if tile else WORTH_SCREENING)
        self._screen = make_screen(model, plan.box) if screened else None
        threaded = sys.platform != "emscripten"  # a browser's Python has no threads
        self._workers = limits.workers or self._usual_workers() if threaded else 1
        self._tile, self._exact, self._strip = (tile, tile, 2 * tile) if tile else self._sizes()
        self._stages = Stages(plan, bool(self._screen), cover)
        self._allowance = Allowance(plan, inf if limits.max_points else limits.work, self._stages.trial)
        self._local = threading.local()

        self._kept = [Scored(np.empty(0, np.int64), np.empty((0, dimensions), np.int64), np.empty(0))]
        self._count = self._undefined = 0
        self._best = self._highest = -inf
        self._start_outside = options.start == "paper" and not self._start_as_printed()

    def _usual_workers(self) -> int:
        brief = self._screen and self.total < WORTH_THREADS * len(self._plan.occupied(1, self._plan.blocks))
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return min(cores or 1, WORKERS) if self._compiled.typed and not brief else 1

    def _sizes(self) -> tuple[int, int, int]:
        """The most points in a tile, in a part of it that is tried in earnest, and roughly in a strip."""
        programs = self._compiled.code.programs
        exact = _fitting(TILE, programs)
        if not self._compiled.typed:
            return (exact, exact, exact) if self.problem.vectorized else (PYTHON_TILE, PYTHON_TILE, 64)
        strip = STRIP_WORK // (16 + sum(len(program.steps) for program in programs))
        if not self._screen:
            return exact, exact, strip
        tile = max(TILE, SCREEN_TILE * 4 // max(4, self._workers))
        return _fitting(tile, self._screen.tests), exact, 4 * strip

    @property
    def block(self) -> int:
        """How many blocks have been searched to their end."""
        return bisect_right(self._plan.totals, self.done) - 1

    def complete(self, report: Report = unwatched) -> None:
        """If `report` raises, the search stops, and its `trace` is that of the sequence so far."""
        # One pool for all stages, so that each thread keeps its buffers. It starts threads only when used.
        pool, last = ThreadPoolExecutor(self._workers, "register"), 0
        try:
            while self.done < self.total:
                stage = self._stages.following(last + 1, self._best)
                self._allowance.charge(last := stage.last, stage.work)
                for _ in self._scattered(stage) if stage.spans else self._tiled(stage, pool):
                    report(self._allowance.share(self.done))
                self.done = self._plan.totals[last]
                report(self._allowance.share(self.done))
        finally:
            pool.shutdown(cancel_futures=True)

    def trace(self, chosen: bool = False) -> Trace:
        blocks, numerators, scores = joined(self._kept)
        x, f = self._lattice.place(numerators, blocks), self._compiled.sign * scores + 0.0
        return Trace(
            self.problem,
            self.options,
            Records(self._plan.numbering, blocks, numerators, x, f),
            self._undefined,
            feasible=len(f) > (1 if self._start_outside else 0),
            points=self.done,
            blocks=self.block,
            lattice=self._lattice,
            numbering=self._plan.numbering,
            evaluated=self.evaluated,
            passed_over=self._highest > self._best,
            chosen=chosen,
        )

    def _start_as_printed(self) -> bool:
        """Accept P_0, and say whether it is in S."""
        numerators = np.array([[-1] + [0] * (len(self.problem.variables) - 1)])
        [point] = self._lattice.place(numerators, 1)
        if isnan(value := self.problem.f(*point)):
            place = ", ".join(f"{x:g}" for x in point)
            message = f"The paper's start needs f at P_0 = ({place}), where it is undefined."
            raise ProblemError(f"{message} Use the start 'feasible'.", "start")
        self._accept(Scored(np.array([1]), numerators, np.array([self._compiled.sign * value])))
        return self.problem.contains(*point)

    def _accept(self, leaders: Scored) -> None:
        self._highest = float(leaders.scores.max(initial=self._highest))
        kept = leaders.select(accepted(leaders.scores, self._best))
        if self._count + len(kept.scores) > (most := self._limits.max_records):
            fitting = int(kept.blocks[most - self._count]) - 1
            fits = f"blocks={fitting}" if fitting else "max_records=2"
            message = f"The run accepts more than {most:,} points, the limit (max_records). {fits} would fit"
            raise TooManyBlocks(f"{message}; so might bounds on the variables.", fitting)
        self._count += len(kept.scores)
        self._kept.append(kept)
        self._best = float(kept.scores.max(initial=self._best))

    def _scattered(self, stage: Stage) -> Iterator[None]:
        """Nothing counts until the stage's last point has been seen, since they come in no order."""
        assert stage.spans
        leaders, undefined = self._kept[0], stage.undefined
        for blocks, numerators in stage.spans.points():
            better, more = self._scanner().scan_points(blocks, numerators, self._best)
            undefined += more
            if better.scores.size:
                found = joined([leaders, better])
                order = np.lexsort([*found.numerators.T[::-1], found.blocks])
                leaders = found.select(order[leads(found.scores[order])])
            yield
        self._accept(leaders)
        self._undefined += undefined
        self.evaluated += int(stage.spans.sizes.sum())

    def _tiled(self, stage: Stage, pool: ThreadPoolExecutor) -> Iterator[None]:
        whole = stage.grids is None
        grids = self._lattice.grids(self._plan.occupied(stage.first, stage.last)) if whole else stage.grids
        strips = self._strips(grids or ())
        threaded = self._workers > 1 and stage.grid_points > self._strip
        findings = self._shared_out(strips, pool) if threaded else map(self._scan, strips)
        for strip, found, undefined in findings:
            for leaders in found:
                self._accept(leaders)
            size = sum(tile.size for tile in strip)
            self._undefined += undefined
            self.evaluated += size
            self.done = self.done + size if whole else self._plan.totals[strip[-1].block - 1]
            yield

    def _strips(self, grids: Iterable[Grid]) -> Iterator[list[Grid]]:
        strip, room = [], self._strip
        for tile in (tile for grid in grids for tile in grid.tiles(self._tile)):
            strip.append(tile)
            room -= max(tile.size, self._exact // 16)  # a tiny tile still costs its calls
            if room <= 0:
                yield strip
                strip, room = [], self._strip
        if strip:
            yield strip

    def _shared_out(self, strips: Iterable[list[Grid]], pool: ThreadPoolExecutor) -> Iterator[Findings]:
        """Those of each strip in order, while the threads work on the strips after it."""
        pending: deque[Future[Findings]] = deque()
        for strip in strips:
            pending.append(pool.submit(self._scan, strip))
            if len(pending) > 2 * self._workers:
                yield pending.popleft().result()
        yield from map(Future.result, pending)

    def _scan(self, strip: list[Grid]) -> Findings:
        return strip, *self._scanner().scan(strip, self._best)

    def _scanner(self) -> Scanner:
        if not hasattr(self._local, "scanner"):
            self._local.scanner = Scanner(self._plan, self._screen, self._exact)
        return self._local.scanner


def _fitting(points: int, programs: list[Program]) -> int:
    """Long formulas get fewer points at a time, to bound memory and waiting."""
    return max(64, min(points, SCRATCH // (1 + sum(len(program.buffers) for program in programs))))
