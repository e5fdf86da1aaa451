import { button, el } from "../../player/js/dom.js";
import { Popover } from "./popover.js";

const EXPORTS = {
  html: ["Page", "plays offline"],
  gif: ["Animation", "for a slide"],
  png: ["Picture", "of this moment"],
  csv: ["Accepted points", "with k exact"],
  toml: ["Problem file", "to open again"],
};

function base64Of(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split("base64,")[1] ?? "");
    reader.onerror = () => reject(new Error(`${file.name} cannot be read.`));
    reader.readAsDataURL(file);
  });
}

/** A button that asks for a TOML file, and passes its name and bytes to `send`. */
export function fileButton(label, page, send) {
  const input = el("input", { type: "file", accept: ".toml,.txt", hidden: true });
  input.onchange = () => {
    const [file] = input.files;
    if (!file) return;
    // One byte past the limit is enough for Python to refuse it.
    const reading = base64Of(file.slice(0, page.opening.limits.bytes + 1));
    page.attempt(reading.then((data) => send({ name: file.name, data })));
    input.value = "";
  };
  return [button(label, () => input.click()), input];
}

export async function download(page, format) {
  const { root, playback } = page.player;
  const message = { kind: "export", format, theme: root.dataset.theme, stop: playback.stop };
  const answer = await page.attempt(page.session.request("export", message));
  if (!answer) return;
  const url = URL.createObjectURL(
    new Blob([Uint8Array.from(atob(answer.data), (sign) => sign.charCodeAt(0))]),
  );
  el("a", { href: url, download: answer.name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

export function exportMenu(page) {
  const choices = Object.entries(EXPORTS).map(([format, [name, use]]) =>
    button([el("b", {}, format.toUpperCase()), " ", name, " ", el("small", {}, use)], () => {
      menu.set(false);
      download(page, format);
    }),
  );
  const menu = new Popover("Export", el("div.menu", {}, choices), { root: page.player.root });
  return menu;
}
