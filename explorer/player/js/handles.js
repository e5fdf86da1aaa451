import { drawLabel, pathOf, strokeBoundary } from "./boundaries.js";
import { holds, within } from "./canvas.js";
import { el } from "./dom.js";
import { formatNumber } from "./format.js";
import { nearest } from "./tooltip.js";

const KEY_NOTCHES = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 };
const KEY_PAUSE = 450; // milliseconds after the last key, at which the line counts as let go
const FAR = 4; // plots, to draw a line right across

/** A text of a handle with `value` for its constant. */
function withValue(text, value) {
  return text.replace("#", formatNumber(value, 12)).replace("+ −", "− ");
}

/**
 * Dragging a linear constraint, by its line or by a slider that sits on it. As it moves `onDrag` gets its
 * `{condition, value}` with the constraint's number and new text, or null if it is put back. `onMove` gets the
 * first of these once it is let go.
 */
export class Handles {
  element = el("div.handles");
  /** The `boundary` being moved, and its `value`. It lasts until the next scene. */
  moving = null;
  #movable = [];
  #timer = 0;
  /** By condition, the point of the plane that a slider keeps closest to: where its line was last held. */
  #spots = new Map();

  constructor(onDrag, onMove) {
    Object.assign(this, { onDrag, onMove });
  }

  load(view) {
    this.view = view;
    this.moving = null;
    clearTimeout(this.#timer);
    this.#movable =
      (this.onMove && !view?.scene.solved && view?.scene.boundaries.filter((each) => each.handle)) || [];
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
  reveal(boundary, pixel) {
    if (boundary && pixel) {
      const { window } = this.view.scene.backdrop;
      const spot = this.view
        .shareAt(pixel)
        .map((share, axis) => window[axis][0] + share * (window[axis][1] - window[axis][0]));
      this.#spots.set(boundary.handle.condition, spot);
      this.place();
    }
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
    this.reveal(boundary, to);
    this.#set(boundary, value + gradient[0] * (after[0] - before[0]) + gradient[1] * (after[1] - before[1]));
  }

  release() {
    clearTimeout(this.#timer);
    if (!this.moving) return;
    const { boundary, value } = this.moving;
    if (value === boundary.handle.value) this.cancel();
    else this.onMove({ condition: boundary.handle.condition, value });
  }

  cancel() {
    clearTimeout(this.#timer);
    this.moving = null;
    this.onDrag(null);
  }

  #set(boundary, wanted) {
    const { step, condition, constraint, statement } = boundary.handle;
    const value = Number((Math.round(wanted / step) * step).toPrecision(14));
    if (value === this.moving?.value) return;
    this.moving = { boundary, value };
    this.onDrag({ condition, value }, constraint, withValue(statement, value));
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

  /** The point of its line that is nearest to `wanted`, in shares of the window. */
  #onLine(boundary, wanted) {
    const { value, gradient } = boundary.handle;
    const reached =
      value + gradient[0] * (wanted[0] - boundary.at[0]) + gradient[1] * (wanted[1] - boundary.at[1]);
    const moved = (this.#valueOf(boundary) - reached) / Math.hypot(...gradient) ** 2;
    return wanted.map((share, axis) => share + moved * gradient[axis]);
  }

  #anchorOf(boundary) {
    const { window } = this.view.scene.backdrop;
    const spot = this.#spots
      .get(boundary.handle.condition)
      ?.map((value, axis) => (value - window[axis][0]) / (window[axis][1] - window[axis][0]));
    const held = spot && this.#onLine(boundary, spot);
    return held?.every((share) => share >= 0 && share <= 1) ? held : this.#onLine(boundary, boundary.at);
  }

  /** Two far points of the line. */
  #across(boundary) {
    const { gradient } = boundary.handle;
    const [a, b] = gradient.map((part) => part / Math.hypot(...gradient));
    const [u, v] = this.#anchorOf(boundary);
    return [-FAR, FAR].map((along) => [u - along * b, v + along * a]);
  }

  /** The line that is being moved, which does not wait for Python. */
  draw(context, look) {
    const { view } = this;
    const { boundary, value } = this.moving;
    within(context, view.plot, () =>
      strokeBoundary(context, pathOf([this.#across(boundary)], view.atShare), true, look),
    );
    const at = this.#anchorOf(boundary);
    const towards = boundary.towards.map((share, axis) => share + at[axis] - boundary.at[axis]);
    drawLabel(
      context,
      view,
      { ...boundary, label: withValue(boundary.handle.label, value), at, towards, side: 1.6 * boundary.side },
      true,
      look,
    );
  }
}
