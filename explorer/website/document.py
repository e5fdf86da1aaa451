"""The page as one HTML text, for the site and for a lecture's file."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from explorer import page
from explorer.export.page import html_page
from explorer.page.lessons import course, load_lesson
from explorer.page.messages import Visit
from explorer.player import bundle
from explorer.problem import presets
from explorer.problem.model import Problem

FOLDER = Path(__file__).parent


def first_visit(problem: Problem | None, lessons: Sequence[Path]) -> Visit:
    """As on a server: the user's lessons come before the built-in ones."""
    home = presets.preset(presets.DEFAULT) if problem is None else problem
    return Visit(home, [*(load_lesson(Path(path)) for path in lessons), *course()])


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def document(script: str, visit: Visit, contents: Mapping[str, object]) -> bytes:
    """`script` names the module in js/ that starts the page. It is given `contents` and the page's setup."""
    data = {"setup": json.loads(visit.setup_json(served=True)) | {"fixedRace": True}, **contents}
    stylesheet = bundle.stylesheet(
        *sorted(Path(page.__file__).with_name("css").glob("*.css")), FOLDER / "site.css"
    )
    return html_page(bundle.script(FOLDER / "js" / script), stylesheet, data)
