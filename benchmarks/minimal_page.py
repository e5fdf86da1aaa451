"""The yardstick for the first picture: the least that a Panel page with one Bokeh plot can be."""

import panel as pn
from bokeh.plotting import figure

plot = figure()
plot.line([0, 1], [0, 1])
pn.pane.Bokeh(plot).servable()
