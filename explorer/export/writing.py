"""Writing a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from explorer.problem.errors import ProblemError, excerpt


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    """Write `data` to `path`. A failure leaves an existing file as it was."""
    given = os.fspath(path)
    check_place(given)
    with _as_refusal(given):
        if os.path.exists(given) and not os.path.isfile(given):
            Path(given).write_bytes(data)  # a pipe or a device is written to, never replaced
        else:
            _replace(Path(os.path.realpath(given)), data)


def check_place(path: str) -> None:
    """Refuse a path that cannot be written, before any work is spent on its contents."""
    with _as_refusal(path):
        target = Path(os.path.realpath(path))
        if not os.path.basename(path) or target.is_dir():
            raise ValueError("that is a directory, not a file's name")
        if os.path.exists(path) and not os.path.isfile(path):
            return
        if not target.parent.is_dir():
            raise ValueError(f"there is no directory {excerpt(str(target.parent), 200)}")
        if target.exists() and not os.access(target, os.W_OK):
            raise ValueError("the file is read-only")
        if not os.access(target.parent, os.W_OK):
            raise ValueError("its directory is read-only")


@contextmanager
def _as_refusal(path: str) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise ProblemError(f"Cannot write {excerpt(path, 200)}: {reason}.", "path") from None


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
