import { CHART_BOTTOM, CHART_TOP, logarithmic } from "../../page/js/curve-names.js";
import {
  Layer,
  lookOf,
  segment,
  stroke,
  widest,
  within,
  write,
  writeTurned,
} from "../../player/js/canvas.js";
import { el } from "../../player/js/dom.js";

const MOST_LARGE_DOTS = 50;

/** The `charts` of page/js/race.js for a page without Bokeh. It draws a `Chart` of scene/gap_chart.py. */
export class CanvasCharts {
  #layer = new Layer();
  #veil = el("div.veil", { hidden: true });
  element = el("div.canvas-chart", {}, this.#layer.element, this.#veil);
  #charts = {};
  #how = null;
  #cursor = null;
  #across = null;

  constructor() {
    new ResizeObserver(() => this.#draw()).observe(this.element);
  }

  load(section, chart) {
    this.#charts[section] = chart;
    this.#draw();
  }

  place(how) {
    this.#how = how;
    this.#draw();
  }

  /** What lies beyond `x` is still to come. */
  moveCursor(x) {
    this.#cursor = x;
    this.#veil.hidden = x === null || !this.#across;
    if (!this.#veil.hidden) this.#veil.style.left = `${this.#across(x)}px`;
  }

  #draw() {
    const chart = this.#charts[this.#how?.section];
    if (!chart || !this.element.clientWidth) return;
    const look = lookOf(this.element);
    const context = this.#layer.clear(look);
    const { unit } = this.#how;
    const font = look.font((0.9 * unit) / look.unit);
    const box = {
      left: 1.8 * unit + widest(context, font, chart.y.labels),
      right: look.width,
      top: CHART_TOP,
      bottom: look.height - CHART_BOTTOM * unit,
    };
    const [x, y] = [logarithmic(chart.x, box.left, box.right), logarithmic(chart.y, box.bottom, box.top)];
    const [muted, ink] = [look.muted, look.ink].map((colour) => ({ font, colour }));
    chart.x.ticks.forEach((tick, n) => {
      segment(context, x(tick), box.top, x(tick), box.bottom, look.line);
      write(
        context,
        chart.x.labels[n],
        Math.min(x(tick), box.right - 1.5 * unit),
        box.bottom + 0.75 * unit,
        muted,
      );
    });
    chart.y.ticks.forEach((tick, n) => {
      segment(context, box.left, y(tick), box.right, y(tick), look.line);
      write(context, chart.y.labels[n], box.left - 0.3 * unit, y(tick), { ...muted, align: "right" });
    });
    write(context, chart.x.title, (box.left + box.right) / 2, look.height - 0.7 * unit, ink);
    writeTurned(context, chart.y.title, 0.65 * unit, look.height / 2, ink);

    const colourOf = (curve) => curve.colours[this.#how.theme];
    within(context, box, () => {
      // The first curves, Wolfe's, lie on top.
      for (const curve of chart.curves.toReversed())
        drawGaps(context, curve, colourOf(curve), look.card, x, y);
    });
    this.#across = x;
    this.#veil.style.inset = `${box.top}px ${look.width - box.right}px ${look.height - box.bottom}px auto`;
    this.moveCursor(this.#cursor);
  }
}

function drawGaps(context, curve, colour, hollow, x, y) {
  const points = (values) => values.map((value, n) => [x(curve.x[n]), y(value)]);
  if (curve.band.length) {
    context.beginPath();
    for (const point of [...points(curve.band[0]), ...points(curve.band[1]).reverse()])
      context.lineTo(...point);
    context.fillStyle = `${colour}12`;
    context.fill();
  }
  const line = points(curve.y);
  stroke(context, line, colour, curve.width, curve.dash);
  context.lineWidth = 2;
  curve.filled.forEach((filled, n) => {
    context.beginPath();
    context.arc(...line[n], line.length < MOST_LARGE_DOTS ? 4 : 2, 0, 2 * Math.PI);
    context.fillStyle = filled ? colour : hollow;
    context.fill();
    context.stroke();
  });
}
