import { drawLabel, linesOf, pathOf, strokeBoundary } from "./boundaries.js";
import { colourOf, holds, within } from "./canvas.js";
import { el } from "./dom.js";
import { formatNumber } from "./format.js";
import { nearest } from "./tooltip.js";

const KEY_NOTCHES = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 };
const KEY_PAUSE = 450; // milliseconds after the last key, at which the line counts as let go
const FAR = 4; // plots, to draw a line or a half-plane right across

/** A text of a handle with `value` for its constant. */
function withValue(text, value) {
  return text.replace("#", formatNumber(value, 12)).replace("+ −", "− ");
}

/**
 * Dragging a linear constraint, by its line or by a slider that sits on it. `onDrag` gets the constraint's
 * number and new text as it moves, and `onMove` the condition and its constant once it is let go.
 */
export class Handles {
  element = el("div.handles");
  /** The `boundary` being moved, and its `value`. It lasts until the next scene. */
  moving = null;
  #movable = [];
  #timer = 0;

  constructor(onDrag, onMove) {
    Object.assign(this, { onDrag, onMove });
  }

  load(view) {
    this.view = view;
    this.moving = null;
    clearTimeout(this.#timer);
    this.#movable = (this.onMove && view?.scene.boundaries.filter((each) => each.handle)) || [];
    // The sliders stay, so that one keeps the focus.
    const { element } = this;
    while (element.children.length > this.#movable.length) element.lastChild.remove();
    for (let n = element.children.length; n < this.#movable.length; n++)
      element.append(
        el("div.handle", { role: "slider", tabindex: 0, onkeydown: (event) => this.#press(event, n) }),
      );
  }

  /** Put the sliders on their lines. */
  place() {
    this.#movable.forEach((boundary, n) => {
      const [slider, value] = [this.element.children[n], this.#valueOf(boundary)];
      const [x, y] = this.view.atShare(this.#anchorOf(boundary));
      const text = withValue(boundary.handle.label, value);
      slider.hidden = !holds(this.view.plot, x, y) && !slider.matches(":focus");
      slider.style.translate = `${x}px ${y}px`;
      Object.assign(slider, { ariaLabel: `Move ${boundary.text}`, ariaValueNow: value, ariaValueText: text });
      slider.title = `Drag to move ${text}`;
    });
  }

  /** A slider shows only for the boundary under the pointer, or with the focus, or after a tap. */
  reveal(boundary) {
    this.#movable.forEach((each, n) => {
      this.element.children[n].classList.toggle("near", each === boundary);
    });
  }

  /** The movable boundary whose slider `node` is, or else whose line is within `reach` of a pixel. */
  find(node, at, reach) {
    const slid = this.#movable[[...this.element.children].indexOf(node)];
    if (slid || !this.view?.plot || !holds(this.view.plot, ...at)) return slid;
    const { item, distance } = nearest(this.#movable, (boundary) => {
      const [[x0, y0], [x1, y1]] = this.#across(boundary).map(this.view.atShare);
      return Math.abs((x1 - x0) * (at[1] - y0) - (y1 - y0) * (at[0] - x0)) / Math.hypot(x1 - x0, y1 - y0);
    });
    return distance < reach ? item : null;
  }

  /** Move `boundary` as far as from one pixel to another. */
  drag(boundary, from, to) {
    const { value, gradient } = boundary.handle;
    const [before, after] = [from, to].map(this.view.shareAt);
    this.#set(boundary, value + gradient[0] * (after[0] - before[0]) + gradient[1] * (after[1] - before[1]));
  }

  release() {
    clearTimeout(this.#timer);
    if (!this.moving) return;
    const { boundary, value } = this.moving;
    if (value === boundary.handle.value) this.cancel();
    else this.onMove(boundary.handle.condition, value);
  }

  cancel() {
    clearTimeout(this.#timer);
    this.moving = null;
    this.onDrag(null);
  }

  #set(boundary, wanted) {
    const { step, constraint, statement } = boundary.handle;
    const value = Number((Math.round(wanted / step) * step).toPrecision(14));
    this.moving = { boundary, value };
    this.onDrag(constraint, withValue(statement, value));
  }

  #press(event, n) {
    const boundary = this.#movable[n];
    if (event.key in KEY_NOTCHES) {
      const notches = KEY_NOTCHES[event.key] * (event.shiftKey ? 10 : 1);
      this.#set(boundary, this.#valueOf(boundary) + notches * boundary.handle.step);
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.release(), KEY_PAUSE);
    } else if (event.key === "Enter") this.release();
    else if (event.key === "Escape" && this.moving) this.cancel();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  #valueOf(boundary) {
    return boundary === this.moving?.boundary ? this.moving.value : boundary.handle.value;
  }

  #anchorOf(boundary) {
    const { value, gradient } = boundary.handle;
    const moved = (this.#valueOf(boundary) - value) / Math.hypot(...gradient) ** 2;
    return boundary.at.map((share, axis) => share + moved * gradient[axis]);
  }

  /** Two far points of the line, or of one parallel to it `beyond` so many plots. */
  #across(boundary, beyond = 0) {
    const { gradient } = boundary.handle;
    const [a, b] = gradient.map((part) => part / Math.hypot(...gradient));
    const [u, v] = this.#anchorOf(boundary);
    return [-FAR, FAR].map((along) => [u + beyond * a - along * b, v + beyond * b + along * a]);
  }

  /** S as it would be, over the plot: the whole of it, less what each constraint rules out. */
  draw(context, look) {
    const { view } = this;
    const { plot, atShare } = view;
    const { boundaries, backdrop } = view.scene;
    within(context, plot, () => {
      context.fillStyle = `rgb(${colourOf(70, look)}, 0.45)`;
      context.fillRect(plot.left, plot.top, plot.right - plot.left, plot.bottom - plot.top);
      context.fillStyle = look.card;
      context.fill(pathOf(linesOf(backdrop.fixed), atShare));
      for (const boundary of this.#movable) {
        for (const side of [-1, 1].filter((each) => each !== boundary.handle.side)) {
          const halfPlane = [...this.#across(boundary), ...this.#across(boundary, 4 * FAR * side).reverse()];
          context.fill(pathOf([halfPlane], atShare));
        }
      }
      for (const boundary of boundaries) {
        const lines = boundary.handle ? [this.#across(boundary)] : linesOf(boundary.lines);
        strokeBoundary(context, pathOf(lines, atShare), boundary === this.moving.boundary, look);
      }
    });
    const { boundary: moved, value } = this.moving;
    for (const boundary of boundaries)
      if (boundary !== moved) drawLabel(context, view, boundary, false, look);
    const at = this.#anchorOf(moved);
    const towards = moved.towards.map((share, axis) => share + at[axis] - moved.at[axis]);
    drawLabel(
      context,
      view,
      { ...moved, label: withValue(moved.handle.label, value), at, towards },
      true,
      look,
    );
  }
}
