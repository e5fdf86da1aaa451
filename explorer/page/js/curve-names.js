import { Layer, lookOf, segment, write } from "../../player/js/canvas.js";
import { clamp, countWhile } from "../../player/js/dom.js";

/** A chart's margin above its plot, in pixels, and below it, in heights of its text. */
export const CHART_TOP = 8;
export const CHART_BOTTOM = 3.1;
const NAME_HEIGHT = 1.1; // heights of the text
const LEADER = 14; // pixels from a curve's height to its name

/** A function from the values on a chart's axis to pixels. */
export function logarithmic({ ends: [low, high] }, from, to) {
  return (value) => from + ((to - from) * Math.log(value / low)) / Math.log(high / low);
}

/** The size of a chart's text: it shrinks until the names fit one above the other. */
export function chartUnit({ unit, height }, { curves }) {
  return Math.min(unit, (height - CHART_TOP) / (CHART_BOTTOM + NAME_HEIGHT * Math.max(8, curves.length)));
}

/** Heights moved apart to `spacing` between `top` and `bottom`, in their order. */
function apart(heights, spacing, top, bottom) {
  const order = [...heights.keys()].sort((a, b) => heights[a] - heights[b] || a - b);
  const placed = [...heights];
  let edge = top - spacing / 2;
  for (const n of order) edge = placed[n] = Math.max(placed[n], edge + spacing);
  edge = bottom + spacing / 2;
  for (const n of order.reverse()) edge = placed[n] = Math.min(placed[n], edge - spacing);
  return placed;
}

/** The names beside a chart of gaps, each at the height that its curve has reached so far. */
export class CurveNames {
  #layer = new Layer();
  #drawn = "";
  element = this.#layer.element;

  /** `now` is a place on the chart's level axis, or null for its end. */
  draw(chart, now, { theme, unit, height }) {
    const reached = ({ x, y }) => y[countWhile(x.length, (n) => x[n] <= (now ?? Infinity)) - 1];
    const curves = chart.curves.filter((curve) => reached(curve) !== undefined);
    const state = String([
      theme,
      unit,
      height,
      curves.map((curve) => [curve.label, reached(curve)]),
      chart.y.ends,
    ]);
    if (state === this.#drawn) return;
    this.#drawn = state;
    const look = lookOf(this.element);
    const context = this.#layer.clear(look);
    const bottom = height - CHART_BOTTOM * unit;
    const pixel = logarithmic(chart.y, bottom, CHART_TOP);
    const heights = curves.map((curve) => clamp(pixel(reached(curve)), CHART_TOP, bottom));
    apart(heights, NAME_HEIGHT * unit, CHART_TOP, bottom).forEach((y, n) => {
      const { label, colours, width } = curves[n];
      const font = look.font((0.92 * unit) / look.unit, width > 3 ? "700" : "");
      segment(context, 2, heights[n], LEADER, y, colours[theme], 1.5);
      write(context, label, LEADER + 3, y, { font, colour: colours[theme], align: "left" });
    });
  }
}
