import { colourOf } from "./canvas.js";
import { el, maths } from "./dom.js";
import { formatNumber } from "./format.js";
import { icon } from "./icons.js";
import { isUndefined } from "./scene.js";

/** The scale of f. The marks of scene/paint.py cut it into equal parts. */
function scaleOf({ scale }, look) {
  const words = [...scale.map((value) => formatNumber(value, 12)), "better"];
  const colour = (n) => `rgb(${colourOf((255 * n) / words.length, look)})`;
  const swatch = (n) =>
    el("i", { style: `background: linear-gradient(90deg, ${colour(n)}, ${colour(n + 1)})` });
  const parts = words.flatMap((word, n) => [swatch(n), el("span", {}, word)]);
  return el("li.scale.row.wraps", {}, el("span", {}, "f: worse"), parts);
}

/** The scale of f, and the key to the picture's marks. */
export function legendOf(scene, look, covering) {
  const { dimensions, paint } = scene;
  const ending = look.asking ? null : scene.ending;
  const key = (name, colour, words) =>
    el(`li.${name}.row`, {}, icon(name, colour), el("span", {}, maths(words)));
  return [
    paint.scale.length && scaleOf(paint, look),
    key("accepted", look.accepted, "accepted, in order"),
    ending?.stars.length && key("optimum", look.optimum, ending.optimumName),
    ending?.binding.includes(true) && key("binding", look.optimum, "binding"),
    ending?.conflicting.includes(true) && key("conflict", look.error, "in conflict, and the side it allows"),
    dimensions < 3 && key("level", look.accepted, "level curve"),
    key("current", look.current, "P_k"),
    key(dimensions > 1 ? "outside" : "tick", look.outside, "outside S"),
    dimensions > 1 && scene.state.some(isUndefined) && key("undefined", look.outside, "undefined"),
    scene.skipped.after.length && key("skipped", look.skipped, "skipped"),
    dimensions > 1 && key("cube", "none", "block: one grid"),
    covering && key("covered", look.cover, "where a better point could still be"),
  ].filter(Boolean);
}
