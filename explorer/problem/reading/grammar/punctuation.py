"""Settles the tokens whose meaning depends on their surroundings: brackets, bars and commas.

No LALR grammar can tell whether a | opens or closes, or whether a comma parts arguments or
comparisons, so each gets a token type of its own here.
"""

from collections import defaultdict
from dataclasses import replace

from explorer.problem import limits
from explorer.problem.reading.brackets import closers
from explorer.problem.reading.source import COMPARES, ENDS_A_VALUE, STARTS_A_VALUE, Token, Tokens, short
from explorer.problem.reading.tokens import at, types, values, with_neighbours
from explorer.problem.tree import DIRECTION

#: The types of token that a set comes after.
BEFORE_A_SET = ("IN", "CROSS", "UNION")
#: Keyboards have no × or ∪, and between two sets these letters can mean nothing else.
_JOINTS = {"*": "CROSS", "x": "CROSS", "X": "CROSS", "U": "UNION", "u": "UNION"}
_CLOSER = {"(": ")", "[": "]", "{": "}", "⌊": "⌋", "⌈": "⌉", "|": "|"}


def mark_sets(tokens: Tokens) -> None:
    """Keeps the R of x in R, and the x of [0, 1] x [0, 2], from being taken for variables."""
    pairs, ends = closers(tokens), set()  # where each set ends
    for index, (before, token, after) in enumerate(with_neighbours(tokens)):
        if before.type in BEFORE_A_SET and token.type == "OPEN":
            ends.add(pairs.get(index))
        elif before.type in BEFORE_A_SET and token.value in ("R", "reals"):
            token.type = "REALS"
            ends.add(index)
        elif before.type == "IN" and token.type == "WORD":
            raise token.error("'in' takes an interval or a set, as in x in [0, 1], x in {0, 1} or x in Z.")
        elif index - 1 in ends and token.value in _JOINTS and (after.type == "OPEN" or after.value == "R"):
            token.type = _JOINTS[token.value]


def settled(tokens: Tokens) -> Tokens:
    """The tokens of one formula, ready for the grammar."""
    return _Line([replace(token) for token in tokens]).settle()


class _Line:
    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.is_constraint = tokens[0].source.field == "constraints"
        #: For each opening bracket, where it closes and where its commas are. At -1 are those outside all.
        self.closers: dict[int, int] = {}
        self.commas: dict[int, list[int]] = defaultdict(list)

    def at(self, index: int) -> Token:
        return at(self.tokens, index)

    def settle(self) -> Tokens:
        self.settle_bars()
        self.match_brackets()
        for index, (before, token, after) in enumerate(with_neighbours(self.tokens)):
            after_value = before.type in ENDS_A_VALUE
            has_arguments = index + 1 in self.commas
            if token.type == "IF" and (has_arguments or not after_value):
                token.type = "FUNCTION"
            elif token.type == "FUNCTION" and token.value == "mod" and after_value and not has_arguments:
                token.type = "TIMES"
            elif token.value == "%" and before.type == "NUMBER":
                is_glued = not token.spaced and after.type != "NUMBER"
                if is_glued or (after.type == "SIGN" and self.at(index + 2).spaced):
                    raise token.error("% is the remainder. Type 0.05 for 5%, or mod(a, b) for a remainder.")
            if token.type in ("FUNCTION", "RADICAL"):
                self.mark_call(index)
        self.refuse_labels()
        for start in filter(self.is_tuple, self.closers):
            self.at(start).type = self.at(self.closers[start]).type = "UNSEEN"
        for start in [*self.closers, -1]:
            self.settle_commas(start)
        return [token for token in self.tokens if token.type != "UNSEEN"]

    def in_round_brackets(self, start: int) -> Tokens:
        """What this bracket holds, if it is a round one and no function's."""
        is_round = (self.at(start).type, self.at(start).value) == ("OPEN", "(")
        return self.tokens[start + 1 : self.closers[start]] if is_round else []

    def is_tuple(self, start: int) -> bool:
        """Whether this bracket only holds a list of variables together, as in (x, y) in [0, 1]^2."""
        inside, after = self.in_round_brackets(start), self.at(self.closers[start] + 1)
        if types(inside[::2]) != {"NAME"} or types(inside[1::2]) != {"COMMA"}:
            return False
        if after.type == "IN":
            return self.at(start - 1).type in ("BREAK", "COMMA", "AND", "OR", "NOT", "IF", "OPEN", "CALL")
        return start == 0 and DIRECTION.get(after.value, 0) != 0

    def refuse_labels(self) -> None:
        """A book numbers or names its formulas, and a label pasted with one would be multiplied in."""
        advice = "may be a label or a factor. Delete it, or multiply with *."
        for start, end in sorted(self.closers.items()):
            opener = self.at(start)
            inside = self.in_round_brackets(start)
            is_number = len(inside) == 1 and inside[0].value.isdecimal()
            is_remark = self.is_constraint and all(t.type == "NAME" and len(t.value) > 3 for t in inside)
            trails = end == len(self.tokens) - 1 and opener.spaced and self.at(start - 1).type in ENDS_A_VALUE
            if inside and ((trails and (is_number or is_remark)) or (is_number and self.leads(start, end))):
                raise opener.error(short(f"({' '.join(values(inside))})") + f" {advice}")
        if self.at(0).type == "NUMBER" and self.at(0).value.endswith(".") and self.leads(0, 0):
            raise self.at(0).error(f"{short(self.at(0).value)} {advice}")

    def leads(self, start: int, end: int) -> bool:
        """Whether the tokens from `start` to `end` open a constraint and stand apart from a factor."""
        after = self.at(end + 1)
        return self.is_constraint and start == 0 and after.spaced and after.type in STARTS_A_VALUE

    def settle_bars(self) -> None:
        """A bar after a value closes the innermost open bar if there is one; any other bar opens."""
        opened: list[str] = []
        crowded = False  # a closing bar had a factor right after it, so it might have been an opening one
        for index, (before, token, after) in enumerate(with_neighbours(self.tokens)):
            after_value = before.type in ENDS_A_VALUE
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
                token.type, token.value = "OR", "or"
                if after.type == "BAR":
                    after.type = "UNSEEN"
            elif after_value and crowded and (after.type == "SIGN" or self.at(index - 2).type == "CLOSE"):
                message = "These bars can pair up in two ways. Type abs(a)*b*abs(c) or abs(a*abs(b)*c)."
                raise token.error(message)
            else:
                token.type = "OPEN"
                opened.append("bar")
        self.tokens = [token for token in self.tokens if token.type != "UNSEEN"]

    def opens_inner_bar(self, index: int) -> bool:
        """Whether this is the second bar of |x - 2|y||."""
        if self.at(index + 1).type not in STARTS_A_VALUE:
            return False
        index += 1
        while self.at(index).type not in ("BAR", "BREAK"):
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
        opened = [-1]
        for index, token in enumerate(self.tokens):
            if token.type == "COMMA":
                self.commas[opened[-1]].append(index)
            elif token.type == "OPEN":
                if len(opened) > limits.NESTING:
                    raise token.error(f"Brackets are nested too deeply. At most {limits.NESTING} levels fit.")
                opened.append(index)
            elif token.type == "CLOSE":
                start = opened.pop()
                opener, closer = self.at(start).value, token.value
                if start < 0:
                    advice = "Delete it, or open a bracket before it."
                    raise token.error(f"This {closer} closes nothing. {advice}")
                is_interval = self.at(start - 1).type in BEFORE_A_SET and opener in "([" and closer in ")]"
                if closer != _CLOSER[opener] and not is_interval:
                    message = f"This {closer} does not match the {opener} before it."
                    raise token.error(f"{message} Close that with {_CLOSER[opener]}.")
                self.closers[start] = index
        if opened[1:]:
            token = self.tokens[opened[-1]]
            advice = " For a choice of conditions type or; nested bars can be abs(…)." * (token.value == "|")
            raise token.error(f"This {token.value} is never closed. Add {_CLOSER[token.value]}.{advice}")

    def mark_call(self, index: int) -> None:
        """Marks the bracket that holds a function's arguments, past the base and power of log_2^3."""
        index += 1
        for kinds in (("BASE",), ("POWER", "RAISED")):
            if self.at(index).type in kinds:
                index += 1 + (self.at(index + 1).type == "SIGN")
                index = self.closers.get(index, index) + 1
        if index in self.closers and self.tokens[index].value in "([{":
            self.tokens[index].type = "CALL"
            close = self.closers[index]
            # SymPy prints \max{\left(x, y\right)}: the inner brackets are the ones that are seen.
            brackets = self.at(index).value + self.at(index + 1).value
            is_list = brackets == "([" and self.at(index - 1).value in ("min", "max")  # max([x, y])
            if self.closers.get(index + 1) == close - 1 and (brackets == "{(" or is_list):
                self.tokens[index].type = self.tokens[close].type = "UNSEEN"
                self.tokens[index + 1].type = "CALL"

    def next_direction(self, comma: int) -> int:
        """Which way the comparison after this comma points, or 0."""
        for token in self.tokens[comma + 1 : comma + 200]:
            if token.type in ("RELATION", "IN", "COMMA", "AND", "OR"):
                return DIRECTION.get(token.value, 0)
        return 0

    def settle_commas(self, start: int) -> None:
        commas = self.commas[start]
        of_arguments = self.at(start).type == "CALL" or self.at(start - 1).type in BEFORE_A_SET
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
                message = f"{left},{right} is ambiguous. Type {left}.{right} for a decimal{thousands}"
                raise comma.error(f"{message}, or a space after the comma for a list.")
