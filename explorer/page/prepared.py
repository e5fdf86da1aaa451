"""A page's state with its scene computed, and packed for a browser."""

import json
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from zlib import crc32

from explorer.page.state import PageState
from explorer.player.payload import backdrop_json, scene_json
from explorer.problem.model import compiled
from explorer.problem.progress import Cancelled, Report, until
from explorer.scene.scene import Scene, make_scene

QUICK_ENDING = 0.05  # seconds


@dataclass(frozen=True)
class PreparedScene:
    """The texts are JSON. `backdrop` is a pair that begins with `backdrop_id`, and seldom changes."""

    scene: Scene
    text: str
    backdrop: str
    backdrop_id: str

    def settled(self, state: PageState) -> PageState:
        """`state` with whatever was chosen for it."""
        run = self.scene.run
        if not run.chosen:
            return state
        return replace(state.with_options(blocks=run.options.blocks, fit=run.options.fit), chosen=True)


def prepare(state: PageState, report: Report) -> PreparedScene:
    scene = make_scene(state.searched, report, chosen=state.chosen, **state.options.given())
    if solved := state.elimination:
        note = f"The equality is solved: {solved.formula}."
        scene = replace(scene, solved=solved, effects=[note, *scene.effects])
    # Most endings can go with their picture, which then does not change as it plays. The others follow it.
    if compiled(state.problem).typed:
        with suppress(Cancelled):
            scene.conclude(until(time.monotonic() + QUICK_ENDING))
    backdrop = backdrop_json(scene)
    name = json.dumps(f"{crc32(backdrop.encode())}-{len(backdrop)}")
    return PreparedScene(scene, scene_json(scene), f"[{name},{backdrop}]", f"[{name},")
