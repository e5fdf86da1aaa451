import { button, el } from "./dom.js";

/** A button that opens a panel beneath it. A press elsewhere, or Escape, closes the panel. */
export class Popover {
  constructor(name, content, { root, onOpen = () => {}, arrow = true }) {
    this.onOpen = onOpen;
    const attributes = { class: arrow && "drops", "aria-label": name };
    this.button = button(name, () => this.set(this.panel.hidden), attributes);
    this.panel = el("div.panel.card", { role: "group", "aria-label": `${name} panel` }, content);
    this.set(false);
    this.element = el("div.popover", {}, this.button, this.panel);
    const closeIfAway = (event) => event.composedPath().includes(this.element) || this.set(false);
    root.addEventListener("pointerdown", closeIfAway);
    root.addEventListener("focusin", (event) => event.target === root || closeIfAway(event));
    root.addEventListener("keydown", (event) => {
      if (event.key !== "Escape" || this.panel.hidden) return;
      this.set(false);
      this.button.focus();
    });
  }

  set(open) {
    this.panel.hidden = !open;
    this.button.ariaExpanded = open;
    if (open) this.onOpen();
  }
}
