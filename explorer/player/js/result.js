import { button, el, maths, say } from "./dom.js";
import { formatCount, formatNamed, formatNumber } from "./format.js";
import { INSIDE } from "./scene.js";

const DIGITS = 7; // as the optimum is given; with more, the best could seem to beat it

function describeRecord(scene, j) {
  const solved = scene.solved ? `, ${formatNamed([scene.solved.name], [scene.solved.values[j]])}` : "";
  return `${scene.named(scene.accepted[j])}${solved}, f = ${scene.recordValue(j, DIGITS)}`;
}

function describeGap({ ending, sign }, j) {
  if (ending?.status === "unbounded") return "; f is unbounded";
  if (!ending?.reference?.drawn) return "";
  const target = `the ${ending.optimumName}, ${formatNumber(ending.reference.value, DIGITS)}`;
  const gap = 10 ** ending.logGaps[0][j];
  if (!gap) return `, level with ${target}`;
  const share = gap / Math.abs(ending.reference.value);
  const size = share > 1e-6 && share < 0.995 ? `${formatNumber(100 * share, 2)}%` : formatNumber(gap, 3);
  return `, ${size} ${sign > 0 ? "below" : "above"} ${target}`;
}

/**
 * The best point so far and how it stands to the true optimum, and at the end the outcome in Python's words.
 * `onRemedy` gets a query to open.
 */
export class Result {
  #best = el("b");
  #standing = el("span.standing");
  #outcome = el("div.outcome");
  #caveats = el("div.caveats");
  #preview = el("p.preview");
  #status = el("div", { role: "status", "aria-label": "Result" });
  #shown = [];

  constructor(onRemedy, onWhy) {
    this.onRemedy = onRemedy;
    this.why = button("Why", onWhy, { title: "Why this is the optimum (W)" });
    const best = el("p.best", {}, this.#best, this.#standing);
    this.#status.append(this.#preview, best, this.#outcome, this.#caveats);
    this.element = el("div.result.card.figures", {}, this.why, this.#status);
  }

  /** What must be known along with the optimum, such as words of the problem that were left out. */
  warn(caveats) {
    this.#caveats.replaceChildren(...caveats.map((caveat) => el("p", {}, caveat)));
  }

  /** The optimum of the problem as it is being changed, in place of all else. */
  preview(words) {
    say(this.#preview, words);
  }

  /** It returns whether the outcome changed, and with it the room needed. */
  draw({ scene, stop, accepted, finished, playing }) {
    const { ending } = scene;
    const isInS = scene.state[scene.accepted[accepted - 1]] === INSIDE;
    const name = finished ? "Best" : "Best so far";
    say(this.#best, accepted ? `${isInS ? name : "Outside S"}: ${describeRecord(scene, accepted - 1)}` : "");
    say(this.#standing, isInS && !finished ? describeGap(scene, accepted - 1) : "");
    this.#status.ariaBusy = playing; // or a screen reader would read out every acceptance
    const proven = (ending?.provenAt ?? Infinity) <= stop;
    const state = [scene, ending, proven, finished, accepted > 0];
    if (state.every((part, n) => part === this.#shown[n])) return false;
    this.#shown = state;
    const lines = this.#lines(...state).filter(Boolean);
    this.#outcome.replaceChildren(...lines.map((line) => (line.nodeType ? line : el("p", {}, maths(line)))));
    const kinds = { "dead-end": ending?.deadEnd, proven, finished };
    this.#outcome.dataset.kind = Object.keys(kinds).find((kind) => kinds[kind]) ?? "";
    return true;
  }

  #lines({ axes, blocks, steps }, ending, proven, finished, accepted) {
    const offers = (this.onRemedy && ending?.remedies) || [];
    const buttons = offers.flatMap(({ label, query }) => [" ", button(label, () => this.onRemedy(query))]);
    const advice = (words) => words && el("p.cause", {}, maths(words), buttons);
    const verdict = ending && `${ending.verdict} ${ending.sentence}`.trim();
    const dispute = ending?.dispute && el("p.dispute.fault", {}, ending.dispute);
    if (ending?.status === "infeasible" && ending.sentence) return [verdict, dispute];
    if (ending?.deadEnd) return [verdict, dispute, advice(ending.deadEnd)];
    const proof = proven && el("p.proof", {}, "Proven optimal: no integer point is left to try.");
    const nothing = `No ${axes.some((axis) => axis.whole) ? "integer " : ""}point of S met yet.`;
    if (!finished) return [proof || (!accepted && nothing)];
    const end = el("p.end.muted", {}, `Finished: ${formatCount(blocks)} blocks, ${steps} steps.`);
    if (!ending) return ["Looking for the true optimum…", end];
    return [proof, verdict, dispute, advice(ending.cause), !proof && !ending.cause && end];
  }
}
