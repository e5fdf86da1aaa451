import { consume } from "./dom.js";
import { pressGesture } from "./gestures.js";

/** Whether a key means something to the control that has the focus. */
function belongsTo(control, key, byPointer) {
  if (control.matches?.("textarea, [type=text], [type=number], [contenteditable]")) return key !== "Escape";
  if (control.matches?.(".parameters input") && /^(Arrow|Home|End)/.test(key)) return true;
  if (byPointer) return false; // a clicked control keeps the focus, but the keys are still the player's
  if (control.matches?.("select")) return !["Escape", "PageUp", "PageDown"].includes(key);
  if (control.matches?.("input[type=radio]") && key.startsWith("Arrow")) return true;
  return key === " " && control.matches?.("button, input:not([type=range]), summary");
}

/** Run `player.keys` and the picture's keys for presses within `scope`, until `signal` aborts. */
export function watchKeys(scope, player, signal) {
  let byPointer = false;
  let pointerAt = -Infinity;
  const listen = (node, name, listener) => node.addEventListener(name, listener, { signal });
  listen(player.root, "pointerdown", () => {
    pointerAt = performance.now();
    byPointer = true;
  });
  listen(player.root, "focusin", () => {
    byPointer = performance.now() - pointerAt < 500;
  });
  listen(scope, "keydown", (event) => {
    const [control] = event.composedPath();
    const { key } = event;
    if (key === "Tab") pointerAt = -Infinity;
    if (event.ctrlKey || event.metaKey || event.altKey || !player.playback.scene) return;
    if (belongsTo(control, key, byPointer)) return event.stopPropagation();
    const action = player.keys[key.length === 1 ? key.toLowerCase() : key];
    if (player.hidden && !["Escape", "p", "d", "a", "i", "PageUp", "PageDown"].includes(key)) return;
    if (!pressGesture(event, player.picture) && (!action || action(event) === false)) return;
    if (key === " " && byPointer) player.root.focus({ preventScroll: true });
    consume(event);
  });
}
