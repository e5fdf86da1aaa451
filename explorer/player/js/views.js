import { LineView } from "./line.js";
import { PlaneView } from "./plane.js";
import { SpaceView } from "./space.js";

/** The `View` that suits a scene, or null above three variables. */
export function viewOf(scene) {
  return scene.backdrop && new [LineView, PlaneView, SpaceView][scene.dimensions - 1](scene);
}
