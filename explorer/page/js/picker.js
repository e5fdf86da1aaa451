import { el, optionsOf } from "../../player/js/dom.js";

const OWN = "(own)";

/** The list of presets. The last problem that was not one stays in it, so nothing typed is lost. */
export class Picker {
  constructor(page) {
    this.page = page;
    const { presets, home } = page.setup;
    this.home = home && el("option", { value: "(home)" }, home.title || "Your problem");
    this.own = el("option", { value: OWN, hidden: true });
    this.element = el("select.picker", { "aria-label": "Problem" }, this.home, this.own, optionsOf(presets));
    this.element.onchange = () => this.#choose();
  }

  show({ state, scene }) {
    const { home } = this.page.setup;
    const atHome = home && (state.editor.typed ? state.query === home.query : true);
    if (!state.preset && !atHome) {
      this.ownQuery = state.query;
      this.own.textContent = scene.title || "Typed problem";
      this.own.hidden = false;
    }
    this.element.value = state.preset ?? (atHome ? this.home.value : OWN);
  }

  /** A preset keeps the two toggles as they are, and brings its own options. */
  #choose() {
    const { page } = this;
    const { value } = this.element;
    if (value === OWN) return page.openAfresh(this.ownQuery);
    if (value === this.home?.value) return page.openAfresh(page.setup.home.query);
    const query = new URLSearchParams({ preset: value });
    if (page.player.accelerated.checked) query.set("stride", 2);
    if (page.player.integer.checked) query.set("integer", 1);
    page.openAfresh(query);
  }
}
