import { nameStyle, thinnedTicks } from "./axis.js";
import { Camera } from "./camera.js";
import { stroke, widest, write } from "./canvas.js";
import { clamp } from "./dom.js";
import { Surface } from "./surface.js";

const HIDING_DEPTH = 0.05; // under the surface of S, where the whole depth is 2

/** Three variables: S as a glass in a box, which the lattice fills slice by slice. */
export class SpaceView {
  constructor(scene) {
    this.scene = scene;
    this.camera = new Camera(scene.backdrop.proportions, scene.viewpoint);
    this.surface = new Surface();
  }

  zoom(factor) {
    this.camera.zoom(factor);
  }

  drag(dx, dy) {
    this.camera.turn(dx, dy);
  }

  reset() {
    this.camera.reset();
  }

  /** Lay the picture out and draw what stays still. It returns the box that the lattice may fill. */
  drawBackdrop(context, look, moving) {
    const { camera, surface, scene } = this;
    this.look = look;
    this.box = { left: 0, top: 0, right: look.width, bottom: look.height };
    camera.aim(look.width, look.height, (look.bare ? 0.6 : 2.2) * look.unit);
    /** The camera's matrix for the variables' own values. */
    this.matrix = camera.matrix.map((row) => {
      const weights = scene.backdrop.window.map(([low, high], axis) => row[axis] / (high - low));
      return [...weights, row[3]];
    });
    this.#drawBox(context);
    surface.render(scene.backdrop, camera, look, moving ? 0.5 : 1.5);
    if (look.bare) this.drawOverlay(context);
    return this.box;
  }

  /** What stays still above the lattice: the glass, whose shading also rounds the points into a solid. */
  drawOverlay(context) {
    const { canvas, ratio } = this.surface;
    context.drawImage(canvas, 0, 0, canvas.width / ratio, canvas.height / ratio);
    this.#drawEdges(context);
  }

  /** A polytope's edges and vertices. Those behind it are faint. */
  #drawEdges(context) {
    const { camera, surface, look } = this;
    const { edges, corners } = this.scene.backdrop;
    const isHidden = (point) => {
      const [x, y, near] = camera.project(point);
      return surface.nearness[surface.indexAt(x, y)] - near > HIDING_DEPTH;
    };
    const width = look.sizes.outline * look.unit;
    for (const [from, to] of edges) {
      const hidden = isHidden(from.map((part, axis) => (part + to[axis]) / 2));
      this.#line(context, [from, to], look.accent, ...(hidden ? [width / 2, [4, 4]] : [width]));
    }
    for (const corner of look.bare ? [] : corners) {
      context.beginPath();
      const [x, y] = camera.project(corner);
      context.arc(x, y, look.sizes.vertex * look.unit * (isHidden(corner) ? 0.6 : 1), 0, 2 * Math.PI);
      context.fillStyle = look.accent;
      context.fill();
    }
  }

  /** From −1 at the back to 1 at the front. */
  nearness(stop) {
    return this.camera.project(this.#shares(stop))[2];
  }

  #share(axis, value) {
    const [low, high] = this.scene.backdrop.window[axis];
    return (value - low) / (high - low);
  }

  #shares(stop) {
    return this.scene.x.map((values, axis) => this.#share(axis, values[stop]));
  }

  #line(context, points, ...style) {
    const pixels = points.map((point) => this.camera.project(point));
    stroke(context, pixels, ...style);
  }

  /** The corners of the rectangle across `axis` at the share `at`, with the given ends on the other axes. */
  #rectangle(axis, at, ends = Array(3).fill([0, 1])) {
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    return [0, 1, 3, 2, 0].map((corner) =>
      Object.assign([], { [axis]: at, [u]: ends[u][corner & 1], [v]: ends[v][corner >> 1] }),
    );
  }

  /** The three far walls with their grid, and an axis along three of their outer edges. */
  #drawBox(context) {
    const { camera, look, scene } = this;
    const far = camera.basis[2].map((towards) => (towards > 0 ? 0 : 1));
    const near = far.map((end) => 1 - end);
    const leftmost = [
      [far[0], near[1], 0],
      [near[0], far[1], 0],
    ].sort((a, b) => camera.project(a)[0] - camera.project(b)[0])[0];
    const edges = [[0, near[1], far[2]], [near[0], 0, far[2]], leftmost];
    for (let wall = 0; wall < 3; wall++) {
      this.#line(context, this.#rectangle(wall, far[wall]), look.line);
    }
    edges.forEach((edge, axis) => {
      const along = (share, point = edge) => point.map((part, n) => (n === axis ? share : part));
      const [start, end] = [camera.project(along(0)), camera.project(along(1))];
      const length = Math.hypot(end[0] - start[0], end[1] - start[1]);
      const [low, high] = scene.backdrop.window[axis];
      const widthOf = (marks) =>
        widest(
          context,
          look.font(),
          marks.map((tick) => tick.label),
        );
      const given = scene.backdrop.ticks[axis];
      const room = 1.3 * look.unit + (axis < 2 ? 0.8 * widest(context, look.font(), given.labels) : 0);
      const marks = thinnedTicks(given, length / room, [low, high]);
      for (const { value } of marks) {
        const share = this.#share(axis, value);
        const flipped = (n) => along(share, Object.assign([...far], { [n % 3]: near[n % 3] }));
        this.#line(context, [flipped(axis + 1), along(share, far), flipped(axis + 2)], look.line);
      }
      stroke(context, [start, end], look.muted, 1.3);
      if (look.bare || length < 2 * look.unit) return;
      const [middle, centre] = [camera.project(along(0.5)), camera.project([0.5, 0.5, 0.5])];
      const normal = [(start[1] - end[1]) / length, (end[0] - start[0]) / length];
      const side = Math.sign(normal[0] * (middle[0] - centre[0]) + normal[1] * (middle[1] - centre[1])) || 1;
      const clearance = 0.8 * look.unit + (Math.abs(normal[0]) * widthOf(marks)) / 2;
      const beside = ([x, y], distance) => [
        clamp(x + side * normal[0] * distance, look.unit / 2, look.width - look.unit / 2),
        y + side * normal[1] * distance,
      ];
      for (const { value, label } of marks) {
        const place = beside(camera.project(along(this.#share(axis, value))), clearance);
        write(context, label, ...place, { font: look.font(), colour: look.muted });
      }
      const above = [end[0], Math.max(0.6 * look.unit, end[1] - 1.1 * look.unit)];
      const half = (Math.abs(normal[0]) * widest(context, look.font(), [given.name.slice(1)])) / 2;
      const place = axis < 2 ? beside(middle, 2 * clearance + half + 0.1 * look.unit) : above;
      write(context, given.name, ...place, nameStyle(look));
    });
  }

  get side() {
    return this.camera.scale;
  }

  /** `near` runs from 0 at the back to 1 at the front. */
  project([xs, ys, zs]) {
    const [[x0], [y0], [z0]] = this.scene.backdrop.window;
    const [across, down, depth] = this.matrix;
    const along = ([a, b, c, d]) => {
      const values = new Float32Array(xs.length);
      for (let n = 0; n < xs.length; n++)
        values[n] = a * (xs[n] - x0) + b * (ys[n] - y0) + c * (zs[n] - z0) + d;
      return values;
    };
    const near = [...depth.slice(0, 3).map((weight) => 0.75 * weight), 0.75 * depth[3] + 0.5];
    return { across: along(across), down: along(down), near: along(near) };
  }

  /** The pixel of a point. */
  place(point) {
    return this.camera.project(point.map((value, axis) => this.#share(axis, value))).slice(0, 2);
  }

  locate(stop) {
    return this.place(this.scene.point(stop));
  }

  /** Six of a box's corners: all but the nearest and the furthest. */
  outline(low, high) {
    const near = this.camera.basis[2].map((towards) => towards > 0);
    return [1, 3, 2, 6, 4, 5].map((bits) =>
      this.camera.project(
        near.map((isHigh, axis) =>
          this.#share(axis, (Boolean((bits >> axis) & 1) === isHigh ? high : low)[axis]),
        ),
      ),
    );
  }

  drawGuides(context, frame) {
    const { scene, look, camera } = this;
    const whole = [0, 1, 2].map((axis) => scene.cube(axis, frame.block).map((end) => this.#share(axis, end)));
    const cube = whole.map((ends) => ends.map((end) => clamp(end, 0, 1)));
    if (!frame.finished) {
      whole.forEach((ends, axis) => {
        for (const end of ends.filter((share) => share >= 0 && share <= 1))
          this.#line(context, this.#rectangle(axis, end, cube), look.muted, 1, [5, 5]);
      });
      // The plane that the current point is in.
      this.#line(context, this.#rectangle(0, this.#shares(frame.stop)[0], cube), look.muted);
      context.fillStyle = `${look.current}24`;
      context.fill();
    }
    if (frame.accepted) {
      const best = this.#shares(scene.accepted[frame.accepted - 1]);
      const foot = [best[0], best[1], camera.pitch > 0 ? 0 : 1];
      this.#line(context, [best, foot], look.accepted, 1.5, [3, 3]);
    }
  }
}
