import { button, clamp, el } from "../../player/js/dom.js";
import { formatCount } from "../../player/js/format.js";
import { RacePlayer } from "../../player/js/race-player.js";
import { RaceScene } from "../../player/js/race-scene.js";
import { CurveNames, chartUnit } from "./curve-names.js";

const RACE_SECTIONS = { race: "Race", rate: "Rate", scorecard: "Scorecard" };
const BUDGETS = [100, 200, 500, 1000, 2000, 5000, 10000, 20000];
const USUAL_BUDGET = 2000;
const NAMES_WIDTH = 8.1; // heights of the chart's text

/** An element that holds HTML made by Python, which escapes all that a user typed. */
function fromPython(tag, html) {
  const node = el(tag);
  node.innerHTML = html;
  return node;
}

/**
 * The Race tab. It asks page/race.py for the section on show whenever that is out of date.
 *
 * A host with Bokeh gives it `charts`: an `element` that shows the chart of the last answer for a section,
 * `place({section, theme, unit, height})` to say which and how, and `moveCursor(x, colours)`.
 */
export class RaceTab {
  section = "race";
  #wanted = false;
  #visible = false;
  /** By section: what was last asked, and the answer or the refusal. */
  #asked = {};
  #answers = {};
  /** Whether the race is to start again, playing or finished, once it is on show. */
  #cue = null;
  #placed = null;
  #names = new CurveNames();
  #status = el("span.status", { role: "status" });
  #failure = el("p.failure", { role: "alert" });
  #rate = el("div.rate", { role: "region", "aria-label": "Rate", tabindex: 0 });
  #rateChart = el("div.chart-room");
  #scorecard = el("div.scorecard", { role: "region", "aria-label": "Scorecard", tabindex: 0 });

  constructor(page, charts, onSection) {
    Object.assign(this, { page, charts });
    this.player = new RacePlayer(page.player, () => this.#moveCursor());
    this.buttons = Object.entries(RACE_SECTIONS).map(([section, name]) =>
      button(name, () => onSection(section), { value: section }),
    );
    const onchange = () => this.#ask();
    const budgets = BUDGETS.map((value) =>
      el("option", { value, selected: value === USUAL_BUDGET }, formatCount(value)),
    );
    this.budget = el("select", { "aria-label": "Evaluations", onchange }, budgets);
    this.seed = el("input", {
      type: "number",
      min: 0,
      max: 2 ** 32 - 1,
      value: 0,
      "aria-label": "Seed",
      onchange,
    });
    this.fields = el(
      "div.terms",
      {},
      el("label", {}, "Evaluations", this.budget),
      el("label", {}, "Seed", this.seed),
    );
    this.bar = el("div.race-bar", {}, el("div.sections", {}, this.buttons), this.#status, this.fields);
    this.element = el("section.race", {}, this.#failure, this.player.element, this.#rate, this.#scorecard);
    this.chart =
      charts &&
      el(
        "div.chart",
        { role: "img", "aria-label": "Chart of the gaps" },
        el("div", {}, charts.element),
        this.#names.element,
      );
    if (charts) new ResizeObserver(() => this.#placeChart()).observe(this.chart);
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
    if (answer) this.#take(section, answer);
    else delete this.#asked[section];
    question.open = false;
    this.#show();
  }

  #take(section, answer) {
    this.#answers[section] = answer;
    if (answer.refusal) return;
    if (section === "scorecard") this.#scorecard.innerHTML = answer.html;
    if (section !== "rate") return;
    const left = el("div", {}, this.#rateChart, fromPython("ul.caveats", answer.caveats));
    this.#rate.replaceChildren(
      fromPython("p.headline", answer.headline),
      left,
      fromPython("div.forecast", answer.forecast),
    );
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
    this.#rate.hidden = shown !== "rate";
    this.#scorecard.hidden = shown !== "scorecard";
    player.setShown(shown === "race");
    if (shown === "race" && fresh && (this.#cue || answer !== player.playback.scene)) {
      player.begin(answer, this.#cue?.play);
      this.#cue = null;
    }
    if (shown === "race" && !player.playback.scene) player.setShown(false);
    const room = shown && answer.chart && (shown === "race" ? player.chart : this.#rateChart);
    if (!this.chart || !shown) return;
    if (!room) this.chart.remove();
    else if (this.chart.parentNode !== room) room.append(this.chart);
    this.#placeChart();
  }

  #placeChart() {
    const { chart, section, page } = this;
    const { chart: gaps } = this.#answers[section] ?? {};
    if (!chart.clientHeight || !gaps) return;
    const height = chart.clientHeight;
    const unit = chartUnit(
      { unit: clamp(Number.parseFloat(getComputedStyle(chart).fontSize), 8, 64), height },
      gaps,
    );
    const how = { section, theme: page.player.root.dataset.theme, unit, height };
    this.#names.element.style.width = `${NAMES_WIDTH * unit}px`;
    if (JSON.stringify(how) !== JSON.stringify(this.#placed)) this.charts.place(how);
    this.#placed = how;
    const style = getComputedStyle(chart);
    this.colours = ["--ink", "--card"].map((name) => style.getPropertyValue(name).trim());
    this.#moveCursor();
  }

  #moveCursor() {
    const { playback, hidden } = this.player;
    const gaps = this.#answers[this.#placed?.section]?.chart;
    if (!this.chart?.isConnected || !gaps) return;
    const now = hidden || playback.atEnd ? null : playback.stop;
    this.charts.moveCursor(now === null ? null : Math.max(1, now), this.colours);
    this.#names.draw(gaps, now, this.#placed);
  }

  #showProgress(share) {
    const doing = this.section === "race" ? "Racing" : "Working";
    const bar = el("progress", { value: share, "aria-label": doing });
    this.#status.replaceChildren(...(share === null ? [] : [`${doing}… `, bar]));
  }
}
