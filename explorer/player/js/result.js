import { button, el, maths, say } from "./dom.js";
import { formatCount, formatNamed, formatNumber } from "./format.js";
import { INSIDE } from "./scene.js";

const DIGITS = 7; // as the optimum is given; with more, the best could seem to beat it

/**
 * The best point so far and how it stands to the true optimum, and at the end the outcome in Python's words.
 * `onRemedy` gets a query to open.
 */
export class Result {
  #best = el("span");
  #standing = el("span.standing");
  #outcome = el("div.outcome");
  #caveats = el("div.caveats");
  #preview = el("p.preview");
  #status = el(
    "div",
    { role: "status", "aria-label": "Result" },
    this.#preview,
    el("p.best", {}, this.#best, this.#standing),
    this.#outcome,
    this.#caveats,
  );
  #shown = null;

  constructor(onRemedy, onWhy) {
    this.onRemedy = onRemedy;
    this.why = button("Why", onWhy, { title: "Why this is the optimum (W)" });
    this.element = el("div.result.card", {}, this.why, this.#status);
  }

  /** What must be known along with the optimum, such as words of the problem that were left out. */
  warn(caveats) {
    this.#caveats.replaceChildren(...caveats.map((caveat) => el("p", {}, caveat)));
  }

  /** The optimum of the problem as it is being changed, in place of all else. */
  preview(words) {
    say(this.#preview, words);
  }

  load(scene) {
    this.scene = scene;
    this.#shown = null;
  }

  /** It returns whether the outcome changed, and with it the room needed. */
  draw({ stop, accepted, finished }, playing) {
    const { scene } = this;
    const { ending } = scene;
    const j = accepted - 1;
    const last = scene.accepted[j];
    const name = scene.state[last] !== INSIDE ? "Outside S" : finished ? "Best" : "Best so far";
    const solved =
      accepted && scene.solved ? `, ${formatNamed([scene.solved.name], [scene.solved.values[j]])}` : "";
    say(
      this.#best,
      accepted ? `${name}: ${scene.named(last)}${solved}, f = ${scene.recordValue(j, DIGITS)}` : "",
    );
    say(this.#standing, scene.state[last] === INSIDE && !finished ? this.#gapOf(j) : "");
    this.#status.ariaBusy = playing; // or a screen reader would read out every acceptance
    const proven = (ending?.provenAt ?? Infinity) <= stop;
    const state = String([Boolean(ending), proven, finished, accepted > 0]);
    if (state === this.#shown) return false;
    this.#shown = state;
    const lines = this.#lines(proven, finished, accepted).filter(Boolean);
    this.#outcome.replaceChildren(...lines.map((line) => (line.nodeType ? line : el("p", {}, maths(line)))));
    this.#outcome.dataset.kind = ending?.deadEnd
      ? "dead-end"
      : proven
        ? "proven"
        : finished
          ? "finished"
          : "";
    return true;
  }

  #gapOf(j) {
    const { ending, sign } = this.scene;
    if (ending?.status === "unbounded") return "; f is unbounded";
    if (!ending?.reference?.drawn) return "";
    const { value } = ending.reference;
    const target = `the ${ending.optimumName}, ${formatNumber(value, DIGITS)}`;
    const gap = 10 ** ending.logGaps[0][j];
    if (!gap) return `, level with ${target}`;
    const share = gap / Math.abs(value);
    const size = share > 1e-6 && share < 0.995 ? `${formatNumber(100 * share, 2)}%` : formatNumber(gap, 3);
    return `, ${size} ${sign > 0 ? "below" : "above"} ${target}`;
  }

  #lines(proven, finished, accepted) {
    const { ending, axes, blocks, steps } = this.scene;
    const offers = (this.onRemedy && ending?.remedies) || [];
    const buttons = offers.flatMap(({ label, query }) => [" ", button(label, () => this.onRemedy(query))]);
    const advice = (words) => words && el("p.cause", {}, maths(words), buttons);
    const verdict = ending && `${ending.verdict} ${ending.sentence}`.trim();
    const dispute = ending?.dispute && el("p.dispute", {}, ending.dispute);
    if (ending?.status === "infeasible" && ending.sentence) return [verdict, dispute];
    if (ending?.deadEnd) return [verdict, dispute, advice(ending.deadEnd)];
    const proof = proven && el("p.proof", {}, "Proven optimal: no integer point is left to try.");
    if (!finished) {
      const nothing = `No ${axes.some((axis) => axis.whole) ? "integer " : ""}point of S met yet.`;
      return [proof || (!accepted && nothing)];
    }
    const end = el("p.end", {}, `Finished: ${formatCount(BigInt(blocks))} blocks, ${steps} steps.`);
    if (!ending) return ["Looking for the true optimum…", end];
    return [proof, verdict, dispute, advice(ending.cause), !proof && !ending.cause && end];
  }
}
