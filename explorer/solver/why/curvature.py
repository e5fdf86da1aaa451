"""What the Lagrangian's second derivatives over a box show about a point that has multipliers."""

from typing import NamedTuple

import numpy as np

from explorer.problem.operators import Array
from explorer.problem.tree import Compare
from explorer.solver.enclosure import Enclosure
from explorer.solver.primitives import CONTINUOUS
from explorer.solver.why.multipliers import SMALL, Lagrangian, Multipliers, NoMultipliers, balancing

ROUNDING = 1e-12  # of a Hessian, against the size of its terms


class Derivatives(NamedTuple):
    """Middles and radii over a box."""

    normals: Array
    normal_radii: Array
    hessian: Array
    hessian_radii: Array


def is_strict_peak(lagrangian: Lagrangian, found: Multipliers, box: Array) -> bool:
    """Whether no other point of S in `box` is as good, by the second-order conditions over all of it.

    A step splits into a part along the held constraints, on which the Lagrangian must curve down, and a part
    off them, on which their multipliers must cost more than any curvature gives back.
    """
    held = [n for n in found.active if found.values[n] or not lagrangian.sides[n]]
    real = ~lagrangian.model.whole
    try:
        derivatives = set(held) <= set(lagrangian.active(box)) and _derivatives(lagrangian, found, held, box)
    except NoMultipliers:
        return False
    if not derivatives:
        return False
    normals, wobble = derivatives.normals[:, real], derivatives.normal_radii[:, real]
    hessian, blur = derivatives.hessian[real][:, real], derivatives.hessian_radii[real][:, real]
    normals = np.where(np.abs(normals) > wobble, normals, 0.0)
    wobble = wobble + np.abs(derivatives.normals[:, real] - normals)
    curved = np.diag(np.where(np.abs(hessian) > 2 * blur, np.abs(hessian), 0.0))
    factors, scale = balancing(np.vstack([normals, np.sqrt(curved)]))
    normals, wobble = (factors[:-1, None] * each * scale for each in (normals, wobble))
    hessian, blur = (np.outer(scale, scale) * each for each in (hessian, blur))

    _, sizes, axes = np.linalg.svd(np.vstack([normals, np.zeros(len(scale))]))
    rank = int(np.count_nonzero(sizes > SMALL))
    steepness = sizes[rank - 1] if rank else np.inf
    lean = 2 * (np.linalg.norm(wobble) + sizes[rank:].sum()) / steepness  # of a chord, off the tangent plane
    bend = np.linalg.norm(hessian) + np.linalg.norm(blur)
    costs = np.abs(found.values[held] / factors[:-1])[lagrangian.sides[held] != 0]
    diameter = np.linalg.norm((box[1] - box[0])[real] / scale)
    if not (lean < 0.5 and (costs > 2 * bend * diameter / steepness).all()):
        return False
    tangents = axes[rank:]
    flattest = np.linalg.eigvalsh(tangents @ hessian @ tangents.T).max(initial=-np.inf)
    # The margin keeps out a blur so small that its square, and so its norm, underflows.
    return bool(flattest + np.linalg.norm(blur) + (3 * lean + ROUNDING) * bend < -1e-140)


def concavity(lagrangian: Lagrangian, found: Multipliers, box: Array) -> tuple[bool, bool]:
    """Whether the Lagrangian is concave on a `box` that holds S, and whether strictly.

    If it is concave, its multipliers suit every optimum. If strictly, there is only one.
    """
    held = [n for n in found.active if found.values[n]]
    required = all(isinstance(lagrangian.comparisons[n].condition, Compare) for n in held)
    if lagrangian.model.whole.any() or not required:
        return False, False
    if not (derivatives := _derivatives(lagrangian, found, held, box)):
        return False, False
    hessian, blur = derivatives.hessian, derivatives.hessian_radii
    curved = np.diag(hessian) < 0
    if (np.abs(hessian) + blur)[~curved].any():
        return False, False
    scale = np.where(curved, np.abs(np.diag(hessian)) ** -0.5, 0.0)
    hessian, blur = (np.outer(scale, scale) * each for each in (hessian, blur))
    top = np.linalg.eigvalsh(hessian).max() + np.linalg.norm(blur)
    return bool(top < ROUNDING / 10), bool(top < -SMALL)


def _derivatives(
    lagrangian: Lagrangian, found: Multipliers, held: list[int], box: Array
) -> Derivatives | None:
    """The gradients of the `held` comparisons and the Lagrangian's Hessian, if all is smooth on `box`."""
    if not (found.smooth and lagrangian.hessians):
        return None
    graph, table, dimensions = lagrangian.graph, lagrangian.model.table, box.shape[1]
    outputs = [0, *(n + 1 for n in held)]
    first = [slope for output in outputs for slope in lagrangian.gradients[output]]
    second = [vertex for slope in first for vertex in lagrangian.hessians[slope]]
    checked = [*(lagrangian.outputs[output] for output in outputs), *first]
    enclosure = Enclosure(graph, box[:, :, None]).extend(graph.needed([*checked, *second]))
    normals = table(enclosure.ranges, first[dimensions:], 2, 1).reshape(-1, dimensions, 2)
    hessians = table(enclosure.ranges, second, 2, 1).reshape(-1, dimensions, dimensions, 2)
    if np.any(enclosure.worst(checked) != CONTINUOUS) or not np.isfinite(hessians).all():
        return None
    weights = np.array([1.0, *-found.values[held]])
    hessian = np.tensordot(weights, hessians.mean(axis=3), 1)
    radii = np.tensordot(np.abs(weights), np.ptp(hessians, axis=3) / 2, 1)
    terms = np.tensordot(np.abs(weights), np.abs(hessians).max(axis=3), 1)
    cancelled = np.abs(hessian) + radii <= ROUNDING * terms
    hessian[cancelled] = radii[cancelled] = 0.0
    return Derivatives(normals.mean(axis=2), np.ptp(normals, axis=2) / 2, hessian, radii)
