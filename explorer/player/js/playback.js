import { clamp, countWhile } from "./dom.js";

const RUN_SECONDS = 30;
const SLOWEST_STOP = 0.5; // seconds
const UNDRAWN_BLOCKS = 8;
const FEW_STOPS = 40; // a block this small gets extra time, so that it goes point by point
const PULSE_MILLISECONDS = 650;
const LONGEST_FRAME = 0.25; // seconds; a tab in the background does not run ahead

export function prefersStill() {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}

/** The value of a line through the points (`from`, `to`), carried on past its ends. */
function interpolate(from, to, value) {
  const passed = countWhile(from.length, (index) => from[index] <= value);
  const after = clamp(passed, 1, from.length - 1);
  const share = (value - from[after - 1]) / (from[after] - from[after - 1]);
  return to[after - 1] + share * (to[after] - to[after - 1]);
}

/** When each stop is shown. Blocks grow fast, so each gets about the same time however large it is. */
class Timeline {
  constructor({ starts, thinning }) {
    this.starts = starts;
    const sizes = starts.slice(1).map((end, index) => end - starts[index]);
    // Blocks of which only the accepted points are drawn share the time of a few.
    const undrawn = sizes.filter((size, index) => size && !thinning[index]).length;
    const drawn = (size) => (size <= FEW_STOPS ? 2 : 1);
    const brief = Math.min(0.3, UNDRAWN_BLOCKS / undrawn);
    const weights = sizes.map((size, n) => (thinning[n] ? drawn(size) : brief));
    const lengths = (share) => sizes.map((size, n) => Math.min(size * SLOWEST_STOP, share * weights[n]));
    const total = (share) => lengths(share).reduce((sum, length) => sum + length, 0);
    const milliseconds = countWhile(RUN_SECONDS * 1000, (share) => total(share / 1000) < RUN_SECONDS);
    /** Block N plays from times[N - 1] to times[N]. */
    this.times = [0];
    for (const length of lengths(milliseconds / 1000)) this.times.push(this.times.at(-1) + length);
    this.seconds = this.times.at(-1);
  }

  stopAt(time) {
    if (time >= this.seconds) return this.starts.at(-1);
    return Math.floor(interpolate(this.times, this.starts, Math.max(0, time)));
  }

  /** The middle of the time for which `stop` is shown. */
  timeOf(stop) {
    return this.seconds ? interpolate(this.starts, this.times, stop + 0.5) : 0;
  }
}

/** The position in a scene, and the clock that moves it. `draw` gets each frame, and returns false to stop. */
export class Playback {
  scene = null;
  stop = -1;
  playing = false;
  speed = 1;
  /** T, the number of points tried at once. */
  registers = 1;
  #time = 0;
  #mark = null;
  #clock = null;
  #pulseBegan = -Infinity;
  #request = 0;

  constructor(draw) {
    this.draw = draw;
  }

  /** The position as `Scene.mark` gives it. It does not drift however often the scene changes. */
  get mark() {
    return this.#mark ?? (this.stop <= 0 ? "0" : this.scene.mark(this.stop));
  }

  get atEnd() {
    return this.stop >= this.scene.count;
  }

  load(scene, mark) {
    this.scene = scene;
    this.timeline = new Timeline(scene);
    this.seek(scene.stopAt(mark));
    this.#mark = /^\d/.test(mark) ? mark : null;
    this.#pulseBegan = -Infinity;
  }

  seek(stop) {
    this.#moveTo(clamp(stop, 0, this.scene.count));
    this.#time = this.timeline.timeOf(this.stop);
    this.refresh();
  }

  /** Go to a share of the way through, from 0 to 1. */
  scrub(share) {
    if (this.scene) this.seek(this.timeline.stopAt(share * this.timeline.seconds));
  }

  play() {
    if (this.atEnd) this.seek(0);
    this.playing = true;
    this.refresh();
  }

  pause() {
    this.playing = false;
    this.refresh();
  }

  toggle() {
    if (this.playing) this.pause();
    else this.play();
  }

  pauseAt(stop) {
    this.seek(stop);
    this.pause();
  }

  step(direction) {
    this.pauseAt(this.stop + direction * this.registers);
  }

  nextAccepted() {
    this.pauseAt(this.scene.accepted[this.scene.acceptedBy(this.stop)] ?? Infinity);
  }

  previousAccepted() {
    this.pauseAt(this.scene.accepted[this.scene.acceptedBy(this.stop - 1) - 1] ?? 0);
  }

  refresh() {
    this.#request ||= requestAnimationFrame((now) => this.#tick(now));
  }

  #moveTo(stop) {
    const gained = this.scene.acceptedBy(stop) - this.scene.acceptedBy(this.stop);
    if (gained < 0) this.#pulseBegan = -Infinity;
    if (gained > 0 && !prefersStill()) this.#pulseBegan = performance.now();
    if (stop !== this.stop || !this.playing) this.#mark = null;
    this.stop = stop;
  }

  #advance(now) {
    this.#time += this.speed * clamp((now - (this.#clock ?? now)) / 1000, 0, LONGEST_FRAME);
    const due = this.timeline.stopAt(this.#time);
    const batchEnd = due - (due % this.registers) + this.registers - 1;
    this.#moveTo(clamp(batchEnd, this.stop, this.scene.count));
    if (this.atEnd) this.playing = false;
  }

  #tick(now) {
    this.#request = 0;
    if (!this.scene) return;
    if (this.playing) this.#advance(now);
    this.#clock = this.playing ? now : null;
    const { scene, stop } = this;
    const phase = (performance.now() - this.#pulseBegan) / PULSE_MILLISECONDS;
    const frame = {
      scene,
      stop,
      playing: this.playing,
      finished: this.atEnd,
      block: scene.blockOf(stop),
      accepted: scene.acceptedBy(stop),
      lit: Math.max(0, stop - this.registers + 1),
      pulse: phase < 1 ? phase : null,
    };
    if (this.draw(frame) && (this.playing || phase < 1)) this.refresh();
  }
}
