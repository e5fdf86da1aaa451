import { button, el } from "../../player/js/dom.js";
import { NO_EXTRAS, Player } from "../../player/js/player.js";
import { Editor } from "./editor.js";
import { exportMenu } from "./export.js";
import { KeepGoing } from "./keep-going.js";
import { Lessons } from "./lessons.js";
import { More } from "./more.js";
import { Notices } from "./notices.js";
import { Picker } from "./picker.js";
import { RaceTab } from "./race.js";
import { shareButton } from "./share.js";
import { hiddenQuery, linkTo } from "./state.js";
import { keepDraft, keptDraft } from "./storage.js";
import { Tabs } from "./tabs.js";
import { WhatIf } from "./what-if.js";

/**
 * The player with the controls that need Python. A host gives it the `setup` of page/messages.py, a
 * `Session`, and the Bokeh plot that gap-chart.js describes, or null.
 */
export class Page {
  constructor(setup, session, charts) {
    this.setup = setup;
    this.session = session;
    this.player = new Player({
      fills: this.setup.served,
      onToggle: (toggles) => this.#toggle(toggles),
      onView: (changes) => {
        if (changes.why) this.editor.set(false); // they have the same place
        this.#sync();
      },
      onRemedy: (query) => this.#remedy(query),
      onEnd: () => this.deeper.show(),
      onBegin: () => this.deeper.withdraw(),
      onSlide: (change) => this.whatIf.slide(change),
      onSet: (change) => this.whatIf.set(change),
    });
    this.notices = new Notices(this.session, (job) => this.#cancel(job));
    this.tabs = new Tabs((name) =>
      name === "lessons" && this.session.state ? this.lessons.resume() : this.#sync(),
    );
    this.picker = new Picker(this);
    this.editor = new Editor(this);
    this.more = new More(this);
    this.deeper = new KeepGoing(this);
    this.whatIf = new WhatIf(this);
    this.lessons = new Lessons(this);
    this.race = new RaceTab(this, charts, (section) => {
      this.race.section = section;
      this.#sync();
    });
    this.#assemble();

    const { keys } = this.player;
    for (const [key, direction] of Object.entries({ PageDown: 1, PageUp: -1 })) {
      const otherwise = keys[key];
      keys[key] = () => {
        if (this.tabs.current === "lessons") return this.lessons.move(direction);
        const race = this.race.player;
        return race.hidden ? !this.player.hidden && otherwise() : race.keys.n({ shiftKey: direction < 0 });
      };
    }
    this.session.on("shown", () => this.restoreControls());
    this.session.on("lost", () => this.#lose());
    if (!this.setup.served) return;
    document.head.append(el("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }));
    addEventListener("pagehide", () => this.#leave());
    addEventListener("popstate", () => this.#openLink(hiddenQuery() ?? location.search.slice(1)));
  }

  #assemble() {
    const { slots, root, sheet, name } = this.player;
    const share = this.setup.served && shareButton(this).element;
    const actions = [this.whatIf.button, this.editor.button, share, exportMenu(this).element];
    slots.top.firstChild.after(this.tabs.element);
    name.replaceWith(this.picker.element);
    slots.problem.append(el("div.actions.row", {}, actions));
    this.player.menu.popover.element.before(this.race.bar);
    slots.transport.append(this.deeper.button);
    slots.side.append(this.editor.element);
    slots.main.prepend(this.lessons.element);
    slots.main.append(this.race.element);
    sheet.append(this.notices.element);
    root.addEventListener("click", (event) => {
      const target = event.composedPath().find((node) => node.getAttribute?.("href")?.startsWith("?"));
      if (!target || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      if (target === this.lessons.count) this.lessons.resume();
      else {
        this.remember();
        this.#openLink(target.getAttribute("href").slice(1));
      }
    });
  }

  /** `showFirst` shows the scene that the host has ready for this address, if it has one. */
  async start(showFirst) {
    const { setup, session } = this;
    const address = new URLSearchParams(setup.served ? location.search : "");
    const early = ["dark", "embed"].filter((name) => address.has(name));
    this.#setView(Object.fromEntries(early.map((name) => [name, address.get(name) !== "0"])));
    const hidden = setup.served && hiddenQuery();
    if (hidden || !showFirst) await this.#openLink(hidden || location.search.slice(1));
    else {
      await showFirst();
      if (session.state) this.#arrive(session.state);
    }
    const draft = setup.served && session.state && keptDraft(session.state.query);
    if (draft) this.editor.resume(draft);
  }

  async #openLink(query) {
    const { session } = this;
    this.editor.release();
    const state = await this.attempt(session.open(query, "link"));
    if (state) this.#arrive(state);
    else if (!session.state && !session.lost && !session.waiting && query) await this.#openLink("");
  }

  /** Show the scene as a link asks, and name what in the link could not be used. */
  #arrive({ view, faults, draft }) {
    const { player, lessons, session } = this;
    this.#setView(view);
    const missing = view.lesson && lessons.find(view);
    const inLesson = view.lesson && lessons.lesson;
    this.race.section = view.section ?? (inLesson ? lessons.cue.view.section : null) ?? this.race.section;
    if (inLesson) this.#direct(lessons.cue, view);
    else if (view.at) this.#direct({ view });
    else player.begin(session.scene);
    this.tabs.select(view.tab ?? (inLesson ? "lessons" : "explore"));
    if (this.tabs.current === "lessons" && !inLesson) lessons.resume();
    const complaints = [...faults, ...(missing ? [missing] : [])];
    if (complaints.length)
      this.notices.show("link", ["Part of the link could not be used.", ...complaints.slice(0, 6)]);
    if (draft) this.editor.resume(draft);
    this.#sync();
  }

  #setView(view) {
    const given = Object.entries(view).filter(([name]) => name in this.player.view);
    if ("dark" in view) given.push(["theme", view.dark ? "dark" : "light"]);
    this.player.setView(Object.fromEntries(given));
  }

  /** Take a cue's position and view, less what `overrides` says. */
  #direct({ view, play }, overrides = {}) {
    const { player, session } = this;
    this.#setView({ ...NO_EXTRAS, ...view, ...overrides });
    player.show(session.scene, overrides.at ?? view.at);
    if (view.section) this.race.direct(play);
    if (play && !overrides.at) player.playback.play();
    else player.playback.pause();
  }

  /** Set the page as a lesson's step has it. */
  async follow(cue) {
    const { session } = this;
    this.editor.release();
    this.editor.set(false);
    this.race.section = cue.view.section ?? this.race.section;
    const there = String(session.query) === String(new URLSearchParams(cue.query)) && !session.waiting;
    if (there || (await this.attempt(session.open(cue.query)))) this.#direct(cue);
    this.#sync();
  }

  /** Open another problem, by its query or by a request of its own, and play it from the start. */
  async openAfresh(query, request = () => this.session.open(query)) {
    this.remember();
    if (query !== null) this.editor.release();
    if (await this.attempt(request())) this.begin();
  }

  /** Play the problem that has just been opened, and put its text in the editor. */
  begin() {
    this.editor.release();
    this.editor.show(this.session);
    this.more.fitChosen = false;
    this.player.begin(this.session.scene);
  }

  async #remedy(query) {
    const { more, player, session } = this;
    if (!(await this.whatIf.apply(() => session.open(query)))) return;
    more.blocksChosen = more.fitChosen = false;
    player.begin(session.scene);
  }

  /** Before another problem is opened, so that the browser's Back returns to this one. */
  remember() {
    if (this.setup.served && !this.player.view.embed) history.pushState(null, "", location.href);
  }

  /** The answer to a request, or null after showing its refusal. */
  async attempt(request) {
    this.notices.hide("refusal");
    try {
      return await request;
    } catch (refusal) {
      this.restoreControls();
      this.notices.show("refusal", [refusal.message]);
      return null;
    }
  }

  /** Make every control say what is shown. */
  restoreControls() {
    const { session, player } = this;
    if (!session.state) return;
    player.show(session.scene, player.playback.scene ? undefined : "0");
    player.result.warn(session.state.caveats);
    for (const part of [this.picker, this.editor, this.more, this.deeper]) part.show(session);
    this.#sync();
  }

  #toggle({ accelerated, integer }) {
    const off = (name) => (this.session.state?.ownOptions.includes(name) ? 1 : null);
    const stride = accelerated ? this.more.stride : off("stride");
    const integers = integer ? { integer: this.more.integer, solve_for: null } : { integer: 0 };
    this.attempt(this.session.change({ stride, ...integers }));
  }

  #cancel(job) {
    this.session.cancel(job);
    if (job in NO_EXTRAS) this.player.setView({ [job]: false });
    this.restoreControls();
  }

  /** A link to the page as it is, with `more` settings. */
  link(more = {}) {
    const { theme, registers, ...flags } = this.player.view;
    const tab = this.tabs.current;
    return linkTo(this.session.state, {
      ...Object.fromEntries(Object.entries(flags).filter(([, isOn]) => isOn)),
      registers: registers > 1 ? registers : null,
      dark: theme && theme === "dark",
      tab: tab === "race" ? tab : null,
      section: tab === "race" && this.race.section !== "race" ? this.race.section : null,
      ...(tab === "lessons" && this.lessons.view),
      ...more,
    });
  }

  /** Bring the layout, the address and the Race tab into line with the state. */
  #sync() {
    const { player, session, lessons } = this;
    const { root, view } = player;
    const teaching = this.tabs.current === "lessons";
    const racing =
      this.tabs.current === "race" || Boolean(teaching && lessons.lesson && lessons.cue.view.section);
    root.classList.toggle("teaching", teaching);
    root.classList.toggle("asking", teaching && lessons.asking);
    root.classList.toggle("racing", racing);
    player.hidden = racing;
    player.playback.refresh();
    if (Number(this.more.registers.value) !== view.registers) this.more.registers.value = view.registers;
    if (!session.state) return;
    for (const part of ["ending", ...["cover", "why"].filter((name) => view[name])]) this.#complete(part);
    // A lesson's race starts while the class is still predicting.
    const coming = teaching && lessons.asking && lessons.step.after.view.section;
    if (coming && !racing) this.race.section = coming;
    this.race.update(racing, Boolean(coming));
    player.fullPage.href = this.link({ embed: null });
    if (this.setup.served) history.replaceState(null, "", this.link());
  }

  /** Ask for a part that the scene came without. */
  async #complete(part) {
    const { player, session } = this;
    const { scene } = session;
    if (scene[part] || (part === "ending" && scene.refused)) return;
    try {
      const content = await session.fetch(part);
      if (!content) return;
      player.complete(scene, { [part]: content });
      this.editor.advise(session);
    } catch (refusal) {
      if (part in NO_EXTRAS) player.setView({ [part]: false });
      else scene.refused = true;
      this.notices.show("refusal", [refusal.message]);
    }
  }

  close() {
    this.player.close();
    this.race.player.close();
  }

  #lose() {
    const { player } = this;
    this.restoreControls();
    const needPython = [
      this.picker.element,
      player.accelerated,
      player.integer,
      this.deeper.button,
      ...Object.values(this.more.inputs),
      ...player.sliders.element.querySelectorAll("input"),
    ];
    for (const control of needPython) control.disabled = true;
    const reload = button("Reload", () => location.replace(this.link({ at: player.playback.mark })));
    this.notices.show("lost", ["The server has gone. Playback goes on, but editing needs a reload."], reload);
  }

  #leave() {
    this.session.send({ kind: "leave" });
    keepDraft(this.session.state?.query, this.editor.draft);
  }
}
