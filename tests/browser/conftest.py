from contextlib import suppress

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.harness import Visitor, launch, panel_serve
from tests.browser.static import build_test_site

#: Chromium builds parts of its own toolbar as web pages, at over a second a window, even when headless.
TOOLBAR = "PreloadTopChromeWebUI WebUIOmniboxPopup WebUIOmniboxAimPopup InitialWebUI WebUIReloadButton"
#: Playwright turns these off too, by a flag that ours replaces.
UNSTEADY = """AimEnabled AvoidUnnecessaryBeforeUnloadCheckSync DestroyProfileOnBrowserClose HttpsUpgrades
    LensOverlay MediaRouter NetworkTimeServiceQuerying OptimizationHints PaintHolding PreconnectToSearch
    ThirdPartyStoragePartitioning AvoidCorsURLLoaderRestartOnRedirect HttpsFirstBalancedModeAutoEnable"""


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright, "--disable-features=" + ",".join([*TOOLBAR.split(), *UNSTEADY.split()]))


@pytest.fixture(scope="package")
def server():
    with panel_serve() as running:
        yield running
        assert "Traceback" not in running.log, running.log


@pytest.fixture(scope="package")
def site_root(tmp_path_factory, worker_id):
    """The processes of one run share the site that is finished first."""
    own = tmp_path_factory.getbasetemp()
    shared = (own if worker_id == "master" else own.parent) / "site-root"
    if not shared.exists():
        build_test_site(draft := tmp_path_factory.mktemp("draft"))
        with suppress(OSError):  # another has finished meanwhile
            draft.rename(shared)
    return shared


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


@pytest.fixture(scope="module")
def kept_windows():
    """By their options. A page loads in under half the time in a window that has loaded it before."""
    windows = {}
    yield windows
    for visitor in windows.values():
        visitor.context.close()


@pytest.fixture
def visit(browser, server, window, kept_windows):
    """Loads the served page. With reduced motion, the default here, it starts paused on its last frame.

    A test's first visit is made in a window that its module shares, and any other in a new one.
    """
    borrowed = []

    def open_page(query="", width=1280, height=720, **options):
        options = {"reduced_motion": "reduce"} | options
        if borrowed:
            visitor = window(width=width, height=height, **options)
        else:
            key = repr(sorted(options.items()))
            visitor = kept_windows.pop(key, None) or Visitor(browser, width, height, **options)
            borrowed.append((key, visitor))
            visitor.resize(width, height)
        return visitor.open(f"{server.url}app?{query}")

    yield open_page
    for key, visitor in borrowed:
        faults = list(visitor.faults)
        visitor.reset()
        kept_windows[key] = visitor
        assert not faults, "\n".join(faults)
