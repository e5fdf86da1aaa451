"""How a run stands to the true optimum. Every screen, file and command takes its words from here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf

from explorer.engine.reach import goal_of
from explorer.engine.shortfall import Shortfall, diagnose
from explorer.engine.trace import Trace
from explorer.problem import numerals
from explorer.problem.bands import WIDENED
from explorer.problem.model import Problem, compiled
from explorer.problem.options import GivenOptions
from explorer.problem.progress import Report, unwatched
from explorer.problem.tree import Apply, Compare, Node, Number
from explorer.solver.check import FLAT, OVERFLOW, UNDERFLOW
from explorer.solver.reference import Reference, Standing, dispute, reference_for, standing_of
from explorer.solver.solution import Solution
from explorer.solver.solve import solution_of


def in_python(shortfall: Shortfall) -> str:
    if shortfall.band:
        return f"Widen it to a band, as in abs(left - right) <= {shortfall.band:g}."
    return f"Try {', '.join(f'{name}={value!r}' for name, value in shortfall.options.given().items())}."


@dataclass(frozen=True)
class Outcome:
    solution: Solution
    reference: Reference | None
    #: What is known of the optimum, and how far short the run ended.
    verdict: str
    #: What contradicts a stated optimum.
    dispute: str | None
    shortfall: Shortfall | None
    #: The blocks and the fit, if they were left to the explorer.
    choice: str | None
    #: By how much the run falls short. It is 0 where that is only rounding.
    gap: float

    def sentences(self, remedy: Callable[[Shortfall], str] = in_python) -> list[str]:
        """`remedy` puts one in the terms of whoever is reading."""
        why = self.shortfall
        cause = why and (f"{why.words} {remedy(why)}" if why.options.given() or why.band else why.words)
        return [each for each in (self.verdict, self.dispute, cause, self.choice) if each]


def standing(trace: Trace, report: Report = unwatched) -> Standing:
    """It solves the problem. `report` may raise to stop it."""
    problem = compiled(trace.problem)
    solution = solution_of(problem, report)
    if not trace.feasible:
        return Standing(solution, inf)
    return standing_of(problem, solution, trace.records[-1].x, trace.score)


def conclude(trace: Trace, report: Report = unwatched) -> Outcome:
    """Every sentence comes from the run's `standing`."""
    problem, (solution, gap) = compiled(trace.problem), standing(trace, report)
    # The run has had its say in the solution. Its float may pass that by rounding, or by the tolerance.
    score = trace.score if solution.value is None else -inf
    needs_excuse = trace.blocks == trace.options.blocks and gap > 0
    return Outcome(
        solution,
        reference_for(problem, solution, score),
        f"{finding(trace.problem, solution, report)} {_ended(trace, solution, gap)}".strip(),
        dispute(problem, solution, score),
        diagnose(trace, solution, goal_of(problem, solution), report) if needs_excuse else None,
        choice(trace),
        gap,
    )


def finding(problem: Problem, solution: Solution, report: Report = unwatched) -> str:
    """What is known of the optimum. That of a band is not the true one of the equality it stands for."""

    def narrowed(condition: Node) -> Node:
        match condition:
            case Compare(((Apply("abs", (excess,)),), (Number(width),)), ("<=",)):
                if problem.description == WIDENED.format(width):
                    return Compare(((excess,), (Number(0.0),)), ("=",))
        return condition

    model, words = compiled(problem), solution.describe()
    remaining = tuple(map(narrowed, model.bounds.remaining))
    if remaining == model.bounds.remaining or not model.typed or solution.status != "proven":
        return words
    bounds = replace(model.bounds, remaining=remaining)
    exact = solution_of(replace(model, bounds=bounds, constraints=(*bounds.simple, *remaining)), report)
    words = words.replace("The true ", "The ").replace("The ", "In the band the ", 1)
    if exact.status != "proven" or exact.optimum is None:
        return words
    return f"On the equality itself the optimum is {numerals.known(exact.optimum, exact.bound)}. {words}"


def choice(trace: Trace) -> str | None:
    if not trace.chosen:
        return None
    options = GivenOptions(trace.options.blocks, fit=trace.options.fit)
    return f"Chosen for this problem: {describe_options(trace.problem.variables, options)}."


def describe_options(variables: tuple[str, ...], options: GivenOptions) -> str:
    """Blocks and a fit: 24 blocks, fitted to 0 ≤ x ≤ 200."""
    fit = options.fit or False
    where = "the bounds" if isinstance(fit, bool) else numerals.box(variables, fit)
    parts = [f"{options.blocks:,} blocks"] if options.blocks else []
    return ", ".join([*parts, *[f"fitted to {where}"] * bool(fit)])


def _ended(trace: Trace, solution: Solution, gap: float) -> str:
    if not trace.feasible or solution.status == "unbounded" or solution.reason in (UNDERFLOW, OVERFLOW, FLAT):
        return ""
    if gap < 0:
        return "The run's best point meets the constraints only within their tolerance."
    if not gap:
        return "The run reached it." if solution.attained else "The run came within rounding of it."
    side, size = "below" if solution.sign > 0 else "above", abs(solution.shown or 0.0)
    if gap <= 1e-6 * size:  # the two print alike
        return f"The run came within {numerals.rounded_away(gap, 1, 2)} of it."
    if gap < 10 * size:
        side = f"{numerals.percentage(gap / size)} {side}"
    return f"The run ended {side} it; the gap is {numerals.decimal(gap, 3)}."
