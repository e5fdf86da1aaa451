import { clamp, countWhile } from "./dom.js";
import { digitsFor, formatFraction, formatNamed, formatNumber } from "./format.js";

// A stop's state, as in scene/sampling.py.
export const OUTSIDE = 0;
export const NO_ANSWER = 1;
export const NO_VALUE = 2;
export const INSIDE = 3;

export function isUndefined(state) {
  return state === NO_ANSWER || state === NO_VALUE;
}

const MOST_DENOMINATOR = 400; // a longer fraction says less than its decimals

const ARRAY_TYPES = {
  uint8: Uint8Array,
  int8: Int8Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
};

async function unpackArray({ type, packed }) {
  const text = atob(packed);
  const deflated = new Uint8Array(text.length);
  for (let n = 0; n < text.length; n++) deflated[n] = text.charCodeAt(n);
  const stream = new Response(deflated).body.pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const width = ARRAY_TYPES[type].BYTES_PER_ELEMENT;
  const count = planes.length / width;
  const bytes = new Uint8Array(planes.length);
  for (let plane = 0; plane < width; plane++) {
    for (let n = 0; n < count; n++) bytes[n * width + plane] = planes[plane * count + n];
  }
  return new ARRAY_TYPES[type](bytes.buffer);
}

/** What payload.py wrote, with its arrays unpacked and its lines as lists of points. */
export async function unpack(value) {
  if (value === null || typeof value !== "object") return value;
  if (value.packed) return unpackArray(value);
  const items = await Promise.all(Object.values(value).map(unpack));
  if (Array.isArray(value)) return items;
  const fields = Object.fromEntries(Object.keys(value).map((key, n) => [key, items[n]]));
  return fields.lengths ? linesOf(fields) : fields;
}

function linesOf({ points, lengths }) {
  let n = 0;
  return Array.from(lengths, (length) => Array.from({ length }, () => [points[n++], points[n++]]));
}

function labelled(backdrop, labels) {
  return labels.map((label, n) => ({ ...backdrop.boundaries[n], ...label }));
}

/**
 * A run as Python computed it. A stop is a tried point, and stops are numbered in the order of k. The
 * position after the last of them, `count`, is the end of the run.
 */
export class Scene {
  /** What is shown of the optimum, the cover, and the explanation. Each may arrive later. */
  ending = null;
  cover = null;
  why = null;

  constructor(data, backdrop) {
    Object.assign(this, data);
    this.backdrop = backdrop;
    this.boundaries = labelled(backdrop, data.labels);
    this.dimensions = data.names.length;
    this.blocks = data.thinning.length;
    this.isDeep = data.thinning.includes(0);
    this.count = data.state.length;
    this.stride = BigInt(data.stride);
    this.firsts = { compact: [0n], paper: [0n] };
    this.numerators = data.moves;
    for (const column of this.numerators) for (let n = 1; n < this.count; n++) column[n] += column[n - 1];
    this.x = backdrop ? this.numerators.map((_, axis) => this.placeAll(axis)) : [];
  }

  /** What a view needs in order to draw a preview of payload.py in this scene's place. */
  varied({ backdrop, labels, ending }) {
    const [boundaries, paint] = [labelled(backdrop, labels), { ...this.paint, contours: [] }];
    return Object.assign(Object.create(this), { backdrop, ending, boundaries, paint });
  }

  /** The variable's value where the lattice's coordinate is `p`. */
  place(axis, p) {
    return this.axes[axis].shift + this.axes[axis].scale * p;
  }

  placeAll(axis) {
    const x = new Float64Array(this.count);
    for (let block = 1; block <= this.blocks; block++) {
      for (let stop = this.starts[block - 1]; stop < this.starts[block]; stop++) {
        x[stop] = this.place(axis, this.numerators[axis][stop] / (2 * block));
      }
    }
    return x;
  }

  /** The ends of a block's cube along an axis. An early block is flat on the axes that it pads. */
  cube(axis, block) {
    const reach = axis < block ? block / 2 : 0;
    return [this.place(axis, -reach), this.place(axis, reach)];
  }

  point(stop) {
    return this.x.map((values) => values[stop]);
  }

  /** f at a stop, or NaN. */
  value(stop) {
    const j = this.acceptedBy(stop) - 1;
    return this.accepted[j] === stop ? this.staircase.f[j] : this.f[stop];
  }

  blockOf(stop) {
    return countWhile(this.blocks, (index) => this.starts[index] <= stop);
  }

  /** How many points have been accepted once `stop` has been tried. */
  acceptedBy(stop) {
    return countWhile(this.accepted.length, (j) => this.accepted[j] <= stop);
  }

  /** The k of a block's first member, as in engine/numbering.py. It is a BigInt. */
  blockK(block, numbering) {
    const firsts = this.firsts[numbering];
    for (let n = firsts.length; n < block; n++) {
      firsts.push(firsts[n - 1] + BigInt(n * n + 1) ** BigInt(this.#coordinates(n, numbering)));
    }
    return firsts[block - 1];
  }

  #coordinates(block, numbering) {
    return numbering === "paper" ? block : Math.min(block, this.dimensions);
  }

  /** The first k of a stop's point. At the end it is the last k of the last block. */
  firstK(stop, numbering) {
    if (stop >= this.count) return this.blockK(this.blocks + 1, numbering) - 1n;
    const block = this.blockOf(stop);
    const [side, used] = [BigInt(block * block + 1), Math.min(block, this.dimensions)];
    let member = 0n;
    for (let axis = 0; axis < used; axis++) {
      member = member * side + BigInt((this.numerators[axis][stop] + block * block) / 2);
    }
    const unused = BigInt(this.#coordinates(block, numbering) - used);
    return this.blockK(block, numbering) + member * side ** unused;
  }

  /** log10 of a stop's first k in the paper's numbering, for a block so late that k has thousands of digits. */
  logPaperK(stop) {
    const block = this.blockOf(stop);
    const side = block * block + 1;
    if (stop >= this.count) return block * Math.log10(side);
    let share = 10 ** ((block - 1) * Math.log10((block - 1) ** 2 + 1) - block * Math.log10(side));
    for (const [axis, column] of this.numerators.entries())
      share += (column[stop] + block * block) / 2 / side ** (axis + 1);
    return block * Math.log10(side) + Math.log10(share);
  }

  /** How many steps come before the one that tries `stop`. */
  stepsBefore(stop) {
    const roundUp = stop < this.count ? this.stride - 1n : 0n;
    return (this.firstK(stop, this.numbering) + roundUp) / this.stride;
  }

  k(stop) {
    return this.stepsBefore(stop) * this.stride;
  }

  /** A position that means the same whatever the toggles and options: the compact k, or "end". */
  mark(stop) {
    return stop >= this.count ? "end" : this.firstK(stop, "compact").toString();
  }

  /** The stop at a mark. "x3" is that accepted point, and "block3" the end of that block. */
  stopAt(mark) {
    if (mark === "end") return this.count;
    const [, kind, digits] = mark.match(/(\D*)(\d+)/);
    if (kind === "x") return this.accepted[Number(digits)] ?? this.count;
    if (kind === "block") return Number(digits) < this.blocks ? this.starts[Number(digits)] - 1 : this.count;
    const k = BigInt(digits);
    return Math.max(0, countWhile(this.count, (stop) => this.firstK(stop, "compact") <= k) - 1);
  }

  /** A stop's point by the variables' names, in decimals that tell it from its neighbours. */
  named(stop) {
    const twice = 2 * this.blockOf(stop);
    const point = this.numerators.map((column, axis) => this.place(axis, column[stop] / twice));
    const digits = point.map((x, axis) => Math.max(6, digitsFor(x, (this.axes[axis].scale || 1) / twice)));
    return formatNamed(this.names, point, digits);
  }

  /** f(x_j), with enough digits to tell the last two records apart. */
  recordValue(j, mostDigits = 15) {
    const { f } = this.staircase;
    const digits = f.length > 1 ? digitsFor(f.at(-1), Math.abs(f.at(-1) - f.at(-2))) : 0;
    return formatNumber(f[j], clamp(digits, 6, mostDigits));
  }

  /** A stop's point, in fractions unless `fit` has scaled it or they are long. */
  describe(stop) {
    const twice = 2 * this.blockOf(stop);
    const parts = this.axes.map(({ shift, scale }, axis) => {
      const numerator = this.numerators[axis][stop];
      if (scale === 1 && twice <= MOST_DENOMINATOR && Number.isSafeInteger(shift * twice))
        return formatFraction(numerator + shift * twice, twice);
      const x = this.place(axis, numerator / twice);
      return formatNumber(x, scale ? Math.max(5, digitsFor(x, scale / twice) + 1) : 12).replaceAll(",", "");
    });
    return parts.length > 1 ? `(${parts.join(", ")})` : parts[0];
  }
}
