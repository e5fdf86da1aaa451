"""The player and the exported picture draw the same, and JavaScript and Python write numbers alike."""

import io
import random

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

from explorer.export.images import PNG_WIDTH, as_png
from explorer.export.slide.sheet import WIDTH
from explorer.export.slide.view import PICTURE
from explorer.page.respond import respond
from explorer.player import bundle
from explorer.problem import numerals
from explorer.problem.progress import unwatched
from explorer.scene.palette import RAMPS, THEMES
from tests.browser.harness import near, typed
from tests.page.asks import opening

COLOURS = THEMES["light"]
SIZE = (720, 720)


def around_s(pixels):
    """The part that the accent colour spans, at one size: the graph, the outline, or the edges."""
    rows, columns = np.nonzero(ndimage.binary_erosion(near(pixels, COLOURS["accent"], 12), np.ones((1, 2))))
    top, left = rows.min(), columns.min()
    down, across = np.ptp(rows) // 100, np.ptp(columns) // 100  # so that an edge is not cut
    part = pixels[top - down : rows.max() + down, left - across : columns.max() + across].astype(np.uint8)
    return np.asarray(Image.fromarray(part).resize(SIZE, Image.Resampling.LANCZOS), int)


def agreement(first, second, colour):
    """The share of either picture's marks of a colour that have one close by in the other."""
    marks = [near(each, colour, 40) for each in (first, second)]
    close = [ndimage.binary_dilation(each, iterations=14) for each in marks]
    return min((mine & theirs).sum() / mine.sum() for mine, theirs in zip(marks, close[::-1], strict=True))


@pytest.mark.parametrize(
    "query",
    [
        typed("max sin(2x) + x/3; -3 <= x <= 3", blocks=3),
        typed("max sqrt(x - 1) + y; x + 2y <= 5; 0 <= x <= 3; y >= 0", blocks=4),
        typed("max 9x + 7y + 6z; 4x + 3y + 2z <= 13; x + 2y + 3z <= 9; x, y, z >= 0", blocks=3),
    ],
    ids=["1D", "2D", "3D"],
)
def test_an_exported_picture_is_the_players_frame(visit, query):
    png = as_png(respond(opening(query)).scene, "light", None, unwatched)
    slide = Image.open(io.BytesIO(png)).crop([round(edge * PNG_WIDTH / WIDTH) for edge in PICTURE])
    exported, played = (
        around_s(np.asarray(slide, int)),
        around_s(visit(query, device_scale_factor=2).pixels()),
    )
    for colour in (COLOURS["accent"], COLOURS["accepted"], COLOURS["optimum"], RAMPS["light"][1]):
        assert agreement(exported, played, colour) > 0.85, colour
    assert agreement(exported, played[:, ::-1], COLOURS["accepted"]) < 0.7
    blurred = [ndimage.uniform_filter(each, (48, 48, 1)) for each in (exported, played)]
    assert np.abs(blurred[0] - blurred[1]).mean() < 5


def test_numbers_are_written_alike(window):
    chance = random.Random(0)
    values = [0, -0.0, 1e-4, 9.99999e-5, 999.9999, 0.99999999, 1e15, 49_000, 123_456_789.5, 5e-324, 1.7e308]
    values += [0.125, 12.5, -1234.5, 1.25e20]
    values += [chance.uniform(-10, 10) * 10.0 ** chance.randint(-20, 20) for _ in range(400)]
    cases = [(value, digits) for value in values for digits in (2, 4, 6, 12)]
    counts = [0, 4_347, 10**15 - 1, 10**15, 9_996 * 10**20, 7**300]
    page = window().page
    page.add_script_tag(content=bundle.script(bundle.FOLDER / "js" / "format.js").replace("export ", ""))
    written = page.evaluate("cases => cases.map((each) => formatNumber(...each))", cases)
    assert written == [numerals.decimal(*each) for each in cases]
    written = page.evaluate("all => all.map((each) => formatCount(BigInt(each), 15))", list(map(str, counts)))
    assert written == list(map(numerals.brief, counts))
