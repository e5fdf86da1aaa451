import { button, consume, el, maths } from "./dom.js";
import { formatCount } from "./format.js";

const MOST_ROWS = 200;
const FEWEST_ROWS = 20; // while records come by the dozen each frame, and nobody could read them

/** The accepted points so far. */
export class RecordTable {
  #rows = new Map();
  #shown = null;

  constructor(player) {
    this.player = player;
    const headings = ["j", "k", "x_j", "f(x_j)"].map((name) => el("th.muted", { scope: "col" }, maths(name)));
    this.body = el("tbody", { onkeydown: pressOnRow, onpointerleave: () => player.point(null) });
    this.earlier = button("", () => player.choose(this.first - 1), { class: "earlier muted" });
    const head = el("thead", {}, el("tr", {}, headings));
    const table = el("table.unbroken", { "aria-label": "Accepted points" }, head, this.body);
    this.scroller = el("div.scroller.grows", {}, this.earlier, table);
    this.element = el("section.records.card.column", {}, this.scroller);
  }

  /** A `stale` frame fits the table and scrolls to its last row again. */
  draw({ scene, accepted, pointed, playing, stale }) {
    const { scroller } = this;
    if (stale) this.#shown = null;
    if (stale) scroller.classList.remove("tight");
    this.#light(this.#rows.get(pointed) ?? null);
    const rushed = playing && Math.abs(accepted - this.#shown) > FEWEST_ROWS;
    const first = Math.max(0, accepted - (rushed ? FEWEST_ROWS : MOST_ROWS));
    if (accepted === this.#shown && (playing || first === this.first)) return;
    for (const [j, row] of this.#rows) {
      row.tabIndex = -1;
      if (j >= first && j < accepted && scene === this.scene) continue;
      row.remove();
      this.#rows.delete(j);
    }
    [this.scene, this.first, this.#shown] = [scene, first, accepted];
    for (let j = accepted - 1; j >= first; j--) {
      if (this.#rows.has(j)) continue;
      this.#rows.set(j, this.body.insertBefore(this.#row(j), this.#rows.get(j + 1) ?? null));
    }
    this.body.lastChild?.setAttribute("tabindex", 0);
    this.earlier.hidden = !first;
    this.earlier.textContent = `${formatCount(first)} earlier`;
    if (scroller.scrollWidth > scroller.clientWidth) scroller.classList.add("tight");
    scroller.scrollTop = scroller.scrollHeight;
  }

  /** It comes into view, unless the pointer is on the table. With none lit, the last row does. */
  #light(row) {
    const { scroller } = this;
    const lit = this.body.querySelector(".pointed");
    if (row === lit) return;
    lit?.classList.remove("pointed");
    row?.classList.add("pointed");
    const top = row ? row.offsetTop + row.offsetHeight - scroller.clientHeight : scroller.scrollHeight;
    if (!scroller.matches(":hover")) scroller.scrollTop = top;
  }

  #row(j) {
    const { scene, player } = this;
    const k = scene.k(scene.accepted[j]);
    const texts = [String(j), formatCount(k), scene.describe(scene.accepted[j]), scene.recordValue(j)];
    const cells = texts.map((text) => el("td", {}, text));
    cells[1].title = k;
    const events = { onclick: () => player.choose(j), onpointerenter: () => player.point(j) };
    return el("tr", { tabindex: -1, ...events }, cells);
  }
}

function pressOnRow(event) {
  const row = event.target;
  const neighbour = { ArrowUp: row.previousSibling, ArrowDown: row.nextSibling }[event.key];
  if (event.key === "Enter") row.click();
  else if (neighbour) neighbour.focus();
  else return;
  consume(event);
}
