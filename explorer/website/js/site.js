import { Catalogue } from "./catalogue.js";
import { StaticHost } from "./host.js";
import { Python } from "./python.js";

const LOADING = "Python is starting in this browser. Presets and lessons play without it.";
const FROM_DISK =
  "This site needs a web server: run python3 -m http.server in its folder. For one file that plays from disk, use wolfe-explorer export --lessons.";

async function fetchText(name) {
  const response = await fetch(name);
  if (!response.ok) throw new Error(`${name} gave the status ${response.status}`);
  return response.text();
}

/** The first picture has the network to itself. Then Python loads, and the site is kept for use offline. */
async function openSite({ setup, index, python: files }) {
  if (location.protocol === "file:") return document.body.append(FROM_DISK);
  let told = false;
  const python = new Python(files, (waiting) => {
    if (waiting && !told) page.notices.show("python", [LOADING]);
    if (!waiting) page.notices.hide("python");
    told = waiting;
  });
  const { page } = new StaticHost(setup, new Catalogue(index, fetchText), python);
  await page.start(null);
  await new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
  python.start();
  // Browsers allow this only with https or on the machine itself, and not in every private window.
  navigator.serviceWorker?.register("service-worker.js", { updateViaCache: "none" }).catch(console.warn);
}

openSite(JSON.parse(document.getElementById("scenes").textContent));
