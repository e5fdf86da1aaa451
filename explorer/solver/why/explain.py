"""`explain`: why this is the optimum. docs/why.md defines the terms."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from explorer.problem.compiled import CompiledProblem
from explorer.problem.model import Problem, compiled
from explorer.problem.progress import Report, unwatched
from explorer.problem.text import printed, to_text
from explorer.problem.tree import Number
from explorer.solver.linear import NotLinear, Vector, dot
from explorer.solver.solution import Point, Solution
from explorer.solver.solve import solution_of
from explorer.solver.why import prices, tables
from explorer.solver.why.multipliers import Lagrangian, NoMultipliers
from explorer.solver.why.optima import THOROUGH, Optima, optima_of, point
from explorer.solver.why.polyhedron import OutOfWork, Work
from explorer.solver.why.programme import Programme
from explorer.solver.why.rows import (
    Constraint,
    Exact,
    Price,
    Range,
    comparisons_of,
    decimal,
    exact,
    number,
)
from explorer.solver.why.tables import Description, Table
from explorer.solver.why.ties import Ties
from explorer.solver.why.variants import variant

MOST_CORNERS, MOST_CORNER_VARIABLES, MOST_LINES = 60, 3, 100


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


@dataclass(frozen=True, repr=False)
class Explanation:
    """What `explain` showed. Slacks are those at `at`."""

    solution: Solution
    outline: Optima
    at: Point | None
    constraints: list[Constraint]
    corners: list[Corner]
    coefficients: list[Coefficient]
    relaxation: Relaxation | None
    balance: Balance | None
    notes: list[str]

    @property
    def optima(self) -> list[Point]:
        return self.outline.points

    @property
    def unique(self) -> bool | None:
        return self.outline.unique

    @property
    def conflict(self) -> list[Constraint]:
        return self.outline.conflict

    def description(self) -> Description:
        """All the words, from which every format is made."""
        names = self.solution.variables
        rows = [
            [_label(row), "binding" if row.binding else _cell(row.slack), _cell(row.price), row.sentence]
            for row in self.constraints
        ]
        corners = [
            [*map(number, x), number(f), "optimal" if self._is_optimal(x) else ""] for x, f in self.corners
        ]
        coefficients = [[name, number(value), prices.span(*ends)] for name, value, ends in self.coefficients]
        every = [
            Table("constraints", "Constraints", ["Constraint", "Slack", "Price", "Meaning"], rows),
            Table("corners", "Corners of S", [*names, "f", ""], corners),
            Table(
                "coefficients",
                "Coefficients of f",
                ["Variable", "Now", "The point stays optimal"],
                coefficients,
            ),
        ]
        capped = [
            f"Only the first {MOST_LINES} of {len(table.rows):,} {table.key} are listed."
            for table in every
            if len(table.rows) > MOST_LINES
        ]
        return Description(
            f"{self.solution.describe()} {self.outline.sentence}".strip(),
            [table._replace(rows=table.rows[:MOST_LINES]) for table in every if table.rows],
            self.notes + capped,
        )

    def _is_optimal(self, corner: Point) -> bool:
        rounding = 0.0 if isinstance(corner[0], Exact) else 1e-10
        return any(np.allclose(corner, x, rounding, 0.0) for x in self.optima)

    def to_latex(self) -> str:
        return tables.latex(self.description())

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON, in which the end of a range that has none is None."""
        outline, fields = self.outline, ("name", "text", "slack", "binding", "price", "range", "sentence")
        rows = [
            {key: getattr(row, key) for key in fields} | {"fraction": _fraction(row.price)}
            for row in self.constraints
        ]
        return tables.plain(
            {
                "optima": self.optima,
                "unique": self.unique,
                **{key: getattr(outline, key) for key in ("shape", "complete", "rays", "way_out")},
                "constraints": rows,
                "conflict": [
                    data for data, row in zip(rows, self.constraints, strict=True) if row in self.conflict
                ],
                **{
                    key: getattr(self, key)
                    for key in ("at", "corners", "coefficients", "relaxation", "balance")
                },
                "description": self.description(),
            }
        )

    def __repr__(self) -> str:
        return tables.text(self.description())

    def _repr_html_(self) -> str:
        return tables.html(self.description())


def explain(problem: Problem) -> Explanation:
    """Why the optimum is where it is: every optimum, each constraint's price, or what leaves S empty."""
    return explanation_of(compiled(problem))


def explanation_of(problem: CompiledProblem, report: Report = unwatched) -> Explanation:
    """`report` may raise to stop it."""
    solution = solution_of(problem, report)
    outline = optima_of(problem, solution, report, THOROUGH)
    at = _nearest(outline, solution)
    with np.errstate(all="ignore"):
        rows = _constraints(problem, solution, outline, at)
        corners, notes = ([], []) if solution.status == "infeasible" else _corners(problem)
        relaxation = _relaxation(problem, solution, report)
        balance = _balance(problem, outline, at) if at else None
    if at and rows and outline.unique is False:
        notes.append(f"The table is for the point {_named(problem, at)}.")
    elif at and rows and not outline.points and isinstance(outline.basis, Programme):
        notes.append(f"The table is for the limit {_named(problem, at)}, which is not in S.")
    elif at and rows and not outline.points:
        notes.append(f"The table is for the point {solution.place}.")
    if relaxation:
        place = _named(problem, relaxation.x)
        gap = "" if relaxation.gap is None else f" The gap is {number(relaxation.gap)}."
        notes.append(
            f"Without whole numbers the optimum would be {number(relaxation.value)}, at {place}.{gap}"
        )
    coefficients = _coefficients(problem, outline, at, notes)
    return Explanation(solution, outline, at, rows, corners, coefficients, relaxation, balance, notes)


def _named(problem: CompiledProblem, x: Point) -> str:
    return ", ".join(f"{name} = {decimal(each)}" for name, each in zip(problem.variables, x, strict=True))


def _nearest(outline: Optima, solution: Solution) -> Point | None:
    """The optimum that the solution names, or the limit that it approaches."""
    if outline.unique is False and isinstance(programme := outline.basis, Programme) and solution.x:
        x = tuple(Fraction(each).limit_denominator() for each in solution.x)  # it need not be a corner
        inside = all(dot(row.terms, x) <= row.limit for row in programme.rows) and programme.contains(x)
        if inside and programme.f(x) == programme.f(programme.x):
            return point(x)
    if outline.points:
        return min(outline.points, key=lambda x: np.abs(np.subtract(x, solution.x or x)).max())
    return point(outline.basis.x) if isinstance(outline.basis, Programme) else solution.x


def _fractions(x: Point) -> Vector:
    return tuple(each.fraction if isinstance(each, Exact) else Fraction(each) for each in x)


def _constraints(
    problem: CompiledProblem, solution: Solution, outline: Optima, at: Point | None
) -> list[Constraint]:
    comparisons, basis = comparisons_of(problem), outline.basis
    slacks: list[float | None] = [None] * len(comparisons)
    if at and isinstance(basis, Programme) and basis.rational:
        slacks = [exact(basis.slack(position, _fractions(at))) for position in range(len(comparisons))]
    elif at and comparisons:
        slacks = prices.slacks_at(variant(problem, Number(0.0), problem.constraints), np.array(at))
    if isinstance(basis, Programme):
        found = prices.linear_prices(basis)
    elif isinstance(basis, Ties) and not any(problem.integers):
        found = list(prices.formula_prices(basis))
    else:
        found = [Price(reason=_no_prices(problem, solution))] * len(comparisons)
    rows = [
        Constraint(
            each.name, to_text(each.node), slack, *price[:2], prices.sentence(each, slack, price), each
        )
        for each, slack, price in zip(comparisons, slacks, found, strict=True)
    ]
    for row in outline.conflict:
        assert row.comparison
        rows[comparisons.index(row.comparison)] = row
    unread = "no price: a Python function has no right side"
    return rows + [Constraint(None, "a Python function", sentence=unread) for _ in problem.code.tests]


def _no_prices(problem: CompiledProblem, solution: Solution) -> str:
    if solution.status in ("infeasible", "unbounded"):
        return "S is empty" if solution.status == "infeasible" else "f is unbounded"
    if any(problem.integers):
        return "with integer variables the optimum moves in jumps"
    if solution.status != "proven":
        return "no point has been shown to be the optimum"
    return prices.TOO_LARGE if solution.attained else "the best value is only approached"


def _label(row: Constraint) -> str:
    text = printed(row.comparison.node) if row.comparison else row.text
    if row.comparison and row.comparison.condition != row.comparison.node:
        text += " (in an “or”)"
    return f"{row.name}: {text}" if row.name else text


def _cell(value: float | None) -> str:
    return "" if value is None else number(value)


def _fraction(value: float | None) -> str | None:
    return str(value.fraction) if isinstance(value, Exact) else None


def _corners(problem: CompiledProblem) -> tuple[list[Corner], list[str]]:
    """And notes on them."""
    if len(problem.variables) > MOST_CORNER_VARIABLES:
        return [], []
    try:
        programme = Programme(problem, Work(THOROUGH))
        found, rays, complete = programme.corners(MOST_CORNERS)
    except (NotLinear, OutOfWork):
        return [], []
    corners = [Corner(point(x), exact(programme.f(x))) for x in found]
    if not programme.rational:  # rounding may have split a corner in two
        rounded = (Corner(tuple(float(f"{a:.12g}") for a in x), float(f"{f:.12g}")) for x, f in corners)
        corners = list({corner.x: corner for corner in rounded}.values())
    notes = {
        f"Only {len(corners)} of the corners are listed.": not complete,
        "S goes on without end beyond its corners.": bool(rays),
        "A corner on a strict inequality is not itself in S.": not all(map(programme.contains, found)),
        "The corners are those of S without whole numbers.": any(problem.integers),
    }
    return corners, [note for note, due in notes.items() if due and corners]


def _coefficients(
    problem: CompiledProblem, outline: Optima, at: Point | None, notes: list[str]
) -> list[Coefficient]:
    programme, found = outline.basis, []
    if not isinstance(programme, Programme) or not (outline.points and at):
        return []
    shown = exact if programme.rational else float
    try:
        for axis, name in enumerate(problem.variables):
            low, high = map(shown, programme.coefficient_range(axis, _fractions(at)))
            found.append(Coefficient(name, shown(problem.sign * programme.gains[axis]), (low, high)))
    except OutOfWork:
        notes.append("The problem is too large to work out the range of every coefficient.")
    return found


def _relaxation(problem: CompiledProblem, solution: Solution, report: Report) -> Relaxation | None:
    if not any(problem.integers) or not problem.typed:
        return None
    real = replace(problem, integers=(False,) * len(problem.variables))
    relaxed = solution_of(real, report)
    if relaxed.status != "proven" or not relaxed.attained or relaxed.x is None or relaxed.value is None:
        return None
    x, value = relaxed.x, relaxed.value
    best = solution.optimum if solution.status == "proven" else None
    gap = None if best is None else abs(value - best)
    if gap and gap <= abs(relaxed.bound - value):  # too small to tell from 0, unless the point is the same
        gap = 0.0 if np.allclose(x, solution.x or x, 1e-9, 0.0) else None
    with suppress(NotLinear, OutOfWork):
        programme = Programme(real, Work(THOROUGH))
        if programme.rational and programme.corner and programme.contains(programme.x):
            x, value = point(programme.x), exact(programme.f(programme.x))
            if gap is not None and solution.x and all(problem.integers):
                gap = exact(abs(programme.f(programme.x) - programme.f(_fractions(solution.x))))
    return Relaxation(x, value, gap)


def _balance(problem: CompiledProblem, outline: Optima, x: Point) -> Balance | None:
    """Only where it can be drawn, and all is smooth."""
    if len(x) > MOST_CORNER_VARIABLES or any(problem.integers) or not outline.points:
        return None
    lagrangian = Lagrangian(problem)
    if isinstance(outline.basis, Ties):
        found = min(outline.basis.peaks, key=lambda peak: np.abs(peak.x - x).max()).multipliers
    else:
        try:
            found = lagrangian.multipliers(np.array(x), np.abs(x))
        except NoMultipliers:
            return None
    if isinstance(found, str) or not found.smooth:
        return None
    slopes = lagrangian.slopes_at(np.array(x))
    parts = {n: problem.sign * found.values[n] * slopes[n + 1] + 0.0 for n in found.active if found.values[n]}
    gradient = sum(parts.values(), np.zeros(len(x)))
    as_points = {n: tuple(part.tolist()) for n, part in parts.items()}
    return Balance(x, tuple(gradient.tolist()), as_points)
