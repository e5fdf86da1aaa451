"""Decides of each word whether it is part of a formula, a keyword, a known word of prose, or unknown.

A word that is calculated with anywhere is a variable, whatever else it could mean: 20hours + 5days.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

from explorer.problem.reading.source import Token
from explorer.problem.reading.tokens import (
    COMPARES,
    ENDS_A_VALUE,
    OPERATORS,
    POWERS,
    STARTS_A_VALUE,
    Tokens,
    at,
    cells,
    closers,
    compares,
    holding,
    split,
    unpacked,
)
from explorer.problem.reading.vocabulary import GREEK, NOT_NAMES, SPELLINGS, is_function
from explorer.problem.reading.words.lexicon import AMOUNTS, PROSE, ROLES, longest, phrases_of

#: Roles whose words stand beside signs in any statement, as in "max -x" and "all variables >= 0".
_KEYWORDS = {"SENSE", "SUCH", "LEAD", "FOR", "IMPLIES", "ENCLOSES", "AND", "OR", "ALL", "COPULA"}
_NOUNS = {"UNKNOWN", "QUANTITY", "UNIT", "PROPERTY"}
#: The roles that a field has. There every other word is a name.
_OF_DOMAINS = {"SUCH", "PROPERTY", "REGION", "ALL", "OTHERS", "FOR", "FILLER", "COPULA", "HEADING"}
_FUSED = re.compile(r"(?i)[a-z]_?(max|min)|(max|min)_?[a-z]")
_FUNCTION = re.compile("|".join(sorted(SPELLINGS, key=len, reverse=True)) + "|pi")
_LATIN = re.compile(r"[A-Za-z]+")


class Words:
    """One text's tokens, with each word or phrase looked up."""

    def __init__(self, tokens: Tokens, languages: Sequence[str], is_whole: bool) -> None:
        self.is_whole = is_whole
        self.tokens = self.looked_up(tokens, languages)
        self.counts = Counter(token.value for token in tokens)
        self.closers = closers(self.tokens)

    def looked_up(self, tokens: Tokens, languages: Sequence[str]) -> Tokens:
        phrases, found, index = phrases_of(languages), [], 0
        while index < len(tokens):
            token = tokens[index]
            key, end = longest(phrases, tokens, index)
            is_role = key and (self.is_whole or ROLES[key] in _OF_DOMAINS or token.value in ("on", "over"))
            if is_role and (end > index + 1 or token.type == "WORD" or ROLES[key] == "SENSE"):
                token = holding(ROLES[key], key, tokens[index:end])
            elif token.type == "WORD":
                token = holding("UNKNOWN", token.value, [token])
            found.append(token)
            index += len(token.parts) or 1
        return found

    def at(self, index: int) -> Token:
        return at(self.tokens, index)

    def word(self, index: int) -> str:
        """The one word at `index` as it was typed, or nothing."""
        parts = self.at(index).parts
        return parts[0].value if len(parts) == 1 and "." not in parts[0].value[-3:] else ""

    def is_dash(self, index: int) -> bool:
        """Whether this sign may be punctuation: a bullet, a hyphen, or a dash before a title."""
        before, sign, after = (self.at(index + offset) for offset in (-1, 0, 1))
        if sign.value not in ("-", "/", "*", "+") or not self.is_whole:
            return False
        if before.type in ("BREAK", "COLON") and after.spaced:
            return True
        left, right = self.word(index - 1), self.word(index + 1)
        if not (right.isalpha() and len(right) > 1):
            return len(after.parts) > 1 and sign.value == "-"
        if not (sign.spaced or after.spaced):
            return sign.value in "-/" and left.isalpha() and len(left) > 1
        is_title = right.istitle() or after.type == "PROPERTY" or len(self.word(index + 2)) > 2
        is_title &= self.at(index + 2).type not in (*OPERATORS, *COMPARES, "SUCH", "LEAD")
        return sign.value == "-" and after.spaced and is_title and self.counts[right] == 1 and len(right) > 3

    def is_operator(self, index: int) -> bool:
        return self.at(index).type in OPERATORS and not self.is_dash(index)

    def is_limit(self, index: int) -> bool:
        """Whether this is the 6 of x + y <= 6."""
        before = index - 1 - (self.at(index - 1).type == "SIGN")
        return self.at(index).type == "NUMBER" and self.at(before).type == "RELATION"

    def is_operand(self, index: int) -> bool:
        """Whether the signs beside this word show that it is calculated with."""
        before, token, after = (self.at(index + offset) for offset in (-1, 0, 1))
        word = self.word(index)
        if not word or token.type == "SENSE" or (token.type != "UNKNOWN" and word.lower() in NOT_NAMES):
            return False
        if token.type == "UNIT" and self.is_whole and self.is_limit(index - 1) and after.type != "SIGN":
            return after.type in COMPARES
        is_glued = before.type == "NUMBER" and not token.spaced and (word < "Ѐ" or token.type == "UNKNOWN")
        if self.is_operator(index - 1) or is_glued or (self.is_operator(index + 1) and after.type != "SIGN"):
            return True
        has_coefficient = (
            before.type == "NUMBER" and self.is_operator(index - 2) and not self.is_limit(index - 1)
        )
        has_coefficient &= self.at(index - 2).type not in POWERS
        if token.type in _KEYWORDS and (len(word) > 1 or word > "Ѐ"):
            return not self.is_whole and (
                has_coefficient or before.type == "RELATION" or self.is_operator(index + 1)
            )
        if has_coefficient and (token.type in ("UNKNOWN", "QUANTITY") or not self.is_whole):
            return len(self.word(index + 1)) < 2 or after.type in _KEYWORDS
        if after.type == "SIGN" and not self.is_dash(index + 1):
            is_binary = token.type in _NOUNS and after.spaced == self.at(index + 2).spaced
            return (
                is_binary or (len(word) == 1 and word < "Ѐ") or not self.is_whole or before.type == "RELATION"
            )
        is_member = after.type == "IN" and self.at(index + 2).type == "OPEN" and token.type in _NOUNS
        is_member |= after.type == "PROPERTY" and not after.parts and before.type not in PROSE
        is_alone = {before.type, self.at(index + 2).type} <= {"BREAK", "COMMA", "AND", "STOP"}
        is_member |= after.type == "PROPERTY" and token.type == "UNKNOWN" and is_alone and len(word) > 1
        is_compared = after.type == "RELATION" and (token.type != "PROPERTY" or not before.parts)
        return is_member or is_compared or (before.type == "RELATION" and not self.describes(index))

    def describes(self, index: int) -> bool:
        """Whether this word starts the "acres of wheat" of x = acres of wheat."""
        word, after = self.word(index), self.at(index + 1)
        is_defined = (
            self.at(index - 1).value == "=" and self.word(index - 2) and not self.is_operator(index - 3)
        )
        goes_on = len(self.word(index + 1)) > 1 and after.type not in _KEYWORDS
        is_new = self.counts[word] == 1 and len(word) > 3 and after.value != "("
        return (
            self.is_whole and bool(is_defined) and not self.is_mathematical(word, ()) and (goes_on or is_new)
        )

    def calculated(self) -> set[str]:
        return {self.word(index) for index in range(len(self.tokens)) if self.is_operand(index)}

    @staticmethod
    def is_mathematical(word: str, letters: Collection[str]) -> bool:
        """Whether it looks like x2, θ, sinx, or a product of `letters`."""
        if word > "Ѐ" or "'" in word or "’" in word:
            return False
        if (
            not word.isalpha()
            or len(word) == 1
            or word in GREEK
            or word in AMOUNTS
            or re.search("[Ͱ-Ͽ]", word)
        ):
            return True
        return bool(_LATIN.fullmatch(word)) and set(_FUNCTION.sub("", word.lower())) <= {*letters, *"xyze"}

    def classified(self, variables: Collection[str]) -> Tokens:
        """The tokens with each word of a formula as a WORD again. `variables` are those of all the texts."""
        letters = {letter for name in variables if len(name) < 4 for letter in name.lower()}
        letters |= {token.value.lower() for token in self.tokens if len(token.value) == 1}
        named = {n for n in range(len(self.tokens)) if self.word(n) and self.is_named(n, variables, letters)}
        for index, token in enumerate(self.tokens):  # revenue-cost is a difference if either is a variable
            if {index - 1, index + 1} & named and not token.spaced and self.is_dash(index):
                named |= {n for n in (index - 1, index + 1) if self.at(index - 1).parts and self.word(n)}
        dashes = {index for index in range(len(self.tokens)) if self.is_dash(index)}
        tokens = [token.parts[0] if n in named else token for n, token in enumerate(self.tokens)]
        if not self.is_whole:
            return _only_in_domains(_with_connectives(tokens, is_whole=False))
        return _with_fused_sense(_with_marks(_with_connectives(tokens, is_whole=True), dashes))

    def is_named(self, index: int, variables: Collection[str], letters: Collection[str]) -> bool:
        before, token, after = (self.at(index + offset) for offset in (-1, 0, 1))
        word = self.word(index)
        if token.type == "SENSE":
            return self.is_call(index)
        if len(word) == 1 and word < "Ѐ":
            return token.type == "UNKNOWN" or not self.is_little_word(index, variables)
        if self.is_operand(index) or (word in variables and not (self.is_whole and token.type in _KEYWORDS)):
            return True
        if word.lower() in SPELLINGS and after.type == "OPEN" and (is_function(word) or not after.spaced):
            return word.lower() != "where" or not after.spaced
        if token.type != "UNKNOWN":
            is_alone = before.type == "SENSE" and after.type in ("SUCH", "BREAK", "COMMA")
            return is_alone and len(word) == 2 and set(word) <= set(letters)

        is_objective = len(word) < 4 and before.type == "SENSE" and after.type not in PROSE - _KEYWORDS
        is_called = after.value == "(" and not after.spaced
        return not self.is_whole or is_objective or is_called or self.is_mathematical(word, letters)

    def is_little_word(self, index: int, variables: Collection[str]) -> bool:
        """Whether this letter is the article a, or the Spanish y, and not a variable."""
        before, token, after = (self.at(index + offset) for offset in (-1, 0, 1))
        if self.is_operator(index - 1) or before.type == "RELATION" or after.type in (*COMPARES, *POWERS):
            return False
        if token.type not in ("AND", "OR"):
            is_article = len(self.word(index + 1)) > 1 or len(after.parts) > 1 or after.value == "binary"
            is_article &= after.type not in _KEYWORDS - {"SENSE"} and before.type != "NUMBER"
            is_article &= (
                before.type == "COPULA" or after.type != "PROPERTY" or self.word(index) not in variables
            )
            return is_article and (self.is_whole or before.type == "COPULA")
        is_negative = after.type == "SIGN" and not self.at(index + 2).spaced
        if (
            self.is_limit(index - 1)
            and token.spaced
            and after.spaced
            and (is_negative or after.type == "PROPERTY")
        ):
            return True
        joins = token.spaced and after.spaced and (after.type in STARTS_A_VALUE or bool(after.parts))
        joins &= after.type not in ("SUCH", "LEAD", "FOR", "COPULA", "PROPERTY")
        is_listed = len(self.word(index - 1)) in (1, 2) and self.at(index + 2).type in PROSE - {"UNKNOWN"}
        is_after_word = len(self.word(index - 1)) > 3 and len(self.word(index + 1)) > 1
        return joins and (
            self.is_limit(index - 1) or is_listed or is_after_word or self.word(index) not in variables
        )

    def is_call(self, index: int) -> bool:
        """Whether this max is the function, as in max(x, y), and not the sense."""
        if self.word(index).lower() not in SPELLINGS:
            return self.is_operator(index - 1) and self.word(index).lower().startswith(
                ("large", "small", "low")
            )
        start = index + 1
        if start + 1 in self.closers and self.closers.get(start) == self.closers[start + 1] + 1:
            start += 1
        inside = self.tokens[start + 1 : min(self.closers.get(start, 0), start + 400)]
        outer = [
            joint.type for joint, _ in split(inside, lambda t: t.type in ("COMMA", "RELATION", "PROPERTY"))
        ]
        return set(outer[1:]) == {"COMMA"} or (
            self.is_operator(index - 1)
            and self.at(index - 2).type != "BREAK"
            and self.at(index + 1).type == "OPEN"
        )


def _with_connectives(tokens: Tokens, is_whole: bool) -> Tokens:
    """The words in, or, not and if are prose where they do not join formulas."""
    has_choice = any(token.type == "ELSE" for token in tokens)
    settled = []
    for index, token in enumerate(tokens):
        before, after = at(tokens, index - 1), at(tokens, index + 1)
        role = ""
        if token.type == "IN" and token.value == "in":
            noun = next(
                (t for t in tokens[index + 1 : index + 6] if t.type not in ("FILLER", "KNOWN", "SHAPE")),
                after,
            )
            is_set = noun.type == "OPEN" or (noun is after and after.value in ("R", "reals"))
            is_member = (
                before.type in (*ENDS_A_VALUE, "BAR", "PROPERTY", "ALL", "COPULA", "FILLER") and is_set
            )
            role = "LEAD" if after.type in PROSE or is_whole else ""
            role = "" if is_member or (before.value in ("i", "j", "k") and after.type == "NUMBER") else role
        elif token.type == "FILLER" and token.parts[0].value == "to" and before.type == "NUMBER":
            is_range = at(tokens, index - 3).value in ("i", "j", "k")  # i = 1 to 3
            token = replace(token, type="ELLIPSIS", value="…", parts=[]) if is_range else token
        elif not is_whole:
            pass
        elif token.type == "OR":
            role = "KNOWN" if {before.type, after.type} <= PROSE - {"PROPERTY", "REGION"} else ""
        elif token.type in ("NOT", "ELSE") and token.value.isalpha():
            role = "UNKNOWN" if after.type in PROSE - {"PROPERTY", "FILLER"} else ""
        elif token.type == "IF" and not has_choice and (after.value != "(" or after.spaced):
            role = "IMPLIES"
        elif token.type == "SENSE" and token.parts[0].value == "min" and before.type == "NUMBER":
            role = "UNIT" if at(tokens, index - 2).value in ("<=", "<", ">=", ">") else ""
        if token.type in ("AND", "OR") and token.parts:  # so that a formula shows it in English
            token = replace(token, parts=[], end=0)
        settled.append(holding(role, token.value, [token]) if role else token)
    return settled


def _with_marks(tokens: Tokens, dashes: Collection[int]) -> Tokens:
    """Punctuation among words is prose too, and a sign that points at the sense is an arrow."""
    marked: Tokens = []
    for index, token in enumerate(tokens):
        before, after = at(marked, len(marked) - 1), at(tokens, index + 1)
        is_mark = index in dashes and after.type in PROSE
        if token.type in ("STRAY", "POSTFIX"):
            is_free = before.type == "BREAK" or (after.type in (*PROSE, "BREAK") and token.spaced)
            is_mark = before.type in PROSE or (
                token.type == "STRAY" and is_free and unicodedata.category(token.value) != "Sm"
            )
        if is_mark:
            token = holding("MARK", token.value, [token])
        elif (
            token.value in ("=", ">=")
            and after.type == "SENSE"
            and at(tokens, index + 2).type
            not in (*STARTS_A_VALUE, "UNDER", "SIGN", "BAR", *PROSE - {"SUCH", "LEAD"})
        ):
            token = holding("ARROW", "→", [token])
        elif (
            token.value == ")"
            and before.type in ("SENSE", "SUCH")
            and at(marked, len(marked) - 2).value == "("
        ):
            token = holding(before.type, before.value, [marked.pop(-2), marked.pop(), token])  # (max)
        marked.append(token)
    return marked


def _with_fused_sense(tokens: Tokens) -> Tokens:
    """Zmax = 3x + 2y, if nothing else gives the sense."""
    if any(token.type == "SENSE" for token in tokens):
        return tokens
    for index, token in enumerate(tokens):
        if (fused := _FUSED.fullmatch(token.value)) and at(tokens, index + 1).value == "=":
            return [
                *tokens[:index],
                holding("SENSE", (fused[1] or fused[2]).lower(), [token]),
                *tokens[index + 1 :],
            ]
    return tokens


def _is_of_all(cell: Tokens) -> bool:
    """Whether it is "all variables >= 0" or "each x_i >= 0", and not both < x with a variable both."""
    kinds = [token.type for token in cell if token.type not in ("FILLER", "COPULA", "SUCH", "OPEN")]
    has_subject = ("ALL", "WORD") in pairwise(kinds) or "OTHERS" in kinds
    return "ALL" in kinds and compares(cell) and (has_subject or "WORD" not in kinds)


def _only_in_domains(tokens: Tokens) -> Tokens:
    """In a field, a word of prose is one only on a line that states a domain."""
    kept: Tokens = []
    for joint, line in split(tokens, lambda token: token.type == "BREAK"):
        kinds = {token.type for token in line}
        if not kinds & {"PROPERTY", "REGION", "FOR"} and not any(_is_of_all(cell) for _, cell in cells(line)):
            line = [
                part for token in line for part in ([token] if token.type == "SUCH" else unpacked([token]))
            ]
        kept += [joint, *line]
    return kept[1:]
