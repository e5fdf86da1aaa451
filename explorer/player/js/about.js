import { button, el, maths } from "./dom.js";

const ALGORITHM = [
  "List points P_0, P_1, … that come as close as you like to every point: here, ever finer and wider grids.",
  "Skip P_k if it is not in the feasible set S.",
  "Accept it as the next x_j if f there beats the best so far.",
];
const PARAGRAPHS = {
  "The theorem":
    "If f is continuous, and every point of S is a limit of points inside S, then f(x_j) converges to sup f. " +
    "It needs no derivatives, no convexity and no connectedness.",
  "The joke":
    "All of that is true, and the method is useless: the proof never asks how long it takes. " +
    "The paper mocks articles that prove convergence and offer no evidence that a method works.",
  "The paper":
    "Anonymous, “A new algorithm for optimization”, Mathematical Programming, 1972, " +
    "sent to the journal by Philip Wolfe.",
};

/** Further links, as [words, address], which a host may add before it makes the page. */
export const ABOUT_LINKS = [];

/** The About button, and the dialog that it opens. */
export function about() {
  const steps = ALGORITHM.map((line) => el("li", {}, maths(line)));
  const part = ([title, words]) => [el("h2", {}, title), el("p", {}, maths(words))];
  const algorithm = [el("h2", {}, "The algorithm"), el("ol", {}, steps)];
  const links = ABOUT_LINKS.map(([words, href]) => el("p", {}, el("a", { href, target: "_blank" }, words)));
  const close = button("Close", () => dialog.close(), { class: "primary trailing" });
  const content = el("div.stack", {}, algorithm, Object.entries(PARAGRAPHS).flatMap(part), links, close);
  const dialog = el("dialog.about.card", { "aria-label": "About" }, content);
  dialog.onclick = (event) => event.target === dialog && dialog.close();
  return [button("About", () => dialog.showModal(), { class: "link", "aria-haspopup": "dialog" }), dialog];
}
