import { el } from "./dom.js";

/** Outlines in a square of side 24: the transport's buttons, and then the legend's marks. */
const ICONS = {
  restart: "M5 4h2.5v16H5zM20 4v16L8.5 12z",
  back: "M15.5 4l2 2-6 6 6 6-2 2-8-8z",
  play: "M7 4v16l13-8z",
  pause: "M6 4h4v16H6zM14 4h4v16h-4z",
  step: "M8.5 4l-2 2 6 6-6 6 2 2 8-8z",
  next: "M3 5v14l9-7zM17.5 6.5L23 12l-5.5 5.5L12 12z",
  accepted: "M-7.5 10.8H1L12 0l11 10.8h8.5v2.4H23L12 24 1 13.2h-8.5z",
  optimum: "M12 0l3.6 8 8.4 1-6.2 6 1.6 8.3-7.4-4.1-7.4 4.1L6.2 15 0 9l8.4-1z",
  binding: "M0 9.4h24v5.2H0z",
  conflict: "M0 0h24v16h-2.4V4.4h-5V16h-2.2V4.4h-5V16H7.2V4.4h-5V16H0z",
  level: "M0 10.4h24v3.2H0z",
  current: "M12 1a11 11 0 1 0 .01 0zM12 6.2a5.8 5.8 0 1 0 .01 0z",
  outside: "M7.2 5L12 9.6 16.8 5 19 7.2 14.4 12l4.6 4.8-2.2 2.2-4.8-4.6L7.2 19 5 16.8 9.6 12 5 7.2z",
  tick: "M10 6h4v12h-4z",
  undefined: "M12 4.2a7.8 7.8 0 1 0 .01 0zM12 7.3a4.7 4.7 0 1 0 .01 0z",
  skipped: "M12 3a9 9 0 1 0 .01 0zM12 5.3a6.7 6.7 0 1 0 .01 0z",
  cube: "M1 1h22v22H1z",
  covered: "M0 0h24v24H0z",
};

export function icon(name, colour = "currentColor") {
  const holder = el("span");
  const path = `<path d="${ICONS[name]}" fill-rule="evenodd"/>`;
  holder.innerHTML = `<svg viewBox="0 0 24 24" fill="${colour}" aria-hidden="true">${path}</svg>`;
  return holder.firstChild;
}
