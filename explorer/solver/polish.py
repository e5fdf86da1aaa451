"""From a promising point to a nearby optimum in S, by sequential quadratic programming.

Integer variables stay as they are, and of each `or` only the case nearest to holding is kept.
"""

from contextlib import suppress
from math import inf, isfinite

import numpy as np

from explorer.problem.operators import Array
from explorer.solver.intervals import ULP
from explorer.solver.membership import Candidate, examined
from explorer.solver.model import Model, Tangents, clearance

MOST_STEPS, MOST_CORRECTIONS = 30, 12
DIFFERENCE = 1e-7  # the step over which gradients are compared for the Hessian, against the scale
LENGTHS = 0.5 ** np.arange(24.0)  # of the step, all tried at once


class Polisher:
    def __init__(self, model: Model, start: Array, pinned: int | None = None, least: float = -inf) -> None:
        """The variable that is `pinned` stays as it is. A point is of use only if it scores over `least`."""
        self.model, self.least, self.box, self.free = model, least, model.inner_box.copy(), ~model.whole
        if pinned is not None:
            self.box[:, pinned], self.free[pinned] = start[pinned], False
        self.start = self.last = np.clip(start, *self.box)
        #: How often it has evaluated the graph or solved a programme, for the caller's count of work.
        self.calls = 0
        excess, rows = self._values(self.start), []
        for comparison in model.nearest_case(excess):
            output = model.output_of[comparison]
            side = -1 if comparison.relation == "!=" and not excess[output] <= 0 else 1  # that of the start
            rows += [(output, 1), (output, -1)] if comparison.relation == "=" else [(output, side)]
        #: Each constraint is sign · output ≤ 0.
        self.outputs, self.signs = np.array(rows, int).reshape(-1, 2).T
        self.comparisons = [model.comparisons[output - 1] for output in self.outputs]

    def _values(self, points: Array) -> Array:
        self.calls += 1
        model = self.model
        return model.table(model.graph.values(points, model.order), model.outputs, *points.shape[1:])

    def _linearised(self, points: Array) -> Tangents:
        self.calls += 3
        return self.model.tangents(points)

    def _programme(
        self, x: Array, scale: Array, gains: Array, inverse: Array, rows: Array, limits: Array, reach: float
    ) -> tuple[Array, Array]:
        """A step in units of `scale` that keeps within the bounds and `reach`, and the multipliers."""
        self.calls += 3
        unit = np.eye(len(x))
        room = np.minimum(np.where(scale > 0, np.abs(self.box - x) / scale, inf), reach)
        rows, limits = np.vstack([rows * scale, -unit, unit]), np.concatenate([limits, *room])
        return maximise_quadratic(gains, inverse, rows, limits)

    def polished(self, widths: Array) -> Candidate | None:
        """`widths` are those of the box that the start came from."""
        with suppress(np.linalg.LinAlgError):
            self._climb(np.where(np.isfinite(widths) & (widths > 0), widths, self.model.units))
        return self.restored(self.last) or (None if self.last is self.start else self.restored(self.start))

    def _climb(self, widths: Array) -> None:
        """It leaves its point in `last`."""
        model, x, outputs, signs = self.model, self.start, self.outputs, self.signs
        dimensions, count = len(x), len(outputs)
        multipliers, penalties, reach = np.zeros(count + 2 * dimensions), np.zeros(count), 1.0
        unit, stalls = np.eye(dimensions), 0
        for _ in range(MOST_STEPS):
            scale = np.maximum(np.abs(x), widths)
            nudges = DIFFERENCE * np.where(x + DIFFERENCE * scale > model.box[1], -1, 1)
            _, values, slopes = self._linearised(np.column_stack([x, x[:, None] + np.diag(nudges * scale)]))
            excess, rows = signs * values[outputs, 0], signs[:, None, None] * slopes[outputs]
            if not (isfinite(values[0, 0]) and np.isfinite(excess).all()):
                return
            scale = scale * (self.free & np.isfinite(slopes[[0, *outputs], :, 0]).all(axis=0))
            gains, rows = _finite(slopes[0]), _finite(rows)
            lagrangian = (gains - np.tensordot(multipliers[:count], rows, 1)) * scale[:, None]
            gains, rows = gains[:, 0] * scale, rows[:, :, 0]
            curvature = (lagrangian[:, :1] - lagrangian[:, 1:]) / nudges * (scale > 0)
            binding = np.vstack([rows * scale, -unit, unit])[multipliers > 0]
            inverse = _positive_inverse(curvature, binding, np.abs(gains).max())
            step, multipliers = self._programme(x, scale, gains, inverse, rows, -excess, reach)

            # The path bends back to the constraints, or a good step along a curved one would be refused.
            path = (scale * step)[:, None] * LENGTHS
            if (held := multipliers[:count] > 0).any():
                missed = _finite((signs * self._values(x + scale * step)[outputs])[held])
                loose = scale * ~(multipliers[count:].reshape(2, -1) > 0).any(axis=0)
                bend = np.linalg.lstsq(rows[held] * loose, -missed)[0]
                path = np.hstack([path + (loose * bend)[:, None] * LENGTHS**2, path])
            trials = np.clip(x[:, None] + path, *self.box[:, :, None])
            lengths = np.abs(rows * scale).max(axis=1, initial=0) + 1e-300
            least = 1e-3 * (np.abs(gains).max() or 1.0) / lengths
            penalties = np.maximum(np.maximum(2 * multipliers[:count], penalties / 2), least)
            tried = self._values(trials)
            merits = tried[0] - penalties @ np.maximum(signs[:, None] * tried[outputs], 0)
            merit = values[0, 0] - penalties @ np.maximum(excess, 0)
            best = int(_finite(merits, -inf).argmax())
            if merits[0] >= merits[best] - 4 * ULP * abs(merits[best]):
                best = 0
            if not merits[best] >= merit - 4 * ULP * abs(merit):
                return
            self.last = x = trials[:, best]
            moved = np.abs(step).max() * LENGTHS[best % len(LENGTHS)]
            stalls += best % len(LENGTHS) > 6  # as at a kink
            if not moved > (1e-9 if best else 1e-7) or stalls > 2:
                return
            reach = min(4.0, max(4 * moved, reach / 4))

    def restored(self, x: Array, corrections: int = MOST_CORRECTIONS) -> Candidate | None:
        """`x` if it is in S, or else a point of S that Newton's method finds close by."""
        model, outputs, signs = self.model, self.outputs, self.signs
        equal = np.array([each.relation == "=" for each in self.comparisons], bool)
        for attempt in range(corrections + 1):
            vertices, values, slopes = self._linearised(x)
            excess, rows = signs * values[outputs], _finite(signs[:, None] * slopes[outputs]) * self.free
            if not np.isfinite(excess).all():
                break
            sizes = np.array([max(abs(vertices[a]), abs(vertices[b])) for a, _, b in self.comparisons])
            terms = sizes + np.abs(rows) @ np.abs(x)
            natural = sizes + np.abs(rows) @ model.sizes(x)
            room = np.where([each.strict for each in self.comparisons], clearance(natural), 0.0)
            rounding = ULP * np.where(equal, 64 * (terms + 1e-3 * natural), 4 * terms)
            if ((excess + room <= rounding) | ~rows.any(axis=1)).all():
                if values[0] <= self.least:
                    break
                self.calls += 6
                if found := examined(model, x):
                    return found
            margins = (4.0**attempt - 1) * ULP * terms * ~equal + 2 * room
            scale, zero = (np.abs(x) + 1e-3 * model.sizes(x)) * self.free, np.zeros(len(x))
            try:
                step, _ = self._programme(x, scale, zero, np.eye(len(x)), rows, -excess - margins, 1e6)
            except np.linalg.LinAlgError:
                break
            if not np.isfinite(step).all() or (attempt > 2 and not step.any()):
                break
            x = np.clip(x + scale * step, *self.box)
        return None


def _finite(values: Array, otherwise: float = 0.0) -> Array:
    return np.where(np.isfinite(values), values, otherwise)


def _positive_inverse(curvature: Array, binding: Array, slope: float) -> Array:
    """The inverse of a positive definite matrix that agrees with `curvature` along the binding rows."""
    curvature = _finite(curvature + curvature.T) / 2
    normals = _finite(binding / np.linalg.norm(binding, axis=1, keepdims=True))
    sizes, axes = np.linalg.eigh(curvature + 10 * np.abs(curvature).max() * normals.T @ normals)
    least = max(1e-4 * slope, 1e-10 * np.abs(sizes).max()) or 1.0
    return (axes / np.maximum(np.abs(sizes), least)) @ axes.T


def maximise_quadratic(gains: Array, inverse: Array, rows: Array, limits: Array) -> tuple[Array, Array]:
    """The p that maximises gains · p − p · H p / 2 where rows · p ≤ limits, and the rows' multipliers.

    `inverse` is that of H. If the rows cannot all be met, p meets as many as it had reached. This is the dual
    method of Goldfarb and Idnani.
    """
    lengths = np.linalg.norm(rows, axis=1)
    lengths[lengths == 0] = inf
    rows, limits = rows / lengths[:, None], limits / lengths
    step, multipliers = inverse @ gains, np.zeros(len(rows))
    binding: list[int] = []
    entering = None
    for _ in range(6 * len(gains) + 12):
        excess = rows @ step - limits
        if entering is None:
            excess[binding] = 0
            entering = int(excess.argmax())
            if not excess[entering] > 1e-12 * np.abs(step).max():
                break
        direction, held = inverse @ rows[entering], rows[binding]
        free = direction @ rows[entering]
        shares = np.linalg.solve(held @ inverse @ held.T, held @ direction) if binding else np.empty(0)
        direction = direction - inverse @ (shares @ held)
        closing = direction @ rows[entering]
        full = excess[entering] / closing if closing > 1e-11 * free else inf
        ratios = np.where(shares > 1e-12, multipliers[binding] / shares, inf)
        length = min(full, ratios.min(initial=inf))
        if length == inf:
            break
        step = step - length * direction if full < inf else step
        multipliers[binding] -= length * shares
        multipliers[entering] += length
        if length == full:
            binding.append(entering)
            entering = None
        else:
            multipliers[binding.pop(int(ratios.argmin()))] = 0
    return step, np.maximum(multipliers, 0) / lengths
