"""A run or a race as a page, an animation, a picture or a table. matplotlib loads only for a picture."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tqdm import tqdm

from explorer.compare.result import Standings
from explorer.engine.search import Search
from explorer.export.page import as_page
from explorer.export.race import race_csv, race_page
from explorer.export.table import as_csv
from explorer.export.writing import check_place, write_file
from explorer.player.race_payload import race_json
from explorer.problem.errors import ProblemError, excerpt
from explorer.problem.model import Problem
from explorer.problem.options import GivenOptions, checked_options
from explorer.problem.progress import BAR_DELAY, Report, part, unwatched
from explorer.scene.palette import THEMES
from explorer.scene.race import RaceScene
from explorer.scene.scene import PAGE_LIMITS, Scene, make_scene

KINDS = ("html", "gif", "png", "csv")
RACE_KINDS = ("html", "png", "csv")
SUFFIXES = {f".{kind}": kind for kind in KINDS} | {".htm": "html"}
SEARCH_SHARE = 0.3  # of the progress bar


def render(
    scene: Scene, kind: str, theme: str = "light", stop: int | None = None, report: Report = unwatched
) -> bytes:
    """The file's contents. A PNG shows the run at `stop`, by default its end.

    `report` gets the share of the work done every so often, and may raise to stop it.
    """
    _check_choice("format", kind, KINDS)
    _check_choice("theme", theme, tuple(THEMES))
    report(0.0)
    if kind == "csv":
        data = as_csv(scene.run, report).encode()
    elif kind == "html":
        data = as_page(scene, theme, report)
    else:
        from explorer.export.images import as_gif, as_png

        scene.conclude(part(report, 0, 0))
        data = as_gif(scene, theme, report) if kind == "gif" else as_png(scene, theme, stop, report)
    report(1.0)
    return data


def render_race(scene: RaceScene, kind: str, theme: str = "light", stop: int | None = None) -> bytes:
    """The file's contents. A PNG shows the race after `stop` evaluations, by default at its end."""
    _check_choice("format", kind, RACE_KINDS)
    _check_choice("theme", theme, tuple(THEMES))
    if kind == "png":
        from explorer.export.slide.race import race_png

        return race_png(scene, theme, stop)
    if kind == "html":
        return race_page(scene.race.problem.title, race_json(scene), theme)
    return race_csv(scene.race).encode()


def save_race(run_race: Callable[[], Standings], path: str | os.PathLike[str], theme: str = "light") -> None:
    """Write the kind of file that the suffix of `path` names. A bad path is refused before the race."""
    kind = _kind_of(path, RACE_KINDS, theme)
    write_file(path, render_race(RaceScene(run_race()), kind, theme))


def save(problem: Problem, path: str | os.PathLike[str], theme: str = "light", **options: Any) -> None:
    """Search with `options`, and write the kind of file that the suffix of `path` names."""
    kind = _kind_of(path, KINDS, theme)
    options = checked_options(options)
    layout = "{percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(total=1, bar_format=layout, delay=BAR_DELAY, leave=False, disable=None) as bar:
        data = _contents(problem, kind, theme, options, lambda share: bar.update(share - bar.n))
    write_file(path, data)


def _kind_of(path: str | os.PathLike[str], kinds: tuple[str, ...], theme: str) -> str:
    """It refuses what would fail only after the work."""
    given = os.fspath(path)
    if (kind := SUFFIXES.get(Path(given).suffix.lower(), "")) not in kinds:
        endings = f".{', .'.join(kinds[:-1])} or .{kinds[-1]}"
        message = f"Cannot tell what to write to {excerpt(given, 200)}. End its name in {endings}."
        raise ProblemError(message, "path")
    _check_choice("theme", theme, tuple(THEMES))
    check_place(given)
    return kind


def _contents(problem: Problem, kind: str, theme: str, options: dict[str, Any], report: Report) -> bytes:
    searching, rendering = part(report, 0, SEARCH_SHARE), part(report, SEARCH_SHARE, 1)
    if kind == "csv":  # it needs no scene, and so is free of the page's limits
        return as_csv(Search(problem, **options).finish(searching), rendering).encode()
    limits = PAGE_LIMITS.replaced(options)
    scene = make_scene(problem, searching, limits=limits, **GivenOptions.of(options).given())
    if kind == "html":
        return as_page(scene, theme, rendering, limits)
    return render(scene, kind, theme, report=rendering)


def _check_choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise ProblemError(f"The {name} must be one of {', '.join(choices)}, not {excerpt(value)}.", name)
