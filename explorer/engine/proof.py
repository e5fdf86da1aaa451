"""When an all-integer search has tried every point within the bounds, and whether that is a proof."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from math import isfinite

import numpy as np

from explorer.engine.lattice import Grid, Lattice
from explorer.engine.numbering import Numbering
from explorer.problem.bounds import whole_ranges
from explorer.problem.compiled import CompiledProblem
from explorer.problem.operators import TOLERANCE, TRUE, Array
from explorer.solver.boxes import centres, split
from explorer.solver.enclosure import Enclosure
from explorer.solver.graph import truth_at
from explorer.solver.model import Model
from explorer.solver.precise import OutOfRange, Precise, Undefined
from explorer.solver.primitives import UNDEFINED
from explorer.solver.relaxation import relax

NEAR_TIE = 1e-12  # of the largest number met on the way to f
MOST_DOUBTFUL = 20_000  # points worked out in decimals, beyond which there is no proof
BATCH, SMALL_BOX = 512, 256  # boxes enclosed at once; points in a box that is not split further


def exhausted_in(problem: CompiledProblem, lattice: Lattice, numbering: Numbering, blocks: int) -> int | None:
    """The block that tries the last of those points, or None if the first `blocks` leave one out."""
    if not all(axis.whole and all(map(isfinite, axis.clip)) for axis in lattice.axes):
        return None
    wholes = zip(whole_ranges(problem.bounds, problem.variables), lattice.axes, strict=True)
    spans = [range(xs.start - int(axis.shift), xs.stop - int(axis.shift)) for xs, axis in wholes]
    if not all(spans):
        return 1
    # Block N reaches ±N/2 on its first N axes and only 0 on the rest.
    reaches = [max(-span[0], span[-1]) for span in spans]
    covering = max((max(2 * reach, index + 1) for index, reach in enumerate(reaches) if reach), default=2)
    covering += covering % 2
    if covering > blocks:
        return None
    if numbering.stride == 1:
        return covering
    last = covering
    for tile in Grid(0, tuple(spans)).tiles(2**16):
        block = _tile_exhausted_in(tile, numbering, blocks)
        if block is None:
            return None
        last = max(last, block)
    return last


def _tile_exhausted_in(tile: Grid, numbering: Numbering, blocks: int) -> int | None:
    """A stride tries some of the points in one block and some in another."""
    points, done = tile.numerators(), np.zeros(tile.shape, bool)
    for block in range(2, blocks + 1, 2):
        reached = numbering.tried(block, [2 * block * axis for axis in points])
        for index, axis in enumerate(points):
            within = np.abs(axis) <= (block // 2 if index < block else 0)
            reached = within if reached is None else reached & within
        done |= reached
        if done.all():
            return block
    return None


def hides_better_point(problem: CompiledProblem, best: tuple[float, ...]) -> bool:
    """Whether floats may have hidden an integer point that beats `best`, by overflow or by rounding.

    The points where they overflow or nearly tie with it are worked out again in decimals.
    """
    model, count = Model(problem, tolerant=True), 0
    try:
        if not (reference := _score(problem, best)):
            return True
        with np.errstate(all="ignore"):
            for points in _doubtful(model, problem.sign * problem.f(*best)):
                if (count := count + len(points)) > MOST_DOUBTFUL:
                    return True
                for score, error in filter(None, (_score(problem, point) for point in points.tolist())):
                    if Precise.WIDE.subtract(score, reference[0]) > Precise.WIDE.add(error, reference[1]):
                        return True
    except OutOfRange:
        return True
    return False


def _score(problem: CompiledProblem, x: Sequence[float]) -> tuple[Decimal, Decimal] | None:
    """sign · f in decimals, and its error. None outside S, and where f is undefined."""
    assert problem.objective is not None
    precise = Precise(problem.variables, x, TOLERANCE)
    if not all(map(precise.holds, problem.bounds.remaining)):
        return None
    try:
        value, size = precise.value(problem.objective)
    except Undefined:
        return None
    return Precise.WIDE.multiply(value, problem.sign), Precise.WIDE.multiply(size, precise.rounding)


def _doubtful(model: Model, score: float) -> Iterator[Array]:
    """Rows of integer points, one for each value of the variables that f depends on if floats are sound."""
    graph, waiting, seen = model.graph, [model.box[:, :, None]], set[bytes]()
    scored = graph.needed([model.score])
    while waiting:
        boxes = waiting.pop()
        boxes = split(boxes, boxes[1] - boxes[0], model.whole, 64)
        enclosure = Enclosure(graph, boxes).extend(model.order)
        upper = relax(model, enclosure, centres(boxes, model.whole)).upper
        boxes = boxes[:, :, (upper >= score) & (enclosure.decorations[model.score] < UNDEFINED)]
        small = (boxes[1] - boxes[0] + 1).prod(axis=0) <= SMALL_BOX
        large = boxes[:, :, ~small]
        waiting += [large[:, :, start : start + BATCH] for start in range(0, large.shape[2], BATCH)]
        if not small.any():
            continue
        lows, highs = boxes[:, :, small].astype(np.int64).transpose(0, 2, 1)
        grids = (Grid(0, tuple(map(range, low, high))) for low, high in zip(lows, highs + 1, strict=True))
        rows = [grid.points(np.arange(grid.size, dtype=np.int64)) for grid in grids]
        points = np.concatenate(rows, dtype=float)
        values = graph.values(points.T, model.order)
        overflows = np.asarray(np.isinf(model.table(values, model.order, len(points))).any(axis=0))
        sizes = np.abs(model.table(values, scored, len(points))).max(axis=0)
        inside = truth_at(model.condition, values, len(points)) == TRUE
        # 0/0 may come of underflow. A single point's enclosure tells that from a true pole.
        if (lost := inside & np.isnan(sizes) & ~overflows).any():
            at = Enclosure(graph, np.array([points[lost].T] * 2)).extend(scored)
            overflows[lost] = at.decorations[model.score] < UNDEFINED
        ties = points[inside & ~overflows & (values[model.score] >= score - NEAR_TIE * sizes)]
        fresh = {key: row for row in ties if (key := row[model.supports[0]].tobytes()) not in seen}
        seen.update(fresh)
        yield np.vstack([points[overflows], *fresh.values()])
