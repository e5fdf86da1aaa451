"""The rivals: SciPy's methods, each given the constraints in the form that it can best use, and users' own.

SciPy takes a second to load. Each method imports it, so that the page waits on a job's thread and not
on the event loop.
"""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator, default_rng

from explorer.compare.box import Box, UnitCube, rounded
from explorer.compare.counter import Counter, Finished
from explorer.compare.gradient import Region, Stalled, descend
from explorer.compare.slacks import Constraints
from explorer.problem.errors import ProblemError, excerpt
from explorer.problem.model import compiled
from explorer.problem.operators import Array

BATCH = 2**11  # a power of two, at which Sobol points are balanced
#: Nelder–Mead only compares values, so this ranks every point outside S behind every point inside.
BARRIER = 1e270
#: A simplex or a population has collapsed once it spans this share of the box.
COLLAPSED = 1e-9
PENALTY = 10  # times the range of f so far, for DIRECT's furthest point outside S
POPULATION = 15  # per variable, SciPy's default
#: The rivals that steer give up after this many points per evaluation in the budget.
STEERED_TRIES, LEAST_STEERED_TRIES = 5, 5_000
DRAWS = (4, 32, 1024)  # random points at a time, in search of a start within S
#: How often a user's solver may swallow `Finished` and call again before it is left waiting for good.
MOST_IGNORED = 10_000

Solver = Callable[[Callable[[Any], float], list[tuple[float, float]], int], Any]


class Rival(NamedTuple):
    run: Callable[[Counter, Box, int], None]
    #: How it works, and when it fails.
    about: str
    seeded: bool = True


def random_search(counter: Counter, box: Box, seed: int) -> None:
    cube, random = UnitCube(box), default_rng(seed)
    while True:
        counter.costs(cube.place(random.random((BATCH, cube.dimensions))))


def sobol(counter: Counter, box: Box, seed: int) -> None:
    from scipy.stats import qmc

    cube = UnitCube(box)
    sequence = qmc.Sobol(cube.dimensions, rng=default_rng(seed))
    while True:
        counter.costs(cube.place(sequence.random(BATCH)))


def nelder_mead(counter: Counter, box: Box, seed: int) -> None:
    """From a random point of S, and again from another whenever the simplex has collapsed."""
    from scipy import optimize

    cube, constraints, random = UnitCube(box), Constraints(counter.problem), default_rng(seed)
    # An all-integer simplex has nothing left to learn once it fits inside one whole number.
    finest = 0.25 / (1 + max(high - low for low, high in box.bounds)) if all(box.whole) else COLLAPSED

    def cost(units: Array) -> float:
        point = cube.place(units)
        found = counter.cost(point)
        return BARRIER * constraints.violation(point) if found is None else min(found, 1e305)

    while (room := _tries_left(counter)) > 0:
        first = _random_start(counter, cube, constraints, random, DRAWS)
        simplex = np.vstack([first, first + np.diag(np.where(first < 0.5, 0.2, -0.2))])
        options = {
            "initial_simplex": simplex,
            "xatol": finest,
            "fatol": inf,
            "maxfev": min(room, 500 * cube.dimensions**2),
            "adaptive": cube.dimensions > 3,
        }
        bounds = [(0, 1)] * cube.dimensions
        optimize.minimize(cost, first, method="Nelder-Mead", bounds=bounds, options=options)


def direct(counter: Counter, box: Box, seed: int) -> None:
    """The locally biased variant. It weighs values against each other, so its penalty is of their size."""
    import scipy
    from scipy import optimize

    can_be_stopped = np.lib.NumpyVersion(scipy.__version__) >= "1.17.1"  # by an exception from `cost`
    cube, constraints = UnitCube(box), Constraints(counter.problem)
    best, worst, furthest = inf, -inf, 0.0

    def cost(units: Array) -> float:
        nonlocal best, worst, furthest
        point = cube.place(units)
        try:
            found = counter.cost(point)
        except Finished:
            if can_be_stopped:
                raise
            return BARRIER  # it runs on to its own limit, which takes a few times as long
        if found is None:
            excess = constraints.violation(point)
            furthest = max(furthest, excess)
            return best + PENALTY * (worst - best) * (excess / furthest) if worst > best else BARRIER * excess
        if found < inf:
            best, worst = min(best, found), max(worst, found)
        return found

    most, bounds = _tries_left(counter), [(0, 1)] * cube.dimensions
    # SciPy's eps is a share of |f|, so that with any but 0 a constant added to f would stop the refining.
    optimize.direct(cost, bounds, eps=0, maxfun=most, maxiter=most, locally_biased=True, vol_tol=0, len_tol=0)


def differential_evolution(counter: Counter, box: Box, seed: int) -> None:
    """With SciPy's own `constraints` and `integrality`, and a new population whenever one has converged."""
    from scipy import optimize

    code, constraints = compiled(counter.problem).code, Constraints(counter.problem)

    def excess(columns: Array) -> Array:
        points = np.atleast_2d(columns.T)
        outside, found = ~counter.screen(points), np.zeros(len(points))
        if outside.any():
            found[outside] = constraints.violations(points[outside])
        return found if columns.ndim == 1 else found[None]

    def converged(intermediate_result: optimize.OptimizeResult) -> bool:
        population, costs = intermediate_result.population, intermediate_result.population_energies
        collapsed = (np.ptp(population, axis=0) <= COLLAPSED * widths).all()
        return bool(costs.max() < inf and (collapsed or costs.min() == costs.max()))

    widths, random = np.ptp(box.bounds, axis=1), default_rng(seed)
    members = max(5, POPULATION * sum(low < high for low, high in box.bounds))
    while (room := _tries_left(counter)) > 0:
        optimize.differential_evolution(
            lambda columns: counter.costs(columns.T + 0.0),
            box.bounds,
            constraints=optimize.NonlinearConstraint(excess, -inf, 0) if code.condition or code.tests else (),
            integrality=box.whole,
            popsize=POPULATION,
            maxiter=room // members,
            tol=0,  # it is a share of |f|
            callback=converged,
            polish=False,
            vectorized=True,
            updating="deferred",
            rng=random,
        )


def gradient(counter: Counter, box: Box, seed: int) -> None:
    """SLSQP, from one random start after another."""
    cube, constraints, random = UnitCube(box), Constraints(counter.problem), default_rng(seed)
    draws: Sequence[int] = DRAWS
    while _tries_left(counter) > 0:
        start = cube.place(_random_start(counter, cube, constraints, random, draws))
        region = Region(counter, box, constraints.slacks_around(start))
        draws = DRAWS[:1] if region.equations.any() else DRAWS  # no draw meets an equation
        with suppress(Stalled):
            descend(region, start)


def _tries_left(counter: Counter) -> int:
    return max(LEAST_STEERED_TRIES, STEERED_TRIES * counter.budget) - counter.tried


def _random_start(
    counter: Counter, cube: UnitCube, constraints: Constraints, random: Generator, draws: Sequence[int]
) -> Array:
    """A point of the unit cube: in S if any of the `draws` is, and else the nearest miss of the last."""
    counter.starts.append(counter.evaluations)
    for count in draws:
        units = random.random((count, cube.dimensions))
        if (inside := counter.screen(cube.place(units))).any():
            return units[inside.argmax()]
    return units[constraints.violations(cube.place(units)).argmin()]


def run_user_solver(solver: Solver, counter: Counter, box: Box, seed: int) -> None:
    """Run `solver(fun, bounds, seed)`, and raise what it raises. What it returns is not believed.

    It has a thread of its own, since that is the only way to leave a loop with a bare `except` in it.
    """
    done, turn = threading.Event(), threading.Lock()
    whole, raised, ignored = np.array(box.whole), list[BaseException](), 0

    def fun(x: Any) -> float:
        nonlocal ignored
        if counter.over:
            ignored += 1
            if ignored > MOST_IGNORED and threading.current_thread() is thread:
                done.set()
                threading.Event().wait()
            raise Finished
        with turn, np.errstate(all="ignore"):  # the solver may have threads too
            try:
                point = _vector(x, len(whole))
            except ProblemError:
                counter.tried += 1
                raise
            cost = counter.cost(rounded(point, whole))
        return inf if cost is None else cost

    def run() -> None:
        try:
            solver(fun, list(box.bounds), seed)
        except BaseException as error:
            raised.append(error)
        finally:
            done.set()

    thread = threading.Thread(target=run, name="rival", daemon=True)
    thread.start()
    try:
        done.wait()
    finally:
        counter.closed = True
    if raised and not ignored:  # what goes wrong once it has been told to stop is no failure
        raise raised[0]


def _vector(x: Any, dimensions: int) -> Any:
    try:
        point = np.atleast_1d(np.asarray(x))
        if point.shape == (dimensions,) and point.dtype.kind in "biufO":
            return point.astype(float)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ProblemError(f"fun takes a 1-D vector of length {dimensions}, not {excerpt(x)}.")


RIVALS = {
    "Random search": Rival(
        random_search,
        "Draws points evenly from the box and keeps the best; it learns nothing, so each further digit "
        "takes far longer than the last.",
    ),
    "Sobol": Rival(
        sobol,
        "Spreads points more evenly than chance would and keeps the best; it never homes in, and it "
        "misses a thin S.",
    ),
    "Nelder-Mead": Rival(
        nelder_mead,
        "Tumbles a simplex towards better values and shrinks it, then starts again; it can settle on a "
        "local optimum or flatten against a constraint.",
    ),
    "DIRECT": Rival(
        direct,
        "Keeps cutting in three the boxes that are promising or large; it is slow along a slanting "
        "constraint and in many variables.",
        seeded=False,
    ),
    "Differential evolution": Rival(
        differential_evolution,
        "Breeds a population by adding the difference of two members to the best; it starts slowly, and "
        "can crowd onto a local optimum.",
    ),
    "SLSQP gradient": Rival(
        gradient,
        "Measures the slope and follows it within the constraints, then starts again; it finds only the "
        "nearest optimum, and kinks, flats and integers mislead it.",
    ),
}
