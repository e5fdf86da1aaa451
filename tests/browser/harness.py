"""A real server and a real browser, for the tests and the benchmark."""

import io
import os
import re
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qs, urlencode, urlsplit

import numpy as np
import psutil
from PIL import Image
from playwright.sync_api import expect

import start
from explorer.problem import numerals

ROOT = Path(__file__).parents[2]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
#: No request can leave the machine. Intercepting them instead would turn off the browser's caches.
CONFINED = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
TIMEOUT = int(os.environ.get("BROWSER_TIMEOUT", 60_000))  # milliseconds; the machine may be busy
SCREENS = [(1280, 720), (1024, 768), (390, 844)]
#: Minutes of work within the page's limits, too rough for the cover to shorten.
HEAVY = {
    "maximize": " + ".join(f"sin({n}000x y + {n}00z)" for n in range(1, 60)),
    "subject_to": "-3 <= x, y, z <= 3",
    "blocks": 60,
}
FOLLOW_LINK = """query => new Promise((done) => {
    const { replaceState } = history;
    // The page writes its address once it has the run.
    history.replaceState = (...all) => {
        history.replaceState = replaceState;
        done(history.replaceState(...all));
    };
    history.pushState(null, "", `?${query}`);
    dispatchEvent(new PopStateEvent("popstate"));
})"""
expect.set_options(timeout=TIMEOUT)


def launch(playwright, *flags):
    path = start.find_browser()
    assert path, "No Chrome or Chromium was found. `python start.py test` gets one."
    return playwright.chromium.launch(
        executable_path=path, args=[*QUIET, *CONFINED, "--no-first-run", *flags]
    )


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Server:
    def __init__(self, process, port, log):
        self.process, self.port, self._log = process, port, log
        self.url = f"http://127.0.0.1:{port}/"

    @property
    def log(self):
        return Path(self._log).read_text("utf-8", "replace")

    def stop(self):
        if self.process.poll() is None:
            for process in psutil.Process(self.process.pid).children(recursive=True):
                process.kill()
            self.process.kill()
        self.process.wait()


@contextmanager
def running(*command, cwd=ROOT, **environment):
    """Start `command`, in which {port} stands for a free port, and wait until it listens."""
    port = free_port()
    with tempfile.TemporaryDirectory() as folder, open(f"{folder}/log", "wb") as log:
        words = [str(word).replace("{port}", str(port)) for word in command]
        process = subprocess.Popen(words, cwd=cwd, stdout=log, stderr=log, env=os.environ | environment)
        server = Server(process, port, log.name)
        try:
            deadline = time.monotonic() + 120
            while not listens(port):
                assert process.poll() is None and time.monotonic() < deadline, server.log
                time.sleep(0.1)
            yield server
        finally:
            server.stop()


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def panel_serve(script="explorer/app.py", *more):
    where = ["--address", "127.0.0.1", "--port", "{port}", "--allow-websocket-origin", "127.0.0.1:{port}"]
    return running(sys.executable, "-m", "panel", "serve", script, *where, *more)


def explorer_serve(*more):
    return running(sys.executable, "-m", "explorer", *more, "--port", "{port}", "--no-browser")


class Visitor:
    """A browser window that notes every console error and every request that would leave the machine."""

    def __init__(self, browser, width=1280, height=720, **options):
        self.context = browser.new_context(viewport={"width": width, "height": height}, **options)
        self.context.set_default_timeout(TIMEOUT)
        self.page = self.scope = self.context.new_page()
        self.faults, self.sent, self.received = [], [], []
        self.context.on("request", self._check)
        self.page.on("console", lambda note: note.type == "error" and self.faults.append(note.text))
        self.page.on("pageerror", lambda error: self.faults.append(f"{error.message}\n{error.stack}"))
        self.page.on("websocket", self._listen)

    def _check(self, request):
        if re.match(r"https?://(?!127\.0\.0\.1:)", request.url):
            self.faults.append(f"outside request: {request.url}")

    def _listen(self, socket):
        if urlsplit(socket.url).hostname != "127.0.0.1":
            self.faults.append(f"outside request: {socket.url}")
        socket.on("framesent", lambda frame: self.sent.append(frame))
        socket.on("framereceived", lambda frame: self.received.append(len(frame)))

    def open(self, url):
        self.page.goto(url)
        expect(self.find(".readout b:not(:empty), .racing")).to_have_count(1)
        return self

    def go(self, query):
        """Follow a link without loading the page again, and wait until the page has its run."""
        self.page.evaluate(FOLLOW_LINK, query)

    def resize(self, width, height):
        self.page.set_viewport_size({"width": width, "height": height})

    def reset(self):
        """Leave the page and keep nothing of it, apart from the browser's caches."""
        self.page.mouse.move(0, 0)
        self.page.mouse.up()
        if self.page.url.startswith("http"):  # the page stores its draft on leaving, just before this
            self.page.evaluate(
                "addEventListener('pagehide', () => { sessionStorage.clear(); localStorage.clear(); })"
            )
        self.page.goto("about:blank")
        self.scope = self.page
        for notes in (self.faults, self.sent, self.received):
            notes.clear()

    def find(self, selector):
        return self.scope.locator(selector)

    def button(self, name):
        return self.scope.get_by_role("button", name=name, exact=True)

    def field(self, name):
        return self.scope.get_by_label(name, exact=True)

    def click(self, name, times=1):
        for _ in range(times):
            self.button(name).click()
        self.settle()

    @contextmanager
    def more(self):
        """While the panel under More is open."""
        self.click("More")
        yield self
        self.click("More")

    def set_speed(self, speed):
        with self.more():
            self.field("Speed").select_option(speed)

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def settle(self):
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    @property
    def k(self):
        return int(self.find(".readout b").text_content().split("k = ")[1].replace(",", ""))

    @property
    def query(self):
        address = urlsplit(self.page.url)
        return {key: values[-1] for key, values in parse_qs(address.query or address.fragment).items()}

    def rows(self):
        """The table's rows as (j, exact k, the text of x, f)."""
        script = "rows => rows.map(row => [...row.cells].map(cell => cell.title || cell.textContent))"
        cells = self.find(".records tbody tr").evaluate_all(script)
        return [(int(j), int(k), x.replace("−", "-"), number(f)) for j, k, x, f in cells]

    def expect_run(self, run, k=None):
        """Wait until the table shows the engine's accepted points, up to `k` if given."""
        records = [r for r in run.records if k is None or r.k <= k]
        expected = table_of(records)
        deadline = time.monotonic() + TIMEOUT / 1000
        rows = self.rows()  # read once for each try, since the table is empty for a frame when a scene comes
        while [row[:3] for row in rows] != expected and time.monotonic() < deadline:
            self.settle()
            rows = self.rows()
        assert [row[:3] for row in rows] == expected
        assert np.allclose([row[3] for row in rows], [r.f for r in records][-200:], rtol=1e-5, atol=0)

    def pixels(self, selector=".picture .stage"):
        return np.asarray(Image.open(io.BytesIO(self.find(selector).screenshot())).convert("RGB"), int)


def table_of(records):
    """The j, k and text of x that the page lists for them."""
    return [(r.j, r.k, numerals.point(r.x, r.block)) for r in records][-200:]


def typed(text, **more):
    """The query for "max f; constraint; …"."""
    objective, *constraints = map(str.strip, text.split(";"))
    pairs = [(f"{objective[:3]}imize", objective[4:]), *(("subject_to", each) for each in constraints)]
    return urlencode([*pairs, *more.items()])


def number(text):
    plain = text.translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--"))
    return float(plain.replace(" × 10", "e").replace(",", ""))


def near(pixels, colour, within=30):
    """Which pixels are about this "#rrggbb"."""
    return np.abs(pixels - list(bytes.fromhex(colour[1:]))).max(axis=-1) <= within
