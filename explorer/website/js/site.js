import { ABOUT_LINKS } from "../../player/js/about.js";
import { el } from "../../player/js/dom.js";
import { Catalogue } from "./catalogue.js";
import { staticPage } from "./host.js";
import { Python } from "./python.js";

const LOADING = "Python is starting in this browser. Presets and lessons play without it.";
const FROM_DISK =
  "This site needs a web server: run python3 -m http.server in its folder. For one file that plays from disk, use wolfe-explorer export --lessons.";

async function fetchText(name) {
  const response = await fetch(name);
  if (!response.ok) throw new Error(`${name} gave the status ${response.status}`);
  return response.text();
}

const STATEMENT_WORDS = {
  maximize: "maximise",
  minimize: "minimise",
  subject_to: "subject to",
  parameters: "where",
};

/** A link's problem as it was typed. It stands in for the page until Python has read it. */
function awaitedStatement(query) {
  const pairs = new URLSearchParams(query);
  const lines = Object.entries(STATEMENT_WORDS)
    .filter(([key]) => pairs.has(key))
    .flatMap(([key, words]) => [el("dt", {}, words), el("dd", {}, pairs.getAll(key).join("\n"))]);
  return el(
    "div.awaited.card",
    {},
    pairs.has("title") && el("h2", {}, pairs.get("title")),
    el("dl", {}, lines),
    el("p", { role: "status" }, LOADING),
  );
}

/** The first picture has the network to itself. Then Python loads, and the site is kept for use offline. */
async function openSite({ setup, index, python: files, notices }) {
  if (location.protocol === "file:") return document.body.append(FROM_DISK);
  ABOUT_LINKS.push(["Licence notices of the software that runs Python here", notices]);
  let [told, statement] = [false, null];
  const python = new Python(files, (task) => {
    if (task && !told) {
      if (page.session.state) page.notices.show("python", [LOADING]);
      else {
        statement ??= awaitedStatement(task.request.query);
        page.player.root.append(statement);
      }
    }
    if (!task) page.notices.hide("python");
    told = Boolean(task);
  });
  const page = staticPage(setup, new Catalogue(index, fetchText), (task) => python.answer(task));
  page.session.on("shown", () => statement?.remove());
  await page.start(null);
  await new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
  python.start();
  // Browsers allow this only with https or on the machine itself, and not in every private window.
  navigator.serviceWorker?.register("service-worker.js", { updateViaCache: "none" }).catch(console.warn);
}

openSite(JSON.parse(document.getElementById("scenes").textContent));
