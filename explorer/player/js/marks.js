import { holds, stroke, write } from "./canvas.js";
import { clamp } from "./dom.js";

const MOST_MARKERS = 150;
const MOST_LABELS = 24;
const MOST_LIT = 256;

/** An accepted point. */
export function diamond(context, x, y, size, look) {
  context.beginPath();
  context.moveTo(x, y - size);
  context.lineTo(x + size, y);
  context.lineTo(x, y + size);
  context.lineTo(x - size, y);
  context.closePath();
  context.strokeStyle = look.card;
  context.lineWidth = size / 2.5;
  context.stroke();
  context.fillStyle = look.accepted;
  context.fill();
}

function circle(context, x, y, radius, colour, width) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.stroke();
}

/** The current point. */
export function ring(context, x, y, radius, look) {
  circle(context, x, y, radius, look.ink, 0.62 * radius);
  circle(context, x, y, radius, look.current, 0.34 * radius);
}

/** A ripple around the point just accepted, at a phase from 0 to 1. */
export function ripple(context, x, y, phase, look) {
  if (phase === null) return;
  context.globalAlpha = 1 - phase;
  circle(context, x, y, look.unit * (0.7 + 1.7 * phase), look.accepted, look.unit / 4);
  context.globalAlpha = 1;
}

/** The numbers j worth a marker, of `count`: the latest, and an even spread of the earlier ones. */
export function markedRecords(count) {
  const every = 2 ** Math.max(0, Math.ceil(Math.log2(count / MOST_MARKERS)));
  const marked = [];
  for (let j = 0; j < count; j += j + every < count - 20 ? every : 1) marked.push(j);
  return marked;
}

/** x_0, x_1, … joined in order and numbered, the latest largest. `locate` gives a stop's pixel. */
export function drawTrail(context, scene, frame, locate, box, look) {
  const marked = markedRecords(frame.accepted);
  const points = marked.map((j) => locate(scene.accepted[j]));
  if (!points.length) return;
  context.globalAlpha = 0.5;
  stroke(context, points, look.accepted, look.unit / 11);
  context.globalAlpha = 1;
  for (const [x, y] of points.slice(0, -1)) diamond(context, x, y, 0.33 * look.unit, look);
  diamond(context, ...points.at(-1), 0.62 * look.unit, look);
  ripple(context, ...points.at(-1), frame.pulse, look);
  numberPoints(context, marked, points, box, look);
}

/** Label the newest first, each in a free spot beside its point, and leave out those that find none. */
function numberPoints(context, numbers, points, box, look) {
  const { unit } = look;
  const taken = points.map(([x, y]) => [x, y, 0.25 * unit, 0.25 * unit]);
  taken.at(-1).splice(2, 2, 0.5 * unit, 0.5 * unit);
  const last = points.length - 1;
  for (let n = last; n >= 0 && taken.length - points.length < MOST_LABELS; n--) {
    const [x, y] = points[n];
    const text = String(numbers[n]);
    const scale = n === last ? 1.2 : 0.85;
    const [halfWidth, halfHeight] = [(0.33 * text.length + 0.1) * scale * unit, 0.48 * scale * unit];
    const [dx, dy] = [halfWidth, halfHeight].map((half) => half + (n === last ? 0.55 : 0.3) * unit);
    const spots = [0, -dy, dx, 0, -dx, 0, 0, dy];
    for (let s = 0; s < spots.length && holds(box, x, y); s += 2) {
      const [u, v] = [x + spots[s], y + spots[s + 1]];
      const fits = holds(box, u - halfWidth, v - halfHeight) && holds(box, u + halfWidth, v + halfHeight);
      const clashes = ([a, b, w, h]) => Math.abs(a - u) < w + halfWidth && Math.abs(b - v) < h + halfHeight;
      if (fits && (n === last || !taken.some(clashes))) {
        write(context, text, u, v + 0.05 * unit, {
          font: look.font(scale, "700"),
          colour: look.accepted,
          halo: look.card,
        });
        taken.push([u, v, halfWidth, halfHeight]);
        break;
      }
    }
  }
}

/** The points being tried. If the last is off the picture, an arrow at the edge points to it. */
export function drawLit(context, frame, locate, box, look) {
  for (let stop = Math.max(frame.lit, frame.stop - MOST_LIT); stop < frame.stop; stop++) {
    ring(context, ...locate(stop), 0.33 * look.unit, look);
  }
  const [x, y] = locate(frame.stop);
  if (holds(box, x, y)) return ring(context, x, y, 0.55 * look.unit, look);
  const size = 0.8 * look.unit;
  const [u, v] = [clamp(x, box.left + size, box.right - size), clamp(y, box.top + size, box.bottom - size)];
  const angle = Math.atan2(y - v, x - u);
  const corners = [0, 2.4, -2.4, 0].map((turn) => [
    u + 0.8 * size * Math.cos(angle + turn),
    v + 0.8 * size * Math.sin(angle + turn),
  ]);
  stroke(context, corners, look.ink, look.unit / 5);
  context.fillStyle = look.current;
  context.fill();
}
