import { button, el } from "../../player/js/dom.js";

const TAB_NAMES = { explore: "Explore", race: "Race", lessons: "Lessons" };

export class Tabs {
  current = "explore";

  constructor(onChange) {
    this.onChange = onChange;
    this.buttons = Object.entries(TAB_NAMES).map(([name, label]) =>
      button(label, () => this.choose(name), { role: "tab", value: name }),
    );
    const list = el(
      "div.tabs.row",
      { role: "tablist", onkeydown: (event) => this.#press(event) },
      this.buttons,
    );
    this.element = el("nav", { "aria-label": "Parts of the explorer" }, list);
    this.select(this.current);
  }

  select(name) {
    this.current = name;
    for (const tab of this.buttons) tab.ariaSelected = tab.value === name;
  }

  #press(event) {
    const { buttons } = this;
    const step = { ArrowLeft: buttons.length - 1, ArrowRight: 1 }[event.key];
    if (!step) return;
    const next = buttons[(buttons.indexOf(event.target) + step) % buttons.length];
    next.focus();
    next.click();
    event.preventDefault();
    event.stopPropagation();
  }

  choose(name) {
    this.select(name);
    this.onChange(name);
  }
}
