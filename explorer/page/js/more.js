import { el, optionsOf } from "../../player/js/dom.js";
import { choiceOf } from "./state.js";

/** The options of the search beyond the two toggles, under More. */
export class More {
  /** The stride and the integer variables that the toggles turn on. */
  stride = "2";
  integer = "1";
  /** Whether fit was set here, and the blocks here or by a link. An edit keeps only what was. */
  fitChosen = false;
  blocksChosen = true;

  constructor(page) {
    this.page = page;
    const { limits } = page.setup;
    const count = (max) => el("input", { type: "number", min: 1, max, step: 1, required: true });
    this.inputs = {
      blocks: count(limits.blocks),
      stride: count(),
      numbering: el("select", {}, optionsOf({ compact: "compact", paper: "the paper's" })),
      start: el("select", {}, optionsOf({ feasible: "feasible", paper: "as printed" })),
      fit: el("input", { type: "checkbox" }),
    };
    for (const [name, input] of Object.entries(this.inputs)) {
      input.onchange = () => {
        this.fitChosen ||= name === "fit";
        this.blocksChosen ||= name === "blocks";
        const value = name === "fit" ? Number(input.checked) : input.value || null;
        this.#change({ ...(name === "blocks" && value ? choiceOf(page.session.state) : {}), [name]: value });
      };
    }
    this.registers = count(limits.registers);
    this.registers.oninput = () => {
      if (this.registers.validity.valid) page.player.setView({ registers: this.registers.valueAsNumber });
    };
    this.variables = el("span.variables.row.wraps", {
      role: "group",
      "aria-label": "Integer variables",
      onchange: () => this.#chooseIntegers(),
    });
    this.error = el("p.fault", { role: "alert" });
    const row = (name, input, help) => {
      input.ariaLabel ??= name;
      const tag = input === this.variables ? "div.row.wraps" : "label.row.wraps";
      return el(tag, {}, el("b", {}, name), input, el("small", {}, help));
    };
    const rows = [
      row("Blocks", this.inputs.blocks, "Without fit, block N has spacing 1/N."),
      row("Stride", this.inputs.stride, "Try one point in this many."),
      row("Numbering", this.inputs.numbering, "The paper's k counts repeats too."),
      row("Start", this.inputs.start, "As printed, the first point is taken even outside S."),
      row("Fit", this.inputs.fit, "Move the lattice onto the bounds."),
      row("Integers", this.variables, "The variables that must be whole."),
      row("Registers T", this.registers, "Points lit at once."),
    ];
    page.player.menu.options.append(...rows, this.error);
  }

  show({ state, scene }) {
    const { options } = state;
    for (const [name, input] of Object.entries(this.inputs)) {
      if (name === "fit") input.checked = scene.fit;
      else input.value = options[name];
    }
    if (String(scene.names) !== String(this.names)) {
      this.names = scene.names;
      this.integer = "1";
      this.boxes = scene.names.map(() => el("input", { type: "checkbox" }));
      this.variables.replaceChildren(...scene.names.map((name, n) => el("label", {}, this.boxes[n], name)));
    }
    scene.axes.forEach((axis, n) => {
      this.boxes[n].checked = axis.whole;
    });
    if (scene.stride > 1n) this.stride = options.stride;
    if (scene.axes.some((axis) => axis.whole)) this.integer = new URLSearchParams(state.query).get("integer");
  }

  #chooseIntegers() {
    const chosen = this.names.filter((_, n) => this.boxes[n].checked);
    this.#change({ integer: chosen.length === this.names.length ? 1 : chosen.join(",") || 0 });
  }

  async #change(changes) {
    this.error.textContent = "";
    try {
      await this.page.session.change(changes);
    } catch (refusal) {
      this.page.restoreControls();
      this.error.textContent = refusal.message;
    }
  }
}
