import { holds, joined, stroke, widest, writeTurned } from "./canvas.js";
import { clamp } from "./dom.js";

const USUAL_PLOT = 28; // text heights; on a narrower plot the labels shrink

/** Whether the optimum lies on the nth boundary, unless a class has yet to guess. */
export function isBinding(scene, n, look) {
  return !look.asking && !look.bare && Boolean(scene.ending?.binding[n]);
}

/** The lines and curves of the constraints that are `binding`, or of the others. */
export function drawBoundaries(context, view, look, binding) {
  const { sizes, unit } = look;
  view.scene.backdrop.boundaries.forEach(({ lines, plain }, n) => {
    if (isBinding(view.scene, n, look) !== binding) return;
    const [colour, width] = binding ? [look.optimum, sizes.binding] : [look.muted, sizes.boundary];
    stroke(context, joined(lines, view.atShare), plain && !binding ? look.line : colour, width * unit);
  });
}

/** How far a pixel is from some lines, which are in shares of the window. */
export function distanceTo(lines, view, [x, y]) {
  let least = Infinity;
  for (const line of lines.map((each) => each.map(view.atShare))) {
    line.slice(1).forEach(([x1, y1], n) => {
      const [x0, y0] = line[n];
      const [dx, dy] = [x1 - x0, y1 - y0];
      const along = clamp(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1), 0, 1);
      least = Math.min(least, Math.hypot(x0 + along * dx - x, y0 + along * dy - y));
    });
  }
  return least;
}

/** A boundary's label, where scene/labels.py has put it. With a `colour` it is bold. */
export function drawLabel(context, view, { label, at, towards, side }, look, colour) {
  const { plot } = view;
  const [[x, y], [u, v]] = [at, towards].map(view.atShare);
  if (!label || !holds(plot, x, y)) return;
  const scale = look.sizes.label * clamp((plot.right - plot.left) / (USUAL_PLOT * look.unit), 0.8, 1);
  const [size, angle] = [scale * look.unit, Math.atan2(v - y, u - x)];
  const style = { font: look.font(scale, colour ? "700" : ""), colour: colour || look.ink, halo: look.card };
  // It slides inwards if it would leave the plot.
  const half = widest(context, style.font, [label]) / 2;
  const [wide, tall] = [Math.cos(angle), Math.sin(angle)].map((part) => half * Math.abs(part) + size / 2);
  const across = clamp(x + side * size * Math.sin(angle), plot.left + wide, plot.right - wide);
  const down = clamp(y - side * size * Math.cos(angle), plot.top + tall, plot.bottom - tall);
  const upsideDown = Math.cos(angle + 1e-3) < 0;
  writeTurned(context, label, across, down, style, upsideDown ? angle + Math.PI : angle);
}
