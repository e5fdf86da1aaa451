"""A class on one server, over loopback. Its clients share the machine with it, so times are pessimistic."""

import asyncio
import re
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from urllib.parse import urlencode

import psutil
from playwright.sync_api import Browser, sync_playwright
from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import WebSocketClientConnection, websocket_connect

from benchmarks.page import TOGGLES, probed
from explorer import load, search
from tests.browser.harness import HEAVY, Server, launch, running


def measure(quick: bool) -> None:
    size = 6 if quick else 60
    command = sys.executable, "-m", "benchmarks.counted_server", "{port}"
    with sync_playwright() as playwright, running(*command) as server:
        browser = launch(playwright)
        _class(browser, server, 1)  # so that what is loaded once is not put down to the class
        print("| Class | Median wait | Slowest | The browser | Memory each | All freed | Runs computed |")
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


async def _student(url: str, http: AsyncHTTPClient) -> tuple[float, WebSocketClientConnection]:
    """Do what a browser with an empty cache asks of the server: the page, its files, and then its scene."""
    began = time.monotonic()
    page = (await http.fetch(url, request_timeout=120)).body.decode()
    files = re.findall(r'(?:src|href)="(static/[^"]+)"', page)
    await asyncio.gather(*(http.fetch(url + file, request_timeout=120) for file in files))
    [token] = re.findall(r'"token": ?"([^"]+)"', page)
    socket = await websocket_connect(f"ws{url.removeprefix('http')}ws", subprotocols=["bokeh", token])
    await socket.read_message()  # the server speaks first
    for part in ('{"msgid": "1", "msgtype": "PULL-DOC-REQ"}', "{}", "{}"):
        await socket.write_message(part)
    while "staircase" not in str(message := await socket.read_message()):
        assert message is not None, "the server hung up"
    return time.monotonic() - began, socket


async def _students(url: str, size: int, process: psutil.Process) -> tuple[list[float], int]:
    """Each one's wait, and the server's memory while all are there."""
    http = AsyncHTTPClient(max_clients=6 * size, force_instance=True)
    waits, sockets = zip(*await asyncio.gather(*(_student(url, http) for _ in range(size))), strict=True)
    memory = process.memory_info().rss
    for socket in sockets:
        socket.close()
    await asyncio.sleep(0.5)
    return list(waits), memory


def _class(browser: Browser, server: Server, size: int) -> str:
    """All arrive in the same instant, and a real browser with them. One machine cannot run 60 of those."""
    process = psutil.Process(server.process.pid)
    before = process.memory_info().rss
    with ThreadPoolExecutor(1) as pool:
        students = pool.submit(asyncio.run, _students(server.url, size, process))
        visitor = probed(browser, server.url, reduced_motion="reduce")
        drawn = visitor.page.evaluate("probes.firstPicture()") / 1000
        visitor.expect_run(search(load("islands")))
        assert not visitor.faults, visitor.faults
        waits, memory = students.result()
    visitor.context.close()
    each = (memory - before) / size / 1e6
    freed = _seconds_until(lambda: not _counts(server)[0])
    return (
        f"{median(waits):.1f} s | {max(waits):.1f} s | {drawn:.1f} s | {each:.2f} MB "
        f"| within {freed:.0f} s | {_counts(server)[1]}"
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
