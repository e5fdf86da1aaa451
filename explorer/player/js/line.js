import { Axis, drawBottomTicks, drawLeftTicks, leftTicksWidth, nameStyle } from "./axis.js";
import { drawBoundaries } from "./boundaries.js";
import { holds, segment, widest, within, write, writeTurned } from "./canvas.js";
import { clamp } from "./dom.js";
import { formatNumber } from "./format.js";
import { diamond, markedRecords } from "./marks.js";

/** One variable: the graph of f, S on the axis beneath it, and a row of ticks for each block. */
export class LineView {
  constructor(scene) {
    this.scene = scene;
    this.across = new Axis(scene.backdrop.window[0], scene.backdrop.ticks[0], scene.names[0]);
    this.up = new Axis(scene.backdrop.heights, scene.backdrop.ticks[1]);
  }

  /** The pixel at shares of the graph, and the share of the window at a pixel. */
  atShare = ([u, v]) => [
    this.across.atShare(u),
    this.graph.bottom + v * (this.graph.top - this.graph.bottom),
  ];
  shareAt = ([x]) => [this.across.shareAt(x)];

  /** Where constraints go. */
  get plot() {
    return this.graph;
  }

  zoom(factor, x) {
    this.across.zoom(factor, x);
  }

  drag(dx) {
    this.across.pan(dx);
  }

  reset() {
    this.across.reset();
  }

  /** Lay the picture out and draw what stays still. It returns the box that the lattice may fill. */
  drawBackdrop(context, look) {
    const { unit, width, height } = look;
    const { across, up, scene } = this;
    this.look = look;
    const [top, floor, bottom] = [
      0.4 * unit,
      (look.bare ? 0.95 : look.sizes.graph) * height,
      height - 0.3 * unit,
    ];
    up.span(floor - 0.3 * unit, top);
    const marks = up.ticks(3 * unit);
    const rowsWidth = 1.7 * unit + widest(context, look.font(), [String(scene.blocks)]);
    const left = look.bare ? 0.5 * unit : Math.max(3 * unit, rowsWidth, leftTicksWidth(context, marks, look));
    const right = width - 0.5 * unit;
    across.span(left, right);
    this.graph = { left, right, top, bottom: floor };
    this.rows = { left, right, top: floor + 2.1 * unit, bottom };
    this.rowHeight = (bottom - this.rows.top) / scene.blocks;
    this.box = { left, right, top, bottom };

    within(context, this.box, () => this.#drawDomain(context));
    within(context, this.graph, () => {
      for (const binding of look.bare ? [] : [false, true]) drawBoundaries(context, this, look, binding);
      this.#drawGraph(context, scene.backdrop.outside, look.outside, unit / 14, [unit / 4, unit / 4]);
      this.#drawGraph(context, scene.backdrop.inside, look.accent, unit / 10, []);
    });
    if (look.bare) return this.box;
    segment(context, left, top, left, floor, look.muted);
    drawLeftTicks(context, marks, (value) => up.at(value), left, look);
    drawBottomTicks(context, across, floor + 0.1 * unit, look);
    write(context, up.name, left + 0.5 * unit, top + 0.6 * unit, nameStyle(look, "left"));
    write(context, across.name, right, floor - 0.9 * unit, nameStyle(look, "right"));
    this.#labelRows(context);
    return this.box;
  }

  #drawDomain(context) {
    const { look, graph, rows, across } = this;
    const { intervals } = this.scene.backdrop;
    segment(context, graph.left, graph.bottom, graph.right, graph.bottom, look.muted);
    let longest = [0, 0];
    for (let n = 0; n < intervals.length; n += 2) {
      const [from, to] = [intervals[n], intervals[n + 1]].map((end) => clamp(across.at(end), 0, look.width));
      context.fillStyle = look.tint;
      for (const { top, bottom } of [graph, rows]) context.fillRect(from, top, to - from, bottom - top);
      segment(context, from - 0.5, graph.bottom, to + 0.5, graph.bottom, look.accent, 0.35 * look.unit);
      if (to - from > longest[1] - longest[0]) longest = [from, to];
    }
    const style = { ...nameStyle(look), colour: look.accent };
    if (longest[1]) write(context, "S", (longest[0] + longest[1]) / 2, graph.bottom - 0.9 * look.unit, style);
  }

  #drawGraph(context, values, colour, width, dash) {
    const { x } = this.scene.backdrop;
    context.beginPath();
    values.forEach((value, n) => {
      if (Number.isNaN(value)) return;
      const point = [this.across.at(x[n]), this.up.at(value)];
      if (n && Number.isNaN(values[n - 1])) context.moveTo(...point);
      else context.lineTo(...point);
    });
    context.setLineDash(dash);
    context.strokeStyle = colour;
    context.lineWidth = width;
    context.stroke();
  }

  #labelRows(context) {
    const { look, rows, rowHeight } = this;
    const every =
      [1, 2, 4, 5, 10, 20, 50, 100, 200, 500, 1000, 2000].find((n) => n * rowHeight > 1.2 * look.unit) ??
      5000;
    const style = { font: look.font(), colour: look.muted, align: "right" };
    for (let block = every; block <= this.scene.blocks; block += every) {
      const y = Math.min(this.#rowAt(block), look.height - 0.5 * look.unit);
      write(context, String(block), rows.left - 0.35 * look.unit, y, style);
    }
    writeTurned(context, "block", 0.6 * look.unit, (rows.top + rows.bottom) / 2, {
      ...style,
      align: "center",
    });
  }

  #rowAt(block) {
    return this.rows.top + (block - 0.5) * this.rowHeight;
  }

  /** Where a block's ticks go, and their size. */
  rowOf(block) {
    const { unit } = this.look;
    return {
      y: this.#rowAt(block),
      halfWidth: clamp(0.25 * this.scene.paint.spacings[block - 1] * this.side, 0.6, 0.12 * unit),
      halfHeight: clamp(0.45 * this.rowHeight, 0.5, 0.6 * unit),
    };
  }

  get side() {
    return this.across.length;
  }

  project([xs], f) {
    const down = f && this.up.atAll(f).map((y) => (y <= this.graph.bottom ? y : Number.NaN));
    return { across: this.across.atAll(xs), down };
  }

  /** The pixel of a point with the value `f`: on the graph, or on the axis if it has none. */
  place([x], f) {
    const { graph } = this;
    const y = Number.isFinite(f) ? this.up.at(f) : graph.bottom;
    return [this.across.at(x), clamp(y, graph.top + 0.4 * this.look.unit, graph.bottom)];
  }

  locate(stop) {
    return this.place(this.scene.point(stop), this.scene.value(stop));
  }

  /** Near a pole the best point is drawn at the graph's edge, so its true value stands beside it. */
  #flagOffScale(context, f, x, y) {
    const { look, up } = this;
    if (f >= up.low && f <= up.high) return;
    const [side, above] = [x < look.width / 2 ? 1 : -1, f > up.high];
    const style = {
      font: look.font(0.9, "600"),
      colour: look.accepted,
      halo: look.card,
      align: side > 0 ? "left" : "right",
    };
    const text = `${above ? "↑" : "↓"} ${formatNumber(f, 4)}, off the scale`;
    write(context, text, x + 1.6 * side * look.unit, y + (above ? 0.9 : -0.9) * look.unit, style);
  }

  outline([low], [high]) {
    return [
      [this.across.at(low) - 1, this.graph.top],
      [this.across.at(high) + 1, this.graph.bottom],
    ];
  }

  drawLevel(context, level) {
    const { graph, look } = this;
    const [, y] = this.place([0], level);
    segment(context, graph.left, y, graph.right, y, look.accepted, look.sizes.boundary * look.unit);
  }

  drawGuides(context, frame) {
    const { scene, look, across, box } = this;
    const row = this.#rowAt(frame.block);
    const onRow = (stop) => [across.at(scene.x[0][stop]), this.#rowAt(scene.blockOf(stop))];
    const half = Math.max(this.rowHeight / 2, 0.2 * look.unit);
    const [from, to] = scene.cube(0, frame.block).map((end) => clamp(across.at(end), -9, look.width + 9));
    context.strokeStyle = look.ink;
    context.lineWidth = 1;
    if (!frame.finished) context.strokeRect(from - 3, row - half - 1, to - from + 6, 2 * half + 2);
    if (frame.accepted) {
      const [x, y] = this.locate(scene.accepted[frame.accepted - 1]);
      this.drawLevel(context, scene.staircase.f[frame.accepted - 1]);
      this.#flagOffScale(context, scene.staircase.f[frame.accepted - 1], x, y);
    }
    if (!frame.finished) {
      const [x, y] = this.locate(frame.stop);
      if (holds(box, x, y)) segment(context, x, y, x, row, look.ink, 1, [3, 3]);
    }
    for (const j of markedRecords(frame.accepted, look))
      diamond(context, ...onRow(scene.accepted[j]), 0.3 * look.unit, look);
  }
}
