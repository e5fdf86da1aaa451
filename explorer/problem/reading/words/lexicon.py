"""Looks up words and phrases in languages.toml."""

import re
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from importlib.resources import files

from explorer.problem.reading.source import Token
from explorer.problem.reading.tokens import at
from explorer.problem.reading.vocabulary import by_word

_DATA = tomllib.loads(files(__package__).joinpath("languages.toml").read_text(encoding="utf-8"))
_LANGUAGES: dict[str, dict[str, str]] = _DATA["languages"]
REGIONS: dict[str, str] = _DATA["regions"]
AMOUNTS: dict[str, float] = by_word({f"{word} {word.title()}": n for word, n in _DATA["amounts"].items()})
AMOUNTS |= {word + "s": size for word, size in AMOUNTS.items()}
UNITS = {word + plural for word in _LANGUAGES["english"]["unit"].split() for plural in ("", "s")}
UNITS -= {"per", "pers", "sec", "secs"}
#: Units that are as likely to be variables.
UNIT_LETTERS = {*"hmglLstW"}

#: The type of token for each key of a language. Its value is the key.
ROLES = dict.fromkeys(REGIONS, "REGION") | by_word(
    {
        "max min both": "SENSE",
        "integer binary natural free real nonnegative nonpositive positive negative": "PROPERTY",
        "such": "SUCH",  # starts the constraints, in a field too
        "lead over": "LEAD",  # ends the objective, and the names after "over" are the variables
        "for": "FOR",  # a lead, or the start of a range such as i = 1, 2
        "implies": "IMPLIES",  # a lead, unless it would make one constraint depend on another
        "encloses inside outside": "ENCLOSES",  # an equation after it is only the edge
        "copula denotes": "COPULA",
        "filler": "FILLER",  # may stand anywhere in a domain
        "heading": "HEADING",  # may have a number
        "answer": "ANSWER",  # what follows is no part of the problem
        "question": "QUESTION",  # nor is the rest of this sentence
        "hint": "HINT",  # promises integer variables
        "shape round": "SHAPE",  # promises a formula, and a round one has an inside
        "sin": "WORD",  # another spelling of this function
        "restricts": "RESTRICTS",  # matters even in a remark
        "compares": "COMPARES",  # matters in a remark that has a variable
        "quantity": "QUANTITY",  # can say what a variable stands for
    }
)
ROLES |= {key: key.upper() for key in ("and", "or", "all", "others", "unit", "known")}
#: The types of token that are prose, and no part of a formula.
PROSE = {*ROLES.values(), "UNKNOWN", "MARK"} - {"AND", "OR", "WORD"}

IDEOGRAPH = "[\u3400-\u9fff]"
_ELIDED = re.compile(r"^(?:l|d|qu|(?:de|su|a|ne)ll)'")
_ACCENTED = {"où", "è", "é"}  # without their accents they are "or" and "and"
_SHORTEST_STEM = 4
_WORDS = {"WORD", "NUMBER", "FUNCTION", "AND", "OR", "NOT", "IN", "IF"}

#: The key of each phrase, and "" for the first words of one.
Phrases = dict[tuple[str, ...], str]


def _entries(*languages: str) -> Iterator[tuple[str, str]]:
    """Each entry with its key. An entry with [sz] stands for one with each letter."""
    for key, entries in (row for language in languages for row in _LANGUAGES[language].items()):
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
def phrases_of(*languages: str) -> Phrases:
    """Of two meanings, that of the earlier language holds."""
    phrases: Phrases = {}
    for entry, key in _entries(*languages):
        words = tuple(word if word in _ACCENTED else _folded(word) for word in entry.split("_"))
        phrases[words] = phrases.get(words) or key
        for length in range(1, len(words)):
            phrases.setdefault(words[:length], "")
    return phrases


@lru_cache(maxsize=4096)
def _forms(word: str) -> tuple[str, ...]:
    """The entries that `word` would match, the likeliest first."""
    exact, word = word.lower(), _folded(word)
    singular = [word[:-1]] if word.endswith("s") and len(word) > 2 else []
    stems = (word[:length] + "*" for length in range(min(len(word), 20), _SHORTEST_STEM - 1, -1))
    return (exact,) if exact in _ACCENTED else (word, *singular, *stems)


def longest(phrases: Phrases, tokens: Sequence[Token], start: int) -> tuple[str, int]:
    """The key of the longest phrase at `start` and the index after it. A hyphen may join its words."""
    found, index = ("", start + 1), start
    begun: list[tuple[str, ...]] = [()]
    while begun and (token := at(tokens, index)).type in _WORDS and token.value[0].isalnum():
        longer = [(*words, form) for words in begun for form in _forms(token.value)]
        begun = [words for words in longer if words in phrases]
        index += 1
        if key := next((phrases[words] for words in begun if phrases[words]), ""):
            found = key, index
        if at(tokens, index).value == "-" and not (tokens[index].spaced or at(tokens, index + 1).spaced):
            index += 1
    return found


def languages_of(tokens: Sequence[Token]) -> tuple[str, ...]:
    """English, then whichever languages best explain the words that English does not."""
    english, counts = phrases_of("english"), Counter[str]()
    for index, token in enumerate(tokens):
        is_telling = len(token.value) > 3 or token.value == "NB" or token.value > "Ѐ"
        is_telling |= len(token.value) == 3 and at(tokens, index + 1).value == "["  # sur [0 ; 2,5]
        if is_telling and token.type == "WORD" and not longest(english, tokens, index)[0]:
            counts.update(name for name in _LANGUAGES if longest(phrases_of(name), tokens, index)[0])
    most = max(counts.values(), default=0)
    return ("english", *(name for name, count in counts.items() if count == most))


def has_decimal_commas(languages: Sequence[str]) -> bool:
    return any(language not in ("english", "chinese") for language in languages)


def _all_entries(pattern: str) -> list[str]:
    found = {entry for entry, _ in _entries(*_LANGUAGES) if re.search(pattern, entry)}
    return sorted(found, key=lambda entry: (-len(entry), entry))


#: The entries that the scanner must take whole, the longest first.
ABBREVIATIONS, IDEOGRAMS = _all_entries(r"\."), _all_entries(IDEOGRAPH)
_SENSES = [_folded(entry).rstrip("*") for entry, key in _entries(*_LANGUAGES) if ROLES[key] == "SENSE"]


def mentions_a_sense(text: str) -> bool:
    """Whether `text` may say to maximise or minimise, in any language. It is a quick look, not a reading."""
    folded = _folded.__wrapped__(text)
    return any(word.replace("_", " ") in folded for word in _SENSES)
