"""Warns of an e that is probably a variable or a base, and of a 12.000 that is probably twelve thousand."""

from collections.abc import Iterable
from dataclasses import replace

from explorer.problem.errors import ProblemWarning
from explorer.problem.reading.grammar.names import natural_order
from explorer.problem.reading.scan.numbers import POINTED
from explorer.problem.reading.source import short
from explorer.problem.reading.warnings.occurrences import END, Occurrences

#: It is added to something, with at most a number before it.
_TERM = rf"[^{END}]\+1?\*?@[{END}]|[{END}+]1?\*?@\+"
#: It stands with variables on the left of a comparison, where nobody puts a constant.
_AMONG_VARIABLES = rf"[;,&∨](?=[^{END}]*x)[^{END}]*@[^{END}]*[<>=≠]"


def number_warnings(found: Occurrences, has_decimal_commas: bool) -> Iterable[ProblemWarning]:
    is_base = any(place.fits(r"@\^[^1]") for place in found.e)
    is_doubtful = found.variables and not is_base and "exp" not in found.functions
    of_e = (_variable(found) or _flattened_power(found)) if is_doubtful else None
    return filter(None, [of_e, _exponent(found), _thousands(found, has_decimal_commas)])


def _thousands(found: Occurrences, has_decimal_commas: bool) -> ProblemWarning | None:
    """Where a point groups digits, 12.000 and 2.500 are thousands. A 0.5 shows that here it does not."""
    as_typed = (place for place in found.numbers if place.near().typed and "," not in place.near().typed)
    pointed = [place for place in as_typed if "." in place.near().value]
    doubted = [place for place in pointed if POINTED.fullmatch(place.near().value)]
    numbers = list(dict.fromkeys(place.near().value for place in doubted))
    is_round = doubted == pointed and any(number.endswith("000") for number in numbers)
    if not doubted or not (has_decimal_commas or is_round):
        return None
    typed, taken = ", ".join(numbers), ", ".join(f"{float(number):g}" for number in numbers)
    quoted, new = ", ".join(f"'{number}'" for number in numbers), typed.replace(".", "")
    was, it_is = ("was", "it is") if len(numbers) == 1 else ("were", "they are")
    message = f"{quoted} {was} taken as {taken}, with a decimal point. If {it_is} {new}, type that."
    edits = [place.replaced(place.near().value.replace(".", "")) for place in doubted]
    fix = found.fix(f"Type {short(new)}", edits)
    return ProblemWarning(message, doubted[0].field, fix, f"This takes {typed} as {taken}.")


def _variable(found: Occurrences) -> ProblemWarning | None:
    alone = [p for p in found.e if not found.lines[p.formula]]
    terms = [p for p in found.e if p.fits(_TERM) and not p.depth]
    has_coefficient = any(p.near(-1).type == "NUMBER" for p in terms)
    has_neighbours = not set(found.variables).isdisjoint("abcdfg")
    is_variable = len({p.formula for p in terms}) > 1 or (has_coefficient and has_neighbours)
    is_variable |= any(place.fits(_AMONG_VARIABLES) for place in terms)
    if not alone and (not is_variable or found.functions & {"ln", "log"}):
        return None
    message = "'e' was taken as 2.718…. If it is a variable, declare the variables; if not, type exp(1)."
    variables = tuple(sorted([*found.variables, "e"], key=natural_order))
    fix = replace(found.problem.unchanged, label="Make e a variable", variables=variables)
    return ProblemWarning(message, (alone or terms)[0].field, fix)


def _flattened_power(found: Occurrences) -> ProblemWarning | None:
    """A PDF pastes eˣ as ex, and x e⁻ˣ as x e-x."""
    for place in found.e:
        sign = "-" * (place.near(1).value == "-" and place.near(-1).type in ("NAME", "CLOSE"))
        name = place.near(1 + len(sign))
        if name.type == "NAME" and not (name.spaced or place.near(1).spaced):
            word = f"e{sign}{name.value}"
            new = f"e^({sign}{name.value})" if sign else f"e^{name.value}"
            taken = f"2.718… {'minus' if sign else 'times'} {name.value}"
            edit = place.replaced(new, 2 + len(sign))
            message = f"'{word}' was taken as {taken}. If it is a power, type {new}."
            return ProblemWarning(message, place.field, found.fix(f"Type {new}", [edit]))
    return None


def _exponent(found: Occurrences) -> ProblemWarning | None:
    """2e1 is 20, even beside a variable e1, and 3e-2f is 0.03f."""
    has_e = "e" in found.variables or any(place.fits(_TERM) for place in found.e)
    for place in (each for each in found.numbers if "e" in each.near().value):
        number = place.near().value
        digits, _, power = number.partition("e")
        is_sum = power[0] in "+-" and has_e and digits != "1" and not place.near(1).spaced
        if is_sum or f"e{power}" in found.variables:
            new = f"{digits}*e{power}"
            message = f"'{number}' was taken as the number {float(number):g}. If it is not, type {new}."
            return ProblemWarning(message, place.field, found.fix(f"Type {new}", [place.replaced(new)]))
    return None
