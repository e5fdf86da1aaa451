"""The page for one visitor of a server."""

import logging
import time
from collections.abc import Iterable
from contextlib import suppress
from urllib.parse import urlencode

import panel as pn
from tornado.websocket import WebSocketClosedError

from explorer.problem.model import Problem
from explorer.ui.desk import Desk
from explorer.ui.jobs import Cancelled
from explorer.ui.lessons import Lesson, course
from explorer.ui.opening import open_link
from explorer.ui.page import Page
from explorer.ui.store import Store

TITLE = "Wolfe's Universal Algorithm"
#: A new visitor's scene may hold up the server for this long. A slower one follows the page, from a thread.
FIRST_SCENE_SECONDS = 0.3
LONGEST_QUICK_LINK = 2_000  # characters; a longer one is read on a thread too


def visit(home: Problem, lessons: Iterable[Lesson] = ()) -> Page:
    """The page for the session being made, set by its address."""
    for name in ("asyncio", "bokeh.server.views.ws"):
        logging.getLogger(name).addFilter(_unless_a_visitor_left)
    query = urlencode([(key, value) for key, values in pn.state.session_args.items() for value in values])
    store, listed, news = Store(), [*lessons, *course()], None
    desk = Desk(store, home, listed, {})
    pn.state.on_session_destroyed(lambda context: desk.close())
    deadline = time.monotonic() + FIRST_SCENE_SECONDS

    def hurry(share: float) -> None:
        if time.monotonic() > deadline:
            raise Cancelled

    if len(query) <= LONGEST_QUICK_LINK:
        with suppress(Cancelled):
            setup, staged, news = open_link(query, home, listed, hurry)
            store._adopt(setup, staged)
    desk.greet(served=True, news=news)
    return desk.page


def _unless_a_visitor_left(record: logging.LogRecord) -> bool:
    """A message on its way to a page that has just closed is no news."""
    closed = record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError)
    return not closed and "connection was closed" not in record.getMessage()
