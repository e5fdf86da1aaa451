"""Where a run stands at a stop, and which stops an animation shows."""

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from explorer.engine.run import trace_of
from explorer.problem.bounds import Interval
from explorer.scene.scene import Scene


@dataclass(frozen=True)
class Moment:
    #: It is −1, with block 0 and no k, before the first point is tried.
    stop: int
    block: int
    k: int | None
    #: How many points have been accepted.
    accepted: int
    finished: bool

    @property
    def trying(self) -> bool:
        return self.stop >= 0 and not self.finished


def moment_at(scene: Scene, stop: int | None = None) -> Moment:
    """By default, and beyond the last stop, it is the end of the run."""
    stops, run = scene.stops, scene.run
    if stop is None or stop >= len(stops.state) - 1:
        last_k = (run.steps - 1) * run.options.stride
        return Moment(len(stops.state) - 1, run.blocks, last_k, len(run.records), finished=True)
    if stop < 0:
        return Moment(-1, 0, None, 0, finished=False)
    block = bisect_right(stops.starts, stop)
    k = trace_of(run).numbering.k(block, stops.numerators[stop].tolist())
    return Moment(stop, block, k, int(np.searchsorted(stops.accepted, stop, "right")), finished=False)


def paced(starts: list[int], frames: int) -> list[int]:
    """At most `frames` stops, ending with the last. Each block gets about as many, however large it is."""
    sizes = np.diff(starts)
    if starts[-1] <= frames:
        return list(range(starts[-1])) or [-1]
    share = next((n for n in range(1, frames) if np.minimum(sizes, n + 1).sum() > frames), frames)
    times = np.append(0, np.cumsum(np.minimum(sizes, share)))
    ends = np.interp(np.linspace(0, times[-1], min(frames, times[-1]) + 1)[1:], times, starts)
    return np.unique(np.ceil(ends).astype(int) - 1).tolist()


def cube(scene: Scene, block: int) -> list[Interval]:
    """The ends of a block's cube on each axis. An early block is flat on the axes that it pads."""
    axes = trace_of(scene.run).lattice.axes
    reaches = [axis.scale * block / 2 if n < block else 0.0 for n, axis in enumerate(axes)]
    return [(axis.shift - reach, axis.shift + reach) for axis, reach in zip(axes, reaches, strict=True)]
