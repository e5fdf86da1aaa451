"""The value from which a run, a race or a rate measures its gaps."""

from dataclasses import replace
from decimal import Decimal
from math import inf, isfinite, ulp
from typing import Literal, NamedTuple

import numpy as np

from explorer.problem import numerals
from explorer.problem.compiled import CompiledProblem
from explorer.solver.check import allowance
from explorer.solver.membership import examined
from explorer.solver.model import Model
from explorer.solver.solution import DIGITS, Point, Solution

#: A stated optimum may have been rounded by this share of its size, or at its last decimal place up to this.
STATED_ROUNDING = 1e-5
#: Of a Python function nothing is known but its floats. A gap under this share of them is rounding.
NO_GAP = 1e-13
WITHDRAWN = "The run beat the solver's bound, so the proof is withdrawn."


class Standing(NamedTuple):
    """The one comparison of a run's best point with a `Solution`."""

    #: What is known once the run is believed.
    solution: Solution
    #: By how much the run falls short of the optimum. It is 0 where that is only rounding, and negative
    #: where it is better only because the engine's comparisons have a tolerance.
    gap: float


def standing_of(problem: CompiledProblem, solution: Solution, x: Point, score: float) -> Standing:
    """`x` is a point that the engine takes to be in S, and `score` the float of sign · f there."""
    sign, lead, offset = problem.sign, None, 0.0
    optimum = -inf if solution.optimum is None else sign * solution.optimum
    blur = NO_GAP * abs(score)
    if solution.status == "unbounded":
        return Standing(solution, inf)
    if problem.typed:
        with np.errstate(all="ignore"):
            model = Model.prepared(problem)
            point, best = examined(model, x), solution.x and examined(model, solution.x)
        if not point:
            beyond = score - optimum > _slack(problem, solution)
            return Standing(solution, optimum - score if beyond else max(optimum - score, 0.0))
        offset = float(model.offset)
        score, blur = point.score + offset, float(point.error) + 4 * point.noise
        if best:  # the gap is taken without f's constant, which would swallow its digits
            rest = optimum - (best.score + offset)  # of the way to a limit
            lead = float(best.lead(point)) + (0.0 if solution.attained or rest <= 4 * ulp(optimum) else rest)
            blur += float(best.error) + (4 * best.noise if solution.status == "proven" else 0.0)
            blur = float(point.error + best.error) if model.whole.all() else blur
    rounding = blur + 4 * ulp(abs(score) + abs(offset))
    gap = optimum - score if lead is None else lead
    if gap >= -(rounding if lead is None else blur):
        return Standing(solution, gap if gap > blur else 0.0)
    if solution.status == "proven" and not solution.attained and score <= optimum + _slack(problem, solution):
        return Standing(solution, 0.0)
    believed = replace(solution, value=sign * score + 0.0, x=x, attained=True, digits=DIGITS)
    if score > sign * solution.bound + rounding or (solution.status == "proven" and all(problem.integers)):
        return Standing(replace(believed, status="found", bound=sign * inf, reason=WITHDRAWN), 0.0)
    return Standing(believed if solution.x else replace(believed, status="found"), 0.0)


class Reference(NamedTuple):
    value: float
    #: "found" is the best value reached, of an f that has no optimum or none that is known.
    source: Literal["proven", "stated", "best known", "found"]

    def label(self, sign: int) -> str:
        limit = "sup f" if sign > 0 else "inf f"
        words = {"proven": limit, "stated": "stated optimum", "found": "best found"}
        return words.get(self.source, self.source)


def reference_for(problem: CompiledProblem, solution: Solution, score: float) -> Reference | None:
    """`score` is the best sign · f that anything else has reached in S. None if there is no value at all."""
    sign, stated = problem.sign, problem.stated_optimum
    if solution.status == "proven" and solution.shown is not None:
        excess = score - sign * solution.bound
        if excess <= 0 or excess <= _slack(problem, solution):
            return Reference(sign * max(sign * solution.shown, score) + 0.0, "proven")
    if stated and isfinite(stated.value) and not dispute(problem, solution, score):
        return Reference(stated.value, "stated")
    if solution.value is not None:
        return Reference(sign * max(sign * solution.value, score) + 0.0, "best known")
    return Reference(sign * score + 0.0, "found") if score > -inf else None


def _slack(problem: CompiledProblem, solution: Solution) -> float:
    """By how much a float may pass the optimum without contradicting it: the gap that a proof allows."""
    if not (problem.typed and solution.x and solution.optimum is not None):
        return 0.0
    with np.errstate(all="ignore"):
        model = Model.prepared(problem)
        best = examined(model, solution.x)
        limit = None if solution.attained else problem.sign * solution.optimum - float(model.offset)
        return (allowance(model, best, limit).most if best else 0.0) + 4 * ulp(solution.optimum)


def dispute(problem: CompiledProblem, solution: Solution, score: float) -> str | None:
    """What contradicts the optimum that the problem states, if anything does."""
    if not (stated := problem.stated_optimum):
        return None
    claim, sign = problem.sign * stated.value, problem.sign
    slack = 0.0
    if isfinite(claim):
        last_place = 10.0 ** int(Decimal(repr(float(claim))).as_tuple().exponent)
        slack = max(STATED_ROUNDING * abs(claim), min(STATED_ROUNDING, last_place))
    reached = max(score, -inf if solution.value is None else sign * solution.value)
    wrong = f"The stated optimum, {numerals.decimal(stated.value, 10)}, is wrong"
    if solution.status == "unbounded":
        return None if claim == inf else f"{wrong}: f is unbounded."
    if solution.status == "infeasible":
        return None if claim == -inf else f"{wrong}: S is empty."
    if reached > claim + slack:
        return f"{wrong}: f reaches {numerals.decimal(sign * reached, 10)} in S."
    return f"{wrong}: no point of S is that good." if claim - slack > sign * solution.bound else None
