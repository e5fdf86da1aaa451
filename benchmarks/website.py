"""The static site against the Panel page, and the size of the example notebook once it has run."""

import json
import re
import tempfile
import zipfile
from pathlib import Path
from statistics import median

import nbformat
from nbclient import NotebookClient
from playwright.sync_api import Browser, sync_playwright

from benchmarks.page import FOLDER, PRESETS, first_picture
from benchmarks.tables import table
from explorer.website.build import build_site
from explorer.website.runtime import fetch_runtime
from tests.browser.harness import ROOT, launch, panel_serve, typed
from tests.browser.static import static_server

#: It is in no catalogue, so the site must start Python for it.
TYPED = typed("max 300x + 500y; x + 2y <= 170; x + y <= 150; 3y <= 180; x, y >= 0")


def measure(quick: bool) -> None:
    with tempfile.TemporaryDirectory() as root:
        build_site(folder := Path(root, "courses", "week 3"))
        size = sum(path.stat().st_size for path in Path(root).rglob("*") if path.is_file())
        print(f"The site is {size / 1e6:.1f} MB.\n")
        with static_server(root) as site, panel_serve() as served, sync_playwright() as playwright:
            browser, repeats = launch(playwright), 1 if quick else 5
            _loading(browser, site.url, f"{served.url}app", repeats)
            _starting(browser, site.url, folder, repeats)
    _notebook()


def _loading(browser: Browser, site: str, served: str, repeats: int) -> None:
    """Medians over new visitors with empty caches, who take turns. The server has had one visitor already."""
    rows = []
    for name, query in {**{name: f"preset={name}" for name in PRESETS.values()}, "a typed LP": TYPED}.items():
        first_picture(browser, f"{served}?{query}")
        pairs = [[first_picture(browser, f"{url}?{query}") for url in (site, served)] for _ in range(repeats)]
        ours, theirs = map(median, zip(*pairs, strict=True))
        rows.append([name, f"{ours:,.0f} ms", f"{theirs:,.0f} ms", f"{ours / theirs:.2f}"])
    table(["First picture", "Site", "Panel page", "Ratio"], rows)


def _starting(browser: Browser, site: str, folder: Path, repeats: int) -> None:
    """The site's worker with each set of files. Medians over new visitors, who take turns."""
    [contents] = re.findall(r'id="scenes">(.*?)</script>', (folder / "index.html").read_text("utf-8"))
    ours, runtime = json.loads(contents)["python"], fetch_runtime(print)
    (folder / "blank.html").write_text("<!doctype html>")
    (folder / "library.zip").write_bytes(runtime.parts["library"])
    (folder / "numpy.zip").write_bytes(runtime.wheels[0])
    with zipfile.ZipFile(folder / "bare.zip", "w") as bare:
        bare.writestr("explorer/website/worker.py", "import numpy\nWorker = str")
    compiled = ours | {"archives": [ours["archives"][0], "bare.zip"]}
    published = ours | {
        "parts": ours["parts"] | {"library": "library.zip"},
        "archives": ["numpy.zip", "bare.zip"],
    }

    def start(files: dict[str, object], query: str = "") -> list[float]:
        with browser.new_page() as page:
            page.goto(f"{site}blank.html")
            return page.evaluate(
                (FOLDER / "start_python.js").read_text("utf-8"), {"files": files, "query": query}
            )

    turns = [[*start(published), *start(compiled), *start(ours, TYPED)] for _ in range(repeats)]
    times = list(map(median, zip(*turns, strict=True)))
    names = [
        "Pyodide and NumPy alone, as published",
        "The same, as the site's bytecode",
        "The site's Python, ready",
        "The site's Python, with a typed LP answered",
    ]
    rows = [
        [name, f"{each:,.0f} ms", f"{each / times[0]:.2f}"] for name, each in zip(names, times, strict=True)
    ]
    table(["Starting Python", "Time", "Ratio"], rows)


def _notebook() -> None:
    rows = []
    for first in ("", "import panel; panel.extension(inline=True)"):
        notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
        if first:
            notebook.cells.insert(0, nbformat.v4.new_code_cell(first))
        NotebookClient(notebook, timeout=300).execute()
        sizes = [len(str(cell.get("outputs")).encode()) for cell in notebook.cells]
        total = len(nbformat.writes(notebook).encode())
        rows.append(
            [
                f"after `{first}`" if first else "as it is",
                f"{total / 1e6:.1f} MB",
                f"{max(sizes) / 1e6:.1f} MB",
            ]
        )
    table(["example.ipynb, run", "Size", "Largest cell"], rows)
