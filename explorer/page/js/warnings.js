import { button, el } from "../../player/js/dom.js";

const MOST_WARNINGS = 3;

/** What Python doubts in the problem: beside the editor's fields, or as a notice while that is shut. */
export class Warnings {
  /** The lists that stand under the fields. */
  beside = Object.fromEntries(
    ["objective", "constraints", "variables"].map((name) => [name, el("div.warnings", { role: "status" })]),
  );
  #told = "";

  /** `onFix` gets the editor's text as a fix would leave it, and `onEdit` opens the editor. */
  constructor(notices, onFix, onEdit) {
    Object.assign(this, { notices, onFix, onEdit });
  }

  show(warnings, editing) {
    const first = warnings.slice(0, MOST_WARNINGS);
    const text = JSON.stringify(first);
    if (text === this.#told) return;
    this.#told = text;
    for (const [name, list] of Object.entries(this.beside)) {
      const own = first.filter(({ field }) => field === name);
      list.replaceChildren(
        ...own.map((each) => el("p.row.wraps", {}, el("span", {}, each.message), this.#mend(each))),
      );
    }
    if (editing || !first.length) return this.dismiss();
    const action = (first.length === 1 && this.#mend(first[0])) || button("Review", this.onEdit);
    const messages = first.map(({ message }) => message);
    this.notices.show("warnings", messages, action);
  }

  dismiss() {
    this.notices.hide("warnings");
  }

  #mend({ fix }) {
    return fix && button(fix.label, () => this.onFix(fix.text));
  }
}
