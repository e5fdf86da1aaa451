import { button, el, optionsOf } from "../../player/js/dom.js";
import { describeProblem } from "../../player/js/statement.js";
import { download } from "./export.js";
import { fileButton, takeDrops } from "./files.js";
import { PROBLEM_KEYS } from "./state.js";

const MOST_WARNINGS = 3;
const TYPING_PAUSE = 500; // milliseconds
const REVERT = "Back to the last text that could be read";
const PLAIN_TEXT = { spellcheck: "false", autocapitalize: "off", autocomplete: "off", autocorrect: "off" };

/** The problem as text. What can be read is applied as it is typed; what cannot stays, with its error. */
export class Editor {
  /** Each edit starts a new one. */
  #timer = 0;
  /** Whether the fields hold text that the picture does not show. */
  #ahead = false;
  /** The problem, and any unread text, from before a paste or a fix that has filled the fields. */
  #before = null;
  #warned = "";

  constructor(page) {
    this.page = page;
    const field = (name, rows, placeholder) =>
      el("textarea", { "aria-label": name, rows, placeholder, ...PLAIN_TEXT });
    const senses = optionsOf({ maximize: "maximise", minimize: "minimise" });
    this.fields = {
      sense: el("select", { "aria-label": "Maximise or minimise" }, senses),
      objective: field("Objective", 1, "sin x + y^2"),
      constraints: field("Constraints", 2, "-2 <= x, y <= 2"),
      variables: el("input", { type: "text", "aria-label": "Variables", ...PLAIN_TEXT }),
    };
    const error = () => el("pre.fault", { role: "alert" });
    this.errors = { objective: error(), constraints: error(), variables: error(), other: error() };
    this.reading = el("div.statement");
    this.found = el("p.found");
    this.advice = el("p.advice.optional", { role: "status" });
    const list = () => el("div.warnings", { role: "status" });
    this.warnings = { objective: list(), constraints: list(), variables: list() };
    this.undo = button("Undo", () => this.#undo(), { hidden: true });
    const { fields, errors, warnings } = this;
    for (const name of Object.keys(warnings)) fields[name].onpaste = (event) => this.#pasted(name, event);
    fields.objective.onkeydown = (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      this.#apply();
    };
    const upload = (file) =>
      page.openAfresh(null, () => page.session.request("scene", { kind: "upload", ...file }));
    takeDrops(page, upload);
    const beneath = (name) => el("div", {}, fields[name], errors[name], warnings[name]);
    const rows = [
      [fields.sense, beneath("objective")],
      [el("span", {}, "subject to", el("small", {}, "one to a line")), beneath("constraints")],
      [el("span", {}, "variables"), beneath("variables")],
      el("div.reading.stack", {}, errors.other, this.advice, this.found, this.reading),
      el("small.tip", {}, "Paste a whole problem into any field. A line such as p = 2 makes a slider."),
    ];
    const actions = [
      fileButton("Upload", page, upload, ".toml,.txt,.tex,.md,.lp,.mps"),
      button("Download", () => download(page, "toml")),
      this.undo,
      el("button", { type: "submit", onclick: () => this.#apply() }, "Apply"),
      button("Revert", () => this.#discard(), { class: "revert", title: REVERT }),
      button("Done", () => this.#done(), { class: "primary" }),
    ];
    this.element = el("form.editor.card.column.overlay", { hidden: true, "aria-label": "Editor" });
    this.element.append(el("div.fields", {}, ...rows), el("footer.row.wraps", {}, ...actions));
    this.element.oninput = (event) => this.#typed(event);
    this.element.onsubmit = (event) => event.preventDefault();
    this.element.addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.button.click();
      if (event.key !== "z" || !(event.ctrlKey || event.metaKey) || event.shiftKey || !this.#before) return;
      event.preventDefault();
      this.#undo();
    });
    this.button = button("Edit", () => this.set(this.element.hidden), { "aria-expanded": "false" });
  }

  set(open) {
    if (!open && this.element.matches(":focus-within")) this.button.focus();
    this.element.hidden = !open;
    this.button.ariaExpanded = open;
    if (!open) return;
    this.page.notices.hide("warnings");
    if (this.page.tabs.current === "race") this.page.tabs.choose("explore");
    this.fields.objective.focus();
  }

  /** Open on text that has yet to be read. */
  resume(text) {
    this.#fill(text);
    this.#ahead = true;
    this.set(true);
    this.#apply();
  }

  /** Text that the address does not hold, since it has not been read. */
  get draft() {
    return this.#ahead ? this.#text() : null;
  }

  /** Another problem is on its way, so the fields follow it. */
  release() {
    clearTimeout(this.#timer);
    this.#ahead = false;
    this.#keep(null);
    this.#complain(null);
  }

  show({ state, scene }) {
    if (!this.#ahead) this.#fill(state.editor.text);
    this.reading.replaceChildren(...describeProblem(scene.statement));
    const names = scene.names.join(", ");
    this.fields.variables.placeholder = names;
    this.found.replaceChildren(
      `Read as a problem in ${scene.names.length > 1 ? `${scene.names.length} variables` : "1 variable"}, `,
      el("b", {}, names),
      ":",
    );
    this.advise({ state, scene });
    this.#warn(state.warnings.slice(0, MOST_WARNINGS));
  }

  /** What Python doubts in the problem: beside the fields, and as a notice while the editor is shut. */
  #warn(warnings) {
    const { notices } = this.page;
    if (JSON.stringify(warnings) === this.#warned) return;
    this.#warned = JSON.stringify(warnings);
    const offer = ({ fix }) => fix && button(fix.label, () => this.#mend(fix.text));
    const row = (warning) => el("p.row.wraps", {}, el("span", {}, warning.message), offer(warning));
    for (const [name, list] of Object.entries(this.warnings))
      list.replaceChildren(...warnings.filter(({ field }) => field === name).map(row));
    if (!this.element.hidden || !warnings.length) return notices.hide("warnings");
    const action = (warnings.length === 1 && offer(warnings[0])) || button("Review", () => this.set(true));
    const messages = warnings.map(({ message }) => message);
    notices.show("warnings", messages, action);
  }

  advise({ state, scene }) {
    const fitted =
      scene.fit &&
      !state.preset &&
      !this.page.more.fitChosen &&
      "Fit is on, since the plain lattice would not get there.";
    const python =
      !state.editor.typed && "Python functions cannot be edited here. What you type replaces them.";
    this.advice.textContent = [fitted, python, scene.ending?.deadEnd].filter(Boolean).join(" ");
  }

  #text() {
    return Object.fromEntries(Object.entries(this.fields).map(([name, field]) => [name, field.value]));
  }

  #fill(text) {
    for (const [name, field] of Object.entries(this.fields)) {
      if (field.value !== text[name]) field.value = text[name] ?? "";
    }
  }

  #typed(event) {
    if (event.target.type === "file") return;
    this.#ahead = true;
    this.#keep(null);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#apply(), TYPING_PAUSE);
  }

  /** The text goes into its field as usual. If Python finds a whole problem in it, that fills them all. */
  async #pasted(field, event) {
    const { session, setup } = this.page;
    const text = event.clipboardData.getData("text/plain").slice(0, setup.limits.bytes + 1);
    const before = { query: session.query, draft: this.draft };
    await new Promise((pasted) => setTimeout(pasted));
    clearTimeout(this.#timer);
    const timer = this.#timer;
    let state, refusal;
    try {
      state = await session.request("scene", { kind: "paste", text, field });
    } catch (error) {
      refusal = { message: error.message, field };
    }
    if (timer !== this.#timer) return; // more has been typed, which is applied in its turn
    if (!state) return session.waiting || this.#apply(refusal);
    this.page.begin();
    this.#keep(before);
  }

  async #mend(text) {
    const before = { query: this.page.session.query, draft: this.draft };
    this.#fill(text);
    this.#ahead = true;
    if (!this.element.hidden) this.fields.constraints.focus();
    await this.#apply();
    this.#keep(before);
  }

  #keep(before) {
    this.#before = before;
    this.undo.hidden = !before;
  }

  async #undo() {
    const { query, draft } = this.#before;
    this.fields.objective.focus();
    await this.page.openAfresh(query);
    if (draft) this.resume(draft);
  }

  async #done() {
    await this.#apply();
    if (!this.#ahead) this.set(false); // or else its error is showing
  }

  /** Back to the text of the last good picture. */
  #discard() {
    this.release();
    this.show(this.page.session);
    this.fields.objective.focus();
  }

  /** `cause` is the better explanation, should the text be refused. */
  async #apply(cause) {
    clearTimeout(this.#timer);
    if (!this.#ahead) return;
    const { session, more, player } = this.page;
    const text = this.#text();
    const { query } = session;
    const stale = [!more.fitChosen && "fit", !more.blocksChosen && "blocks"].filter(Boolean);
    for (const key of [...PROBLEM_KEYS, ...stale]) query.delete(key);
    query.set(text.sense, text.objective);
    for (const line of text.constraints.split("\n")) if (line.trim()) query.append("subject_to", line);
    if (text.variables.trim()) query.set("variables", text.variables);
    if (session.state?.options.start === "paper") query.set("start", "paper");
    try {
      if (!(await session.open(query, "edit"))) return;
      this.#ahead = JSON.stringify(text) !== JSON.stringify(this.#text());
      this.#complain(null);
      player.begin(session.scene);
    } catch (refusal) {
      this.#complain(cause ?? refusal);
      this.element.hidden && this.set(true);
    }
  }

  #complain(refusal) {
    const at = refusal && (refusal.field in this.errors ? refusal.field : "other");
    for (const [name, node] of Object.entries(this.errors)) {
      const [sentence, ...excerpt] = name === at ? refusal.message.split("\n") : [""];
      node.replaceChildren(sentence, ...(excerpt.length ? [el("code", {}, excerpt.join("\n"))] : []));
      node.hidden = name !== at;
      this.fields[name]?.setAttribute("aria-invalid", name === at);
    }
    this.element.classList.toggle("behind", Boolean(at));
  }
}
