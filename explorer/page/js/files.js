import { button, el } from "../../player/js/dom.js";

function base64Of(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split("base64,")[1] ?? "");
    reader.onerror = () => reject(new Error(`${file.name} cannot be read.`));
    reader.readAsDataURL(file);
  });
}

function sendFile(file, page, send) {
  // One byte past the limit is enough for Python to refuse it.
  const reading = base64Of(file.slice(0, page.setup.limits.bytes + 1));
  page.attempt(reading.then((data) => send({ name: file.name, data })));
}

/** A button that asks for a file, and passes its name and bytes to `send`. */
export function fileButton(label, page, send, accept = ".toml,.txt") {
  const input = el("input", { type: "file", accept, hidden: true });
  input.onchange = () => {
    if (input.files.length) sendFile(input.files[0], page, send);
    input.value = "";
  };
  return [button(label, () => input.click()), input];
}

/** Passes a file that is dropped anywhere on the page to `send`. Dragged text is left to the browser. */
export function takeDrops(page, send) {
  const { root } = page.player;
  const hint = el("div.drop-hint.overlay", { hidden: true }, "Drop to open a .toml, .txt, .lp or .mps file");
  root.append(hint);
  for (const type of ["dragenter", "dragover", "dragleave", "drop"]) {
    root.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation(); // or a notebook would take the file too
      hint.hidden = type === "drop" || (type === "dragleave" && !root.contains(event.relatedTarget));
      const { files } = event.dataTransfer;
      if (type !== "drop" || !files.length) return;
      if (files.length > 1) page.notices.show("refusal", ["Drop one file at a time."]);
      else sendFile(files[0], page, send);
    });
  }
}

/** Hands the browser a file to save. */
export function saveFile(name, contents) {
  const url = URL.createObjectURL(new Blob([contents]));
  el("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
