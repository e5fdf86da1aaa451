"""A scene as the JSON that js/scene.js reads."""

import base64
import json
import re
import zlib
from typing import Any

import numpy as np

from explorer.engine.outcome import choice
from explorer.problem import numerals
from explorer.problem.model import Problem, compiled
from explorer.problem.operators import Array
from explorer.problem.progress import Report
from explorer.scene.backdrop import Backdrop, Outline
from explorer.scene.closeups import CloseUp
from explorer.scene.conditions import label
from explorer.scene.ending import Ending, Highlights, solved_at
from explorer.scene.labels import place_labels
from explorer.scene.sampling import MOST_NAMED, Sampler, has_equal_axes, proportions
from explorer.scene.scene import Scene
from explorer.scene.solid import Solid
from explorer.scene.statement import sliders_of, typeset
from explorer.scene.stops import Staircase
from explorer.solver.solve import solution_of
from explorer.solver.why.optima import QUICK, optima_of

#: No scene and backdrop together are larger, whatever the problem. The limits on stops, records and
#: vertices see to that.
MOST_BYTES = 8_000_000
#: How the types of array that JavaScript lacks are sent.
SENT_AS = {"bool": "uint8", "int64": "int32"}


def scene_json(scene: Scene) -> str:
    run, stops, solved, sampler = scene.run, scene.stops, scene.solved, Sampler(scene.run.problem)
    values = np.full(len(run.records), solved.value(*run.records.x.T), float) if solved else None
    document = {
        **fields_of(run.problem, "title", "description"),
        **fields_of(stops, "starts", "thinning", "state", "accepted"),
        **fields_of(scene, "paint", "labels", "viewpoint", "effects", "remarks"),
        "statement": typeset(run.problem),
        "names": run.problem.variables,
        "sliders": sliders_of(run.problem),
        "solved": solved and {"name": solved.variable, "values": values},
        "sign": sampler.model.sign,
        "stride": hex(run.options.stride),
        "steps": numerals.brief(run.steps),
        "numbering": run.options.numbering,
        "fit": bool(run.options.fit),
        "choice": choice(run),
        "axes": [fields_of(axis, "shift", "scale", "whole") for axis in run.lattice.axes],
        # Neighbouring stops differ by little, so their differences compress to almost nothing.
        "moves": list(np.diff(stops.numerators.T, prepend=0)),
        "f": _values(stops.f),
        "skipped": {"x": list(stops.skipped.T), "after": stops.skipped_after, "block": stops.skipped_block},
        "broken": scene.window and sampler.broken(stops.x),
        "conditions": [label(node) for node, _ in sampler.conditions[:MOST_NAMED]],
        "directions": pack(scene.directions, "uint8"),
        "closeUps": _close_ups(scene.close_ups),
        "staircase": _staircase(scene.staircase),
        "ghost": scene.ghost and _staircase(scene.ghost),
    }
    return as_json(document)


def ending_fields(ending: Ending) -> dict[str, object]:
    outcome, reference, line = ending.outcome, ending.reference, None
    if reference:
        name = reference.label(outcome.solution.sign)
        line = {"value": reference.value, "label": name, "drawn": reference.source != "found"}
    with np.errstate(divide="ignore"):
        gaps = [None if each is None else pack(np.log10(each), "float32") for each in ending.gaps]
    return {
        **fields_of(ending, "optimum_name", "proven_at", "dead_end"),
        **fields_of(outcome, "verdict", "dispute"),
        **_highlights(ending.highlights),
        "reference": line,
        "logGaps": gaps,
        "status": outcome.solution.status,
        "cause": outcome.shortfall and outcome.shortfall.words,
    }


def _highlights(highlights: Highlights) -> dict[str, object]:
    return fields_of(highlights) | {"hatching": _lines(highlights.hatching)}


def preview_json(scene: Scene, problem: Problem, report: Report) -> str:
    """S and the optimum of a problem that is being changed, in the window of the scene on show."""
    sampler, solution = Sampler(problem, lambda: report(0.0)), solution_of(compiled(problem), report)
    backdrop = Backdrop(sampler, scene.window, shown=scene.backdrop) if scene.window else None
    optima = optima_of(sampler.model, solution, report, QUICK // 8)  # so that it can follow the hand
    highlights = Highlights(sampler, backdrop, optima, solution.x if solution.attained else None)
    words = [solution.describe(), solved_at(scene.solved, solution.x), highlights.sentence]
    document = {
        "statement": typeset(problem),
        "backdrop": backdrop and _backdrop(backdrop),
        "labels": place_labels(scene.run, backdrop, sampler) if backdrop else [],
        "ending": _highlights(highlights) | {"reference": {"value": solution.optimum}},
        "words": " ".join(filter(None, words)),
    }
    return as_json(document)


def backdrop_json(scene: Scene) -> str:
    """It is sent apart from the scene because a toggle seldom changes it."""
    return as_json(scene.backdrop and _backdrop(scene.backdrop))


def _backdrop(backdrop: Backdrop) -> dict[str, object]:
    window, shape, survey = backdrop.window, backdrop.shape, backdrop.survey
    shapes = fields_of(shape)
    if isinstance(shape, Outline):
        shapes = {"outline": _lines(shape.rings), "hasArea": shape.has_area}
    elif isinstance(shape, Solid):
        shapes["vertices"] = pack(shape.vertices, "float32")
        shapes["normals"] = pack(np.round(shape.normals * 127), "int8")
        shapes["corners"], shapes["edges"] = shape.corners.tolist(), shape.edges.tolist()
    return shapes | {
        **fields_of(backdrop, "window", "ticks"),
        "proportions": proportions(window).tolist(),
        "stretched": not has_equal_axes(window),
        "survey": survey and fields_of(survey) | {"f": _values(survey.f)},
        "boundaries": [
            fields_of(each, "text", "label", "plain", "handle") | {"lines": _lines(each.lines)}
            for each in backdrop.boundaries
        ],
    }


def _close_ups(close_ups: list[CloseUp]) -> dict[str, object]:
    """Each has its excluded rings, its curves and its dots among the `lines`, in that order."""
    listed, lines = [], []
    for each in close_ups:
        inside = "".join(map(str, each.inside.astype(int)))
        parts = {"rings": len(each.excluded), "curves": len(each.curves), "inside": inside}
        listed.append(fields_of(each, "stop", "j", "block", "window", "caption") | parts)
        lines += [*each.excluded, *each.curves, each.dots]
    return {"list": listed, "lines": _lines(lines)}


def _lines(listed: list[Array]) -> dict[str, object]:
    points = np.concatenate(listed) if listed else np.empty((0, 2))
    return {"points": pack(points, "float32"), "lengths": pack(np.array(list(map(len, listed))), "int32")}


def _staircase(steps: Staircase) -> dict[str, object]:
    return {"at": pack(steps.at, "float32"), "f": steps.f, "blocks": pack(steps.blocks, "float32")}


def _values(f: Array) -> dict[str, str]:
    """Single precision is plenty for the read-out, unless f is huge, tiny or nearly constant."""
    sizes = np.abs(f[np.isfinite(f) & (f != 0)])
    single = not sizes.size or (1e-30 < sizes.min() <= 0.999 * sizes.max() and sizes.max() < 1e30)
    return pack(f, "float32" if single else "float64")


def pack(array: Array, kind: str) -> dict[str, str]:
    """Little-endian bytes, grouped by their place in the number, deflated, in base 64."""
    typed = np.ascontiguousarray(array, np.dtype(kind).newbyteorder("<")).ravel()
    planes = typed.view(np.uint8).reshape(-1, typed.itemsize).T.tobytes()
    return {"type": kind, "packed": base64.b64encode(zlib.compress(planes, 2)).decode()}


def fields_of(value: object, *names: str) -> dict[str, object]:
    """These attributes, or else all, with their names as JavaScript spells them."""
    names = names or tuple(vars(value))
    return {re.sub("_(.)", lambda found: found[1].upper(), name): getattr(value, name) for name in names}


def as_json(value: object) -> str:
    """An array in it is packed, and any other object that JSON lacks is written as its fields."""

    def plain(part: Any) -> object:
        is_array = isinstance(part, np.ndarray)
        return pack(part, SENT_AS.get(part.dtype.name, part.dtype.name)) if is_array else fields_of(part)

    return json.dumps(value, separators=(",", ":"), allow_nan=False, default=plain)
