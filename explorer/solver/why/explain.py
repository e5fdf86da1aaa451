"""`explain`: why this is the optimum. docs/why.md defines the terms."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from explorer.problem.compiled import CompiledProblem
from explorer.problem.model import Problem, compiled
from explorer.problem.progress import Report, unwatched
from explorer.problem.text import to_text
from explorer.problem.tree import Number
from explorer.solver.linear import NotLinear, Vector
from explorer.solver.pivoting import OutOfWork
from explorer.solver.solution import Point
from explorer.solver.solve import solution_of
from explorer.solver.why import tables
from explorer.solver.why.multipliers import Lagrangian
from explorer.solver.why.optima import THOROUGH, optima_of, point
from explorer.solver.why.programme import Programme
from explorer.solver.why.rows import TOO_LARGE, Constraint, Price, Range, comparisons_of, sentence, span
from explorer.solver.why.tables import Description, Exact, Table, decimal, exact, number, unrounded
from explorer.solver.why.variants import variant

MOST_CORNERS, MOST_DRAWN_VARIABLES, MOST_LINES = 60, 3, 100


class Corner(NamedTuple):
    x: Point
    f: float


class Coefficient(NamedTuple):
    """A variable's coefficient in f, and the values of it for which the optimum `at` stays one."""

    variable: str
    value: float
    range: Range


class Relaxation(NamedTuple):
    """The optimum without integrality, and its distance from the optimum in integers, if that is proven."""

    x: Point
    value: float
    gap: float | None


class Balance(NamedTuple):
    """At `x`, the gradient of f is the sum of `parts`: by row, a multiplier times that row's gradient."""

    x: Point
    gradient: Point
    parts: dict[int, Point]


def explain(problem: Problem) -> "Explanation":
    """Why the optimum is where it is: every optimum, each constraint's price, or what leaves S empty."""
    return Explanation(compiled(problem))


class Explanation:
    """What `explain` showed. Slacks are those at `at`."""

    def __init__(self, problem: CompiledProblem, report: Report = unwatched) -> None:
        """`report` may raise to stop it."""
        self._problem, self.solution = problem, solution_of(problem, report)
        self.outline = outline = optima_of(problem, self.solution, report, THOROUGH)
        self.optima, self.unique, self.conflict = outline.points, outline.unique, outline.conflict
        self._programme = outline.basis if isinstance(outline.basis, Programme) else None
        self.notes: list[str] = []
        self.at = self._nearest()
        with np.errstate(all="ignore"):
            self.corners = self._corners()
            self.constraints = self._constraints()
            self.relaxation = self._relaxation(report)
            self.coefficients = self._coefficients()
            self.balance = self._balance()

    def _nearest(self) -> Point | None:
        """The optimum that the solution names, or the limit that it approaches."""
        programme, named = self._programme, self.solution.x
        if programme and named and self.unique is False:
            x = tuple(Fraction(each).limit_denominator() for each in named)  # it need not be a corner
            if programme.contains(x) and programme.f(x) == programme.f(programme.x):
                return point(x)
        if named and self.optima:
            return min(self.optima, key=lambda x: np.abs(np.subtract(x, named)).max())
        return point(programme.x) if programme else named

    def _named(self, x: Point) -> str:
        return ", ".join(f"{name} = {decimal(a)}" for name, a in zip(self._problem.variables, x, strict=True))

    def _corners(self) -> list[Corner]:
        if len(self._problem.variables) > MOST_DRAWN_VARIABLES or self.solution.status == "infeasible":
            return []
        try:
            programme = Programme(self._problem, 3 * THOROUGH, level=True)  # a face gets a third
            found, rays, complete = programme.face(MOST_CORNERS)
        except (NotLinear, OutOfWork):
            return []
        if programme.lines:
            return []
        corners = [Corner(point(x), exact(programme.f(x))) for x in found]
        if not programme.rational:  # rounding may have split a corner in two
            rounded = (Corner(tuple(float(f"{a:.12g}") for a in x), float(f"{f:.12g}")) for x, f in corners)
            corners = list({corner.x: corner for corner in rounded}.values())
        notes = {
            f"Only {len(corners)} of the corners are listed.": not complete,
            "S goes on without end beyond its corners.": bool(rays),
            "A corner on a strict inequality is not itself in S.": not all(map(programme.contains, found)),
            "The corners are those of S without whole numbers.": any(self._problem.integers),
        }
        self.notes += [note for note, due in notes.items() if due and corners]
        return corners

    def _constraints(self) -> list[Constraint]:
        problem, at, programme = self._problem, self.at, self._programme
        comparisons = comparisons_of(problem)
        slacks: list[float | None] = [None] * len(comparisons)
        if at and programme and programme.rational:
            slacks = list(map(exact, programme.slacks(_fractions(at))))
        elif at and comparisons:
            slacks = Lagrangian(variant(problem, Number(0.0), problem.constraints)).slacks(np.array(at))
        prices = [Price(reason=self._no_prices())] * len(comparisons)
        if self.outline.basis and not any(problem.integers):
            prices = list(self.outline.basis.prices())
        rows = [
            Constraint(row.name, to_text(row.node), slack, *price[:2], sentence(row, slack, price), row)
            for row, slack, price in zip(comparisons, slacks, prices, strict=True)
        ]
        for member in self.conflict:
            rows[[row.comparison for row in rows].index(member.comparison)] = member
        unread = "no price: a Python function has no right side"
        rows += [Constraint(None, "a Python function", sentence=unread) for _ in problem.code.tests]
        if at and rows and self.unique is False:
            self.notes.append(f"The table is for the point {self._named(at)}.")
        elif at and rows and not self.optima:
            limit = f"limit {self._named(at)}, which is not in S"
            place = limit if programme else f"point {self.solution.place}"
            self.notes.append(f"The table is for the {place}.")
        return rows

    def _no_prices(self) -> str:
        status, doubt = self.solution.status, self.solution.reason
        reasons = {
            "S is empty": status == "infeasible",
            "f is unbounded": status == "unbounded",
            "with integer variables the optimum moves in jumps": any(self._problem.integers),
            "no point has been shown to be the optimum": status != "proven" or doubt,
            "the best value is only approached": not self.solution.attained,
        }
        return next((reason for reason, due in reasons.items() if due), TOO_LARGE)

    def _relaxation(self, report: Report) -> Relaxation | None:
        problem, solution = self._problem, self.solution
        if not any(problem.integers) or not problem.typed:
            return None
        relaxed = solution_of(replace(problem, integers=(False,) * len(problem.variables)), report)
        x, value = relaxed.x, relaxed.value
        if relaxed.status != "proven" or not relaxed.attained or x is None or value is None:
            return None
        best = solution.optimum if solution.status == "proven" else None
        gap = None if best is None else abs(value - best)
        if gap and gap <= abs(relaxed.bound - value):  # too small to tell from 0, unless at the same point
            gap = 0.0 if np.allclose(x, solution.x or x, 1e-9, 0.0) else None
        with suppress(NotLinear, OutOfWork):
            programme = Programme(problem, THOROUGH)
            if programme.rational and programme.optimum and programme.contains(programme.x):
                x, value = point(programme.x), exact(programme.f(programme.x))
                if gap is not None and solution.x and all(problem.integers):
                    gap = exact(abs(programme.f(programme.x) - programme.f(_fractions(solution.x))))
        note = f"Without whole numbers the optimum would be {number(value)}, at {self._named(x)}."
        self.notes.append(note if gap is None else f"{note} The gap is {number(gap)}.")
        return Relaxation(x, value, gap)

    def _coefficients(self) -> list[Coefficient]:
        programme, problem, found = self._programme, self._problem, []
        if not (programme and self.optima and self.at):
            return []
        try:
            ranges = programme.coefficient_ranges(_fractions(self.at))
            for name, gain, ends in zip(problem.variables, programme.gains, ranges, strict=True):
                found.append(Coefficient(name, programme.shown(problem.sign * gain), ends))
        except OutOfWork:
            self.notes.append("The problem is too large to work out the range of every coefficient.")
        return found

    def _balance(self) -> Balance | None:
        """Only where it can be drawn, and all is smooth."""
        problem, at = self._problem, self.at
        if not (at and self.optima) or len(at) > MOST_DRAWN_VARIABLES or any(problem.integers):
            return None
        lagrangian, x = Lagrangian(problem), np.array(at)
        found = lagrangian.multipliers(x, np.abs(x))
        if isinstance(found, str) or not found.smooth:
            return None
        parts = problem.sign * found.values[:, None] * lagrangian.tangents(x).slopes[1:] + 0.0
        held = {n: tuple(parts[n].tolist()) for n in found.active if found.values[n]}
        return Balance(at, tuple(parts[list(held)].sum(axis=0).tolist()), held)

    def description(self) -> Description:
        """All the words, from which every format is made."""
        rows = [
            [row.label, "binding" if row.binding else number(row.slack), number(row.price), row.sentence]
            for row in self.constraints
        ]
        corners = [
            [*map(number, x), number(f), "optimal" if self._is_optimal(x) else ""] for x, f in self.corners
        ]
        ranges = [[name, number(value), span(*ends)] for name, value, ends in self.coefficients]
        every = [
            Table("constraints", "Constraints", ["Constraint", "Slack", "Price", "Meaning"], rows),
            Table("corners", "Corners of S", [*self.solution.variables, "f", ""], corners),
            Table(
                "coefficients", "Coefficients of f", ["Variable", "Now", "The point stays optimal"], ranges
            ),
        ]
        capped = [
            f"Only the first {MOST_LINES} of {len(table.rows):,} {table.key} are listed."
            for table in every
            if len(table.rows) > MOST_LINES
        ]
        listed = [table._replace(rows=table.rows[:MOST_LINES]) for table in every if table.rows]
        summary = f"{self.solution.describe()} {self.outline.sentence}".strip()
        return Description(summary, listed, self.notes + capped)

    def _is_optimal(self, corner: Point) -> bool:
        rounding = 0.0 if isinstance(corner[0], Exact) else 1e-10
        return any(np.allclose(corner, x, rounding, 0.0) for x in self.optima)

    def to_latex(self) -> str:
        return tables.latex(self.description())

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON, in which the end of a range that has none is None."""
        found = "optima", "unique", "constraints", "conflict", "at"
        tabulated = "corners", "coefficients", "relaxation", "balance"
        data = {key: getattr(self, key) for key in (*found, *tabulated)}
        data |= {key: getattr(self.outline, key) for key in ("shape", "complete", "rays", "way_out")}
        return tables.plain(data | {"description": self.description()})

    def __repr__(self) -> str:
        return tables.text(self.description())

    def _repr_html_(self) -> str:
        return tables.html(self.description())


def _fractions(x: Point) -> Vector:
    return tuple(Fraction(unrounded(each)) for each in x)
