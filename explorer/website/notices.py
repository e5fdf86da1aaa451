"""The licence notices of the software that a site redistributes."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import PurePosixPath

from explorer.problem import presets
from explorer.website import runtime

#: Pyodide's package holds no notices, so they are kept here. Like the presets, a wheel carries them inside.
FOLDER = presets.FOLDER.with_name("notices")
NOTICE = re.compile(r"licen[cs]e|copying", re.IGNORECASE)


def notices_text(wheels: list[bytes]) -> bytes:
    """`wheels` are those of `runtime.WHEELS`. A byte-order mark names the encoding, as hosts may not."""
    preface, rule = FOLDER / "README.txt", "=" * 100
    sections = [
        (path.stem, path.read_text("utf-8")) for path in sorted(set(FOLDER.glob("*.txt")) - {preface})
    ]
    for package, wheel in zip(runtime.WHEELS, wheels, strict=True):
        sections += [(f"{package}: {name}", text) for name, text in _notices_in(wheel)]
    versions = ", ".join(map(str, [runtime.PYODIDE, f"Python {runtime.PYTHON}", *runtime.WHEELS]))
    parts = [preface.read_text("utf-8"), f"This site has {versions}.\n"]
    parts += [f"{rule}\n{title}\n{rule}\n\n{text}" for title, text in sections]
    return "\n".join(parts).encode("utf-8-sig")


def _notices_in(wheel: bytes) -> Iterator[tuple[str, str]]:
    with zipfile.ZipFile(io.BytesIO(wheel)) as archive:
        for name in archive.namelist():
            top, _, rest = name.partition("/")
            if top.endswith(".dist-info") and NOTICE.search(PurePosixPath(rest).name) and name[-1] != "/":
                yield rest, archive.read(name).decode(errors="replace")
