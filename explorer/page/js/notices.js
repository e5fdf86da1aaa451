import { button, el } from "../../player/js/dom.js";

const NOTICE_DELAY = 350; // milliseconds before work is worth mentioning
const JOB_NAMES = {
  scene: "Computing",
  export: "Exporting",
  lesson: "Reading the lesson",
  cover: "Finding the cover",
  why: "Explaining",
};

/** Messages and progress bars, over the foot of the plots. */
export class Notices {
  element = el("div.notices.stack");
  #shown = new Map();
  #timers = new Map();

  constructor(session, onCancel) {
    session.on("busy", ({ job, share }) => job in JOB_NAMES && this.#progress(job, share, onCancel));
  }

  /** Show `lines` in place of the last notice with this name. */
  show(name, lines, ...actions) {
    const close = button("✕", () => this.hide(name), { class: "tool", "aria-label": "Dismiss" });
    const text = lines.map((line) => el("p", {}, line));
    this.#put(name, el("div.notice.row", { role: "alert" }, el("div", {}, text), actions, close));
  }

  hide(name) {
    this.#shown.get(name)?.remove();
    this.#shown.delete(name);
  }

  #put(name, node) {
    this.hide(name);
    this.#shown.set(name, node);
    this.element.append(node);
  }

  #progress(job, share, onCancel) {
    if (share === null) {
      clearTimeout(this.#timers.get(job));
      this.#timers.delete(job);
      this.hide(job);
    } else if (!this.#timers.has(job)) {
      const bar = el("progress", { "aria-label": JOB_NAMES[job] });
      const cancel = button("Cancel", () => onCancel(job));
      const notice = el("div.notice.busy.row", { role: "status" }, `${JOB_NAMES[job]}…`, bar, cancel);
      const timer = setTimeout(() => this.#put(job, notice), NOTICE_DELAY);
      this.#timers.set(job, timer);
    } else {
      this.#shown.get(job)?.querySelector("progress").setAttribute("value", share);
    }
  }
}
