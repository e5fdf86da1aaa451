"""Problem files: TOML with the same words as `Problem`, as people type it.

What can be mended without guessing is mended, and the rest gets a message.
"""

import re
import tomllib
from collections.abc import Collection, Mapping
from itertools import islice
from typing import Any

from explorer.problem import limits, options
from explorer.problem.errors import ProblemError, excerpt, suggestion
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
#: What follows a closing curly quote, and tells it from an apostrophe.
VALUE_ENDS = r"""(?= [^\S\n]*+ (?: [\]}\#=] | ,\s*+[“”„"‘'\]\#] | ,?[^\S\n]*+$ ) )"""
# Every closing quote is optional, so that one pass takes linear time on any text.
TOKEN = re.compile(
    r"""
      (?P<comment> \#.* )
    | (?P<basic>   \"{3} (?: [^"\\] | \\[\s\S] | "(?!"") )*+ "{0,5}
                 | " (?: [^"\\\n] | \\. )*+ "? )
    | (?P<literal> '{3} (?: [^'] | '(?!'') )*+ '{0,5}
                 | ' [^'\n]*+ '? )
    | (?P<curly>   [“”„] (?P<double> .*? ) (?: [“”"] VALUE_ENDS | $ )
                 | [‘’‚] (?P<single> .*? ) (?: [‘’'] VALUE_ENDS | $ ) )
    | (?P<key>     ^[^\S\n]*+ [A-Za-z]++ (?: [^\S\n]++ [A-Za-z]++ )++ (?= [^\S\n]*+ = ) )
    | (?P<truth>   \b (?: True | TRUE | False | FALSE ) \b )
    | (?P<space>   [^\S\n\t ] | [\u200b\ufeff] )
    | (?P<minus>   [−–] )
    """.replace("VALUE_ENDS", VALUE_ENDS),
    re.VERBOSE | re.MULTILINE,
)
#: LaTeX commands that begin like one of TOML's escapes, and so would change without an error.
EATEN = (
    r"[bf][a-zA-Z]+|(?:t(?:imes|anh?|heta|au|ext[a-z]*|frac|op?|ilde|hinspace)"
    r"|n(?:eq?|u|eg|ot|otin|abla|[lg]eq|less|gtr|onumber)"
    r"|r(?:ight[a-z]*|ho|[vV]ert|floor|ceil|brac[ek]|angle|m|oot))(?![a-zA-Z])"
)
ESCAPE = re.compile(
    rf'\\(?:(?P<eaten>{EATEN})|[btnfr"\\]|u[0-9a-fA-F]{{4}}|U[0-9a-fA-F]{{8}}|[ \t]*\n'
    r"|(?P<unknown>[a-zA-Z]+|.))"
)
# tomllib takes quadratic time over a long dotted key, and Python cannot print a huge integer.
DOTTED_KEY = re.compile(r"(?:\.[ \t]*+[\w-]++[ \t]*+){16}")
LONG_NUMBER = re.compile(r"\b[0-9]\w{400}")
FENCE = re.compile(r"^[ \t]*+(?:`{3,}+|~{3,}+)[ \t]*+[\w+-]*+[ \t]*+$", re.MULTILINE)


def text_of(data: bytes | str) -> str:
    """The text in a file, however it was saved."""
    if len(data) > limits.FILE_BYTES:
        raise ProblemError(f"The file is too large; {limits.FILE_BYTES:,} bytes would fit.")
    text = re.sub(r"\r\n?", "\n", data if isinstance(data, str) else decode(data))
    return text.lstrip("\ufeff").rstrip("\x1a")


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


def unfenced(text: str) -> str:
    """What the one Markdown fence in `text` holds, on the same lines. A fence inside a string is text."""
    fences = list(islice(FENCE.finditer(text), 3))
    if not fences or re.search(r"=[ \t]*+(?:\"{3}|'{3})", text[: fences[0].start()]):
        return text
    start, end = fences[0].end(), fences[1].start() if fences[1:] else len(text)
    outside = text[:start] + text[end:]
    if len(fences) > 2 or re.search(r"[<>]=|[≤≥]|\\[lg]eq?\b|=[ \t]*+[\"'\[]", outside):
        line = text.count("\n", 0, fences[-1].start()) + 1
        raise ProblemError(
            f"Part of the problem may lie outside the fence at line {line}. Keep only the problem."
        )
    return "\n" * text.count("\n", 0, start) + text[start:end]


def read_toml(data: bytes | str) -> dict[str, Any]:
    typed = unfenced(text_of(data))
    mended = TOKEN.sub(_mend, typed)
    bare = TOKEN.sub(_check_and_blank, mended)
    if LONG_NUMBER.search(bare):
        raise ProblemError("The file holds a number that is too large; 400 digits would fit.")
    try:
        if DOTTED_KEY.search(bare):
            raise RecursionError
        return tomllib.loads(mended)
    except RecursionError:
        raise ProblemError("The file's lists or tables are nested too deeply.") from None
    except tomllib.TOMLDecodeError as error:
        raise ProblemError(_explain(str(error), typed)) from None


def protect(toml: str) -> str:
    """`toml` with real escapes that look like LaTeX, such as a new line before `u`, spelled by number."""

    def spell(escape: re.Match[str]) -> str:
        if not (word := escape["eaten"]):
            return escape[0]
        code = {"b": 8, "t": 9, "n": 10, "f": 12, "r": 13}[word[0]]
        return f"\\u{code:04x}{word[1:]}"

    return ESCAPE.sub(spell, toml)


def _mend(token: re.Match[str]) -> str:
    """Only what is an error in TOML changes here, so a valid file keeps its meaning."""
    match token.lastgroup:
        case "curly" if token["double"] is not None:
            return '"' + re.sub(r'\\.|(")', lambda m: '\\"' if m[1] else m[0], token["double"]) + '"'
        case "curly":
            return '"' + token["single"].replace("\\", "\\\\").replace('"', '\\"') + '"'
        case "key":
            return "_".join(token[0].split())
        case "truth":
            return token[0].lower()
    return {"space": " ", "minus": "-"}.get(str(token.lastgroup), token[0])


def _check_and_blank(token: re.Match[str]) -> str:
    """Refuse LaTeX in double quotes, and stand a letter in for each string and comment."""
    for escape in ESCAPE.finditer(token["basic"] or ""):
        if escape["eaten"] or escape["unknown"]:
            line = token.string.count("\n", 0, token.start() + escape.start()) + 1
            command = escape[0][:30]
            raise ProblemError(
                f"Line {line} has the LaTeX {command} in double quotes, where TOML eats backslashes. "
                f"Put the text in single quotes, as in 'x \\times y', or double the backslash: \\{command}."
            )
    return "s"


def _explain(message: str, text: str) -> str:
    reason, _, place = message.rpartition(" (at ")
    lines = text.rstrip("\n").split("\n")
    found = re.match(r"line (\d+)", place)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()
    if reason.startswith(("Cannot overwrite", "Cannot declare", "Duplicate")):
        advice = 'Give each key once; several constraints make a list, as in ["x >= 0", "y >= 0"].'
    elif re.search(r"=\s*[-+]?\d+,\d+$", line):
        advice = "Write a number as 2.5 or 1000, without a comma."
    elif reason.startswith("Unclosed"):
        advice = "Put a comma between the items, and close the bracket."
    else:
        advice = 'Each line is key = value, with text and formulas in quotes, as in maximize = "x + y".'
    return f"Line {number} is not valid TOML ({reason[:80]}): {excerpt(line)}. {advice}"
