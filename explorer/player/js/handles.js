import { distanceTo, drawLabel } from "./boundaries.js";
import { holds, stroke, within } from "./canvas.js";
import { consume, el, nearest } from "./dom.js";
import { formatNumber } from "./format.js";

const KEY_NOTCHES = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 };
const KEY_PAUSE = 450; // milliseconds after the last key, at which the line counts as let go
const FAR = 4; // plots, to draw a line right across

/** A text of a handle with `value` for its constant. */
function withValue(text, value) {
  return text.replace("#", formatNumber(value, 12)).replace("+ −", "− ");
}

/** By how much a boundary's constant must grow for its line to go from one place to another. */
function rise({ handle }, from, to) {
  return handle.gradient[0] * (to[0] - from[0]) + handle.gradient[1] * (to[1] - from[1]);
}

/**
 * Dragging a linear constraint, by its line or by a slider that sits on it. The player's `onSlide` and `onSet`
 * hear of its `{condition, value}`. Places are in shares of the window.
 */
export class Handles {
  element = el("div.handles");
  /** The `boundary` being moved, and its `value`. It lasts until the next scene. */
  moving = null;
  #movable = [];
  #timer = 0;
  /** By condition, the point of the plane that a slider keeps closest to: where its line was last held. */
  #spots = new Map();

  constructor(player) {
    this.player = player;
  }

  load(view) {
    if (!this.moving) this.#spots.clear(); // they outlast only the scene that a move brings
    Object.assign(this, { view, moving: null });
    clearTimeout(this.#timer);
    const canMove = this.player.host.onSet && view && !view.scene.solved;
    this.#movable = canMove ? view.scene.boundaries.filter((each) => each.handle) : [];
    // The sliders stay, so that one keeps the focus.
    const { element } = this;
    const slider = (n) =>
      el("div.handle", { role: "slider", tabindex: 0, onkeydown: (key) => this.#press(key, n) });
    while (element.children.length > this.#movable.length) element.lastChild.remove();
    while (element.children.length < this.#movable.length) element.append(slider(element.children.length));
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
      this.#spots.set(boundary.handle.condition, this.view.pointAt(pixel));
      this.place();
    }
    for (const [n, each] of this.#movable.entries())
      this.element.children[n].classList.toggle("near", each === boundary);
  }

  /** The movable boundary whose slider `node` is, or else whose line is within `reach` of a pixel. */
  find(node, at, reach) {
    const slid = this.#movable[[...this.element.children].indexOf(node)];
    if (slid || !holds(this.view.plot, ...at)) return slid;
    return nearest(this.#movable, (each) => distanceTo([this.#across(each)], this.view, at), reach);
  }

  /** Move `boundary` as far as from one pixel to another. */
  drag(boundary, from, to) {
    const [before, after] = [from, to].map((pixel) => this.view.sharesOf(this.view.pointAt(pixel)));
    this.reveal(boundary, to);
    this.#set(boundary, boundary.handle.value + rise(boundary, before, after));
  }

  release() {
    clearTimeout(this.#timer);
    if (!this.moving) return;
    const { boundary, value } = this.moving;
    if (value === boundary.handle.value) this.#cancel();
    else this.player.host.onSet({ condition: boundary.handle.condition, value });
  }

  #cancel() {
    clearTimeout(this.#timer);
    this.moving = null;
    this.player.host.onSlide(null);
  }

  #set(boundary, wanted) {
    const { step, condition, constraint, statement } = boundary.handle;
    const value = Number((Math.round(wanted / step) * step).toPrecision(14));
    if (value === this.moving?.value) return;
    this.moving = { boundary, value };
    this.player.statement.mark(constraint, withValue(statement, value));
    this.player.host.onSlide({ condition, value });
    this.player.playback.refresh();
  }

  #press(event, n) {
    const boundary = this.#movable[n];
    if (event.key in KEY_NOTCHES) {
      const notches = KEY_NOTCHES[event.key] * (event.shiftKey ? 10 : 1);
      this.#set(boundary, this.#valueOf(boundary) + notches * boundary.handle.step);
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.release(), KEY_PAUSE);
    } else if (event.key === "Enter") this.release();
    else if (event.key === "Escape" && this.moving) this.#cancel();
    else return;
    consume(event);
  }

  #valueOf(boundary) {
    return boundary === this.moving?.boundary ? this.moving.value : boundary.handle.value;
  }

  /** The place on its line that is nearest to `wanted`. */
  #onLine(boundary, wanted) {
    const { value, gradient } = boundary.handle;
    const missing = this.#valueOf(boundary) - value - rise(boundary, boundary.at, wanted);
    return wanted.map((share, axis) => share + (missing * gradient[axis]) / Math.hypot(...gradient) ** 2);
  }

  #anchorOf(boundary) {
    const spot = this.#spots.get(boundary.handle.condition);
    const held = spot && this.#onLine(boundary, this.view.sharesOf(spot));
    return held?.every((share) => share >= 0 && share <= 1) ? held : this.#onLine(boundary, boundary.at);
  }

  /** Two far places on its line. */
  #across(boundary) {
    const { gradient } = boundary.handle;
    const [a, b] = gradient.map((part) => part / Math.hypot(...gradient));
    const [u, v] = this.#anchorOf(boundary);
    return [-FAR, FAR].map((along) => [u - along * b, v + along * a]);
  }

  /** The line that is being moved, which does not wait for Python. */
  draw(context) {
    if (!this.moving) return;
    this.place();
    const { look, plot, atShare } = this.view;
    const { boundary, value } = this.moving;
    const [line, at] = [this.#across(boundary).map(atShare), this.#anchorOf(boundary)];
    within(context, plot, () => stroke(context, line, look.optimum, look.sizes.binding * look.unit));
    const towards = boundary.towards.map((share, axis) => share + at[axis] - boundary.at[axis]);
    const label = withValue(boundary.handle.label, value);
    drawLabel(context, this.view, { label, at, towards, side: 1.6 * boundary.side }, look, look.optimum);
  }
}
