import { Layer } from "./canvas.js";
import { clamp } from "./dom.js";

const PHASES = 4; // positions within a pixel, on each axis, for which a shape is prepared
const SOLID = 128; // of 255: the coverage from which a pixel goes to the nearest point

/** A colour as the low three bytes of a pixel. */
export function pixelOf([red, green, blue]) {
  return red | (green << 8) | (blue << 16);
}

/** How far a point is outside each shape, which is centred on the origin. */
const SHAPES = {
  disc: (x, y, size) => Math.hypot(x, y) - size,
  ball: (x, y, size) => Math.hypot(x, y) - size,
  hoop: (x, y, size) => Math.abs(Math.hypot(x, y) - 0.85 * size) - 0.15 * size,
  cross: (x, y, size) =>
    Math.max(Math.abs(Math.abs(x) - Math.abs(y)) / Math.SQRT2 - 0.2 * size, Math.hypot(x, y) - 1.25 * size),
  bar: (x, y, size, height) => Math.max(Math.abs(x) - size, Math.abs(y) - height),
};

/**
 * A canvas on which shapes are stamped straight into pixels: the canvas's own calls manage some thousands
 * of points a frame, and this some hundreds of thousands. A pixel takes the colour of the nearest point that
 * covers it, or else of the one that covers most of it, so the order of stamping does not matter.
 */
export class Raster extends Layer {
  #stamps = new Map();

  /** Take the size of `look`, and draw only within `box`. */
  resize(look, { left, top, right, bottom }) {
    this.clear(look);
    const { width, height } = this.element;
    if (this.image?.width !== width || this.image.height !== height) {
      this.image = new ImageData(width, height);
      this.pixels = new Uint32Array(this.image.data.buffer);
      this.claims = new Float32Array(width * height);
    }
    this.ratio = look.ratio;
    const edges = [left, top, right, bottom].map((at) => Math.floor(at * look.ratio));
    this.clip = edges.map((at, side) => clamp(at, 0, side % 2 ? height : width));
    if (this.#stamps.size > 300) this.#stamps.clear();
  }

  wipe() {
    this.pixels.fill(0);
    this.claims.fill(0);
    [this.firstChanged, this.lastChanged] = [0, this.image.width];
  }

  /** Put the columns that have changed on the screen. */
  flush() {
    const { image, firstChanged: first, lastChanged: last } = this;
    if (first <= last) this.context.putImageData(image, 0, 0, first, 0, last - first + 1, image.height);
    [this.firstChanged, this.lastChanged] = [image.width, -1];
  }

  /** A shape to stamp with, sized in CSS pixels. */
  shape(name, size, height = size) {
    const [across, down] = [size, height].map((each) => Math.round(Math.max(0.5, each * this.ratio) * 8) / 8);
    const key = `${name} ${across} ${down}`;
    if (!this.#stamps.has(key)) this.#stamps.set(key, prepareStamp(name, across, down));
    return this.#stamps.get(key);
  }

  /** `near` runs from 0 at the back to 1 at the front. */
  stamp({ reachX, reachY, phases }, x, y, colour, near = 0) {
    const { pixels, claims, clip } = this;
    const u = x * this.ratio;
    const v = y * this.ratio;
    if (!(u > clip[0] - reachX && u < clip[2] + reachX && v > clip[1] - reachY && v < clip[3] + reachY))
      return;
    const column = Math.floor(u);
    const row = Math.floor(v);
    if (column - reachX < this.firstChanged) this.firstChanged = column - reachX;
    if (column + reachX > this.lastChanged) this.lastChanged = column + reachX;
    const cells = phases[Math.floor((v - row) * PHASES) * PHASES + Math.floor((u - column) * PHASES)];
    const width = this.image.width;
    const shadow = colour - ((colour >> 3) & 0x1f1f1f);
    for (let n = 0; n < cells.length; n += 4) {
      const a = column + cells[n];
      const b = row + cells[n + 1];
      if (a < clip[0] || a >= clip[2] || b < clip[1] || b >= clip[3]) continue;
      const index = b * width + a;
      const coverage = cells[n + 2];
      const before = pixels[index];
      const alpha = (before >>> 24) + ((coverage * (256 - (before >>> 24))) >> 8);
      const claim = coverage < SOLID ? coverage : coverage + 1e5 * near;
      let shown = before & 0xffffff;
      if (claim > claims[index]) {
        claims[index] = claim;
        shown = cells[n + 3] ? shadow : colour;
      }
      pixels[index] = shown | (alpha << 24);
    }
  }
}

/** For each position within a pixel, the covered pixels in fours: across, down, coverage, and 1 if in shadow. */
function prepareStamp(name, across, down) {
  const [reachX, reachY] = [across, down].map((size) => Math.ceil(1.25 * size + 1));
  const phases = Array.from({ length: PHASES * PHASES }, (_, phase) => {
    const [x, y] = [phase % PHASES, Math.floor(phase / PHASES)].map((part) => (part + 0.5) / PHASES - 0.5);
    const cells = [];
    for (let b = -reachY; b <= reachY; b++) {
      for (let a = -reachX; a <= reachX; a++) {
        const coverage = Math.min(1, 0.5 - SHAPES[name](a - x, b - y, across, down));
        const shaded = name === "ball" && Math.hypot(a - x + 0.3 * across, b - y + 0.3 * across) > across;
        if (coverage > 0.04) cells.push(a, b, 255 * coverage, Number(shaded));
      }
    }
    return Int16Array.from(cells);
  });
  return { reachX, reachY, phases };
}
