"""Linear problems with integer variables, by branch and bound in exact arithmetic."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count, permutations
from math import floor

from explorer.solver.linear import Row, Vector, divisor, dot, negated
from explorer.solver.simplex import Peak, Tableau, maximise

#: A linear form with integer terms, in the integer variables.
Form = tuple[int, ...]
#: It is told of the work that is done, and may raise to stop it.
Spend = Callable[[int], None]

#: In a few variables, branching starts afresh in a new basis after 12, 24, 48, … programmes.
FIRST_RESTART, MOST_RESTARTED = 12, 4


def integer_peak(
    gains: Vector, rows: list[Row], whole: Sequence[bool], radius: int, spend: Spend
) -> Peak | None:
    """Best first. Each branch puts an integer form below or above its present value."""
    if not (root := Tableau.of(gains, rows, radius).solved()):
        return None
    forms = [tuple(int(n == axis) for n in range(len(gains))) for axis, each in enumerate(whole) if each]
    step, order, restart = divisor(gains, whole), count(), FIRST_RESTART
    waiting: list[tuple[Fraction, int, Tableau]] = []

    def wait(tableau: Tableau | None) -> None:
        if tableau:
            upper = floor(tableau.value / step) * step if step else tableau.value
            heappush(waiting, (-upper, -next(order), tableau))

    wait(root)
    for nodes in count(1):
        if not waiting:
            return None
        if nodes == restart and len(forms) <= MOST_RESTARTED:
            cut = Row(negated(gains), waiting[0][0] + (step or 0))
            forms, restart = _flattest(forms, [*rows, cut], radius), 2 * restart + FIRST_RESTART
            waiting.clear()
            wait(root)
        *_, tableau = heappop(waiting)
        spend(len(tableau.table) * (len(gains) + 10) * 8 + 1500)
        below = tableau.denominator * tableau.scale
        x = [line[0] for line in tableau.table[1 : 1 + len(gains)]]
        values = ((form, divmod(_inner(form, x), below)) for form in forms)
        broken = [(form, under, rest) for form, (under, rest) in values if rest]
        if not broken:
            return tableau.peak
        if len(forms) > MOST_RESTARTED:
            broken.sort(key=lambda each: abs(2 * each[2] - below))
        form, under, _ = broken[0]
        sides = [(form, under), (tuple(-a for a in form), -under - 1)]
        for side in sides if under < 0 else reversed(sides):  # of equal ones, that nearer to 0 is taken first
            wait(tableau.with_row(*side).solved())
    raise AssertionError("The count has no end.")


def _flattest(forms: list[Form], rows: list[Row], radius: int) -> list[Form]:
    """Integer forms that span the same lattice, and vary little over the polytope.

    A long, thin polytope that lies askew takes countless branches on x and y, and few across its width.
    """
    directions = [*(tuple(map(Fraction, form)) for form in forms), *(row.terms for row in rows[-12:])]
    peaks = (maximise(tuple(sign * a for a in way), rows, radius) for way in directions for sign in (1, -1))
    corners = list(dict.fromkeys(peak.x for peak in peaks if peak))
    chords = [tuple(a - b for a, b in zip(corner, corners[0], strict=True)) for corner in corners[1:]]
    # Each form is followed by its changes along the chords, beside which it only breaks ties.
    vectors = [[*form, *(round(dot(chord, form) * 2**80) for chord in chords)] for form in forms]
    for _ in range(200):
        before = list(vectors)
        for one, other in permutations(range(len(forms)), 2):
            along = vectors[other]
            times = round(Fraction(_inner(vectors[one], along), _inner(along, along)))
            vectors[one] = [a - times * b for a, b in zip(vectors[one], along, strict=True)]
        if vectors == before:
            break
    return [tuple(each[: len(forms[0])]) for each in sorted(vectors, key=lambda each: _inner(each, each))]


def _inner(first: Sequence[int], second: Sequence[int]) -> int:
    return sum(a * b for a, b in zip(first, second, strict=True))
