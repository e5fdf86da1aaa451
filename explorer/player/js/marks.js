import { circle, fill, holds, joined, stroke, write } from "./canvas.js";
import { clamp } from "./dom.js";

const MOST_LIT = 256;

/** Corners evenly around a pixel, from the top. They lap themselves, so that a rim has no gap. */
function polygon([x, y], count, reachOf) {
  return Array.from({ length: count + 2 }, (_, n) => {
    const angle = (2 * Math.PI * n) / count;
    return [x + reachOf(n) * Math.sin(angle), y - reachOf(n) * Math.cos(angle)];
  });
}

/** Accepted points. Their rims go first, so that a close row of them reads as a line. */
export function diamonds(context, points, size, look) {
  const shape = joined(points.map((point) => polygon(point, 4, () => size)));
  stroke(context, shape, look.card, look.sizes.rim * look.unit);
  fill(context, shape, look.accepted);
}

export function diamond(context, x, y, size, look) {
  diamonds(context, [[x, y]], size, look);
}

/** The current point. */
export function ring(context, x, y, radius, look) {
  stroke(context, circle(x, y, radius), look.ink, 0.62 * radius);
  stroke(context, circle(x, y, radius), look.current, 0.34 * radius);
}

/** What the pointer is on. */
export function halo(context, x, y, radius, look) {
  stroke(context, circle(x, y, radius), look.card, look.unit / 3);
  stroke(context, circle(x, y, radius), look.ink, look.unit / 7);
}

/** The optimum. */
export function star(context, x, y, size, look) {
  const corners = polygon([x, y], 10, (n) => (n % 2 ? 0.5 * size : size));
  stroke(context, corners, look.card, size / 4);
  fill(context, corners, look.optimum);
}

/** If it is off the picture, an arrow at the edge points to it. */
export function drawOptimum(context, [x, y], size, box, look) {
  if (holds(box, x, y)) return star(context, x, y, size, look);
  const [u, v, angle] = pointOff(context, x, y, box, look.optimum, look);
  star(context, u - 1.4 * size * Math.cos(angle), v - 1.4 * size * Math.sin(angle), 0.7 * size, look);
}

/** The latest accepted point, with a ripple around it while the `pulse` runs from 0 to 1. */
export function drawBest(context, [x, y], size, pulse, look) {
  diamond(context, x, y, size, look);
  if (pulse === null) return;
  context.globalAlpha = 1 - pulse;
  stroke(context, circle(x, y, look.unit * (0.7 + 1.7 * pulse)), look.accepted, look.unit / 4);
  context.globalAlpha = 1;
}

/** The numbers j worth a marker, of `count`: the latest, and an even spread of the earlier ones. */
export function markedRecords(count, { sizes }) {
  const every = 2 ** Math.max(0, Math.ceil(Math.log2(count / sizes.most_markers)));
  const marked = [];
  for (let j = 0; j < count; j += j + every < count - 20 ? every : 1) marked.push(j);
  return marked;
}

/** x_0, x_1, … joined in order and numbered, the latest largest. */
export function drawTrail(context, view, frame, box) {
  const { scene, look } = view;
  const { unit, sizes } = look;
  const marked = markedRecords(frame.accepted, look);
  const points = marked.map((j) => view.locate(scene.accepted[j]));
  if (!points.length) return;
  stroke(context, points, `${look.card}d0`, 2.5 * sizes.trail * unit);
  stroke(context, points, look.accepted, sizes.trail * unit);
  diamonds(context, points.slice(0, -1), sizes.record * unit, look);
  drawBest(context, points.at(-1), sizes.best * unit, frame.pulse, look);
  numberPoints(context, scene, marked, points, box, look);
}

/** `at` + `offset`, or at the edge of the range, on the other side of `at`. */
function beside(at, offset, low, high) {
  return clamp(at + offset >= low && at + offset <= high ? at + offset : at - offset, low, high);
}

/** The latest and then from the first, each in the direction that Python gave it, if that spot is free. */
function numberPoints(context, scene, numbers, points, box, look) {
  const { unit, sizes } = look;
  const taken = points.map(([x, y]) => [x, y, 0.2 * unit, 0.2 * unit]);
  const last = points.length - 1;
  taken[last].splice(2, 2, sizes.optimum * unit, sizes.optimum * unit);
  for (const n of [last, ...points.keys()].slice(0, -1)) {
    if (taken.length - points.length === sizes.most_numbers) return;
    if (!holds(box, ...points[n])) continue;
    const text = String(numbers[n]);
    const scale = n === last ? sizes.last_number : sizes.number;
    const [wide, tall] = [(0.35 * text.length + 0.1) * scale * unit, 0.48 * scale * unit];
    const gap = (n === last ? sizes.optimum : sizes.record) * unit;
    const angle = (scene.directions[numbers[n]] * Math.PI) / 4;
    const u = beside(points[n][0], (wide + gap) * Math.cos(angle), box.left + wide, box.right - wide);
    const v = beside(points[n][1], -(tall + gap) * Math.sin(angle), box.top + tall, box.bottom - tall);
    const clashes = ([a, b, w, h], m) => m !== n && Math.abs(a - u) < w + wide && Math.abs(b - v) < h + tall;
    if (n !== last && taken.some(clashes)) continue;
    write(context, text, u, v, { font: look.font(scale, "700"), colour: look.accepted, halo: look.card });
    taken.push([u, v, wide + 0.5 * unit, tall + 0.3 * unit]);
  }
}

/** The points being tried. If the last is off the picture, an arrow at the edge points to it. */
export function drawLit(context, view, frame) {
  const { box, look } = view;
  for (let stop = Math.max(frame.lit, frame.stop - MOST_LIT); stop < frame.stop; stop++)
    ring(context, ...view.locate(stop), 0.33 * look.unit, look);
  const [x, y] = view.locate(frame.stop);
  if (holds(box, x, y)) ring(context, x, y, look.sizes.current * look.unit, look);
  else pointOff(context, x, y, box, look.current, look);
}

/** An arrow at the edge of `box`, towards a pixel beyond it. It returns the arrow's place and angle. */
function pointOff(context, x, y, box, colour, look) {
  const size = 0.8 * look.unit;
  const [u, v] = [clamp(x, box.left + size, box.right - size), clamp(y, box.top + size, box.bottom - size)];
  const angle = Math.atan2(y - v, x - u);
  const corner = (turn) => [u + 0.8 * size * Math.cos(angle + turn), v + 0.8 * size * Math.sin(angle + turn)];
  const corners = [0, 2.4, -2.4, 0].map(corner);
  stroke(context, corners, look.ink, look.unit / 5);
  fill(context, corners, colour);
  return [u, v, angle];
}
