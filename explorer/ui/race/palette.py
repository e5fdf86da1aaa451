"""The tab's colours. The rivals' follow Okabe and Ito, and every lane has a label and a dash as well."""

from typing import NamedTuple

#: Light and dark. The first group are the page's own, repeated here because a canvas cannot read CSS.
PAGE = {
    "card": ("#ffffff", "#1c2027"),
    "ink": ("#1b1f27", "#eceef2"),
    "muted": ("#566070", "#a6afbd"),
    "line": ("#d9dce2", "#39404c"),
    "accent": ("#0b62a4", "#6db8f2"),
    "accepted": ("#c8400a", "#ff8f4d"),
}
COLOURS = PAGE | {
    "purple": ("#a64d8c", "#e0a0cc"),
    "green": ("#007a5e", "#3fd0a8"),
    "indigo": ("#4b2fb0", "#b3a6ff"),
    "olive": ("#7d6b00", "#e8dc5a"),
}
#: Pixels on and off.
DASHES = {"solid": [], "dashed": [9, 5], "dotted": [3, 4], "dashdot": [11, 4, 3, 4]}


class Stroke(NamedTuple):
    colour: str
    dash: str = "solid"
    width: float = 2.0


WOLFE = Stroke("accepted", "solid", 4.0)
#: In the order of the race's lanes.
BUILT_IN = (
    WOLFE,
    Stroke("accepted", "dashed", 3.0),
    Stroke("muted", "dotted"),
    Stroke("purple", "dashed"),
    Stroke("green"),
    Stroke("accent", "dashdot"),
    Stroke("ink"),
)
GUESTS = (Stroke("indigo", "solid", 3.0), Stroke("olive", "dashdot", 3.0), Stroke("indigo", "dotted", 3.0))


def stroke(lane: int) -> Stroke:
    return BUILT_IN[lane] if lane < len(BUILT_IN) else GUESTS[(lane - len(BUILT_IN)) % len(GUESTS)]


def colour(name: str, dark: bool) -> str:
    return COLOURS[name][dark]


def variables(dark: bool) -> dict[str, str]:
    """Each colour as the CSS variable --race-NAME, taken from the page where it defines one."""
    values = {n: f"var(--{n}, {colour(n, dark)})" if n in PAGE else colour(n, dark) for n in COLOURS}
    return {f"--race-{name}": value for name, value in values.items()}
