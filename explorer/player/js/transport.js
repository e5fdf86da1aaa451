import { button, el, icon, say } from "./dom.js";
import { formatCount } from "./format.js";

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 8];
const SCRUB_STEPS = 10000;

function transportButton(name, picture, key, action) {
  return button([icon(picture), el("span", {}, name)], action, {
    "aria-label": name,
    title: `${name} (${key})`,
  });
}

/** The buttons, the scrubber and the read-out of the position. */
export class Transport {
  /** A place for a control of whoever holds the player. */
  extra = el("div.extra");
  #playing = false;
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
    this.play = transportButton("Play", "play", "space", () => playback.toggle());
    this.play.className = "primary play";
    const buttons = [
      transportButton("Restart", "restart", "Home", () => playback.seek(0)),
      transportButton("Back", "back", "←", () => playback.step(-1)),
      this.play,
      transportButton("Step", "step", "→", () => playback.step(1)),
      transportButton(next, "next", "N", () => playback.nextAccepted()),
    ];
    this.scrubber = el("input", {
      type: "range",
      max: SCRUB_STEPS,
      "aria-label": "Position",
      oninput: () => playback.scrub(this.scrubber.value / SCRUB_STEPS),
      onpointerdown: () => playback.pause(),
    });
    this.marks = el("div.block-marks", { "aria-hidden": "true" });
    const choices = SPEEDS.map((speed) => el("option", { value: speed, selected: speed === 1 }, `${speed}×`));
    this.speed = el("select", { "aria-label": "Speed", onchange: () => this.changeSpeed(0) }, choices);
    this.speedField = el("label.speed", {}, el("span", {}, "Speed"), this.speed);
    this.element = el(
      "div.transport",
      {},
      el("div.buttons", {}, buttons),
      el("div.scrubber", {}, this.scrubber, this.marks),
      this.speedField,
      this.extra,
      el("p.readout", {}, this.#where, " ", this.#aside),
    );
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
      const mark = el("span", {}, this.nameOf(block));
      mark.style.left = `${100 * at}%`;
      free = at + room * (0.3 + 0.42 * mark.textContent.length);
      if (free < 1 + room) marks.push(mark);
    }
    this.marks.replaceChildren(...marks);
  }

  draw({ stop, block }) {
    const { timeline, playing, atEnd } = this.playback;
    if (playing !== this.#playing) {
      this.#playing = playing;
      const name = playing ? "Pause" : "Play";
      this.play.replaceChildren(icon(name.toLowerCase()), el("span", {}, name));
      this.play.ariaLabel = name;
      this.play.title = `${name} (space)`;
    }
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
