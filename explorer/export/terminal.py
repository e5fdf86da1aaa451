"""What the command line needs of a terminal: safe output, and a search that can be watched and stopped."""

import codecs
import io
import re
import sys
import unicodedata

from tqdm import tqdm

from explorer.engine.search import Search
from explorer.problem.progress import BAR_DELAY

ASCII = {"×": "x", "·": "*", "−": "-", "–": "-", "—": "-", "≤": "<=", "≥": ">=", "≠": "!=", "√": "sqrt"}
ASCII |= {"π": "pi", "∞": "inf", "‘": "'", "’": "'", "“": '"', "”": '"'}
BAR = "{percentage:3.0f}%|{bar}| {desc}, {elapsed}"
POWERS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"


def tolerate_narrow_encodings() -> None:
    """Let a console that is not UTF-8 spell out what it cannot show."""
    codecs.register_error("spell_out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell_out")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    plain = unicodedata.normalize("NFKD", ASCII.get(character, character)).replace("−", "-")
    return plain.encode("ascii", "ignore").decode() or ascii(character)[1:-1], error.start + 1


def show(text: str) -> None:
    """Print `text`. Where the console lacks some superscripts, 10⁸⁸ becomes 10^88 rather than 1088."""
    if not (sys.stdout.encoding or "utf").lower().startswith("utf"):
        text = re.sub(f"[{POWERS}]+", lambda power: "^" + unicodedata.normalize("NFKD", power[0]), text)
    sys.stdout.write(text)
    sys.stdout.flush()


def watch(job: Search) -> bool:
    """Run `job`, with a progress bar if it is long and stderr is a terminal. False if Ctrl-C stopped it."""
    bar = tqdm(total=1, bar_format=BAR, delay=BAR_DELAY, leave=False, disable=None)

    def report(share: float) -> None:
        bar.set_description_str(f"block {job.block:,} of {job.options.blocks:,}", refresh=False)
        bar.update(share - bar.n)

    try:
        with bar:
            job.complete(report)
    except KeyboardInterrupt:
        return False
    return True
