"""The page with its lessons and presets as one HTML file, which plays from disk without Python."""

import os
from collections.abc import Sequence
from pathlib import Path

from explorer.export.save import SUFFIXES
from explorer.export.writing import check_place, write_file
from explorer.page.lessons import with_course
from explorer.page.messages import Visit
from explorer.problem.errors import ProblemError, excerpt
from explorer.problem.model import Problem
from explorer.problem.options import GivenOptions
from explorer.website.build import fill_catalogue
from explorer.website.document import digest, document

MOST_BYTES = 50_000_000


def save_lecture(
    problem: Problem,
    path: str | os.PathLike[str],
    lessons: Sequence[Path] = (),
    theme: str = "light",
    options: GivenOptions = GivenOptions(),
) -> None:
    """The file opens on `problem` with `options`. It has `lessons` and the built-in ones."""
    given = os.fspath(path)
    if SUFFIXES.get(Path(given).suffix.lower()) != "html":
        raise ProblemError(
            f"Only a page can hold lessons. End the name {excerpt(given, 200)} in .html.", "path"
        )
    check_place(given)
    visit = Visit(problem.replace(search={**problem.search, **options.given()}), with_course(lessons))
    catalogue = fill_catalogue(visit, lambda text: digest(text.encode()), MOST_BYTES, all_races=False)
    if not catalogue.has_lessons:
        raise ProblemError(
            f"The lessons do not fit in a file of {MOST_BYTES / 1e6:g} MB. Give fewer at once."
        )
    contents = {"index": catalogue.index(), "texts": catalogue.texts, "theme": theme}
    write_file(given, document("lecture.js", visit, contents))
