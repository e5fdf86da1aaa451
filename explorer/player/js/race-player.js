import { button, el, say } from "./dom.js";
import { formatCount } from "./format.js";
import { GapChart } from "./gap-chart.js";
import { watchKeys } from "./keys.js";
import { Playback, prefersStill } from "./playback.js";
import { LanePictures } from "./race-lanes.js";
import { valueAt } from "./race-scene.js";
import { standingsTable } from "./race-table.js";
import { Transport } from "./transport.js";

const LANES_HINT = "Dots are evaluations; ◆ is the best. Click to enlarge.";

class RaceTransport extends Transport {
  constructor(playback) {
    super(playback, "Next leader");
    this.element.querySelector(".readout").className = "clock column figures";
  }

  nameOf(block) {
    return formatCount(this.playback.scene.starts[block - 1]);
  }

  describe(stop) {
    const { evaluations } = this.playback.scene;
    return [`${formatCount(Math.min(stop, evaluations))} of ${formatCount(evaluations)}`, "evaluations of f"];
  }
}

/**
 * Plays a `RaceScene` within a `Player`, whose keys and whose transport's place it takes while it is
 * shown, and needs no Python. `bokeh` is as `GapChart` takes it.
 */
export class RacePlayer {
  hidden = true;
  element = el("div.race-player.stack.grows");
  #standings = el("div.standings.card", { role: "region", "aria-label": "Standings", tabindex: 0 });
  #abort = new AbortController();
  #headline = el("p.headline.stack");
  #about = el("p.grows");
  #rules = el("div.rules.overlay.card", { role: "region", "aria-label": "Rules", tabindex: 0 });
  #rulesButton = button("Rules", () => this.#showRules(this.#rules.hidden));
  /** The words change only at the scene's `moments`. This names the one on show. */
  #moment = "";

  constructor(player, bokeh = null) {
    Object.assign(this, { player, root: player.root, chart: new GapChart(bokeh) });
    this.playback = new Playback((frame) => this.#draw(frame));
    this.picture = new LanePictures(() => this.playback.refresh());
    this.transport = new RaceTransport(this.playback);
    const about = el("div.about-lane.row", {}, this.#about, this.#rulesButton);
    const results = el("div.results.column", {}, this.#rules, this.#standings);
    this.element.append(this.#headline, this.picture.element, about, results);
    this.#showRules(false);
    this.keys = {
      ...this.transport.keys,
      Escape: () => {
        if (this.hidden) return false;
        this.#showRules(false);
        return this.picture.enlarge(null);
      },
    };
    watchKeys(player.fills ? document : this.root, this, this.#abort.signal);
    this.observer = new ResizeObserver(() => this.invalidate());
    for (const node of [this.picture.element, this.transport.marks]) this.observer.observe(node);
  }

  /** Show `scene` from its start, playing, or else paused on its last frame. */
  begin(scene, moving = this.player.fills && !prefersStill()) {
    if (scene !== this.playback.scene) this.#load(scene);
    this.playback.load(scene, moving ? "0" : "end");
    if (moving) this.playback.play();
    else this.playback.pause();
    this.invalidate();
  }

  #load(scene) {
    this.picture.load(scene);
    this.#headline.dataset.verdict = scene.headline.values.at(-1).join(" ");
    this.element.classList.toggle("pictured", Boolean(this.picture.view));
    const abouts = scene.lanes.map((lane) => el("li", {}, el("b", {}, `${lane.name}. `), lane.about));
    const notes = scene.notes.map((note) => el("li", {}, note));
    const section = (title, items) => [el("h2", {}, title), el("ul", {}, items)];
    this.#rules.replaceChildren(...section("The lanes", abouts), ...section("The rules", notes));
  }

  setShown(shown) {
    const [ours, theirs] = [this.transport.element, this.player.transport.element];
    if (shown && this.hidden) theirs.replaceWith(ours);
    if (!shown && !this.hidden) ours.replaceWith(theirs);
    this.hidden = !shown;
    this.element.hidden = !shown;
    this.root.classList.toggle("playing-race", shown);
    this.invalidate();
  }

  invalidate() {
    if (!this.playback.scene || this.hidden) return;
    this.picture.invalidate();
    this.transport.invalidate();
    this.chart.show("race", this.playback.scene.chart, this.root.dataset.theme, this.#standings);
  }

  close() {
    this.playback.pause();
    this.observer.disconnect();
    this.#abort.abort();
  }

  #showRules(shown) {
    this.#rules.hidden = !shown;
    this.#rulesButton.ariaExpanded = shown;
  }

  #draw(frame) {
    if (!this.root.isConnected || this.hidden) return false;
    const { theme } = this.root.dataset;
    const { scene } = this.playback;
    const moment = String([scene.id, theme, scene.moments.findLast((each) => each <= frame.stop)]);
    if (moment !== this.#moment) {
      const [first, ...rest] = valueAt(scene.headline, frame.stop);
      this.#headline.replaceChildren(el("span", {}, el("b", {}, first), ` ${rest.join(" ")}`));
      this.#standings.replaceChildren(standingsTable(scene, frame.stop, theme));
    }
    this.#moment = moment;
    const { lane } = this.picture.enlarged ?? this.picture.pointed ?? {};
    say(this.#about, lane ? `${lane.name}. ${lane.about}` : this.picture.view ? LANES_HINT : "");
    this.picture.draw(frame, theme);
    this.transport.draw(frame);
    this.chart.draw(frame.finished ? Infinity : frame.stop);
    return true;
  }
}
