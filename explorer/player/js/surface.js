import { channels } from "./canvas.js";
import { pixelOf, Raster } from "./raster.js";

const LAMP = [-0.42, 0.62, 0.66]; // in the camera's directions: right, up, towards the viewer
const HIDING_DEPTH = 0.05; // under the surface, where the whole depth is 2
const FRONT = 9; // added to a nearness, which makes it a claim to a pixel

/**
 * The surface of S as a glass, rasterised with a depth buffer. It uses no WebGL, which without a
 * graphics card is slower than this.
 */
export class Surface extends Raster {
  /** Draw the mesh of a `SpaceView` at `ratio` pixels to the CSS pixel. */
  render(view, ratio) {
    const { look, scene } = view;
    const { faces } = scene.backdrop;
    this.resize({ ...look, ratio }, view.box);
    this.wipe();
    this.colour = pixelOf(channels(look.inside));
    const corners = this.#project(scene.backdrop, view, look.sizes.glass);
    for (let n = 0; n < faces.length; n += 4) {
      this.#fill(corners, 4 * faces[n], 4 * faces[n + 1], 4 * faces[n + 2]);
      this.#fill(corners, 4 * faces[n], 4 * faces[n + 2], 4 * faces[n + 3]);
    }
    this.flush();
  }

  /** Whether it lies before a projected point. */
  hides([x, y, near]) {
    const [column, row] = [x, y].map((at) => Math.floor(at * this.ratio));
    const { width } = this.image;
    return column >= 0 && column < width && this.claims[row * width + column] - FRONT - near > HIDING_DEPTH;
  }

  /** Four numbers a vertex: across, down, nearness, and opacity, which is greatest at a rim or in shadow. */
  #project({ vertices, normals }, { matrix, basis }, [least, most]) {
    const lamp = [0, 1, 2].map((axis) => basis.reduce((sum, row, n) => sum + row[axis] * LAMP[n], 0));
    const corners = new Float32Array((4 * vertices.length) / 3);
    for (let n = 0, first = 0; n < vertices.length; n += 3, first += 4) {
      for (let row = 0; row < 3; row++) {
        const m = matrix[row];
        const value = m[0] * vertices[n] + m[1] * vertices[n + 1] + m[2] * vertices[n + 2] + m[3];
        corners[first + row] = row < 2 ? value * this.ratio : value;
      }
      const facing = ([x, y, z]) =>
        Math.max(0, x * normals[n] + y * normals[n + 1] + z * normals[n + 2]) / 127;
      const darkness = 0.75 * (1 - facing(basis[2])) ** 3 + 0.25 * (1 - facing(lamp));
      corners[first + 3] = 255 * (least + (most - least) * darkness);
    }
    return corners;
  }

  #fill(v, a, b, c) {
    const area = (v[b] - v[a]) * (v[c + 1] - v[a + 1]) - (v[c] - v[a]) * (v[b + 1] - v[a + 1]);
    if (!(area < 0)) return; // it faces away
    const { pixels, claims, colour } = this;
    const { width, height } = this.image;
    const left = Math.max(0, Math.ceil(Math.min(v[a], v[b], v[c]) - 0.5));
    const right = Math.min(width - 1, Math.max(v[a], v[b], v[c]) - 0.5);
    const top = Math.max(0, Math.ceil(Math.min(v[a + 1], v[b + 1], v[c + 1]) - 0.5));
    const bottom = Math.min(height - 1, Math.max(v[a + 1], v[b + 1], v[c + 1]) - 0.5);
    for (let row = top; row <= bottom; row++) {
      const y = row + 0.5 - v[a + 1];
      for (let column = left; column <= right; column++) {
        const x = column + 0.5 - v[a];
        const atB = (x * (v[c + 1] - v[a + 1]) - y * (v[c] - v[a])) / area;
        const atC = (y * (v[b] - v[a]) - x * (v[b + 1] - v[a + 1])) / area;
        const atA = 1 - atB - atC;
        if (atA < -1e-4 || atB < -1e-4 || atC < -1e-4) continue;
        const index = row * width + column;
        const claim = FRONT + atA * v[a + 2] + atB * v[b + 2] + atC * v[c + 2];
        if (claim <= claims[index]) continue;
        claims[index] = claim;
        pixels[index] = colour | ((atA * v[a + 3] + atB * v[b + 3] + atC * v[c + 3]) << 24);
      }
    }
  }
}
