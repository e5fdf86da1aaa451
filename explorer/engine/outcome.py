"""How a run stands to the true optimum, why it ended short, and what would mend that.

Every screen, file and command takes its words from here.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import floor, inf, isnan, log10
from typing import Literal

import numpy as np

from explorer.engine import defaults
from explorer.engine.defaults import Goal, first_close_block, is_affordable, is_within_reach, most_blocks
from explorer.engine.framing import needs_fit, wide_frames
from explorer.engine.trace import Trace
from explorer.problem import numerals
from explorer.problem.bands import WIDENED, equalities
from explorer.problem.model import Problem, compiled
from explorer.problem.options import GivenOptions, Options
from explorer.problem.program import Machine, Program
from explorer.problem.progress import Report, unwatched
from explorer.problem.tree import Apply, Compare, Node, Number
from explorer.solver.check import FLAT, OVERFLOW, UNDERFLOW
from explorer.solver.reference import Standing, dispute, reference_for, standing_of
from explorer.solver.solution import Solution
from explorer.solver.solve import solution_of

Cause = Literal[
    "start", "empty", "undefined", "overflow", "jump", "reach", "stride", "equality", "spacing", "unknown"
]


@dataclass(frozen=True)
class Shortfall:
    cause: Cause
    words: str
    #: The remedy, if there is one: options of `search` to change, and a width to which to widen equalities.
    options: GivenOptions = GivenOptions()
    band: float | None = None


def in_python(shortfall: Shortfall) -> str:
    if shortfall.band:
        return f"Widen it to a band, as in abs(left - right) <= {shortfall.band:g}."
    return f"Try {', '.join(f'{name}={value!r}' for name, value in shortfall.options.given().items())}."


class Outcome:
    def __init__(self, run: Trace, report: Report = unwatched) -> None:
        """Every sentence comes from the run's `standing`."""
        problem, (solution, gap) = run.model, standing(run, report)
        self.solution, self.gap = solution, gap
        # The run has had its say in the solution. Its float may pass that by rounding, or by the tolerance.
        score = run.score if solution.value is None else -inf
        self.reference = reference_for(problem, solution, score)
        #: What is known of the optimum, and how far short the run ended.
        self.verdict = f"{finding(run.problem, solution, report)} {_ended(run, solution, gap)}".strip()
        self.dispute, self.choice = dispute(problem, solution, score), choice(run)
        needs_excuse = run.blocks == run.options.blocks and gap > 0
        self.shortfall = diagnose(run, solution, report) if needs_excuse else None

    def sentences(self, remedy: Callable[[Shortfall], str] = in_python) -> list[str]:
        """`remedy` puts one in the terms of whoever is reading."""
        why = self.shortfall
        cause = why and (f"{why.words} {remedy(why)}" if why.options.given() or why.band else why.words)
        return [each for each in (self.verdict, self.dispute, cause, self.choice) if each]


def standing(run: Trace, report: Report = unwatched) -> Standing:
    """It solves the problem. `report` may raise to stop it."""
    solution = solution_of(run.model, report)
    if not run.feasible:
        return Standing(solution, inf)
    return standing_of(run.model, solution, run.records[-1].x, run.score)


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


def choice(run: Trace) -> str | None:
    """The blocks and the fit, if they were left to the explorer."""
    if not run.chosen:
        return None
    options = GivenOptions(run.options.blocks, fit=run.options.fit)
    return f"Chosen for this problem: {describe_options(run.problem.variables, options)}."


def describe_options(variables: tuple[str, ...], options: GivenOptions) -> str:
    """Blocks and a fit: 24 blocks, fitted to 0 ≤ x ≤ 200."""
    fit = options.fit or False
    where = "the bounds" if isinstance(fit, bool) else numerals.box(variables, fit)
    parts = f"{options.blocks:,} blocks" if options.blocks else "", f"fitted to {where}" if fit else ""
    return ", ".join(filter(None, parts))


def _ended(run: Trace, solution: Solution, gap: float) -> str:
    if not run.feasible or solution.status == "unbounded" or solution.reason in (UNDERFLOW, OVERFLOW, FLAT):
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


def diagnose(run: Trace, solution: Solution, report: Report) -> Shortfall | None:
    """None where the run needs no excuse."""
    problem, options = run.model, run.options
    if run.records and not run.feasible and solution.status != "infeasible":
        words = "The printed algorithm starts at P₀, outside S, and no point of S that it tried is better"
        return Shortfall("start", f"{words}, so it never moves.", GivenOptions(start="feasible"))
    if not (goal := defaults.goal_of(problem, solution)):
        return None if run.feasible else _without_optimum(run, solution, report)
    if run.score >= goal.score:
        return _equality(run, goal.x)
    if isnan(problem.f(*goal.x)):
        words = "At the optimum the numbers on the way to f overflow, so the run skips it."
        return Shortfall("overflow", words)
    if options.stride > 1 and _does_better(run, goal, report):
        return Shortfall("stride", "The acceleration skipped a better point.", GivenOptions(stride=1))
    if not is_within_reach(problem, options, goal.x):
        name = "optimum" if solution.status == "proven" else "best known point"
        return _out_of_reach(run, goal, name, report)
    return _equality(run, goal.x) or _too_coarse(run, goal, report)


def _does_better(run: Trace, goal: Goal | None, report: Report) -> bool:
    """Whether the same run does without the acceleration."""
    problem, plain = run.model, replace(run.options, stride=1)
    if goal and first_close_block(problem, plain, goal):
        return True
    score = defaults.best_score(run.problem, plain, report) if problem.typed or not run.feasible else None
    return score is not None and score > run.score


def _remedy(run: Trace, goal: Goal, report: Report) -> GivenOptions:
    """The fewest changes that bring the run close: more blocks, or fit, or else both."""
    problem, options = run.model, run.options
    some_more = replace(options, blocks=min(max(100, 4 * options.blocks), most_blocks(problem, options)))
    fitted, found = replace(options, fit=True), None
    if not options.fit and needs_fit(problem) and first_close_block(problem, fitted, goal):
        found = fitted
    elif (block := first_close_block(problem, some_more, goal)) and block > options.blocks:
        found = replace(options, blocks=block)
    if not (found and is_affordable(run.problem, found, report)):
        found = defaults.options_that_close(run.problem, options, goal, report)
    return _changes(run, found) if found else GivenOptions()


def _changes(run: Trace, options: Options) -> GivenOptions:
    """Naming either of two chosen options would lose the other, so then both are named."""
    names = ("blocks", "fit")
    changed = [name for name in names if getattr(options, name) != getattr(run.options, name)]
    named = names if changed and run.chosen else changed
    return GivenOptions(**{name: getattr(options, name) for name in named})


def _out_of_reach(run: Trace, goal: Goal, name_of_goal: str, report: Report) -> Shortfall:
    problem, lattice = run.model, run.lattice
    index = int(np.abs(member := lattice.member(goal.x)).argmax())
    axis, name = lattice.axes[index], problem.variables[index]
    edge = axis.shift + np.sign(member[index]) * axis.scale * run.blocks / 2
    limit = f"the lattice's reach, which ends at {name} = {numerals.decimal(edge, 6)}"
    if abs(member[index]) <= run.blocks / 2:
        limit = "the reach of so few blocks"
    words = f"The {name_of_goal} is beyond {limit}."
    if (remedy := _remedy(run, goal, report)).given():
        return Shortfall("reach", words, remedy)
    if (framed := _framed(run, goal.x)) != run.options:
        return Shortfall("reach", words, _changes(run, framed))
    needed = defaults.blocks_to_reach(problem, run.options, goal.x)
    if needed < 2 * run.blocks:
        affordable = is_affordable(run.problem, replace(run.options, blocks=needed), report)
        return Shortfall("reach", words, GivenOptions(blocks=needed if affordable else None))
    times = numerals.decimal(needed / run.blocks, 2)
    return Shortfall("reach", f"{words} It would take a run {times} times as long, or tighter bounds.")


def _framed(run: Trace, x: tuple[float, ...]) -> Options:
    """Options that at least hold the optimum, where none that can be afforded come close to it."""
    for frame in wide_frames(run.model, x):
        options = replace(run.options, fit=frame, blocks=defaults.usual_blocks(run.model, frame))
        if is_within_reach(run.model, options, x):
            return options
    return run.options


def _too_coarse(run: Trace, goal: Goal, report: Report) -> Shortfall:
    spacing = max((axis.scale / run.blocks for axis in run.lattice.axes if not axis.whole), default=0)
    if not spacing:
        return Shortfall("stride", "The run has yet to try the optimal point.", _remedy(run, goal, report))
    words = f"The lattice's spacing, {numerals.decimal(spacing, 2)}, is too coarse to come closer."
    if (remedy := _remedy(run, goal, report)).given():
        return Shortfall("spacing", words, remedy)
    problem, x = run.model, np.array(goal.x)
    beside = x + 1e-9 * (np.abs(x) + spacing) * np.vstack([np.eye(len(x)), -np.eye(len(x))])
    if not (problem.contains(*x) or problem.contains(*beside.T).any()):
        return Shortfall("overflow", "Overflow or the tolerance of its comparisons keeps the run from there.")
    if problem.typed and (problem.sign * problem.f(*beside.T) < goal.score).all():
        return Shortfall("jump", "f jumps at the optimum, so only a point exactly on it comes close.")
    longest = replace(run.options, blocks=most_blocks(problem, run.options))
    block = first_close_block(problem, longest, goal)
    need = f"about {block:,} blocks, a long run" if block else "a finer lattice than is allowed here"
    return Shortfall("spacing", f"{words} To end within 0.1% would take {need}, or tighter bounds.")


def _equality(run: Trace, x: tuple[float, ...]) -> Shortfall | None:
    """The band is about as wide as the lattice's spacing at `x`."""
    if not (differences := equalities(run.model)):
        return None
    spacings = [0.0 if axis.whole else axis.scale / max(1, run.blocks) for axis in run.lattice.axes]
    points = np.array(x)[:, None] + np.diag(spacings) / 2
    with np.errstate(all="ignore"):
        sizes = [np.abs(Machine(Program(each, run.model.variables))(list(points))) for each in differences]
    width = max((float(each) for each in np.concatenate(sizes) if 0 < each < np.inf), default=0.01)
    decade = 10.0 ** floor(log10(width))
    band = float(f"{next(n for n in (1, 2, 5, 10, 20) if n * decade >= width) * decade:.1g}")
    luck = "meets it only by luck" if run.feasible else "falls beside it"
    words = f"An equality leaves S no thickness, which breaks property (A): the lattice {luck}."
    return Shortfall("equality", words, band=band)


def _without_optimum(run: Trace, solution: Solution, report: Report) -> Shortfall:
    """For a run that met no point, of a problem with no best one known."""
    problem, options = run.model, run.options
    if run.undefined and solution.status != "unbounded":
        count = "one point" if run.undefined == 1 else f"{run.undefined:,} points"
        words = f"f or a constraint is undefined at {count}, and no other point of S was met."
        return Shortfall("undefined", words)
    if solution.status == "infeasible":
        if any(problem.integers) and all(low <= high for low, high in problem.bounds.clip):
            return Shortfall("empty", "There is no integer point in S.")
        return Shortfall("empty", "The constraints contradict each other.")
    fitted, witness = replace(options, fit=True), solution.witness
    misses_bounds = not options.fit and needs_fit(problem) and run.lattice.covering_blocks > run.blocks
    if misses_bounds and (not witness or is_within_reach(problem, fitted, witness)):
        return Shortfall("reach", "The lattice does not reach all of the bounds.", _changes(run, fitted))
    if witness and not is_within_reach(problem, options, witness):
        framed = _framed(run, witness)
        return Shortfall("reach", "S is beyond the lattice's reach.", _changes(run, framed))
    if equality := _equality(run, solution.witness or tuple(axis.shift + 1 for axis in run.lattice.axes)):
        return equality
    if options.stride > 1 and _does_better(run, None, report):
        return Shortfall("stride", "The acceleration skipped every point of S.", GivenOptions(stride=1))
    empty = "" if solution.status == "unbounded" else "empty, "
    return Shortfall("unknown", f"S may be {empty}too thin for this lattice or beyond its reach.")
