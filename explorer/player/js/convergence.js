import { Axis, drawBottomTicks, drawLeftTicks, tickStyle, ticksWidth } from "./axis.js";
import { distanceBetween, Layer, lookOf, segment, stageOf, stroke, write } from "./canvas.js";
import { card, clamp, countWhile, el, extremes, nearest, say } from "./dom.js";
import { formatNumber, powerOfTen, ticks } from "./format.js";
import { diamonds, drawBest, halo, markedRecords, ring } from "./marks.js";

/** log10(1 + count) for a BigInt of any size. */
function logOfCount(count) {
  const hex = (count + 1n).toString(16);
  return Math.log10(Number.parseInt(hex.slice(0, 12), 16)) + Math.max(0, hex.length - 12) * Math.log10(16);
}

/** An upright scale has its `marks`, and the pixel `at` each value. This one is for the logarithms of gaps. */
function gapScale(values, { top, bottom }, unit) {
  const [least, most] = extremes(values);
  const zero = bottom - 0.55 * unit; // a gap of exactly 0 has a row of its own, under the log scale
  const axis = new Axis([Math.floor(least) - 0.1, Math.max(most, Math.floor(least) + 1) + 0.3]);
  axis.span(zero - 1.15 * unit, top);
  const powers = axis.ticks(1.7 * unit).filter(({ value }) => Number.isInteger(value));
  const marks = powers.map(({ value }) => ({ value, label: powerOfTen(value) }));
  const at = (value) => (value === -Infinity ? zero : axis.at(value));
  return { marks: [{ value: -Infinity, label: "0" }, ...marks], at };
}

function valueScale(values, { top, bottom }, unit, { ending, sign }) {
  const reference = ending?.reference;
  const [low, high] = extremes([...values, reference?.value].map((value) => clamp(value, -1e300, 1e300)));
  const isFlat = high - low <= 1e-13 * Math.abs(high);
  const margin = isFlat ? Math.max(1, Math.abs(high) / 10) : 0.07 * (high - low);
  const room = reference?.drawn ? 0.9 * unit : 0; // for the optimum's label, beyond its line
  const axis = new Axis([low - margin, high + margin]);
  axis.span(bottom - (sign < 0 ? room : 0), top + (sign > 0 ? room : 0));
  const marks = values.length || reference ? axis.ticks(Math.max(2.2 * unit, (bottom - top) / 7)) : [];
  return { marks, at: (value) => clamp(axis.at(value), top, bottom) };
}

/** f(x_j), or its gap from the optimum, against the steps taken on a logarithmic axis. */
export class Convergence {
  #backdrop = new Layer();
  #marks = new Layer();
  #heading = el("h2.grows.shortened");
  #ghostKey = el("span.ghost-key.row.small.muted.unbroken", {}, "plain run");
  #header = el("header.row", {}, this.#heading, this.#ghostKey);
  /** The numbers of the accepted points that have a marker. */
  #marked = [];
  stage = stageOf("The best value against the steps taken", this.#backdrop, this.#marks);
  element = card("convergence.column", "Convergence", this.#header, this.stage);

  constructor(player) {
    this.player = player;
    this.stage.onpointermove = (event) => player.point(this.#recordAt(event));
    this.stage.onpointerleave = () => player.point(null);
    this.stage.onclick = (event) => player.choose(this.#recordAt(event));
  }

  /** The accepted point whose step is under the pointer, or null. */
  #recordAt({ offsetX, offsetY }) {
    const distance = (j) => distanceBetween(this.onRun(j), [offsetX, offsetY]);
    const j = nearest(this.#marked, distance, 1.2 * this.look?.unit);
    this.stage.style.cursor = j === null ? "" : "pointer";
    return j;
  }

  #drawBackdrop(context, scene) {
    const { look } = this;
    const { unit } = look;
    const { ghost, staircase, ending } = scene;
    const reference = ending?.reference;
    const showsGap = this.player.view.gap && reference && ending.status !== "unbounded";
    const subject = showsGap ? `Gap to ${reference.label}, by` : "Best f(x_j) against";
    say(this.#heading, `${subject} ${ghost ? "steps" : "k"}`);
    this.#ghostKey.hidden = !ghost;

    const [top, bottom, right] = [1.3 * unit, look.height - 1.6 * unit, look.width - 0.7 * unit];
    const [heights, ghostHeights] = showsGap ? ending.logGaps : [staircase.f, ghost?.f];
    const values = [...heights, ...(ghostHeights ?? [])];
    const scale = (showsGap ? gapScale : valueScale)(values, { top, bottom }, unit, scene);
    const left = Math.max(2.9 * unit, 0.7 * unit + ticksWidth(context, scale.marks, look));
    const steps = new Axis([0, Math.max(1, (ghost ?? staircase).blocks.at(-1))]);
    steps.span(left + 0.6 * unit, right);
    Object.assign(this, { steps, box: { left, right, top, bottom } });
    /** The pixel of an accepted point, on the staircase and on its ghost. */
    this.onRun = (j) => [steps.at(staircase.at[j]), scale.at(heights[j])];
    this.onGhost = (j) => [steps.at(ghost.at[j]), scale.at(ghostHeights[j])];

    this.#drawBlocks(context, staircase.blocks);
    drawBottomTicks(context, steps, bottom, look, this.#stepTicks(context));
    segment(context, left, top, left, bottom, look.muted);
    segment(context, left, bottom, right, bottom, look.muted);
    drawLeftTicks(context, scale, left, look, scale.marks);
    if (!reference?.drawn && !showsGap) return;
    const y = scale.at(showsGap ? -Infinity : reference.value);
    segment(context, left, y, right, y, look.accent, 1.5, [7, 4]);
    const text = `${reference.label} = ${formatNumber(reference.value)}`;
    const style = { font: look.font(1, "600"), colour: look.accent, align: "left", halo: look.card };
    if (!showsGap) write(context, text, left + 0.5 * unit, y - 0.75 * scene.sign * unit, style);
  }

  #drawBlocks(context, ends) {
    const { look, box, steps } = this;
    const style = { ...tickStyle(look), font: look.font(0.85) };
    const [y, height] = [box.top - 0.65 * look.unit, box.bottom - box.top];
    write(context, "block", box.left - 0.2 * look.unit, y, { ...style, align: "right" });
    let free = box.left;
    for (let block = 1; block < ends.length; block++) {
      const [left, right] = [steps.at(ends[block - 1]), steps.at(ends[block])];
      context.fillStyle = `${look.line}55`;
      if (block % 2 === 0 && right - left > 0.5) context.fillRect(left, box.top, right - left, height);
      const [middle, half] = [(left + right) / 2, (0.28 * String(block).length + 0.22) * look.unit];
      if (middle - half < free || middle + half > look.width) continue;
      write(context, String(block), middle, y, style);
      free = middle + half;
    }
  }

  /** Zero, and as many powers of ten as there is room for. */
  #stepTicks(context) {
    const { look, box, steps } = this;
    const tickAt = (n) => ({ value: n < 15 ? Math.log10(1 + 10 ** n) : n, label: powerOfTen(n) });
    const round = ticks(0, steps.high, Math.min(steps.high, (box.right - box.left) / (3.4 * look.unit)));
    const powers = round.flatMap(({ value }) => (Number.isInteger(value) ? tickAt(value) : []));
    let free = 0;
    return [{ value: 0, label: "0" }, ...powers].filter((tick) => {
      const [x, half] = [steps.at(tick.value), ticksWidth(context, [tick], look) / 2];
      const fits = x - half >= free && tick.value <= steps.high;
      if (fits) free = x + half + 0.4 * look.unit;
      return fits;
    });
  }

  draw({ scene, stop, accepted, finished, pulse, pointed, stale }) {
    if (stale) this.look = lookOf(this.stage);
    const { look } = this;
    if (look.width < 80 || look.height < 50) return;
    if (stale) this.#drawBackdrop(this.#backdrop.clear(look), scene);
    const { box, steps } = this;
    const { ghost } = scene;
    const context = this.#marks.clear(look);
    const now = steps.at(logOfCount(scene.stepsBefore(stop)));
    if (ghost) {
      const reached = finished ? ghost.blocks.at(-1) : logOfCount(scene.k(stop));
      const count = countWhile(ghost.at.length, (j) => ghost.at[j] <= reached + 1e-6);
      const corners = stairs(markedRecords(count, look).map(this.onGhost), steps.at(reached));
      stroke(context, corners, look.outside, look.unit / 7, [5, 3]);
    }
    this.#marked = markedRecords(accepted, look);
    const points = this.#marked.map(this.onRun);
    if (!finished) segment(context, now, box.top, now, box.bottom, look.ink, 1, [3, 3]);
    stroke(context, stairs(points, now), look.accepted, look.unit / 5);
    diamonds(context, points, 0.28 * look.unit, look);
    if (!finished) ring(context, now, points.at(-1)?.[1] ?? box.bottom, 0.36 * look.unit, look);
    if (accepted) drawBest(context, points.at(-1), 0.45 * look.unit, pulse, look);
    if (pointed !== null) halo(context, ...this.onRun(pointed), 0.7 * look.unit, look);
  }
}

/** The corners of a staircase through some pixels, carried on to the pixel `until`. */
function stairs(points, until) {
  return points.flatMap((point, n) => [point, [points[n + 1]?.[0] ?? until, point[1]]]);
}
