"""A user's own solver as a lane. Nothing that it returns is believed: the counter saw what it found."""

import threading
from collections.abc import Callable
from math import inf
from typing import Any

import numpy as np

from explorer.compare.box import Box, rounded
from explorer.compare.counter import Counter, Finished
from explorer.problem.errors import ProblemError, excerpt

Solver = Callable[[Callable[[Any], float], list[tuple[float, float]], int], Any]

#: How often a solver may swallow `Finished` and call again before it is left waiting for good.
MOST_IGNORED = 10_000


def run_user_solver(solver: Solver, counter: Counter, box: Box, seed: int) -> None:
    """Run `solver(fun, bounds, seed)`, and raise what it raises.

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
