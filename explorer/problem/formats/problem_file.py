"""Problem files: TOML with the same words as `Problem`."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from explorer.problem import limits, options
from explorer.problem.errors import ProblemError, excerpt, suggestion
from explorer.problem.formats import syntax
from explorer.problem.formats.decoding import decode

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
    **dict.fromkeys(("params", "constants"), "'parameters'"),
    **{"max": "'maximize'", "min": "'minimize'", "name": "'title'", "version": "'format'"},
}


def text_of(data: bytes | str) -> str:
    """The text in a file, however it was saved."""
    if len(data) > limits.FILE_BYTES:
        raise ProblemError(f"The file is too large; {limits.FILE_BYTES:,} bytes would fit.")
    text = re.sub(r"\r\n?", "\n", data if isinstance(data, str) else decode(data))
    return text.lstrip("\ufeff").rstrip("\x1a")


def read_toml(data: bytes | str) -> dict[str, Any]:
    return syntax.parse(syntax.unfenced(text_of(data)))


def arguments_of(table: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `Problem` that a file's table gives."""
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
    return arguments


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
