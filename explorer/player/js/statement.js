import { button, el } from "./dom.js";

const ELLIPSIS = 1.6; // heights of the text that are kept for it

function rightOf(node) {
  return node.getBoundingClientRect().right;
}

/** The terms and signs of a formula in order. What is in brackets stays whole. */
function terms(node) {
  const open = node.matches("math, mrow") && !node.firstElementChild?.matches("mo[stretchy]");
  return open ? [...node.children].flatMap(terms) : [node];
}

/**
 * MathML made by Python, which escapes all that a user typed. Browsers do not break it across lines, so
 * it is cut into pieces before each sign or word outside brackets.
 */
function typeset(mathml) {
  const node = el("span.formula");
  node.innerHTML = mathml;
  const whole = node.firstChild;
  const pieces = [whole.cloneNode()];
  for (const term of terms(whole)) {
    const sign = term.matches("mo:not([form])") && "+−=≤≥<>≠".includes(term.textContent);
    if (sign) term.setAttribute("form", "infix");
    if (sign || term.matches("mtext")) pieces.push(whole.cloneNode());
    pieces.at(-1).append(term);
  }
  node.replaceChildren(...pieces);
  return node;
}

/** The two lines of a typeset problem. */
export function describeProblem({ sense, objective, constraints }) {
  const listed = (formulas) => el("span.formulas.row.wraps.grows", {}, formulas.map(typeset));
  const line = (words, formulas) => el("p.row", {}, el("span.word.muted", {}, words), listed(formulas));
  return [line(sense, [objective]), ...(constraints.length ? [line("subject to", constraints)] : [])];
}

/** The problem in two lines. A button unfolds what does not fit them, and the problem's description. */
export class Statement {
  #lines = el("div.statement");
  #description = el("p.description.small.muted");
  #open = false;

  constructor(onFold) {
    const toggle = () => {
      this.#open = !this.#open;
      onFold();
    };
    const name = "The whole problem";
    this.button = button("", toggle, { class: "fold muted", "aria-label": name, title: name });
    this.element = el("div.stated.row", {}, el("div.grows", {}, this.#lines, this.#description), this.button);
  }

  show({ statement, description = this.#description.textContent }) {
    this.#lines.replaceChildren(...describeProblem(statement));
    this.#description.textContent = description;
  }

  /** Put `text` in place of a constraint that is being dragged. */
  mark(constraint, text) {
    this.#lines.querySelectorAll(".formula")[constraint + 1].replaceChildren(el("mark", {}, text));
  }

  /** Folded, a long line leaves out the arguments of f, and ends with the last whole term that fits. */
  fit() {
    this.element.classList.toggle("folded", !this.#open);
    this.button.ariaExpanded = this.#open;
    this.button.textContent = this.#open ? "▴" : "▾";
    this.button.hidden = false;
    let isCut = false;
    for (const line of this.#lines.querySelectorAll(".formulas")) {
      const parts = [...line.querySelectorAll(".formula, math")];
      for (const part of parts) part.classList.remove("beyond");
      const isTooLong = () => !this.#open && rightOf(parts.at(-1)) > rightOf(line) + 1;
      line.classList.remove("cut", "brief");
      line.classList.toggle("brief", isTooLong());
      const cut = isTooLong();
      const edge = rightOf(line) - ELLIPSIS * Number.parseFloat(getComputedStyle(line).fontSize);
      // A later formula of which only the first term would fit goes whole.
      const lastNeeded = (formula) => (formula.previousSibling && formula.children[1]) || formula.firstChild;
      const overflows = (part) => rightOf(part.matches("math") ? part : lastNeeded(part)) > edge;
      for (const part of cut ? parts.filter(overflows) : []) part.classList.add("beyond");
      line.classList.toggle("cut", cut);
      isCut ||= cut;
    }
    this.button.hidden = !(this.#open || isCut || this.#description.textContent);
  }
}
