import { Axis } from "./axis.js";

/**
 * A picture of the window, with an axis for each variable. `drawBackdrop(context, look)` lays it out and draws
 * what stays still, with no axes or labels if `look.bare`, and returns the box that the lattice may fill. After
 * that `place(point, f)` gives a pixel within `box`, `project(columns, f)` gives the pixels of many points, and
 * constraints go within `plot`.
 */
export class View {
  constructor(scene) {
    const { window, ticks } = scene.backdrop;
    this.scene = scene;
    this.axes = window.map((range, n) => new Axis(range, ticks[n], scene.names[n]));
    [this.across, this.up] = this.axes;
  }

  zoom(factor, ...pixel) {
    for (const [n, axis] of this.axes.entries()) axis.zoom(factor, pixel[n]);
  }

  drag(...pixels) {
    for (const [n, axis] of this.axes.entries()) axis.pan(pixels[n]);
  }

  reset() {
    for (const axis of this.axes) axis.reset();
  }

  /** The length in pixels of the window's longest side. */
  get side() {
    return Math.max(...this.axes.map((axis) => Math.abs(axis.atShare(1) - axis.atShare(0))));
  }

  pointAt(pixel) {
    return this.axes.map((axis, n) => axis.valueAt(pixel[n]));
  }

  /** A point as shares of the window's sides. */
  sharesOf(point) {
    return this.axes.map((axis, n) => axis.shareOf(point[n]));
  }

  locate(stop) {
    return this.place(this.scene.point(stop));
  }
}
