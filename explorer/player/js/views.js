import { LineView } from "./line.js";
import { PlaneView } from "./plane.js";
import { SpaceView } from "./space.js";

/**
 * The view that suits a scene, or null above three variables. `drawBackdrop(context, look)` lays it out and
 * draws S, with no axes or labels if `look.bare`. After that `place(point, f)` gives a pixel, within `box`;
 * `project(columns, f)` gives the pixels of many points; and `side` is the length of the window's longest side.
 */
export function viewOf(scene) {
  return scene.backdrop && new [LineView, PlaneView, SpaceView][scene.dimensions - 1](scene);
}
