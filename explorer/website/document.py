"""The page as one HTML text, for the site and for a lecture's file."""

import hashlib
from collections.abc import Mapping
from pathlib import Path

from explorer.export.page import html_page
from explorer.page import STYLESHEETS
from explorer.page.messages import Visit
from explorer.player import bundle

FOLDER = Path(__file__).parent


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def document(script: str, visit: Visit, contents: Mapping[str, object]) -> bytes:
    """`script` names the module in js/ that starts the page. It is given `contents` and the page's setup."""
    data = {"setup": visit.setup() | {"served": True, "fixedRace": True}, **contents}
    stylesheet = bundle.stylesheet(*STYLESHEETS, FOLDER / "site.css")
    return html_page(bundle.script(FOLDER / "js" / script), stylesheet, data)
