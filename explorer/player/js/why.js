import { button, copyFrom, el } from "./dom.js";

/** The explanation of the optimum, in the staircase's place. Python words it all. */
export class Why {
  #body = el("div.reasons", { role: "region", "aria-label": "The reasons", tabindex: 0 });
  #copied = el("span", { role: "status" });
  #clipboard = el("textarea", { readonly: true, tabindex: -1, "aria-hidden": "true" });
  #rows = {};
  #lit = null;

  /** `onLight` gets the `table` and the `row` that the pointer or the focus is on, or null. */
  constructor(onLight) {
    this.onLight = onLight;
    const copy = (label, format) => button(label, (event) => this.#copy(format, event.target));
    const heading = el(
      "header",
      {},
      el("h2", {}, "Why"),
      this.#copied,
      copy("Copy text", "text"),
      copy("Copy LaTeX", "latex"),
    );
    this.element = el(
      "section.why.card",
      { "aria-label": "Why this is the optimum", hidden: true },
      heading,
      this.#body,
      this.#clipboard,
    );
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
    const body = this.#body;
    if (row && !body.matches(":hover"))
      body.scrollTop = Math.max(
        0,
        row.parentNode.parentNode.offsetTop + row.offsetTop + row.offsetHeight - body.clientHeight,
      );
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
      return el(
        "tr",
        { role: "row", tabindex: 0, ...events },
        cells.map((cell) => el("td", {}, cell)),
      );
    });
    const headings = columns.map((column) => el(column ? "th" : "td", {}, column));
    return el(
      `table.${key}`,
      { "aria-label": title },
      key !== "constraints" && el("caption", {}, title),
      el("thead", {}, el("tr", {}, headings)),
      el("tbody", {}, this.#rows[key]),
    );
  }

  async #copy(format, pressed) {
    if (!this.why) return;
    this.#clipboard.value = this.why[format];
    this.#copied.textContent = (await copyFrom(this.#clipboard)) ? "Copied" : "The browser would not copy";
    pressed.focus();
  }
}
