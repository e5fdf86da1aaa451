"""An explanation's numbers and tables as text, HTML, LaTeX and plain data."""

import re
from fractions import Fraction
from html import escape
from math import inf, isfinite
from sys import float_info
from typing import Any, NamedTuple

from explorer.problem import numerals
from explorer.solver.solution import DIGITS, digits_for


class Exact(float):
    """A float that remembers the fraction from which it was rounded."""

    fraction: Fraction


def exact(fraction: Fraction | float) -> float:
    if not isinstance(fraction, Fraction):
        return fraction
    if abs(fraction) > float_info.max:
        return inf if fraction > 0 else -inf
    number = Exact(fraction)
    number.fraction = fraction
    return number


def unrounded(value: float) -> Fraction | float:
    return value.fraction if isinstance(value, Exact) else value


def decimal(value: float) -> str:
    """Only an exact number gets more than six digits, or a long whole part."""
    if isinstance(value, Exact):
        return numerals.decimal(value, digits_for(value))
    return numerals.decimal(value, DIGITS, (1e-4, 1e11))


def number(value: float | None) -> str:
    """0.25; or 1/4 = 0.25 and 10/3 ≈ 3.33333, where a readable fraction is known."""
    text = "" if value is None else decimal(value)
    if not isinstance(value, Exact) or value.fraction.denominator == 1 or len(str(value.fraction)) > 15:
        return text
    sign = "=" if Fraction(f"{value:.6g}") == value.fraction else "≈"
    return f"{str(value.fraction).replace('-', '−')} {sign} {text}"


class Table(NamedTuple):
    #: The attribute of the `Explanation` whose items its rows are, in order.
    key: str
    title: str
    columns: list[str]
    rows: list[list[str]]


class Description(NamedTuple):
    summary: str
    tables: list[Table]
    notes: list[str]


_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi mathrm{o} pi rho varsigma"
_GREEK += " sigma tau upsilon phi chi psi omega"
_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"≤": r"$\le$", "≥": r"$\ge$", "≠": r"$\ne$", "≈": r"$\approx$", "·": r"$\cdot$", "×": r"$\times$"},
    **{"−": "$-$", "<": "$<$", ">": "$>$", "∞": r"$\infty$", "[": "{[}", "*": "{*}", "“": "``", "”": "''"},
    **{chr(code): f"$\\{name}$" for code, name in enumerate(_GREEK.split(), ord("α"))},
}
_LOWERED = {raised: chr(sign) for sign, raised in numerals.SUPERSCRIPTS.items()}


def text(description: Description) -> str:
    parts = [description.summary]
    for table in description.tables:
        lines = [table.columns, *table.rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        padded = ("   ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
        parts.append("\n".join([table.title, *(f"  {line}" for line in padded)]))
    return "\n\n".join(filter(None, [*parts, "\n".join(description.notes)]))


def html(description: Description) -> str:
    """The classes keep a notebook from reading $ as the start of a formula."""

    def line(tag: str, cells: list[str]) -> str:
        return "".join(f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in cells)

    parts = [f"<p>{escape(description.summary)}</p>"]
    for table in description.tables:
        head = f"<caption>{table.title}</caption><thead><tr>{line('th', table.columns)}</tr></thead>"
        body = "".join(f"<tr>{line('td', row)}</tr>" for row in table.rows)
        parts.append(f"<table>{head}<tbody>{body}</tbody></table>")
    parts += [f"<p>{escape(note)}</p>" for note in description.notes]
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def latex(description: Description) -> str:
    """It needs no package."""
    parts = [_latex(description.summary)]
    for table in description.tables:
        head, *body = (" & ".join(map(_latex, line)) + r" \\" for line in (table.columns, *table.rows))
        columns = "lllp{0.4\\linewidth}" if table.key == "constraints" else "l" * len(table.columns)
        lines = [rf"\begin{{tabular}}{{{columns}}}", head, r"\hline", *body, r"\end{tabular}"]
        parts.append("\n".join(lines))
    return "\n\n".join([*parts, *map(_latex, description.notes)])


def _latex(words: str) -> str:
    escaped = "".join(_LATEX.get(sign, sign) for sign in words)
    raised = f"[{''.join(map(chr, _LOWERED))}]+"
    return re.sub(raised, lambda run: f"$^{{{run[0].translate(_LOWERED)}}}$", escaped)


def plain(value: Any) -> Any:
    """`value` in the types of JSON."""
    if as_dict := getattr(value, "to_dict", None) or getattr(value, "_asdict", None):
        return plain(as_dict())
    if isinstance(value, dict):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, float):
        return float(value) if isfinite(value) else None
    return value
