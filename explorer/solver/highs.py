"""Mixed-integer problems that are too hard for exact branching, by HiGHS. Its answer is a candidate."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf
from typing import NamedTuple

import numpy as np

from explorer.problem.operators import Array
from explorer.solver.linear import LinearProblem, Row, divisor, tightened

TOLERANCE = 1e-8  # by which HiGHS may miss a row or a whole number
#: Its bound is believed only if no row's terms add up to more than this many times its finest step, and no
#: limit is larger than `LARGEST` of them. Then what it may miss is under a hundredth of a step.
WIDEST, LARGEST = 1e6, 1e8


class Answer(NamedTuple):
    #: The best point found, rounded to whole numbers, and the rows of the case of each choice that it meets.
    x: list[Fraction] | None
    case: list[Row]
    #: On gains · x, ∞ where its tolerances may have hidden a better point, and −∞ if there is no point.
    bound: float
    #: By how much a better point would have to be better.
    step: float

    def confirms(self, value: Fraction) -> bool:
        return abs(self.bound - float(value)) <= (self.step / 2 or 1e-9 * abs(float(value)))


def solve_with_highs(linear: LinearProblem, whole: Sequence[bool], any_point: bool, nodes: int) -> Answer:
    """Each case of a choice gets a switch of its own. Strict rows are taken as closed."""
    import highspy

    dimensions, switches = len(whole), sum(map(len, linear.choices))
    rows, limits, box = _table(linear, whole)
    step = divisor(linear.gains, whole) or 0
    unit = step or min((abs(each) for each in linear.gains if each), default=1)
    gains = np.array([0 if any_point else each / unit for each in linear.gains] + [0] * switches, float)
    if not (np.abs(rows) < 1e15).all():
        return Answer(None, [], inf, 0.0)
    highs, columns = highspy.Highs(), np.arange(len(gains), dtype=np.int32)
    options = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "mip_max_nodes": nodes}
    for name, value in (options | {"mip_feasibility_tolerance": TOLERANCE}).items():
        highs.setOptionValue(name, value)
    highs.addVars(len(gains), *box)
    highs.changeColsCost(len(gains), columns, -gains)
    highs.changeColsIntegrality(len(gains), columns, np.array([*whole, *[True] * switches], np.uint8))
    for terms, limit in zip(rows, limits, strict=True):
        highs.addRow(-inf, limit, int(np.count_nonzero(terms)), columns[terms != 0], terms[terms != 0])
    highs.run()

    sizes = np.abs([*limits, *box[np.isfinite(box)]])
    believed = (np.abs([gains, *rows]).sum(axis=1) <= WIDEST).all() and (sizes <= LARGEST).all()
    status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    empty = status == highspy.HighsModelStatus.kInfeasible
    if empty or not solution.value_valid:
        return Answer(None, [], -inf if believed and empty else inf, 0.0)
    x = np.rint(solution.col_value)
    ends = np.cumsum([dimensions, *map(len, linear.choices)])
    chosen = zip(linear.choices, np.split(x, ends)[1:-1], strict=True)
    case = [row for cases, switched in chosen for row in cases[switched.argmax()]]
    finished = believed and status == highspy.HighsModelStatus.kOptimal
    bound = -info.mip_dual_bound * float(unit) if finished else inf
    return Answer([Fraction(each) for each in x[:dimensions]], case, bound, float(step))


def _table(linear: LinearProblem, whole: Sequence[bool]) -> tuple[Array, Array, Array]:
    """The rows, their limits, and the bounds of the variables and the switches."""
    dimensions, switches = len(whole), sum(map(len, linear.choices))

    def scaled(row: Row) -> tuple[Array, float]:
        """With 1 as its finest step."""
        terms, limit, _ = tightened(row, whole)
        unit = 1 if divisor(terms, whole) else min((abs(each) for each in terms if each), default=1)
        return np.array([each / unit for each in terms] + [0] * switches, float), float(limit / unit)

    def bounds(rows: list[Row]) -> Array:
        box = np.array([[-inf] * dimensions + [0] * switches, [inf] * dimensions + [1] * switches])
        for terms, limit in map(scaled, rows):
            if np.count_nonzero(terms) == 1:
                box[0, terms < 0] = np.maximum(box[0, terms < 0], -limit)
                box[1, terms > 0] = np.minimum(box[1, terms > 0], limit)
        return box

    box, table, column = bounds(linear.rows), list(map(scaled, linear.rows)), dimensions
    for cases in linear.choices:
        lows, highs = np.transpose(list(map(bounds, cases)), (1, 0, 2))
        box = np.array([np.maximum(box[0], lows.min(axis=0)), np.minimum(box[1], highs.max(axis=0))])
    for cases in linear.choices:
        some = np.zeros(dimensions + switches)
        some[column : column + len(cases)] = -1
        table.append((some, -1.0))
        for case in cases:
            for terms, limit in map(scaled, case):
                greatest = terms[terms > 0] @ box[1, terms > 0] + terms[terms < 0] @ box[0, terms < 0]
                terms[column] = slack = max(0.0, greatest - limit)
                table.append((terms, limit + slack))
            column += 1
    rows = np.reshape([terms for terms, _ in table], (-1, dimensions + switches))
    return rows, np.array([limit for _, limit in table]), box
