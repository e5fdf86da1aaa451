"""The warnings that come from what a text as a whole says, and not from the look of one name."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from explorer.problem.errors import Fix, ProblemWarning
from explorer.problem.reading.expand.problem import Expansion
from explorer.problem.reading.grammar.prose import NEAR
from explorer.problem.reading.source import short
from explorer.problem.reading.tokens import COMPARES, JOINTS, Tokens, at, cells, is_name, spelled, with_next
from explorer.problem.reading.words.lexicon import AMOUNTS


def left_out(quotes: Sequence[str], unchanged: Fix) -> Iterator[ProblemWarning]:
    for quote in quotes:
        message = f"'{quote}' was not understood, and was left out. If it matters, state it as a formula."
        fix = replace(unchanged, label="It does not matter", ignored=quote)
        yield ProblemWarning(message, fix=fix, caveat=f"This leaves out “{quote}”.")


def run_together(items: Tokens, variables: Collection[str]) -> Iterator[ProblemWarning]:
    """A PDF pastes y <= 5 above x, y >= 0 as "y <= 5 x, y >= 0", where the x may also be a factor."""
    for item, following in with_next(items):
        parts = [*item.parts, following] if item.type == "FORMULA" else []
        for index, name in enumerate(parts):
            relation, limit = at(parts, index - 2), at(parts, index - 1)
            is_after_limit = (relation.type, limit.type) == ("RELATION", "NUMBER") and name.spaced
            if not is_after_limit or name.value not in variables or name.value in AMOUNTS:
                continue
            left = cells(parts[max(0, index - NEAR) : index])[-1][1]
            end = index + 1
            while at(parts, end).type in JOINTS and is_name(at(parts, end + 1)):
                end += 2
            is_list = name.value not in (token.value for token in parts[index + 1 : end])
            if (
                is_list
                and any(map(is_name, left))
                and at(parts, end).type in (*COMPARES, "PROPERTY", "COPULA")
            ):
                number, factor = short(limit.value), short(name.value)
                message = (
                    f"'{number} {factor}' was taken as a product. If a new constraint starts at {factor}, "
                    f"put a comma after {number}; if not, type {number}{factor}."
                )
                yield ProblemWarning(message, caveat=f"This takes “{number} {factor}” as a product.")


def both_senses(sense: str, unchanged: Fix) -> ProblemWarning:
    own, other = ("max", "min") if sense == "maximize" else ("min", "max")
    message = f"The text asks for both the maximum and the minimum. It was read as asking for the {own}imum."
    return ProblemWarning(
        message, "objective", replace(unchanged, label=f"Find the {other}imum", sense=f"{other}imize")
    )


def parameters(problem: Expansion, unchanged: Fix) -> Iterator[ProblemWarning]:
    if names := problem.unvalued:
        quoted, values = ", ".join(f"'{name}'" for name in names), ", ".join(f"{name} = 1" for name in names)
        verb = "was taken as a variable" if len(names) == 1 else "were taken as variables"
        message = (
            f"{quoted} {verb}, though the text lists only {', '.join(problem.listed)}. "
            f"Give each parameter its value, as in {values}."
        )
        fix = replace(unchanged, label=f"Set {values}", parameters=tuple((name, "1") for name in names))
        yield ProblemWarning(
            message, fix=fix, caveat=f"This optimises over {', '.join(names)} too, for want of a value."
        )
    if problem.settings and problem.draft.settable is None:
        names, settings = list(problem.settings), problem.settings.values()
        texts = [spelled(setting.source, setting.typed) for setting in settings]
        name, value = names[0], texts[0].partition("=")[2].strip()
        message = (
            f"'{texts[0]}' was taken as a constraint on a variable {name}. If {name} only stands for a "
            f"number, make it a parameter, as in parameters={{{name!r}: {value}}}."
        )
        fix = replace(
            unchanged,
            label=f"Make {', '.join(names)} {'a parameter' if len(names) == 1 else 'parameters'}",
            constraints=tuple(row.constraint.named for row in problem.rows if row.formula not in settings),
            parameters=tuple(
                (name, text.partition("=")[2].strip("= ")) for name, text in zip(names, texts, strict=True)
            ),
        )
        yield ProblemWarning(message, fix=fix)
