"""Finds "maximise" or "→ min" in a statement, and the formula that it belongs to."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, takewhile

from explorer.problem.reading.brackets import head_length, outer, outermost
from explorer.problem.reading.grammar.prose import LEADS, NEAR, SENTENCE_ENDS, Place
from explorer.problem.reading.layout.rows import starts_a_column
from explorer.problem.reading.source import COMPARES, JOINTS, Source, Token, Tokens, short
from explorer.problem.reading.tokens import at, compares, holding, sketch, trimmed, types, values

#: Past these, a formula is a constraint.
_ENDS_THE_SEARCH = {*LEADS, "HEADING", "SHAPE", "SENSE"}
_MOST_SENSES = 20  # that are tried


def find_goal(source: Source, items: Tokens) -> tuple[str, bool, Tokens]:
    """The sense, whether the other is asked for too, and `items` with a GOAL for it and an OBJECTIVE."""
    items = _before_answer([part for item in items for part in _with_heads_apart(item)])
    senses = [index for index, item in enumerate(items) if item.type == "SENSE"][:_MOST_SENSES]
    if not senses:
        for hidden in (part for item in items for part in item.parts if part.type == "SENSE"):
            raise hidden.error("This was taken as part of a label or a remark. Set the objective apart.")
        message = "There is no 'maximize' or 'minimize' here. Start with one, as in max x + y s.t. x, y <= 1."
        raise source.error(at(items, 0).place, message)
    finder = _Finder(items)
    beside = {index: found for index in senses if (found := finder.beside(index)) is not None}
    first = next(iter([index for index in beside if not finder.is_name(beside[index])] or beside), senses[0])
    place = beside[first] if beside else finder.elsewhere(first)
    if place is None:
        word = short(items[first].scanned[0].value)
        message = f"A formula is missing after '{word}'. Give it in signs, not words, as in max x + y."
        raise items[first].error(message)
    objective = _opening(items[place].parts)
    for index, found in beside.items():
        _refuse_second(items, index, _opening(items[found].parts), objective)
    asked = [index for index in senses if finder.asks_too(index, first, place)]
    first = min(index for index in asked if index == first or index in finder.sentence(first))
    _refuse_words(Place(items, first), Place(items, place), objective)
    has_both = {items[index].value for index in asked} not in ({"max"}, {"min"})
    sense = "minimize" if items[first].value == "min" else "maximize"
    items[first] = replace(items[first], type="GOAL")
    items[place : place + 1] = _taken(items[place].parts, objective)
    _follow_name(items)
    return sense, has_both, items


def _refuse_words(sense: Place, formula: Place, objective: Tokens) -> None:
    """Refuses "-min x" and "the product of x and y", which would each be read as x."""
    sign, rest = sense.at(-1), formula.item.parts[len(objective) :]
    if values(sign.parts) == ["-"] and not sign.source.text[sign.place + 1].isspace():
        raise sign.error("A sign before the sense is not read. Move it into the formula.")
    if at(rest, 0).type == "AND" and not compares(rest) and formula.at(1).type in (*LEADS, *SENTENCE_ENDS):
        raise rest[0].error("The objective is one formula, and words in it are not read. Use + or *.")


def _with_heads_apart(item: Token) -> Iterator[Token]:
    """Cuts a formula before each g(x) = or Z =, and at the bar of {x + y | x <= 1}."""
    if item.type != "FORMULA":
        yield item
        return
    parts, start = item.parts, 0
    bars = [index for index, token in outermost(parts) if token.type == "BAR"]
    bar = bars[0] if len(bars) % 2 and not compares(parts[head_length(parts) : bars[0]]) else None
    for index, token in outermost(parts):
        is_joint = token.type in JOINTS and compares(parts[max(start, index - NEAR) : index])
        ahead = parts[index + 1 : index + NEAR] if is_joint else []
        is_head = head_length(ahead) > 2 or (head_length(ahead) and ahead[0].value.isupper())
        is_used = parts[start].value in values(ahead) and (ahead[0].spaced or ahead[0].type != "NUMBER")
        is_head = is_head or (is_used and head_length(parts[start : start + NEAR]) > 2)  # g(x) = x, g(x) <= 4
        if is_head or (index == bar and compares(parts[index:])):
            yield from [holding("FORMULA", parts[start:index])] if index > start else []
            yield replace(token, type="COLON") if index == bar else token
            start = index + 1
    yield from [holding("FORMULA", parts[start:])] if parts[start:] else []


def _before_answer(items: Tokens) -> Tokens:
    """All from "Answer: x = 4, y = 0" on is one ANSWERED, since its values are no constraints."""
    is_stated = has_sense = False
    last = max((index for index, item in enumerate(items) if item.type == "FORMULA"), default=0)
    for index, item in enumerate(items[:last]):
        place, word = Place(items, index), item.scanned[0].value.lower()
        is_heading = "ANSWER" in (item.type, at(item.parts, 0).type) or word in ("solution", "optimum")
        is_heading &= place.previous({"FILLER", "KNOWN", "MARK"}).type in SENTENCE_ENDS
        is_heading &= item.type == "LABEL" or place.at(1).type in ("COLON", "COPULA", "BREAK")
        if is_heading and is_stated:
            line = list(takewhile(lambda each: each.type != "BREAK", items[index : index + NEAR]))
            formula = [part for each in line if each.type == "FORMULA" for part in each.parts]
            is_condition = any(token.type == "RELATION" and token.value != "=" for token in formula)
            if not is_condition and not any(a.is_name and b.type == "SIGN" for a, b in pairwise(formula)):
                return [*items[:index], holding("ANSWERED", line)]
        has_sense |= item.type == "SENSE"
        is_stated |= item.type == "FORMULA" and has_sense and compares(item.parts[head_length(item.parts) :])
    return items


def _opening(parts: Tokens) -> Tokens:
    """The first formula among `parts`: up to a comma, a wide space before a comparison, or "in [0, 1]"."""
    has_choice = "ELSE" in types(parts)
    last = max((index for index, token in enumerate(parts) if token.type in COMPARES), default=0)
    for index, token in outermost(parts):
        before, after = at(parts, index - 1), at(parts, index + 1)
        # A decimal comma stays, so that 2,5x is refused as a formula.
        is_decimal = before.type == after.type == "NUMBER" and not after.spaced
        is_joint = token.type in (*JOINTS, "IN") and index > 0 and not (has_choice or is_decimal)
        if is_joint or (starts_a_column(before, token) and index < last):
            return parts[:index]
    return parts


def _is_objective(tokens: Tokens) -> bool:
    body = tokens[1:] if tokens[0].value == "=" else tokens[head_length(tokens) :]
    is_point = at(body, 0).type == "OPEN" and "COMMA" in types(body[:4])
    return "WORD" in types(body) and not is_point and ("ELSE" in types(body) or not compares(outer(body)))


class _Finder:
    def __init__(self, items: Tokens) -> None:
        self.items = items
        formulas = (item.parts for item in items if item.type == "FORMULA" and compares(item.parts))
        self.uses = Counter(token.value for parts in formulas for token in parts)

    def is_objective(self, index: int) -> bool:
        return self.items[index].type == "FORMULA" and _is_objective(_opening(self.items[index].parts))

    def is_name(self, index: int) -> bool:
        opening = _opening(self.items[index].parts)
        return len(opening) == 1 or sketch(opening) == "(x)"

    def sentence(self, index: int) -> range:
        near = range(max(-1, index - NEAR), min(len(self.items), index + NEAR) + 1)
        ends = [near[0], *(n for n in near if at(self.items, n).type in SENTENCE_ENDS), near[-1]]
        return range(max(n for n in ends if n < index) + 1, min(n for n in ends if n > index))

    def beside(self, sense: int) -> int | None:
        """Where the formula of this sense is, if it stands right after it or before it."""
        items, sentence, after = self.items, self.sentence(sense), self.after(sense)
        before = next((n for n in reversed(range(sentence.start, sense)) if items[n].type == "FORMULA"), None)
        if before is None or not self.is_objective(before):
            return after
        if "ARROW" in types(items[before:sense]):
            return before
        parts = items[before].parts  # "Given y = 2x, maximise …" has a constraint there
        is_given = head_length(parts) == 2 and parts[0].value in ("x", "y") and before > sentence.start
        is_near = after is not None and after in sentence and not self.is_name(after)
        return after if is_given or is_near or self.is_name(before) else before

    def after(self, sense: int) -> int | None:
        """A lone name gives way to a formula after it, as in "the area A: xy", or x, y under the sense."""
        found = None
        for index in range(sense + 1, min(len(self.items), sense + NEAR)):
            item, before = self.items[index], self.items[index - 1]
            is_paired = item.type == "SENSE" and index in self.sentence(sense) and found is None
            is_interval = item.value == "in" and before.type == "FORMULA"
            is_over = item.type in _ENDS_THE_SEARCH and not (is_paired or is_interval)
            if is_over or (item.type == "STOP" and index > sense + 1):
                break
            if self.is_objective(index):
                parts = item.parts
                is_constraint = head_length(parts) == 2 and parts[0].value.islower() and parts[0].value != "z"
                if found is not None and head_length(parts) and self.uses[parts[0].value] > 1:
                    is_constraint |= parts[0].value != self.items[found].parts[0].value  # g(x) = …, g(x) <= 4
                if not self.is_name(index) and (found is None or not is_constraint):
                    return index
                found = index if found is None else found
        return found

    def elsewhere(self, sense: int) -> int | None:
        """The formula that can be nothing else, as in "Let f(x) = x^2. Find its minimum"."""
        sentence = self.sentence(sense)
        for index in (*range(sense, sentence.stop), *reversed(range(sense)), *range(sense, len(self.items))):
            parts = self.items[index].parts
            if self.is_objective(index) and not self.is_name(index):
                is_title = self.uses[parts[0].value] == 1 and parts[0].value not in ("x", "y")
                if head_length(parts) != 2 or is_title:
                    return index
        following = Place(self.items, sense).next({"COLON", "BREAK"})
        return self.items.index(following) if following.type == "FORMULA" else None

    def asks_too(self, index: int, first: int, objective: int) -> bool:
        """Whether this sense is asked of the objective, as in "the maximum and minimum"."""
        sentence = [self.items[n] for n in self.sentence(index)]
        if index in self.sentence(first):
            return index <= max(first, objective) or at(self.items, index + 1).type != "FORMULA"
        senses = {item.value for item in sentence if item.type == "SENSE"}
        is_stated = any(item.type == "FORMULA" and compares(item.parts) for item in sentence)
        is_question = types(sentence) & {"QUESTION", "COPULA"}
        return index > first and len(senses) == 1 and not is_stated and not is_question


def _refuse_second(items: Tokens, sense: int, other: Tokens, objective: Tokens) -> None:
    is_same = " ".join(values(other)) in " ".join(values(objective)) and len(other) != 1
    is_verb = re.search(r"(?i)[sz]e$", items[sense].scanned[0].value) and other[0].value != objective[0].value
    is_asked = "QUESTION" in types(items[max(0, sense - 6) : sense])
    if other != objective and not is_same and not is_asked and (len(other) > 1 or is_verb):
        raise items[sense].error("This is a second objective. A problem has one, so delete the other.")


def _taken(parts: Tokens, objective: Tokens) -> Tokens:
    """The objective, and then what is left of its formula."""
    rest = parts[len(objective) :]
    items = [holding("OBJECTIVE", objective[objective[0].value == "=" :] or objective)]
    if at(rest, 0).value == "in":
        items.append(rest.pop(0).made("LEAD", "in"))
    return items + ([holding("FORMULA", trimmed(rest))] if trimmed(rest) else [])


def _follow_name(items: Tokens) -> None:
    """If the objective is only a name such as f or f(x, y), the formula that defines that takes its place."""
    place = next(index for index, item in enumerate(items) if item.type == "OBJECTIVE")
    name = items[place].parts
    if head_length([*name, name[0].made("RELATION", "=")]) != len(name) + 1:
        return
    formulas = [(index, item.parts) for index, item in enumerate(items) if item.type == "FORMULA"]
    uses = sum(token.value == name[0].value for _, parts in formulas if compares(parts) for token in parts)
    for index, parts in formulas:
        length, opening = head_length(parts), _opening(parts)
        is_definition = length and parts[0].value == name[0].value and (length > 2 or uses == 1)
        if is_definition and _is_objective(opening):
            items[place] = holding("DECORATION", name)
            items[index : index + 1] = _taken(parts, opening)
            return
