"""Decides what each run of letters is: a variable, a constant, a function, or a product of them."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from functools import lru_cache

from explorer.problem import limits
from explorer.problem.errors import excerpt, suggestion
from explorer.problem.functions import FUNCTIONS, INVERSES
from explorer.problem.reading import vocabulary
from explorer.problem.reading.scan.scanner import scan
from explorer.problem.reading.source import POWERS, STARTS_A_VALUE, FormulaError, Source, Token, Tokens, short
from explorer.problem.reading.tokens import at, types, values, with_neighbours
from explorer.problem.reading.vocabulary import GREEK, LONGEST_NAME, SPELLINGS, identity, is_function

#: The type and value of a token that a word holds, and its part of the word.
Piece = tuple[str, str, str]

_STARTS_AN_ARGUMENT = {*STARTS_A_VALUE, *POWERS, "BAR", "BASE"}
_LETTER = re.compile(r"[^\W\d_]\d*")  # x or x12
_DIGITS = re.compile(r"\d+")
_GREEK_LETTER = re.compile(r"(π|(?<![_Δ])[α-ωΑ-ΓΕ-Ω]\d*(?:_\w+)?)")
_GREEK_WORD = re.compile(r"[Ͱ-Ͽ]{4,}\w*")
_INSIDE_WORDS = SPELLINGS.keys() - vocabulary.ALSO_NAMES - {"where", "loge"}
# These need a bracket, so mine and mode are not min e and mod e.
_OF_SEVERAL = {word for word, name in SPELLINGS.items() if name not in FUNCTIONS or FUNCTIONS[name].arity > 1}
_INVERSES = set(INVERSES.values())
_JOINED = re.compile(r"(and|or|not)([xyz]\d*)")  # x>0andy>0


def natural_order(name: str) -> list[tuple[str, int]]:
    """A key that puts x2 before x10."""
    return [(word, int(digits or -1)) for word, digits in re.findall(r"(\D+)(\d*)", identity(name).lower())]


def in_order(names: Collection[str]) -> list[str]:
    return sorted(names, key=lambda name: (natural_order(name), name))


def declare(names: Iterable[object], what: str = "variable") -> dict[str, str]:
    """The declared `names` by their identity."""
    declared: dict[str, str] = {}
    for name in names:
        if len(declared) == limits.VARIABLES:
            raise FormulaError(f"There are too many {what}s. At most {limits.VARIABLES} fit.", f"{what}s")
        key = _declared_identity(name, what)
        if key in declared:
            twice = f"{name} is listed twice" if name == declared[key] else f"{name} is {declared[key]} again"
            raise FormulaError(f"The {what} {twice}. List each {what} once.", f"{what}s")
        declared[key] = str(name)
    return declared


def _declared_identity(name: object, what: str) -> str:
    if isinstance(name, str) and len(name) <= LONGEST_NAME and name.isprintable() and " " not in name:
        if name.lower() in vocabulary.KEYWORDS or is_function(name):
            message = f"{name} is a reserved word, so it cannot be a {what}. Choose another name."
            raise FormulaError(message, f"{what}s")
        with suppress(FormulaError):
            tokens = scan(Source(name, "variables"), [name])
            is_plain = name[0:1].isalpha() and not set(name) & set(".$[#")
            if [token.type for token in tokens] == ["WORD"] and (is_plain or vocabulary.is_verbatim(name)):
                return identity(tokens[0].value)
    advice = f"Use a letter, then letters, digits or _ ({LONGEST_NAME} at most)"
    message = f"{excerpt(name)} cannot name a {what}. {advice}, as in x, x1, x[1] or unit_cost."
    raise FormulaError(message, f"{what}s")


class Names:
    """The variables and parameters of one problem, by their identity."""

    def __init__(self, given: dict[str, str], is_closed: bool, hints: Sequence[str] = ()) -> None:
        """`given` are beyond doubt, and are all there are if `is_closed`. `hints` help to split words."""
        self.given, self.closed = given, is_closed
        #: The spelling of each name that may be part of a longer word.
        self.known = {identity(name): name for name in hints if name != "e"} | given
        #: The functions that a statement defines.
        self.defined: Collection[str] = ()
        #: Where each variable in use first appears.
        self.used: dict[str, Token] = {}
        #: By first letter, the lengths of the words that may be part of a longer one.
        self._lengths: dict[str, set[int]] = defaultdict(lambda: {1})
        for word in [*_INSIDE_WORDS, "pi", *GREEK, *self.known]:
            self._lengths[word[0].lower()].add(len(word))

    def resolve(self, texts: Sequence[Tokens]) -> list[list[Token]]:
        """The tokens of each text with its words replaced by what they hold."""
        texts = [list(self._free_greek(tokens)) for tokens in texts]
        if not self.closed:
            self._learn(texts)
        return [list(self._resolve(tokens)) for tokens in texts]

    def _free_greek(self, tokens: list[Token]) -> Iterator[Token]:
        """A Greek letter beside others is a factor, as in 2πr and sin ωt, unless they spell a word."""
        for token in tokens:
            word = token.value
            is_spelt = _GREEK_WORD.fullmatch(word) and "π" not in word
            if token.type != "WORD" or word.isascii() or is_spelt or identity(word) in self.given:
                yield token
            else:
                yield from _parted(token, map(_whole_piece, filter(None, _GREEK_LETTER.split(word))))

    def _learn(self, texts: Sequence[Tokens]) -> None:
        """Finds the variables that stand alone, shortest first, so that a and b explain ab."""
        words: dict[tuple[str, bool], None] = {}
        for _, token, after in (each for tokens in texts for each in with_neighbours(tokens)):
            word = token.value
            if token.type == "WORD" and len(word) <= LONGEST_NAME and word[0].isalpha():
                is_letter = _LETTER.fullmatch(identity(word)) and word not in ("gamma", "Gamma", *"Γfgh")
                if (is_letter and word not in self.defined) or not _is_bracket(after):
                    words[word, after.type in _STARTS_AN_ARGUMENT] = None
        for word, has_argument in sorted(words, key=lambda entry: len(entry[0])):
            key = identity(word)
            if len(self.known) > 2 * limits.VARIABLES:
                break
            if key in self.known or word == "e" or key.lower() == "pi" or is_function(word):
                continue
            if _LETTER.fullmatch(key) or not self._split(word, has_argument):
                self.known[key] = word
                self._lengths[key[0].lower()].add(len(key))

    def _resolve(self, tokens: list[Token]) -> Iterator[Token]:
        for _, token, after in with_neighbours(tokens):
            pieces = _parted(token, self._pieces(token, after)) if token.type == "WORD" else [token]
            for piece in pieces:
                if piece.type == "NAME" and token.type == "WORD":
                    self.used.setdefault(piece.value, piece)
                yield piece

    def _pieces(self, token: Token, after: Token) -> list[Piece]:
        word, key, lower = token.value, identity(token.value), token.value.lower()
        if word in self.defined and after.value == "(":
            return [("FUNCTION", word + vocabulary.DEFINED, word)]
        if key in self.given:
            return [("NAME", self.given[key], word)]
        if word == "e" or key.lower() == "pi":
            return [("CONSTANT", key.lower(), word)]
        is_called = _is_bracket(after) and lower in vocabulary.ALSO_NAMES and key not in self.known
        if is_function(word) or is_called:
            return [("FUNCTION", lower, word)]
        if word == "Γ" and _is_bracket(after):
            return [("FUNCTION", "gamma", word)]
        if advice := vocabulary.NOT_NAMES.get(lower):
            raise token.error(f"The word '{word}' cannot be part of a formula. {advice}")
        if lower in vocabulary.NOT_FUNCTIONS and (after.type in (*STARTS_A_VALUE, "BAR") or lower == "sine"):
            raise token.error(f"'{word}' is not a function here. Type {vocabulary.NOT_FUNCTIONS[lower]}.")
        if lower.startswith("lg") and self._split(word[2:], False):
            raise token.error(f"'lg' is not a function here. Type {vocabulary.NOT_FUNCTIONS['lg']}.")
        if key in self.known:
            if after.type == "WORD" and len(key) > 3 and (near := _near_function(lower)):
                message = f"'{word}' is not a function. Type {near}(…), or {word}*… if it is a variable."
                raise token.error(message)
            return [("NAME", self.known[key], word)]
        if pieces := self._product(token, after):
            return pieces
        if len(word) > LONGEST_NAME or not word[0].isalpha():
            message = f"A name starts with a letter and has at most {LONGEST_NAME} characters."
            raise token.error(f"{message} Put * between names.")
        return [("NAME", word, word)]

    def _product(self, token: Token, after: Token) -> list[Piece]:
        word = token.value
        pieces = self._split(word, after.type in _STARTS_AN_ARGUMENT)
        if _is_bracket(after):
            # In sinx(…), expp(…) or log3(…) the bracket was surely meant for the function.
            kinds = [kind for kind, _, _ in pieces]
            if not pieces or ("FUNCTION" in kinds and kinds[-1] != "FUNCTION") or word.lower() == "ex":
                raise token.error(_unknown_function(word))
        for index, (kind, value, _) in enumerate(pieces[:-1], 1):
            if kind == "FUNCTION" and value[-1].isdigit():
                name = value.rstrip("012")
                digits = value.lstrip("aceglnoprtx")
                rest = short("".join(text for _, _, text in pieces[index:]))
                advice = f"Type {value}({rest}) or {name}({digits}{rest})."
                raise token.error(f"{short(word)} is ambiguous. {advice}")
        return pieces

    def _split(self, word: str, has_argument: bool) -> list[Piece]:
        """`word` as a product, preferring long pieces, or nothing if some of it would be left over."""
        # Filled from the right: the first piece of a split of word[start:], and where that piece ends.
        best: dict[int, tuple[str, str, int]] = {len(word): ("", "", 0)}
        for start in reversed(range(len(word))):
            if word[start].isdecimal() and start and word[start - 1].isdecimal():
                continue
            ends = {start + length for length in self._lengths[word[start].lower()]}
            if indexed := _LETTER.match(word, start) or _DIGITS.match(word, start):
                ends.add(indexed.end())
            for end in sorted(ends, reverse=True):
                if end not in best or not (piece := self._piece(word, start, end)):
                    continue
                if piece[0] != "FUNCTION":
                    fits = best[end][0] != "NUMBER"  # x2 is never x·2
                else:
                    fits = has_argument if end == len(word) else piece[1] not in _OF_SEVERAL
                if fits:
                    best[start] = (*piece, end)
                    break
        pieces, start = [], 0
        while start < len(word) and start in best:
            kind, value, end = best[start]
            pieces.append((kind, value, word[start:end]))
            start = end
        return pieces

    def _piece(self, word: str, start: int, end: int) -> tuple[str, str] | None:
        text = word[start:end]
        key = GREEK.get(text, text) if text.lower() != "pi" else text
        if key in self.known:
            return "NAME", self.known[key]
        if text.lower() in _INSIDE_WORDS:
            return "FUNCTION", text.lower()
        if text == "e" or text.lower() == "pi":
            return "CONSTANT", text.lower()
        if text.isdecimal():
            return "NUMBER", text
        if not self.closed and len(text) <= LONGEST_NAME:
            is_indexed = len(text) > 1 and text[0] != "e" and _LETTER.fullmatch(text)
            is_angle = key != text and word.endswith(("sin", "cos", "tan"), 0, start)  # sintheta
            if text in ("x", "y", "z", "X", "Y", "Z") or is_indexed or is_angle:
                return "NAME", text
        return None

    def refuse_ambiguous(self, tokens: Tokens) -> None:
        """Refuses names that have a second meaning in the company they keep."""
        has_a = "a" in self.known and "a" not in values(tokens)
        indices: dict[str, str] = {}
        for index, token in enumerate(tokens):
            name, ahead = token.value, tokens[index + 1 : index + 4]
            message = ""
            is_base = at(ahead, 0).type in POWERS
            # Whoever writes a*x in this formula would have written a*sin(x) too.
            if token.type == "FUNCTION" and name in _INVERSES and has_a:
                message = f"{name} is ambiguous beside a variable a. Type arc{name[1:]} or a*{name[1:]}."
            elif token.type == "CONSTANT" and name == "e" and {"c", "d"} <= self.used.keys():
                if not (is_base or self.given):
                    message = "e may be a variable like c and d, or 2.718…. Declare it, or type exp(1)."
            elif token.type == "NAME" and [each.type for each in ahead] == ["OPEN", "NUMBER", "CLOSE"]:
                if (digits := ahead[1].value).isdecimal() and indices.setdefault(name, digits) != digits:
                    message = f"{name}({digits}) is ambiguous. Type {name}_{digits} or {digits}*{name}."
            elif token.type == "NAME" and name not in self.given:
                message = self._undeclared(name, is_base, ahead)
            if message:
                raise token.error(message)

    def _undeclared(self, name: str, is_base: bool, ahead: Tokens) -> str:
        if name == "E" and is_base and "NUMBER" not in types(ahead):
            return "E may be a variable or 2.718…. Declare it, or type e or exp(…)."
        if name == "x10" and is_base and not self.used.keys() & {"x1", "x2", "x9", "x11"}:
            return "x10 may be a variable or × 10. Declare it, or multiply with *, as in 2*10^3."
        if run := _JOINED.fullmatch(name):
            return f"{name} may be a variable or '{run[1]} {run[2]}'. Declare it, or type the space."
        if name == "d" and re.match(r"(/|\} \{) d[xyt]?( |$)", " ".join(values(ahead))):
            return "Derivatives are not read. Write the function out, or declare d as a variable."
        return ""

    def admit(self, variables: Collection[str]) -> None:
        """Refuses the first of `variables` that is undeclared, one too many, or another's twin."""
        admitted = [name for name in self.given.values() if name in variables]
        for name, token in self.used.items():
            if name not in variables or identity(name) in self.given:
                continue
            twins = [other for other in admitted if other.lower() == name.lower()]
            if self.closed:
                near = suggestion(twins[0] if twins else name, admitted)
                message = f"'{short(name)}' is not among the variables ({listing(admitted)})."
                raise token.error(message + (near or " Use one of them, or add it to them."))
            if len(admitted) >= limits.VARIABLES:
                raise token.error(f"{short(name)} is one variable too many. At most {limits.VARIABLES} fit.")
            if twins:
                raise token.error(
                    f"{name} and {min(twins)} differ only in letter case. Use one spelling if they are one "
                    "variable; if they are two, rename one or declare both."
                )
            admitted.append(name)


def listing(names: Iterable[str]) -> str:
    return short(", ".join(names), 80) or "none"


def _parted(word: Token, pieces: Iterable[Piece]) -> Iterator[Token]:
    """A token for each piece of `word`. It has an end only if it can be found in the source."""
    start = word.place
    is_as_typed = word.end - word.place == len(word.value)
    for kind, value, text in pieces:
        if text == word.value:
            yield replace(word, type=kind, value=value)
        else:
            end = start + len(text) if is_as_typed else 0
            yield Token(kind, value, word.source, start, word.spaced and start == word.place, end)
        start += len(text)


def _whole_piece(text: str) -> Piece:
    return "NUMBER" if text.isdecimal() else vocabulary.KEYWORDS.get(text.lower(), "WORD"), text, text


@lru_cache(maxsize=1024)
def _near_function(word: str) -> str:
    """The function that `word` is a slip for, as sinn is in sinn x."""
    return "".join(get_close_matches(word, sorted(_INSIDE_WORDS), 1, cutoff=0.85))


def _is_bracket(token: Token) -> bool:
    return token.type == "OPEN" and token.value in "([{"


def _unknown_function(word: str) -> str:
    if based := re.fullmatch(r"log(\d{1,9})", word):
        return f"{word} is not a function. Type log(x, {based[1]}) for that base, or log({based[1]})*(…)."
    near = suggestion(word.lower(), SPELLINGS) if len(word) > 1 else ""
    word = short(word)
    return f"'{word}' is not a known function.{near} Write the function out, or type {word}*(…) to multiply."
