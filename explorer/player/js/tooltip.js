import { distanceTo } from "./boundaries.js";
import { distanceBetween, holds } from "./canvas.js";
import { clamp, countWhile, el, maths, nearest } from "./dom.js";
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

  /** Tell of the pixel `at`, or without one of nothing. */
  show(at, view, frame) {
    this.target = at && holds(view.box, ...at) ? findTarget(view, frame, at) : null;
    const { element, target } = this;
    element.hidden = !target;
    if (!target) return;
    const { unit, width } = view.look;
    target.boundary = nearest(view.scene.boundaries, ({ lines }) => distanceTo(lines, view, at), 0.5 * unit);
    const lines = [target.boundary && `The edge of ${target.boundary.text}`, ...target.lines].filter(Boolean);
    element.replaceChildren(...lines.map((line) => el("p", {}, maths(line))));
    const [[x, y], wide, tall] = [target.pixel, element.offsetWidth, element.offsetHeight];
    element.style.left = `${clamp(x - wide / 2, 0, width - wide)}px`;
    element.style.top = `${y > tall + unit ? y - tall - unit : y + 1.5 * unit}px`;
  }
}

function findTarget(view, frame, at) {
  const { scene, look } = view;
  const { ending } = scene;
  const distance = (pixel) => distanceBetween(pixel, at);
  const records = markedRecords(frame.accepted, look).reverse();
  const j = nearest(records, (each) => distance(view.locate(scene.accepted[each])), 0.65 * look.unit);
  if (j !== null) return { ...ofStop(view, scene.accepted[j], `x_${j}, accepted`), j };
  const starAt = (point) => view.place(point, ending.reference.value);
  const stars = (!look.asking && ending?.stars) || [];
  const goal = nearest(stars, (point) => distance(starAt(point)), look.sizes.optimum * look.unit);
  if (goal) {
    const lines = [formatNamed(scene.names, goal), `f = ${formatNumber(ending.reference.value)}`];
    return { pixel: starAt(goal), lines: [`The ${ending.optimumName}`, ...lines] };
  }
  const surveyed = scene.backdrop.survey && ofSurvey(view, at);
  if (surveyed && (scene.dimensions === 1 || distance(surveyed.pixel) < 0.3 * look.unit)) return surveyed;
  const last = Math.min(frame.stop, scene.count - 1);
  const stops = Array.from({ length: Math.min(last + 1, MOST_SEARCHED) }, (_, n) => last - n);
  // In space, a point of S near the viewer goes before those behind it.
  const depth = (stop) => (scene.state[stop] === INSIDE ? 0 : 1) - view.nearness(stop);
  const remoteness = (stop) => distance(view.locate(stop)) + (view.nearness ? 6 * depth(stop) : 0);
  const tried = nearest(stops, remoteness, surveyed ? distance(surveyed.pixel) : 2 * look.unit);
  return tried === null ? surveyed : ofStop(view, tried);
}

function ofStop(view, stop, heading = "") {
  const { scene } = view;
  const words = describePoint(scene, scene.value(stop), scene.state[stop], scene.broken[stop]);
  return { pixel: view.locate(stop), lines: [heading, scene.named(stop), ...words] };
}

function ofSurvey(view, at) {
  const { scene } = view;
  const { axes, f, state, broken } = scene.backdrop.survey;
  const indices = view.pointAt(at).map((exact, axis) => {
    const [values, wanted] = [axes[axis], scene.axes[axis].whole ? Math.round(exact) : exact];
    return countWhile(values.length - 1, (n) => values[n] / 2 + values[n + 1] / 2 < wanted);
  });
  const point = indices.map((index, axis) => axes[axis][index]);
  if (point.some((value, axis) => scene.axes[axis].whole && !Number.isInteger(value))) return null;
  const n = indices.reduce((sum, index, axis) => sum * axes[axis].length + index);
  const lines = [formatNamed(scene.names, point, 15), ...describePoint(scene, f[n], state[n], broken[n])];
  return { pixel: view.place(point, f[n]), lines };
}

function describePoint({ conditions }, f, state, broken) {
  const failed = conditions.filter((_, bit) => (broken >> bit) & 1);
  const listed = failed.slice(0, 3).join(" and ") + (failed[3] ? ` and ${failed.length - 3} more` : "");
  const standing = {
    [INSIDE]: "in S",
    [NO_VALUE]: "in S, but f is undefined",
    [NO_ANSWER]: `${listed || "a constraint"} is undefined`,
  };
  const outside = `outside S${listed && `: breaks ${listed}`}`;
  return [Number.isFinite(f) && `f = ${formatNumber(f)}`, standing[state] ?? outside];
}
