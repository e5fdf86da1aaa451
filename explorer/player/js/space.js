import { nameStyle, tickStyle, ticksWidth } from "./axis.js";
import { circle, distanceBetween, fill, stroke, widest, write } from "./canvas.js";
import { clamp } from "./dom.js";
import { Surface } from "./surface.js";
import { View } from "./view.js";

const TURN_PER_PIXEL = 0.008;

/**
 * Three variables: S as a glass in a box, which the lattice fills slice by slice. The projection is parallel,
 * with the third variable upright.
 */
export class SpaceView extends View {
  #surface = new Surface();

  constructor(scene) {
    super(scene);
    this.viewpoint = scene.viewpoint;
    this.reset();
  }

  zoom(factor) {
    this.magnification = clamp(this.magnification * factor, 0.6, 12);
  }

  drag(dx, dy) {
    this.yaw += dx * TURN_PER_PIXEL;
    this.pitch = clamp(this.pitch + dy * TURN_PER_PIXEL, -1.5, 1.5);
  }

  reset() {
    [this.yaw, this.pitch] = this.viewpoint;
    this.magnification = 1;
  }

  /** Fit the window, whichever way round it is turned, into a picture with `margin` on every side. */
  #aim({ width, height }, margin) {
    const sides = this.scene.backdrop.proportions;
    const [cy, sy] = [Math.cos(this.yaw), Math.sin(this.yaw)];
    const [cp, sp] = [Math.cos(this.pitch), Math.sin(this.pitch)];
    /** The directions to the right, up and towards the viewer. */
    this.basis = [
      [cy, -sy, 0],
      [sy * sp, cy * sp, cp],
      [-sy * cp, -cy * cp, sp],
    ];
    const wide = Math.hypot(sides[0], sides[1]);
    const tall = wide * Math.abs(sp) + sides[2] * cp;
    this.scale = this.magnification * Math.min((width - 2 * margin) / wide, (height - margin) / tall);
    const scales = [this.scale, -this.scale, 2 / Math.hypot(...sides)];
    const centre = [width / 2, height / 2 - margin / 4, 0];
    this.matrix = this.basis.map((direction, row) => {
      const weights = direction.map((part, axis) => part * sides[axis] * scales[row]);
      return [...weights, centre[row] - (weights[0] + weights[1] + weights[2]) / 2];
    });
  }

  get side() {
    return this.scale;
  }

  /** Shares of the window as a pixel across, a pixel down, and a nearness from −1 at the back to 1 at the front. */
  #seen = ([x, y, z]) => this.matrix.map(([a, b, c, d]) => a * x + b * y + c * z + d);
  atShare = (shares) => this.#seen(shares).slice(0, 2);
  place = (point) => this.atShare(this.sharesOf(point));
  nearness = (stop) => this.#seen(this.sharesOf(this.scene.point(stop)))[2];

  /** `near` runs from 0 at the back to 1 at the front. */
  project([xs, ys, zs]) {
    const [[x0], [y0], [z0]] = this.scene.backdrop.window;
    const along = (row, factor = 1, shift = 0) => {
      const [a, b, c] = this.axes.map((axis, n) => (factor * row[n]) / axis.whole);
      const [d, values] = [factor * row[3] + shift, new Float32Array(xs.length)];
      for (let n = 0; n < xs.length; n++)
        values[n] = a * (xs[n] - x0) + b * (ys[n] - y0) + c * (zs[n] - z0) + d;
      return values;
    };
    const [across, down, depth] = this.matrix;
    return { across: along(across), down: along(down), near: along(depth, 0.75, 0.5) };
  }

  drawBackdrop(context, look, moving) {
    this.look = look;
    this.box = this.plot = { left: 0, top: 0, right: look.width, bottom: look.height };
    this.#aim(look, (look.bare ? 0.6 : 2.2) * look.unit);
    this.#drawBox(context);
    this.#surface.render(this, moving ? 0.5 : 1.5);
    if (look.bare) this.drawOverlay(context);
    return this.box;
  }

  /**
   * What stays still above the lattice: the glass, whose shading also rounds the points into a solid, and a
   * polytope's edges and vertices. Those behind it are faint.
   */
  drawOverlay(context) {
    const { look, scene } = this;
    const { element, ratio } = this.#surface;
    context.drawImage(element, 0, 0, element.width / ratio, element.height / ratio);
    const isHidden = (shares) => this.#surface.hides(this.#seen(shares));
    const width = look.sizes.outline * look.unit;
    for (const [from, to] of scene.backdrop.edges) {
      const hidden = isHidden(from.map((part, axis) => (part + to[axis]) / 2));
      stroke(context, [from, to].map(this.atShare), look.accent, ...(hidden ? [width / 2, [4, 4]] : [width]));
    }
    for (const corner of look.bare ? [] : scene.backdrop.corners) {
      const radius = look.sizes.vertex * look.unit * (isHidden(corner) ? 0.6 : 1);
      fill(context, circle(...this.atShare(corner), radius), look.accent);
    }
  }

  /** The pixels of the rectangle across `axis` at the share `at`, with the given ends on the other axes. */
  #slice(axis, at, ends = Array(3).fill([0, 1])) {
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    const corner = (n) => Object.assign([], { [axis]: at, [u]: ends[u][n & 1], [v]: ends[v][n >> 1] });
    return [0, 1, 3, 2, 0].map(corner).map(this.atShare);
  }

  /** The three far walls, and an axis along three of their outer edges. */
  #drawBox(context) {
    const far = this.basis[2].map((towards) => (towards > 0 ? 0 : 1));
    const flipped = (n) => far.with(n, 1 - far[n]);
    const leftmost = this.atShare(flipped(1))[0] <= this.atShare(flipped(0))[0] ? flipped(1) : flipped(0);
    for (const wall of [0, 1, 2]) stroke(context, this.#slice(wall, far[wall]), this.look.line);
    [flipped(1), flipped(0), leftmost].forEach((edge, n) => {
      this.#drawAxis(context, n, edge, [flipped((n + 1) % 3), far, flipped((n + 2) % 3)]);
    });
  }

  /** The nth axis through the corner `edge`. At each tick the line through `walls` is part of their grid. */
  #drawAxis(context, n, edge, walls) {
    const { look } = this;
    const axis = this.axes[n];
    const along = (share, corner = edge) => this.atShare(corner.with(n, share));
    const [start, middle, end] = [along(0), along(0.5), along(1)];
    const length = distanceBetween(start, end);
    const room = 1.3 * look.unit + (n < 2 ? 0.8 * widest(context, look.font(), axis.given.labels) : 0);
    const marks = axis.givenTicks(length / room);
    for (const { value } of marks) {
      const line = walls.map((corner) => along(axis.shareOf(value), corner));
      stroke(context, line, look.line);
    }
    stroke(context, [start, end], look.muted, 1.3);
    if (look.bare || length < 2 * look.unit) return;
    const centre = this.atShare([0.5, 0.5, 0.5]);
    const normal = [(start[1] - end[1]) / length, (end[0] - start[0]) / length];
    const side = Math.sign(normal[0] * (middle[0] - centre[0]) + normal[1] * (middle[1] - centre[1])) || 1;
    const clearance = 0.8 * look.unit + (Math.abs(normal[0]) * ticksWidth(context, marks, look)) / 2;
    const beside = ([x, y], distance) => [
      clamp(x + side * normal[0] * distance, look.unit / 2, look.width - look.unit / 2),
      y + side * normal[1] * distance,
    ];
    for (const { value, label } of marks)
      write(context, label, ...beside(along(axis.shareOf(value)), clearance), tickStyle(look));
    const above = [end[0], Math.max(0.6 * look.unit, end[1] - 1.1 * look.unit)];
    const half = (Math.abs(normal[0]) * widest(context, look.font(), [axis.name.slice(1)])) / 2;
    const place = n < 2 ? beside(middle, 2 * clearance + half + 0.1 * look.unit) : above;
    write(context, axis.name, ...place, nameStyle(look));
  }

  /** Six of a box's corners: all but the nearest and the furthest. */
  outline(low, high) {
    const near = this.basis[2].map((towards) => towards > 0);
    const corner = (bits) => near.map((isHigh, n) => (Boolean((bits >> n) & 1) === isHigh ? high : low)[n]);
    return [1, 3, 2, 6, 4, 5].map(corner).map(this.place);
  }

  drawGuides(context, { stop, block, accepted, finished }) {
    const { scene, look } = this;
    const whole = this.axes.map((axis, n) => scene.cube(n, block).map((end) => axis.shareOf(end)));
    const cube = whole.map((ends) => ends.map((end) => clamp(end, 0, 1)));
    if (!finished) {
      whole.forEach((ends, axis) => {
        for (const end of ends.filter((share) => share >= 0 && share <= 1))
          stroke(context, this.#slice(axis, end, cube), look.muted, 1, [5, 5]);
      });
      const current = this.#slice(0, this.across.shareOf(scene.x[0][stop]), cube);
      stroke(context, current, look.muted);
      fill(context, current, `${look.current}24`);
    }
    if (!accepted) return;
    const best = this.sharesOf(scene.point(scene.accepted[accepted - 1]));
    const foot = best.with(2, this.pitch > 0 ? 0 : 1);
    stroke(context, [best, foot].map(this.atShare), look.accepted, 1.5, [3, 3]);
  }
}
