import { circle, fill, holds, joined, stroke, widest, within, write } from "./canvas.js";
import { clamp } from "./dom.js";
import { drawOptimum, halo } from "./marks.js";

const [SHORTEST_ARROW, LONGEST_ARROW] = [4.5, 8.5]; // heights of the text

function arrow(context, tail, [x, y], colour, look) {
  const way = [x - tail[0], y - tail[1]];
  const size = Math.min(look.unit / Math.hypot(...way), 0.7); // of the head, against the whole
  const [u, v] = way.map((part) => size * part);
  const shaft = [tail, [x - u, y - v]];
  stroke(context, shaft, look.card, 2.2 * look.sizes.binding * look.unit);
  stroke(context, shaft, colour, look.sizes.binding * look.unit);
  const barbs = [0.45, -0.45].map((side) => [x - 1.1 * u - side * v, y - 1.1 * v + side * u]);
  fill(context, [[x, y], ...barbs], colour);
}

/** What scene/ending.py marks: every optimum, the constraints in conflict, or the way out. */
export function drawHighlights(context, view, look) {
  const { ending, boundaries } = view.scene;
  if (!ending || look.asking) return;
  const { sizes, unit } = look;
  const place = (point) => view.place(point, ending.reference?.value);
  within(context, view.plot, () => {
    for (const { lines } of boundaries.filter((_, n) => ending.conflicting[n]))
      stroke(context, joined(lines, view.atShare), look.error, sizes.binding * unit);
    stroke(context, joined(ending.hatching, view.atShare), look.error, sizes.level * unit);
    for (const line of ending.optimalLines) {
      stroke(context, line.map(place), `${look.optimum}c0`, sizes.optimal_line * unit);
      fill(context, line.map(place), `${look.optimum}40`);
    }
  });
  if (ending.wayOut) arrow(context, ...ending.wayOut.map((point) => view.place(point)), look.optimum, look);
  const size = unit * (ending.sampled ? sizes.sampled_optimum : sizes.optimum);
  for (const point of ending.stars) drawOptimum(context, place(point), size, view.box, look);
}

/** Where the optimum has been while a number was moved. Each of the `trace` is a point and its f. */
export function drawTrace(context, view, trace, look) {
  for (const each of trace) {
    const dot = circle(...view.place(...each), look.sizes.vertex * look.unit);
    stroke(context, dot, look.card, look.sizes.trail * look.unit);
    fill(context, dot, look.optimum);
  }
}

/** While Why is open: the corners, the gradients, and the line or corner of the row that is `lit`. */
export function drawReasons(context, view, why, lit, look) {
  const boundary = lit?.table === "constraints" && view.scene.boundaries[why.boundaries[lit.row]];
  if (boundary) {
    const path = joined(boundary.lines, view.atShare);
    const width = look.sizes.optimal_line * look.unit;
    within(context, view.plot, () => stroke(context, path, `${look.current}b0`, width));
  }
  why.corners.forEach((corner, row) => {
    const pixel = view.place(...corner);
    const isLit = lit?.table === "corners" && lit.row === row;
    if (holds(view.box, ...pixel)) halo(context, ...pixel, (isLit ? 1.4 : 0.3) * look.unit, look);
  });
  if (why.balance?.parts.length) drawBalance(context, view, why.balance, look);
}

/** The parts of the gradient of f, tail to head, beside that gradient. */
function drawBalance(context, view, { x, parts }, look) {
  const star = view.place(x);
  if (!holds(view.box, ...star)) return;
  // Dividing by each axis's scale keeps a gradient square to its level curve where the axes are unequal.
  const scales = [view.across, view.up].map(({ from, to, low, high }) => (to - from) / (high - low));
  const onScreen = (vector) => vector.map((part, axis) => part / scales[axis]);
  const path = [[0, 0]];
  for (const { vector } of parts) path.push(onScreen(vector).map((part, axis) => part + path.at(-1)[axis]));
  const extent = Math.max(...path.map((point) => Math.hypot(...point)));
  const room = [look.width, look.height].map((size) => [0.5 * look.unit, size - 0.5 * look.unit]);
  const limits = path.flatMap((point) =>
    point.map((part, axis) => (part ? (room[axis][part > 0 ? 1 : 0] - star[axis]) / part : Infinity)),
  );
  const length = clamp(extent * Math.min(...limits), SHORTEST_ARROW * look.unit, LONGEST_ARROW * look.unit);
  const offsets = path.map((point) => point.map((part) => (part * length) / extent));
  // The arrows start at the star, or as near to it as keeps them in the picture.
  const start = room.map(([low, high], axis) => {
    const along = offsets.map((offset) => offset[axis]);
    return clamp(star[axis], low - Math.min(...along), high - Math.max(...along));
  });
  const points = offsets.map(([u, v]) => [start[0] + u, start[1] + v]);
  stroke(context, [star, start], look.ink, 1, [2, 3]);
  const [tail, head] = [points[0], points.at(-1)];
  for (let n = 0; n < parts.length; n++) arrow(context, points[n], points[n + 1], look.optimum, look);
  arrow(context, tail, head, look.ink, look);

  // The parts are named on the side to which they bend, and the sum on the other.
  const [[a, b], [c, d]] = [offsets.at(-1), offsets[1]];
  const side = a * d < b * c ? -1 : 1;
  if (parts.length === 1)
    return nameArrow(context, `∇f = ${parts[0].label}`, tail, head, side, look.ink, look);
  nameArrow(context, "∇f", tail, head, -side, look.ink, look);
  for (const [n, { label }] of parts.entries())
    nameArrow(context, label, points[n], points[n + 1], side, look.optimum, look);
}

/** Words beside the middle of an arrow. */
function nameArrow(context, text, [x0, y0], [x1, y1], side, colour, look) {
  const font = look.font(0.95, "700");
  const length = Math.hypot(x1 - x0, y1 - y0) || 1;
  const [across, down] = [(side * (y0 - y1)) / length, (side * (x1 - x0)) / length];
  const half = widest(context, font, [text]) / 2;
  const aside = across * 0.9 * look.unit + Math.sign(across) * half;
  const x = clamp((x0 + x1) / 2 + aside, half, look.width - half);
  const y = (y0 + y1) / 2 + down * look.unit;
  context.fillStyle = `${look.card}e0`;
  context.fillRect(x - half, y - 0.6 * look.unit, 2 * half, 1.2 * look.unit);
  write(context, text, x, y, { font, colour });
}
