"""Python for the browser: pinned packages, fetched through the user's own npm and pip, checked and kept."""

import hashlib
import io
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from platformdirs import user_cache_path

from explorer.export.writing import write_file
from explorer.problem import presets
from explorer.problem.errors import ProblemError


class Package(NamedTuple):
    name: str
    version: str
    sha256: str

    def __str__(self) -> str:
        return f"{self.name} {self.version}"


PYODIDE = Package("pyodide", "314.0.8", "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb")
#: The wheels must be built for that Pyodide.
PYTHON, PLATFORM = "3.14", "pyemscripten_2026_0_wasm32"
WHEELS = (
    # No final release of NumPy has a wheel for this platform on PyPI yet. Take the first that has.
    Package("numpy", "2.6.0rc1", "e716de8a724cf127b8a0accf200d13cc1f985021dfa99894085ea60c16755da8"),
    Package("contourpy", "1.4.0", "fa1b787362a3856e63dd2b89449f6c384d55ee1beb8f94f4bcc871b40f02462c"),
    Package("lark", "1.3.1", "c629b661023a014c37da873b4ff58a817398d12635d3bbb2c5a03be7fe5d1e12"),
    Package("tomli-w", "1.2.0", "188306098d013b691fcadc011abd66727d3c414c571bb01b1a174ba8c983cf90"),
    Package("tqdm", "4.70.2", "5420da0446299e28e4ffacbf567e78f76c304202c830ce2d8333284137ec592e"),
)
#: What js/worker.js calls each of Pyodide's files.
PARTS = {
    "loader": "pyodide.mjs",
    "module": "pyodide.asm.mjs",
    "wasm": "pyodide.asm.wasm",
    "library": "python_stdlib.zip",
    "lock": "pyodide-lock.json",
}
FETCH_SECONDS = 900
#: Pyodide's package holds no notices, so they are kept here. Like the presets, a wheel carries them inside.
NOTICES = presets.FOLDER.with_name("notices")
NOTICE = re.compile(r"licen[cs]e|copying", re.IGNORECASE)


class Runtime(NamedTuple):
    #: By the names in `PARTS`.
    parts: dict[str, bytes]
    wheels: list[bytes]


def fetch_runtime(announce: Callable[[str], None]) -> Runtime:
    """Only what is not in the user's cache needs a tool or the network. `announce` hears of each fetch."""
    with tarfile.open(fileobj=io.BytesIO(_contents(PYODIDE, announce))) as archive:
        members = {part: archive.extractfile(f"package/{name}") for part, name in PARTS.items()}
        parts = {part: member.read() for part, member in members.items() if member}
    return Runtime(parts, [_contents(wheel, announce) for wheel in WHEELS])


def cache_folder() -> Path:
    return user_cache_path("wolfe-explorer", appauthor=False)


def cached(path: Path) -> bytes | None:
    with suppress(OSError):
        return path.read_bytes()
    return None


def keep(path: Path, data: bytes) -> None:
    """Where the cache cannot be written, the work is only done again."""
    with suppress(OSError, ProblemError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_file(path, data)


def _contents(package: Package, announce: Callable[[str], None]) -> bytes:
    path = cache_folder() / f"{package.name}-{package.version}"
    if (data := cached(path)) and _is_whole(package, data):
        return data
    tool, command = ("npm", _npm(package)) if package == PYODIDE else ("pip", _pip(package))
    announce(f"Fetching {package} with {tool}")
    keep(path, data := _download(package, tool, command))
    return data


def _is_whole(package: Package, data: bytes) -> bool:
    return hashlib.sha256(data).hexdigest() == package.sha256


def _npm(package: Package) -> list[str]:
    if not (npm := shutil.which("npm")):
        raise ProblemError(
            "The site needs Pyodide, which is fetched with npm, and npm was not found. "
            "Install Node.js, which includes it, and run this command again."
        )
    options = ["--ignore-scripts", "--loglevel=error", "--fetch-retries=1", "--fetch-retry-mintimeout=1000"]
    return [npm, "pack", f"{package.name}@{package.version}", *options]


def _pip(package: Package) -> list[str]:
    pip = [sys.executable, "-m", "pip"] if find_spec("pip") else [shutil.which("pip") or ""]
    if not pip[0]:
        raise ProblemError(
            f"The site needs {package}, which is fetched with pip, and pip was not found. "
            "Install it with `python -m ensurepip`, and run this command again."
        )
    target = ["--only-binary=:all:", "--platform", PLATFORM, "--python-version", PYTHON, "--no-deps"]
    quiet = ["--quiet", "--disable-pip-version-check", "--no-input", "--retries", "2"]
    return [*pip, "download", f"{package.name}=={package.version}", "--dest", ".", *target, *quiet]


def _download(package: Package, tool: str, command: list[str]) -> bytes:
    """`command` puts the package in the directory where it is run."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            done = subprocess.run(
                command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=FETCH_SECONDS
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise ProblemError(f"Could not fetch {package} with {tool}: {error}") from None
        if done.returncode:
            said = [line[:200] for line in done.stderr.decode(errors="replace").splitlines() if line.strip()]
            raise ProblemError(
                f"Could not fetch {package} with {tool}. Check the network, which only the first build "
                f"needs, and run this command again. {tool} said:\n  " + "\n  ".join(said[:6])
            )
        for path in Path(folder).iterdir():
            if path.is_file() and _is_whole(package, data := path.read_bytes()):
                return data
    raise ProblemError(f"What {tool} fetched as {package} has the wrong checksum, so it was not used.")


def notices_text(wheels: list[bytes]) -> bytes:
    """The licences of Pyodide and the `WHEELS`. A byte-order mark names the encoding, as hosts may not."""
    preface, rule = NOTICES / "README.txt", "=" * 100
    sections = [
        (path.stem, path.read_text("utf-8")) for path in sorted(set(NOTICES.glob("*.txt")) - {preface})
    ]
    for package, wheel in zip(WHEELS, wheels, strict=True):
        sections += [(f"{package}: {name}", text) for name, text in _notices_in(wheel)]
    versions = ", ".join(map(str, [PYODIDE, f"Python {PYTHON}", *WHEELS]))
    parts = [preface.read_text("utf-8"), f"This site has {versions}.\n"]
    parts += [f"{rule}\n{title}\n{rule}\n\n{text}" for title, text in sections]
    return "\n".join(parts).encode("utf-8-sig")


def _notices_in(wheel: bytes) -> Iterator[tuple[str, str]]:
    with zipfile.ZipFile(io.BytesIO(wheel)) as archive:
        for name in archive.namelist():
            top, _, rest = name.partition("/")
            if top.endswith(".dist-info") and NOTICE.search(PurePosixPath(rest).name) and name[-1] != "/":
                yield rest, archive.read(name).decode(errors="replace")
