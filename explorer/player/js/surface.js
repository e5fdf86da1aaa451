import { pixelOf } from "./raster.js";

const LAMP = [-0.42, 0.62, 0.66]; // in the camera's directions: right, up, towards the viewer

/**
 * The surface of S as a glass, rasterised with a depth buffer. It uses no WebGL, which without a
 * graphics card is slower than this.
 */
export class Surface {
  canvas = document.createElement("canvas");

  /** Draw `mesh` at `ratio` pixels to the CSS pixel. */
  render(mesh, camera, look, ratio) {
    const [width, height] = [look.width, look.height].map((size) => Math.ceil(size * ratio));
    if (this.image?.width !== width || this.image.height !== height) {
      [this.canvas.width, this.canvas.height] = [width, height];
      this.image = new ImageData(width, height);
      this.pixels = new Uint32Array(this.image.data.buffer);
      this.nearness = new Float32Array(width * height);
    }
    this.ratio = ratio;
    this.pixels.fill(0);
    this.nearness.fill(-9);
    this.colour = pixelOf(look.inside);
    const corners = this.#project(mesh, camera, look.sizes.glass);
    for (let n = 0; n < mesh.faces.length; n += 4) {
      const first = 4 * mesh.faces[n];
      const third = 4 * mesh.faces[n + 2];
      this.#fill(corners, first, 4 * mesh.faces[n + 1], third);
      this.#fill(corners, first, third, 4 * mesh.faces[n + 3]);
    }
    this.canvas.getContext("2d").putImageData(this.image, 0, 0);
  }

  /** The buffers' index at a CSS pixel, or −1 off the picture. */
  indexAt(x, y) {
    const column = Math.floor(x * this.ratio);
    const row = Math.floor(y * this.ratio);
    const { width, height } = this.image;
    return column >= 0 && column < width && row >= 0 && row < height ? row * width + column : -1;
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
    const { pixels, nearness, colour } = this;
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
        const near = atA * v[a + 2] + atB * v[b + 2] + atC * v[c + 2];
        if (near <= nearness[index]) continue;
        nearness[index] = near;
        pixels[index] = colour | ((atA * v[a + 3] + atB * v[b + 3] + atC * v[c + 3]) << 24);
      }
    }
  }
}
