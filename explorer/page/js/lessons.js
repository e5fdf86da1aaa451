import { button, el, maths, shrinkToFit } from "../../player/js/dom.js";
import { Popover } from "../../player/js/popover.js";
import { fileButton, saveFile } from "./files.js";
import { hiddenQuery, PROBLEM_KEYS } from "./state.js";
import { keepLesson, keptLessons } from "./storage.js";

const NOT_KEPT = "This browser has no room to keep the lesson, so open its file again after a reload.";

function paragraphs(text) {
  const unbroken = text
    .replace(/ ([=+×<>≤≥]) /g, "\u00a0$1\u00a0")
    .replace(/(?<=\([^\s)]+,|\bsup) /g, "\u00a0");
  return unbroken.split(/\n\s*\n/).map((part) => el("p", {}, maths(part)));
}

/** The course beside the picture. A step sets the page, asks the class to predict, and then answers. */
export class Lessons {
  /** Where the class is; `lesson` is null until the tab has been opened. */
  lesson = null;
  index = 0;
  answered = false;
  #cameWithProblem = PROBLEM_KEYS.some((key) =>
    new URLSearchParams(hiddenQuery() ?? location.search).has(key),
  );

  constructor(page) {
    this.page = page;
    const kept = page.setup.served ? keptLessons() : [];
    this.chooser = el("select", {
      "aria-label": "Lesson",
      onchange: () => this.go(this.list[this.chooser.selectedIndex], 0),
    });
    this.body = el("div.words.stack.grows", { "aria-live": "polite" });
    new ResizeObserver(() => shrinkToFit(this.body)).observe(this.body);
    this.count = el("a.count.muted.unbroken", { title: "A link to this step" });
    this.previous = button("Previous", () => this.move(-1), { title: "Page Up" });
    this.next = button("Next", () => this.move(1), { class: "primary", title: "Page Down" });
    this.save = button("Save as a file to start from", () =>
      saveFile(`my-${this.lesson.name}.toml`, this.lesson.source),
    );
    this.remove = button("Remove this lesson", () => this.#remove());
    const open = fileButton("Open a lesson file…", page, (file) => this.#upload(file));
    const choices = el("div.menu.column", { onclick: () => files.set(false) }, open, this.save, this.remove);
    const files = new Popover("File", choices, { root: page.player.root });
    const head = el("header.row", { style: "position: relative" }, this.chooser, files.element);
    const foot = el("footer.row.wraps", {}, this.previous, this.count, this.next);
    this.element = el("aside.lesson.card.column", { "aria-label": "Lessons" }, head, this.body, foot);
    this.#setList([...kept.filter(({ name }) => !this.#isHosted(name)), ...page.setup.lessons]);
  }

  get step() {
    return this.lesson.steps[this.index];
  }

  get cue() {
    return this.answered ? this.step.after : this.step.before;
  }

  /** Whether the class is still to predict, so that the page must not give the answer away. */
  get asking() {
    return Boolean(this.lesson && this.step.ask && !this.answered);
  }

  /** This step's settings for a link. */
  get view() {
    return { lesson: this.lesson?.name, step: this.lesson && this.index + 1, answer: this.answered || null };
  }

  /** Go to the step that a link names. It returns a complaint if there is none such. */
  find({ lesson: name, step = 1, answer }) {
    const lesson = this.list.find((each) => each.name === name);
    if (!lesson)
      return `There is no lesson “${name}” here. If you have its file, open it from File, under Lessons.`;
    this.#place(lesson, Math.min(step, lesson.steps.length) - 1, Boolean(answer));
    // Python gives a link without a problem its step's, but does not know this lesson.
    if (lesson.own && !this.#cameWithProblem) queueMicrotask(() => this.resume());
    return step > lesson.steps.length ? `The lesson “${name}” has no step ${step}.` : null;
  }

  /** Set the page as the current step, or the first, has it. */
  resume() {
    if (this.list.length) this.go(this.lesson ?? this.list[0], this.index, this.answered);
  }

  go(lesson, index, answered = false) {
    const moves = lesson.name !== this.lesson?.name || index !== this.index || answered !== this.answered;
    if (moves && this.lesson && this.page.tabs.current === "lessons") this.page.remember();
    this.#place(lesson, index, answered);
    this.page.follow(this.cue);
  }

  /** A clicker's press: to the answer, and then on through the steps and the lessons. */
  move(direction) {
    if (!this.lesson) return;
    if (this.step.ask && this.answered === direction < 0)
      return this.go(this.lesson, this.index, direction > 0);
    const next = this.#neighbour(direction);
    if (next) this.go(...next);
  }

  /** The lesson and the index of the step before or after this one, if there is one. */
  #neighbour(direction) {
    const all = this.list.flatMap((lesson) => lesson.steps.map((_, index) => [lesson, index]));
    return all[
      all.findIndex(([lesson, index]) => lesson === this.lesson && index === this.index) + direction
    ];
  }

  #place(lesson, index, answered) {
    Object.assign(this, { lesson, index, answered: answered && Boolean(lesson.steps[index].ask) });
    const { title, say, ask, answer } = this.step;
    const parts = [el("h2", {}, maths(title)), ...paragraphs(say)];
    if (ask) parts.push(el("div.ask", {}, el("h3", {}, "Predict"), paragraphs(ask)));
    if (this.answered) parts.push(el("div.reply", {}, el("h3", {}, "Answer"), paragraphs(answer)));
    this.body.replaceChildren(...parts);
    this.body.classList.toggle("answered", Boolean(this.answered));
    shrinkToFit(this.body);
    this.body.scrollTop = this.answered ? this.body.scrollHeight : 0;
    this.chooser.selectedIndex = this.list.indexOf(lesson);
    this.save.hidden = !lesson.source;
    this.remove.hidden = !lesson.own;
    this.count.textContent = `${index + 1} of ${lesson.steps.length}`;
    if (this.page.setup.served)
      this.count.href = `?${new URLSearchParams({ lesson: lesson.name, step: index + 1 })}`;
    this.next.textContent = this.asking ? "Show answer" : "Next";
    this.next.disabled = !this.asking && !this.#neighbour(1);
    this.previous.disabled = !this.answered && !this.#neighbour(-1);
  }

  #setList(list) {
    this.list = list;
    this.chooser.replaceChildren(...list.map((lesson, n) => el("option", {}, `${n + 1}. ${lesson.title}`)));
  }

  #isHosted(name) {
    return this.page.setup.lessons.some((each) => each.name === name);
  }

  async #upload(file) {
    const { session, setup, notices } = this.page;
    const lesson = await session.request("lesson", { kind: "lesson", ...file });
    if (!lesson) return;
    lesson.own = true;
    // A link must not mean one lesson here and another to the class.
    while (this.#isHosted(lesson.name)) lesson.name = `my-${lesson.name}`;
    if (setup.served && !keepLesson(lesson.name, lesson)) notices.show("kept", [NOT_KEPT]);
    this.#setList([lesson, ...this.list.filter((each) => each.name !== lesson.name)]);
    this.go(lesson, 0);
  }

  #remove() {
    if (this.page.setup.served) keepLesson(this.lesson.name, null);
    this.#setList(this.list.filter((each) => each !== this.lesson));
    if (this.list.length) this.go(this.list[0], 0);
  }
}
