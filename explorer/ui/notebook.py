"""An explorer as a notebook's output: Panel's JavaScript once, and a picture for where no script runs."""

import base64
import io
import os
import sys
from collections.abc import Callable
from html import escape
from importlib.util import find_spec
from typing import Any

import panel as pn
from panel.io.notebook import EXEC_MIME, LOAD_MIME

from explorer.engine.run import summary
from explorer.export.save import render
from explorer.scene.scene import Scene

STILL_WIDTH = 1100  # pixels
STILL = (
    "A picture of the explorer, which plays in a trusted notebook. If it does not once this cell has been "
    "run, run panel.extension(inline=True) above it."
)
#: For Panel's record that its extension is loaded, which has no public name. Any call of the user's sets it
#: to plain True.
_BY_US = "by the explorer"


class Loader:
    """Puts Panel's JavaScript in the output of one cell, unless the user has seen to that.

    It is inline so as to work offline. When that cell is run again or deleted its output goes, and the next
    explorer to be shown carries it instead, so that the notebook still works after a reload.
    """

    def __init__(self) -> None:
        self._carrier: str | None = None
        self._watching = False

    def load(self, shell: Any) -> None:
        state: object = pn.extension._loaded  # noqa: SLF001
        # In Colab each output is a frame of its own, which Panel provides for only with jupyter_bokeh.
        if (state is True or (state and self._carrier)) and missing_bridge() != "Colab":
            return
        from IPython.display import publish_display_data
        from IPython.utils.capture import capture_output

        with capture_output(stdout=False, stderr=False) as captured:
            pn.extension(inline=True)
        for output in captured.outputs:  # Panel gives each script under two types, of which one is enough
            publish_display_data(
                {kind: text for kind, text in output.data.items() if kind != LOAD_MIME}, output.metadata
            )
        pn.extension._loaded = _BY_US  # type: ignore[assignment]  # noqa: SLF001
        self._carrier = _running_cell(shell)[0]
        if not self._watching:
            shell.events.register("pre_run_cell", lambda info: self._before_cell(shell))
            self._watching = True

    def _before_cell(self, shell: Any) -> None:
        cell, deleted = _running_cell(shell)
        if self._carrier in (cell, *deleted):
            self._carrier = None


_loader = Loader()


def mime_bundle(scene: Scene, usual: Callable[[], Any]) -> Any:
    """What `usual` gives, which is Panel's output for the explorer, with a picture of `scene` added."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel"):
        _loader.load(shell)
    bundle: Any = usual() if pn.extension._loaded else ({}, {})  # noqa: SLF001
    data, metadata = bundle
    data["image/png"] = picture = base64.b64encode(_still(scene)).decode()
    if EXEC_MIME in data:
        # Viewers without scripts prefer even empty HTML to a picture. The rule hides it once the page is up.
        root = metadata[EXEC_MIME]["id"]
        data["text/html"] += (
            f'<style>[id="{root}"]:has([data-root-id] > *) ~ .wolfe-still {{ display: none; }}</style>'
            f'<div class="wolfe-still"><img src="data:image/png;base64,{picture}" '
            f'alt="{escape(summary(scene.run))}" style="max-width: 100%"><p><small>{STILL}</small></p></div>'
        )
        if place := missing_bridge():
            data["text/html"] += (
                f"<p>In {place} the explorer can play, but changes need the package jupyter_bokeh. "
                "Run <code>%pip install jupyter_bokeh</code> and restart the kernel.</p>"
            )
    return data, metadata


def missing_bridge() -> str | None:
    """The name of this notebook program, if Panel needs jupyter_bokeh there and it is not installed."""
    in_code = "VSCODE_CWD" in os.environ or "VSCODE_PID" in os.environ  # as Panel tells
    place = "Colab" if "google.colab" in sys.modules else "VS Code" if in_code else None
    return None if not place or find_spec("jupyter_bokeh") else place


def _running_cell(shell: Any) -> tuple[str, list[str]]:
    """Its id, or its code where the notebook sends no ids; and the ids of cells deleted since the last."""
    request = shell.kernel.get_parent()
    metadata = request.get("metadata", {})
    name = metadata.get("cellId") or request.get("content", {}).get("code") or "a cell"
    return name, metadata.get("deletedCells") or []


def _still(scene: Scene) -> bytes:
    from PIL import Image

    with Image.open(io.BytesIO(render(scene, "png"))) as image:
        image.thumbnail((STILL_WIDTH, STILL_WIDTH), Image.Resampling.LANCZOS)
        image.quantize(method=Image.Quantize.FASTOCTREE).save(file := io.BytesIO(), "PNG")
    return file.getvalue()
