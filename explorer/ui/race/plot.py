"""A log–log plot whose curves are named at their right-hand ends. It is built once and updated in place."""

from math import log10
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import ColumnDataSource, FixedTicker, Range1d
from bokeh.plotting import figure

from explorer.ui.race.chart import Chart, Curve, Scale, spread
from explorer.ui.race.palette import DASHES, colour

FONT = "system-ui, sans-serif"
TEXT, LABEL_WIDTH, LABEL_HEIGHT, BOTTOM = 0.94, 8.3, 1.13, 3.3  # in units, the height of the tab's text
LEADER, TOP = 14, 8  # pixels
MARGIN = 0.04  # of the y axis, below the lowest tick
NOTHING = Chart([], 10, Scale(0.1, 1.0, {}), "")


class GapPlot:
    def __init__(self, x_title: str, height: float) -> None:
        """`height` is in units."""
        self._chart, self._dark, self._unit, self._height = NOTHING, False, 16.0, height
        self.bands, self.lines, self.dots, self.labels = (ColumnDataSource() for _ in range(4))
        self.figure = self._blank(x_axis_type="log", y_axis_type="log", sizing_mode="stretch_width")
        self.figure.xaxis.axis_label = x_title
        self.figure.xaxis.ticker = FixedTicker()
        self.figure.yaxis.ticker = FixedTicker()
        self.figure.xgrid.ticker, self.figure.ygrid.ticker = (
            self.figure.xaxis.ticker,
            self.figure.yaxis.ticker,
        )
        # The names have a figure of their own, so that they keep their room at any width.
        names = self._names = self._blank(x_axis_type=None, y_axis_type=None, min_border_left=0)
        self._draw()

        self.figure.patches(
            "x", "y", fill_color="colour", fill_alpha=0.13, line_color=None, source=self.bands
        )
        self.figure.multi_line(
            "x",
            "y",
            color="colour",
            line_width="width",
            line_dash="dash",
            line_join="round",
            source=self.lines,
        )
        self.figure.scatter(
            "x", "y", size="size", line_color="colour", fill_color="fill", line_width=2, source=self.dots
        )
        # Bokeh does not clear the first column of pixels when it redraws, so the leaders start after it.
        names.segment(2, "end", LEADER, "y", color="colour", line_width=1.5, source=self.labels)
        style: dict[str, Any] = {"text_font": {"value": FONT}, "text_font_size": {"field": "size"}}
        style |= {"text_font_style": "weight", "text_baseline": "middle", "text_color": "colour"}
        names.text(LEADER + 3, "y", "text", source=self.labels, **style)
        self.layout = pn.Row(
            pn.pane.Bokeh(self.figure, sizing_mode="stretch_width", margin=0),
            pn.pane.Bokeh(names, margin=0),
            sizing_mode="stretch_width",
            margin=0,
        )

    def show(self, chart: Chart | None) -> None:
        self._chart = chart or NOTHING
        self._draw()
        pn.io.push_notebook(self.layout)  # a notebook does not see changes to a Bokeh model by itself

    def paint(self, dark: bool, unit: float) -> None:
        self._dark, self._unit = dark, unit
        self.show(self._chart)

    def _blank(self, **options: Any) -> Any:
        return figure(
            x_range=Range1d(start=1, end=10),
            y_range=Range1d(start=0, end=1),
            tools="",
            toolbar_location=None,
            background_fill_color=None,
            border_fill_color=None,
            outline_line_color=None,
            min_border_top=TOP,
            min_border_right=0,
            **options,
        )

    def _draw(self) -> None:
        chart, scale = self._chart, self._chart.scale
        start = scale.low / (scale.high / scale.low) ** MARGIN
        self._resize()
        self._draw_axes(start)
        curves = [
            curve._replace(y=scale.clip(curve.y)) for curve in chart.curves if np.isfinite(curve.y).any()
        ]
        self._draw_curves(curves[::-1])  # the first lanes, Wolfe's, lie on top

        named = [curve for curve in curves if curve.label]
        ends = [log10(c.y[np.isfinite(c.y)][-1] / start) / log10(scale.high / start) for c in named]
        self.labels.data = {
            "end": ends,
            "y": spread(ends, LABEL_HEIGHT / (self._height - TOP / self._unit - BOTTOM)),
            "size": [self._font_size] * len(named),
            "text": [curve.label for curve in named],
            "colour": [self._colour(curve) for curve in named],
            "weight": ["bold" if curve.stroke.colour == "accepted" else "normal" for curve in named],
        }

    @property
    def _font_size(self) -> str:
        return f"{TEXT * self._unit:.0f}px"

    def _resize(self) -> None:
        for each in (self.figure, self._names):
            each.update(height=round(self._height * self._unit), min_border_bottom=round(BOTTOM * self._unit))
        self._names.width = round(LABEL_WIDTH * self._unit)
        self._names.x_range.update(start=0, end=self._names.width)

    def _draw_axes(self, start: float) -> None:
        plot, last, scale = self.figure, max(2, self._chart.last), self._chart.scale
        plot.x_range.update(start=last**-0.02, end=last**1.015)
        plot.y_range.update(start=start, end=scale.high)
        steps = (1, 2, 5) if last <= 100 else (1,)
        marks = [step * 10**power for power in range(7) for step in steps if step * 10**power <= last]
        counts = {mark: f"{mark // 1000}k" if mark >= 1000 else str(mark) for mark in marks}
        for axis, ticks in ((plot.xaxis, counts), (plot.yaxis, scale.ticks)):
            axis.ticker.ticks, axis.major_label_overrides = list(ticks), ticks
        plot.yaxis.axis_label = self._chart.y_title
        plot.grid.grid_line_color = colour("line", self._dark)
        for part, name in (("axis_label", "ink"), ("major_label", "muted")):
            text = {
                "font": FONT,
                "font_size": self._font_size,
                "font_style": "normal",
                "color": colour(name, self._dark),
            }
            for axis in plot.axis:
                axis.update(**{f"{part}_text_{key}": value for key, value in text.items()})
        for axis in plot.axis:
            axis.update(axis_line_color=None, major_tick_line_color=None, major_tick_out=0)

    def _draw_curves(self, curves: list[Curve]) -> None:
        scale, paper = self._chart.scale, colour("card", self._dark)
        self.lines.data = {
            "x": [curve.x for curve in curves],
            "y": [curve.y for curve in curves],
            "colour": [self._colour(curve) for curve in curves],
            "width": [curve.stroke.width for curve in curves],
            "dash": [DASHES[curve.stroke.dash] for curve in curves],
        }
        banded = [(curve, *curve.band) for curve in curves if curve.band]
        self.bands.data = {
            "x": [np.append(curve.x, curve.x[::-1]) for curve, _, _ in banded],
            "y": [scale.clip(np.append(low, high[::-1])) for _, low, high in banded],
            "colour": [self._colour(curve) for curve, _, _ in banded],
        }
        dots = [
            (
                x,
                y,
                self._colour(curve),
                self._colour(curve) if filled else paper,
                8 if len(curve.x) < 50 else 4,
            )
            for curve in curves
            if curve.filled is not None
            for x, y, filled in zip(curve.x.tolist(), curve.y.tolist(), curve.filled, strict=True)
            if np.isfinite(y)
        ]
        columns = ("x", "y", "colour", "fill", "size")
        self.dots.data = {name: [dot[index] for dot in dots] for index, name in enumerate(columns)}

    def _colour(self, curve: Curve) -> str:
        return colour(curve.stroke.colour, self._dark)
