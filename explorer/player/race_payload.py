"""A race as the JSON that js/race-scene.js reads."""

import json
from collections.abc import Callable
from itertools import groupby
from zlib import crc32

import numpy as np

from explorer.compare.result import ACCELERATED, PLAIN
from explorer.compare.wording import short_name
from explorer.player.payload import as_json, backdrop_json, fields_of, scene_json
from explorer.scene.race import Moment, RaceScene

#: The clock gives about the same time to each stretch between two of these numbers of evaluations.
MARKS = (0, 10, 50, 100, 200, 500, 1_000, 2_000, 5_000, 10_000, 20_000, 100_000)


def race_json(scene: RaceScene) -> str:
    """All that it takes to play the race. Equal races have equal `id`s."""
    clock = np.unique(np.concatenate([[0, scene.end], *(lane.gains for lane in scene.race.values())]))
    moments, names = list(scene.moments(clock)), list(scene.race)

    def changes(part: Callable[[Moment], object]) -> dict[str, object]:
        """Each value that differs from the one before, and the number of evaluations `at` which it starts."""
        firsts = [next(alike) for _, alike in groupby(moments, part)]
        return {"at": [each.evaluations for each in firsts], "values": list(map(part, firsts))}

    def lane(name: str) -> dict[str, object]:
        run, drawn = scene.runs[name], slice(None if scene.picture.window else 0)
        return {
            **fields_of(scene.race[name], "name", "about", "outcome"),
            "shortName": short_name(name),
            "isWolfe": name in (PLAIN, ACCELERATED),
            "colours": scene.styles[name].colours,
            "x": list(run.points[drawn].T),
            "f": run.sign * run.scores if run.points.shape[1] == 1 else [],
            "leads": run.leads[drawn],
            "starts": run.starts[drawn],
            "lines": changes(lambda moment: moment.lines[name]),
        }

    document = {
        **fields_of(scene, "evaluations", "notes", "chart"),
        "picture": json.loads(scene_json(scene.picture)),
        "backdrop": json.loads(backdrop_json(scene.picture)),
        "starts": [*(mark for mark in MARKS if mark < scene.end), scene.end],
        "moments": changes(lambda moment: (*moment[1:], *moment.places))["at"],
        "lanes": list(map(lane, names)),
        "headline": changes(lambda moment: moment.headline),
        "columns": changes(lambda moment: moment.columns),
        "order": changes(lambda moment: [(names.index(name), n) for name, n in moment.places.items()]),
    }
    text = as_json(document)
    return f'{{"id":{crc32(text.encode())},{text[1:]}'
