"""Writing a file whole or not at all."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from explorer.problem.errors import ProblemError, excerpt


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    """Write `data` to `path`. A failure leaves an existing file as it was."""
    given = os.fspath(path)
    try:
        if not os.path.basename(given) or os.path.isdir(given):
            reason = "that is a directory, not a file's name"
        elif os.path.exists(given) and not os.path.isfile(given):
            Path(given).write_bytes(data)  # a pipe or a device is written to, never replaced
            return
        elif not (target := Path(os.path.realpath(given))).parent.is_dir():
            reason = f"there is no directory {excerpt(str(target.parent), 200)}"
        elif target.exists() and not os.access(target, os.W_OK):
            reason = "the file is read-only"
        else:
            _replace(target, data)
            return
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
    raise ProblemError(f"Cannot write {excerpt(given, 200)}: {reason}.", "path")


def _replace(target: Path, data: bytes) -> None:
    # A rename is atomic only within one file system, so the draft lies beside the target.
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            draft.unlink()
