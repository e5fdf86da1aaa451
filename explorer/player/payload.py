"""A scene as the JSON that js/scene.js reads."""

import base64
import json
import zlib
from dataclasses import asdict
from typing import Any

import numpy as np

from explorer.engine.outcome import choice
from explorer.engine.run import trace_of
from explorer.problem import numerals
from explorer.problem.model import compiled
from explorer.problem.operators import Array
from explorer.scene.closeups import CloseUp
from explorer.scene.conditions import conditions_of, label
from explorer.scene.cover import CoverLayer
from explorer.scene.curve import Curve
from explorer.scene.ending import Ending
from explorer.scene.guides import Guides
from explorer.scene.highlights import Highlights
from explorer.scene.outline import Outline
from explorer.scene.paint import Paint
from explorer.scene.preview import Preview
from explorer.scene.progress import Staircase
from explorer.scene.sampling import MOST_NAMED, Sampler, shares_of
from explorer.scene.scene import Scene, solved_at
from explorer.scene.sliders import sliders_of
from explorer.scene.solid import Solid
from explorer.scene.statement import typeset
from explorer.scene.window import has_equal_axes, proportions
from explorer.solver.why.elimination import Elimination

#: No scene and backdrop together are larger, whatever the problem. The limits on stops, records and
#: vertices see to that.
MOST_BYTES = 8_000_000


def scene_json(scene: Scene) -> str:
    run, stops = scene.run, scene.stops
    return _json(
        {
            "title": run.problem.title,
            "description": run.problem.description,
            "statement": typeset(run.problem),
            "names": run.problem.variables,
            "sliders": [each._asdict() for each in sliders_of(run.problem)],
            "solved": scene.solved and _solved(scene.solved, run.records.x),
            "sign": compiled(run.problem).sign,
            "stride": hex(run.options.stride),
            "steps": numerals.brief(run.steps),
            "numbering": run.options.numbering,
            "fit": bool(run.options.fit),
            "choice": choice(trace_of(run)),
            "axes": [
                {"shift": a.shift, "scale": a.scale, "whole": a.whole} for a in trace_of(run).lattice.axes
            ],
            "starts": stops.starts,
            "thinning": stops.thinning,
            # Neighbouring stops differ by little, so their differences compress to almost nothing.
            "moves": [pack(np.diff(column, prepend=0), "int32") for column in stops.numerators.T],
            "state": pack(stops.state, "uint8"),
            "f": _values(stops.f),
            "paint": scene.paint and _paint(scene.paint),
            "skipped": {
                "x": [pack(column, "float64") for column in stops.skipped.T],
                "after": pack(stops.skipped_after, "int32"),
                "block": pack(stops.skipped_block, "int32"),
            },
            "broken": scene.window and pack(Sampler(run.problem).broken(stops.x), "int32"),
            "conditions": [label(node) for node, _ in conditions_of(compiled(run.problem))[:MOST_NAMED]],
            "directions": pack(scene.number_directions, "uint8"),
            "labels": [each._asdict() for each in scene.labels],
            "closeUps": _close_ups(scene.close_ups),
            "accepted": pack(stops.accepted, "int32"),
            "staircase": _staircase(scene.staircase),
            "ghost": scene.ghost and _staircase(scene.ghost),
            "viewpoint": scene.viewpoint,
            "effects": scene.effects,
            "remarks": scene.remarks,
        }
    )


def ending_fields(ending: Ending) -> dict[str, object]:
    outcome, reference = ending.outcome, ending.reference
    with np.errstate(divide="ignore"):
        gaps = [
            None if each is None else pack(np.log10(each), "float32")
            for each in (ending.gaps, ending.ghost_gaps)
        ]
    return {
        "reference": reference
        and {
            "value": reference.value,
            "label": reference.label(outcome.solution.sign),
            "drawn": reference.source != "found",
        },
        "logGaps": gaps,
        "status": outcome.solution.status,
        "optimumName": ending.optimum_name,
        **_highlights(ending.highlights),
        "provenAt": ending.proven_at,
        "deadEnd": ending.dead_end,
        "verdict": outcome.verdict,
        "dispute": outcome.dispute,
        "cause": outcome.shortfall and outcome.shortfall.words,
    }


def _highlights(highlights: Highlights) -> dict[str, object]:
    return {
        "sentence": highlights.sentence,
        "stars": highlights.stars,
        "sampled": highlights.sampled,
        "optimalLines": [line.tolist() for line in highlights.optimal_lines],
        "wayOut": None if highlights.way_out is None else highlights.way_out.tolist(),
        "binding": highlights.binding,
        "conflicting": highlights.conflicting,
        "hatching": _lines(highlights.hatching),
    }


def _solved(solved: Elimination, accepted: Array) -> dict[str, object]:
    values = np.broadcast_to(solved.value(*accepted.T), len(accepted))
    return {"name": solved.variable, "values": pack(values, "float64")}


def preview_json(preview: Preview) -> str:
    scene, solution, highlights = preview.scene, preview.solution, preview.highlights
    words = [solution.describe(), solved_at(scene.solved, solution.x), highlights.sentence]
    return _json(
        {
            "statement": typeset(preview.problem),
            "backdrop": _backdrop(scene),
            "labels": [each._asdict() for each in scene.labels],
            "ending": _highlights(highlights) | {"reference": {"value": solution.optimum}},
            "words": " ".join(filter(None, words)),
        }
    )


def cover_json(layer: CoverLayer) -> str:
    """The boxes that last longest come first."""
    order = np.argsort(-layer.lifetimes, kind="stable")
    low, high = ([pack(row, "float64") for row in ends[:, order]] for ends in layer.boxes)
    return _json(
        {
            "low": low,
            "high": high,
            "lifetimes": pack(layer.lifetimes[order], "int32"),
            "caption": layer.caption,
        }
    )


def backdrop_json(scene: Scene) -> str:
    """It is sent apart from the scene because a toggle seldom changes it."""
    return _json(_backdrop(scene))


def _backdrop(scene: Scene) -> dict[str, object] | None:
    window, guides = scene.window, scene.guides
    if window is None or guides is None:
        return None

    shapes: dict[str, object] = {}
    match scene.backdrop:
        case Curve(x, inside, outside, intervals, heights):
            shapes = {
                "x": pack(x, "float64"),
                "inside": pack(inside, "float64"),
                "outside": pack(outside, "float64"),
                "intervals": pack(intervals, "float64"),
                "heights": heights,
            }
        case Outline(rings, has_area):
            shapes = {"outline": _lines([shares_of(ring, window) for ring in rings]), "hasArea": has_area}
        case Solid(vertices, normals, faces, polytope):
            shapes = {
                "vertices": pack(shares_of(vertices, window), "float32"),
                "normals": pack(np.round(normals * 127), "int8"),
                "faces": pack(faces, "int32"),
                "corners": polytope.vertices.tolist() if polytope else [],
                "edges": polytope.edges.tolist() if polytope else [],
            }
    shape = {"window": window, "proportions": proportions(window), "stretched": not has_equal_axes(window)}
    return shape | shapes | _guides(guides)


def _paint(paint: Paint) -> dict[str, object]:
    return {
        "shades": pack(paint.shades, "uint8"),
        "scale": paint.scale,
        "contours": paint.contours,
        "spacings": pack(np.array(paint.spacings), "float32"),
        "radii": pack(np.array(paint.radii), "float32"),
    }


def _guides(guides: Guides) -> dict[str, object]:
    survey = guides.survey
    return {
        "ticks": [each._asdict() for each in guides.ticks],
        "boundaries": [
            {
                "text": each.text,
                "label": each.label,
                "plain": each.plain,
                "lines": _lines(each.lines),
                "handle": each.handle and asdict(each.handle),
            }
            for each in guides.boundaries
        ],
        "survey": survey
        and {
            "axes": [pack(axis, "float64") for axis in survey.axes],
            "state": pack(survey.state, "uint8"),
            "broken": pack(survey.broken, "int32"),
            "f": _values(survey.f),
            "smooth": pack(survey.smooth, "uint8"),
        },
    }


def _close_ups(close_ups: list[CloseUp]) -> dict[str, object]:
    """Each has its excluded rings, its curves and its dots among the `lines`, in that order."""
    return {
        "list": [
            {name: getattr(each, name) for name in ("stop", "j", "block", "window", "caption")}
            | {
                "rings": len(each.excluded),
                "curves": len(each.curves),
                "inside": "".join(map(str, each.inside * 1)),
            }
            for each in close_ups
        ],
        "lines": _lines([line for each in close_ups for line in (*each.excluded, *each.curves, each.dots)]),
    }


def _lines(listed: list[Array]) -> dict[str, object]:
    points = np.concatenate(listed) if listed else np.empty((0, 2))
    return {"points": pack(points, "float32"), "lengths": pack(np.array(list(map(len, listed))), "int32")}


def _staircase(staircase: Staircase) -> dict[str, object]:
    return {
        "at": pack(staircase.at, "float32"),
        "f": pack(staircase.f, "float64"),
        "blocks": pack(staircase.blocks, "float32"),
    }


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


def _json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False)
