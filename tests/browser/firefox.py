"""The system's Firefox, driven by WebDriver BiDi. Playwright needs its own build, which Debian lacks."""

import base64
import io
import json
import os
import shutil
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
from PIL import Image
from websocket import create_connection

from tests.browser.harness import TIMEOUT, number, running, table_of

PLACES = ("firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox")
KEYS = {"Control": "\ue03d" if sys.platform == "darwin" else "\ue009"}
PREFERENCES = {
    "network.dns.disabled": True,  # Firefox itself then calls nobody
    "ui.prefersReducedMotion": 1,
    "browser.download.folderList": 2,
    "browser.download.alwaysOpenPanel": False,
}
#: Panel keeps the page in shadow trees.
HELPERS = """
    const search = (root, selector) => [
        ...root.querySelectorAll(selector),
        ...[...root.querySelectorAll("*")]
            .flatMap((node) => node.shadowRoot ? search(node.shadowRoot, selector) : []),
    ];
    const all = (selector) => search(document, selector).filter((node) => node.checkVisibility());
    const one = (selector) => all(selector)[0];
    const nameOf = (node) => (node.ariaLabel ?? node.textContent).trim();
    const named = (name) => all("button, input, textarea, label").find((node) => nameOf(node) === name);
"""


def find_firefox():
    """The FIREFOX variable, if set, decides."""
    return os.environ.get("FIREFOX") or next(filter(None, map(shutil.which, PLACES)), None)


@contextmanager
def firefox():
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        (downloads := Path(folder, "downloads")).mkdir()
        settings = PREFERENCES | {"browser.download.dir": str(downloads)}
        Path(folder, "user.js").write_text(
            "".join(
                f"user_pref({json.dumps(key)}, {json.dumps(value)});\n" for key, value in settings.items()
            )
        )
        options = ["--headless", "--no-remote", "--profile", folder, "--remote-debugging-port", "{port}"]
        with running(find_firefox(), *options, HOME=folder) as process:
            wait_until(lambda: "BiDi listening" in process.log, "Firefox to start")
            address = f"ws://127.0.0.1:{process.port}/session"
            with closing(create_connection(address, 2 * TIMEOUT / 1000, suppress_origin=True)) as socket:
                yield Firefox(socket, downloads)


def wait_until(condition, what):
    deadline = time.monotonic() + TIMEOUT / 1000
    while not (found := condition()):
        assert time.monotonic() < deadline, f"Timed out waiting for {what() if callable(what) else what}"
        time.sleep(0.05)
    return found


class Firefox:
    """One window. Like `Visitor`, it notes every console error and every request that leaves the machine."""

    def __init__(self, socket, downloads):
        self._socket, self._downloads, self._sent = socket, downloads, 0
        self.faults = []
        self._call("session.new", capabilities={})
        self._call("session.subscribe", events=["log.entryAdded", "network.beforeRequestSent"])
        self._context = self._call("browsingContext.create", type="tab")["context"]
        self.resize(1280, 720)

    def _call(self, method, **params):
        self._sent += 1
        self._socket.send(json.dumps({"id": self._sent, "method": method, "params": params}))
        while (message := json.loads(self._socket.recv())).get("id") != self._sent:
            self._note(message["params"])
        assert message["type"] == "success", message
        return message["result"]

    def _note(self, event):
        address = urlsplit(event.get("request", {}).get("url", ""))
        if event.get("level") == "error":
            self.faults.append(event["text"])
        elif address.scheme.startswith(("http", "ws")) and address.hostname != "127.0.0.1":
            self.faults.append(f"outside request: {address.geturl()}")

    def resize(self, width, height):
        size = {"width": width, "height": height}
        self._call("browsingContext.setViewport", context=self._context, viewport=size)

    def _run(self, expression):
        script = f"(async () => {{ {HELPERS} return {expression}; }})()"
        target = {"context": self._context}
        answer = self._call(
            "script.evaluate", expression=script, target=target, awaitPromise=True, userActivation=True
        )
        assert answer["type"] == "success", answer["exceptionDetails"]["text"]
        return answer["result"]

    def evaluate(self, expression):
        """It may use the `HELPERS`. An element comes back as the name of its tag."""
        as_json = f"JSON.stringify((await ({expression})) ?? null, (_, value) => value?.tagName ?? value)"
        return json.loads(self._run(as_json)["value"])

    def wait_for(self, expression):
        return wait_until(lambda: self.evaluate(expression), expression)

    def open(self, url):
        self._call("browsingContext.navigate", context=self._context, url=url, wait="complete")
        self.wait_for("all('.readout b:not(:empty), .racing').length")
        return self

    def settle(self):
        self.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def _act(self, kind, actions):
        source = {"type": kind, "id": kind, "actions": actions}
        self._call("input.performActions", context=self._context, actions=[source])
        self.settle()

    def box(self, element):
        """`element` is an expression, such as one(".result")."""
        return self.wait_for(f"{element}?.getBoundingClientRect()")

    def drag(self, *points):
        first, *rest = ({"type": "pointerMove", "x": round(x), "y": round(y)} for x, y in points)
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        self._act("pointer", [first, down, *rest, up])

    def click(self, name):
        """On the control, or the label, that has this name."""
        box = self.box(f"named({json.dumps(name)})")
        self.drag((box["x"] + box["width"] / 2, box["y"] + box["height"] / 2))

    def press(self, *keys):
        """All at once, as with Control and v."""
        values = [KEYS.get(key, key) for key in keys]
        downs = [{"type": "keyDown", "value": value} for value in values]
        self._act("key", [*downs, *({"type": "keyUp", "value": value} for value in values[::-1])])

    def fill(self, name, text):
        self.click(name)
        self.press("Control", "a")
        self._act("key", [{"type": kind, "value": sign} for sign in text for kind in ("keyDown", "keyUp")])

    def paste(self, text):
        self.evaluate(f"navigator.clipboard.writeText({json.dumps(text)})")
        self.press("Control", "v")

    def export(self, name):
        """The contents of the file that this entry of the Export menu gives."""
        self.click("Export")
        self.click(
            self.wait_for(f"all('.menu button').map(nameOf).find((text) => text.startsWith('{name}'))")
        )

        def arrived():
            files = list(self._downloads.iterdir())
            return len(files) == 1 and files[0].suffix != ".part" and files[0].stat().st_size and files[0]

        data = (path := wait_until(arrived, "the download")).read_bytes()
        path.unlink()
        return data

    def text(self, selector):
        return self.evaluate(f"all({json.dumps(selector)}).map((node) => node.textContent).join(' ')")

    def expect_text(self, selector, words):
        wait_until(lambda: words in self.text(selector), lambda: f"{words!r} in {self.text(selector)!r}")

    def expect_run(self, run):
        """Wait until the table has the engine's accepted points."""

        def rows():
            cells = self.evaluate(
                """search(document, ".records tbody tr").map(
                    (row) => [...row.cells].map((cell) => cell.title || cell.textContent))"""
            )
            return [(int(j), int(k), x.replace("−", "-"), number(f)) for j, k, x, f in cells]

        expected = table_of(run.records)
        found = []

        def agrees():
            found[:] = rows()
            return [row[:3] for row in found] == expected

        wait_until(agrees, lambda: f"{expected}, not {found}")
        assert np.allclose([row[3] for row in found], [r.f for r in run.records][-200:], rtol=1e-5, atol=0)

    def pixels(self, selector=".picture .stage"):
        box = self.box(f"one({json.dumps(selector)})")
        shot = self._call("browsingContext.captureScreenshot", context=self._context)["data"]
        image = Image.open(io.BytesIO(base64.b64decode(shot))).convert("RGB")
        return np.asarray(image.crop([round(box[side]) for side in ("left", "top", "right", "bottom")]), int)
