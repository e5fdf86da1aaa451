"""`optima_of`: all that the Result and the picture say beyond the `Solution`."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from math import hypot
from typing import Literal

import numpy as np

from explorer.problem.compiled import CompiledProblem
from explorer.problem.operators import Array
from explorer.problem.progress import Report, unwatched
from explorer.problem.text import printed, to_text
from explorer.solver.linear import ONE, ZERO, NotLinear, Vector, negated
from explorer.solver.scales import period_of
from explorer.solver.solution import Point, Solution
from explorer.solver.why import polyhedron, variants
from explorer.solver.why.polyhedron import OutOfWork, Work
from explorer.solver.why.programme import Programme
from explorer.solver.why.rows import Constraint, comparisons_of, decimal, exact
from explorer.solver.why.ties import Ties
from explorer.solver.why.variants import Ray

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
    rays: list[Ray] = field(default_factory=list)
    #: It follows `Solution.describe()`, and is empty where nothing more was shown.
    sentence: str = ""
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
            return _way_out(problem, solution, work)
        if solution.status != "proven" or solution.x is None or not problem.typed:
            return Optima()
        try:
            programme = None if any(problem.integers) else Programme(problem, Work(work))
            if programme and programme.corner and (programme.rational or programme.basis):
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
        return _of_ties(ties.run(lambda: report(0.0)), solution)


def point(x: Vector) -> Point:
    return tuple(map(exact, x))


def _extreme(solution: Solution) -> str:
    return "maximum" if solution.sign > 0 else "minimum"


def _only(x: Point, basis: Programme | Ties, solution: Solution) -> Optima:
    return Optima(
        [x], True, complete=True, sentence=f"This {_extreme(solution)} is the only one.", basis=basis
    )


def _of_programme(programme: Programme, solution: Solution) -> Optima:
    corners, rays, complete = programme.face(MOST_OPTIMA)
    inside = [corner for corner in corners if programme.contains(corner)]
    middle = tuple(sum(each, ZERO) / len(corners) for each in zip(*corners, strict=True))
    for _, direction in rays:
        middle = polyhedron.moved(middle, direction, ONE)
    if not programme.contains(middle):  # the best is only approached
        return Optima(basis=programme)
    if len(corners) == 1 and not rays:
        return (
            _only(point(middle), programme, solution)
            if complete
            else Optima([point(middle)], basis=programme)
        )

    chords = [polyhedron.moved(corner, corners[0], -ONE) for corner in corners]
    shapes: tuple[Shape, ...] = ("points", "edge", "face", "solid")
    shape = "unbounded" if rays else shapes[min(3, len(polyhedron.inverse(chords, len(middle))[0]))]
    if not complete or len(inside) < len(corners):
        shape, where = "samples", f"such as {_listed(solution, [point(middle)])}"
        inside.append(middle)
    elif shape == "edge":
        where = f"all along the edge from {' to '.join(_listed(solution, [point(x)]) for x in corners)}"
    elif shape == "unbounded":
        start, way = (_listed(solution, [point(each)]) for each in rays[0])
        kind = "line through" if (rays[0][0], negated(rays[0][1])) in rays else "ray from"
        where = f"in a set without end, which holds the {kind} {start} in the direction {way}"
    else:
        where = f"all over the {shape} with the corners {_listed(solution, list(map(point, corners)))}"
    return Optima(
        list(map(point, inside)),
        False,
        shape,
        shape != "samples",
        [Ray(point(corner), point(direction)) for corner, direction in rays if corner in inside],
        f"The {_extreme(solution)} is reached at infinitely many points, {where}.",
        basis=programme,
    )


def _of_ties(ties: Ties, solution: Solution) -> Optima:
    found = [tuple((peak.x + 0.0).tolist()) for peak in ties.peaks]
    complete, repeats = ties.complete, ""
    continuous = len(found) > 1 and not complete and (ties.convex or ties.seems_continuous())
    if not (complete or continuous) and (periods := _periods(ties)).any():
        found = _repeated(ties, periods, np.array(solution.x))
        steps = [
            f"{decimal(step)} in {name}"
            for name, step in zip(solution.variables, periods, strict=True)
            if step
        ]
        repeats = f" Within S they repeat every {_joined(steps[:MOST_NAMED], len(steps))}."
    found = sorted(found[:MOST_OPTIMA], key=lambda x: hypot(*x))
    points = sorted(found)
    if len(points) == 1:
        return _only(points[0], ties, solution) if complete else Optima(points, basis=ties)
    reached = f"The {_extreme(solution)} is reached at"
    if continuous:
        many = "infinitely many points" if ties.convex else "what appear to be infinitely many points"
        some = _listed(solution, sorted({points[0], points[len(points) // 2], points[-1]}))
        return Optima(points, False, "samples", sentence=f"{reached} {many}, such as {some}.", basis=ties)
    count = f"{len(points)} points" if complete else f"{len(points)} points or more"
    named = _listed(solution, sorted(found[:MOST_NAMED]) + found[MOST_NAMED:])
    return Optima(
        points, False, "points", complete, sentence=f"{reached} {count}: {named}.{repeats}", basis=ties
    )


def _periods(ties: Ties) -> Array:
    """By variable; 0 where it has none, or its bounds do not span two."""
    periods = np.array([period_of(ties.problem, name) or 0.0 for name in ties.problem.variables])
    return np.where(~ties.whole & (np.ptp(ties.model.box, axis=0) > 2 * periods), periods, 0.0)


def _repeated(ties: Ties, periods: Array, first: Array) -> list[Point]:
    """`first`, and those nearest 0 of the points that lie whole periods from any peak."""
    home, moves = np.clip(0.0, *ties.model.box), np.diag(periods)[periods > 0]
    turns = [np.rint((peak.x - home) / np.where(periods, periods, np.inf)) for peak in ties.peaks]
    starts = [  # a far peak's place within its period is lost to rounding
        peak.x - count * periods
        for peak, count in zip(ties.peaks, turns, strict=True)
        if max(abs(count)) < 1e3
    ]
    found = [first]
    waiting = [x + move for x in (*found, *starts) for move in (0.0, *moves, *-moves)]
    while waiting and len(found) < MOST_OPTIMA:
        x = waiting.pop(int(np.linalg.norm(waiting, axis=1).argmin()))
        x = np.where(np.abs(x) < 1e-9 * periods, 0.0, x)
        apart = np.abs(x - np.array(found)) > np.where(periods, periods, np.abs(x)) / 1000
        if apart.any(axis=1).all() and ties.problem.contains(*x):
            found.append(x)
            waiting += [*(x + moves), *(x - moves)]
    return [tuple((x + 0.0).tolist()) for x in found]


def _listed(solution: Solution, points: Sequence[Point]) -> str:
    """(3, 2), (−2.80512, 3.13131) and 5 more."""
    texts = ["; ".join(map(decimal, x)) for x in points[:MOST_NAMED]]
    texts = texts if "," in "".join(texts) else [text.replace(";", ",") for text in texts]
    texts = [f"({text})" if len(solution.variables) > 1 else text for text in texts]
    return _joined(texts, len(points))


def _joined(texts: list[str], count: int) -> str:
    *most, last = texts if count == len(texts) else [*texts, f"{count - len(texts)} more"]
    return f"{', '.join(most)} and {last}" if most else last


def _conflict(problem: CompiledProblem, work: int) -> Optima:
    conditions, irreducible, integral = variants.conflict_of(problem, work)
    members = [each for each in dict.fromkeys(comparisons_of(problem)) if each.condition in conditions]
    names = {each.condition: each.name for each in reversed(members)}
    rows = [
        Constraint(each.name, to_text(each.node), sentence="part of the conflict", comparison=each)
        for each in members
        if each.name == names[each.condition]
    ]
    texts = [f"{names[each]} ({printed(each)})" if names[each] else printed(each) for each in conditions]
    listed = _joined(texts[:MOST_NAMED], len(texts)) if texts else ""
    sentence = f"No point {'in whole numbers ' if integral else ''}meets {listed}"
    if len(texts) > 1:
        sentence += " at once" + (", and leaving any one out ends that clash" if irreducible else "")
    if not irreducible:
        sentence += "; fewer of them may clash as well"
    return Optima(complete=True, sentence=f"{sentence}." if texts else "", conflict=rows)


def _way_out(problem: CompiledProblem, solution: Solution, work: int) -> Optima:
    ray = None
    with suppress(NotLinear, OutOfWork, OverflowError):
        programme = Programme(problem, Work(work))
        if programme.rational and solution.witness:
            ray = variants.linear_way_out(programme, solution.witness)
    if not (ray := ray or variants.way_out(problem)):
        return Optima(complete=True)
    x, direction = (_listed(solution, [each]) for each in ray)
    steps = "in steps of" if any(problem.integers) else "in the direction"
    return Optima(complete=True, sentence=f"One way out runs from {x} {steps} {direction}.", way_out=ray)
