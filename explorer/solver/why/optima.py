"""`optima_of`: all that the Result and the picture say beyond the `Solution`."""

from contextlib import suppress
from dataclasses import dataclass, field
from math import hypot
from typing import Literal

import numpy as np

from explorer.problem.compiled import CompiledProblem
from explorer.problem.operators import Array
from explorer.problem.progress import Report, unwatched
from explorer.problem.text import printed, to_text
from explorer.solver.algebra import split_constant
from explorer.solver.linear import ONE, ZERO, NotLinear, Vector, is_rational, negated
from explorer.solver.pivoting import OutOfWork, rank
from explorer.solver.scales import period_of
from explorer.solver.solution import Point, Solution
from explorer.solver.why.programme import Programme
from explorer.solver.why.rows import Constraint, comparisons_of
from explorer.solver.why.tables import decimal, exact
from explorer.solver.why.ties import Ties
from explorer.solver.why.variants import Ray, conflict_of, is_empty, linear_way_out, way_out

#: Limits on work, in products of fractions. An operation on a box of intervals counts for less.
QUICK, THOROUGH, BOX_OPERATIONS = 400_000, 4_000_000, 8
MOST_OPTIMA, MOST_NAMED, MOST_SEARCHED_VARIABLES = 24, 6, 30

Shape = Literal["points", "edge", "face", "solid", "unbounded", "samples"]


@dataclass(frozen=True)
class Optima:
    """`shape` says what `points` are:

    points               isolated optima
    edge, face, solid    the corners of such a set of optima, those of a face in order round it
    unbounded            the corners of a set of optima that goes on along `rays`
    samples              some of a set of optima whose outline is not known
    """

    points: list[Point] = field(default_factory=list)
    #: None where it was not shown.
    unique: bool | None = None
    shape: Shape = "points"
    #: Whether it was shown that `points` and `shape` leave no optimum out.
    complete: bool = False
    #: It follows `Solution.describe()`, and is empty where nothing more was shown.
    sentence: str = ""
    rays: list[Ray] = field(default_factory=list)
    conflict: list[Constraint] = field(default_factory=list)
    way_out: Ray | None = None
    #: What showed the optima, from which the prices follow.
    basis: Programme | Ties | None = field(default=None, repr=False, compare=False)


def optima_of(
    problem: CompiledProblem, solution: Solution, report: Report = unwatched, work: int = QUICK
) -> Optima:
    """`solution` is that of `problem`. `report` may raise to stop it."""
    with np.errstate(all="ignore"):
        if solution.status == "infeasible":
            return _conflict(problem, work)
        if solution.status == "unbounded":
            return _way_out(problem, solution)
        if solution.status != "proven" or solution.x is None or not problem.typed:
            return Optima()
        try:
            programme = None if any(problem.integers) else Programme(problem, work)
            if programme and programme.is_decided():
                return _of_programme(programme, solution)
        except NotLinear:
            pass
        except OutOfWork:
            return Optima([solution.x] if solution.attained else [])
        if not solution.attained:
            return Optima()
        if len(problem.variables) > MOST_SEARCHED_VARIABLES:
            return Optima([solution.x])
        ties = Ties(problem, np.array(solution.x), MOST_OPTIMA, BOX_OPERATIONS * work)
        ties.run(lambda: report(0.0))
        return _of_ties(ties, solution)


def point(x: Vector) -> Point:
    return tuple(map(exact, x))


def _extreme(solution: Solution) -> str:
    return "maximum" if solution.sign > 0 else "minimum"


def _single(x: Point, complete: bool, basis: Programme | Ties, solution: Solution) -> Optima:
    sentence = f"This {_extreme(solution)} is the only one." if complete else ""
    return Optima([x], complete or None, "points", complete, sentence, basis=basis)


def _of_programme(programme: Programme, solution: Solution) -> Optima:
    corners, rays, complete = programme.face(MOST_OPTIMA)
    mean = [sum(each, ZERO) / len(corners) for each in zip(*corners, strict=True)]
    middle = tuple(sum(each, ZERO) for each in zip(mean, *(way for _, way in rays), strict=True))
    if not programme.contains(middle):  # the best is only approached
        return Optima(basis=programme)
    if len(corners) == 1 and not rays:
        return _single(point(middle), complete, programme, solution)
    points = [point(corner) for corner in corners if programme.contains(corner)]
    shape: Shape
    if not complete or len(points) < len(corners):
        shape, where = "samples", f"such as {_listed(point(middle))}"
        points.append(point(middle))
    elif rays:
        start, way = rays[0]
        kind = "line through" if (start, negated(way)) in rays else "ray from"
        line = f"{kind} {_listed(point(start))} in the direction {_listed(point(way))}"
        shape, where = "unbounded", f"in a set without end, which holds the {line}"
    elif len(corners) == 2:
        shape, where = "edge", f"all along the edge from {' to '.join(map(_listed, points))}"
    else:
        shape = "face" if rank([(*x, ONE) for x in corners]) == 3 else "solid"
        where = f"all over the {shape} with the corners {_listed(*points)}"
    sentence = f"The {_extreme(solution)} is reached at infinitely many points, {where}."
    endless = [Ray(point(corner), point(way)) for corner, way in rays if programme.contains(corner)]
    return Optima(points, False, shape, shape != "samples", sentence, endless, basis=programme)


def _of_ties(ties: Ties, solution: Solution) -> Optima:
    found, complete, repeats = [peak.x for peak in ties.peaks], ties.complete, ""
    continuous = len(found) > 1 and not complete and (ties.convex or ties.seems_continuous())
    if not (complete or continuous) and (periods := _periods(ties)).any():
        found = _repeated(ties, periods, np.array(solution.x))
        pairs = zip(solution.variables, periods, strict=True)
        steps = [f"{decimal(step)} in {name}" for name, step in pairs if step]
        repeats = f" Within S they repeat every {_joined(steps)}."
    nearest = sorted((tuple((x + 0.0).tolist()) for x in found[:MOST_OPTIMA]), key=lambda x: hypot(*x))
    points, reached = sorted(nearest), f"The {_extreme(solution)} is reached at"
    if len(points) == 1:
        return _single(points[0], complete, ties, solution)
    formulas = (ties.model.objective, *(row.excess for row in ties.lagrangian.rows))
    rational = all(is_rational(split_constant(each)[0]) for each in formulas)  # else rounding may make a tie
    if continuous:
        shown = ties.convex and rational
        some = _listed(*sorted({points[0], points[len(points) // 2], points[-1]}))
        sentence = f"{reached} {'' if shown else 'what appear to be '}infinitely many points, such as {some}."
        return Optima(points, False, "samples", False, sentence, basis=ties)
    if not (rational or all(map(ties.gauge.is_confirmed, ties.peaks))):
        reached = f"The {_extreme(solution)} appears to be reached at"
    count = f"{len(points)} points" if complete else f"{len(points)} points or more"
    named = _listed(*sorted(nearest[:MOST_NAMED]), *nearest[MOST_NAMED:])
    return Optima(points, False, "points", complete, f"{reached} {count}: {named}.{repeats}", basis=ties)


def _periods(ties: Ties) -> Array:
    """By variable; 0 where it has none, or its bounds do not span two."""
    periods = np.array([period_of(ties.problem, name) or 0.0 for name in ties.problem.variables])
    return np.where(~ties.whole & (np.ptp(ties.model.box, axis=0) > 2 * periods), periods, 0.0)


def _repeated(ties: Ties, periods: Array, first: Array) -> list[Array]:
    """`first`, and those nearest 0 of the points that lie whole periods from any peak."""
    home, moves = np.clip(0.0, *ties.model.box), np.diag(periods)[periods > 0]
    turns = [(peak.x, np.rint((peak.x - home) / np.where(periods, periods, np.inf))) for peak in ties.peaks]
    # A far peak's place within its period is lost to rounding.
    starts = [x - count * periods for x, count in turns if max(abs(count)) < 1e3]
    found = [first]
    waiting = [x + move for x in (*found, *starts) for move in (0.0, *moves, *-moves)]
    while waiting and len(found) < MOST_OPTIMA:
        x = waiting.pop(int(np.linalg.norm(waiting, axis=1).argmin()))
        x = np.where(np.abs(x) < 1e-9 * periods, 0.0, x)
        apart = np.abs(x - np.array(found)) > np.where(periods, periods, np.abs(x)) / 1000
        if apart.any(axis=1).all() and ties.problem.contains(*x):
            found.append(x)
            waiting += [*(x + moves), *(x - moves)]
    return found


def _listed(*points: Point) -> str:
    """(3, 2), (−2.80512, 3.13131) and 5 more. Semicolons part the coordinates where a number has a comma."""
    texts = ["; ".join(map(decimal, x)) for x in points]
    texts = texts if "," in "".join(texts[:MOST_NAMED]) else [text.replace(";", ",") for text in texts]
    return _joined([f"({text})" if len(points[0]) > 1 else text for text in texts])


def _joined(texts: list[str]) -> str:
    """A, B and 5 more."""
    more = len(texts) - MOST_NAMED
    *most, last = [*texts[:MOST_NAMED], f"{more} more"] if more > 0 else texts
    return f"{', '.join(most)} and {last}" if most else last


def _conflict(problem: CompiledProblem, work: int) -> Optima:
    conditions, irreducible = conflict_of(problem, work)
    if not conditions:
        return Optima(complete=True)
    members = [each for each in dict.fromkeys(comparisons_of(problem)) if each.condition in conditions]
    names = {each.condition: each.name for each in reversed(members)}
    rows = [
        Constraint(each.name, to_text(each.node), sentence="part of the conflict", comparison=each)
        for each in members
        if each.name == names[each.condition]
    ]
    texts = [f"{names[each]} ({printed(each)})" if names[each] else printed(each) for each in conditions]
    real = (False,) * len(problem.variables)
    integral = any(problem.integers) and is_empty(problem, conditions, integers=real) is False
    sentence = f"No point {'in whole numbers ' if integral else ''}meets {_joined(texts)}"
    if len(texts) > 1:
        sentence += " at once" + (", and leaving any one out ends that clash" if irreducible else "")
    if not irreducible:
        sentence += "; fewer of them may clash as well"
    return Optima(complete=True, sentence=f"{sentence}.", conflict=rows)


def _way_out(problem: CompiledProblem, solution: Solution) -> Optima:
    ray = None
    with suppress(OverflowError):
        ray = linear_way_out(problem, solution.witness)
    if not (ray := ray or way_out(problem)):
        return Optima(complete=True)
    steps = "in steps of" if any(problem.integers) else "in the direction"
    sentence = f"One way out runs from {_listed(ray.x)} {steps} {_listed(ray.direction)}."
    return Optima(complete=True, sentence=sentence, way_out=ray)
