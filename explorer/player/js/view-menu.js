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
  options = el("div.options");
  #switches = {};
  #otherK = el("p.other-k");
  #choice = el("small");

  constructor(player) {
    const { picture, keys } = player;
    const extras = Object.entries(EXTRAS).map(([setting, { name, key, help }]) => {
      const [label, input] = labelledSwitch(name, { role: "switch", onchange: () => keys[key]() });
      label.title = `${help} (${key.toUpperCase()})`;
      this.#switches[setting] = input;
      return label;
    });
    const tool = (sign, name, key, action) =>
      button(sign, action, { "aria-label": name, title: `${name} (${key})` });
    this.dark = tool("Dark", "Dark theme", "D", () => keys.d());
    this.present = tool("Present", "Presenter view", "P", () => keys.p());
    const zooms = [
      tool("+", "Zoom in", "+", () => picture.zoom(ZOOM_STEP)),
      tool("−", "Zoom out", "−", () => picture.zoom(1 / ZOOM_STEP)),
      tool("⌂", "Reset view", "0", () => picture.reset()),
    ];
    const content = el(
      "div.more",
      {},
      el("div.of-run", {}, extras),
      el("div", {}, this.dark, this.present, el("div.of-run", {}, zooms, player.transport.speedField)),
      this.options,
      el("div.of-run", {}, this.#otherK, this.#choice),
      el("small", {}, OTHER_KEYS),
    );
    this.popover = new Popover("More", content, {
      root: player.root,
      onOpen: () => player.playback.refresh(),
    });
  }

  /** `shown` says which extras are on the page. */
  show(shown, dark, present) {
    for (const [setting, input] of Object.entries(this.#switches)) input.checked = shown[setting];
    this.dark.ariaPressed = dark;
    this.present.ariaPressed = present;
  }

  draw(scene, { stop, block }) {
    if (this.popover.panel.hidden) return;
    const other = scene.numbering === "paper" ? "compact" : "paper";
    const rough = other === "paper" && block > MOST_EXACT_BLOCKS;
    const k = rough ? formatLogCount(scene.logPaperK(stop)) : formatCount(scene.firstK(stop, other), 12);
    say(this.#otherK, `${other === "paper" ? "The paper's" : "Compact"} k = ${k}`);
    say(this.#choice, scene.choice ?? "");
  }
}
