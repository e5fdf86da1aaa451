"""Each comparison's slack and price, from whatever showed the optima, and the sentence that says it."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from math import inf, isfinite

import numpy as np

from explorer.problem.compiled import CompiledProblem
from explorer.problem.operators import Array
from explorer.problem.tree import Apply, Node, names_in, signed_number
from explorer.solver.linear import ZERO, NotLinear, linear_form
from explorer.solver.solve import brief_solution
from explorer.solver.why.multipliers import DEGENERATE, SMALL, Lagrangian, Multipliers, around
from explorer.solver.why.polyhedron import OutOfWork
from explorer.solver.why.programme import Programme
from explorer.solver.why.rows import Comparison, Exact, Price, exact, number
from explorer.solver.why.ties import Ties
from explorer.solver.why.variants import conditions_of, variant

TOO_LARGE = "the problem is too large to work it out exactly"
LOCATED = 1e-6  # optima this close to a known one share its multipliers, to the digits that are shown


def constant_term(node: Node) -> Fraction:
    """The 3 of 2y + 3. A price's range is that of this term of the right side."""
    try:
        return linear_form(node, sorted(names_in(node)))[-1]
    except NotLinear:
        terms = node.args if isinstance(node, Apply) and node.name == "+" else ()
        return sum(map(constant_term, terms), ZERO)


def linear_prices(programme: Programme) -> list[Price]:
    """If the work runs out, the ranges are the first to go."""
    shown = exact if programme.rational else float
    found = [Price(reason=TOO_LARGE)] * len(programme.comparisons)
    slopes: dict[int, Fraction] = {}
    for position in range(len(found)):
        with suppress(OutOfWork):
            below, above = programme.slopes(position)
            if below is not None and below == above:
                found[position], slopes[position] = Price(shown(below)), below
                continue
            falling, rising = (
                "S becomes empty" if slope is None else f"the slope is {number(shown(slope))}"
                for slope in (below, above)
            )
            sides = f"as the right side falls {falling}, and as it rises {rising}"
            found[position] = Price(reason=f"the optimum is degenerate; {sides}")
    for position, slope in slopes.items():
        with suppress(OutOfWork):
            now = constant_term(programme.comparisons[position].right)
            low, high = (shown(now + change) for change in programme.price_range(position, slope))
            found[position] = Price(shown(slope), (low, high))
    return found


def formula_prices(ties: Ties) -> Iterator[Price]:
    """A price needs every optimum, since each may have multipliers of its own."""
    lagrangian, sign = ties.lagrangian, ties.problem.sign
    found = [peak.multipliers for peak in ties.peaks]
    fits = [each for each in found if isinstance(each, Multipliers)]
    located = ties.concave or ties.is_located(LOCATED)
    points = [
        (ties.gauge.near if isinstance(peak.multipliers, str) else ties.gauge.within)(peak.x, 1e-8)[
            :, :, None
        ]
        for peak in ties.peaks
    ]
    ends, continuous = lagrangian.enclosed(np.concatenate([ties.cover, *points], axis=2))
    excess = lagrangian.sides[:, None, None] * ends[1:]
    never_binds = np.all(continuous[1:] & (excess.max(axis=1) < 0), axis=1)
    for position in range(len(lagrangian.comparisons)):
        values = [sign * float(each.values[position]) + 0.0 for each in fits]
        if ties.model.jumps and _opens_jump(ties, lagrangian.comparisons[position], values):
            yield Price(reason="the optimum jumps as soon as this constraint is loosened")
        elif never_binds[position]:
            yield Price(0.0)
        elif reasons := [each for each in found if isinstance(each, str)]:
            yield Price(reason=reasons[0])
        elif not all(each.settled[position] for each in fits):
            yield Price(reason=DEGENERATE)
        elif np.ptp(values) > SMALL * np.abs(values).max():
            spread = f"{number(min(values))} and {number(max(values))}"
            yield Price(reason=f"the optima that tie have different multipliers, such as {spread}")
        elif located:
            yield Price(_short(values[0]))
        else:
            here = f"the multiplier here is {number(values[0])}"
            yield Price(reason=f"{here}, but an optimum with another has not been ruled out")


def _opens_jump(ties: Ties, row: Comparison, slopes: list[float]) -> bool:
    """Whether a slightly looser row gains far more than its slope, as x < 2 does for floor(x)."""
    problem = ties.problem
    assert problem.objective is not None
    step = 1e-8 * float(abs(constant_term(row.left) - constant_term(row.right)) or 1)
    looser = row._replace(right=Apply("+", (row.right, signed_number(row.side * step)))).node
    conditions = [looser if each == row.node else each for each in conditions_of(problem.constraints)]
    after = brief_solution(variant(problem, problem.objective, conditions))
    if after.value is None:
        return after.status == "unbounded"
    gain = problem.sign * after.value - max(peak.high for peak in ties.peaks)
    return gain > 10 * step * max(map(abs, slopes), default=0.0) + 1e-5 * ties.model.typical


def _short(value: float) -> float:
    """Without the digits that polishing has left."""
    return float(f"{value:.11g}")


def slacks_at(problem: CompiledProblem, x: Array) -> list[float | None]:
    """0 where the two sides are as close as rounding the point allows, and None where one is undefined."""
    lagrangian = Lagrangian(problem)
    values = lagrangian.graph.values(x[:, None], lagrangian.order)
    excesses = lagrangian.model.table(values, lagrangian.outputs, 1)[1:, 0]
    box = around(x, np.where(problem.integers, 0.0, 1e-10 * np.abs(x)))
    ends, continuous = lagrangian.enclosed(box[:, :, None])
    level = ((ends[:, 0] <= 0) & (ends[:, 1] >= 0) & continuous)[1:, 0]
    slacks: list[float | None] = []
    for each, excess, binds in zip(lagrangian.comparisons, excesses.tolist(), level, strict=True):
        slack = {"=": -abs(excess), "!=": abs(excess)}.get(each.relation, -each.side * excess)
        slacks.append(0.0 if binds else _short(slack) + 0.0 if np.isfinite(slack) else None)
    return slacks


def sentence(row: Comparison, slack: float | None, price: Price) -> str:
    """Where only the left side is a number, as in 0 ≤ x, it speaks of that number."""
    if price.value is None:
        return f"no price: {price.reason}"
    ends, on_left = price.range, not names_in(row.left) and bool(names_in(row.right))
    if ends and on_left:
        total = constant_term(row.left) + constant_term(row.right)
        low, high = (
            exact(total - end.fraction) if isinstance(end, Exact) else total - end for end in ends[::-1]
        )
        ends = low, high
    holds = f", {span(*ends)}" if ends else ""
    change = "one less on the left" if on_left else "one more on the right"
    if row.name and not on_left:
        change = f"one more unit of {row.name}"
    if not price.value:
        side = "left" if on_left else "right"
        state = "slack" if slack and slack > 0 else "another case holds" if slack else "binding"
        return (
            f"{state}: the price stays 0 with the {side} side {span(*ends)}"
            if ends
            else f"{state}, and its price is 0"
        )
    size = exact(abs(price.value.fraction)) if isinstance(price.value, Exact) else abs(price.value)
    effect = f"{change} {'adds' if price.value > 0 else 'takes away'} {number(size)}"
    return effect + (holds or ", at the margin")


def span(low: float, high: float) -> str:
    if isfinite(low) and isfinite(high):
        return f"from {number(low)} to {number(high)}"
    if (low, high) == (-inf, inf):
        return "at any value"
    return f"from {number(low)} up" if isfinite(low) else f"up to {number(high)}"
