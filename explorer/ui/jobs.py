"""Slow work kept off the event loop, which every visitor of a server shares."""

import asyncio
import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import panel as pn
from panel.io.state import set_curdoc

from explorer.page.messages import Answer, Refusal
from explorer.problem.progress import Cancelled, Report

REPORT_EVERY = 0.25  # seconds


class Job:
    """A slot for one piece of work at a time. Starting another drops the first, result and all."""

    _current: object | None = None

    def start(
        self, work: Callable[[Report], Answer], done: Callable[[Answer], None], progress: Report
    ) -> None:
        """Run `work` on a thread. The callbacks run where this was called, unless it is dropped first."""
        ticket = self._current = object()
        schedule = _scheduler()
        reported = time.monotonic()

        def send(callback: Callable[[Any], None], value: Any) -> None:
            def deliver() -> None:
                if self._current is ticket:
                    callback(value)

            if schedule and self._current is ticket:
                schedule(deliver)
            else:
                deliver()

        def report(share: float) -> None:
            nonlocal reported
            if self._current is not ticket:
                raise Cancelled
            if time.monotonic() - reported > REPORT_EVERY:
                reported = time.monotonic()
                send(progress, share)

        def run() -> None:
            with suppress(Cancelled):
                send(done, _answer(work, report))

        if schedule:
            threading.Thread(target=run, name="explorer job", daemon=True).start()
        else:
            run()

    def cancel(self) -> None:
        self._current = None


def _answer(work: Callable[[Report], Answer], report: Report) -> Answer:
    try:
        return work(report)
    except Exception as error:
        logging.getLogger("explorer").warning("A computation failed", exc_info=error)
        return Refusal(" ".join([f"{type(error).__name__}: {error}", *getattr(error, "__notes__", [])]))


def is_served() -> bool:
    return pn.state.curdoc is not None and pn.state.curdoc.session_context is not None


def _scheduler() -> Callable[[Callable[[], None]], Any] | None:
    """How another thread gets back to this one: a session's document, a notebook's loop, or no way."""
    if is_served():
        document: Any = pn.state.curdoc
        return lambda call: document.add_next_tick_callback(partial(_within, document, call))
    try:
        return asyncio.get_running_loop().call_soon_threadsafe
    except RuntimeError:
        return None


def _within(document: Any, call: Callable[[], None]) -> None:
    with set_curdoc(document):
        call()
