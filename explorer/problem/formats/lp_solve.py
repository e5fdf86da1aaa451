"""lp_solve's LP format, as its manual for version 5.5 describes it.

Variables are at least 0, < means <=, and terms side by side are added. One variable compared with a
number is a bound, which replaces the default; with a label it is a constraint, which does not.
"""

import re
import unicodedata
from itertools import pairwise
from math import inf, isnan
from typing import NamedTuple

from explorer.problem.errors import ProblemError, ProblemWarning, excerpt, warn
from explorer.problem.formats import linear
from explorer.problem.formats.linear import Column, LinearModel, Row, check_size, line_error, unsupported
from explorer.problem.operators import MIRRORED

INFINITY = 1e30
COMMENT = re.compile(r"/\*(?:[^*]|\*(?!/))*+(?:\*/|\Z)|//.*")
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>[^\W\d](?:\[[\w,]++\]|[\w\[\]{}/.&#$%~'@^])*+)"
    r"|(?P<relation>[<>]=?|=[<>]?|[≤≥])|(?P<sign>[-+−])|(?P<mark>[:;,*])|(?P<stray>\S)"
)
_SENSE = re.compile(r"(max|min)(?:imi[sz]e|imum)?", re.IGNORECASE)
_REFUSED = {
    "sec": "Semi-continuous variables (sec)",
    "sin": "Semi-continuous integer variables (sin)",
    **dict.fromkeys(("sos", "sos1", "sos2"), "Special ordered sets (SOS)"),
}
_SECTIONS = ("int", "bin", "binary", "free")


class _Token(NamedTuple):
    kind: str
    text: str
    place: int


class _Side(NamedTuple):
    terms: list[tuple[str, float]]
    constant: float


def read_lp_solve(text: str) -> LinearModel:
    return _Reader(unicodedata.normalize("NFC", text)).read()


class _Reader:
    def __init__(self, text: str) -> None:
        self.text = text
        self.model = LinearModel()
        self.labelled: dict[str, Row] = {}
        #: The variables whose default lower bound has been replaced.
        self.bounded: set[str] = set()
        self.has_warned_of_sum = False

    def error(self, token: _Token, message: str) -> ProblemError:
        return line_error(self.text, self.text.count("\n", 0, token.place) + 1, message)

    def blanked(self, comment: re.Match[str]) -> str:
        if comment[0].startswith("/*") and not comment[0][2:].endswith("*/"):
            raise self.error(_Token("", "", comment.start()), "This comment is never closed. Add */.")
        return " " * len(comment[0])

    def read(self) -> LinearModel:
        tokens: list[_Token] = []
        has_objective = False
        for count, match in enumerate(_TOKEN.finditer(COMMENT.sub(self.blanked, self.text))):
            token = _Token(str(match.lastgroup), match[0], match.start())
            check_size(len(self.model.columns), count // 4)
            if token.kind == "stray":
                raise self.error(token, f"{excerpt(token.text)} cannot be used in lp_solve's LP format.")
            if token.text != ";":
                tokens.append(token)
                continue
            if not has_objective:
                self.objective(tokens)
            elif tokens:
                self.statement(tokens)
            tokens, has_objective = [], True
        if tokens:
            self.refuse_section(tokens)
            raise self.error(tokens[-1], "A ; is missing at the end.")
        return self.model

    def objective(self, tokens: list[_Token]) -> None:
        sense = _SENSE.fullmatch(tokens[0].text) if tokens[1:] and tokens[1].text == ":" else None
        if sense:
            self.model.sense, tokens = f"{sense[1].lower()}imize", tokens[2:]
        elif tokens and _SENSE.fullmatch(tokens[0].text):
            raise self.error(tokens[0], f"A colon is missing after {tokens[0].text}.")
        if relation := next((token for token in tokens if token.kind == "relation"), None):
            raise self.error(relation, "The objective comes first, as in max: 3x + 2y; and compares nothing.")
        if tokens and not sense:
            self.model.sense = "maximize"
            message = "The objective has no 'max:' or 'min:', and was taken as one to maximise."
            warn(ProblemWarning(f"{message} Add one of them.", "objective"))
        side = self.side(tokens)
        self.model.objective, self.model.offset = _collected(side.terms), side.constant

    def refuse_section(self, tokens: list[_Token]) -> None:
        word = tokens[0].text.lower()
        if word in _REFUSED and (not tokens[1:] or tokens[1].kind == "name"):
            raise self.error(tokens[0], unsupported(_REFUSED[word]))

    def statement(self, tokens: list[_Token]) -> None:
        self.refuse_section(tokens)
        word = tokens[0].text.lower()
        compares = any(token.kind == "relation" for token in tokens)
        if word in _SECTIONS and not compares:
            for token in tokens[1:]:
                if token.text != ",":
                    self.declare(word, token)
        elif tokens[1:] and tokens[1].text == ":":
            if _SENSE.fullmatch(word) and not compares:
                raise self.error(tokens[0], "This is a second objective. A problem has one.")
            self.constraint(tokens[0], tokens[2:], tokens[0].text)
        else:
            self.constraint(tokens[0], tokens, None)

    def declare(self, section: str, token: _Token) -> None:
        if (column := self.model.columns.get(token.text)) is None:
            raise self.error(token, f"{excerpt(token.text)} is not a variable of the model. Is a ; missing?")
        if section == "free":
            if token.text in self.bounded and column.low not in (0, -inf):
                raise self.error(token, f"{excerpt(token.text)} has a lower bound, so it cannot be free.")
            column.low = -inf
            return
        column.is_integer = True
        if section != "int":
            if (column.low, column.high) not in ((0, inf), (0, 1)):
                warn(linear.binary_and_bounded(token.text, 0, 1))
            column.low, column.high = 0.0, 1.0

    def side(self, tokens: list[_Token]) -> _Side:
        terms, constant = list[tuple[str, float]](), 0.0
        sign, index, is_signed = 1.0, 0, True
        while index < len(tokens):
            token = tokens[index]
            index += 1
            if token.kind == "sign":
                sign, is_signed = sign if token.text == "+" else -sign, True
                if index == len(tokens):
                    raise self.error(token, f"Something is missing after '{token.text}'.")
                continue
            if token.kind == "mark":
                advice = "Products are not linear." if token.text == "*" else "Is a ; missing before it?"
                raise self.error(token, f"'{token.text}' cannot be used here. {advice}")
            if not (is_signed or self.has_warned_of_sum):
                self.has_warned_of_sum, pair = True, excerpt(f"{tokens[index - 2].text} {token.text}")
                warn(ProblemWarning(f"{pair} was taken as a sum, as lp_solve takes it. Type the sign."))
            value = 1.0
            if token.kind == "number":
                value = float(token.text)
                following = tokens[index : index + 2]
                index += [each.text == "*" or each.kind for each in following] == [True, "name"]
                if index < len(tokens) and tokens[index].kind == "name":
                    token, index = tokens[index], index + 1
            if token.kind == "number" or token.text.lower() in ("inf", "infinity"):
                constant += sign * (value if token.kind == "number" and value < INFINITY else inf)
            else:
                if "^" in token.text:
                    advice = "State the problem in a .txt file."
                    raise self.error(token, f"{excerpt(token.text)} is not linear. {advice}")
                self.model.columns.setdefault(token.text, Column())
                terms.append((token.text, sign * value))
            sign, is_signed = 1.0, False
        return _Side(terms, constant)

    def constraint(self, first: _Token, tokens: list[_Token], label: str | None) -> None:
        cuts = [index for index, token in enumerate(tokens) if token.kind == "relation"]
        if not 1 <= len(cuts) <= 2:
            message = "Is a ; missing here?" if cuts else "A constraint compares two sides with <=, >= or =."
            raise self.error(first, message)
        relations = [_direction(tokens[index].text) for index in cuts]
        parts = [tokens[a + 1 : b] for a, b in pairwise([-1, *cuts, len(tokens)])]
        sides = list(map(self.side, parts))
        if len(parts) == 2 and not parts[0] and parts[1] and not sides[1].terms:
            if label not in self.labelled:
                raise self.error(first, "This range belongs to no earlier constraint of that name.")
            row = self.labelled[label]
            if relations[0] == "=" or abs(row.low if relations[0] == ">" else row.high) != inf:
                raise self.error(first, "That constraint has a limit on this side already.")
            _limit(row, relations[0], sides[1].constant)
            return
        if not all(parts):
            raise self.error(first, "A side of this constraint is empty.")
        if len(sides) == 2:
            terms = sides[0].terms + [(name, -value) for name, value in sides[1].terms]
            ends = [(relations[0], sides[1].constant - sides[0].constant)]
        elif sides[0].terms or sides[2].terms or relations[0] != relations[1] or "=" in relations:
            message = "A range has a number at each end, as in 1 <= x + y <= 4. Is a ; missing?"
            raise self.error(first, message)
        else:
            terms, middle = sides[1]
            ends = [(MIRRORED[relations[0]], sides[0].constant - middle)]
            ends.append((relations[1], sides[2].constant - middle))
        if not terms or any(isnan(value) for _, value in ends):
            raise self.error(first, "This constraint compares only numbers.")
        # With = it is a row, unless the value is negative: lp_solve writes a fixed variable so.
        if label is None and len(terms) == 1 and (ends[0][0] != "=" or ends[0][1] * terms[0][1] < 0):
            for relation, value in ends:
                self.bound(first, *terms[0], relation, value)
            return
        row = Row(_collected(terms), name=label)
        for relation, value in ends:
            _limit(row, relation, value)
        self.model.rows.append(row)
        self.labelled[label or f"R{len(self.model.rows)}"] = row

    def bound(self, first: _Token, name: str, factor: float, relation: str, value: float) -> None:
        """Of several bounds on one side, the tightest holds."""
        if not factor:
            raise self.error(first, f"The bound on {excerpt(name)} has the coefficient 0.")
        column, value = self.model.columns[name], value / factor
        relation = relation if factor > 0 else MIRRORED[relation]
        if relation != "<":
            column.low = max(column.low, value) if name in self.bounded else value
            self.bounded.add(name)
        if relation != ">":
            column.high = min(column.high, value)


def _direction(relation: str) -> str:
    return "<" if set(relation) & set("<≤") else ">" if set(relation) & set(">≥") else "="


def _limit(row: Row, relation: str, value: float) -> None:
    if relation != "<":
        row.low = value
    if relation != ">":
        row.high = value


def _collected(terms: list[tuple[str, float]]) -> dict[str, float]:
    sums: dict[str, float] = {}
    for name, value in terms:
        sums[name] = sums.get(name, 0.0) + value
    return sums
