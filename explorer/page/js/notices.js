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

  constructor(session, onCancel) {
    session.on("busy", ({ job, share }) => job in JOB_NAMES && this.#progress(job, share, onCancel));
  }

  /** Show `lines` in place of the last notice with this name. */
  show(name, lines, ...actions) {
    const close = button("✕", () => this.hide(name), { class: "tool", "aria-label": "Dismiss" });
    const text = lines.map((line) => el("p", {}, line));
    this.hide(name);
    this.#shown.set(name, el("div.notice.row", { role: "alert" }, el("div", {}, text), actions, close));
    this.element.append(this.#shown.get(name));
  }

  hide(name) {
    this.#shown.get(name)?.remove();
    this.#shown.delete(name);
  }

  #progress(job, share, onCancel) {
    if (share === null) return this.hide(job);
    if (this.#shown.has(job))
      return this.#shown.get(job).querySelector("progress").setAttribute("value", share);
    const bar = el("progress", { "aria-label": JOB_NAMES[job] });
    const cancel = button("Cancel", () => onCancel(job));
    const notice = el("div.notice.busy.row", { role: "status" }, `${JOB_NAMES[job]}…`, bar, cancel);
    this.#shown.set(job, notice);
    setTimeout(() => this.#shown.get(job) === notice && this.element.append(notice), NOTICE_DELAY);
  }
}
