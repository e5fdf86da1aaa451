"""How often the star follows a slider, against the frames that the page draws meanwhile."""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.page import probed
from benchmarks.tables import table
from explorer.website.build import build_site
from tests.browser.harness import launch, panel_serve, typed
from tests.browser.static import static_server

#: A query, and a parameter with the values between which it moves.
PROBLEMS = {
    "a linear programme": ("preset=workshop", "L", 8, 16),
    "Cobb–Douglas": (typed("max x^0.4 y^0.6; 5x + 2y <= m; x, y >= 0", parameters="m=100"), "m", 40, 120),
    "the can": (typed("min 2 pi r^2 + 2 pi r h; pi r^2 h = V; r, h > 0", parameters="V=355"), "V", 150, 600),
}


def measure(quick: bool) -> None:
    with tempfile.TemporaryDirectory() as root:
        build_site(Path(root, "courses", "week 3"))
        with static_server(root) as site, panel_serve() as served, sync_playwright() as playwright:
            browser, rows = launch(playwright), []
            for name, (query, *slider) in PROBLEMS.items():
                rows.append([name])
                for url in (f"{served.url}app", site.url):
                    visitor = probed(browser, f"{url}?{query}", reduced_motion="reduce")
                    visitor.find(".parameters input").first.wait_for()
                    # At first the browser is still storing the site, and compiling Python.
                    visitor.page.evaluate("all => probes.slide(...all)", [*slider, 1 if quick else 8])
                    frames, stars = visitor.page.evaluate(
                        "all => probes.slide(...all)", [*slider, 1 if quick else 4]
                    )
                    visitor.context.close()
                    rows[-1] += [f"{stars:.0f}", f"{stars / frames:.2f}"]
    table(["Problem", "Served: stars a second", "÷ frames", "On the site", "÷ frames"], rows)
