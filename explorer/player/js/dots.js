import { blend, channels, colourOf } from "./canvas.js";
import { clamp, countWhile } from "./dom.js";
import { pixelOf, Raster } from "./raster.js";
import { INSIDE, isUndefined } from "./scene.js";

const HAZES = 8; // levels of depth, in the table of colours

/** For each level of haze from the back to the front, the colours of the 256 shades. */
function colourTable(look) {
  const grey = channels(look.line);
  return Uint32Array.from({ length: 256 * HAZES }, (_, index) => {
    const haze = look.sizes.haze * (1 - (index >> 8) / (HAZES - 1));
    return pixelOf(blend(colourOf(index & 255, look), grey, haze));
  });
}

/**
 * The lattice. Each tried point of S stays in `paint`, coloured by its f. What the current block alone shows
 * is in `passing`: its points outside S, and those that the stride skips. Playing on stamps only what is new.
 */
export class Dots {
  paint = new Raster("lattice");
  passing = new Raster("lattice");

  /** Start again, once `view` has been laid out and has given the `box` that the lattice may fill. */
  reset(view, look, box) {
    if (look.card !== this.look?.card) this.colours = colourTable(look);
    Object.assign(this, { view, look, scene: view.scene, stop: Infinity });
    for (const raster of [this.paint, this.passing]) raster.resize(look, box);
    this.places = view.project(view.scene.x, view.scene.f);
    this.skippedPlaces = view.project(view.scene.skipped.x, null);
  }

  show({ stop, finished }) {
    const { scene, look, paint, passing } = this;
    if (stop === this.stop) return;
    const last = Math.min(stop, scene.count - 1);
    const block = scene.paint.shown[Math.max(1, scene.blockOf(last)) - 1];
    const radius = Math.min(scene.paint.radii[block - 1] * this.view.side, look.sizes.most_dot * look.unit);
    const dot = paint.shape(scene.dimensions === 3 ? "ball" : "disc", radius);
    const wentBack = stop < this.stop;
    if (wentBack || dot !== this.dot) paint.wipe();
    this.#paintPoints(wentBack || dot !== this.dot ? 0 : this.stop + 1, last, dot);

    // Where the lattice cannot paint, the points that missed S are all there is to see at the end.
    const shown = scene.paint.misses[block - 1] && (!finished || scene.paint.contours.length > 0);
    const afresh = wentBack || block !== this.block || finished;
    if (afresh) passing.wipe();
    const first = afresh ? scene.starts[block - 1] : this.stop + 1;
    if (shown) this.#showMisses(block, first, Math.min(last, scene.starts[block] - 1));
    // The stride may have skipped all of the last block, which then has no stop.
    if (finished) this.#showSkipped(Math.max(block, scene.skipped.block.at(-1) ?? 0), first, scene.count);
    else this.#showSkipped(block, first, last);
    Object.assign(this, { stop, block, dot });
    paint.flush();
    passing.flush();
  }

  #paintPoints(first, last, dot) {
    const { scene, paint, colours } = this;
    const { across, down, near } = this.places;
    const { state, starts } = scene;
    const { shades } = scene.paint;
    for (let stop = first; stop <= last; ) {
      const block = scene.blockOf(stop);
      const row = this.view.rowOf?.(block);
      const tick = row && paint.shape("bar", row.halfWidth, row.halfHeight);
      for (const end = Math.min(last + 1, starts[block]); stop < end; stop++) {
        if (state[stop] !== INSIDE) continue;
        const haze = near ? clamp(Math.floor(near[stop] * HAZES), 0, HAZES - 1) : HAZES - 1;
        const colour = colours[256 * haze + shades[stop]];
        paint.stamp(dot, across[stop], down[stop], colour, near ? 1 + near[stop] : 0);
        if (row) paint.stamp(tick, across[stop], row.y, colour);
      }
    }
  }

  /** A size that is a share of a block's spacing, and at most so many heights of the text. */
  #sizeIn(block, share, most) {
    return Math.min(share * this.scene.paint.spacings[block - 1] * this.view.side, most * this.look.unit);
  }

  #showMisses(block, first, last) {
    const { scene, look, passing } = this;
    const { sizes } = look;
    const { across, down } = this.places;
    const row = this.view.rowOf?.(block);
    const size = this.#sizeIn(block, sizes.miss, sizes.most_miss);
    const miss = row
      ? passing.shape("bar", row.halfWidth, row.halfHeight / 2)
      : passing.shape(size >= sizes.least_cross * look.unit ? "cross" : "disc", size);
    const hoop = row ? miss : passing.shape("hoop", 1.4 * size);
    const colour = pixelOf(channels(look.outside));
    for (let stop = first; stop <= last; stop++) {
      const state = scene.state[stop];
      if (state === INSIDE) continue;
      passing.stamp(isUndefined(state) ? hoop : miss, across[stop], row?.y ?? down[stop], colour);
    }
  }

  #showSkipped(block, first, last) {
    const { look, passing } = this;
    const { after, block: blocks } = this.scene.skipped;
    const { across, down } = this.skippedPlaces;
    const hoop = passing.shape("hoop", this.#sizeIn(block, look.sizes.skipped, look.sizes.most_dot));
    const [row, colour] = [this.view.rowOf?.(block), pixelOf(channels(look.skipped))];
    for (let n = countWhile(after.length, (each) => after[each] < first - 1); after[n] < last; n++) {
      if (blocks[n] === block) passing.stamp(hoop, across[n], row?.y ?? down[n], colour);
    }
  }
}
