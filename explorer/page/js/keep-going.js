import { button } from "../../player/js/dom.js";
import { prefersStill } from "../../player/js/playback.js";
import { choiceOf } from "./state.js";

const FACTOR = 10;
const NEEDED = ["gap", "closeup"]; // the later gains are too small to be seen without them

/** The button at the end of a run, which multiplies its blocks and plays on from there. */
export class KeepGoing {
  #brought = new Set();

  constructor(page) {
    this.page = page;
    this.button = button("Keep going", () => this.#extend(), { hidden: true });
  }

  /** The blocks that it would ask for. */
  get #target() {
    const { setup, session } = this.page;
    const { blocks, numbering } = session.scene;
    return Math.min(FACTOR * blocks, setup.limits[numbering === "paper" ? "paperBlocks" : "blocks"]);
  }

  show() {
    const { player, session } = this.page;
    this.button.hidden = !(session.scene && player.playback.atEnd && this.#target > session.scene.blocks);
    if (!this.button.hidden) this.button.title = `On to block ${this.#target.toLocaleString("en")}`;
  }

  /** Another problem has been opened, so what came unasked goes again. */
  withdraw() {
    this.page.player.setView(Object.fromEntries([...this.#brought].map((name) => [name, false])));
    this.#brought.clear();
  }

  async #extend() {
    const { page } = this;
    const { player, session, more } = page;
    const { blocks } = session.scene;
    const request = session.change({ ...choiceOf(session.state), blocks: this.#target }, { or_fewer: true });
    if (!(await page.attempt(request))) return;
    more.blocksChosen = false;
    player.root.focus({ preventScroll: true });
    for (const name of NEEDED.filter((each) => !player.view[each])) this.#brought.add(name);
    player.setView(Object.fromEntries(NEEDED.map((name) => [name, true])));
    player.show(session.scene, prefersStill() ? "end" : `block${blocks}`);
    if (!prefersStill()) player.playback.play();
  }
}
