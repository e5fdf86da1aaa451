"""An explanation's words as text, HTML, LaTeX and plain data."""

import re
from html import escape
from math import isfinite
from typing import Any, NamedTuple

from explorer.problem.numerals import SUPERSCRIPTS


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


_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    **{
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "“": "``",
        "”": "''",
    },
    **{"≤": r"$\le$", "≥": r"$\ge$", "≠": r"$\ne$", "≈": r"$\approx$", "·": r"$\cdot$", "×": r"$\times$"},
    **{"−": "$-$", "<": "$<$", ">": "$>$", "∞": r"$\infty$", "[": "{[}", "*": "{*}"},
}
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi mathrm{o} pi rho varsigma "
    "sigma tau upsilon phi chi psi omega"
)
_LATEX |= {chr(ord("α") + n): f"$\\{name}$" for n, name in enumerate(_GREEK.split())}
_LOWERED = {raised: chr(sign) for sign, raised in SUPERSCRIPTS.items()}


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
        return (
            "<tr>" + "".join(f'<{tag} style="text-align: left">{escape(c)}</{tag}>' for c in cells) + "</tr>"
        )

    parts = [f"<p>{escape(description.summary)}</p>"]
    for table in description.tables:
        head, body = line("th", table.columns), "".join(line("td", row) for row in table.rows)
        parts.append(
            f"<table><caption>{table.title}</caption><thead>{head}</thead><tbody>{body}</tbody></table>"
        )
    parts += [f"<p>{escape(note)}</p>" for note in description.notes]
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def latex(description: Description) -> str:
    """It needs no package."""
    parts = [_latex(description.summary)]
    for table in description.tables:
        head, *body = (" & ".join(map(_latex, line)) + r" \\" for line in (table.columns, *table.rows))
        columns = "lllp{0.4\\linewidth}" if table.key == "constraints" else "l" * len(table.columns)
        parts.append(
            "\n".join([rf"\begin{{tabular}}{{{columns}}}", head, r"\hline", *body, r"\end{tabular}"])
        )
    return "\n\n".join([*parts, *map(_latex, description.notes)])


def _latex(words: str) -> str:
    escaped = "".join(_LATEX.get(sign, sign) for sign in words)
    return re.sub(
        f"[{''.join(map(chr, _LOWERED))}]+", lambda run: f"$^{{{run[0].translate(_LOWERED)}}}$", escaped
    )


def plain(value: Any) -> Any:
    """`value` in the types of JSON."""
    if isinstance(value, tuple) and hasattr(value, "_asdict"):
        return plain(value._asdict())
    if isinstance(value, dict):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, float):
        return float(value) if isfinite(value) else None
    return value
