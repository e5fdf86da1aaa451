"""The cover as a layer of the picture: where a better point could still be, after each record."""

from dataclasses import dataclass

import numpy as np

from explorer.engine.cover import Cover, can_beat
from explorer.engine.run import Run
from explorer.problem import numerals
from explorer.problem.operators import Array
from explorer.problem.progress import Report
from explorer.scene.sampling import Window

MOST_BOXES, MOST_ROUNDS = 12_000, 60
#: However early a box is dropped, it is no wider than this share of the window, by dimension.
WIDEST = {1: 1 / 400, 2: 1 / 50, 3: 1 / 14}


@dataclass(frozen=True)
class CoverLayer:
    #: The boxes' ends, by variable. Those that last longest come first.
    low: list[Array]
    high: list[Array]
    #: For each box, the number of records after which it is dropped.
    lifetimes: Array
    caption: str


def find_cover(run: Run, window: Window | None, report: Report) -> CoverLayer:
    problem = run.model
    if not (window and problem.typed):
        nothing = [np.empty(0)] * len(problem.variables)
        reason = "Nothing is known of a Python function between its points, so none can be skipped."
        return CoverLayer(nothing, nothing, np.empty(0, int), reason)
    (lows, highs), whole = np.transpose(window), np.array(problem.integers)[:, None]
    root = np.clip(problem.bounds.clip, lows[:, None], highs[:, None])
    root = np.where(whole, np.column_stack([np.ceil(root[:, 0]), np.floor(root[:, 1])]), root)
    scores, blocks = problem.sign * run.records.f, np.append(run.records.block, run.blocks)
    with np.errstate(all="ignore"):
        cover = Cover(problem, run.lattice, root.tolist(), counts_undefined=False)
        cover.drop(-np.inf if (root[:, 0] <= root[:, 1]).all() else np.inf)
        for _ in range(MOST_ROUNDS):
            report(len(cover.cells.uppers) / MOST_BOXES)
            cells, lifetimes = cover.cells, _lifetimes(cover.cells.uppers, scores)
            shares = ((cells.boxes[1] - cells.boxes[0]) / (highs - lows)[:, None]).max(axis=0)
            # A box that outlasts every record with all of its points is as good as it will get.
            points = cover.points(blocks[np.minimum(lifetimes, len(blocks)) - 1])
            coarse = (np.maximum(shares / WIDEST[len(window)], points / 2) > 1) & (shares > 0)
            chosen = np.flatnonzero(coarse & (cells.lowers <= scores.max(initial=-np.inf)))
            room = min(cover.batch, MOST_BOXES - len(shares)) // 2
            if not chosen.size or room < 1:
                break
            can_wait = (lifetimes <= len(scores)) & (len(shares) > MOST_BOXES // 2)
            order = np.lexsort([-shares[chosen], can_wait[chosen]])
            cover.split(chosen[order[:room]], min(room, 256), max(run.blocks, 1000))
            cover.drop(-np.inf)
    lifetimes, overhang = _lifetimes(cover.cells.uppers, scores), np.where(whole, 0.5, 0)
    order = np.argsort(-lifetimes, kind="stable")
    low, high = cover.cells.boxes[..., order]
    caption = f"The printed algorithm tries all {numerals.brief(run.steps)} points; "
    caption += f"we evaluated {numerals.brief(run.evaluated)}, and skipped only those proven useless."
    return CoverLayer(list(low - overhang), list(high + overhang), lifetimes[order], caption)


def _lifetimes(uppers: Array, scores: Array) -> Array:
    """One more than there are records, for a box that is never dropped."""
    passed = np.searchsorted(scores, uppers)
    tied = ~can_beat(uppers, np.append(-np.inf, scores)[passed])
    return np.maximum(1, passed + ~tied)
