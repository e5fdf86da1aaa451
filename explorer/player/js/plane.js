import { drawBottomTicks, drawLeftTicks, nameStyle, ticksWidth } from "./axis.js";
import { drawBoundaries } from "./boundaries.js";
import { colourOf, grown, joined, rectangle, stroke, within, write, writeTurned } from "./canvas.js";
import { clamp } from "./dom.js";
import { View } from "./view.js";

/** Two variables: the outline of S, with contours of f where the lattice cannot paint it. */
export class PlaneView extends View {
  #level = {};
  #contours = {};

  /** The pixel at shares of the window, and at a point. */
  atShare = ([u, v]) => [this.across.atShare(u), this.up.atShare(v)];
  place = ([x, y]) => [this.across.at(x), this.up.at(y)];

  drawBackdrop(context, look) {
    const { across, up } = this;
    const { unit, bare } = look;
    this.look = look;
    this.#level = {};
    const tallest = look.height - (bare ? 0 : 2.75 * unit);
    const labels = 0.7 * unit + ticksWidth(context, up.span(tallest, 0).ticks(3.5 * unit), look);
    const margin = bare ? 0 : 1.2 * unit + Math.max(2 * unit, labels);
    const widest = look.width - margin - (bare ? 0 : 0.5 * unit);
    const { proportions, stretched } = this.scene.backdrop;
    const side = Math.min(widest / proportions[0], tallest / proportions[1]);
    const [wide, tall] = stretched ? [widest, tallest] : proportions.map((share) => share * side);
    const left = Math.round(margin + (widest - wide) / 2);
    const top = Math.round((bare ? 0 : 0.4 * unit) + (tallest - tall) / 2);
    const box = { left, top, right: left + wide, bottom: top + tall };
    this.box = this.plot = bare ? { left: 0, top: 0, right: look.width, bottom: look.height } : box;
    across.span(box.left, box.right);
    up.span(box.bottom, box.top);

    within(context, this.box, () => this.#drawDomain(context));
    if (bare) return this.box;
    const sharp = { left, top, right: Math.round(box.right), bottom: Math.round(box.bottom) };
    stroke(context, rectangle(grown(sharp, 0.5)), look.muted);
    drawLeftTicks(context, up, left, look, up.ticks(Math.min(3.5 * unit, tall / 2)));
    drawBottomTicks(context, across, box.bottom, look);
    write(context, across.name, (left + box.right) / 2, box.bottom + 1.9 * unit, nameStyle(look));
    const beside = up.name.length > 1 ? writeTurned : write;
    beside(context, up.name, left - margin + 0.6 * unit, (top + box.bottom) / 2, nameStyle(look));
    return box;
  }

  #drawDomain(context) {
    const { look } = this;
    const { paint, backdrop } = this.scene;
    this.domain = joined(backdrop.outline, this.atShare);
    context.fillStyle = look.tint;
    context.fill(this.domain, "evenodd");
    if (this.#contours.paint !== paint)
      this.#contours = { paint, curves: paint.contours.map(([level]) => levelCurve(backdrop.survey, level)) };
    context.save();
    if (backdrop.hasArea) context.clip(this.domain, "evenodd");
    paint.contours.forEach(([, shade], n) => {
      const curve = joined(this.#contours.curves[n], this.place);
      stroke(context, curve, `rgb(${colourOf(shade, look)})`, look.sizes.contour * look.unit);
    });
    context.restore();
    if (!(look.bare && backdrop.hasArea)) drawBoundaries(context, this, look, false);
    if (look.bare) this.drawOverlay(context);
  }

  /** What stays still above the lattice: the edge of S. */
  drawOverlay(context) {
    const { look } = this;
    const width = look.sizes.outline * look.unit;
    // Where S runs on past the window, the ring that closes it there is no edge.
    within(context, grown(this.box, -width), () => stroke(context, this.domain, look.accent, width));
    if (!look.bare) drawBoundaries(context, this, look, true);
  }

  project([xs, ys]) {
    return { across: this.across.atAll(xs), down: this.up.atAll(ys) };
  }

  outline(low, high) {
    return [low, high].map(this.place);
  }

  drawGuides(context, { block, accepted, finished }) {
    const { scene, look, across, up } = this;
    const [left, right] = scene.cube(0, block).map((end) => clamp(across.at(end), -9, look.width + 9));
    const [bottom, top] = scene.cube(1, block).map((end) => clamp(up.at(end), -9, look.height + 9));
    if (!finished) stroke(context, rectangle({ left, top, right, bottom }), look.ink, 1.2, [6, 5]);
    if (accepted) this.drawLevel(context, scene.staircase.f[accepted - 1]);
  }

  drawLevel(context, level) {
    const { scene, look } = this;
    if (level !== this.#level.value)
      this.#level = { value: level, path: joined(levelCurve(scene.backdrop.survey, level), this.place) };
    stroke(context, this.#level.path, look.accepted, look.sizes.level * look.unit);
  }
}

/** Where the surveyed f equals `level`, as pieces of line: marching squares. */
function levelCurve({ axes: [xs, ys], f, smooth }, level) {
  const pieces = [];
  const rows = ys.length;
  for (let i = 0; i + 1 < xs.length; i++) {
    for (let j = 0, n = i * rows; j + 1 < rows; j++, n++) {
      const above = f[n] > level;
      if (f[n + 1] > level === above && f[n + rows] > level === above && f[n + rows + 1] > level === above)
        continue;
      const corners = [n, n + rows, n + rows + 1, n + 1];
      if (!corners.every((corner) => smooth[corner])) continue;
      const crossings = corners.flatMap((from, side) => {
        const to = corners[(side + 1) % 4];
        if (f[from] > level === f[to] > level) return [];
        const share = (level - f[from]) / (f[to] - f[from]);
        const between = (a, b) => a + share * (b - a);
        const [x0, x1] = [from, to].map((corner) => xs[Math.floor(corner / rows)]);
        return [[between(x0, x1), between(ys[from % rows], ys[to % rows])]];
      });
      pieces.push(crossings.slice(0, 2), crossings.slice(2));
    }
  }
  return pieces;
}
