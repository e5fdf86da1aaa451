"""Between a page's state and the text in its editor."""

from collections.abc import Sequence
from dataclasses import replace

from explorer.engine.defaults import settle_options
from explorer.page.link import read_link
from explorer.page.state import PageState
from explorer.problem.errors import Fix, ProblemError, ProblemWarning
from explorer.problem.model import Problem, compiled, definitions_of, objective_of
from explorer.problem.parameters import definition_text
from explorer.problem.progress import Report
from explorer.problem.reading.result import LEFT_OUT
from explorer.problem.reading.words.lexicon import mentions_a_sense


def editor_text(problem: Problem, fix: Fix | None = None) -> dict[str, str]:
    """The editor's fields, after `fix` if there is one. A parameter is a line among the constraints."""
    model, objective = compiled(problem), objective_of(problem)
    constraints = tuple(entry.named for entry in model.reading.entries)
    fix = fix or Fix("", objective if isinstance(objective, str) else "", constraints)
    values = {name: definition_text(value) for name, value in definitions_of(problem).items()}
    lines = [
        *fix.constraints,
        *(f"{name} = {value}" for name, value in (values | dict(fix.parameters)).items()),
    ]
    lines += [LEFT_OUT + quote for quote in model.reading.left_out if quote != fix.ignored]
    return {
        "sense": fix.sense or ("maximize" if problem.minimize is None else "minimize"),
        "objective": fix.objective or "",
        "constraints": "\n".join(lines),
        "variables": ", ".join(fix.variables or (problem.variables if model.declared else ())),
    }


def warning_fields(warnings: Sequence[ProblemWarning], state: PageState) -> list[dict[str, object]]:
    """Each with the editor's text after its fix. Of several that one fix would end, the first is enough."""
    found: dict[object, dict[str, object]] = {}
    for warning in warnings:
        text = editor_text(state.problem, warning.fix)
        mended = warning.fix and {"label": warning.fix.label, "text": text}
        key = tuple(text.values()) if mended else str(warning)
        found.setdefault(key, {"message": str(warning), "field": warning.field, "fix": mended})
    return list(found.values())


def edited(query: str, before: Problem, report: Report) -> PageState:
    """Choices that suited only the problem `before` are dropped, and given blocks get a fitting lattice."""
    link = read_link(query, before, is_edit=True)
    state = link.state
    for fault in link.faults:
        if fault.field != "integer":
            raise fault
        state = replace(state, integer=True)
    if state.problem.integer:  # a typed domain outranks the toggle
        state = replace(state, integer=None)
    if len(state.problem.variables) != len(before.variables):
        state = state.with_options(blocks=None)
    if isinstance(state.options.fit, tuple):
        state = state.with_options(fit=None)
    if state.options.blocks and state.options.fit is None:
        state = state.with_options(fit=settle_options(state.searched, {}, report).fit or None)
    return state


def is_whole_problem(text: str, field: str) -> bool:
    """Whether pasted text is more than a part for its own `field`, such as max(x, y)."""
    if not (mentions_a_sense(text) or "ENDATA" in text):
        return False
    try:
        if field == "constraints":
            Problem(maximize="x", subject_to=text)
        else:
            Problem(maximize=text)
    except ProblemError:
        return True
    return False
