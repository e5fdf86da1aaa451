import { el, maths } from "./dom.js";
import { formatCount } from "./format.js";

const MOST_ROWS = 200;
const FEWEST_ROWS = 20; // while records come by the dozen each frame, and nobody could read them

/** The accepted points so far. `onPoint` gets the number of the one under the pointer, or null. */
export class RecordTable {
  #rows = new Map();
  #shown = null;
  #lit;

  constructor({ onPoint, onChoose }) {
    Object.assign(this, { onPoint, onChoose });
    const headings = ["j", "k", "x_j", "f(x_j)"].map((name) => el("th", { scope: "col" }, maths(name)));
    this.body = el("tbody", {
      onkeydown: (event) => this.#press(event),
      onpointerleave: () => onPoint(null),
    });
    this.earlier = el("button.earlier", { type: "button", onclick: () => onChoose(this.first - 1) });
    const table = el(
      "table",
      { "aria-label": "Accepted points" },
      el("thead", {}, el("tr", {}, headings)),
      this.body,
    );
    this.scroller = el("div.scroller", {}, this.earlier, table);
    this.element = el("section.records.card", {}, this.scroller);
  }

  load(scene) {
    this.scene = scene;
    this.#rows.clear();
    this.invalidate();
    this.body.replaceChildren();
  }

  /** Have the next frame fit the table and scroll to its last row again. */
  invalidate() {
    this.#shown = null;
    this.scroller.classList.remove("tight");
  }

  draw({ accepted, pointed }, playing) {
    this.#light(this.#rows.get(pointed));
    const rushed = playing && Math.abs(accepted - this.#shown) > FEWEST_ROWS;
    const first = Math.max(0, accepted - (rushed ? FEWEST_ROWS : MOST_ROWS));
    if (accepted === this.#shown && (playing || first === this.first)) return;
    [this.first, this.#shown] = [first, accepted];
    for (const [j, row] of this.#rows) {
      row.tabIndex = -1;
      if (j >= first && j < accepted) continue;
      row.remove();
      this.#rows.delete(j);
    }
    for (let j = accepted - 1; j >= first; j--) {
      if (this.#rows.has(j)) continue;
      this.#rows.set(j, this.body.insertBefore(this.#row(j), this.#rows.get(j + 1) ?? null));
    }
    this.body.lastChild?.setAttribute("tabindex", 0);
    this.earlier.hidden = !first;
    this.earlier.textContent = `${formatCount(BigInt(first))} earlier`;
    const { scroller } = this;
    if (scroller.scrollWidth > scroller.clientWidth) scroller.classList.add("tight");
    scroller.scrollTop = scroller.scrollHeight;
  }

  #light(row) {
    if (row === this.#lit) return;
    this.#lit?.classList.remove("pointed");
    row?.classList.add("pointed");
    this.#lit = row;
    const { scroller } = this;
    if (!scroller.matches(":hover"))
      scroller.scrollTop = row
        ? row.offsetTop + row.offsetHeight - scroller.clientHeight
        : scroller.scrollHeight;
  }

  #row(j) {
    const { scene } = this;
    const stop = scene.accepted[j];
    const k = scene.k(stop);
    const cells = [
      el("td", {}, String(j)),
      el("td", { title: k.toString() }, formatCount(k)),
      el("td", {}, scene.describe(stop)),
      el("td", {}, scene.recordValue(j)),
    ];
    return el(
      "tr",
      { tabindex: -1, onclick: () => this.onChoose(j), onpointerenter: () => this.onPoint(j) },
      cells,
    );
  }

  #press(event) {
    const row = event.target;
    const neighbour = { ArrowUp: row.previousSibling, ArrowDown: row.nextSibling }[event.key];
    if (event.key === "Enter") row.click();
    else if (neighbour) neighbour.focus();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}
