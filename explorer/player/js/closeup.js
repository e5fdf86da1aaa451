import { Axis } from "./axis.js";
import { circle, fill, joined, Layer, lookOf, stageOf, stroke } from "./canvas.js";
import { card, countWhile, el, say } from "./dom.js";
import { diamond, star } from "./marks.js";

const MOST_RECORDS = 30;

/** The few lattice points around the best one, on a card of their own. scene/closeups.py works them out. */
export class CloseUp {
  #layer = new Layer();
  #caption = el("p.small.muted");
  stage = stageOf("Close-up of the best point", this.#layer);
  element = card("close-up.column", "Close-up", el("h2", {}, "Close-up"), this.stage, this.#caption);

  #pixel = ([u, v]) => [u * this.look.width, (1 - v) * this.look.height];

  #load({ closeUps }) {
    const lines = [...closeUps.lines];
    this.list = closeUps.list.map((each) => ({
      ...each,
      axes: each.window.map((range) => new Axis(range)),
      rings: lines.splice(0, each.rings),
      curves: lines.splice(0, each.curves),
      dots: lines.shift(),
    }));
    this.look = lookOf(this.stage);
  }

  draw(frame) {
    if (this.element.hidden) return;
    if (frame.stale) this.#load(frame.scene);
    const { look, list } = this;
    const shown = list[countWhile(list.length, (n) => list[n].stop <= frame.stop) - 1];
    say(this.#caption, shown?.caption ?? "Nothing to enlarge");
    const context = this.#layer.clear(look);
    if (!shown) return;
    const [rings, curves] = [shown.rings, shown.curves].map((lines) => joined(lines, this.#pixel));
    const width = look.sizes.level * look.unit;
    context.fillStyle = look.tint;
    context.fillRect(0, 0, look.width, look.height);
    fill(context, rings, look.card);
    stroke(context, rings, look.accent, width);
    if (frame.scene.dimensions === 1) stroke(context, curves, look.accent, width);
    else if (shown.j === frame.accepted - 1) stroke(context, curves, look.accepted, width);
    // In one variable, the upright axis is that of f.
    const sharesOf = (point, f) => shown.axes.map((axis, n) => axis.shareOf(point[n] ?? f));
    this.#drawDots(context, shown, frame, sharesOf);
    this.#drawRecords(context, frame, sharesOf);
  }

  /** Points that are still to be tried are faint. */
  #drawDots(context, shown, { scene, stop, block, finished }, sharesOf) {
    const { look } = this;
    const [across, up] = !finished && block === shown.block ? sharesOf(scene.point(stop)) : [9];
    shown.dots.forEach(([u, v], n) => {
      context.globalAlpha = u > across + 1e-3 || (u > across - 1e-3 && v > up + 1e-3) ? 0.25 : 1;
      const [size, colour] = shown.inside[n] === "1" ? [1, look.inside] : [0.45, look.outside];
      fill(context, circle(...this.#pixel([u, v]), (size * look.width) / 55), colour);
    });
    context.globalAlpha = 1;
  }

  #drawRecords(context, { scene, accepted }, sharesOf) {
    const { look } = this;
    const { unit, sizes } = look;
    const near = (shares) => shares.every((share) => share >= 0 && share <= 1);
    const stops = scene.accepted.slice(Math.max(0, accepted - MOST_RECORDS), accepted);
    const trail = [...stops].map((stop) => sharesOf(scene.point(stop), scene.value(stop)));
    const recent = trail.slice(trail.findLastIndex((each) => !near(each)) + 1);
    stroke(context, recent.map(this.#pixel), `${look.accepted}80`, sizes.boundary * unit);
    const optima = (!look.asking && scene.ending?.stars) || [];
    for (const goal of optima.map((point) => sharesOf(point, scene.ending.reference.value)).filter(near))
      star(context, ...this.#pixel(goal), 0.8 * sizes.optimum * unit, look);
    for (const each of trail.filter(near)) {
      const size = (each === trail.at(-1) ? 1.3 : 0.85) * sizes.record * unit;
      diamond(context, ...this.#pixel(each), size, look);
    }
  }
}
