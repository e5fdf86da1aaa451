import {
  circle,
  fill,
  Layer,
  lookOf,
  rectangle,
  segment,
  stroke,
  widest,
  within,
  write,
  writeTurned,
} from "./canvas.js";
import { clamp, countWhile, el } from "./dom.js";

const CHART_TOP = 8; // pixels
// These are in heights of the chart's text.
const CHART_BOTTOM = 3.1;
const NAMES_WIDTH = 8.1;
const NAME_HEIGHT = 1.1;
const LEADER = 14; // pixels from the end of a curve to its name
const MOST_LARGE_DOTS = 50;

/** A function from the values on a chart's axis to pixels. */
function logarithmic({ ends: [low, high] }, from, to) {
  return (value) => from + ((to - from) * Math.log(value / low)) / Math.log(high / low);
}

/** Heights moved apart to `spacing` between `top` and `bottom`, in their order. */
function apart(heights, spacing, { top, bottom }) {
  const order = [...heights.keys()].sort((a, b) => heights[a] - heights[b] || a - b);
  const placed = [...heights];
  let edge = top - spacing / 2;
  for (const n of order) edge = placed[n] = Math.max(placed[n], edge + spacing);
  edge = bottom + spacing / 2;
  for (const n of order.reverse()) edge = placed[n] = Math.min(placed[n], edge - spacing);
  return placed;
}

/** The axes and the curves, for a host without Bokeh. */
function drawGapPlot(context, chart, { look, unit, font, box, across, up, theme }) {
  const [muted, ink] = [look.muted, look.ink].map((colour) => ({ font, colour }));
  for (const [x, label] of chart.x.ticks) {
    segment(context, across(x), box.top, across(x), box.bottom, look.line);
    write(context, label, across(x), box.bottom + 0.75 * unit, muted);
  }
  for (const [y, label] of chart.y.ticks) {
    segment(context, box.left, up(y), box.right, up(y), look.line);
    write(context, label, box.left - 0.3 * unit, up(y), { ...muted, align: "right" });
  }
  write(context, chart.x.title, (box.left + box.right) / 2, look.height - 0.7 * unit, ink);
  writeTurned(context, chart.y.title, 0.85 * unit, (box.top + box.bottom) / 2, ink);
  within(context, box, () => {
    // The first curves, Wolfe's, lie on top.
    for (const { colours, width, dash, x, y, band, filled } of chart.curves.toReversed()) {
      const outAndBack = [...x, ...x.toReversed()];
      const [line, outline] = [y, band].map((gaps) => gaps.map((gap, n) => [across(outAndBack[n]), up(gap)]));
      fill(context, outline, `${colours[theme]}12`);
      stroke(context, line, colours[theme], width, dash);
      filled.forEach((solid, n) => {
        const dot = circle(...line[n], line.length < MOST_LARGE_DOTS ? 4 : 2);
        fill(context, dot, solid ? colours[theme] : look.card);
        stroke(context, dot, colours[theme], 2);
      });
    }
  });
}

/**
 * A `Chart` of scene/gap_chart.py, under a cursor and beside the names of its curves. A host with `bokeh`
 * plots it in that `element`, and is told by `place` what ui/gap_plot.py needs to know.
 */
export class GapChart {
  #plot = new Layer();
  #overlay = new Layer();
  #layout = null;
  #placing = "";

  constructor(bokeh) {
    this.bokeh = bokeh;
    const plot = el("div.overlay", {}, (bokeh ?? this.#plot).element);
    const attributes = { role: "img", "aria-label": "Chart of the gaps" };
    this.element = el("div.chart.stage.card", attributes, plot, this.#overlay.element);
    new ResizeObserver(() => this.#layOut()).observe(this.element);
  }

  /** It stands before the element `next`, or nowhere if there is no `chart`. */
  show(section, chart, theme, next) {
    if (!chart) this.element.remove();
    else if (this.element.nextSibling !== next) next.before(this.element);
    if (section !== this.section) this.now = Infinity;
    Object.assign(this, { section, chart, theme });
    this.#layOut();
  }

  #layOut() {
    const { section, chart, theme } = this;
    const look = lookOf(this.element);
    this.#layout = null;
    if (!chart || !look.height) return;
    // The text shrinks until the names fit one above the other.
    const lines = CHART_BOTTOM + NAME_HEIGHT * Math.max(8, chart.curves.length);
    const unit = Math.min(look.unit, (look.height - CHART_TOP) / lines);
    const font = look.font((0.94 * unit) / look.unit);
    const labels = chart.y.ticks.map(([, label]) => label);
    const left = Math.ceil(widest(this.#overlay.context, font, labels) + 1.2 * unit + 10);
    const [right, bottom] = [NAMES_WIDTH, CHART_BOTTOM].map((size) => Math.round(size * unit));
    const box = { left, top: CHART_TOP, right: look.width - right, bottom: look.height - bottom };
    const [across, up] = [logarithmic(chart.x, left, box.right), logarithmic(chart.y, box.bottom, box.top)];
    this.#layout = { look, unit, font, box, across, up, theme };
    const placing = {
      section,
      theme,
      text: 0.94 * unit,
      height: look.height,
      margins: { ...box, right, bottom },
    };
    if (!this.bokeh) drawGapPlot(this.#plot.clear(look), chart, this.#layout);
    else if (JSON.stringify(placing) !== this.#placing) this.bokeh.place(placing);
    this.#placing = JSON.stringify(placing);
    this.draw(this.now);
  }

  /** Hide what lies beyond `now` on the level axis, and name each curve at the height that it has reached. */
  draw(now) {
    this.now = now;
    if (!this.#layout) return;
    const { look, unit, box, across, up, theme } = this.#layout;
    const context = this.#overlay.clear(look);
    if (now < Infinity) {
      const left = across(Math.max(1, now));
      fill(context, rectangle({ ...box, left, top: 0, right: box.right + 1 }), look.card);
      segment(context, left, box.top, left, box.bottom, look.ink, 2);
    }
    const curves = this.chart.curves.filter(({ x }) => x[0] <= now);
    const reached = curves.map(({ x, y }) => y[countWhile(x.length, (n) => x[n] <= now) - 1]);
    const heights = reached.map((gap) => clamp(up(gap), box.top, box.bottom));
    apart(heights, NAME_HEIGHT * unit, box).forEach((y, n) => {
      const { label, colours, width } = curves[n];
      const font = look.font((0.92 * unit) / look.unit, width > 3 ? "700" : "");
      segment(context, box.right + 2, heights[n], box.right + LEADER, y, colours[theme], 1.5);
      write(context, label, box.right + LEADER + 3, y, { font, colour: colours[theme], align: "left" });
    });
  }
}
