import json

import pytest

from explorer import Problem, load
from explorer.player.payload import MOST_BYTES, backdrop_json, scene_json
from explorer.scene.scene import make_scene

NOISE = "sin(1234.5(x + 9)^3 {})"
#: Values that do not compress, in double precision, on an S that is all boundary, with many records.
WORST = [
    (Problem(maximize=f"1e40 (x + 1e-4 {NOISE.format('')})"), 440),
    (Problem(maximize=f"1e40 {NOISE.format('y')}", subject_to=f"{NOISE.format('y^2')} < 0.95"), 40),
    (Problem(maximize=f"1e40 {NOISE.format('y z')}", subject_to=f"{NOISE.format('y^2 + z')} < 0.99"), 14),
    (load("islands"), 200),
]


@pytest.mark.slow
@pytest.mark.parametrize(("problem", "blocks"), WORST, ids=["1D", "2D", "3D", "long"])
def test_what_is_sent_stays_under_the_cap(problem, blocks):
    scene = make_scene(problem, blocks=blocks)
    assert max(scene.stops.thinning) > 1
    assert len(scene_json(scene)) + len(backdrop_json(scene)) < MOST_BYTES


def test_a_users_names_are_escaped_in_the_typeset_problem():
    def objective(x):
        return x

    objective.__name__ = "<img src=x>"
    statement = json.loads(scene_json(make_scene(Problem(maximize=objective), blocks=2)))["statement"]
    assert "&lt;img src=x&gt;" in statement["objective"]
