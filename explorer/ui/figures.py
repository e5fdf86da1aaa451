"""`plot`: a run as ordinary Bokeh figures."""

from typing import Any, Literal

import numpy as np
from bokeh.layouts import row
from bokeh.models import ColumnDataSource, HoverTool, Range1d, Row
from bokeh.plotting import figure

from explorer.engine.outcome import Outcome
from explorer.engine.run import Run
from explorer.problem import numerals
from explorer.problem.errors import ProblemError, excerpt
from explorer.problem.model import compiled
from explorer.problem.progress import unwatched
from explorer.scene.backdrop import Curve, Outline
from explorer.scene.boundaries import trace_boundaries
from explorer.scene.palette import THEMES
from explorer.scene.sampling import INSIDE, OUTSIDE, Sampler, Window, placed
from explorer.scene.stops import Staircase, Stops
from explorer.scene.window import frame

COLOURS = THEMES["light"]
MOST_POINTS = 12_000  # tried points; a canvas of many more is slow to pan
WIDTH, HEIGHT = 460, 460
TOOLS = "pan,wheel_zoom,box_zoom,reset,save"
MOST_DECADES = 300  # of a logarithmic axis, which floats must hold


def plot(run: Run) -> Row:
    """A Bokeh row of two figures, named "lattice" and "convergence", which need no server.

    The first has the points that `run` tried, and the second f(x_j) against the steps taken. They share the
    data source named "accepted", so a point selected in one is selected in both.
    """
    if not isinstance(run, Run):
        raise ProblemError(f"plot takes a Run, such as search(problem) gives, not {excerpt(run)}.", "run")
    records, staircase = run.records, Staircase(run)
    logarithmic = bool(staircase.blocks[-1] < MOST_DECADES)
    steps = np.append(staircase.at, staircase.blocks[-1])
    steps = 10**steps if logarithmic else steps
    columns = {
        "j": np.arange(len(records)),
        "k": [numerals.brief(record.k) for record in records],
        "block": np.array(records.block),
        "steps": steps[:-1],
        "f": np.array(records.f),
        **{f"x{n}": np.array(records.x[:, n - 1]) for n in range(1, len(run.problem.variables) + 1)},
    }
    accepted = ColumnDataSource(columns, name="accepted")
    return row(_lattice(run, accepted), _convergence(run, accepted, steps, logarithmic))


def _lattice(run: Run, accepted: ColumnDataSource) -> figure:
    """In one variable the points lie on the graph of f. In more than two they are seen along the others."""
    names, sampler = run.problem.variables, Sampler(run.problem, lambda: None)
    window = frame(run, sampler) if len(names) <= 3 else None
    stops = Stops(run, sampler, window, MOST_POINTS)
    title = f"The lattice after {run.blocks:,} block{'s' * (run.blocks != 1)}"
    title += ", thinned" * any(step != 1 for step in stops.thinning) + ", projected" * (len(names) > 2)
    picture = _figure("lattice", title, names[0], names[1] if len(names) > 1 else "f")
    if window:
        picture.x_range = _range(*window[0])
    if window and len(names) == 1:
        curve = Curve(sampler, window)
        picture.y_range = _range(*curve.heights)
        picture.line(curve.x, curve.inside, color=COLOURS["accent"], line_width=3)
    elif window:
        picture.y_range = _range(*window[1])

    def draw_tried(state: int, name: str, marker: str, label: str) -> None:
        chosen, heights = stops.state == state, stops.x[:, 1] if len(names) > 1 else stops.f
        style: Any = {"marker": marker, "size": 3, "color": COLOURS[name], "alpha": 0.5}
        picture.scatter(stops.x[chosen, 0], heights[chosen], name=name, legend_label=label, **style)

    if window and len(names) == 2:
        lines = [line for boundary in trace_boundaries(sampler, window) for line in boundary.lines]
        _draw_lines(picture, "constraints", lines, window, COLOURS["outside"])
        _draw_lines(picture, "outline", Outline(sampler, window).rings, window, COLOURS["accent"])
        draw_tried(OUTSIDE, "outside", "x", "outside S")
    draw_tried(INSIDE, "inside", "circle", "in S")
    _mark_accepted(picture, "x1", "x2" if len(names) > 1 else "f", accepted, run)
    return picture


def _convergence(run: Run, accepted: ColumnDataSource, steps: np.ndarray, logarithmic: bool) -> figure:
    label = "steps taken" if logarithmic else "log₁₀ of the steps taken"
    chart = _figure("convergence", "The best value so far", label, "f", "log" if logarithmic else "linear")
    if run.best:
        chart.step(steps, np.append(run.records.f, run.best.f), mode="after", color=COLOURS["accepted"])
        reference = Outcome(run, unwatched).reference
        if reference and reference.source != "found":
            name = reference.label(compiled(run.problem).sign)
            level = [reference.value] * 2
            chart.line(steps[[0, -1]], level, color=COLOURS["ink"], line_dash="dashed", legend_label=name)
    _mark_accepted(chart, "steps", "f", accepted, run)
    return chart


def _figure(
    name: str, title: str, across: str, up: str, scale: Literal["linear", "log"] = "linear"
) -> figure:
    made = figure(name=name, title=title, width=WIDTH, height=HEIGHT, tools=TOOLS, x_axis_type=scale)
    made.xaxis.axis_label, made.yaxis.axis_label = across, up
    made.toolbar.logo = None
    return made


def _draw_lines(chart: figure, name: str, lines: list[np.ndarray], window: Window, colour: str) -> None:
    across, up = ([placed(line, window)[:, axis].tolist() for line in lines] for axis in range(2))
    chart.multi_line(across, up, color=colour, name=name)


def _range(start: float, end: float) -> Range1d:
    return Range1d(start=start, end=end)


def _mark_accepted(chart: figure, across: str, up: str, accepted: ColumnDataSource, run: Run) -> None:
    style: Any = {"marker": "diamond", "size": 11, "color": COLOURS["accepted"]}
    marks = chart.scatter(across, up, source=accepted, legend_label="accepted", **style)
    coordinates = [(name, f"@x{n}") for n, name in enumerate(run.problem.variables, 1)]
    tooltips = [("j", "@j"), ("k", "@k"), *coordinates, ("f", "@f")]
    chart.add_tools(HoverTool(renderers=[marks], tooltips=tooltips))
    [legend] = chart.legend
    legend.update(orientation="horizontal", border_line_color=None, click_policy="hide")
    chart.add_layout(legend, "below")
