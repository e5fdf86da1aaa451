import { card, el, say } from "./dom.js";
import { formatApart, formatNumber } from "./format.js";
import { INSIDE, NO_ANSWER, NO_VALUE, OUTSIDE } from "./scene.js";

const MEMBERSHIP = { [OUTSIDE]: "no", [NO_ANSWER]: "undefined: skip", [NO_VALUE]: "yes", [INSIDE]: "yes" };
const ALWAYS_FITS = 20; // letters

function accepting({ state, staircase: { f }, sign }, stop, j) {
  if (state[stop] !== INSIDE) return `${formatNumber(f[j], 4)}, taken as x_0 unasked`;
  if (j === 0) return `${formatNumber(f[j], 4)}, the first: accept`;
  return `${formatApart(f[j], f[j - 1], 16).join(sign > 0 ? " > " : " < ")}: accept`;
}

function declining({ state, f, staircase, sign }, stop, j) {
  if (state[stop] === NO_VALUE) return "f is undefined: skip";
  if (state[stop] !== INSIDE) return "not asked";
  const texts = formatApart(f[stop], staircase.f[j], f.BYTES_PER_ELEMENT > 4 ? 13 : 6);
  return `${texts.join(sign > 0 ? " ≤ " : " ≥ ")}: no`;
}

/** Steps (i) and (ii) of the paper, answered for the current point. */
export class Verdict {
  #rows = ["(i)", "(ii)"].map((step) =>
    el("p", {}, el("span.muted", {}, step), " ", el("span.question"), " ", el("span.answer.shortened")),
  );
  element = card("verdict.figures", "The verdict on the current point", this.#rows);

  draw({ scene, stop, accepted, finished }) {
    if (finished) return; // the outcome has its place
    const taken = scene.accepted[accepted - 1] === stop;
    const name = scene.dimensions > 1 ? "" : `${scene.names[0]} = `;
    this.#ask(0, "Is P_k in S?", `${name}${scene.describe(stop)}: ${MEMBERSHIP[scene.state[stop]]}`);
    const comparison = (taken ? accepting : declining)(scene, stop, accepted - 1);
    this.#ask(1, `Is f(P_k) ${scene.sign > 0 ? ">" : "<"} f(x_j)?`, comparison);
    this.element.classList.toggle("accepts", taken);
  }

  /** The style sheet shrinks an answer that has too many letters for its line. */
  #ask(n, question, answer) {
    const [, asked, answered] = this.#rows[n].children;
    answered.style.setProperty("--letters", Math.max(ALWAYS_FITS, answer.length));
    say(asked, question);
    say(answered, answer);
  }
}
