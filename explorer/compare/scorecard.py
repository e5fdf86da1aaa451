"""The ten criteria of the paper's §7, each with a problem on which to check the claim."""

from typing import NamedTuple
from urllib.parse import urlencode


class Criterion(NamedTuple):
    name: str
    #: The percentage of the 43 published algorithms that meet it. The paper gives none for the tenth.
    published: int | None
    #: What the link shows, and the state of the page that shows it.
    evidence: str
    state: dict[str, str | int]

    @property
    def link(self) -> str:
        return "?" + urlencode(self.state | {"tab": self.state.get("tab", "explore")})


CRITERIA = (
    Criterion("Nondifferentiable function", 13, "A ridge with a kink", {"preset": "kinks"}),
    Criterion("Nonconcave function", 33, "Waves on a line", {"preset": "waves"}),
    Criterion("Integer variables", 28, "Where rounding fails", {"preset": "rounding", "integer": 1}),
    Criterion("Nonconvex domain", 35, "A ring and an island", {"preset": "islands"}),
    Criterion("Simple", 8, "Two questions, repeated", {"preset": "archipelago"}),
    Criterion("Programmed for computer", 39, "Running in 3D", {"preset": "torus"}),
    Criterion(
        "Tested on the problem", 38, "Rosenbrock's, accelerated", {"preset": "rosenbrock", "stride": 2}
    ),
    Criterion(
        "Reported very satisfactory",
        92,
        "The race",
        {"preset": "islands", "tab": "race", "section": "race"},
    ),
    Criterion("Convergence proven", 22, "Converging for ever", {"preset": "open-end"}),
    Criterion(
        "Convergence rate established",
        None,
        "The gap beside its bound",
        {"preset": "kinks", "tab": "race", "section": "rate"},
    ),
)

ALGORITHMS = 43
#: The scores out of ten that the paper reports.
CLAIMED_SCORE, CLAIMED_AVERAGE, CLAIMED_BEST = 9, 3.5, 8
#: The average score that its own percentages give.
AVERAGE = sum(each.published or 0 for each in CRITERIA) / 100


def rates(dimensions: int) -> list[tuple[str, str, str]]:
    """The tenth row: what is counted, and the order of the gap as a base and an exponent."""
    return [
        ("evaluations n of f, on a bounded S", "n", f"−1/{dimensions + 1}"),
        ("steps k, compact numbering", "k", f"−1/{2 * dimensions + 1}"),
        ("steps k, the paper's numbering", "log log k / log k", ""),
    ]
