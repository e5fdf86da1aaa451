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
 * Plays scenes, and needs no Python. Whoever holds it answers `onToggle` by showing another scene, and
 * may add controls to its `slots`. `fills` says that it has the window to itself. `onEnd` hears when the
 * position comes to the end of the run, or leaves it, and `onBegin` when a scene is shown afresh.
 * With `onSlide` and `onSet`, parameters and linear
 * constraints can be moved; see `Sliders`.
 */
export class Player {
  #abort = new AbortController();
  /** The accepted point under the pointer, which lights up in the picture, the plot and the table. */
  #pointed = null;
  /** The row of Why under the pointer, which lights up with its line or corner. */
  #reason = null;
  #fitted = false;
  /** Watches for an embedded player to come into view. */
  #waiting = null;
  /** Whether something else has the place of the plots. */
  hidden = false;
  /** How things are shown, as opposed to what was computed. */
  view = { theme: null, present: false, embed: false, registers: 1, ...NO_EXTRAS };

  constructor({
    fills,
    onToggle,
    onView = () => {},
    onRemedy,
    onEnd = () => {},
    onBegin = () => {},
    onSlide,
    onSet,
  }) {
    this.fills = fills;
    this.onView = onView;
    this.onEnd = onEnd;
    this.onBegin = onBegin;
    const refresh = () => this.playback.refresh();
    this.playback = new Playback((frame) => this.#draw(frame));
    const records = {
      onPoint: (j) => {
        this.#pointed = j;
        refresh();
      },
      onChoose: (j) => this.playback.pauseAt(this.playback.scene.accepted[j]),
    };
    const onLight = (reason) => {
      this.#reason = reason;
      refresh();
    };
    const onDrag = (change, constraint, text) => {
      if (change) this.statement.mark(constraint, text);
      onSlide(change);
      refresh();
    };
    this.why = new Why(onLight);
    this.sliders = new Sliders(onSlide, onSet);
    this.picture = new Picture(refresh, {
      ...records,
      onLight,
      onDrag,
      onMove: onSet,
    });
    this.convergence = new Convergence(refresh, records);
    this.closeUp = new CloseUp();
    this.statement = new Statement(() => this.#invalidate());
    this.verdict = new Verdict();
    this.result = new Result(onRemedy, () => this.keys.w());
    this.table = new RecordTable(records);
    this.transport = new Transport(this.playback);
    this.keys = this.#defaultKeys();
    this.#build(onToggle);
    watchKeys(fills ? document : this.root, this, this.#abort.signal);
    this.observer = new ResizeObserver(() => this.#invalidate());
    for (const node of [
      this.picture.stage,
      this.convergence.stage,
      this.closeUp.stage,
      this.slots.problem,
      this.transport.marks,
      this.table.scroller,
    ]) {
      this.observer.observe(node);
    }
  }

  #build(onToggle) {
    const changed = () => onToggle({ accelerated: this.accelerated.checked, integer: this.integer.checked });
    const toggle = (words, name) => labelledSwitch(words, { "aria-label": name, onchange: changed });
    const [first, accelerated] = toggle("P_2k acceleration", "P₂ₖ acceleration");
    const [second, integer] = toggle("Integer programming", "Integer programming");
    Object.assign(this, { accelerated, integer, notes: el("div.notes"), name: el("h2.name") });
    // The attributes keep JupyterLab's own shortcuts away from a player that has the focus.
    this.root = el("div.wolfe", { tabindex: -1, "data-lm-suppress-shortcuts": "true" });
    this.root.classList.toggle("fills", this.fills);
    this.menu = new ViewMenu(this);
    this.fullPage = el("a.full-page", { target: "_blank", rel: "noopener" }, "Full page ↗");
    this.transport.element.append(this.fullPage);
    const { picture, convergence, closeUp, verdict, table, menu, statement } = this;
    const side = el(
      "div.side",
      {},
      convergence.element,
      closeUp.element,
      table.element,
      verdict.element,
      this.why.element,
    );
    const heading = el("h1", {}, "Wolfe's Universal Algorithm");
    const motto = el("p.motto", {}, "Try every point. Keep the best.");
    this.slots = {
      top: el("header.top", {}, el("div.title", {}, heading, motto, about())),
      problem: el(
        "section.problem",
        { "aria-label": "The problem" },
        this.name,
        statement.element,
        this.sliders.element,
      ),
      toggles: el(
        "section.toggles",
        { "aria-label": "Options" },
        first,
        second,
        menu.popover.element,
        this.notes,
      ),
      main: el("main", {}, picture.element, side),
      side,
      transport: this.transport.extra,
    };
    const { top, problem, toggles, main } = this.slots;
    const foot = el("footer.foot", {}, this.result.element, this.transport.element);
    this.sheet = el("div.sheet", {}, top, problem, toggles, main, foot);
    this.root.append(this.sheet);
  }

  #defaultKeys() {
    const { playback, transport } = this;
    const extras = Object.entries(EXTRAS).map(([name, { key }]) => [
      key,
      () => this.setView({ [name]: !this.view[name] }),
    ]);
    return {
      ...transport.keys,
      PageDown: () => playback.nextAccepted(),
      PageUp: () => playback.previousAccepted(),
      a: () => this.accelerated.click(),
      i: () => this.integer.click(),
      ...Object.fromEntries(extras),
      w: () => {
        this.setView({ why: !this.view.why });
        this.why.element.scrollIntoView({ block: "nearest" });
      },
      d: () => this.setView({ theme: this.root.dataset.theme === "dark" ? "light" : "dark" }),
      p: () => this.setView({ present: !this.view.present }),
      Escape: () => this.view.present && this.setView({ present: false }),
    };
  }

  setView(changes) {
    const { theme, present, embed, gap, cover, registers } = Object.assign(this.view, changes);
    const notebook = document.body.dataset.jpThemeLight;
    const dark = notebook ? notebook === "false" : matchMedia("(prefers-color-scheme: dark)").matches;
    this.root.dataset.theme = theme ?? (dark ? "dark" : "light");
    this.root.classList.toggle("presenting", present);
    this.root.classList.toggle("embedded", embed);
    this.convergence.gap = gap;
    this.picture.covered = cover;
    this.#showExtras();
    this.playback.registers = registers;
    this.#invalidate();
    this.onView(changes);
  }

  /** Where there is no picture, the table has its room. */
  #showExtras() {
    const { view, root } = this;
    const pictured = this.playback.scene?.backdrop !== null;
    const shown = { ...view, table: view.table || !pictured, closeup: view.closeup && pictured };
    root.classList.toggle("unpictured", !pictured);
    this.table.element.hidden = !shown.table || view.embed;
    this.closeUp.element.hidden = !shown.closeup || view.embed;
    this.why.element.hidden = !view.why || view.embed;
    this.result.why.ariaExpanded = view.why;
    root.classList.toggle("explaining", !this.why.element.hidden);
    this.menu.show(shown, root.dataset.theme === "dark", view.present);
  }

  /** Show `scene` at the position `mark`, or else where the last one was. */
  show(scene, mark = this.playback.mark) {
    this.playback.load(scene, mark);
    for (const part of [
      this.picture,
      this.convergence,
      this.closeUp,
      this.verdict,
      this.table,
      this.result,
      this.sliders,
    ])
      part.load(scene);
    this.transport.invalidate();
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
    this.onBegin();
    if (moving && this.view.embed) this.#playOnceSeen();
    else if (moving) this.playback.play();
  }

  #playOnceSeen() {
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
    if (!this.playback.scene) return;
    this.#fitted = false;
    for (const part of [this.picture, this.convergence, this.closeUp, this.table, this.transport])
      part.invalidate();
  }

  /** Long words shrink, so that nothing is clipped. */
  #fit() {
    this.#fitted = true;
    this.sheet.style.setProperty("--fit", 1);
    this.statement.fit();
    shrinkToFit(this.sheet, [this.slots.side]);
  }

  #draw(frame) {
    // Off the page, as when its cell is run again, it stops. Coming back resizes it, which draws again.
    if (this.root.isConnected && this.hidden) this.statement.fit();
    if (!this.root.isConnected || this.hidden) return false;
    if (frame.finished !== this.root.classList.contains("finished"))
      this.onEnd(this.root.classList.toggle("finished"));
    frame.pointed = this.#pointed !== null && this.#pointed < frame.accepted ? this.#pointed : null;
    frame.why = this.why.element.hidden ? null : this.playback.scene.why;
    frame.reason = this.#reason;
    this.why.draw(frame.why, frame.reason);
    if (this.result.draw(frame, this.playback.playing) || !this.#fitted) this.#fit();
    for (const part of [this.verdict, this.transport, this.picture, this.convergence, this.closeUp])
      part.draw(frame);
    this.menu.draw(this.playback.scene, frame);
    this.table.draw(frame, this.playback.playing);
    return true;
  }
}
