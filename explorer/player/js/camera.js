import { clamp } from "./dom.js";

const TURN_PER_PIXEL = 0.008;

/**
 * A parallel projection of the window, with the third variable upright. Points are given as shares of
 * the window's sides, and each row of `matrix` turns one into a pixel across, a pixel down, or a
 * nearness from −1 at the back to 1 at the front.
 */
export class Camera {
  constructor(sides, home) {
    this.sides = sides;
    this.home = home;
    this.reset();
  }

  reset() {
    [this.yaw, this.pitch] = this.home;
    this.magnification = 1;
  }

  turn(dx, dy) {
    this.yaw += dx * TURN_PER_PIXEL;
    this.pitch = clamp(this.pitch + dy * TURN_PER_PIXEL, -1.5, 1.5);
  }

  zoom(factor) {
    this.magnification = clamp(this.magnification * factor, 0.6, 12);
  }

  /** Fit the window, whichever way round it is turned, into a picture with `margin` on every side. */
  aim(width, height, margin) {
    const { sides } = this;
    const [cy, sy, cp, sp] = [
      Math.cos(this.yaw),
      Math.sin(this.yaw),
      Math.cos(this.pitch),
      Math.sin(this.pitch),
    ];
    /** The directions to the right, up and towards the viewer. */
    this.basis = [
      [cy, -sy, 0],
      [sy * sp, cy * sp, cp],
      [-sy * cp, -cy * cp, sp],
    ];
    const breadth = Math.hypot(sides[0], sides[1]);
    const fitting = Math.min(
      (width - 2 * margin) / breadth,
      (height - margin) / (breadth * Math.abs(sp) + sides[2] * cp),
    );
    this.scale = this.magnification * fitting;
    const scales = [this.scale, -this.scale, 2 / Math.hypot(...sides)];
    const centre = [width / 2, height / 2 - margin / 4, 0];
    this.matrix = this.basis.map((direction, row) => {
      const weights = direction.map((part, axis) => part * sides[axis] * scales[row]);
      return [...weights, centre[row] - (weights[0] + weights[1] + weights[2]) / 2];
    });
  }

  project([x, y, z]) {
    return this.matrix.map(([a, b, c, d]) => a * x + b * y + c * z + d);
  }
}
