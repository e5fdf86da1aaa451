"""The page for one visitor of a server."""

import logging
import time
from collections.abc import Container
from contextlib import suppress
from urllib.parse import urlencode

import panel as pn
from tornado.websocket import WebSocketClosedError

from explorer.page.link import spelled
from explorer.page.messages import Visit
from explorer.page.respond import OpenLink
from explorer.problem.progress import Cancelled, until
from explorer.ui.host import Host, PageComponent

TITLE = "Wolfe's Universal Algorithm"
#: A new visitor's scene may hold up the server for this long. A slower one follows the page, from a thread.
FIRST_SCENE_SECONDS = 0.3
LONGEST_QUICK_LINK = 2_000  # characters; a longer one is read on a thread too


def visit(start: Visit) -> PageComponent:
    """The page for the session being made, set by its address."""
    for name in ("asyncio", "bokeh.server.views.ws"):
        logging.getLogger(name).addFilter(_unless_a_visitor_left)
    host = Host(start, served=True)
    pn.state.on_session_destroyed(lambda context: host.close())
    open_quickly(host, session_query())
    return host.component


def session_query(keys: Container[str] | None = None) -> str:
    """That of the visitor's address, or its part with these `keys`."""
    pairs = [(key, value) for key, values in pn.state.session_args.items() for value in values]
    return urlencode([(key, value) for key, value in pairs if keys is None or spelled(key) in keys])


def open_quickly(host: Host, query: str) -> bool:
    """Show what a link asks for, unless that would hold up the server."""
    if len(query) <= LONGEST_QUICK_LINK:
        with suppress(Cancelled):
            host.show(OpenLink(query).answer(host.visit, until(time.monotonic() + FIRST_SCENE_SECONDS)))
            return True
    return False


def _unless_a_visitor_left(record: logging.LogRecord) -> bool:
    """A message on its way to a page that has just closed is no news."""
    closed = record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError)
    return not closed and "connection was closed" not in record.getMessage()
