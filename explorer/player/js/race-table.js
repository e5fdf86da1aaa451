import { el } from "./dom.js";
import { formatCount } from "./format.js";
import { valueAt } from "./race-scene.js";

/** A cell is marked if the verdict rests on it. */
function standingsCell(text, marked) {
  return el("td", {}, marked ? el("mark", {}, text) : text);
}

/** A count appears once the clock has passed it. */
function standingsRow(lane, place, { stop, finished }, theme) {
  const [value, bar] = valueAt(lane.values, stop);
  const cells = lane.counts.map((count, column) => {
    const missing = finished ? "–" : "";
    return standingsCell(
      count && count <= stop ? formatCount(count) : missing,
      finished && lane.quickest === column,
    );
  });
  cells.push(standingsCell(value.replace(" × ", "×"), finished && lane.closest));
  const row = el(
    lane.isWolfe ? "tr.own" : "tr",
    {},
    el("td.place", {}, place),
    el("th", { scope: "row", title: lane.about }, lane.name),
    lane.outcome ? el("td.no-result.muted", { colspan: cells.length }, lane.outcome) : cells,
  );
  row.style.cssText = `--lane: ${lane.colours[theme]}; --bar: ${100 * bar}%`;
  return row;
}

/** The standings at a frame, in order of place. */
export function standingsTable({ accuracies, lanes, order }, frame, theme) {
  const column = (tag, name) => el(tag, { scope: "col" }, name);
  const span = el("th.span", { colspan: accuracies.length }, "Evaluations to reach a gap of");
  const over = accuracies.length > 0 && el("tr", {}, el("td", { colspan: 2 }), span, el("td"));
  const gap = frame.finished ? "Final gap" : "Gap";
  const last = column("th.value", accuracies.length ? gap : "Best f");
  const gaps = accuracies.map((each) => column("th", each));
  const head = el("thead", {}, over, el("tr", {}, el("td.place"), column("th.name", "Lane"), gaps, last));
  const rows = valueAt(order, frame.stop).map(([lane, place]) =>
    standingsRow(lanes[lane], place, frame, theme),
  );
  return el("table", {}, head, el("tbody", {}, rows));
}
