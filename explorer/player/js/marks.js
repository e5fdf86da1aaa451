import { holds, stroke, write } from "./canvas.js";
import { clamp } from "./dom.js";

const MOST_LIT = 256;

/** Accepted points. Their rims go first, so that a close row of them reads as a line. */
export function diamonds(context, points, size, look) {
  context.beginPath();
  for (const [x, y] of points) {
    context.moveTo(x, y - size);
    context.lineTo(x + size, y);
    context.lineTo(x, y + size);
    context.lineTo(x - size, y);
    context.closePath();
  }
  context.strokeStyle = look.card;
  context.lineWidth = look.sizes.rim * look.unit;
  context.stroke();
  context.fillStyle = look.accepted;
  context.fill();
}

export function diamond(context, x, y, size, look) {
  diamonds(context, [[x, y]], size, look);
}

function hoop(context, x, y, radius, colour, width) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.stroke();
}

/** The current point. */
export function ring(context, x, y, radius, look) {
  hoop(context, x, y, radius, look.ink, 0.62 * radius);
  hoop(context, x, y, radius, look.current, 0.34 * radius);
}

/** What the pointer is on. */
export function halo(context, x, y, radius, look) {
  hoop(context, x, y, radius, look.card, look.unit / 3);
  hoop(context, x, y, radius, look.ink, look.unit / 7);
}

/** The optimum. */
export function star(context, x, y, size, look) {
  const corners = Array.from({ length: 11 }, (_, n) => {
    const [reach, angle] = [n % 2 ? 0.5 * size : size, (n * Math.PI) / 5];
    return [x + reach * Math.sin(angle), y - reach * Math.cos(angle)];
  });
  stroke(context, corners, look.card, size / 4);
  context.fillStyle = look.optimum;
  context.fill();
}

/** If it is off the picture, an arrow at the edge points to it. */
export function drawOptimum(context, [x, y], size, box, look) {
  if (holds(box, x, y)) return star(context, x, y, size, look);
  const [u, v, angle] = pointOff(context, x, y, box, look.optimum, look);
  star(context, u - 1.4 * size * Math.cos(angle), v - 1.4 * size * Math.sin(angle), 0.7 * size, look);
}

/** A ripple around the point just accepted, at a phase from 0 to 1. */
export function ripple(context, x, y, phase, look) {
  if (phase === null) return;
  context.globalAlpha = 1 - phase;
  hoop(context, x, y, look.unit * (0.7 + 1.7 * phase), look.accepted, look.unit / 4);
  context.globalAlpha = 1;
}

/** The numbers j worth a marker, of `count`: the latest, and an even spread of the earlier ones. */
export function markedRecords(count, { sizes }) {
  const every = 2 ** Math.max(0, Math.ceil(Math.log2(count / sizes.most_markers)));
  const marked = [];
  for (let j = 0; j < count; j += j + every < count - 20 ? every : 1) marked.push(j);
  return marked;
}

/** x_0, x_1, … joined in order and numbered, the latest largest. `locate` gives a stop's pixel. */
export function drawTrail(context, scene, frame, locate, box, look) {
  const { unit, sizes } = look;
  const marked = markedRecords(frame.accepted, look);
  const points = marked.map((j) => locate(scene.accepted[j]));
  if (!points.length) return;
  stroke(context, points, `${look.card}d0`, 2.5 * sizes.trail * unit);
  stroke(context, points, look.accepted, sizes.trail * unit);
  diamonds(context, points.slice(0, -1), sizes.record * unit, look);
  diamond(context, ...points.at(-1), sizes.best * unit, look);
  ripple(context, ...points.at(-1), frame.pulse, look);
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
export function drawLit(context, frame, locate, box, look) {
  for (let stop = Math.max(frame.lit, frame.stop - MOST_LIT); stop < frame.stop; stop++) {
    ring(context, ...locate(stop), 0.33 * look.unit, look);
  }
  const [x, y] = locate(frame.stop);
  if (holds(box, x, y)) ring(context, x, y, look.sizes.current * look.unit, look);
  else pointOff(context, x, y, box, look.current, look);
}

/** An arrow at the edge of `box`, towards a pixel beyond it. It returns the arrow's place and angle. */
function pointOff(context, x, y, box, colour, look) {
  const size = 0.8 * look.unit;
  const [u, v] = [clamp(x, box.left + size, box.right - size), clamp(y, box.top + size, box.bottom - size)];
  const angle = Math.atan2(y - v, x - u);
  const corners = [0, 2.4, -2.4, 0].map((turn) => [
    u + 0.8 * size * Math.cos(angle + turn),
    v + 0.8 * size * Math.sin(angle + turn),
  ]);
  stroke(context, corners, look.ink, look.unit / 5);
  context.fillStyle = colour;
  context.fill();
  return [u, v, angle];
}
