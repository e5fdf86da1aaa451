"""Set up wolfe-explorer in a .venv beside this file, and start it. Needs only Python 3.11 or later.

python start.py              open the app
python start.py run torus    any other wolfe-explorer command
python start.py test         run the tests; further arguments go to pytest
"""

# This file keeps to old syntax, so that an old Python gets as far as the message about its age.
from __future__ import annotations

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

OLDEST = (3, 11)
ROOT = Path(__file__).resolve().parent
WINDOWS = os.name == "nt"
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if WINDOWS else "bin/python")
#: Written last, so an install that broke off leaves none. It holds a fingerprint and the extras.
STAMP = VENV / "installed.txt"
#: Each process has a browser and a server of its own. A later -n0 runs the tests in one.
ON_EVERY_CORE = ("--numprocesses=logical", "--maxprocesses=4")

BROWSER_COMMANDS = (
    *("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"),
    *("microsoft-edge", "microsoft-edge-stable", "msedge"),
)
WINDOWS_BROWSERS = ("Google/Chrome/*/chrome.exe", "Chromium/*/chrome.exe", "Microsoft/Edge/*/msedge.exe")
MAC_BROWSERS = ("Google Chrome", "Chromium", "Microsoft Edge")
PLAYWRIGHT_BROWSERS = ("chrome", "chrome.exe", "*.app/Contents/MacOS/*")


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST:
        have = ".".join(map(str, sys.version_info[:2]))
        sys.exit(
            f"wolfe-explorer needs Python 3.11 or later, and this is {have}. See https://www.python.org."
        )
    if arguments[:1] != ["test"]:
        install()
        # -P keeps files in the current directory from standing in for modules.
        return hand_over([str(PYTHON), "-P", "-m", "explorer", *arguments])
    install("test")
    os.environ["CHROME"] = get_browser()
    os.chdir(ROOT)
    return hand_over([str(PYTHON), "-m", "pytest", *ON_EVERY_CORE, *arguments[1:]])


def install(*extras: str) -> None:
    """Bring .venv up to date. When it already is, nothing touches the network."""
    # An editable install points at the checkout, so moving that counts as a change.
    fingerprint = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    usable = succeeds([str(PYTHON), "-c", f"import sys; sys.exit(sys.version_info < {OLDEST})"])
    stamp = STAMP.read_text().split() if usable and STAMP.exists() else []
    if stamp[:1] == [fingerprint] and set(extras) <= set(stamp):
        return
    say("Installing into .venv. This takes a minute or two, once.")
    if not usable or not succeeds([str(PYTHON), "-m", "pip", "--version"]):
        make_venv(clear=not usable and (VENV / "pyvenv.cfg").exists())
    STAMP.unlink(missing_ok=True)
    project = f".[{','.join(extras)}]" if extras else "."
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if not succeeds([*pip, "--editable", project], shown=True):
        sys.exit("The install failed; pip says why above. Check the network and run this command again.")
    kept = stamp[1:] if stamp[:1] == [fingerprint] else []
    STAMP.write_text(" ".join([fingerprint, *sorted({*kept, *extras})]))


def make_venv(clear: bool) -> None:
    if not (find_spec("venv") and find_spec("ensurepip")):
        sys.exit(
            "This Python cannot make a virtual environment. On Debian or Ubuntu, run\n"
            f"    sudo apt install python3.{sys.version_info[1]}-venv\nand then this command again."
        )
    if not succeeds([sys.executable, "-m", "venv", *["--clear"] * clear, str(VENV)], shown=True):
        sys.exit(f"Could not make {VENV}. Delete it if it is there, and check that the folder is writable.")


def find_browser() -> str | None:
    """The path of a Chrome, Chromium or Edge that starts. The CHROME variable, if set, decides."""
    chosen = os.environ.get("CHROME")
    for candidate in [chosen] if chosen else browser_places():
        path = shutil.which(candidate)
        # Ubuntu ships a chromium-browser that is only a stub. On Windows, --version opens a window.
        if path and (WINDOWS or succeeds([path, "--version"], seconds=60)):
            return os.path.abspath(path)
    return None


def browser_places() -> Iterator[str]:
    yield from BROWSER_COMMANDS
    home = Path(os.path.expanduser("~"))
    programs = [os.environ.get(name) for name in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")]
    for folder in filter(None, programs):
        yield from (str(path) for pattern in WINDOWS_BROWSERS for path in Path(folder).glob(pattern))
    for name in MAC_BROWSERS:
        yield from (f"{top}/Applications/{name}.app/Contents/MacOS/{name}" for top in ("", home))
    caches = (os.environ.get("XDG_CACHE_HOME"), home / ".cache", home / "Library/Caches", programs[-1])
    stores = [Path(cache, "ms-playwright") for cache in caches if cache]
    for store in filter(None, [os.environ.get("PLAYWRIGHT_BROWSERS_PATH"), *stores]):
        for pattern in PLAYWRIGHT_BROWSERS:
            yield from map(str, sorted(Path(str(store)).glob(f"chromium-*/*/{pattern}"), reverse=True))


def get_browser() -> str:
    """A browser for the tests, installed if need be. They are never run without one."""
    browser = find_browser()
    if not browser and os.environ.get("CHROME"):
        sys.exit(f"CHROME is {os.environ['CHROME']!r}, which is not a browser that starts. Fix or unset it.")
    if not browser:
        say("The tests need Chrome, Chromium or Edge, and none was found. Getting Chromium.")
        succeeds([str(PYTHON), "-m", "playwright", "install", "chromium"], shown=True, seconds=900)
        browser = find_browser()
    if not browser and is_root_on_debian():
        os.environ["DEBIAN_FRONTEND"] = "noninteractive"
        succeeds(["apt-get", "update", "-qq"], shown=True)
        succeeds(["apt-get", "install", "-qq", "--no-install-recommends", "chromium"], shown=True)
        browser = find_browser()
    if not browser:
        sys.exit("No browser for the tests. Install Chrome, Chromium or Edge, or set CHROME to its path.")
    return browser


def is_root_on_debian() -> bool:
    return sys.platform == "linux" and os.geteuid() == 0 and os.path.exists("/etc/debian_version")


def succeeds(command: list[str], shown: bool = False, seconds: float | None = None) -> bool:
    """Run a step of the set-up. What it prints goes to stderr, as stdout may be piped as data."""
    output = 2 if shown else subprocess.DEVNULL
    try:
        return not subprocess.call(
            command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=output, stderr=output, timeout=seconds
        )
    except (OSError, subprocess.TimeoutExpired):
        return False


def hand_over(command: list[str]) -> int:
    """Become `command`, so that Ctrl-C and the exit status are its own. Windows can only wait for it."""
    if not WINDOWS:
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
