import { el } from "./dom.js";

/**
 * The colours, font and size that the style sheet gives `node`. `unit` is the height of its text, `sizes` are
 * those of scene/style.py, and `asking` says that a class has yet to guess the answer.
 */
export function lookOf(node) {
  const style = getComputedStyle(node);
  const unit = Number.parseFloat(style.fontSize);
  return {
    ...JSON.parse(style.getPropertyValue("--look") || "{}"),
    unit,
    asking: Boolean(style.getPropertyValue("--asking")),
    font: (scale = 0.9, weight = "") => `${weight} ${scale * unit}px ${style.fontFamily}`,
    width: node.clientWidth,
    height: node.clientHeight,
    ratio: Math.min(2, devicePixelRatio),
  };
}

export function channels(colour) {
  return [1, 3, 5].map((start) => Number.parseInt(colour.slice(start, start + 2), 16));
}

export function blend(from, to, share) {
  return from.map((value, index) => Math.round(value + share * (to[index] - value)));
}

/** Red, green and blue for a shade of scene/paint.py, from 0 for the worst f to 255 for the best. */
export function colourOf(shade, { ramp }) {
  const place = (shade / 255) * (ramp.length - 1);
  const below = Math.min(Math.floor(place), ramp.length - 2);
  return blend(channels(ramp[below]), channels(ramp[below + 1]), place - below);
}

/** One of a plot's stacked canvases, drawn on in CSS pixels. */
export class Layer {
  constructor(className) {
    this.element = el("canvas", { class: className, "aria-hidden": "true" });
    this.context = this.element.getContext("2d");
  }

  clear({ width, height, ratio }) {
    const size = [Math.round(width * ratio), Math.round(height * ratio)];
    if (this.element.width !== size[0] || this.element.height !== size[1]) {
      [this.element.width, this.element.height] = size;
    }
    this.context.setTransform(ratio, 0, 0, ratio, 0, 0);
    this.context.clearRect(0, 0, width + 1, height + 1);
    this.context.lineJoin = "round";
    return this.context;
  }
}

/** A plot: its `layers` from the bottom up, and its name for a screen reader. */
export function stageOf(label, ...layers) {
  const canvases = layers.map((layer) => layer.element);
  return el("div.stage", { role: "img", "aria-label": label }, canvases);
}

/** Several lines as one shape. `pixel` places a point of them. */
export function joined(lines, pixel = (point) => point) {
  const path = new Path2D();
  for (const line of lines) {
    for (const point of line) path[point === line[0] ? "moveTo" : "lineTo"](...pixel(point));
  }
  return path;
}

export function circle(x, y, radius) {
  const path = new Path2D();
  path.arc(x, y, radius, 0, 2 * Math.PI);
  return path;
}

export function rectangle({ left, top, right, bottom }) {
  const path = new Path2D();
  path.rect(left, top, right - left, bottom - top);
  return path;
}

/** A `shape` is a `Path2D` or a list of pixels. */
export function stroke(context, shape, colour, width = 1, dash = []) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width });
  context.setLineDash(dash);
  context.stroke(Array.isArray(shape) ? joined([shape]) : shape);
  context.setLineDash([]);
}

export function fill(context, shape, colour) {
  context.fillStyle = colour;
  context.fill(Array.isArray(shape) ? joined([shape]) : shape);
}

export function segment(context, x0, y0, x1, y1, ...style) {
  const ends = [x0, y0, x1, y1];
  stroke(context, [ends.slice(0, 2), ends.slice(2)], ...style);
}

/** Text centred vertically on y. A halo keeps it legible over a busy picture. */
export function write(context, text, x, y, { font, colour, align = "center", halo }) {
  Object.assign(context, { font, fillStyle: colour, textAlign: align, textBaseline: "middle" });
  if (halo) {
    Object.assign(context, { strokeStyle: halo, lineWidth: 4 });
    context.strokeText(text, x, y);
  }
  context.fillText(text, x, y);
}

/** The same, reading upwards or at some other angle. */
export function writeTurned(context, text, x, y, style, angle = -Math.PI / 2) {
  context.save();
  context.translate(x, y);
  context.rotate(angle);
  write(context, text, 0, 0, style);
  context.restore();
}

export function widest(context, font, labels) {
  context.font = font;
  return Math.max(0, ...labels.map((label) => context.measureText(label).width));
}

/** Run `draw` with everything outside `box` masked. */
export function within(context, box, draw) {
  context.save();
  context.clip(rectangle(box));
  draw();
  context.restore();
}

export function grown({ left, top, right, bottom }, by) {
  return { left: left - by, top: top - by, right: right + by, bottom: bottom + by };
}

export function holds(box, x, y) {
  return x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
}

export function distanceBetween([x, y], [u, v]) {
  return Math.hypot(x - u, y - v);
}
