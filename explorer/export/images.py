"""A slide as a PNG, or played as a GIF."""

import io
from functools import partial
from itertools import pairwise
from numbers import Integral

import numpy as np
from PIL import Image, ImageColor

from explorer.export.slide.slide import Slide
from explorer.export.slide.view import Moment
from explorer.problem.errors import ProblemError, excerpt
from explorer.problem.operators import Array
from explorer.problem.progress import Report
from explorer.scene.palette import THEMES
from explorer.scene.scene import Scene

PNG_WIDTH, GIF_WIDTH = 1920, 1280
FRAMES = 110
MOST_GIF_BYTES = 4_000_000
FRAME_TIME, SLOWEST_FRAME, LAST_FRAME_TIME = 140, 500, 4000  # milliseconds
CLEAR = 255  # the palette's entry for a pixel that is as in the frame before


def as_png(scene: Scene, theme: str, stop: int | None, report: Report) -> bytes:
    if not isinstance(stop, Integral | None):
        raise ProblemError(f"stop must be a whole number, not {excerpt(stop)}.", "stop")
    moment = Moment(scene, stop)
    slide = Slide(scene, theme, PNG_WIDTH, moment.trying)
    report(0.4)
    slide.frame(moment, partial(report, 0.5))
    report(0.8)
    return slide.sheet.png()


def as_gif(scene: Scene, theme: str, report: Report) -> bytes:
    moments = [Moment(scene, stop) for stop in paced(scene.stops.starts, FRAMES)]
    slide = Slide(scene, theme, GIF_WIDTH, trying=len(moments) > 1)
    samples = [moments[n * (len(moments) - 1) // 4] for n in (1, 2, 4)]
    colours = _palette(theme, [slide.frame(each, partial(report, 0.05)).copy() for each in samples])
    # Pillow matches a pixel by its top six bits. Were these not cut likewise, the background would be tinted.
    matcher, pictures = Image.new("P", (1, 1)), []
    matcher.putpalette((colours & 0b11111100).tobytes())
    for n, moment in enumerate(moments):
        report(share := 0.1 + 0.8 * n / len(moments))
        picture = Image.fromarray(slide.frame(moment, partial(report, share))).convert("RGB")
        pictures.append(np.asarray(picture.quantize(palette=matcher, dither=Image.Dither.NONE)))
    # A run of many blocks repaints the whole lattice in every frame, so it has room for fewer.
    while len(data := _encoded(pictures, colours)) > MOST_GIF_BYTES and len(pictures) > 2:
        report(0.95)
        count = max(2, int(0.9 * len(pictures) * MOST_GIF_BYTES / len(data)))
        pictures = [pictures[n] for n in np.linspace(0, len(pictures) - 1, count).round().astype(int)]
    return data


def paced(starts: list[int], frames: int) -> list[int]:
    """At most `frames` stops, ending with the last. Each block gets about as many, however large it is."""
    sizes = np.diff(starts)
    if starts[-1] <= frames:
        return list(range(starts[-1])) or [-1]
    share = next((n for n in range(1, frames) if np.minimum(sizes, n + 1).sum() > frames), frames)
    times = np.append(0, np.cumsum(np.minimum(sizes, share)))
    ends = np.interp(np.linspace(0, times[-1], min(frames, times[-1]) + 1)[1:], times, starts)
    return np.unique(np.ceil(ends).astype(int) - 1).tolist()


def _encoded(pictures: list[Array], colours: Array) -> bytes:
    changes = (np.where(after == before, CLEAR, after) for before, after in pairwise(pictures))
    frames = [Image.fromarray(entries) for entries in (pictures[0], *changes)]
    for frame in frames:
        frame.putpalette(colours.tobytes().ljust(3 * 256, b"\0"))
    time = min(SLOWEST_FRAME, FRAME_TIME * FRAMES // len(frames))
    file = io.BytesIO()
    times = [time] * (len(frames) - 1) + [LAST_FRAME_TIME]
    layered = {"transparency": CLEAR, "disposal": 1, "optimize": False}  # each frame stays under the next
    frames[0].save(file, "GIF", save_all=True, append_images=frames[1:], duration=times, loop=0, **layered)
    return file.getvalue()


def _palette(theme: str, samples: list[Array]) -> Array:
    """One set of colours for every frame, so that nothing flickers: the theme's, and blends of them."""
    exact = np.array([ImageColor.getrgb(colour) for colour in THEMES[theme].values()], np.uint8)
    seen, counts = np.unique(np.array(samples).view(np.uint32), return_counts=True)
    # The root keeps the background from taking most of the entries.
    weighted = np.repeat(seen, np.sqrt(counts).astype(int)).view(np.uint8).reshape(1, -1, 4)
    blends = Image.fromarray(weighted[..., :3]).quantize(CLEAR - len(exact)).getpalette()
    return np.concatenate([exact, np.array(blends, np.uint8).reshape(-1, 3)])[:CLEAR]
