import { el } from "./dom.js";
import { valueAt } from "./race-scene.js";

function standingsRow(lane, place, stop, theme) {
  const [texts, marked, bar] = valueAt(lane.lines, stop);
  const narrow = texts.map((text) => text.replace(" × ", "×"));
  const cells = narrow.map((text, n) => el("td", {}, marked.includes(n) ? el("mark", {}, text) : text));
  const name = el("th", { scope: "row", title: lane.about }, lane.name);
  const rest = lane.outcome ? el("td.no-result.muted", { colspan: cells.length }, lane.outcome) : cells;
  const row = el(lane.isWolfe ? "tr.own" : "tr", {}, el("td.place", {}, place), name, rest);
  row.style.cssText = `--lane: ${lane.colours[theme]}; --bar: ${100 * bar}%`;
  return row;
}

/** The standings after `stop` evaluations, in order of place. */
export function standingsTable({ columns, lanes, order }, stop, theme) {
  const names = ["Lane", ...valueAt(columns, stop)].map((name) => el("th", { scope: "col" }, name));
  const span = el("th.span", { colspan: names.length - 2 }, "Evaluations to reach a gap of");
  const over = names.length > 2 && el("tr", {}, el("td", { colspan: 2 }), span, el("td"));
  const head = el("thead", {}, over, el("tr", {}, el("td.place"), names));
  const rows = valueAt(order, stop).map(([lane, place]) => standingsRow(lanes[lane], place, stop, theme));
  return el("table", {}, head, el("tbody", {}, rows));
}
