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
  return [el("label.switch", {}, input, el("span", {}, maths(words))), input];
}

/** The options of a select, from the words for each value. */
export function optionsOf(words) {
  return Object.entries(words).map(([value, text]) => el("option", { value }, text));
}

const ICONS = {
  restart: "M5 4h2.5v16H5zM20 4v16L8.5 12z",
  back: "M15.5 4l2 2-6 6 6 6-2 2-8-8z",
  play: "M7 4v16l13-8z",
  pause: "M6 4h4v16H6zM14 4h4v16h-4z",
  step: "M8.5 4l-2 2 6 6-6 6 2 2 8-8z",
  next: "M3 5v14l9-7zM17.5 6.5L23 12l-5.5 5.5L12 12z",
};

export function icon(name) {
  const space = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(space, "svg");
  const path = document.createElementNS(space, "path");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("aria-hidden", "true");
  path.setAttribute("d", ICONS[name]);
  path.setAttribute("fill-rule", "evenodd");
  svg.append(path);
  return svg;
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
  return copying.then(
    () => true,
    () => document.execCommand("copy"),
  );
}

export function clamp(value, low, high) {
  return Math.max(low, Math.min(high, value));
}

/** The value of a line through the points (`from`, `to`), carried on past its ends. */
export function interpolate(from, to, value) {
  const after = clamp(
    countWhile(from.length, (index) => from[index] <= value),
    1,
    from.length - 1,
  );
  const share = (value - from[after - 1]) / (from[after] - from[after - 1]);
  return to[after - 1] + share * (to[after] - to[after - 1]);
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
