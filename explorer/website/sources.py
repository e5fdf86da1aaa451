"""This package as the browser's Python imports it."""

import io
import zipfile
from pathlib import Path

from explorer.problem import presets

PACKAGE = Path(__file__).parents[1]


def source_archive() -> bytes:
    """With the presets, and without the Panel host. The same sources give the same bytes."""
    sources = {
        Path(top, path.relative_to(folder)): path
        for top, folder in (("explorer", PACKAGE), ("explorer/presets", presets.FOLDER))
        for path in folder.rglob("[!.]*")
        if path.is_file() and "__pycache__" not in path.relative_to(folder).parts
    }
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name in sorted(each for each in sources if each.parts[1] not in ("ui", "notices")):
            archive.writestr(
                zipfile.ZipInfo(name.as_posix()), sources[name].read_bytes(), zipfile.ZIP_DEFLATED
            )
    return packed.getvalue()
