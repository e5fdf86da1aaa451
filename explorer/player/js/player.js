import { about } from "./about.js";
import { CloseUp } from "./closeup.js";
import { Convergence } from "./convergence.js";
import { el, labelledSwitch, maths, shrinkToFit } from "./dom.js";
import { watchKeys } from "./keys.js";
import { Picture } from "./picture.js";
import { Playback, prefersStill } from "./playback.js";
import { Result } from "./result.js";
import { Sliders } from "./sliders.js";
import { Statement } from "./statement.js";
import { RecordTable } from "./table.js";
import { Transport } from "./transport.js";
import { Verdict } from "./verdict.js";
import { EXTRAS, ViewMenu } from "./view-menu.js";
import { Why } from "./why.js";

const SEEN = 0.4; // the share of an embedded player that must be in view for it to start
export const NO_EXTRAS = Object.fromEntries([...Object.keys(EXTRAS), "why"].map((name) => [name, false]));

/**
 * Plays scenes, and needs no Python. Its `host` answers `onToggle` by showing another scene, and may add
 * controls to its `slots`. `fills` says that it has the window to itself. `onView` hears of changes to the
 * `view`, `onEnd` when the position comes to the end of the run or leaves it, and `onBegin` when a scene is
 * shown afresh. With `onSlide` and `onSet`, parameters and linear constraints can be moved; see `Sliders`.
 *
 * Each part draws a frame: the position of `Playback`, what is under the pointer, and whether the frame is
 * `stale`, which is to say that the scene, the view or the layout has changed since the last.
 */
export class Player {
  #abort = new AbortController();
  /** The accepted point under the pointer, which lights up in the picture, the plot and the table. */
  #pointed = null;
  /** The row of Why under the pointer, which lights up with its line or corner. */
  #reason = null;
  #stale = true;
  /** Watches for an embedded player to come into view. */
  #waiting = null;
  /** Whether something else has the place of the plots. */
  hidden = false;
  /** How things are shown, as opposed to what was computed. */
  view = { theme: null, present: false, embed: false, registers: 1, ...NO_EXTRAS };
  // The attributes keep JupyterLab's own shortcuts away from a player that has the focus.
  root = el("div.wolfe", { tabindex: -1, "data-lm-suppress-shortcuts": "true" });
  name = el("h2.name.optional");
  notes = el("div.notes.small.optional");
  fullPage = el("a.full-page.link.unbroken", { target: "_blank", rel: "noopener" }, "Full page ↗");

  constructor(host) {
    Object.assign(this, { host, fills: host.fills });
    this.playback = new Playback((frame) => this.#draw(frame));
    this.transport = new Transport(this.playback);
    this.keys = this.#defaultKeys();
    this.why = new Why((reason) => this.light(reason));
    this.sliders = new Sliders(host.onSlide, host.onSet);
    this.picture = new Picture(this);
    this.convergence = new Convergence(this);
    this.closeUp = new CloseUp();
    this.statement = new Statement(() => this.#invalidate());
    this.verdict = new Verdict();
    this.result = new Result(host.onRemedy, this.keys.w);
    this.table = new RecordTable(this);
    this.menu = new ViewMenu(this);
    this.#build();
    watchKeys(this.fills ? document : this.root, this, this.#abort.signal);
    this.observer = new ResizeObserver(() => this.#invalidate());
    for (const node of this.root.querySelectorAll(".stage, .problem, .block-marks, .scroller"))
      this.observer.observe(node);
  }

  #build() {
    const { picture, convergence, closeUp, table, verdict, why, statement, sliders, transport } = this;
    const onchange = () =>
      this.host.onToggle({ accelerated: this.accelerated.checked, integer: this.integer.checked });
    const toggle = (name) => labelledSwitch(name, { "aria-label": name, onchange });
    const [[first, accelerated], [second, integer]] = ["P₂ₖ acceleration", "Integer programming"].map(toggle);
    const heading = el("h1", {}, "Wolfe's Universal Algorithm");
    const motto = el("p.muted", {}, "Try every point. Keep the best.");
    const top = el("header.top.row.wraps", {}, el("div.title.row.wraps", {}, heading, motto, about()));
    const bar = (name, label, ...parts) => el(`section.${name}.row.wraps`, { "aria-label": label }, parts);
    const problem = bar("problem", "The problem", this.name, statement.element, sliders.element);
    const toggles = bar("toggles", "Options", first, second, this.menu.popover.element, this.notes);
    const cards = [convergence, closeUp, table, verdict, why].map((part) => part.element);
    const side = el("div.side", {}, cards);
    const main = el("main", {}, picture.element, side);
    const foot = el("footer.foot", {}, this.result.element, transport.element);
    [this.accelerated, this.integer] = [accelerated, integer];
    this.sheet = el("div.sheet", {}, top, problem, toggles, main, foot);
    this.slots = { top, problem, toggles, main, side, transport: transport.extra };
    transport.element.append(this.fullPage);
    this.root.classList.toggle("fills", this.fills);
    this.root.append(this.sheet);
  }

  #defaultKeys() {
    const { playback, transport } = this;
    const flip = (name) => () => this.setView({ [name]: !this.view[name] });
    return {
      ...transport.keys,
      ...Object.fromEntries(Object.entries(EXTRAS).map(([name, { key }]) => [key, flip(name)])),
      PageDown: () => playback.nextAccepted(),
      PageUp: () => playback.previousAccepted(),
      a: () => this.accelerated.click(),
      i: () => this.integer.click(),
      w: () => {
        this.setView({ why: !this.view.why });
        this.why.element.scrollIntoView({ block: "nearest" });
      },
      d: () => this.setView({ theme: this.root.dataset.theme === "dark" ? "light" : "dark" }),
      p: flip("present"),
      Escape: () => this.view.present && this.setView({ present: false }),
    };
  }

  /** The pointer is on the accepted point `j`, or with null on none. */
  point(j) {
    this.#pointed = j;
    this.playback.refresh();
  }

  /** The same for a click. */
  choose(j) {
    const stop = this.playback.scene?.accepted[j];
    if (stop !== undefined) this.playback.pauseAt(stop);
  }

  /** The same for a row of Why. */
  light(reason) {
    this.#reason = reason;
    this.playback.refresh();
  }

  setView(changes) {
    const { theme, present, embed, registers } = Object.assign(this.view, changes);
    const notebook = document.body.dataset.jpThemeLight;
    const dark = notebook ? notebook === "false" : matchMedia("(prefers-color-scheme: dark)").matches;
    this.root.dataset.theme = theme ?? (dark ? "dark" : "light");
    this.root.classList.toggle("presenting", present);
    this.root.classList.toggle("embedded", embed);
    this.#showExtras();
    this.playback.registers = registers;
    this.#invalidate();
    this.host.onView?.(changes);
  }

  /** Where there is no picture, the table has its room. */
  #showExtras() {
    const { view, root } = this;
    const pictured = this.playback.scene?.backdrop !== null;
    const shown = { ...view, table: view.table || !pictured, closeup: view.closeup && pictured };
    root.classList.toggle("unpictured", !pictured);
    this.table.element.hidden = !shown.table || view.embed;
    root.classList.toggle("tabled", !this.table.element.hidden);
    this.closeUp.element.hidden = !shown.closeup || view.embed;
    this.why.element.hidden = !view.why || view.embed;
    this.result.why.ariaExpanded = view.why;
    root.classList.toggle("explaining", !this.why.element.hidden);
    this.menu.show(shown, root.dataset.theme === "dark");
  }

  /** Show `scene` at the position `mark`, or else where the last one was. */
  show(scene, mark = this.playback.mark) {
    this.playback.load(scene, mark);
    this.picture.load(scene);
    this.sliders.load(scene);
    this.accelerated.checked = scene.stride > 1n;
    this.integer.checked = scene.axes.some((axis) => axis.whole);
    this.name.textContent = scene.title;
    this.preview(null);
    this.#showExtras();
    const lines = [...scene.effects, ...scene.remarks];
    this.notes.replaceChildren(...lines.map((line) => el("p", {}, maths(line))));
  }

  /** Show what a number that is being moved would do, or with null the scene as it is. */
  preview(preview) {
    if (!preview || !this.picture.handles.moving) this.statement.show(preview ?? this.playback.scene);
    this.picture.preview(preview);
    this.result.preview(preview?.words ?? "");
    this.root.classList.toggle("restating", Boolean(preview));
    if (preview) this.statement.fit();
    else this.#invalidate();
  }

  /** Give `scene` its ending, its cover or its explanation. */
  complete(scene, parts) {
    Object.assign(scene, parts);
    this.#invalidate();
  }

  /** Show `scene` afresh: playing from its start if motion is welcome, or else paused on its last frame. */
  begin(scene) {
    const moving = this.fills && !prefersStill();
    this.show(scene, moving ? "0" : "end");
    this.playback.pause();
    this.#waiting?.disconnect();
    this.host.onBegin?.();
    if (!moving) return;
    if (!this.view.embed) return this.playback.play();
    const seen = (entries) => {
      if (!entries.some((entry) => entry.intersectionRatio >= SEEN)) return;
      this.#waiting.disconnect();
      if (this.playback.stop === 0) this.playback.play();
    };
    this.#waiting = new IntersectionObserver(seen, { threshold: SEEN });
    this.#waiting.observe(this.root);
  }

  close() {
    this.playback.pause();
    this.observer.disconnect();
    this.#waiting?.disconnect();
    this.#abort.abort();
  }

  #invalidate() {
    this.#stale = true;
    this.playback.refresh();
  }

  /** Long words shrink, so that nothing is clipped. */
  #fit() {
    this.sheet.style.setProperty("--fit", 1);
    this.statement.fit();
    shrinkToFit(this.sheet, [this.slots.side]);
  }

  #draw(frame) {
    const { root, why, verdict, transport, picture, convergence, closeUp, menu, table } = this;
    // Off the page, as when its cell is run again, it stops. Coming back resizes it, which draws again.
    if (root.isConnected && this.hidden) this.statement.fit();
    if (!root.isConnected || this.hidden) return false;
    if (frame.finished !== root.classList.contains("finished")) {
      root.classList.toggle("finished");
      this.host.onEnd?.(frame.finished);
    }
    frame.pointed = this.#pointed < frame.accepted ? this.#pointed : null;
    frame.why = why.element.hidden ? null : frame.scene.why;
    frame.reason = this.#reason;
    [frame.stale, this.#stale] = [this.#stale, false];
    why.draw(frame.why, frame.reason);
    if (this.result.draw(frame) || frame.stale) this.#fit();
    if (frame.stale) transport.invalidate();
    for (const part of [verdict, transport, picture, convergence, closeUp, menu, table]) part.draw(frame);
    return true;
  }
}
