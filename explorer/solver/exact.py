"""Linear and concave quadratic problems, solved in exact arithmetic."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import product
from math import ceil, inf, prod

from explorer.problem.compiled import CompiledProblem
from explorer.problem.operators import TOLERANCE
from explorer.solver import linear
from explorer.solver.algebra import NotQuadratic, quadratic_form
from explorer.solver.highs import solve_with_highs
from explorer.solver.linear import ONE, ZERO, LinearProblem, Row, Vector, dot, is_rational, negated, tightened
from explorer.solver.pivoting import Budget, OutOfWork, is_semidefinite, quadratic_peak
from explorer.solver.simplex import Peak, enclosing_radius, integer_peak, maximise
from explorer.solver.solution import Claim, digits_for

WORK_BEFORE_HIGHS, WORK_PER_NODE = 600_000, 6_000
#: A limit that is only approached is shown by a point that misses it by this share.
NEARLY = Fraction(1, 10**9)
FARTHEST_CORNER = 10**25
EMPTY = Claim(None, -inf)


def exact_claim(
    problem: CompiledProblem, effort: int, highs: bool, pause: Callable[[], None]
) -> Claim | None:
    """None if the problem is of another kind, or too hard. `highs` says whether HiGHS may be asked."""
    assert problem.objective is not None
    claim = None
    with suppress(OutOfWork, NotQuadratic, OverflowError):
        if (programme := linear.as_linear(problem)) and highs:
            claim = _with_highs(programme, problem.integers, effort, pause)
        elif programme:
            claim = _by_branching(programme, problem.integers, Budget(effort // 2, pause))
        elif not any(problem.integers):
            claim = _quadratic(problem, Budget(4 * effort, pause))
            sure = claim and not claim.unbounded and claim.limit is None and is_rational(problem.objective)
            if claim and claim.x and not (sure or linear.is_polyhedron(problem)):
                return None
    if not claim or all(map(is_rational, (problem.objective, *problem.bounds.remaining))):
        return claim
    # Rounding a constant such as √2 may tilt a level line, or make parallel lines meet.
    is_far = not all(-FARTHEST_CORNER < each < FARTHEST_CORNER for each in claim.x or ())
    return None if claim.unbounded or is_far else claim


def _with_highs(
    programme: LinearProblem, whole: Sequence[bool], effort: int, pause: Callable[[], None]
) -> Claim | None:
    """HiGHS is asked only if branching takes long, and believed only where its tolerances hide nothing."""
    with suppress(OutOfWork):
        return _by_branching(programme, whole, Budget(WORK_BEFORE_HIGHS, pause))
    rows = [tightened(row, whole) for row in programme.rows]
    relaxed = maximise(programme.gains, rows)
    endless = bool(relaxed and relaxed.capped and not programme.choices)
    answer = solve_with_highs(programme, whole, endless, effort // WORK_PER_NODE)
    claim = None
    if answer.x is not None:
        found = _settled(programme.gains, programme.offset, [*rows, *answer.case, *_fixing(answer.x, whole)])
        claim = found if found.x else None
    if claim and (endless or claim.unbounded):
        return claim._replace(bound=inf, unbounded=True)
    if claim and claim.limit is None and answer.confirms(Fraction(claim.bound) - programme.offset):
        return claim
    if answer.bound == -inf:
        return EMPTY
    with suppress(OutOfWork):
        return _by_branching(programme, whole, Budget(effort // 2, pause))
    bound = relaxed.value + programme.offset if relaxed and not relaxed.capped else inf
    return claim and Claim(claim.x, bound, exhaustive=False)


def _by_branching(programme: LinearProblem, whole: Sequence[bool], budget: Budget) -> Claim:
    gains, best = programme.gains, EMPTY
    if programme.choices:
        height = len(programme.rows) + len(programme.choices)
        budget.spend(prod(map(len, programme.choices)) * height * (200 + 20 * len(whole)))
    for cases in product(*programme.choices):
        rows = [tightened(row, whole) for part in (programme.rows, *cases) for row in part]
        if not any(whole):
            claim = _settled(gains, programme.offset, rows)
        elif peak := _peak(gains, _pulled_in(rows), whole, budget):
            claim = _settled(gains, programme.offset, rows + _fixing(peak.x, whole))
            claim = claim._replace(bound=inf, unbounded=True) if peak.capped else claim
        else:
            continue
        best = max(best, claim, key=lambda each: (each.bound, each.limit is None))
    return best


def _pulled_in(rows: list[Row]) -> list[Row]:
    """Strict rows closed by a margin that is far smaller than any distance between vertices."""
    if not any(row.strict for row in rows):
        return rows
    margin = Fraction(1, 10**30 * enclosing_radius(rows, len(rows[0].terms)) ** 2)
    return [Row(row.terms, row.limit - margin) if row.strict else row for row in rows]


def _fixing(x: Sequence[Fraction], whole: Sequence[bool]) -> list[Row]:
    """Rows that hold the integer variables where they are."""
    return [row for n in range(len(x)) if whole[n] for row in _equality(linear.unit(n, len(x)), x[n])]


def _equality(terms: Vector, value: Fraction) -> list[Row]:
    return [Row(terms, value), Row(negated(terms), -value)]


def _peak(gains: Vector, rows: list[Row], whole: Sequence[bool], budget: Budget) -> Peak | None:
    """Where optimal points run off to infinity, one near the origin is preferred."""
    radius = enclosing_radius(rows, len(gains))
    relaxed = maximise(gains, rows, radius)
    if not relaxed:
        return None
    if relaxed.capped:  # with rational data, any integer point then starts a ray of them
        point = _peak((ZERO,) * len(gains), rows, whole, budget)
        return point and point._replace(capped=True)
    peak = integer_peak(gains, rows, whole, radius, budget) if any(whole) else relaxed
    small = 0
    while peak and small < max(map(abs, peak.x)) > radius // 2:
        near = integer_peak(gains, rows, whole, small, budget)
        peak, small = near if near and near.value == peak.value else peak, max(1, 10 * small, small**2)
    for axis in range(len(gains)) if peak else ():  # and one with zeros in it
        assert peak
        if peak.x[axis] and (small or not gains[axis]):
            zero = _equality(linear.unit(axis, len(gains)), ZERO)
            held = _fixing(peak.x, [n != axis and (each or not peak.x[n]) for n, each in enumerate(whole)])
            other = maximise(gains, rows + zero + held, small or ceil(max(map(abs, peak.x))))
            peak = other if other and other.value == peak.value else peak
    return peak and peak._replace(capped=False)


def _settled(gains: Vector, offset: Fraction, rows: list[Row]) -> Claim:
    """A linear programme without integer variables."""
    peak = _peak(gains, rows, [False] * len(gains), Budget())
    if not peak or not (inner := _inside(rows, peak.x)):
        return EMPTY
    if peak.capped:
        return Claim(inner, inf, unbounded=True)
    loss = peak.value - dot(gains, inner)
    return _claim(rows, peak.x, inner, _equality(gains, peak.value), peak.value + offset, loss)


def _quadratic(problem: CompiledProblem, budget: Budget) -> Claim | None:
    """Under the linear constraints alone. It stands if the check finds that it meets the others."""
    assert problem.objective is not None
    constant, slopes, bends = quadratic_form(problem.objective, problem.variables, -problem.sign)
    if not is_semidefinite(bends):
        return None
    rows, gains = linear.linear_rows(problem), negated(slopes)

    def score(x: Vector) -> Fraction:
        return dot(x, gains) - dot(x, [dot(x, line) for line in bends]) / 2 - constant

    if not (x := quadratic_peak(gains, bends, rows, budget)):
        point = _settled((ZERO,) * len(gains), ZERO, rows).x
        return Claim(point, inf, unbounded=True) if point else EMPTY
    if not (inner := _inside(rows, x)):
        return EMPTY
    if inner == x:
        return Claim(x, score(x), digits=list(map(digits_for, x)))
    level = [row for terms in (gains, *bends) for row in _equality(terms, dot(terms, x))]
    return _claim(rows, x, inner, level, score(x), score(x) - score(inner))


def _claim(
    rows: list[Row], x: Vector, inner: Vector, level: list[Row], bound: Fraction, loss: Fraction
) -> Claim:
    """`x` is optimal if strict rows are taken as closed, like all that meet `level`. `inner` is in S."""
    if optimum := inner if not loss else _inside(rows + level, x):
        return Claim(optimum, bound, digits=list(map(digits_for, optimum)))
    share = min(NEARLY, NEARLY * abs(bound) / loss) if bound else NEARLY
    # Where six digits allow it, the point is one that the engine too takes to be in S.
    rooms = [row.slack(inner) for row in rows if row.strict]
    clear = 4 * Fraction(repr(TOLERANCE)) * max(ONE, *map(abs, x)) / min(rooms)
    share = clear if share < clear < 100 * share else share
    return Claim(tuple(a + share * (b - a) for a, b in zip(x, inner, strict=True)), bound, limit=bound)


def _inside(rows: list[Row], x: Vector) -> Vector | None:
    """A point that meets the strict rows too, if there is one. `x` meets the others, and may serve."""
    points = [x]
    for row in rows:  # the mean of points that each leave room in one strict row leaves room in all
        if row.strict and not any(map(row.slack, points)):
            inward = negated(row.terms)
            enough = Row(inward, (abs(row.limit) or max(map(abs, inward))) - row.limit)
            peak = _peak(inward, [*rows, enough], [False] * len(x), Budget())
            if not peak or peak.value == -row.limit:
                return None
            points.append(peak.x)
    return tuple(sum(each, ZERO) / len(points) for each in zip(*points, strict=True))
