"""Boxes around a problem's region of interest, with round ends, as a textbook's figure would have them."""

from collections.abc import Iterator, Sequence
from math import floor, isfinite, log10

import numpy as np

from explorer.problem.bounds import Interval
from explorer.problem.compiled import CompiledProblem
from explorer.problem.limits import FRAME
from explorer.problem.options import Frame
from explorer.solver.contraction import contract
from explorer.solver.linear import linear_rows
from explorer.solver.model import Model

#: Bounds that reach further than this, or are narrower than that, do not suit the plain lattice.
FAR, NARROW = 6.0, 0.1
ROUND = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
STRETCHES = (1.25, 1.6, 2.3)  # how far a figure reaches past the point of interest
VAST = 30  # times the distance to that point; a bound or an intercept further out is left off
NEAR_CENTRE = 0.02  # of the width


def needs_fit(problem: CompiledProblem) -> bool:
    """As far as the bounds alone can tell."""
    return any(
        isfinite(high - low) and (max(-low, high) > FAR or 0 <= high - low < NARROW)
        for low, high in problem.bounds.stated
    )


def is_centred(frame: Sequence[Interval], x: Sequence[float]) -> bool:
    pairs = zip(frame, x, strict=True)
    return all(abs(each - low / 2 - high / 2) <= NEAR_CENTRE * (high - low) for (low, high), each in pairs)


def wide_frames(problem: CompiledProblem, x: Sequence[float]) -> Iterator[Frame]:
    """Each holds `x`, off centre, together with the origin or the nearest corner of the bounds."""
    hull = _hull(problem)
    origins = np.clip(0.0, *hull)
    offsets = np.array(x) - origins
    intercepts = _intercepts(problem, origins)
    for stretch in STRETCHES:
        reaches = []
        for index, offset in enumerate(offsets):
            size = abs(offset) or np.abs(offsets).max() or 1.0
            ends = [each for each in hull[:, index] - origins[index] if abs(each) <= VAST * size]
            near = [each for each in intercepts[index] if abs(each) <= 5 * size or not offsets.any()]
            marks = [0.0, stretch * offset, *ends, *(1.05 * each for each in near)]
            reaches.append((min(marks), max(marks)) if any(marks) else (-size * stretch / 2, size * stretch))
        frame = tuple(
            _clipped((-_end(-origin, -low), _end(origin, high)), stated)
            for (low, high), origin, stated in zip(reaches, origins, problem.bounds.stated, strict=True)
        )
        if is_centred(frame, x):
            frame = tuple((low, low + _rounded_up(stretch * (high - low))) for low, high in frame)
        yield frame


def close_frames(problem: CompiledProblem, x: Sequence[float]) -> Iterator[Frame]:
    """Ever smaller ones that leave the origin out, for a point that is far from it."""
    size = max(map(abs, x))
    for unit in (10.0 ** (floor(log10(size)) - power) for power in range(1, 7) if size):
        cells = [floor(each / unit) for each in x]
        ends = [(_tidy((cell - 1) * unit), _tidy((cell + 4) * unit)) for cell in cells]
        if not is_centred(frame := tuple(map(_clipped, ends, problem.bounds.stated)), x):
            yield frame


def _hull(problem: CompiledProblem) -> np.ndarray:
    """The lower and upper ends of a box that holds S, as tight as contraction makes it."""
    stated = np.array(problem.bounds.stated).T
    if not problem.typed or np.isfinite(stated).all():
        return stated
    model = Model(problem, tolerant=True)
    with np.errstate(all="ignore"):
        boxes = contract(model, model.box[:, :, None], -np.inf)
    found = np.vectorize(_tidy)(np.round(boxes[:, :, 0], 9)) if boxes.size else stated
    # A side that does not hold the origin would give the frame an end that is not round.
    return np.where(np.isfinite(stated), stated, [np.minimum(found[0], 0), np.maximum(found[1], 0)])


def _intercepts(problem: CompiledProblem, origins: np.ndarray) -> list[list[float]]:
    """For each axis through `origins`, how far along it the linear constraints cross it."""
    found: list[list[float]] = [[] for _ in origins]
    for row in linear_rows(problem):
        is_usable = max(map(abs, (*row.terms, row.limit))) < FRAME
        if is_usable and np.count_nonzero(terms := np.array(row.terms, float)) > 1:
            for index in np.flatnonzero(terms):
                found[index].append(float((float(row.limit) - terms @ origins) / terms[index]))
    return found


def _end(origin: float, reach: float) -> float:
    """A round number, or else a round distance from an `origin` that is far out."""
    return _rounded_up(origin + reach) if 0 <= origin < reach else origin + _rounded_up(reach)


def _rounded_up(size: float) -> float:
    if not 1 / FRAME < size < FRAME:
        return min(abs(size), FRAME)
    decade = 10.0 ** floor(log10(size))
    return _tidy(next(each * decade for each in ROUND if each * decade >= size * (1 - 1e-9)))


def _tidy(value: float) -> float:
    return float(f"{value:.11g}") + 0.0


def _clipped(ends: Interval, stated: Interval) -> Interval:
    low, high = max(_tidy(ends[0]), stated[0], -FRAME), min(_tidy(ends[1]), stated[1], FRAME)
    return float(low), float(max(low, high))
