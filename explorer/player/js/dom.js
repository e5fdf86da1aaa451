/** An element. Strings among the children become text, never markup. `onclick` and the like are listeners. */
export function el(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const node = document.createElement(name);
  if (classes.length) node.className = classes.join(" ");
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(key, value === true ? "" : value);
  }
  node.append(...children.flat().filter((child) => child != null && child !== false));
  return node;
}

export function button(label, onclick, attributes = {}) {
  return el("button", { type: "button", onclick, ...attributes }, label);
}

/** A labelled switch, and its input. */
export function labelledSwitch(words, attributes) {
  const input = el("input", { type: "checkbox", ...attributes });
  return [el("label.switch.row.unbroken", {}, input, el("span", {}, maths(words))), input];
}

/** A section of the page that is drawn as a card. */
export function card(classes, label, ...children) {
  return el(`section.${classes}.card`, { "aria-label": label }, ...children);
}

/** The options of a select, from the words for each value. */
export function optionsOf(words) {
  return Object.entries(words).map(([value, text]) => el("option", { value }, text));
}

/** Words in which x_j stands for x with the subscript j. Few fonts have the Unicode subscript letters. */
export function maths(text) {
  const parts = text.replace("P₂ₖ", "P_2k").split(/(?<=\b[xP])_(\w+)/);
  return parts.flatMap((part, index) => (index % 2 ? el("sub", {}, part) : unbroken(part)));
}

/** A line may break around "x = 2 × 10⁵", but not inside it. */
function unbroken(text) {
  const parts = text.split(/((?<!\S)\S{1,12} [=≤≥] \S{1,18}(?: × \S+)?(?!\S))/);
  return parts.map((part, index) => (index % 2 ? el("span.unbroken", {}, part) : part));
}

/** Show `text`, touching the page only if it is new. */
export function say(node, text) {
  if (node.said === text) return;
  node.said = text;
  node.replaceChildren(...maths(text));
}

/** Copy a field's text, and say whether the browser did. Over plain http it has no navigator.clipboard. */
export function copyFrom(field) {
  field.focus({ preventScroll: true });
  field.select();
  const copying = navigator.clipboard?.writeText(field.value) ?? Promise.reject();
  return copying.then(() => true).catch(() => document.execCommand("copy"));
}

export function clamp(value, low, high) {
  return Math.max(low, Math.min(high, value));
}

/** Set `--fit` on `node` to the largest scale of its text at which none of the `boxes` overflows. */
export function shrinkToFit(node, boxes = [node]) {
  for (const scale of [1, 0.94, 0.88, 0.82, 0.76, 0.7]) {
    node.style.setProperty("--fit", scale);
    if (boxes.every((box) => box.scrollHeight <= box.clientHeight && box.scrollWidth <= box.clientWidth))
      return;
  }
}

/** How many of `count` leading items pass a test that never passes after it has failed. */
export function countWhile(count, passes) {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The first of the `items` that are least far, or null if none is within `reach`. */
export function nearest(items, distanceOf, reach) {
  let [best, least] = [null, reach];
  for (const item of items) {
    const distance = distanceOf(item);
    if (distance < least) [best, least] = [item, distance];
  }
  return best;
}

/** Keep a key from the browser and from the player's shortcuts. */
export function consume(event) {
  event.preventDefault();
  event.stopPropagation();
}

/** The least and the greatest of those `values` that are finite. */
export function extremes(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const each of values.filter(Number.isFinite))
    [low, high] = [Math.min(low, each), Math.max(high, each)];
  return low <= high ? [low, high] : [0, 0];
}
