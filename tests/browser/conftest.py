import pytest
from playwright.sync_api import sync_playwright

from tests.browser.harness import Visitor, launch, panel_serve


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="package")
def server():
    with panel_serve() as running:
        yield running
        assert "Traceback" not in running.log, running.log


@pytest.fixture
def window(browser):
    """Opens windows, and fails the test if one of them saw a console error or an outside request."""
    opened = []

    def open_window(**options):
        opened.append(Visitor(browser, **options))
        return opened[-1]

    yield open_window
    faults = [fault for visitor in opened for fault in visitor.faults]
    for visitor in opened:
        visitor.context.close()
    assert not faults, "\n".join(faults)


@pytest.fixture
def visit(window, server):
    """Opens the served page. With reduced motion, the default here, it starts paused on its last frame."""

    def open_page(query="", reduced_motion="reduce", **options):
        return window(reduced_motion=reduced_motion, **options).open(f"{server.url}app?{query}")

    return open_page
