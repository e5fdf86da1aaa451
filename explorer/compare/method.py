"""Wolfe's Universal Algorithm as a method for `scipy.optimize.minimize` and `minimize_scalar`."""

import inspect
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import starmap
from math import inf, nan
from numbers import Real
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult, OptimizeWarning

from explorer.compare.walk import batches
from explorer.engine.framing import needs_fit
from explorer.engine.plan import whole_plan
from explorer.engine.scan import LEAST_GAIN
from explorer.problem import limits
from explorer.problem.errors import must_be
from explorer.problem.model import Problem, compiled
from explorer.problem.options import Fit, Options, checked_count, checked_options

MAXFEV = 100_000
TRIES_PER_EVALUATION, LEAST_TRIES = 4, 400_000
#: What `minimize` hands every method, and what trying every point has no use for.
UNUSED = {"jac", "hess", "hessp", "tol"}
NO_POINT, STOPPED = 2, 99  # statuses; the second is SciPy's own for a callback's StopIteration


def wolfe(
    fun: Callable[..., Any],
    x0: Any = None,
    args: Any = (),
    *,
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., Any] | None = None,
    integrality: Any = None,
    maxfev: int | None = None,
    maxiter: int | None = None,
    blocks: int | None = None,
    stride: int | None = None,
    fit: bool | None = None,
    disp: bool = False,
    bracket: Any = None,
    **others: Any,
) -> OptimizeResult:
    """Minimise `fun` by trying every lattice point: `minimize(fun, x0, method=explorer.wolfe, …)`.

    Without `x0` it is a method for `minimize_scalar`: `fun` takes a number, and x is one. A `bracket` of
    three points then stands for missing bounds, and one of two only says where the lattice starts.

    Otherwise `x0` only gives the number of variables. An iteration is an accepted point. The `options` are:

    maxfev       evaluations of `fun`; 100,000 unless `blocks` is given
    maxiter      accepted points
    blocks       blocks of the lattice
    stride       1; 2 is the P_2k acceleration
    fit          whether to move the lattice onto the bounds; by default, if they are far out or narrow
    integrality  which variables are integer

    The algorithm has no test of convergence, so `success` says only that it met a feasible point.
    """
    if unknown := sorted(others.keys() - UNUSED):
        warnings.warn(f"Unknown solver options: {', '.join(unknown)}", OptimizeWarning, stacklevel=3)
    frame = None
    if scalar := x0 is None:
        fun, x0, (bounds, frame) = _of_a_vector(fun), [0.0], _interval(bounds, bracket)
    problem = Problem.from_scipy(fun, bounds, constraints, integrality, args=args, x0=x0)
    given = checked_options({"blocks": blocks, "stride": stride, "fit": frame if fit is None else fit})
    options = replace(Options(limits.BLOCKS, fit=needs_fit(compiled(problem))), **given)
    budget = _limit("maxfev", maxfev) or (MAXFEV if blocks is None else None)
    if budget is None:  # this refuses an endless run
        whole_plan(compiled(problem), options, limits.POINTS)
    most_accepted, notify = _limit("maxiter", maxiter), _notifier(callback)

    result = OptimizeResult(x=np.full(len(problem.variables), nan), fun=nan, nfev=0, nit=0, status=0)
    # Whatever can stop the search at an accepted point must see it before the next is evaluated.
    singly = bool(notify or most_accepted)
    for _ in _accepted(problem, options, budget or limits.POINTS, singly, result):
        try:
            if notify:
                x = result.x[0] if scalar else result.x.copy()
                notify(OptimizeResult(x=x, fun=result.fun, nfev=result.nfev, nit=result.nit))
        except StopIteration:
            result.update(status=STOPPED, message="`callback` raised `StopIteration`.")
            break
        if result.nit == most_accepted:
            result.message = f"Accepted {result.nit:,} points (maxiter)."
            break
    if not result.nit:
        result.status = NO_POINT
        result.message = f"No feasible point with a finite value was met. {result.message}"
    if options.fit:
        result.message += f" The lattice was fitted to the {'bracket' if options.fit == frame else 'bounds'}."
    if scalar:
        result.x = result.x[0]
    result.success = result.status == 0
    if disp:
        print(result)
    return result


def _of_a_vector(fun: Callable[..., Any]) -> Callable[..., Any]:
    if not callable(fun):
        raise must_be("fun", "a function", fun, "objective")
    return lambda x, *args: fun(x[0], *args)


def _interval(bounds: Any, bracket: Any) -> tuple[Any, Fit | None]:
    """`minimize_scalar`'s bounds as `minimize` takes them, and the lattice's frame if the bracket is one."""
    if bounds is not None:
        if np.shape(bounds) != (2,):
            raise must_be("bounds", "a low and a high", bounds, "bounds")
        return [tuple(bounds)], None
    if bracket is None:
        return None, None
    if np.shape(bracket) not in ((2,), (3,)) or not all(isinstance(each, Real) for each in bracket):
        raise must_be("bracket", "two or three numbers", bracket, "bracket")
    ends = float(min(bracket)), float(max(bracket))
    return ([ends], None) if len(bracket) == 3 else (None, (ends,))


def _accepted(
    problem: Problem, options: Options, budget: int, singly: bool, result: OptimizeResult
) -> Iterator[None]:
    """Search, keeping `result` up to date, and pause at each accepted point."""
    most_tries, tried = max(LEAST_TRIES, TRIES_PER_EVALUATION * budget), 0
    least = inf
    result.message = f"Searched {options.blocks:,} blocks."
    for block, _, points in batches(problem, options, most_tries):
        tried += len(points)
        feasible = points[problem.contains(*points.T)][: budget - result.nfev]
        values = starmap(problem.f, feasible.tolist()) if singly else problem.f(*feasible.T).tolist()
        for index, value in enumerate(values):
            result["nfev"] += 1
            if value < least and (least == inf or least - value > LEAST_GAIN * abs(least)):  # step (ii)
                least = value
                result.update(x=feasible[index].copy(), fun=value, nit=result.nit + 1)
                yield
        if result.nfev == budget:
            result.message = f"Made {budget:,} evaluations (maxfev), reaching block {block:,}."
            return
        if tried >= most_tries:
            result.message = f"Tried {tried:,} points, the limit, reaching block {block:,}."
            return


def _limit(name: str, value: Any) -> int | None:
    unlimited = value is None or (isinstance(value, float) and value == inf)
    return None if unlimited else checked_count(name, value)


def _notifier(callback: Any) -> Callable[[OptimizeResult], Any] | None:
    """SciPy tells its two kinds of callback apart by the name of the parameter."""
    if callback is None:
        return None
    if not callable(callback):
        raise must_be("callback", "a function", callback, "callback")
    try:
        wants_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except (TypeError, ValueError):
        wants_result = False
    return lambda state: callback(intermediate_result=state) if wants_result else callback(state.x)
