import { circle, fill, Layer, rectangle, stroke, within } from "./canvas.js";
import { countWhile, extremes } from "./dom.js";

const RINGED = 2.5; // text heights; a narrower cover gets a ring, which the best point cannot hide

/** The ends of some pixels across, and down. */
function extentOf(pixels) {
  return [0, 1].map((axis) => extremes(pixels.map((pixel) => pixel[axis])));
}

/** The whole pixels that a box touches, so that no seam shows beside it. */
function snapped(corners) {
  const outwards = ([low, high]) => [Math.floor(low), Math.max(Math.ceil(high), Math.floor(low) + 1)];
  const [[left, right], [top, bottom]] = extentOf(corners).map(outwards);
  return rectangle({ left, right, top, bottom });
}

/** The cover, on a canvas of its own: it changes only when a point is accepted, or the view is `stale`. */
export class CoverLayer extends Layer {
  /** `view.outline(low, high)` gives a box's outline in pixels, or two opposite corners of it. */
  draw(cover, view, accepted, stale) {
    const count = cover ? countWhile(cover.lifetimes.length, (n) => cover.lifetimes[n] > accepted) : 0;
    if (count === this.drawn && !stale) return;
    this.drawn = count;
    const { look } = view;
    const context = this.clear(look);
    const corner = (columns, n) => columns.map((column) => column[n]);
    const outline = (_, n) => view.outline(corner(cover.low, n), corner(cover.high, n));
    const boxes = Array.from({ length: count }, outline);
    const [[left, right], [top, bottom]] = extentOf(boxes.flat());
    within(context, view.box, () => {
      for (const corners of boxes) fill(context, corners.length > 2 ? corners : snapped(corners), look.cover);
      if (!count || Math.max(right - left, bottom - top) > RINGED * look.unit) return;
      const around = circle((left + right) / 2, (top + bottom) / 2, 0.8 * RINGED * look.unit);
      stroke(context, around, look.cover, look.unit / 4);
    });
  }
}
