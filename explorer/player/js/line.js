import { Axis, drawBottomTicks, drawLeftTicks, nameStyle, tickStyle, ticksWidth } from "./axis.js";
import { drawBoundaries } from "./boundaries.js";
import { fill, holds, joined, rectangle, segment, stroke, within, write, writeTurned } from "./canvas.js";
import { clamp } from "./dom.js";
import { formatNumber } from "./format.js";
import { diamond, markedRecords } from "./marks.js";
import { View } from "./view.js";

const ROW_STEPS = [1, 2, 4, 5, 10, 20, 50, 100, 200, 500, 1000, 2000]; // between numbered rows

/** One variable: the graph of f, S on the axis beneath it, and a row of ticks for each block. */
export class LineView extends View {
  up = new Axis(this.scene.backdrop.heights, this.scene.backdrop.ticks[1]);

  /** The pixel at shares of the graph. */
  atShare = ([u, v]) => [this.across.atShare(u), this.plot.bottom + v * (this.plot.top - this.plot.bottom)];

  drawBackdrop(context, look) {
    const { unit, width, height, bare } = look;
    const { across, up, scene } = this;
    const [top, floor] = [0.4 * unit, (bare ? 0.95 : look.sizes.graph) * height];
    const marks = up.span(floor - 0.3 * unit, top).ticks(3 * unit);
    const rowsWidth = 1.7 * unit + ticksWidth(context, [{ label: scene.blocks }], look);
    const margin = Math.max(3 * unit, rowsWidth, 0.7 * unit + ticksWidth(context, marks, look));
    const [left, right] = [bare ? 0.5 * unit : margin, width - 0.5 * unit];
    across.span(left, right);
    this.look = look;
    this.box = { left, right, top, bottom: height - 0.3 * unit };
    this.plot = { ...this.box, bottom: floor };
    this.rows = { ...this.box, top: floor + 2.1 * unit };
    this.rowHeight = (this.rows.bottom - this.rows.top) / scene.blocks;

    within(context, this.box, () => this.#drawDomain(context));
    within(context, this.plot, () => {
      for (const binding of bare ? [] : [false, true]) drawBoundaries(context, this, look, binding);
      stroke(context, this.#graph(scene.backdrop.outside), look.outside, unit / 14, [unit / 4, unit / 4]);
      stroke(context, this.#graph(scene.backdrop.inside), look.accent, unit / 10);
    });
    if (bare) return this.box;
    segment(context, left, top, left, floor, look.muted);
    drawLeftTicks(context, up, left, look, marks);
    drawBottomTicks(context, across, floor + 0.1 * unit, look);
    write(context, up.name, left + 0.5 * unit, top + 0.6 * unit, nameStyle(look, "left"));
    write(context, across.name, right, floor - 0.9 * unit, nameStyle(look, "right"));
    this.#labelRows(context);
    return this.box;
  }

  #drawDomain(context) {
    const { look, plot, rows, across } = this;
    const { intervals } = this.scene.backdrop;
    segment(context, plot.left, plot.bottom, plot.right, plot.bottom, look.muted);
    let longest = [0, 0];
    for (let n = 0; n < intervals.length; n += 2) {
      const [left, right] = [n, n + 1].map((end) => clamp(across.at(intervals[end]), 0, look.width));
      for (const part of [plot, rows]) fill(context, rectangle({ ...part, left, right }), look.tint);
      segment(context, left - 0.5, plot.bottom, right + 0.5, plot.bottom, look.accent, 0.35 * look.unit);
      if (right - left > longest[1] - longest[0]) longest = [left, right];
    }
    const style = { ...nameStyle(look), colour: look.accent };
    if (longest[1]) write(context, "S", (longest[0] + longest[1]) / 2, plot.bottom - 0.9 * look.unit, style);
  }

  /** It is broken wherever a value is missing. */
  #graph(values) {
    const lines = [[]];
    values.forEach((value, n) => {
      if (Number.isNaN(value)) lines.push([]);
      else lines.at(-1).push([this.across.at(this.scene.backdrop.x[n]), this.up.at(value)]);
    });
    return joined(lines);
  }

  #labelRows(context) {
    const { look, rows, rowHeight } = this;
    const every = ROW_STEPS.find((step) => step * rowHeight > 1.2 * look.unit) ?? 5000;
    for (let block = every; block <= this.scene.blocks; block += every) {
      const y = Math.min(this.#rowAt(block), look.height - 0.5 * look.unit);
      write(context, String(block), rows.left - 0.35 * look.unit, y, tickStyle(look, "right"));
    }
    writeTurned(context, "block", 0.6 * look.unit, (rows.top + rows.bottom) / 2, tickStyle(look));
  }

  #rowAt(block) {
    return this.rows.top + (block - 0.5) * this.rowHeight;
  }

  /** Where a block's ticks go, and their size. */
  rowOf(block) {
    const { unit } = this.look;
    const halfWidth = clamp(0.25 * this.scene.paint.spacings[block - 1] * this.side, 0.6, 0.12 * unit);
    return { y: this.#rowAt(block), halfWidth, halfHeight: clamp(0.45 * this.rowHeight, 0.5, 0.6 * unit) };
  }

  project([xs], f) {
    const down = f && this.up.atAll(f).map((y) => (y <= this.plot.bottom ? y : Number.NaN));
    return { across: this.across.atAll(xs), down };
  }

  /** The pixel of a point with the value `f`: on the graph, or on the axis if it has none. */
  place([x], f) {
    const { top, bottom } = this.plot;
    const y = Number.isFinite(f) ? this.up.at(f) : bottom;
    return [this.across.at(x), clamp(y, top + 0.4 * this.look.unit, bottom)];
  }

  locate(stop) {
    return this.place(this.scene.point(stop), this.scene.value(stop));
  }

  /** Near a pole the best point is drawn at the graph's edge, so its true value stands beside it. */
  #flagOffScale(context, f, [x, y]) {
    const { look, up } = this;
    if (f >= up.low && f <= up.high) return;
    const [side, align] = x < look.width / 2 ? [1, "left"] : [-1, "right"];
    const [arrow, drop] = f > up.high ? ["↑", 0.9] : ["↓", -0.9];
    const style = { font: look.font(0.9, "600"), colour: look.accepted, halo: look.card, align };
    const text = `${arrow} ${formatNumber(f, 4)}, off the scale`;
    write(context, text, x + 1.6 * side * look.unit, y + drop * look.unit, style);
  }

  outline([low], [high]) {
    return [
      [this.across.at(low) - 1, this.plot.top],
      [this.across.at(high) + 1, this.plot.bottom],
    ];
  }

  drawLevel(context, level) {
    const { plot, look } = this;
    const [, y] = this.place([0], level);
    segment(context, plot.left, y, plot.right, y, look.accepted, look.sizes.boundary * look.unit);
  }

  drawGuides(context, { stop, block, accepted, finished }) {
    const { scene, look, across, box } = this;
    const [row, half] = [this.#rowAt(block), Math.max(this.rowHeight / 2, 0.2 * look.unit) + 1];
    const [from, to] = scene.cube(0, block).map((end) => clamp(across.at(end), -9, look.width + 9));
    const cube = rectangle({ left: from - 3, right: to + 3, top: row - half, bottom: row + half });
    if (!finished) stroke(context, cube, look.ink);
    if (accepted) {
      this.drawLevel(context, scene.staircase.f[accepted - 1]);
      this.#flagOffScale(context, scene.staircase.f[accepted - 1], this.locate(scene.accepted[accepted - 1]));
    }
    const [x, y] = this.locate(stop);
    if (!finished && holds(box, x, y)) segment(context, x, y, x, row, look.ink, 1, [3, 3]);
    for (const record of markedRecords(accepted, look).map((j) => scene.accepted[j]))
      diamond(context, this.locate(record)[0], this.#rowAt(scene.blockOf(record)), 0.3 * look.unit, look);
  }
}
