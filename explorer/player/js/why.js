import { button, copyFrom, el } from "./dom.js";

/** The explanation of the optimum, in the staircase's place. Python words it all. */
export class Why {
  #body = el("div.reasons.grows", { role: "region", "aria-label": "The reasons", tabindex: 0 });
  #copied = el("span", { role: "status" });
  #clipboard = el("textarea.unseen", { readonly: true, tabindex: -1, "aria-hidden": "true" });
  #rows = {};
  #lit = null;

  /** `onLight` gets the `table` and the `row` that the pointer or the focus is on, or null. */
  constructor(onLight) {
    this.onLight = onLight;
    const copy = (label, format) => button(label, (event) => this.#copy(format, event.target));
    const buttons = [copy("Copy text", "text"), copy("Copy LaTeX", "latex")];
    const heading = el("header.row", {}, el("h2.grows", {}, "Why"), this.#copied, buttons);
    const attributes = { "aria-label": "Why this is the optimum", hidden: true };
    this.element = el("section.why.card.column.overlay", attributes, heading, this.#body, this.#clipboard);
  }

  /** `lit` is as `onLight` gets it. */
  draw(why, lit) {
    if (this.element.hidden) return;
    if (why !== this.why) this.#load(why);
    const row = lit && this.#rows[lit.table]?.[lit.row];
    if (row === this.#lit) return;
    this.#lit?.classList.remove("pointed");
    row?.classList.add("pointed");
    this.#lit = row;
    if (!row || this.#body.matches(":hover")) return;
    const bottom = row.closest("table").offsetTop + row.offsetTop + row.offsetHeight;
    this.#body.scrollTop = bottom - this.#body.clientHeight;
  }

  #load(why) {
    this.why = why;
    this.#rows = {};
    this.#copied.textContent = "";
    if (!why) return this.#body.replaceChildren(el("p", {}, "Working it out…"));
    const notes = [...why.notes, why.summary].map((note) => el("p", {}, note));
    this.#body.replaceChildren(...why.tables.map((table) => this.#table(table)), ...notes);
  }

  #table({ key, title, columns, rows }) {
    this.#rows[key] = rows.map((cells, row) => {
      const [light, leave] = [() => this.onLight({ table: key, row }), () => this.onLight(null)];
      const events = { onpointerenter: light, onpointerleave: leave, onfocus: light, onblur: leave };
      const data = cells.map((cell) => el("td", {}, cell));
      return el("tr", { role: "row", tabindex: 0, ...events }, data);
    });
    const headings = columns.map((column) => el(column ? "th" : "td", {}, column));
    const caption = key !== "constraints" && el("caption", {}, title);
    const parts = [caption, el("thead", {}, el("tr", {}, headings)), el("tbody", {}, this.#rows[key])];
    return el(`table.${key}`, { "aria-label": title }, ...parts);
  }

  async #copy(format, pressed) {
    if (!this.why) return;
    this.#clipboard.value = this.why[format];
    this.#copied.textContent = (await copyFrom(this.#clipboard)) ? "Copied" : "The browser would not copy";
    pressed.focus();
  }
}
