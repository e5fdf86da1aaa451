"""A class on one server, over loopback. The browsers share the machine with it, so times are pessimistic."""

import sys
import time
from collections.abc import Callable
from statistics import median
from urllib.parse import urlencode

import psutil
from playwright.sync_api import Browser, sync_playwright

from benchmarks.page import TOGGLES, probed
from explorer import load, search
from tests.browser.harness import HEAVY, Server, launch, running


def measure(quick: bool) -> None:
    size = 6 if quick else 60
    command = sys.executable, "-m", "benchmarks.counted_server", "{port}"
    with sync_playwright() as playwright, running(*command) as server:
        browser = launch(playwright)
        _class(browser, server, 1)  # so that what is loaded once is not put down to the class
        print(
            "| Class | All working after | Median wait | Slowest | Memory each | Once gone | Runs computed |"
        )
        print("| --- | --- | --- | --- | --- | --- | --- |")
        for label in ("first", "second"):
            print(f"| {label} {size} | {_class(browser, server, size)} |")
        print()
        _neighbour(browser, server)


def _counts(server: Server) -> list[int]:
    """Visitors held in memory, scenes computed, and jobs running."""
    time.sleep(0.6)
    lines = [line.split() for line in server.log.splitlines() if line.startswith("counts")]
    return list(map(int, lines[-1][1:]))


def _seconds_until(test: Callable[[], bool]) -> float:
    began = time.monotonic()
    while not test():
        assert time.monotonic() - began < 120, "the server holds on to a visitor who has left"
    return time.monotonic() - began


def _class(browser: Browser, server: Server, size: int) -> str:
    """Each arrives as soon as the one before has the page's files. They are paused on the last frame."""
    process = psutil.Process(server.process.pid)
    before, began = process.memory_info().rss, time.monotonic()
    visitors = [probed(browser, server.url, reduced_motion="reduce") for _ in range(size)]
    waits = [visitor.page.evaluate("probes.firstPicture()") / 1000 for visitor in visitors]
    total, each = time.monotonic() - began, (process.memory_info().rss - before) / size
    run = search(load("islands"))
    for visitor in visitors:
        visitor.expect_run(run)
        assert not visitor.faults, visitor.faults
        visitor.context.close()
    freed = _seconds_until(lambda: not _counts(server)[0])
    return (
        f"{total:.0f} s | {median(waits):.1f} s | {max(waits):.1f} s | {each / 1e6:.2f} MB "
        f"| all freed in {freed:.0f} s | {_counts(server)[1]}"
    )


def _neighbour(browser: Browser, server: Server) -> None:
    visitor = probed(browser, server.url, reduced_motion="reduce")
    visitor.page.evaluate("probes.firstPicture()")

    def toggling() -> float:
        return median(visitor.page.evaluate("name => probes.toggle(name)", TOGGLES[0]) for _ in range(9))

    alone = toggling()
    heavy = probed(browser, f"{server.url}?{urlencode(HEAVY)}")
    heavy.find(".busy progress[value]").wait_for()
    beside = toggling()
    heavy.page.close(run_before_unload=True)
    dropped = _seconds_until(lambda: not _counts(server)[2])
    print(
        f"Beside another visitor's heavy problem, a toggle takes {beside / alone:.1f} times as long "
        f"({beside:.0f} ms). That work stops within {dropped:.0f} s of its owner leaving.\n"
    )
