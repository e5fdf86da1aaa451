import { Axis, drawLeftTicks, leftTicksWidth } from "./axis.js";
import { Layer, lookOf, segment, stroke, widest, write } from "./canvas.js";
import { clamp, countWhile, el, say } from "./dom.js";
import { formatNumber, powerOfTen, ticks } from "./format.js";
import { diamond, diamonds, halo, markedRecords, ring, ripple } from "./marks.js";
import { nearest } from "./tooltip.js";

/** log10(1 + count) for a BigInt of any size. */
function logOfCount(count) {
  const hex = (count + 1n).toString(16);
  return Math.log10(Number.parseInt(hex.slice(0, 12), 16)) + Math.max(0, hex.length - 12) * Math.log10(16);
}

function extremes(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return low <= high ? [low, high] : [0, 0];
}

/** f(x_j), or its gap from the optimum, against the steps taken on a logarithmic axis. */
export class Convergence {
  #backdrop = new Layer();
  #marks = new Layer();
  #stale = true;
  #accepted = 0;
  /** Whether the gap from the optimum is wanted, in place of f. */
  gap = false;

  /** `onPoint` and `onChoose` get the number of the accepted point under the pointer. */
  constructor(refresh, { onPoint, onChoose }) {
    this.refresh = refresh;
    this.heading = el("h2");
    this.ghostKey = el("span.ghost-key", {}, "plain run");
    const layers = [this.#backdrop.element, this.#marks.element];
    this.stage = el(
      "div.stage",
      { role: "img", "aria-label": "The best value against the steps taken" },
      layers,
    );
    this.stage.onpointermove = (event) => onPoint(this.#recordAt(event));
    this.stage.onpointerleave = () => onPoint(null);
    this.stage.onclick = (event) => this.#recordAt(event) !== null && onChoose(this.#recordAt(event));
    this.element = el(
      "section.convergence.card",
      { "aria-label": "Convergence" },
      el("header", {}, this.heading, this.ghostKey),
      this.stage,
    );
  }

  load(scene) {
    this.scene = scene;
    this.invalidate();
  }

  invalidate() {
    this.#stale = true;
    this.refresh();
  }

  get #showsGap() {
    const { ending } = this.scene;
    return this.gap && Boolean(ending?.reference) && ending.status !== "unbounded";
  }

  /** The upright axis: the values of the staircase and its ghost, its labels, and each value's pixel. */
  #valueScale(top, bottom, unit) {
    const { staircase, ghost, ending } = this.scene;
    const reference = ending?.reference;
    const series = this.#showsGap ? ending.logGaps : [staircase.f, ghost?.f];
    const all = series.flatMap((values) => [...(values ?? [])]);
    if (this.#showsGap) {
      const [least, most] = extremes(all);
      const axis = new Axis([Math.floor(least) - 0.1, Math.max(most, Math.floor(least) + 1) + 0.3]);
      const zero = bottom - 0.55 * unit; // a gap of exactly 0 has a row of its own, under the log scale
      axis.span(zero - 1.15 * unit, top);
      const marks = axis.ticks(1.7 * unit).filter(({ value }) => Number.isInteger(value));
      const labelled = [
        { value: -Infinity, label: "0" },
        ...marks.map(({ value }) => ({ value, label: powerOfTen(value) })),
      ];
      return {
        series,
        marks: labelled,
        place: (value) => (value === -Infinity ? zero : axis.at(value)),
      };
    }
    const values = [...all, reference?.value].map((value) => clamp(value, -1e300, 1e300));
    const [low, high] = extremes(values);
    const margin =
      high - low > 1e-13 * Math.abs(high) ? 0.07 * (high - low) : Math.max(1, Math.abs(high) / 10);
    const axis = new Axis([low - margin, high + margin]);
    const room = reference?.drawn ? 0.9 * unit : 0; // for the optimum's label, beyond its line
    axis.span(bottom - (this.scene.sign < 0 ? room : 0), top + (this.scene.sign > 0 ? room : 0));
    return {
      series,
      marks: all.length || reference ? axis.ticks(Math.max(2.2 * unit, (bottom - top) / 7)) : [],
      place: (value) => clamp(axis.at(value), top, bottom),
    };
  }

  #drawBackdrop(context) {
    const { scene, look } = this;
    const { unit } = look;
    const { ghost, staircase } = scene;
    const reference = scene.ending?.reference;
    const against = ghost ? "steps" : "k";
    say(
      this.heading,
      this.#showsGap ? `Gap to ${reference.label}, by ${against}` : `Best f(x_j) against ${against}`,
    );
    this.ghostKey.hidden = !ghost;

    const [top, bottom] = [1.3 * unit, look.height - 1.6 * unit];
    this.scale = this.#valueScale(top, bottom, unit);
    const left = Math.max(2.9 * unit, leftTicksWidth(context, this.scale.marks, look));
    const right = look.width - 0.7 * unit;
    this.box = { left, right, top, bottom };
    this.steps = new Axis([0, Math.max(1, (ghost ?? staircase).blocks.at(-1))]);
    this.steps.span(left + 0.6 * unit, right);

    this.#drawBlocks(context);
    this.#drawStepTicks(context);
    const frame = [left, top, left, bottom];
    segment(context, ...frame, look.muted);
    segment(context, left, bottom, right, bottom, look.muted);
    drawLeftTicks(context, this.scale.marks, this.scale.place, left, look);
    if (!reference?.drawn && !this.#showsGap) return;
    const y = this.scale.place(this.#showsGap ? -Infinity : reference.value);
    segment(context, left, y, right, y, look.accent, 1.5, [7, 4]);
    if (this.#showsGap) return;
    const text = `${reference.label} = ${formatNumber(reference.value)}`;
    const style = { font: look.font(1, "600"), colour: look.accent, align: "left", halo: look.card };
    write(context, text, left + 0.5 * unit, y - 0.75 * scene.sign * unit, style);
  }

  #drawBlocks(context) {
    const { look, box, steps } = this;
    const style = { font: look.font(0.85), colour: look.muted };
    const y = box.top - 0.65 * look.unit;
    write(context, "block", box.left - 0.2 * look.unit, y, { ...style, align: "right" });
    let free = box.left;
    const { blocks } = this.scene.staircase;
    for (let block = 1; block < blocks.length; block++) {
      const [from, to] = [steps.at(blocks[block - 1]), steps.at(blocks[block])];
      context.fillStyle = `${look.line}55`;
      if (block % 2 === 0 && to - from > 0.5)
        context.fillRect(from, box.top, to - from, box.bottom - box.top);
      const half = (0.28 * String(block).length + 0.22) * look.unit;
      if ((from + to) / 2 - half < free || (from + to) / 2 + half > look.width) continue;
      write(context, String(block), (from + to) / 2, y, style);
      free = (from + to) / 2 + half;
    }
  }

  #drawStepTicks(context) {
    const { look, box, steps } = this;
    const powers = ticks(0, steps.high, Math.min(steps.high, (box.right - box.left) / (3.4 * look.unit)));
    const marks = powers
      .filter(({ value }) => Number.isInteger(value))
      .map(({ value }) => [value < 15 ? Math.log10(1 + 10 ** value) : value, powerOfTen(value)]);
    let free = 0;
    for (const [at, label] of [[0, "0"], ...marks]) {
      const [x, half] = [steps.at(at), widest(context, look.font(), [label]) / 2];
      if (x - half < free || at > steps.high) continue;
      segment(context, x, box.bottom, x, box.bottom + 0.3 * look.unit, look.muted);
      const style = { font: look.font(), colour: look.muted };
      write(context, label, Math.min(x, look.width - half), box.bottom + 0.95 * look.unit, style);
      free = x + half + 0.4 * look.unit;
    }
  }

  /** The corners of a staircase's first `count` records, carried on to the pixel `until`. */
  #corners(staircase, count, until) {
    const corners = [];
    for (const j of markedRecords(count, this.look)) {
      const [x, y] = this.#pixel(staircase, j);
      corners.push([x, corners.at(-1)?.[1] ?? y], [x, y]);
    }
    return count ? [...corners, [until, corners.at(-1)[1]]] : [];
  }

  #pixel(staircase, j) {
    return [
      this.steps.at(staircase.at[j]),
      this.scale.place(this.scale.series[Number(staircase === this.scene.ghost)][j]),
    ];
  }

  /** The accepted point whose step is under the pointer, or null. */
  #recordAt({ offsetX, offsetY }) {
    const { item, distance } = nearest(this.#stale ? [] : markedRecords(this.#accepted, this.look), (j) => {
      const [x, y] = this.#pixel(this.scene.staircase, j);
      return Math.hypot(x - offsetX, y - offsetY);
    });
    const found = distance < 1.2 * this.look?.unit ? item : null;
    this.stage.style.cursor = found === null ? "" : "pointer";
    return found;
  }

  draw(frame) {
    this.#accepted = frame.accepted;
    if (this.#stale) {
      this.look = lookOf(this.stage);
      if (this.look.width < 80 || this.look.height < 50) return;
      this.#stale = false;
      this.#drawBackdrop(this.#backdrop.clear(this.look));
    }
    const { scene, look, box } = this;
    const context = this.#marks.clear(look);
    const { staircase, ghost } = scene;
    const now = this.steps.at(logOfCount(scene.stepsBefore(frame.stop)));
    if (ghost) {
      const plainNow = frame.finished ? ghost.blocks.at(-1) : logOfCount(scene.k(frame.stop));
      const count = countWhile(ghost.at.length, (j) => ghost.at[j] <= plainNow + 1e-6);
      stroke(
        context,
        this.#corners(ghost, count, this.steps.at(plainNow)),
        look.outside,
        look.unit / 7,
        [5, 3],
      );
    }
    if (!frame.finished) segment(context, now, box.top, now, box.bottom, look.ink, 1, [3, 3]);
    stroke(context, this.#corners(staircase, frame.accepted, now), look.accepted, look.unit / 5);
    const points = markedRecords(frame.accepted, look).map((j) => this.#pixel(staircase, j));
    diamonds(context, points, 0.28 * look.unit, look);
    if (!frame.finished) ring(context, now, points.at(-1)?.[1] ?? box.bottom, 0.36 * look.unit, look);
    if (!points.length) return;
    diamond(context, ...points.at(-1), 0.45 * look.unit, look);
    ripple(context, ...points.at(-1), frame.pulse, look);
    if (frame.pointed !== null)
      halo(context, ...this.#pixel(staircase, frame.pointed), 0.7 * look.unit, look);
  }
}
