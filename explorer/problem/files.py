"""Between a `Problem` and a file. The formats are in formats/."""

import os
from collections.abc import Mapping
from typing import Any

import tomli_w

from explorer.problem import limits
from explorer.problem.errors import ProblemError, excerpt
from explorer.problem.formats.detection import arguments_in
from explorer.problem.formats.problem_file import FORMAT, KEYS, OPTIMA, arguments_of, protect, read_toml
from explorer.problem.model import Problem, arguments_for, from_arguments


def read_file(path: str | os.PathLike[str]) -> bytes:
    """A file's bytes, up to one past the limit, since a device or a pipe may never end."""
    name = excerpt(os.fspath(path), 200)
    if os.path.isdir(path):
        raise ProblemError(f"{name} is a directory, not a file.")
    try:
        with open(path, "rb", opener=_open_without_waiting) as file:
            return file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise ProblemError(f"There is no file {name}.") from None
    except (OSError, ValueError) as error:
        raise ProblemError(f"{name} cannot be read: {getattr(error, 'strerror', error)}.") from None


def _open_without_waiting(path: str, flags: int) -> int:
    """Opening a named pipe would otherwise wait for a writer, perhaps for ever."""
    hurry = getattr(os, "O_NONBLOCK", 0)
    descriptor = os.open(path, flags | hurry)
    if hurry:
        os.set_blocking(descriptor, True)
    return descriptor


def read_problem(data: bytes | str, name: str = "") -> Problem:
    """The problem in the contents of a file called `name`, in any format."""
    return from_arguments(arguments_in(data, name))


def loads(data: bytes | str) -> Problem:
    return from_table(read_toml(data))


def from_table(table: Mapping[str, Any]) -> Problem:
    return Problem(**arguments_of(table))


def dumps(problem: Problem) -> str:
    """The file that `loads` reads as an equal problem."""
    if any(map(callable, (problem.maximize, problem.minimize, *problem.subject_to))):
        raise ProblemError("A file cannot hold a Python function. Write it as a formula to save the problem.")
    arguments = arguments_for(problem) | {"format": FORMAT}
    for key in OPTIMA:
        if stated := getattr(problem, key):
            arguments[key] = {"value": stated.value, "at": stated.at} if stated.at else stated.value
    table = {key: arguments[key] for key in KEYS if arguments[key] or isinstance(arguments[key], float)}
    for name, value in problem.search.items():
        if isinstance(value, int) and value >= 10**400:
            raise ProblemError(f"{name} is too large for a file; 400 digits would fit.", name)
    return protect(tomli_w.dumps(table))
