import { el } from "./dom.js";
import { formatNumber } from "./format.js";

/**
 * The problem's parameters. `onSlide` hears of each `{parameters}` while a slider moves, or null if it comes
 * back to where it was, and `onSet` of the last. Without them the values are only shown.
 */
export class Sliders {
  element = el("div.parameters.optional", { role: "group", "aria-label": "Parameters" });
  #controls = [];
  #held = null;
  /** The name and the value that a slider last asked for. */
  #asked = "";

  constructor(onSlide, onSet) {
    Object.assign(this, { onSlide, onSet });
  }

  load({ sliders }) {
    const names = (list) => String(list.map(({ name }) => name));
    if (!this.onSet) {
      const fixed = ({ name, value }) => el("p", {}, el("i", {}, name), ` = ${formatNumber(value, 12)}`);
      return this.element.replaceChildren(...sliders.map(fixed));
    }
    // The controls stay, so that one keeps the focus.
    if (names(sliders) !== names(this.#controls)) {
      this.#controls = sliders.map(({ name }) => this.#control(name));
      this.element.replaceChildren(...this.#controls.map(({ row }) => row));
    }
    sliders.forEach(({ name, value, low, high, step }, n) => {
      const control = this.#controls[n];
      const { range, number } = control;
      // A range holds still under its slider, and moves on only once that has come to its far end.
      const isSlid = this.#asked === `${name}=${value}` && (value === 0 || Math.abs(value) < control.end);
      if (!isSlid && value !== control.value) {
        Object.assign(range, { min: low, max: high, step });
        control.end = Math.max(-low, high);
      }
      control.value = value;
      if (control === this.#held) return;
      range.value = value;
      number.value = value;
    });
  }

  #control(name) {
    const setting = (input) => ({ parameters: `${name}=${input.valueAsNumber}` });
    const range = el("input.grows", { type: "range", "aria-label": name });
    const number = el("input", { type: "number", step: "any", "aria-label": `Value of ${name}` });
    const control = { name, range, number, row: el("div.row", {}, el("i", {}, name), range, number) };
    range.onpointerdown = () => {
      this.#held = control;
    };
    range.onpointerup = range.onpointercancel = () => {
      this.#held = null;
      if (range.valueAsNumber === control.value) this.onSlide(null);
    };
    range.oninput = () => {
      number.value = range.value;
      this.onSlide(setting(range));
    };
    range.onchange = () => {
      this.#held = null;
      this.#asked = setting(range).parameters;
      this.onSet(setting(range));
    };
    number.onchange = () => {
      this.#asked = "";
      if (Number.isFinite(number.valueAsNumber)) this.onSet(setting(number));
      else number.value = control.value;
    };
    return control;
  }
}
