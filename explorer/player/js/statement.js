import { el } from "./dom.js";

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
  const line = (words, formulas) =>
    el("p", {}, el("span.word", {}, words), el("span.formulas", {}, formulas.map(typeset)));
  return [line(sense, [objective]), ...(constraints.length ? [line("subject to", constraints)] : [])];
}
