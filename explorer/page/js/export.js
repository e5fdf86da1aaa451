import { button, el } from "../../player/js/dom.js";
import { Popover } from "../../player/js/popover.js";
import { saveFile } from "./files.js";

const PROBLEM_EXPORT = { toml: ["Problem file", "to open again"] };
const RUN_EXPORTS = {
  html: ["Page", "plays offline"],
  gif: ["Animation", "for a slide"],
  png: ["Picture", "of this moment"],
  csv: ["Accepted points", "with k exact"],
};
const RACE_EXPORTS = {
  html: ["Page", "plays the race offline"],
  png: ["Picture", "of the race at this moment"],
  csv: ["Table", "of the final standings"],
};

export async function download(page, format, ofRace = false) {
  const { root, playback } = page.player;
  const { terms, player: race } = page.race;
  const what = ofRace
    ? { kind: "export-race", ...terms, stop: race.hidden ? null : race.playback.stop }
    : { kind: "export", stop: playback.stop };
  const message = { ...what, format, theme: root.dataset.theme };
  const answer = await page.attempt(page.session.request("export", message));
  if (!answer) return;
  const bytes = Uint8Array.from(atob(answer.data), (sign) => sign.charCodeAt(0));
  saveFile(answer.name, bytes);
}

/** It offers the race on the Race tab, and the run elsewhere. */
export function exportMenu(page) {
  const list = el("div.menu.column");
  const choices = (exports, ofRace) =>
    Object.entries(exports).map(([format, [name, use]]) =>
      button([el("b", {}, format.toUpperCase()), " ", name, " ", el("small", {}, use)], () => {
        menu.set(false);
        download(page, format, ofRace);
      }),
    );
  const onOpen = () => {
    const racing = page.player.hidden;
    const exports = racing ? RACE_EXPORTS : RUN_EXPORTS;
    list.replaceChildren(...choices(exports, racing), ...choices(PROBLEM_EXPORT, false));
  };
  const menu = new Popover("Export", list, { root: page.player.root, onOpen });
  return menu;
}
