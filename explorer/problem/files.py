"""Problem files: TOML with the same words as `Problem`."""

import os
import re
from collections.abc import Collection, Mapping
from typing import Any

import tomli_w

from explorer.problem import limits, options, syntax
from explorer.problem.decoding import decode
from explorer.problem.errors import ProblemError, excerpt, suggestion
from explorer.problem.model import Problem

FORMAT = 1
PROBLEM_FILE = "A problem file"
OPTIMA = ("optimum", "integer_optimum")
#: In the order in which they are written.
KEYS = (
    *("format", "title", "description", "maximize", "minimize", "subject_to"),
    *("integer", "variables", "vectorized", *OPTIMA, "parameters", "search"),
)
#: Words from other tools, too far from ours for a spelling suggestion.
OTHER_WORDS = {
    **dict.fromkeys(("constraint", "constraints", "bounds", "st", "suchthat"), "'subject_to'"),
    **dict.fromkeys(("objective", "function", "f", "sense"), "'maximize' or 'minimize'"),
    **{"max": "'maximize'", "min": "'minimize'", "name": "'title'", "version": "'format'"},
}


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


def text_of(data: bytes | str) -> str:
    """The text in a file, however it was saved, and without a Markdown fence around it."""
    if len(data) > limits.FILE_BYTES:
        raise ProblemError(f"The file is too large; {limits.FILE_BYTES:,} bytes would fit.")
    text = re.sub(r"\r\n?", "\n", data if isinstance(data, str) else decode(data))
    return syntax.unfenced(text.lstrip("\ufeff").rstrip("\x1a"))


def read_toml(data: bytes | str) -> dict[str, Any]:
    return syntax.parse(text_of(data))


def loads(data: bytes | str) -> Problem:
    return from_table(read_toml(data))


def from_table(table: Mapping[str, Any]) -> Problem:
    if not isinstance(table, Mapping):
        raise ProblemError(f"A problem must be a table of keys and values, not {excerpt(table)}.")
    check_format(table)  # first, since a newer format may have keys that this one lacks
    arguments = respelled(table, KEYS, PROBLEM_FILE)
    arguments.pop("format", None)
    for key in OPTIMA:
        if isinstance(arguments.get(key), Mapping):
            stated = respelled(arguments[key], ("value", "at"), f"[{key}]")
            arguments[key] = {name: _unquoted(value) for name, value in stated.items()}
        elif key in arguments:
            arguments[key] = _unquoted(arguments[key])
    if isinstance(arguments.get("search"), Mapping):
        arguments["search"] = {
            name: _unquoted(value.strip().lower()) if isinstance(value, str) else value
            for name, value in respelled(arguments["search"], options.NAMES, "[search]").items()
        }
    for key in ("integer", "vectorized"):
        if isinstance(arguments.get(key), str) and isinstance(truth := _unquoted(arguments[key]), bool):
            arguments[key] = truth
    if not arguments.keys() & {"maximize", "minimize"}:
        state = "has no objective" if table else "is empty"
        raise ProblemError(f'The file {state}. Add a line such as maximize = "x + y".', "objective")
    return Problem(**arguments)


def _unquoted(value: object) -> object:
    """The number or truth value in a text such as "8". Anything else is left for its own check."""
    if isinstance(value, list):
        return [each if isinstance(each, list) else _unquoted(each) for each in value]
    if not isinstance(value, str):
        return value
    text = value.strip().lower().replace("−", "-")
    if re.fullmatch(r"[-+]?[0-9]{1,400}", text):
        return int(text)
    if re.fullmatch(r"[-+]?(?:inf|(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:e[-+]?[0-9]++)?)", text):
        return float(text)
    return {"true": True, "false": False}.get(text, value)


def dumps(problem: Problem) -> str:
    """The file that `loads` reads as an equal problem."""
    if any(map(callable, (problem.maximize, problem.minimize, *problem.subject_to))):
        raise ProblemError("A file cannot hold a Python function. Write it as a formula to save the problem.")
    arguments = problem._arguments() | {"format": FORMAT}  # noqa: SLF001
    for key in OPTIMA:
        if stated := getattr(problem, key):
            arguments[key] = {"value": stated.value, "at": stated.at} if stated.at else stated.value
    table = {key: arguments[key] for key in KEYS if arguments[key] or isinstance(arguments[key], float)}
    for name, value in problem.search.items():
        if isinstance(value, int) and value >= 10**400:
            raise ProblemError(f"{name} is too large for a file; 400 digits would fit.", name)
    return syntax.protect(tomli_w.dumps(table))


def check_format(table: Mapping[str, object]) -> None:
    version = next((value for key, value in table.items() if _plain(key) == "format"), FORMAT)
    if isinstance(version, str) and re.fullmatch(r"[0-9]{1,9}", version):
        version = int(version)
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise ProblemError(f"format must be a whole number, such as {FORMAT}, not {excerpt(version)}.")
    if version > FORMAT:
        raise ProblemError(
            f"The file has format {excerpt(version)}, which is newer than this release reads "
            f"(format {FORMAT}). Upgrade wolfe-explorer to open it."
        )


def _plain(key: str) -> str:
    """What all spellings of a key share."""
    return re.sub(r"[\W_]+", "", str(key).casefold()).replace("ise", "ize")


def respelled(table: Mapping[str, Any], keys: Collection[str], owner: str) -> dict[str, Any]:
    """`table` with each key spelled as in `keys`. `owner` names the table in a message."""
    known, typed = {_plain(key): key for key in keys}, dict[str, str]()
    for spelling in table:
        if (key := known.get(_plain(spelling))) is None:
            raise ProblemError(_unknown(spelling, keys, owner))
        if key in typed:
            raise ProblemError(f"{excerpt(typed[key])} and {excerpt(spelling)} are the same key. Keep one.")
        typed[key] = spelling
    return {key: table[spelling] for key, spelling in typed.items()}


def _unknown(spelling: str, keys: Collection[str], owner: str) -> str:
    word, plain = excerpt(spelling), _plain(spelling)
    hint = suggestion(plain, keys)
    if owner.startswith("[") and plain in map(_plain, KEYS):
        return f"{word} belongs to the problem, but stands under {owner}. Move it above that line."
    if owner.startswith((PROBLEM_FILE, "[")) and plain in map(_plain, options.NAMES):
        return f"{word} is a search option. Put it under a line [search] at the end of the file."
    if owner == PROBLEM_FILE:
        if plain in OTHER_WORDS:
            hint = f" Did you mean {OTHER_WORDS[plain]}?"
        elif not hint and (hint := suggestion(plain, options.NAMES)):
            hint += " That goes under a line [search]."
    return f"{owner} has no key {word}.{hint or ' The keys are ' + ', '.join(keys) + '.'}"
