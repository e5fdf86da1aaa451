import { button } from "../../player/js/dom.js";
import { unpack } from "../../player/js/scene.js";

/**
 * Moving a parameter or a constraint. A change is `{parameters}` or `{condition, value}`. The optimum follows
 * it as it moves and the run once it is let go, which can be undone, by a button or by Ctrl+Z.
 */
export class WhatIf {
  /** For each change since another problem was opened, the query before it. */
  #earlier = [];
  #latest = null;
  /** The change to preview next. One is asked for at a time, so that a fast hand cannot starve them all. */
  #wanted = null;
  #asking = false;
  /** It counts the times that previews have ended, so that a late one is dropped. */
  #round = 0;

  constructor(page) {
    this.page = page;
    this.button = button("Undo", () => this.#undo(), { hidden: true, title: "Put it back (Ctrl+Z)" });
    page.session.on("shown", () => {
      this.#endPreviews();
      setTimeout(() => this.#offer());
    });
    const scope = page.setup.served ? document : page.player.root;
    scope.addEventListener("keydown", (event) => {
      const typing = event.composedPath()[0].matches?.("textarea, input[type=text]");
      if ((event.ctrlKey || event.metaKey) && event.key === "z" && !typing) this.#undo();
    });
  }

  /** With null the change is given up. */
  async slide(change) {
    const { player } = this.page;
    this.#wanted = change;
    if (!change) {
      this.#endPreviews();
      return player.preview(null);
    }
    if (this.#asking) return;
    this.#asking = true;
    while (this.#wanted) {
      const [round, asked] = [this.#round, this.#wanted];
      this.#wanted = null;
      const preview = await this.#previewOf(asked);
      if (preview && round === this.#round) player.preview(preview);
    }
    this.#asking = false;
  }

  /** A value that is refused on the way is passed over. If it is let go there, the refusal is shown. */
  #previewOf(change) {
    return this.page.session.request("preview", { kind: "preview", ...change }).then(unpack, () => null);
  }

  #endPreviews() {
    this.#wanted = null;
    this.#round++;
  }

  set(change) {
    const { session } = this.page;
    const { query } = session;
    if (change.parameters) query.append("parameters", change.parameters);
    return this.apply(() =>
      change.parameters ? session.open(query) : session.request("scene", { kind: "move", ...change }),
    );
  }

  /** Make a `request` for another scene in such a way that it can be undone. */
  async apply(request) {
    const { page } = this;
    const { query } = page.session.state;
    page.remember();
    const state = await this.#open(request());
    if (state) this.#earlier.push(query);
    return state;
  }

  #undo() {
    if (this.#earlier.length) this.#open(this.page.session.open(this.#earlier.pop()));
  }

  async #open(request) {
    const { page } = this;
    page.editor.release();
    const state = await page.attempt(request);
    if (state) this.#latest = state.query;
    else if (!page.session.waiting) this.#endPreviews();
    return state;
  }

  #offer() {
    const { session, player } = this.page;
    if (session.state.query !== this.#latest) this.#earlier = [];
    this.button.hidden = !this.#earlier.length;
    if (this.button.hidden) player.picture.trace = [];
    player.playback.refresh();
  }
}
