import { button, el, labelledSwitch, say } from "./dom.js";
import { formatCount, formatLogCount } from "./format.js";
import { ZOOM_STEP } from "./gestures.js";
import { Popover } from "./popover.js";

/** The parts of the view that are off until they are asked for, each with its key. */
export const EXTRAS = {
  table: { name: "Table", key: "t", help: "The accepted points" },
  closeup: { name: "Close-up", key: "z", help: "The lattice around the best point" },
  gap: { name: "Gap", key: "g", help: "The distance from the optimum, on a log scale" },
  cover: { name: "Cover", key: "c", help: "Where a better point could still be" },
};
const OTHER_KEYS =
  "Keys: space plays, ← → step, N next accepted, ↑ ↓ speed, A and I toggle, T table, Z close-up, G gap, C cover, W why, P presents, D dark, + − zoom, Shift with arrows turns or pans.";
const MOST_EXACT_BLOCKS = 200; // past this, the paper's k is too long to work out for each frame

/** More: how the run is shown. Whoever holds the player may put options of the search in `options`. */
export class ViewMenu {
  options = el("div.options.stack.optional");
  #switches = {};
  #otherK = el("p.figures");
  #choice = el("small");

  constructor({ picture, keys, transport, playback, root }) {
    const extras = Object.entries(EXTRAS).map(([setting, { name, key, help }]) => {
      const [label, input] = labelledSwitch(name, { role: "switch", onchange: keys[key] });
      this.#switches[setting] = input;
      return Object.assign(label, { title: `${help} (${key.toUpperCase()})` });
    });
    const tool = (sign, name, key, action) =>
      button(sign, action, { "aria-label": name, title: `${name} (${key})` });
    this.dark = tool("Dark", "Dark theme", "D", keys.d);
    this.present = tool("Present", "Presenter view", "P", keys.p);
    const zooms = [
      tool("+", "Zoom in", "+", () => picture.zoom(ZOOM_STEP)),
      tool("−", "Zoom out", "−", () => picture.zoom(1 / ZOOM_STEP)),
      tool("⌂", "Reset view", "0", () => picture.reset()),
    ];
    const ofRun = (...controls) => el("div.of-run.row.wraps", {}, ...controls);
    const moves = el("div.of-run.row.wraps.trailing", {}, zooms, transport.speedField);
    const tools = el("div.row.wraps", {}, this.dark, this.present, moves);
    const rows = [ofRun(extras), tools, this.options, ofRun(this.#otherK, this.#choice)];
    const content = el("div.more.stack", {}, rows, el("small", {}, OTHER_KEYS));
    this.popover = new Popover("More", content, { root, onOpen: () => playback.refresh() });
    this.popover.element.classList.add("trailing");
  }

  /** `shown` says which extras are on the page. */
  show(shown, dark) {
    for (const [setting, input] of Object.entries(this.#switches)) input.checked = shown[setting];
    this.dark.ariaPressed = dark;
    this.present.ariaPressed = shown.present;
  }

  draw({ scene, stop, block }) {
    if (this.popover.panel.hidden) return;
    const [other, name] = scene.numbering === "paper" ? ["compact", "Compact"] : ["paper", "The paper's"];
    const rough = other === "paper" && block > MOST_EXACT_BLOCKS;
    const k = rough ? formatLogCount(scene.logPaperK(stop)) : formatCount(scene.firstK(stop, other), 12);
    say(this.#otherK, `${name} k = ${k}`);
    say(this.#choice, scene.choice ?? "");
  }
}
