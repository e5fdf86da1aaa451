"""The player's JavaScript and CSS as single texts.

Neither a Panel component nor a page opened from disk can follow a relative import, so modules are
joined here. They then share one scope: top-level names must differ, and imports cannot rename.
"""

import json
import re
from pathlib import Path

from explorer.scene.palette import RAMPS, THEMES
from explorer.scene.style import SIZES

FOLDER = Path(__file__).parent
IMPORT = re.compile(r'^import \{[^}]*\} from "([^"]+)";\n', re.MULTILINE)
EXPORT = re.compile(r"^export ", re.MULTILINE)


def script(entry: Path) -> str:
    """The module at `entry`, after everything that it imports."""
    sources: dict[Path, str] = {}

    def include(path: Path) -> None:
        if path not in sources:
            text = path.read_text("utf-8")
            for name in IMPORT.findall(text):
                include((path.parent / name).resolve())
            sources[path] = IMPORT.sub("", text)

    include(entry.resolve())
    *imported, main = sources.values()
    return "\n".join([*(EXPORT.sub("", text) for text in imported), main])


def stylesheet(*extra: Path) -> str:
    """The palette as CSS variables, `--look` for the canvases, the player's rules, and the `extra` files."""
    themes = [
        f'.wolfe[data-theme="{theme}"]{{color-scheme:{theme};'
        + "".join(f"--{name}:{colour};" for name, colour in colours.items())
        + f"--look:{json.dumps({**colours, 'ramp': RAMPS[theme], 'sizes': SIZES._asdict()})}}}"
        for theme, colours in THEMES.items()
    ]
    files = [*sorted((FOLDER / "css").glob("*.css")), *extra]
    return "\n".join(themes + [path.read_text("utf-8") for path in files])
