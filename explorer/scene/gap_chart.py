"""What a log–log chart of gaps holds, as plain values that JSON can carry."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, cycle
from math import ceil, floor, log10

import numpy as np

from explorer.compare.rate import Rate
from explorer.compare.result import Standings
from explorer.compare.wording import power_of_ten, short_name
from explorer.scene.palette import THEMES

MOST_TICKS = 6
#: Further than this above the smallest gap shown, a gap is off the top of the chart.
MOST_DECADES = 24
MOST_DOTS = 1_000  # blocks; more are drawn as a plain line
MARGIN = 0.04  # of the y axis, below the lowest tick

#: Light and dark, after Okabe and Ito. Any other name is one of the page's own colours.
COLOURS = {
    "purple": ("#a64d8c", "#e0a0cc"),
    "green": ("#007a5e", "#3fd0a8"),
    "indigo": ("#4b2fb0", "#b3a6ff"),
    "olive": ("#7d6b00", "#e8dc5a"),
    "wine": ("#8c1236", "#ff8fa8"),
}
#: Pixels on and off.
SOLID, DASHED, DOTTED, DASH_DOT = (), (9, 5), (3, 4), (11, 4, 3, 4)


@dataclass(frozen=True)
class Curve:
    #: By theme.
    colours: dict[str, str]
    dash: Sequence[int]
    width: float
    label: str = ""
    x: Sequence[float] = ()
    y: Sequence[float] = ()
    #: The heights round a band, along its lower edge and back along its upper; or nothing.
    band: Sequence[float] = ()
    #: Whether each point has a filled dot or a hollow one. If it is empty there are no dots.
    filled: Sequence[bool] = ()


@dataclass(frozen=True)
class ChartAxis:
    title: str
    ends: tuple[float, float]
    #: Each value with its label.
    ticks: list[tuple[float, str]]


@dataclass(frozen=True)
class Chart:
    x: ChartAxis
    y: ChartAxis
    curves: list[Curve]


def _style(colour: str, dash: Sequence[int] = SOLID, width: float = 2.0) -> Curve:
    shades = COLOURS.get(colour) or (THEMES["light"][colour], THEMES["dark"][colour])
    return Curve(dict(zip(("light", "dark"), shades, strict=True)), dash, width)


#: In the order of the race's lanes. Each differs in its dash or width as well as in its colour.
BUILT_IN = (
    _style("accepted", SOLID, 4.0),
    _style("accepted", DASHED, 3.0),
    _style("muted", DOTTED),
    _style("purple", DASHED),
    _style("green"),
    _style("accent", DASH_DOT),
    _style("ink"),
    _style("indigo", SOLID, 3.0),
)
USER_SOLVERS = (_style("olive", SOLID, 3.0), _style("wine", DASH_DOT, 3.0), _style("olive", DOTTED, 3.0))


def lane_styles(race: Standings) -> dict[str, Curve]:
    """Each lane's curve, as yet without points."""
    return dict(zip(race, chain(BUILT_IN, cycle(USER_SOLVERS)), strict=False))


def race_chart(race: Standings) -> Chart | None:
    """Staircases: a gap stands until the next gain."""
    curves = []
    for name, style in lane_styles(race).items():
        if (lane := race[name]).best and not race.no_optimum:
            counts = np.append(lane.gains, race.budget)
            with np.errstate(over="ignore"):
                gaps = np.maximum(race.goal - np.array(lane.band(counts)), 0)
            met = np.isfinite(gaps[1])
            x, (best, y, worst) = np.repeat(counts[met], 2)[1:], np.repeat(gaps[:, met], 2, axis=1)[:, :-1]
            band = [*best, *worst[::-1]] if len(lane.repeats) > 1 else []
            curves.append(replace(style, label=short_name(name), x=x.tolist(), y=y.tolist(), band=band))
    return _chart(race, "evaluations of f", race.budget, race.resolution, curves)


def rate_chart(rate: Rate) -> Chart | None:
    blocks, curves = np.arange(1, len(rate.gaps) + 1), []
    for label, style, gaps, holds in (
        ("measured", BUILT_IN[0], rate.gaps, blocks > 0),
        ("bound (est. L)", _style("accent", DASHED), rate.bounds, rate.holds),
    ):
        if gaps is not None and (known := np.isfinite(gaps)).any():
            filled = holds[known].tolist() if len(blocks) <= MOST_DOTS else []
            x, y = blocks[known].tolist(), gaps[known].tolist()
            curves.append(replace(style, label=label, x=x, y=y, filled=filled))
    resolution = 1e-14 * abs(rate.reference.value) if rate.reference else 0.0
    return _chart(rate, "block N", len(blocks), resolution, curves)


def _chart(
    result: Standings | Rate, title: str, last: int, resolution: float, curves: list[Curve]
) -> Chart | None:
    if not curves:
        return None
    last, steps = max(2, last), (1, 2, 5) if last <= 100 else (1,)
    marks = [step * 10**power for power in range(7) for step in steps]
    across = ChartAxis(title, (last**-0.02, last**1.015), [(n, f"{n:,}") for n in marks if n <= last])
    name = "gap to the optimum" if result.reference and result.reference.known else "gap to the best known"
    up = gap_axis(name, [gap for curve in curves for gap in curve.y], resolution)

    def clipped(gaps: Sequence[float]) -> list[float]:
        """Those below the lowest tick, zero among them, are drawn on it."""
        return [float(f"{gap:.3g}") for gap in np.clip(gaps, up.ticks[0][0], 1e3 * up.ends[1]).tolist()]

    return Chart(across, up, [replace(each, y=clipped(each.y), band=clipped(each.band)) for each in curves])


def gap_axis(title: str, gaps: Sequence[float], resolution: float) -> ChartAxis:
    """Whole decades that hold all the gaps, with one more below if some are as good as none."""
    shown, tiny = [gap for gap in gaps if gap > resolution], [gap for gap in gaps if gap <= resolution]
    least, most = min(shown, default=1.0), max(shown, default=1.0)
    bottom = max(-300, min(290, floor(log10(least))))
    if tiny and (not any(tiny) or not shown or least < 10.0**bottom * 3):
        bottom -= 1
    if any(tiny):
        bottom = max(bottom, ceil(round(log10(resolution), 6)))
    top = min(max(ceil(log10(most)), bottom + 1), bottom + MOST_DECADES, 300)
    values = [float(f"1e{n}") for n in range(bottom, top + 1, ceil((top - bottom) / MOST_TICKS))]
    ticks = [(value, power_of_ten(value)) for value in values]
    low, high = values[0], min(10.0**top, max(most * 1.5, values[0] * 10))
    if tiny:
        ticks[0] = low, f"≤ {power_of_ten(low)}" if any(tiny) else "0"
    return ChartAxis(title, (low / (high / low) ** MARGIN, high), ticks)
