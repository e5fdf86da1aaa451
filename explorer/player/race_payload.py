"""A race as the JSON that js/race-scene.js reads."""

import json
from collections.abc import Sequence
from math import log10
from zlib import crc32

import numpy as np

from explorer.compare.result import ACCELERATED, PLAIN
from explorer.compare.wording import power_of_ten, short_name
from explorer.player.payload import backdrop_json, pack, scene_json
from explorer.scene.gap_chart import lane_styles
from explorer.scene.race import Moment, RaceScene

#: The clock gives about the same time to each stretch between two of these numbers of evaluations.
MARKS = (0, 10, 50, 100, 200, 500, 1_000, 2_000, 5_000, 10_000, 20_000, 100_000)


def race_json(scene: RaceScene) -> str:
    """All that it takes to play the race. Equal races have equal `id`s."""
    race, moments = scene.race, scene.moments()
    numbers = {name: number for number, name in enumerate(race)}
    orders = [[(numbers[row.name], row.place) for row in each.rows] for each in moments]
    document = {
        "picture": json.loads(scene_json(scene.picture)),
        "backdrop": json.loads(backdrop_json(scene.picture)),
        "starts": [*(mark for mark in MARKS if mark < scene.end), scene.end],
        "moments": [each.evaluations for each in moments],
        "evaluations": scene.evaluations,
        "accuracies": [] if race.no_optimum else list(map(power_of_ten, race.accuracies)),
        "lanes": [_lane(scene, name, moments) for name in race],
        "headline": _changes(moments, [each.headline for each in moments]),
        "order": _changes(moments, orders),
        "notes": scene.notes,
        "chart": scene.chart,
    }
    text = json.dumps(document, separators=(",", ":"), allow_nan=False, default=vars)
    return f'{{"id":{crc32(text.encode())},{text[1:]}'


def _lane(scene: RaceScene, name: str, moments: list[Moment]) -> dict[str, object]:
    race, run = scene.race, scene.runs[name]
    rows = [next(row for row in each.rows if row.name == name) for each in moments]
    values = [
        (each.values.get(name, ""), _bar(scene, row.gap)) for each, row in zip(moments, rows, strict=True)
    ]
    drawn = slice(None if scene.picture.window else 0)
    return {
        "name": name,
        "shortName": short_name(name),
        "about": race[name].about,
        "outcome": race[name].outcome,
        "isWolfe": name in (PLAIN, ACCELERATED),
        "colours": lane_styles(race)[name].colours,
        "x": [pack(column, "float64") for column in run.points[drawn].T],
        "f": pack(run.sign * run.scores[drawn], "float64") if run.points.shape[1] == 1 else [],
        "leads": pack(run.leads[drawn], "int32"),
        "starts": pack(np.array(run.starts[drawn]), "int32"),
        "values": _changes(moments, values),
        "counts": [] if race.no_optimum else rows[-1].counts,
        "closest": rows[-1].closest,
        "quickest": rows[-1].quickest,
    }


def _bar(scene: RaceScene, gap: float | None) -> float:
    """From 0 at ten times the first accuracy to 1 at the race's resolution, on a logarithmic scale."""
    if gap is None:
        return 0.0
    start, end = 10 * scene.race.accuracies[0], scene.race.resolution
    return 1.0 if gap <= end else 0.0 if gap >= start else round(log10(start / gap) / log10(start / end), 2)


def _changes(moments: list[Moment], values: Sequence[object]) -> dict[str, object]:
    """Each value that differs from the one before, and the number of evaluations `at` which it starts."""
    kept = [n for n, value in enumerate(values) if not n or value != values[n - 1]]
    return {"at": [moments[n].evaluations for n in kept], "values": [values[n] for n in kept]}
