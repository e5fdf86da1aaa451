"""Decides of each word whether it is part of a formula, a keyword, a known word of prose, or unknown.

A word that is calculated with anywhere is a variable, whatever else it could mean: 20hours + 5days.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

from explorer.problem.reading.brackets import cells, closers, outer
from explorer.problem.reading.source import (
    COMPARES,
    ENDS_A_VALUE,
    OPERATORS,
    POWERS,
    STARTS_A_VALUE,
    Token,
    Tokens,
)
from explorer.problem.reading.tokens import at, compares, holding, is_limit, types, values, with_neighbours
from explorer.problem.reading.vocabulary import GREEK, INDICES, NOT_NAMES, SPELLINGS, is_function
from explorer.problem.reading.words import calls
from explorer.problem.reading.words.lexicon import AMOUNTS, PROSE, ROLES, UNIT_LETTERS, longest, phrases_of

#: Roles whose words stand beside signs in any statement, as in "max -x" and "all variables >= 0".
_KEYWORDS = {"SENSE", "SUCH", "LEAD", "FOR", "IMPLIES", "AND", "OR", "ALL", "COPULA"}
_NOUNS = {"UNKNOWN", "QUANTITY", "UNIT", "PROPERTY"}
#: The roles that a field has. There every other word is a name.
_OF_DOMAINS = {"SUCH", "PROPERTY", "REGION", "ALL", "OTHERS", "FOR", "FILLER", "COPULA", "HEADING"}
_AFTER_A_SENSE = {*STARTS_A_VALUE, *PROSE, "UNDER", "SIGN", "BAR"} - {"SUCH", "LEAD"}
_LETTER = re.compile(r"[^\W\d_]\d*")
_FUSED = re.compile(r"(?i)[a-z]_?(max|min)|(max|min)_?[a-z]")
_FUNCTION = re.compile("|".join(sorted(SPELLINGS, key=len, reverse=True)) + "|pi")


def _is_foreign(word: str) -> bool:
    """Whether it is in a script, such as Cyrillic or Chinese, whose letters are words and not variables."""
    return word >= "\u0400"


def _is_mathematical(word: str, letters: Collection[str]) -> bool:
    """Whether it looks like x2, θ, sinx, or a product of `letters`."""
    if _is_foreign(word) or "'" in word or "’" in word:
        return False
    is_greek = word in GREEK or re.search("[Ͱ-Ͽ]", word)
    if is_greek or not word.isalpha() or len(word) == 1 or word in AMOUNTS:
        return True
    return word.isascii() and set(_FUNCTION.sub("", word.lower())) <= {*letters, *"xyze"}


class Words:
    """One text's tokens, with each word or phrase looked up."""

    def __init__(self, tokens: Tokens, languages: Sequence[str]) -> None:
        self.is_whole = at(tokens, 0).source.is_whole
        self.counts = Counter(values(tokens))
        self.tokens: Tokens = []
        phrases, index = phrases_of(*languages), 0
        while index < len(tokens):
            token = tokens[index]
            key, end = longest(phrases, tokens, index)
            if key == "quantity" and at(tokens, end).value == "(" and not tokens[end].spaced:
                end = max(index + 1, end - 1)  # the area of surface area(r) may be a function
            is_role = key and (self.is_whole or ROLES[key] in _OF_DOMAINS or token.value in ("on", "over"))
            if is_role and ROLES[key] == "WORD":
                token = holding("UNKNOWN", [replace(token, value=key, end=0)], key)
            elif is_role and (end > index + 1 or token.type == "WORD" or ROLES[key] == "SENSE"):
                token = holding(ROLES[key], tokens[index:end], key)
            elif token.type == "WORD":
                token = holding("UNKNOWN", [token], token.value)
            self.tokens.append(token)
            index += len(token.parts) or 1
        self.closers = closers(self.tokens)
        #: The places of the signs that may be punctuation, and of those that calculate.
        self.dashes = {index for index in range(len(self.tokens)) if self.is_dash(index)}
        self.operators = {n for n, token in enumerate(self.tokens) if token.type in OPERATORS} - self.dashes
        #: The places of the words that are calculated with, and those words.
        self.operands = {index for index in range(len(self.tokens)) if self.is_operand(index)}
        self.calculated = set(map(self.word, self.operands))

    def at(self, index: int) -> Token:
        return at(self.tokens, index)

    def around(self, index: int) -> tuple[Token, Token, Token]:
        return self.at(index - 1), self.at(index), self.at(index + 1)

    def word(self, index: int) -> str:
        """The one word at `index` as it was typed, or nothing."""
        parts = self.at(index).parts
        return parts[0].value if len(parts) == 1 and "." not in parts[0].value[-3:] else ""

    def is_dash(self, index: int) -> bool:
        """Whether this sign may be punctuation: a bullet, a hyphen, or a dash before a title."""
        before, sign, after = self.around(index)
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

    def is_operand(self, index: int) -> bool:
        """Whether the signs beside this word show that it is calculated with."""
        before, token, after = self.around(index)
        word = self.word(index)
        if not word or token.type == "SENSE" or (token.type != "UNKNOWN" and word.lower() in NOT_NAMES):
            return False
        is_after_limit = is_limit(self.tokens, index - 1)
        if token.type == "UNIT" and self.is_whole and is_after_limit and after.type != "SIGN":
            return after.type in COMPARES
        is_letter = len(word) == 1 and not _is_foreign(word)
        is_glued = before.type == "NUMBER" and not token.spaced
        is_glued &= token.type == "UNKNOWN" or not _is_foreign(word)
        if index - 1 in self.operators or is_glued or (index + 1 in self.operators and after.type != "SIGN"):
            return True
        if before.value + after.value == "()" and not before.spaced and is_function(self.word(index - 2)):
            return self.at(index - 2).type != "SENSE"  # sqrt(area)
        if after.value in ("'", "′") and not after.spaced and self.at(index + 2).value == "(":
            return True  # so that cost'(x) is refused
        if token.type == "HEADING" and before.type == "NUMBER" and not self.is_whole:
            return after.type != "NUMBER"  # x <= 4 step
        is_term = index - 2 in self.operators and self.at(index - 2).type not in POWERS
        has_coefficient = before.type == "NUMBER" and is_term and not is_after_limit
        if token.type in _KEYWORDS and not is_letter:
            is_beside = has_coefficient or before.type == "RELATION" or index + 1 in self.operators
            return is_beside and not self.is_whole
        if has_coefficient and (token.type in ("UNKNOWN", "QUANTITY") or not self.is_whole):
            return len(self.word(index + 1)) < 2 or after.type in _KEYWORDS
        # In "the line -x + y = 1" nothing is subtracted.
        if after.type == "SIGN" and index + 1 in self.operators:
            is_noun = token.type in _NOUNS or not calls.announces(before, token)
            is_binary = is_noun and after.spaced == self.at(index + 2).spaced
            return is_binary or is_letter or not self.is_whole or before.type == "RELATION"
        is_compared = after.type == "RELATION" and (token.type != "PROPERTY" or not before.parts)
        is_compared &= not self.follows_the_title(index)
        is_compared |= before.type == "RELATION" and not self.describes(index)
        return is_compared or self.has_domain(index)

    def follows_the_title(self, index: int) -> bool:
        """Whether this is the last word of "maximise the cost today = …", which has its name already."""
        word, near = self.word(index), {self.at(index - back).type for back in (2, 3, 4)}
        is_word = self.at(index).type == "UNKNOWN" and len(word) > 3 and word.isalpha() and word.islower()
        is_after_title = self.at(index - 1).type == "QUANTITY" and "SENSE" in near
        return is_word and self.counts[word] == 1 and is_after_title

    def unit_letters(self, variables: Collection[str]) -> set[int]:
        """The places of each letter that only ever stands like the t of x + y <= 24 t."""
        places = [
            n
            for n, token in enumerate(self.tokens)
            if token.value in UNIT_LETTERS and token.spaced and is_limit(self.tokens, n - 1)
            if self.at(n + 1).type in ("BREAK", "STOP", "COMMA", "AND") or len(self.word(n + 1)) > 1
        ]
        counts = Counter(self.word(n) for n in places if self.at(n + 1).type != "PROPERTY")
        short = (token.value for token in self.tokens if token.type == "UNKNOWN" and 1 < len(token.value) < 4)
        factors = set("".join([*variables, *short]))
        letters = {letter for letter in counts if counts[letter] == self.counts[letter]} - factors
        return {n for n in places if self.word(n) in letters and self.is_whole}

    def has_domain(self, index: int) -> bool:
        """Whether this is the word of "cars in [0, 9]", "cars ∈ ℤ" or "cars integer"."""
        (before, token, after) = self.around(index)
        following = self.at(index + 2)
        if after.type != "PROPERTY":
            return after.type == "IN" and following.type == "OPEN" and token.type in _NOUNS
        is_alone = {before.type, following.type} <= {"BREAK", "COMMA", "AND", "STOP"}
        is_word = token.type == "UNKNOWN" and len(token.value) > 1
        return (is_alone and is_word) or (not after.parts and before.type not in PROSE)

    def describes(self, index: int) -> bool:
        """Whether this word starts the "acres of wheat" of x = acres of wheat."""
        word, after = self.word(index), self.at(index + 1)
        is_defined = self.is_whole and self.at(index - 1).value == "=" and bool(self.word(index - 2))
        is_defined &= index - 3 not in self.operators and not _is_mathematical(word, ())
        goes_on = len(self.word(index + 1)) > 1 and after.type not in _KEYWORDS
        is_new = self.counts[word] == 1 and len(word) > 3 and after.value != "("
        return is_defined and (goes_on or is_new)

    def classified(self, variables: Collection[str]) -> Tokens:
        """The tokens with each word of a formula as a WORD again. `variables` are those of all the texts."""
        letters = {letter for name in variables if len(name) < 4 for letter in name.lower()}
        letters |= {token.value.lower() for token in self.tokens if len(token.value) == 1}
        named = {n for n in range(len(self.tokens)) if self.word(n) and self.is_named(n, variables, letters)}
        named |= self.functions(variables)
        places = (n + 1 for n in self.closers if self.is_whole and n - 1 not in named)
        titles = {n for n in places if calls.is_title(self.tokens, n, self.counts[self.word(n)])}
        named |= titles
        for index in sorted(self.dashes):  # revenue-cost is a difference if either is a variable
            if {index - 1, index + 1} & named and not self.at(index).spaced:
                named |= {n for n in (index - 1, index + 1) if self.at(index - 1).parts and self.word(n)}
        for index in self.unit_letters(variables):  # alone it may be a factor, and so it is quoted
            named.discard(index)
            is_measure = self.at(index + 1).type in ("UNKNOWN", "QUANTITY") or self.word(index + 1) == "of"
            self.at(index).type = "UNIT" if is_measure else "UNKNOWN"
        tokens = [token.parts[0] if n in named else token for n, token in enumerate(self.tokens)]
        for index in titles:  # profit (Z) = is read as profit Z =
            tokens[index] = replace(tokens[index], spaced=True)
        tokens = _with_connectives([t for n, t in enumerate(tokens) if titles.isdisjoint((n - 1, n + 1))])
        return _with_marks(tokens, self.dashes) if self.is_whole else _only_in_domains(tokens)

    def functions(self, variables: Collection[str]) -> set[int]:
        """The places of the words that the text defines as functions, or uses like them."""
        ends = {n - 1: end for n, end in self.closers.items() if len(self.word(n - 1)) > 1}
        ends = {n: end for n, end in ends.items() if self.at(n).type not in _KEYWORDS}
        defined = {self.word(n) for n, end in ends.items() if calls.is_defined(self.tokens, n, end)}
        repeated = (name for name, count in self.counts.items() if count > 1 and _LETTER.fullmatch(name))
        names = {*variables, *repeated}
        known = (n for n in ends if self.at(n).type != "UNKNOWN")
        applied = {n for n in known if calls.is_applied(self.tokens, n, ends[n], names)}
        return applied | {n for n in ends if self.word(n) in defined}

    def is_named(self, index: int, variables: Collection[str], letters: Collection[str]) -> bool:
        before, token, after = self.around(index)
        word = self.word(index)
        if token.type == "SENSE":
            return self.is_call(index)
        if len(word) == 1 and not _is_foreign(word):
            return token.type == "UNKNOWN" or not self.is_little_word(index, variables)
        if index in self.operands or (word in variables and not (self.is_whole and token.type in _KEYWORDS)):
            return True
        if word.lower() in SPELLINGS and after.type == "OPEN" and (is_function(word) or not after.spaced):
            return word.lower() != "where" or not after.spaced
        if token.type != "UNKNOWN":
            is_alone = before.type == "SENSE" and after.type in ("SUCH", "BREAK", "COMMA")
            return is_alone and len(word) == 2 and set(word) <= set(letters)

        is_objective = len(word) < 4 and before.type == "SENSE" and after.type not in PROSE - _KEYWORDS
        is_called = after.value == "(" and not after.spaced
        is_called &= self.at(self.closers.get(index + 1, index) + 1).type != "COLON"
        return not self.is_whole or is_objective or is_called or _is_mathematical(word, letters)

    def is_little_word(self, index: int, variables: Collection[str]) -> bool:
        """Whether this letter is the article a, or the Spanish y, and not a variable."""
        before, token, after = self.around(index)
        if index - 1 in self.operators or before.type == "RELATION" or after.type in (*COMPARES, *POWERS):
            return False
        is_variable, is_before_a_word = self.word(index) in variables, len(self.word(index + 1)) > 1
        if token.type not in ("AND", "OR"):
            is_article = is_before_a_word or len(after.parts) > 1 or after.value == "binary"
            is_article &= after.type not in _KEYWORDS - {"SENSE"} and before.type != "NUMBER"
            is_subject = is_variable and after.type == "PROPERTY"
            return is_article and (before.type == "COPULA" or (self.is_whole and not is_subject))
        if not (token.spaced and after.spaced) or after.type in ("SUCH", "LEAD", "FOR", "COPULA"):
            return False
        is_negative = after.type == "SIGN" and not self.at(index + 2).spaced
        starts = after.type in STARTS_A_VALUE or bool(after.parts)
        if is_limit(self.tokens, index - 1):  # x <= 8 y x >= 0
            return starts or is_negative
        is_listed = len(self.word(index - 1)) in (1, 2) and self.at(index + 2).type in PROSE - {"UNKNOWN"}
        is_among_words = len(self.word(index - 1)) > 3 and is_before_a_word
        return starts and after.type != "PROPERTY" and (is_listed or is_among_words or not is_variable)

    def is_call(self, index: int) -> bool:
        """Whether this max is the function, as in max(x, y), and not the sense."""
        word, is_operand = self.word(index).lower(), index - 1 in self.operators
        if word not in SPELLINGS:
            is_limited = self.at(self.closers.get(index + 1, -2) + 1).value in ("<", "<=", ">", ">=")
            return (is_operand or (is_limited and not self.at(index + 1).spaced)) and word.endswith("est")
        start = index + 1
        if start + 1 in self.closers and self.closers.get(start) == self.closers[start + 1] + 1:
            start += 1
        inside = self.tokens[start + 1 : min(self.closers.get(start, 0), start + 400)]
        is_operand &= self.at(index - 2).type != "BREAK" and self.at(index + 1).type == "OPEN"
        return types(outer(inside)) & {"COMMA", "RELATION", "PROPERTY"} == {"COMMA"} or is_operand


def _with_connectives(tokens: Tokens) -> Tokens:
    """The words in, or, not and if are prose where they do not join formulas."""
    has_choice, settled = "ELSE" in types(tokens), []
    for index, (before, token, after) in enumerate(with_neighbours(tokens)):
        role = ""
        if token.type == "IN" and token.value == "in":
            is_prose = token.source.is_whole or after.type in PROSE
            role = "LEAD" if is_prose and not _is_membership(tokens, index) else ""
        elif token.type == "FILLER" and token.parts[0].value == "to" and before.type == "NUMBER":
            is_range = at(tokens, index - 3).value in INDICES  # i = 1 to 3
            token = replace(token, type="ELLIPSIS", value="…", parts=[]) if is_range else token
        elif not token.source.is_whole:
            pass
        elif token.type == "OR":
            role = "KNOWN" if {before.type, after.type} <= PROSE - {"PROPERTY", "REGION"} else ""
        elif token.type in ("NOT", "ELSE") and token.value.isalpha():
            role = "RESTRICTS" if after.type in PROSE - {"PROPERTY", "FILLER"} else ""
        elif token.type == "IF" and not has_choice and (after.value != "(" or after.spaced):
            role = "IMPLIES"
        elif token.type == "SENSE" and token.parts[0].value == "min" and before.type == "NUMBER":
            role = "UNIT" if at(tokens, index - 2).value in ("<=", "<", ">=", ">") else ""
        if token.type in ("AND", "OR") and token.parts:  # so that a formula shows it in English
            token = replace(token, parts=[], end=0)
        settled.append(holding(role, [token], token.value) if role else token)
    return settled


def _is_membership(tokens: Tokens, index: int) -> bool:
    """Whether this "in" is that of "x in the interval [0, 1]" or "i in 1..3"."""
    before, after = at(tokens, index - 1), at(tokens, index + 1)
    nouns = (each for each in tokens[index + 1 : index + 6] if each.type not in ("FILLER", "KNOWN", "SHAPE"))
    is_set = next(nouns, after).type == "OPEN" or after.value in ("R", "reals")
    has_member = before.type in (*ENDS_A_VALUE, "BAR", "PROPERTY", "ALL", "COPULA", "FILLER")
    return (is_set and has_member) or (before.value in INDICES and after.type == "NUMBER")


def _with_marks(tokens: Tokens, dashes: Collection[int]) -> Tokens:
    """Punctuation among words is prose too, and a sign that points at the sense is an arrow."""
    marked: Tokens = []
    has_sense = "SENSE" in types(tokens)
    for index, token in enumerate(tokens):
        before, after = at(marked, len(marked) - 1), at(tokens, index + 1)
        is_mark = index in dashes and after.type in PROSE
        if token.type in ("STRAY", "POSTFIX"):
            is_free = before.type == "BREAK" or (after.type in (*PROSE, "BREAK") and token.spaced)
            is_symbol = unicodedata.category(token.value[0]) == "Sm"
            is_mark = before.type in PROSE or (is_free and token.type == "STRAY" and not is_symbol)
            is_mark &= not (is_symbol and after.type in (*STARTS_A_VALUE, "SIGN", "BAR"))  # max ±x
        is_last = after.type == "SENSE" and at(tokens, index + 2).type not in _AFTER_A_SENSE
        is_bracketed = token.value == ")" and at(marked, len(marked) - 2).value == "("
        if is_mark:
            token = holding("MARK", [token], token.value)
        elif before.type == "UNIT" and {before.value + token.value, token.value + after.value} & {"^2", "^3"}:
            token = holding("UNIT", [token], token.value)
        elif token.value in ("=", ">=") and is_last:  # = max!
            token = holding("ARROW", [token], "→")
        elif is_bracketed and before.type in ("SENSE", "SUCH"):  # (max)
            token = holding(before.type, [marked.pop(-2), marked.pop(), token], before.value)
        elif not has_sense and after.value == "=" and (fused := _FUSED.fullmatch(token.value)):  # Zmax =
            token = holding("SENSE", [token], (fused[1] or fused[2]).lower())
            has_sense = True
        marked.append(token)
    return marked


def _is_of_all(cell: Tokens) -> bool:
    """Whether it is "all variables >= 0" or "each x_i >= 0", and not both < x with a variable both."""
    kinds = [token.type for token in cell if token.type not in ("FILLER", "COPULA", "SUCH", "OPEN")]
    has_subject = ("ALL", "WORD") in pairwise(kinds) or "OTHERS" in kinds
    return "ALL" in kinds and compares(cell) and (has_subject or "WORD" not in kinds)


def _only_in_domains(tokens: Tokens) -> Tokens:
    """In a field, a word of prose is one only on a line that states a domain."""
    kept: Tokens = []
    for joint, line in cells(tokens, {"BREAK"}):
        if not types(line) & {"PROPERTY", "REGION", "FOR"} and not any(_is_of_all(c) for _, c in cells(line)):
            line = [part for each in line for part in ([each] if each.type == "SUCH" else each.scanned)]
        kept += [joint, *line]
    return kept[1:]
