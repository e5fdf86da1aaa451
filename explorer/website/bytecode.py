"""Python's sources as bytecode, so that a visitor's browser need not compile them at each visit.

Bytecode belongs to one version of Python. So the site's own Pyodide compiles it, under Node.js.
"""

import hashlib
import io
import shutil
import subprocess
import tempfile
import zipfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from explorer.problem import presets
from explorer.website import runtime

PACKAGE = Path(__file__).parents[1]
SCRIPTS = [Path(__file__).parent / name for name in ("js/compile.js", "compile_archive.py")]
COMPILE_SECONDS = 900
UNCOMPILED = "Node.js could not compile Python's sources, so the site has them as they are and starts slower"


def source_archive() -> bytes:
    """This package, with the presets and without the Panel host. The same sources give the same bytes."""
    sources = {
        Path(top, path.relative_to(folder)): path
        for top, folder in (("explorer", PACKAGE), ("explorer/presets", presets.FOLDER))
        for path in folder.rglob("[!.]*")
        if path.is_file() and "__pycache__" not in path.relative_to(folder).parts
    }
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name in sorted(each for each in sources if each.parts[1] not in ("ui", "notices")):
            entry = zipfile.ZipInfo(name.as_posix())
            archive.writestr(entry, sources[name].read_bytes(), zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def as_bytecode(
    archives: Mapping[str, bytes], pyodide: Mapping[str, bytes], announce: Callable[[str], None]
) -> dict[str, bytes]:
    """The zip files `archives`, by the same names, compiled. `pyodide` has the `runtime.PARTS`."""
    folder = runtime.cache_folder() / "bytecode"
    compiler = b"".join([runtime.PYODIDE.sha256.encode(), *(path.read_bytes() for path in SCRIPTS)])
    paths = {name: folder / hashlib.sha256(compiler + data).hexdigest() for name, data in archives.items()}
    found = {name: data for name, path in paths.items() if (data := runtime.cached(path))}
    if missing := {name: data for name, data in archives.items() if name not in found}:
        announce("Compiling Python's sources, which is kept for the next time")
        try:
            found |= _compile(missing, pyodide)
        except (OSError, subprocess.SubprocessError):
            announce(UNCOMPILED)
            return dict(archives)
        for name in missing:
            runtime.keep(paths[name], found[name])
        with suppress(OSError):
            for stale in set(folder.glob("[!.]*")) - set(paths.values()):
                stale.unlink()
    return {name: found[name] for name in archives}


def _compile(archives: Mapping[str, bytes], pyodide: Mapping[str, bytes]) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as folder:
        for part, data in pyodide.items():
            Path(folder, runtime.PARTS[part]).write_bytes(data)
        for name, data in archives.items():
            Path(folder, name).write_bytes(data)
        # Only by this ending does Node.js know a module.
        shutil.copy(SCRIPTS[0], Path(folder, "compile.mjs"))
        subprocess.run(
            [shutil.which("node") or "node", "compile.mjs", SCRIPTS[1], *archives],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=COMPILE_SECONDS,
            check=True,
        )
        return {name: Path(folder, name).read_bytes() for name in archives}
