"""What a search will do, settled before it does any of it: its options, its grids and their cost."""

from collections.abc import Mapping
from math import ceil, isfinite
from typing import Any

from explorer.engine import numerals
from explorer.engine.lattice import Grid, Lattice
from explorer.problem import limits
from explorer.problem.errors import ProblemError
from explorer.problem.model import Problem
from explorer.problem.options import Options

USUAL_BLOCKS = {1: 24, 2: 16, 3: 10}
#: Left to itself, a search takes no more than this many points and blocks.
USUAL_POINTS, USUAL_POINTS_IN_PYTHON, MOST_USUAL_BLOCKS = 30_000_000, 3_000_000, 200


def settle_options(problem: Problem, given: Mapping[str, Any]) -> Options:
    """Checked options from `given`, the problem's own and the defaults, in that order."""
    chosen = {**problem.search, **given}
    chosen = {name: chosen[name] for name in Options.__dataclass_fields__ if name in chosen}
    if "blocks" not in chosen:
        chosen["blocks"] = usual_blocks(problem, chosen.get("fit", False))
    options = Options(**chosen)
    if options.numbering == "paper" and options.blocks > limits.PAPER_BLOCKS:
        message = f"In the paper's numbering, blocks can be at most {limits.PAPER_BLOCKS:,}."
        raise ProblemError(message, "blocks")
    return options


def usual_blocks(problem: Problem, fit: bool) -> int:
    """Enough blocks to be interesting and, if that is cheap, to cover the bounds."""
    lattice = Lattice(problem, fit)
    usual = USUAL_BLOCKS.get(len(lattice.axes), 10)
    covering = blocks_to_cover(problem, lattice)
    wanted = max(usual, covering) if covering <= MOST_USUAL_BLOCKS else usual
    affordable = len(
        _affordable(lattice, wanted, USUAL_POINTS if problem._code.typed else USUAL_POINTS_IN_PYTHON)
    )
    return wanted if affordable == wanted else max(1, min(usual, affordable))


def blocks_to_cover(problem: Problem, lattice: Lattice) -> int:
    """The first even block whose cube reaches every finite bound."""
    reaches = [
        2 if axis.ends else min(abs(end - axis.shift), 1e18)
        for axis, ends in zip(lattice.axes, problem._bounds.stated, strict=True)
        for end in ends
        if isfinite(end)
    ]
    return 2 * ceil(max(reaches, default=1))


def plan_grids(lattice: Lattice, blocks: int, max_points: int) -> list[Grid]:
    """Each block's points within the bounds."""
    grids = _affordable(lattice, blocks, max_points)
    if len(grids) < blocks:
        fits = f"blocks={len(grids)} would fit" if grids else "Not even one block would fit"
        raise ProblemError(
            f"{blocks:,} blocks hold more than {numerals.brief(max_points)} points to evaluate, the limit "
            f"(max_points). {fits}; tighter bounds on the variables allow more.",
            "blocks",
        )
    return grids


def _affordable(lattice: Lattice, blocks: int, points: int) -> list[Grid]:
    grids = []
    for grid in lattice.grids(range(1, blocks + 1)):
        points -= grid.size
        if points < 0:
            break
        grids.append(grid)
    return grids
