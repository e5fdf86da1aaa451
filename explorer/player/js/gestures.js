const KEY_DRAG = 40; // pixels
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
export const ZOOM_STEP = 1.5;

/** Drag, pinch, scroll and double-click on `node`, passed to `target.drag`, `.zoom` and `.reset`. */
export function watchGestures(node, target) {
  const pointers = new Map();
  node.addEventListener("pointerdown", (event) => {
    if (event.button || event.target.closest("button")) return;
    node.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
  });
  node.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = [event.clientX, event.clientY];
    const other = [...pointers.values()].find((point) => point !== before);
    const apart = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
    pointers.set(event.pointerId, now);
    if (other) target.zoom(apart(now) / apart(before));
    else target.drag(now[0] - before[0], now[1] - before[1]);
  });
  for (const name of ["pointerup", "pointercancel"]) {
    node.addEventListener(name, (event) => pointers.delete(event.pointerId));
  }
  node.addEventListener("dblclick", (event) => event.target.closest("button") || target.reset());
  const onWheel = (event) => {
    // Where the page itself scrolls, as in a notebook, the wheel belongs to it unless Ctrl is held.
    if (!event.ctrlKey && getComputedStyle(node).getPropertyValue("--wheel").trim() !== "zooms") return;
    event.preventDefault();
    const { left, top } = node.getBoundingClientRect();
    const notches = event.deltaY / (event.deltaMode ? 3 : 100);
    target.zoom(1.25 ** -notches, event.clientX - left, event.clientY - top);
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
