"""The box that a problem's constraints imply.

Only simple bounds and linear constraints are read (with |·|, max, min, `not` and `or` over them),
so the box holds S but need not be the smallest that does.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, islice, product
from math import ceil, floor, inf, isclose, isfinite, nan, nextafter

from explorer.problem.logic import conjuncts, difference, linear_terms, normal_form, sides
from explorer.problem.operators import INEQUALITIES, MIRRORED, TOLERANCE
from explorer.problem.program import constant_value
from explorer.problem.tree import Apply, Compare, Node, Variable, names_in, walk

Interval = tuple[float, float]
Box = dict[str, Interval]
#: Coefficients by variable. "" holds the constant term, and SCALE the size of the constants in it.
Linear = dict[str, float]

SCALE = "#"
WHOLE_LINE = (-inf, inf)
MOST_PIECES = 16  # linear pieces taken from one inequality
MOST_TERMS = 32  # in a sum, beyond which only two pieces are taken
MOST_ROWS = 16  # rows that elimination works on; it squares their number
MOST_ELIMINATED = 8  # variables in those rows
MOST_NODES = 500  # in all the conditions, beyond which the cases of an `or` get no elimination
ROUNDS = 8  # of propagation
LINEAR_ERROR = 1e-15  # of a linear form, relative to the size of its terms


@dataclass(frozen=True)
class Bounds:
    """Each field but the last has one interval per variable."""

    #: The bounds as a person would state them. They frame the picture and define `fit`.
    stated: tuple[Interval, ...]
    #: The same widened by the comparisons' tolerance: no point of S lies outside, and every point
    #: inside meets the simple bounds.
    clip: tuple[Interval, ...]
    #: The conditions that a point inside `clip` has yet to meet, in normal form.
    remaining: tuple[Node, ...]
    #: The others, each a variable compared with a number.
    simple: tuple[Compare, ...]


def read_bounds(constraints: Iterable[Node], variables: Sequence[str]) -> Bounds:
    conditions = [part for constraint in constraints for part in conjuncts(normal_form(constraint))]
    thorough = sum(1 for condition in conditions for _ in walk(condition)) <= MOST_NODES
    stated = _box(conditions, dict.fromkeys(variables, WHOLE_LINE), 0.0, True, thorough)
    clip = _box(conditions, dict.fromkeys(variables, WHOLE_LINE), 10 * TOLERANCE, True, thorough)
    remaining, simple = [], []
    for condition in conditions:
        if isinstance(condition, Compare) and (passing := _simple_bound(condition)):
            clip[passing[0]] = _meet(clip[passing[0]], passing[1])
            simple.append(condition)
        else:
            remaining.append(condition)
    return Bounds(tuple(stated.values()), tuple(clip.values()), tuple(remaining), tuple(simple))


def whole_ranges(bounds: Bounds, variables: Sequence[str]) -> list[range]:
    """The whole numbers within finite `bounds`, without the ends that a strict inequality leaves out.

    `clip` keeps the 3 of 2x < 6, since it errs outwards.
    """
    ends = dict(zip(variables, ([ceil(low), floor(high)] for low, high in bounds.clip), strict=True))
    strict = [c for c in bounds.remaining if isinstance(c, Compare) and c.relations in (("<",), (">",))]
    for row in (row for comparison in strict for row in _rows(comparison)):
        terms = _terms(row)
        least = {name: value * ends[name][value < 0] for name, value in terms.items()}
        for name, value in terms.items():
            parts = [row.get("", 0.0), *(least | {name: value * ends[name][value > 0]}).values()]
            rounding = LINEAR_ERROR * (row.get(SCALE, 0.0) + sum(map(abs, parts)))
            if sum(parts) - rounding > -TOLERANCE:  # the sides at best count as equal
                ends[name][value > 0] -= 1 if value > 0 else -1
    return [range(low, high + 1) for low, high in ends.values()]


def _simple_bound(condition: Compare) -> tuple[str, Interval] | None:
    """For a variable compared with a number: its name, and exactly the floats that pass."""
    left, relation, right = sides(condition)
    if not isinstance(left, Variable):
        left, relation, right = right, MIRRORED[relation], left
    if not isinstance(left, Variable) or relation not in INEQUALITIES or names_in(right):
        return None
    if not isfinite(value := constant_value(right)):
        return None
    edge, inward = float(INEQUALITIES[relation][1](value)), -inf if "<" in relation else inf
    edge = edge if "=" in relation else nextafter(edge, inward)
    return left.name, (min(edge, inward), max(edge, inward))


def _box(conditions: list[Node], box: Box, slack: float, eliminate: bool, thorough: bool) -> Box:
    """`box` narrowed by `conditions`, each loosened by `slack` times the size of its constants."""
    rows = [
        row | {"": row.get("", 0.0) - slack * max(1.0, row.get(SCALE, 0.0))}
        for condition in conditions
        if isinstance(condition, Compare)
        for row in _rows(condition)
    ]
    box = _propagate(rows, box, slack)
    for condition in conditions:
        if isinstance(condition, Apply):
            cases = [_box(list(conjuncts(case)), box, slack, thorough, thorough) for case in condition.args]
            cases = [case for case in cases if all(low <= high for low, high in case.values())] or cases
            box = box | {
                name: (min(case[name][0] for case in cases), max(case[name][1] for case in cases))
                for name in names_in(condition)
            }
    names = sorted({name for row in rows for name in _terms(row)})
    joint = sum(len(_terms(row)) > 1 for row in rows)  # propagation makes the most of a single one
    if eliminate and joint > 1 and len(rows) <= MOST_ROWS and len(names) <= MOST_ELIMINATED:
        box = box | {name: _eliminate(rows, name, box[name]) for name in names}
    return _propagate(rows, box, slack)


def _rows(comparison: Compare) -> Iterator[Linear]:
    """Linear forms that are at most 0 wherever the comparison holds."""
    left, relation, right = sides(comparison)
    for sign in {"<": [1], "<=": [1], ">": [-1], ">=": [-1], "=": [1, -1], "!=": []}[relation]:
        yield from (row for row in _pieces(difference(left, right), sign) if all(map(isfinite, row.values())))


def _pieces(node: Node, factor: float) -> list[Linear]:
    """Linear forms that never exceed factor · node."""
    terms = list(linear_terms(node, factor, constant_value))
    most = MOST_PIECES if len(terms) <= MOST_TERMS else 2
    sums: list[Linear] = [{}]
    for weight, term in terms:
        sums = [_add(a, b) for a, b in islice(product(sums, _term_pieces(term, weight)), most)]
        if not sums:
            break
    return sums


def _term_pieces(term: Node, factor: float) -> list[Linear]:
    match term:
        case Variable(name):
            return [{name: factor}]
        case _ if not names_in(term):
            value = factor * constant_value(term)
            return [{"": value, SCALE: abs(value)}]
        case Apply("abs", (inner,)) if factor > 0:
            return _pieces(inner, factor) + _pieces(inner, -factor)
        case Apply(name, arguments) if name == ("max" if factor > 0 else "min"):
            return [piece for argument in arguments for piece in _pieces(argument, factor)]
    return []


def _add(first: Linear, second: Linear, weight: float = 1.0) -> Linear:
    total = dict(first)
    for name, coefficient in second.items():
        total[name] = total.get(name, 0.0) + weight * coefficient
        left, added = abs(total[name]), abs(weight * coefficient)
        if left <= LINEAR_ERROR * added:  # cancelled, but for rounding
            del total[name]
        elif left < 1e-6 * added and name not in ("", SCALE):  # mostly rounding: the row is of no use
            total[name] = nan
    return total


def _terms(row: Linear) -> dict[str, float]:
    return {name: value for name, value in row.items() if value and name not in ("", SCALE)}


def _propagate(rows: list[Linear], box: Box, slack: float) -> Box:
    """Bound each variable of each row by giving the others their most favourable values."""
    box = dict(box)
    ordered = [(row.get("", 0.0), _terms(row)) for row in sorted(rows, key=len)]
    for _ in range(ROUNDS):
        before = dict(box)
        for constant, terms in ordered:
            least = [value * box[name][value < 0] for name, value in terms.items()]
            if least.count(-inf) > 1:
                continue
            least = [each - slack * abs(each) for each in least]  # the tolerance grows with the sides
            earlier, later = accumulate(least, initial=0.0), [*accumulate(least[:0:-1], initial=0.0)]
            for (name, value), head, tail in zip(terms.items(), earlier, reversed(later), strict=False):
                edge = -(constant + (head + tail)) / value
                if isfinite(edge) and (edge < box[name][1] if value > 0 else edge > box[name][0]):
                    edge = edge if len(terms) == 1 else float(f"{edge:.15g}")  # 0.6 − 0.2 is 0.4
                    box[name] = _meet(box[name], (-inf, edge + 0.0) if value > 0 else (edge + 0.0, inf))
                    if box[name][0] > box[name][1]:
                        return box  # S is empty
        if box == before:
            break
    return box


def _eliminate(rows: list[Linear], kept: str, ends: Interval) -> Interval:
    """The `ends` of `kept`, narrowed by Fourier–Motzkin. It finds corners that propagation cannot."""
    for name in sorted({name for row in rows for name in _terms(row)} - {kept}):
        upper = [row for row in rows if row.get(name, 0) > 0]
        lower = [row for row in rows if row.get(name, 0) < 0]
        combined = [_add(a, b, -a[name] / b[name]) for a, b in islice(product(upper, lower), MOST_ROWS * 4)]
        rows = ([row for row in rows if not row.get(name)] + combined)[: MOST_ROWS * 4]
    for row in rows:
        if row.get(kept) and all(map(isfinite, row.values())):
            edge = float(f"{-row.get('', 0.0) / row[kept]:.15g}") + 0.0
            if isfinite(edge) and not isclose(edge, ends[row[kept] > 0], rel_tol=1e-13):
                ends = _meet(ends, (-inf, edge) if row[kept] > 0 else (edge, inf))
    return ends


def _meet(first: Interval, second: Interval) -> Interval:
    return max(first[0], second[0]), min(first[1], second[1])
