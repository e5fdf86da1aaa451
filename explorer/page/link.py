"""The page's whole state as a query string. docs/teaching.md lists the keys.

Links are stored data: a key keeps its meaning in every later release.
"""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from explorer.page.state import PageState
from explorer.problem import limits, presets
from explorer.problem.arguments import PARAMETER_COMMA, Optimum
from explorer.problem.errors import ProblemError, excerpt, suggestion
from explorer.problem.model import (
    Problem,
    compiled,
    definitions_of,
    from_arguments,
    named_constraints,
    objective_of,
    with_values,
)
from explorer.problem.options import CHOICES, GivenOptions, checked_count, checked_options, frame_text
from explorer.problem.parameters import definition_text

VERSION = 1
MOST_REGISTERS = 256
MOST_DROPPED = 5  # unreadable constraints looked for, since each costs a reading of the rest
SENSES = ("maximize", "minimize")
OPTIMA = ("optimum", "integer_optimum")
PROBLEM_KEYS = ("preset", *SENSES, "subject_to", "variables", "title", "description", *OPTIMA)
OPTION_KEYS = tuple(GivenOptions.__dataclass_fields__)
PLAYER_KEYS = ("at", "registers", "gap", "cover", "table", "closeup", "why")
VIEW_KEYS = (*PLAYER_KEYS, "dark", "present", "embed", "tab", "section", "lesson", "step", "answer")
MARK = re.compile(r"end|[0-9]{1,500}|(block|x)[0-9]{1,9}")
#: Added to addresses by Bokeh, mail and chat programs.
FOREIGN = re.compile(r"(bokeh-|utm_|_).*|.*clid")


def _flag(name: str, text: str) -> bool:
    if (word := text.lower()) not in ("1", "true", "yes", "on", "0", "false", "no", "off"):
        raise ProblemError(f"{name} must be 1 or 0, not {excerpt(text)}.", name)
    return word in ("1", "true", "yes", "on")


def _count(name: str, text: str, most: int | None = None) -> int:
    return checked_count(name, int(text) if re.fullmatch(r"[0-9]{1,400}", text) else text, most)


def _one_of(*choices: str) -> Callable[[str, str], str]:
    def read(name: str, text: str) -> str:
        if text.lower() not in choices:
            raise ProblemError(f"{name} must be one of {', '.join(choices)}, not {excerpt(text)}.", name)
        return text.lower()

    return read


def _mark(name: str, text: str) -> str:
    if not MARK.fullmatch(text):
        raise ProblemError(f"{name} must be a k, or end, block3 or x3, not {excerpt(text)}.", name)
    return text


#: How each option and each setting of the view is read from its text.
READERS: dict[str, Callable[[str, str], object]] = {
    "blocks": lambda name, text: _count(name, text, limits.PAGE_BLOCKS),
    "stride": _count,
    **{name: _one_of(*choices) for name, choices in CHOICES.items()},
    **dict.fromkeys(("chosen", "gap", "cover", "table", "closeup", "why"), _flag),
    **dict.fromkeys(("dark", "present", "embed", "answer"), _flag),
    "fit": lambda name, text: checked_options({name: text})[name] if ":" in text else _flag(name, text),
    "registers": lambda name, text: _count(name, text, MOST_REGISTERS),
    "at": _mark,
    "tab": _one_of("explore", "race", "lessons"),
    "section": _one_of("race", "rate", "scorecard"),
    **dict.fromkeys(("lesson", "solve_for"), lambda name, text: text),
    "step": _count,
    "v": _count,
}
KEYS = (*PROBLEM_KEYS, "integer", "parameters", *READERS)


@dataclass
class Link:
    """What a link holds, as far as it could be read."""

    state: PageState
    faults: list[ProblemError] = field(default_factory=list)
    #: Whether it names a problem of its own.
    explicit: bool = False
    #: The editor's text for a typed problem that could not be read whole.
    draft: dict[str, str] | None = None

    def attempt(self, read: Callable[..., Any], *arguments: Any, **named: Any) -> Any:
        """What `read` gives, or None once its refusal is among the faults."""
        try:
            return read(*arguments, **named)
        except ProblemError as error:
            self.faults.append(error)
            return None

    def whole(self) -> PageState:
        """The state, if all of the link could be read."""
        if self.faults:
            raise self.faults[0]
        return self.state


def spelled(key: str) -> str:
    """A key as it stands in `KEYS`, whatever its case, and even from an address that was escaped twice."""
    return key.strip().lower().removeprefix("amp;").replace("mise", "mize")


def read_link(query: str, home: Problem, is_edit: bool = False) -> Link:
    """Read `query`, with `home` as the problem if it names none. It keeps what it can of a bad one.

    In an edit of `home`, the parameters are lines such as p = 2 among the constraints.
    """
    link = Link(PageState(home))
    fields: dict[str, list[str]] = {}
    for key, text in parse_qsl(query, keep_blank_values=True):
        name = spelled(key)
        if name in KEYS:
            fields.setdefault(name, []).append(text)
        elif not FOREIGN.fullmatch(name):
            link.faults.append(ProblemError(f"There is no setting {excerpt(key)}.{suggestion(name, KEYS)}"))
    if is_edit:
        fields.pop("parameters", None)

    values = {}
    for name, read in READERS.items():
        if name in fields and (value := link.attempt(read, name, fields[name][-1].strip())) is not None:
            values[name] = value
    if values.pop("v", VERSION) > VERSION:
        link.faults.append(ProblemError("The link was made by a newer release, and may mean more there."))
    link.explicit = any(name in fields for name in PROBLEM_KEYS)
    settable = tuple(home.parameters) if is_edit else None
    problem = (_problem(fields, link, settable) if link.explicit else None) or home
    if "parameters" in fields and not link.draft:
        problem = link.attempt(with_values, problem, ",".join(fields["parameters"])) or problem
    integer = link.attempt(_integer, fields["integer"][-1], problem) if "integer" in fields else None
    options, view = GivenOptions.of(values), {name: values[name] for name in VIEW_KEYS if name in values}
    chosen = bool(values.get("chosen") and options.blocks and options.fit is not None)
    link.state = PageState(problem, integer, options, chosen, view)
    if values.get("solve_for"):
        solved = replace(link.state, solve_for=values["solve_for"])
        link.state = solved if link.attempt(lambda: solved.elimination) else link.state
    return link


def _problem(fields: dict[str, list[str]], link: Link, settable: tuple[str, ...] | None) -> Problem | None:
    last = {name: texts[-1] for name, texts in fields.items()}
    senses = [sense for sense in SENSES if sense in last]
    typed = [name for name in PROBLEM_KEYS[1:] if name in last]
    if "preset" in last and not senses:
        if typed:
            link.faults.append(ProblemError(f"A preset cannot be given another {typed[0]}."))
        return link.attempt(presets.preset, last["preset"])

    constraints = fields.get("subject_to", [])
    named = {sense: last[sense] for sense in senses} | {"parameters": ",".join(fields.get("parameters", []))}

    def make(subject_to: list[str]) -> Problem:
        arguments = {**named, "subject_to": subject_to, "variables": last.get("variables") or None}
        return from_arguments(arguments, settable)

    problem = link.attempt(make, constraints)
    if not problem:
        sense = senses[0] if senses else SENSES[0]
        lines = "\n".join([*constraints, *re.split(PARAMETER_COMMA, named["parameters"])])
        link.draft = {"sense": sense, "objective": last.get(sense, ""), "constraints": lines.strip()}
        if settable is None and link.faults[-1].field == "constraints":
            problem = _without_unreadable(make, constraints, link.faults)
        if not problem:
            return None
    extras: dict[str, object] = {name: last[name] for name in ("title", "description") if name in last}
    extras |= {
        name: link.attempt(_optimum, name, last[name]) for name in OPTIMA if name in last and not link.draft
    }
    for name, value in extras.items():
        problem = link.attempt(problem.replace, **{name: value}) or problem
    return problem


def _without_unreadable(
    make: Callable[..., Problem], texts: list[str], faults: list[ProblemError]
) -> Problem | None:
    """The problem less its last few constraints if that helps, as for a link cut short, or less any one."""
    lines = [line for text in texts for line in text.splitlines()]
    count = min(len(lines), MOST_DROPPED)
    trials = [range(len(lines) - n - 1, len(lines) - n) for n in range(count)]
    trials += [range(len(lines) - n, len(lines)) for n in range(2, count + 1)] + [range(len(lines))]
    for dropped in trials:
        try:
            problem = make(lines[: dropped.start] + lines[dropped.stop :])
        except ProblemError:
            continue
        named = ", ".join(excerpt(lines[n]) for n in dropped[:MOST_DROPPED])
        faults.append(ProblemError(f"So this was left out: {named}{', …' * (len(dropped) > MOST_DROPPED)}."))
        return problem
    return None


def _optimum(name: str, text: str) -> Optimum:
    try:
        value, *at = map(float, text.split(","))
    except ValueError:
        raise ProblemError(f"{name} must be numbers with commas between, not {excerpt(text)}.") from None
    return Optimum(value, tuple(at) or None)


def _integer(text: str, problem: Problem) -> bool | tuple[str, ...]:
    if text not in problem.variables:
        with suppress(ProblemError):
            return _flag("integer", text.strip())
    return problem.replace(integer=text).integer


def write_link(state: PageState) -> str:
    """The query that `read_link` reads as `state`. A Python function cannot go in, so it names no problem."""
    problem, options = state.problem, state.options.given()
    pairs: list[tuple[str, object]] = []
    if state.preset:
        pairs.append(("preset", state.preset))
        own = definitions_of(presets.preset(state.preset))
        changed = {name: value for name, value in definitions_of(problem).items() if value != own[name]}
        if changed:
            pairs.append(("parameters", _parameter_text(changed)))
    elif compiled(problem).typed:
        pairs += [("v", VERSION), ("minimize" if problem.minimize else "maximize", objective_of(problem))]
        pairs += [("subject_to", text) for text in named_constraints(problem)]
        texts = {"variables": ",".join(problem.variables) if compiled(problem).declared else ""}
        texts |= {"parameters": _parameter_text(definitions_of(problem))}
        texts |= {"title": problem.title, "description": problem.description}
        for name in OPTIMA:
            if stated := getattr(problem, name):
                texts[name] = ",".join(map(repr, (stated.value, *(stated.at or ()))))
        pairs += [(name, text) for name, text in texts.items() if text]
        options = {**problem.search, **options}
    integer = state.stated.integer
    if integer or problem.integer:
        pairs.append(("integer", int(integer) if isinstance(integer, bool) else ",".join(integer)))
    if state.solve_for:
        pairs.append(("solve_for", state.solve_for))
    pairs += [(name, options[name]) for name in OPTION_KEYS if name in options]
    if state.chosen:
        pairs.append(("chosen", True))
    pairs += state.view.items()
    return urlencode([(name, link_value(value)) for name, value in pairs])


def address(state: PageState) -> str:
    """The query from which the same run can be computed again."""
    return write_link(replace(state, view={}))


def _parameter_text(definitions: Mapping[str, float | str]) -> str:
    return ",".join(f"{name}={definition_text(value)}" for name, value in definitions.items())


def link_value(value: object) -> str:
    if isinstance(value, tuple):
        return frame_text(value)
    return str(int(value) if isinstance(value, bool) else value)
