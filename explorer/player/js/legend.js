import { colourOf } from "./canvas.js";
import { el, maths, say } from "./dom.js";
import { formatNumber } from "./format.js";
import { isUndefined } from "./scene.js";

const LEGEND = {
  accepted: "accepted, in order",
  optimum: "",
  binding: "binding",
  conflict: "in conflict, and the side it allows",
  level: "level curve",
  current: "P_k",
  outside: "outside S",
  undefined: "undefined",
  skipped: "skipped",
  cube: "block: one grid",
  covered: "where a better point could still be",
};

/** The scale of f, and the key to the picture's marks. */
export class Legend {
  #entries = Object.fromEntries(
    Object.entries(LEGEND).map(([name, words]) => [
      name,
      el(`li.${name}`, {}, el("i"), el("span", {}, maths(words))),
    ]),
  );
  #scale = el("li.scale");
  element = el("ul.legend", {}, this.#scale, Object.values(this.#entries));

  show(scene, look, covering) {
    const { dimensions, ending, paint } = scene;
    const wanted = {
      undefined: dimensions > 1 && scene.state.some(isUndefined),
      skipped: scene.skipped.after.length,
      optimum: !look.asking && ending?.stars.length,
      binding: !look.asking && ending?.binding.includes(true),
      conflict: !look.asking && ending?.conflicting.includes(true),
      level: dimensions < 3,
      cube: dimensions > 1,
      covered: covering,
    };
    for (const [name, shown] of Object.entries(wanted)) this.#entries[name].hidden = !shown;
    say(this.#entries.optimum.lastChild, ending?.optimumName ?? "");
    // The marks of scene/paint.py cut the scale into equal parts.
    const words = ["f: worse", ...paint.scale.map((value) => formatNumber(value, 12)), "better"];
    const colour = (n) => `rgb(${colourOf((255 * n) / (words.length - 1), look)})`;
    const parts = words.flatMap((word, n) => {
      const swatch = n > 0 && el("i");
      if (swatch) swatch.style.background = `linear-gradient(to right, ${colour(n - 1)}, ${colour(n)})`;
      return [swatch, el("span", {}, word)].filter(Boolean);
    });
    this.#scale.replaceChildren(...(paint.scale.length ? parts : []));
  }
}
