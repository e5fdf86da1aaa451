"""The paper's table of §7, completed, with a problem on which to check each of its ten claims."""

from html import escape
from typing import NamedTuple


class Criterion(NamedTuple):
    name: str
    #: The percentage of the published algorithms that meet it. The paper gives none for the tenth.
    published: int | None
    #: What the link shows, and its query.
    evidence: str
    query: str


CRITERIA = (
    Criterion("Nondifferentiable function", 13, "A ridge with a kink", "preset=kinks"),
    Criterion("Nonconcave function", 33, "Waves on a line", "preset=waves"),
    Criterion("Integer variables", 28, "Where rounding fails", "preset=rounding&integer=1"),
    Criterion("Nonconvex domain", 35, "A ring and an island", "preset=islands"),
    Criterion("Simple", 8, "Two questions, repeated", "preset=archipelago"),
    Criterion("Programmed for computer", 39, "Running in 3D", "preset=torus"),
    Criterion("Tested on the problem", 38, "Rosenbrock's, accelerated", "preset=rosenbrock&stride=2"),
    Criterion("Reported very satisfactory", 92, "The race", "preset=islands&tab=race&section=race"),
    Criterion("Convergence proven", 22, "Converging for ever", "preset=open-end"),
    Criterion(
        "Convergence rate established", None, "The gap beside its bound", "preset=kinks&tab=race&section=rate"
    ),
)
ALGORITHMS = 43
#: The scores out of ten that the paper reports.
CLAIMED_SCORE, CLAIMED_AVERAGE, CLAIMED_BEST = 9, 3.5, 8
#: The average score that its own percentages give.
AVERAGE = sum(each.published or 0 for each in CRITERIA) / 100


def scorecard_html(dimensions: int) -> str:
    """The tenth row is worked out for a problem with this many variables."""
    orders = {
        "evaluations n of f, on a bounded S": f"n<sup>−1/{dimensions + 1}</sup>",
        "steps k, compact numbering": f"k<sup>−1/{2 * dimensions + 1}</sup>",
        "steps k, the paper's numbering": "log log k / log k",
    }
    rates = "".join(f'<dt>O({order})</dt><dd class="muted">in {unit}</dd>' for unit, order in orders.items())
    return (
        '<table><thead><tr><th scope="col">Criterion</th>'
        f'<th scope="col">{ALGORITHMS} published algorithms</th><th scope="col">Wolfe</th>'
        f'<th scope="col">See for yourself</th></tr></thead><tbody>{"".join(map(_row, CRITERIA))}</tbody>'
        f'<tfoot><tr><th scope="row">Score out of 10</th><td>{AVERAGE:g} on average</td>'
        f"<td>{len(CRITERIA)}</td><td></td></tr></tfoot></table>"
        f"<div><h2>The tenth row</h2><p>The paper leaves it blank and scores {CLAIMED_SCORE}. For a "
        f"Lipschitz f with an interior optimum and this problem's D = {dimensions}, the gap is</p>"
        f"<dl>{rates}</dl><p>The rate is thereby established. The criterion does not ask that it be good.</p>"
        f"</div><div><h2>The average</h2><p>The paper gives the published algorithms {CLAIMED_AVERAGE:g} on "
        f"average, and the best of them {CLAIMED_BEST}. Its column adds up to {AVERAGE:.0%}, which is "
        f"{AVERAGE:g}, not {CLAIMED_AVERAGE:g}. The correction widens Wolfe's lead.</p></div>"
    )


def _row(criterion: Criterion) -> str:
    name, share, evidence, query = criterion
    published = "–" if share is None else f'<i class="bar" style="width: {share / 20:g}em"></i>{share}%'
    kind, answer = (' class="own"', "now yes") if share is None else ("", "yes")
    link = f'<a href="?{escape(query if "tab=" in query else f"{query}&tab=explore")}">{evidence}</a>'
    return f'<tr{kind}><th scope="row">{name}</th><td>{published}</td><td>{answer}</td><td>{link}</td></tr>'
