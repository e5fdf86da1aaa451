import { segment, widest, write } from "./canvas.js";
import { clamp } from "./dom.js";
import { ticks } from "./format.js";

const DEEPEST_ZOOM = 200;
const GIVEN_ROOM = 0.6; // of the usual room, down to which given ticks are all kept

/** Given ticks, or every second or third of them where fewer fit in the range. */
export function thinnedTicks({ values, labels }, fitting, [low, high]) {
  const step = values[1] - values[0];
  const every = Math.ceil((high - low) / step / Math.max(2, fitting)) || 1;
  const all = values.map((value, n) => ({ value, label: labels[n] }));
  return all.filter(({ value }) => every === 1 || Math.round(value / step) % every === 0);
}

/** Maps a range of values to pixels. Zooming and panning stay within the range it began with. */
export class Axis {
  /** The `given` ticks, of scene/ticks.py, are for that range. */
  constructor([low, high], given = null, name = "") {
    Object.assign(this, { home: [low, high], given, plainName: name });
    this.reset();
  }

  reset() {
    [this.low, this.high] = this.home;
  }

  /** Put `low` at the pixel `from` and `high` at the pixel `to`. */
  span(from, to) {
    this.from = from;
    this.to = to;
  }

  at(value) {
    return this.from + ((value - this.low) / (this.high - this.low)) * (this.to - this.from);
  }

  /** The pixels of many values. */
  atAll(values) {
    const pixels = new Float32Array(values.length);
    for (let n = 0; n < values.length; n++) pixels[n] = this.at(values[n]);
    return pixels;
  }

  /** The length in pixels of the range that it began with. */
  get length() {
    return Math.abs(this.atShare(1) - this.atShare(0));
  }

  zoom(factor, pixel = (this.from + this.to) / 2) {
    const [whole, width] = [this.home[1] - this.home[0], this.high - this.low];
    const narrowed = clamp(width / factor, whole / DEEPEST_ZOOM, whole);
    this.#show(this.low + ((pixel - this.from) / (this.to - this.from)) * (width - narrowed), narrowed);
  }

  pan(pixels) {
    const width = this.high - this.low;
    this.#show(this.low - (pixels / (this.to - this.from)) * width, width);
  }

  #show(low, width) {
    this.low = clamp(low, this.home[0], this.home[1] - width);
    this.high = this.low + width;
  }

  get #atHome() {
    return this.given && this.high - this.low >= (1 - 1e-9) * (this.home[1] - this.home[0]);
  }

  get name() {
    return this.#atHome ? this.given.name : this.plainName;
  }

  /** The pixel at a share of the range that it began with, and the reverse. */
  atShare(share) {
    return this.at(this.home[0] + share * (this.home[1] - this.home[0]));
  }

  shareAt(pixel) {
    return (pixel - this.atShare(0)) / (this.atShare(1) - this.atShare(0));
  }

  /** Round values, about `room` pixels apart or more. */
  ticks(room) {
    if (this.#atHome)
      return thinnedTicks(this.given, Math.abs(this.to - this.from) / room / GIVEN_ROOM, this.home);
    return ticks(this.low, this.high, Math.abs(this.to - this.from) / room);
  }
}

/** Ticks along the bottom of a plot, as many as their labels leave room for. */
export function drawBottomTicks(context, axis, y, look) {
  const font = look.font();
  const labels = axis.ticks(4 * look.unit).map((tick) => tick.label);
  const room = Math.max(4 * look.unit, 1.5 * widest(context, font, labels) + look.unit);
  for (const { value, label } of axis.ticks(room)) {
    const half = widest(context, font, [label]) / 2;
    segment(context, axis.at(value), y, axis.at(value), y + 0.3 * look.unit, look.muted);
    const x = clamp(axis.at(value), half, look.width - half);
    write(context, label, x, y + 0.95 * look.unit, { font, colour: look.muted });
  }
}

export function drawLeftTicks(context, marks, place, x, look) {
  for (const { value, label } of marks) {
    segment(context, x - 0.3 * look.unit, place(value), x, place(value), look.muted);
    write(context, label, x - 0.45 * look.unit, place(value), {
      font: look.font(),
      colour: look.muted,
      align: "right",
    });
  }
}

/** The room that `drawLeftTicks` needs. */
export function leftTicksWidth(context, marks, look) {
  const labels = marks.map((tick) => tick.label);
  return widest(context, look.font(), labels) + 0.7 * look.unit;
}

/** The style of a variable's name beside its axis. */
export function nameStyle(look, align = "center") {
  return { font: look.font(1.05, "italic 600"), colour: look.ink, align };
}
