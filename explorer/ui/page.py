"""The component that the browser sees: the player, with the controls that need Python around it."""

from pathlib import Path
from typing import Any, ClassVar

import param
from panel.custom import Child, JSComponent

from explorer.player import bundle

FOLDER = Path(__file__).parent


class Page(JSComponent):
    """Its texts are JSON. Requests come back as messages, so playback changes no parameter."""

    opening = param.String(doc="What stays the same for a visit: presets, lessons, the link it began with.")
    shown = param.String(doc="The scene, and the settings that it came of.")
    backdrop = param.String()
    race = Child()

    _esm = bundle.script(FOLDER / "js" / "page.js")
    _stylesheets: ClassVar = [bundle.stylesheet(*sorted((FOLDER / "css").glob("*.css")))]

    def tell(self, kind: str, **content: Any) -> None:
        self._send_msg({"kind": kind, **content})
