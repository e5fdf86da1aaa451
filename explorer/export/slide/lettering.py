"""Text as outlines. It never passes through mathtext or TeX, so a user's dollar sign is a dollar sign."""

from functools import lru_cache
from pathlib import Path as File

import matplotlib
import numpy as np
from matplotlib.font_manager import FontProperties, fontManager, get_font
from matplotlib.path import Path
from matplotlib.textpath import TextToPath
from matplotlib.transforms import Affine2D

from explorer.export.table import printable

FONTS = File(matplotlib.get_data_path()) / "fonts" / "ttf"
FACES = {"plain": "DejaVuSans.ttf", "bold": "DejaVuSans-Bold.ttf", "italic": "DejaVuSerif-Italic.ttf"}
MISSING = "\N{REPLACEMENT CHARACTER}"
ALIGNMENTS = {"left": 0.0, "centre": 0.5, "right": 1.0}
LONGEST = 200  # characters; more than any line has room for


@lru_cache(maxsize=1024)
def outline(text: str, face: str = "plain") -> tuple[Path, float]:
    """`text` at size 1, starting from the origin with y upwards, and its width."""
    text = printable(text).replace("\n", " ")
    font, missing = _font_for(frozenset(text), face)
    text = "".join(MISSING if character in missing else character for character in text)
    vertices, codes = TextToPath().get_text_path(FontProperties(fname=font), text, ismath=False)
    if not len(vertices):
        return Path(np.empty((0, 2))), 0.0
    path = Path(np.asarray(vertices) / TextToPath.FONT_SCALE, codes)
    return path, float(np.asarray(path.vertices)[np.asarray(codes) != Path.CLOSEPOLY, 0].max())


def typeset(text: str, size: float, face: str, align: str, angle: float) -> Path:
    """`text` as it goes on a sheet, with the origin at the middle of a digit's height."""
    path, length = outline(text, face)
    place = Affine2D().translate(-ALIGNMENTS[align] * length, -0.365).scale(size, -size)
    return path.transformed(place.rotate(angle))


def width(text: str, size: float, face: str = "plain") -> float:
    return size * outline(text, face)[1]


def shortened(text: str, room: float, size: float, face: str = "plain") -> str:
    """`text` on one line, cut with an ellipsis if it is wider than `room`."""
    whole = text = " ".join(printable(text).split())
    kept = LONGEST
    while True:
        text = whole if len(whole) <= kept else whole[:kept].rstrip() + "…"
        if not kept or (taken := width(text, size, face)) <= room:
            return text
        kept = max(0, min(kept - 1, int(len(text) * room / taken) - 1))


def wrapped(text: str, room: float, size: float, most: int) -> list[str]:
    """`text` in at most `most` lines."""
    lines: list[str] = []
    for word in text.split():
        if lines and (len(lines) == most or width(f"{lines[-1]} {word}", size) <= room):
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return [shortened(line, room, size) for line in lines]


def _font_for(characters: frozenset[str], face: str) -> tuple[str, frozenset[str]]:
    """A font's file and the characters that it lacks. An installed font stands in if it lacks none."""
    usual, plain = str(FONTS / FACES[face]), str(FONTS / FACES["plain"])
    if not _lacking(usual, characters):
        return usual, frozenset()
    upright = [font for font in fontManager.ttflist if font.style == "normal" and font.weight == 400]
    # The Last Resort font has a box for every character.
    for font in [plain, *sorted(font.fname for font in upright if "Last Resort" not in font.name)]:
        if not _lacking(font, characters):
            return font, frozenset()
    fallback = usual if face == "bold" else plain
    return fallback, _lacking(fallback, characters)


def _lacking(file: str, characters: frozenset[str]) -> frozenset[str]:
    try:
        font = get_font(file)
    except (OSError, RuntimeError):  # matplotlib's list of fonts can be out of date
        return characters
    return frozenset(each for each in characters if not font.get_char_index(ord(each)))
