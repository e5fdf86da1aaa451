import { linesOf, pathOf } from "./boundaries.js";
import { holds, Layer, lookOf, stroke } from "./canvas.js";
import { countWhile, el, say } from "./dom.js";
import { diamond, star } from "./marks.js";

const MOST_RECORDS = 30;

/** The few lattice points around the best one, on a card of their own. scene/closeups.py works them out. */
export class CloseUp {
  #layer = new Layer();
  #caption = el("p");
  #look = null;
  stage = el("div.stage", { role: "img", "aria-label": "Close-up of the best point" }, this.#layer.element);
  element = el(
    "section.close-up.card",
    { "aria-label": "Close-up" },
    el("h2", {}, "Close-up"),
    this.stage,
    this.#caption,
  );

  invalidate() {
    this.#look = null;
  }

  load(scene) {
    this.scene = scene;
    const lines = linesOf(scene.closeUps.lines);
    this.list = scene.closeUps.list.map((each) => ({
      ...each,
      rings: lines.splice(0, each.rings),
      curves: lines.splice(0, each.curves),
      dots: lines.shift(),
    }));
  }

  draw(frame) {
    if (this.element.hidden) return;
    this.#look ??= lookOf(this.stage);
    const [look, { scene }] = [this.#look, this];
    const shown = this.list[countWhile(this.list.length, (n) => this.list[n].stop <= frame.stop) - 1];
    say(this.#caption, shown?.caption ?? "Nothing to enlarge");
    const context = this.#layer.clear(look);
    this.box = { left: 0, top: 0, right: look.width, bottom: look.height };
    if (!shown) return;
    const pixel = ([u, v]) => [u * look.width, (1 - v) * look.height];
    const [rings, curves] = [shown.rings, shown.curves].map((lines) => pathOf(lines, pixel));
    context.fillStyle = look.tint;
    context.fillRect(0, 0, look.width, look.height);
    context.fillStyle = look.card;
    context.fill(rings);
    context.lineWidth = look.sizes.level * look.unit;
    context.strokeStyle = look.accent;
    context.stroke(rings);
    if (scene.dimensions > 1) context.strokeStyle = look.accepted;
    if (scene.dimensions === 1 || shown.j === frame.accepted - 1) context.stroke(curves);
    this.#drawDots(context, shown, frame, pixel, look);
    this.#drawRecords(context, shown, frame, pixel, look);
  }

  #shares({ window }, point, f) {
    const place = this.scene.dimensions > 1 ? point : [point[0], f];
    return place.map((value, axis) => (value - window[axis][0]) / (window[axis][1] - window[axis][0]));
  }

  /** Points that are still to be tried are faint. */
  #drawDots(context, shown, frame, pixel, look) {
    const during = !frame.finished && frame.block === shown.block;
    const [across, up = 9] = during ? this.#shares(shown, this.scene.point(frame.stop)) : [9];
    const radius = (this.box.right - this.box.left) / 55;
    shown.dots.forEach(([u, v], n) => {
      const [x, y] = pixel([u, v]);
      context.globalAlpha = u > across + 1e-3 || (u > across - 1e-3 && v > up + 1e-3) ? 0.25 : 1;
      const inside = shown.inside[n] === "1";
      context.fillStyle = inside ? look.inside : look.outside;
      context.beginPath();
      context.arc(x, y, radius * (inside ? 1 : 0.45), 0, 2 * Math.PI);
      context.fill();
    });
    context.globalAlpha = 1;
  }

  #drawRecords(context, shown, frame, pixel, look) {
    const { scene, box } = this;
    const { unit, sizes } = look;
    const near = ([u, v, depth = 0.5]) => holds(box, ...pixel([u, v])) && Math.abs(depth - 0.5) <= 0.5;
    const first = Math.max(0, frame.accepted - MOST_RECORDS);
    const trail = Array.from(scene.accepted.slice(first, frame.accepted), (stop) =>
      this.#shares(shown, scene.point(stop), scene.value(stop)),
    );
    const recent = trail.slice(trail.findLastIndex((each) => !near(each)) + 1);
    stroke(context, recent.map(pixel), `${look.accepted}80`, sizes.boundary * unit);
    const optima = (!look.asking && scene.ending?.stars) || [];
    for (const goal of optima
      .map((point) => this.#shares(shown, point, scene.ending.reference.value))
      .filter(near))
      star(context, ...pixel(goal), 0.8 * sizes.optimum * unit, look);
    for (const each of trail.filter(near))
      diamond(context, ...pixel(each), (each === trail.at(-1) ? 1.3 : 0.85) * sizes.record * unit, look);
  }
}
