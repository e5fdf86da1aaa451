import { button, el, say } from "./dom.js";
import { formatCount } from "./format.js";
import { icon } from "./icons.js";

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 8];
const SCRUB_STEPS = 10000;

/** Give a button its name, with an icon and a key, and return it. */
function labelButton(node, name, key, picture = name.toLowerCase()) {
  node.replaceChildren(icon(picture), el("span", {}, name));
  return Object.assign(node, { ariaLabel: name, title: `${name} (${key})` });
}

/** The buttons, the scrubber and the read-out of the position. */
export class Transport {
  /** A place for a control of whoever holds the player. */
  extra = el("div.extra");
  #where = el("b");
  #aside = el("small");

  constructor(playback, next = "Next accepted") {
    this.playback = playback;
    this.keys = {
      " ": () => playback.toggle(),
      ArrowRight: () => playback.step(1),
      ArrowLeft: () => playback.step(-1),
      ArrowUp: () => this.changeSpeed(1),
      ArrowDown: () => this.changeSpeed(-1),
      Home: () => playback.seek(0),
      End: () => playback.pauseAt(Infinity),
      n: (event) => (event.shiftKey ? playback.previousAccepted() : playback.nextAccepted()),
    };
    const control = (action, ...label) => labelButton(button("", action), ...label);
    this.play = control(this.keys[" "], "Play", "space");
    this.play.className = "primary play";
    const before = [control(this.keys.Home, "Restart", "Home"), control(this.keys.ArrowLeft, "Back", "←")];
    const onward = control(() => playback.nextAccepted(), next, "N", "next");
    const after = [control(this.keys.ArrowRight, "Step", "→"), onward];
    this.scrubber = el("input", { type: "range", max: SCRUB_STEPS, "aria-label": "Position" });
    this.scrubber.oninput = () => playback.scrub(this.scrubber.value / SCRUB_STEPS);
    this.scrubber.onpointerdown = () => playback.pause();
    this.marks = el("div.block-marks.muted", { "aria-hidden": "true" });
    const choices = SPEEDS.map((speed) => el("option", { value: speed, selected: speed === 1 }, `${speed}×`));
    this.speed = el("select", { "aria-label": "Speed", onchange: () => this.changeSpeed(0) }, choices);
    this.speedField = el("label.speed.row", {}, el("span", {}, "Speed"), this.speed);
    const buttons = el("div.buttons.row", {}, before, this.play, after);
    const scrubber = el("div.scrubber.column", {}, this.scrubber, this.marks);
    const readout = el("p.readout.column.figures.trailing", {}, this.#where, " ", this.#aside);
    this.element = el("div.transport.row.wraps", {}, buttons, scrubber, this.speedField, this.extra, readout);
  }

  changeSpeed(by) {
    const index = this.speed.selectedIndex + by;
    if (index in SPEEDS) this.speed.selectedIndex = index;
    this.playback.speed = Number(this.speed.value);
  }

  /** Mark the blocks on the scrubber, and number as many as there is room for. */
  invalidate() {
    const { times, seconds } = this.playback.timeline;
    const room = (1.5 * Number.parseFloat(getComputedStyle(this.marks).fontSize)) / this.marks.clientWidth;
    const marks = [];
    let free = 0;
    for (let block = 1; block < times.length; block++) {
      const at = times[block - 1] / seconds;
      if (times[block] === times[block - 1] || at < free) continue;
      const mark = el("span", { style: `left: ${100 * at}%` }, this.nameOf(block));
      free = at + room * (0.3 + 0.42 * mark.textContent.length);
      if (free < 1 + room) marks.push(mark);
    }
    this.marks.replaceChildren(...marks);
  }

  draw({ stop, block }) {
    const { timeline, playing, atEnd } = this.playback;
    const name = playing ? "Pause" : "Play";
    if (name !== this.play.ariaLabel) labelButton(this.play, name, "space");
    const share = atEnd ? 1 : stop && timeline.timeOf(stop) / timeline.seconds;
    this.scrubber.value = share * SCRUB_STEPS;
    const [where, aside] = this.describe(stop, block);
    say(this.#where, where);
    say(this.#aside, aside);
    if (!playing) this.scrubber.ariaValueText = where;
  }

  /** A block's mark on the scrubber. */
  nameOf(block) {
    return String(block);
  }

  /** The two lines of the read-out. */
  describe(stop, block) {
    const { scene } = this.playback;
    return [`block ${block} · k = ${formatCount(scene.k(stop), 9)}`, "each block is a finer grid"];
  }
}
