"""One HTML file that plays from disk. It holds a scene for each setting of the two toggles."""

import base64
import hashlib
import json
from dataclasses import asdict, replace
from html import escape
from pathlib import Path
from string import Template
from urllib.parse import quote

from explorer.export.table import printable
from explorer.player import bundle
from explorer.player.payload import as_json, backdrop_json, ending_fields, scene_json
from explorer.player.why_payload import why_json
from explorer.problem.errors import ProblemError
from explorer.problem.options import GivenOptions, Limits
from explorer.problem.progress import Report, part
from explorer.scene.cover import find_cover
from explorer.scene.palette import THEMES
from explorer.scene.scene import PAGE_LIMITS, Scene, make_scene
from explorer.scene.stops import MOST_STOPS

MOST_BYTES = 10_000_000
FEWEST_STOPS = 1_000
#: The first digit is acceleration, and the second integer mode.
KEYS = ("00", "10", "01", "11")
ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><path d="M1 0 2 1 1 2 0 1" fill="{}"/></svg>'
)
NO_ROOM = "This setting accepts too many points to fit in the file beside the others. Export it separately."

#: A scene, or the reason why there is none.
Variants = dict[str, Scene | str]


def as_page(scene: Scene, theme: str, report: Report, limits: Limits = PAGE_LIMITS) -> bytes:
    """A file that would be too large gives up tried points first, and then the other settings."""
    first = f"{scene.run.options.stride > 1:d}{any(scene.run.model.integers):d}"
    whole: Variants = {
        key: scene if key == first else _variant(scene, key, part(report, n / 5, (n + 1) / 5), limits)
        for n, key in enumerate(KEYS)
    }
    variants, most, title = whole, MOST_STOPS, scene.run.problem.title
    while True:
        page = standalone(title, "offline.js", _document(variants, first, theme, report), theme)
        if len(page) < MOST_BYTES:
            return page
        report(0.9)
        others = {key: each for key, each in variants.items() if key != first and isinstance(each, Scene)}
        if most > FEWEST_STOPS:
            most //= 3
            variants = {
                key: each if isinstance(each, str) else each.thinned(most, lambda: report(0.9))
                for key, each in whole.items()
            }
        elif others:
            variants[max(others, key=lambda key: len(others[key].run.records))] = NO_ROOM
        else:
            count, size = f"{len(scene.run.records):,}", f"{MOST_BYTES / 1e6:g} MB"
            message = f"The {count} accepted points do not fit in a page of {size}."
            raise ProblemError(f"{message} Use fewer blocks, or export them as CSV.", "blocks")


def _variant(scene: Scene, key: str, report: Report, limits: Limits) -> Scene | str:
    problem, options = scene.run.problem, scene.run.options
    accelerated, integer = (digit == "1" for digit in key)
    options = replace(options, stride=max(2, options.stride) if accelerated else 1)
    try:
        if integer != any(scene.run.model.integers):
            problem = problem.replace(integer=integer)
        given = GivenOptions.of(asdict(options))
        given = replace(given, blocks=None, fit=None) if scene.run.chosen else given
        return replace(make_scene(problem, report, limits=limits, **given.given()), solved=scene.solved)
    except ProblemError as error:
        return str(error)


def _document(variants: Variants, first: str, theme: str, report: Report) -> dict[str, object]:
    """What js/offline.js reads."""
    backdrops: dict[str, int] = {}
    entries: dict[str, object] = {}
    for key, each in variants.items():
        if isinstance(each, str):
            entries[key] = {"refusal": each}
        else:
            waiting = part(report, 0.9, 0.9)
            entries[key] = {
                "scene": json.loads(scene_json(each)),
                "ending": ending_fields(each.conclude(waiting)),
                "cover": find_cover(each.run, each.window, waiting),
                "why": json.loads(why_json(each.run.problem, each, waiting)),
                "backdrop": backdrops.setdefault(backdrop_json(each), len(backdrops)),
            }
    shared = list(map(json.loads, backdrops))
    return {"variants": entries, "backdrops": shared, "first": first, "theme": theme}


def standalone(title: str, entry: str, document: object, theme: str) -> bytes:
    """A page that runs `entry`, a module of the player, and is allowed nothing else."""
    script = bundle.script(bundle.FOLDER / "js" / entry)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = (
        f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; img-src data:; "
        "base-uri 'none'; form-action 'none'"
    )
    return html_page(script, bundle.stylesheet(), document, title, theme, policy)


def html_page(
    script: str,
    stylesheet: str,
    document: object,
    title: str = "",
    theme: str | None = None,
    policy: str = "base-uri 'none'",
) -> bytes:
    """`script` reads `document` from the element "scenes". Without a `theme`, the system's is taken."""
    light, dark = THEMES[theme or "light"], THEMES[theme or "dark"]
    template = Template(Path(__file__).with_name("page.html").read_text("utf-8"))
    # One pass, so that a placeholder inside a user's text is not filled in.
    return template.substitute(
        policy=policy,
        title=escape(printable(title) or "Wolfe's Universal Algorithm"),
        icon=quote(ICON.format(light["accepted"])),
        light=f"background: {light['paper']}; color: {light['ink']};",
        dark=f"background: {dark['paper']}; color: {dark['ink']};",
        stylesheet=stylesheet,
        # With no "<", nothing in the data can end its element or open a comment.
        scenes=as_json(document).replace("<", "\\u003c"),
        script=script,
    ).encode()
