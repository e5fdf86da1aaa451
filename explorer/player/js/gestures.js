import { distanceBetween } from "./canvas.js";

const SLIP = 4; // pixels that a click may move
const KEY_DRAG = 40; // pixels
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
export const ZOOM_STEP = 1.5;

/** Pointing, dragging, pinching, scrolling and double clicks on `node`, passed to the `Picture`. */
export function watchGestures(node, target) {
  const pointers = new Map();
  let dragged = false;
  const pixelAt = ({ clientX, clientY }) => {
    const { left, top } = node.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  node.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    node.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelAt(event));
    dragged = pointers.size > 1;
    if (!dragged) target.press(pixelAt(event), event);
  });
  node.addEventListener("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), pixelAt(event)];
    if (!before) return target.point(now, event.target);
    const other = [...pointers.values()].find((point) => point !== before);
    dragged ||= distanceBetween(now, before) > SLIP;
    if (!dragged) return;
    pointers.set(event.pointerId, now);
    if (other) target.zoom((distanceBetween(now, other) || 1) / (distanceBetween(before, other) || 1));
    else target.drag(now[0] - before[0], now[1] - before[1], now);
  });
  node.onpointerup = node.onpointercancel = ({ pointerId, type }) => {
    if (pointers.delete(pointerId)) target.release(dragged || type === "pointercancel");
  };
  // What a finger has tapped stays told of.
  node.addEventListener("pointerleave", (event) => event.pointerType === "touch" || target.point(null));
  node.addEventListener("dblclick", () => target.reset());
  const onWheel = (event) => {
    // Where the page itself scrolls, as in a notebook, the wheel belongs to it unless Ctrl is held.
    if (!event.ctrlKey && getComputedStyle(node).getPropertyValue("--wheel").trim() !== "zooms") return;
    event.preventDefault();
    const notches = event.deltaY / (event.deltaMode ? 3 : 100);
    target.zoom(1.25 ** -notches, ...pixelAt(event));
  };
  node.addEventListener("wheel", onWheel, { passive: false });
}

/** The same from the keyboard. It returns whether the key was one of these. */
export function pressGesture({ key, shiftKey }, target) {
  if (shiftKey && ARROWS[key]) target.drag(...ARROWS[key].map((part) => part * KEY_DRAG));
  else if (key === "+" || key === "=") target.zoom(ZOOM_STEP);
  else if (key === "-") target.zoom(1 / ZOOM_STEP);
  else if (key === "0") target.reset();
  else return false;
  return true;
}
