"""Cuts a text into tokens. Words stay whole, since what they mean depends on the whole problem."""

import math
import re
from collections.abc import Collection

from explorer.problem.errors import suggestion
from explorer.problem.reading.brackets import paired
from explorer.problem.reading.scan import marks, signs
from explorer.problem.reading.scan.characters import RAISED, VULGAR, simplify
from explorer.problem.reading.source import FormulaError, Source, Token, Tokens, short
from explorer.problem.reading.tokens import at, sketch
from explorer.problem.reading.vocabulary import INDICES, KEYWORDS, SPELLINGS, is_function, is_verbatim, plain
from explorer.problem.reading.words.lexicon import ABBREVIATIONS, IDEOGRAPH

_PLAIN_SIGNS = [sign for sign in signs.SIGNS if not sign.startswith("\\")]
#: Each group is a method of the scanner.
_TOKEN = re.compile(
    r"(?P<space>[ $]|\.(?= *(?:\n|\$|\\\]|\Z)))"
    r"|(?P<number>(?:\d+(?:_\d{3})*(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+]?\d+)?)"
    r"|(?P<library>(?:np|numpy|math|Math|sympy|sp|torch|jnp|(?:scipy\.)?special)\.[A-Za-z]\w*)"
    r"|(?P<word>[^\W\d_][^\W_]*)"
    r"|(?P<command>\\(?:[A-Za-z]+|.))"
    r"|(?P<subscript>_)"
    rf"|(?P<vulgar>{VULGAR}\{{\d+⁄\d+\}})"
    rf"|(?P<raised>{RAISED}\{{(?:\d{{1,9}}|[a-z])\}})"
    rf"|(?P<sign>{'|'.join(map(re.escape, sorted(_PLAIN_SIGNS, key=len, reverse=True)))})"
)
#: The types of token that have one value, however they are typed.
_VALUES = {"ELLIPSIS": "…", "BREAK": "\n"}
_SUBSCRIPT = re.compile(
    r"_(?:\{ *(?:\\[a-z]+ *\{(\w+)\}|\\?(\w+(?:, *\w+)*)) *\}|\\[a-z]+\{(\w+)\}|(\d+|[^\W_]+)|\\(max|min))"
)
_INDEX = re.compile(r"\[(\d+)\]")
_LETTER_INDEX = re.compile(r"\[([ijk](?:, ?[ijk])?)\]|\(([ijk](?:, ?[ijk])?)\)")
_NUMBERED = re.compile(r"([^\W\d_])[_{\[]{0,2}\d")
_GROUP = re.compile(r"\*? *\{")
_BRACED = re.compile(r"\*? *\{([^{}]*)\}")
_ENVIRONMENT = re.compile(r" *\{(?:array\} *\{[lcr ]*|([a-z]+)\*?)\}")
_ROW_GAP = re.compile(r"\[\d+(?:pt|ex|em|mm)\]")
_COMMAND = re.compile(r"\\([A-Za-z]{2,})")
_SIZED = re.compile(r" *(?:(\.)|(\||\\\||\\[vV]ert(?![a-z])))")
_SYSTEM_BRACE = re.compile(r" *\\\{(?=\s*\\begin)")
_NEGATED = re.compile(r" *(=|\\in(?![a-z]))")
_SENSE = re.compile(r"(?i)(?:arg)?m(?:ax|in)(?:imi[sz]e)?")
_UNDER = re.compile(r"\{|[A-Za-z](?![A-Za-z])|\\")
_OR = re.compile(r" *(?:or\b|∨|\|)")
_SPACES = re.compile(" *")
_SET_ENDS = re.compile(r" *(?:[\n,;)∪.]|and\b|or\b|\Z)")


def scan(source: Source, names: Collection[str] = ()) -> Tokens:
    """`names` are known to be variables. What no formula can hold is a STRAY; it may lie in a remark."""
    signs.refuse_eaten_backslashes(source)
    return Scanner(source, names).run()


class Scanner:
    def __init__(self, source: Source, names: Collection[str]) -> None:
        self.source, self.names = source, names
        verbatim = sorted(filter(is_verbatim, names), key=len, reverse=True)
        self.verbatim = re.compile(rf"(?:{'|'.join(map(re.escape, verbatim))})(?!\w)") if verbatim else None
        self.text, self.places = simplify(source)
        self.is_latex = "\\" in source.text or "$" in source.text
        self.tokens: Tokens = []
        self.start = self.end = self.depth = 0
        self.spaced = self.wide = False
        #: The depth of each argument that a \frac still waits for.
        self.awaited: list[int] = []
        #: The places of marks that only format, such as the closing brace of \text.
        self.unseen = marks.markup(self.text) if source.is_whole else set()
        self.closers = paired(re.sub(r"\\.", "  ", self.text), "{", "}")
        self.stems = set(_NUMBERED.findall(" ".join([self.text, *names])))
        if source.is_whole and (preamble := self.text.rfind("\\begin{document}")) > 0:
            self.end = preamble

    def run(self) -> Tokens:
        while self.end < len(self.text):
            self.start, count = self.end, len(self.tokens)
            self.step(self.text[self.start])
            is_subscript = self.text[self.start] == "_" and self.start not in self.unseen
            end = self.places[self.end] if self.end < len(self.text) else len(self.source.text)
            for token in self.tokens[count - (is_subscript and count > 0) :]:
                token.end = token.end and end
        return self.tokens

    def step(self, char: str) -> None:
        if self.start in self.unseen:
            self.end += 1
        elif self.verbatim and (name := self.take(self.verbatim)):
            self.emit("WORD", name[0])
        elif (word := marks.SUM.match(self.text, self.start)) and word[0] not in self.names:
            raise self.error(f"A sum, product or integral with {word[0]} is not read. Write out every term.")
        elif self.awaited[-1:] == [self.depth] and (char.isdecimal() or char.isalpha()):
            self.end += 1  # \frac12 takes one character at a time
            self.emit("NUMBER" if char.isdecimal() else "WORD", char)
        elif char.isalpha() and (abbreviation := self.take(marks.ABBREVIATION)):
            self.emit("WORD", ABBREVIATIONS[(abbreviation.lastindex or 1) - 1])
        elif self.source.field != "objective" and (domain := self.take(marks.DOMAINS)):
            self.emit("PROPERTY", str(domain.lastgroup))
        elif char in "%/" and self.is_comment() and (remark := self.take(marks.REMARK)):
            self.comment(remark[0])
        elif found := (self.source.is_whole and self.take(marks.LAYOUT)) or self.take(marks.MARKS, _TOKEN):
            kind = str(found.lastgroup)
            if kind.isupper():
                self.emit(kind, _VALUES.get(kind, found[0]))
            else:
                getattr(self, kind)(found[0])
        else:
            self.end += 1
            self.emit("STRAY", char)

    def emit(self, kind: str, value: str) -> None:
        if (kind, value) == ("IN", "in") and self.source.field != "objective" and self.takes_domain():
            return
        place = self.places[self.start]
        self.tokens.append(Token(kind, value, self.source, place, self.spaced, self.end, self.wide))
        self.spaced = self.wide = False
        self.depth += (kind == "OPEN") - (kind == "CLOSE")
        if kind == "FRACTION":
            self.awaited += [self.depth] * 2
        elif self.awaited[-1:] == [self.depth]:
            self.awaited.pop()

    def emit_set(self, opener: str, first: str, last: str, closer: str) -> None:
        beside = Token("IN", "in", self.source, self.places[self.start])
        self.tokens.append(beside)
        kinds = ("OPEN", "NUMBER", "COMMA", "NUMBER", "CLOSE")
        for kind, value in zip(kinds, (opener, first, ",", last, closer), strict=True):
            self.tokens += [beside.made("SIGN", "-", spaced=False)] if value.startswith("-") else []
            self.tokens.append(beside.made(kind, value.lstrip("-"), spaced=value is last))

    def take(self, *patterns: re.Pattern[str]) -> re.Match[str] | None:
        for pattern in patterns:
            if match := pattern.match(self.text, self.end):
                self.end = match.end()
                return match
        return None

    def error(self, message: str) -> FormulaError:
        return self.source.error(self.places[self.start], message)

    def last(self, back: int = 1) -> Token:
        return at(self.tokens, len(self.tokens) - back)

    def space(self, _: str) -> None:
        self.spaced = True

    def gap(self, _: str) -> None:
        self.spaced = self.wide = True

    def is_comment(self) -> bool:
        """Whether this % or // starts a comment, and is not a remainder or a quotient."""
        if not (remark := marks.REMARK.match(self.text, self.start, self.start + 200)):
            return False
        if self.last().type == "BREAK":
            return self.source.field == "constraints"
        word, rest = remark.groups()
        if not self.spaced or not word or (word in SPELLINGS and rest.startswith("(")):
            return False
        if word in self.names and not rest.lstrip()[:1].isalpha():
            return False
        is_after_limit = (self.last(2).type, self.last().type) == ("RELATION", "NUMBER")
        return is_after_limit or (self.source.is_whole and not re.search("[<>=+*^]", rest))

    def comment(self, text: str) -> None:
        if text.startswith("/*") and not text[2:].endswith("*/"):
            raise self.error("This comment is never closed. Add */.")
        self.emit("COMMENT", text.strip("#%/* "))
        self.spaced = True

    def takes_domain(self) -> bool:
        """Takes the ℤ₊ of x ∈ ℤ₊ as one token, and x ∈ {0, 1, …, 9} as x integer in [0, 9]."""
        if numbers := marks.number_set(self.text, self.end):
            is_nested = self.depth > 0 or _OR.match(self.text, numbers[1])
            if numbers[0] == "real" and is_nested and not self.source.is_whole:
                return False  # ℝ is also a set of the grammar
            properties, self.end = numbers
            self.emit("PROPERTY", properties)
            return True
        found = marks.WHOLE_RANGE.match(self.text, self.end)
        is_index = self.last().value in INDICES or self.last(2).value in ("for", "all", "∀", "\\forall")
        if not found or is_index or (found[2] and int(found[2]) != int(found[1]) + 1):
            return False
        self.end = found.end()
        self.emit("PROPERTY", "integer")
        self.emit_set("[", found[1], found[3], "]")
        return True

    def intersection(self, _: str) -> None:
        if not self.takes_domain():
            self.emit("STRAY", "∩")

    def zero_or_one(self, _: str) -> None:
        self.emit_set("{", "0", "1", "}")

    def between(self, text: str) -> None:
        first, _, last = text.split()[-3:]
        self.emit_set("[", first, last, "]")

    def number(self, text: str) -> None:
        if text.endswith(".") and self.source.is_whole:
            self.end -= 1  # a full stop
            text = text[:-1]
        digits = re.split("[eE]", text)[0]
        if math.isinf(value := float(text)) or (value == 0 and digits.strip("0._")):
            raise self.error(f"{short(text)} is out of range. Use a size between 1e-308 and 1e308.")
        self.emit("NUMBER", text)

    def vulgar(self, text: str) -> None:
        self.emit("VULGAR", text[2:-1].replace("⁄", "/"))

    def raised(self, text: str) -> None:
        """The commonest superscripts skip their brackets, which halves the grammar's work."""
        exponent = text[2:-1]
        self.emit("RAISED", "^")
        self.emit("NUMBER" if exponent.isdecimal() else "WORD", exponent)

    def library(self, text: str) -> None:
        name = text.rpartition(".")[2].lower()
        if name in SPELLINGS:
            self.emit("FUNCTION", name)
        elif name in ("pi", "e", "inf"):
            self.emit("INFINITY" if name == "inf" else "CONSTANT", name)
        else:
            advice = suggestion(name, SPELLINGS) or " Write it with sin, exp, sqrt, abs and the like."
            raise self.error(f"{short(text)} is not a known function.{advice}")

    def word(self, text: str) -> None:
        ending = re.search(IDEOGRAPH, text) if self.source.is_whole else None
        odd = next((n for n, char in enumerate(text) if not (char.isalpha() or char.isdecimal())), None)
        text = text[: ending.start() if ending else None][:odd]
        self.end = self.start + max(len(text), 1)
        kind = KEYWORDS.get(text.lower())
        if not text:
            self.emit("STRAY", self.text[self.start])
        elif kind == "IN" and self.last().type == "NOT":
            self.last().type, self.last().value = "IN", "not in"
        elif kind and not self.text.startswith("_", self.end):
            self.emit(kind, text.lower())
        elif self.last().value == "Δ" and self.is_latex and len(text) == 1:
            self.last().value += text  # \Delta x is one name
        elif text.lower() not in SPELLINGS and text != "pi" and (index := self.take(_INDEX)):
            self.emit("WORD", text + "_" * text[-1].isdecimal() + index[1])
        elif text in self.stems and self.source.field != "objective" and (index := self.take(_LETTER_INDEX)):
            self.emit("WORD", f"{text}_{re.sub('[, ]', '', index[1] or index[2])}")
        else:
            self.emit("WORD", text)

    def subscript(self, _: str) -> None:
        last = self.last()
        letters = re.match(r"[A-Za-z]{2}", self.text[self.end : self.end + 2])  # log_cost is a name
        if last.type in ("WORD", "FUNCTION") and last.value.lower().endswith("log") and not letters:
            self.emit("BASE", "_")
        elif self.source.is_whole and _SENSE.fullmatch(last.value) and _UNDER.match(self.text, self.end):
            self.emit("UNDER", "_")
        elif self.source.is_whole and last.type not in ("WORD", "FUNCTION", "NUMBER", "CLOSE"):
            self.emit("STRAY", "_")
        else:
            self.add_subscript()

    def add_subscript(self) -> None:
        # x^2_1 and x²₁ put the subscript after the power.
        power = re.search(r"\^(1|[(\[]1\))$", sketch(self.tokens[-4:]))
        back = len(power[0]) + 1 if power else 1
        self.end, name = self.start, self.last(back)
        if not (match := self.take(_SUBSCRIPT)) or name.type != "WORD":
            raise self.error("A subscript is a number or a word after a name, as in x_1 or x_max.")
        subscript = re.sub(", *", "_", match[match.lastindex or 0])
        if is_function(name.value) and (back > 1 or subscript.isdecimal()):
            raise self.error(f"{name.value} takes no subscript here. A base comes right after log: log_2(x).")
        if not all(char.isalpha() or char in "0123456789_" for char in subscript):
            raise self.error("A subscript holds only letters and digits, as in x_1 or x_max.")
        name.value += plain(f"{name.value[-1]}_{subscript}")[1:]

    def underset(self, _: str) -> None:
        """\\underset{x}{\\max} is \\max_{x}."""
        self.emit("UNDER", "_")
        if under := self.braces(self.end):
            self.unseen.update(self.braces(under[1] + 1))

    def braces(self, start: int) -> list[int]:
        """The places of the two braces of the group at `start`, if there is one."""
        group = _GROUP.match(self.text, start)
        opener = group.end() - 1 if group else -1
        return [opener, self.closers[opener]] if opener in self.closers else []

    def sign(self, text: str) -> None:
        is_display = self.source.is_whole and self.is_latex
        if text == "~" and self.is_latex:
            self.spaced = True
        elif text in ("&", "&&") and is_display:
            self.gap(text)
        elif text == "]" and (self.last().type in ("IN", "UNION") or self.last().value in ("U", "sur")):
            self.emit("OPEN", "(")  # the French ]0, 1[
        elif text == "[" and self.depth > 0 and _SET_ENDS.match(self.text, self.end):
            self.emit("CLOSE", ")")
        elif text == ";" and self.depth > 0 and not self.source.is_whole:
            self.emit("COMMA", ";")
        else:
            self.emit(*signs.SIGNS[text])

    def command(self, text: str) -> None:
        name = text[1:]
        if name == "\\" and (doubled := _COMMAND.match(self.text, self.end - 1)):
            if doubled[1] in signs.COMMANDS:  # copied from a string literal, backslashes doubled
                name, self.end = doubled[1], doubled.end()
        elif name == "\\":
            self.take(_ROW_GAP)
        if symbol := signs.SIGNS.get("\\" + name):
            self.emit(*symbol)
            if name == "sqrt" and self.text[self.end : self.end + 9].lstrip().startswith("["):
                self.emit("BASE", "[")
            elif self.last().type == "WORD":
                self.take(_SPACES)  # the space only ends the command
        elif name == "not" and (negated := self.take(_NEGATED)):
            self.emit(*(("RELATION", "!=") if negated[1] == "=" else ("IN", "not in")))
        elif name in SPELLINGS or name == "lg":
            self.spaced = True  # as LaTeX sets it, so e^x\cos y is a product
            self.emit("WORD" if name == "lg" else "FUNCTION", name)
        elif not self.formats(name):
            raise self.error(signs.not_read(text))

    def formats(self, name: str) -> bool:
        """Takes a command that only sets spacing, size or typeface."""
        if name in signs.SPACES or (name in ("hspace", "label", "tag") and self.take(_BRACED)):
            self.spaced = True
        elif name in signs.SIZES:
            self.take(_SYSTEM_BRACE)
            if (sized := self.take(_SIZED)) and sized[2]:
                self.emit(signs.SIZES[name], "|")
        elif name in signs.FONTS:
            if braces := self.braces(self.end):
                self.end = braces[0] + 1
                self.unseen.add(braces[1])
        elif name in ("begin", "end") and (environment := self.take(_ENVIRONMENT)):
            if environment[1] in ("cases", "dcases") and self.source.field == "objective":
                raise self.error("Cases are not read. Write a choice as if(x < 0, a, b).")
            self.spaced = True
        else:
            return False
        return True
