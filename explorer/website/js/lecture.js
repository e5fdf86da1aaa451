import { Catalogue } from "./catalogue.js";
import { staticPage } from "./host.js";

const NO_PYTHON = {
  kind: "refused",
  message:
    "This file plays its lessons and presets, with both toggles. Anything else needs wolfe-explorer itself.",
};

function openLecture({ setup, index, texts, theme }) {
  const catalogue = new Catalogue(index, async (name) => texts[name]);
  const page = staticPage(setup, catalogue, () => NO_PYTHON);
  page.player.view.theme = theme;
  page.start(null);
}

openLecture(JSON.parse(document.getElementById("scenes").textContent));
