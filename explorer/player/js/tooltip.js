import { distanceTo } from "./boundaries.js";
import { holds } from "./canvas.js";
import { clamp, countWhile, el, maths } from "./dom.js";
import { formatNamed, formatNumber } from "./format.js";
import { markedRecords } from "./marks.js";
import { INSIDE, NO_ANSWER, NO_VALUE } from "./scene.js";

const MOST_SEARCHED = 80_000; // the latest stops

/**
 * What lies under the pointer: an accepted point, the optimum, a tried point, or a point of the survey.
 * Each is a point at which Python has asked the problem, so nothing is interpolated.
 */
export class Tooltip {
  element = el("div.tooltip", { role: "tooltip", hidden: true });
  /** What it tells of: its `pixel`, `j` if it is an accepted point, and any `boundary` close by. */
  target = null;

  hide() {
    this.target = null;
    this.element.hidden = true;
  }

  show(view, frame, look, at) {
    this.target = this.#find(view, frame, look, at);
    this.element.hidden = !this.target;
    if (!this.target) return;
    const { element, target } = this;
    const edge = nearest(view.scene.boundaries, (boundary) => distanceTo(boundary, view, at));
    target.boundary = edge.distance < 0.5 * look.unit ? edge.item : null;
    if (target.boundary) target.lines.unshift(`The edge of ${edge.item.text}`);
    element.replaceChildren(...target.lines.filter(Boolean).map((line) => el("p", {}, maths(line))));
    const [x, y] = target.pixel;
    const [wide, tall] = [element.offsetWidth, element.offsetHeight];
    element.style.left = `${clamp(x - wide / 2, 0, look.width - wide)}px`;
    element.style.top = `${y > tall + look.unit ? y - tall - look.unit : y + 1.5 * look.unit}px`;
  }

  #find(view, frame, look, at) {
    const { scene } = view;
    if (!holds(view.box, ...at)) return null;
    const distance = ([x, y]) => Math.hypot(x - at[0], y - at[1]);
    const j = nearest(markedRecords(frame.accepted, look).reverse(), (each) =>
      distance(view.locate(scene.accepted[each])),
    );
    const { ending } = scene;
    const starAt = (point) => view.place(point, ending.reference.value);
    const goal = nearest((!look.asking && ending?.stars) || [], (point) => distance(starAt(point)));
    if (j.distance < 0.65 * look.unit) {
      const found = this.#ofStop(view, scene.accepted[j.item]);
      return { ...found, j: j.item, lines: [`x_${j.item}, accepted`, ...found.lines] };
    }
    if (goal.distance < look.sizes.optimum * look.unit) {
      const place = formatNamed(scene.names, goal.item);
      return {
        pixel: starAt(goal.item),
        lines: [`The ${ending.optimumName}`, place, `f = ${formatNumber(ending.reference.value)}`],
      };
    }
    const last = Math.min(frame.stop, scene.count - 1);
    const stops = Array.from({ length: Math.min(last + 1, MOST_SEARCHED) }, (_, n) => last - n);
    const surveyed = scene.backdrop.survey && this.#ofSurvey(view, at);
    if (surveyed && (scene.dimensions === 1 || distance(surveyed.pixel) < 0.3 * look.unit)) return surveyed;
    // In space, a point of S near the viewer goes before those behind it.
    const penalty = (stop) =>
      view.nearness ? 6 * (scene.state[stop] !== INSIDE) - 6 * view.nearness(stop) : 0;
    const tried = nearest(stops, (stop) => distance(view.locate(stop)) + penalty(stop));
    return tried.distance < (surveyed ? distance(surveyed.pixel) : 2 * look.unit)
      ? this.#ofStop(view, tried.item)
      : surveyed;
  }

  #ofStop(view, stop) {
    const { scene } = view;
    const words = describePoint(scene, scene.value(stop), scene.state[stop], scene.broken[stop]);
    return { pixel: view.locate(stop), lines: [scene.named(stop), ...words] };
  }

  #ofSurvey(view, at) {
    const { scene } = view;
    const { axes, f, state, broken } = scene.backdrop.survey;
    const shares = view.shareAt(at);
    const indices = axes.map((values, axis) => {
      const [low, high] = scene.backdrop.window[axis];
      const exact = low + shares[axis] * (high - low);
      const wanted = scene.axes[axis].whole ? Math.round(exact) : exact;
      return countWhile(values.length - 1, (n) => values[n] / 2 + values[n + 1] / 2 < wanted);
    });
    const point = indices.map((index, axis) => axes[axis][index]);
    if (point.some((value, axis) => scene.axes[axis].whole && !Number.isInteger(value))) return null;
    const n = indices.reduce((sum, index, axis) => sum * axes[axis].length + index);
    const lines = [formatNamed(scene.names, point, 15), ...describePoint(scene, f[n], state[n], broken[n])];
    return { pixel: view.place(point, f[n]), lines };
  }
}

/** The first of the `items` that are least far. */
export function nearest(items, distanceOf) {
  const best = { item: null, distance: Infinity };
  for (const item of items) {
    const distance = distanceOf(item);
    if (distance < best.distance) Object.assign(best, { item, distance });
  }
  return best;
}

function describePoint({ conditions }, f, state, broken) {
  const failed = conditions.filter((_, bit) => (broken >> bit) & 1);
  const listed =
    failed.slice(0, 3).join(" and ") + (failed.length > 3 ? ` and ${failed.length - 3} more` : "");
  const standing = {
    [INSIDE]: "in S",
    [NO_VALUE]: "in S, but f is undefined",
    [NO_ANSWER]: `${listed || "a constraint"} is undefined`,
  };
  return [
    Number.isFinite(f) && `f = ${formatNumber(f)}`,
    standing[state] ?? `outside S${listed && `: breaks ${listed}`}`,
  ];
}
