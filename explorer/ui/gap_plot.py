"""The Race tab's Bokeh plot of gaps. player/js/gap-chart.js lays it out, and draws its cursor and names."""

from functools import cached_property
from typing import Any

import panel as pn
from bokeh.models import ColumnDataSource, FixedTicker, Range1d
from bokeh.plotting import figure

from explorer.scene.palette import THEMES

FONT = "system-ui, sans-serif"


class GapPlot:
    """It is built when first needed, and then updated in place."""

    def __init__(self) -> None:
        self.layout = pn.Column(sizing_mode="stretch_width", margin=0)
        self.curves, self.dots = ColumnDataSource(), ColumnDataSource()
        #: By section, a `Chart` of scene/gap_chart.py as JSON has it.
        self._charts: dict[str, Any] = {}
        self._placing: dict[str, Any] = {}

    def load(self, section: str, chart: Any) -> None:
        self._charts[section] = chart
        if self._placing:
            self.place(**self._placing)

    def place(self, **placing: Any) -> None:
        """Show the chart of a `section` in a `theme`, with the page's `text` size, `height` and `margins`."""
        self._placing = placing
        if chart := self._charts.get(placing["section"]):
            with pn.io.hold():
                margins = {f"min_border_{side}": pixels for side, pixels in placing["margins"].items()}
                self.figure.update(height=placing["height"], **margins)
                self._draw_axes(chart, THEMES[placing["theme"]], f"{placing['text']:.1f}px")
                self._draw_curves(chart["curves"][::-1], placing["theme"])  # Wolfe's lanes lie on top
            if not self.layout.objects:
                self.layout.objects = [pn.pane.Bokeh(self.figure, sizing_mode="stretch_width", margin=0)]
            pn.io.push_notebook(*self.layout.objects)  # a notebook does not see changes to a model by itself

    @cached_property
    def figure(self) -> Any:
        plot: Any = figure(x_axis_type="log", y_axis_type="log", tools="", toolbar_location=None)
        plot.update(x_range=Range1d(), y_range=Range1d(), sizing_mode="stretch_width")
        plot.update(background_fill_color=None, border_fill_color=None, outline_line_color=None)
        plot.axis.axis_line_color = plot.axis.major_tick_line_color = None
        plot.axis.axis_label_standoff, plot.axis.major_tick_out = 2, 0
        plot.xaxis.ticker = plot.xgrid.ticker = FixedTicker()
        plot.yaxis.ticker = plot.ygrid.ticker = FixedTicker()
        plot.patches("band_x", "band_y", color="colour", fill_alpha=0.07, line_color=None, source=self.curves)
        line = {"color": "colour", "line_width": "width", "line_dash": "dash", "line_join": "round"}
        plot.multi_line("x", "y", source=self.curves, **line)
        dot = {"size": "size", "line_color": "colour", "fill_color": "fill", "line_width": 2}
        plot.scatter("x", "y", source=self.dots, **dot)
        return plot

    def _draw_axes(self, chart: Any, colours: dict[str, str], size: str) -> None:
        self.figure.grid.grid_line_color = colours["line"]
        for name in "xy":
            [axis], given = getattr(self.figure, f"{name}axis"), chart[name]
            getattr(self.figure, f"{name}_range").update(start=given["ends"][0], end=given["ends"][1])
            axis.ticker.ticks = [value for value, _ in given["ticks"]]
            axis.update(axis_label=given["title"], major_label_overrides=dict(given["ticks"]))
            for part, colour in (("axis_label", "ink"), ("major_label", "muted")):
                text = {"font": FONT, "font_size": size, "font_style": "normal", "color": colours[colour]}
                axis.update(**{f"{part}_text_{key}": value for key, value in text.items()})

    def _draw_curves(self, curves: list[Any], theme: str) -> None:
        self.curves.data = {
            **{name: [curve[name] for curve in curves] for name in ("x", "y", "width", "dash")},
            "colour": [curve["colours"][theme] for curve in curves],
            "band_x": [curve["x"] + curve["x"][::-1] if curve["band"] else [] for curve in curves],
            "band_y": [curve["band"] for curve in curves],
        }
        dots = [(curve, n) for curve in curves for n in range(len(curve["filled"]))]
        self.dots.data = {
            **{name: [curve[name][n] for curve, n in dots] for name in "xy"},
            "colour": [curve["colours"][theme] for curve, _ in dots],
            "fill": [c["colours"][theme] if c["filled"][n] else THEMES[theme]["card"] for c, n in dots],
            "size": [8 if len(curve["x"]) < 50 else 4 for curve, _ in dots],
        }
