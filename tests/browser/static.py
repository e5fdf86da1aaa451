"""A site, built once, behind the plainest of servers."""

import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from unittest.mock import patch

from explorer.website import build, catalogue

SUB_PATH = "courses/week%203/"
#: Those whose runs the site stores. Python computes the others in the browser.
PRESETS = ("islands", "waves", "torus", "rounding")
LESSON = """
title = "Bowls </script>"

[[step]]
problem = { minimize = "(x - 3/4)^2", subject_to = "-2 <= x <= 2" }
blocks = 8
at = "end"
ask = "Does it land on the minimum?"
answer = "Yes, in block 4."
then = { integer = true }
"""


def build_test_site(root):
    """In the root of a host, at `SUB_PATH`, with a lesson of the user's."""
    (lesson := root / "3-bowls.toml").write_text(LESSON, "utf-8")
    with (
        patch.object(catalogue, "preset_titles", lambda: PRESETS),
        patch.object(build, "MOST_RACES", 3),  # the first page's and the lessons'
    ):
        build.build_site(root / "courses" / "week 3", None, [lesson])


class Handler(SimpleHTTPRequestHandler):
    """It knows the types of pages, scripts and text only, and drops requests that end in `withheld`."""

    def do_GET(self):
        if self.path.endswith(self.server.delayed):
            self.server.released.wait()
        if self.path.endswith(self.server.withheld):
            self.close_connection = True
        else:
            super().do_GET()

    def guess_type(self, path):
        return {".html": "text/html", ".js": "text/javascript", ".txt": "text/plain"}.get(
            Path(path).suffix, "application/octet-stream"
        )

    def log_message(self, *arguments):
        pass


class StaticServer(ThreadingHTTPServer):
    withheld = ()
    #: Requests with these endings wait until `released` is set.
    delayed = ()
    request_queue_size = 64

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.released = threading.Event()

    @property
    def url(self):
        return f"http://127.0.0.1:{self.server_port}/{SUB_PATH}"

    def stop(self):
        self.released.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, request, address):
        """A browser that leaves in the middle of a file is no news."""


@contextmanager
def static_server(root):
    server = StaticServer(("127.0.0.1", 0), partial(Handler, directory=root))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield server
    finally:
        server.stop()
