import { button, el } from "../../player/js/dom.js";
import { formatCount } from "../../player/js/format.js";
import { RacePlayer } from "../../player/js/race-player.js";
import { RaceScene } from "../../player/js/race-scene.js";

const RACE_SECTIONS = { race: "Race", rate: "Rate", scorecard: "Scorecard" };
const BUDGETS = [100, 200, 500, 1000, 2000, 5000, 10000, 20000];
const USUAL_BUDGET = 2000;

/** The Race tab. It asks page/race.py for the section on show whenever that is out of date. */
export class RaceTab {
  section = "race";
  #wanted = false;
  #visible = false;
  /** By section: what was last asked, and the answer or the refusal. */
  #asked = {};
  #answers = {};
  /** Whether the race is to start again, playing or finished, once it is on show. */
  #cue = null;
  #status = el("span.status.muted.unbroken", { role: "status" });
  #failure = el("p.failure.optional", { role: "alert" });
  #panels = {
    rate: el("div.rate", { role: "region", "aria-label": "Rate", tabindex: 0 }),
    scorecard: el("div.scorecard", { role: "region", "aria-label": "Scorecard", tabindex: 0 }),
  };

  /** `bokeh` is as `GapChart` takes it, or null. */
  constructor(page, bokeh, onSection) {
    this.page = page;
    this.player = new RacePlayer(page.player, bokeh);
    this.buttons = Object.entries(RACE_SECTIONS).map(([value, name]) =>
      button(name, () => onSection(value), { value }),
    );
    const budgets = BUDGETS.map((value) => el("option", { value }, formatCount(value)));
    this.budget = el("select", { "aria-label": "Evaluations" }, budgets);
    this.budget.value = USUAL_BUDGET;
    this.seed = el("input", { type: "number", min: 0, max: 2 ** 32 - 1, value: 0, "aria-label": "Seed" });
    const labels = [el("label.row", {}, "Evaluations", this.budget), el("label.row", {}, "Seed", this.seed)];
    this.fields = el("div.terms.row.wraps", { onchange: () => this.#ask() }, labels);
    const sections = el("div.sections.row", {}, this.buttons);
    this.bar = el("div.race-bar.row.wraps", {}, sections, this.#status, this.fields);
    const parts = [this.#failure, this.player.element, ...Object.values(this.#panels)];
    this.element = el("section.race.column", {}, parts);
    page.session.on("busy", ({ job, share }) => job === "race" && this.#showProgress(share));
    this.#show();
  }

  /** The budget and the seed, as a request has them. */
  get terms() {
    return { budget: Number(this.budget.value), seed: Number(this.seed.value) };
  }

  /** `coming` says that it will soon be `visible`, so that its answer is worth asking for. */
  update(visible, coming) {
    this.#visible = visible;
    this.#wanted = visible || coming;
    this.#ask();
  }

  /** As a lesson's step has it: on the usual terms, and playing from the start or else finished. */
  direct(play) {
    this.budget.value = USUAL_BUDGET;
    this.seed.value = 0;
    this.#cue = { play };
  }

  async #ask() {
    const { section } = this;
    const { session } = this.page;
    const message = { kind: section, ...(section === "race" && this.terms) };
    const question = { scene: session.scene, text: JSON.stringify(message), open: true };
    const last = this.#asked[section];
    const asked = last && last.scene === question.scene && last.text === question.text;
    if (asked || !this.#wanted || session.waiting) return this.#show();
    this.#asked[section] = question;
    this.#show();
    let answer;
    try {
      answer = await session.request("race", message);
      const known = this.#answers.race;
      if (answer && section === "race")
        answer = answer.id === known?.id ? known : await RaceScene.read(answer);
    } catch (refusal) {
      answer = { refusal: refusal.message };
    }
    if (this.#asked[section] !== question) return;
    if (answer) this.#answers[section] = answer;
    else delete this.#asked[section];
    if (answer?.html) this.#panels[section].innerHTML = answer.html; // Python escapes all that a user typed
    question.open = false;
    this.#show();
  }

  #show() {
    const { section, player, page } = this;
    const asked = this.#asked[section];
    const answer = this.#answers[section];
    const fresh = Boolean(asked && !asked.open && asked.scene === page.session.scene);
    const shown = this.#visible && answer && !answer.refusal ? section : null;
    for (const each of this.buttons) each.ariaPressed = each.value === section;
    this.fields.hidden = section !== "race" || Boolean(page.setup.fixedRace);
    this.#failure.textContent = (fresh && answer?.refusal) || "";
    this.element.classList.toggle("stale", !fresh);
    for (const [name, panel] of Object.entries(this.#panels)) panel.hidden = shown !== name;
    if (shown === "race" && fresh && (this.#cue || answer !== player.playback.scene)) {
      player.begin(answer, this.#cue?.play);
      this.#cue = null;
    }
    player.setShown(shown === "race" && Boolean(player.playback.scene));
    const caveats = this.#panels.rate.querySelector(".caveats");
    if (shown === "rate") player.chart.show(shown, answer.chart, player.root.dataset.theme, caveats);
  }

  #showProgress(share) {
    const doing = this.section === "race" ? "Racing" : "Working";
    const bar = el("progress", { value: share, "aria-label": doing });
    this.#status.replaceChildren(...(share === null ? [] : [`${doing}… `, bar]));
  }
}
