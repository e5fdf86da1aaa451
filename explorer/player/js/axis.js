import { segment, widest, write } from "./canvas.js";
import { clamp } from "./dom.js";
import { ticks } from "./format.js";

const DEEPEST_ZOOM = 200;
const GIVEN_ROOM = 0.6; // of the usual room, down to which given ticks are all kept

/** Maps a range of values to pixels, and to shares of it. Zooming and panning stay within that `home`. */
export class Axis {
  /** The `given` ticks, of scene/ticks.py, are for that range. */
  constructor(home, given = null, name = "") {
    Object.assign(this, { home, whole: home[1] - home[0], given, plainName: name });
    this.reset();
  }

  reset() {
    [this.low, this.high] = this.home;
  }

  /** Put `low` at the pixel `from` and `high` at the pixel `to`. */
  span(from, to) {
    return Object.assign(this, { from, to });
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

  valueAt(pixel) {
    return this.low + ((pixel - this.from) / (this.to - this.from)) * (this.high - this.low);
  }

  shareOf(value) {
    return (value - this.home[0]) / this.whole;
  }

  /** The pixel at a share. */
  atShare(share) {
    return this.at(this.home[0] + share * this.whole);
  }

  zoom(factor, pixel = (this.from + this.to) / 2) {
    const width = this.high - this.low;
    const narrowed = clamp(width / factor, this.whole / DEEPEST_ZOOM, this.whole);
    this.#show(this.low + ((pixel - this.from) / (this.to - this.from)) * (width - narrowed), narrowed);
  }

  pan(pixels) {
    this.#show(this.valueAt(this.from - pixels), this.high - this.low);
  }

  #show(low, width) {
    this.low = clamp(low, this.home[0], this.home[1] - width);
    this.high = this.low + width;
  }

  get #atHome() {
    return this.given && this.high - this.low >= (1 - 1e-9) * this.whole;
  }

  get name() {
    return this.#atHome ? this.given.name : this.plainName;
  }

  /** The given ticks, or every second or third of them where fewer are `fitting`. */
  givenTicks(fitting) {
    const { values, labels } = this.given;
    const step = values[1] - values[0];
    const every = Math.ceil(this.whole / step / Math.max(2, fitting)) || 1;
    const all = values.map((value, n) => ({ value, label: labels[n] }));
    return all.filter(({ value }) => every === 1 || Math.round(value / step) % every === 0);
  }

  /** Round values, about `room` pixels apart or more. */
  ticks(room) {
    const fitting = Math.abs(this.to - this.from) / room;
    return this.#atHome ? this.givenTicks(fitting / GIVEN_ROOM) : ticks(this.low, this.high, fitting);
  }
}

export function tickStyle(look, align = "center") {
  return { font: look.font(), colour: look.muted, align };
}

/** The style of a variable's name beside its axis. */
export function nameStyle(look, align = "center") {
  return { font: look.font(1.05, "italic 600"), colour: look.ink, align };
}

export function ticksWidth(context, marks, look) {
  const labels = marks.map((tick) => tick.label);
  return widest(context, look.font(), labels);
}

/** Ticks along the bottom of a plot: the given `marks`, or as many as their labels leave room for. */
export function drawBottomTicks(context, axis, y, look, marks = null) {
  const width = ticksWidth(context, axis.ticks(4 * look.unit), look);
  for (const tick of marks ?? axis.ticks(Math.max(4 * look.unit, 1.5 * width + look.unit))) {
    const [x, half] = [axis.at(tick.value), ticksWidth(context, [tick], look) / 2];
    segment(context, x, y, x, y + 0.3 * look.unit, look.muted);
    write(context, tick.label, clamp(x, half, look.width - half), y + 0.95 * look.unit, tickStyle(look));
  }
}

/** They need 0.7 heights of the text besides their `ticksWidth`. */
export function drawLeftTicks(context, axis, x, look, marks) {
  for (const { value, label } of marks) {
    segment(context, x - 0.3 * look.unit, axis.at(value), x, axis.at(value), look.muted);
    write(context, label, x - 0.45 * look.unit, axis.at(value), tickStyle(look, "right"));
  }
}
