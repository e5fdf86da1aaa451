"""Wolfe's Universal Algorithm: try every point of a dense lattice and keep the best."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from explorer.engine.run import Run
from explorer.engine.search import search
from explorer.engine.trace import Record
from explorer.problem.errors import ProblemError, ProblemWarning
from explorer.problem.model import Problem
from explorer.problem.presets import load
from explorer.solver.solution import Solution
from explorer.solver.solve import solve

if TYPE_CHECKING:
    from explorer.compare.method import wolfe
    from explorer.compare.race import race
    from explorer.solver.why.explain import explain
    from explorer.ui.explorer import Explorer
    from explorer.ui.figures import plot

__all__ = [
    "Explorer",
    "Problem",
    "ProblemError",
    "ProblemWarning",
    "Record",
    "Run",
    "Solution",
    "explain",
    "load",
    "plot",
    "race",
    "search",
    "solve",
    "wolfe",
]

# These wait until they are asked for. Most bring in Panel, Bokeh or SciPy, which take a second to load.
_LAZY = {
    "explain": "solver.why.explain",
    "Explorer": "ui.explorer",
    "plot": "ui.figures",
    "race": "compare.race",
    "wolfe": "compare.method",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'explorer' has no attribute {name!r}")
    return getattr(import_module(f"explorer.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return __all__
