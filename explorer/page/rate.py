"""The Rate section: its chart, and its words as HTML. All of a user's text is escaped here."""

import re
from html import escape
from unicodedata import normalize

from explorer.compare.rate import Rate
from explorer.compare.rate_report import NUMBERINGS, QUESTION, Estimate, answer, forecast, headline
from explorer.player.payload import as_json
from explorer.scene.gap_chart import rate_chart

HOLLOW = "In a chart of the gaps, hollow dots mark the blocks in which the bound's conditions do not hold."


def rate_json(rate: Rate) -> str:
    (gap, bound), (lead, assumption) = headline(rate), answer(rate)
    caveats = rate.caveats if rate.bounds is None else [*rate.caveats, HOLLOW]
    costs = ""
    for numbering, name in NUMBERINGS.items():
        plain, halved = forecast(rate, numbering)
        rows = _row(name, plain) + _row("with P<sub>2k</sub>", halved)
        if plain.perspective:
            rows += f'<tr><td class="aside" colspan="3">{plain.perspective}</td></tr>'
        costs += f"<tbody>{rows}</tbody>"
    html = (
        f'<p class="headline"><b>{gap}</b> {bound}</p>'
        f'<div><ul class="caveats small">{"".join(f"<li>{escape(line)}</li>" for line in caveats)}</ul></div>'
        f'<div class="forecast"><h2>{QUESTION}</h2><p>{lead}</p><table><thead><tr><td></td>'
        f'<th scope="col">Steps</th><th scope="col">Time</th></tr></thead>{_raised(costs)}</table>'
        f'<p class="small muted">{assumption}</p></div>'
    )
    return as_json({"html": html, "chart": rate_chart(rate)})


def _row(name: str, estimate: Estimate) -> str:
    cells = f'<td class="unbroken">{estimate.steps}</td><td class="unbroken">{estimate.time}</td>'
    return f'<tr><th scope="row">{name}</th>{cells}</tr>'


def _raised(html: str) -> str:
    """Superscript characters as markup, which stays legible where an exponent has six digits."""
    return re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda found: f"<sup>{int(normalize('NFKC', found[0])):,}</sup>", html)
