"""Settles the tokens whose meaning depends on their surroundings: brackets, bars and commas.

No LALR grammar can tell whether a | opens or closes, or whether a comma parts arguments or
comparisons, so each gets a token type of its own here.
"""

from dataclasses import dataclass

from explorer.problem import limits
from explorer.problem.reading.grammar.sets import BEFORE_A_SET
from explorer.problem.reading.source import Source, Token, short
from explorer.problem.reading.tokens import COMPARES, ENDS_A_VALUE, STARTS_A_VALUE
from explorer.problem.tree import DIRECTION

_NOTHING = Token("$END", "", 0)
_CLOSER = {"(": ")", "[": "]", "{": "}", "⌊": "⌋", "⌈": "⌉", "|": "|"}


@dataclass
class _Bracket:
    close: int = 0
    has_comma: bool = False


def settled(source: Source, tokens: list[Token]) -> list[Token]:
    """The tokens of one formula, ready for the grammar. They are changed in place."""
    return _Line(source, tokens).settle()


class _Line:
    def __init__(self, source: Source, tokens: list[Token]) -> None:
        self.source, self.tokens = source, tokens
        self.is_constraint = source.field == "constraints"
        self.brackets: dict[int, _Bracket] = {}

    def at(self, index: int) -> Token:
        return self.tokens[index] if 0 <= index < len(self.tokens) else _NOTHING

    def settle(self) -> list[Token]:
        self.settle_bars()
        self.match_brackets()
        for index, token in enumerate(self.tokens):
            after_value = self.at(index - 1).type in ENDS_A_VALUE
            has_arguments = index + 1 in self.brackets and self.brackets[index + 1].has_comma
            if token.type == "IF" and (has_arguments or not after_value):
                token.type = "FUNCTION"
            elif token.type == "FUNCTION" and token.value == "mod" and after_value and not has_arguments:
                token.type, token.value = "TIMES", "mod"
            elif token.value == "%" and self.is_percentage(index):
                message = "% is the remainder. Type 0.05 for 5%, or mod(a, b) for a remainder."
                raise self.source.error(token.place, message)
            if token.type in ("FUNCTION", "RADICAL"):
                self.mark_call(index)
        self.refuse_labels()
        tuples = [
            self.at(end)
            for start, b in self.brackets.items()
            if self.is_tuple(start)
            for end in (start, b.close)
        ]
        self.settle_commas()
        for bracket in tuples:  # only now, so that their commas are not taken to part arguments
            bracket.type = "UNSEEN"
        return [token for token in self.tokens if token.type != "UNSEEN"]

    def is_tuple(self, start: int) -> bool:
        """Whether this bracket only holds a list of variables together, as in (x, y) in [0, 1]^2."""
        close = self.brackets[start].close
        inside, after = self.tokens[start + 1 : close], self.at(close + 1)
        if self.at(start).type != "OPEN" or self.at(start).value != "(" or not self.brackets[start].has_comma:
            return False
        if any(token.type != ("NAME", "COMMA")[index % 2] for index, token in enumerate(inside)):
            return False
        if after.type == "IN":
            return self.at(start - 1).type in ("$END", "COMMA", "AND", "OR", "NOT", "IF", "OPEN", "CALL")
        return start == 0 and DIRECTION.get(after.value, 0) != 0

    def refuse_labels(self) -> None:
        """A book numbers or names its formulas, and a label pasted with one would be multiplied in."""
        last = len(self.tokens) - 1
        for start, bracket in self.brackets.items():
            if self.at(start).type != "OPEN" or self.at(start).value != "(":
                continue
            inside = self.tokens[start + 1 : bracket.close]
            is_number = len(inside) == 1 and inside[0].value.isdecimal()
            is_remark = self.is_constraint and all(t.type == "NAME" and len(t.value) > 3 for t in inside)
            trails = (
                bracket.close == last and self.at(start).spaced and self.at(start - 1).type in ENDS_A_VALUE
            )
            if inside and ((trails and (is_number or is_remark)) or (is_number and self.leads(start, 2))):
                raise self.label(start, f"({' '.join(token.value for token in inside)})")
        if self.at(0).type == "NUMBER" and self.at(0).value.endswith(".") and self.leads(0, 0):
            raise self.label(0, self.at(0).value)

    def leads(self, start: int, end: int) -> bool:
        """Whether the tokens from `start` to `end` open a constraint and stand apart from a factor."""
        after = self.at(end + 1)
        return self.is_constraint and start == 0 and after.spaced and after.type in STARTS_A_VALUE

    def label(self, index: int, text: str) -> Exception:
        message = f"{short(text)} may be a label or a factor. Delete it, or multiply with *."
        return self.source.error(self.at(index).place, message)

    def is_percentage(self, index: int) -> bool:
        before, sign, after = self.at(index - 1), self.at(index), self.at(index + 1)
        is_glued = not sign.spaced and after.type != "NUMBER"
        return before.type == "NUMBER" and (is_glued or (after.type == "SIGN" and self.at(index + 2).spaced))

    def settle_bars(self) -> None:
        """A bar after a value closes the innermost open bar if there is one; any other bar opens."""
        settled: list[Token] = []
        opened: list[str] = []
        crowded = False  # a closing bar had a factor right after it, so it might have been an opening one
        skip = False
        for index, token in enumerate(self.tokens):
            if skip:
                skip = False
                continue
            after_value = bool(settled) and settled[-1].type in ENDS_A_VALUE
            after = self.at(index + 1)
            if token.value == "!" and not after_value:
                token.type, token.value = "NOT", "not"
            elif token.type == "OPEN":
                opened.append("bracket")
            elif token.type == "CLOSE":
                del opened[-1:]
            elif token.type != "BAR":
                crowded &= token.type not in ("RELATION", "COMMA", "AND", "OR")
            elif after_value and opened[-1:] == ["bar"] and not self.opens_inner_bar(index):
                token.type = "CLOSE"
                opened.pop()
                crowded = after.type in STARTS_A_VALUE and not after.spaced
            elif after_value and self.is_or(index):
                token.type, token.value, skip = "OR", "or", after.type == "BAR"
            elif after_value and crowded and (after.type == "SIGN" or self.at(index - 2).type == "CLOSE"):
                message = "These bars can pair up in two ways. Type abs(a)*b*abs(c) or abs(a*abs(b)*c)."
                raise self.source.error(token.place, message)
            else:
                token.type = "OPEN"
                opened.append("bar")
            settled.append(token)
        self.tokens = settled

    def opens_inner_bar(self, index: int) -> bool:
        """Whether this is the second bar of |x - 2|y||."""
        if self.at(index + 1).type not in STARTS_A_VALUE:
            return False
        index += 1
        while self.at(index).type not in ("BAR", "$END"):
            index += 1
        closes_two = self.at(index - 1).type in ENDS_A_VALUE and self.at(index + 1).type == "BAR"
        return closes_two and self.at(index + 2).type not in STARTS_A_VALUE and not self.at(index).spaced

    def is_or(self, index: int) -> bool:
        """Whether these are the bars of a < b || c < d, of a < b | c < d or of NumPy's (a < b)|(c < d)."""
        doubled = self.at(index + 1).type == "BAR" and not self.at(index + 1).spaced
        is_bracketed = self.at(index - 1).value == ")" and self.at(index + 1).value in ("(", "not")
        if not (doubled or is_bracketed or (self.at(index).spaced and self.at(index + 1).spaced)):
            return False
        # Bars never hold a comparison, so if those up to the next one pair off, these are left over.
        bars = 0
        for ahead in range(index + 1 + doubled, min(index + 200, len(self.tokens))):
            if self.tokens[ahead].type in COMPARES:
                next_but_one = self.at(index + 2)
                is_clear = (next_but_one.spaced or next_but_one.type == "BAR") if doubled else is_bracketed
                return bars == 0 or (bars % 2 == 0 and is_clear)
            bars += self.tokens[ahead].type == "BAR"
        return False

    def match_brackets(self) -> None:
        opened: list[int] = []
        for index, token in enumerate(self.tokens):
            if token.type == "OPEN":
                if len(opened) == limits.NESTING:
                    message = f"Brackets are nested too deeply. At most {limits.NESTING} levels fit."
                    raise self.source.error(token.place, message)
                opened.append(index)
                self.brackets[index] = _Bracket()
            elif token.type == "CLOSE":
                if not opened:
                    message = f"This {token.value} closes nothing. Delete it, or open a bracket before it."
                    raise self.source.error(token.place, message)
                start = opened.pop()
                opener = self.tokens[start].value
                is_interval = (
                    self.at(start - 1).type in BEFORE_A_SET and opener in "([" and token.value in ")]"
                )
                if token.value != _CLOSER[opener] and not is_interval:
                    message = f"This {token.value} does not match the {opener} before it."
                    raise self.source.error(token.place, f"{message} Close that with {_CLOSER[opener]}.")
                self.brackets[start].close = index
            elif opened:
                self.brackets[opened[-1]].has_comma |= token.type == "COMMA"
        if opened:
            token = self.tokens[opened[-1]]
            advice = " For a choice of conditions type or; nested bars can be abs(…)." * (token.value == "|")
            message = f"This {token.value} is never closed. Add {_CLOSER[token.value]}.{advice}"
            raise self.source.error(token.place, message)

    def mark_call(self, index: int) -> None:
        """Marks the bracket that holds a function's arguments, past the base and power of log_2^3."""
        index += 1
        for kinds in (("BASE",), ("POWER", "RAISED")):
            if self.at(index).type in kinds:
                index += 1 + (self.at(index + 1).type == "SIGN")
                index = self.brackets[index].close + 1 if index in self.brackets else index + 1
        if index in self.brackets and self.tokens[index].value in "([{":
            self.tokens[index].type = "CALL"
            close = self.brackets[index].close
            # SymPy prints \max{\left(x, y\right)}: the inner brackets are the ones that are seen.
            inner = self.brackets.get(index + 1)
            brackets = self.at(index).value + self.at(index + 1).value
            is_list = brackets == "([" and self.at(index - 1).value in ("min", "max")  # max([x, y])
            if inner and inner.close == close - 1 and (brackets == "{(" or is_list):
                self.tokens[index].type = self.tokens[close].type = "UNSEEN"
                self.tokens[index + 1].type = "CALL"

    def settle_commas(self) -> None:
        self.tokens = [token for token in self.tokens if token.type != "UNSEEN"]
        # For each open bracket: whether it holds arguments, and the commas met in it.
        opened: list[tuple[bool, list[int]]] = [(False, [])]
        for index, token in enumerate(self.tokens):
            if token.type in ("OPEN", "CALL"):
                opened.append((token.type == "CALL" or self.at(index - 1).type in BEFORE_A_SET, []))
            elif token.type == "COMMA":
                opened[-1][1].append(index)
            elif token.type == "CLOSE":
                self.settle_list(*opened.pop())
        self.settle_list(*opened.pop())

    def next_direction(self, comma: int) -> int:
        """Which way the comparison after this comma points, or 0."""
        for token in self.tokens[comma + 1 : comma + 200]:
            if token.type in ("RELATION", "IN", "COMMA", "AND", "OR"):
                return DIRECTION.get(token.value, 0)
        return 0

    def settle_list(self, of_arguments: bool, commas: list[int]) -> None:
        others_are_roomy = any(self.at(i + 1).spaced or self.at(i).value == ";" for i in commas)
        for index in commas:
            before, comma, after = self.at(index - 1), self.at(index), self.at(index + 1)
            if of_arguments:
                comma.type = "SEPARATOR"
            if comma.value == ";" or comma.spaced or after.spaced or {before.type, after.type} != {"NUMBER"}:
                continue
            is_padded = after.value[0] == "0" and after.value[1:2].isdecimal()
            if of_arguments:
                doubtful = others_are_roomy
            else:  # 0<=x<=1,0<=y<=1 has no other reading
                earlier = self.at(index - 2 - (self.at(index - 2).type == "SIGN"))
                doubtful = {earlier.type, self.at(index + 2).type} != {"RELATION"}
                # Nor has x>=0,2x+y<=3, since the signs of a chain point one way.
                doubtful &= DIRECTION.get(earlier.value, 0) * self.next_direction(index) != -1
            if is_padded or (doubtful and "." not in after.value):
                left, right = short(before.value), short(after.value)
                thousands = f", {left}{right} for thousands" * (len(right.partition(".")[0]) == 3)
                raise self.source.error(
                    comma.place,
                    f"{left},{right} is ambiguous. Type {left}.{right} for a decimal{thousands}, "
                    "or a space after the comma for a list.",
                )
