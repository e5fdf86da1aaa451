"""A log–log plot of gaps, built once and updated in place. page/js/curve-names.js names its curves."""

from typing import Any, NamedTuple

import panel as pn
from bokeh.models import ColumnDataSource, FixedTicker, Range1d
from bokeh.models.annotations.geometry import BoxAnnotation, Span
from bokeh.plotting import figure

from explorer.scene.gap_chart import Chart, Curve
from explorer.scene.palette import THEMES

FONT = "system-ui, sans-serif"
TEXT, BOTTOM = 0.94, 3.1  # in units
TOP = 8  # pixels


class Look(NamedTuple):
    theme: str = "light"
    #: The heights of its text and of the plot, in pixels.
    unit: float = 16
    height: int = 270


class GapPlot:
    def __init__(self, cursor_name: str) -> None:
        self._shown: tuple[Chart, Look] | None = None
        self.bands, self.lines, self.dots = (ColumnDataSource() for _ in range(3))
        plot: Any = figure(
            x_range=Range1d(start=1, end=10),
            y_range=Range1d(start=1, end=10),
            x_axis_type="log",
            y_axis_type="log",
            sizing_mode="stretch_width",
            tools="",
            toolbar_location=None,
            background_fill_color=None,
            border_fill_color=None,
            outline_line_color=None,
            min_border_top=TOP,
            min_border_right=0,
        )
        self.figure = plot
        plot.xaxis.ticker = plot.xgrid.ticker = FixedTicker()
        plot.yaxis.ticker = plot.ygrid.ticker = FixedTicker()
        plot.patches("x", "y", fill_color="colour", fill_alpha=0.07, line_color=None, source=self.bands)
        plot.multi_line(
            "x",
            "y",
            color="colour",
            line_width="width",
            line_dash="dash",
            line_join="round",
            source=self.lines,
        )
        plot.scatter(
            "x", "y", size="size", line_color="colour", fill_color="fill", line_width=2, source=self.dots
        )
        #: The cursor, and a veil that hides what is to come. The page moves them, and tells nobody.
        moved: dict[str, Any] = {"syncable": False, "visible": False, "level": "overlay"}
        self.cursor = Span(name=cursor_name, dimension="height", line_width=2, **moved)
        plot.add_layout(BoxAnnotation(name=f"{cursor_name} veil", fill_alpha=1, line_color=None, **moved))
        plot.add_layout(self.cursor)
        self.layout = pn.pane.Bokeh(plot, sizing_mode="stretch_width", margin=0)

    def show(self, chart: Chart, look: Look) -> None:
        if self._shown == (chart, look):
            return
        self._shown = chart, look
        self.figure.update(height=look.height, min_border_bottom=round(BOTTOM * look.unit))
        self._draw_axes(chart, THEMES[look.theme], f"{TEXT * look.unit:.1f}px")
        self._draw_curves(chart["curves"][::-1], look.theme)  # the first lanes, Wolfe's, lie on top
        pn.io.push_notebook(self.layout)  # a notebook does not see changes to a Bokeh model by itself

    def _draw_axes(self, chart: Chart, colours: dict[str, str], size: str) -> None:
        plot = self.figure
        plot.grid.grid_line_color = colours["line"]
        for axis, ends, given in (
            (plot.xaxis, plot.x_range, chart["x"]),
            (plot.yaxis, plot.y_range, chart["y"]),
        ):
            ends.update(start=given["ends"][0], end=given["ends"][1])
            axis.ticker.ticks = given["ticks"]
            axis[0].update(
                axis_label=given["title"],
                axis_label_standoff=2,
                major_label_overrides=dict(zip(given["ticks"], given["labels"], strict=True)),
                axis_line_color=None,
                major_tick_line_color=None,
                major_tick_out=0,
            )
            for part, name in (("axis_label", "ink"), ("major_label", "muted")):
                text = {"font": FONT, "font_size": size, "font_style": "normal", "color": colours[name]}
                axis[0].update(**{f"{part}_text_{key}": value for key, value in text.items()})

    def _draw_curves(self, curves: list[Curve], theme: str) -> None:
        self.lines.data = {
            "x": [curve["x"] for curve in curves],
            "y": [curve["y"] for curve in curves],
            "colour": [curve["colours"][theme] for curve in curves],
            "width": [curve["width"] for curve in curves],
            "dash": [list(curve["dash"]) for curve in curves],
        }
        banded = [curve for curve in curves if curve["band"]]
        self.bands.data = {
            "x": [curve["x"] + curve["x"][::-1] for curve in banded],
            "y": [curve["band"][0] + curve["band"][1][::-1] for curve in banded],
            "colour": [curve["colours"][theme] for curve in banded],
        }
        dots = [
            (x, y, colour, colour if filled else THEMES[theme]["card"], 8 if len(curve["x"]) < 50 else 4)
            for curve in curves
            for colour in [curve["colours"][theme]]
            for x, y, filled in zip(curve["x"], curve["y"], curve["filled"], strict=False)
        ]
        columns = ("x", "y", "colour", "fill", "size")
        self.dots.data = {name: [dot[index] for dot in dots] for index, name in enumerate(columns)}
