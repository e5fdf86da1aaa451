"""Looks up words and phrases in languages.toml."""

import re
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib.resources import files

from explorer.problem.reading.source import Token
from explorer.problem.reading.tokens import at

_DATA = tomllib.loads(files(__package__).joinpath("languages.toml").read_text(encoding="utf-8"))
REGIONS: dict[str, str] = _DATA["regions"]
AMOUNTS: dict[str, float] = {
    form + plural: size
    for word, size in _DATA["amounts"].items()
    for form in (word, word.title())
    for plural in ("", "s")
}
UNITS = {word + plural for word in _DATA["languages"]["english"]["unit"].split() for plural in ("", "s")}
UNITS -= {"per", "pers", "sec", "secs"}
#: Units that are as likely to be variables.
UNIT_LETTERS = {*"hmglLstW"}

#: The type of token for each key of a language. Its value is the key.
ROLES = {
    **dict.fromkeys(("max", "min", "both"), "SENSE"),
    **dict.fromkeys(("integer", "binary", "natural", "free", "real"), "PROPERTY"),
    **dict.fromkeys(("nonnegative", "nonpositive", "positive", "negative"), "PROPERTY"),
    **dict.fromkeys(REGIONS, "REGION"),
    "such": "SUCH",  # starts the constraints, in a field too
    "lead": "LEAD",  # ends the objective
    "over": "LEAD",  # and the names after it are the variables
    "for": "FOR",  # a lead, or the start of a range such as i = 1, 2
    "implies": "IMPLIES",  # a lead, unless it would make one constraint depend on another
    **dict.fromkeys(("encloses", "inside", "outside"), "ENCLOSES"),  # an equation after it is only the edge
    "and": "AND",
    "or": "OR",
    "all": "ALL",
    "others": "OTHERS",
    "copula": "COPULA",
    "denotes": "COPULA",
    "filler": "FILLER",  # may stand anywhere in a domain
    "heading": "HEADING",  # may have a number
    "answer": "ANSWER",  # what follows is no part of the problem
    "question": "QUESTION",  # nor is the rest of this sentence
    "hint": "HINT",  # promises integer variables
    "shape": "SHAPE",  # promises a formula
    "round": "SHAPE",  # and has an inside
    "sin": "WORD",  # another spelling of this function
    "restricts": "RESTRICTS",  # matters even in a remark
    "compares": "COMPARES",  # matters in a remark that has a variable
    "unit": "UNIT",
    "quantity": "QUANTITY",  # can say what a variable stands for
    "known": "KNOWN",
}
#: The types of token that are prose, and no part of a formula.
PROSE = {*ROLES.values(), "UNKNOWN", "MARK"} - {"AND", "OR", "WORD"}

IDEOGRAPH = "[\u3400-\u9fff]"
_ELIDED = re.compile(r"^(?:l|d|qu|(?:de|su|a|ne)ll)'")
_ACCENTED = {"où", "è", "é"}  # without their accents they are "or" and "and"
_SHORTEST_STEM = 4


@dataclass
class Phrases:
    """A trie: the key of the phrase that ends here, if one does, and those that go on."""

    key: str = ""
    longer: dict[str, "Phrases"] = field(default_factory=dict)


def _entries(language: str) -> Iterator[tuple[str, str]]:
    """Each entry with its key. An entry with [sz] stands for one with each letter."""
    for key, entries in _DATA["languages"][language].items():
        for entry in entries.split():
            before, _, rest = entry.partition("[")
            letters, _, after = rest.partition("]")
            for letter in letters or [""]:
                yield before + letter + after, key


@lru_cache(maxsize=4096)
def _folded(word: str) -> str:
    letters = unicodedata.normalize("NFD", word.casefold().replace("’", "'"))
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return "c" if plain == "с" else _ELIDED.sub("", plain)  # alone, the Cyrillic letter is scanned as c


@cache
def _phrases(*languages: str) -> Phrases:
    """Of two meanings, that of the earlier language holds."""
    root = Phrases()
    for language in languages:
        for entry, key in _entries(language):
            node = root
            for word in entry.split("_"):
                node = node.longer.setdefault(word if word in _ACCENTED else _folded(word), Phrases())
            node.key = node.key or key
    return root


@lru_cache(maxsize=4096)
def _forms(word: str) -> tuple[str, ...]:
    """The entries that `word` would match, the likeliest first."""
    exact, word = word.lower(), _folded(word)
    singular = [word[:-1]] if word.endswith("s") and len(word) > 2 else []
    stems = (word[:length] + "*" for length in range(min(len(word), 20), _SHORTEST_STEM - 1, -1))
    return (exact,) if exact in _ACCENTED else (word, *singular, *stems)


def longest(phrases: Phrases, tokens: Sequence[Token], start: int) -> tuple[str, int]:
    """The key of the longest phrase at `start` and the index after it. A hyphen may join its words."""
    found = "", start + 1
    nodes, index = [phrases], start
    while nodes and _is_word(at(tokens, index)):
        forms = _forms(tokens[index].value)
        nodes = [node.longer[form] for node in nodes for form in forms if form in node.longer]
        index += 1
        if key := next((node.key for node in nodes if node.key), ""):
            found = key, index
        if at(tokens, index).value == "-" and not (tokens[index].spaced or at(tokens, index + 1).spaced):
            index += 1
    return found


def _is_word(token: Token) -> bool:
    return token.value[:1].isalnum() and token.type in (
        "WORD",
        "NUMBER",
        "FUNCTION",
        "AND",
        "OR",
        "NOT",
        "IN",
        "IF",
    )


def languages_of(tokens: Sequence[Token]) -> tuple[str, ...]:
    """English, then whichever languages best explain the words that English does not."""
    english, counts = _phrases("english"), Counter[str]()
    for index, token in enumerate(tokens):
        is_telling = len(token.value) > 3 or token.value == "NB" or token.value > "Ѐ"
        is_telling |= len(token.value) == 3 and at(tokens, index + 1).value == "["  # sur [0 ; 2,5]
        if is_telling and token.type == "WORD" and not longest(english, tokens, index)[0]:
            counts.update(name for name in _DATA["languages"] if longest(_phrases(name), tokens, index)[0])
    most = max(counts.values(), default=0)
    return ("english", *(name for name, count in counts.items() if count == most))


def has_decimal_commas(languages: Sequence[str]) -> bool:
    return any(language not in ("english", "chinese") for language in languages)


def phrases_of(languages: Sequence[str]) -> Phrases:
    return _phrases(*languages)


def _all_entries(pattern: str) -> list[str]:
    found = {entry for language in _DATA["languages"] for entry, _ in _entries(language)}
    return sorted(
        (entry for entry in found if re.search(pattern, entry)), key=lambda each: (-len(each), each)
    )


#: The entries that the scanner must take whole, the longest first.
ABBREVIATIONS, IDEOGRAMS = _all_entries(r"\."), _all_entries(IDEOGRAPH)


def mentions_a_sense(text: str) -> bool:
    """Whether `text` may say to maximise or minimise, in any language. It is a quick look, not a reading."""
    return bool(_sense_pattern().search(_folded.__wrapped__(text)))


@cache
def _sense_pattern() -> re.Pattern[str]:
    entries = (entry for name in _DATA["languages"] for entry, key in _entries(name) if ROLES[key] == "SENSE")
    return re.compile("|".join(_folded(entry).rstrip("*").replace("_", " ") for entry in entries))
