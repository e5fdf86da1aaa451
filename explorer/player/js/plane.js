import { Axis, drawBottomTicks, drawLeftTicks, leftTicksWidth, nameStyle } from "./axis.js";
import { drawBoundaries, linesOf, pathOf } from "./boundaries.js";
import { colourOf, grown, within, write, writeTurned } from "./canvas.js";
import { clamp } from "./dom.js";
import { levelCurve } from "./level.js";

/** Two variables: the outline of S, with contours of f where the lattice cannot paint it. */
export class PlaneView {
  #level = {};
  #contours = {};

  constructor(scene) {
    this.scene = scene;
    [this.across, this.up] = scene.backdrop.window.map(
      (range, n) => new Axis(range, scene.backdrop.ticks[n], scene.names[n]),
    );
  }

  /** The pixel at shares of the window, and the reverse. */
  atShare = ([u, v]) => [this.across.atShare(u), this.up.atShare(v)];
  shareAt = ([x, y]) => [this.across.shareAt(x), this.up.shareAt(y)];

  /** Where constraints go. */
  get plot() {
    return this.box;
  }

  zoom(factor, x, y) {
    this.across.zoom(factor, x);
    this.up.zoom(factor, y);
  }

  drag(dx, dy) {
    this.across.pan(dx);
    this.up.pan(dy);
  }

  reset() {
    this.across.reset();
    this.up.reset();
  }

  /** Lay the picture out and draw what stays still. It returns the box that the lattice may fill. */
  drawBackdrop(context, look) {
    const { across, up } = this;
    const { unit, bare } = look;
    this.look = look;
    this.#level = {};
    const tallest = look.height - (bare ? 0 : 2.75 * unit);
    up.span(tallest, 0);
    const margin = bare
      ? 0
      : 1.2 * unit + Math.max(2 * unit, leftTicksWidth(context, up.ticks(3.5 * unit), look));
    const widest = look.width - margin - (bare ? 0 : 0.5 * unit);
    const { proportions, stretched } = this.scene.backdrop;
    const side = Math.min(widest / proportions[0], tallest / proportions[1]);
    const [wide, tall] = stretched ? [widest, tallest] : proportions.map((share) => share * side);
    const left = Math.round(margin + (widest - wide) / 2);
    const top = Math.round((bare ? 0 : 0.4 * unit) + (tallest - tall) / 2);
    const box = { left, top, right: left + wide, bottom: top + tall };
    this.box = bare ? { left: 0, top: 0, right: look.width, bottom: look.height } : box;
    across.span(box.left, box.right);
    up.span(box.bottom, box.top);

    within(context, this.box, () => this.#drawDomain(context));
    if (bare) return this.box;
    context.strokeStyle = look.muted;
    context.lineWidth = 1;
    context.strokeRect(left - 0.5, top - 0.5, Math.round(wide) + 1, Math.round(tall) + 1);
    drawLeftTicks(context, up.ticks(Math.min(3.5 * unit, tall / 2)), (value) => up.at(value), left, look);
    drawBottomTicks(context, across, box.bottom, look);
    write(context, across.name, (left + box.right) / 2, box.bottom + 1.9 * unit, nameStyle(look));
    const beside = up.name.length > 1 ? writeTurned : write;
    beside(context, up.name, left - margin + 0.6 * unit, (top + box.bottom) / 2, nameStyle(look));
    return box;
  }

  #drawDomain(context) {
    const { look } = this;
    const { outline, hasArea } = this.scene.backdrop;
    const domain = pathOf(linesOf(outline), this.atShare);
    context.fillStyle = look.tint;
    context.fill(domain, "evenodd");
    context.save();
    if (hasArea) context.clip(domain, "evenodd");
    this.#drawContours(context);
    context.restore();
    if (!(look.bare && hasArea)) drawBoundaries(context, this, look, false);
    if (look.bare) this.drawOverlay(context);
  }

  #drawContours(context) {
    const { look } = this;
    const { paint, backdrop } = this.scene;
    if (this.#contours.paint !== paint)
      this.#contours = { paint, curves: paint.contours.map(([level]) => levelCurve(backdrop.survey, level)) };
    context.lineWidth = look.sizes.contour * look.unit;
    paint.contours.forEach(([, shade], n) => {
      context.strokeStyle = `rgb(${colourOf(shade, look)})`;
      context.stroke(pathOf(this.#contours.curves[n], (point) => this.place(point)));
    });
  }

  /** What stays still above the lattice: the edge of S. */
  drawOverlay(context) {
    const { look } = this;
    context.strokeStyle = look.accent;
    context.lineWidth = look.sizes.outline * look.unit;
    // Where S runs on past the window, the ring that closes it there is no edge.
    const edge = pathOf(linesOf(this.scene.backdrop.outline), this.atShare);
    within(context, grown(this.box, -context.lineWidth), () => context.stroke(edge));
    if (!look.bare) drawBoundaries(context, this, look, true);
  }

  get side() {
    return Math.max(this.across.length, this.up.length);
  }

  project([xs, ys]) {
    return { across: this.across.atAll(xs), down: this.up.atAll(ys) };
  }

  /** The pixel of a point. */
  place([x, y]) {
    return [this.across.at(x), this.up.at(y)];
  }

  locate(stop) {
    return this.place(this.scene.point(stop));
  }

  outline(low, high) {
    return [low, high].map((corner) => this.place(corner));
  }

  drawGuides(context, frame) {
    const { scene, look, across, up } = this;
    if (!frame.finished) {
      const [x0, x1] = scene.cube(0, frame.block).map((end) => clamp(across.at(end), -9, look.width + 9));
      const [y0, y1] = scene.cube(1, frame.block).map((end) => clamp(up.at(end), -9, look.height + 9));
      context.setLineDash([6, 5]);
      context.strokeStyle = look.ink;
      context.lineWidth = 1.2;
      context.strokeRect(x0, y1, x1 - x0, y0 - y1);
      context.setLineDash([]);
    }
    if (frame.accepted) this.drawLevel(context, scene.staircase.f[frame.accepted - 1]);
  }

  drawLevel(context, level) {
    const { scene, look } = this;
    if (level !== this.#level.value) {
      const pieces = levelCurve(scene.backdrop.survey, level);
      this.#level = { value: level, path: pathOf(pieces, (point) => this.place(point)) };
    }
    context.strokeStyle = look.accepted;
    context.lineWidth = look.sizes.level * look.unit;
    context.stroke(this.#level.path);
  }
}
