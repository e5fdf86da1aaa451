"""The explorer without a server: as a folder for any static host, or as one file for a lecture."""

import hashlib
import json
import os
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from explorer.export.page import html_page
from explorer.export.save import SUFFIXES
from explorer.export.writing import check_place, write_file
from explorer.page import STYLESHEETS
from explorer.page.lessons import with_course
from explorer.page.messages import Visit, as_problem
from explorer.player import bundle
from explorer.problem.errors import ProblemError, excerpt
from explorer.problem.model import Problem
from explorer.problem.options import GivenOptions
from explorer.problem.progress import Report
from explorer.website.bytecode import as_bytecode, source_archive
from explorer.website.catalogue import Catalogue
from explorer.website.folder import ASSETS, check_folder, write_folder
from explorer.website.races import run_races
from explorer.website.runtime import PARTS, Runtime, fetch_runtime, notices_text
from explorer.website.worker import visit_json

FOLDER = Path(__file__).parent
#: Of the answers computed beforehand. With the runtime's 21 MB, a site stays under 40.
ANSWER_BYTES = 18_400_000
RACE_BYTES = 7_000_000  # of those; the races of the presets take 6.3 MB
LECTURE_BYTES = 50_000_000
MOST_RACES = 60
LOG_SECONDS = 15


def build_site(directory: Path, problem: Problem | None = None, lessons: Sequence[Path] = ()) -> None:
    """Write the site, which opens on `problem`. A failure leaves `directory` as it was."""
    directory, visit = Path(directory), Visit(as_problem(problem), with_course(lessons))
    check_folder(directory)
    site = _site_files(visit)
    write_folder(directory, site)
    _say(f"Wrote {sum(map(len, site.values())) / 1e6:.1f} MB to {directory}. Any static host can serve it.")


def save_lecture(
    problem: Problem,
    path: str | os.PathLike[str],
    lessons: Sequence[Path] = (),
    theme: str = "light",
    options: GivenOptions = GivenOptions(),
) -> None:
    """The file plays from disk without Python. It opens on `problem` with `options`."""
    given = os.fspath(path)
    if SUFFIXES.get(Path(given).suffix.lower()) != "html":
        raise ProblemError(
            f"Only a page can hold lessons. End the name {excerpt(given, 200)} in .html.", "path"
        )
    check_place(given)
    visit = Visit(problem.replace(search={**problem.search, **options.given()}), with_course(lessons))
    catalogue = _filled_catalogue(visit, LECTURE_BYTES, all_races=False)
    if not catalogue.has_lessons:
        raise ProblemError(
            f"The lessons do not fit in a file of {LECTURE_BYTES / 1e6:g} MB. Give fewer at once."
        )
    contents = {"index": catalogue.index(), "texts": catalogue.texts, "theme": theme}
    write_file(given, _document("lecture.js", visit, contents))


def _filled_catalogue(visit: Visit, most_bytes: int, all_races: bool) -> Catalogue:
    catalogue = Catalogue(visit, lambda text: _name(text.encode(), ".json"), most_bytes)
    with _progress("Computing the presets and the lessons") as report:
        catalogue.add_runs(report, RACE_BYTES if all_races else 0)
    queries = catalogue.wanted_races(all_races)[:MOST_RACES]
    with _progress(f"Running {len(queries)} races, which are kept for the next time") as report:
        catalogue.add_races(zip(queries, run_races(visit.home, queries, report), strict=True))
    return catalogue


def _site_files(visit: Visit) -> dict[str, bytes]:
    """An asset is named by its contents, so no cache can hold a stale one. The page comes after them."""
    start, runtime = visit_json(visit), fetch_runtime(_announce)
    catalogue = _filled_catalogue(visit, ANSWER_BYTES, all_races=True)
    if not catalogue.is_whole:
        _say("Some runs are too large to store, and will wait for Python in the visitor's browser.")
    assets = {name: text.encode() for name, text in catalogue.texts.items()}

    def asset(data: bytes, ending: str) -> str:
        assets[name := _name(data, ending)] = data
        return name

    python = python_files(runtime, asset) | {"visit": start}
    notices = asset(notices_text(runtime.wheels), ".txt")
    page = _document("site.js", visit, {"index": catalogue.index(), "python": python, "notices": notices})
    build = json.dumps({"version": digest(page), "assets": list(assets)})
    keeper = f"const BUILD = {build};\n\n{(FOLDER / 'js' / 'service-worker.js').read_text('utf-8')}"
    return assets | {"index.html": page, "service-worker.js": keeper.encode()}


def python_files(runtime: Runtime, asset: Callable[[bytes, str], str]) -> dict[str, object]:
    """What js/worker.js loads. `asset` takes a file's contents and ending, and gives its address."""
    packages = {f"{number}.zip": data for number, data in enumerate([*runtime.wheels, source_archive()])}
    compiled = as_bytecode({PARTS["library"]: runtime.parts["library"], **packages}, runtime.parts, _announce)
    parts = runtime.parts | {"library": compiled.pop(PARTS["library"])}
    return {
        "worker": asset((FOLDER / "js" / "worker.js").read_bytes(), ".js"),
        "parts": {part: asset(data, Path(PARTS[part]).suffix) for part, data in parts.items()},
        "archives": [asset(data, ".zip") for data in compiled.values()],
        "size": sum(map(len, [parts["wasm"], parts["library"], parts["lock"], *compiled.values()])),
    }


def _document(script: str, visit: Visit, contents: Mapping[str, object]) -> bytes:
    """`script` names the module in js/ that starts the page. It is given `contents` and the page's setup."""
    data = {"setup": visit.setup() | {"served": True, "fixedRace": True}, **contents}
    stylesheet = bundle.stylesheet(*STYLESHEETS, FOLDER / "site.css")
    return html_page(bundle.script(FOLDER / "js" / script), stylesheet, data)


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _name(data: bytes, ending: str) -> str:
    # Not every host knows that .mjs is JavaScript.
    return f"{ASSETS}/{digest(data)}{ending.replace('.mjs', '.js')}"


@contextmanager
def _progress(words: str) -> Iterator[Report]:
    """A bar on a terminal. A log gets a line now and then."""
    _announce(words)
    said = time.monotonic()

    def report(share: float) -> None:
        nonlocal said
        if not bar.disable:
            bar.update(share - bar.n)
        elif time.monotonic() - said > LOG_SECONDS:
            _say(f"{share:4.0%}")
            said = time.monotonic()

    with tqdm(total=1, bar_format="{percentage:3.0f}%|{bar}| {elapsed}", leave=False, disable=None) as bar:
        yield report


def _announce(words: str) -> None:
    _say(f"{words}…")


def _say(words: str) -> None:
    print(words, file=sys.stderr, flush=True)
